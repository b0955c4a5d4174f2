import math
import re
from pathlib import Path

import brute_force
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yardlib import NoPlanExists, NoPlanFound, Timing, Track, YardError, YardWarning, plan_sorting
from yardlib.retired import code_table
from yardlib.sorting.codes import code_count, rotation
from yardlib.sorting.planner import METHODS
from yardlib.sorting.problem import Cycle, Moves, make_problem
from yardlib.sorting.replay import InvalidPlan, replay
from yardlib.sorting.search.model import Model
from yardlib.sorting.search.run import Search
from yardlib.sorting.search.state import MOST_CYCLES

pytestmark = pytest.mark.filterwarnings("ignore::yardlib.YardWarning")


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    plan_sorting([3, 1, 2, 1] * 4, 2)


def cases(name):
    table = pd.read_csv(Path(__file__).parent.parent / "cases" / name)
    table["groups"] = [list(map(int, text.split())) for text in table["groups"]]
    return list(table.itertuples())


def replayed(plan, groups, tracks, room=math.inf, **rules):
    wagons = [(group, 14.7) for group in groups]
    return brute_force.minutes_of(plan.to_dict(), wagons, [room] * tracks, [338] * tracks, **rules)


def room_of(case):
    return math.inf if math.isnan(case.track_wagons) else case.track_wagons * 14.7


@pytest.mark.parametrize("case", cases("small_trains.csv"), ids=lambda case: case.Index)
def test_small_trains_get_their_known_optima(case):
    room, gather = room_of(case), bool(case.gather)
    options = {"track_length_m": room, "gather": gather, "timing": Timing(device=case.device)}
    if case.least_minutes == "none":
        with pytest.raises(NoPlanExists, match="would suffice"):
            plan_sorting(case.groups, case.tracks, **options)
        return
    quickest = plan_sorting(case.groups, case.tracks, **options)
    shortest = plan_sorting(case.groups, case.tracks, objective="cycles", **options)
    assert quickest.minutes == pytest.approx(float(case.least_minutes), abs=1e-4)
    checked = replayed(quickest, case.groups, case.tracks, room, gather=gather, device=case.device)
    assert checked == pytest.approx(quickest.minutes)
    assert shortest.sortings == int(case.least_cycles)
    assert quickest.proved_optimal and shortest.proved_optimal
    assert shortest.lower_bound_minutes <= quickest.minutes + 1e-7


@pytest.mark.parametrize(("kind", "widest"), [(0, 0.06), (1, 0.15), (2, 0.15), (3, 0.15)])
def test_station_trains_reach_the_best_known_close_to_the_bound(kind, widest):
    total, gaps, known = 0, [], cases("station_trains.csv")[18 * kind : 18 * kind + 18]
    for case in known:
        room, timing = room_of(case), Timing(device=case.device)
        options = {"track_length_m": room, "gather": True, "timing": timing}
        plan = plan_sorting(case.groups, case.tracks, **options)
        checked = replayed(plan, case.groups, case.tracks, room, gather=True, device=case.device)
        assert checked == pytest.approx(plan.minutes)
        assert plan.lower_bound_minutes <= case.best_known_minutes + 1e-4
        if room == math.inf:
            fibonacci = plan_sorting(case.groups, case.tracks, method="fibonacci", **options)
            assert fibonacci.minutes == pytest.approx(case.fibonacci_minutes, abs=1e-4)
            assert fibonacci.lower_bound_minutes - 1e-7 <= plan.minutes <= fibonacci.minutes
        total += plan.minutes
        gaps.append(plan.minutes / plan.lower_bound_minutes - 1)
    assert total <= sum(case.best_known_minutes for case in known)
    assert np.mean(gaps) <= widest


@pytest.mark.parametrize("seed", range(48))
def test_unlike_tracks_and_wagons_with_both_limits_match_a_brute_force(seed):
    rng = np.random.default_rng(seed)
    tracks, size = (2, 6) if seed % 2 else (3, 5)
    groups, lengths = rng.integers(1, 6, size).tolist(), rng.choice([12, 14.7, 20], size).tolist()
    room = rng.choice([30, 45, 60, math.inf], tracks).tolist()
    distances = rng.choice([150, 338, 500], tracks).tolist()
    rules = {
        "gather": bool(rng.integers(2)),
        "longest_cut_wagons": [None, 1, 2][rng.integers(3)],
        "longest_pull_m": [None, 30, 50][rng.integers(3)],
    }
    device = ["hump", "lead"][rng.integers(2)]
    options = {"wagon_length_m": lengths, "timing": Timing(device=device), **rules}
    wagons, yard = list(zip(groups, lengths, strict=True)), list(map(Track, room, distances))
    minutes = brute_force.least(wagons, room, distances, "minutes", device=device, **rules)
    if minutes is None:
        with pytest.raises(NoPlanExists):
            plan_sorting(groups, yard, **options)
        return
    plan = plan_sorting(groups, yard, **options)
    checked = brute_force.minutes_of(
        plan.to_dict(), wagons, room, distances, device=device, **rules
    )
    assert checked == pytest.approx(minutes)
    assert plan.minutes == pytest.approx(minutes) == plan.lower_bound_minutes
    fewest = plan_sorting(groups, yard, objective="cycles", **options)
    assert fewest.sortings == brute_force.least(wagons, room, distances, "cycles", **rules)
    # Told of no plan, the proof must come upon the best one by itself.
    assert Search(Model(plan.problem)).prove(1) == pytest.approx(minutes)


@pytest.mark.parametrize("seed", range(12))
def test_a_bound_that_knows_of_no_plan_is_below_the_best_found(seed):
    rng = np.random.default_rng(seed)
    groups, lengths, room = mixed_train(rng, [0.4, 0.7, 0.9][seed % 3], size=24)
    timing = Timing(device=["hump", "lead"][seed % 2])
    plan = plan_sorting(
        groups,
        len(room),
        track_length_m=room,
        wagon_length_m=lengths,
        timing=timing,
        gather=True,
        tighten_bound=False,
    )
    assert 0.8 * plan.minutes < Search(Model(plan.problem)).prove(0.5) <= plan.minutes + 1e-7


def mixed_train(rng, fullness, size=57):
    """Batches of wagons of mixed lengths, and unlike tracks that they fill to a share."""
    groups = np.repeat(rng.integers(rng.integers(5, 13), size=size), rng.geometric(0.5, size))
    lengths = rng.choice([12.02, 13.92, 14.73, 16.97, 19.62], size)
    shares = rng.uniform(1, 2, rng.integers(2, 6))
    return groups[:size], lengths, shares / shares.sum() * lengths.sum() / fullness


@pytest.mark.parametrize("seed", range(12))
def test_short_tracks_never_double_the_time_and_longer_ones_never_harm(seed):
    rng = np.random.default_rng(seed)
    groups, lengths, room = mixed_train(rng, [0.9, 0.9, 0.8][seed % 3])
    options = {"wagon_length_m": lengths, "gather": True, "tighten_bound": False}
    short = plan_sorting(groups, len(room), track_length_m=room, **options)
    wagons, distances = list(zip(groups, lengths, strict=True)), [338] * len(room)
    checked = brute_force.minutes_of(short.to_dict(), wagons, room, distances, gather=True)
    assert checked == pytest.approx(short.minutes)
    assert short.minutes <= 2 * plan_sorting(groups, len(room), **options).minutes
    longer = room + rng.uniform(0, 25, len(room))
    assert (
        plan_sorting(groups, len(room), track_length_m=longer, **options).minutes
        <= 1.05 * short.minutes
    )


def test_the_published_example_takes_two_cycles_with_gathering_and_three_without():
    groups = [6, 1, 7, 3, 8, 5, 4, 2]
    gathered = plan_sorting(groups, 2, objective="cycles", gather=True)
    assert (gathered.sortings, plan_sorting(groups, 2, objective="cycles").sortings) == (2, 3)
    assert sorted(gathered.to_dict()["cycles"][1]["pull"]) == [1, 2]


def test_radix_takes_a_cycle_for_each_digit_when_it_may_gather():
    plan = plan_sorting(range(27, 0, -1), 3, method="radix", gather=True)
    assert [cycle["pull"] for cycle in plan.to_dict()["cycles"]] == [None, [1, 2, 3], [1, 2, 3]]


@given(
    st.lists(st.integers(1, 7), min_size=1, max_size=30),
    st.integers(2, 5),
    st.fixed_dictionaries(
        {
            "gather": st.booleans(),
            "longest_cut_wagons": st.sampled_from([None, 2]),
            "longest_pull_m": st.sampled_from([None, 250]),
        }
    ),
)
def test_every_method_keeps_the_rules_or_refuses_and_is_above_every_bound(groups, tracks, rules):
    best = plan_sorting(groups, tracks, effort=0.1, **rules)
    for method in METHODS:
        try:
            plan = plan_sorting(groups, tracks, method=method, effort=0.1, **rules)
        except NoPlanFound:
            assert rules["longest_pull_m"] or (method == "by-group" and len(set(groups)) > tracks)
            continue
        assert replayed(plan, groups, tracks, **rules) == pytest.approx(plan.minutes)
        assert plan.lower_bound_minutes - 1e-7 <= best.minutes <= plan.minutes + 1e-7


def test_only_a_proved_plan_is_called_optimal_and_a_wide_gap_is_warned_of():
    assert plan_sorting([2, 1, 3], 2).summary().count("Optimal: proved") == 1
    with pytest.warns(YardWarning, match="gap is wide"):
        plan = plan_sorting(range(40, 0, -1), 2, track_length_m=23 * 14.7, effort=0.02)
    assert (plan.verdict, plan.proved_optimal) == ("best found", False)
    assert "optimal" not in plan.summary().lower()
    assert plan.gap == pytest.approx(plan.minutes / plan.lower_bound_minutes - 1)


@pytest.mark.parametrize("gather", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_advice_in_a_refusal_works_and_is_near_the_least(seed, gather):
    groups, lengths, _ = mixed_train(np.random.default_rng(seed), 1)
    options = {"wagon_length_m": lengths, "gather": gather, "tighten_bound": False}
    with pytest.raises(NoPlanExists) as refusal:
        plan_sorting(groups, 2, track_length_m=250, **options)
    longer, more = re.findall(r"(\d+) tracks of (\d+) m would", str(refusal.value))
    for tracks, length_m in (map(int, longer), map(int, more)):
        plan = plan_sorting(groups, tracks, track_length_m=length_m, **options)
        assert max(plan.needed_lengths_m) <= length_m + 1e-6
    assert int(longer[1]) <= 1.12 * lengths.sum() / 2
    assert int(more[0]) == math.ceil(lengths.sum() / 250)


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
        wagons = [(1, 14.7)] * len(groups)
        once = brute_force.cycle_minutes([], (), wagons, [1], [])
        once += brute_force.join_minutes([wagons], [0], [338])
        assert plan_sorting(groups, tracks, method=method).minutes == pytest.approx(once)


def test_every_constant_is_a_setting():
    timing = Timing(100, 20, 10, 10, 3, 10, 0, 0, 0.5)
    fetching, finish = 0.3 + 1 + 0.6, 0.3 + 1
    minutes = plan_sorting([1, 1], 1, timing=timing).minutes
    assert minutes == pytest.approx(fetching + 0.2 + finish)
    lead = Timing(100, 20, 10, 10, 3, 10, 0, 0, 0.5, "lead", 7, 2)
    assert plan_sorting([1, 1], 1, timing=lead).minutes == pytest.approx(fetching + 7 + 4 + finish)


def test_no_plan_exists_is_told_from_none_found():
    with pytest.raises(NoPlanExists, match=r"one track cannot.*2 track"):
        plan_sorting([2, 1], 1)
    with pytest.raises(NoPlanExists, match=r"cannot hold.*3 tracks of 30 m"):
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
        ([1], 2, {"effort": 101}, "effort must be at most 100"),
        ([1], 2, {"longest_cut_wagons": 0}, "longest_cut_wagons"),
        ([1], 2, {"longest_pull_m": -1}, "longest_pull_m"),
        ([1], [Track(name="2"), Track()], {}, "have the name 2"),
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
        ([(None, (2, 1, 1)), ((1, 2), (1, 1, 2))], (1, 2), "gathers tracks"),
        ([(1, (2, 1, 1))], (1, 2), "first cycle"),
    ],
)
def test_the_checker_catches_a_faulty_plan(cycles, assembly, words):
    moves = Moves(tuple(Cycle(*cycle) for cycle in cycles), assembly)
    with pytest.raises(InvalidPlan, match=words):
        replay(make_problem([3, 1, 2], 2, 30), moves)


@pytest.mark.parametrize(
    "absurd",
    [
        {"timing": Timing(distance_m=1e15)},
        {"timing": Timing(push_speed_kmh=1e-15)},
        {"wagon_length_m": 1e14},
    ],
)
def test_minutes_beyond_the_search_are_refused_and_not_called_optimal(absurd):
    with pytest.raises(YardError, match="check the lengths, distances and speeds"):
        plan_sorting([3, 1, 2, 1, 3], 2, **absurd)


def test_the_search_itself_bounds_its_options():
    model = Model(plan_sorting([3, 1, 2], 2, longest_cut_wagons=10**30).problem)
    yard = Search(model, 10**30).s.yard
    assert (yard.longest_cut, yard.most_cycles) == (3, MOST_CYCLES)
    for bad in (
        lambda: Search(model, -1),
        lambda: Search(model).find(math.inf),
        lambda: Search(model).prove(-1),
    ):
        with pytest.raises(YardError, match="must be"):
            bad()
