"""The yard under other flows than today's."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from yardlib.parallel import Workers
from yardlib.simulation.experiment import Experiment
from yardlib.simulation.lots import measure
from yardlib.simulation.plain import Yard, simulate_yard
from yardlib.simulation.traffic import Consist, Traffic, poisson_traffic
from yardlib.station.capacity import critical_flow
from yardlib.statistics.days import DAY_MINUTES
from yardlib.words import message

_TRAINS_GATHERED_EVENLY, _TRAINS_GATHERED_AT_RANDOM = 12, 400


def sweep_traffic(
    experiment: Experiment,
    variants: Sequence[str],
    loads: Sequence[float],
    days: float,
    workers: Workers,
) -> pd.DataFrame:
    """The mean wait for the hump under Poisson traffic that is scaled to each load."""
    known = [
        name for name in variants if name in experiment.variants and experiment.hump_load(name)
    ]
    tasks = [(experiment, variant, load, days) for variant in known for load in loads]
    rows = workers.map(_wait_at, tasks, message("run"))
    return pd.DataFrame(rows, columns=["variant", "wagons_per_day", "wait_minutes"])


def _wait_at(experiment: Experiment, variant: str, load: float, days: float) -> tuple:
    """The hump alone: each of its jobs, a humping or a sorting, comes at random."""
    (daily, minutes), yard = experiment.hump_jobs(variant), experiment.yard
    scale, warm_up = load / experiment.hump_load(variant), experiment.options.warm_up_days
    traffic = poisson_traffic([scale * daily.sum()], 1, warm_up + days, [experiment.seed])
    rng = np.random.default_rng([experiment.seed, 1])
    held = rng.choice(minutes, len(traffic.minutes), p=daily / daily.sum())
    hump = Yard(break_minutes=yard.break_minutes, breaks_per_day=yard.breaks_per_day)
    records = simulate_yard(hump, [Consist("")], traffic, held)
    wait = measure(records, warm_up, warm_up + days)["wait_minutes"]
    return variant, scale * experiment.wagons_per_day, wait


def sweep_track_flow(
    track_wagons: int,
    train_wagons: int,
    occupied_hours: float,
    group_wagons: Sequence[int],
    shares: Sequence[float],
    seed: int,
    workers: Workers,
) -> pd.DataFrame:
    """Overflow on one track at shares of paper 4's critical flow.

    Wagons come either singly at even intervals, as its formula assumes, or at random in groups
    of the sizes given.
    """
    critical = critical_flow(track_wagons, train_wagons, occupied_hours)
    yard = Yard(track_wagons, train_wagons, completion_minutes=60 * occupied_hours)
    tasks = [(yard, share * critical, group_wagons, seed) for share in shares]
    table = pd.DataFrame(workers.map(_overflow_at, tasks, message("run")))
    table.insert(0, "share_of_critical", shares)
    return table


def _overflow_at(yard: Yard, flow: float, group_wagons: Sequence[int], seed: int) -> dict:
    """Lengths are in wagons here."""

    def overflow_percent(sizes: Sequence[int], traffic: Traffic) -> float:
        consists = [Consist("", (("", tuple(map(float, range(size + 1)))),)) for size in sizes]
        records = simulate_yard(yard, consists, traffic, np.zeros(len(traffic.minutes)))
        return 100 * float(np.average(records["overflowed"], weights=records["wagons"]))

    if not flow:
        return {"flow": flow, "even_percent": math.nan, "grouped_percent": math.nan}
    count = int(_TRAINS_GATHERED_EVENLY * yard.train_length_m)
    even = Traffic(
        np.arange(count) * DAY_MINUTES / flow, np.zeros(count, int), np.zeros(count, int)
    )
    days = _TRAINS_GATHERED_AT_RANDOM * yard.train_length_m / flow
    grouped = poisson_traffic(
        [flow / float(np.mean(group_wagons))], len(group_wagons), days, [seed]
    )
    return {
        "flow": flow,
        "even_percent": overflow_percent([1], even),
        "grouped_percent": overflow_percent(group_wagons, grouped),
    }
