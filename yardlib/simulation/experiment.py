"""Ways of sorting, compared on the same trains."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from yardlib.simulation.engine import run_station
from yardlib.simulation.log import Log
from yardlib.simulation.lots import lot_table
from yardlib.simulation.measures import Cohort
from yardlib.simulation.model import Standing, YardModel
from yardlib.simulation.options import SimulationOptions
from yardlib.simulation.plain import Yard
from yardlib.simulation.stand_ins import StandIns
from yardlib.simulation.steady_flows import closed_forms, with_repeats
from yardlib.simulation.traffic import Consists, OwnDays, Traffic, joined, poisson_traffic
from yardlib.statistics.days import DAY_MINUTES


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
    """A station, its traffic, and the minutes of sorting each train under each of some `variants`.

    A variant has minutes for each of the `consists`, NaN unless it is sorted on arrival, and then
    for each planned one of the accumulated `stand_ins`. The first variant is the one that the
    others are compared with. Any that `yards` names runs in another yard. `once_minutes` is
    formula 4 of paper 3 for each consist.

    A class that has trains in `own_days` keeps their times; there is then one run, and each of
    those days stands in for a replication. Any other class arrives at random, and draws from the
    consists that `pools[class]` marks.
    """

    yard: YardModel
    consists: Consists
    trains_per_day: tuple[float, float]
    variants: Mapping[str, np.ndarray]
    once_minutes: np.ndarray
    options: SimulationOptions
    seed: int = 0
    own_days: OwnDays | None = None
    pools: np.ndarray | None = None
    doubts: Doubts = Doubts()
    stand_ins: StandIns = field(default_factory=StandIns)
    yards: Mapping[str, YardModel] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # A plain `Yard` and a list of consists will do too.
        object.__setattr__(self, "consists", Consists.of(self.consists))
        if isinstance(yard := self.yard, Yard):
            object.__setattr__(self, "yard", yard.model(self.consists.destinations))

    def yard_of(self, variant: str) -> YardModel:
        return self.yards.get(variant, self.yard)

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
        start = np.array([DAY_MINUTES * self.options.warm_up_days], dtype=float)
        return start, start + DAY_MINUTES * self.options.days

    def traffic(self, replication: int) -> Traffic:
        """It goes on after the measured days, until their wagons can have left."""
        filling = self.theory.query("not is_weak")["days"].to_numpy().max(initial=0)
        tail, seed = math.ceil(2 * filling) + 1, [self.seed, replication]
        days = self.spans()[1][-1] / DAY_MINUTES + tail
        traffic = poisson_traffic(self.random_per_day.tolist(), 1, days, seed)
        rng = np.random.default_rng([*seed, 2])
        for kind, pool in enumerate(self._pools()):
            arriving = traffic.classes == kind
            traffic.consists[arriving] = rng.choice(np.flatnonzero(pool), arriving.sum())
        if not (own := self.own_days):
            return traffic
        return joined(traffic, own.repeated(*self._layout(own), tail, [*seed, 3]))

    def with_traffic(self, multi: float, single: float) -> "Experiment":
        """The same trains at random times, so many a day."""
        return replace(self, trains_per_day=(multi, single), own_days=None)

    def _pools(self) -> np.ndarray:
        return np.ones((2, len(self.consists)), dtype=bool) if self.pools is None else self.pools

    @property
    def wagons(self) -> np.ndarray:
        return self.consists.wagons

    @property
    def wagons_per_day(self) -> float:
        return float(self.daily_arrivals().sum(axis=0) @ self.wagons)

    def mean_of(self, values: np.ndarray, kind: int = 0) -> float:
        """The mean of a value of each consist, over the trains of a class."""
        return float(values[self._pools()[kind]].mean())

    def daily_arrivals(self) -> np.ndarray:
        """`[class, consist]`: how often each comes in a day."""
        pools = self._pools()
        return np.array(self.trains_per_day)[:, None] * pools / pools.sum(axis=1, keepdims=True)

    def daily_sorted(self, minutes: np.ndarray) -> np.ndarray:
        """For each of a variant's minutes, the trains a day that take them."""
        accumulated = self.wagons_per_day * np.array(self.stand_ins.per_wagon)
        return np.r_[self.daily_arrivals()[0], accumulated] * ~np.isnan(minutes)

    def _daily_once(self) -> np.ndarray:
        """For each consist, how often it is humped once in a day. All variants agree on that."""
        multi, single = self.daily_arrivals()
        return single + multi * np.isnan(next(iter(self.variants.values()))[: len(multi)])

    @cached_property
    def flows(self) -> pd.Series:
        """The wagons a day that roll off the hump for each destination."""
        return self.consists.flows(self._daily_once())

    @cached_property
    def theory(self) -> pd.DataFrame:
        """The `closed_forms`. Where the file only repeats, they know whether that mixes a flow."""
        (starts, ends), own = self.spans(), self.own_days
        table = closed_forms(self.yard, self.flows, (ends - starts).sum() / DAY_MINUTES)
        rounds = self._layout(own)[1] if own and not self.random_per_day.any() else 1
        if not own or rounds == 1:
            return table
        once = own.repeated(0, 1, 0, [self.seed])
        trains = np.bincount(
            once.consists[once.minutes >= own.starts_at], minlength=len(self.consists)
        )
        return with_repeats(
            table, self.yard, self.consists.flows(trains * (self._daily_once() > 0)), rounds
        )

    def log(self, variant: str, traffic: Traffic) -> Log:
        yard, minutes = self.yard_of(variant), self.variants[variant]

        def sorter(standing: Standing) -> float:
            place = self.stand_ins.place(standing)
            if place is None:
                return yard.norms.pick_up(len(set(standing.ranks)), len(standing.ranks))
            return float(minutes[len(self.consists) + place])

        sorting = minutes[traffic.consists]
        is_local = (traffic.classes == 0) & ~np.isnan(sorting)
        humping = (self.once_minutes - yard.times.around_humping(self.wagons))[traffic.consists]
        own = np.where(is_local, sorting, humping)
        return run_station(yard, self.consists, traffic, own, is_local, sorter)

    def records(self, variant: str, replication: int = 0) -> pd.DataFrame:
        """A table of lots, in which class 0 is the trains that are sorted on arrival."""
        traffic = self.traffic(replication)
        log = self.log(variant, traffic)
        classes = 1 - log.arrivals["is_local"].to_numpy()
        return lot_table(log, self.consists, replace(traffic, classes=classes))

    def accumulated(self) -> list[tuple[Standing, float]]:
        """The measured multi-group consists, each with its count per arriving wagon."""
        if not any(service.is_sorted for service in self.yard.services):
            return []
        log = self.log(next(iter(self.variants)), self.traffic(0))
        lots = Cohort(log, *self.spans(), self.theory).lots
        shares = lots.groupby("taken_by")["wagons"].sum() / log.departures["wagons"]
        counts = shares.reindex(log.multi_group).dropna() / lots["wagons"].sum()
        return [(log.standing(departure), count) for departure, count in counts.items()]

    def hump_jobs(self, variant: str) -> tuple[np.ndarray, np.ndarray]:
        """All that holds the hump: how often each job comes in a day, and its minutes."""
        yard, minutes = self.yard_of(variant), self.variants[variant]
        overlapped = yard.times.before_humping(self.wagons) * (not yard.has_one_locomotive)
        daily = np.r_[self._daily_once(), self.daily_sorted(minutes) * yard.sorts_on_hump]
        return daily, np.r_[self.once_minutes - overlapped, np.nan_to_num(minutes)]

    def hump_load(self, variant: str) -> float:
        """The share of the hump's working day that the trains ask for."""
        return float(np.dot(*self.hump_jobs(variant))) / (DAY_MINUTES - self.yard.break_minutes)

    def wait_in_theory(self, variant: str) -> float:
        """Pollaczek and Khinchine's wait, as if trains and breaks all came at random."""
        (daily, minutes), breaks = self.hump_jobs(variant), self.yard.break_minutes
        squares = daily @ minutes**2 + breaks**2 / self.yard.breaks_per_day
        free = DAY_MINUTES - breaks - daily @ minutes
        return float(squares / (2 * free)) if free > 0 else math.inf

    def loads(self, variant: str) -> dict[str, float]:
        """The loads that are known without a run."""
        minutes = self.variants[variant]
        sorting = float(self.daily_sorted(minutes) @ np.nan_to_num(minutes)) / DAY_MINUTES
        return {"hump": self.hump_load(variant), "sorting_tracks": sorting}

    def load(self, variant: str) -> float:
        """The load of the hump or of the sorting tracks, whichever is more."""
        return max(self.loads(variant).values())

    def greatest_flow(self, variant: str) -> float:
        """The wagons a day, in today's mix of trains, at which the load reaches 1."""
        load = self.load(variant)
        return self.wagons_per_day / load if load else math.inf

    @cached_property
    def fullest_timetable(self) -> tuple[float, str]:
        """The greatest load of a timetable, wagons that come over those taken, and its train."""
        services, takers = self.yard.services, defaultdict[str, set[int]](set)
        for number, service in enumerate(services):
            for name in service.ranks:
                takers[name].add(number)
        rooms = [service.size * (len(service.departures) or math.inf) for service in services]
        loads = [(0.0, "")]
        for service in (service for service in services if service.departures):
            for names in (tuple(service.ranks), *service.piles()):
                sharing = set().union(*(takers[name] for name in names))
                flows = (self.flows.get(name, 0) for name, own in takers.items() if own <= sharing)
                loads.append((sum(flows) / sum(rooms[n] for n in sharing), service.name))
        return max(loads)
