"""The Erlang likelihood over whole orders, with location 0."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from yardlib.statistics.sample import GammaLaw, Sample, excess, gamma_constant

# Classes cannot show a spread much finer than their width, so the order is capped there.
MAX_GROUPED_ORDER = 10**6
_MAX_EXACT_ORDER = 10**34
# Half the 95 % point of chi-squared with one degree of freedom.
_DROP = 1.920729410347062


class ErlangLikelihood:
    """The log-likelihood of a sample, maximised over the mean for each order in turn."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.centre, self.cv = sample.mean_and_cv()
        self.max_order = MAX_GROUPED_ORDER if sample.is_grouped else _MAX_EXACT_ORDER
        self._profiles: dict[int, tuple[float, float]] = {}
        self._spread = float(sample.counts @ excess(sample.middles / self.centre)) / sample.n
        self._log_sum = float(sample.counts @ np.log(sample.middles))

    def at(self, order: int, mean: float) -> float:
        if self.sample.is_grouped:
            return self.sample.log_likelihood(GammaLaw(order, mean))
        shape = float(order)
        misfit = shape * (self._spread + excess(self.centre / mean))
        return float(self.sample.n * (gamma_constant(shape) - misfit) - self._log_sum)

    def profile(self, order: int) -> tuple[float, float]:
        """The greatest log-likelihood at this order, and the mean that gives it."""
        if order not in self._profiles:
            mean = self._best_mean(order) if self.sample.is_grouped else self.centre
            self._profiles[order] = self.at(order, mean), mean
        return self._profiles[order]

    def _best_mean(self, order: int) -> float:
        reach = min(3.0, 6 * self.cv + 3 / math.sqrt(order))
        found = optimize.minimize_scalar(
            lambda shift: -self.at(order, self.centre * math.exp(shift)),
            bounds=(-reach, reach),
            method="bounded",
            options={"xatol": 1e-6 * reach},
        )
        return self.centre * math.exp(found.x)

    def best_order(self) -> int:
        """The order after which the likelihood stops rising."""
        if not self.sample.is_grouped:
            # The gamma shape lies between 1/(2s) and 1/(2s) + 1/2, s being ln(mean) - mean(ln).
            least = max(1, int(0.5 / self._spread))
            return max(range(least, least + 3), key=lambda order: self.profile(order)[0])

        def falls(order: int) -> bool:
            return self.profile(order + 1)[0] <= self.profile(order)[0] + 1e-9

        start = min(max(1, round(1 / self.cv**2)), self.max_order)
        if not falls(start):
            return min(self._last(start, +1, lambda order: not falls(order)) + 1, self.max_order)
        return self._last(start, -1, falls)

    def order_interval(self, best: int) -> tuple[int, int]:
        """The orders that a likelihood-ratio test at 5 % does not reject."""
        least = self.profile(best)[0] - _DROP

        def allowed(order: int) -> bool:
            return self.profile(order)[0] >= least

        return self._last(best, -1, allowed), self._last(best, +1, allowed)

    def mean_interval(self, best: int, orders: tuple[int, int]) -> tuple[float, float]:
        """The means that the same test allows under any of those orders."""
        least = self.profile(best)[0] - _DROP
        tried = {best, *orders, (orders[0] + best) // 2}
        ends = [self._mean_at_drop(order, side, least) for order in tried for side in (-1, 1)]
        return min(ends), max(ends)

    def _mean_at_drop(self, order: int, side: int, least: float) -> float:
        mean = self.profile(order)[1]

        def surplus(shift: float) -> float:
            return self.at(order, mean * math.exp(side * shift)) - least

        reach = 3 / math.sqrt(float(order) * self.sample.n)
        while surplus(reach) > 0:
            if (reach := reach * 2) > 8:
                return math.inf if side > 0 else 0.0
        if surplus(0) <= 0:
            return mean
        return mean * math.exp(side * optimize.brentq(surplus, 0, reach, xtol=1e-5 * reach))

    def _last(self, start: int, direction: int, holds: Callable[[int], bool]) -> int:
        """The farthest order from `start` for which a test holds: gallop out, then bisect."""
        good, stride = start, 1
        while True:
            bad = int(np.clip(good + direction * stride, 1, self.max_order))
            if bad == good:
                return good
            if not holds(bad):
                break
            good, stride = bad, stride * 2
        while abs(bad - good) > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if holds(middle) else (good, middle)
        return good
