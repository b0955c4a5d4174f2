"""How a report is run and put in place, on tiny notebooks."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
import pytest
from distributed import LocalCluster
from jupyter_client.connect import LocalPortCache

from yardlib import YardError, parallel
from yardlib.shell.cli.parser import build_parser
from yardlib.shell.reports import folder
from yardlib.shell.running.execution import Job, run_notebooks
from yardlib.shell.workbook.cache import Cache


def contents(folder):
    return {str(path): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "report {1}"


def test_a_text_parameter_keeps_its_zeros(run, chapter_folder, out):
    notebooks = chapter_folder(echo="print(repr(label))")
    assert run("report", "--notebooks", notebooks, "-o", out, "-p", "label", "007")[0] == 0
    assert "&#x27;007&#x27;" in (out / "01_echo.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-p", "fuel_rat", "1"], "the nearest is 'fuel_rate'"),
        (["-p", "seed", "x"], "seed must be a whole number"),
        (["--only", "econmics"], "the nearest is '05_economics'"),
        (["nowhere.csv"], "no such file"),
        (["--settings", "nowhere.toml"], "cannot be read"),
        (["--colour"], "unrecognized"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(refusal, out, arguments, words):
    assert words in refusal("report", "-o", out, *arguments)
    assert not out.exists()


@pytest.mark.parametrize("source", ["1 / 0", "import sys; sys.exit()", "import os; os._exit(1)"])
def test_a_failed_run_leaves_the_previous_report_whole(run, chapter_folder, out, source):
    run("report", "--notebooks", chapter_folder(good="print(1)"), "-o", out)
    before = contents(out)
    code, _, error = run("report", "--notebooks", chapter_folder(good="2", bad=source), "-o", out)
    assert (code, len(error.splitlines())) == (1, 1)
    assert "02_bad" in error
    assert contents(out) == before


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_an_interrupted_run_leaves_the_report_whole_and_no_kernel(run, chapter_folder, out):
    run("report", "--notebooks", chapter_folder(good="print(1)"), "-o", out)
    before, started = contents(out), out.parent / "started"
    slow = f"import os, time\nprint(os.getpid(), file=open({str(started)!r}, 'w'), flush=True)\n"
    command = ["report", "--notebooks", chapter_folder(slow=slow + "time.sleep(600)"), "-o", out]
    process = subprocess.Popen([sys.executable, "-m", "yardlib", *command], stderr=subprocess.PIPE)
    while process.poll() is None and not (started.exists() and started.read_text()):
        time.sleep(0.1)
    process.send_signal(signal.SIGTERM)
    assert process.communicate(timeout=120)[1] == b"yardlib: interrupted\n"
    assert contents(out) == before
    assert not psutil.pid_exists(int(started.read_text()))


def test_a_file_that_cannot_be_replaced_rolls_everything_back(out, monkeypatch):
    def publish(text):
        with folder.staging(out) as stage:
            for name in "abc":
                (stage / name).write_text(text)
            folder.publish(stage, out)

    def rename(source, target):
        if source.parts[-2:] == ("new", "c"):
            raise PermissionError(13, "in use", str(target))
        return os.rename(source, target)  # noqa: PTH104

    publish("old")
    before = contents(out)
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(YardError, match="cannot be replaced"):
        publish("new")
    assert contents(out) == before


def test_users_files_in_the_folder_are_never_lost(run, refusal, chapter_folder, out):
    arguments = ("report", "--notebooks", chapter_folder(good="print(1)"), "-o", out)
    out.mkdir()
    (out / "index.html").write_text("my page")
    assert "index.html was not written by a report" in refusal(*arguments)
    (out / "index.html").rename(out / "mine.html")
    run(*arguments)
    (out / "01_good.ipynb").write_text("my edits")
    assert "01_good.edited-1.ipynb" in run(*arguments)[1]
    assert (out / "mine.html").read_text() == "my page"
    assert (out / "01_good.edited-1.ipynb").read_text() == "my edits"


def test_another_environments_kernel_is_not_used(run, chapter_folder, out, tmp_path, monkeypatch):
    spec = tmp_path / "jupyter" / "kernels" / "python3"
    spec.mkdir(parents=True)
    (spec / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "other"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    notebooks = chapter_folder(where=f"import sys; assert sys.prefix == {sys.prefix!r}")
    assert run("report", "--notebooks", notebooks, "-o", out)[0] == 0


def test_chapters_that_ask_at_once_compute_a_result_once(tmp_path):
    computed = []

    def compute():
        computed.append(1)
        time.sleep(0.2)
        return "result"

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: Cache(tmp_path).get("key", compute), range(4)))
    assert (results, computed) == (["result"] * 4, [1])


def test_a_subclass_of_a_refusal_counts_as_its_parent(run, refusal, chapter_folder, out):
    source = "from yardlib import errors\nclass Own(errors.{}): pass\nraise Own('too few')"
    notebooks = chapter_folder(own=source.format("NotEnoughData"))
    assert "01_own skipped: too few" in run("report", "--notebooks", notebooks, "-o", out)[1]
    notebooks = chapter_folder(own=source.format("YardError"))
    assert refusal("report", "--notebooks", notebooks, "-o", out) == "yardlib: 01_own: too few\n"


def test_workers_end_with_their_kernel_without_process_groups(
    run, chapter_folder, out, monkeypatch
):
    monkeypatch.delattr(os, "killpg", raising=False)
    notebooks = chapter_folder(
        pool="import os\nfrom yardlib.parallel import Workers\n"
        "pids = Workers(2).map(os.getpid, [()] * 4, 'task')\n"
        "print(*pids, file=open('pids', 'w'), flush=True)"
    )
    assert run("report", "--notebooks", notebooks, "-o", out)[0] == 0
    workers = (out / "pids").read_text().split()
    assert workers
    for worker in workers:
        with suppress(psutil.NoSuchProcess):
            assert psutil.Process(int(worker)).status() == psutil.STATUS_ZOMBIE


def test_a_kernel_whose_port_is_taken_is_started_again(run, chapter_folder, out, monkeypatch):
    find, asked = LocalPortCache.find_available_port, []

    def first_is_taken(cache, ip):
        asked.append(find(cache, ip))
        if len(asked) == 1:
            taken.bind((ip, asked[0]))
        return asked[-1]

    monkeypatch.setattr(LocalPortCache, "find_available_port", first_is_taken)
    with socket.socket() as taken:
        code, _, error = run("report", "--notebooks", chapter_folder(good="1"), "-o", out)
    assert (code, error, len(asked)) == (0, "", 10)


def test_a_cluster_needs_a_worker_and_is_used_with_one_thread(monkeypatch):
    options = {"threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(n_workers=0, **options) as cluster:
        workers = parallel.Workers(scheduler=cluster.scheduler_address)
        with monkeypatch.context() as patch, pytest.raises(YardError, match="has no workers"):
            patch.setattr(parallel, "_CONNECT_SECONDS", 2)
            workers.map(os.getpid, [()], "task")
        cluster.scale(1)
        cluster.wait_for_workers(1)
        assert workers.map(os.getpid, [()] * 2, "task") == [cluster.workers[0].pid] * 2


def test_what_a_killed_run_left_is_removed_and_nothing_else(out):
    script = (
        "import os, pathlib, sys\nfrom yardlib.shell.reports.folder import staging\n"
        "with staging(pathlib.Path(sys.argv[1])): os._exit(1)"
    )
    subprocess.run([sys.executable, "-c", script, out])
    (killed,) = out.iterdir()
    old, elsewhere = out / ".building-a1b2c3_d", out / ".building-00000000-1-12345678"
    users = out / ".building-drawings"
    for made in (old / "new", elsewhere / "new", users / "depot"):
        made.mkdir(parents=True)
    for aged in (old, users):
        os.utime(aged, (0, 0))
    with folder.staging(out) as running, folder.staging(out):
        assert running.exists()
    assert killed.name.startswith(".building-") and set(out.iterdir()) == {elsewhere, users}


def test_the_report_is_not_built_in_a_private_folder(out):
    # On Windows the mode 0o700 becomes a list of rights that files inherit and keep when moved.
    with folder.staging(out) as stage:
        assert stage.stat().st_mode == stage.parent.stat().st_mode == out.stat().st_mode


def test_redirected_output_is_utf8_under_any_code_page():
    done = subprocess.run(
        [sys.executable, "-m", "yardlib", "Қўқон"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1251"},
    )
    assert "Қўқон" in done.stderr.decode()


def test_patterns_are_expanded_where_the_shell_leaves_them(refusal, tmp_path):
    (folder := tmp_path / "[2025]").mkdir()
    for name in ("b.csv", "a.csv", "~$a.csv", "c.txt"):
        (folder / name).touch()
    files = build_parser().parse_args(["check", str(folder / "*.csv")]).files
    assert files == [str(folder / "a.csv"), str(folder / "b.csv")]
    assert "no file matches" in refusal("check", folder / "*.xlsx")


def test_a_kernel_that_is_used_again_starts_each_notebook_clean(tmp_path):
    source = "import os; print(os.getpid(), os.environ['TURN'], 'left' in dir()); left = 1"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    jobs = [Job(turn, notebook, environment={"TURN": turn}) for turn in "12"]
    for reuse in (True, False):
        cells = [o.notebook.cells for o in run_notebooks(jobs, tmp_path, 1, reuse=reuse).values()]
        (one, *first), (other, *second) = (cell.outputs[0].text.split() for (cell,) in cells)
        assert (one == other, first, second) == (reuse, ["1", "False"], ["2", "False"])
        assert [cell.execution_count for (cell,) in cells] == [1, 1]
        assert not psutil.pid_exists(int(other))
