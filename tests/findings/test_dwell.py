"""The dwell, its saving and what to change first, on stations whose truth is planted."""

import numpy as np
import pandas as pd
import planted
import pytest

from yardlib import YardError, YardWarning, plan_sorting, read_wagons, run_yard
from yardlib.shell.findings import dwell, first_changes, how_many_tracks, savings, sorting_one_train
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.remarks import grouping_note
from yardlib.shell.workbook.track_study import TrackStudy
from yardlib.shell.workbook.yard import yard_of
from yardlib.simulation.working import PlainMinutes

NO_TIME = dict.fromkeys(vars(PlainMinutes()), 0) | planted.NO_BREAKS
MIXED = np.array([3, 0, 4, 2, 1, 3, 4, 0, 2, 1])
PICK_UP = {"name": "Pick-up", "groups": [f"D0{n}" for n in range(5)], "wagons": 10}


def station(trains, clock, days=7, **changes):
    """The same trains at the same minutes of every day."""
    minutes = np.add.outer(1440 * np.arange(days), clock).ravel()
    wagons = planted.at_minutes(list(trains) * days, minutes)
    return yard_of(Workbook(wagons, **{"days": 7} | changes))


def values(yard):
    return dwell.answer(yard).values["yard"]


def ranked(yard):
    return {row["change"]: row for row in first_changes.answer(yard).values["yard"]["changes"]}


def minutes(method):
    return plan_sorting(MIXED, 3, method=method, wagon_length_m=14, gather=True).minutes


def test_an_ordinary_hump_yard_is_not_called_overloaded_and_the_guess_is_told():
    rng = np.random.default_rng(0)
    yard = station(
        [rng.integers(9, size=57) for _ in range(30)], 48 * np.arange(30), sample_trains=12
    )
    found, said = values(yard), str(dwell.answer(yard))
    # Formula 4 for 57 wagons of 14 m in about 50 cuts, over the hump's working minutes.
    assert found["hump_load"] == pytest.approx(30 * (2.45 + 1.5 + 6.37 + 3.42) / 1306.8, abs=0.002)
    assert found["dwell_h"]["accumulation"] == pytest.approx(12 * 56 / 190, rel=0.05)
    assert (found["sorted_on_arrival"], found["is_guessed"]) == ("none", True)
    assert "guess that every train is humped once" in said and "would settle it" in said
    assert "sorted on arrival, the station is overloaded (hump, at" in said
    assert savings.minutes_saved(yard).values["saving"]["per_year"] == 0
    assert "what-if" in str(savings.minutes_saved(yard)) and "guess" in str(
        savings.money_saved(yard)
    )


def test_a_light_station_is_guessed_to_sort_on_arrival_beside_the_other_reading():
    yard = station([MIXED] * 6, 240 * np.arange(6))
    other = values(station([MIXED] * 6, 240 * np.arange(6), sorted_on_arrival="none"))
    assert values(yard)["otherwise"] == {"dwell_total_h": other["dwell_total_h"], "saving": 0}
    said = (
        f"only humped once, the dwell is {other['dwell_total_h']:.1f} h, and the saving is nothing"
    )
    assert said in str(savings.money_saved(yard)) and said in str(dwell.answer(yard))
    assert not other["is_guessed"] and other["otherwise"] is None


@pytest.mark.parametrize(
    ("changes", "local"),
    [
        ({"existing_minutes": 60}, "all"),
        ({"multi_group_trains": 4}, "all"),
        ({"outgoing": [PICK_UP], "existing_minutes": 60}, "none"),
    ],
)
def test_what_the_settings_imply_is_no_guess(changes, local):
    routine = station([MIXED] * 60, 24 * np.arange(60), days=1, **changes).plans.routine
    assert (routine.local, routine.is_guessed) == (local, False)


def test_only_the_directions_named_are_sorted_on_arrival():
    wagons = planted.at_minutes(
        [MIXED] * 12, 120 * np.arange(12), direction=["East", "West", "West"] * 4
    )
    assert yard_of(Workbook(wagons, local_directions=["East"])).work.per_day == (4, 0)
    with pytest.raises(
        YardError, match="local_directions, unknown direction 'Est'; the nearest is 'East'"
    ):
        dwell.answer(yard_of(Workbook(wagons, local_directions=["Est"])))


def test_a_short_file_of_many_weak_flows_gives_the_true_dwell():
    """One pass over this week gives far too little, since the slow wagons have not left."""
    rng, shares = np.random.default_rng(0), 1 / np.arange(1, 41)
    trains = [rng.choice(40, 40, p=shares / shares.sum()) for _ in range(7 * 14)]
    wagons = planted.at_minutes(trains, np.arange(7 * 14) * 1440 / 14)
    yard = yard_of(Workbook(wagons, sorted_on_arrival="none", sample_trains=2))
    found = values(yard)
    assert found["dwell_h"]["accumulation"] == pytest.approx(40 * 12 * 56 / 560, rel=0.04)
    weakest = wagons["destination"].value_counts().index[-1]
    assert weakest in found["weak_flows"] and "D00" not in found["weak_flows"]
    assert "run is too short for these flows" in str(dwell.answer(yard))
    assert "many final stations (40)" in grouping_note(yard.book)


def test_a_station_without_multi_group_trains_has_a_dwell_in_work_and_waiting():
    # The second train waits 20 minutes for the crew, and the two close a train together.
    times = {"arrival_inspection_minutes": 30, "humping_minutes": 6, "completion_minutes": 12}
    yard = station([[0] * 10] * 2, [60, 70], train_wagons=20, receiving_crews=1, **NO_TIME | times)
    table = 60 * dwell.elements(yard)
    assert table["work_h"].tolist() == pytest.approx([30, 6, 0, 12, 0, 48])
    assert table["waiting_h"].tolist() == pytest.approx([10, 0, 15, 0, 0, 25])
    crew = dwell.resources(yard).loc["receiving_crew"]
    assert (crew["use_percent"], crew["wagon_waits_minutes"]) == pytest.approx((100 / 24, 10))
    assert not grouping_note(yard.book)


@pytest.mark.parametrize(
    "departures", [[], ["05:00", "13:00", "21:00"]], ids=["by size", "timetable"]
)
def test_the_saving_on_accumulated_consists_is_that_of_their_plans(departures):
    """Under a timetable only the locomotive gains by quicker sorting."""
    halves, saved = [MIXED[:5], MIXED[5:]] * 3, minutes("fibonacci") - minutes("optimal")
    clock = [0, 60, 480, 540, 960, 1020]
    yard = station(halves, clock, outgoing=[PICK_UP | {"departures": departures}], **NO_TIME)
    found = savings.minutes_saved(yard).values["saving"]
    assert found["minutes_per_train"] == pytest.approx(saved) and saved > 0
    assert found["per_year"] == pytest.approx(planted.yearly(3, 0 if departures else 10, saved))
    assert ranked(yard)["best_plans"]["per_year"] == found["per_year"]
    assert {train.ranks for train in yard.trains} == {tuple(MIXED)}
    assert values(yard)["hump_load"] == pytest.approx(3 * minutes("fibonacci") / 1440)


def test_consists_that_accumulate_in_order_save_nothing_though_the_arrivals_are_mixed():
    trains = [[9, 0, 8, 0, 1], [2, 8, 3, 9, 4, 4]] * 2
    outgoing = [
        PICK_UP | {"wagons": 7},
        {"name": "Rest", "groups": ["D08", "D09"], "own_tracks": True},
    ]
    yard = station(trains, [0, 60, 700, 760], outgoing=outgoing)
    assert savings.minutes_saved(yard).values["saving"]["per_year"] == 0


def test_the_chapters_on_sorting_and_tracks_take_the_accumulated_consists():
    yard = station([MIXED[:5], MIXED[5:]] * 3, 200 * np.arange(6), outgoing=[PICK_UP])
    found = sorting_one_train.sort_train(yard.plans)
    assert (found.train.name, found.train.ranks) == ("Pick-up #1", tuple(MIXED))
    assert "what-if" not in str(sorting_one_train.answer(found))
    assert "what-if" in str(
        sorting_one_train.answer(sorting_one_train.sort_train(yard.plans, "T0"))
    )
    assert [train.name for train in yard.plans.for_sheets()] == [
        f"Pick-up #{n + 1}" for n in range(21)
    ]
    study = TrackStudy(Plans(yard.book))
    assert {train.ranks for train in study.trains} == {tuple(MIXED)} and len(study.trains) == 21
    assert "serve 21 of 21 trains" in how_many_tracks.answer(study).headline


@pytest.mark.parametrize(
    ("slow", "resource"),
    [
        ("arrival_inspection_minutes", "receiving_crew"),
        ("running_round_minutes", "hump_locomotive"),
        ("completion_minutes", "forming_locomotive"),
        ("departure_inspection_minutes", "departure_crew"),
        ("dispatch_minutes", "departure_track"),
        ("receiving_minutes", "receiving_track"),
    ],
)
def test_the_planted_bottleneck_is_changed_first_and_named_when_overloaded(slow, resource):
    limits = {"receiving_tracks": 9, "receiving_crews": 9, "forming_locomotives": 9}
    limits |= {"departure_tracks": 9, "departure_crews": 9, f"{resource}s": 1, "train_wagons": 10}
    # Two trains come together, and the second waits an hour; with a second unit, neither does.
    yard = station([[0] * 10] * 2, [60, 60], **NO_TIME | limits | {slow: 60})
    first, *others = ranked(yard).values()
    assert (first["change"], first["saved_h"]) == (resource, pytest.approx(0.5))
    assert first["per_year"] == pytest.approx(365 * 971 * 10)
    assert [row["per_year"] for row in others] == [0] * 5
    assert "would shorten the dwell most, by 0.50 h" in first_changes.answer(yard).headline
    assert "from the next best" not in str(first_changes.answer(yard))
    jammed = station([[0] * 10] * 2, [60, 60], **NO_TIME | limits | {slow: 900})
    assert values(jammed)["overloaded"] == resource.removesuffix(
        "_locomotive" * ("hump" in resource)
    )
    assert "overloaded" in dwell.answer(jammed).headline and "125%" in dwell.answer(jammed).headline
    assert [name for name, row in ranked(jammed).items() if not row["overloaded"]] == [resource]


def test_two_changes_that_save_alike_are_not_told_apart():
    limits = {"receiving_crews": 1, "departure_crews": 1, "train_wagons": 10}
    limits |= {"sorted_on_arrival": "none"}
    slow = {"arrival_inspection_minutes": 60, "departure_inspection_minutes": 30}
    # A second crew of either kind lets one train a day leave half an hour sooner.
    trains, minutes = [[0] * 10, [1] * 10, [0] * 10 + [1] * 10], [60, 60, 600]
    yard = station(trains, minutes, **NO_TIME | limits | slow)
    assert "from the next best" in str(first_changes.answer(yard))


def test_where_nothing_waits_no_change_is_advised():
    yard = station([[0] * 57] * 4, 360 * np.arange(4) + 100, receiving_crews=1, departure_tracks=1)
    assert (
        first_changes.answer(yard).headline == "None of the changes tried would shorten the dwell."
    )


def test_a_timetable_that_cannot_take_its_flow_is_named():
    outgoing = [{"name": "Daily", "groups": ["D00"], "wagons": 20, "departures": ["12:00"]}]
    assert values(station([[0] * 20], [60], outgoing=outgoing))["overloaded"] is None
    headline = dwell.answer(station([[0] * 30], [60], outgoing=outgoing)).headline
    assert "the timetable of Daily, at 150%" in headline
    assert (
        "1.50 times as many"
        in first_changes.answer(station([[0] * 30], [60], outgoing=outgoing)).headline
    )
    assert "Daily is 95% full" in str(dwell.answer(station([[0] * 19], [60], outgoing=outgoing)))


@pytest.mark.parametrize("wagons", [56, 57, 58])
def test_a_repeated_file_does_not_hide_the_remainders_that_would_build_up(wagons):
    """Over many weeks every remainder comes in turn, unless the daily train is a full one."""
    finding = dwell.answer(station([[0] * wagons], [60], days=2))
    found = finding.values["yard"]["dwell_h"]["accumulation"]
    assert found == pytest.approx(0 if wagons == 57 else 12 * 56 / wagons)
    assert ("depends on the remainder at the start" in str(finding)) == (wagons == 57)


def test_without_an_order_of_wagons_the_norm_times_the_sorting_and_no_place_is_advised(write):
    rows = [f"T{n},2,2,2,2,2,2025-03-0{1 + n // 3} 0{3 * (n % 3)}:10" for n in range(18)]
    file = write("\n".join(["train,D00,D01,D02,D03,D04,arrived", *rows]))
    book, norm = Workbook(file, outgoing=[PICK_UP], **NO_TIME), 0.73 * 5 + 3.4 + 4 * (1.8 + 0.6)
    assert 60 * values(yard_of(book))["dwell_h"]["formation"] == pytest.approx(norm)
    assert list(ranked(yard_of(book))) == ["hump_locomotive"]
    with pytest.warns(YardWarning, match="order"):
        assert 60 * run_yard(read_wagons(file), book.settings).dwell["formation"] == pytest.approx(
            norm
        )


@pytest.mark.parametrize("dated", [False, True])
def test_a_file_without_times_has_consists_for_its_sheets_too(dated):
    wagons = planted.at_minutes([MIXED] * 12, 1440 * (np.arange(12) // 3))
    plans = Plans(Workbook(wagons if dated else wagons.drop(columns="arrived"), outgoing=[PICK_UP]))
    assert [train.name for train in plans.for_sheets()][:12] == [
        f"Pick-up #{n + 1}" for n in range(12)
    ]
    assert ("10 multi-group and 25 other" in str(dwell.answer(yard_of(plans.book)))) != dated
    if dated:
        with pytest.warns(YardWarning, match="every train arrives at midnight"):
            run_yard(wagons, plans.book.settings)


def test_lateness_and_wagons_of_no_train_are_reported():
    outgoing = [
        {"name": "Daily", "groups": ["D00", "D07"], "own_tracks": True, "departures": ["12:00"]}
    ]
    yard = station([[0, 0, 1]], [60], outgoing=outgoing, **NO_TIME | {"dispatch_minutes": 150})
    (train,) = values(yard)["outgoing"]
    assert (train["late_percent"], train["mean_delay_minutes"]) == pytest.approx((100, 30))
    assert values(yard)["dwell_total_h"] == pytest.approx(11.5)
    said = str(dwell.answer(yard))
    assert "left out of the dwell: 7 (D01)" in said and "outgoing trains: D07" in said


@pytest.mark.parametrize(("hours", "is_far"), [(1.05, False), (5, True)])
def test_the_observed_dwell_stands_beside_the_models(hours, is_far):
    wagons = planted.at_minutes([[0] * 57] * 14, 100 + 720 * np.arange(14))
    wagons["departed"] = (wagons["arrived"] + pd.Timedelta(hours=hours)).where(
        wagons["train"] != "T13"
    )
    finding = dwell.answer(yard_of(Workbook(wagons, **NO_TIME | {"dispatch_minutes": 60})))
    assert finding.values["yard"]["observed_dwell_h"] == pytest.approx(hours)
    assert "own departures give" in finding.headline and "leaves out 57 of 798" in str(finding)
    assert ("far from the observed" in str(finding)) == is_far


def test_the_interval_over_days_holds_the_long_run_dwell():
    def found(seed, days):
        wagons = planted.station(seed, days, multi=0, single=20)
        return values(yard_of(Workbook(wagons, days=14, receiving_crews=1)))

    truth = found(0, 600)["dwell_total_h"]
    held = [
        low < truth < high < 1.3 * truth
        for low, high in (found(s, 14)["dwell_interval"] for s in range(1, 21))
    ]
    assert np.mean(held) >= 0.85
