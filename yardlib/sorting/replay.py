"""The checker. It follows a plan wagon by wagon and shares no logic with any solver."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from yardlib.errors import YardError
from yardlib.sorting.problem import TOLERANCE_M, Cycle, Moves, Problem


class InvalidPlan(YardError):
    """Moves that cannot be made, or that do not put the wagons in order."""


@dataclass(frozen=True)
class Step:
    """A row of the time table, in the form of Table 1 in paper 1."""

    stage: str
    operation: str
    track: int | None
    wagons: int
    cuts: int | None
    minutes: float


@dataclass(frozen=True)
class Replay:
    """What happened. Wagons are named by their place in the arriving train, from 0.

    `rolled` has the wagons of each cycle as they rolled, `yards` the tracks after it, and
    `train` the finished order.
    """

    steps: tuple[Step, ...]
    rolled: tuple[tuple[int, ...], ...]
    yards: tuple[tuple[tuple[int, ...], ...], ...]
    peak_lengths_m: tuple[float, ...]
    train: tuple[int, ...]

    @property
    def minutes(self) -> float:
        return float(sum(step.minutes for step in self.steps))


def replay(problem: Problem, moves: Moves, trains: Sequence[int] | None = None) -> Replay:
    """Make the moves, time them, and raise `InvalidPlan` at the first fault.

    `trains` gives each wagon's outgoing train where several are formed at once. Each must then
    end in order on a track of its own, and nothing is assembled.
    """
    yard: list[list[int]] = [[] for _ in range(problem.tracks)]
    peaks = [0.0] * problem.tracks
    steps, rolled, yards = [], [], []
    for number, cycle in enumerate(moves.cycles, 1):
        wagons = _take(problem, yard, cycle, number)
        for wagon, track in zip(wagons, cycle.to, strict=True):
            yard[track - 1].append(wagon)
        for track in set(cycle.to):
            length_m = sum(problem.lengths_m[wagon] for wagon in yard[track - 1])
            if length_m > problem.track_lengths_m[track - 1] + TOLERANCE_M:
                raise InvalidPlan(
                    f"cycle {number} puts {length_m:.1f} m on track {track}, which holds "
                    f"{problem.track_lengths_m[track - 1]:g} m"
                )
            peaks[track - 1] = max(peaks[track - 1], length_m)
        steps += _cycle_steps(problem, cycle, wagons, f"cycle {number}")
        rolled.append(tuple(wagons))
        yards.append(tuple(map(tuple, yard)))
    occupied = [track for track, wagons in enumerate(yard, 1) if wagons]
    if sorted(moves.assembly) != occupied or sum(map(len, yard)) != len(problem.ranks):
        raise InvalidPlan("the assembly must name each occupied track once, and take every wagon")
    parts = [yard[track - 1] for track in moves.assembly]
    train = [wagon for part in parts for wagon in part]
    if trains is None:
        steps += _assembly_steps(problem, moves.assembly[::-1], yard)
    elif (
        not sum(len({trains[w] for w in part}) for part in parts) == len(parts) == len(set(trains))
    ):
        raise InvalidPlan("each outgoing train must end on one track of its own")
    for part in [train] if trains is None else parts:
        ranks = [problem.ranks[wagon] for wagon in part]
        if ranks != sorted(ranks):
            raise InvalidPlan("the wagons do not end in the order of their groups")
    return Replay(tuple(steps), tuple(rolled), tuple(yards), tuple(peaks), tuple(train))


def _take(problem: Problem, yard: list[list[int]], cycle: Cycle, number: int) -> list[int]:
    if (cycle.pull is None) != (number == 1):
        raise InvalidPlan("the first cycle, and no other, takes the arriving train")
    if not {*cycle.to, cycle.pull} <= {*range(1, problem.tracks + 1), None} or None in cycle.to:
        raise InvalidPlan(f"cycle {number} names a track outside 1 to {problem.tracks}")
    wagons = list(range(len(problem.ranks)))
    if cycle.pull is not None:
        wagons, yard[cycle.pull - 1] = yard[cycle.pull - 1], []
    if not wagons or len(wagons) != len(cycle.to):
        raise InvalidPlan(f"cycle {number} takes {len(wagons)} wagons and sends {len(cycle.to)}")
    return wagons


def _cycle_steps(problem: Problem, cycle: Cycle, wagons: list[int], stage: str) -> list[Step]:
    count, cuts = len(wagons), sum(1 for _ in groupby(cycle.to))
    length_m = sum(problem.lengths_m[wagon] for wagon in wagons)
    distance_m = problem.distances_m[cycle.pull - 1] if cycle.pull else problem.timing.distance_m
    light, couple, pull, hump = problem.timing.cycle_steps(count, length_m, cuts, distance_m)
    return [
        Step(stage, "run light", cycle.pull, 0, None, light),
        Step(stage, "couple", cycle.pull, count, None, couple),
        Step(stage, "pull", cycle.pull, count, None, pull),
        Step(stage, "hump", cycle.pull, count, cuts, hump),
    ]


def _assembly_steps(problem: Problem, tracks: Sequence[int], yard: list[list[int]]) -> list[Step]:
    counts = [len(yard[track - 1]) for track in tracks]
    minutes = problem.timing.assembly_steps(counts, [problem.distances_m[t - 1] for t in tracks])
    if not minutes:
        return []
    rows = [("run light", tracks[0], 0), ("couple", tracks[0], counts[0])]
    for place in range(1, len(tracks)):
        held = sum(counts[:place])
        rows += [("pull", tracks[place - 1], held), ("push", tracks[place], held)]
        rows.append(("couple", tracks[place], held + counts[place]))
    return [Step("assembly", *row, None, time) for row, time in zip(rows, minutes, strict=True)]
