"""Σp² of a set of flows, from the trains that carry them, and its regression over several sets."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from yardlib.statistics.days import Days, is_day, units_of
from yardlib.statistics.intervals import jackknife_error
from yardlib.statistics.train_formulas import PAPER_COEFFICIENT, flow_shares

# Sets that differ from one another can also refute the rule, at this part of the test's level.
_SHARE_FOR_DIFFERENCES = 0.2
# An exponent less sure than this would tell nothing.
_WIDEST_EXPONENT_MARGIN = 1.0
_TINY = 1e-12
# An ordinary swing: each day's shares come from a Dirichlet law of this concentration.
_SWING_CONCENTRATION = 30


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval."""

    value: float
    interval: tuple[float, float]


def possible(value: float, margin: float, least: float, most: float) -> Estimate:
    """An estimate and its interval, held within what the quantity can be."""
    margin = math.inf if math.isnan(margin) else margin
    value, low, high = np.clip([value, value - margin, value + margin], least, most).tolist()
    return Estimate(value, (low, high))


def _sum_p2(counts: np.ndarray) -> tuple[float, np.ndarray]:
    """Σp² from pairs of wagons in different rows; and the same with each row left out."""
    flows, sizes = counts.sum(axis=0).astype(float), counts.sum(axis=1).astype(float)
    if len(counts) == 1:
        return float(flows @ flows / sizes.sum() ** 2), np.array([math.nan])
    # For each row, the pairs that join one of its wagons to another row's.
    alike = np.einsum("td,d->t", counts, flows) - np.einsum("td,td->t", counts, counts)
    pairs = sizes * (sizes.sum() - sizes)
    others = pairs.sum() - 2 * pairs if len(counts) > 2 else math.nan
    return float(alike.sum() / pairs.sum()), (alike.sum() - 2 * alike) / others


def _by_unit(table: pd.DataFrame, days: Days | None) -> pd.DataFrame:
    return table.groupby(units_of(table.index, days)).sum()


def describe_flows(table: pd.DataFrame, days: Days | None = None) -> dict[str, Any]:
    """k, c = k·Σp² and its jackknife error, from a table of trains by destinations.

    Σp² is the chance that two wagons go the same way. Only pairs from different `units` are
    counted: different days if there are enough, or else different trains. So neither batches nor
    a day's swing in the flows bias it. `rare` destinations were seen in one train only; while
    there are several, more are to come, and k is not settled.
    """
    (trains, k), units = table.shape, _by_unit(table, days)
    sum_p2, without = _sum_p2(units.to_numpy())
    rare = int(((table > 0).sum() == 1).sum())
    return {
        "trains": trains,
        "units": len(units),
        "wagons_per_train": float(table.sum(axis=1).mean()),
        "k": k,
        "sum_p2": sum_p2,
        "c": k * sum_p2,
        "error": k * jackknife_error(without),
        "rare": rare,
        "settled": rare < 2 or rare <= 0.05 * k,
    }


def joint_error(tables: Collection[pd.DataFrame], days: Days | None) -> tuple[float, int] | None:
    """The error of the mean c of sets that share their days, and its degrees of freedom.

    A day may swing several sets alike, so it is left out of all of them at once. None unless
    every set has days as its units.
    """
    moves, trains = [], sum(map(len, tables))
    for table in tables:
        units = _by_unit(table, days)
        if not is_day(units.index).any():
            return None
        sum_p2, without = _sum_p2(units.to_numpy())
        weight = table.shape[1] * len(table) / trains
        moves.append(pd.Series(weight * (without - sum_p2), units.index))
    total = pd.concat(moves).groupby(level=0).sum()
    return jackknife_error(total.to_numpy()), len(total) - 1


def ordinary_swing(tables: Collection[pd.DataFrame], days: float) -> tuple[float, float]:
    """How far an ordinary swing over so few days would raise the mean c, and its spread."""
    variance, moves = 1 / ((_SWING_CONCENTRATION + 1) * days), []
    for table in tables:
        shares = flow_shares(table.sum())
        k, squares = len(shares), float(shares @ shares)
        spread = 4 * variance * ((shares**3).sum() - squares**2) + 2 * variance**2 * squares
        moves.append((k * variance * (1 - squares), k * math.sqrt(spread)))
    bias, error = np.average(moves, axis=0, weights=list(map(len, tables)))
    return float(bias), float(error)


@dataclass(frozen=True)
class FlowRegression:
    """c in Σp² = c/k over sets of flows, and b in Σp² = c/k^b where k varies enough to tell.

    `p_value` tests that c is 1.33 in every set; `differ_p` only that the sets agree.
    """

    coefficient: Estimate
    p_value: float
    differ_p: float
    exponent: Estimate | None

    def differ(self, significance: float) -> bool:
        return self.differ_p <= significance * _SHARE_FOR_DIFFERENCES


def regress_flows(sets: pd.DataFrame, joint: tuple[float, int] | None = None) -> FlowRegression:
    """Least squares through the origin over rows of `describe_flows`, with their own errors.

    The weights are trains × k², which makes c the mean of the sets' values, train for train.
    The sets are taken as independent, unless their `joint_error` is given.
    """
    units = _units(sets)
    trains, c, error = (sets[name].to_numpy(dtype=float) for name in ("trains", "c", "error"))
    weights = trains / trains.sum()
    mean, parts = float(weights @ c), (weights * np.maximum(error, _TINY)) ** 2
    spread = math.sqrt(parts.sum())
    degrees = parts.sum() ** 2 / (parts**2 / np.maximum(units - 1, 1)).sum()
    if joint:
        spread, degrees = max(joint[0], _TINY), joint[1]
    p_value = float(2 * special.stdtr(degrees, -abs(mean - PAPER_COEFFICIENT) / spread))
    differ_p = _welch_p(c, np.maximum(error, _TINY), units) if len(sets) > 1 else 1.0
    return FlowRegression(
        possible(mean, special.stdtrit(degrees, 0.975) * spread, 1, weights @ sets["k"]),
        min(p_value, differ_p / _SHARE_FOR_DIFFERENCES),
        differ_p,
        _free_exponent(sets),
    )


def with_intervals(sets: pd.DataFrame) -> pd.DataFrame:
    """The sets with `low` and `high`, and with c and Σp² held within what is possible."""
    margins = special.stdtrit(_units(sets) - 1, 0.975) * sets["error"]
    found = [possible(c, m, 1, k) for c, m, k in zip(sets["c"], margins, sets["k"], strict=True)]
    return sets.assign(
        sum_p2=[estimate.value for estimate in found] / sets["k"],
        low=[estimate.interval[0] for estimate in found],
        high=[estimate.interval[1] for estimate in found],
    )


def _units(sets: pd.DataFrame) -> np.ndarray:
    return sets.get("units", sets["trains"]).to_numpy(dtype=float)


def _welch_p(values: np.ndarray, errors: np.ndarray, sizes: np.ndarray) -> float:
    from statsmodels.stats.oneway import anova_generic

    return float(anova_generic(values, errors**2 * sizes, sizes, use_var="unequal").pvalue)


def _free_exponent(sets: pd.DataFrame) -> Estimate | None:
    """By weighted least squares on logarithms; scatter beyond the sets' errors widens it."""
    from statsmodels.regression.linear_model import WLS

    sets = sets[(sets["error"] > 0) & (sets["c"] > 0)]
    if len(sets) < 3 or sets["k"].nunique() < 2:
        return None
    predictors = np.c_[-np.log(sets["k"]), np.ones(len(sets))]
    fitted = WLS(np.log(sets["c"] / sets["k"]), predictors, (sets["c"] / sets["error"]) ** 2).fit()
    error = math.sqrt(np.asarray(fitted.normalized_cov_params)[0, 0] * max(fitted.scale, 1))
    margin = special.stdtrit(_units(sets).min() - 1, 0.975) * error
    value = float(fitted.params.iloc[0])
    return (
        possible(value, margin, -math.inf, math.inf) if margin < _WIDEST_EXPONENT_MARGIN else None
    )
