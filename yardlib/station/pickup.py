"""The best offset between two pick-up trains, among all offsets and not only paper 5's two.

A wagon is ready at its train's departure plus the cargo time, and leaves with the first train
of its direction that arrives no earlier. Its dwell runs from its arrival to that departure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from yardlib import checks
from yardlib.declaring import check_fields, setting
from yardlib.errors import YardError
from yardlib.station.section import Section
from yardlib.words import text

Windows = Sequence[Sequence[float]]
_TOLERANCE_H = 1e-9


def _check_windows(**named: Any) -> None:
    for name, windows in named.items():
        for window in checks.each(name, windows).values():
            hours = checks.each(name, window)
            checks.not_negative(**hours)
            if len(hours) != 2 or max(hours.values()) > 24:
                said = {"key": name, "window": window}
                raise YardError(
                    text("{key} must hold pairs of hours from 0 to 24, not {window}", **said)
                )


@dataclass(frozen=True)
class DepartureWindows:
    """When each train may set out, as (from, to) hours of the day. None given means any time."""

    odd_windows_h: tuple[tuple[float, ...], ...] = setting(
        (),
        "From and to what hour the odd train may set out.",
        "h",
        bounds=_check_windows,
        example="[[6, 10], [22, 2]]",
    )
    even_windows_h: tuple[tuple[float, ...], ...] = setting(
        (), "From and to what hour the even train may set out.", "h", bounds=_check_windows
    )

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Placement:
    """The odd departure minus the even, within ±12 h, and departures that give it."""

    offset_h: float
    wagon_hours: float
    odd_departure_h: float
    even_departure_h: float
    crosses_inside: bool

    def __repr__(self) -> str:
        return text(
            "Placement: offset {offset_h:+.2f} h, {wagon_hours:.1f} wagon-hours a day",
            offset_h=self.offset_h,
            wagon_hours=self.wagon_hours,
        )


def wagon_hours_at(section: Section, offset_h: float) -> float:
    """The wagon-hours of a day at any offset."""
    trains = {"odd": (section.odd, offset_h), "even": (section.even, 0.0)}
    total = 0.0
    for (brings, (first, first_h)), (takes, (then, then_h)) in product(trains.items(), repeat=2):
        ready_h = first_h + first.departure_h + section.per_station("cargo_h")
        days = np.ceil((ready_h - then_h - then.arrival_h - _TOLERANCE_H) / 24)
        if brings == takes:
            days = np.maximum(days, 1)
        dwell_h = then_h + then.departure_h + 24 * days - first_h - first.arrival_h
        total += section.per_station(f"{brings}_to_{takes}") @ dwell_h
    return float(total)


def _within_half_day(hours: float) -> float:
    return round(12 - round(12 - hours, 10) % 24, 10) + 0.0


def breakpoints_h(section: Section) -> list[float]:
    """The offsets at which some station's wagons only just catch their train."""
    cargo_h, odd, even = section.per_station("cargo_h"), section.odd, section.even
    to_odd = (even.departure_h + cargo_h - odd.arrival_h)[section.per_station("even_to_odd") > 0]
    to_even = (even.arrival_h - cargo_h - odd.departure_h)[section.per_station("odd_to_even") > 0]
    return sorted({_within_half_day(float(offset)) for offset in (*to_odd, *to_even)})


def cost_curve(section: Section) -> pd.Series:
    """Wagon-hours against offset, at the corners of the piecewise-linear curve."""
    sides = [point + side for point in breakpoints_h(section) for side in (-1e-6, 0, 1e-6)]
    offsets = sorted([-12.0, *sides, 12.0])
    return pd.Series([wagon_hours_at(section, offset) for offset in offsets], index=offsets)


def place_pickup_trains(
    section: Section, *, odd_windows_h: Windows = (), even_windows_h: Windows = ()
) -> Placement:
    """Time a pair of pick-up trains for the fewest wagon-hours, as paper 5 does.

    The cost is linear between breakpoints and takes its lower value at each, so the best offset is
    a breakpoint or the end of a window. Among equals, the one nearest zero is taken.

    Parameters
    ----------
    section
        The line, its times and the wagons left at each station.
    odd_windows_h, even_windows_h
        When each train may leave, as pairs of hours of the day. (22, 2) runs over midnight.

    Returns
    -------
    The `offset_h`, which is the odd departure minus the even, the `wagon_hours` a day, and an
    `odd_departure_h` and `even_departure_h` that give them.

    Examples
    --------
    The ten wagons that the even train leaves need two hours, so the odd train should come then.

    >>> line = Section((1, 1), (1, 1), (0,), (0,), cargo_h=2, even_to_odd=(10,), odd_to_even=(0,))
    >>> place_pickup_trains(line)
    Placement: offset +2.00 h, 20.0 wagon-hours a day
    """
    DepartureWindows(odd_windows_h, even_windows_h)  # type: ignore[arg-type]
    points = [0.0, *breakpoints_h(section)]
    departures = []
    for (odd_from, odd_span), (even_from, even_span) in product(
        _spans(odd_windows_h), _spans(even_windows_h)
    ):
        # Sliding the even train earlier and then the odd one later sweeps every offset allowed.
        least_h, range_h = odd_from - even_from - even_span, odd_span + even_span
        for slide in [0, range_h, *(round(point - least_h, 10) % 24 for point in points)]:
            if slide <= range_h + _TOLERANCE_H:
                departures.append(
                    (odd_from + max(slide - even_span, 0), even_from + max(even_span - slide, 0))
                )

    def merit(pair: tuple[float, float]) -> tuple[float, float, float]:
        offset_h = _within_half_day(pair[0] - pair[1])
        return round(wagon_hours_at(section, offset_h), 7), abs(offset_h), -offset_h

    odd_h, even_h = min(departures, key=merit)
    offset_h = _within_half_day(odd_h - even_h)
    # The trains meet on the line if they are ever under way at the same time.
    since_odd_h = (offset_h + section.odd.journey_h) % 24
    crosses = 0 < since_odd_h < section.odd.journey_h + section.even.journey_h
    odd_h, even_h = (round(hour, 10) % 24 for hour in (odd_h, even_h))
    return Placement(offset_h, wagon_hours_at(section, offset_h), odd_h, even_h, bool(crosses))


def _spans(windows: Windows) -> list[tuple[float, float]]:
    spans = [(start, end - start + 24 * (end < start)) for start, end in windows]
    return spans or [(0, 24)]


def train_paths(section: Section, odd_departure_h: float, even_departure_h: float) -> pd.DataFrame:
    """Each train's hour at each point of the line: 0 and n + 1 are its ends."""
    places = np.arange(len(section.stop_odd_h) + 2)
    paths = []
    for name, calls, start_h, direction in (
        ("odd", section.odd, odd_departure_h, 1),
        ("even", section.even, even_departure_h, -1),
    ):
        stops = np.c_[calls.arrival_h, calls.departure_h][::direction].ravel()
        hours = start_h + np.r_[0, stops, calls.journey_h]
        points = np.repeat(places, 2)[1:-1][::direction]
        paths.append(pd.DataFrame({"train": name, "hour": hours, "station": points}))
    return pd.concat(paths, ignore_index=True)
