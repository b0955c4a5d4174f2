"""A cost that no plan can beat, by best-first branch and bound.

Every plan follows some scheme, and costs at least that scheme's dynamic programme with the
fewest cuts that its cycles could have. A cycle of one cut can feed only one fill, so each cycle
is split into the cases "two cuts or more" and "one cut, to this fill".
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count

from yardlib.sorting.chains import count_chains
from yardlib.sorting.codes import Scheme
from yardlib.sorting.search.assignment import Assignment
from yardlib.sorting.search.exhaustive import try_every_code
from yardlib.sorting.search.levels import is_searched, levels, schemes
from yardlib.sorting.search.model import EPSILON, Best, Effort, Model


@dataclass(frozen=True)
class _Case:
    """A scheme whose first cycles are settled: 0 for several cuts, or the one cut's fill."""

    scheme: Scheme
    settled: tuple[int, ...] = ()


def lower_bound(model: Model, best: Best, effort: Effort, exhaustive: bool = False) -> float:
    """A bound of at most `best.cost`. With `exhaustive`, better plans are found on the way."""
    ties = count()
    queue: list[tuple[float, int, _Case | tuple[int, int]]] = [
        (cost, next(ties), (cycles, assembled))
        for cost, cycles, assembled in levels(model, 1, model.least_metres)
    ]
    relax = _Relaxation(model, effort)
    while queue and queue[0][0] < best.cost - EPSILON:
        bound, _, node = heapq.heappop(queue)
        if not isinstance(node, _Case):
            if not is_searched(*node):
                return bound
            cases: Iterator[_Case] = map(_Case, schemes(model, *node))
        elif exhaustive:
            try_every_code(relax.assignment(node), best, effort)
            cases = iter([])
        elif len(node.settled) < node.scheme.cycles:
            cases = _split(node)
        else:
            return bound
        for case in cases:
            if effort.left <= 0:
                break
            heapq.heappush(queue, (round(max(bound, relax.cost(case)), 10), next(ties), case))
        if effort.left <= 0:
            return bound
    return best.cost


def _split(case: _Case) -> Iterator[_Case]:
    fills = case.scheme.targets[len(case.settled)]
    choices = [0, *fills] if len(fills) > 1 else fills
    return (_Case(case.scheme, (*case.settled, fill)) for fill in choices)


class _Relaxation:
    def __init__(self, model: Model, effort: Effort) -> None:
        self.model, self.effort = model, effort
        self.first_cuts = cache(self._first_cuts)

    def cost(self, case: _Case) -> float:
        codes = self._codes(case)
        if len(codes) < self.model.chains:
            self.effort.spend(4)
            return math.inf
        self.effort.spend(len(codes) + 12)
        return self.assignment(case, codes).least_cost()

    def assignment(self, case: _Case, codes: list[int] | None = None) -> Assignment:
        codes = codes or self._codes(case)
        cuts = [1 if fill else 2 for fill in case.settled]
        cuts += [1] * (case.scheme.cycles - len(cuts))
        firsts = [(code - 1) & (1 - code) for code in codes]
        most_codes = max(map(firsts.count, set(firsts)))
        cuts[0] = max(cuts[0], self.first_cuts(min(most_codes, self.model.chains)))
        return Assignment(self.model, case.scheme, codes, cuts, self.model.least_metres)

    def _codes(self, case: _Case) -> list[int]:
        return case.scheme.codes({cycle: fill for cycle, fill in enumerate(case.settled) if fill})

    def _first_cuts(self, codes: int) -> int:
        """The fewest cuts of the arriving train, if each track leads to at most so many codes."""
        ranks, start, cuts = self.model.problem.ranks, 0, 0
        while start < len(ranks):
            fits, too_long = start + 1, len(ranks) + 1
            while too_long - fits > 1:
                end = (fits + too_long) // 2
                if count_chains(ranks[start:end]) <= codes:
                    fits = end
                else:
                    too_long = end
            start, cuts = fits, cuts + 1
        return cuts
