"""Bounds for whole levels of schemes: so many cycles, fills pulled, and tracks in the finish."""

import math
from collections.abc import Iterator

import numpy as np

from yardlib.sorting.codes import code_count
from yardlib.sorting.search.model import Model
from yardlib.sorting.search.state import State

Level = tuple[int, int, int]


class Levels:
    """Every track is taken to be the nearest, and every cycle to be a single cut.

    A bound adds the minutes that are `fixed`, the locomotive's runs, and the least for `moving`
    wagons: `per_pull` for each cycle that moves one, and `carried` for each track joined after it.
    """

    def __init__(self, model: Model, s: State, most_cycles: int | None) -> None:
        self.model, self.most_cycles, self.tracks = model, most_cycles, len(model.tracks)
        nearest = min(model.problem.distances_m)
        timing = model.problem.timing
        self.light, self.pull, self.push = (
            timing.half_trip_minutes(0, speed, nearest)
            for speed in (timing.light_speed_kmh, timing.pull_speed_kmh, timing.push_speed_kmh)
        )
        self.per_cut, self.carried = float(s.rates.per_cut), float(s.rates.carried)
        self.per_pull = (
            s.rates.coupled
            + s.rates.pulled
            + s.rates.per_wagon
            + s.rates.per_metre * model.shortest_m / 2
        )
        self.fixed = (
            s.rates.arrival + model.size * (s.rates.per_wagon + s.rates.coupled) - self.pull
        )
        self.fixed += s.rates.per_cut * (s.train.splits + 1)
        self.fixed += s.rates.per_metre * model.total_m / 2
        held = np.cumsum([room_m // model.shortest_m for room_m in model.rooms_m])
        self.carrying = self.carried * np.maximum(model.size - held, 0).sum()
        self.moving = self.carrying + self.per_pull * _least_pulls(model)
        self.coverage = _coverage(model)

    def from_fills(self, fills: int) -> float:
        """A bound on all schemes of at least so many fills."""
        widest = self.tracks if self.model.problem.gather else 1
        if self.most_cycles and fills > (self.most_cycles - 1) * widest + self.tracks:
            return math.inf
        runs = self.light + self.pull + (fills - 1) * (self.pull + min(self.light, self.push))
        return float(self.fixed + runs + self.moving)

    def with_fills(self, fills: int) -> Iterator[tuple[float, Level]]:
        """The levels that may have enough codes, each with its bound."""
        model = self.model
        for joined in range(model.fewest_joined, min(self.tracks, fills, model.size) + 1):
            pulled = fills - joined
            fewest = math.ceil(pulled / self.tracks) if model.problem.gather else pulled
            for cycles in range(fewest + 1, min(pulled + 1, self.most_cycles or fills) + 1):
                if self._most_codes(cycles, pulled, joined) >= model.chains:
                    runs = fills * self.pull + cycles * self.light + (fills - cycles) * self.push
                    moving = max(self.moving, self._cheapest_codes(cycles, pulled, joined))
                    bound = self.fixed + runs + (cycles - 1) * self.per_cut + moving
                    yield float(bound), (cycles, pulled, joined)

    def _most_codes(self, cycles: int, pulled: int, joined: int) -> float:
        """A route takes one fill of each stage or none, and equal stages give the most routes."""
        if pulled == cycles - 1:
            return code_count(min(self.tracks, pulled + joined), cycles, joined)
        by_fills = (1 + pulled / (cycles - 1)) ** (cycles - 1) * (1 + 1e-9)
        return joined * min(by_fills, self.tracks ** (cycles - 1))

    def _cheapest_codes(self, cycles: int, pulled: int, joined: int) -> float:
        """Suppose that the longest chains get the codes that are pulled and carried least."""
        chains, width = self.model.chains, pulled / max(cycles - 1, 1)
        rates: list[float] = []
        for pulls in range(cycles):
            alike = min(int(math.comb(cycles - 1, pulls) * width**pulls + 1e-6), chains)
            rates += [pulls * self.per_pull + n * self.carried for n in range(joined)] * alike
            if len(rates) >= chains * joined:
                break
        return sum(rate * held for rate, held in zip(sorted(rates), self.coverage, strict=False))


def _least_pulls(model: Model) -> float:
    """A bound on the wagons pulled, summed over all cycles after the first.

    Routes are a prefix code in the tracks, so they obey Kraft's inequality. For any price on that
    inequality, the cheapest cutting of the line-up gives a bound; a range is tried.
    """
    places = np.arange(model.size + 1)[:, None]
    prices = model.size * 0.2 * 1.36 ** np.arange(16)
    pulls = np.arange(12)[:, None, None]
    piece = (places * pulls + prices * float(model.problem.tracks) ** -(pulls + 1)).min(axis=0)
    piece = np.minimum(piece, places * len(pulls))
    to_go = np.zeros((model.size + 1, len(prices)))
    for place in range(model.size - 1, -1, -1):
        end = model.reach[place] + 1
        to_go[place] = (piece[1 : end - place] + to_go[place + 1 : end]).min(axis=0)
    return max(float((to_go[0] - prices).max()), 0.0)


def _coverage(model: Model) -> list[float]:
    """The most wagons that each further chain can add, up to the whole train."""
    reach, held, most = np.array(model.reach), np.zeros(model.size + 1), [0.0]
    for _ in range(model.chains):
        held = reach - np.arange(model.size + 1) + held[reach]
        held = np.maximum.accumulate(held[::-1])[::-1]
        most.append(held[0])
    return np.diff(most).tolist()
