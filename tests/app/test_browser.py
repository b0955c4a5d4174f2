"""`yardlib app` from an installed wheel: one run in Chromium, and the server's guards."""

import json
import os
import re
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import urlsplit

import docx
import psutil
import pytest
from browser import chromium

from yardlib.shell.running.processes import end_processes, is_alive

pytestmark = pytest.mark.xdist_group("app")
SCRIPT = "<script>alert(1)</script>"
MIB = 2**20


@pytest.fixture(scope="module")
def app(root, tmp_path_factory):
    home = tmp_path_factory.mktemp("app")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", home, root]
    subprocess.run(build, check=True, capture_output=True)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target"]
    subprocess.run([*install, home / "site", *home.glob("*.whl")], check=True, capture_output=True)
    (work := home / "Qo'qon станция").mkdir()
    (work / "private.csv").write_text("secret")
    options = {"cwd": work, "env": os.environ | {"PYTHONPATH": str(home / "site")}}
    where = subprocess.check_output(
        [sys.executable, "-c", "import yardlib as y; print(y)"], **options
    )
    assert b"site" in where
    # The server starts as it would where the registry of Windows calls scripts plain text.
    start = "import mimetypes; mimetypes.add_type('text/plain', '.js'); import runpy; "
    start += "runpy.run_module('yardlib', run_name='__main__')"
    command = [sys.executable, "-c", start, "app", "--no-browser"]
    server = psutil.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **options)
    try:
        link = next(line.strip() for line in server.stdout if "http://" in line)
        parts = urlsplit(link)
        yield SimpleNamespace(
            server=server,
            link=link,
            host=parts.netloc,
            base=parts.path,
            token=parts.query.removeprefix("token="),
            runs=work / "reports" / "runs",
            options=options,
        )
        server.terminate()
        server.wait(60)
    finally:
        end_processes(server.pid)


def get(app, path, **headers):
    with closing(HTTPConnection(app.host)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        response.read()
        return response


def test_it_listens_on_loopback_only(app):
    listening = [c for c in app.server.net_connections() if c.status == psutil.CONN_LISTEN]
    assert {c.laddr.ip for c in listening} == {"127.0.0.1"}


def test_a_request_without_the_token_is_refused(app):
    script = f"{app.base}voila/static/voila.js"
    for path in ("/", app.base, script, f"{app.base}?token=", f"{app.base}?token=wrong"):
        assert get(app, path).status == 403
    admitted = get(app, f"{script}?token={app.token}")
    cookie, *rules = admitted.headers["Set-Cookie"].split("; ")
    assert app.token not in cookie and {f"Path={app.base}", "HttpOnly"} <= set(rules)
    assert get(app, script, Cookie=cookie).status == 200
    assert get(app, script, Cookie=cookie, Host="other.invalid").status == 403
    assert get(app, script, Cookie=cookie, Origin="http://other.invalid").status == 403


def test_it_serves_no_files_but_its_reports(app):
    (report := app.runs / "old" / "report").mkdir(parents=True)
    for file in (report / "index.html", report / "mine.html", report.parent / "settings.toml"):
        file.write_text("text")
    (report / ".yardlib-files.json").write_text('{"index.html": "", "../settings.toml": ""}')
    others = ["private.csv", "00_start_here.ipynb", "app.ipynb"]
    others = [start + name for name in others for start in ("", "voila/files/", "voila/render/")]
    others += ["voila/tree", "voila/api/contents", "api/kernels", "runs/", "runs/old/report/"]
    others += ["runs/old/report/mine.html", "runs/old/settings.toml", "runs/../../private.csv"]
    others += ["runs/old/report/../settings.toml", "runs/%2e%2e/%2e%2e/private.csv"]
    statuses = {path: get(app, f"{app.base}{path}?token={app.token}").status for path in others}
    assert [path for path, status in statuses.items() if status not in (403, 404)] == []
    assert get(app, f"{app.base}runs/old/report/index.html?token={app.token}").status == 200


def test_it_starts_in_the_browsers_language(app):
    with chromium() as page:
        page.set_extra_http_headers({"Accept-Language": "de,uz-Latn-UZ;q=0.9,en;q=0.8"})
        page.goto(app.link)
        page.get_by_role("combobox").first.wait_for(timeout=120_000)
        assert page.get_by_role("combobox").first.input_value().casefold() == "o‘zbek"
        page.get_by_role("combobox").first.select_option(label="English")
        page.get_by_text("1. Choose the data").wait_for()


def test_from_an_upload_to_a_word_file(app, export, tmp_path):
    (data := tmp_path / "Вагоны март.csv").write_bytes(export.encode("cp1251"))
    (large := tmp_path / "large.csv").write_text(
        "train,destination,remark\n" + f"1,A,{'x' * 1019}\n" * (20 * 1024)
    )
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(101 * MIB)
    with chromium() as page:
        requests, dialogs = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("dialog", lambda dialog: dialogs.append(dialog.dismiss()))
        page.set_default_timeout(120_000)

        def click(label):
            page.get_by_role("button", name=label).first.click()

        def sees(words):
            page.get_by_text(words).first.wait_for()

        def upload(file):
            with page.expect_file_chooser() as chooser:
                click("Choose files")
            chooser.value.set_files(file)

        page.goto(app.link)
        upload(large)
        sees("20,480 wagons")
        click("Back")
        upload(huge)
        sees("huge.csv was not loaded")
        upload(data)
        page.get_by_label("Графа 5").check()
        click("Use this answer")
        sees("wagons in 30 trains")
        sees(SCRIPT)
        click("Next")
        page.locator(".yard-field", has_text="Number of sorting").locator("input").fill("4")
        sees("Order of destinations")
        page.keyboard.press("Tab")
        sees("Track 4")
        with page.expect_download() as workbook:
            click("Download the set-up workbook")
        assert workbook.value.suggested_filename == "Вагоны март - set-up.xlsx"
        page.reload()
        sees("Track 4")
        click("Next")
        sees("Loaded: Вагоны март.csv")
        page.get_by_label("Choose chapters").check()
        page.get_by_label("PDF").uncheck()
        for chapter in page.get_by_role("checkbox").all()[2:-3]:
            chapter.uncheck()
        click("Run")
        with page.expect_download() as word:
            page.get_by_text("Download for Word").click()
        assert word.value.suggested_filename == "Вагоны март - report.docx"
        word.value.save_as(tmp_path / "report.docx")
        page.frame_locator("iframe").locator("a[href^='01_']").first.click()
        page.frame_locator("iframe").get_by_text(SCRIPT).first.wait_for()
        (folder,) = app.runs.glob("2*")

        for chapter in page.get_by_role("checkbox").all()[2:-3]:
            chapter.check()
        click("Run")
        sees("Chapters ready")
        assert app.token not in page.url + page.content()
        page.reload()
        page.get_by_text("Download for Word").wait_for(timeout=600_000)
        (whole,) = set(app.runs.glob("2*")) - {folder}
        chapters = json.loads((whole / "report" / "summary.json").read_bytes())["chapters"]
        assert len(chapters) == 13 and set(chapters.values()) == {"done"}
        page.frame_locator("iframe").get_by_text("The dwell of a wagon").first.wait_for()

        click("Run")
        sees("Chapters ready")
        running = [p for p in app.server.children(recursive=True) if "report" in p.cmdline()]
        click("Stop")
        sees("The run was stopped")
        assert running and not any(map(is_alive, running))
    assert not dialogs
    assert [url for url in requests if not re.match(f"http://{app.host}/|data:", url)] == []
    assert {run.parent for run in app.runs.glob("2*/report")} == {folder, whole}

    tables = docx.Document(tmp_path / "report.docx").tables
    assert any(SCRIPT in cell.text for t in tables for row in t.rows for cell in row.cells)
    saved = [file for file in app.runs.rglob("*") if file.is_file()]
    assert not [file for file in saved if app.token.encode() in file.read_bytes()]
    summary = json.loads((folder / "report" / "summary.json").read_text("utf-8"))
    flags = ["--column", "destination=Графа 5", "--tracks", "4", "--only", "1", "-o", "typed"]
    subprocess.run([sys.executable, "-m", "yardlib", "report", data, *flags], **app.options)
    (folder / "report").rename(folder / "first")
    shell = ["powershell", "-Command"] if os.name == "nt" else ["sh", "-c"]
    subprocess.run([*shell, (folder / "command.txt").read_text("utf-8")], **app.options)
    for again in (app.options["cwd"] / "typed", folder / "report"):
        assert json.loads((again / "summary.json").read_text("utf-8")) == summary


def test_a_port_in_use_and_a_missing_file_are_refused(app, refusal):
    assert "cannot be used" in refusal("app", "--no-browser", "--port", app.host.partition(":")[2])
    assert "no such file" in refusal("app", "--no-browser", "absent.csv")
