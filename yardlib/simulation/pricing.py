"""The saving: what two ways of working the same trains differ by, in money."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yardlib.paper.economics import Economics
from yardlib.simulation.experiment import Experiment
from yardlib.simulation.runs import steady, sums_of
from yardlib.simulation.spans import span_of, wait_scale
from yardlib.statistics.intervals import of_totals

# What a way of working costs in a day. "Waiting" is all the wagon-hours but those of sorting. The
# locomotives' other work is the same in every variant, and is left out.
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

    Trains count with the mean sizes of `rates`, if those are not their own. Where they come at
    random, the hours of sorting follow from the plans and the trains a day, and not from chance.
    """
    if steady(runs, base).empty or steady(runs, variant).empty:
        return None
    sizes = np.array([rates.multi_group_wagons, rates.single_group_wagons])
    scales = sizes / [experiment.mean_of(experiment.wagons, kind) for kind in (0, 1)]
    accumulated = [len(standing.ranks) for standing in experiment.stand_ins.planned]
    sorted_wagons = np.r_[scales[0] * experiment.wagons, accumulated]
    yearly = rates.days_per_year * hourly_rates(rates).to_numpy()
    days, is_random = steady(runs, base)["days"].to_numpy(), experiment.random_per_day.any()

    def simulated(name: str) -> np.ndarray:
        """`[replication, kind of hours]`"""
        own = steady(runs, name)
        waited = own[["multi_other_hours", "single_other_hours"]].to_numpy() @ scales
        sorting = scales[0] * own["local_sorted_hours"] + own["accumulated_sorted_hours"]
        return np.c_[waited, sorting, own["sorted"] / 60]

    def expected(case: Experiment, name: str, waiting: float) -> np.ndarray:
        hours = case.daily_sorted(case.variants[name]) * np.nan_to_num(case.variants[name]) / 60
        return np.array([waiting, hours @ sorted_wagons, hours.sum()])

    def daily(name: str) -> np.ndarray:
        hours = simulated(name).sum(axis=0) / days.sum()
        return expected(experiment, name, hours[0]) if is_random else hours

    def theory(case: Experiment) -> float:
        wagons = scale * float(sizes @ case.trains_per_day)
        waits = [wagons * case.wait_in_theory(name) / 60 for name in (base, variant)]
        if math.isinf(max(waits)):
            return math.nan
        return float(yearly @ (expected(case, base, waits[0]) - expected(case, variant, waits[1])))

    scale, before, after = wait_scale(experiment, runs, base), daily(base), daily(variant)
    hours = pd.DataFrame({"before": before, "after": after, "rate": hourly_rates(rates)})
    # Equal hours that were added up in another order differ in their last digits.
    hours["per_year"] = yearly * np.where(np.isclose(before, after, 1e-11), 0, before - after)
    # The file's own days differ in their sorting too; replications only by chance.
    varying = yearly if experiment.own_days else yearly * [1, 0, 0]
    margin = of_totals(np.divide, (simulated(base) - simulated(variant)) @ varying, days)[1]
    total, low, high = span_of(experiment, base, variant, (hours["per_year"].sum(), margin), theory)
    saved = experiment.variants[base] - experiment.variants[variant]
    trains, saved = experiment.daily_sorted(saved), np.nan_to_num(saved)
    # If no train is sorted more slowly in the same yard, the gain may be nothing, but is no loss.
    is_gain = saved.min() >= 0 and total >= 0 and not experiment.yards
    low = max(low, 0) if is_gain else low
    waits = [of_totals(np.divide, *sums_of(runs, v, "wait_minutes"))[0] for v in (base, variant)]
    minutes = float(trains @ saved / (trains.sum() or 1))
    return Saving(total, low, high, minutes, waits[0] - waits[1], hours)


def price_variants(experiment: Experiment, runs: pd.DataFrame, rates: Economics) -> pd.DataFrame:
    """A row for the saving of each variant over the first, unless either overloads the yard."""
    base, *others = experiment.variants
    savings = {name: price_saving(experiment, runs, rates, base, name) for name in others}
    rows = [{"variant": name} | saving.to_dict() for name, saving in savings.items() if saving]
    return pd.DataFrame(rows, columns=["variant", *_COLUMNS])
