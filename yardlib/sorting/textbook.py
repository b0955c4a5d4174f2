"""The methods that follow a fixed rule: Fibonacci (paper 1), one track per group, and radix."""

from collections.abc import Sequence
from itertools import pairwise

from yardlib.errors import NoPlanFound
from yardlib.sorting.chains import positions_by_group
from yardlib.sorting.codes import fewest_cycles, rotation
from yardlib.sorting.problem import Moves, follow_routes
from yardlib.words import text


def fibonacci_moves(ranks: Sequence[int], tracks: int) -> Moves:
    """Neighbouring groups that stand in order are merged; then groups take the codes in turn."""
    merged = [0]
    for earlier, later in pairwise(positions_by_group(ranks)):
        merged.append(merged[-1] + (later[0] < earlier[-1]))
    scheme = rotation(tracks, fewest_cycles(tracks, merged[-1] + 1))
    codes = scheme.codes()
    return scheme.moves([codes[merged[rank]] for rank in ranks])


def by_group_moves(ranks: Sequence[int], tracks: int) -> Moves:
    """Each group goes to a track of its own, and the tracks are joined."""
    if (groups := max(ranks) + 1) > tracks:
        raise NoPlanFound(
            text(
                "One track per group needs {groups} tracks, not {tracks}; the optimal and "
                "Fibonacci methods need fewer.",
                groups=groups,
                tracks=tracks,
            )
        )
    return follow_routes([[rank + 1] for rank in ranks], [], range(1, groups + 1))


def radix_moves(ranks: Sequence[int], tracks: int, gather: bool = False) -> Moves:
    """Distributive sorting: by the last digit of the group's number in base `tracks`, and so on.

    With `gather`, a cycle fetches all the tracks and sorts by the next digit. Without, the other
    tracks are first rolled one by one behind track 1.
    """
    if tracks == 1:
        return follow_routes([[1]] * len(ranks), [], [1])
    routes = [[rank % tracks + 1] for rank in ranks]
    pulls: list[int | Sequence[int]] = []
    weight = tracks
    while weight <= max(ranks):
        pulls += [range(1, tracks + 1)] if gather else [*range(2, tracks + 1), 1]
        for route, rank in zip(routes, ranks, strict=True):
            route += [1] * (route[-1] != 1 and not gather) + [rank // weight % tracks + 1]
        weight *= tracks
    return follow_routes(routes, pulls, range(1, tracks + 1))
