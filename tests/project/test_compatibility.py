"""What each release offered, taken from git history, works with today's library."""

import ast
import io
import json
import os
import pkgutil
import re
import subprocess
import sys
import tarfile
import tomllib

import nbformat
import pytest
from every_table import EVERY_TABLE
from yardlib.rendering.chapters import load_chapter
from yardlib.rendering.execution import Job, run_notebooks
from yardlib.rendering.report import Request, write_report
from yardlib.rendering.summary import flatten
from yardlib.settings import change_settings

from yardlib import load_settings

FIRST, SECOND = "ab9f3f5", "d561576"
QUICK = {"sample_trains": 12, "service_trains": 10, "days": 3, "replications": 2, "effort": 0.1}

# Settings that the data file gives, and whose reckoning has been corrected.
MEASURED = ("_group_trains", "batch_wagons")

pytestmark = pytest.mark.xdist_group("compatibility")


@pytest.fixture(scope="module", params=[FIRST, SECOND])
def release(root, tmp_path_factory, request):
    """The released library, notebooks, data and docs."""
    folder = tmp_path_factory.mktemp("release") / request.param
    parts = ["yardlib", "notebooks", "data", "docs", "README.md", "pyproject.toml"]
    command = ["git", "-C", root, "archive", request.param, *parts]
    archive = subprocess.run(command, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def by_release(release, *arguments):
    """Python in the release's folder, where `yardlib` is the released one, in its kernels too."""
    environment = os.environ | {"PYTHONPATH": str(release)}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=release,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def packages_of(folder, *extras):
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lists = [project["dependencies"], *(project["optional-dependencies"][e] for e in extras)]
    return {re.match(r"[\w.-]+", line)[0] for lines in lists for line in lines}


def test_the_tests_install_all_that_the_release_needs(release, root):
    """A package that is no longer declared lingers in an old environment, and hides its loss."""
    assert packages_of(release, "documents") - packages_of(root, "documents", "test") == set()


def test_the_released_settings_open_whole_and_every_value_counts_as_set(release, tmp_path):
    file = release / "data" / "station.toml"
    # The second release has every value commented out.
    typed = re.sub(r"(?m)^#(?=[a-z\]]|    \{)", "", file.read_text(encoding="utf-8"))
    file = tmp_path / "stated.toml"
    file.write_text(typed, encoding="utf-8")
    stored, settings = tomllib.loads(typed), load_settings(file)
    assert stored.pop("format_version") == 1
    for section, values in stored.items():
        for key, value in values.items():
            found = getattr(getattr(settings, section), key)
            assert settings.is_set(f"{section}.{key}")
            if key == "legs":
                assert all(v.items() <= vars(f).items() for v, f in zip(value, found, strict=True))
            else:
                assert found == (tuple(value) if isinstance(value, list) else value), key


def test_the_released_notebooks_run_with_their_exercises(release, tmp_path):
    (tmp_path / "quick.toml").write_text(
        "[sorting]\nsample_trains = 12\nservice_trains = 10\neffort = 0.1\n"
        "[simulation]\ndays = 3\nreplications = 2\n"
    )
    jobs = []
    for path in sorted(release.glob("notebooks/[01]*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        quick = "settings_file" in notebook.cells[1].source
        jobs.append(Job(path.stem, notebook, {"settings_file": "quick.toml"} if quick else {}))
    outcomes = run_notebooks(jobs, tmp_path, 2)
    assert {name: o.skipped for name, o in outcomes.items()} == {job.name: "" for job in jobs}
    assert len(jobs) == 13


def test_a_released_report_is_rerun_from_its_own_files(release, run, inputs, tmp_path):
    old = tmp_path / "old"
    changes = ("--seed", 7, "-p", "unit", "cut", "-p", "other_speed_kmh", 12, "--only", "2,4")
    by_release(release, "-m", "yardlib", "report", inputs / "clean.csv", *changes, "-o", old)
    assert run("report", "--rerun", old)[0] == 0
    before, after = (
        json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        for folder in (old, old / "rerun")
    )
    assert "saving" in set(after) - set(before)
    before, after = dict(flatten(before)), dict(flatten(after))
    kept = ("settings.", "parameters.", "seed", "inputs.", "wagons", "paper.", "erlang.k")
    for name, value in before.items():
        assert name in after
        is_kept = name.startswith(kept) and not name.endswith(MEASURED)
        assert after[name] == value or not is_kept, name


def test_every_released_name_and_argument_is_still_there(release):
    script = (
        "import inspect, json, yardlib; "
        "things = {name: getattr(yardlib, name) for name in yardlib.__all__}; "
        "print(json.dumps({name: [] if isinstance(thing, type) and issubclass(thing, Exception) "
        "else list(inspect.signature(thing).parameters) for name, thing in things.items()}))"
    )
    before = json.loads(by_release(release, "-c", script))
    after = json.loads(by_release(release.parent, "-c", script))
    for name, arguments in before.items():
        assert [argument for argument in after[name] if argument in arguments] == arguments, name


def test_every_released_notebook_parameter_is_still_there(release, root):
    for path in release.glob("notebooks/*.ipynb"):
        now = load_chapter(root / "notebooks" / path.name).parameters()
        assert load_chapter(path).parameters().items() <= now.items(), path.name


def test_every_released_key_of_the_summary_is_still_written(root, tmp_path):
    lists = (root / "tests" / "project").glob("summary_keys_*.txt")
    released = [key for file in lists for key in file.read_text().splitlines()]
    summary = write_report(Request(parameters=QUICK), tmp_path).summary
    assert set(released) - set(dict(flatten(summary))) == set()
    assert list(summary["chapters"].values()) == ["done"] * len(
        list(root.glob("notebooks/[01]*"))[1:]
    )


def names_used(notebook):
    """All that a notebook imports from yardlib, and all that it takes from those modules."""
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    nodes = list(ast.walk(ast.parse("\n".join(cells))))
    imported = {
        name.asname or name.name: f"{node.module}:{name.name}"
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("yardlib")
        for name in node.names
    }
    taken = [n for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n.value) in imported]
    return {*imported.values(), *(f"{imported[n.value.id]}.{n.attr}" for n in taken)}


def test_every_name_in_the_released_notebooks_and_docs_is_still_there(release):
    names = set()
    for path in release.glob("notebooks/*.ipynb"):
        names |= names_used(nbformat.read(path, as_version=4))
    pages = "".join(path.read_text(encoding="utf-8") for path in release.rglob("*.md"))
    packages = "|".join(path.stem for path in release.glob("yardlib/[a-z]*"))
    dotted = re.findall(rf"(?:`|yardlib\.)((?:{packages})(?:\.\w+)+)", pages)
    names |= {f"yardlib.{name}" for name in dotted}
    script = (
        "import json, pkgutil, sys\n"
        "def has(name):\n"
        "    try: return bool([pkgutil.resolve_name(name.replace(':', '.'))])\n"
        "    except (ImportError, AttributeError): return False\n"
        "print(json.dumps(list(filter(has, sys.argv[1:]))))"
    )
    # Some dotted names in the docs are keys or files, and never were code.
    offered = json.loads(by_release(release, "-c", script, *names))
    assert len(offered) > 150
    for name in offered:
        pkgutil.resolve_name(name.replace(":", "."))


def test_every_released_flag_is_still_there(release):
    script = (
        "import contextlib, re, sys; from yardlib.cli import main\n"
        "for command in sys.argv[1:]:\n"
        "    with contextlib.suppress(SystemExit): main([command, '--help'])"
    )
    commands = ["report", "compare", "check", "fit", "plan", "init"]
    commands += ["setup", "app"] * (release.name == SECOND)
    before, after = (
        by_release(folder, "-c", script, *commands).split("usage:")[1:]
        for folder in (release, release.parent)
    )
    assert len(before) == len(commands)
    for old, new in zip(before, after, strict=True):
        assert set(re.findall(r"\[(--?[a-z-]+)", old)) <= set(re.findall(r"--?[a-z-]+", new))


@pytest.mark.parametrize("release", [SECOND], indirect=True)
@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_released_set_up_workbook_opens_whole(release, write, tmp_path, language):
    wagons = write("train,destination,arrived\nA,07235,2025-03-01\nA,72309,2025-03-01\n")
    typed = tmp_path / "mine.toml"
    typed.write_text(EVERY_TABLE, encoding="utf-8")
    stored = tmp_path / "mine.xlsx"
    flags = ("--settings", typed, "--language", language, "-o", stored)
    by_release(release, "-m", "yardlib", "setup", wagons, *flags)
    expected = change_settings(load_settings(typed), {"language": language})
    assert load_settings(stored) == expected and load_settings(stored).given == expected.given


@pytest.mark.parametrize("release", [SECOND], indirect=True)
def test_a_released_choice_of_files_still_holds(release, inputs, tmp_path):
    script = (
        "import os, sys; from yardlib.workbook import choose_station; os.chdir(sys.argv[1]); "
        "choose_station(sys.argv[2], default_length_m=13, columns={'length': ''})"
    )
    by_release(release, "-c", script, tmp_path, inputs / "clean.csv")
    cells = [
        "data_file = ''",
        "from yardlib.workbook import open_chapter; book, _ = open_chapter()",
    ]
    cells.append("print(book.files[0].name, set(book.wagons['length_m']))")
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    (outcome,) = run_notebooks([Job("chosen", notebook)], tmp_path, 1).values()
    assert outcome.notebook.cells[-1].outputs[0].text == "clean.csv {13.0}\n"


@pytest.mark.parametrize(
    "command", [("yardlib.translation.upkeep", "kk.po"), ("yardlib.settings.template", "s.toml")]
)
def test_the_released_commands_of_upkeep_still_run(command, tmp_path):
    by_release(tmp_path, "-m", *command)
    assert (tmp_path / command[1]).stat().st_size > 1000


def test_old_packages_are_still_attributes(root):
    script = (
        "import yardlib; yardlib.read_wagons, yardlib.load_settings\n"
        "yardlib.reading.refusals.Unsettled, yardlib.settings.Settings\n"
        "from yardlib.workbook import *; print(open_chapter.__name__)"
    )
    assert by_release(root, "-c", script).strip() == "open_chapter"
