"""The records on which the compiled search works.

Each class declares a numpy record, which numba reads as a C struct, so the search never allocates.
The arrays have room for the largest problem, and only their first items are in use.
"""

import zlib
from collections.abc import MutableSequence
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from yardlib.sorting.problem import MAX_TRACKS, MAX_WAGONS

MOST_CYCLES = 30
MOST_FILLS = MAX_WAGONS + 100
MOST_CODES = 4096
MOST_NODES = 4 * MOST_CODES
TABLE = 1 << 20
SEEN = 1 << 14
# A cost that stands for "impossible", and can still be multiplied by zero.
NEVER = 1e12
EPSILON = 1e-8

T = TypeVar("T")
# An array, with its length. Wagons count from 0 in order of arrival, and fills count from 1.
PerWagon = Annotated[MutableSequence[T], MAX_WAGONS + 2]
PerPlace = PerWagon[T]
PerGroup = PerWagon[T]
PerBlock = PerWagon[T]
PerTrack = Annotated[MutableSequence[T], MAX_TRACKS]
PerFill = Annotated[MutableSequence[T], MOST_FILLS + 2]
PerStage = Annotated[MutableSequence[T], MOST_CYCLES + 2]
PerNode = Annotated[MutableSequence[T], MOST_NODES]
PerCode = Annotated[MutableSequence[T], MOST_CODES + 1]
PerLimit = Annotated[MutableSequence[T], MOST_FILLS + MOST_CYCLES + 2]


class Train:
    """The train as it arrives."""

    wagons: int
    groups: int
    rank: PerWagon[int]
    length_m: PerWagon[float]
    total_m: float
    shortest_m: float
    group_shortest_m: PerGroup[float]
    splits: int  # How many pairs of neighbours must part at some time, whatever the plan.


class LineUp:
    """The wagons by group, and within a group from the last to arrive; see `sorting.chains`."""

    wagon: PerPlace[int]
    reach: PerPlace[int]  # Where the longest chain from this place ends.
    chains: int  # The fewest chains that cover the line-up, and so the fewest codes.
    group_start: PerGroup[int]
    block_start: PerBlock[int]  # A block is like neighbours that gain nothing by parting.
    # The length ahead of a place: as lined up, and at least and at most if a group is reshuffled.
    before_m: PerPlace[float]
    least_before_m: PerPlace[float]
    most_before_m: PerPlace[float]


class Yard:
    """The tracks, and the rules of working."""

    tracks: int
    kind: PerTrack[int]  # The first track of the same length and distance.
    room_m: PerTrack[float]
    gather: bool
    longest_cut: int
    longest_pull_m: float
    most_cycles: int


class Rates:
    """The minutes that each part of the work adds."""

    arrival: float  # Fetching the arriving train.
    # A run to or from a track, less the share of its wagons.
    light: PerTrack[float]
    pull: PerTrack[float]
    push: PerTrack[float]
    # For a wagon: coupled on its track, drawn out for a cycle, and carried to one more track.
    coupled: float
    pulled: float
    carried: float
    # Sorting: a lead takes time by wagons and cuts, and a hump by metres.
    per_wagon: float
    per_cut: float
    per_metre: float


class Scheme:
    """The scheme in hand. Stage 0 has only fill 0, the train; stage `cycles` is the finish."""

    fills: int
    cycles: int
    track: PerFill[int]
    stage: PerFill[int]  # The stage that fetches the fill.
    opened: PerFill[int]  # The stage that last emptied its track; it is fed from then on.
    room_m: PerFill[float]
    first_fill: PerStage[int]
    emptied: PerTrack[int]  # While a scheme is laid out, the stage that last fetched the track.


class Routes:
    """The tree of all routes through the scheme. A node is a route as far as some fill.

    A fill's nodes are numbered in the order in which their wagons stand on its track, so the nodes
    of the finish are the codes in the order of the finished train.
    """

    first_node: PerFill[int]
    parent: PerNode[int]
    last_fill: PerNode[int]
    first_code: int  # The node of code 0.
    codes: int
    # At [cycle * MOST_CODES + code], the fill to which that code rolls in that cycle.
    target: Annotated[MutableSequence[int], MOST_CODES * (MOST_CYCLES + 2), "i2"]


class Limits:
    """The lengths to keep: at [fill] a fill's room, and at [fills + stage] a stage's pull."""

    limit_m: PerLimit[float]
    load_m: PerLimit[float]
    # The relaxation's minutes for a metre of load, now and at its best value.
    price: PerLimit[float]
    kept_price: PerLimit[float]
    weight: PerLimit[float]  # The annealing's minutes for a wagon too many.


class Table:
    """The dynamic programme that cuts the line-up into a piece for each code."""

    is_bound: bool  # Whether it must give a true bound, or else a close estimate.
    rounds: int
    # Along a node's route: the minutes for a wagon, for a metre, for a metre with the prices of
    # the limits, and the least room.
    per_wagon: PerNode[float]
    per_metre: PerNode[float]
    priced: PerNode[float]
    room_m: PerNode[float]
    # A code's piece starts between `low` and `high`, has at most `most` wagons, and in the best
    # cutting stops before `ends`.
    low: PerCode[int]
    high: PerCode[int]
    most: PerCode[int]
    ends: PerCode[int]
    # At [code * (wagons + 1) + place], the least cost of the rest, with the codes from that one.
    to_go: Annotated[MutableSequence[float], TABLE]


class Trial:
    """A code for each wagon, and what follows when the moves are played through."""

    code: PerWagon[int]
    old_code: PerWagon[int]  # The codes last accepted by the annealing.
    count: PerFill[int]
    # At [fill * wagons + n], the nth wagon to roll into that fill.
    standing: Annotated[MutableSequence[int], (MOST_FILLS + 1) * MAX_WAGONS, "i2"]
    overflow: float  # About how many wagons do not fit.
    penalty: float  # The same, with each limit's weight.


class Cuts:
    """What the proof knows or supposes of each cycle's cuts."""

    least: PerStage[int]
    only_target: PerStage[int]  # 0 is undecided, -1 several cuts, and a fill one cut to that fill.
    onward_codes: PerFill[int]  # How many codes pass through the fill.
    first: PerWagon[int]  # By the most codes on one track, the first cycle's fewest cuts, or 0.


class Stack:
    """The path from the root in the proof's two depth-first searches."""

    # Listing schemes: each fill's entry in the row, and how many fills before it reuse a track.
    option: PerFill[int]
    reused: PerFill[int]
    # Trying codes: see `proof._try_every_code`.
    choice: PerBlock[int]
    floor: PerBlock[int]
    top: PerBlock[int]
    spent: PerBlock[float]
    onward: Annotated[MutableSequence[float], TABLE]


class Best:
    """The best plan so far. With no fills in its `row`, only its minutes are known."""

    minutes: float
    row: Annotated[MutableSequence[int], MOST_FILLS + 1, "i2"]
    code: PerWagon[int]


class State:
    """All the records of one search. The first four are given, and never change."""

    train: Train
    line: LineUp
    yard: Yard
    rates: Rates
    scheme: Scheme
    routes: Routes
    limits: Limits
    table: Table
    trial: Trial
    cuts: Cuts
    stack: Stack
    best: Best
    work: float  # The steps left. Each routine takes off about the nanoseconds that it needs.
    is_any_enough: bool  # Whether to stop at the first plan that fits.
    seen: Annotated[MutableSequence[int], SEEN]  # Hashes of the schemes met.
    seed: np.uint64


def _dtype(hint: Any) -> np.dtype:
    if get_origin(hint) is Annotated:
        array, length, *narrower = get_args(hint)
        return np.dtype((narrower[0] if narrower else get_args(array)[0], length))
    fields = get_type_hints(hint, include_extras=True)
    return np.dtype([(name, _dtype(fields[name])) for name in fields] or hint, align=True)


# numba's cache notices changes only to a function's own file. With a checksum of this folder in the
# record's type, a change to any of its files compiles everything anew.
_SOURCES = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
State.__annotations__[f"sources_{zlib.crc32(_SOURCES)}"] = int
_STATE = _dtype(State)


def empty_state() -> State:
    return np.zeros(1, _STATE).view(np.recarray)[0]
