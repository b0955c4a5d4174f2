"""Outgoing trains and resources, from TOML, the set-up workbook and a formation plan's file."""

import openpyxl
import pytest

from yardlib import YardError, YardWarning, load_settings, read_station, run_yard
from yardlib.shell.settings import dump_settings
from yardlib.shell.workbook.book import Workbook
from yardlib.simulation.working import Outgoing

WAGONS = "train,destination,arrived\n1,07235,2025-03-01 01:00\n1,72309,2025-03-01 01:00\n"
STATION = """
[yard]
local_directions = ["East, far"]
receiving_tracks = 6
day_starts = "18:00"
[operations]
pushing_minutes = 0
[[outgoing]]
name = "=South"
groups = ["72309", "07235"]
wagons = 40
departures = ["06:30"]
least_wagons = 5
remainder = { "07235" = 12, "72309" = 5 }
[[outgoing]]
name = "007"
groups = ["Tashkent, goods"]
own_tracks = true
"""


def table(name, groups, more=""):
    return f"[[outgoing]]\nname = '{name}'\ngroups = {groups}\n{more}\n"


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (
            table("X", ["A", "B"]) + table("Y", ["B"], "own_tracks = true"),
            "B is among the groups of two",
        ),
        (table("X", ["A"]) + table("Y", ["A"]), "set own_tracks for both"),
        (table("X", ["A"]) + table("X", ["B"]), "two trains called X"),
        (table("X", ["07235", "7235"]), "7235 is listed twice"),
        (table("X", []), "groups is empty"),
        (table("X", ["A"], "wagons = 0"), "wagons must be a whole number from 1"),
        (table("X", ["A"], "wagon = 5"), "the nearest is 'yard.outgoing (item 1).wagons'"),
        (table("X", ["A"], "departures = ['25:00']"), "departures must be a time such as 06:30"),
        (table("X", ["A"], "remainder = { B = 1 }"), "B, which is none of its groups"),
        (table("X", ["A"], "wagons = 5\nleast_wagons = 6"), "could never run"),
        ("[[outgoing]]\nname = 'X'", "lacks groups"),
        (
            "[capacity]\ntrack_wagons = [60]\n" + table("X", ["A"], "wagons = 61"),
            "capacity.track_wagons leaves room for 60",
        ),
        ("[yard]\nhump_locomotives = 0", "hump_locomotives must be a whole number from 1"),
        ("[yard]\nforming_locomotives = 0", "forming_locomotives must be a whole number from 1"),
        ("[yard]\nform_on = 'hump'\n[timing]\ndevice = 'lead'", "the yard has none"),
        ("[yard]\nday_starts = 'evening'", "day_starts must be a time"),
        ("[operations]\nhumping_minutes = -1", "humping_minutes must be a number of zero or more"),
    ],
)
def test_an_impossible_set_up_is_refused_by_its_key(write, typed, words):
    with pytest.raises(YardError, match=r"^mine\.toml: ") as refusal:
        load_settings(write(typed, "mine.toml"))
    assert words in str(refusal.value)


def test_a_station_survives_toml_and_the_set_up_workbook(write, tmp_path):
    settings = load_settings(write(STATION, "a.toml"))
    assert settings.yard.outgoing[0].remainder == {"07235": 12, "72309": 5}
    workbook = Workbook(write(WAGONS), settings).write_setup(tmp_path / "a.xlsx")
    for file in (write(dump_settings(settings), "b.toml"), workbook):
        assert load_settings(file) == settings and load_settings(file).given == settings.given


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("B", "72309", r"cells A\d+:A\d+, B\d+:B\d+: 72309 is among the groups of two"),
        ("C", "many", r"cell C\d+: wagons must be a whole number"),
        ("D", "6 am", r"cell D\d+: departures must be a time"),
        ("G", "twelve", r"cell G\d+: write remainder as each group once"),
        ("A", None, r"cell A\d+: name is empty"),
    ],
)
def test_a_slip_in_the_workbook_is_refused_by_its_cell(write, tmp_path, column, value, words):
    file = Workbook(write(WAGONS), write(STATION, "a.toml")).write_setup(tmp_path / "a.xlsx")
    sheet = (book := openpyxl.load_workbook(file))["Outgoing trains"]
    row = next(cell.row for cell in sheet["A"] if cell.value == "007")
    sheet[f"{column}{row}"] = value
    book.save(file)
    with pytest.raises(YardError, match=f"sheet 'Outgoing trains', {words}"):
        load_settings(file)


PLAN = """станция;группа;порядок;поезд;вагонов в составе;отправление;остаток
07235;Дальняя;2;Сборный;40;06:30, 18:30;3
72309;Ближняя;1;Сборный;;;
72014;Ближняя;;;;;
72518;Сквозная;3;Сквозной;;;
"""


def test_a_formation_plan_gives_the_outgoing_trains(write):
    plan, wagons = write(PLAN, "plan.csv"), write(WAGONS)
    assert read_station(wagons, formation_plan=str(plan)).outgoing == (
        Outgoing(
            "Сборный", ("Ближняя", "Дальняя"), 40, ("06:30", "18:30"), remainder={"Дальняя": 3}
        ),
        Outgoing("Сквозной", ("Сквозная",)),
    )
    settings = load_settings(write("[reading]\nformation_plan = 'plan.csv'", "s.toml"))
    for data in (
        wagons,
        read_station(wagons).wagons,
        read_station(wagons, settings.reading).wagons,
    ):
        with pytest.warns(YardWarning, match="Сквозная"):
            assert run_yard(data, settings).wagons["place"].tolist() == [5, 1]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Сборный;;;", "Сборный;41;;", "row 3: train Сборный already has another wagons"),
        ("Ближняя;;;;;", "Ближняя;;;;;4", "row 4: this row names no outgoing train"),
        ("Ближняя;;;;;", "Ближняя;;Другой;;;", "row 4: Ближняя is among the groups of two"),
        ("06:30,", "утром,", "row 2: departures must be a time"),
    ],
)
def test_a_slip_in_a_formation_plan_is_refused_by_its_row(write, old, new, words):
    with pytest.raises(YardError, match=words):
        read_station(write(WAGONS), formation_plan=str(write(PLAN.replace(old, new), "plan.csv")))


def test_an_accumulated_consist_gets_its_sorting_sheet(run, refusal, root):
    demo = root / "data" / "simulated_station.csv"
    code, out, _ = run("plan", demo, "--train", "South pick-up #2")
    assert code == 0 and "South pick-up #2" in out and "An accumulated consist" in out
    assert "the nearest is" in refusal("plan", demo, "--train", "South pick-up")


@pytest.mark.parametrize(
    ("header", "cells", "hours", "note"),
    [
        ("departed", ["2025-03-01 09:30", ""], [8.5], ""),
        (
            "Дата отправления,Время отправления",
            ["02.03.2025,01:00", "01.03.2025,03:00"],
            [24, 2],
            "",
        ),
        ("departed", ["03/01/2025 02:00", "03/02/2025 02:00"], [1, 25], ""),
        ("departed", ["2025-03-01 09:30", "soon"], [8.5], "are not used: 1 (row 3)"),
        ("Дата отправления", ["25.02.2025 10:00"] * 2, None, "not taken as the departures"),
        ("Дата отправления", ["02.03.2025"] * 2, None, "not taken as the departures"),
    ],
)
def test_departures_are_read_only_where_they_follow_the_arrivals(write, header, cells, hours, note):
    lines = [
        f"{line},{more}" for line, more in zip(WAGONS.splitlines(), [header, *cells], strict=True)
    ]
    station = read_station(write("\n".join(lines)))
    wagons, notes = station.wagons, [said for said in station.notes if "depart" in said]
    assert [note in said for said in notes] == [True] * bool(note)
    if hours is None:
        assert "departed" not in wagons and station.unused_columns == (header,)
    else:
        assert (
            (wagons["departed"] - wagons["arrived"]).dropna().dt.total_seconds() / 3600
        ).tolist() == hours
