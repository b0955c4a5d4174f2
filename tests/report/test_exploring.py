"""A researcher's own question: what pandas and seaborn give can be shown, and reported."""

import re
import shutil

import docx
import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest
import seaborn as sns

from yardlib import YardError
from yardlib.notebook import Display, Exercise, Workbook, open_chapter
from yardlib.shell.workbook import display

FRAME = pd.DataFrame({"to": list("AAB"), "year": [2024, 2025, 2025], "n": [1, 2, 4]})


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(
        display, "publish_display_data", lambda _, meta: outputs.append(meta["yardlib"])
    )
    return outputs


@pytest.mark.parametrize(
    ("data", "headings", "rows"),
    [
        (FRAME.groupby("to")["n"].sum(), ["to", "n"], [["A", 3], ["B", 4]]),
        (FRAME["year"].value_counts(), ["year", "count"], [["2025", 2], ["2024", 1]]),
        (FRAME.query("n > 2"), ["to", "year", "n"], [["B", 2025, 4]]),
        (FRAME[["n"]].describe()[:1], ["", "n"], [["count", 3]]),
        (
            pd.crosstab(FRAME["to"], FRAME["year"]),
            ["to", "2024", "2025"],
            [["A", 1, 1], ["B", 0, 1]],
        ),
        (
            FRAME.groupby("to").agg({"n": ["min", "max"]}),
            ["to", "n, min", "n, max"],
            [["A", 1, 2], ["B", 4, 4]],
        ),
        (FRAME.groupby(pd.cut(FRAME["n"], [0, 9])).size(), ["n", "value"], [["(0, 9]", 3]]),
        (FRAME[["n"]][:1].style.format("{:.1%}"), ["n"], [["100.0%"]]),
        (
            pd.Series([7], pd.date_range("2025-04-01", periods=1)),
            ["", "value"],
            [["2025-04-01", 7]],
        ),
        ({"wait": pd.Timedelta(minutes=90)}, ["", "value"], [["wait", "01:30:00"]]),
    ],
)
def test_a_table_keeps_an_index_that_says_something(shown, data, headings, rows):
    Display().table(data)
    assert (shown[0]["headings"], shown[0]["rows"]) == (headings, rows)


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plt.subplots(1, 2)[0],
        lambda: plt.subplots(2, 2)[1],
        lambda: plt.plot([1, 2]),
        lambda: FRAME.plot(),
        lambda: sns.relplot(FRAME, x="year", y="n", col="to"),
        lambda: sns.jointplot(FRAME, x="year", y="n"),
    ],
)
def test_any_figure_is_shown_once_with_its_label(shown, draw):
    drawing = draw()
    (figure := plt.gcf()).suptitle("My own title")
    Display(simulated=True).figure(drawing, "Wagons by year.")
    assert shown[0]["caption"] == "Simulated data. Wagons by year."
    assert {"My own title", "SIMULATED DATA"} <= {words.get_text() for words in figure.texts}
    assert not plt.fignum_exists(figure.number)


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        (lambda show: show.table(7), "takes a DataFrame or a Series, not int"),
        (lambda show: show.table("Caption.", FRAME), "not str"),
        (
            lambda show: show.figure(FRAME),
            "takes a figure, its axes or a seaborn grid, not DataFrame",
        ),
        (lambda show: show.table(FRAME, title="Caption."), "has no option title"),
        (lambda show: show.figure(None), "not NoneType"),
        (lambda show: show.finding(FRAME), "show.finding takes text here, not DataFrame"),
        (lambda show: show.say(FRAME["n"]), "show.say takes text here, not Series"),
    ],
)
def test_a_slip_gets_one_line(slip, said):
    with pytest.raises(YardError, match=said) as caught:
        slip(Display())
    assert len(caught.value._render_traceback_()) == 1


def test_the_other_columns_follow_their_wagons(write):
    rows = ["7;2;B;61,5;007;1.03.2025 8:00;Юг", "Итого;;;99;;;", "7;1;A;;012;1.03.2025 8:00;Юг"]
    book = Workbook(write("\n".join(["train;pos;dest;Вес;Код груза;arrived;direction", *rows])))
    both = book.wagons.join(book.other_columns)
    assert list(book.other_columns) == ["Вес", "Код груза"]
    assert both[["destination", "Вес", "Код груза"]].fillna(0).to_numpy().tolist() == [
        ["A", 0, "012"],
        ["B", 61.5, "007"],
    ]
    book = Workbook(book.data_file, with_single_group=True)
    for table in (book.trains, book.groups):
        assert set(table["arrived"]) == {pd.Timestamp("2025-03-01 08:00")}
        assert set(table["direction"]) == {"Юг"}


def test_a_file_named_first_is_opened_and_its_small_numbers_are_not_shown_as_zero(shown, inputs):
    book, show = open_chapter(inputs / "asoup_904.txt")
    assert (len(book.wagons), book.simulated) == (21, False)
    show.table(pd.DataFrame({"p": [0.00003, 0.5], "mean": [1.234, 1e-16]}))
    assert shown[-1]["digits"] == [6, 2]


def test_a_file_with_no_other_columns(inputs):
    assert Workbook(inputs / "asoup_904.txt").other_columns.shape == (21, 0)


def test_the_template_and_the_docs_question_reach_the_word_report(
    root, run, write, tmp_path, monkeypatch
):
    run("init", tmp_path)
    monkeypatch.chdir(tmp_path)
    assert "Suyunbayev" in (tmp_path / "CITATION.cff").read_text(encoding="utf-8")
    shutil.copy("notebooks/my_question.ipynb", "notebooks/14_hours.ipynb")
    page = (root / "docs" / "exploring.md").read_text(encoding="utf-8")
    code = re.search(r"(?s)```python\n(.*?)```", page)[1]
    assert len(code.splitlines()) <= 10
    cells = [nbformat.v4.new_markdown_cell("# Mixed trains"), nbformat.v4.new_code_cell(code)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "notebooks/15_mixed.ipynb")
    trains = [("Юг", 5, "ABAB"), ("Север", 21, "AABBBB")]
    rows = [
        f"{n},{d},2025-03-01 {hour:02}:10,{way}"
        for n, (way, hour, ds) in enumerate(trains, 1)
        for d in ds
    ]
    file = write("\n".join(["train,dest,arrived,direction", *rows]))
    assert run("report", file, "--only", "14,15", "--format", "docx", "-o", "out")[0] == 0
    document = docx.Document("out/report.docx")
    words = " ".join(paragraph.text for paragraph in document.paragraphs)
    assert words.count("Most wagons arrive in the hour from 21:00.") == 2
    assert words.count("The most mixed trains come from Юг.") == 2
    assert len(document.inline_shapes) == 2 and "template" not in words


SQUARE = Exercise(lambda n: n * n, inputs=[(2,), (3,)], mistakes={"Not twice.": lambda n: 2 * n})


@pytest.mark.parametrize(
    ("exercise", "answer", "said"),
    [
        (SQUARE, lambda n: n**2, "Right."),
        (SQUARE, lambda n: 4, "Not yet. For (3), 4 is not the right result."),
        (SQUARE, lambda n: n + n, "Not yet. Not twice."),
        (SQUARE, lambda n: None, "Write your answer"),
        (SQUARE, lambda n: n / 0, "Not yet. The function stops with ZeroDivisionError"),
        (Exercise([5, 4]), 5, "Not yet. The answer is a list"),
        (Exercise(0.286), 29, "Not yet. Give a fraction"),
        (Exercise(0.577), 0.6, "Not yet. That is close"),
        (Exercise(45.0), 0.75, "Not yet. Check the unit"),
        (Exercise(18), 18.17, "Not yet. The answer is a whole number"),
        (Exercise(1.0), 1.005, "Right."),
        (Exercise(1.0), "one", "Not yet. Try again"),
    ],
)
def test_an_exercise_is_marked_without_giving_it_away(exercise, answer, said):
    assert exercise.mark(answer).startswith(said)


def test_a_mistake_may_not_be_the_right_answer():
    with pytest.raises(YardError, match="is the right answer"):
        Exercise(2.0, mistakes={"Hint.": 2})
