"""Σp² = c/k on stations whose flows are planted."""

from itertools import permutations

import numpy as np
import planted
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yardlib import YardError, fit_concentration
from yardlib.statistics.directions import flow_table
from yardlib.statistics.flows import describe_flows

ONE, THREE = {"all": (70, 12)}, {"a": (24, 6), "b": (24, 9), "c": (24, 15)}


def station(rng, directions, *coefficients):
    trains, names = [], []
    for place, (name, (count, k)) in enumerate(directions.items()):
        c = coefficients[place % len(coefficients)]
        trains += planted.batched_trains(rng, count, k, c, first=20 * place)
        names += [name] * count
    return planted.table(trains, direction=names)


def rejected(directions, c, stations):
    rng = np.random.default_rng(0)
    fits = [fit_concentration(station(rng, directions, c)) for _ in range(stations)]
    assert np.mean([fit.coefficient for fit in fits]) == pytest.approx(c, abs=0.03)
    return np.mean([fit.verdict == "does not fit" for fit in fits])


@pytest.mark.parametrize("directions", [ONE, THREE], ids=len)
def test_a_true_rule_is_seldom_rejected_and_a_false_one_nearly_always(directions):
    assert 0.02 <= rejected(directions, 1.33, 300) <= 0.09
    assert rejected(directions, 1.0, 40) >= 0.95
    assert rejected(directions, 1.8, 40) >= 0.95


@given(st.lists(st.lists(st.integers(0, 3), min_size=1, max_size=5), min_size=3, max_size=5))
def test_the_estimate_and_its_error_match_a_count_of_all_pairs(trains):
    def chance(trains):
        return np.mean(
            [a == b for one, other in permutations(trains, 2) for a in one for b in other]
        )

    found = describe_flows(flow_table(planted.table(trains)))
    without = [chance(trains[:n] + trains[n + 1 :]) for n in range(len(trains))]
    assert found["sum_p2"] == pytest.approx(chance(trains))
    assert found["error"] == pytest.approx(
        found["k"] * np.sqrt((len(trains) - 1) * np.var(without)), abs=1e-9
    )


@given(st.lists(st.lists(st.integers(0, 5), min_size=1, max_size=9), min_size=0, max_size=4))
def test_no_interval_leaves_what_is_possible(trains):
    fit = fit_concentration(planted.table([[0, 1, 1], *trains]))
    k = fit.directions["k"].iloc[0]
    assert 1 <= fit.interval[0] <= fit.coefficient <= fit.interval[1] <= k
    assert 1 <= fit.per_train_interval[0] <= fit.per_train <= fit.per_train_interval[1] <= k


def test_equal_flows_look_like_the_rule_only_train_by_train():
    fit = fit_concentration(station(np.random.default_rng(0), ONE, 1.0))
    assert (fit.verdict, fit.coefficient) == ("does not fit", pytest.approx(1, abs=0.02))
    assert fit.per_train == pytest.approx(1.33, abs=0.1)
    assert fit.cuts_error == pytest.approx(fit.trains["wagons"].mean() / 1.6 * 0.33 / 12, rel=0.06)


def test_directions_that_only_average_to_the_rule_do_not_pass():
    fit = fit_concentration(
        station(np.random.default_rng(0), {"a": (60, 9), "b": (60, 9)}, 1.02, 1.64)
    )
    assert fit.coefficient == pytest.approx(1.33, abs=0.08)
    assert fit.directions_differ and fit.verdict == "does not fit"


def test_the_free_exponent_finds_a_planted_one():
    rng, directions = np.random.default_rng(0), {str(k): (150, k) for k in (4, 9, 18)}
    steady = fit_concentration(station(rng, directions, 1.33)).exponent
    rising = fit_concentration(station(rng, directions, *(k**0.2 for k in (4, 9, 18)))).exponent
    assert (steady.value, rising.value) == pytest.approx((1, 0.8), abs=0.06)
    assert rising.interval[1] < 1


def test_a_column_a_setting_and_the_index_give_the_same_directions():
    wagons = station(np.random.default_rng(0), THREE, 1.33)
    by_column, plain = fit_concentration(wagons), wagons.drop(columns="direction")
    listed = wagons.groupby("direction")["destination"].agg(lambda names: sorted(set(names)))
    number = wagons["train"].str[1:].str.zfill(3)
    index = (
        wagons["direction"].map({"a": "6980", "b": "7300", "c": "7400"}) + "-" + number + "-7200"
    )
    for fit, source in (
        (fit_concentration(plain, directions=listed.to_dict()), "setting"),
        (fit_concentration(plain.assign(train=index)), "index"),
        (fit_concentration(plain.assign(train=index.str.replace("-", ""))), "index"),
    ):
        assert (fit.directions_from, list(fit.directions["k"])) == (source, [6, 9, 15])
        assert fit.coefficient == pytest.approx(by_column.coefficient)
    pooled = fit_concentration(plain.assign(train=number + "1-001-7200"))
    assert (pooled.directions_from, pooled.families, by_column.families) == ("", 3, 1)
    with pytest.raises(YardError, match="unknown destination 'X'"):
        fit_concentration(plain, directions={"north": ["X"]})


def test_while_new_destinations_turn_up_only_a_high_c_is_a_verdict():
    rng = np.random.default_rng(0)
    for c, verdict in ((1.0, "too little data"), (1.8, "does not fit")):
        trains = planted.batched_trains(rng, 70, 12, c)
        trains[:4] = [np.r_[train, 50 + n] for n, train in enumerate(trains[:4])]
        fit = fit_concentration(planted.table(trains))
        assert (fit.verdict, fit.k_settled) == (verdict, False)
        assert "k is not settled" in fit.summary()


def verdicts(stations, *arguments, **keywords):
    rng = np.random.default_rng(0)
    made = (planted.swinging_station(rng, *arguments, **keywords) for _ in range(stations))
    return np.array([fit_concentration(wagons).verdict for wagons in made])


@pytest.mark.parametrize(("days", "directions"), [(7, 1), (7, 3), (30, 1)])
def test_flows_that_swing_from_day_to_day_do_not_refute_a_true_rule(days, directions):
    found = verdicts(200, days, 1.33, directions=directions)
    assert 0.02 <= np.mean(found == "does not fit") <= 0.09


@pytest.mark.parametrize("c", [1.0, 1.8])
def test_a_false_rule_is_rejected_in_spite_of_the_swings(c):
    assert np.mean(verdicts(30, 30, c) == "does not fit") >= 0.95


def test_thin_data_leaves_the_rule_undecided():
    rng = np.random.default_rng(0)
    fits = []
    for _ in range(100):
        trains = [train[:12] for train in planted.batched_trains(rng, 12, 4, 1.8, batch=4)]
        fits.append(fit_concentration(planted.table([np.r_[train, 3] for train in trains])))
    found = [fit.verdict for fit in fits]
    assert found.count("fits") <= 9 and found.count("undecided") >= 20
    assert all(
        fit.interval[0] > 1 and fit.interval[1] < 1.8 for fit in fits if fit.verdict == "fits"
    )


def test_with_five_days_only_wagons_of_different_days_are_paired():
    days = [[[0, 0, 1], [0, 2]], [[1, 1, 2]], [[0, 1], [2, 2, 0]], [[0, 1, 2]], [[1, 0, 0, 0]]]
    minutes = [1440 * day + 60 for day, trains in enumerate(days) for _ in trains]
    fit = fit_concentration(planted.at_minutes([t for trains in days for t in trains], minutes))
    pairs = permutations(map(np.concatenate, days), 2)
    assert fit.by_days and fit.directions["c"][0] == pytest.approx(
        3 * np.mean([a == b for one, other in pairs for a in one for b in other])
    )


@pytest.mark.parametrize("days", [1, 4])
def test_a_few_days_do_not_refute_a_true_rule_by_their_swing(days):
    assert np.mean(verdicts(100, days, 1.33, daily=20) == "does not fit") <= 0.09


@pytest.mark.parametrize("c", [1.0, 2.2])
def test_four_days_still_refute_a_rule_that_is_plainly_false(c):
    assert np.mean(verdicts(20, 4, c, daily=20) == "does not fit") >= 0.8
