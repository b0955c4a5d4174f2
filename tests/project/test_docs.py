"""The docs' examples run, and their tables are true."""

import doctest
import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from yardlib import load_settings, read_lengths, read_station

ROOT = Path(__file__).parent.parent.parent
PAGES = [
    *sorted(ROOT.glob("README*.md")),
    *sorted(ROOT.glob("docs/*.md")),
    ROOT / "data" / "README.md",
]


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text(encoding="utf-8"))


def table_rows(name):
    lines = (ROOT / "docs" / name).read_text(encoding="utf-8").partition("\n## ")[0].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line[:1] == "|"][
        2:
    ]


@pytest.mark.parametrize("name", ["interface.md", "station.md"])
def test_python_examples(monkeypatch, name):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile(str(ROOT / "docs" / name), False, encoding="utf-8")
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "\nyardlib " in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_command_examples(page, run, inputs, tmp_path, monkeypatch):
    # The chapters are tested elsewhere, so here each is cut down to its parameters.
    monkeypatch.chdir(tmp_path)
    run("init", ".")
    for number, path in enumerate(sorted(Path("notebooks").iterdir())):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells = notebook.cells[:2]
        nbformat.write(notebook, path) if number in (2, 3) else path.unlink()
    export = pd.read_csv(
        inputs / "excel_ru_cp1251.csv", sep=";", encoding="cp1251", dtype=str, header=None
    )
    export.to_excel("wagons.xlsx", header=False, index=False)
    for name in ("north.csv", "south.csv"):
        shutil.copy(inputs / "clean.csv", name)
    Path("my_station.toml").write_text(blocks(ROOT / "docs" / "settings.md", "toml")[0], "utf-8")
    lines = "".join(blocks(page, "sh")).splitlines()
    for words in (shlex.split(line, comments=True) for line in lines if line.startswith("yardlib")):
        code, _, error = run(*words[1:])
        assert code == 0, (words, error)


def test_file_examples(write, inputs):
    plan, trains, classes = blocks(ROOT / "docs" / "inputs.md", "csv")
    assert len(read_station(inputs / "clean.csv", formation_plan=write(trains)).outgoing) == 2
    assert (
        len(load_settings(write(blocks(ROOT / "docs" / "station.md", "toml")[0])).yard.outgoing)
        == 2
    )
    assert read_station(inputs / "clean.csv", formation_plan=write(plan)).order == ("City", "South")
    assert read_lengths(write(classes)).counts.sum() == 100
    assert (
        load_settings(write(blocks(ROOT / "docs" / "settings.md", "toml")[0])).sorting.tracks == 3
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_are_alive(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_language_has_the_same_windows_start():
    [start] = blocks(ROOT / "README.md", "bat")
    for code in ("ru", "uz"):
        assert blocks(ROOT / f"README.{code}.md", "bat")[0] == f"{start[:-1]} --language {code}\n"


def test_every_numbered_formula_has_a_function_and_a_chapter():
    listed = []
    for paper, numbers, _, function, chapter in table_rows("formulas.md"):
        assert pkgutil.resolve_name("yardlib." + function.strip("`"))
        assert list(ROOT.glob(f"notebooks/{chapter:0>2}_*.ipynb"))
        listed += [(int(paper), int(n)) for n in numbers.split(", ") if n != "4a"]
    counts = {1: 27, 2: 6, 3: 21, 4: 6, 5: 23}
    assert sorted(listed) == [(p, n) for p, last in counts.items() for n in range(1, last + 1)]
