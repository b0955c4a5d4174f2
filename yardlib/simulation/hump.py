"""The simple case: Poisson arrivals at one hump, and the queueing formula that it must match."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yardlib import checks
from yardlib.errors import YardError
from yardlib.simulation.plain import Yard, simulate_yard
from yardlib.simulation.traffic import Consist, poisson_traffic
from yardlib.statistics.days import DAY_MINUTES
from yardlib.statistics.intervals import mean_and_margin
from yardlib.words import text

_BATCHES = 20


def hump_load(trains_per_day: Sequence[float], minutes: Sequence[float]) -> float:
    """The share of the day that the trains ask of the hump. From 1 on, the queue never settles."""
    rates, times = checks.each("trains_per_day", trains_per_day), checks.each("minutes", minutes)
    checks.not_negative(**rates, **times)
    if len(rates) != len(times):
        raise YardError(
            text(
                "trains_per_day has {rates} values but minutes has {times}",
                rates=len(rates),
                times=len(times),
            )
        )
    return float(np.dot(trains_per_day, minutes)) / DAY_MINUTES


def pollaczek_khinchine_minutes(trains_per_day: Sequence[float], minutes: Sequence[float]) -> float:
    """The mean wait in theory, for classes of trains that each take a fixed time."""
    load = hump_load(trains_per_day, minutes)
    second_moment = float(np.dot(trains_per_day, np.square(minutes))) / DAY_MINUTES
    return second_moment / (2 * (1 - load)) if load < 1 else math.inf


def other_trains_minutes(trains_per_day: Sequence[float], minutes: float, wait: float) -> float:
    """The time of the second class of trains at which the formula above gives this wait."""
    first, second = trains_per_day
    rest = (first * minutes**2 - 2 * wait * (DAY_MINUTES - first * minutes)) / second
    return math.sqrt(wait**2 - rest) - wait


@dataclass(frozen=True, repr=False)
class HumpResult:
    """The mean wait and its 95% interval. An overloaded hump has an infinite wait, not a mean."""

    mean_wait_minutes: float
    interval: tuple[float, float]
    load: float
    records: pd.DataFrame | None = field(compare=False)

    @property
    def overloaded(self) -> bool:
        return self.load >= 1

    def __repr__(self) -> str:
        if self.overloaded:
            return text(
                "Overloaded: the trains need {load:.0%} of the hump's time.", load=self.load
            )
        low, high = self.interval
        return text(
            "Simulated wait {mean_wait_minutes:.1f} min (95%: {low:.1f} to {high:.1f}) at"
            " a hump load of {load:.0%}.",
            mean_wait_minutes=self.mean_wait_minutes,
            low=low,
            high=high,
            load=self.load,
        )


def simulate_hump(
    trains_per_day: Sequence[float],
    minutes: Sequence[float],
    *,
    days: float = 365,
    seed: int = 0,
    warm_up_days: float = 10,
) -> HumpResult:
    """Simulate classes of trains that arrive at random and each hold the hump for a fixed time.

    Parameters
    ----------
    trains_per_day, minutes
        For each class, its trains a day and the minutes that each takes.
    days, warm_up_days
        The days measured, and the days run before them.
    seed
        The seed of the arrivals.

    Returns
    -------
    The `mean_wait_minutes`, its 95% `interval` from the means of 20 equal spans, and the hump's
    `load` as a share of the day. An overloaded hump has an infinite wait.

    Examples
    --------
    The Pollaczek-Khinchine formula gives this queue a wait of 42 minutes.

    >>> low, high = simulate_hump(trains_per_day=[10, 25], minutes=[60, 14.09]).interval
    >>> low < 42 < high
    True
    """
    load = hump_load(trains_per_day, minutes)
    checks.positive(days=days, **{text("the sum of trains_per_day"): sum(trains_per_day)})
    checks.not_negative(warm_up_days=warm_up_days)
    checks.whole(0, seed=seed)
    if load >= 1:
        return HumpResult(math.inf, (math.inf, math.inf), load, None)
    traffic = poisson_traffic(trains_per_day, 1, warm_up_days + days, [int(seed)])
    records = simulate_yard(Yard(), [Consist("")], traffic, np.array(minutes)[traffic.classes])
    measured = records[records["arrived"] >= DAY_MINUTES * warm_up_days]
    if measured.empty:
        raise YardError(text("no train arrived in {days:g} days; simulate more days", days=days))
    waits = measured["hump_start"] - measured["ready"]
    spans = waits.groupby((measured["arrived"] / DAY_MINUTES - warm_up_days) * _BATCHES // days)
    # The mean is a ratio of sums, so each span counts by its deviation from that ratio.
    mean = float(waits.mean())
    margin = mean_and_margin((spans.sum() - mean * spans.size()) / spans.size().mean())[1]
    return HumpResult(mean, (max(mean - margin, 0), mean + margin), load, records)
