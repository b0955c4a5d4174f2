"""Find a good plan: rank the schemes on estimated costs, then time the best exactly."""

import heapq
import math
from itertools import count, groupby

from yardlib.sorting.codes import Scheme
from yardlib.sorting.search.assignment import Assignment
from yardlib.sorting.search.capacity import fitting_codes
from yardlib.sorting.search.levels import is_searched, levels, most_codes, rotation_on, schemes
from yardlib.sorting.search.model import EPSILON, Best, Effort, Model

# The cuts that a cycle is supposed to have, and how far that guess may misjudge a scheme.
_TYPICAL_CUTS = 6
_MARGIN_MINUTES = 1.0
_MOST_CODES = 4000
_SEEDS = 12
_POLISHED = 3


def find_plan(model: Model, best: Best, effort: Effort) -> None:
    """Offer `best` the cheapest plan that the effort allows."""
    search = _Search(model, best, effort)
    search.run()
    search.try_single_cuts()
    for cost, _, scheme, wagon_codes in sorted(search.found)[:_POLISHED]:
        cost, wagon_codes = _polish(model, scheme, wagon_codes, cost)
        best.offer(cost, scheme.moves(wagon_codes))


def quick_codes(model: Model, scheme: Scheme) -> list[int]:
    """The cheapest codes of one scheme on estimated costs, whatever the track lengths."""
    return _cheapest(_estimate(model, scheme, scheme.codes()))


def _estimate(model: Model, scheme: Scheme, codes: list[int], single: int = 0) -> Assignment:
    """Costs with typical cuts, but one in a cycle that feeds one fill, and in cycle `single`."""
    cuts = [
        1 if len(fills) == 1 or 0 < cycle == single else _TYPICAL_CUTS
        for cycle, fills in enumerate(scheme.targets)
    ]
    return Assignment(model, scheme, codes, cuts, model.metres)


def _cheapest(assignment: Assignment) -> list[int]:
    running = assignment.running_costs()
    return assignment.wagon_codes(assignment.best_ends(running, assignment.costs_to_go(running)))


class _Search:
    def __init__(self, model: Model, best: Best, effort: Effort) -> None:
        self.model, self.effort = model, effort
        self.limit = best.cost + _MARGIN_MINUTES
        self.found: list[tuple[float, int, Scheme, list[int]]] = []
        self.tried: set[Scheme] = set()

    def run(self) -> None:
        every = levels(self.model, _TYPICAL_CUTS, self.model.metres)
        waiting = [level for level in every if is_searched(*level[1:])]
        self._try_rotations(waiting)
        ties = count()
        ranked: list[tuple[float, int, Scheme]] = []
        # Ranking a level can take all the effort; some is kept to make plans of what it found.
        reserve = self.effort.left / 2
        while self.effort.left > 0:
            next_level = waiting[0][0] if waiting and self.effort.left > reserve else math.inf
            next_scheme = ranked[0][0] if ranked else math.inf
            if min(next_level, next_scheme) >= self.limit:
                if not waiting or waiting[0][0] >= self.limit or reserve < 100:
                    return
                reserve = self.effort.left / 2
            elif next_scheme <= next_level:
                self._try(heapq.heappop(ranked)[2])
            else:
                for scheme in schemes(self.model, *waiting.pop(0)[1:]):
                    codes = scheme.codes()
                    enough = self.model.chains <= len(codes) <= _MOST_CODES
                    if enough:
                        cost = _estimate(self.model, scheme, codes).least_cost()
                        heapq.heappush(ranked, (round(cost, 9), next(ties), scheme))
                    self.effort.spend(len(codes) + 8 if enough else 4)
                    if self.effort.left <= reserve:
                        break

    def try_single_cuts(self) -> None:
        """A cycle of one cut humps in half the time, which may pay for the codes that it loses."""
        for scheme in dict.fromkeys(found[2] for found in sorted(self.found)[:_POLISHED]):
            for cycle, fills in list(enumerate(scheme.targets))[1:]:
                for fill in fills if len(fills) > 1 else []:
                    if len(codes := scheme.codes({cycle: fill})) >= self.model.chains:
                        self._keep(scheme, _cheapest(_estimate(self.model, scheme, codes, cycle)))

    def _try_rotations(self, waiting: list[tuple[float, int, int]]) -> None:
        """Rotations offer the most codes, so they give a first plan to measure the rest by."""
        for cost, cycles, assembled in waiting:
            if cost >= self.limit or len(self.found) >= _SEEDS or self.effort.left <= 0:
                return
            if most_codes(self.model, cycles, assembled) <= _MOST_CODES:
                self._try(rotation_on(self.model, cycles, assembled))

    def _try(self, scheme: Scheme) -> None:
        if scheme in self.tried:
            return
        self.tried.add(scheme)
        assignment = _estimate(self.model, scheme, scheme.codes())
        self.effort.spend(2 * len(assignment.codes) + 20)
        if not self._keep(scheme, _cheapest(assignment)):
            for wagon_codes in fitting_codes(assignment, self.limit, self.effort):
                self._keep(scheme, wagon_codes)

    def _keep(self, scheme: Scheme, wagon_codes: list[int]) -> bool:
        cost = round(self.model.exact_cost(scheme, wagon_codes), 9)
        if cost < math.inf:
            self.found.append((cost, len(self.found), scheme, wagon_codes))
            self.limit = min(self.limit, cost + _MARGIN_MINUTES)
        return cost < math.inf


def _polish(
    model: Model, scheme: Scheme, wagon_codes: list[int], cost: float
) -> tuple[float, list[int]]:
    """Move runs of neighbours to other codes while that pays, since fewer cuts hump faster."""
    codes = scheme.codes()
    index = {code: place for place, code in enumerate(codes)}
    ranks, groups = model.problem.ranks, model.groups
    trials = Effort(40_000)
    improved = True
    while improved:
        improved = False
        runs = groupby(range(model.size), list(zip(ranks, wagon_codes, strict=True)).__getitem__)
        for rank, run in [(key[0], list(run)) for key, run in runs]:
            before, after = groups[rank - 1] if rank else [], groups[rank + 1 : rank + 2]
            low = max(((index[wagon_codes[w]], w) for w in before), default=(0, -1))
            high = min(
                ((index[wagon_codes[w]], w) for group in after for w in group),
                default=(len(codes) - 1, model.size),
            )
            for code in codes[low[0] + (run[0] < low[1]) : high[0] + (run[-1] < high[1])]:
                if code != wagon_codes[run[0]] and trials.spend(model.size):
                    trial = wagon_codes.copy()
                    trial[run[0] : run[-1] + 1] = [code] * len(run)
                    if (trial_cost := model.exact_cost(scheme, trial)) < cost - EPSILON:
                        cost, wagon_codes, improved = trial_cost, trial, True
    return cost, wagon_codes
