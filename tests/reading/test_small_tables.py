"""Lengths, frequency tables and formation plans."""

import re

import numpy as np
import pytest

from yardlib import YardError, read_lengths, read_station
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.side_tables.sorting_times import read_sorting_times
from yardlib.shell.settings import load_settings


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("14.5\n28\n1120.25\n", "utf-8"),
        ("14,5\r\n28\r\n1 120,25", "utf-16"),
        ("Таблица 1\n\nДлина группы, м\n14,5\n28,0\n1120,25\nИтого 3\n", "cp1251"),
        ("№;Длина\n1;14,5\n2;28\n3;1120,25\n", "cp866"),
        ("length_mm\n14500\n28000\n1120250\n", "utf-8-sig"),
    ],
)
def test_a_bare_column_in_any_spelling(write, text, encoding):
    found = read_lengths(write(text, encoding=encoding))
    assert (list(found.lengths), found.counts) == ([14.5, 28, 1120.25], None)


@pytest.mark.parametrize(
    "text",
    [
        "length,count\n0-56,26\n56-140,33\n140+,9\nTotal,68",
        "Интервал, м;Частота;Доля\nдо 56;26;0,4\n56–140;33;0,5\nсвыше 140;9;0,1",
        "count,length\n26,0-56\n33,56-140\n9,>140",
        "from,to,count\n0,56,26\n56,140,33\n140,,9",
        "0\t56\t26\n56\t140\t33\n140\tinf\t9",
        "Uzunlik;Soni\n56 gacha;26\n56-140;33\n140 dan ortiq;9",
        "Интервал;Середина интервала;Частота\n0-56;28;26\n56-140;98;33\n>140;;9",
        "№;Середина;Интервал;Частость;Частота\n1;28;0-56;0,4;26\n2;98;56-140;0,5;33\n3;;>140;0,1;9",
        "from,to,x,count\n0,56,28,26\n56,140,98,33\n140,,,9",
        "0-56;28;26\n56-140;98;33\n140+;182;9",
        "Таблица 2\nДлина, м;0-56;56-140;>140;Итого\nЧисло групп;26;33;9;68",
        "0-56,56-140,140+\n26,33,9",
        "Интервал;0-56;56-140;>140\nСередина;28;98;\nЧастота;26;33;9",
        "from,0,56,140\nto,56,140,\ncount,26,33,9",
        '"[0, 56)",26\n"[56, 140)",33\n"[140, ∞)",9',
    ],
)
def test_unequal_and_open_classes_as_journals_print_them(write, text):
    found = read_lengths(write(text))
    assert (list(found.lengths), list(found.counts)) == ([0, 56, 140, np.inf], [26, 33, 9])


def test_whole_wagons_and_missing_lengths_are_noticed(write):
    found = read_lengths(write("length\n28\n\n42\nNA\n70\n"))
    assert found.step_m == 14
    assert "2 lengths are missing (row 3, 5)" in found.notes[0]


def test_values_with_counts(write):
    found = read_lengths(write("length_m,count\n14,3\n28,5\n"))
    assert (list(found.lengths), list(found.counts)) == ([14, 28], [3, 5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("length\n14\n-2\n", "row 3: '-2' is not a length"),
        ("length\nabout 14\n28\n", "row 2: 'about 14' is not a length"),
        ("length\n#DIV/0!\n28\n", "row 2: '#DIV/0!' is not a length"),
        ("length;count\n0-56;2\n70-90;1\n", "row 3: the class starts at 70"),
        ("length;count\n0-56;2,5\n", "row 2: the count '2,5'"),
        ("Zug;Ziel;length\n1;A;14\n1;B;15\n", "not clear which"),
    ],
)
def test_bad_lengths_are_refused(write, text, words):
    with pytest.raises(YardError, match=words):
        read_lengths(write(text))


def test_a_formation_plan_maps_stations_and_ranges_and_lists_the_rest(inputs, clean, write):
    plan = write("Станция;Группа;Порядок\n72000-72400;Юг;2\n72309;Город;1\n", "plan.csv", "cp1251")
    station = read_station(inputs / "clean.csv", formation_plan=plan)
    expected = clean["destination"].replace({"72014": "Юг", "72309": "Город"})
    assert list(station.wagons["destination"]) == list(expected)
    assert (station.order, station.unmapped) == (("Город", "Юг"), ("07235", "72518"))
    assert station.level == "formation-plan group"
    assert "07235, 72518" in station.notes[-1]


def test_a_plan_may_name_stations_or_drop_their_zero(inputs, write):
    plan = write("station,group\n7235,A\nсергели,B\n", "plan.csv")
    station = read_station(inputs / "uzbek_utf16.txt", formation_plan=plan)
    assert station.unmapped == ("72014", "72518")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,group\n1,5,A\n4,9,B", "row 3: 4–9 overlaps 1–5"),
        ("station,group\n7,A\n07,B", "row 3: station 07 is already in another group"),
        ("station,group,order\n7,A,1\n8,A,2", "row 3: group A already has another place"),
        ("a,b\n1,2", "no row has the headers group and station"),
    ],
)
def test_a_contradictory_plan_is_refused(inputs, write, text, words):
    with pytest.raises(YardError, match=words):
        read_station(inputs / "clean.csv", formation_plan=write(text, "plan.csv"))


def test_midpoints_alone_give_equal_classes(write):
    found = read_lengths(write("midpoint,count\n28,26\n84,33\n140,9"))
    assert (list(found.lengths), list(found.counts)) == ([0, 56, 112, 168], [26, 33, 9])


def test_a_column_of_lengths_can_be_named_by_its_number(write):
    found = read_lengths(write("a,b\n1,14\n5,28\n"), ReadOptions(columns={"length": "2"}))
    assert list(found.lengths) == [14, 28]


@pytest.mark.parametrize(
    "plan",
    [
        "station;group\n72000-72400;S",
        "station;group\n720000-724009;S",
        "station;group\n7200-7240;S",
        "from;to;group\n72000;72400;S\n1000;2000;N",
        "station;group\n72014;S\n724008;S",
    ],
)
@pytest.mark.parametrize("inside", [["720104", "724008"], ["72014", "72408"]])
def test_a_plan_goes_station_by_station_whatever_the_width(write, plan, inside):
    outside = ["072356", "725108"]
    data = write("train;destination\n" + "\n".join(f"1;{code}" for code in inside + outside))
    station = read_station(data, formation_plan=write(plan, "plan.csv"), short_codes="as-written")
    assert list(station.wagons["destination"]) == ["S", "S", *outside]


@pytest.mark.parametrize("stray", [b"\xff", b"\x98", b"\xe9", b"\xd0", b"\x02"])
@pytest.mark.parametrize("group", ["Юг", "Южная линия", "South"])
@pytest.mark.parametrize("early", [True, False])
def test_a_stray_byte_garbles_no_plan_and_no_settings(inputs, tmp_path, stray, group, early):
    first, second = (b"A" + stray, group.encode())[:: 1 if early else -1]
    (tmp_path / "plan.csv").write_bytes(b"station,group\n1,%b\n2,%b\n" % (first, second))
    (tmp_path / "s.toml").write_bytes(b'[reading]\nsheet = "%b"\nmonth = "%b"' % (first, second))
    where = rf"row {2 if early else 3}: .*stray byte"
    with pytest.raises(YardError, match=where):
        read_station(inputs / "clean.csv", formation_plan=tmp_path / "plan.csv")
    with pytest.raises(YardError, match=where):
        load_settings(tmp_path / "s.toml")


@pytest.mark.parametrize(
    "text",
    [
        "train,minutes\nA,45\nB,65\nC,",
        "Номер поезда;Время расформирования, мин\nA;45\nB;65,0\nИтого;110",
        "Poyezd;Saralash vaqti\nA;0:45\nB;1:05:00",
        "Поезд;Время\nA;45 мин\nB;1 ч 5 мин",
        "train,sorting time\nA,0.03125\nB,0.045138889",
    ],
)
def test_sorting_times_in_any_spelling(write, text):
    assert read_sorting_times(write(text)) == {"A": 45, "B": 65}


@pytest.mark.parametrize(
    ("times", "expected", "warning"),
    [
        ("train;minutes\n7;30\n7;40\n6980 478 7200;50\n9;1", [30, 40, 50], "matches no train .*9"),
        ("train;date;minutes\n7;02.03.2025;40", [0, 40, 0], ""),
        ("train;arrived;minutes\n7;01.03.2025 10:20;30", [30, 0, 0], ""),
        ("train;minutes\n7;30", [0, 0, 0], "unclear which train"),
    ],
)
def test_sorting_times_find_their_trains(write, times, expected, warning):
    rows = ["7;A;01.03.2025 10:00", "7;A;02.03.2025 10:00", "6980-478-7200;A;02.03.2025 12:00"]
    data = write("\n".join(["train;destination;arrived", *rows]))
    station = read_station(data, sorting_times=write(times, "times.csv"))
    assert list(station.wagons["sorting_minutes"].fillna(0)) == expected
    assert re.search(warning, " ".join(station.warnings()))
