"""Scenarios on stations whose truth is planted."""

import json

import numpy as np
import openpyxl
import planted
import pytest

from yardlib import YardError, compare_scenarios, plan_sorting
from yardlib.notebook import Workbook
from yardlib.simulation.working import PlainMinutes

NO_TIME = dict.fromkeys(vars(PlainMinutes()), 0) | planted.NO_BREAKS
MIXED = np.array([3, 0, 4, 2, 1, 3, 4, 0, 2, 1])
LOCOMOTIVE_HOUR = 218_913 + 20 * 5_797


def station(trains, clock, **changes):
    minutes = np.add.outer(1440 * np.arange(7), clock).ravel()
    return Workbook(planted.at_minutes(list(trains) * 7, minutes), days=7, **NO_TIME | changes)


def minutes(tracks):
    return plan_sorting(MIXED, tracks, method="fibonacci", wagon_length_m=14).minutes


def test_a_second_crew_saves_the_planted_wait_and_a_third_nothing():
    book = station([[0] * 10] * 2, [60, 60], train_wagons=10, arrival_inspection_minutes=60)
    table = compare_scenarios(book, receiving_crews=[1, 2, 3])
    assert table["dwell_h"].tolist() == pytest.approx([1.5, 1, 1])
    assert table["per_year"][1:].tolist() == pytest.approx([365 * 971 * 10] * 2, rel=0.005)
    same = compare_scenarios(book, {"two": {"receiving_crews": 2}, "three": {"receiving_crews": 3}})
    assert same.loc[1, ["saved_h", "per_year"]].tolist() == [0, 0]


@pytest.mark.parametrize("stated", [{}, {"existing_minutes": 90}])
def test_tracks_are_compared_in_one_calibration(stated):
    book = station([MIXED] * 2, [60, 700], sorted_on_arrival="all", tracks=2, **stated)
    table = compare_scenarios(book, tracks=[2, 5])
    factor = 90 / minutes(2) if stated else 1
    before, after = factor * minutes(2), factor * min(map(minutes, (3, 4, 5)))
    assert table["sorting_minutes"].tolist() == pytest.approx([before, after])
    hours = 365 * 2 * (before - after) / 60
    assert table["per_year"][1] == pytest.approx(hours * (971 * 10 + LOCOMOTIVE_HOUR), rel=0.01)
    assert "Rests on defaults" in " ".join(table.attrs["notes"])


def test_a_track_that_would_slow_the_rule_is_left_unused():
    book = station([MIXED] * 2, [60, 700], sorted_on_arrival="all", tracks=4)
    assert minutes(5) > minutes(4)
    table = compare_scenarios(book, {"tracks": [4, 5]})
    assert table.loc[1, ["saved_h", "per_year"]].tolist() == [0, 0]


def test_the_books_own_tables_are_not_taken_for_wagons():
    book = station([MIXED], [60])
    for table in (book.trains, book.groups):
        with pytest.raises(YardError, match="pass the book itself"):
            compare_scenarios(table, tracks=[3, 4])


def test_shorter_trains_accumulate_for_less():
    book = station([[0]] * 24, 60 * np.arange(24), sorted_on_arrival="none")
    table = compare_scenarios(book, train_wagons=[12, 6])
    assert table["dwell_h"].tolist() == pytest.approx([12 * 11 / 24, 12 * 5 / 24], rel=0.02)
    assert table["per_year"][1] == pytest.approx(365 * 971 * 24 * 3, rel=0.03)


def test_a_yard_that_cannot_cope_has_no_figures():
    book = station([MIXED] * 2, [60, 700], sorted_on_arrival="all")
    scenarios = {"now": {}, "short": {"track_lengths_m": 30}, "slow": {"receiving_crews": 1}}
    scenarios["slow"]["arrival_inspection_minutes"] = 900
    table = compare_scenarios(book, scenarios)
    assert table["dwell_h"].isna().tolist() == [False, True, True]
    assert "have a plan" in table["remark"][1] and "overloaded" in table["remark"][2]


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"tracks": 3}, "from 2 to"),
        ({"trakcs": [3, 4]}, "the nearest is 'tracks'"),
        ({"multi_group_trains": [5, 10]}, "cannot differ between scenarios"),
    ],
)
def test_what_is_no_comparison_is_refused(values, said):
    with pytest.raises(YardError, match=said):
        compare_scenarios(station([MIXED], [60]), **values)


def test_the_command(run, tmp_path):
    wagons = planted.at_minutes([MIXED] * 14, 720 * np.arange(14) + 60)
    wagons.to_csv(file := tmp_path / "w.csv", index=False)
    flags = [
        "--vary",
        "tracks",
        2,
        "--vary",
        "tracks",
        5,
        "-p",
        "sorted_on_arrival",
        "all",
        "-o",
        tmp_path / "s.xlsx",
    ]
    rows = json.loads(run("scenarios", file, *flags, "--json")[1])["scenarios"]
    assert [row["sorting_minutes"] for row in rows] == pytest.approx(
        [minutes(2), min(map(minutes, (3, 4, 5)))]
    )
    assert openpyxl.load_workbook(tmp_path / "s.xlsx").active["A5"].value == "tracks = 5"
