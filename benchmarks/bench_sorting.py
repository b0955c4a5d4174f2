"""The planner on the station trains, and against an integer programme on every third."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
from integer_programme import solve_by_milp
from measuring import seconds, verdict

from yardlib import min_tracks, plan_sorting

PEER_LIMIT_SECONDS = 20

cases = pd.read_csv(Path(__file__).parent.parent / "tests" / "cases" / "station_trains.csv")
trains = [(list(map(int, c.groups.split())), c.tracks) for c in cases.itertuples()]
plans = [plan_sorting(*train) for train in trains]
times = np.array([seconds(lambda train=train: plan_sorting(*train)) for train in trains])
minutes = np.array([plan.minutes for plan in plans])
gap = np.mean(minutes / [plan.lower_bound_minutes for plan in plans] - 1)
known, fibonacci = cases["best_known_minutes"].sum(), cases["fibonacci_minutes"].sum()
figure = (
    f"{minutes.sum():.1f} against {known:.1f}; {1 - minutes.sum() / fibonacci:.1%} under Fibonacci"
)
verdict("total minutes at or below the best known", figure, minutes.sum() <= known)
verdict("mean gap to the bound of 10 %", f"{gap:.1%}", gap <= 0.1)
figure = f"{np.median(times):.3f} s; slowest {times.max():.2f} s"
verdict("median of 0.25 s", figure, np.median(times) <= 0.25)

ratios, as_good, unsolved, stopped = [], 0, 0, 0
for train, plan, ours in list(zip(trains, plans, times, strict=True))[::3]:
    # The peer is told how many cycles our plan has, which spares it a search over that number.
    start = time.perf_counter()
    peer_minutes = solve_by_milp(*train, plan.sortings, PEER_LIMIT_SECONDS)
    elapsed = time.perf_counter() - start
    ratios.append(elapsed / ours)
    stopped += elapsed >= PEER_LIMIT_SECONDS
    unsolved += peer_minutes is None
    as_good += peer_minutes is None or plan.minutes <= peer_minutes + 1e-6
figure = (
    f"median {np.median(ratios):.0f} times, least {min(ratios):.0f}; equal or better on {as_good} "
    "of "
    f"{len(ratios)}; milp was stopped on {stopped} and had no plan on {unsolved}"
)
verdict("20 times milp", figure, np.median(ratios) >= 20 and as_good == len(ratios))

rng = np.random.default_rng(0)
large, long = rng.integers(30, size=100), rng.integers(15, size=1000)
elapsed = seconds(lambda: plan_sorting(large, 8))
verdict(
    "100 wagons, 30 groups, 8 tracks", f"{elapsed:.2f} s; {plan_sorting(large, 8)}", elapsed < 10
)
elapsed = seconds(lambda: min_tracks(long, order="any"))
verdict("15 groups and 1,000 wagons in any order in 1 s", f"{elapsed:.3f} s", elapsed < 1)
