"""The 95 % intervals of simulated results, for a station that is known by a sample.

The runs give one margin: that between the file's days, or between replications. What they take as
exact is in the experiment's `doubts`. Queueing theory tells how far each of those moves a result,
and the moves are joined with the runs' margin as independent errors.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from yardlib.simulation.experiment import Experiment
from yardlib.simulation.runs import paired_change, sums_of
from yardlib.statistics.intervals import of_totals

# A value, and the ends of its interval.
Span = tuple[float, float, float]
UNKNOWN = (math.nan, math.nan, math.nan)


def _ends(experiment: Experiment, base: str, variant: str) -> Iterator[list[Experiment]]:
    """For each doubt, the experiment at both ends of its interval."""
    doubts, variants = experiment.doubts, experiment.variants
    for kind, margin in enumerate(doubts.trains_per_day):
        if not margin:
            continue
        daily = np.array(experiment.trains_per_day) + np.outer([-1, 1], np.eye(2)[kind]) * margin
        yield [experiment.with_traffic(*np.maximum(pair, 1e-9)) for pair in daily]
    if doubts.factor:
        factors = (max(1 - doubts.factor, 0.01), 1 + doubts.factor)
        yield [
            replace(experiment, variants={name: f * own for name, own in variants.items()})
            for f in factors
        ]
    if doubts.unseen and doubts.planned > 1 and not np.isnan(own := variants[variant]).all():
        spread = np.nanstd(own if base == variant else own - variants[base])
        degrees = doubts.planned - 1
        margin = special.stdtrit(degrees, 0.975) * spread * math.sqrt(doubts.unseen / degrees)
        shifted = ({variant: np.maximum(own + sign * margin, 0)} for sign in (-1, 1))
        yield [replace(experiment, variants={**variants, **change}) for change in shifted]


def span_of(
    experiment: Experiment,
    base: str,
    variant: str,
    simulated: tuple[float, float],
    theory: Callable[[Experiment], float],
) -> Span:
    """The interval of a simulated value and margin, which `theory` also gives roughly.

    An end is infinite if the yard may be overloaded.
    """
    (value, margin), centre = simulated, theory(experiment)
    # One day has no margin; the doubts are then all that is known.
    margin = 0 if math.isnan(margin) else margin
    downs, ups = [margin], [margin]
    for ends in _ends(experiment, base, variant):
        moves = [theory(end) - centre for end in ends]
        is_open = any(map(math.isnan, moves))
        moves = [move for move in moves if not math.isnan(move)] or [0]
        # Past overload theory has no figure, but the far end lies opposite to the near one.
        moves += [math.copysign(math.inf, -moves[0])] if is_open else []
        downs.append(min(0, *moves))
        ups.append(max(0, *moves))
    return float(value), float(value - math.hypot(*downs)), float(value + math.hypot(*ups))


def wait_scale(experiment: Experiment, runs: pd.DataFrame, variant: str) -> float:
    """The simulated wait over that of random arrivals in theory."""
    theory = experiment.wait_in_theory(variant)
    waited, trains = (column.sum() for column in sums_of(runs, variant, "wait_minutes"))
    return float(waited / trains / theory) if theory and trains else 0.0


def wait_span(experiment: Experiment, runs: pd.DataFrame, variant: str) -> Span:
    """The mean wait for the hump and its 95 % interval; NaN for an overloaded variant."""
    simulated = of_totals(np.divide, *sums_of(runs, variant, "wait_minutes"))
    if math.isnan(simulated[0]):
        return UNKNOWN
    scale = wait_scale(experiment, runs, variant)
    wait, low, high = span_of(
        experiment, variant, variant, simulated, lambda case: scale * case.wait_in_theory(variant)
    )
    return wait, max(low, 0), max(high, wait)


def _change_span(
    experiment: Experiment,
    new: str,
    old: str,
    simulated: tuple[float, float],
    theory: Callable[[Experiment, str], float],
) -> Span:
    def change(case: Experiment) -> float:
        before = theory(case, old)
        return 100 * theory(case, new) / before if before else math.nan

    if math.isnan(simulated[0]):
        return UNKNOWN
    value, low, high = span_of(experiment, old, new, simulated, change)
    return value, max(low, -100), high


def wait_change_span(experiment: Experiment, runs: pd.DataFrame, old: str, new: str) -> Span:
    """The change in the mean wait, in per cent, and its 95 % interval."""
    simulated = paired_change(runs, "wait_minutes", old, new)
    return _change_span(experiment, new, old, simulated, Experiment.wait_in_theory)


def capacity_change_span(experiment: Experiment, runs: pd.DataFrame, old: str, new: str) -> Span:
    """The change in the flow that the hump can bear, in per cent, and its 95 % interval."""
    if not experiment.hump_load(new):
        return UNKNOWN
    value = 100 * (experiment.hump_load(old) / experiment.hump_load(new) - 1)
    margin = paired_change(runs, "hump_minutes", new, old)[1] if experiment.own_days else 0
    return _change_span(
        experiment, new, old, (value, margin), lambda case, name: 1 / case.hump_load(name)
    )
