"""The sorting sheet that the shunting crew works from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

import pandas as pd

from yardlib.sorting.planner import Plan
from yardlib.sorting.problem import track_name
from yardlib.sorting.trains import Train
from yardlib.words import text

Label = Callable[[str], str]


class Cut(NamedTuple):
    """A row of the sheet: where a cut rolls, where to uncouple it, and what is in it."""

    cut: int
    to_track: int | str
    wagons: int
    uncouple_after: str
    destinations: str
    numbers: str


@dataclass(frozen=True)
class SortingSheet:
    """The sheet from top to bottom. Text, HTML, Excel and the report all print this one layout.

    `cycles` has each cycle's cuts under its heading. `finish` says how the train is put together,
    and `order` how it then stands.
    """

    title: str
    opening: list[str]
    headings: list[str]
    cycles: dict[str, list[Cut]]
    finish: str
    order: str


def lay_out(plan: Plan, train: Train, label: Label = str) -> SortingSheet:
    """`label` gives a destination's name for readers, as `Station.label` does."""
    title = text(
        "SORTING SHEET  train {train}  wagons: {wagons}  groups: {groups}  tracks: {tracks}",
        train=train.name,
        wagons=len(train.wagons),
        groups=train.groups,
        tracks=plan.problem.tracks,
    )
    in_order = text(
        "This train is already in order and needs no sorting. The moves below are needed only if "
        "it must pass through the sorting tracks."
    )
    headings = [text("cut"), text("to track"), text("wagons"), text("uncouple after")]
    turns = range(1, plan.sortings + 1)
    return SortingSheet(
        title,
        [in_order] * plan.is_already_in_order + [plan.summary(), needed_lengths(plan)],
        [*headings, text("destinations"), text("wagon numbers")],
        {_cycle_heading(plan, turn): _cuts(plan, train, turn, label) for turn in turns},
        assembly_order(plan),
        text("From the head: {groups}", groups=_destinations(train, plan.replay.train, label)),
    )


def _cuts(plan: Plan, train: Train, turn: int, label: Label) -> list[Cut]:
    cycle, problem, cuts = plan.cycles[turn - 1], plan.problem, []
    rolling = zip(cycle.to, plan.replay.rolled[turn - 1], strict=True)
    for cut, size in enumerate(cycle.cuts(problem.longest_cut_wagons), 1):
        (track, *_), wagons = zip(*islice(rolling, size), strict=True)
        numbers = [train.wagons[wagon] for wagon in wagons]
        to_track = problem.names[track - 1] if problem.is_named else track
        bound_for = _destinations(train, wagons, label)
        cuts.append(Cut(cut, to_track, size, numbers[-1], bound_for, " ".join(numbers)))
    return cuts


def sorting_sheet(plan: Plan, train: Train, label: Label = str) -> pd.DataFrame:
    """The cuts of all cycles in one table, each with its `cycle` and what that cycle pulls."""
    rows = [
        {"cycle": turn, "pull": cycle.source_named(plan.problem.names)} | cut._asdict()
        for turn, cycle in enumerate(plan.cycles, 1)
        for cut in _cuts(plan, train, turn, label)
    ]
    columns = ["cut", "to_track", "wagons", "numbers", "destinations", "uncouple_after"]
    return pd.DataFrame(rows, columns=["cycle", "pull", *columns])


def _destinations(train: Train, wagons: Iterable[int], label: Label) -> str:
    runs = groupby(train.destinations[wagon] for wagon in wagons)
    return ", ".join(f"{label(name)}\u00a0×{len(list(run))}" for name, run in runs)


def _cycle_heading(plan: Plan, number: int) -> str:
    """What the locomotive fetches in a cycle, in the order in which it does so."""
    cycle = plan.cycles[number - 1]
    names = [track_name(track, plan.problem.names) for track in cycle.pulled]
    if not names:
        return text("Cycle {cycle}: pull the train", cycle=number)
    if len(names) == 1:
        return text("Cycle {cycle}: pull track {track}", cycle=number, track=names[0])
    return text(
        "Cycle {cycle}: gather the tracks in the order {tracks}; "
        "the wagons of track {head} roll first",
        cycle=number,
        tracks=", ".join(reversed(names)),
        head=names[0],
    )


def assembly_order(plan: Plan) -> str:
    """How the train is put together, in the order in which the locomotive does it."""
    names = [track_name(track, plan.problem.names) for track in reversed(plan.assembly)]
    if len(names) == 1:
        return text("Finish: close up and couple the train on track {track}.", track=names[0])
    return text(
        "Finish: take the tail of the train from track {tail}, and join it to these tracks in "
        "turn: {tracks}. The head is on track {head}.",
        tail=names[0],
        tracks=", ".join(names[1:]),
        head=names[-1],
    )


def needed_lengths(plan: Plan) -> str:
    lengths = [
        text("{length:.1f} m on track {track}", length=length_m, track=name)
        for name, length_m in zip(plan.problem.names, plan.needed_lengths_m, strict=True)
        if length_m
    ]
    return text("Lengths needed: {lengths}.", lengths=", ".join(lengths))
