"""Many trains at once: what a further track saves, and what tracks serve most trains."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from yardlib.errors import NoPlanExists, NoPlanFound
from yardlib.parallel import Workers
from yardlib.sorting.problem import Track
from yardlib.sorting.track_count import min_tracks
from yardlib.sorting.trains import Train
from yardlib.statistics.intervals import mean_and_margin

COMPARED = ("fibonacci", "optimal")
# A new train is as likely to be the hardest as any of n that were seen. So each figure that is cut
# to fit the sample, here the number of tracks and their length, fails it once in n + 1 times.
_FITTED_FIGURES = 2


def plan_trains(
    trains: Sequence[Train],
    yard: Sequence[Track],
    workers: Workers,
    baseline: str = "fibonacci",
    **options: Any,
) -> pd.DataFrame:
    """A row per train with its minutes by `COMPARED` and the `baseline`; NaN where one has no plan.

    A train that is already in order takes none. A plan by rule that beats the search is the best.
    """
    methods = list(dict.fromkeys([*COMPARED, baseline]))
    minutes = workers.map(
        train_minutes, [(train, yard, methods, options) for train in trains], "train"
    )
    table = pd.DataFrame(minutes, columns=methods)
    table["optimal"] = table.min(axis=1)
    table.insert(0, "train", [train.name for train in trains])
    table.insert(1, "tracks", len(yard))
    return table


def train_minutes(
    train: Train, yard: Sequence[Track], methods: Sequence[str], options: dict[str, Any]
) -> list[float]:
    """One train's minutes by each method, or NaN."""
    if train.is_in_order:
        return [0.0] * len(methods)
    found, quickly = [], {"tighten_bound": False, "advise": False}
    for method in methods:
        try:
            found.append(train.plan(yard, method=method, **quickly | options).minutes)
        except (NoPlanExists, NoPlanFound):
            found.append(math.nan)
    return found


def track_savings(plans: pd.DataFrame, units: pd.Series | None = None) -> pd.DataFrame:
    """Mean minutes on each number of tracks, and what the last track saves an optimal plan.

    A plan for fewer tracks also works on more, so each train keeps its best so far. `units` gives
    each train's day, for the margins.
    """
    optimal = plans.pivot(index="train", columns="tracks", values="optimal").cummin(axis=1)
    units = None if units is None else units[optimal.index]
    saved = [mean_and_margin(column, units) for _, column in (-optimal.diff(axis=1)).items()]
    return pd.DataFrame(
        {
            "fibonacci_minutes": plans.groupby("tracks")["fibonacci"].mean(),
            "optimal_minutes": optimal.mean(),
            "saved_minutes": [mean for mean, _ in saved],
            "margin_minutes": [margin for _, margin in saved],
        }
    ).reset_index()


def trains_needed(percent: float) -> int:
    """The smallest sample from which tracks can be advised for a share of the trains to come."""
    return math.ceil(round(100 * _FITTED_FIGURES / (100 - percent), 9)) - 1


def service_levels(
    trains: Sequence[Train],
    cycle_limits: Sequence[int] = (1, 2, 3),
    percents: Sequence[int] = (90, 95, 99),
    to_come: bool = False,
    **rules: Any,
) -> pd.DataFrame:
    """For each limit on cycles, the tracks and the length of track that serve a share of trains.

    The tracks are the fewest that can, and the length is the least on which plans are then found.
    With `to_come` the share is that of future trains, so more of the sample must be served; where
    even all of it is too little, `expected_percent` says so. `rules` are `timing`, `gather` and the
    limits of `plan_sorting`.
    """
    from yardlib.sorting.tradeoff import least_lengths, trains_in

    gather, size, rows = rules.get("gather", False), len(trains), []
    served = {
        p: min(trains_in(p, size + 1) + _FITTED_FIGURES - 1, size)
        if to_come
        else trains_in(p, size)
        for p in percents
    }
    for cycles in cycle_limits:
        needs = sorted(int(min_tracks(t.ranks, cycles=cycles, gather=gather)) for t in trains)
        tracks = {p: needs[served[p] - 1] if needs else 1 for p in percents}
        lengths_m: dict[int, int] = {}
        while waiting := [p for p in percents if p not in lengths_m]:
            count = min(tracks[p] for p in waiting)
            asked = [p for p in waiting if tracks[p] == count]
            shares = [100 * served[p] / max(size, 1) for p in asked]
            found = least_lengths(trains, count, shares, most_cycles=cycles, **rules)
            for percent, length_m in zip(asked, found, strict=True):
                if length_m:
                    lengths_m[percent] = length_m
                else:
                    # Only a limit on the pull makes a train need more tracks than its chains do.
                    tracks[percent] += 1
        rows += [(cycles, p, tracks[p], lengths_m[p]) for p in percents]
    table = pd.DataFrame(rows, columns=["cycles", "served_percent", "tracks", "track_length_m"])
    most = 100 * max(size + 1 - _FITTED_FIGURES, 0) // (size + 1)
    return (
        table.assign(expected_percent=table["served_percent"].clip(upper=most))
        if to_come
        else table
    )
