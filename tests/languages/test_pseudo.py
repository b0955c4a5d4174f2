"""In a pseudo-language, any English that is left has bypassed the catalogues."""

import ast
import html
import io
import re
import zipfile

import lxml.html
import openpyxl
import planted
import pseudo
import pytest

from yardlib.catalogues import FOLDER_VARIABLE
from yardlib.shell.reading.roles import NAMEABLE
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.settings.changing import setting_names
from yardlib.shell.settings.schema import meanings
from yardlib.shell.workbook.book import Workbook
from yardlib.words import speaking

pytestmark = pytest.mark.xdist_group("pseudo")

QUICK = {"sample_trains": 12, "service_trains": 12, "days": 3, "replications": 2, "effort": 0.1}
# Names that are the same in every language.
NAMES = {"UZS", "AIC", "ΔAIC", "UTF", "yardlib", "csv", "xlsx", "json", "docx", "pdf", "summary"}
NAMES |= {"report", "settings", "toml", *(name.rpartition(".")[2] for name in setting_names())} - {
    "wagons", "cuts", "tracks", "days", "name", "unit", "order", "flows", "columns", "arrivals",
}  # fmt: skip


def english(texts):
    """Each text that has a word of three Latin letters or more."""
    words = {text: set(re.findall(r"[A-Za-z_]{3,}", str(text))) for text in texts if text}
    return sorted(" ".join(str(text).split())[:90] for text in words if words[text] - NAMES)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pseudo")
    pseudo.write_catalogue(folder)
    wagons = planted.station(days=4).rename(columns={"length_m": "длина, м"})
    wagons["Время расформирования"] = 50
    wagons.loc[wagons.index[-1], "destination"] = ""
    wagons.rename(
        columns={"train": "поезд", "destination": "назначение", "arrived": "прибытие"}
    ).to_csv(folder / "1.csv", index=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER_VARIABLE, str(folder))
        yield folder


@pytest.fixture(scope="module")
def report(folder):
    parameters = QUICK | {"language": pseudo.CODE}
    request = Request([folder / "1.csv"], parameters=parameters, formats=["docx,xlsx"])
    return write_report(request, folder / "2").index.parent


def test_the_pages(report):
    texts = set()
    for file in report.glob("*.html"):
        page = lxml.html.fromstring(file.read_text(encoding="utf-8"))
        assert page.get("lang") == pseudo.CODE
        # Code, formulas, and the titles and authors of sources are not translated.
        for kept in page.xpath("//style | //code | //math | //*[@translate='no']"):
            kept.drop_tree()
        texts |= {*page.itertext(), *page.xpath("//img/@alt")}
    assert len(texts) > 500 and english(texts) == []


def test_the_figures(report):
    files = list(report.glob("figures/*.svg"))
    labels = {t for file in files for t in re.findall("<!-- (.*?) -->", file.read_text("utf-8"))}
    assert len(files) > 20 and english(map(html.unescape, labels)) == []


def test_word_declares_its_language_and_names_its_captions_in_it(report):
    with zipfile.ZipFile(report / "report.docx") as file:
        assert f'w:val="{pseudo.CODE}' in file.read("word/styles.xml").decode()
        assert f"SEQ {pseudo.garble('Table')} " in file.read("word/document.xml").decode()


def cells(file):
    """The sheets' names and visible text. Keys, which have dots, are the same in any language."""
    book, found = openpyxl.load_workbook(file), set()
    for sheet in (sheet for sheet in book if sheet.sheet_state == "visible"):
        hidden = {n for n, size in sheet.row_dimensions.items() if size.hidden}
        hidden |= {n for n, size in sheet.column_dimensions.items() if size.hidden}
        if sheet.title != pseudo.garble("Summary"):
            shown = [
                c
                for row in sheet
                for c in row
                if not {c.row, getattr(c, "column_letter", 0)} & hidden
            ]
            found |= {sheet.title, *(cell.value for cell in shown if cell.data_type == "s")}
    return {text for text in found if not re.fullmatch(r"[a-z_]+(\.\w+)+", text or "")}


def test_the_spreadsheets(report, folder, run):
    flags = ("--language", pseudo.CODE, "--jobs", 1)
    assert run("plan", folder / "1.csv", "--all", "-o", folder / "3.xlsx", *flags)[0] == 0
    with speaking(pseudo.CODE):
        setup = io.BytesIO(Workbook(folder / "1.csv").setup_bytes())
    assert english(cells(report / "report.xlsx") | cells(folder / "3.xlsx")) == []
    assert run("day", folder / "1.csv", "-o", folder / "4.xlsx", *flags[:2])[0] == 0
    assert english(cells(folder / "4.xlsx")) == []
    # The values of settings are English data, and each is explained beside its cell.
    values = {key for meaning in meanings().values() for key in meaning.choices}
    values |= {*NAMEABLE, "true", "false", "format_version"}
    assert english(re.sub(r'"[a-z-]+":', "", text) for text in cells(setup) - values if text) == []


def test_the_commands(folder, run, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    said = []
    for words in (
        "check 1.csv",
        "fit 1.csv",
        "plan 1.csv --train T0",
        "plan 1.csv",
        "fit 0.csv",
        "fit",
    ):
        said += "".join(run(*words.split(), "--language", pseudo.CODE)[1:]).splitlines()
    for command in (
        "",
        "report",
        "compare",
        "check",
        "fit",
        "plan",
        "day",
        "variants",
        "blank",
        "scenarios",
        "setup",
        "app",
        "init",
    ):
        with pytest.raises(SystemExit):
            run(*command.split(), "--help", "--language", pseudo.CODE)
        said += capsys.readouterr().out.splitlines()
    commands = "compare|check|fit|plan|day|variants|blank|scenarios|setup|app|init"
    typed = rf"\"[a-z-]+\":|--[a-z-]+|\b[A-Z_]{{3,}}\b|\b({commands})\b"
    # The roles are values of a flag, and so the same in every language.
    said = re.sub(r",\s+".join(NAMEABLE), "", "\n".join(said)).splitlines()
    assert english(re.sub(typed, "", line) for line in said) == []


def test_no_refusal_or_warning_is_written_past_the_catalogues(root):
    bare = []
    for file in root.glob("yardlib/**/*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            name = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
            if re.search("YardError|NoPlan|NotEnough|Unsettled|Invalid|Failed", name) and node.args:
                parts = getattr(node.args[0], "values", node.args[:1])
                words = " ".join(str(p.value) for p in parts if isinstance(p, ast.Constant))
                bare += [f"{file.name}:{node.lineno}"] * bool(re.search("[a-z]{3}", words))
    assert bare == []
