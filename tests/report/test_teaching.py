"""The notebooks as a lecturer and a student use them."""

import ast
import json
import os
import re
import secrets
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import docx
import nbformat
import psutil
import pytest
from browser import chromium
from playwright.sync_api import expect

from yardlib.shell.opening.chapter import parts
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.running.chapters import find_chapters, tags


def python(*arguments, **options):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


CHAPTERS = find_chapters(Path(__file__).parents[2] / "notebooks")


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
def test_a_chapter_has_the_shape_of_a_lesson(chapter):
    cells = chapter.notebook.cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert "?" in cells[0].source and tags(cells[1]) == {"parameters"} and chapter.parameters()
    assert "open_chapter(" in cells[2].source and len(cells[2].source.splitlines()) <= 8
    assert statistics.median(len(cell.source.splitlines()) for cell in code) <= 5
    assert not re.search(r"globals\(|locals\(|\bf[\"']", "\n".join(cell.source for cell in code))
    assert any("assert " in cell.source for cell in code if "teaching" in tags(cell))
    assert any(".figure(" in cell.source for cell in code if "teaching" in tags(cell))
    answer = next(place for place, cell in enumerate(cells) if "answer" in tags(cell))
    assert '.answer"' in cells[answer + 1].source


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
def test_every_exercise_has_a_check_and_a_solution_that_is_folded_with_its_output(chapter):
    cells = chapter.notebook.cells
    places = [place for place, cell in enumerate(cells) if "solution" in tags(cell)]
    assert len(places) in (2, 3) and places[-1] == len(cells) - 1
    checks = next(cell for cell in cells if "= Exercise(" in cell.source)
    assert checks.metadata.jupyter.source_hidden
    assert checks.source.count("mistakes=") == len(places)
    for attempt, solution in (cells[place - 1 : place + 1] for place in places):
        # The student's cell holds nothing from which the answer could be read.
        blank = r"(mine = None\n|def \w+\(.*\):\n    return None\n\n\n)"
        assert re.fullmatch(blank + r"show\.check\(\w+, exercise_\d\)", attempt.source)
        assert ".accepts(" in solution.source
        assert attempt.outputs[-1].data["text/plain"].startswith("Write your answer")
        assert "assert " in solution.source and solution.metadata.jupyter.source_hidden
        # JupyterLab shows the first line of a folded cell.
        assert solution.source.startswith("# Show the solution\n")
        assert all("<details>" in output.data["text/html"] for output in solution.outputs)


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
def test_a_chapter_uses_only_the_stated_interface(chapter):
    source = "\n".join(c.source for c in chapter.notebook.cells if c.cell_type == "code")
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)]
    assert not [node.module for node in imports if re.match(r"yardlib\.(shell|words)", node.module)]
    assert set(re.findall(r'show\.part\(\s*"(.*?)"', source)) <= set(parts())


@pytest.mark.parametrize("change", ["none", "result", "stripped"])
def test_nbval_fails_when_a_result_changes_or_outputs_are_stripped(root, tmp_path, change):
    notebook = nbformat.read(root / "notebooks" / "04_table1.ipynb", as_version=4)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        if change == "result":
            cell.source = cell.source.replace('total = table["minutes"].sum()', "total = 52.9")
        elif change == "stripped":
            cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, tmp_path / "copy.ipynb")
    strict = ("-c", root / "pyproject.toml", "--nbval", "--nbval-current-env")
    done = python("pytest", *strict, "-p", "no:cacheprovider", "copy.ipynb", cwd=tmp_path)
    assert done.returncode == (change != "none"), done.stdout


def test_plain_papermill_runs_a_chapter_on_a_users_file(root, inputs, tmp_path):
    chapter = root / "notebooks" / "06_sorting_one_train.ipynb"
    file = ("-p", "data_file", inputs / "uzbek_utf16.txt", "-p", "train", "7300-088-7200")
    done = python("papermill", chapter, "out.ipynb", *file, "-p", "tracks", 2, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "with 11 wagons in 4 groups, is sorted on 2 tracks" in (
        tmp_path / "out.ipynb"
    ).read_text("utf-8")


def test_the_opening_notebook_ends_in_a_report_on_the_users_file(root, inputs, tmp_path, run):
    run("init", tmp_path)
    for chapter in sorted(tmp_path.glob("notebooks/[01]*.ipynb"))[2:]:
        chapter.unlink()
    file = ("-p", "my_file", inputs / "asoup_904.txt")
    done = python(
        "papermill", "00_start_here.ipynb", "out.ipynb", *file, cwd=tmp_path / "notebooks"
    )
    assert done.returncode == 0, done.stderr
    summary = (tmp_path / "notebooks" / "my_report" / "summary.json").read_text(encoding="utf-8")
    assert json.loads(summary)["wagons"] == 21


def test_the_opening_notebook_says_how_to_settle_a_file_and_goes_on(root, write, tmp_path):
    file = ("-p", "my_file", write("train,wagon,Qayga?\nA,1,North\nA,2,South\n"))
    opening = root / "notebooks" / "00_start_here.ipynb"
    done = python("papermill", opening, "out.ipynb", *file, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    cells = nbformat.read(tmp_path / "out.ipynb", as_version=4).cells
    said = [o.data["text/plain"] for c in cells for o in c.get("outputs", []) if "data" in o]
    assert 'columns = {"destination": "Qayga?"}' in "\n".join(said)
    assert not (tmp_path / "my_report").exists()


def test_a_hard_train_does_not_stop_its_chapter_and_its_sheet_has_its_own_pages(write, tmp_path):
    rows = [f"A,{number},D{number * 37 % 60}" for number in range(100)]
    file = write("\n".join(["train,wagon,destination", *rows]))
    request = Request([file], parameters={"tracks": 2}, only=["6"], formats=["docx"])
    report = write_report(request, tmp_path / "out")
    assert report.summary["chapters"] == {"06_sorting_one_train": "done"}
    page = (tmp_path / "out" / "06_sorting_one_train.html").read_text(encoding="utf-8")
    assert '<h2 class="sheet">' in page and "rows are shown" not in page.split('"sheet">')[1]
    paragraphs = docx.Document(next(tmp_path.glob("out/*.docx"))).paragraphs
    starts = [p.text for p in paragraphs if p.paragraph_format.page_break_before]
    assert starts == ["Sorting sheet"]


@pytest.fixture
def lab(root, tmp_path):
    """The address of the opening notebook in a JupyterLab on loopback."""
    shutil.copy(root / "notebooks" / "00_start_here.ipynb", tmp_path)
    token, private = secrets.token_hex(), tmp_path / "jupyter"
    folders = (
        "JUPYTER_RUNTIME",
        "JUPYTER_CONFIG",
        "JUPYTER_DATA",
        "JUPYTERLAB_SETTINGS",
        "JUPYTERLAB_WORKSPACES",
    )
    server = psutil.Popen(
        [
            *(
                sys.executable,
                "-m",
                "jupyterlab",
                "--no-browser",
                "--allow-root",
                "--expose-app-in-browser",
            ),
            *("--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"),
            *("--LabApp.news_url=", "--LabApp.extension_manager=readonly"),
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ],
        cwd=tmp_path,
        env=os.environ | {f"{name}_DIR": str(private) for name in folders},
    )
    try:
        while not [file for file in private.glob("jpserver-*.json") if file.stat().st_size]:
            assert server.poll() is None
            time.sleep(0.2)
        time.sleep(0.5)
        port = json.loads(next(private.glob("jpserver-*.json")).read_text())["port"]
        yield f"http://127.0.0.1:{port}/lab/tree/00_start_here.ipynb?token={token}"
    finally:
        for process in [*server.children(recursive=True), server]:
            process.kill()
        server.wait()


def test_a_slider_in_jupyterlab_replans_the_train(lab):
    with chromium() as page:
        page.set_default_timeout(120_000)
        page.set_viewport_size({"width": 1200, "height": 6000})
        page.goto(lab)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
            "?.connectionStatus === 'connected'"
        )
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        sentence = page.locator(".widget-html-content")
        expect(sentence).to_contain_text("On 2 tracks", timeout=120_000)
        picture = page.locator("img.widget-image").get_attribute("src")
        page.locator(".noUi-handle").press("ArrowRight")
        expect(sentence).to_contain_text("On 3 tracks", timeout=120_000)
        assert page.locator("img.widget-image").get_attribute("src") != picture
        assert page.locator(".jp-InputPlaceholder").count() == 3
