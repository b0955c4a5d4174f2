"""The two ways of placing pick-up trains that paper 5 compares.

The offset is the odd train's departure y minus the even train's x. In scheme 1 the odd train
sets out after the even one has passed every station, and in scheme 2 before.
"""

from dataclasses import dataclass

import numpy as np

from yardlib import checks
from yardlib.station.section import Section


def scheme_offset_h(section: Section, scheme: int) -> float:
    """The closest offset that a scheme allows (paper 5, formulas 1, 11 and 13)."""
    checks.one_of([1, 2], scheme=scheme)
    cargo_h, odd, even = section.per_station("cargo_h"), section.odd, section.even
    if scheme == 1:
        return float(even.departure_h[0] + cargo_h[0] - odd.arrival_h[0])
    return float(even.arrival_h[-1] - cargo_h[-1] - odd.departure_h[-1])


def onward_wagon_hours(section: Section) -> float:
    """Wagons that go on in the same direction wait a day (paper 5, formulas 2 and 3)."""
    even = section.per_station("even_to_even") @ (24 + section.per_station("stop_even_h"))
    return float(
        even + section.per_station("odd_to_odd") @ (24 + section.per_station("stop_odd_h"))
    )


def turning_wagon_hours(section: Section, scheme: int, offset_h: float) -> tuple[float, float]:
    """Even to odd, and odd to even (paper 5, formulas 4 and 5, or 14 and 15).

    The even train's stops are subtracted; formula 4 prints them added.
    """
    checks.one_of([1, 2], scheme=scheme)
    to_odd_h = offset_h + section.odd.departure_h - section.even.arrival_h + 24 * (scheme == 2)
    to_even_h = section.even.departure_h - section.odd.arrival_h - offset_h + 24 * (scheme == 1)
    return float(section.even_to_odd @ to_odd_h), float(section.odd_to_even @ to_even_h)


def scheme_wagon_hours(section: Section, scheme: int, offset_h: float | None = None) -> float:
    """All wagon-hours (paper 5, formulas 6 and 7); at the scheme's own offset, 12 and 19."""
    offset_h = scheme_offset_h(section, scheme) if offset_h is None else offset_h
    return sum(turning_wagon_hours(section, scheme, offset_h)) + onward_wagon_hours(section)


def linear_form(section: Section, scheme: int) -> tuple[float, float]:
    """A and C in B = (y - x)·A + C, or in (x - y)·A + C (paper 5, formulas 8-10 and 16-18)."""
    slope = sum(section.even_to_odd) - sum(section.odd_to_even)
    return slope if scheme == 1 else -slope, scheme_wagon_hours(section, scheme, 0)


def c3_h(section: Section) -> float:
    """Paper 5, formula 23."""
    cargo_h = section.per_station("cargo_h")
    runs = np.sum(section.run_odd_h[1:-1] + section.run_even_h[1:-1])
    return float(
        cargo_h[0] + cargo_h[-1] + runs + sum(section.stop_odd_h + section.stop_even_h) - 24
    )


@dataclass(frozen=True)
class SchemeChoice:
    """Both schemes at their own offsets. `chosen` is the cheaper, or 0 where they are equal."""

    offsets_h: tuple[float, float]
    wagon_hours: tuple[float, float]
    c3_h: float
    delta_b: float
    chosen: int


def compare_schemes(section: Section) -> SchemeChoice:
    """ΔB, scheme 2 minus scheme 1 (paper 5, formulas 20 to 22), and the choice."""
    delta_b = round(c3_h(section) * linear_form(section, 2)[0], 9)
    return SchemeChoice(
        (scheme_offset_h(section, 1), scheme_offset_h(section, 2)),
        (scheme_wagon_hours(section, 1), scheme_wagon_hours(section, 2)),
        c3_h(section),
        delta_b,
        1 if delta_b > 0 else 2 if delta_b < 0 else 0,
    )
