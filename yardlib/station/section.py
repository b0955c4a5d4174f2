"""A line with intermediate stations, served each day by an odd and an even pick-up train."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from yardlib import checks
from yardlib.declaring import REQUIRED, refusals_about, setting
from yardlib.errors import YardError
from yardlib.words import text

_RUNS = ("run_odd_h", "run_even_h")
OPTIONAL_FLOWS = ("even_to_even", "odd_to_odd")


@dataclass(frozen=True)
class Calls:
    """When a train reaches and leaves each station, in hours after it sets out."""

    arrival_h: np.ndarray
    departure_h: np.ndarray
    journey_h: float


@dataclass(frozen=True)
class Section:
    """All lists run in the odd direction: n stations, and n + 1 running times.

    `cargo_h` is one time or one for each station. `even_to_odd` counts the wagons that the even
    train leaves at each station for the odd train to take, and so on; the last two may be left
    out.
    """

    run_odd_h: tuple[float, ...] = setting(
        REQUIRED, "The odd train's runs, one more than there are stations.", "h"
    )
    run_even_h: tuple[float, ...] = setting(
        REQUIRED, "The even train's runs, one more than there are stations.", "h"
    )
    stop_odd_h: tuple[float, ...] = setting(REQUIRED, "The odd train's stop at each station.", "h")
    stop_even_h: tuple[float, ...] = setting(
        REQUIRED, "The even train's stop at each station.", "h"
    )
    cargo_h: float | tuple[float, ...] = setting(
        REQUIRED, "Cargo work: one time for all stations, or one for each.", "h"
    )
    even_to_odd: tuple[float, ...] = setting(
        REQUIRED, "What the even train brings and the odd one takes.", "wagons"
    )
    odd_to_even: tuple[float, ...] = setting(
        REQUIRED, "What the odd train brings and the even one takes.", "wagons"
    )
    even_to_even: tuple[float, ...] = setting(
        (), "What the even train brings and takes; may be empty.", "wagons"
    )
    odd_to_odd: tuple[float, ...] = setting(
        (), "What the odd train brings and takes; may be empty.", "wagons"
    )

    def __post_init__(self) -> None:
        with refusals_about("stop_odd_h"):
            if not (stations := len(checks.each("stop_odd_h", self.stop_odd_h))):
                raise YardError(text("stop_odd_h is empty; a section needs at least one station"))
        for name, given in list(vars(self).items()):
            with refusals_about(name):
                if name == "cargo_h" and isinstance(given, Real):
                    checks.not_negative(cargo_h=given)
                    continue
                values = checks.each(name, given)
                checks.not_negative(**values)
            wanted = stations + (name in _RUNS)
            if len(values) != wanted and (values or name not in OPTIONAL_FLOWS):
                cause = text(
                    "{key} has {n} values, but {stations} stations (as in stop_odd_h) need "
                    "{wanted}",
                    key=name,
                    n=len(values),
                    stations=stations,
                    wanted=wanted,
                )
                raise YardError(cause, about=(name, "stop_odd_h"))
            object.__setattr__(self, name, tuple(map(float, values.values())))

    def per_station(self, name: str) -> np.ndarray:
        """A field as an array with a value for each station."""
        return np.broadcast_to(getattr(self, name) or 0.0, len(self.stop_odd_h))

    @property
    def odd(self) -> Calls:
        return _calls(self.run_odd_h, self.stop_odd_h, 1)

    @property
    def even(self) -> Calls:
        return _calls(self.run_even_h, self.stop_even_h, -1)


def _calls(runs_h: Sequence[float], stops_h: Sequence[float], direction: int) -> Calls:
    runs, stops = np.array(runs_h)[::direction], np.array(stops_h)[::direction]
    departures = np.cumsum(runs[:-1] + stops)
    journey_h = float(departures[-1] + runs[-1])
    return Calls((departures - stops)[::direction], departures[::direction], journey_h)


def example_section() -> Section:
    """An invented section on which the best placing is neither of the paper's schemes."""
    return Section(
        run_odd_h=(0.4, 0.5, 0.3, 0.6, 0.4),
        run_even_h=(0.5, 0.5, 0.4, 0.5, 0.3),
        stop_odd_h=(0.5, 0.6, 0.5, 0.7),
        stop_even_h=(0.6, 0.5, 0.5, 0.6),
        cargo_h=2.0,
        even_to_odd=(0, 0, 1, 12),
        odd_to_even=(10, 1, 0, 0),
        even_to_even=(1, 2, 0, 1),
        odd_to_odd=(2, 0, 1, 1),
    )
