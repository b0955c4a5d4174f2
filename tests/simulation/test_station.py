"""One pass through the station. The checker of conftest.py replays every run made here."""

import numpy as np
import pandas as pd
import planted
import pytest
from conftest import as_checked
from hypothesis import given
from hypothesis import strategies as st
from yard_checker import check_run

from yardlib import (
    NotEnoughData,
    Timing,
    YardError,
    YardWarning,
    load_settings,
    plan_sorting,
    read_wagons,
    run_yard,
)
from yardlib.shell.settings import Settings, change_settings

pytestmark = pytest.mark.filterwarnings("ignore::yardlib.YardWarning")
MIDNIGHT = pd.Timestamp("2025-03-01")
ROUND = {
    "receiving_minutes": 5,
    "arrival_inspection_minutes": 15,
    "running_round_minutes": 6,
    "pushing_minutes": 4,
    "humping_minutes": 10,
    "trimming_minutes": 5,
    "completion_minutes": 10,
    "transferring_minutes": 10,
    "departure_inspection_minutes": 30,
    "dispatch_minutes": 20,
} | planted.NO_BREAKS


def run_of(trains, minutes, best=False, **changes):
    """Each train is a string, with a letter for each wagon's destination."""
    table = pd.DataFrame(
        [
            (f"T{number}", letter, 14.0, MIDNIGHT + pd.Timedelta(minutes=minute))
            for number, (train, minute) in enumerate(zip(trains, minutes, strict=True))
            for letter in train
        ],
        columns=["train", "destination", "length_m", "arrived"],
    )
    changes = ROUND | {"sorted_on_arrival": "none"} | changes
    return run_yard(table, change_settings(Settings(), changes), best=best)


def clock(moments):
    return ((moments - MIDNIGHT) / pd.Timedelta(minutes=1)).round(3).tolist()


def of_trains(run, moment):
    return clock(run.wagons.drop_duplicates("train")[moment])


def waits(run):
    rows = run.operations.dropna(subset="wait_for")
    minutes = (rows["end"] - rows["start"]) / pd.Timedelta(minutes=1)
    return minutes.groupby([rows["train"], rows["wait_for"]]).sum().round(3).to_dict()


def train(name, groups, wagons, **more):
    return {"name": name, "groups": list(groups), "wagons": wagons} | more


def sorting(ranks, method="fibonacci", tracks=3, **keywords):
    return plan_sorting(
        ranks, tracks, method=method, wagon_length_m=14, gather=True, **keywords
    ).minutes


def test_a_day_worked_by_hand():
    # T0 is ready at 20, and humped from 30 to 40. T1 waits for the crew until 20, is ready at 35,
    # and waits for the locomotive until 45. T2 is held at the signal until T0's track is free.
    # T1 closes both trains at 65. They share the forming locomotive and the departure track.
    run = run_of(
        ["AAB", "ABB", "AC"],
        [0, 10, 15],
        outgoing=[train("North", "A", 3), train("South", "B", 3)],
        **dict.fromkeys(["receiving_crews", "forming_locomotives", "departure_tracks"], 1),
        receiving_tracks=2,
    )
    assert of_trains(run, "breakup_start") == [26, 51, 76]
    assert of_trains(run, "humped") == [40, 65, 90]
    assert waits(run) == {
        ("T1", "receiving_crew"): 5,
        ("T1", "hump_locomotive"): 10,
        ("T2", "receiving_track"): 25,
        ("T2", "hump_locomotive"): 10,
        ("South #1", "forming_locomotive"): 20,
        ("South #1", "departure_track"): 40,
    }
    left = run.wagons[:6]
    assert left["outgoing"].tolist() == ["North", "North", "South", "North", "South", "South"]
    assert left["place"].tolist() == [1, 2, 1, 3, 2, 3]
    assert clock(left["departed"]) == [135, 135, 195, 135, 195, 195]
    assert run.wagons[6:][["outgoing", "closed", "departed"]].isna().all(axis=None)
    hours = np.array([(26 + 41) / 2, 14, 25 / 2, (20 + 80) / 2, 50]) / 60
    assert run.dwell.tolist() == pytest.approx(hours)
    assert list(run.dwell.index) == [
        "receiving",
        "breakup",
        "accumulation",
        "formation",
        "departure",
    ]
    assert "left out of the dwell: 1 (C)" in repr(run)


@pytest.mark.parametrize(
    ("locomotives", "running", "interval"), [(1, 6, 25), (2, 6, 15), (3, 6, 15), (2, 21, 20)]
)
def test_a_second_locomotive_runs_round_and_pushes_while_the_first_humps(
    locomotives, running, interval
):
    run = run_of(["A"] * 9, [0] * 9, hump_locomotives=locomotives, running_round_minutes=running)
    humped = of_trains(run, "humped")
    assert (humped[-1] - humped[0]) / 8 == pytest.approx(interval)
    assert np.subtract(humped, of_trains(run, "breakup_start")).tolist() == [14] * 9


def test_a_steady_flow_accumulates_as_the_closed_form_says():
    run = run_of(["A"] * 120, 30 * np.arange(120), train_wagons=20)
    assert run.dwell["accumulation"] == pytest.approx(12 * (20 - 1) / 48)


@pytest.mark.parametrize("place", ["hump", "lead"])
@pytest.mark.parametrize("best", [False, True])
def test_a_consist_is_sorted_in_the_order_in_which_it_accumulated(place, best):
    outgoing = [train("Pick-up", "DCBA", 10, remainder={"A": 1, "C": 1})]
    run = run_of(
        ["BDXA", "CADBBD"],
        [100, 0],
        best,
        outgoing=outgoing,
        form_on=place,
        **{"timing.wagon_length_m": 14},
    )
    stood = ["DCBA".index(letter) for letter in "AC" + "CADBBD" + "BD"]
    minutes = sorting(stood, "optimal" if best else "fibonacci", timing=Timing(device=place))
    trimming = 5 * (place == "hump")
    assert run.dwell["formation"] == pytest.approx((trimming + minutes + 10) / 60, abs=1e-5)
    assert [list(consist.ranks) for consist in run.consists()] == [stood]
    taken = set(run.operations.query("operation == 'sort'")["resource"])
    assert taken == {"sorting_tracks", "forming_locomotive", *["hump"] * (place == "hump")}
    whole = pd.concat([run.wagons, run.remainders]).dropna(subset="place").sort_values("place")
    assert "".join(whole["destination"]) == "DDDCCBBBAA"


def test_a_consist_that_stands_in_order_is_only_completed():
    run = run_of(["AAB"], [0], outgoing=[train("Pick-up", "AB", 3)])
    assert run.dwell["formation"] == pytest.approx(20 / 60) and not run.consists()


def test_a_local_train_is_sorted_as_it_comes_and_never_accumulates():
    run = run_of(["CABCA", "BACB"], [0, 1], sorted_on_arrival="all", receiving_tracks=1)
    first = sorting([2, 0, 1, 2, 0])
    for moment in ("breakup_start", "humped", "closed"):
        assert of_trains(run, moment) == pytest.approx([20, max(40, 20 + first)], abs=1e-3)
    assert run.wagons["place"].tolist() == [4, 1, 3, 5, 2, 2, 1, 4, 3]
    assert waits(run)["T1", "receiving_track"] == 19 and run.dwell["accumulation"] == 0


def test_a_timetable_takes_the_oldest_wagons_that_stand_at_its_closing():
    outgoing = [train("Daily", "A", 4, departures=["06:00", "18:00"], least_wagons=2)]
    # Humped at 40, at 240 (the very moment of closing), at 265 and at 1540.
    run = run_of(["AA", "A", "A" * 5, "AA", "A"], [0, 200, 201, 1500, 3000], outgoing=outgoing)
    assert run.wagons["departure"].tolist()[:-1] == [1] * 3 + [2] * 4 + [3] * 3
    assert sorted(set(clock(run.wagons["departed"].dropna()))) == [360, 1080, 1800]
    assert waits(run)["Daily #1", "timetable"] == 120 - 70
    assert pd.isna(run.wagons["departed"].iloc[-1])
    late = run_of(["AA"], [0], outgoing=outgoing, closing_minutes=30)
    assert clock(late.wagons["departed"]) == [400, 400]


def test_a_group_with_its_own_track_rides_on_the_first_train_to_close():
    outgoing = [train("One", "AB", 4, own_tracks=True), train("Two", "CB", 3, own_tracks=True)]
    run = run_of(["BABC", "ABA"], [0, 100], outgoing=outgoing)
    assert run.wagons["outgoing"].tolist() == ["Two", "One", "Two", "Two", "One", "One", "One"]
    collected = run.operations.query("operation == 'collect'")
    minutes = (collected["end"] - collected["start"]) / pd.Timedelta(minutes=1)
    assert minutes.tolist() == pytest.approx([1.8 + 0.3 * 3 / 2, 1.8 + 0.3 * 4 / 2])


def test_a_flat_yard_sorts_on_its_one_lead_unless_it_is_given_another():
    flat = {"device": "lead", "outgoing": [train("Pick-up", "AB", 4)], "humping_minutes": None}
    for form_on, places in (("", {"hump", "trim", "sort"}), ("lead", {"hump", "trim"})):
        run = run_of(["BAAB"], [0], form_on=form_on, pushing_minutes=None, **flat)
        assert set(run.operations.query("resource == 'hump'")["operation"]) == places
        assert 60 * run.dwell["breakup"] == pytest.approx(0.73 * 3 + 0.34 * 4)


def test_the_hump_stands_for_its_breaks():
    run = run_of(["A", "A"], [339, 341], hump_breaks_minutes=120)
    assert of_trains(run, "humped") == [379, 464]


def test_sharing_a_track_costs_a_sorting_and_mixes_no_trains():
    trains, minutes = ["ABCABC"] * 12, 120 * np.arange(12)
    runs = [run_of(trains, minutes, train_wagons=8, track_wagons=[30] * n) for n in (3, 2, 1)]
    free = run_of(trains, minutes, train_wagons=8).dwell.sum()
    assert [run.dwell.sum() - free for run in runs] == pytest.approx([0, 0.6 * 2 / 3, 0.6])


def test_the_rows_follow_the_table_whatever_its_order(demo):
    table = demo[:600].sample(frac=1, random_state=0)
    settings = change_settings(Settings(), {"sorted_on_arrival": "all"})
    shuffled, straight = run_yard(table, settings), run_yard(demo[:600], settings)
    pd.testing.assert_frame_equal(shuffled.wagons, straight.wagons.loc[table.index])


def test_the_fixed_names_work_from_a_file(write):
    typed = """
        [yard]
        receiving_tracks = 6
        hump_locomotives = 2
        form_on = "lead"
        day_starts = "18:00"
        [[outgoing]]
        name = "South pick-up"
        groups = ["72309", "Сарыагач", "07235"]
        wagons = 57
        departures = ["06:30", 18:30:00]
        own_tracks = false
        remainder = { "07235" = 2 }
    """
    rows = [f"1,{code},2025-03-01 09:00" for code in ("07235", "72309", "Сарыагач", "07235")]
    wagons = read_wagons(write("\n".join(["train,destination,arrived", *rows])))
    run = run_yard(wagons, load_settings(write(typed, "s.toml")))
    assert run.wagons["place"].tolist() == [3, 1, 2, 4]
    assert set(run.wagons["departed"]) == {pd.Timestamp("2025-03-01 18:30")}
    assert set(run.remainders["departed"]) == {pd.Timestamp("2025-03-01 06:30")}


def test_trains_without_times_are_refused_and_those_without_a_plan_are_told(demo):
    with pytest.raises(NotEnoughData, match="no arrival for these trains: T001"):
        run_yard(demo[:60].drop(columns="arrived"))
    with pytest.warns(YardWarning, match="the textbook's norm: T0"):
        run = run_of(["CBACBA"], [0], sorted_on_arrival="all", track_lengths_m=[15])
    assert 60 * run.dwell["formation"] == pytest.approx(0.73 * 3 + 0.34 * 6 + 2 * (1.8 + 0.6) + 10)


def test_a_train_longer_than_all_the_sorting_tracks_is_refused():
    with pytest.raises(
        YardError, match=r"Long, with wagons = 20.*sorting.track_lengths_m gives 150"
    ):
        run_of(["AB"], [0], outgoing=[train("Long", "AB", 20)], track_lengths_m=[50])


COUNTS = ["receiving_tracks", "receiving_crews", "hump_locomotives", "forming_locomotives"]
COUNTS += ["departure_tracks", "departure_crews"]
SIZES, TIMES = (
    st.integers(1, 9),
    st.lists(st.sampled_from(["00:00", "03:10", "12:00"]), unique=True),
)


@given(
    st.lists(
        st.tuples(st.text("ABCDEF", min_size=1, max_size=9), st.integers(0, 600)),
        min_size=1,
        max_size=12,
    ),
    st.dictionaries(st.sampled_from(COUNTS), st.integers(1, 2)),
    st.tuples(SIZES, SIZES, SIZES, TIMES, TIMES, st.integers(0, 12)),
    st.tuples(st.sampled_from(["all", "none"]), st.sampled_from(["hump", "lead"]), st.booleans()),
)
def test_any_station_passes_the_checker(arrivals, counts, sizes, ways):
    outgoing = [
        train("Pick-up", "BA", sizes[0], departures=sizes[3], remainder={"A": sizes[5]}),
        train("Two groups", "CD", sizes[1], own_tracks=True, departures=sizes[4]),
        train("Others", "ED", sizes[2], own_tracks=True),
    ]
    changes = {
        "sorted_on_arrival": ways[0],
        "form_on": ways[1],
        "hump_breaks_minutes": 300 * ways[2],
    }
    run = run_of(*zip(*arrivals, strict=True), outgoing=outgoing, **counts | changes)
    assert "".join(run.wagons["destination"]) == "".join(wagons for wagons, _ in arrivals)
    stays = (run.wagons["departed"] - run.wagons["arrived"]) / pd.Timedelta(hours=1)
    assert run.dwell.sum(min_count=1) == pytest.approx(stays.mean(), nan_ok=True)


@pytest.mark.parametrize(
    ("table", "rows", "column", "value", "words"),
    [
        (0, "place == 2", "place", 1, "taken twice"),
        (0, "place == 1", "destination", "B", "out of order"),
        (0, "place == 1", "outgoing", None, "half left"),
        (0, "place > 0", "departed", 359.0, "left early"),
        (1, "resource == 'receiving_track'", "unit", 1, "twice at once"),
        (1, "resource == 'hump'", "unit", 2, "too many of hump"),
        (
            1,
            "wait_for == 'hump_locomotive'",
            "wait_for",
            "receiving_crew",
            "for a free receiving_crew",
        ),
        (1, "operation == 'transfer'", "train", "other", "does nothing"),
    ],
)
def test_the_checker_finds_a_planted_fault(table, rows, column, value, words):
    run = run_of(["BA", "AB"], [0, 1], outgoing=[train("Daily", "AB", 9, departures=["06:00"])])
    parts = as_checked(run.log)
    parts[table].loc[parts[table].query(rows).index, column] = value
    with pytest.raises(AssertionError, match=words):
        check_run(*parts)
