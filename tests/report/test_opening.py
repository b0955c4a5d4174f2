"""A chapter's set-up cell, and the marking of exercises."""

import nbformat
import numpy as np
import pandas as pd
import pytest

from yardlib import YardError
from yardlib.shell.opening import choice
from yardlib.shell.opening.chapter import open_book, open_chapter
from yardlib.shell.opening.choice import choose_station
from yardlib.shell.opening.parameters import parameters_among
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.running.execution import Job, run_notebooks
from yardlib.shell.workbook import display
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display


def test_parameters_that_name_settings_change_them_and_are_listed(tmp_path, demo):
    book, notes = open_book({"seed": 3, "tracks": 5, "days": None, "x": demo}, tmp_path)
    assert (book.seed, book.settings.sorting.tracks) == (3, 5)
    assert book.settings.given - Workbook().settings.given == {"sorting.tracks"}
    assert notes == ["Changed in this notebook: tracks = 5."]


def test_a_file_is_chosen_once_for_all_chapters(tmp_path, monkeypatch, inputs):
    monkeypatch.chdir(tmp_path)
    assert "21 wagons" in choose_station(inputs / "clean.csv").sentences[0]
    book, notes = open_book({"data_file": ""}, tmp_path)
    assert len(book.wagons) == 21 and "clean.csv, as chosen" in notes[0]
    named = open_book({"data_file": str(inputs / "asoup_02.txt")}, tmp_path)[0]
    assert named.files == [inputs / "asoup_02.txt"]
    with pytest.raises(YardError):
        choose_station("absent.csv")
    assert not open_book({"data_file": ""}, tmp_path)[0].simulated
    choose_station("")
    assert open_book({"data_file": ""}, tmp_path)[0].is_demo


def test_a_refusal_gives_a_line_that_settles_it_for_that_file_in_every_chapter(
    tmp_path, monkeypatch, write, inputs
):
    monkeypatch.chdir(tmp_path)
    file = write("train,wagon,Qayga?\nA,1,North\nA,2,South\n")
    refused = choose_station(file)
    assert not refused.data_file and not (tmp_path / "chosen.toml").exists()
    assert "destination" in refused.sentences[0] and "--" not in " ".join(refused.sentences)
    assert refused.lines[0] == 'columns = {"destination": "Qayga?"}'
    typed = {"tracks": 9}
    exec(refused.lines[0], {}, typed)
    monkeypatch.setattr(choice, "notebook_parameters", lambda _: (typed, []))
    assert choose_station(file).changes == {"columns": {"destination": "Qayga?"}}
    book, notes = open_book({"data_file": ""}, tmp_path)
    assert list(book.wagons["destination"]) == ["North", "South"] and "Qayga?" in notes[1]
    assert len(open_book({"data_file": str(inputs / "clean.csv")}, tmp_path)[0].wagons) == 21


def test_another_file_of_that_name_is_left_alone(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    mine = write("my = 'notes'", "chosen.toml")
    with pytest.raises(YardError, match="move it away"):
        choose_station("")
    assert mine.read_text() == "my = 'notes'"


@pytest.mark.parametrize(
    ("answer", "expected", "mark"),
    [
        (None, 1, "Write"),
        (0.577, 3**-0.5, "Right"),
        (0.6, 3**-0.5, "Not yet"),
        ([3, 5], (3, 5), "Right"),
        (3, (3, 3), "Not yet"),
        (101, 100, "Not yet"),
        ("three", 3.0, "Not yet"),
    ],
)
def test_an_exercise_is_marked(monkeypatch, answer, expected, mark):
    said = []
    monkeypatch.setattr(display, "publish_display_data", lambda data, _: said.append(data))
    Display().check(answer, expected)
    assert said[0]["text/plain"].startswith(mark)


def test_all_prose_on_simulated_wagons_is_labelled(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "publish_display_data", lambda data, _: shown.append(data))
    for show in (Display(simulated=True), Display(simulated=True).plain):
        show.say("A sum.")
        show.bullets(["A point."])
    assert ["Simulated data." in data["text/html"] for data in shown] == [True, True, False, False]


def test_a_users_chapter_gets_the_reports_data_and_settings_however_it_opens(inputs, tmp_path):
    openings = [
        ["book, _ = open_chapter()"],
        ["book = Workbook()"],
        ["data_file = ''\nseed = 0\nbook, _ = open_chapter()"],
        ["data_file = 'old.csv'", "book = Workbook(data_file)"],
    ]
    for number, sources in enumerate(openings, 1):
        seen = "[book.files[0].name, book.settings.sorting.tracks, book.seed]"
        sources = [
            "from yardlib.notebook import Display, Workbook, open_chapter",
            *sources,
            f"Display().record(seen={{'{number}': {seen}}})",
        ]
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
        nbformat.write(notebook, tmp_path / f"0{number}_mine.ipynb")
    request = Request(
        [inputs / "clean.csv"], parameters={"tracks": 5, "seed": 7}, notebooks=tmp_path
    )
    seen = write_report(request, tmp_path / "out").summary["seen"]
    assert list(seen.values()) == [["clean.csv", 5, 7]] * 4


CELL = "data_file = ''\nseed = 0\ntracks = 5\nlanguage = None\n"
GIVEN = {"seed": 0, "tracks": 5, "language": None}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["data_file = ''\ndays = None", "days = 7\norder = ['A']"], {"days": None}),
        (["import os", "tracks = 4", "days = 7"], {"tracks": 4}),
        (["tracks = 4\nseed = 1", "days = 7", "tracks = 5\nseed = 1"], {"tracks": 5, "seed": 1}),
        (["language = None\ndays = 3", "language = None"], {"language": None}),
        (["language = None", "# Parameters\ndays = 3", "days = 7"], {"language": None, "days": 3}),
        (["days = 7\nprint(days)", "order = ['A']"], {}),
        ([f"{CELL}print(seed)"], GIVEN),
        ([CELL.replace("tracks =", "tracks: int =")], GIVEN),
        (["data_file, seed, tracks, language = '', 0, 5, None", "tracks = 9"], GIVEN),
        ([CELL.replace("5", "2 + 3")], GIVEN),
        ([CELL, "data_file = 'x.csv'"], GIVEN),
        ([CELL, "language = 'en'\ndays = 3"], GIVEN),
        (["days = 3", CELL, "days = 3"], GIVEN),
        (["data_file, x, y = 'x.csv', 1, 2", CELL], GIVEN),
    ],
)
def test_only_the_parameters_cell_gives_settings(cells, expected):
    variables = {}
    exec("\n".join(cells), variables)
    found = parameters_among(cells, variables)
    assert {name: value for name, value in found.items() if name != "data_file"} == expected


@pytest.mark.parametrize("in_report", [True, False])
def test_an_ordinary_variable_changes_nothing_and_a_keyword_does(tmp_path, in_report):
    sources = [
        "days = 5\ntracks = 2",
        "days, order = 7, ['D03']\nreplications = 3",
        "from yardlib.notebook import open_chapter\nbook, show = open_chapter(tracks=4)",
        "given = book.settings.given - type(book)().settings.given",
        "print(sorted(given), book.settings.simulation.days, book.settings.sorting.tracks)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    notebook.cells[0].metadata["tags"] = ["parameters"]
    if in_report:
        nbformat.write(notebook, tmp_path / "01_mine.ipynb")
        write_report(Request(notebooks=tmp_path), tmp_path / "out")
        notebook = nbformat.read(tmp_path / "out" / "01_mine.ipynb", 4)
    else:
        notebook = run_notebooks([Job("mine", notebook)], tmp_path, 1)["mine"].notebook
    assert notebook.cells[-1].outputs[0].text == "['simulation.days', 'sorting.tracks'] 5.0 4\n"


def test_a_misspelt_keyword_or_part_is_refused_with_the_nearest():
    with pytest.raises(YardError, match="unknown parameter 'trakcs'; the nearest is 'tracks'"):
        open_chapter(trakcs=4)
    with pytest.raises(YardError, match=r"the nearest is 'savings\.hours'"):
        open_chapter(data=False)[1].part("saving.hours")


def test_a_computed_parameter_that_was_overwritten_is_not_guessed():
    cells, variables = [CELL.replace("5", "2 + 3"), "tracks = 9"], {}
    exec("\n".join(cells), variables)
    with pytest.raises(YardError, match="tracks is computed in the parameters cell"):
        parameters_among(cells, variables, ["tracks"])


@pytest.mark.parametrize("change", [{"order": np.array(["A"])}, {"flows": pd.Series({"A": 200})}])
def test_a_keyword_of_another_type_is_refused_and_not_dropped(change):
    with pytest.raises(YardError, match=next(iter(change))):
        open_chapter(**change)


def test_a_kernel_and_a_report_take_the_same_parameters(inputs, tmp_path):
    sources = [
        "from yardlib.notebook import open_chapter\ntracks = 5",
        "days = 3",
        "book, show = open_chapter()",
        "show.record(seen=[n for n in book.settings.given if not n.startswith('yard.')])",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    nbformat.write(notebook, tmp_path / "01_mine.ipynb")
    cells = run_notebooks([Job("mine", notebook)], tmp_path, 1)["mine"].notebook.cells
    assert cells[2].outputs[0].data["text/plain"].endswith("and so no setting: days.")
    assert cells[3].outputs[0].metadata.yardlib.entries.seen == ["sorting.tracks"]
    report = write_report(Request([inputs / "clean.csv"], notebooks=tmp_path), tmp_path / "out")
    assert report.summary["seen"] == ["sorting.tracks"]
