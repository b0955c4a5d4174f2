"""Ways of sorting, compared on the same trains."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from yardlib.paper.economics import Economics, annual_benefit
from yardlib.parallel import Workers
from yardlib.simulation.engine import Yard, simulate_yard
from yardlib.simulation.hump import pollaczek_khinchine_minutes
from yardlib.simulation.measures import measure
from yardlib.simulation.options import SimulationOptions
from yardlib.simulation.traffic import Consist, Traffic, poisson_traffic
from yardlib.statistics.intervals import mean_and_margin


@dataclass(frozen=True, eq=False)
class Experiment:
    """A yard, its traffic, and the minutes that each consist holds the hump.

    `variants` gives those minutes for multi-group trains under each way of sorting; the first is
    the one that the others are compared with. `once_minutes` is for trains that are humped once.
    With `replay` there is one run, and its equal spans stand in for replications.
    """

    yard: Yard
    consists: Sequence[Consist]
    trains_per_day: tuple[float, float]
    variants: Mapping[str, np.ndarray]
    once_minutes: np.ndarray
    options: SimulationOptions
    seed: int = 0
    replay: Traffic | None = None

    def traffic(self, replication: int) -> Traffic:
        days = self.options.warm_up_days + self.options.days
        seed = [self.seed, replication]
        return self.replay or poisson_traffic(self.trains_per_day, len(self.consists), days, seed)

    def records(self, variant: str, replication: int = 0) -> pd.DataFrame:
        traffic = self.traffic(replication)
        minutes = np.array([self.variants[variant], self.once_minutes])
        return simulate_yard(
            self.yard, self.consists, traffic, minutes[traffic.classes, traffic.consists]
        )

    def daily_arrivals(self) -> np.ndarray:
        """`[class, consist]`: how often each comes in a day."""
        if not self.replay:
            return np.outer(self.trains_per_day, np.ones(len(self.consists))) / len(self.consists)
        counts = np.zeros((2, len(self.consists)))
        np.add.at(counts, (self.replay.classes, self.replay.consists), 1)
        return counts * sum(self.trains_per_day) / counts.sum()

    def hump_load(self, variant: str) -> float:
        minutes = np.array([self.variants[variant], self.once_minutes])
        return float(np.nansum(self.daily_arrivals() * minutes)) / 1440

    def load(self, variant: str) -> float:
        """The share of the day asked of the hump or of the busiest track, whichever is more."""
        metres: dict[str, float] = {}
        for consist, daily in zip(self.consists, self.daily_arrivals().sum(axis=0), strict=True):
            for destination, ends_m in consist.groups:
                metres[destination] = metres.get(destination, 0) + daily * ends_m[-1]
        trains = max(metres.values(), default=0) / self.yard.train_length_m
        return max(self.hump_load(variant), trains * self.yard.completion_minutes / 1440)

    def greatest_flow(self, variant: str) -> float:
        """The wagons a day, in today's mix of trains, at which the load reaches 1."""
        wagons = self.daily_arrivals().sum(axis=0) @ [consist.wagons for consist in self.consists]
        return float(wagons) / self.load(variant)


def run_variants(experiment: Experiment, workers: Workers) -> pd.DataFrame:
    """A row of measures for each variant and replication. Overloaded variants are not run."""
    runs = range(1 if experiment.replay else experiment.options.replications)
    stable = [variant for variant in experiment.variants if experiment.load(variant) < 1]
    tasks = [(experiment, variant, run) for variant in stable for run in runs]
    rows = [row for rows in workers.map(_run, tasks, "run") for row in rows]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["variant", "replication"])


def _run(experiment: Experiment, variant: str, run: int) -> list[dict]:
    options, records = experiment.options, experiment.records(variant, run)
    spans = options.replications if experiment.replay else 1
    days = np.linspace(options.warm_up_days, options.warm_up_days + options.days, spans + 1)
    return [
        {"variant": variant, "replication": run + span} | measure(records, *window)
        for span, window in enumerate(pairwise(days))
    ]


def summarise(experiment: Experiment, runs: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """For each variant its load, and each measure's mean and 95 % margin; NaN if overloaded."""
    rows = {}
    for variant in experiment.variants:
        own, load = runs[runs["variant"] == variant], experiment.load(variant)
        row = {
            "load": load,
            "overloaded": load >= 1,
            "greatest_flow": experiment.greatest_flow(variant),
        }
        for name in measures:
            row[name], row[f"{name}_margin"] = mean_and_margin(own.get(name, []))
        rows[variant] = row
    return pd.DataFrame(rows.values(), index=list(rows))


def paired_change(runs: pd.DataFrame, name: str, old: str, new: str) -> tuple[float, float]:
    """The change in a measure, in per cent, and its margin, replication by replication."""
    if not {old, new} <= set(runs["variant"]):
        return math.nan, math.nan
    pairs = runs.pivot(index="replication", columns="variant", values=name)[[old, new]].dropna()
    before, after = pairs.mean()
    if not before > 0:
        return math.nan, math.nan
    margin = mean_and_margin(pairs[new] - after / before * pairs[old])[1]
    return 100 * (after / before - 1), 100 * margin / before


def price_variants(experiment: Experiment, runs: pd.DataFrame, rates: Economics) -> pd.DataFrame:
    """Each variant's yearly benefit by paper 1's formulas, with the simulated saving in waiting.

    The interval joins the error of the simulation and that of having planned only a sample.
    """
    base, *others = experiment.variants
    stable = set(runs["variant"])
    rows = [
        _price(experiment, runs, rates, base, variant)
        for variant in others
        if {base, variant} <= stable
    ]
    columns = [
        "variant",
        "sorting_saved_minutes",
        "waiting_saved_minutes",
        "benefit",
        "low",
        "high",
    ]
    return pd.DataFrame(rows, columns=columns)


def _price(
    experiment: Experiment, runs: pd.DataFrame, rates: Economics, base: str, variant: str
) -> tuple:
    daily, once = experiment.trains_per_day, float(experiment.once_minutes.mean())
    before = mean_and_margin(experiment.variants[base])[0]
    after, sample_margin = mean_and_margin(experiment.variants[variant])
    waits = runs.pivot(index="replication", columns="variant", values="wait_minutes")
    waiting, waiting_margin = mean_and_margin(waits[base] - waits[variant])
    rates = replace(rates, multi_group_trains=daily[0], single_group_trains=daily[1])

    def worth(minutes: float, waiting_saved: float) -> float:
        case = replace(rates, existing_minutes=before, proposed_minutes=minutes)
        return annual_benefit(case, waiting_minutes_saved=waiting_saved).total

    total = worth(after, waiting)
    margin = worth(after, waiting + waiting_margin) - total
    if sample_margin > 0 and not experiment.replay:
        # Queueing theory tells how much a slightly quicker sort would shorten the wait.
        step = after / 1000
        slower, quicker = (
            pollaczek_khinchine_minutes(daily, [m, once]) for m in (after, after - step)
        )
        per_minute = (worth(after - step, waiting + slower - quicker) - total) / step
        margin = math.hypot(margin, per_minute * sample_margin)
    return variant, before - after, waiting, total, total - margin, total + margin
