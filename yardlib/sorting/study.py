"""Many trains at once: what a further track saves, and what tracks serve most trains."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import NoPlanExists, NoPlanFound
from yardlib.paper.economics import Economics, minute_worth
from yardlib.parallel import Workers
from yardlib.sorting.codes import fewest_cycles, rotation
from yardlib.sorting.problem import Track, make_problem
from yardlib.sorting.replay import replay
from yardlib.sorting.search.model import Model
from yardlib.sorting.search.upper import quick_codes
from yardlib.sorting.track_count import min_tracks
from yardlib.sorting.trains import Train
from yardlib.statistics.intervals import mean_and_margin

COMPARED = ("fibonacci", "optimal")


def plan_trains(
    trains: Sequence[Train], yard: Sequence[Track], workers: Workers, **options: Any
) -> pd.DataFrame:
    """A row per train with its minutes by each method; NaN where a method finds no plan."""
    minutes = workers.map(_minutes, [(train, yard, options) for train in trains], "train")
    table = pd.DataFrame(minutes, columns=list(COMPARED))
    table.insert(0, "train", [train.name for train in trains])
    table.insert(1, "tracks", len(yard))
    return table


def _minutes(train: Train, yard: Sequence[Track], options: dict[str, Any]) -> list[float]:
    found = []
    for method in COMPARED:
        try:
            found.append(train.plan(yard, method=method, tighten_bound=False, **options).minutes)
        except (NoPlanExists, NoPlanFound):
            found.append(math.nan)
    return found


def track_savings(plans: pd.DataFrame) -> pd.DataFrame:
    """Mean minutes on each number of tracks, and what the last track saves an optimal plan.

    A plan for fewer tracks also works on more, so each train keeps its best so far.
    """
    optimal = plans.pivot(index="train", columns="tracks", values="optimal").cummin(axis=1)
    saved = [mean_and_margin(column) for _, column in (-optimal.diff(axis=1)).items()]
    return pd.DataFrame(
        {
            "fibonacci_minutes": plans.groupby("tracks")["fibonacci"].mean(),
            "optimal_minutes": optimal.mean(),
            "saved_minutes": [mean for mean, _ in saved],
            "margin_minutes": [margin for _, margin in saved],
        }
    ).reset_index()


def price_plans(plans: pd.DataFrame, rates: Economics) -> pd.DataFrame:
    """The yearly benefit of each change of method, by paper 1's formulas, with its interval."""
    plans = plans.assign(existing=rates.existing_minutes)
    rows = []
    for old, new in (("existing", "fibonacci"), ("existing", "optimal"), COMPARED):
        both = plans[[old, new]].dropna()
        if len(both):
            before, after = both.mean()
            margin = mean_and_margin(both[old] - both[new])[1]
            worth = minute_worth(replace(rates, existing_minutes=before))
            rows.append(
                (old, new, len(both), before, after, (before - after) * worth, margin * worth)
            )
    columns = ["from", "to", "trains", "before_minutes", "after_minutes", "benefit", "margin"]
    return pd.DataFrame(rows, columns=columns)


def service_levels(
    trains: Sequence[Train],
    cycle_limits: Sequence[int] = (1, 2, 3),
    percents: Sequence[int] = (90, 95, 99),
) -> pd.DataFrame:
    """For each limit on cycles, the tracks and the length of track that serve a share of trains.

    The number of tracks is exact. The length is the longest fill in a rotation with the fewest
    cycles on those tracks; a plan made for short tracks can trade time for length.
    """
    lengths_m: dict[int, np.ndarray] = {}
    rows = []
    for cycles in cycle_limits:
        needs = np.array([min_tracks(train.ranks, cycles=cycles) for train in trains])
        for percent in percents:
            served = math.ceil(percent * len(trains) / 100) - 1
            tracks = int(np.sort(needs)[served])
            if tracks not in lengths_m:
                lengths_m[tracks] = np.array([_longest_fill_m(train, tracks) for train in trains])
            length_m = np.sort(lengths_m[tracks][needs <= tracks])[served]
            rows.append((cycles, percent, tracks, math.ceil(round(length_m, 6))))
    return pd.DataFrame(rows, columns=["cycles", "served_percent", "tracks", "track_length_m"])


def _longest_fill_m(train: Train, tracks: int) -> float:
    if tracks == 1:
        return sum(train.lengths_m)
    model = Model(make_problem(train.ranks, tracks, None, train.lengths_m))
    scheme = rotation(tracks, fewest_cycles(tracks, model.chains))
    return max(replay(model.problem, scheme.moves(quick_codes(model, scheme))).peak_lengths_m)
