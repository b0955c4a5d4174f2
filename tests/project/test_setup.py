"""The set-up workbook, filled in as a user would, against the same settings in TOML."""

import datetime
import io
import os
import random
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from every_table import EVERY_TABLE
from hypothesis import given, settings
from hypothesis import strategies as st

from yardlib import YardError, load_settings, read_station, words
from yardlib.shell.settings import Settings, change_settings, dump_settings
from yardlib.shell.settings.conversion import SCALARS
from yardlib.shell.settings.schema import full_names, kind_of
from yardlib.shell.settings.setup.read import read_setup
from yardlib.shell.workbook.book import Workbook
from yardlib.simulation.working import COUNTED

WAGONS = """train,destination,arrived
A,Ангрен (07235),2025-03-01 06:00
A,72309,2025-03-01 06:00
A,72309,2025-03-01 06:00
A,72014,2025-03-01 06:00
B,72518,2025-03-02 06:00
B,72309,2025-03-02 06:00
"""


class Form:
    """A workbook opened for editing. Cells are found by what a user sees in them."""

    def __init__(self, path):
        self.path, self.book = path, openpyxl.load_workbook(path)

    def find(self, sheet, shown):
        return [c for row in self.book[sheet].iter_rows() for c in row if c.value == shown][-1]

    def fill(self, sheet, heading, *values):
        """Type down a column, and give the cells."""
        top = self.find(sheet, heading)
        cells = [top.offset(n, 0) for n in range(1, len(values) + 1)]
        for cell, value in zip(cells, values, strict=True):
            cell.value = value
        return cells

    def set(self, sheet, name, value):
        cell = self.book[sheet].cell(self.find(sheet, name).row, self.find(sheet, "value").column)
        cell.value = value
        return cell

    def load(self):
        self.book.save(self.path)
        return load_settings(self.path)

    def refusal(self):
        with pytest.raises(YardError, match=r"^station\.xlsx") as refusal:
            self.load()
        return str(refusal.value)


@pytest.fixture
def wagons(write):
    return write(WAGONS)


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    file = tmp_path_factory.mktemp("setup") / "wagons.csv"
    file.write_text(WAGONS, "utf-8")
    return Workbook(file, Settings()).setup_bytes()


@pytest.fixture
def form(blank, tmp_path):
    (tmp_path / "station.xlsx").write_bytes(blank)
    return Form(tmp_path / "station.xlsx")


@pytest.fixture
def filled(wagons, write, tmp_path):
    """A workbook with something on every sheet, and the settings that it was made from."""
    stated = load_settings(write(EVERY_TABLE, "s.toml"))
    return Workbook(wagons, stated).write_setup(tmp_path / "station.xlsx"), stated


def test_a_new_workbook_shows_the_data_and_sets_nothing(form):
    first = form.find("Destinations", "code").row + 1
    rows = form.book["Destinations"].iter_rows(first, first + 3, values_only=True)
    assert list(rows) == [
        ("07235", "Ангрен", 1, None, None),
        ("72014", None, 1, None, None),
        ("72309", None, 3, None, None),
        ("72518", None, 1, None, None),
    ]
    key = form.find("Traffic and rates", "economics.multi_group_wagons")
    assert [key.offset(0, n).value for n in range(-4, 0)] == [None, "wagons", 3, 57]
    loaded = form.load()
    assert loaded == Settings() and not loaded.given


def test_every_table_comes_back_and_is_whole_in_toml(filled, write):
    file, stated = filled
    loaded = load_settings(file)
    assert (loaded, loaded.given) == (stated, stated.given)
    file.unlink()
    copy = load_settings(write(dump_settings(loaded), "copy.toml"))
    assert (copy, copy.given) == (stated, stated.given)


def test_every_setting_has_a_place(wagons, filled):
    single = {name: Settings().value(name) for name in full_names() if kind_of(name) in SCALARS}
    single = {name: 2 if value is None else value for name, value in single.items() if value != ""}
    book = Workbook(wagons, change_settings(Settings(), single))
    assert read_setup(book.setup_bytes(), "s.xlsx").given == set(single)
    lists = {name for name in full_names() if kind_of(name) not in SCALARS}
    assert lists - filled[1].given == {
        "sorting.track_distances_m",
        "yard.local_directions",
        "yard.outgoing",
    }


def test_it_survives_libreoffice_which_calculates_formulas(filled, tmp_path):
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")
    form = Form(filled[0])
    form.set("Traffic and rates", "economics.wagon_hour_rate", "=600*2")
    form.set("Traffic and rates", "economics.days_per_year", '=IF(1>2,300,"")')
    form.set("Other settings", "statistics.with_single_group", True)
    form.book.save(form.path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "x"]
    subprocess.run([*command, form.path], check=True, capture_output=True, timeout=300)
    saved = tmp_path / "x" / "station.xlsx"
    wanted = change_settings(filled[1], {"wagon_hour_rate": 1200, "with_single_group": True})
    assert (load_settings(saved), load_settings(saved).given) == (wanted, wanted.given)
    assert Form(saved).book["Station"].data_validations.count == 3 + len(COUNTED) + 3


def test_rows_may_be_sorted_and_inserted(filled):
    form = Form(filled[0])
    headings = {"Destinations": "code", "Other settings": "setting", "Traffic and rates": "setting"}
    numbered = ["Sorting tracks", "Classification tracks", "Route", "Pick-up section"]
    for title, heading in (headings | dict.fromkeys(numbered, "No.")).items():
        sheet, first = form.book[title], form.find(title, heading).row + 1
        sheet.insert_rows(first + 1, 2)
        cells = list(sheet.iter_rows(first))
        rows = [[(cell.value, cell.data_type) for cell in row] for row in cells]
        random.Random(1).shuffle(rows)
        for row, values in zip(cells, rows, strict=True):
            for cell, (value, kind) in zip(row, values, strict=True):
                cell.value, cell.data_type = value, kind
    assert form.load() == filled[1]


def test_it_is_read_whatever_language_it_was_written_in(wagons, filled, monkeypatch):
    plain = words._Values.format
    with monkeypatch.context() as patch:
        patch.setattr(words._Values, "format", lambda *a, **k: "Ў'" + plain(*a, **k)[::-1])
        content = Workbook(wagons, filled[1]).setup_bytes()
    assert "Destinations" not in openpyxl.load_workbook(io.BytesIO(content)).sheetnames
    assert read_setup(content, "s.xlsx") == filled[1]


def test_groups_and_order_give_what_a_formation_plan_gives(form, wagons, write):
    form.fill("Destinations", "group", "North", "South", "south", "North")
    form.fill("Destinations", "order", 20, None, 10, 20)
    book = Workbook(wagons, form.load())
    plan = write("station,group,order\n07235,North,2\n72518,North,2\n72000-72400,South,1", "p.csv")
    by_plan = read_station(wagons, formation_plan=plan)
    pd.testing.assert_frame_equal(book.wagons, by_plan.wagons)
    assert list(book.wagons["destination"]) == ["North", *["South"] * 3, "North", "South"]
    assert [name.title() for name in book.settings.station.order] == ["South", "North"]


def test_a_station_within_a_range_gives_its_place_to_the_ranges_group(form):
    form.fill("Destinations", "code", "07235", "72014", "72309", "72518", "72000-72400")
    form.fill("Destinations", "group", None, None, None, None, "South")
    form.fill("Destinations", "order", 2, 1)
    assert form.load().station.order == ("South", "07235")


def test_a_formation_plan_stays_in_force_and_its_groups_can_be_ordered(wagons, write, tmp_path):
    plan = write("station,group\n07235,North\n72000-72999,South", "p.csv")
    book = Workbook(wagons, Settings(), formation_plan=plan)
    form = Form(book.write_setup(tmp_path / "elsewhere" / "station.xlsx"))
    form.fill("Destinations", "order", 2, 1)
    loaded = form.load()
    assert (loaded.station.order, loaded.reading.formation_plan) == (("South", "North"), str(plan))
    (cell,) = form.fill("Destinations", "group", "Far")
    assert f"cell {cell.coordinate}; sheet 'Other settings', cell B" in form.refusal()


def test_the_tracks_listed_are_counted_and_a_lone_length_serves_all(form):
    form.fill("Sorting tracks", "useful length, m", 450)
    assert [track.length_m for track in form.load().sorting.yard()] == [450] * 3
    form.fill("Sorting tracks", "useful length, m", 450, "400,5", 300, 200)
    form.fill("Sorting tracks", "distance from the hump, m", 10, 20, 30, 40)
    sorting = form.load().sorting
    assert (sorting.tracks, sorting.track_lengths_m) == (4, (450, 400.5, 300, 200))
    assert sorting.track_distances_m == (10, 20, 30, 40)
    form.set("Station", "sorting.tracks", 2)
    assert form.load().sorting.tracks == 2


def test_spare_tracks_in_toml_do_not_become_working_ones(wagons):
    book = Workbook(wagons, Settings(), track_lengths_m=[1, 2, 3, 4], track_distances_m=[9])
    assert read_setup(book.setup_bytes(), "s.xlsx").sorting.yard() == book.settings.sorting.yard()


def test_a_window_may_be_typed_as_times_and_a_code_as_a_padded_number(form):
    form.fill("Departure windows", "train", "odd")
    form.fill("Departure windows", "from, h", datetime.time(6, 30))
    form.fill("Departure windows", "to, h", 10)
    form.fill("Destinations", "code", 7235)[0].number_format = "00000"
    form.fill("Destinations", "order", 1)
    loaded = form.load()
    assert (loaded.windows.odd_windows_h, loaded.station.order) == (((6.5, 10),), ("07235",))


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("timing.pull_speed_kmh", "fast", "must be a number, not 'fast'"),
        ("timing.pull_speed_kmh", 0, "must be a number above zero"),
        ("timing.pull_speed_kmh", datetime.datetime(2025, 5, 7), "into a date or time"),
        ("timing.pull_speed_kmh", "=3+4", "has not been calculated"),
        ("timing.pull_speed_kmh", "#DIV/0!", "holds the error #DIV/0!"),
        ("reading.month", datetime.datetime(2025, 3, 1), "into a date or time"),
        ("reading.encoding", "klingon", "unknown encoding"),
        ("reading.bad_rows", "skip", "must be one of"),
        ("norms.inspectors", 2.5, "must be a whole number"),
        ("sorting.gather", "perhaps", "must be true or false"),
        ("capacity.formation_hours", 0.1, "no time is saved"),
    ],
)
def test_a_bad_value_is_refused_with_its_cell_alone(form, name, value, cause):
    form.set("Other settings", "timing.distance_m", 300)
    form.set("Other settings", "capacity.train_wagons", 50)
    cell = form.set("Other settings", name, value)
    refusal = form.refusal()
    assert f"sheet 'Other settings', cell {cell.coordinate}: " in refusal and cause in refusal


@pytest.mark.parametrize(
    ("sheet", "columns", "faulty", "cause"),
    [
        ("Destinations", {"order": [1, 2, 1]}, [0, 2], "the same place in the order"),
        ("Destinations", {"group": "GhG", "order": [1, 2, 3]}, [0, 2], "two places"),
        ("Destinations", {"order": [1], "code": ["07235", "x", 7235]}, [0, 2], "listed twice"),
        ("Destinations", {"order": [1], "code": [None]}, [0], "code is empty"),
        (
            "Destinations",
            {"group": "abc", "code": ["1000-2000", "x", "1500-2500"]},
            [0, 2],
            "overl",
        ),
        ("Sorting tracks", {"name": "abc", "useful length, m": [450, None, 300]}, [1], "is empty"),
        ("Sorting tracks", {"name": "ab", "useful length, m": [450, None]}, [1], "is empty"),
        ("Sorting tracks", {"useful length, m": [450, 0, 300]}, [1], "above zero"),
        ("Sorting tracks", {"name": "aba"}, [0, 2], "listed twice"),
        ("Sorting tracks", {"name": "abc", "No.": [1, 2, 1]}, [0, 2], "listed twice"),
        ("Classification tracks", {"capacity, wagons": [60, None, 70]}, [1], "between filled"),
        ("Flows", {"destination": "ab", "wagons a day": [5, -1]}, [1], "zero or more"),
        ("Route", {"name": "a", "kind": ["tunnel"]}, [0], "must be one of"),
        ("Route", {"name": "a", "kind": ["section"], "length, km": [None]}, [0], "above zero"),
        ("Route", {"name": "a", "kind": ["hump"]}, [0], "at least one section"),
        ("Columns", {"header": "a", "role": ["colour"]}, [0], "must be one of"),
        ("Departure windows", {"train": ["odd"], "from, h": [1], "to, h": [25]}, [0], "0 to 24"),
        ("Other settings", {"setting": ["timing.distanse_m"]}, [0], "is 'timing.distance_m'"),
        ("Other settings", {"setting": ["year", "month", "year"]}, [0, 2], "listed twice"),
        ("Other settings", {"setting": ["route.legs"]}, [0], "a sheet of its own"),
        ("Other settings", {"setting": [None], "value": [5]}, [0], "names no setting"),
    ],
)
def test_a_fault_in_a_table_is_refused_with_its_cells(form, sheet, columns, faulty, cause):
    cells = [form.fill(sheet, heading, *values) for heading, values in columns.items()][-1]
    named = ", ".join(cells[n].coordinate for n in faulty)
    refusal = form.refusal()
    assert f"sheet {sheet!r}, cell{'s' * (len(faulty) > 1)} {named}: " in refusal
    assert cause in refusal


def test_a_fault_between_sheets_names_both(form):
    tracks = form.set("Station", "sorting.tracks", 4)
    first, last = form.fill("Sorting tracks", "useful length, m", 450, 300)
    refusal = form.refusal()
    assert f"'Station', cell {tracks.coordinate}" in refusal
    assert f"'Sorting tracks', cells {first.coordinate}:{last.coordinate}" in refusal


def test_a_per_cent_sign_is_not_taken_as_a_hundredth(form):
    form.set("Other settings", "route.penalty_percent_per_day", 0.06).number_format = "0%"
    assert "type it without the sign" in form.refusal()


def test_a_later_format_and_a_lost_sheet_are_refused(form):
    del form.book["Route"]
    assert "has been deleted" in form.refusal()
    cell = form.set("Station", "format_version", 3)
    assert f"cell {cell.coordinate}: format_version is 3" in form.refusal()


def test_other_files_are_not_taken_for_a_setup_workbook(root, blank, tmp_path):
    with pytest.raises(YardError, match="give it as the data file"):
        load_settings(root / "tests" / "layouts" / "matrix.xlsx")
    locked = (root / "tests" / "layouts" / "password.xlsx").read_bytes()
    for content in (blank[:2000], b"", locked):
        (tmp_path / "s.xlsx").write_bytes(content)
        with pytest.raises(YardError, match=r"^s\.xlsx: this cannot be opened"):
            load_settings(tmp_path / "s.xlsx")


def test_a_setup_workbook_is_not_taken_for_data(form, wagons, refusal):
    assert "give it as the settings" in refusal("check", form.path)
    station = read_station(wagons.parent)
    assert (len(station.wagons), station.doubts) == (6, read_station(wagons).doubts)


def test_groups_in_toml_may_be_ranges_and_may_not_contradict_each_other(wagons):
    groups = {"72000-72400": "South", "72014": "Own", "Ангрен": "North"}
    station = read_station(wagons, destination_groups=groups)
    assert list(station.wagons["destination"]) == [
        "North",
        "South",
        "South",
        "Own",
        "72518",
        "South",
    ]
    assert station.unmapped == ("72518",)
    with pytest.raises(YardError, match="7235 is already in another group"):
        read_station(wagons, destination_groups={"07235": "a", "7235": "b"})


NAMES = st.sampled_from(["=1+1", "<r>x</r>", "<script>", "007", "1-2", "1e5", "TRUE", "#N/A", "@a"])


@settings(max_examples=4)
@given(st.lists(NAMES | st.text("Ўқa0;'\"&", min_size=3), min_size=3, max_size=3, unique=True))
def test_the_users_text_stays_text(names):
    wagons = pd.DataFrame({"train": "A", "destination": ["72309", "72014"]})
    stated = {"station.name": names[0], "track_names": names, "directions": {names[1]: names}}
    book = Workbook(wagons, change_settings(Settings(), stated))
    content = book.setup_bytes()
    assert read_setup(content, "s.xlsx") == book.settings
    sheets = openpyxl.load_workbook(io.BytesIO(content))
    assert {cell.data_type for sheet in sheets for row in sheet for cell in row} == {"s", "n"}


def test_a_file_of_lengths_has_no_destinations_and_simulated_data_is_labelled(write):
    lengths = write("length\n" + "\n".join(str(15 * n) for n in range(1, 30)))
    assert not read_setup(Workbook(lengths, Settings()).setup_bytes(), "s.xlsx").given
    sheets = openpyxl.load_workbook(io.BytesIO(Workbook().setup_bytes()))
    assert sheets["Traffic and rates"]["A2"].value.startswith("Simulated data")


def test_the_command_keeps_its_flags_and_overwrites_nothing(run, refusal, write, tmp_path):
    data, file = write(WAGONS.replace("destination", "qq")), tmp_path / "station.xlsx"
    assert run("setup", data, "--column", "destination=qq", "--tracks", 4, "-o", file)[0] == 0
    assert load_settings(file).given == {"reading.columns", "sorting.tracks"}
    assert "6 wagons in 2 trains" in run("check", data, "--settings", file)[1]
    before = file.read_bytes()
    assert "already exists" in refusal("setup", data, "--settings", file, "-o", file)
    assert "must end in .xlsx" in refusal("setup", data, "--settings", file, "-o", data)
    assert file.read_bytes() == before


def test_a_report_is_repeated_without_its_workbook(run, form, wagons, chapter_folder, tmp_path):
    form.fill("Destinations", "group", "G", "G", "G")
    form.load()
    chapters = ["--notebooks", chapter_folder(one="pass")]
    assert run("report", wagons, "--settings", form.path, *chapters, "-o", tmp_path / "r")[0] == 0
    form.path.unlink()
    assert "Nothing differs" in run("report", "--rerun", tmp_path / "r")[1]
    assert set(Workbook(wagons, tmp_path / "r" / "settings.toml").wagons["destination"]) == {
        "G",
        "72518",
    }


def test_a_column_that_is_excluded_stays_so(write):
    file = write("train,destination,length\nA,1,20\nA,2,20\n")
    stored = read_setup(Workbook(file, columns={"length": ""}).setup_bytes(), "s.xlsx")
    assert stored.reading.columns == {"length": ""}
    assert list(Workbook(file, stored).wagons["length_m"]) == [14.7, 14.7]


def test_an_order_in_five_digits_stands_beside_the_same_stations_in_six(write):
    file = write("train,destination\nA,720104\nA,723009\n")
    stored = read_setup(Workbook(file, order=["72309", "72014"]).setup_bytes(), "s.xlsx")
    assert stored.station.order == ("723009", "720104")
