import json
import re

import openpyxl
import pytest

from yardlib import Track, generate_wagons
from yardlib.shell.plots.sorting import plan_stages, plot_stages
from yardlib.shell.sheets.as_text import sheet_text
from yardlib.sorting.sheet import sorting_sheet
from yardlib.sorting.trains import Train

GROUPS = (6, 1, 7, 3, 8, 5, 4, 2)
EXAMPLE = "train,wagon,destination\n" + "".join(f"X,w{n},D{g}\n" for n, g in enumerate(GROUPS))
BY_CYCLES = ("--tracks", 2, "--objective", "cycles")


def train_of(groups):
    numbers = tuple(f"w{n}" for n in range(len(groups)))
    return Train("X", numbers, tuple(f"D{g}" for g in groups), tuple(groups), (14.0,) * len(groups))


def follow(page, arriving):
    """Do what a printed sheet says, and give the finished train."""
    yard, rolling = {}, []
    for first, track, count, last, _, numbers in page.iter_rows(values_only=True):
        if isinstance(first, int):
            cut = [rolling.pop(0) for _ in range(count)]
            assert (cut, cut[-1]) == (numbers.split(), last)
            yard.setdefault(str(track), []).extend(cut)
        elif first.endswith("pull the train"):
            rolling = list(arriving)
        elif ends := re.search(r"tail of the train from track ([^,]+),.* in turn: ([^.]+)", first):
            assert not rolling
            rolling = [w for name in [ends[1], *ends[2].split(", ")][::-1] for w in yard.pop(name)]
        elif named := re.search(r"(?:in the order|pull track|the train on track) ([^;.]+)", first):
            assert not rolling
            rolling = [w for name in named[1].split(", ")[::-1] for w in yard.pop(name)]
    assert not yard
    return rolling


def test_every_sheet_of_the_excel_file_can_be_followed(run, tmp_path):
    wagons = generate_wagons(8, seed=3).astype({"wagon": str})
    wagons.to_csv(tmp_path / "in.csv", index=False)
    yard = ("--track-length", 450, "--track-names", "21,22a,7", "--longest-cut", 4)
    options = ("--all", "-o", tmp_path / "p.xlsx", "--effort", 0.1, "--jobs", 1)
    assert run("plan", tmp_path / "in.csv", *yard, *options)[0] == 0
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    assert book.sheetnames[1:] == list(wagons["train"].unique())
    for name, train in wagons.groupby("train"):
        finished = train.set_index("wagon")["destination"][follow(book[name], train["wagon"])]
        assert list(finished) == sorted(train["destination"])
        assert max(row[2] for row in book[name].values if isinstance(row[0], int)) <= 4
        assert any("SIMULATED" in str(row[0]) for row in book[name].values)


def test_all_lists_what_it_cannot_plan_keeps_text_and_overwrites_nothing(run, refusal, write):
    trains = {"=1+1": "BA", "a/b": "AB", "A?B": "BA", "long": "BA" * 9, "single": "AA"}
    rows = [f"{name},={group}()" for name, groups in trains.items() for group in groups]
    file = write("\n".join(["train,destination", *rows]))
    output = file.parent / "plans.xlsx"
    arguments = ("plan", file, "--all", "-o", output, "--track-length", 50, "--jobs", 1)
    assert "1 train could not be planned" in run(*arguments)[1]
    book = openpyxl.load_workbook(output)
    results = {row[0]: row[-1] for row in book["Trains"].values if isinstance(row[1], int)}
    assert set(results) == set(trains) - {"single"}
    assert (results["=1+1"], results["a/b"]) == ("optimal", "already in order")
    assert "cannot hold" in results["long"] and "would suffice" in results["long"]
    assert all(cell.data_type != "f" for page in book for row in page for cell in row)
    before = output.read_bytes()
    assert "already exists" in refusal(*arguments)
    assert output.read_bytes() == before
    assert "must end in .xlsx" in refusal("plan", file, "--all", "-o", file)


@pytest.mark.parametrize(
    ("flags", "cycles"), [([], 3), (["--gather"], 2), (["-p", "gather", "true"], 2)]
)
def test_json_gathers_only_when_asked(run, write, flags, cycles):
    plan = json.loads(run("plan", write(EXAMPLE), *BY_CYCLES, "--json", *flags)[1])
    assert len(plan["cycles"]) == cycles


def test_a_sheet_gathers_unless_the_setting_forbids_it(run, write):
    arguments = ("plan", write(EXAMPLE), *BY_CYCLES)
    assert "Cycle 2: gather" in run(*arguments)[1]
    assert "gather" not in run(*arguments, "-p", "gather", "false")[1]


def test_a_cut_has_its_destinations_and_the_wagon_at_which_to_uncouple():
    train = train_of([2, 2, 3, 1])
    plan = train.plan([Track(name="North"), Track(name="South")])
    sheet = sorting_sheet(plan, train)
    assert list(sheet["destinations"].str.replace("\u00a0", " ")) == ["D2 ×2, D3 ×1", "D1 ×1"]
    assert list(sheet["uncouple_after"]) == ["w2", "w3"]
    assert set(sheet["to_track"]) == set(plan.time_table()["track"].dropna()) == {"North", "South"}
    assert "already in order" not in sheet_text(plan, train)


def test_a_train_in_order_is_told_so():
    train = train_of([1, 2, 2])
    assert "already in order" in sheet_text(train.plan(2), train)


def test_the_figure_shows_gathered_tracks_joined():
    plan = train_of(GROUPS).plan([Track(name="$a$"), Track()], objective="cycles", gather=True)
    stages = plan_stages(plan.moves, plan.replay)
    _, after_first, gathered, _, _ = stages.values()
    head, tail = (after_first[track - 1][1] for track in plan.cycles[1].pull)
    assert gathered == [("gathered", head + tail)]
    labels = [label.get_text() for label in plot_stages(plan.problem, stages).get_yticklabels()]
    assert r"track \$a\$" in labels


def test_json_gathers_if_the_settings_file_says_so(run, write):
    stored = write("[sorting]\ngather = true", "mine.toml")
    plan = json.loads(run("plan", write(EXAMPLE), *BY_CYCLES, "--json", "--settings", stored)[1])
    assert len(plan["cycles"]) == 2


@pytest.mark.parametrize(
    ("data", "order"),
    [(("720104", "723009"), "72309,72014"), (("72014", "72309"), "723009,720104")],
)
def test_an_order_matches_either_form_of_a_code(run, write, data, order):
    file = write("train,destination\n" + "".join(f"1,{code}\n" for code in data))
    assert json.loads(run("plan", file, "--order", order, "--json")[1])["groups"] == [1, 0]
