"""What fails on a home Windows computer, brought about here as nearly as this system allows."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest

from yardlib import read_station, resources
from yardlib.catalogues import FOLDER, FOLDER_VARIABLE
from yardlib.shell.app.launch import Launch
from yardlib.shell.app.state import State
from yardlib.shell.reports import folder
from yardlib.shell.running.chapters import load_chapter
from yardlib.shell.scratch import temporary_folder
from yardlib.sorting import code_cache


def python(code, cwd=None, **variables):
    command, environment = [sys.executable, "-c", code], os.environ | variables
    done = subprocess.run(command, env=environment, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_work_is_shared_with_a_cyrillic_temporary_folder(tmp_path):
    (own := tmp_path / "Пользователь").mkdir()
    code = (
        "import numpy; from yardlib.parallel import Workers;"
        "print(*Workers(2).map(numpy.sum, [(numpy.full(300_000, n),) for n in (1, 2)], ''))"
    )
    assert python(code, TMPDIR=str(own), JOBLIB_TEMP_FOLDER=str(own)) == "300000 600000"


def test_a_folder_that_cannot_be_written_is_tried_once(monkeypatch, tmp_path):
    touch, tries = Path.touch, []

    def read_only(path, **options):
        if code_cache.SEARCH in path.parents:
            tries.append(path)
            raise PermissionError
        touch(path, **options)

    monkeypatch.setattr(Path, "touch", read_only)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert code_cache.SEARCH not in code_cache.cache_folder().parents
    assert len(tries) == 1


def test_a_damaged_cache_is_compiled_anew(tmp_path):
    source = "from yardlib.sorting.search.compiled import entry\n@entry\ndef f(n): return n + 1\n"
    (tmp_path / "small.py").write_text(source)
    code = "import small; print(small.f(1), len(small.f.stats.cache_hits))"
    about = {"cwd": tmp_path, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert python(code, **about) == "2 0"
    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(b"")
    assert [python(code, **about) for _ in range(2)] == ["2 0", "2 1"]


def test_a_years_uploads_make_a_short_command_and_are_not_left_behind(tmp_path, monkeypatch):
    (scratch := tmp_path / "temp").mkdir()
    state = State(Launch(str(tmp_path / "runs"), scratch=str(scratch)))
    days = [(f"{'день ' * 9}{n}.csv", f"train,dest,count\n{n},A,5".encode()) for n in range(365)]
    state.upload(days)
    state.formats, state.left_out = [], {"02"}
    state.start(["01", "02"])
    state.upload(days[:1])
    assert len(state.run.command) < 2000
    assert len(list(scratch.rglob("*.csv"))) == 1
    while state.is_running:
        time.sleep(0.2)
        state.run.poll()
    assert state.run.status == "done", state.run.reason
    assert json.loads((state.run.report / "summary.json").read_bytes())["wagons"] == 5 * 365


def test_what_a_closed_window_left_is_removed_by_the_next_start(tmp_path):
    code = "import os; from yardlib.shell.scratch import *; t = temporary_folder(); os._exit(0)"
    python(code, TMPDIR=str(tmp_path))
    (users := tmp_path / "yardlib-examples").mkdir()
    os.utime(users, (0, 0))
    assert len(list(tmp_path.iterdir())) == 2
    with temporary_folder(str(tmp_path)) as one, temporary_folder(str(tmp_path)) as other:
        assert set(tmp_path.iterdir()) == {users, Path(one), Path(other)}


def test_an_untouched_copy_of_a_chapter_counts_as_bundled(tmp_path):
    copy = Path(shutil.copy(resources.bundled_folder() / "notebooks/04_table1.ipynb", tmp_path))
    assert load_chapter(copy).is_bundled
    (notebook := nbformat.read(copy, 4)).cells.append(nbformat.v4.new_code_cell("x = 1"))
    nbformat.write(notebook, copy)
    assert not load_chapter(copy).is_bundled


def test_a_path_that_windows_could_not_open_is_refused(refusal, tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "_longest_path", lambda: 259)
    said = refusal("report", "--only", "table1", "-o", output := tmp_path / ("x" * 150))
    assert "choose a shorter one" in said and not output.exists()


def test_a_language_with_a_script_and_half_a_character_in_a_name(
    run, inputs, tmp_path, monkeypatch
):
    shutil.copy(FOLDER / "uz.po", tmp_path / "uz_Cyrl.po")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setenv("LANG", "uz_Cyrl")
    (data := tmp_path / "data").mkdir()
    file = shutil.copy(inputs / "clean.csv", data / "wagons\udcff.csv")
    assert "rename it" in run("report", file, "-o", tmp_path / "out")[2]
    flags = ["--only", "01", "--language", "uz_Cyrl", "--format", "pdf,docx,xlsx"]
    code, _, error = run("report", data, *flags, "-o", tmp_path / "out")
    assert code == 0, error
    assert "wagons\ufffd.csv" in (tmp_path / "out" / "summary.json").read_text(encoding="utf-8")
    assert not list((tmp_path / "out").glob("*.lua"))


@pytest.mark.parametrize(
    "form",
    ['[{"train": 1, "dest": "A\\ud800"}]', '{"train": [1], "dest": ["A\\ud800"], "\\udc00": [1]}'],
)
def test_half_a_character_in_json_is_marked(write, form):
    assert list(read_station(write(form)).wagons["destination"]) == ["A\ufffd"]
