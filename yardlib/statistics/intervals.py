"""The interval of a mean."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special


def mean_and_margin(values: ArrayLike) -> tuple[float, float]:
    """The mean of the values that are not NaN, and the half-width of its 95 % interval."""
    known = np.asarray(values, dtype=float)
    known = known[~np.isnan(known)]
    if len(known) < 2:
        return (float(known[0]) if len(known) else math.nan), math.nan
    error = known.std(ddof=1) / math.sqrt(len(known))
    return float(known.mean()), float(special.stdtrit(len(known) - 1, 0.975) * error)
