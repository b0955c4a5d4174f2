"""The fewest tracks that sort a train within a limit on cycles or minutes."""

import warnings
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from yardlib import checks
from yardlib.errors import NoPlanExists, NoPlanFound, YardWarning
from yardlib.sorting.chains import count_chains, positions_by_group
from yardlib.sorting.codes import code_count
from yardlib.sorting.planner import Plan, plan_sorting
from yardlib.sorting.problem import dense_ranks
from yardlib.words import text

MOST_EXACT_GROUPS = 18
_MOST_TRACKS_TRIED = 12
# In so many cycles, two tracks offer more codes than any train has wagons.
_AMPLE_CYCLES = 64


class TrackCount(int):
    """A number of tracks that suffices. It is the least if `exact`; no fewer than `lower` do."""

    lower: int

    def __new__(cls, upper: int, lower: int | None = None) -> "TrackCount":
        count = super().__new__(cls, upper)
        count.lower = upper if lower is None else lower
        return count

    @property
    def exact(self) -> bool:
        return self.lower == self

    def __repr__(self) -> str:
        return (
            str(self)
            if self.exact
            else text("{n} (an upper bound; at least {least})", n=int(self), least=self.lower)
        )

    def __str__(self) -> str:
        return str(int(self))


def min_tracks(
    groups: Iterable[float], *, cycles: int = 1, order: str = "given", gather: bool = False
) -> TrackCount:
    """The fewest tracks, each long enough, that sort a train in so many cycles and an assembly.

    Parameters
    ----------
    groups
        A rank for each wagon, in humping order.
    cycles
        The most cycles allowed. The first sorts the arriving train.
    order
        "given" if the groups must end ascending, or "any" if each must only stand together.
    gather
        Whether a cycle may fetch several tracks at once.

    Returns
    -------
    A whole number. With "any" and over 18 groups it may be only an upper bound, which a
    `YardWarning` and its attribute `exact` then say.

    Examples
    --------
    >>> min_tracks([3, 2, 1]), min_tracks([3, 2, 1], order="any")
    (3, 1)
    """
    checks.whole(1, cycles=cycles)
    checks.one_of(["given", "any"], order=order)
    ranks = dense_ranks(groups)
    if order == "given" or not ranks:
        return TrackCount(_tracks_for(count_chains(ranks), cycles, gather))
    positions = positions_by_group(ranks)
    if len(positions) <= MOST_EXACT_GROUPS:
        return TrackCount(
            _tracks_for(_fewest_chains_in_any_order(positions, len(ranks)), cycles, gather)
        )
    upper = min(_greedy_chains(positions), count_chains(ranks))
    count = TrackCount(
        _tracks_for(upper, cycles, gather), _tracks_for(_chain_bound(positions), cycles, gather)
    )
    if not count.exact:
        message = text(
            "with over {n} groups in any order, the tracks are {tracks!r}",
            n=MOST_EXACT_GROUPS,
            tracks=count,
        )
        warnings.warn(message, YardWarning, stacklevel=2)
    return count


def _tracks_for(chains: int, cycles: int, gather: bool) -> int:
    def enough(tracks: int) -> bool:
        return code_count(tracks, min(int(cycles), _AMPLE_CYCLES), None, gather) >= chains

    return bisect_left(range(1, chains + 1), True, key=enough) + 1 if chains else 0


def _fewest_chains_in_any_order(positions: list[list[int]], size: int) -> int:
    """The train marshalling problem, by a dynamic programme over subsets of groups.

    Lay copies of the train end to end, one for each track. Each subset keeps the earliest
    place by which its groups can all have been collected, one after another.
    """
    places = np.arange(size + 1)
    subsets = np.arange(1 << len(positions))
    earliest = np.where(subsets == 0, 0, np.iinfo("int64").max)
    strides = []
    for group in map(np.array, positions):
        passed = np.searchsorted(group, places)
        strides.append(np.where(passed == 0, group[-1], size + group[passed - 1]) + 1 - places)
    sizes = np.bitwise_count(subsets)
    for taken in range(len(positions)):
        layer = subsets[sizes == taken]
        for bit, stride in enumerate(strides):
            without = layer[layer >> bit & 1 == 0]
            reached = earliest[without] + stride[earliest[without] % size]
            earliest[without | 1 << bit] = np.minimum(earliest[without | 1 << bit], reached)
    return -(-int(earliest[-1]) // size)


def _greedy_chains(positions: list[list[int]]) -> int:
    """Always collect next the group that is finished soonest."""
    left, chains, last = list(positions), 1, -1

    def finish(group: list[int]) -> tuple[int, int]:
        passed = bisect_left(group, last)
        return (1, group[passed - 1]) if passed else (0, group[-1])

    while left:
        wraps, last = finish(left.pop(min(range(len(left)), key=lambda g: finish(left[g]))))
        chains += wraps
    return chains


def _chain_bound(positions: list[list[int]]) -> int:
    """Each group that spans some point takes a track's passage of it, or a change of track."""
    starts, ends = (np.sort([group[end] for group in positions]) for end in (0, -1))
    spanning = np.arange(1, len(starts) + 1) - np.searchsorted(ends, starts, side="left")
    return int(spanning.max()) // 2 + 1


@dataclass(frozen=True)
class TrackNeed:
    """The fewest tracks found, whether fewer are proved too few, and a plan on them."""

    tracks: int
    proved: bool
    plan: Plan


def least_tracks(
    groups: Sequence[float],
    *,
    max_cycles: int | None = None,
    max_minutes: float | None = None,
    **options: Any,
) -> TrackNeed:
    """The fewest tracks for a limit on cycles, minutes or both.

    Parameters
    ----------
    groups
        A rank for each wagon, in humping order.
    max_cycles, max_minutes
        The most that the plan may take.
    **options
        Keywords of `plan_sorting`.

    Returns
    -------
    The `tracks`, whether fewer are `proved` too few, and a `plan`, which gives their lengths.

    Examples
    --------
    >>> least_tracks([5, 4, 3, 2, 1], max_cycles=2).tracks
    3
    """
    if max_minutes is not None:
        checks.positive(max_minutes=max_minutes)
    cycle_limit = _AMPLE_CYCLES if max_cycles is None else max_cycles
    fewest = max(
        1, int(min_tracks(groups, cycles=cycle_limit, gather=options.get("gather", False)))
    )
    chains = count_chains(dense_ranks(groups))
    options = options | {"advise": False}
    by_cycles: dict[str, Any] = options | {"objective": "cycles"}
    proved, quickest = True, None
    for tracks in range(fewest, fewest + _MOST_TRACKS_TRIED):
        try:
            plan = plan_sorting(groups, tracks, **options)
            bound_minutes = plan.lower_bound_minutes
            if plan.sortings > cycle_limit:
                plan = plan_sorting(groups, tracks, **by_cycles)
        except (NoPlanExists, NoPlanFound) as refusal:
            proved &= isinstance(refusal, NoPlanExists)
            continue
        if plan.sortings <= cycle_limit and plan.minutes <= (max_minutes or np.inf):
            return TrackNeed(tracks, proved, plan)
        is_best = options.get("method", "optimal") == "optimal"
        too_slow = bound_minutes > (max_minutes or np.inf)
        proved &= too_slow or (is_best and plan.lower_bound_cycles > cycle_limit)
        quickest = plan
        if tracks > chains and not (options.get("track_length_m") or options.get("longest_pull_m")):
            break
    sentences = [text("No plan within the limit was found on up to {n} tracks.", n=tracks)]
    if quickest:
        tried = {"n": quickest.problem.tracks, "summary": quickest.summary()}
        sentences.append(text("On {n} tracks: {summary}", **tried))
    raise NoPlanFound(" ".join(sentences))
