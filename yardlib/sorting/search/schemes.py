"""A scheme written as a row, and the codes that it offers.

A row holds the number of fills and then, for each, twice its track, plus 1 if it opens a stage.
"""

from collections.abc import Sequence

import numpy as np

from yardlib.sorting.search.compiled import step
from yardlib.sorting.search.state import MOST_CODES, MOST_NODES, TABLE, State


def as_row(stages: Sequence[Sequence[int]]) -> list[int]:
    fills = [2 * track + (not place) for stage in stages for place, track in enumerate(stage)]
    return [len(fills), *fills]


@step
def read(s: State, row: np.ndarray) -> bool:
    """Take a row as the scheme in hand. False if the yard's rules do not allow it.

    No stage may fetch a track twice, and without gathering only the finish fetches several.
    """
    yard, scheme = s.yard, s.scheme
    scheme.fills = row[0]
    s.work -= yard.tracks
    for track in range(yard.tracks):
        scheme.emptied[track] = 0
    stage = 0
    for fill in range(1, scheme.fills + 1):
        track = row[fill] >> 1
        if row[fill] & 1 or fill == 1:
            stage += 1
            if stage > yard.most_cycles:
                return False
            if stage > 1 and fill - scheme.first_fill[stage - 1] > 1 and not yard.gather:
                return False
            scheme.first_fill[stage] = fill
        if scheme.emptied[track] == stage:
            return False
        scheme.track[fill], scheme.stage[fill], scheme.opened[fill] = (
            track,
            stage,
            scheme.emptied[track],
        )
        scheme.emptied[track] = stage
    scheme.cycles = stage
    scheme.first_fill[stage + 1] = scheme.fills + 1
    return stage > 0


@step
def write(s: State, row: np.ndarray) -> None:
    """Put the scheme in hand into a row."""
    scheme = s.scheme
    row[0] = scheme.fills
    for fill in range(1, scheme.fills + 1):
        row[fill] = 2 * scheme.track[fill] + (scheme.stage[fill] != scheme.stage[fill - 1])


@step
def count_codes(s: State) -> int:
    """Number the routes to each fill, and say whether the scheme may hold the train.

    A fill continues every route of the stages that feed it, from `opened` to the one before its
    own. Their nodes are numbered in one run, so its count is a difference of `first_node`.
    Gives 1 if it may, 0 if it has too few codes or too little room, and -1 if the arrays are full.
    """
    scheme, routes = s.scheme, s.routes
    s.work -= 20 + 4 * scheme.fills
    routes.first_node[1], room_m = 1, 0.0
    for fill in range(1, scheme.fills + 1):
        first, last = scheme.first_fill[scheme.opened[fill]], scheme.first_fill[scheme.stage[fill]]
        routes.first_node[fill + 1] = (
            routes.first_node[fill] + routes.first_node[last] - routes.first_node[first]
        )
        if routes.first_node[fill + 1] > MOST_NODES:
            return -1
        scheme.room_m[fill] = s.yard.room_m[scheme.track[fill]]
        if scheme.stage[fill] == scheme.cycles:
            room_m += scheme.room_m[fill]
        else:
            scheme.room_m[fill] = min(scheme.room_m[fill], s.yard.longest_pull_m)
    routes.first_code = routes.first_node[scheme.first_fill[scheme.cycles]]
    routes.codes = routes.first_node[scheme.fills + 1] - routes.first_code
    if routes.codes < s.line.chains or room_m < s.train.total_m:
        return 0
    return (
        1
        if routes.codes <= MOST_CODES and (routes.codes + 1) * (s.train.wagons + 1) <= TABLE
        else -1
    )


@step
def link_nodes(s: State) -> None:
    """A fill's routes continue those of the stages that feed it, in the order of the train."""
    scheme, routes = s.scheme, s.routes
    for fill in range(1, scheme.fills + 1):
        source = routes.first_node[scheme.first_fill[scheme.opened[fill]]]
        for node in range(routes.first_node[fill], routes.first_node[fill + 1]):
            routes.parent[node], routes.last_fill[node] = source, fill
            source += 1


@step
def find_routes(s: State) -> None:
    """For each code, the fill that it rolls to in each cycle in which it moves."""
    routes = s.routes
    for code in range(routes.codes):
        node = routes.first_code + code
        while node:
            cycle = s.scheme.stage[routes.last_fill[routes.parent[node]]]
            routes.target[cycle * MOST_CODES + code] = routes.last_fill[node]
            node = routes.parent[node]
    s.work -= 4 * routes.codes * s.scheme.cycles
