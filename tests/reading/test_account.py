"""What is not understood is named, and advice that would lose wagons is not given."""

import random
from itertools import groupby

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from clerk import as_workbook, invent_trains

from yardlib import YardError, read_station
from yardlib.notebook import Unsettled
from yardlib.words import speaking

TRAINS = invent_trains(random.Random(0))
HEADER = ["Поезд", "Вагон", "Назначение"]
ROWS = [[name, *wagon] for name, _, wagons in TRAINS for wagon in wagons]


def csv(rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def with_destination(name):
    return csv([HEADER, *ROWS[:-1], [*ROWS[-1][:2], name]])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_destination("Самаркнд"), "Самарканд ~ Самаркнд"),
        (with_destination("Samarqand"), "Самарканд ~ Samarqand"),
        (with_destination("Самарк."), "Самарканд ~ Самарк."),
        (with_destination("Термез I"), "Термез-1 ~ Термез I"),
        (with_destination("***"), "a mark, a list, a total"),
        (with_destination("Самарканд, Термез-1"), "a mark, a list, a total"),
        (with_destination("Всего"), "a mark, a list, a total"),
        (csv([[*HEADER, "dt"], *([*row, "14.03.2025"] for row in ROWS)]), "'dt' hold dates"),
        (csv([[*HEADER, "Время"], *([*row, "08:20"] for row in ROWS)]), "have no date"),
        ("Поезд;Назначение;Вагонов;Порожних\n1;A;5;2\n1;B;4;1", "'Порожних' are not used"),
        ("Поезд;Назначение;Вагонов;\n1;A;5;2\n1;B;4;3", "could count wagons"),
        ("Поезд;Вагонов;Назначение\n1;9;Карши-4, Нукус-3\n2;7;Карши-4, Нукус-3", "add up"),
        (
            csv([[*HEADER, "Дата отправления"], *([*r, "14.03.2025 8:20"] for r in ROWS)]),
            "only dep",
        ),
        ("За 14.03.2025\nПоезд;Назначение;Вагонов;Время\n1;A;9;21:00\n2;A;9;3:00", "past midnight"),
        ("Поезд;Назначение;Вагонов;Дата;Время\n1;A;9;14.03.2025;6.25", "6.25 is read as 06:25"),
        (csv([HEADER, *ROWS, [], ["Назначение", "Вагонов"], ["Карши", 99]]), "names no train"),
        (
            csv([[*HEADER, "Новое назначение"], *([*row, "Хаваст"] for row in ROWS)]),
            "another destination",
        ),
        (csv([HEADER, *(r for row in ROWS[:9] for r in (row, [row[0], "", "АО"]))]), "two rows"),
        (
            "Поезд;Назначение;Вагонов\n1;A;5\n1;B;4\n1;Состав;9\n2;A;3\n2;C;4\n2;Состав;7",
            "'Состав' always has as many wagons",
        ),
        (
            csv([[*HEADER, "Дата"], *([*r, f"{d}.03.2025"] for d in (14, 16) for r in ROWS)]),
            "come again within days",
        ),
    ],
    ids=lambda value: value[-25:],
)
def test_each_doubt_names_its_cause(write, content, words):
    assert [words in doubt for doubt in read_station(write(content)).doubts] == [True]


def test_names_that_differ_by_a_number_or_a_letter_are_not_near():
    names = ["Термез-1", "Термез-2", "Группа А", "Группа Б", "DestA", "DestB", "North", "South"]
    station = read_station(pd.DataFrame({"train": 1, "destination": [*names, "1-2", "12"]}))
    assert (station.wagons["destination"].nunique(), station.doubts) == (10, ())


def test_a_formation_plan_settles_a_slip(write):
    groups = {"Самаркнд": "Юг", "Самарканд": "Юг"}
    assert not read_station(write(with_destination("Самаркнд")), destination_groups=groups).doubts


@pytest.mark.parametrize("suffix", ["xlsx", "struck.xlsx", "xls"])
def test_hidden_rows_are_read_and_doubted(tmp_path, suffix):
    path = tmp_path / f"wagons.{suffix}"
    if suffix.endswith("xlsx"):
        as_workbook({"Лист1": [HEADER, *ROWS]}, path)
        (book := openpyxl.load_workbook(path)).active.row_dimensions[4].hidden = suffix == "xlsx"
        book.active["B4"].font = openpyxl.styles.Font(strike=suffix != "xlsx")
    else:
        sheet = (book := xlwt.Workbook()).add_sheet("1")
        for n, row in enumerate([HEADER, *ROWS]):
            for place, cell in enumerate(row):
                sheet.write(n, place, cell)
        sheet.row(3).hidden = True
    book.save(path)
    station = read_station(path)
    assert len(station.wagons) == len(ROWS)
    assert ["filtered or struck out (row 4)" in doubt for doubt in station.doubts] == [True]


@pytest.mark.parametrize("saved", [0, "Карши"])
def test_a_formula_needs_its_value(tmp_path, saved):
    with xlsxwriter.Workbook(tmp_path / "w.xlsx") as book:
        (sheet := book.add_worksheet()).write_row(0, 0, HEADER)
        for n, row in enumerate(ROWS, 1):
            sheet.write_row(n, 0, row[:2])
            sheet.write_formula(n, 2, '="Карши"', None, saved)
    if saved:
        assert set(read_station(tmp_path / "w.xlsx").wagons["destination"]) == {saved}
    else:
        with pytest.raises(YardError, match="formulas with no saved value"):
            read_station(tmp_path / "w.xlsx")


@pytest.mark.parametrize(
    ("rows", "never"),
    [
        ([["Train", "Wagon", "Wind Direction"], *([*r[:2], "NW"] for r in ROWS)], '="Wind'),
        ([["Train", "Wagon", "Destination weight"], *([*r[:2], 61.5] for r in ROWS)], '="Dest'),
        ([[*HEADER, "Дата"], *([*row, "весной"] for row in ROWS)], "set-aside"),
        ([[*HEADER, "№ п/п"], *([*row, "x"] for row in ROWS)], "set-aside"),
        ([HEADER, ROWS[0], *([*row[:2], ""] for row in ROWS[1:20])], "set-aside"),
    ],
)
def test_advice_that_would_fail_is_not_given(write, rows, never):
    with pytest.raises(YardError) as caught:
        read_station(write(csv(rows)))
    assert never not in str(caught.value)


def test_a_column_of_no_dates_can_be_left_out(write):
    file = write(csv([[*HEADER, "Дата"], *([*row, "весной"] for row in ROWS)]))
    with pytest.raises(Unsettled) as caught:
        read_station(file)
    assert (caught.value.setting, caught.value.choices) == ("columns.arrived", ("",))
    assert len(read_station(file, columns={"arrived": ""}).wagons) == len(ROWS)


@pytest.mark.parametrize("columns", [{"train": "1", "destination": "3"}, {"train": "Поезд"}])
def test_naming_a_column_loses_no_table_beside_it(write, columns):
    rows = [[*one, "", *other] for one, other in zip(ROWS[:20], ROWS[-20:], strict=True)]
    assert (
        len(read_station(write(csv([[*HEADER, "", *HEADER], *rows])), columns=columns).wagons) == 40
    )


@pytest.mark.parametrize(
    "header", ["№;ФИО;Должность;Оклад;Дата", "No;Name;Group;Salary;Date", "a;b;c;d;e"]
)
def test_a_payroll_is_called_no_wagon_list(write, refusal, header):
    rows = [[n, f"P{n}", "ABC"[n % 3], 45_000_000 + 1000 * n, "14.03.2025"] for n in range(1, 30)]
    said = refusal("check", write(f"{header}\n{csv(rows)}"))
    assert "does not look like a wagon list" in said and "yardlib blank" in said


@pytest.mark.parametrize("language", ["en", "ru", "uz"])
@pytest.mark.parametrize("groups", [False, True])
def test_the_blank_workbook_is_read_back(run, refusal, tmp_path, language, groups):
    file = tmp_path / "blank.xlsx"
    assert run("blank", "-o", file, "--language", language)[0] == 0
    assert "already exists" in refusal("blank", "-o", file)
    book = openpyxl.load_workbook(file)
    for name, arrived, wagons in TRAINS:
        for station, own in groupby(wagons, lambda wagon: wagon[1]):
            numbers = [number for number, _ in own]
            cells = [(None, len(numbers))] if groups else [(number, None) for number in numbers]
            for number, count in cells:
                book.active.append([name, arrived, number, station, 14, count])
    book.save(file)
    with speaking("en"):
        station = read_station(file)
    assert list(station.wagons["destination"]) == [row[2] for row in ROWS]
    assert list(station.wagons["arrived"].unique()) == [arrived for _, arrived, _ in TRAINS]
    assert (set(station.wagons["length_m"]), station.doubts) == ({14}, ())


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (dict.fromkeys(["План", "Факт"], "Поезд;Назначение;Вагонов;Дата"), "a plan or a copy"),
        ({"Вагоны": "Поезд;Назначение;Вагонов;", "Поезда": "Поезд;;;Дата"}, "times of trains"),
    ],
)
def test_doubts_about_several_sheets(tmp_path, sheets, words):
    tables = {
        title: [header.split(";"), [1, "A", 5 + n, "14.03.2025" * ("Дата" in header)]]
        for n, (title, header) in enumerate(sheets.items())
    }
    as_workbook(tables, tmp_path / "w.xlsx")
    assert [words in doubt for doubt in read_station(tmp_path / "w.xlsx").doubts] == [True]
