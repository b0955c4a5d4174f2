"""Several outgoing trains formed at once: the three methods of paper 2.

Wagons gather on collection tracks by the number of their stop, whatever their train. The
collection tracks are then pulled in turn, and each train grows on a forming track of its own.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from yardlib import checks
from yardlib.errors import NoPlanFound, YardError
from yardlib.sorting.problem import MAX_TRACKS, Moves, Problem, follow_routes, make_problem
from yardlib.sorting.replay import InvalidPlan, Replay, replay
from yardlib.timing import Timing
from yardlib.words import text, translated

METHODS = ("elementary", "triangular", "geometric")


def collection_tracks(method: str, stops: int) -> int:
    """Paper 2, formulas 1, 3 and 5, with the ceilings that the print lost."""
    checks.one_of(METHODS, method=method)
    checks.whole(0, stops=stops)
    if method == "triangular":
        return math.ceil(math.sqrt(2 * stops) - 0.5)
    return stops if method == "elementary" else math.ceil(math.log2(stops + 1))


def stop_route(method: str, stop: int) -> list[int]:
    """The collection tracks that the wagons of a stop pass, in turn."""
    if method == "elementary":
        return [stop]
    if method == "geometric":
        return [bit + 1 for bit in range(stop.bit_length()) if stop >> bit & 1]
    last = collection_tracks(method, stop)
    first = stop - last * (last - 1) // 2 - 1
    return [first, last] if first else [last]


def stops_on_track(method: str, track: int, stops: int) -> list[int]:
    """The stops that a track first collects (paper 2, formulas 2, 4, 4a and 6)."""
    return [stop for stop in range(1, stops + 1) if stop_route(method, stop)[0] == track]


@dataclass(frozen=True)
class Formation:
    """A checked plan. The collection tracks come first, then a forming track for each train."""

    method: str
    collection_tracks: int
    moves: Moves = field(repr=False)
    problem: Problem = field(repr=False)
    replay: Replay = field(repr=False)

    @property
    def minutes(self) -> float:
        return self.replay.minutes

    def measures(self) -> dict[str, Any]:
        """What paper 2 compares. Pulls and moves do not count the first humping."""
        pulled = [wagon for wagons in self.replay.rolled[1:] for wagon in wagons]
        lengths_m = self.replay.peak_lengths_m[: self.collection_tracks]
        return {
            "method": self.method,
            "collection_tracks": self.collection_tracks,
            "pulls_per_wagon": len(pulled) / max(len(self.problem.ranks), 1),
            "most_pulls": int(np.bincount(pulled).max()) if pulled else 0,
            "wagons_moved": len(pulled),
            "longest_track_m": max(lengths_m, default=0.0),
            "all_tracks_m": math.fsum(lengths_m),
            "minutes": self.minutes,
        }


def form_trains(
    trains: Sequence[Any],
    stops: Sequence[int],
    method: str,
    *,
    wagon_length_m: float | Sequence[float] | None = None,
    track_length_m: float | None = None,
    timing: Timing | None = None,
) -> Formation:
    """Form several trains at once, by a method of paper 2.

    Parameters
    ----------
    trains, stops
        Each wagon's outgoing train, and its stop counted from 1, in humping order.
    method
        "elementary", "triangular" or "geometric".
    wagon_length_m
        One length in metres for all wagons, or one for each.
    track_length_m
        The length of every track in metres; by default they are long enough.
    timing
        The constants of shunting; by default those of Table 1 in paper 1.

    Returns
    -------
    A checked plan, with its `collection_tracks`, its `minutes` and its `moves`.

    Examples
    --------
    >>> form_trains("ABAB", [3, 2, 1, 3], "geometric").collection_tracks
    2
    """
    if len(trains) != len(stops):
        raise YardError(
            text(
                "trains has {trains} values but stops has {stops}",
                trains=len(trains),
                stops=len(stops),
            )
        )
    checks.whole(1, MAX_TRACKS, **checks.each("stops", stops))
    collecting = collection_tracks(method, int(max(stops, default=0)))
    forming = {train: collecting + n for n, train in enumerate(dict.fromkeys(trains), 1)}
    tracks = max(collecting + len(forming), 1)
    problem = make_problem(stops, tracks, track_length_m, wagon_length_m, timing)
    pairs = zip(trains, stops, strict=True)
    routes = [[*stop_route(method, int(stop)), forming[train]] for train, stop in pairs]
    moves = follow_routes(routes, range(1, collecting + 1), forming.values())
    try:
        checked = replay(problem, moves, [forming[train] for train in trains])
    except InvalidPlan as overflow:
        raise NoPlanFound(
            text(
                "The {method} method does not fit. {fault}",
                method=translated(method),
                fault=overflow,
            )
        ) from None
    return Formation(method, collecting, moves, problem, checked)


def mixed_wagons(trains: int, stops: int, wagons: int, seed: int) -> tuple[list[int], list[int]]:
    """Simulated input for `form_trains`: so many wagons a train, shared evenly and shuffled."""
    checks.whole(1, outgoing_trains=trains, stops=stops)
    checks.whole(stops, 500, wagons_per_train=wagons)
    order = np.random.default_rng(seed).permutation(trains * wagons)
    return (order // wagons + 1).tolist(), (order % wagons * stops // wagons + 1).tolist()


def compare_methods(
    stop_counts: Iterable[int], trains: int, wagons: int, seed: int, timing: Timing | None = None
) -> pd.DataFrame:
    """The measures of each method on simulated wagons, as the number of stops grows."""
    return pd.DataFrame(
        {"stops": stops}
        | form_trains(*mixed_wagons(trains, stops, wagons, seed), method, timing=timing).measures()
        for stops in stop_counts
        for method in METHODS
    )
