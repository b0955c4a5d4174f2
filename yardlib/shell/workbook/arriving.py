"""The trains that arrive in the simulation, and their times, from the file and the settings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.basis import FILE, SETTINGS, TRAFFIC
from yardlib.shell.workbook.book import Workbook
from yardlib.simulation.traffic import Consists, OwnDays, Traffic
from yardlib.sorting.trains import Train
from yardlib.statistics.days import DAY_MINUTES, Days
from yardlib.words import text


@dataclass(frozen=True, eq=False)
class Arriving:
    """Every train, which of them are multi-group trains, and how many of each kind come a day."""

    consists: Consists
    is_multi: np.ndarray
    per_day: tuple[float, float]
    own_days: OwnDays | None = None

    @property
    def pools(self) -> np.ndarray:
        """With no train of one kind to copy, those that are set to come are of the other."""
        return np.array([pool if pool.any() else ~pool for pool in (self.is_multi, ~self.is_multi)])


def made_trains(book: Workbook, trains: Sequence[Train]) -> Arriving:
    """Trains that are made from the fitted law, at random times."""
    consists = Consists.listed(
        [train.name for train in trains],
        [len(train.ranks) for train in trains],
        [name for train in trains for name in train.destinations],
        [length_m for train in trains for length_m in train.lengths_m],
    )
    return Arriving(consists, np.ones(len(trains), bool), _per_day(book))


def own_trains(book: Workbook) -> Arriving:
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
    # The default traffic of an undated file cannot bring multi-group trains that it has none of.
    if not is_multi.any() and basis.source(TRAFFIC[0]) != SETTINGS:
        per_day = (0, per_day[1])
    return Arriving(consists_of(book), is_multi, per_day, own_days)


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


def wagon_rows(book: Workbook) -> np.ndarray:
    """The rows of the wagon table, train after train as in `book.trains`."""
    train = pd.Index(book.trains["train"]).get_indexer(book.wagons["train"])
    return np.lexsort((book.wagons["position"], train))


def consists_of(book: Workbook) -> Consists:
    """The trains of `book.trains`. The order of one with a single destination does not matter."""

    def make() -> Consists:
        trains, wagons = (
            book.trains,
            book.wagons[["destination", "length_m"]].take(wagon_rows(book)),
        )
        names = trains["train"].tolist()
        listed = Consists.listed(names, trains["wagons"], wagons["destination"], wagons["length_m"])
        is_known = ~trains["train"].isin(book.unordered_trains) | (trains["destinations"] == 1)
        return replace(listed, is_known=is_known.to_numpy())

    return book.kept(Consists, make)
