"""What to change first: the same days, with one thing changed at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from yardlib.shell.workbook.yard import EXISTING, YardAtWork
from yardlib.simulation.model import YardModel
from yardlib.simulation.pricing import Saving, price_saving
from yardlib.simulation.runs import Overload, overload, sums_of
from yardlib.statistics.intervals import of_totals

ON_HUMP, ON_LEAD, SORTING_TRACK, BEST_PLANS = "on_hump", "on_lead", "sorting_track", "best_plans"


@dataclass(frozen=True)
class Change:
    """`name` is one of the four above, or that of a resource which gets one more unit.

    `saved_h` is the dwell saved, with its 95 % `margin_h`. It and `saving` are unknown if the
    station is overloaded before the change or, as `overload` then says, after it. `days` has the
    wagon-hours and the wagons of each day after the change.
    """

    name: str
    dwell_h: float
    saved_h: float
    margin_h: float
    saving: Saving | None
    overload: Overload | None
    days: list[np.ndarray] = field(default_factory=list, compare=False, repr=False)

    def lead_over(self, other: "Change") -> tuple[float, float]:
        """How much shorter the dwell is than after another change, and the margin of that."""
        return dwell_saved(other.days, self.days)


def dwell_saved(before: list[np.ndarray], after: list[np.ndarray]) -> tuple[float, float]:
    """The hours saved and their margin, from each day's wagon-hours and wagons."""
    if not len(before[0]) or len(before[0]) != len(after[0]):
        return math.nan, math.nan
    return of_totals(lambda a, b, c, d: a / b - c / d, *before, *after)


def _variants(yard: YardAtWork) -> Iterator[tuple[str, pd.Series, YardModel]]:
    model, timing = yard.station.yard, yard.settings.timing
    for resource, count in model.counts.items():
        yield resource, yard.today, replace(model, counts={**model.counts, resource: count + 1})
    # Without plans there is only the norm's time, which cannot tell one place from another.
    if not (yard.sorts_any and yard.trains):
        return
    name, device = (ON_LEAD, "lead") if model.sorts_on_hump else (ON_HUMP, "hump")
    if name == ON_LEAD or timing.device == "hump":
        there = yard.compared(yard.tracks, timing=replace(timing, device=device))
        moved = replace(model, sorts_on_hump=not model.sorts_on_hump)
        yield name, yard.sorted_by(there, yard.baseline), moved
    if yard.is_comparable:
        yield SORTING_TRACK, yard.sparing(yard.today, [yard.tracks + 1]), model
        if yard.baseline != "optimal":
            yield BEST_PLANS, yard.best, model


def first_changes(yard: YardAtWork) -> list[Change]:
    """Each change, the shortest dwell first."""
    found = []
    for name, minutes, model in _variants(yard):
        yards = {name: model} if model != yard.station.yard else {}
        experiment, runs = yard.run({EXISTING: yard.today, name: minutes}, yards)
        before, after = (sums_of(runs, variant, "dwell_h") for variant in (EXISTING, name))
        dwell_h, saved = of_totals(np.divide, *after)[0], dwell_saved(before, after)
        saving = price_saving(experiment, runs, yard.rates, EXISTING, name)
        jam = overload(experiment, runs, name)
        found.append(Change(name, dwell_h, *saved, saving, jam, after))
    return sorted(found, key=lambda c: (c.overload.load if c.overload else 0, round(c.dwell_h, 6)))
