"""Stations whose truth is known, made without yardlib."""

import numpy as np
import pandas as pd
from scipy import stats

WAGON_M = 14.0
NO_BREAKS = {"hump_breaks_minutes": 0, "hump_available_share": 1}


def shares(k, c):
    """k flows with k·Σp² = c exactly: a third of them strong, the rest weak."""
    strong = max(k // 3, 1)
    step = np.where(np.arange(k) < strong, 1.0, 0.0) - strong / k
    return (1 + step / step.std() * np.sqrt(c - 1)) / k


def batched_trains(rng, count, k, c, first=0, flows=None, batch=1.6):
    """Trains of 20 to 80 wagons, in batches of this mean that each draw a destination."""
    trains = []
    for size in rng.integers(20, 81, count):
        drawn = first + rng.choice(k, size, p=shares(k, c) if flows is None else flows)
        trains.append(np.repeat(drawn, rng.geometric(1 / batch, size))[:size])
    return trains


def grouped_trains(rng, count, draw):
    """Trains of 3 to 11 groups, whose wagons `draw` gives, shuffled in batches of two."""
    trains = []
    for groups in rng.integers(3, 12, count):
        sizes = np.round(draw(3 * groups + 20)).astype(int)
        wagons = np.repeat(rng.permutation(15)[:groups], sizes[sizes > 0][:groups])
        trains.append(wagons[np.argsort(np.repeat(rng.random(len(wagons)), 2)[: len(wagons)])])
    return trains


def block_trains(count, wagons=50):
    return [np.full(wagons, 90 + number % 3) for number in range(count)]


def table(trains, names=None, **columns):
    """The wagon table. Each further column has a value for each train."""
    train = np.repeat(np.arange(len(trains)), [len(wagons) for wagons in trains])
    names = names or [f"T{number}" for number in range(len(trains))]
    destinations = np.array([f"D{number:02}" for number in range(2000)])
    return pd.DataFrame(
        {
            "train": np.array(names)[train],
            "destination": destinations[np.concatenate(trains)],
            "length_m": WAGON_M,
        }
        | {name: np.array(values)[train] for name, values in columns.items()}
    )


def station(seed=0, days=20, multi=4, single=8, even=False):
    """So many trains a day, at random times or evenly spaced, of 12 and of 50 wagons."""
    rng = np.random.default_rng(seed)
    trains = [rng.permutation(np.arange(12) % 4) for _ in range(round(days * multi))]
    trains += block_trains(round(days * single))
    minutes = rng.uniform(0, 1440 * days, len(trains))
    if even:
        minutes = rng.permutation(len(trains)) * 1440 * days / len(trains)
    return at_minutes(trains, minutes.round())


def at_minutes(trains, minutes, **columns):
    """The wagon table of trains that arrive so many minutes after a midnight."""
    arrived = pd.Timestamp("2025-03-01") + pd.to_timedelta(minutes, unit="min")
    return table(trains, arrived=arrived, **columns).sort_values("arrived", kind="stable")


def swinging_station(rng, days, c, daily=10, k=9, directions=1):
    """Each day draws its own shares around those of c, from a Dirichlet law of concentration 30."""
    trains = []
    for today in rng.dirichlet(30 * shares(k, c), days):
        trains += batched_trains(rng, daily, k, c, flows=today)
    minutes = 1440 * (np.arange(days).repeat(daily) + rng.random(len(trains)))
    return at_minutes(trains, minutes, direction=[f"W{n % directions}" for n in range(len(trains))])


def swinging_groups(rng, days, order, daily=10, likeness=0.5):
    """Groups that follow an Erlang law exactly, but are alike for one destination within a day."""
    law, trains = stats.gamma(order, scale=8 / order), []
    for today in rng.normal(size=(days, 7)):
        scores = np.sqrt(likeness) * today + np.sqrt(1 - likeness) * rng.normal(size=(daily, 7))
        sizes = law.ppf(stats.norm.cdf(scores)).round().astype(int)
        trains += [np.repeat(np.arange(7), groups) for groups in sizes]
    return at_minutes(trains, 1440 * (np.arange(days).repeat(daily) + rng.random(len(trains))))


def yearly(trains_a_day, wagons, minutes):
    """The worth of so many minutes saved on each train, at Chukursay's rates, if none queues."""
    return 365 * trains_a_day * minutes / 60 * (971 * wagons + 218_913 + 20 * 5_797)


def waits(ready, holds):
    """Lindley's recursion, for trains in any order."""
    found, free = np.zeros(len(ready)), -np.inf
    for train in np.argsort(ready, kind="stable"):
        found[train] = max(free - ready[train], 0)
        free = ready[train] + found[train] + holds[train]
    return found
