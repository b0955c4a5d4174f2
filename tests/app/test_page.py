"""The page's state and widgets, without a browser."""

import base64
import re
from html import unescape
from pathlib import PurePosixPath, PureWindowsPath

import ipywidgets
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from yardlib.catalogues import FOLDER_VARIABLE
from yardlib.declaring import meanings_of
from yardlib.errors import YardError
from yardlib.shell.app import open_page
from yardlib.shell.app.page import DAY, READING, REPORT, STATION, TRAIN, Page
from yardlib.shell.app.state import State
from yardlib.shell.app.steps import STEPS
from yardlib.shell.app.uploads import safe_name
from yardlib.shell.reading.options import ReadOptions

HEAD = "train,wagon,destination,arrived,length_m\n"


def widgets(box):
    for child in getattr(box, "children", ()):
        yield child
        yield from widgets(child)


def source(page):
    return "\n".join(w.value for w in widgets(page.children[-1]) if type(w) is ipywidgets.HTML)


def words(page):
    return unescape(re.sub("<[^>]*>", "", source(page)))


def click(page, label):
    next(w for w in widgets(page) if getattr(w, "description", "") == label).click()


def control(page, label, place=1):
    fields = (w for w in widgets(page) if "yard-field" in w._dom_classes)
    return next(w for w in fields if f">{label}" in w.children[0].value).children[place]


def at(state, step):
    page = Page(state, STEPS)
    page.go(step)()
    assert "yardlib itself has failed" not in words(page)
    return page


@pytest.fixture
def loaded(state, inputs):
    state.upload([("clean.csv", (inputs / "clean.csv").read_bytes())])
    return state


def test_merely_opening_the_page_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    page = open_page()
    click(page, "Take the demo")
    assert "SIMULATED" in words(page)
    assert list(tmp_path.iterdir()) == []


@given(st.text())
@example("../../x.csv")
@example("..\\..\\x.csv")
@example("C:x.csv")
@example("..")
@example("nul.csv")
@example("я" * 300 + ".csv")
def test_an_uploaded_name_is_one_plain_name_on_every_system(name):
    safe = safe_name(name)
    assert PurePosixPath(safe).name == PureWindowsPath(safe).name == safe
    assert safe.strip(".") and len(safe.encode()) < 255
    assert safe.partition(".")[0].upper() not in ("NUL", "CON", "COM1")


def test_uploads_of_one_name_are_both_kept(state):
    state.upload([("Вагоны.csv", b"first"), ("other/Вагоны.csv", b"second")])
    assert {file.name: file.read_bytes() for file in state.files} == {
        "Вагоны.csv": b"first",
        "Вагоны (2).csv": b"second",
    }


def test_too_large_an_upload_is_refused_and_a_path_is_taken(loaded, inputs):
    with pytest.raises(YardError, match=r"big.csv was not loaded.*9 MiB"):
        loaded.upload([("big.csv", bytes(10 * 2**20))])
    assert loaded.data_name == "clean.csv"
    loaded.choose(f' "{inputs / "uzbek_utf16.txt"}" ')
    assert loaded.files == [inputs / "uzbek_utf16.txt"]


@pytest.mark.parametrize(
    "content",
    [
        "a,b,c\nx,y,z\nx,w,z\n",
        "train,wagon,remark\n1,52345678,A\n",
        "train,destination,destination\n1,A,B\n",
        HEAD + "1,1,A,03/04/2025 10:00,14\n2,2,B,04/05/2025 10:00,14\n",
        HEAD + "1,1,A,2025-03-01 10:00,long\n1,2,B,2025-03-01 10:00,14\n",
        "train,position,destination\n1,1,A\n1,2,B\n1,2,C\n",
        "",
        "\0\1\2",
    ],
)
def test_no_refusal_mentions_a_flag_and_the_offered_answers_settle_it(state, content):
    state.upload([("wagons.csv", content.encode())])
    assert state.problem()
    page = at(state, READING)
    for _ in range(3):
        assert not re.search(r"--\w|\s-[op]\b|itself has failed", words(page))
        if "Your answer is needed" in words(page):
            click(page, "Use this answer")
    assert bool(state.problem()) == ("," not in content)


def test_every_layout_is_shown_without_a_flag(state, root, inputs):
    for path in [*(root / "tests" / "layouts").iterdir(), *inputs.iterdir()]:
        state.choose(str(path))
        page = Page(state, STEPS)
        assert not re.search(r"--\w|\s-[op]\b|itself has failed", words(page)), path


def test_every_choice_of_reading_is_offered(loaded):
    lists = [w for w in widgets(at(loaded, READING)) if isinstance(w, ipywidgets.Dropdown)]
    offered = [{value for _, value in w.options if value} for w in lists]
    choices = [set(m.choices) for m in meanings_of(ReadOptions).values() if m.choices]
    assert len(choices) == 9 and all(own in offered for own in choices)


def test_a_column_that_was_misunderstood_is_corrected_until_the_next_file(state):
    table = ("w.csv", b"train,destination,real\n1,A,X\n1,A,Y\n")
    state.upload([table])
    page = at(state, READING)
    assert control(page, "Destination").label == "found: destination"
    control(page, "Destination").value = "real"
    assert list(state.book().wagons["destination"]) == ["X", "Y"]
    state.upload([table])
    assert list(state.book().wagons["destination"]) == ["A", "A"]


def test_a_file_that_changes_on_disk_is_read_again(state, write):
    state.choose(str(write("train,destination\n1,A\n1,B\n")))
    assert len(state.book().wagons) == 2
    write("train,destination\n1,A\n1,B\n1,C\n")
    assert len(state.book().wagons) == 3


def test_an_empty_field_stays_unset_so_that_the_data_gives_the_value(state):
    state.take_demo()
    page = at(state, STATION)
    assert not state.settings().given
    trains = control(page, "Multi-group trains")
    assert trains.placeholder.startswith("from the data")
    for typed, origin in [("10", "settings"), (" ", "file")]:
        trains.value = typed
        assert state.book().basis.source("economics.multi_group_trains") == origin


def test_a_wrong_value_is_named_beside_its_field_and_holds_up_the_run(loaded):
    page = at(loaded, STATION)
    control(page, "Fuel price").value = "dear"
    control(page, "Wagon-hour rate").value = "1 200,5"
    assert "“Fuel price” must be a number" in control(page, "Fuel price", 2).value
    assert loaded.book().settings.economics.wagon_hour_rate == 1200.5
    page.go(REPORT)()
    assert "must be corrected first" in words(page)
    click(page, "Go to step 3")
    assert control(page, "Fuel price").value == "dear"


def test_tracks_and_order_reach_the_sheet(loaded):
    page = at(loaded, STATION)
    control(page, "Number of sorting tracks").value = "2"
    control(page, "Track 1").value = "21"
    assert "only 1 of the 2" in words(page)
    control(page, "Track 2").value = "24а"
    control(page, "Track 1", 2).value = "450,5"
    ascending = sorted(set(loaded.book().wagons["destination"]))
    click(page, "Move down")
    settings = loaded.settings()
    assert settings.station.order == (ascending[1], ascending[0], *ascending[2:])
    assert [(t.name, t.length_m) for t in settings.sorting.yard()] == [
        ("21", 450.5),
        ("24а", 450.5),
    ]
    page.go(TRAIN)()
    assert "on track 21" in source(page)
    click(page, "Next stage")
    assert "Stage 2 of" in words(page)


def test_a_train_that_does_not_fit_is_refused_with_advice(loaded):
    loaded.enter("sorting.track_lengths_m", [15])
    assert "change the tracks" in words(at(loaded, TRAIN))


def test_the_workbook_carries_the_form_there_and_back(loaded):
    page = at(loaded, STATION)
    control(page, "Number of sorting tracks").value = "5"
    control(page, "Hump or lead").value = "lead"
    before = loaded.settings()
    click(page, "Download the set-up workbook")
    workbook = base64.b64decode(re.search(r'base64,([^"]+)', source(page))[1])
    control(page, "Number of sorting tracks").value = "2"
    control(page, "Fuel price").value = "1"
    loaded.upload_settings([("станция.xlsx", workbook)])
    assert (loaded.settings(), loaded.settings().given) == (before, before.given)
    with pytest.raises(YardError, match=r"other\.toml"):
        loaded.upload_settings([("other.toml", b"[sorting]\ntracks = 0")])
    assert loaded.settings() == before


def test_another_language_redraws_the_page_and_keeps_what_was_entered(
    loaded, tmp_path, monkeypatch
):
    entries = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
    (tmp_path / "de.po").write_text(entries + 'msgid "Track {number}"\nmsgstr "Gleis {number}"\n')
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    page = at(loaded, STATION)
    control(page, "Track 1", 2).value = "300"
    next(w for w in widgets(page) if isinstance(w, ipywidgets.Dropdown)).label = "Deutsch"
    assert control(page, "Gleis 1", 2).value == "300"
    assert loaded.settings().station.language == "de"


def test_without_the_extra_the_page_says_what_is_missing(state, monkeypatch):
    monkeypatch.setattr("yardlib.shell.documents.formats.find_spec", lambda name: None)
    page = Page(State(state.launch), STEPS)
    click(page, "Take the demo")
    page.go(REPORT)()
    assert page.state.formats == ["xlsx"]
    assert "extra “documents”" in words(page)


def test_the_page_asks_first_how_the_station_works_and_takes_its_outgoing_trains(loaded):
    page = at(loaded, STATION)
    assert words(page).index("How does the station work?") < words(page).index("sorting tracks")
    click(page, "Add an outgoing train")
    control(page, "Name<").value = "South"
    assert "“Groups, from the head” is empty" in words(page)
    with pytest.raises(YardError, match="outgoing trains"):
        loaded.settings()
    control(page, "Groups, from the head").value = "72309; 07235"
    control(page, "Wagons<").value = "4"
    control(page, "Forming locomotives").value = "0"
    assert "“Forming locomotives” must be a whole number from 1" in words(page)
    control(page, "Forming locomotives").value = "2"
    (train,) = loaded.settings().yard.outgoing
    assert (train.name, train.groups, train.wagons) == ("South", ("72309", "07235"), 4)
    assert control(at(loaded, STATION), "Wagons<").value == "4"
    assert "An accumulated consist" in words(at(loaded, TRAIN))
    click(page := at(loaded, STATION), "Remove this train")
    assert not loaded.settings().yard.outgoing and loaded.settings().yard.forming_locomotives == 2


def test_a_direction_that_the_file_lacks_is_refused_beside_its_field(state):
    state.take_demo()
    page = at(state, STATION)
    control(page, "Directions sorted on arrival").value = "Nowhere"
    assert "unknown direction" in words(page) and "local_directions" not in words(page)
    with pytest.raises(YardError, match="unknown direction"):
        state.settings()


def test_the_page_urges_grouping_many_final_stations(state):
    state.upload(
        [("many.csv", ("train,destination\n" + "".join(f"1,S{n}\n" for n in range(30))).encode())]
    )
    assert "many final stations (30) and no groups" in words(at(state, STATION))


def test_the_last_step_draws_any_day_and_offers_its_files(state):
    state.take_demo()
    page = at(state, DAY)
    assert "from 2025-03-02 00:00" in source(page) and "SIMULATED DATA" in source(page)
    next(w for w in widgets(page) if len(getattr(w, "options", ())) == 7).value = 5
    assert "from 2025-03-05 00:00" in source(page)
    click(page, "SVG, for editing")
    assert 'download="demo - day 5.svg"' in source(page)
