"""One pass over a file's trains at their own times, with a plan for every train that is sorted."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.arriving import consists_of, wagon_rows
from yardlib.shell.workbook.routine import local_trains
from yardlib.shell.workbook.work import Work, humping_minutes, train_of
from yardlib.simulation.engine import run_station
from yardlib.simulation.log import ELEMENTS, SORT, Log
from yardlib.simulation.model import Standing
from yardlib.simulation.tables import MOMENTS, departure_names, operation_table, wagon_table
from yardlib.simulation.traffic import Traffic
from yardlib.simulation.working import minute_of_day
from yardlib.sorting.trains import Order, Train, make_trains
from yardlib.words import first_few, text


@dataclass(frozen=True, eq=False, repr=False)
class YardRun:
    """What became of each wagon, and what each resource did, in one pass over a station's trains.

    Attributes
    ----------
    wagons
        A row for each wagon, in the table's order: its `train` and `destination`; the name of its
        `outgoing` train, which `departure` of that name, and its `place` in it, both from 1; and
        the moments `arrived`, `breakup_start`, `humped`, `closed`, `transferred` and `departed`.
        What has not happened is missing.
    operations
        The columns `train`, `operation`, `resource`, `unit`, `start`, `end` and `wait_for`. A row
        with a resource holds that unit. A wait has no resource, and names what was lacking.
    dwell
        The mean hours of the wagons that left, by element. On a short file it is too low, since
        the wagons that stand longest have not left.
    remainders
        As `wagons`, for those that stood on the tracks at the start.
    notes
        Sentences on what was assumed or left out.
    """

    log: Log
    origin: pd.Timestamp
    trains: list[str]
    rows: np.ndarray
    numbers: pd.Series
    order: Order
    notes: list[str] = field(default_factory=list)

    def moments(self, table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        """The table with these columns of minutes as timestamps."""
        spans = {c: pd.to_timedelta((table[c] * 60_000).round(), "ms") for c in columns}
        return table.assign(**{c: (self.origin + s).dt.as_unit("us") for c, s in spans.items()})

    @cached_property
    def _every(self) -> pd.DataFrame:
        return self.moments(wagon_table(self.log, self.trains, self.order.ranks), *MOMENTS)

    @cached_property
    def wagons(self) -> pd.DataFrame:
        order = np.argsort(self.rows, kind="stable")
        return self._every.take(order).set_axis(self.numbers.index[self.rows[order]])

    @property
    def remainders(self) -> pd.DataFrame:
        return self._every[len(self.rows) :].reset_index(drop=True)

    @cached_property
    def operations(self) -> pd.DataFrame:
        return self.moments(operation_table(self.log, self.trains), "start", "end")

    @property
    def dwell(self) -> pd.Series:
        left = self.wagons.loc[self.wagons["departed"].notna(), list(MOMENTS)].to_numpy()
        hours = pd.DataFrame(np.diff(left) / np.timedelta64(1, "h"), columns=list(ELEMENTS))
        return hours.mean().rename("hours")

    def consists(self) -> list[Train]:
        """The accumulated consists that were sorted, in the order in which they stood."""
        log, names = self.log, departure_names(self.log, self.trains)["train"]
        numbers = np.r_[self.numbers.to_numpy(object)[self.rows], [""] * len(log.wagons.train)]
        sorted_ones = log.departures.query(f"local < 0 and work == '{SORT}'").index
        return [
            train_of(log.model, names[n], standing, numbers[log.consists[n]].tolist())
            for n in sorted_ones
            if (standing := log.standing(n)).is_known
        ]

    def __repr__(self) -> str:
        said = text(
            "Of {wagons:,} wagons, {left:,} left, after {hours:.2f} h on average.",
            wagons=len(self.wagons),
            left=self.wagons["departed"].count(),
            hours=self.dwell.sum(),
        )
        return " ".join([said, *self.notes])


def one_pass(
    work: Work,
    order: Order,
    minutes_of: Callable[[Train], float],
    arrived: pd.Series | None = None,
    until: pd.Timestamp | None = None,
) -> YardRun:
    """`minutes_of` gives a train's sorting, or NaN if it has no plan.

    `arrived` has the moments of the trains to run, by name; by default it is the whole file's.
    Where it has a train twice, the first gets a prime. The hump keeps its breaks `until` then.
    """
    book, model = work.book, work.layout[0]
    if arrived is None:
        arrived = book.arrived
    if arrived.hasnans:
        names = first_few(arrived.index[arrived.isna()].tolist())
        raise NotEnoughData(
            text("the file gives no arrival for these trains: {names}", names=names)
        )
    start = minute_of_day(book.settings.yard.day_starts, "day_starts")
    origin = (arrived.min() - pd.Timedelta(minutes=start)).normalize()
    consists, is_local = consists_of(book), local_trains(book, work.local)
    unplanned: list[str] = []

    def sorting(train: Train, is_known: bool) -> float:
        if np.isnan(minutes := minutes_of(train) if is_known else np.nan):
            unplanned.append(train.name)
            return work.unplanned_minutes(train.groups, len(train.ranks))
        return minutes

    def sorter(standing: Standing) -> float:
        return sorting(train_of(model, standing.name, standing), standing.is_known)

    chosen = pd.Index(consists.names).get_indexer(arrived.index)
    minutes, rows = humping_minutes(book, consists), wagon_rows(book)
    local = np.unique(chosen[is_local[chosen]])
    arriving = make_trains(book.wagons.take(rows[consists.rows(local)[0]]), order)
    minutes[local] = list(map(sorting, arriving, consists.is_known[local]))
    clock = ((arrived - origin) / pd.Timedelta(minutes=1)).to_numpy()
    end = (until - origin) / pd.Timedelta(minutes=1) if until else 0
    traffic = Traffic(clock, chosen, 1 - is_local[chosen])
    log = run_station(
        model, consists, traffic, minutes[chosen], is_local[chosen], sorter, start, end
    )
    trains = arrived.index.where(~arrived.index.duplicated("last"), arrived.index + "′").tolist()
    note = text(
        "These trains have an unknown order, or no plan on the sorting tracks, and so take the "
        "station's own sorting time or else the textbook's norm: {names}.",
        names=first_few(list(dict.fromkeys(unplanned))),
    )
    midnight = text("The file gives dates but no times, so every train arrives at midnight.")
    notes = [note] * bool(unplanned) + [midnight] * (not book.has_times)
    numbers = book.wagons["wagon"]
    return YardRun(log, origin, trains, rows[consists.rows(chosen)[0]], numbers, order, notes)
