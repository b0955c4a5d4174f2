"""A* over what stands on each track: exact for a short train on tracks that it nearly fills.

Such a train needs many cycles, too many to list schemes for, but has few moves in each.
"""

import heapq
from collections.abc import Iterator
from itertools import count, pairwise

from yardlib.sorting.problem import Cycle, Moves
from yardlib.sorting.search.levels import fewest_assembled
from yardlib.sorting.search.model import EPSILON, Best, Effort, Model

MOST_WAGONS = 10

# What stands on each track, with the arriving train as track 0. Like wagons share a number.
Yard = tuple[tuple[int, ...], ...]


def search_states(model: Model, best: Best, effort: Effort) -> bool:
    """Offer `best` the cheapest plan. True if the search ended, so that none is cheaper."""
    space = _Space(model)
    ties = count()
    queue: list[tuple[float, int, float, Yard, tuple[Cycle, ...]]] = [(0, -1, 0, space.start, ())]
    costs = {space.key(space.start): 0.0}
    while queue and queue[0][0] < best.cost - EPSILON:
        _, _, cost, yard, cycles = heapq.heappop(queue)
        if cost > costs[space.key(yard)]:
            continue
        for step, cycle, after in space.successors(yard, effort):
            key = space.key(after)
            if cost + step >= costs.get(key, best.cost) - EPSILON:
                continue
            costs[key] = cost + step
            if order := space.assembly(after):
                joining = model.assembly_cost(order, [len(after[track]) for track in order])
                best.offer(cost + step + joining, Moves((*cycles, cycle), order))
            hope = cost + step + space.least_to_go(after)
            heapq.heappush(queue, (hope, next(ties), cost + step, after, (*cycles, cycle)))
        if effort.left <= 0:
            return False
    return True


class _Space:
    def __init__(self, model: Model) -> None:
        self.model = model
        wagons = list(zip(model.problem.ranks, model.problem.lengths_m, strict=True))
        kinds = sorted(set(wagons))
        self.ranks, self.lengths_m = zip(*kinds, strict=True)
        self.start: Yard = (tuple(map(kinds.index, wagons)), *[()] * model.problem.tracks)
        nearest = model.nearest
        fixed, rates = model.assembly_rates([nearest] * fewest_assembled(model))
        self.least_assembly = fixed + rates[0] * model.size
        self.least_cycle = model.cycle_cost(nearest, 0, 0, 1)
        self.least_per_wagon = (
            model.cycle_cost(nearest, 1, min(self.lengths_m), 1) - self.least_cycle
        )

    def key(self, yard: Yard) -> tuple:
        return tuple(tuple(sorted([yard[track] for track in kind])) for kind in self.model.kinds)

    def _in_order(self, wagons: tuple[int, ...]) -> bool:
        return all(self.ranks[a] <= self.ranks[b] for a, b in pairwise(wagons))

    def least_to_go(self, yard: Yard) -> float:
        """The cost of going on: every unsorted track must be pulled, and at least one."""
        unsorted = [len(wagons) for wagons in yard if not self._in_order(wagons)]
        pulls = max(len(unsorted), 1) * self.least_cycle + sum(unsorted) * self.least_per_wagon
        return pulls + self.least_assembly

    def assembly(self, yard: Yard) -> tuple[int, ...]:
        """The cheapest order in which the occupied tracks join into a sorted train, if any."""
        if not all(map(self._in_order, yard)):
            return ()
        spans = {t: (self.ranks[w[0]], self.ranks[w[-1]]) for t, w in enumerate(yard) if w}
        order = sorted(spans, key=lambda track: spans[track])
        if any(spans[a][1] > spans[b][0] for a, b in pairwise(order)):
            return ()
        orders: list[tuple[int, ...]] = [()]
        for track in order:
            orders = [
                (*o, t) for o in orders for t in order if spans[t] == spans[track] and t not in o
            ]
        return min(orders, key=lambda o: self.model.assembly_cost(o, [len(yard[t]) for t in o]))

    def successors(self, yard: Yard, effort: Effort) -> Iterator[tuple[float, Cycle, Yard]]:
        model = self.model
        for pull, wagons in enumerate(yard):
            if not wagons:
                continue
            rest = (*yard[:pull], (), *yard[pull + 1 :])
            free_m = [
                model.room_m[t] - sum(self.lengths_m[w] for w in on) for t, on in enumerate(rest)
            ]
            ways = [((), 0, rest, free_m)]
            for wagon in wagons:
                ways = [onward for way in ways for onward in self._roll(wagon, *way)]
                if not effort.spend(len(ways) / 2):
                    return
            metres = sum(self.lengths_m[wagon] for wagon in wagons)
            for to, cuts, after, _ in ways:
                yield (
                    model.cycle_cost(pull, len(wagons), metres, cuts),
                    Cycle(pull or None, to),
                    after,
                )

    def _roll(self, wagon: int, to: tuple, cuts: int, yard: Yard, free_m: list) -> Iterator:
        for kind in self.model.kinds:
            # Empty tracks of one kind are alike, so only the first is tried.
            empty = [track for track in kind if not yard[track]][:1]
            for track in [*(track for track in kind if yard[track]), *empty]:
                if free_m[track] >= self.lengths_m[wagon]:
                    left_m = free_m.copy()
                    left_m[track] -= self.lengths_m[wagon]
                    after = (*yard[:track], (*yard[track], wagon), *yard[track + 1 :])
                    yield (*to, track), cuts + (to[-1:] != (track,)), after, left_m
