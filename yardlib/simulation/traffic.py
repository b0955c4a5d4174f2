"""What arrives: the make-up of trains, and their times."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yardlib.errors import YardError
from yardlib.statistics.days import DAY_MINUTES
from yardlib.words import text

MOST_TRAINS = 5_000_000


@dataclass(frozen=True)
class Consist:
    """A train's wagons by destination, each as running lengths from 0, and its cuts."""

    name: str
    groups: tuple[tuple[str, tuple[float, ...]], ...] = ()
    cuts: int = 1

    @classmethod
    def of(cls, name: str, destinations: Sequence[str], lengths_m: Sequence[float]) -> "Consist":
        groups: dict[str, list[float]] = {}
        for destination, length_m in zip(destinations, lengths_m, strict=True):
            groups.setdefault(destination, [0.0]).append(length_m)
        cuts = sum(a != b for a, b in zip(destinations, [None, *destinations], strict=False))
        return cls(name, tuple((d, tuple(accumulate(ends))) for d, ends in groups.items()), cuts)

    @property
    def wagons(self) -> int:
        return sum(len(ends) - 1 for _, ends in self.groups)

    @property
    def length_m(self) -> float:
        return sum(ends[-1] for _, ends in self.groups)


@dataclass(frozen=True, eq=False)
class Consists(Sequence[Consist]):
    """Many trains, as arrays of all their wagons in order; those of train n begin at `starts[n]`.

    `groups` count in `destinations`. A train `is_known` if its wagons really stand in this order.
    """

    names: list[str]
    starts: np.ndarray
    destinations: list[str]
    groups: np.ndarray
    lengths_m: np.ndarray
    is_known: np.ndarray

    @classmethod
    def listed(
        cls, names: list[str], sizes: ArrayLike, destinations: Any, lengths_m: ArrayLike
    ) -> "Consists":
        """From each train's size, and the destination and length of one wagon after another."""
        groups, known = pd.factorize(pd.Series(destinations, dtype="str"), sort=True)
        starts, lengths = np.r_[0, np.asarray(sizes, int).cumsum()], np.asarray(lengths_m, float)
        is_known = np.ones(len(names), bool)
        return cls(names, starts, known.tolist(), groups.astype(np.int32), lengths, is_known)

    @classmethod
    def of(cls, consists: Sequence[Consist]) -> "Consists":
        if isinstance(consists, Consists):
            return consists
        groups = [group for consist in consists for group in consist.groups]
        return cls.listed(
            [consist.name for consist in consists],
            [consist.wagons for consist in consists],
            [name for name, ends_m in groups for _ in ends_m[1:]],
            [end - start for _, ends_m in groups for start, end in pairwise(ends_m)],
        )

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(train := range(len(self))[place], range):
            return [self[number] for number in train]
        own = slice(*self.starts[train : train + 2])
        names = [self.destinations[group] for group in self.groups[own]]
        return Consist.of(self.names[train], names, self.lengths_m[own].tolist())

    def rows(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The wagons of these trains one after another, and each one's place in `chosen`."""
        sizes = self.wagons[chosen]
        train = np.arange(len(chosen), dtype=np.int32).repeat(sizes)
        return np.arange(len(train)) + (self.starts[chosen] - sizes.cumsum() + sizes)[train], train

    def _sum(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(np.arange(len(self)).repeat(self.wagons), values, len(self))

    @property
    def wagons(self) -> np.ndarray:
        return np.diff(self.starts)

    @property
    def length_m(self) -> np.ndarray:
        return self._sum(self.lengths_m)

    @property
    def cuts(self) -> np.ndarray:
        begins = np.diff(self.groups, prepend=-1) != 0
        begins[self.starts[:-1][self.wagons > 0]] = True
        return self._sum(begins)

    def flows(self, trains: np.ndarray) -> pd.Series:
        """The wagons for each destination in so many of each train."""
        wagons = np.bincount(self.groups, trains.repeat(self.wagons), len(self.destinations))
        return pd.Series(wagons, self.destinations, float)


@dataclass(frozen=True, eq=False)
class Traffic:
    """For each arrival, in order of time: its minute, its consist's index and its class.

    In a yard, class 0 is the multi-group trains and class 1 the others.
    """

    minutes: np.ndarray
    consists: np.ndarray
    classes: np.ndarray


def poisson_traffic(
    trains_per_day: Sequence[float], consists: int, days: float, seed: Sequence[int]
) -> Traffic:
    """Poisson arrivals in each class, each with a consist drawn at random.

    Every class has its own stream and nothing depends on how trains are then handled, so
    variants that share a seed see the same trains: common random numbers.
    """
    if sum(trains_per_day) * days > MOST_TRAINS:
        raise YardError(
            text(
                "a run may have {most_trains:,} trains at most; simulate fewer days",
                most_trains=MOST_TRAINS,
            )
        )
    parts = []
    for number, rate in enumerate(trains_per_day):
        rng = np.random.default_rng([*seed, number])
        count = rng.poisson(rate * days)
        drawn = rng.uniform(0, DAY_MINUTES * days, count), rng.integers(consists, size=count)
        parts.append(Traffic(*drawn, np.full(count, number)))
    return joined(*parts)


def joined(*parts: Traffic) -> Traffic:
    """The arrivals of all the parts, in order of time."""
    minutes, consists, classes = map(np.concatenate, zip(*map(astuple, parts), strict=True))
    order = np.argsort(minutes, kind="stable")
    return Traffic(minutes[order], consists[order], classes[order])


@dataclass(frozen=True, eq=False)
class OwnDays:
    """A file's `trains` at their own times, in minutes from the start of its first day.

    That day starts at the minute `starts_at` of the clock, and the last of the `count` days may be
    a part. A train whose time is not known comes at random within `unsure` minutes of its own.
    """

    trains: Traffic
    unsure: np.ndarray
    count: float
    starts_at: float = 0

    def spans(self, warm_up_days: int, rounds: int) -> tuple[np.ndarray, np.ndarray]:
        """The minutes at which each of the file's days starts and ends, round after round."""
        whole = math.ceil(self.count)
        starts = self.starts_at + DAY_MINUTES * (warm_up_days + np.arange(rounds * whole))
        return starts, starts + DAY_MINUTES * np.tile(
            np.minimum(self.count - np.arange(whole), 1), rounds
        )

    def repeated(self, warm_up_days: int, rounds: int, tail: int, seed: Sequence[int]) -> Traffic:
        """The days round and round from a midnight, to `tail` days past the last of the `spans`.

        The file's last days are the warm-up of its first. A last day that is cut short is filled
        up from the one before, so that the queue does not get a rest that it never had.
        """
        whole, rng = math.ceil(self.count), np.random.default_rng(seed)
        parts, end = [], self.starts_at + DAY_MINUTES * (warm_up_days + rounds * whole + tail)
        for number in range(
            -math.ceil((warm_up_days + 1) / whole), rounds + math.ceil(tail / whole)
        ):
            minutes = self.trains.minutes + self.unsure * rng.random(len(self.unsure))
            fills = (minutes >= DAY_MINUTES * (self.count - 1)) & (
                minutes < DAY_MINUTES * (whole - 1)
            )
            for chosen, day in ((True, 0), (fills, 1)):
                times = (
                    minutes + self.starts_at + DAY_MINUTES * (warm_up_days + number * whole + day)
                )
                kept = chosen & (times >= 0) & (times < end)
                own = self.trains
                parts.append(Traffic(times[kept], own.consists[kept], own.classes[kept]))
        return joined(*parts)
