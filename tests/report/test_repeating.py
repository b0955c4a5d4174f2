"""Running again, and running over several stations."""

import json
import re
import shutil

import numpy as np
import planted
import pytest

from yardlib.shell.documents import formats as documents


@pytest.fixture
def data(inputs, tmp_path):
    return shutil.copyfile(inputs / "clean.csv", tmp_path / "north.csv")


def test_a_rerun_gives_the_same_files_or_says_what_differs(run, refusal, data, tmp_path):
    out = tmp_path / "out"
    formats = ("--format", "docx", "--format", "pdf", "--format", "xlsx")
    assert (
        run("report", data, "--only", "2", "--seed", 7, "-p", "unit", "cut", *formats, "-o", out)[0]
        == 0
    )
    assert "Nothing differs" in run("report", "--rerun", out)[1]
    for name in ("summary.json", "report.docx", "report.pdf", "report.xlsx", "index.html"):
        assert (out / name).read_bytes() == (out / "rerun" / name).read_bytes(), name

    moved = data.rename(tmp_path / "moved.csv")
    assert "no longer there" in refusal("report", "--rerun", out)
    moved.write_text("".join(moved.read_text().splitlines(keepends=True)[:-1]))
    printed = run("report", "--rerun", out, moved)[1]
    assert "wagons: was 21, now 20" in printed
    assert "inputs.1.sha256" in printed
    assert "no report" in refusal("report", "--rerun", tmp_path)


def test_one_bad_file_does_not_stop_a_comparison(run, write, data, tmp_path):
    bad = write("train,destination,length_m\n1,A,long\n", "bad.csv")
    write("[station]\nname = 'North yard'", "north.toml")
    out = tmp_path / "out"
    code, _, error = run("compare", bad, data, "--by-month", "--only", "1", "-o", out)
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    assert (code, error.count("\n")) == (2, 1)
    assert "bad.csv, row 2" in error
    assert {name: found.get("wagons") for name, found in summary.items()} == {
        "bad": None,
        "north 2025-02": 10,
        "north 2025-03": 11,
    }
    assert 'href="north%202025-03/index.html"' in (out / "index.html").read_text(encoding="utf-8")
    assert "North yard" in (out / "north 2025-03" / "index.html").read_text(encoding="utf-8")


def test_files_of_one_name_get_a_report_each(run, data, chapter_folder, tmp_path):
    out = tmp_path / "out"
    assert run("compare", data, data, "--notebooks", chapter_folder(one="1"), "-o", out)[0] == 0
    assert sorted(page.parent.name for page in out.glob("*/index.html")) == ["north", "north-2"]


def test_a_format_without_its_extra_gives_the_install_command(refusal, monkeypatch, tmp_path):
    assert "format must be one of" in refusal("report", "--format", "odt", "-o", tmp_path)
    monkeypatch.setattr(documents, "find_spec", lambda name: None)
    assert 'pip install ".[documents]"' in refusal("report", "--format", "pdf", "-o", tmp_path)


def test_a_name_of_dots_stays_inside_the_folder(run, data, chapter_folder, tmp_path):
    out, dots = tmp_path / "deep" / "out", data.rename(tmp_path / "...csv")
    assert run("compare", dots, "--notebooks", chapter_folder(one="1"), "-o", out)[0] == 0
    assert [path.name for path in out.parent.iterdir()] == ["out"]
    assert (out / "report" / "index.html").is_file()


def test_the_rule_is_regressed_across_stations(run, tmp_path):
    rng, files = np.random.default_rng(0), [tmp_path / f"{k}.csv" for k in (6, 15)]
    for file in files:
        planted.table(planted.batched_trains(rng, 40, int(file.stem), 1.8)).to_csv(
            file, index=False
        )
    assert run("compare", *files, "--only", "3", "-o", tmp_path / "out")[0] == 0
    page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert float(re.search(r"The flows have Σp² = ([\d.]+)/k", page)[1]) == pytest.approx(
        1.8, abs=0.15
    )
    assert "rule does not fit" in page and "Each of the 2 points" in page
