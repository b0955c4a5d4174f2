"""A moment may be spelled in many ways, and its parts may stand in many places."""

import pandas as pd
import pytest
from clerk import as_workbook

from yardlib import read_station
from yardlib.notebook import Unsettled
from yardlib.shell.reading.dates import parse_dates


@pytest.mark.parametrize(
    "text",
    [
        "03.05.2025 14.05",
        "03.05.2025г. в 14-05",
        "14.05 03.05.2025",
        "14:05:00 03-05-2025",
        "«3» мая 2025 года, 14 ч. 05 мин.",
        "сб, 03.05.25 14:05 МСК",
        "2025 yil 3 may, soat 14:05",
        "3.V.2025 14:05",
        "03MAY2025:14:05:00",
        "3rd of May 2025 at 2.05 pm",
        "20250503 1405",
        "2025-05-03-14.05.00",
        "03 05 2025 14 05",
    ],
)
def test_spellings_of_one_moment(text):
    assert parse_dates([text], "dmy") == [pd.Timestamp("2025-05-03 14:05")]


@pytest.mark.parametrize(
    "text",
    ["03.05.2025 25:00", "03.05.2025 7", "03.05.2025 04.05.2025", "03.05.202", "вчера", "12"],
)
def test_nothing_is_made_up(text):
    assert parse_dates([text], "dmy") == [None]


def arrivals(file, **options):
    found = read_station(file, **options).wagons.drop_duplicates("train")["arrived"]
    return " ".join(found.dt.strftime("%y%m%d-%H%M"))


def table(title, header, *cells):
    rows = [f"{n};A;5;{own}" for n, own in enumerate(cells, 2001)]
    return "\n".join([*filter(None, [title]), f"Поезд;Назначение;Вагонов;{header}", *rows])


@pytest.mark.parametrize(
    ("title", "header", "cells", "expected"),
    [
        (
            "С 18:00 31.12.2024 до 18:00 01.01.2025",
            "Время",
            "21:00|3:00",
            "241231-2100 250101-0300",
        ),
        ("с 17.04.24 20.00 по 18.04.24 20.00", "Время", "21:00|19:00", "240417-2100 240418-1900"),
        ("Отчётные сутки 18.04.2024", "Время", "21:00|3:00", "240417-2100 240418-0300"),
        ("Сутки 17/18.04.2024", "Время", "21:00|3:00", "240417-2100 240418-0300"),
        ("За 17 апреля 2024 г.", "Время", "1.30|13.4", "240417-0130 240417-1340"),
        ("Зима 2024", "Прибытие", "31.12 23:00|01.01 02:00", "241231-2300 250101-0200"),
        ("Январь 2025", "Прибытие", "31.12 23:00|01.01 02:00", "241231-2300 250101-0200"),
        ("Март 2025", "День;Время", "3;8:00|4;9:00", "250303-0800 250304-0900"),
        ("", "День;Месяц;Год;ч;мин", "3;5;2025;8;5|4;мая;2025;0;0", "250503-0805 250504-0000"),
        ("", "day;time", "1;2.52594|18;24.9667", "010101-0231 010119-0058"),
        ("", "Дата;Время, ч", "14.03.2025;6.25|14.03.2025;7", "250314-0615 250314-0700"),
        ("", "Дата;Время", "14.03.2025;620|-//-;20", "250314-0620 250314-0020"),
        ("", "Прибытие", "14.03.2025 08:20|09:30", "250314-0820 250314-0930"),
    ],
)
def test_the_parts_of_a_moment_are_put_together(write, title, header, cells, expected):
    assert arrivals(write(table(title, header, *cells.split("|")))) == expected


def test_a_file_or_a_sheet_may_give_the_day(write, tmp_path):
    text = table("", "Время", "8:00")
    assert arrivals(write(text, "прибытие_14.03.2025.csv")) == "250314-0800"
    rows = [line.split(";") for line in text.splitlines()]
    as_workbook({"14": rows, "15": rows}, file := tmp_path / "март 2025.xlsx")
    assert arrivals(file) == "250314-0800 250315-0800"


@pytest.mark.parametrize(
    ("title", "header", "cell"),
    [("Напечатано 20.04.2024", "Время", "8:00"), ("Отчёт от 20.04.2024", "Вес", "60")],
)
def test_the_date_of_a_report_dates_no_train(write, title, header, cell):
    assert read_station(write(table(title, header, cell, cell))).wagons["arrived"].isna().all()


def test_a_year_is_asked_for_and_never_guessed(write):
    file = write(table("", "Прибытие", "15.10 06:51"))
    with pytest.raises(Unsettled, match=r"row 2: .* has no year; .*--year"):
        read_station(file)
    assert arrivals(file, year=2023) == "231015-0651"


def test_a_course_table_gives_its_remainders_and_times_with_a_point(write):
    file = write("Поезд;Время прибытия;А;Б;Всего\nОстаток;;7;;7\n2001;1.30;2;3;5\n2003;12;4;;4")
    assert arrivals(file, one_day=True) == "700105-0130 700105-1200"
    assert read_station(file).remainders == {"А": 7}
