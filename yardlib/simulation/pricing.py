"""The saving: what two ways of sorting the same trains in the same yard differ by, in money."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yardlib.paper.economics import Economics
from yardlib.simulation.experiment import Experiment, sums_of
from yardlib.simulation.spans import span_of, wait_scale
from yardlib.statistics.intervals import of_totals

# What a way of sorting costs in a day. What follows the hump only moves in time, and is left out.
HOURS = ("waiting_wagon_hours", "sorting_wagon_hours", "locomotive_hours")
_COLUMNS = ("sorting_saved_minutes", "waiting_saved_minutes", "benefit", "low", "high")


@dataclass(frozen=True, eq=False)
class Saving:
    """The sum a year with its 95 % interval, and the minutes saved a train in sorting and waiting.

    `hours` has a row for each of `HOURS`, with its hours a day `before` and `after`, its `rate`,
    and its part of the sum, `per_year`.
    """

    per_year: float
    low: float
    high: float
    sorting_minutes: float
    waiting_minutes: float
    hours: pd.DataFrame

    @property
    def margin(self) -> float:
        """The distance to the nearer end of the interval, to which the sum is rounded."""
        return min(self.high - self.per_year, self.per_year - self.low)

    def to_dict(self) -> dict[str, float]:
        values = (self.sorting_minutes, self.waiting_minutes, self.per_year, self.low, self.high)
        return dict(zip(_COLUMNS, values, strict=True))


def hourly_rates(rates: Economics) -> pd.Series:
    """The cost of each of `HOURS`. A working locomotive also burns fuel."""
    locomotive = rates.locomotive_hour_rate + rates.fuel_rate * rates.fuel_litres_per_hour
    return pd.Series([rates.wagon_hour_rate, rates.wagon_hour_rate, locomotive], HOURS, float)


def price_saving(
    experiment: Experiment, runs: pd.DataFrame, rates: Economics, base: str, variant: str
) -> Saving | None:
    """From `base` to `variant`; None if either overloads the yard.

    Waiting is simulated. The hours of sorting follow from the plans and the trains a day, so no
    chance enters them. Trains count with the mean sizes of `rates`, if those are not their own.
    """
    if not {base, variant} <= set(runs["variant"]):
        return None
    sizes = np.array([rates.multi_group_wagons, rates.single_group_wagons])
    scales = sizes / [experiment.mean_of(experiment.wagons, kind) for kind in (0, 1)]
    yearly = rates.days_per_year * hourly_rates(rates).to_numpy()
    days = runs.loc[runs["variant"] == base, "days"].to_numpy()

    def simulated(name: str) -> np.ndarray:
        """`[replication, kind of hours]`"""
        own = runs[runs["variant"] == name]
        waited = own[["multi_waited_wagon_hours", "single_waited_wagon_hours"]].to_numpy() @ scales
        return np.c_[waited, scales[0] * own["sorted_wagon_hours"], own["sorted"] / 60]

    def daily(case: Experiment, name: str, waiting: float) -> np.ndarray:
        hours = case.trains_per_day[0] * case.variants[name] / 60
        sorting = scales[0] * case.mean_of(hours * experiment.wagons)
        return np.array([waiting, sorting, case.mean_of(hours)])

    def theory(case: Experiment) -> float:
        wagons = scale * float(sizes @ case.trains_per_day)
        waits = [wagons * case.wait_in_theory(name) / 60 for name in (base, variant)]
        if math.isinf(max(waits)):
            return math.nan
        return float(yearly @ (daily(case, base, waits[0]) - daily(case, variant, waits[1])))

    scale = wait_scale(experiment, runs, base)
    before, after = (
        daily(experiment, name, simulated(name)[:, 0].sum() / days.sum())
        for name in (base, variant)
    )
    hours = pd.DataFrame({"before": before, "after": after, "rate": hourly_rates(rates)})
    hours["per_year"] = yearly * (before - after)
    # The file's own days differ in their sorting too; replications only by chance.
    varying = yearly if experiment.own_days else yearly * [1, 0, 0]
    margin = of_totals(np.divide, (simulated(base) - simulated(variant)) @ varying, days)[1]
    total, low, high = span_of(experiment, base, variant, (hours["per_year"].sum(), margin), theory)
    saved = experiment.variants[base] - experiment.variants[variant]
    # First come, first served: if no train is sorted more slowly, none waits longer.
    low = max(low, 0) if np.nanmin(saved) >= 0 else low
    waits = [of_totals(np.divide, *sums_of(runs, v, "wait_minutes"))[0] for v in (base, variant)]
    return Saving(total, low, high, experiment.mean_of(saved), waits[0] - waits[1], hours)


def price_variants(experiment: Experiment, runs: pd.DataFrame, rates: Economics) -> pd.DataFrame:
    """A row for the saving of each variant over the first, unless either overloads the yard."""
    base, *others = experiment.variants
    savings = {name: price_saving(experiment, runs, rates, base, name) for name in others}
    rows = [{"variant": name} | saving.to_dict() for name, saving in savings.items() if saving]
    return pd.DataFrame(rows, columns=["variant", *_COLUMNS])
