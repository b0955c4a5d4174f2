"""A clerk's file is read rightly, or a refusal or a doubt names what is wrong."""

import json
import random
from pathlib import Path

import pandas as pd
import pytest
from clerk import SPELLINGS, STATIONS, Clerk, as_workbook, invent_trains

from yardlib import YardError, read_station

CLERKS = Path(__file__).parent.parent / "clerks"
EXPECTED = json.loads((CLERKS / "expected.json").read_text(encoding="utf-8"))
CAUSES = {
    "formulas_without_values.xlsx": "row 2: .* formulas with no saved value; open .* and save",
    "summary_sheet_then_no_destination.xlsx": "Вагоны, row 1: there is no column for the dest",
}
TRUE_NAMES = {spell(name): name for name in STATIONS for spell in SPELLINGS}


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in CAUSES])
def test_each_sample_is_read_without_a_doubt(name):
    station = read_station(CLERKS / name)
    wagons, arrived = station.wagons, station.wagons["arrived"].dropna()
    assert EXPECTED[name] == {
        "wagons": len(wagons),
        "trains": station.trains,
        "destinations": wagons["destination"].nunique(),
        "first_arrival": arrived.min().isoformat() if len(arrived) else None,
        "last_arrival": arrived.max().isoformat() if len(arrived) else None,
    }
    assert station.doubts == ()


@pytest.mark.parametrize("name", CAUSES)
def test_each_other_sample_is_refused_for_its_true_cause(name):
    with pytest.raises(YardError, match=CAUSES[name]):
        read_station(CLERKS / name)


@pytest.mark.parametrize(
    "name", ["arrival_and_departure.xlsx", "departure_sheet.xlsx", "operations_in_and_out.csv"]
)
def test_a_departure_is_a_fact_about_its_wagon(name):
    if name.endswith("csv"):
        rows = pd.read_csv(CLERKS / name, sep=";").query("Операция == 'Отправление'")
        left = pd.to_datetime(rows.iloc[:, 4], dayfirst=True)
    elif name.startswith("departure"):
        left = (rows := pd.read_excel(CLERKS / name, "Отправление", engine="openpyxl")).iloc[:, 4]
    else:
        rows = pd.read_excel(CLERKS / name, engine="openpyxl").iloc[1:]
        left = pd.to_datetime(rows.iloc[:, 6]) + pd.to_timedelta(rows.iloc[:, 7].astype(str))
    expected = dict(zip(rows["Номер вагона"].astype(int).astype(str), left, strict=True))
    assert read_station(CLERKS / name).wagons.set_index("wagon")["departed"].to_dict() == expected


def as_read(station):
    return sorted(
        (own["arrived"].iloc[0], name, [TRUE_NAMES.get(s, s) for s in own["destination"]])
        for name, own in station.wagons.groupby("train")
    )


@pytest.mark.parametrize("seed", range(150))
def test_random_mixtures_of_layouts_are_read_back(tmp_path, seed):
    rng = random.Random(seed)
    trains, clerk = invent_trains(rng), Clerk(rng)
    station = read_station(clerk.write(trains, tmp_path))
    truth = [(arrived, str(name), [s for _, s in wagons]) for name, arrived, wagons in trains]
    assert as_read(station) == truth, vars(clerk)
    assert station.wagons["destination"].nunique() == len({s for *_, own in truth for s in own})
    assert station.doubts == (), vars(clerk)


def _unknown_destination(rows, clerk):
    return [["Ziel" if c == clerk.words["destination"] else c for c in row] for row in rows]


def _slip(rows, clerk):
    row = next(row for row in rows[::-1] if "Самарканд" in row)
    row[row.index("Самарканд")] = "Самаркнд"
    return rows


def _list_without_header(rows, clerk):
    others = invent_trains(clerk.rng)[0][2]
    width = max(map(len, rows)) + 1
    for row, wagon in zip(rows[6:], others, strict=False):
        row += [*[""] * (width - len(row)), *wagon]
    return rows


def _wagon_in_a_title(rows, clerk):
    return [["Прицеплен вагон 22601454 на Карши"], *rows]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (_unknown_destination, "destination"),
        (_slip, "Самаркнд"),
        (_list_without_header, "second list of wagons"),
        (_wagon_in_a_title, "hold wagon numbers"),
    ],
)
def test_what_cannot_be_read_is_named_in_any_mixture(tmp_path, seed, spoil, cause):
    rng = random.Random(seed)
    trains = invent_trains(rng)
    trains[0][2].extend([(22601454 + n, "Самарканд") for n in range(1, 4)])
    clerks = (Clerk(rng) for _ in range(999))
    clerk = next(c for c in clerks if c.rows_are == "wagons" and not (c.leaving or c.extra))
    clerk.ditto, clerk.spellings = "", [str]
    title, rows = next(iter(clerk.sheets(trains).items()))
    as_workbook({title: spoil([list(row) for row in rows], clerk)}, file := tmp_path / "w.xlsx")
    try:
        said = read_station(file).doubts
    except YardError as refusal:
        said = [str(refusal)]
    assert cause in " ".join(said), vars(clerk)
