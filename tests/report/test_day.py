"""The daily plan-schedule: its indicators against the run, and its three forms."""

import io
import itertools
import os
import re
import shutil
import subprocess

import lxml.etree
import numpy as np
import openpyxl
import pandas as pd
import planted
import pypdf
import pytest
from browser import chromium
from hypothesis import given, settings
from hypothesis import strategies as st

from yardlib import NotEnoughData, Settings, YardError, load_settings, plan_sorting, run_yard
from yardlib.shell.findings import plan_schedule
from yardlib.shell.reports.report import Request, write_report
from yardlib.shell.schedule import course
from yardlib.shell.schedule.choosing import plan_day
from yardlib.shell.schedule.files import day_content, write_day
from yardlib.shell.schedule.pages import a4_pages, one_page
from yardlib.shell.workbook.book import Workbook
from yardlib.simulation.cycle import hump_cycle
from yardlib.simulation.model import Linear, Times, YardModel
from yardlib.simulation.working import PlainMinutes
from yardlib.words import speaking

pytestmark = pytest.mark.filterwarnings("ignore::yardlib.YardWarning")
NO_TIME = dict.fromkeys(vars(PlainMinutes()), 0) | planted.NO_BREAKS
MOMENTS = ["arrived", "breakup_start", "humped", "closed", "transferred", "departed"]
HOUR = pd.Timedelta(hours=1)


def busy_book(**changes):
    """Three days of 40 arrivals for 25 tracks."""
    rng, shares = np.random.default_rng(0), np.arange(2, 27) ** -0.7
    trains = [np.repeat(rng.choice(25, 19, p=shares / shares.sum()), 3) for _ in range(120)]
    names = [str(2001 + number) for number in range(120)]
    wagons = planted.at_minutes(trains, np.sort(rng.uniform(0, 4320, 120)).round(), names=names)
    counts = dict.fromkeys(["receiving_crews", "hump_locomotives", "forming_locomotives"], 2)
    counts |= {"receiving_tracks": 6, "departure_tracks": 6, "departure_crews": 2}
    return Workbook(wagons, sorted_on_arrival="none", **counts | changes)


@pytest.fixture(scope="module")
def busy():
    return plan_day(busy_book())


@pytest.fixture(scope="module")
def example(root):
    files = (root / "data" / f"course_project.{end}" for end in ("csv", "settings.xlsx"))
    return plan_day(Workbook(*files))


@settings(max_examples=12)
@given(st.integers(0, 99), st.sampled_from(["00:00", "18:00", "07:35"]), st.integers(1, 3))
def test_the_indicators_of_a_day_are_those_of_the_run(seed, day_starts, number):
    outgoing = [
        {"name": "Pick-up", "groups": ["D00", "D01", "D02"], "departures": ["03:00", "19:00"]},
        {"name": "Two", "groups": ["D03", "D90"], "own_tracks": True, "remainder": {"D03": 7}},
        {"name": "One", "groups": ["D91"], "wagons": 30},
    ]
    wagons = planted.station(seed, days=4)
    book = Workbook(wagons, outgoing=outgoing, day_starts=day_starts, forming_locomotives=1)
    schedule, run = plan_day(book, number), run_yard(book.wagons, book.settings)
    start, end, day = schedule.starts, schedule.starts + 24 * HOUR, schedule.day
    every = pd.concat([run.wagons, run.remainders.assign(humped=start - 240 * HOUR)])
    counted = every[every["destination"] != "D92"]
    for element, (first, last) in zip(
        day.elements().itertuples(), itertools.pairwise(MOMENTS), strict=True
    ):
        begun = counted.dropna(subset=first)
        stays = begun[last].fillna(end).clip(start, end) - begun[first].clip(start, end)
        assert element.wagon_hours == pytest.approx(stays.sum() / HOUR, abs=0.01)
        assert element.wagons == begun[last].between(start, end, "left").sum()
    moves = sum(
        every[moment].between(start, end, "left").sum() for moment in ("arrived", "departed")
    )
    rows = run.operations.query("resource == 'hump' and operation != 'break'")
    humping = (rows["end"].clip(start, end) - rows["start"].clip(start, end)).sum()
    assert (day.turnover, 24 * day.use()["share"].get("hump", 0)) == pytest.approx(
        (moves, humping / HOUR), abs=1e-3
    )


def test_the_worked_example_of_one_tracks_day():
    """transportsense.ru, transens-234-5: 519.74 wagon-hours for a train of 68."""
    minutes = 60 * np.cumsum([2.22, 11.2, 3.5, 1.18, 4.3])
    wagons = planted.at_minutes([np.zeros(size, int) for size in (5, 13, 10, 25, 15)], minutes)
    train = {"name": "One", "groups": ["D00"], "wagons": 68, "remainder": {"D00": 2}}
    train["departures"] = ["23:45"]
    day = plan_day(Workbook(wagons, outgoing=[train], closing_minutes=0, **NO_TIME)).day
    assert day.steps["wagons"].tolist() == [2, 7, 20, 30, 55, 70, 2]
    assert day.elements().loc["accumulation"].tolist() == pytest.approx([519.74, 68, 519.74 / 68])
    assert day.accumulation_parameters["One"] == pytest.approx(519.74 / 68)
    assert (day.working_fleet, day.turnover) == (pytest.approx(519.74 / 24), 68 + 68)


def test_the_worked_example_of_break_up():
    """ukrbukva.net, work 73693: 280 wagon-hours in nine break-ups of 30 minutes."""
    trains = [np.zeros(size, int) for size in (60, 60, 50, 50, 60, 70, 70, 70, 70)]
    wagons = planted.at_minutes(trains, [90, 240, 380, 440, 720, 770, 900, 980, 1140])
    times = {"arrival_inspection_minutes": 30, "humping_minutes": 30}
    hours = plan_day(Workbook(wagons, **NO_TIME | times)).day.elements()["wagon_hours"]
    assert (hours["receiving"], hours["breakup"]) == pytest.approx((280, 280))


def test_a_file_of_one_day_is_drawn_in_its_second_repetition_and_cut_at_its_ends():
    wagons = planted.at_minutes([[0] * 40, [0] * 30], [600, 1070], names=["2001", "2003"])
    schedule = plan_day(Workbook(wagons, day_starts="18:00", **NO_TIME | {"humping_minutes": 30}))
    humping = schedule.day.operations.query("resource == 'hump'")[["train", "start", "end"]]
    assert humping.to_numpy().tolist() == [
        ["2003′", 0, 20],
        ["2001", 960, 990],
        ["2003", 1430, 1440],
    ]
    assert schedule.day.steps["wagons"].tolist() == [40, 70, 13, 53]
    assert "run twice" in schedule.notes[0]


def test_the_bars_of_the_drawing_are_the_operations_of_the_run(busy):
    tree = lxml.etree.fromstring(day_content(busy, ".svg"))
    hours = [float(t.get("x")) for t in tree.iter("{*}text") if re.fullmatch(r"\d\d:00", t.text)]
    bars = {
        (b[0].text, float(b.get("x")), float(b.get("width")))
        for b in tree.iter("{*}rect")
        if len(b)
    }
    drawn = {t.partition(":")[0]: (x, w) for t, x, w in bars if ": humping," in t}
    start, scale = busy.starts, (hours[-1] - hours[0]) / 24
    rows = busy.run.operations.query("resource == 'hump' and operation == 'hump'")
    rows = rows[(rows["start"] >= start) & (rows["end"] < start + 24 * HOUR)]
    assert len(hours) == 25 and len(rows) >= 40
    for row in rows.itertuples():
        expected = (
            hours[0] + scale * (row.start - start) / HOUR,
            scale * (row.end - row.start) / HOUR,
        )
        assert drawn[row.train] == pytest.approx(expected, abs=0.2)
    causes = {tip.split(": ")[1].split(",")[0] for tip, *_ in bars if ": waiting" in tip}
    assert len(causes) == busy.day.operations["wait_for"].nunique() >= 4


OVERLAPS = """() => {
    const boxes = [...document.querySelectorAll('text')].map(t => [t, t.getBoundingClientRect()]);
    const page = document.querySelector('svg').getBoundingClientRect(), found = [];
    // A box has some room above and below its letters.
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1.5
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    boxes.forEach(([one, a], n) => {
        if (a.right > page.right || a.bottom > page.bottom) found.push(one.textContent);
        boxes.slice(0, n).forEach(([other, b]) => meet(a, b) && found.push(one.textContent));
    });
    return [boxes.length, found];
}"""


@pytest.mark.parametrize("language", ["en", "ru", "uz"])
def test_a_busy_day_fits_a3_with_every_count_and_no_label_on_another(busy, language):
    with speaking(language):
        scene, drawing = one_page(busy), day_content(busy, ".svg").decode()
    assert (scene.width, scene.height) == (420, 297) and len(busy.day.sizes) == 25
    counts = [words for words in scene.words if re.fullmatch(r"\d{1,3}|▼.*\d", words.words)]
    assert len(counts) == len(busy.day.steps.drop_duplicates(["track", "minute"]))
    with chromium() as page:
        page.set_content(drawing)
        texts, overlapping = page.evaluate(OVERLAPS)
    assert texts > 700 and overlapping == []


def test_more_rows_take_a_larger_sheet_or_more_pages(busy):
    wide = plan_day(busy_book(receiving_tracks=30))
    assert (one_page(wide).width, one_page(busy, "A1").width) == (594, 841)
    assert [len(a4_pages(schedule)) for schedule in (busy, wide)] in ([2, 4], [3, 4])
    pages = pypdf.PdfReader(io.BytesIO(day_content(wide, ".pdf", "A4"))).pages
    assert {round(float(page.mediabox.width) * 25.4 / 72) for page in pages} == {210}
    assert (
        "receiving track 30" in pages[1].extract_text()
        and "Working fleet" in pages[-1].extract_text()
    )


def test_names_stay_text_in_all_three_forms():
    names = ["=1+1", "<b>$x$", "007"]
    wagons = planted.at_minutes([[0] * 9] * 3, [60, 120, 180], names=names)
    outgoing = [{"name": "=A1&<i>", "groups": ["D00"], "wagons": 20, "remainder": {"D00": 1}}]
    schedule, names = plan_day(Workbook(wagons, outgoing=outgoing)), [*names, "=A1&<i>"]
    tree = lxml.etree.fromstring(day_content(schedule, ".svg"))
    book = openpyxl.load_workbook(io.BytesIO(day_content(schedule, ".xlsx")))
    typed = {c.value for sheet in book for row in sheet for c in row if c.data_type == "s"}
    printed = pypdf.PdfReader(io.BytesIO(day_content(schedule, ".pdf"))).pages[0].extract_text()
    for name in names:
        assert name in {t.text for t in tree.iter("{*}text")} & typed and name in printed


def test_the_formulas_give_the_indicators_when_a_spreadsheet_calculates_them(example, tmp_path):
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")
    file = write_day(example, tmp_path / "day.xlsx")
    stored = list(openpyxl.load_workbook(file, data_only=True)["Indicators"].values)
    # openpyxl saves formulas without their values, so all must be calculated anew.
    openpyxl.load_workbook(file).save(file)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "x"]
    subprocess.run([*command, file], check=True, capture_output=True, timeout=300)
    found = list(
        openpyxl.load_workbook(tmp_path / "x" / "day.xlsx", data_only=True)["Indicators"].values
    )
    assert [pytest.approx(row) for row in stored] == found
    assert next(row[3] for row in found if row[0] == "whole dwell") == pytest.approx(
        example.day.dwell_h
    )
    cells = [cell for row in openpyxl.load_workbook(file)["Indicators"] for cell in row]
    assert sum(cell.data_type == "f" for cell in cells) > 40


def test_a_course_project_works_as_it_is_given_and_takes_the_norm(example, root, write):
    assert example.simulated and example.title.endswith("from 18:00")
    assert "textbook's norm" in " ".join(words.words for words in one_page(example).words)
    left = pd.concat([example.run.wagons, example.run.remainders]).query(
        "outgoing == 'K' and departure == 1"
    )
    m, k = len(left), left["destination"].nunique()
    row = example.day.operations.query("train == 'K #1' and operation == 'sort'").iloc[0]
    assert row["end"] - row["start"] == pytest.approx(
        0.73 * k + 0.34 * m + (k - 1) * (1.8 + 0.3 * m / k)
    )
    pd.testing.assert_frame_equal(
        pd.read_csv(root / "data" / "course_project.csv", dtype={"train": str}),
        course.arrivals(0),
        check_dtype=False,
    )
    assert load_settings(root / "data" / "course_project.settings.xlsx") == course.station(0)
    typed = write("Поезд;Время прибытия;А;Б\n2002;01:10;30;27\n2001;18:20;20;37\n")
    day = plan_day(Workbook(typed, day_starts="18:00", sorted_on_arrival="none")).day
    assert day.trains.query("not leaves")["minute"].tolist() == [20, 430]


@pytest.mark.parametrize("language", ["en", "ru", "uz"])
def test_each_student_gets_another_task_whose_answers_can_be_made_again(
    run, refusal, tmp_path, language
):
    seed = {"en": 1, "ru": 2, "uz": 3}[language]
    assert run("variants", tmp_path, "--seed", seed, "--language", language)[0] == 0
    task = [tmp_path / "tasks" / str(seed) / name for name in ("arrivals.xlsx", "station.xlsx")]
    assert (
        run(
            "day", task[0], "--settings", task[1], "-o", tmp_path / "a.xlsx", "--language", language
        )[0]
        == 0
    )
    mine, given = (
        openpyxl.load_workbook(f).worksheets[1]
        for f in (tmp_path / "a.xlsx", tmp_path / "answers" / str(seed) / "day.xlsx")
    )
    assert list(mine.values) == list(given.values) and mine.max_row > 300
    assert Workbook(*task).simulated and not course.arrivals(seed).equals(course.arrivals(seed + 1))
    assert "already exists" in refusal("variants", tmp_path, "--seed", seed)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--day", "2025-04-01"], "from 2025-03-01 to 2025-03-07"),
        (["--day", "8"], "a number from 1 to 7"),
        (["--paper", "A5"], "paper must be one of"),
        (["-o", "day.png"], "must end in .pdf, .svg or .xlsx"),
        (["-o", "mine.svg"], "already exists"),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_nothing_is_replaced(
    root, refusal, write, monkeypatch, flags, words
):
    mine = write("mine", "mine.svg")
    monkeypatch.chdir(mine.parent)
    assert words in refusal("day", root / "data" / "simulated_station.csv", *flags)
    assert list(mine.parent.iterdir()) == [mine] and mine.read_text() == "mine"


def test_a_file_without_times_is_refused_with_what_it_covers():
    wagons = planted.station(days=3)
    with pytest.raises(NotEnoughData, match=r"36 trains with .* no dates or times"):
        plan_day(Workbook(wagons.drop(columns="arrived")))
    with pytest.raises(NotEnoughData, match="covers 2025-03-01 to 2025-03-03, but gives no time"):
        plan_day(Workbook(wagons.assign(arrived=wagons["arrived"].dt.normalize())))
    with pytest.raises(YardError, match="a single day, without a date"):
        plan_day(
            Workbook(pd.DataFrame({"train": [1], "dest": "A", "arrived": "10:00"}), Settings()), 2
        )


@pytest.mark.parametrize(("running", "intervals"), [(6, (25, 15)), (21, (40, 20))])
def test_the_humps_cycle_has_the_textbooks_interval_and_capacity(running, intervals):
    model = YardModel(Times(running_round=Linear(running), pushing=Linear(4), trimming=Linear(5)))
    for count, interval in enumerate(intervals, 1):
        cycle = hump_cycle(model, 57, 10, count)
        assert cycle.interval_minutes == pytest.approx(interval)
        assert cycle.capacity_wagons == pytest.approx((1440 * 0.97 - 90) * 57 / interval)


def test_the_linked_sheet_is_the_plan_whose_minutes_are_drawn():
    outgoing = [{"name": "Pick-up", "groups": ["D00", "D01", "D02", "D03"], "wagons": 8}]
    book = Workbook(planted.at_minutes([[3, 0, 2, 1, 3, 0, 2, 1]], [600]), outgoing=outgoing)
    (row,) = (
        (schedule := plan_day(book))
        .day.operations.query("resource == 'sorting_tracks' and operation == 'sort'")
        .itertuples()
    )
    minutes = plan_sorting([3, 0, 2, 1] * 2, 3, method="fibonacci", wagon_length_m=14).minutes
    assert row.end - row.start == pytest.approx(minutes)
    assert f"{minutes:.1f} min" in " ".join(
        plan_schedule.sorting_sheets(schedule)[row.train].opening
    )


def test_in_the_report_a_bar_has_its_tip_and_a_multi_group_train_links_to_its_sheet(tmp_path):
    report = write_report(Request(only=["13"], parameters={"day": "3"}), tmp_path)
    assert report.summary["day"]["starts"] == "2025-03-03 00:00"
    with chromium() as page:
        page.goto((tmp_path / "13_plan_schedule.html").as_uri())
        bar = page.locator(
            "svg a rect", has_text=re.compile("South pick-up.*putting the groups")
        ).first
        train = bar.text_content().partition(":")[0]
        assert re.search(r"\d\d:\d\d to \d\d:\d\d", bar.text_content())
        bar.click()
        assert train in page.locator("details[open] summary").text_content()
        assert page.locator("details[open] table").first.is_visible()


@pytest.mark.parametrize(("minutes", "is_told"), [(900, True), (700, False)])
def test_an_overloaded_station_is_told_from_a_busy_one(minutes, is_told):
    wagons = planted.at_minutes([[0] * 57] * 6, 720 * np.arange(6) + 10)
    book = Workbook(wagons, departure_crews=1, departure_inspection_minutes=minutes)
    notes = " ".join(plan_day(book).notes)
    assert ("overloaded (departure crews, at 125%)" in notes) == is_told
    assert "day 2 of 3, on which 2 of the file's 6 trains arrive" in notes


def test_a_day_of_too_many_tracks_for_any_sheet_is_refused():
    with pytest.raises(NotEnoughData, match="151 classification tracks"):
        plan_day(Workbook(planted.at_minutes([range(151)], [60]), sorted_on_arrival="none"))


def test_the_hump_has_its_breaks_after_the_last_train_too():
    day = plan_day(Workbook(planted.at_minutes([[0] * 5], [60]))).day
    assert day.operations.query("operation == 'break'")["start"].tolist() == [360, 1080]


def test_a_row_of_remainders_stands_on_the_tracks_at_the_start(write):
    file = write("Поезд;Время прибытия;А;Б;Всего\nОстаток;;7;;7\n2001;1.30;2;3;5\n2003;12.00;4;;4")
    run = plan_day(Workbook(file, train_wagons=9, sorted_on_arrival="none")).run
    # Seven stand and two arrive, so the first train closes a consist of nine for А.
    assert run.wagons["closed"].notna().groupby(run.wagons["train"]).sum().tolist() == [2, 0]
