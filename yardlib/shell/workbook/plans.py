"""The trains that the workbook plans, and their plans, shared among chapters."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from yardlib.checks import unknown
from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.basis import DEFAULT, EXISTING_TIME, FILE
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.one_pass import YardRun, one_pass
from yardlib.shell.workbook.outgoing import outgoing_trains
from yardlib.shell.workbook.routine import (
    GREATEST_LOAD,
    Routine,
    implied_routine,
    local_trains,
    stated_routine,
)
from yardlib.shell.workbook.train_plans import TrainPlans
from yardlib.shell.workbook.work import Work
from yardlib.simulation.working import ALL, NONE
from yardlib.sorting import study, trains
from yardlib.sorting.problem import MAX_WAGONS, Track
from yardlib.sorting.savings import Calibration, Comparison, calibrate
from yardlib.statistics.generator import generate_wagons
from yardlib.statistics.groups import wagons_of
from yardlib.words import counted, text

_MOST_FITTED_ORDER = 1000
# Many trains are planned with this part of the effort, which costs about 0.1 % in minutes.
_BULK_EFFORT = 0.1


class Plans(TrainPlans):
    """Samples of the trains that the station sorts, and their minutes on any yard.

    If it sorts none, the mixed arrivals are planned as a what-if. `local` overrules the station's
    routine: "all" or "none" of the multi-group trains are sorted on arrival.
    """

    def __init__(self, book: Workbook, local: str = "") -> None:
        super().__init__(book)
        self._local = local

    @cached_property
    def routine(self) -> Routine:
        """Which trains are sorted on arrival. It is decided once, for all variants."""
        if local := self._local or implied_routine(self.book):
            return Routine(local)

        def guess() -> Routine:
            every = Plans(self.book, ALL)
            trains = every.sample_or_none
            load = every.work.experiment("", trains, every.today(trains)).load("")
            return Routine(ALL if load < GREATEST_LOAD else NONE, load)

        settings = self.book.settings
        return self.book.shared("routine", settings.identity, guess)

    @cached_property
    def work(self) -> Work:
        return Work(self.book, self.routine.local, () if self.book.has_wagons else self.sample)

    @property
    def is_what_if(self) -> bool:
        """Whether the station sorts no train."""
        return not self.work.count

    def observed(self, most: int, once: bool = True) -> list[trains.Train]:
        """A seeded sample of the sorted trains whose order of wagons is known.

        With `once`, there are no more accumulated consists than the file's wagons would make.
        """
        self.require_order()
        book, work = self.book, self.work
        is_taken = book.trains["multi_group"] if self.is_what_if else work.is_local
        local = self._draw(most, book.trains["train"][is_taken])
        if sample := work.with_accumulated(local, most, once):
            return sample
        raise NotEnoughData(text("there is no multi-group train to sort"))

    def measured(self) -> list[trains.Train]:
        """A seeded sample of the multi-group trains that have a measured sorting time."""
        self.require_order()
        if sample := self._draw(self.options.sample_trains, self.book.measured_minutes.index):
            return sample
        raise NotEnoughData(text("there is no multi-group train to sort"))

    def _draw(self, most: int, names: pd.Series | pd.Index) -> list[trains.Train]:
        book, known = self.book, pd.Index(names).difference(self.book.unordered_trains)

        def draw() -> list[trains.Train]:
            wagons = wagons_of(book.wagons, known)
            return trains.sample_trains(wagons, self.order, most, book.seed) if len(wagons) else []

        return book.shared("sample", (book.settings.station.order, known.tolist(), most), draw)

    def like_own(self, tracks: int) -> tuple[Track, ...]:
        """The station's first tracks; any further ones are like its last."""
        # Without their names, which could be the numbers of the further ones.
        own = [replace(track, name="") for track in self.options.yard()]
        return (*own, *[own[-1]] * tracks)[:tracks]

    def fitted(self, count: int) -> list[trains.Train]:
        """Simulated trains whose groups follow the fitted Erlang law."""
        book, fit = self.book, self.book.erlang
        if book.settings.statistics.unit != "group":
            raise NotEnoughData(
                text("the law was fitted to cuts, so trains cannot be made from it")
            )
        size = book.basis.rates.multi_group_wagons
        groups = size * book.settings.timing.wagon_length_m / fit.mean
        wagons = generate_wagons(
            count,
            seed=book.seed,
            mean_wagons=size,
            destinations=min(round(2 * groups) + 4, 200),
            group_order=min(fit.k, _MOST_FITTED_ORDER),
            mean_group_m=fit.mean,
            batch_wagons=max(book.basis.batch_wagons, 1),
        )
        order = trains.ascending_order(wagons["destination"].unique())
        if made := trains.sample_trains(wagons, order, count, book.seed):
            return made
        raise NotEnoughData(
            text("the fitted groups are as long as whole trains, so none needs sorting")
        )

    @cached_property
    def sample(self) -> list[trains.Train]:
        """The trains that stand for the station: observed, or fitted if the file has no wagons."""
        count = self.options.sample_trains
        return self.observed(count, once=False) if self.book.has_wagons else self.fitted(count)

    @property
    def sample_or_none(self) -> list[trains.Train]:
        """Empty for a file with wagons of which no train can be planned."""
        try:
            return self.sample
        except NotEnoughData:
            if not self.book.has_wagons:
                raise
            return []

    @property
    def sample_note(self) -> str:
        count, book = len(self.sample), self.book
        if not book.has_wagons:
            return text("The {n} trains are made from the fitted law.", n=count)
        every = self.work.count or book.arrivals.trains[0]
        if count == every:
            return counted(
                "The {n} multi-group train was planned.",
                "All {n} multi-group trains were planned.",
                count,
            )
        return text(
            "Of the {every:,} multi-group trains, {n} were planned: a random sample of those "
            "whose order of wagons is known. They stand in for the rest.",
            n=count,
            every=every,
        )

    @property
    def simulated(self) -> bool:
        return self.book.simulated or not self.book.has_wagons

    @property
    def rules(self) -> dict[str, Any]:
        """The keywords of `plan_sorting` for planning many trains."""
        quick = {
            "timing": self.book.settings.sorting_timing,
            "effort": self.options.effort * _BULK_EFFORT,
        }
        return self.options.rules() | quick

    def minutes(
        self,
        tracks: int | Sequence[Track],
        of: Sequence[trains.Train] | None = None,
        **changes: Any,
    ) -> pd.DataFrame:
        """Each train's minutes in the model by each method; a number means tracks long enough.

        `changes` are keywords of `plan_sorting`.
        """
        yard = (Track(),) * tracks if isinstance(tracks, int) else tuple(tracks)
        planned, book = self.sample if of is None else of, self.book
        options = self.rules | {"baseline": self.options.baseline} | changes
        return book.shared(
            "plans",
            (planned, yard, options),
            lambda: study.plan_trains(planned, yard, book.workers, **options),
        )

    @cached_property
    def own_minutes(self) -> pd.DataFrame:
        """The sample's minutes on the station's own tracks."""
        return self.minutes(self.like_own(self.options.tracks))

    @cached_property
    def calibration(self) -> Calibration:
        """The station's own minutes over those of its present method in the model.

        It is found once, on the station as it is set up, and multiplies every variant alike.
        """
        book, baseline = self.book, self.options.baseline
        source = book.basis.source(EXISTING_TIME)
        if source == DEFAULT:
            return Calibration()
        try:
            of = self.measured() if source == FILE else self.sample
        except NotEnoughData:
            return Calibration()
        plans = self.minutes(self.like_own(self.options.tracks), of)
        actual = pd.Series(book.basis.rates.existing_minutes, plans.index)
        actual = plans["train"].map(book.measured_minutes) if source == FILE else actual
        return calibrate(actual, Comparison(plans, baseline).minutes(baseline))

    def today(self, of: Sequence[trains.Train]) -> pd.Series:
        """These trains' minutes today. One with no plan at all takes the others' mean."""
        if not of:
            return pd.Series(dtype=float)
        found = Comparison(
            self.minutes(self.like_own(self.options.tracks), of), self.options.baseline
        )
        minutes = self.calibration.factor * found.minutes(found.baseline)
        usual = minutes[minutes > 0].mean() if found.is_usable("optimal") else math.nan
        return minutes.fillna(usual).fillna(self.book.basis.rates.existing_minutes)

    def run(
        self, method: str, arrived: pd.Series | None = None, until: pd.Timestamp | None = None
    ) -> YardRun:
        """A `one_pass`. A train that the method does not fit takes its best plan."""
        yard, found = self.like_own(self.options.tracks), dict[Any, float]()
        best, rules = list(dict.fromkeys([*study.COMPARED, self.options.baseline])), self.rules

        def planned(train: trains.Train) -> float:
            for methods in ([method], best)[method == "optimal" :]:
                minutes = np.fmin.reduce(study.train_minutes(train, yard, methods, rules))
                if not math.isnan(minutes):
                    return float(self.calibration.factor * minutes)
            return math.nan

        def minutes_of(train: trains.Train) -> float:
            if (key := (train.ranks, train.lengths_m)) not in found:
                found[key] = planned(train) if len(train.ranks) <= MAX_WAGONS else math.nan
            return found[key]

        return one_pass(self.work, self.order, minutes_of, arrived, until)

    @cached_property
    def accumulated(self) -> list[trains.Train]:
        """The consists sorted in one pass over the file, or at random times if it has none."""
        if not any(train.is_sorted for train in outgoing_trains(self.book)):
            return []
        if self.book.has_times:
            return self.run(self.options.baseline).consists()
        return self.work.first_consists()

    def order_note(self, train: trains.Train) -> str:
        """For an arrival that is said to be humped once, also that its sheet is a what-if."""
        what_if = text(
            "This is a what-if: the station humps this train once, and does not put it in order."
        )
        return f"{super().order_note(train)} {what_if * (train.name in self._humped_once)}".strip()

    @cached_property
    def _humped_once(self) -> set[str]:
        if not (stated := stated_routine(self.book)) or stated == ALL:
            return set()
        return set(self.book.trains["train"][~local_trains(self.book, stated)])

    def for_sheets(self) -> list[trains.Train]:
        """Where the settings say how the station works, only the trains that it sorts."""
        mixed = super().for_sheets()
        local = [train for train in mixed if train.name not in self._humped_once]
        return local + self.accumulated or mixed

    def find(self, name: str) -> trains.Train:
        """A train of the file, or an accumulated consist such as "South pick-up #3"."""
        stem = name.rpartition(" #")[0] or name
        is_outgoing = any(train.name == stem for train in outgoing_trains(self.book))
        if not is_outgoing or name in self._arrivals:
            return super().find(name)
        named = {train.name: train for train in self.accumulated}
        if name not in named:
            raise unknown("train", name, named)
        return named[name]
