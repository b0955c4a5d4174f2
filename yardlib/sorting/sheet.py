"""The sorting sheet that a hump operator works from."""

import textwrap
from itertools import groupby

import pandas as pd

from yardlib.sorting.planner import Plan
from yardlib.sorting.trains import Train

_WIDTH = 100


def sorting_sheet(plan: Plan, train: Train) -> pd.DataFrame:
    """A row for each cut as it rolls: cycle, what is pulled, target track and wagon numbers."""
    rows = []
    for number, (cycle, rolled) in enumerate(zip(plan.cycles, plan.replay.rolled, strict=True), 1):
        cuts = groupby(zip(cycle.to, rolled, strict=True), key=lambda pair: pair[0])
        for cut, (track, pairs) in enumerate(cuts, 1):
            numbers = [train.wagons[wagon] for _, wagon in pairs]
            rows.append((number, cycle.source, cut, track, len(numbers), " ".join(numbers)))
    return pd.DataFrame(rows, columns=["cycle", "pull", "cut", "to_track", "wagons", "numbers"])


def assembly_order(plan: Plan) -> str:
    """How the train is put together, in the order in which the locomotive does it."""
    tail, *others = reversed(plan.assembly)
    if not others:
        return f"No assembly: the train stands ready on track {tail}."
    joined = ", then ".join(f"track {track}" for track in others)
    return f"Assembly: take track {tail}, the tail, and join it to {joined}, the head."


def needed_lengths(plan: Plan) -> str:
    lengths = enumerate(plan.needed_lengths_m, 1)
    return "Lengths needed: " + ", ".join(f"{m:.1f} m on track {t}" for t, m in lengths if m) + "."


def sheet_text(plan: Plan, train: Train) -> str:
    """The sheet and the time table, for a terminal or a printer."""
    lines = [
        f"SORTING SHEET  train {train.name}: {len(train.wagons)} wagons, {train.groups} groups, "
        f"{plan.problem.tracks} tracks",
        plan.summary(),
        needed_lengths(plan),
    ]
    for (number, pulled), cuts in sorting_sheet(plan, train).groupby(["cycle", "pull"]):
        lines += ["", f"Cycle {number}: pull {pulled}", "  cut  to track  wagons  wagon numbers"]
        for cut in cuts.itertuples():
            start = f"{cut.cut:5}{cut.to_track:10}{cut.wagons:8}  "
            indent = " " * len(start)
            lines += textwrap.wrap(
                cut.numbers, _WIDTH, initial_indent=start, subsequent_indent=indent
            )
    finished = groupby(train.destinations[wagon] for wagon in plan.replay.train)
    groups = ", ".join(f"{name} ({len(list(wagons))})" for name, wagons in finished)
    lines += ["", assembly_order(plan), f"From the head: {groups}", "", "TIME TABLE"]
    lines.append(f"{'stage':10}{'operation':11}{'track':>6}{'wagons':>8}{'cuts':>6}{'minutes':>9}")
    for step in plan.replay.steps:
        lines.append(
            f"{step.stage:10}{step.operation:11}{step.track or '':>6}{step.wagons:8}"
            f"{step.cuts or '':>6}{step.minutes:9.2f}"
        )
    return "\n".join([*lines, f"{'total':41}{plan.minutes:9.2f}"])
