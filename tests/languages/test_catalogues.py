"""The catalogues are whole and true to their source, and a language changes no number."""

import ast
import json
import re
import subprocess
import sys
from datetime import datetime

import nbformat
import pytest
from babel.messages import Catalog
from babel.messages.pofile import read_po
from pseudo import KEPT

from yardlib import YardError
from yardlib.catalogues import FOLDER, FOLDER_VARIABLE
from yardlib.shell.documents.content import flatten
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.running.chapters import load_chapter
from yardlib.shell.running.execution import Job, run_notebooks
from yardlib.shell.translation.notebooks import translate_notebook
from yardlib.shell.translation.upkeep import add_sentence, source_sentences
from yardlib.words import counted, language, moment, number, speaking, text

CODES = ["ru", "uz"]
QUICK = {"sample_trains": 12, "service_trains": 12, "days": 3, "replications": 2, "effort": 0.1}
DIFFERING = ("{n} value differs:", "{n} values differ:")


def entries(code):
    with (FOLDER / f"{code}.po").open("rb") as stream:
        return read_po(stream)


def forms(words):
    return [words] if isinstance(words, str) else list(words)


@pytest.mark.parametrize("code", CODES)
def test_no_entry_is_missing_or_stale(code):
    found = entries(code)
    assert {e.id for e in found} ^ {e.id for e in source_sentences()} == set(), "make catalogues"
    assert [e.id for e in found if e.id and (e.fuzzy or not all(forms(e.string)))] == []
    assert {len(e.string) for e in found if e.pluralizable} == {found.num_plurals}


@pytest.mark.parametrize("code", CODES)
def test_values_formulas_code_and_links_are_those_of_the_source(code):
    def kept(words):
        return set(KEPT.findall(words))

    pairs = [(forms(e.id)[-1], form) for e in entries(code) if e.id for form in forms(e.string)]
    assert [said for english, said in pairs if kept(said) != kept(english)] == []
    assert kept("[it](#table-a) has $x^2$ {n:,} `k`") == {"(#table-a)", "$x^2$", "{n:,}", "`k`"}


def test_russian_has_its_plurals_numbers_and_dates():
    with speaking("ru"):
        said = {n: re.sub(r"\d", "", counted(*DIFFERING, n)) for n in (1, 2, 5, 11, 21, 22)}
        assert number(-1234.5, ",.1f") == "−1\u00a0234,5"
        assert moment(datetime(2025, 3, 4, 5, 6)) == "04.03.2025 05:06"
    assert (said[21], said[22], said[11]) == (said[1], said[2], said[5])
    assert len(set(said.values())) == 3 and language() == "en"


def test_a_users_catalogue_takes_the_place_of_ours_and_its_faults_are_told(write, monkeypatch):
    entry = 'msgid "{}"\nmsgstr "{}"\n\n'.format
    file = write(entry("Right.", "Дұрыс.") + entry("order {k}", "рет {к}"), "kk.po")
    monkeypatch.setenv(FOLDER_VARIABLE, str(file.parent))
    with speaking("kk"):
        assert (text("Right."), text("default")) == ("Дұрыс.", "default")
        with pytest.warns(UserWarning, match="kk.po spoils"):
            assert text("order {k}", k=2) == "order 2"
    write("this is no catalogue", "ru.po")
    with pytest.raises(YardError, match=r"ru\.po cannot be read"), speaking("ru"):
        pass


def test_the_settings_give_the_language_unless_the_flag_does(refusal, write):
    mine = ("check", "absent.csv", "--settings", write("[station]\nlanguage = 'ru'", "s.toml"))
    assert re.search("[а-я]{4}", refusal(*mine))
    assert not re.search("[а-я]", refusal(*mine, "--language", "en"))
    assert "must be one of en, ru, uz" in refusal(*mine, "--language", "xx")


def test_the_summary_is_the_same_in_every_language(tmp_path):
    summaries = []
    for code in ("en", *CODES):
        page = write_report(Request(parameters=QUICK | {"language": code}), tmp_path / code).index
        summary = dict(flatten(json.loads((page.parent / "summary.json").read_text("utf-8"))))
        assert summary.pop("settings.station.language") == code
        summary.pop("sources.station.language")
        summaries.append(summary)
        with speaking(code):
            notice = text("This report is model-translated from English.")
        pages = "".join(file.read_text("utf-8") for file in page.parent.glob("*.html"))
        assert pages.count(notice) == (code != "en") and f'<html lang="{code}">' in pages
    assert summaries[1] == summaries[0] == summaries[2]


@pytest.mark.parametrize("code", CODES)
def test_a_translated_notebook_keeps_its_code_and_translates_back(root, code):
    for path in root.glob("notebooks/*.ipynb"):
        english = nbformat.read(path, as_version=4)
        with speaking(code):
            translated = translate_notebook(english)
        for before, after in zip(english.cells, translated.cells, strict=True):
            if before.cell_type == "code":
                names = [compile(cell.source, "", "exec").co_names for cell in (before, after)]
                assert names[0] == names[1]
            else:
                assert before.source != after.source
        assert translate_notebook(translated).cells[0].source == english.cells[0].source


def test_init_gives_russian_notebooks_that_run(run, tmp_path):
    assert run("init", tmp_path, "--language", "ru")[0] == 0
    assert run("init", tmp_path, "--language", "ru")[0] == 0
    settings = tmp_path / "data" / "station.toml"
    stated = settings.read_text("utf-8")
    for key, value in QUICK.items():
        stated = re.sub(rf"(?m)^#{key} = \S+", f"{key} = {value}", stated)
    settings.write_text(stated, "utf-8")
    jobs = [Job(p.stem, load_chapter(p).notebook) for p in tmp_path.glob("notebooks/[01]*.ipynb")]
    outcomes = run_notebooks(jobs, tmp_path / "notebooks", 2, reuse=True)
    assert [outcome.skipped for outcome in outcomes.values()] == [""] * len(jobs) and jobs
    for outcome in outcomes.values():
        assert re.search("[а-я]{4}", outcome.notebook.cells[-1].outputs[-1].data["text/plain"])


def test_a_new_language_is_started_empty(tmp_path):
    command = [sys.executable, "-m", "yardlib.shell.translation.upkeep", tmp_path / "kk.po"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert re.search(r"(\d+) of \1 entries are empty", printed)


@pytest.mark.parametrize("second", [("{n} track.", "{n} tracks, perhaps."), "{n} track."])
def test_two_sentences_cannot_share_a_singular(second):
    template = Catalog()
    add_sentence(template, ("{n} track.", "{n} tracks, surely."), "one.py")
    with pytest.raises(ValueError, match="share a singular"):
        add_sentence(template, second, "other.py")


@pytest.mark.parametrize("code", CODES)
def test_a_plural_never_takes_the_translation_of_another(code):
    with speaking(code):
        assert counted(DIFFERING[0], "{n} values agree:", 5) == "5 values agree:"


@pytest.mark.parametrize(
    ("code", "plain"), [("ru", {"таблица", "рисунок"}), ("uz", {"jadval", "rasm"})]
)
def test_a_reference_needs_no_ending_that_its_number_would_replace(code, plain):
    said = " ".join(form for entry in entries(code) for form in forms(entry.string))
    links = re.findall(r"\[([^\]]*)\]\(#(?:table|figure)-", said)
    assert {words.lower() for words in links} == plain


def test_a_sentence_shows_every_value_that_it_is_given(root):
    """A rewritten caption must not lose its unit."""
    unshown = [
        (file.name, call.lineno, keyword.arg)
        for file in (root / "yardlib").rglob("*.py")
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "text"
        if isinstance(call.args[0], ast.Constant)
        for keyword in call.keywords
        if keyword.arg and "{" + keyword.arg not in call.args[0].value
    ]
    assert unshown == []
