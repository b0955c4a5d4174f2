"""A refusal names the true cause, and its remedy, when followed, gives the right result."""

import gzip
import pickle
import re
import shlex
import zipfile
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yardlib import YardError, read_station
from yardlib.shell.reading.formats import archives
from yardlib.shell.reading.formats.sources import preview
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.roles import ROLES
from yardlib.shell.reading.station import read_data

OPEN = [
    ("train,destination,n\n1,A,3\n1,B,2", "number of wagons", "destination", list("AAABB")),
    ("train,dest,qty\n1,A,60\n1,A,55\n1,B,58", "single wagons", "destination", list("AAB")),
    ("Поезд;Вагон;Вес;Куда\n1;1;60;B", "no column for the destination", "destination", ["B"]),
    ("train,destination,Назначение\n1,A,B", "each be the destination", "destination", ["A"]),
    ("train;dest;dest\n1;A;B", "each be the destination", "destination", ["A"]),
    (
        "Поезд;Вагон;Станция отправления;Направление\n1;1;A;B",
        "no column for the destination",
        "destination",
        ["B"],
    ),
    (
        "Zug;wagon;destination\nx;1;A\nx;2;A\ny;3;A\ny;4;A",
        "'Zug' could be it",
        "train",
        list("xxyy"),
    ),
    ("train;wagon;destination\n;1;A", "is empty", "train", ["wagons"]),
    ("train,position,destination\n1,1,A\n1,1,B", "stands twice", "train", ["1 #1", "1 #2"]),
    (
        "train,position,destination\n1,1,A\n1,2,B\n1,2,C\n1,4,D\n1,5,E",
        "row 4: position 2 stands twice",
        "position",
        [1, 2, 3, 4, 5],
    ),
    ("train,destination,length\n1,A,1.5", "unit of 'length' is unknown", "length_m", [21]),
    ("train,destination,length\n1,A,50", "unit of 'length' is unknown", "length_m", [15.24]),
    ("train,destination,length_m\n1,A,14700", "no wagon's length", "length_m", [14.7]),
    ("train,destination,count,length\n1,A,2,28", "or of each", "length_m", [14, 14]),
    (
        "train,destination,arrived\n1,A,03/04/2025",
        "row 2: .*day first or month first",
        "arrived",
        [pd.Timestamp("2025-04-03")],
    ),
    ("train,destination,length_m\n1,A,14\n1,B,x", "row 3: .* not a number", "destination", ["A"]),
    ("train,destination,count\n1,A,1\n1,B,2.5", "row 3: .* number of wagons", "destination", ["A"]),
    (
        "train,destination,date,time\n1,A,2025-03-01,6:20\n1,B,2025-03-01,noon",
        "row 3: time 'noon' is no time of day",
        "destination",
        ["A"],
    ),
    (
        "train;wagon;dest\n1;1;A\n1;2;\n1;3;\n1;4;B\n1;5;",
        "empty dest",
        "destination",
        list("AAABB"),
    ),
    (
        "train;destination\n1;735307\n1;726505\n1;72015",
        "check digit does not tell",
        "destination",
        ["735307", "726505", "72015"],
    ),
]


def following(refusal, choice):
    key, _, role = refusal.setting.partition(".")
    return {key: {role: choice} if role else choice}


@pytest.mark.parametrize(("text", "cause", "column", "expected"), OPEN)
def test_the_likeliest_remedy_gives_the_right_result(write, run, text, cause, column, expected):
    file = write(text)
    with pytest.raises(Unsettled, match=rf"^wagons\.csv.*{cause}") as caught:
        read_station(file)
    refusal = pickle.loads(pickle.dumps(caught.value))
    assert str(refusal) == str(caught.value)
    assert "--" not in refusal.cause
    station = read_station(file, **following(refusal, refusal.choices[0]))
    assert list(station.wagons[column]) == expected
    flag = re.search(r'--[\w-]+ (\w+="[^"]*"|[\w-]+)', str(refusal))[0]
    assert run("check", file, *shlex.split(flag))[:2] == (0, station.summary() + "\n")


@pytest.mark.parametrize("header", ["Liste\nZug;Ziel\n", ""])
def test_unknown_headers_are_settled_one_by_one(write, header):
    file, columns = write(header + "7;A\n7;B\n"), {}
    for role in ("train", "destination"):
        with pytest.raises(Unsettled) as caught:
            read_data(file, ReadOptions(columns=columns))
        assert caught.value.setting == f"columns.{role}"
        columns[role] = caught.value.choices[0]
    assert list(read_station(file, columns=columns).wagons["destination"]) == ["A", "B"]
    assert preview(file)[-2:] == [["7", "A"], ["7", "B"]]


def test_a_preview_shows_what_cannot_be_parted_into_cells(write):
    assert preview(write('a;b\n1;"2\n3;4\n')) == [["a;b"], ['1;"2'], ["3;4"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'[{"train": 1,\n"destination"', "row 2: the JSON is damaged"),
        (b"[" * 100_000, "too deep"),
        (b"<?xml version='1.0'?><Workbook><Row>", "XML is damaged"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a><r train="&b;"/></a>', "entities"),
        (b"<table><tr><td>train</td><td>dest</td></tr><tr><td>1</td><td>7", "cut off"),
        (b'<Workbook><Worksheet><Row Index="900000000"/></Worksheet></Workbook>', "past the limit"),
        (b"<html><body>Access denied</body></html>", "holds no table"),
        (gzip.compress(b"train,destination\n1,A")[:-6], "damaged or cut off"),
        (b"Rar!\x1a\x07\x00", "unpack it"),
        (b"%PDF-1.7", "a PDF"),
        (b"{\\rtf1 train}", "save it as docx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_true_cause_is_named(tmp_path, content, cause):
    (tmp_path / "wagons.xls").write_bytes(content)
    with pytest.raises(YardError, match=rf"^wagons\.xls.*{cause}"):
        read_station(tmp_path / "wagons.xls")


def test_markup_reads_no_other_file(write):
    uri = write("7", "other.txt").as_uri()
    xml = f'<!DOCTYPE a [<!ENTITY b SYSTEM "{uri}">]><a><r><train>&b;</train></r></a>'
    with pytest.raises(YardError, match="entities"):
        read_station(write(xml))
    page = f'<table><tr><td>train<td>dest<tr><td>1<iframe src="{uri}"></iframe><td>A</table>'
    assert list(read_station(write(page)).wagons["train"]) == ["1"]


def test_one_limit_holds_for_all_that_an_archive_unpacks_to(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "days.zip", "w") as archive:
        for day in range(3):
            archive.writestr(f"{day}.gz", gzip.compress(b"train,dest\n" + b"1,A\n" * 1000))
    with pytest.raises(YardError, match="past the limit"):
        read_station(tmp_path / "days.zip")


ODD = ["", "0", "1", "2", "3", "-", "#N/A", "Итого", "72014", "720104", "22601454", "6980 478 7200"]
ODD += [
    "14.03.2025",
    "6:20",
    "0,5",
    "1e999",
    "²",
    "٣",
    "9" * 5000,
    "код",
    "Поезд 7",
    "A",
    '"',
    "-//-",
]
HEADERS = [line.split("|")[0] for role in ROLES.values() for line in role.headers]
CORE = ["train", "destination", "wagon"]


@given(
    st.lists(st.sampled_from(CORE), max_size=3, unique=True),
    st.lists(st.sampled_from(HEADERS + ODD) | st.text(max_size=6), max_size=4),
    st.lists(st.lists(st.sampled_from(ODD + CORE), min_size=7, max_size=7), max_size=5),
    st.sampled_from(["refuse", "set-aside"]),
)
def test_any_header_gives_data_or_a_refusal(tmp_path_factory, core, more, rows, bad_rows):
    header = core + more
    path = tmp_path_factory.mktemp("fuzz") / "odd.csv"
    path.write_bytes("\n".join(";".join(row[: len(header)]) for row in [header, *rows]).encode())
    with suppress(YardError):
        assert "odd.csv" in read_data(path, ReadOptions(bad_rows=bad_rows)).summary()


@given(st.sampled_from(["02", "902", "904"]), st.data())
def test_any_damage_to_a_wagon_list_gives_wagons_or_a_refusal(inputs, tmp_path_factory, code, data):
    content = (inputs / f"asoup_{code}.txt").read_bytes().decode("utf-8", "replace")
    fields = re.split(r"(\s+)", content)
    for _ in range(data.draw(st.integers(1, 4))):
        new = data.draw(st.sampled_from([*ODD, "(:", ":)", "\n", "ОХР", "00", "(:902"]))
        fields[data.draw(st.integers(0, len(fields) - 1))] = new
    path = tmp_path_factory.mktemp("fuzz") / "odd.txt"
    path.write_bytes("".join(fields).encode())
    with suppress(YardError):
        station = read_station(path, year=2025)
        assert station.rows_in == len(station.wagons) + len(station.set_aside)
