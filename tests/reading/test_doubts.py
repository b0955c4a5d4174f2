"""Nothing is dropped or guessed silently."""

import numpy as np
import pandas as pd
import pytest

from yardlib import YardError, YardWarning, read_station, read_wagons
from yardlib.shell.reading.dates import parse_dates
from yardlib.shell.reading.trains.quality import has_valid_check_digit


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1,1,A,14,7,2025-01-01\n", "row 2: 6 cells stand under 5 headers"),
        ("1,1,A,14,2025-01-01\n1,2,A", "row 3: the file is cut off"),
        ('1,1,"A,14,2025-01-01\n1,2,A,14,2025-01-01\n', "row 2: a quotation mark"),
        ("1,1,A,14,\n\n1,2.5,A,14,\n", "row 4: position '2.5' is not a whole number"),
        ("1,1,A,14700,\n", "row 2: length_m '14700' is no wagon's length"),
        ("1,1,A,14,31.02.2025\n", "row 2: arrived '31.02.2025' is no date"),
        (",1,A,14,\n", "row 2: train '' is empty"),
        ("", "no wagons"),
    ],
)
def test_a_bad_row_is_refused_by_number(write, rows, words):
    with pytest.raises(YardError, match=words):
        read_station(write("train,position,destination,length_m,arrived\n" + rows))


def test_what_is_set_aside_or_assumed_is_said_aloud(write):
    file = write("train,wagon,destination,length_m\n1,69714320,A,\n1,2,,14\n1,3,NA,12\n")
    with pytest.warns(YardWarning) as caught:
        wagons = read_wagons(file)
    for words in ("no destination (row 3)", "1 of 2 wagons have no length", "check digit"):
        assert words in str(caught[0].message)
    assert list(wagons["destination"]) == ["A", "NA"]
    assert list(wagons["length_m"]) == [14.7, 12]
    assert wagons["arrived"].isna().all()


def test_spellings_of_one_code_make_one_destination(write):
    codes = ["07235", "7235", "7235.0", "Ангрен (07235)", '"=""07235"""', "72014", "72014.0"]
    station = read_station(write("train,destination\n" + "\n".join(f"007,{c}" for c in codes)))
    assert list(station.wagons["destination"]) == ["07235"] * 5 + ["72014"] * 2
    assert set(station.wagons["train"]) == {"007"}
    assert station.label("07235") == "Ангрен (07235)"


def test_a_daily_train_number_gives_a_train_each_day(write):
    moments = ["01.03.2025;23:58", "02.03.2025;00:03", "02.03.2025;23:50", "02.03.2025;23:50"]
    rows = [f"2046;{n % 2 + 1};A;{moment}" for n, moment in enumerate(moments)]
    wagons = read_station(write("\n".join(["Поезд;№;Назначение;Дата;Время", *rows]))).wagons
    assert list(wagons["train"].unique()) == ["2046 @2025-03-01 23:58", "2046 @2025-03-02 23:50"]
    assert list(wagons["position"]) == [1, 2, 1, 2]


def test_a_train_named_in_a_heading_row_runs_on(write):
    wagons = read_station(write("train;wagon;destination\nT1;;\n;1;A\nT2;;\n;2;B\n;3;B")).wagons
    assert list(wagons["train"]) == ["T1", "T2", "T2"]


def test_a_destination_called_total_is_no_totals_row(write):
    text = "train;wagon;destination\nT;1;Total\nT;2;Jami\nT;;Итого\n;2;Всего\n"
    station = read_station(write(text))
    assert list(station.wagons["destination"]) == ["Total", "Jami"]
    assert list(station.set_aside["reason"]) == ["totals row"] * 2


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("À Évry", "cp1252"), ("ТАШКЕНТ", "cp1251"), ("Ташкент", "cp866"), ("Qo‘yliq", "cp1252")],
)
def test_one_name_is_enough_to_tell_the_code_page(write, name, encoding):
    file = write(f"train;destination\n1;{name}\n", encoding=encoding)
    assert list(read_station(file).wagons["destination"]) == [name]


def test_one_month_can_be_chosen(inputs):
    station = read_station(inputs / "clean.csv", month="2025-03")
    assert (len(station.wagons), len(station.set_aside)) == (11, 10)


@pytest.mark.parametrize(
    "text",
    [
        "2025-05-03 14:05",
        "2025/05/03 14:05:00",
        "2025-05-03T14:05:00+05:00",
        "03.05.2025 14:05",
        "3.5.25, 14:05",
        "3 мая 2025 г. 14:05",
        "3-may 2025 14:05",
        "2025-yil 3-may 14:05",
        "May 3, 2025 2:05 PM",
        "45780.58680556",
        "202505031405",
    ],
)
def test_spellings_of_one_moment(text):
    assert parse_dates([text], "") == [pd.Timestamp("2025-05-03 14:05")]


def test_exactly_one_check_digit_is_right(clean):
    for number in clean["wagon"].astype(int):
        candidates = number // 10 * 10 + np.arange(10)
        assert list(candidates[has_valid_check_digit(candidates)]) == [number]
