"""The same two trains in every form must give clean.csv."""

import shutil
import zipfile
from itertools import product

import dbf
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from yardlib import YardError, read_station
from yardlib.shell.reading.formats import grid, sources, unpacking

CORE = ["train", "position", "wagon", "destination"]
HEADERS = {
    "en": ["TrainNumber", "PositionInTrain", "CarNumber", "ToStationName", "Length (m)", "Arrival"],
    "db": ["INDEX_POEZD", "NPP_VAG", "NOM_VAG", "STAN_NAZN", "length_m", "DATE_OP"],
    "ru": ["Индекс", "№", "Номер вагона", "Станция назначения", "Длина по осям автосцепки", "Дата"],
    "uz": ["Poyezd", "Tartib raqami", "Vagon nomeri", "Belgilangan stansiya", "Uzunligi", "Sana"],
    "уз": [
        "Поезд",
        "Тартиб рақами",
        "Вагон рақами",
        "Манзил станция",
        "Узунлиги, м",
        "Келган сана",
    ],
}
ENCODINGS = {
    "en": ["cp1252", "utf-8"],
    "db": ["utf-8-sig", "utf-16-be"],
    "ru": ["cp1251", "cp866", "utf-16", "utf-8"],
    "uz": ["utf-16-le", "cp1252"],
    "уз": ["utf-8", "utf-16"],
}
DATES = [
    "%Y-%m-%dT%H:%M:%S",
    "%d.%m.%y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%d/%m/%Y %H:%M",
    "%d %b %Y %H:%M",
]


def assert_same(station, clean, columns=None):
    columns = columns or list(clean.columns)
    pd.testing.assert_frame_equal(station.wagons[columns], clean[columns])
    assert station.rows_in == len(station.wagons) + len(station.set_aside)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("clean.csv", ["length_m", "arrived"]),
        ("excel_ru_cp1251.csv", ["length_m", "arrived"]),
        ("uzbek_utf16.txt", ["length_m"]),
        ("asoup_02.txt", ["arrived"]),
        ("asoup_902.txt", ["arrived"]),
        ("asoup_904.txt", ["length_m", "arrived"]),
    ],
)
def test_each_sample_equals_clean_csv(inputs, clean, name, more):
    assert_same(read_station(inputs / name, year=2025), clean, CORE + more)


@given(st.data())
def test_rewritten_text_tables_equal_clean_csv(clean, tmp_path_factory, data):
    def any_of(choices):
        return data.draw(st.sampled_from(choices))

    language, separator, pad = any_of(list(HEADERS)), any_of(",;\t|"), any_of(["", " "])
    case, mark = any_of([str, str.upper, str.lower]), any_of(".,")
    table = clean.assign(
        arrived=clean["arrived"].dt.strftime(any_of(DATES)),
        length_m=[str(length).replace(".", mark) for length in clean["length_m"]],
        destination=clean["destination"].map(any_of([str, lambda code: f"{int(code)}.0"])),
    )
    rows = [list(map(case, HEADERS[language])), *table.astype(str).to_numpy().tolist()]
    columns = data.draw(st.permutations(range(6)))
    lines = [
        separator.join(
            f'"{row[c]}"' if separator in row[c] else pad + row[c] + pad for c in columns
        )
        for row in rows
    ]
    lines.insert(any_of(range(1, 22)), any_of(["", separator * 5, lines[0]]))
    lines = any_of([[], ["Report, March 2025", ""]]) + lines + any_of([[], [""], ["Total: 21"]])
    path = tmp_path_factory.mktemp("text") / "wagons.csv"
    path.write_bytes(any_of(["\n", "\r\n", "\r"]).join(lines).encode(any_of(ENCODINGS[language])))
    assert_same(read_station(path), clean)


@pytest.fixture
def typed(clean):
    """As a spreadsheet holds it: numbers for codes, so that a leading zero is lost."""
    return clean.astype({"wagon": int, "destination": float}).set_axis(HEADERS["ru"], axis=1)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_the_sheet_and_header_of_a_workbook_are_found(clean, typed, tmp_path, suffix):
    path = tmp_path / f"wagons.{suffix}"
    with pd.ExcelWriter(str(path)) as book:
        pd.DataFrame({"Отчёт": ["за март"]}).to_excel(book, sheet_name="Титул", index=False)
        typed.to_excel(book, sheet_name="Вагоны", startrow=3, startcol=1, index=False)
    station = read_station(path)
    assert_same(station, clean)
    assert list(station.files["header row"]) == [4]
    assert "Титул holds no wagon table" in station.notes[0]


def test_a_hidden_sheet_is_named_and_can_be_asked_for(typed, tmp_path):
    path = tmp_path / "wagons.xlsx"
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        typed[:10].to_excel(book, sheet_name="Февраль", index=False)
        typed[10:].to_excel(book, sheet_name="Март", index=False)
        book.sheets["Март"].sheet_state = "hidden"
    station = read_station(path)
    assert len(station.wagons) == 10
    assert "hidden sheet Март" in station.notes[0]
    assert len(read_station(path, sheet="Март").wagons) == 11


def test_an_old_xls_workbook(clean, typed, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Лист1")
    rows = [list(typed.columns), *typed.astype(object).to_numpy().tolist()]
    for row, column in product(range(22), range(6)):
        style = xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm" if column == 5 else "General")
        sheet.write(row, column, rows[row][column], style)
    book.save(tmp_path / "wagons.xls")
    assert_same(read_station(tmp_path / "wagons.xls"), clean)


def test_parquet_and_a_dataframe(clean, typed, tmp_path):
    typed.to_parquet(tmp_path / "wagons.parquet")
    before = typed.copy()
    assert_same(read_station(tmp_path / "wagons.parquet"), clean)
    assert_same(read_station(typed), clean)
    assert typed.equals(before)


def test_a_wide_export_with_lookalike_columns(clean, write):
    filler = {f"Поле {n}": "x" for n in range(117)}
    table = clean.set_axis(HEADERS["ru"], axis=1).assign(**filler)
    table = table.assign(**{"Станция отправления": 1, "Станция операции": 2, "Номер поезда": 3})
    table["Длина по осям автосцепки"] = (clean["length_m"] * 1000).round()
    assert_same(read_station(write("Отчёт\n\n\n" + table.to_csv(index=False, sep=";"))), clean)


def test_a_folder_of_overlapping_exports_counts_each_train_once(inputs, clean, tmp_path):
    shutil.copytree(inputs, tmp_path / "exports")
    (tmp_path / "exports" / "~$lock.xlsx").write_text("x")
    station = read_station(tmp_path / "exports")
    assert_same(station, clean)
    assert sum("overlapping" in warning for warning in station.warnings()) == 5
    assert "~$lock.xlsx" in station.notes[0]


def test_exports_that_overlap_inside_a_train_are_joined(clean):
    assert_same(read_station([clean[:15], clean[8:]]), clean)


def test_sizes_past_the_limits_are_refused(inputs, monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 10)
    with pytest.raises(YardError, match="22 rows are more than the limit of 10"):
        read_station(inputs / "clean.csv")
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 100)
    with pytest.raises(YardError, match="past the limit"):
        read_station(inputs / "clean.csv")


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2**21)
    with pytest.raises(YardError, match=r"big\.xlsx: the workbook unpacks to"):
        read_station(tmp_path / "big.xlsx")


def test_an_ods_cell_repeated_millions_of_times_is_refused(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
    with zipfile.ZipFile(tmp_path / "big.ods", "w") as archive:
        archive.writestr(
            "content.xml", f'<table:table-row table:number-rows-repeated="90000">{cell}'
        )
    with pytest.raises(YardError, match="90,000 rows and 1,000 columns"):
        read_station(tmp_path / "big.ods")


def test_a_stray_far_cell_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(YardError, match="stray far cells"):
        read_station(tmp_path / "far.xlsx")


@given(
    st.sampled_from([b"", b"PK\x03\x04", b"PAR1", b"\xff\xfe", b"train,destination\n"]), st.binary()
)
def test_any_bytes_give_wagons_or_a_refusal(tmp_path_factory, start, rest):
    path = tmp_path_factory.mktemp("bytes") / "odd.csv"
    path.write_bytes(start + rest)
    try:
        station = read_station(path)
    except YardError as error:
        assert "odd.csv" in str(error)
    else:
        assert station.rows_in == len(station.wagons) + len(station.set_aside)


@pytest.mark.parametrize(("kind", "page"), [("db3", "cp866"), ("vfp", "cp1251")])
def test_a_dbase_table_less_its_deleted_records(tmp_path, kind, page):
    moment = pd.Timestamp("2025-03-14 06:20" if kind == "vfp" else "2025-03-14")
    fields = f"NOM_POEZD N(4,0); STAN_NAZN C(20); DATE_OP {'T' if kind == 'vfp' else 'D'}"
    table = dbf.Table(str(file := tmp_path / "w.dbf"), fields, codepage=page, dbf_type=kind)
    table.open(dbf.READ_WRITE)
    for name in ("Ташкент", "Бухара", "Термез"):
        table.append((2046, name, moment.to_pydatetime()))
    dbf.delete(table[1])
    table.close()
    station = read_station(file)
    assert list(station.wagons["destination"]) == ["Ташкент", "Термез"]
    assert set(station.wagons["arrived"]) == {moment}
    file.write_bytes(file.read_bytes()[:-20])
    with pytest.raises(YardError, match="cut off"):
        read_station(file)


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Поезд    Вагон Назначение",
            "-" * 30,
            "    7 22601454 Ташкент Тов",
            "    7 42601567 Карши",
        ],
        ["Поезд № 7", "Вагон     Назначение", "22601454  Ташкент Тов", "42601567  Карши"],
        ["+-+-+", "! Поезд ! Назначение !", "+-+-+", "! 7 ! Ташкент Тов !", "! 7 ! Карши !"],
        ["╔═╤═╗", "║Поезд│Станция   ║", "║     │назначения║", "║7│Ташкент Тов║", "║7│Карши║"],
    ],
)
def test_print_outs(write, lines):
    wagons = read_station(write("\r\n".join(lines), encoding="cp866")).wagons
    assert wagons[["train", "destination"]].to_numpy().tolist() == [
        ["7", "Ташкент Тов"],
        ["7", "Карши"],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Поезд;1;2;3\n7;Карши;Карши;Нукус",
        "Поезд;Группа 1;Группа 2\n7;Карши-2;Нукус-1",
        "Поезд;Станция;Кол-во;Станция;Кол-во;Станция;Кол-во\n7;Карши;2;Нукус;1;;",
        "Поезд;1-я группа;;2-я группа;\n;назначение;вагонов;назначение;вагонов\n7;Карши;2;Нукус;1",
        "Поезд;Вагон;Назначение;Вагонов\n7;;Карши;2\n7;22601454;Нукус;",
        "Поезд;№ с хвоста;Назначение\n7;3;Карши\n7;2;Карши\n7;1;Нукус",
        "Поезд;Прибытие;Вагон;Назначение\n7;14.03.2025 6:15;;\n;;1;Карши\n;;2;-11-\n;;3;Нукус",
        "Поезд;Назначение;ПВ;ЦС\n7;Карши;1;1\n7;Нукус;;1",
        "Поезд;Состав\n7;Карши 2 Нукус 1",
        "Поезд;Назначение;Количество вагонов;\n;;крытых;цистерн\n7;Карши;1;1\n7;Нукус;;1",
        "Поезд;Назначение;Вагонов;;\n;;всего;гружёных;порожних\n7;Карши;2;1;1\n7;Нукус;1;;1",
        "Поезд № 7\n№;Назначение;Вагон;№;Назначение;Вагон\n1;Карши;1;3;Нукус;3\n2;Карши;2;;;",
        "train;wagon;dest\n7;1;Карши\ndest;train;wagon\nКарши;7;2\nНукус;7;3",
        "Поезд;Дата;Время\n7;14.03.2025;08:00\n№;Вагон;Назначение\n1;1;Карши\n2;2;Карши\n3;3;Нукус",
        "Поезд;Вагон;Назначение\n7;полувагон;Карши\n7;полувагон;Карши\n7;крытый;Нукус",
    ],
)
def test_other_shapes_of_one_train(write, text):
    station = read_station(write(text))
    assert list(station.wagons["destination"]) == ["Карши", "Карши", "Нукус"]
    assert (set(station.wagons["train"]), station.doubts) == ({"7"}, ())
