"""A clerk's journal of groups: its departures, slips and numbering never pass for arrivals."""

import random
from datetime import datetime, timedelta

import pytest
from clerk import as_workbook

from yardlib import YardError, read_station

STATIONS = ["Бухара", "Карши", "Хаваст", "Ургенч", "Термез"]
HEADER = ["Поезд", "Прибытие", "Назначение", "Вагонов"]
FORM = "%d.%m.%Y %H:%M"


@pytest.fixture(params=range(3))
def trains(request):
    """Six trains in two days, each as its name, its arrival and its groups."""
    chance = random.Random(request.param)
    return [
        (
            str(2002 + 2 * n),
            datetime(2025, 3, 14, 6, 13) + timedelta(hours=7 * n),
            [(name, chance.randint(3, 8)) for name in chance.sample(STATIONS, 4)],
        )
        for n in range(6)
    ]


@pytest.fixture
def read(tmp_path):
    def read(sheets, **options):
        sheets = sheets if isinstance(sheets, dict) else {"Лист1": sheets}
        as_workbook(sheets, tmp_path / "journal.xlsx")
        return read_station(tmp_path / "journal.xlsx", **options)

    return read


def planted(trains):
    return [(t, at, name) for t, at, groups in trains for name, n in groups for _ in range(n)]


def found(station):
    return list(station.wagons[["train", "arrived", "destination"]].itertuples(index=False))


def rows_of(trains):
    return [[t, at.strftime(FORM), name, n] for t, at, groups in trains for name, n in groups]


LEAVING = [[3001 + 2 * n, f"15.03.2025 2{n % 4}:05", name, 20] for n, name in enumerate(STATIONS)]


def apart(trains, header):
    coming = [[t, at, None, *group] for t, at, *group in rows_of(trains)]
    return [header, *coming, *([t, None, *rest] for t, *rest in LEAVING)]


def once(trains):
    """The row of each group, with the train's number in the journal and its place in the train."""
    for number, (train, at, groups) in enumerate(trains, 1):
        for place, group in enumerate(groups):
            yield number, place, train, at, group


LAYOUTS = {
    "plain": lambda trains: [HEADER, *rows_of(trains)],
    "two columns of moments": lambda trains: apart(
        trains, ["Поезд", "Прибыл", "Отправлен", *HEADER[2:]]
    ),
    "two columns of times": lambda trains: apart(
        trains, ["Поезд", "Время прибытия", "Время отправления", *HEADER[2:]]
    ),
    "a sheet of handing over": lambda trains: {
        "Приём": [["Поезд", "Дата", *HEADER[2:]], *rows_of(trains)],
        "Сдача": [["Поезд", "Дата", *HEADER[2:]], *LEAVING],
    },
    "a time under its date": lambda trains: [
        HEADER,
        *(
            [None if place else t, {0: f"{at:%d.%m.%Y}", 1: f"{at:%H:%M}"}.get(place), *group]
            for _, place, t, at, group in once(trains)
        ),
    ],
    "numbered trains": lambda trains: [
        ["№ п/п", *HEADER],
        *(
            [*([None] * 3 if place else [number, t, at.strftime(FORM)]), *group]
            for number, place, t, at, group in once(trains)
        ),
    ],
    "sums": lambda trains: [HEADER, *([*row, f"{n - 2}+2"] for *row, n in rows_of(trains))],
    "a count beside its name": lambda trains: [
        HEADER[:3],
        *([t, at, f"{name} ({n} ваг.)"] for t, at, name, n in rows_of(trains)),
    ],
    "a semicolon in a time": lambda trains: [
        ["Поезд", "Дата", "Время", *HEADER[2:]],
        *([t, *at.replace(":", ";").split(), *group] for t, at, *group in rows_of(trains)),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_planted_wagons_are_read_with_no_doubt(read, trains, layout):
    station = read(LAYOUTS[layout](trains))
    assert (found(station), station.doubts) == (planted(trains), ())


def test_subfolders_give_the_day_and_the_way(tmp_path, trains):
    header = ["Поезд", "Время", *HEADER[2:]]
    files = {"Отправление": [["Поезд", "Дата", *HEADER[2:]], *LEAVING]}
    for train, at, *group in rows_of(trains):
        day, time = at.split()
        files.setdefault(day, [header]).append([train, time, *group])
    for folder, rows in files.items():
        (tmp_path / folder).mkdir()
        as_workbook({"Лист1": rows}, tmp_path / folder / "list.xlsx")
    station = read_station(tmp_path)
    assert (found(station), station.doubts) == (planted(trains), ())
    assert station.files["file"].is_unique


def test_a_column_of_times_may_hold_whole_departures(read, trains):
    rows = [[*row, "16.03.2025 08:20"] for row in rows_of(trains)]
    station = read([[*HEADER, "Время отправления"], *rows])
    assert set(station.wagons["departed"]) == {datetime(2025, 3, 16, 8, 20)}


def with_arrivals(trains, moments):
    return [HEADER, *rows_of([(t, at, g) for (t, _, g), at in zip(trains, moments, strict=True)])]


DOUBTED = {
    "far fewer destinations": lambda trains: {
        "Первый": [["Поезд", "Дата", *HEADER[2:]], *rows_of(trains)],
        "Второй": [["Поезд", "Дата", *HEADER[2:]], *LEAVING],
    },
    "have no arrival": lambda trains: [
        HEADER,
        *rows_of(trains),
        *([t, None, *group] for t, _, *group in LEAVING),
    ],
    "2006: 2024-03-14": lambda trains: with_arrivals(
        trains, [at.replace(year=2025 - (t == "2006")) for t, at, _ in trains]
    ),
    "the day and the month swapped": lambda trains: with_arrivals(
        trains, [datetime(2025, *((d, 3) if d < 13 else (3, d)), 9, 15) for d in range(10, 16)]
    ),
    "'ayni' follows itself": lambda trains: [
        ["Поезд", "Назначение"],
        *(
            [t, "ayni" if place else name]
            for t, _, name, n in rows_of(trains)
            for place in range(n)
        ),
    ],
}


@pytest.mark.parametrize("words", DOUBTED)
def test_what_cannot_be_settled_is_doubted(read, trains, words):
    assert [words in doubt for doubt in read(DOUBTED[words](trains)).doubts] == [True]


def test_two_shifts_and_two_sampled_months_raise_no_doubt(read, trains):
    shifts = {"День": [HEADER, *rows_of(trains[:3])], "Ночь": [HEADER, *rows_of(trains[3:])]}
    months = [datetime(2025, month, 14, hour, 5) for month in (3, 9) for hour in (6, 12, 18)]
    assert read(shifts).doubts == read(with_arrivals(trains, months)).doubts == ()


def test_advice_says_how_many_rows_it_costs_and_a_great_loss_is_doubted(read, trains):
    rows = [[*row, "много" if k % 3 == 0 else n] for k, (*row, n) in enumerate(rows_of(trains))]
    with pytest.raises(YardError, match=r"\(8 of 24\) and their wagons by --bad-rows"):
        read([HEADER, *rows])
    assert "8 of its 24 rows" in " ".join(read([HEADER, *rows], bad_rows="set-aside").doubts)


def test_a_title_is_not_taken_for_a_header(write):
    lines = ["Поезд 2076 прибыл 14.03.2025 06:08", *(f"{name} - 4" for name in STATIONS)]
    with pytest.raises(YardError, match="a train's title, and the wagons under it have no header"):
        read_station(write("\n".join(lines)))
