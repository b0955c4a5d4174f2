"""Wagons, cuts and destinations per train: formulas 1 to 9 of paper 1."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yardlib import checks
from yardlib.errors import NotEnoughData, YardError
from yardlib.statistics.directions import split_directions
from yardlib.statistics.groups import train_table, wagons_of
from yardlib.words import text

PAPER_COEFFICIENT = 1.33


def wagons_deviation(mean_wagons: float) -> float:
    """The standard deviation of the wagons in a train (paper 1, formula 1)."""
    checks.positive(mean_wagons=mean_wagons)
    return 1.06 * mean_wagons**0.64


def wagons_variation(mean_wagons: float) -> float:
    """Their coefficient of variation (paper 1, formula 2)."""
    return wagons_deviation(mean_wagons) / mean_wagons


def draw_train_wagons(mean_wagons: float, trains: int, rng: np.random.Generator) -> np.ndarray:
    """Random train sizes (paper 1, formula 3, whose sum runs over six uniform numbers)."""
    noise = np.sqrt(2) * (rng.random((trains, 6)).sum(axis=1) - 3)
    return np.maximum(np.round(wagons_deviation(mean_wagons) * noise + mean_wagons), 1).astype(int)


def mean_cuts(mean_wagons: float, batch_wagons: float, shares: ArrayLike) -> float:
    """Cuts in a train whose wagons come in batches of r (paper 1, formula 4)."""
    checks.positive(mean_wagons=mean_wagons, batch_wagons=batch_wagons)
    return mean_wagons / batch_wagons * (1 - float(np.square(shares).sum()))


def flow_shares(flows: ArrayLike) -> np.ndarray:
    """Each destination's share of the wagons (paper 1, formula 5)."""
    wagons = np.asarray(flows, dtype=float)
    if not (wagons >= 0).all() or not 0 < wagons.sum() < np.inf:
        raise YardError(text("flows must be numbers of zero or more, and not all zero"))
    return wagons / wagons.sum()


def mean_cuts_by_rule(mean_wagons: float, batch_wagons: float, destinations: int) -> float:
    """Formula 4 with Σp² = 1.33/k (paper 1, formula 6), which is negative at k = 1."""
    checks.whole(2, destinations=destinations)
    return mean_cuts(mean_wagons, batch_wagons, 0) * (1 - PAPER_COEFFICIENT / destinations)


def mean_destinations(shares: ArrayLike, cuts: float) -> float:
    """The destinations that are present in a train (paper 1, formula 7)."""
    return float((1 - (1 - np.asarray(shares)) ** cuts).sum())


def cuts_deviation(mean_wagons: float, cuts: float) -> float:
    """The standard deviation of the cuts in a train (paper 1, formula 8)."""
    return wagons_variation(mean_wagons) * cuts


def destinations_deviation(mean_wagons: float, destinations: float) -> float:
    """The standard deviation of the destinations in a train (paper 1, formula 9)."""
    return wagons_variation(mean_wagons) * destinations


def compare_formulas(
    wagons: pd.DataFrame,
    batch_wagons: float,
    directions: Mapping[str, Sequence[str]] | None = None,
    unordered: Collection[str] = (),
) -> pd.DataFrame:
    """Each formula's value for the mean train of a direction, beside what is observed.

    Single-destination trains are left out, and so are the cuts of `unordered` ones. Directions
    are averaged, train for train.
    """
    trains = train_table(wagons).query("destinations > 1")
    if trains.empty:
        raise NotEnoughData(text("there is no multi-group train to compare the formulas with"))
    tables = split_directions(wagons_of(wagons, trains["train"]), directions or {}).tables.values()
    measures = trains.set_index("train")
    measures["cuts"] = measures["cuts"].mask(measures.index.isin(unordered))
    values = [_formulas(measures.loc[table.index], table.sum(), batch_wagons) for table in tables]
    predicted, observed = np.average(values, axis=0, weights=list(map(len, tables))).T
    names = {
        "1": text("standard deviation of wagons"),
        "2": text("variation of wagons"),
        "4, 5": text("cuts, from the flows"),
        "6": text("cuts, from 1.33/k"),
        "7": text("number of destinations"),
        "8": text("standard deviation of cuts"),
        "9": text("standard deviation of destinations"),
    }
    table = pd.DataFrame(names.items(), columns=["formula", "per train"])
    return table.assign(predicted=predicted, observed=observed)


def _formulas(trains: pd.DataFrame, flows: pd.Series, r: float) -> list[tuple[float, float]]:
    shares, mean, deviation = flow_shares(flows), trains.mean(), trains.std()
    size = float(mean["wagons"])
    cuts = mean_cuts(size, r, shares)
    present = mean_destinations(shares, cuts)
    return [
        (wagons_deviation(size), deviation["wagons"]),
        (wagons_variation(size), deviation["wagons"] / size),
        (cuts, mean["cuts"]),
        (mean_cuts_by_rule(size, r, len(shares)), mean["cuts"]),
        (present, mean["destinations"]),
        (cuts_deviation(size, cuts), deviation["cuts"]),
        (destinations_deviation(size, present), deviation["destinations"]),
    ]
