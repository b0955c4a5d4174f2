"""Other laws for group lengths, fitted on the same likelihood and ranked by AIC."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from yardlib.statistics.erlang import ErlangFit
from yardlib.statistics.goodness import chi_square
from yardlib.statistics.sample import GammaLaw, Law, Sample


@dataclass(frozen=True)
class WeibullLaw:
    shape: float
    scale: float

    def sf(self, x: Any) -> Any:
        return np.exp(-np.power(x / self.scale, self.shape))

    def cdf(self, x: Any) -> Any:
        return -np.expm1(-np.power(x / self.scale, self.shape))

    def logpdf(self, x: Any) -> Any:
        power = self.shape * np.log(x / self.scale)
        return np.log(self.shape / x) + power - np.exp(power)


@dataclass(frozen=True)
class LognormalLaw:
    sigma: float
    median: float

    def _score(self, x: Any) -> Any:
        return np.log(np.maximum(x, 1e-300) / self.median) / self.sigma

    def cdf(self, x: Any) -> Any:
        return special.ndtr(self._score(x))

    def sf(self, x: Any) -> Any:
        return special.ndtr(-self._score(x))

    def logpdf(self, x: Any) -> Any:
        return -(self._score(x) ** 2) / 2 - np.log(x * self.sigma * math.sqrt(2 * math.pi))


@dataclass(frozen=True)
class MixtureLaw:
    """Two gamma laws of one shape. With separate shapes the likelihood would have no maximum."""

    shape: float
    first_mean: float
    second_mean: float
    first_share: float

    def _parts(self) -> tuple[GammaLaw, GammaLaw]:
        return GammaLaw(self.shape, self.first_mean), GammaLaw(self.shape, self.second_mean)

    def cdf(self, x: Any) -> Any:
        first, second = self._parts()
        return self.first_share * first.cdf(x) + (1 - self.first_share) * second.cdf(x)

    def sf(self, x: Any) -> Any:
        first, second = self._parts()
        return self.first_share * first.sf(x) + (1 - self.first_share) * second.sf(x)

    def logpdf(self, x: Any) -> Any:
        first, second = self._parts()
        return np.logaddexp(
            np.log(self.first_share) + first.logpdf(x),
            np.log1p(-self.first_share) + second.logpdf(x),
        )


def _mixture(shape: float, first_mean: float, second_mean: float, odds: float) -> MixtureLaw:
    if first_mean > second_mean:
        first_mean, second_mean, odds = second_mean, first_mean, 1 / odds
    return MixtureLaw(shape, first_mean, second_mean, odds / (1 + odds))


def _maximise(sample: Sample, family: Callable[..., Law], starts: Sequence[Sequence[float]]) -> Law:
    """The most likely law of a family whose parameters are all above zero."""

    def misfit(logs: np.ndarray) -> float:
        value = -sample.log_likelihood(family(*np.exp(logs))) / sample.n
        return value if math.isfinite(value) else 1e300

    found = [
        optimize.minimize(
            misfit,
            logs,
            method="Nelder-Mead",
            bounds=np.c_[logs - 8, logs + 8],
            options={
                "xatol": 1e-5,
                "fatol": 1e-10,
                "initial_simplex": np.vstack([logs, logs + 0.2 * np.eye(len(logs))]),
            },
        )
        for logs in np.log(starts)
    ]
    return family(*np.exp(min(found, key=lambda result: result.fun).x))


def fit_rivals(fit: ErlangFit) -> pd.DataFrame:
    """A row per law, best first: its parameters, log-likelihood, AIC and Pearson's p-value.

    The Erlang order counts as a parameter. The column `fitted` holds the law itself.
    """
    sample = fit.sample
    mean, cv = sample.mean_and_cv()
    shape, sigma = 1 / cv**2, math.sqrt(math.log1p(cv**2))
    splits = [(0.35, 1), (0.9, 4), (0.9, 0.25)]
    mixtures = [
        [2 * shape, mean * math.exp(-gap * sigma), mean * math.exp(gap * sigma), odds]
        for gap, odds in splits
    ]
    with np.errstate(all="ignore"):
        laws = {
            "Erlang": fit.law,
            "gamma": _maximise(sample, GammaLaw, [[shape, mean], [float(fit.k), fit.mean]]),
            "Weibull": _maximise(sample, WeibullLaw, [[cv**-1.086, mean]]),
            "lognormal": _maximise(sample, LognormalLaw, [[sigma, mean]]),
            "two-part mixture": _maximise(sample, _mixture, mixtures),
        }
        table = pd.DataFrame([_row(name, law, sample) for name, law in laws.items()])
    table.insert(4, "delta_aic", table["aic"] - table["aic"].min())
    return table.sort_values("aic", kind="stable", ignore_index=True)


def _row(name: str, law: Law, sample: Sample) -> dict[str, Any]:
    parameters = vars(law)
    log_likelihood = sample.log_likelihood(law)
    return {
        "law": name,
        "parameters": ", ".join(f"{k.replace('_', ' ')} {v:.3g}" for k, v in parameters.items()),
        "log_likelihood": log_likelihood,
        "aic": 2 * len(parameters) - 2 * log_likelihood,
        "p_value": chi_square(sample, law, len(parameters)).p_value,
        "fitted": law,
    }
