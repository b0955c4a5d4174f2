import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from yardlib import YardError, YardWarning, fit_erlang
from yardlib.statistics.erlang import erlang_density, fit_by_destination
from yardlib.statistics.rivals import fit_rivals

EDGES, COUNTS = [0, 56, 112, 168, 224, np.inf], [26, 33, 21, 11, 9]


def whole_wagons(lengths, size=1000):
    rounded = np.round(lengths / 14) * 14
    return rounded[rounded > 0][:size]


@pytest.mark.parametrize("lengths", [[14, 14, 28, 28, 42, 56, 84, 140], [14, 14, 28, 84]])
def test_small_samples_give_their_known_order(lengths):
    fit = fit_erlang(lengths)
    assert (fit.k, fit.mean, fit.verdict) == (2, np.mean(lengths), "too little data")


def test_a_frequency_table_with_an_open_class():
    fit = fit_erlang(EDGES, counts=COUNTS)
    assert (fit.k, round(fit.mean, 2), fit.verdict) == (2, 112.35, "fits")


@given(st.lists(st.integers(5, 400), min_size=3, max_size=30).filter(lambda x: np.std(x) > 25))
def test_order_and_its_interval_match_a_search_with_scipy(lengths):
    orders = np.arange(1, 2000)[:, None]
    likelihoods = stats.gamma.logpdf(lengths, orders, scale=np.mean(lengths) / orders).sum(axis=1)
    allowed = np.flatnonzero(likelihoods >= likelihoods.max() - stats.chi2.ppf(0.95, 1) / 2) + 1
    fit = fit_erlang(lengths, draws=19)
    assert fit.k == likelihoods.argmax() + 1
    assert fit.k_interval == (allowed[0], allowed[-1])
    assert fit.mean_interval[0] < np.mean(lengths) < fit.mean_interval[1]


@pytest.mark.parametrize("order", [1, 3, 9])
def test_grouped_fit_matches_a_search_with_scipy(order):
    lengths = whole_wagons(np.random.default_rng(order).gamma(order, 112 / order, 300), 150)

    def best(k):
        def misfit(mean):
            law = stats.gamma(k, scale=mean / k)
            return -np.log((law.sf(lengths - 7) - law.sf(lengths + 7)) / law.sf(7)).sum()

        return optimize.minimize_scalar(misfit, bounds=(60, 200))

    found = {k: best(k) for k in range(1, 15)}
    k = min(found, key=lambda k: found[k].fun)
    fit = fit_erlang(lengths, step=14)
    assert (fit.k, fit.mean) == (k, pytest.approx(found[k].x, rel=1e-4))


def test_whole_wagon_samples_give_the_right_order_and_an_honest_test():
    rng = np.random.default_rng(2025)
    fits = [
        (k, fit_erlang(whole_wagons(rng.gamma(k, 112 / k, 1300)), step=14, seed=seed))
        for seed, k in enumerate([1, 2, 3] * 100)
    ]
    assert np.mean([fit.k == k for k, fit in fits]) >= 0.97
    assert 0.02 <= np.mean([fit.p_value <= 0.05 for _, fit in fits]) <= 0.08
    assert np.mean([fit.mean_interval[0] < 112 < fit.mean_interval[1] for _, fit in fits]) > 0.91


def test_an_overdispersed_mixture_is_caught_and_named():
    rng = np.random.default_rng(0)
    lengths = whole_wagons(rng.gamma(3, np.where(rng.random(1300) < 0.75, 14, 110)))
    fit = fit_erlang(lengths, step=14)
    assert fit.verdict == "does not fit"
    assert fit_rivals(fit)["law"].iloc[0] == "two-part mixture"


def test_rivals_reach_the_likelihoods_of_scipy():
    lengths = np.random.default_rng(1).gamma(4, 18, 254)
    found = fit_rivals(fit_erlang(lengths)).set_index("law")["log_likelihood"]
    families = {"gamma": stats.gamma, "Weibull": stats.weibull_min, "lognormal": stats.lognorm}
    for name, family in families.items():
        expected = family.logpdf(lengths, *family.fit(lengths, floc=0)).sum()
        assert found[name] == pytest.approx(expected, abs=1e-3)


def test_pearson_table_is_pooled_and_matches_scipy():
    lengths = whole_wagons(np.random.default_rng(3).gamma(2, 56, 200), 150)
    pearson = fit_erlang(lengths, step=14).chi_square()
    table = pearson.table
    assert table["expected"].min() >= 5
    assert list(table["observed"]) == list(np.histogram(lengths, [*table["from_m"], np.inf])[0])
    expected = stats.chisquare(table["observed"], table["expected"], ddof=2)
    assert (pearson.statistic, pearson.p_value) == pytest.approx(tuple(expected))


def test_a_very_narrow_sample_gives_its_large_order():
    lengths = np.random.default_rng(0).normal(100, 0.001, 500)
    assert fit_erlang(lengths).k == pytest.approx(lengths.mean() ** 2 / lengths.var(), rel=1e-4)


def test_counts_stand_for_repeated_values():
    counted = fit_erlang([14, 28, 42, 70], counts=[9, 20, 12, 4], step=14)
    assert counted == fit_erlang(np.repeat([14, 28, 42, 70], [9, 20, 12, 4]), step=14)


@pytest.mark.parametrize(
    ("lengths", "options", "words"),
    [
        ([], {}, "empty"),
        ([28, 28, 28], {}, "every length is 28"),
        ([14, 0], {}, "length 2 is 0"),
        ([14, -3.5], {}, "length 2 is -3.5"),
        ([np.inf, 14], {}, "length 1 is inf"),
        ([14, "long"], {}, "'long'"),
        ([14, 28], {"step": 0}, "step"),
        ([14, 28], {"counts": [1, 2, 3]}, "3 counts"),
        ([14, 28], {"counts": [1, -2]}, "count 2 is -2"),
        ([0, 50, 40], {"counts": [1, 2]}, "class edge 3 is 40"),
    ],
)
def test_impossible_lengths_are_refused_by_value(lengths, options, words):
    with pytest.raises(YardError, match=words):
        fit_erlang(lengths, **options)


def test_missing_lengths_are_counted_aloud():
    with pytest.warns(YardWarning, match="2 missing"):
        fit = fit_erlang([14, None, 28, np.nan, 84])
    assert (fit.n, fit.missing) == (3, 2)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_formula_10_matches_scipy(order):
    lengths = [0, 14, 112, 500]
    expected = stats.erlang.pdf(lengths, order, scale=112 / order)
    assert erlang_density(lengths, order, 112) == pytest.approx(expected)


def test_a_destination_with_one_group_has_too_little_data():
    groups = pd.DataFrame({"destination": list("aaaab"), "length_m": [14, 14, 28, 84, 42]})
    table = fit_by_destination(groups)
    assert table["k"].iloc[0] == 2
    assert list(table["verdict"]) == ["too little data"] * 2
