"""A problem prepared for the search: costs as rates, and the train as a line-up."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from yardlib import checks
from yardlib.errors import YardError
from yardlib.sorting.chains import count_chains, line_up, positions_by_group
from yardlib.sorting.problem import (
    MAX_TRACKS,
    MAX_WAGONS,
    TOLERANCE_M,
    Moves,
    Problem,
    follow_routes,
)
from yardlib.sorting.search.state import MOST_CYCLES, NEVER, State, empty_state
from yardlib.timing import running_minutes
from yardlib.words import text

# No yard comes near this, and below it every plan that the search can hold costs less than NEVER.
_MOST_CYCLE_MINUTES = 1e6


class Model:
    """`tracks` are those worth using, longest and nearest first; the search counts them from 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.size = problem, len(problem.ranks)
        checks.whole(1, MAX_WAGONS, **{text("the number of wagons"): self.size})
        checks.whole(1, MAX_TRACKS, tracks=problem.tracks)
        _check_minutes(problem)
        self.groups_m = [
            sorted(problem.lengths_m[w] for w in group)
            for group in positions_by_group(problem.ranks)
        ]
        self.chains = count_chains(problem.ranks)
        self.wagons, self.reach = line_up(problem.ranks)
        self.total_m, self.shortest_m = math.fsum(problem.lengths_m), min(problem.lengths_m)
        self.is_uniform = max(problem.lengths_m) == self.shortest_m
        self.longest_pull_m = self._room(problem.longest_pull_m or math.inf)
        self.room_m = [math.inf, *map(self._room, problem.track_lengths_m)]
        kinds = {
            track: (-self.room_m[track], distance_m)
            for track, distance_m in enumerate(problem.distances_m, 1)
            if self.room_m[track]
        }
        self.tracks = sorted(kinds, key=lambda track: kinds[track])
        first: dict[tuple[float, float], int] = {}
        self.kinds = [first.setdefault(kinds[track], n) for n, track in enumerate(self.tracks)]
        self.rooms_m = [self.room_m[track] for track in self.tracks]
        self.is_limited = min([*self.rooms_m, self.longest_pull_m]) < self.total_m
        self.fewest_joined = 1 + sum(held < self.total_m for held in accumulate(self.rooms_m))

    def _room(self, length_m: float) -> float:
        """What a length can take of this train."""
        room_m = min(length_m, self.total_m) + TOLERANCE_M / 2
        if room_m < self.shortest_m:
            return 0
        if self.is_uniform:
            return room_m // self.shortest_m * self.shortest_m + TOLERANCE_M / 2
        return room_m

    def chain_end(self, place: int, room_m: float) -> int:
        """Where the longest chain from a place in the line-up ends, if it must fit a length."""
        lengths_m = (self.problem.lengths_m[w] for w in self.wagons[place : self.reach[place]])
        return place + sum(held_m <= room_m for held_m in accumulate(lengths_m))

    def state(self, most_cycles: int | None = None) -> State:
        """Fresh records for the compiled search, with every option brought within its arrays."""
        problem, s = self.problem, empty_state()
        _fill(s.train, self._train())
        _fill(s.line, self._line_up())
        _fill(s.rates, self._rates())
        _fill(s.yard, {"tracks": len(self.tracks), "kind": self.kinds, "room_m": self.rooms_m})
        s.yard.gather, s.yard.longest_pull_m = problem.gather, self.longest_pull_m
        s.yard.longest_cut = min(problem.longest_cut_wagons or self.size, self.size)
        s.yard.most_cycles = min(most_cycles or MOST_CYCLES, MOST_CYCLES)
        # Fill 0 is the arriving train, and the only fill of stage 0.
        _fill(s.trial, {"standing": range(self.size)})
        s.scheme.first_fill[1] = 1
        s.best.minutes = NEVER
        return s

    def _rates(self) -> dict[str, object]:
        """The minutes of each run without wagons, and what a wagon, a metre and a cut add."""
        timing = self.problem.timing
        half, on_lead = timing.half_trip_minutes, timing.device == "lead"
        speeds = timing.light_speed_kmh, timing.pull_speed_kmh, timing.push_speed_kmh
        distances_m = [self.problem.distances_m[track - 1] for track in self.tracks]
        light, pull, push = ([half(0, v, d) for d in distances_m] for v in speeds)
        pulled, pushed = (half(1, v, 0) - half(0, v, 0) for v in speeds[1:])
        coupled = timing.coupling_minutes(1)
        return {
            "light": light,
            "pull": pull,
            "push": push,
            "coupled": coupled,
            "pulled": pulled,
            "carried": coupled + pulled + pushed,
            "per_wagon": timing.lead_minutes_per_wagon * on_lead,
            "per_cut": timing.lead_minutes_per_cut * on_lead,
            "per_metre": running_minutes(1, timing.humping_speed_kmh) * (not on_lead),
            "arrival": sum(timing.cycle_steps(self.size, 0, 1, timing.distance_m)[:3]),
        }

    def _train(self) -> dict[str, object]:
        ranks = self.problem.ranks
        # Neighbours part at least once unless they can end side by side, as can those of one
        # group, and one pair where a group meets the next.
        unlike = [(a, b) for a, b in pairwise(ranks) if a != b]
        return {
            "wagons": self.size,
            "groups": len(self.groups_m),
            "rank": ranks,
            "length_m": self.problem.lengths_m,
            "total_m": self.total_m,
            "shortest_m": self.shortest_m,
            "group_shortest_m": [group[0] for group in self.groups_m],
            "splits": len(unlike) - len({a for a, b in unlike if b == a + 1}),
        }

    def _line_up(self) -> dict[str, object]:
        groups, lengths = self.groups_m, self.problem.lengths_m
        return {
            "wagon": self.wagons,
            "reach": self.reach,
            "chains": self.chains,
            "group_start": [0, *accumulate(map(len, groups)), self.size],
            "block_start": [*self._block_starts(), self.size],
            "before_m": [0, *accumulate(lengths[wagon] for wagon in self.wagons)],
            "least_before_m": [0, *accumulate(m for group in groups for m in group)],
            "most_before_m": [0, *accumulate(m for group in groups for m in group[::-1])],
        }

    def _block_starts(self) -> list[int]:
        """Where no limit binds, like neighbours gain nothing by parting, and so form a block."""
        problem = self.problem
        if self.is_limited or (problem.longest_cut_wagons or self.size) < self.size:
            return list(range(self.size))
        on_hump = problem.timing.device == "hump"
        kinds = [(r, m * on_hump) for r, m in zip(problem.ranks, problem.lengths_m, strict=True)]
        pairs = enumerate(pairwise(self.wagons), 1)
        return [0, *(place for place, (a, b) in pairs if b != a - 1 or kinds[a] != kinds[b])]

    def best_moves(self, s: State) -> Moves:
        """The best plan in the record, whose scheme must be the one laid out."""
        tracks = [0, *(self.tracks[track] for track in s.scheme.track[1 : s.scheme.fills + 1])]
        starts = s.scheme.first_fill[1 : s.scheme.cycles + 2]
        *pulls, assembly = (tracks[start:end] for start, end in pairwise(starts))
        parent, fill, codes = s.routes.parent, s.routes.last_fill, s.best.code[: self.size]
        routes: dict[int, list[int]] = {code: [] for code in codes}
        for code, route in routes.items():
            node = s.routes.first_code + code
            while node:
                route.insert(0, tracks[fill[node]])
                node = parent[node]
        return follow_routes([routes[code] for code in codes], pulls, assembly)


def _check_minutes(problem: Problem) -> None:
    timing, wagons = problem.timing, len(problem.ranks)
    farthest_m = max(timing.distance_m, *problem.distances_m)
    steps = [*timing.cycle_steps(wagons, math.fsum(problem.lengths_m), wagons, farthest_m)]
    steps.append(timing.half_trip_minutes(wagons, timing.push_speed_kmh, farthest_m))
    if not sum(steps) < _MOST_CYCLE_MINUTES:
        raise YardError(
            text(
                "One cycle would take {minutes:.3g} minutes; check the lengths, distances and "
                "speeds.",
                minutes=sum(steps),
            )
        )


def _fill(record: Any, values: dict[str, object]) -> None:
    for name, value in values.items():
        if isinstance(value, Sequence):
            record[name][: len(value)] = value
        else:
            record[name] = value
