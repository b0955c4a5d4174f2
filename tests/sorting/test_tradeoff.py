import math

import brute_force
import numpy as np
import pytest

from yardlib import Track, generate_wagons
from yardlib.shell.plots.tradeoff import plot_trade_off
from yardlib.sorting.study import service_levels
from yardlib.sorting.tradeoff import least_lengths, trade_off
from yardlib.sorting.trains import Train, ascending_order, make_trains


def train_of(groups):
    return Train("T", (), (), tuple(groups), (10.0,) * len(groups))


def least(train, room, objective):
    wagons = [(rank, 10) for rank in train.ranks]
    return brute_force.least(wagons, room, [338] * len(room), objective, gather=True) or math.inf


TRAINS = [train_of(np.random.default_rng(n).integers(5, size=4)) for n in range(8)]
TRAINS += [train_of([2, 3, 4, 1, 1]), train_of([1, 3, 2, 4, 4])]


def test_shares_and_minutes_match_a_brute_force_on_the_same_trains():
    own = [30, 20]
    result = trade_off(TRAINS, [2, 3], [20, 30], yard=list(map(Track, own)), gather=True, effort=20)
    rooms = [[20] * 2, [30] * 2, [20] * 3, [30] * 3, own]
    minutes = np.array([[least(train, room, "minutes") for room in rooms] for train in TRAINS])
    common = np.isfinite(minutes).all(axis=1)
    assert result.compared == common.sum() == 8
    served = [*result.table["served_percent"], result.own["served_percent"]]
    assert served == pytest.approx(100 * np.isfinite(minutes).mean(axis=0))
    means = [*result.table["mean_minutes"], result.own["mean_minutes"]]
    assert means == pytest.approx(minutes[common].mean(axis=0), rel=1e-3)
    assert "this station" in plot_trade_off(result).lines[0].get_label()


def test_a_limit_on_cycles_turns_trains_away_and_a_poor_yard_has_no_mean():
    trains = [train_of([2, 1])] * 3 + [train_of([3, 2, 1])]
    table = trade_off(trains, [2, 3], [30], most_cycles=1).table
    assert list(table["served_percent"]) == [75, 100]
    assert list(table["mean_minutes"].isna()) == [True, False]


@pytest.mark.parametrize("cycles", [1, 2])
def test_the_least_lengths_match_a_brute_force(cycles):
    needs = sorted(
        next((m for m in (20, 30, 40, 50) if least(t, [m, m], "cycles") <= cycles), math.inf)
        for t in TRAINS
    )
    expected = [None if needs[n] == math.inf else needs[n] for n in (2, 7, 9)]
    assert least_lengths(TRAINS, 2, [30, 80, 100], most_cycles=cycles, gather=True) == expected


def test_a_service_level_is_met_by_the_planner_on_the_old_demo_within_650_m():
    wagons = generate_wagons(70, seed=5)
    trains = make_trains(wagons, ascending_order(wagons["destination"].unique()))
    level = service_levels(trains, [3], [95]).iloc[0]
    assert level["tracks"] == 3 and level["track_length_m"] <= 650
    table = trade_off(trains, [3], [level["track_length_m"]], most_cycles=3, effort=5).table
    assert table["served_percent"].item() >= 95
