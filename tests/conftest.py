import shutil
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from hypothesis import settings
from yard_checker import check_run

import yardlib
from yardlib.shell.cli import main
from yardlib.simulation import engine
from yardlib.simulation.log import Log
from yardlib.simulation.tables import operation_table, wagon_table

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def inputs(root):
    return root / "tests" / "inputs"


@pytest.fixture(scope="session")
def clean(inputs):
    """clean.csv as pandas reads it, with no help from yardlib."""
    text = dict.fromkeys(["train", "wagon", "destination"], "str")
    return pd.read_csv(inputs / "clean.csv", dtype=text, parse_dates=["arrived"])


@pytest.fixture(scope="session")
def demo(root):
    return yardlib.read_wagons(root / "data" / "simulated_station.csv")


@pytest.fixture
def write(tmp_path):
    def write(text, name="wagons.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.fixture
def run(capsys):
    """Run the command line; give its exit code, stdout and stderr."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def refusal(run):
    """Run a command that must be refused, and give its one line."""

    def refusal(*arguments):
        code, _, error = run(*arguments)
        assert code == 2
        assert len(error.splitlines()) == 1
        return error

    return refusal


@pytest.fixture
def chapter_folder(tmp_path):
    """Make a folder of tiny notebooks, each from the source of one cell."""

    def make(**sources):
        folder = tmp_path / "chapters"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for number, (name, source) in enumerate(sources.items(), 1):
            cells = [
                nbformat.v4.new_markdown_cell(f"# {name}"),
                nbformat.v4.new_code_cell("label = ''", metadata={"tags": ["parameters"]}),
                nbformat.v4.new_code_cell(source),
            ]
            nbformat.write(
                nbformat.v4.new_notebook(cells=cells), folder / f"0{number}_{name}.ipynb"
            )
        return folder

    return make


# The checker's time grows with a run, and the few longer ones only add days to shorter ones.
LONGEST_CHECKED_TRAINS = 1500


@pytest.fixture(autouse=True)
def checked_runs(monkeypatch):
    """Every run of the engine in a test's own process is replayed by the checker."""

    def checked(*parts):
        log = Log(*parts)
        if len(log.arrivals) <= LONGEST_CHECKED_TRAINS:
            check_run(*as_checked(log))
        return log

    monkeypatch.setattr(engine, "Log", checked)


def as_checked(log):
    model, names = log.model, [f"arrival {n}" for n in range(len(log.arrivals))]
    trains = {
        s.name: vars(s) | {"size": None if model.by_length else s.size} for s in model.services
    }
    units = {"hump": 1, "sorting_tracks": 1, "by_track": model.by_length, **model.counts}
    tables = wagon_table(log, names, {}), operation_table(log, names)
    return *tables, units, trains, model.closing_minutes
