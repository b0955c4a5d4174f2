"""The trains that arrive in the simulation, and their times, from the file and the settings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.basis import FILE, SETTINGS, TRAFFIC
from yardlib.shell.workbook.book import Workbook
from yardlib.simulation.traffic import Consist, OwnDays, Traffic
from yardlib.sorting.trains import Train
from yardlib.statistics.days import DAY_MINUTES, Days
from yardlib.words import text


@dataclass(frozen=True, eq=False)
class Arriving:
    """Every train, which of them are multi-group trains, and how many of each kind come a day.

    `plan_of` has, for each multi-group train, the place of the planned train whose minutes it
    takes: its own, if it was planned.
    """

    consists: list[Consist]
    is_multi: np.ndarray
    plan_of: np.ndarray
    per_day: tuple[float, float]
    own_days: OwnDays | None = None

    @property
    def pools(self) -> np.ndarray:
        """With no single-group train to copy, those that are set to come are mixed ones."""
        return np.array([self.is_multi, self.is_multi if self.is_multi.all() else ~self.is_multi])

    def spread(self, minutes: pd.Series) -> np.ndarray:
        """The planned trains' minutes for every consist; NaN for one that is humped once."""
        every = np.full(len(self.consists), np.nan)
        every[self.is_multi] = minutes.to_numpy()[self.plan_of]
        return every


def made_trains(book: Workbook, trains: Sequence[Train]) -> Arriving:
    """Trains that are made from the fitted law, at random times."""
    consists = [Consist.of(train.name, train.destinations, train.lengths_m) for train in trains]
    return Arriving(consists, np.ones(len(trains), bool), np.arange(len(trains)), _per_day(book))


def own_trains(book: Workbook, planned: Sequence[Train]) -> Arriving:
    """All the file's trains. A kind keeps its own days, unless its number a day is set."""
    trains, days, basis = book.trains, book.arrivals.calendar, book.basis
    is_multi, per_day = trains["multi_group"].to_numpy(), _per_day(book)
    is_own = np.where(is_multi, *(basis.source(name) == FILE for name in TRAFFIC[:2]))
    if book.settings.simulation.arrivals == "replayed":
        if not days or days.minutes.hasnans:
            raise NotEnoughData(text("a replay needs the arrival time of every train"))
        is_multi, is_own = _replayed(book, days), np.ones(len(trains), bool)
        per_day = (is_multi.sum() / days.count, (~is_multi).sum() / days.count)
    own_days = _own_days(days, trains["train"], is_multi, is_own) if days and is_own.any() else None
    plan_of = _stand_ins(trains[is_multi], planned)
    return Arriving(_consists(book.wagons, trains["train"]), is_multi, plan_of, per_day, own_days)


def _per_day(book: Workbook) -> tuple[float, float]:
    return book.basis.rates.multi_group_trains, book.basis.rates.single_group_trains


def _replayed(book: Workbook, days: Days) -> np.ndarray:
    """The trains that are sorted in full. A number a day that is set picks so many."""
    chosen = np.flatnonzero(book.trains["multi_group"])
    if book.basis.source(TRAFFIC[0]) == SETTINGS:
        wanted = max(round(book.basis.rates.multi_group_trains * days.count), 1)
        chosen = np.random.default_rng(book.seed).permutation(chosen)[:wanted]
    return np.isin(np.arange(len(book.trains)), chosen)


def _own_days(days: Days, names: pd.Series, is_multi: np.ndarray, is_own: np.ndarray) -> OwnDays:
    """A train with only a date may come at any hour of it, and one without on any day."""
    minutes = days.minutes[names].to_numpy()
    unsure = np.where(np.isnan(minutes), days.count, not days.has_times) * DAY_MINUTES
    trains = Traffic(np.nan_to_num(minutes)[is_own], np.flatnonzero(is_own), 1 - is_multi[is_own])
    return OwnDays(trains, unsure[is_own], days.count, days.starts_at)


def _consists(wagons: pd.DataFrame, names: pd.Series) -> list[Consist]:
    rows = wagons.groupby("train", sort=False).indices
    codes, destinations = pd.factorize(wagons["destination"])
    known, lengths_m = np.array(destinations, dtype=object), wagons["length_m"].to_numpy()
    return [
        Consist.of(n, known[codes[rows[n]]].tolist(), lengths_m[rows[n]].tolist()) for n in names
    ]


def _stand_ins(trains: pd.DataFrame, planned: Sequence[Train]) -> np.ndarray:
    """Trains that were not planned are matched to planned ones by their rank in groups and wagons.

    Every planned train then stands in equally often, so the mean minutes stay those of the sample.
    """
    places = pd.Index([train.name for train in planned]).get_indexer(trains["train"])
    ranked = np.lexsort(([len(t.ranks) for t in planned], [t.groups for t in planned]))
    waiting = np.lexsort((trains["wagons"], trains["destinations"]))
    waiting = waiting[places[waiting] < 0]
    places[waiting] = ranked[
        ((np.arange(len(waiting)) + 0.5) / len(waiting) * len(ranked)).astype(int)
    ]
    return places
