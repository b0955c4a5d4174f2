import math
from pathlib import Path

import brute_force
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yardlib import NoPlanExists, NoPlanFound, Timing, Track, YardError, plan_sorting
from yardlib.sorting.codes import code_count, rotation
from yardlib.sorting.planner import METHODS
from yardlib.sorting.problem import Cycle, Moves, make_problem
from yardlib.sorting.replay import InvalidPlan, replay
from yardlib.sorting.search.lower import lower_bound
from yardlib.sorting.search.model import Best, Effort, Model
from yardlib.sorting.textbook import code_table


def cases(name):
    table = pd.read_csv(Path(__file__).parent.parent / "cases" / name)
    table["groups"] = [list(map(int, text.split())) for text in table["groups"]]
    return list(table.itertuples())


def replayed(plan, groups, tracks, room=math.inf):
    wagons = [(group, 14.7) for group in groups]
    return brute_force.minutes_of(plan.to_dict(), wagons, [room] * tracks, [338] * tracks)


@pytest.mark.parametrize("case", cases("small_trains.csv"), ids=lambda case: case.Index)
def test_small_trains_get_their_known_optima(case):
    room = math.inf if math.isnan(case.track_wagons) else case.track_wagons * 14.7
    if case.least_minutes == "none":
        with pytest.raises(NoPlanExists, match="would suffice"):
            plan_sorting(case.groups, case.tracks, track_length_m=room)
        return
    quickest = plan_sorting(case.groups, case.tracks, track_length_m=room)
    shortest = plan_sorting(case.groups, case.tracks, track_length_m=room, objective="cycles")
    assert quickest.minutes == pytest.approx(float(case.least_minutes), abs=1e-4)
    assert replayed(quickest, case.groups, case.tracks, room) == pytest.approx(quickest.minutes)
    assert shortest.sortings == int(case.least_cycles)
    assert quickest.proved_optimal and shortest.proved_optimal
    assert shortest.lower_bound_minutes <= quickest.minutes + 1e-7


def test_station_trains_beat_fibonacci_and_the_best_known_within_a_tenth_of_the_bound():
    total, gaps, known = 0, [], cases("station_trains.csv")
    for case in known:
        fibonacci = plan_sorting(case.groups, case.tracks, method="fibonacci")
        plan = plan_sorting(case.groups, case.tracks)
        assert fibonacci.minutes == pytest.approx(case.fibonacci_minutes, abs=1e-4)
        assert replayed(plan, case.groups, case.tracks) == pytest.approx(plan.minutes)
        assert fibonacci.lower_bound_minutes <= plan.minutes <= fibonacci.minutes
        assert plan.lower_bound_minutes <= case.best_known_minutes
        total += plan.minutes
        gaps.append(plan.minutes / plan.lower_bound_minutes - 1)
    assert total <= sum(case.best_known_minutes for case in known)
    assert np.mean(gaps) <= 0.10


@pytest.mark.parametrize("seed", range(60))
def test_unlike_tracks_and_wagons_match_a_brute_force(seed):
    rng = np.random.default_rng(seed)
    tracks, size = (2, 6) if seed % 2 else (3, 5)
    groups, lengths = rng.integers(1, 6, size).tolist(), rng.choice([12, 14.7, 20], size).tolist()
    room = rng.choice([30, 45, 60, math.inf], tracks).tolist()
    distances = rng.choice([150, 338, 500], tracks).tolist()
    wagons, yard = list(zip(groups, lengths, strict=True)), list(map(Track, room, distances))
    minutes = brute_force.least(wagons, room, distances, "minutes")
    if minutes is None:
        with pytest.raises(NoPlanExists):
            plan_sorting(groups, yard, wagon_length_m=lengths)
        return
    plan = plan_sorting(groups, yard, wagon_length_m=lengths)
    assert brute_force.minutes_of(plan.to_dict(), wagons, room, distances) == pytest.approx(minutes)
    assert plan.minutes == pytest.approx(minutes) == plan.lower_bound_minutes
    fewest = plan_sorting(groups, yard, wagon_length_m=lengths, objective="cycles")
    assert fewest.sortings == brute_force.least(wagons, room, distances, "cycles")
    # The bound of long trains, left to run to its end and told of no plan.
    assert lower_bound(Model(plan.problem), Best(), Effort(1e5)) <= minutes + 1e-7


@given(st.lists(st.integers(1, 7), min_size=1, max_size=30), st.integers(2, 5))
def test_every_method_gives_a_valid_plan_above_every_bound(groups, tracks):
    methods = [m for m in METHODS if m != "by-group" or len(set(groups)) <= tracks]
    plans = [plan_sorting(groups, tracks, method=method, effort=0.1) for method in methods]
    for plan in plans:
        assert replayed(plan, groups, tracks) == pytest.approx(plan.minutes)
        assert plan.lower_bound_minutes - 1e-7 <= plans[0].minutes <= plan.minutes + 1e-7


@pytest.mark.parametrize("case", cases("station_trains.csv")[::5], ids=lambda case: case.Index)
def test_long_trains_are_planned_within_short_tracks(case):
    room = len(case.groups) * 14.7 * 1.4 / case.tracks
    plan = plan_sorting(case.groups, case.tracks, track_length_m=room)
    assert replayed(plan, case.groups, case.tracks, room) == pytest.approx(plan.minutes)


@given(st.lists(st.integers(1, 9), min_size=13, max_size=40), st.data())
def test_a_few_wagons_of_spare_room_always_give_a_plan(groups, data):
    first = data.draw(st.integers(4, len(groups)))
    room = [14.7 * wagons for wagons in (first, 4, len(groups) - first + 2)]
    plan = plan_sorting(groups, 3, track_length_m=room, effort=0.02)
    minutes = brute_force.minutes_of(plan.to_dict(), [(g, 14.7) for g in groups], room, [338] * 3)
    assert minutes == pytest.approx(plan.minutes)


@pytest.mark.parametrize("seed", range(4))
def test_a_train_that_exactly_fills_many_tracks_in_one_cycle_gets_that_plan(seed):
    rng = np.random.default_rng(seed)
    finished = np.sort(rng.integers(25, size=80)).reshape(40, 2).tolist()
    groups = [finished[track].pop(0) for track in rng.permutation(np.repeat(range(40), 2))]
    plan = plan_sorting(groups, 40, track_length_m=29.4)
    assert plan.sortings == 1
    assert replayed(plan, groups, 40, 29.4) == pytest.approx(plan.minutes)


def test_a_large_train_gets_the_same_good_plan_twice():
    groups = np.random.default_rng(0).integers(30, size=100)
    plan = plan_sorting(groups, 8)
    assert plan == plan_sorting(groups, 8)
    assert plan.minutes < 1.15 * plan.lower_bound_minutes


@pytest.mark.parametrize(
    ("tracks", "assembled", "on_one"),
    [
        (2, [2, 3, 5, 8, 13, 21], [1, 2, 3, 5, 8, 13]),
        (3, [3, 5, 9, 17, 31, 57], [1, 2, 4, 7, 13, 24]),
        (4, [4, 7, 13, 25, 49, 94], [1, 2, 4, 8, 15, 29]),
    ],
)
def test_the_codes_on_offer(tracks, assembled, on_one):
    assert [code_count(tracks, cycles) for cycles in range(1, 7)] == assembled
    assert [len(code_table(tracks, cycles)) for cycles in range(1, 7)] == assembled
    assert [len(rotation(tracks, cycles, 1).codes()) for cycles in range(1, 7)] == on_one


@pytest.mark.parametrize("method", ["optimal", "fibonacci"])
def test_trains_that_need_no_sorting(method):
    empty = plan_sorting([], 2, method=method)
    assert (empty.minutes, empty.to_dict()["cycles"], empty.proved_optimal) == (0, [], True)
    for groups, tracks in (([1, 2, 2, 5], 1), ([1, 2, 2, 5], 4), ([3] * 40, 2)):
        one_cut = brute_force.cycle_minutes([(1, 14.7)] * len(groups), [1], 338)
        assert plan_sorting(groups, tracks, method=method).minutes == pytest.approx(one_cut)


def test_every_constant_is_a_setting():
    timing = Timing(100, 20, 10, 10, 3, 10, 0, 0, 0.5)
    assert plan_sorting([1, 1], 1, timing=timing).minutes == pytest.approx(0.3 + 1 + 0.6 + 0.2)


def test_no_plan_exists_is_told_from_none_found():
    with pytest.raises(NoPlanExists, match=r"one track cannot.*2 track"):
        plan_sorting([2, 1], 1)
    with pytest.raises(NoPlanExists, match=r"cannot hold.*so would 3 of 30 m"):
        plan_sorting([1, 2, 3, 4, 5], 2, track_length_m=30)
    with pytest.raises(NoPlanFound, match="one may exist"):
        plan_sorting(range(200, 0, -1), 2, track_length_m=101 * 14.7, effort=0.05)
    with pytest.raises(NoPlanFound, match="needs tracks of 59 m"):
        plan_sorting([1, 2, 3, 4], 2, track_length_m=30, method="fibonacci")
    with pytest.raises(NoPlanFound, match="needs 3 tracks"):
        plan_sorting([3, 2, 1], 2, method="by-group")


@pytest.mark.parametrize(
    ("groups", "tracks", "options", "words"),
    [
        ([1] * 501, 2, {}, "number of wagons"),
        ([1], 10**9, {}, "tracks must be"),
        ([1], 0, {}, "tracks must be"),
        ([1, "b"], 2, {}, r"groups \(item 2\)"),
        ([1, math.nan], 2, {}, r"groups \(item 2\)"),
        ([1], 2, {"method": "quick"}, "method must be"),
        ([1], 2, {"track_length_m": [50]}, "1 values for 2 tracks"),
        ([1], 2, {"track_length_m": -5}, "track_length_m"),
        ([1], 2, {"wagon_length_m": [0]}, "wagon_length_m"),
    ],
)
def test_bad_arguments_are_refused_by_name(groups, tracks, options, words):
    with pytest.raises(YardError, match=words):
        plan_sorting(groups, tracks, **options)


@pytest.mark.parametrize(
    ("cycles", "assembly", "words"),
    [
        ([(None, (1, 2, 2))], (1, 2), "do not end in the order"),
        ([(None, (1, 1, 1))], (1,), "puts 44.1 m on track 1"),
        ([(None, (1, 2, 3))], (1, 2), "outside 1 to 2"),
        ([(None, (1, 2, 2)), (1, (1, 1))], (1, 2), "takes 1 wagons and sends 2"),
        ([(None, (2, 1, 1))], (1,), "each occupied track"),
        ([(1, (2, 1, 1))], (1, 2), "first cycle"),
    ],
)
def test_the_checker_catches_a_faulty_plan(cycles, assembly, words):
    moves = Moves(tuple(Cycle(*cycle) for cycle in cycles), assembly)
    with pytest.raises(InvalidPlan, match=words):
        replay(make_problem([3, 1, 2], 2, 30), moves)
