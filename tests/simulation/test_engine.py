import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yardlib import YardError, simulate_hump, simulate_yard
from yardlib.simulation.hump import pollaczek_khinchine_minutes
from yardlib.simulation.lots import measure, track_fill
from yardlib.simulation.plain import Yard
from yardlib.simulation.traffic import Consist, Traffic, poisson_traffic


def test_the_formula_gives_the_papers_wait_and_the_textbook_md1():
    assert pollaczek_khinchine_minutes([10, 25], [60, 14.09]) == pytest.approx(42, abs=0.05)
    assert pollaczek_khinchine_minutes([10, 25], [53, 14.09]) == pytest.approx(29.6, abs=0.05)
    assert pollaczek_khinchine_minutes([12], [60]) == pytest.approx(30)


def test_the_simple_case_agrees_with_pollaczek_khinchine_within_its_interval():
    results = [simulate_hump([10, 25], [60, 14.09], days=200, seed=seed) for seed in range(20)]
    assert sum(result.interval[0] < 42.0 < result.interval[1] for result in results) >= 17
    assert np.mean([result.mean_wait_minutes for result in results]) == pytest.approx(42, rel=0.04)


def test_every_wait_follows_lindleys_recursion():
    records, free = simulate_hump([10, 25], [60, 14.09], days=20, seed=1).records, 0
    for train in records.to_dict("records"):
        assert train["hump_start"] == pytest.approx(max(train["arrived"], free))
        free = max(train["arrived"], free) + (60, 14.09)[train["class"]]


def test_an_overloaded_hump_is_not_averaged():
    result = simulate_hump([24], [60])
    assert (result.overloaded, result.mean_wait_minutes) == (True, math.inf)
    assert "Overloaded" in repr(result)


@pytest.mark.parametrize(
    ("rates", "minutes", "days", "words"),
    [
        ([10], [60, 1], 5, "minutes has 2"),
        ([-1], [60], 5, "trains_per_day"),
        ([0], [60], 5, "trains_per_day"),
        ([1], [60], 0, "days"),
        ([1], [60], 1e9, "at most"),
    ],
)
def test_bad_arguments_are_refused_by_name(rates, minutes, days, words):
    with pytest.raises(YardError, match=words):
        simulate_hump(rates, minutes, days=days)


def test_a_small_yard_worked_by_hand():
    # Two trains of four 10 m wagons; trains leave at 50 m from a track of 60 m.
    yard = Yard(60, 50, 1, 0.5, completion_minutes=20, departure_minutes=5)
    traffic = Traffic(np.array([0.0, 4.0]), np.zeros(2, int), np.zeros(2, int))
    records = simulate_yard(yard, [Consist.of("T", "AAAA", [10] * 4)], traffic, np.array([10, 10]))
    columns = ["train", "wagons", "hump_start", "on_track", "overflowed", "departed"]
    assert sorted(records[columns].fillna(-1).to_numpy().tolist()) == [
        [0, 4, 3, 13, False, 48],
        [1, 1, 13, 23, False, -1],
        [1, 1, 13, 23, False, 48],
        [1, 2, 13, 43, True, -1],
    ]
    assert list(track_fill(records)["filled_m"]) == [40, 60, 30]
    figures = measure(records, 0, 60 / 1440)
    assert (figures["wait_minutes"], figures["overflow_share"]) == (3, 0.25)
    assert figures["hump_use"] == pytest.approx(20 / 60)
    assert figures["accumulation_wagon_hours"] == pytest.approx(24 * (4 * 10 + 3 * 37) / 60)


WAGONS = st.lists(st.tuples(st.sampled_from("AB"), st.floats(10, 25)), min_size=1, max_size=15)


@given(
    st.lists(WAGONS, min_size=1, max_size=3),
    st.floats(0, 60),
    st.floats(0, 300),
    st.integers(0, 99),
)
def test_no_wagon_is_lost_and_no_track_overfilled(trains, spare_m, completion, seed):
    consists = [Consist.of("T", *zip(*train, strict=True)) for train in trains]
    traffic = poisson_traffic([20], len(consists), 2, [seed])
    yard = Yard(100 + spare_m, 100, completion_minutes=completion)
    records = simulate_yard(yard, consists, traffic, np.full(len(traffic.minutes), 15))
    arrived = [len(trains[index]) for index in traffic.consists]
    assert list(records.groupby("train")["wagons"].sum()) == arrived
    assert records["on_track"].notna().all()
    assert (records["overflowed"] >= (records["on_track"] > records["hump_end"] + 1e-6)).all()
    for _, lots in records.groupby("destination"):
        for moment in lots["on_track"].unique():
            standing = lots[(lots["on_track"] <= moment) & ~(lots["cleared"] <= moment)]
            assert standing["length_m"].sum() <= 100 + spare_m + 1e-5
        assert lots.loc[lots["departed"].isna(), "length_m"].sum() < 100
        if completion > 1:
            assert lots.groupby("gathered")["length_m"].sum().between(75, 100 + 1e-5).all()


def test_littles_law_holds_for_the_queue_and_the_yard():
    consists = [Consist.of("T", "AABAC" * size, [14.7] * 5 * size) for size in (8, 12)]
    traffic = poisson_traffic([30], 2, 200, [0])
    yard = Yard(1050, 850, 10, 0.3, 18, 60)
    figures = measure(simulate_yard(yard, consists, traffic, 20 + 10 * traffic.consists), 5, 200)
    queue = figures["trains_per_day"] * figures["wait_minutes"] / 1440
    assert figures["queue_trains"] == pytest.approx(queue, rel=0.005)
    in_yard = figures["wagons_per_day"] * figures["dwell_h"] / 24
    assert figures["wagons_in_yard"] == pytest.approx(in_yard, rel=0.005)


def test_a_train_longer_than_its_track_is_refused():
    with pytest.raises(YardError, match="longer than the track for A"):
        simulate_yard(
            Yard({"A": 800}), [Consist.of("T", "A", [14])], poisson_traffic([0], 1, 1, [0]), []
        )
