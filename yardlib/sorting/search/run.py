"""Steer the search. Work is counted in steps and no clock is read, so results repeat."""

import heapq
import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, count, product
from typing import Any

import numpy as np

from yardlib import checks
from yardlib.sorting.problem import Moves, check_effort
from yardlib.sorting.search.exploring import explore, try_scheme
from yardlib.sorting.search.levels import Levels
from yardlib.sorting.search.model import Model
from yardlib.sorting.search.proof import examine, list_level
from yardlib.sorting.search.schemes import as_row
from yardlib.sorting.search.state import EPSILON, MOST_CYCLES, MOST_FILLS, NEVER, State

# The steps at an effort of 1; a step takes about a nanosecond.
_FINDING, _FINDING_HARDER = 2e7, 2.5e8
_PROVING, _PROVING_HARDER, _PROVING_SHORT = 3e7, 1.5e8, 2e9
_LEAST_EXPLORING = 4e6
# A short train gets work enough for a whole proof.
_SHORT_TRAIN, _USUAL_WAGONS = 12, 50
_MOST_LISTED = 50_000
# How many fills a scheme may gain on its seed.
_SPARE_FILLS = 8


class Search:
    """One train's search for the least minutes, perhaps within a limit on cycles."""

    def __init__(
        self, model: Model, most_cycles: int | None = None, hints: Sequence[tuple[int, ...]] = ()
    ) -> None:
        """`hints` are schemes to try first, such as the best on a similar yard."""
        if most_cycles is not None:
            checks.whole(1, most_cycles=most_cycles)
        self.model, self.most_cycles = model, most_cycles
        self.hints = [row for row in hints if max(row[1:]) < 2 * len(model.tracks)]
        self.is_harder = model.is_limited or model.problem.timing.device == "lead"

    @cached_property
    def s(self) -> State:
        return self.model.state(self.most_cycles)

    @property
    def minutes(self) -> float:
        return float(self.s.best.minutes)

    @property
    def scheme(self) -> tuple[int, ...]:
        """The row of the best plan's scheme, if there is one."""
        row = self.s.best.row if "s" in vars(self) else [0]
        return tuple(map(int, row[: row[0] + 1])) if row[0] else ()

    def moves(self) -> Moves | None:
        """The best plan found."""
        if not self.s.best.row[0]:
            return None
        try_scheme(self.s, self.s.best.row, 0)
        return self.model.best_moves(self.s)

    def find(self, effort: float, is_any_enough: bool = False) -> None:
        """Explore schemes, then anneal the best; each round gives fewer of them more moves."""
        check_effort(effort)
        model, s = self.model, self.s
        work = effort * (_FINDING_HARDER if self.is_harder else _FINDING)
        scale = model.size / _USUAL_WAGONS
        work = max(work * scale * min(scale, 1), min(work, _LEAST_EXPLORING))
        s.is_any_enough = is_any_enough
        rotations = _rotations(
            len(model.tracks),
            model.fewest_joined,
            model.chains,
            int(s.yard.most_cycles),
            model.problem.gather,
            model.is_limited,
        )
        if not rotations:
            return
        starts = [*reversed(self.hints), *rotations]
        seeds = np.zeros((len(starts), min(max(map(len, starts)) + _SPARE_FILLS, MOST_FILLS)), "i2")
        for seed, start in zip(seeds, starts, strict=True):
            seed[: len(start)] = start
        kept = max(4, min(int(math.sqrt(work / model.size) / 20), 400))
        pool, values = np.zeros((kept + 1, seeds.shape[1]), "i2"), np.full(kept, NEVER)
        # With little work, finding the right scheme matters more than polishing it.
        s.work = exploring = min(work, (work + _LEAST_EXPLORING) / 2)
        short = int(min(20 + math.sqrt(work) / 40, 500))
        explore(s, seeds, pool, values, short)
        tried = list(zip(values.tolist(), count(), pool))
        tried = [attempt for attempt in tried if attempt[0] < NEVER]
        # Each round keeps the best third, and shares an equal part of the work left among them.
        rounds = max(1, round(math.log(kept, 3)))
        share = (
            (work - exploring + min(max(s.work, 0), _LEAST_EXPLORING))
            / rounds
            / (80 + 10 * model.size)
        )
        for _ in range(rounds):
            if (
                tried
                and share > short * len(tried)
                and not (is_any_enough and s.best.minutes < NEVER)
            ):
                moves = int(share / len(tried))
                tried = sorted((min(v, try_scheme(s, row, moves)), n, row) for v, n, row in tried)
            tried = tried[: len(tried) // 3 + 1]
        # Failing that, schemes with more cycles to spare are easier to fit.
        for row in [*(row for _, _, row in tried), *seeds[: 16 + int(work / 1e7)]]:
            if s.best.minutes < NEVER:
                break
            try_scheme(s, row, int(share / 4) + 4 * short)

    def prove(self, effort: float, known: float = NEVER) -> float:
        """Minutes that no plan can beat; infinite if there is none. `known` is another plan's.

        The queue's parts cover every plan that could beat the best, so its least bound always
        holds. That part is taken up next, and goes one step along this line:

        - "fills", all schemes of at least so many fills, gives its levels and the next such part;
        - a "level" gives its schemes, each with a quick bound;
        - a "scheme" gets a closer bound, by cases of its cuts;
        - its "codes" are tried against a threshold a little above its bound, again and again.
        """
        check_effort(effort or 1)
        model, s = self.model, self.s
        if known < s.best.minutes - EPSILON:
            s.best.minutes, s.best.row[0] = known, 0
        work = _PROVING_HARDER if self.is_harder else _PROVING
        s.work = effort * (_PROVING_SHORT if model.size <= _SHORT_TRAIN else work)
        levels, ties = Levels(model, s, self.most_cycles), count()
        queue: list[tuple[float, int, str, Any]] = []

        def push(bound: float, kind: str, part: Any) -> None:
            if bound < min(s.best.minutes - EPSILON, NEVER / 2):
                heapq.heappush(queue, (bound, next(ties), kind, part))

        push(levels.from_fills(model.fewest_joined), "fills", model.fewest_joined)
        while queue and queue[0][0] < s.best.minutes - EPSILON:
            bound, _, kind, part = heapq.heappop(queue)
            s.work -= 5000
            if kind == "fills" and part < MOST_FILLS and s.work > -1e5:
                for least, level in levels.with_fills(part):
                    push(max(bound, least), "level", level)
                    s.work -= 20_000
                push(max(bound, levels.from_fills(part + 1)), "fills", part + 1)
            elif s.work < 0 or kind == "fills":
                return bound
            elif kind == "level":
                if part[0] > MOST_CYCLES:
                    return bound
                rows = np.empty((_MOST_LISTED, part[1] + part[2] + 1), "i2")
                bounds = np.empty(_MOST_LISTED)
                if (found := list_level(s, *part, rows, bounds)) < 0:
                    return bound
                for least, row in zip(bounds[:found].tolist(), rows[:found].copy(), strict=True):
                    push(max(bound, least), "scheme", row)
                s.work -= 1000 * found
            else:
                is_deep = kind == "codes"
                step = s.best.minutes * (1 if model.size <= _SHORT_TRAIN else 0.012)
                threshold = min(bound + step, s.best.minutes) if is_deep else s.best.minutes
                if (least := examine(s, part, threshold, is_deep)) < 0:
                    return bound
                push(max(bound, least), "codes", part)
        return float(s.best.minutes) if s.best.minutes < NEVER else math.inf


@lru_cache(maxsize=256)
def _rotations(
    tracks: int, fewest_joined: int, chains: int, most_cycles: int, gather: bool, is_limited: bool
) -> list[tuple[int, ...]]:
    """Rotations that fetch one, some or all tracks at a time, with few cycles to spare.

    `routes` counts the routes that end on each track, from the next to be fetched. A rotation can
    finish once the first `joined` tracks have a route for each chain.
    """
    found: dict[tuple[int, ...], int] = {}
    most = min(tracks, max(chains, fewest_joined) + 2 * is_limited)
    for used in {most, max(fewest_joined, min(most, 2)), max(fewest_joined, min(most, 4))}:
        widths = {1, (used + 1) // 2, used} if gather else {1}
        ends = {fewest_joined, max(fewest_joined, (used + 1) // 2), used}
        for width, joined in product(widths, ends):
            routes, stages, spare = [1] * used, list[list[int]](), 0
            while len(stages) < most_cycles and spare <= (1 + (2 if width > 1 else 6) * is_limited):
                turn = len(stages) * width
                if turn + joined + _SPARE_FILLS >= MOST_FILLS:
                    break
                if sum(routes[:joined]) >= chains:
                    finish = [(turn + n) % used for n in range(joined)]
                    found[tuple(as_row([*stages, finish]))] = spare * width
                    if not spare:
                        needed = 1 + sum(codes < chains for codes in accumulate(routes))
                        found[tuple(as_row([*stages, finish[: max(needed, fewest_joined)]]))] = 0
                    spare += 1
                stages.append([(turn + n) % used for n in range(width)])
                fed = sum(routes[:width])
                routes = [held + fed for held in routes[width:]] + [fed] * width
    return sorted(found, key=lambda row: (found[row], row))
