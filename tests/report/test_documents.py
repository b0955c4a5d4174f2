"""Numbers, references and users' text in the pages, Word, PDF and Excel, on tiny notebooks."""

import errno
import json
import os
import random
import re
import shutil
import subprocess
import zipfile
from dataclasses import asdict, replace
from pathlib import Path

import docx
import lxml.html
import nbformat
import openpyxl
import pandas as pd
import pypdf
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from yardlib.paper.economics import Economics, annual_benefit
from yardlib.shell.documents.content import read_content
from yardlib.shell.documents.formats import write_documents
from yardlib.shell.documents.pages import write_pages
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.running.chapters import Chapter, load_chapter
from yardlib.shell.running.execution import Outcome
from yardlib.shell.workbook.tables import table_data, table_html
from yardlib.words import speaking

pytestmark = pytest.mark.xdist_group("documents")

NAMES = [
    "= Итог",
    "+ Юг",
    "- Юг",
    "---",
    "1. Север",
    "/ a: b",
    "a~b...",
    '"q" \\',
    "=1+1",
    "<r>a</r>",
]
NAMES += ["// c", "#d;(e)", "Қўқон", "$x$ @y *z*"]
LONG = "Ш" * 70
SET_UP = """
import matplotlib.pyplot as plt, pandas as pd
from yardlib.shell.workbook.display import Display
show = Display()
"""
FIRST = [
    "# First\n\nThe question.",
    "See [the table](#table-names), [the figure](#figure-line), [that](#equation-half) and "
    "[a lost table](#table-lost). Bad maths: $a^$.",
    f"!show.table(pd.DataFrame({{'name': {[*NAMES, LONG]!r}, 'n': 777}}), 'Names.')",
    "!show.figure(plt.subplots()[1], 'line', '= A line.')",
    "!show.table(pd.DataFrame({'x': [1]}), 'One.')",
    "method:## Method\n\n$$y = \\frac{1}{2}$$ (half)\n\nAs in [the table](#table-names).",
    "answer:## The answer",
    "!show.answer('+ It is so.')",
]
SECOND = [
    "# Second",
    r"$$z = \langle a \cap b \rangle$$",
    "!show.table(pd.DataFrame({'x': [2]}), 'Two.')",
]


def yearly(rates):
    """The worth of 150 wagon-hours and one locomotive-hour a day."""
    hour = rates["locomotive_hour_rate"] + rates["fuel_rate"] * rates["fuel_litres_per_hour"]
    return rates["days_per_year"] * (150 * rates["wagon_hour_rate"] + hour)


def notebook(sources):
    cells = [new_code_cell(SET_UP)]
    for source in sources:
        tag, text = re.fullmatch(r"(?s)(?:(\w+):)?(.*)", source).groups()
        markdown = new_markdown_cell(text, metadata={"tags": [tag] if tag else []})
        cells.append(new_code_cell(text[1:]) if text.startswith("!") else markdown)
    return new_notebook(cells=cells)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The folder of a report, and a function that writes its files for a changed summary."""
    home = tmp_path_factory.mktemp("documents")
    for name, sources in {"02_first": FIRST, "11_второй глава": SECOND}.items():
        nbformat.write(notebook(sources), home / f"{name}.ipynb")
    parameters = {"station.name": "= Итог --- 1"}
    folder = write_report(Request(notebooks=home, parameters=parameters), home / "out").index.parent
    chapters = [load_chapter(path) for path in sorted(folder.glob("*.ipynb"))]
    chapters[0].notebook.cells[3].outputs[0].metadata.yardlib["name"] = "names"
    contents = [read_content(chapter, Outcome(chapter.notebook)) for chapter in chapters]
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    summary["sources"] = {"economics.fuel_rate": "settings", "economics.waiting_minutes": "file"}
    summary["settings"]["economics"] = asdict(Economics("=1+1", fuel_rate=6000, waiting_minutes=30))
    hours = {"waiting_wagon_hours": 100, "sorting_wagon_hours": 50, "locomotive_hours": 1}
    summary["saving"] |= {
        "per_year": yearly(summary["settings"]["economics"]),
        "hours_saved": hours,
    }

    def write(kind, **saving):
        changed = summary | {"saving": summary["saving"] | saving}
        write_documents(folder, [f"report.{kind}"], parameters["station.name"], contents, changed)
        return folder / f"report.{kind}"

    write_pages(folder, "Report", contents, summary, [])
    return folder, write, contents


def through_libreoffice(file, kind, tmp_path):
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path / "new"]
    subprocess.run([*command, file], check=True, capture_output=True, timeout=300)
    return tmp_path / "new" / f"{file.stem}.{kind}"


def page(path):
    return lxml.html.document_fromstring(path.read_text("utf-8")).find(".//main")


def pdf_text(path):
    return "".join("".join(p.extract_text().split()) for p in pypdf.PdfReader(path).pages)


def test_a_page_opens_with_its_answer_and_numbers_what_it_shows(made):
    first = page(made[0] / "02_first.html")
    text = " ".join(first.text_content().split())
    assert text.startswith(
        "First The question. + It is so. See Table 2.1, Figure 2.1, (2.1) and a lost table. "
        "Bad maths: $a^$."
    )
    assert "Figure 2.1. = A line. Table 2.2. One." in text and "The answer" not in text
    links = list(first.iter("a"))
    assert [first.get_element_by_id(a.get("href")[1:]).text for a in links] == [
        a.text for a in links
    ]
    (figure,) = made[2][0].figures
    assert (figure["name"], figure["png"][:5]) == ("line", "iVBOR")


def test_the_closing_page_leads_back_and_lists_the_settings_with_their_sources(made):
    closing = page(made[0] / "methods.html")
    assert {a.text: a.get("href") for a in closing.iter("a")} == {
        "(2.1)": "02_first.html#equation-1",
        "Table 2.1": "02_first.html#table-1",
    }
    settings = closing.findall(".//table")[-1]
    rows = [[row[0].text, row[2].findtext("span"), row[4].text] for row in settings.iter("tr")]
    values = [row[2].text_content() for row in closing.iter("tr")]
    assert ["economics.fuel_rate", "6,000", "the settings"] in rows and "money" not in str(values)
    assert ["economics.waiting_minutes", "30", "simulated from the traffic"] in rows
    assert ["sorting.track_lengths_m", "—", "default"] in rows


def test_word_has_fields_that_lead_to_bookmarks_and_a_filled_table_of_contents(made):
    file = made[1]("docx")
    document = docx.Document(file)
    body = document.element.body
    fields = [text.split() for text in body.xpath(".//w:instrText/text()")]
    kinds = [field[1] for field in fields if field[0] == "SEQ"]
    assert [kinds.count(kind) for kind in ("Table", "Figure", "Equation")] == [4, 1, 2]
    marks = body.xpath(".//w:bookmarkStart/@w:name")
    targets = [field[1] for field in fields if field[0] == "REF"]
    assert len(targets) == 6 and len(set(marks)) == len(marks)
    assert {*targets, *body.xpath(".//w:hyperlink/@w:anchor")} <= set(marks)
    listed = [p.text for p in document.paragraphs if p.style.name == "toc 1"]
    assert listed == ["Findings", "2. First", "11. Second", "Data, methods and versions"]
    cells = {cell.text for table in document.tables for row in table.rows for cell in row.cells}
    assert cells >= {*NAMES, LONG}
    assert file.read_bytes() == made[1]("docx").read_bytes()


def test_libreoffice_counts_the_fields_as_the_pages_do(made, tmp_path):
    text = pdf_text(through_libreoffice(made[1]("docx"), "pdf", tmp_path))
    for words in (
        "SeeTable2.1,Figure2.1,(2.1)",
        "Table2.2.One",
        "Table11.1.Two",
        "(11.1)",
        "TableA.1.",
    ):
        assert words in text


def test_the_pdf_has_the_numbers_and_every_name_as_typed_within_its_column(made):
    file = made[1]("pdf")
    text = pdf_text(file)
    expected = [*NAMES, LONG, "= Итог --- 1", "See Table 2.1, Figure 2.1, (2.1)", "(11.1)", "$a^$"]
    assert [words for words in expected if words.replace(" ", "") not in text] == []
    places = {"Ш": [], "777": []}

    def note(words, matrix, own, *_):
        places.get(words.strip(), []).append(matrix[4] + own[4])

    for sheet in pypdf.PdfReader(file).pages:
        sheet.extract_text(visitor_text=note)
    assert max(places["Ш"]) < min(places["777"])


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_a_sorting_sheet_of_fifty_cuts_has_one_page_to_itself(made, kind, tmp_path):
    folder, _, contents = made
    cuts = pd.DataFrame({"cut": range(25), "numbers": "20996963 27431642 32577918"})
    cycles = "".join(table_html(table_data(cuts, {}), "A cycle.") for _ in range(2))
    html = f"<h1>One</h1><h2>Sorting sheet</h2>{cycles}<p>Finish.</p><h2>Afterwards</h2>"
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    file = tmp_path / f"report.{kind}"
    write_documents(tmp_path, [file.name], "Title", [replace(contents[1], html=html)], summary)
    printed = file if kind == "pdf" else through_libreoffice(file, "pdf", tmp_path)
    pages = ["".join(page.extract_text().split()) for page in pypdf.PdfReader(printed).pages]
    [sheet] = [page for page in pages if page.startswith("Sortingsheet")]
    assert sheet.count("20996963") == 50 and "Finish." in sheet and "Afterwards" not in sheet


def test_excel_links_every_sheet_and_has_formulas_only_among_the_rates(made):
    book = openpyxl.load_workbook(made[1]("xlsx"))
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    assert book.sheetnames[1:] == ["Rates", "2.1 First", "2.2 First", "11.1 Second", "Summary"]
    assert [cell.value for cell in book["2.1 First"]["A"][3:]] == [*NAMES, LONG]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert [cell.parent.title for cell in cells if cell.data_type == "f"] == ["Rates"] * 13


def results(file):
    """The saving, and formulas 16 to 27."""
    rows = openpyxl.load_workbook(file, data_only=True)["Rates"].iter_rows(values_only=True)
    return [row[2] for row in rows if re.fullmatch(r"\(\d+\)|saving.per_year", row[1] or "")]


def test_the_economics_recompute_to_the_librarys_values_after_every_rate_is_changed(made, tmp_path):
    file, own = made[1]("xlsx"), asdict(Economics(fuel_rate=6000))
    saving, *formulas = results(file)
    assert saving == yearly(own) and formulas[-1] == pytest.approx(222_253_429, abs=1)
    draw = random.Random(0).uniform
    changes = {k: v * draw(0.5, 1.5) for k, v in own.items() if k != "currency"}
    # openpyxl drops the stored values, so LibreOffice must work them out.
    book = openpyxl.load_workbook(file)
    for _, name, cell in book["Rates"].iter_rows():
        if name.value in changes:
            cell.value = changes[name.value]
    book.save(tmp_path / "changed.xlsx")
    file = through_libreoffice(tmp_path / "changed.xlsx", "xlsx", tmp_path)
    expected = [yearly(changes), *annual_benefit(Economics(**changes)).by_formula()]
    assert results(file) == pytest.approx(expected, 1e-9)


@pytest.mark.parametrize("per_year", [None, 0])
def test_the_rates_say_when_there_is_no_saving(made, per_year):
    strings = zipfile.ZipFile(made[1]("xlsx", per_year=per_year)).read("xl/sharedStrings.xml")
    assert (b"gives no saving" in strings) == (per_year is None)


def test_a_full_disk_is_refused_in_one_line(refusal, chapter_folder, tmp_path, monkeypatch):
    write_bytes = Path.write_bytes

    def full(path, content):
        if path.suffix == ".xlsx":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", full)
    arguments = ["--notebooks", chapter_folder(one="1"), "--format", "xlsx", "-o", tmp_path / "out"]
    assert "no report can be written there (No space" in refusal("report", *arguments)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_a_wide_table_breaks_no_number_or_word_and_a_decimal_comma_is_tight(made, kind, tmp_path):
    folder, _, contents = made
    words = ["направление", "обслужено", "погрешность", "фактически"]
    sums = {name: [-1_330_000_000] for name in ("эффект", "от", "до")}
    wide = pd.DataFrame({word: [1.5] for word in words} | sums)
    chapter = Chapter("03_wide", notebook(["# Wide\n\n$c = 1.33$"]))
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    file = tmp_path / f"report.{kind}"
    with speaking("ru"):
        html = read_content(chapter, Outcome(chapter.notebook)).html
        html += table_html(table_data(wide, {}), "Wide.")
        write_documents(tmp_path, [file.name], "Title", [replace(contents[1], html=html)], summary)
    printed = file if kind == "pdf" else through_libreoffice(file, "pdf", tmp_path)
    [sheet] = [t for p in pypdf.PdfReader(printed).pages if "Wide." in (t := p.extract_text())]
    lines = ["".join(line.split()) for line in sheet.splitlines()]
    assert [word for word in words if not any(word in line for line in lines)] == []
    assert sum(line.count("1330000000") for line in lines) == 3
    assert "1,33" in sheet
