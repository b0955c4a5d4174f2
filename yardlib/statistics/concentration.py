"""Is the sum of squared shares 1.33/k? (Paper 1, between formulas 5 and 6.)"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from yardlib import checks
from yardlib.errors import NotEnoughData
from yardlib.statistics.groups import train_table
from yardlib.statistics.options import DOES_NOT_FIT, FITS, TOO_LITTLE_DATA, p_text
from yardlib.statistics.train_formulas import PAPER_COEFFICIENT, flow_shares

LEAST_TRAINS = 10


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval."""

    value: float
    interval: tuple[float, float]


@dataclass(frozen=True, repr=False)
class ConcentrationFit:
    """c in Σp² = c/k, over the trains with more than one destination.

    `p_value` tests c = 1.33. `exponent` is b in Σp² = c/k^b, where k varies enough to tell.
    `corrected` takes out what sampling a train's few wagons adds. `trains` has a row for each
    train used, with its fitted value and residual.
    """

    coefficient: float
    interval: tuple[float, float]
    p_value: float
    verdict: str
    exponent: Estimate | None
    corrected: Estimate
    single_destination_trains: int
    trains: pd.DataFrame = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "coefficient": self.coefficient,
            "interval": self.interval,
            "p_value": self.p_value,
            "verdict": self.verdict,
            "exponent": self.exponent.value if self.exponent else None,
            "corrected": self.corrected.value,
            "trains": len(self.trains),
            "single_destination_trains": self.single_destination_trains,
        }

    def summary(self) -> str:
        return (
            f"Sum of p squared = {PAPER_COEFFICIENT}/k: {self.verdict} ({p_text(self.p_value)}, "
            f"{len(self.trains):,} trains). c = {self.coefficient:.3f} "
            f"(95%: {self.interval[0]:.3f} to {self.interval[1]:.3f})."
        )

    def __repr__(self) -> str:
        return self.summary()


def fit_concentration(wagons: pd.DataFrame, *, significance: float = 0.05) -> ConcentrationFit:
    """Regress each train's Σp² on 1/k through the origin, with robust (HC3) errors.

    Trains with one destination are left out and counted: their Σp² is 1 whatever the flows.
    """
    checks.share(significance=significance)
    every = train_table(wagons)
    trains = every[every["destinations"] > 1].reset_index(drop=True)
    if trains.empty:
        raise NotEnoughData("no train has more than one destination, so c cannot be estimated")
    inverse = 1 / trains[["destinations"]].to_numpy()
    raw, error = _regress(trains["sum_p2"], inverse)
    gap = abs(raw.value - PAPER_COEFFICIENT)
    p_value = float(2 * special.stdtr(len(trains) - 1, -gap / max(error, 1e-12)))
    verdict = FITS if p_value > significance else DOES_NOT_FIT
    trains["fitted"] = raw.value / trains["destinations"]
    trains["residual"] = trains["sum_p2"] - trains["fitted"]
    trains["corrected"] = without_sampling_bias(trains["sum_p2"], trains["wagons"])
    return ConcentrationFit(
        coefficient=raw.value,
        interval=raw.interval,
        p_value=p_value,
        verdict=verdict if len(trains) >= LEAST_TRAINS else TOO_LITTLE_DATA,
        exponent=_free_exponent(trains),
        corrected=_regress(trains["corrected"], inverse)[0],
        single_destination_trains=len(every) - len(trains),
        trains=trains,
    )


def _regress(outcome: pd.Series, predictors: np.ndarray) -> tuple[Estimate, float]:
    """The first predictor's coefficient and its standard error."""
    from statsmodels.regression.linear_model import OLS

    if len(outcome) == 1:
        return Estimate(float(outcome.iloc[0] / predictors[0, 0]), (-math.inf, math.inf)), math.nan
    fitted = OLS(outcome.to_numpy(), predictors).fit(cov_type="HC3", use_t=True)
    low, high = fitted.conf_int()[0]
    return Estimate(float(fitted.params[0]), (float(low), float(high))), float(fitted.bse[0])


def _free_exponent(trains: pd.DataFrame) -> Estimate | None:
    sizes = trains["destinations"].value_counts()
    if len(trains) - sizes.max() < 2 or len(trains) < 4:
        return None
    predictors = np.c_[-np.log(trains["destinations"]), np.ones(len(trains))]
    return _regress(np.log(trains["sum_p2"]), predictors)[0]


def with_sampling_bias(flow_sum_p2: Any, wagons: Any, batch_wagons: float = 1.0) -> Any:
    """The Σp² expected in one train, when the flows behind it have `flow_sum_p2`.

    Exact for wagons that come singly. Geometric batches of mean r count as 2r - 1 wagons each,
    which is close for trains several batches long.
    """
    own_batch = np.minimum((2 * batch_wagons - 1) / wagons, 1)
    return flow_sum_p2 + (1 - flow_sum_p2) * own_batch


def without_sampling_bias(sum_p2: Any, wagons: Any) -> Any:
    """Simpson's unbiased estimate: the chance that two different wagons share a destination."""
    return (wagons * sum_p2 - 1) / (wagons - 1)


def erlang_flow_sum_p2(order: float, destinations: Any) -> Any:
    """The expected Σp² of k flows of Erlang order a: (a + 1)/(a·k + 1)."""
    return (order + 1) / (order * destinations + 1)


@dataclass(frozen=True)
class PooledFlows:
    """Σp² of the whole file's flows, for which k·Σp² = 1 + CV² exactly."""

    destinations: int
    sum_p2: float
    coefficient: float
    cv: float


def pool_flows(wagons: pd.DataFrame) -> PooledFlows:
    shares = flow_shares(wagons["destination"].value_counts())
    sum_p2 = float(shares @ shares)
    return PooledFlows(
        len(shares), sum_p2, len(shares) * sum_p2, float(shares.std() / shares.mean())
    )
