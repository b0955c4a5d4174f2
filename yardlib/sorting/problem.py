"""A train, the tracks to sort it on, and the moves that a plan consists of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from yardlib import checks
from yardlib.errors import YardError
from yardlib.timing import Timing

MAX_WAGONS = 500
MAX_TRACKS = 1000
OBJECTIVES = ("minutes", "cycles")
# Lengths are sums of floats, so a track that is exactly full must not count as overfull.
TOLERANCE_M = 1e-6


@dataclass(frozen=True)
class Track:
    """A sorting track. A `distance_m` of None is that of the timing."""

    length_m: float = math.inf
    distance_m: float | None = None

    def __post_init__(self) -> None:
        if self.length_m != math.inf:
            checks.positive(track_length_m=self.length_m)
        if self.distance_m is not None:
            checks.positive(track_distance_m=self.distance_m)


@dataclass(frozen=True)
class Problem:
    """Each wagon's rank (from 0) and length in humping order; each track's length and distance."""

    ranks: tuple[int, ...]
    lengths_m: tuple[float, ...]
    track_lengths_m: tuple[float, ...]
    distances_m: tuple[float, ...]
    timing: Timing

    @property
    def tracks(self) -> int:
        return len(self.track_lengths_m)


@dataclass(frozen=True)
class Cycle:
    """The track pulled (None for the arriving train) and a track for each wagon as it rolls."""

    pull: int | None
    to: tuple[int, ...]

    @property
    def source(self) -> str:
        """What is humped, in words."""
        return f"track {self.pull}" if self.pull else "the train"


@dataclass(frozen=True)
class Moves:
    """The cycles, then the occupied tracks from the head of the train. Tracks count from 1."""

    cycles: tuple[Cycle, ...]
    assembly: tuple[int, ...]


def dense_ranks(groups: Iterable[Any]) -> tuple[int, ...]:
    """The groups renumbered 0, 1, 2… in ascending order."""
    values = checks.each("groups", groups)
    for name, value in values.items():
        if not isinstance(value, Real) or not math.isfinite(value):
            raise YardError(f"{name} must be a number that ranks the wagon, not {value!r}")
    rank = {value: place for place, value in enumerate(sorted(set(values.values())))}
    return tuple(rank[value] for value in values.values())


def make_problem(
    groups: Iterable[Any],
    tracks: int | Sequence[Track],
    track_length_m: float | Sequence[float] | None = None,
    wagon_length_m: float | Sequence[float] | None = None,
    timing: Timing | None = None,
) -> Problem:
    """Check the arguments of `plan_sorting` and put them in one form."""
    timing = timing or Timing()
    ranks = dense_ranks(groups)
    if isinstance(tracks, list | tuple):
        if track_length_m is not None or not all(isinstance(track, Track) for track in tracks):
            raise YardError("tracks must be a number, or a list of Track without track_length_m")
        checks.whole(1, MAX_TRACKS, **{"the number of tracks": len(tracks)})
    else:
        checks.whole(1, MAX_TRACKS, tracks=tracks)
        limit = math.inf if track_length_m is None else track_length_m
        tracks = [Track(length) for length in _one_each("track", limit, int(tracks))]  # type: ignore[arg-type]
    given = timing.wagon_length_m if wagon_length_m is None else wagon_length_m
    lengths_m = _one_each("wagon", given, len(ranks))
    checks.positive(**checks.each("wagon_length_m", lengths_m))
    return Problem(
        ranks,
        tuple(map(float, lengths_m)),
        tuple(float(track.length_m) for track in tracks),
        tuple(track.distance_m or timing.distance_m for track in tracks),
        timing,
    )


def _one_each(kind: str, given: Any, count: int) -> list[Any]:
    values = list(given) if isinstance(given, Iterable) else [given] * count
    if len(values) != count:
        raise YardError(f"{kind}_length_m has {len(values)} values for {count} {kind}s")
    return values


def follow_routes(
    routes: Sequence[Sequence[int]], pulls: Iterable[int], assembly: Iterable[int]
) -> Moves:
    """The moves that send each wagon along its route. Empty tracks are not pulled."""
    ahead = [iter(route) for route in routes]
    standing: dict[int | None, list[int]] = {None: list(range(len(routes)))}
    cycles = []
    for pull in [None, *pulls]:
        if wagons := standing.pop(pull, []):
            cycles.append(Cycle(pull, tuple(next(ahead[wagon]) for wagon in wagons)))
            for wagon, track in zip(wagons, cycles[-1].to, strict=True):
                standing.setdefault(track, []).append(wagon)
    return Moves(tuple(cycles), tuple(track for track in assembly if track in standing))
