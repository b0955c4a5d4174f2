"""What chapters 1 to 3 say of stations whose truth is planted."""

import numpy as np
import pandas as pd
import planted
import pytest
from scipy import stats

from yardlib import YardError, fit_erlang
from yardlib.shell.findings import concentration, group_lengths, station_data
from yardlib.shell.workbook.book import Workbook
from yardlib.statistics.rivals import fit_rivals


def grouped(draw, count=70, seed=0):
    rng = np.random.default_rng(seed)
    return planted.grouped_trains(rng, count, lambda size: draw(rng, size))


def erlang(order):
    return lambda rng, size: rng.gamma(order, 8 / order, size)


def lengths_finding(trains, **settings):
    book = Workbook(planted.table(trains), **settings)
    return group_lengths.answer(book, fit_rivals(book.erlang))


def test_a_true_erlang_law_in_uneven_batched_trains_is_seldom_rejected():
    stations = [grouped(erlang(1 + seed % 3), seed=seed) for seed in range(200)]
    books = [
        Workbook(planted.table(t + planted.block_trains(10)), bootstrap_draws=199) for t in stations
    ]
    assert 0.02 <= np.mean([book.erlang.verdict == "does not fit" for book in books]) <= 0.09


@pytest.mark.parametrize(
    ("draw", "count", "words", "holds"),
    [
        (erlang(2), 150, "order 2 fits, within the paper's", True),
        (erlang(8), 70, "fits, outside the paper's", False),
        (lambda rng, size: rng.logseries(0.95, size), 150, "does not fit", False),
        (erlang(2), 9, "is undecided", None),
        (erlang(2), 2, "too little data", None),
    ],
)
def test_each_verdict_on_lengths_follows_the_observed_mean(draw, count, words, holds):
    trains = grouped(draw, count)
    finding = lengths_finding(trains, significance=0.002)
    mean_m = 14 * sum(map(len, trains)) / sum(len(set(train)) for train in trains)
    assert finding.headline.startswith(f"Groups average {mean_m:.1f} m.")
    assert words in finding.headline and finding.claims[0].holds is holds
    assert finding.values["erlang"]["observed_mean"] == pytest.approx(mean_m)


def test_single_destination_trains_change_neither_fit_and_are_counted():
    trains = grouped(erlang(3))
    plain, more = (Workbook(planted.table(t)) for t in (trains, trains + planted.block_trains(10)))
    assert more.erlang == plain.erlang
    for name in ("coefficient", "interval", "p_value", "per_train"):
        assert getattr(more.concentration, name) == getattr(plain.concentration, name)
    assert "10 single-group trains are left out." in concentration.answer(more).caveats
    included = lengths_finding(trains + planted.block_trains(40), with_single_group=True)
    assert "does not fit" in included.headline and "40 single-group trains are included" in str(
        included
    )


@pytest.mark.parametrize("setting", [{"least_groups": 3}, {"largest_group_share": 0.9}])
def test_a_setting_says_how_mixed_a_train_must_be(setting):
    trains = [np.arange(12) % 3, np.arange(20) % 4, np.r_[[0] * 40, 1]]
    assert Workbook(planted.table(trains)).arrivals.trains == (3, 0)
    assert Workbook(planted.table(trains), **setting).arrivals.trains == (2, 1)


def test_the_size_of_the_misfit_is_that_of_the_quantiles():
    lengths = np.random.default_rng(0).gamma(2.3, 50, 100_000)
    fit = fit_erlang(lengths, draws=99)
    assert fit.verdict == "does not fit"
    assert list(fit.tail()["observed_m"]) == pytest.approx(
        np.quantile(lengths, [0.9, 0.95]), rel=1e-3
    )
    assert list(fit.tail()["fitted_m"]) == pytest.approx(
        stats.erlang.ppf([0.9, 0.95], 2, scale=fit.mean / 2)
    )


@pytest.mark.parametrize(
    ("name", "law", "grid"),
    [
        ("geometric", stats.geom, [np.linspace(0.2, 0.4, 201)]),
        ("logarithmic", stats.logser, [np.linspace(0.8, 0.99, 381)]),
        (
            "negative binomial",
            stats.nbinom,
            np.meshgrid(np.linspace(0.2, 0.8, 61), np.linspace(0.05, 0.25, 81)),
        ),
    ],
)
def test_laws_for_whole_wagons_reach_the_likelihood_of_a_grid_in_scipy(name, law, grid):
    wagons = law.rvs(*(axis.mean() for axis in grid), size=3000, random_state=0)
    values, counts = np.unique(wagons[wagons > 0], return_counts=True)
    flat = [axis.ravel() for axis in grid]
    best = (counts @ (law.logpmf(values[:, None], *flat) - law.logsf(0, *flat))).max()
    found = fit_rivals(fit_erlang(14 * values, counts=counts, step=14)).set_index("law").loc[name]
    assert best - 1e-6 <= found["log_likelihood"] <= best + 0.1
    assert found["delta_aic"] < 4 and not found["degenerate"]


def test_degenerate_fits_are_marked_and_their_parameters_withheld():
    heavy = fit_erlang([14, 28, 42, 140, 420], counts=[900, 30, 8, 4, 2], step=14)
    rivals = fit_rivals(heavy).set_index("law")
    assert rivals.loc["gamma", "parameters"] == "degenerate" and not rivals["degenerate"].iloc[0]
    narrow = fit_erlang([14, 28], counts=[50, 3], step=14)
    assert narrow.degenerate and "degenerate" in narrow.summary() and "95%:" not in narrow.summary()


@pytest.mark.parametrize(
    ("c", "count", "words", "holds"),
    [
        (1.33, 70, "rule holds", True),
        (1.8, 70, "does not fit", False),
        (1.33, 5, "too little", None),
    ],
)
def test_each_verdict_on_flows_says_what_the_misfit_costs(c, count, words, holds):
    trains = planted.batched_trains(np.random.default_rng(0), count, 6, c)
    finding = concentration.answer(Workbook(planted.table(trains), significance=0.002))
    assert words in finding.headline and finding.claims[0].holds is holds
    cuts = np.mean([1 + np.count_nonzero(np.diff(train)) for train in trains])
    assert f"The trains have {cuts:.1f} cuts each." in finding.caveats[0]


@pytest.mark.parametrize(("c", "words"), [(1.33, "rule holds"), (1.8, "does not fit")])
def test_the_regression_across_stations(c, words):
    rng = np.random.default_rng(0)
    books = [Workbook(planted.table(planted.batched_trains(rng, 40, k, c))) for k in (6, 9, 18)]
    said = concentration.across(pd.concat(book.concentration.directions for book in books), 0.002)
    assert words in said and "free exponent" in said


def test_the_data_is_counted_and_a_hole_in_its_dates_is_not():
    wagons = planted.station(days=20)
    late = wagons["arrived"] > "2025-03-11"
    wagons.loc[late, "arrived"] += pd.Timedelta(days=100)
    finding = station_data.answer(Workbook(wagons))
    assert "80 multi-group and 160 single-group" in finding.headline
    assert finding.values["data"]["days"] == pytest.approx(20, rel=0.03)
    assert "Gaps of 100 days" in str(finding)
    assert "no dates" in str(station_data.answer(Workbook(wagons.drop(columns="arrived"))))


def test_lengths_that_are_alike_within_a_day_do_not_refute_a_true_erlang_law():
    rng = np.random.default_rng(0)
    books = [Workbook(planted.swinging_groups(rng, 7, 2), bootstrap_draws=199) for _ in range(150)]
    assert 0.02 <= np.mean([book.erlang.verdict == "does not fit" for book in books]) <= 0.09
    blind = [fit_erlang(book.lengths.lengths, step=14, draws=199) for book in books]
    assert np.mean([fit.verdict == "does not fit" for fit in blind]) > 0.12
    with pytest.raises(YardError, match="a day for each length"):
        fit_erlang([14, 28, 42], days=[1, 2])


def test_a_false_law_is_still_rejected_on_dated_trains():
    trains = grouped(lambda rng, size: rng.logseries(0.95, size))
    book = Workbook(planted.at_minutes(trains, 144 * np.arange(len(trains))))
    assert book.erlang.verdict == "does not fit"


def test_thin_data_never_confirms_the_erlang_law():
    rng = np.random.default_rng(0)
    fits = [fit_erlang(14 * rng.integers(1, 16, 35), step=14, draws=199) for _ in range(30)]
    assert {fit.verdict for fit in fits} == {"undecided", "does not fit"}


def test_an_order_is_within_the_papers_only_if_its_whole_interval_is():
    lengths = stats.gamma.ppf((np.arange(150) + 0.5) / 150, 3.5, scale=32)
    fit = fit_erlang(lengths)
    assert (fit.verdict, fit.k_interval, fit.claim) == ("fits", (3, 4), "undecided")


def test_the_batch_is_measured_and_formula_6_stands_beside_the_observed_cuts():
    trains = planted.batched_trains(np.random.default_rng(0), 300, 7, 1.33, batch=3.3)
    book = Workbook(planted.table(trains))
    cuts = np.mean([1 + np.count_nonzero(np.diff(train)) for train in trains])
    by_rule = np.mean(list(map(len, trains))) / 3.3 * (1 - 1.33 / 7)
    assert book.concentration.batch_wagons == pytest.approx(3.3, rel=0.04)
    assert book.concentration.observed_cuts == pytest.approx(cuts)
    assert book.concentration.directions["cuts_by_rule"][0] == pytest.approx(by_rule, rel=0.04)
    assert book.basis.sources["statistics.batch_wagons"] == "file"
    stated = concentration.answer(Workbook(planted.table(trains), batch_wagons=1.6))
    assert f"have {cuts:.1f} cuts" in str(stated) and "taken as r = 1.6" in str(stated)
