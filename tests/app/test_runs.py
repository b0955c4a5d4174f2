"""A run has a folder of its own, and leaves nothing running."""

import os
import subprocess
import sys
import time
import zipfile

import psutil
import pytest

from yardlib import load_settings
from yardlib.shell.app.page import REPORT, Page
from yardlib.shell.app.runs import shell_line
from yardlib.shell.app.steps import STEPS
from yardlib.shell.running.processes import is_alive

# A command whose child has left its session, as a chapter's kernel does.
_BUSY = (
    "import subprocess, sys, tempfile, time; tempfile.mkdtemp(); "
    "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(99)'], "
    "start_new_session=True); time.sleep(99)"
)


def until(condition):
    deadline = time.monotonic() + 180
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def own_chapters(state, tmp_path, chapter_folder, monkeypatch):
    """Work in a copy of the workbook that has these chapters."""

    def use(**sources):
        chapter_folder(**sources).rename(tmp_path / "notebooks")
        (tmp_path / "data").mkdir()
        (tmp_path / "data" / "station.toml").touch()
        monkeypatch.chdir(tmp_path)
        state.formats = []
        state.upload([("Вагоны.csv", b"train,destination\n1,A\n1,B\n")])

    return use


def finish(run):
    until(lambda: run.poll() or run.status != "running")


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_the_shell_gives_each_word_back():
    words = ["a b", "O'zbek", "$HOME", "`id`", '"', "*", "; ls", "Вагоны (2).csv"]
    line = shell_line(["printf", "%s\\n", *words])
    assert subprocess.check_output(line, shell=True).decode().splitlines() == words


def test_the_command_for_powershell_has_only_literal_strings():
    words = [r"C:\Program Files\python.exe", "-m", "yardlib", "O'z o‘z $a.csv", "--only", "01"]
    assert shell_line(words, windows=True) == (
        r"& 'C:\Program Files\python.exe' -m yardlib 'O''z o‘‘z $a.csv' --only '01'"
    )


def test_a_stopped_run_leaves_nothing_and_the_next_has_its_own_folder(
    state, own_chapters, tmp_path
):
    begun = tmp_path / "begun"
    own_chapters(slow=f"import time; open({str(begun)!r}, 'w').close(); time.sleep(999)", quick="1")
    state.start(["01_slow", "02_quick"])
    first = state.run
    until(begun.exists)
    processes = psutil.Process(first.process.pid).children(recursive=True)
    first.stop()
    assert len(processes) > 1 and not any(map(is_alive, processes))
    assert sorted(file.name for file in first.folder.iterdir()) == [
        "command.txt",
        "input",
        "settings.toml",
    ]

    plan = ("plan.csv", b"station,group\nA,G\nB,H\n")
    state.upload_settings([plan, ("s.toml", b"[reading]\nformation_plan = 'plan.csv'")])
    state.left_out = {"01_slow"}
    state.start(["01_slow", "02_quick"])
    finish(run := state.run)
    assert (run.status, run.reason, run.chapters) == ("done", "", 1)
    assert sorted((tmp_path / "runs").iterdir()) == [first.folder, run.folder]
    kept = load_settings(run.folder / "settings.toml").reading.formation_plan
    assert kept == str(run.folder / "input" / "plan.csv")
    packed = zipfile.ZipFile(run.folder / "report.zip").namelist()
    assert {"report/index.html", "command.txt", "settings.toml"} <= set(packed)
    assert not [name for name in packed if name.endswith(".csv")]

    # With no server of its own, as in JupyterLab, the page holds the report and its downloads.
    state.enter("sorting.tracks", "5")
    page = Page(state, STEPS)
    page.go(REPORT)()
    shown = repr(page.children[-1])
    assert all(part in shown for part in ("srcdoc=", ' - report.zip"', "have changed since"))


def test_a_failed_run_gives_its_reason(state, own_chapters):
    own_chapters(broken="raise ValueError('no coal')")
    state.start(["01_broken"])
    finish(state.run)
    assert (state.run.status, state.run.reason) == (
        "failed",
        "01_broken, cell 3: ValueError: no coal",
    )


def test_a_run_ends_when_its_kernel_is_killed(state, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    kernel = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(99)"])
    places = [str(kernel.pid), tmp_path / "report", temporary]
    keeper = psutil.Popen(
        [sys.executable, "-m", "yardlib.shell.app.keeper", *places, sys.executable, "-c", _BUSY]
    )
    until(lambda: len(keeper.children(recursive=True)) > 1)
    processes = keeper.children(recursive=True)
    assert list(temporary.iterdir())
    kernel.kill()
    assert keeper.wait(60) == 1
    assert not any(map(is_alive, processes))
    assert not temporary.exists()
