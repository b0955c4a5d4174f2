"""Do group lengths follow an Erlang law, and of what order? (Paper 1, formula 10.)"""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yardlib import checks
from yardlib.errors import NotEnoughData, YardError, YardWarning
from yardlib.statistics import goodness
from yardlib.statistics.days import LEAST_DAYS
from yardlib.statistics.likelihood import MAX_GROUPED_ORDER, ErlangLikelihood
from yardlib.statistics.options import (
    DOES_NOT_FIT,
    FITS,
    TOO_LITTLE_DATA,
    UNDECIDED,
    StatisticsOptions,
    verdict_text,
)
from yardlib.statistics.sample import GammaLaw, Sample, make_sample
from yardlib.words import counted, text

LEAST_LENGTHS = 30
# Fewer independent lengths than this often pass the test though they plainly follow another law.
TELLING_LENGTHS = 100
_LEAST_CLASSES = 4
PAPER_ORDERS = (1, 3)
# An interval of orders whose ends are further apart than this factor tells nothing.
_WIDEST_ORDERS = 20


def erlang_density(length_m: ArrayLike, order: int, mean_m: float) -> np.ndarray:
    """The density of the Erlang law, per metre (paper 1, formula 10)."""
    checks.whole(1, order=order)
    checks.positive(mean_m=mean_m)
    lengths = np.asarray(length_m, dtype=float)
    density = np.exp(GammaLaw(float(order), mean_m).logpdf(np.maximum(lengths, 1e-200)))
    return np.where(lengths < 0, 0, density)


@dataclass(frozen=True, repr=False)
class ErlangFit:
    """The most likely Erlang law, its 95% intervals and the verdict of the bootstrap test.

    `mean` is the law's. It counts lengths too short to make a wagon, so it can lie far below
    `observed_mean`. Lengths that are alike within a day count as `design_effect` times fewer.
    """

    k: int
    mean: float
    k_interval: tuple[int, int]
    mean_interval: tuple[float, float]
    p_value: float
    verdict: str
    log_likelihood: float
    n: int
    missing: int
    sample: Sample = field(compare=False)
    design_effect: float = 1.0

    @property
    def law(self) -> GammaLaw:
        return GammaLaw(float(self.k), self.mean)

    @property
    def observed_mean(self) -> float:
        """The mean of the lengths; in a frequency table, of the classes' midpoints."""
        return self.sample.exact_mean or self.sample.mean_and_cv()[0]

    @property
    def degenerate(self) -> bool:
        """Whether the data leaves the order open, so that `k` means nothing."""
        low, high = self.k_interval
        return high > _WIDEST_ORDERS * low or (self.sample.is_grouped and high >= MAX_GROUPED_ORDER)

    @property
    def claim(self) -> str:
        """The verdict on the whole of the paper's claim: the law, and an order of 1 to 3."""
        if self.verdict != FITS:
            return self.verdict
        low, high = self.k_interval
        return (
            FITS
            if high <= PAPER_ORDERS[1]
            else DOES_NOT_FIT
            if low > PAPER_ORDERS[1]
            else UNDECIDED
        )

    def tail(self) -> pd.DataFrame:
        """The size of the misfit: the lengths that 90 and 95 % of groups do not exceed."""
        sample, shares = self.sample, np.array([0.9, 0.95])
        fitted = sample.quantiles(self.law, shares)
        if sample.step:
            fitted = np.maximum(np.round(fitted / sample.step), 1) * sample.step
        observed = np.array([sample.length_below(share) for share in shares])
        table = pd.DataFrame({"percent": [90, 95], "observed_m": observed, "fitted_m": fitted})
        return table.assign(error_percent=100 * (fitted / observed - 1))

    def chi_square(self) -> goodness.ChiSquare:
        """Pearson's table, charging a degree of freedom each for the order and the mean."""
        return goodness.chi_square(self.sample, self.law, parameters=2)

    def histogram(self) -> pd.DataFrame:
        """The share of lengths per metre in each class; an open class is closed for drawing."""
        sample = self.sample
        edges = goodness.display_edges(sample)
        counts = sample.counts_between(edges)
        last = 2 * sample.middles[-1] - sample.low[-1]
        edges[-1] = last if last > edges[-2] else 2 * edges[-2] - edges[-3]
        density = counts / self.n / np.diff(edges)
        return pd.DataFrame({"from_m": edges[:-1], "to_m": edges[1:], "density": density})

    def curves(self, orders: list[int], mean_m: float | None = None) -> pd.DataFrame:
        """Densities over the histogram's range, scaled to the lengths that can be observed."""
        lengths = np.linspace(self.sample.floor, self.histogram()["to_m"].iloc[-1], 300)
        mean_m = mean_m or self.mean
        columns = {
            order: erlang_density(lengths, order, mean_m)
            / GammaLaw(float(order), mean_m).sf(self.sample.floor)
            for order in orders
        }
        return pd.DataFrame(columns, index=lengths)

    def quantile_pairs(self, most: int = 200) -> pd.DataFrame:
        """Points of a Q-Q plot. Classes are compared at their upper edges, to allow for ties."""
        sample = self.sample
        below = np.cumsum(sample.counts) - (0 if sample.is_grouped else sample.counts / 2)
        usable = np.flatnonzero((below > 0) & (below < self.n))
        usable = usable[np.unique(np.linspace(0, len(usable) - 1, most).astype(int))]
        fitted = sample.quantiles(self.law, below[usable] / self.n)
        return pd.DataFrame({"fitted_m": fitted, "observed_m": sample.high[usable]})

    def to_dict(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "sample"}
        return fields | {
            "claim": self.claim,
            "step": self.sample.step,
            "observed_mean": self.observed_mean,
            "degenerate": self.degenerate,
            "tail": self.tail().to_dict("records"),
        }

    def order_text(self) -> str:
        if self.degenerate:
            return text("The fit is degenerate: the lengths do not settle an order.")
        return text(
            "The most likely order is {k} (95%: {low} to {high}).",
            k=self.k,
            low=self.k_interval[0],
            high=self.k_interval[1],
        )

    def tail_text(self) -> str:
        tail = self.tail()
        if tail["observed_m"].hasnans:
            return text("The longest lengths lie in an open class, so their misfit is unknown.")
        return text(
            "90% of the lengths are within {seen_90:.0f} m and 95% within {seen_95:.0f} m; the "
            "law gives {law_90:.0f} and {law_95:.0f} m.",
            **dict(zip(["seen_90", "seen_95"], tail["observed_m"], strict=True)),
            **dict(zip(["law_90", "law_95"], tail["fitted_m"], strict=True)),
        )

    def summary(self) -> str:
        found = text(
            "The {n:,} lengths average {mean:.1f} m. Erlang law: {verdict} (p = {p:.3f}).",
            n=self.n,
            mean=self.observed_mean,
            verdict=verdict_text(self.verdict),
            p=self.p_value,
        )
        missing = [text("Missing lengths: {n:,}.", n=self.missing)] if self.missing else []
        return " ".join([found, self.order_text(), self.tail_text(), *missing])

    def __repr__(self) -> str:
        return self.summary()


def fit_erlang(
    lengths: ArrayLike,
    *,
    step: float | None = None,
    counts: ArrayLike | None = None,
    seed: int = 0,
    draws: int = 999,
    significance: float = 0.05,
    days: ArrayLike | None = None,
) -> ErlangFit:
    """Fit an Erlang law by maximum likelihood over whole orders, and test it.

    Parameters
    ----------
    lengths
        The lengths; or, with one count fewer than these, class edges, of which the last may be
        infinite. Missing lengths are counted in `missing` and warned of.
    step
        The length of a wagon. n wagons then stand for the interval (n ± ½)·step, given that a
        group has at least one. Without it, whole-wagon ties make the test reject a true law.
    counts
        How many groups have each length, or fall in each class.
    seed, draws
        The seed and size of the bootstrap.
    significance
        The level below which the p-value gives the verdict "does not fit".
    days
        The day of each length, in a list without `counts`. From five days on, the test allows for
        lengths that are alike within a day.

    Returns
    -------
    An `ErlangFit`, in the unit of `lengths`.

    Examples
    --------
    >>> fit = fit_erlang([0, 56, 112, 168, 224, float("inf")], counts=[26, 33, 21, 11, 9])
    >>> fit.k, round(fit.mean), fit.verdict
    (2, 112, 'fits')
    """
    StatisticsOptions(bootstrap_draws=draws, significance=significance)
    checks.whole(0, seed=seed)
    sample = make_sample(lengths, step, counts)
    if sample.missing:
        warnings.warn(
            counted(
                "{n:,} missing length is left out",
                "{n:,} missing lengths are left out",
                sample.missing,
            ),
            YardWarning,
            stacklevel=2,
        )
    likelihood = ErlangLikelihood(sample)
    order = likelihood.best_order()
    log_likelihood, mean = likelihood.profile(order)
    orders = likelihood.order_interval(order)
    law, effect = GammaLaw(float(order), mean), 1.0
    if days is not None:
        values, days = np.asarray(lengths, dtype=float), np.asarray(days)
        if counts is not None or days.shape != values.shape:
            raise YardError(text("days must give a day for each length, and cannot go with counts"))
        is_known = ~np.isnan(values)
        if len(pd.unique(days[is_known])) >= LEAST_DAYS:
            effect = goodness.design_effect(
                sample, law, values[is_known], days[is_known], int(seed)
            )
    p_value = goodness.bootstrap_p_value(sample, law, draws, int(seed), effect)
    return ErlangFit(
        k=order,
        mean=mean,
        k_interval=orders,
        mean_interval=likelihood.mean_interval(order, orders),
        p_value=p_value,
        verdict=_verdict(sample, p_value > significance, effect),
        log_likelihood=log_likelihood,
        n=sample.n,
        missing=sample.missing,
        sample=sample,
        design_effect=effect,
    )


def _verdict(sample: Sample, passes: bool, design_effect: float) -> str:
    if sample.n < LEAST_LENGTHS or (passes and len(sample.counts) < _LEAST_CLASSES):
        return TOO_LITTLE_DATA
    if not passes:
        return DOES_NOT_FIT
    return FITS if sample.n / design_effect >= TELLING_LENGTHS else UNDECIDED


def fit_by_destination(groups: pd.DataFrame, most: int = 15, **options: Any) -> pd.DataFrame:
    """A fit for each of the `most` destinations with the most groups; see `fit_erlang`.

    The mean is the observed one, and a degenerate fit has no order. A column `day` is used.
    """
    sizes = groups["destination"].value_counts().sort_index()
    rows = []
    for destination in sizes.sort_values(ascending=False, kind="stable").index[:most]:
        own = groups[groups["destination"] == destination]
        lengths = own["length_m"]
        orders: tuple[Any, ...] = (None, None, None)
        try:
            fit = fit_erlang(lengths, days=own.get("day"), **options)
        except NotEnoughData:
            found = (*orders, None, TOO_LITTLE_DATA)
        else:
            orders = orders if fit.degenerate else (fit.k, *fit.k_interval)
            found = (*orders, fit.p_value, fit.verdict)
        rows.append((destination, len(lengths), lengths.mean(), *found))
    columns = ["destination", "groups", "mean_m", "k", "k_low", "k_high", "p_value", "verdict"]
    return pd.DataFrame(rows, columns=columns)
