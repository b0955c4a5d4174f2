"""The real chapters, run on awkward data."""

import json
import re
import zipfile
from html import unescape
from urllib.parse import unquote

import docx
import lxml.html
import nbformat
import openpyxl
import planted
import pypdf
import pytest
from browser import chromium
from PIL import Image

import yardlib
from yardlib import resources
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.running.chapters import find_chapters
from yardlib.words import money

pytestmark = pytest.mark.xdist_group("chapters")

CHAPTERS = find_chapters(resources.bundled_folder() / "notebooks")
NAMES = ["<b>", "$x_{", "a|b", "=1+1", "Қўйлиқ ғ ҳ", "_a $1 \\$2", "*c* #d @e"]
QUICK = {"sample_trains": 12, "service_trains": 10, "days": 3, "replications": 2, "effort": 0.1}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Станция Чукурсай")
    wagons = yardlib.generate_wagons(14, destinations=7, seed=3).drop(columns="origin")
    wagons["destination"] = wagons["destination"].map(lambda code: NAMES[int(code[1:]) - 1])
    wagons["train"] = "<i>" + wagons["train"]
    wagons.to_csv(folder / "вагоны & $1.csv", index=False)
    parameters = QUICK | {"currency": "$<u>$", "station.name": "<s>Ўзбекистон</s> #1 ]"}
    parameters |= {"wagon_hour_rate": 1, "locomotive_hour_rate": 200, "fuel_rate": 5}
    request = Request(list(folder.iterdir()), parameters=parameters, formats=["docx", "pdf,xlsx"])
    return write_report(request, folder / "отчёт")


def test_the_summary_has_its_keys_and_every_chapter_an_answer(report):
    summary = json.loads((report.index.parent / "summary.json").read_text(encoding="utf-8"))
    assert (summary["trains"], summary["seed"], summary["simulated"]) == (14, 0, False)
    assert summary["paper"]["economics_uzs"] == 222_870_095
    assert round(summary["paper"]["table1_minutes"], 2) == 55.14
    assert summary["erlang"]["k"] >= 1 and 0 < summary["erlang"]["p_value"] <= 1
    assert 1 < summary["concentration"]["coefficient"] < 2
    assert re.fullmatch("[0-9a-f]{64}", summary["inputs"][0]["sha256"])
    assert list(summary["chapters"].values()) == ["done"] * len(CHAPTERS)
    for name in summary["chapters"]:
        page = (report.index.parent / f"{name}.html").read_text(encoding="utf-8")
        assert -1 < page.find('class="answer"') < page.find("<h2>")
        assert not re.search(r"Exercises|\bnan\b|np\.float|<pre>", re.sub(r'src="[^"]*"', "", page))
        notebook = nbformat.read(report.index.parent / f"{name}.ipynb", as_version=4)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert [output for output in outputs if output.output_type != "display_data"] == []


def test_the_pages_work_in_a_browser_with_no_network(report):
    with chromium(offline=True) as page:
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.on("requestfailed", lambda request: pytest.fail(request.url))
        formulas = 0
        for file in report.index.parent.glob("*.html"):
            page.goto(file.as_uri())
            assert page.locator("main b, main i, main u, main s").count() == 0
            for link in page.eval_on_selector_all(
                "a", "all => all.map(a => a.getAttribute('href'))"
            ):
                assert (file.parent / (unquote(link.partition("#")[0]) or file.name)).is_file()
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            for fraction in page.locator("mfrac").all():
                above, below = (part.bounding_box() for part in fraction.locator("> *").all())
                assert above["y"] + above["height"] <= below["y"] + 1
                formulas += 1
            assert "\\frac" not in page.inner_text("body")
            for width in (400, 1000):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate("document.documentElement.scrollWidth") <= width
            cut = "all => all.filter(box => box.scrollWidth > box.clientWidth + 1).length"
            assert page.eval_on_selector_all(".table, .math.block", cut) == 0, file.name
        assert formulas > 10
        assert all(url.startswith(("file:", "data:")) for url in requests)
        page.goto((report.index.parent / "01_station_data.html").as_uri())
        assert set(NAMES) <= set(page.locator("td").all_inner_texts())


def test_word_has_real_tables_equations_and_the_names_as_typed(report):
    xml = zipfile.ZipFile(report.index.parent / "report.docx").read("word/document.xml").decode()
    text = unescape(re.sub("<[^>]*>", "", xml))
    assert xml.count("<w:tbl>") > 30 and xml.count("<m:f>") > 10 and xml.count("<w:drawing>") > 15
    assert all(name in text for name in NAMES)


def test_the_front_page_puts_the_station_first_and_tells_each_default_once(report):
    page = lxml.html.document_fromstring(report.index.read_text("utf-8"))
    headings = ["The dwell of a wagon", "The station", "The papers checked", "Worked examples"]
    assert [heading.text_content() for heading in page.iter("h2")][:4] == headings
    notes = {
        note[0].text: note.text_content() for note in page.xpath("//div[@class='defaults']/p[sup]")
    }
    [saving] = page.xpath("//p[contains(., 'would save about')][sup]/sup")
    behind = " ".join(notes[mark] for mark in re.findall(r"\d", saving.text_content()))
    # Of the rates, only the use of fuel was left at its default.
    assert "sorting tracks: 3" in behind and "20" in behind and "wagon-hour" not in behind
    assert page.text_content().count("sorting tracks: 3") == 1
    assert page.text_content().count("no single-group train") == 1
    assert "Rests on defaults" not in page.text_content()


def test_the_documents_do_not_address_the_reader(report):
    paragraphs = docx.Document(report.index.parent / "report.docx").element.xpath("//w:p")
    assert len(paragraphs) > 1000
    assert [p.text for p in paragraphs if re.search(r"(?i)\byour?\b", p.text)] == []


def test_the_pdf_has_the_names_as_typed(report):
    pages = pypdf.PdfReader(report.index.parent / "report.pdf").pages
    text = "".join("".join(page.extract_text().split()) for page in pages)
    assert all(name.replace(" ", "") in text for name in [*NAMES, "<s>Ўзбекистон</s> #1 ]"])


def test_excel_has_every_table_with_numbers_as_numbers_and_no_formula_but_the_economics(report):
    book = openpyxl.load_workbook(report.index.parent / "report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    tables = sum(
        page.read_text("utf-8").count("<table><caption")
        for page in report.index.parent.glob("[0-9]*.html")
    )
    assert len(book.sheetnames) == tables + 3
    assert {cell.parent.title for cell in cells if cell.data_type == "f"} == {"Rates"}
    assert any("Sorting sheet" in name for name in book.sheetnames)
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert 222_870_095 in [cell.value for cell in cells]


def test_figures_are_saved_for_print(report):
    pictures = list(report.index.parent.glob("figures/*.png"))
    assert len(pictures) > 15
    for picture in pictures:
        assert round(Image.open(picture).info["dpi"][0]) == 300
        assert picture.with_suffix(".svg").is_file()


def test_a_file_of_lengths_skips_what_it_cannot_support_and_the_rest_go_on(write, tmp_path):
    table = write("length,count\n0-56,26\n56-112,33\n112-168,21\n168-224,11\n>224,9\n")
    summary = write_report(Request([table], parameters=QUICK), tmp_path / "out").summary
    skipped = [name[:2] for name, state in summary["chapters"].items() if state != "done"]
    assert (skipped, summary["erlang"]["k"], summary["wagons"]) == (["03", "06", "13"], 2, None)
    assert "needs wagon lists" in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert "Simulated data" in (tmp_path / "out" / "07_how_many_tracks.html").read_text("utf-8")


def test_one_wagon_gives_reasons_and_no_failure(write, tmp_path):
    summary = write_report(Request([write("train,destination\n1,A\n")]), tmp_path / "out").summary
    skipped = [name[:2] for name, state in summary["chapters"].items() if state != "done"]
    assert skipped == ["02", "03", "06", "07", "13"]


def test_every_page_and_document_has_the_one_saving(report):
    folder, saving = report.index.parent, report.summary["saving"]
    said = f"about {money(saving['per_year'], '', saving['margin'])}"
    word = zipfile.ZipFile(folder / "report.docx").read("word/document.xml").decode()
    texts = [(folder / name).read_text("utf-8") for name in ("index.html", "05_economics.html")]
    assert all(f"would save {said}" in text for text in [*texts, re.sub("<[^>]*>", "", word)])
    rows = openpyxl.load_workbook(folder / "report.xlsx", data_only=True)["Rates"].values
    assert [row[2] for row in rows if row[1] == "saving.per_year"] == [saving["per_year"]]
    assert "own calculation" in texts[1] and "own calculation" not in texts[0]


def test_trains_that_arrive_in_order_get_a_report_that_saves_nothing(tmp_path):
    wagons = planted.at_minutes([[0, 0, 1, 2]] * 30, range(10, 7200, 240))
    wagons.to_csv(tmp_path / "wagons.csv", index=False)
    request = Request([tmp_path / "wagons.csv"], parameters=QUICK, only=["5,7,12"])
    report = write_report(request, tmp_path / "out")
    page = report.index.read_text("utf-8")
    assert report.summary["saving"]["per_year"] == 0 and "would save nothing" in page
    assert (
        "need no sorting track" in page and report.summary["chapters"]["12_yard_at_work"] == "done"
    )
