"""The 95 % margins of means and ratios."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special


def jackknife_error(left_out: np.ndarray) -> float:
    """The standard error of an estimate, from its values with each unit left out in turn."""
    return math.sqrt((len(left_out) - 1) * left_out.var())


def of_totals(estimate: Callable[..., Any], *columns: ArrayLike) -> tuple[float, float]:
    """A function of the columns' sums, and its margin. A row is a unit: a day, a run or a train."""
    table = np.array(columns, dtype=float)
    sums, units = table.sum(axis=1), table.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        value = float(estimate(*sums))
        if units < 2:
            return value, math.nan
        error = jackknife_error(estimate(*(sums[:, None] - table)))
    return value, float(special.stdtrit(units - 1, 0.975) * error)


def mean_and_margin(values: ArrayLike, units: ArrayLike | None = None) -> tuple[float, float]:
    """The mean of the values that are not NaN, and the half-width of its 95 % interval.

    Values that share one of the `units`, such as a day, are not taken as independent.
    """
    series = pd.Series(np.asarray(values, dtype=float))
    each = series.groupby(series.index if units is None else np.asarray(units))
    totals = each.agg(["sum", "count"]).query("count > 0")
    return of_totals(np.divide, totals["sum"], totals["count"])
