"""Simulated trains, made to the paper's description. They are never evidence for it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from yardlib import checks
from yardlib.statistics.train_formulas import draw_train_wagons, flow_shares

_WAGON_LENGTHS_M = (12.02, 13.92, 14.62, 14.73, 16.97, 19.62)
_WAGON_SHARES = (0.12, 0.33, 0.15, 0.22, 0.11, 0.07)
MEAN_WAGON_M = float(np.average(_WAGON_LENGTHS_M, weights=_WAGON_SHARES))
_FLOW_ORDER = 3
_START = pd.Timestamp("2025-03-01")


def generate_wagons(
    trains: int = 70,
    *,
    seed: int = 0,
    mean_wagons: float = 57,
    destinations: int = 12,
    flows: Sequence[float] | None = None,
    group_order: int = 3,
    mean_group_m: float = 112,
    batch_wagons: float = 1.45,
    trains_per_day: float = 10,
) -> pd.DataFrame:
    """Make up a station's wagons. Train sizes follow formula 3, and arrivals are Poisson.

    Parameters
    ----------
    trains, seed
        How many trains, and the seed that makes them repeat.
    mean_wagons
        The wagons in a train, on average.
    destinations
        How many destinations there are, if `flows` does not say.
    flows
        The strength of each destination's flow, in any unit. Each batch then draws its destination
        from them, and groups are whatever results. Without it, the flows are of Erlang order 3, and
        trains are made of whole groups, the longer tending to go to the stronger flows.
    group_order, mean_group_m
        The Erlang order of those groups, and their mean length in metres. They come out longer
        where a train would need more groups than there are destinations.
    batch_wagons
        The mean size of the shuffled batches in which wagons stand; the r of formula 4.
    trains_per_day
        The rate of arrivals.

    Returns
    -------
    A wagon table whose column `origin` says "simulated", as reports then do.

    Examples
    --------
    >>> wagons = generate_wagons(5, seed=1)
    >>> wagons["train"].nunique(), set(wagons["origin"])
    (5, {'simulated'})
    """
    checks.whole(1, trains=trains, destinations=destinations, group_order=group_order)
    checks.whole(0, seed=seed)
    checks.positive(mean_group_m=mean_group_m, trains_per_day=trains_per_day)
    checks.not_negative(**{"batch_wagons - 1": batch_wagons - 1})
    rng = np.random.default_rng(seed)
    shares = flow_shares(rng.gamma(_FLOW_ORDER, size=destinations) if flows is None else flows)
    group_wagons = mean_group_m / MEAN_WAGON_M
    sizes = draw_train_wagons(mean_wagons, trains, rng)
    orders = []
    for size in sizes:
        if flows is None:
            groups = _erlang_groups(size, shares, group_order, group_wagons, rng)
            orders.append(shuffled_batches(groups, batch_wagons, rng))
        else:
            batches = rng.geometric(1 / batch_wagons, size)
            orders.append(np.repeat(rng.choice(len(shares), size, p=shares), batches)[:size])
    minutes = np.cumsum(rng.exponential(1440 / trains_per_day, trains)).round()
    return wagon_table([f"S{n + 1:03}" for n in range(trains)], orders, minutes, rng)


def wagon_table(
    trains: Sequence[str],
    orders: Sequence[np.ndarray],
    minutes: np.ndarray,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Simulated wagons, from each train's name, destinations (from 0) and minute of arrival."""
    sizes = [len(order) for order in orders]
    train, destination = np.repeat(np.arange(len(trains)), sizes), np.concatenate(orders)
    names = pd.array([f"D{number + 1:02}" for number in range(destination.max() + 1)], dtype="str")
    return pd.DataFrame(
        {
            "train": pd.array(trains, dtype="str").take(train),
            "position": np.concatenate([np.arange(1, size + 1) for size in sizes]),
            "wagon": _wagon_numbers(len(train), rng),
            "destination": names.take(destination),
            "length_m": rng.choice(_WAGON_LENGTHS_M, len(train), p=_WAGON_SHARES),
            "arrived": (_START + pd.to_timedelta(minutes, unit="min")).as_unit("us")[train],
            "origin": "simulated",
        }
    )


def _erlang_groups(
    size: int, shares: np.ndarray, order: int, mean_wagons: float, rng: np.random.Generator
) -> np.ndarray:
    """Each wagon's destination, group after group."""
    drawn = rng.gamma(order, mean_wagons / order, len(shares))
    # Stop by what is already drawn, never by the next group, which would favour short ones.
    full = np.searchsorted(np.cumsum(drawn), size - mean_wagons * (1 + 1 / order) / 2) + 1
    drawn = drawn[:full]
    ends = np.round(np.cumsum(drawn) * size / drawn.sum()).astype(int)
    wagons = np.sort(np.diff(ends, prepend=0))[::-1]
    strongest = np.argsort(-shares * rng.gamma(4, size=len(shares)))
    return np.repeat(strongest[: len(wagons)], wagons)


def shuffled_batches(groups: np.ndarray, mean: float, rng: np.random.Generator) -> np.ndarray:
    """The wagons cut into batches of this mean, and the batches shuffled."""
    starts = (rng.random(len(groups)) < 1 / mean) | (np.diff(groups, prepend=-1) != 0)
    places = rng.random(len(groups) + 1)[np.cumsum(starts)]
    return groups[np.argsort(places, kind="stable")]


def _wagon_numbers(count: int, rng: np.random.Generator) -> pd.Series:
    stems = 2_000_000 + rng.permutation(max(count, 100_000))[:count] * 67 % 7_999_993
    doubled = [stems // 10**place % 10 * (2 - place % 2) for place in range(7)]
    check = -sum(product // 10 + product % 10 for product in doubled) % 10
    return pd.Series(stems * 10 + check).astype("str")
