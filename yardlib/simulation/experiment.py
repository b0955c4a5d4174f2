"""Ways of sorting, compared on the same trains."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from yardlib.parallel import Workers
from yardlib.simulation.engine import Yard, simulate_yard
from yardlib.simulation.measures import RATIOS, totals, with_ratios
from yardlib.simulation.options import SimulationOptions
from yardlib.simulation.traffic import Consist, OwnDays, Traffic, joined, poisson_traffic
from yardlib.statistics.intervals import of_totals
from yardlib.words import message


@dataclass(frozen=True)
class Doubts:
    """What the runs cannot show, since they take it as exact. Margins are 95 % ones.

    `trains_per_day` has a margin for each class. The sorting minutes are known from a sample of
    `planned` trains, which leaves the share `unseen` of the trains open. `factor` is the margin of
    the calibration, as a share of it.
    """

    trains_per_day: tuple[float, float] = (0, 0)
    planned: int = 0
    unseen: float = 0
    factor: float = 0


@dataclass(frozen=True, eq=False)
class Experiment:
    """A yard, its traffic, and the minutes that each consist holds the hump.

    `variants` gives those minutes for multi-group trains under each way of sorting; the first is
    the one that the others are compared with. `once_minutes` is for trains that are humped once.

    A class that has trains in `own_days` keeps their times; there is then one run, and each of
    those days stands in for a replication. Any other class arrives at random, and draws from the
    consists that `pools[class]` marks.
    """

    yard: Yard
    consists: Sequence[Consist]
    trains_per_day: tuple[float, float]
    variants: Mapping[str, np.ndarray]
    once_minutes: np.ndarray
    options: SimulationOptions
    seed: int = 0
    own_days: OwnDays | None = None
    pools: np.ndarray | None = None
    doubts: Doubts = Doubts()

    @property
    def random_per_day(self) -> np.ndarray:
        """The trains a day of each class that come at random times."""
        own = self.own_days.trains.classes if self.own_days else ()
        return np.where(np.isin([0, 1], own), 0, self.trains_per_day)

    def _layout(self, own: OwnDays) -> tuple[int, int]:
        """The days of warm-up, and the rounds of the file. Chance needs more to even out."""
        has_chance = own.unsure.any() or self.random_per_day.any()
        days = self.options.days * (self.options.replications if has_chance else 1)
        return math.ceil(self.options.warm_up_days), math.ceil(days / math.ceil(own.count))

    def spans(self) -> tuple[np.ndarray, np.ndarray]:
        """The minutes at which each measured span of a run starts and ends."""
        if self.own_days:
            return self.own_days.spans(*self._layout(self.own_days))
        start = np.array([1440.0 * self.options.warm_up_days])
        return start, start + 1440 * self.options.days

    def traffic(self, replication: int) -> Traffic:
        days, seed = self.spans()[1][-1] / 1440, [self.seed, replication]
        traffic = poisson_traffic(self.random_per_day.tolist(), 1, days, seed)
        rng = np.random.default_rng([*seed, 2])
        for kind, pool in enumerate(self._pools()):
            arriving = traffic.classes == kind
            traffic.consists[arriving] = rng.choice(np.flatnonzero(pool), arriving.sum())
        if not self.own_days:
            return traffic
        return joined(traffic, self.own_days.repeated(*self._layout(self.own_days), [*seed, 3]))

    def with_traffic(self, multi: float, single: float) -> "Experiment":
        """The same trains at random times, so many a day."""
        return replace(self, trains_per_day=(multi, single), own_days=None)

    def _pools(self) -> np.ndarray:
        return np.ones((2, len(self.consists)), dtype=bool) if self.pools is None else self.pools

    @cached_property
    def wagons(self) -> np.ndarray:
        return np.array([consist.wagons for consist in self.consists])

    @property
    def wagons_per_day(self) -> float:
        return float(self.daily_arrivals().sum(axis=0) @ self.wagons)

    def mean_of(self, values: np.ndarray, kind: int = 0) -> float:
        """The mean of a value of each consist, over the trains of a class."""
        return float(values[self._pools()[kind]].mean())

    def records(self, variant: str, replication: int = 0) -> pd.DataFrame:
        traffic = self.traffic(replication)
        minutes = np.array([self.variants[variant], self.once_minutes])
        return simulate_yard(
            self.yard, self.consists, traffic, minutes[traffic.classes, traffic.consists]
        )

    def daily_arrivals(self) -> np.ndarray:
        """`[class, consist]`: how often each comes in a day."""
        pools = self._pools()
        return np.array(self.trains_per_day)[:, None] * pools / pools.sum(axis=1, keepdims=True)

    def _daily_sum(self, variant: str, power: int = 1) -> float:
        minutes = np.array([self.variants[variant], self.once_minutes])
        return float(np.nansum(self.daily_arrivals() * minutes**power))

    def hump_load(self, variant: str) -> float:
        """The share of the hump's working day that the trains ask for."""
        return self._daily_sum(variant) / (1440 - self.yard.break_minutes)

    def wait_in_theory(self, variant: str) -> float:
        """Pollaczek and Khinchine's wait, as if trains and breaks all came at random."""
        breaks = self.yard.break_minutes
        squares = self._daily_sum(variant, 2) + breaks**2 / self.yard.breaks_per_day
        free = 1440 - breaks - self._daily_sum(variant)
        return squares / (2 * free) if free > 0 else math.inf

    @cached_property
    def _track_load(self) -> float:
        yard, busy = self.yard, defaultdict[str, float](float)
        for consist, daily in zip(self.consists, self.daily_arrivals().sum(axis=0), strict=True):
            for destination, ends_m in consist.groups:
                trains = daily * ends_m[-1] / yard.train_length_m
                busy[yard.track(destination)] += trains * yard.completing_minutes(destination)
        return max(busy.values(), default=0) / 1440

    def load(self, variant: str) -> float:
        """The load of the hump or of the busiest track, whichever is more."""
        return max(self.hump_load(variant), self._track_load)

    def greatest_flow(self, variant: str) -> float:
        """The wagons a day, in today's mix of trains, at which the load reaches 1."""
        load = self.load(variant)
        return self.wagons_per_day / load if load else math.inf


def run_variants(experiment: Experiment, workers: Workers) -> pd.DataFrame:
    """A row of totals and measures for each variant and replication, or for each of its own days.

    Overloaded variants are not run.
    """
    runs = range(1 if experiment.own_days else experiment.options.replications)
    stable = [variant for variant in experiment.variants if experiment.load(variant) < 1]
    tasks = [(experiment, variant, run) for variant in stable for run in runs]
    if tables := workers.map(_run, tasks, message("run")):
        return pd.concat(tables, ignore_index=True)
    return pd.DataFrame(columns=["variant", "replication"])


def _run(experiment: Experiment, variant: str, run: int) -> pd.DataFrame:
    sums = totals(experiment.records(variant, run), *experiment.spans())
    days = math.ceil(experiment.own_days.count) if experiment.own_days else 1
    table = with_ratios(sums.groupby(sums.index % days).mean())
    table.insert(0, "replication", run + table.index)
    table.insert(0, "variant", variant)
    return table


def sums_of(runs: pd.DataFrame, variant: str, name: str) -> list[pd.Series]:
    """The two columns of totals whose ratio is a measure; empty for a variant that was not run."""
    own = runs[runs["variant"] == variant]
    return [own.get(column, pd.Series(dtype=float)) for column in RATIOS[name]]


def summarise(experiment: Experiment, runs: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """For each variant its load, and each measure's mean and 95 % margin; NaN if overloaded."""
    rows = {}
    for variant in experiment.variants:
        load = experiment.load(variant)
        row = {
            "load": load,
            "overloaded": load >= 1,
            "greatest_flow": experiment.greatest_flow(variant),
        }
        for name in measures:
            row[name], row[f"{name}_margin"] = of_totals(np.divide, *sums_of(runs, variant, name))
        rows[variant] = row
    return pd.DataFrame(rows.values(), index=list(rows))


def paired_change(runs: pd.DataFrame, name: str, old: str, new: str) -> tuple[float, float]:
    """The change in a measure, in per cent, and its margin, replication by replication."""
    before, after = sums_of(runs, old, name), sums_of(runs, new, name)
    if after[0].empty or not before[0].sum() > 0:
        return math.nan, math.nan
    return of_totals(lambda a, b, c, d: 100 * (c / d / (a / b) - 1), *before, *after)
