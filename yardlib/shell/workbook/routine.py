"""Which arriving trains a station puts in order as they come. All others are humped once."""

from dataclasses import dataclass

import numpy as np

from yardlib.checks import unknown
from yardlib.declaring import refusals_about
from yardlib.errors import YardError
from yardlib.shell.workbook.basis import EXISTING_TIME, TRAFFIC
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.outgoing import outgoing_trains
from yardlib.simulation.working import ALL, NONE
from yardlib.statistics.directions import train_directions
from yardlib.words import text

DIRECTIONS = "directions"
# A station whose hump would be busier than this evidently does not sort every mixed train.
GREATEST_LOAD = 0.8


@dataclass(frozen=True)
class Routine:
    """`local` is `ALL`, `NONE` or `DIRECTIONS`. A guess has the `load` of sorting them all."""

    local: str
    load: float | None = None

    @property
    def is_guessed(self) -> bool:
        return self.load is not None


def stated_routine(book: Workbook) -> str:
    """What the user has said of the trains themselves; empty if nothing."""
    options = book.settings.yard
    if options.local_directions:
        return DIRECTIONS
    return options.sorted_on_arrival or NONE * bool(outgoing_trains(book))


def implied_routine(book: Workbook) -> str:
    """What is stated, or follows from the settings or the file; empty if it must be guessed."""
    if stated := stated_routine(book):
        return stated
    is_set = any(map(book.settings.is_set, (EXISTING_TIME, TRAFFIC[0])))
    if is_set or not book.has_wagons or len(book.measured_minutes):
        return ALL
    return "" if book.arrivals.trains[0] else NONE


def local_trains(book: Workbook, local: str) -> np.ndarray:
    """Which of `book.trains` are sorted on arrival."""
    is_multi = book.trains["multi_group"].to_numpy()
    if local != DIRECTIONS:
        return is_multi & (local == ALL)
    directions = train_directions(book.wagons, book.settings.statistics.directions)[1]
    known, wanted = set(directions) - {""}, book.settings.yard.local_directions
    with refusals_about("yard.local_directions"):
        for name in sorted(set(wanted) - known):
            cause = unknown("direction", name, known)
            raise YardError(text("in {name}, {cause}", name="yard.local_directions", cause=cause))
    return is_multi & book.trains["train"].map(directions).isin(wanted).to_numpy()
