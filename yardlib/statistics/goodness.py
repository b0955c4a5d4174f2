"""Tests of fit that allow for ties: a bootstrap on class counts, and Pearson's table."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from yardlib.statistics.sample import TINY, GammaLaw, Law, Sample, class_shares

_MOST_CLASSES = 40
_LEAST_EXPECTED = 5
_GRID_ERRORS = 6
_EFFECT_DRAWS = 400


def _shares(law: Law, edges: np.ndarray) -> np.ndarray:
    shares = np.maximum(np.diff(law.cdf(edges)), TINY)
    return shares / shares.sum(axis=-1, keepdims=True)


def bootstrap_p_value(
    sample: Sample, law: GammaLaw, draws: int, seed: int, inflation: float = 1.0
) -> float:
    """The share of samples from the law that fit their own refit no better than this one does.

    The statistic is Anderson and Darling's, on classes. Each draw is a row of class counts, and
    is refitted by the best of a grid of orders and means, so all refits are one matrix product
    and the cost does not grow with the sample. The real sample is treated in the same way, and
    its statistic is then divided by `inflation`, which is the `design_effect`.
    """
    edges = _test_edges(sample, law)
    drawn = np.random.default_rng(seed).multinomial(sample.n, _shares(law, edges), size=draws)
    counts = np.vstack([sample.counts_between(edges), drawn])
    gaps, weights = _misfits(counts, _shares(_laws_around(law, sample), edges))
    statistic = (gaps**2 * weights).sum(axis=1)
    statistic[0] /= inflation
    return float(np.mean(statistic >= statistic[0] * (1 - 1e-9)))


def design_effect(
    sample: Sample, law: GammaLaw, lengths: np.ndarray, days: np.ndarray, seed: int
) -> float:
    """How many times more the misfit varies when whole days are resampled than single lengths.

    Lengths of one day can be alike, and then tell less than their number suggests. This is the
    first-order correction of Rao and Scott; it is never below 1.
    """
    edges, rng = _test_edges(sample, law), np.random.default_rng(seed)
    day, classes = pd.factorize(days)[0], np.searchsorted(edges[1:-1], lengths, side="right")
    table = np.zeros((day.max() + 1, len(edges) - 1))
    np.add.at(table, (day, classes), 1)
    seen, count = table.sum(axis=0), len(table)
    # Only the mean is refitted, since a jump between two orders would swamp the rest.
    around = _laws_around(law, sample)
    grid = _shares(GammaLaw(law.shape, np.unique(around.mean)[:, None]), edges)
    gap, weight = _misfits(seen[None], grid)
    by_days = rng.multinomial(count, np.full(count, 1 / count), _EFFECT_DRAWS) @ table
    singly = rng.multinomial(sample.n, seen / seen.sum(), _EFFECT_DRAWS)
    wide, narrow = (((_misfits(c, grid)[0] - gap) ** 2 * weight).sum() for c in (by_days, singly))
    return max(float(wide / narrow) * count / (count - 1), 1.0) if narrow else 1.0


def _test_edges(sample: Sample, law: GammaLaw) -> np.ndarray:
    classes = min(_MOST_CLASSES, max(4, sample.n // 2))
    return sample.edges_near(sample.quantiles(law, np.arange(1, classes) / classes))


def _misfits(counts: np.ndarray, grid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row of counts, its gaps from the likeliest law of the grid, and their weights."""
    blocks = np.array_split(counts, math.ceil(len(counts) / 2000))
    fitted = grid[np.concatenate([(block @ np.log(grid).T).argmax(axis=1) for block in blocks])]
    below = np.cumsum(fitted, axis=1)[:, :-1]
    gaps = np.cumsum(counts, axis=1)[:, :-1] / counts.sum(axis=1, keepdims=True) - below
    return gaps, (fitted[:, :-1] + fitted[:, 1:]) / np.maximum(below * (1 - below), 1e-12)


def _laws_around(law: GammaLaw, sample: Sample) -> GammaLaw:
    """A column of laws that spans the estimates which a draw could give."""
    order = float(law.shape)
    spread = min(3.0, _GRID_ERRORS * math.sqrt(3 / sample.n))
    orders = np.unique(np.maximum(np.round(order * np.exp(np.linspace(-spread, spread, 25))), 1))
    error = 1 / math.sqrt(order * sample.n * max(law.sf(sample.floor), 0.01) ** 2)
    means = law.mean * np.exp(min(3.0, _GRID_ERRORS * error) * np.linspace(-1, 1, 61))
    return GammaLaw(np.repeat(orders, len(means))[:, None], np.tile(means, len(orders))[:, None])


@dataclass(frozen=True, eq=False)
class ChiSquare:
    """Pearson's test. `p_value` is NaN where pooling leaves no degree of freedom."""

    table: pd.DataFrame
    statistic: float
    degrees: int
    p_value: float


def display_edges(sample: Sample) -> np.ndarray:
    """Edges of equal classes for a table or histogram; a frequency table keeps its own."""
    reach = np.searchsorted(np.cumsum(sample.counts), 0.995 * sample.n)
    start = sample.floor if sample.low[0] < sample.high[reach] / 2 else sample.low[0]
    classes = min(24, math.ceil(2 * sample.n ** (1 / 3)) + 1)
    width = (sample.high[reach] - start) / classes
    if sample.step:
        width = max(1, round(width / sample.step)) * sample.step
        return sample.edges_near(
            np.arange(start + width + sample.step / 4, sample.high[reach], width)
        )
    return sample.edges_near(start + width * np.arange(1, classes))


def chi_square(sample: Sample, law: Law, parameters: int) -> ChiSquare:
    """Observed against expected counts, pooling classes until each expects at least five."""
    edges = display_edges(sample)
    shares = class_shares(law, edges[:-1], edges[1:])
    expected = sample.n * shares / max(shares.sum(), TINY)
    starts, held = [0], 0.0
    for place, count in enumerate(expected[:-1]):
        held += count
        if held >= _LEAST_EXPECTED and expected[place + 1 :].sum() >= _LEAST_EXPECTED:
            starts.append(place + 1)
            held = 0.0
    table = pd.DataFrame(
        {
            "from_m": edges[starts],
            "to_m": edges[[*starts[1:], -1]],
            "observed": np.add.reduceat(sample.counts_between(edges), starts).astype(int),
            "expected": np.add.reduceat(expected, starts),
        }
    )
    table["chi_square"] = (table["observed"] - table["expected"]) ** 2 / table["expected"]
    statistic, degrees = float(table["chi_square"].sum()), len(table) - 1 - parameters
    p_value = float(special.chdtrc(degrees, statistic)) if degrees > 0 else math.nan
    return ChiSquare(table, statistic, max(degrees, 0), p_value)
