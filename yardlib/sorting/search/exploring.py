"""Find promising schemes by changing the best ones so far, and try them on the wagons."""

import numpy as np

from yardlib.sorting.search.annealing import anneal
from yardlib.sorting.search.compiled import below, entry, step, uniform
from yardlib.sorting.search.relaxation import choose_pieces, relax
from yardlib.sorting.search.schemes import count_codes, find_routes, link_nodes, read
from yardlib.sorting.search.state import NEVER, SEEN, State

_ROUNDS = 14
# A scheme is given up when its estimate is this many times the best plan, or the best attempt.
_MARGIN, _WIDE_MARGIN = 1.06, 1.25


@entry
def explore(s: State, seeds: np.ndarray, pool: np.ndarray, values: np.ndarray, moves: int) -> None:
    """Until work runs out, keep in `pool` the schemes that do best in a short annealing.

    The seeds are tried first, and then changed copies, mostly of the best so far. The relaxation
    discards most of them cheaply. The first `filled` rows of the pool are always in the order of
    their `values`; its last row is scratch.
    """
    s.table.is_bound, s.table.rounds = False, _ROUNDS
    kept, row = len(values), pool[len(values)]
    turn = known = filled = 0
    # The walk also ends when it has long met nothing new.
    while turn < len(seeds) or (s.work > 0 and known < 400):
        if s.is_any_enough and s.best.minutes < NEVER:
            return
        if turn < len(seeds):
            _copy(seeds[turn], row)
        else:
            if filled and below(s, 16):
                _copy(pool[int(filled * uniform(s) ** 3)], row)
            else:
                _copy(seeds[below(s, len(seeds))], row)
            _change(s, row)
            while below(s, 2):
                _change(s, row)
        turn += 1
        known += 1
        s.work -= 150
        if not read(s, row) or count_codes(s) < 1 or not _is_new(s):
            continue
        known = 0
        link_nodes(s)
        cutoff = min(values[kept - 1], s.best.minutes * _MARGIN, values[0] * _WIDE_MARGIN)
        if relax(s, cutoff) >= cutoff:
            continue
        value = _anneal_pieces(s, moves)
        if value < values[kept - 1]:
            place = min(filled, kept - 1)
            filled = place + 1
            while place and values[place - 1] > value:
                values[place] = values[place - 1]
                _copy(pool[place - 1], pool[place])
                place -= 1
            values[place] = value
            _copy(row, pool[place])


@entry
def try_scheme(s: State, row: np.ndarray, moves: int) -> float:
    """Lay a scheme out, and anneal its codes from those of its relaxation, if given any moves."""
    s.table.is_bound, s.table.rounds = False, 2 * _ROUNDS
    if not read(s, row) or count_codes(s) < 1:
        return NEVER
    link_nodes(s)
    if not moves or relax(s, NEVER) >= NEVER:
        return NEVER
    return _anneal_pieces(s, moves)


@step
def _anneal_pieces(s: State, moves: int) -> float:
    find_routes(s)
    choose_pieces(s)
    return anneal(s, moves)


@step
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for place in range(source[0] + 1):
        target[place] = source[place]


@step
def _is_new(s: State) -> bool:
    """Whether the scheme in hand is not among those remembered. Like tracks are not told apart.

    A scheme may take another's place in the table, which only costs a second trial.
    """
    scheme = s.scheme
    key = 1
    for fill in range(1, scheme.fills + 1):
        mark = (s.yard.kind[scheme.track[fill]] * 32 + scheme.opened[fill]) * 32 + scheme.stage[
            fill
        ]
        key = (key * 1000003 + mark) % 8796093022151
    is_new = s.seen[key % SEEN] != key
    s.seen[key % SEEN] = key
    return is_new


@step
def _change(s: State, row: np.ndarray) -> None:
    """Change a row at random; `read` refuses it if that makes it impossible.

    By `kind`: add a fill (0, 1), drop one (2), split or merge stages (3), move a fill to another
    track (4), swap two fills' tracks (5), or let two tracks trade parts from a fill on (6) or
    throughout (7).
    """
    fills, kind = row[0], below(s, 8)
    one, other = 1 + below(s, fills), 1 + below(s, fills)
    track = below(s, s.yard.tracks)
    if kind < 2 and fills + 1 < len(row):
        one += below(s, 2)
        for fill in range(fills, one - 1, -1):
            row[fill + 1] = row[fill]
        row[0] = fills + 1
        row[one] = 2 * track + below(s, 2)
        if one <= fills and below(s, 2):
            row[one + 1] ^= 1
    elif kind == 2 and fills > 1:
        if one < fills:
            row[one + 1] |= row[one] & 1
        for fill in range(one, fills):
            row[fill] = row[fill + 1]
        row[0] = fills - 1
    elif kind == 3:
        row[one] ^= 1
    elif kind == 4:
        row[one] = 2 * track + (row[one] & 1)
    elif kind == 5:
        difference = (row[one] ^ row[other]) & ~1
        row[one] ^= difference
        row[other] ^= difference
    else:
        was = row[one] >> 1
        for fill in range(one if kind == 6 else 1, fills + 1):
            if row[fill] >> 1 == was or row[fill] >> 1 == track:
                row[fill] ^= 2 * (was ^ track)
    row[1] |= 1
    if not s.yard.gather:
        # Only the finish may then have several fills.
        is_finish = True
        for fill in range(row[0], 0, -1):
            if not is_finish:
                row[fill] |= 1
            is_finish = is_finish and not row[fill] & 1
