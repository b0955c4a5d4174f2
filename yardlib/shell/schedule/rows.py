"""The rows of the sheet, in the order of the work, and what stands in each."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from yardlib.shell.schedule.choosing import Schedule
from yardlib.shell.schedule.symbols import operation_words, unit_names, wait_words
from yardlib.simulation.model import RESOURCES
from yardlib.simulation.tables import lowest_units
from yardlib.words import text

# A longer name is replaced on the bars by a number, which its arrival or departure explains.
_LONGEST_MARK = 6
_MOST_IDLE_ROWS = 40


class Bar(NamedTuple):
    start: float
    end: float
    operation: str
    cause: str
    train: str
    tip: str


class Note(NamedTuple):
    """Words that belong at a minute. `level` is the count of a step, which `is_closing` or not."""

    minute: float
    words: str
    tip: str = ""
    train: str = ""
    level: int = 0
    is_closing: bool = False


@dataclass
class Row:
    """`kind` is "trains", "bars", "busy" (bars with two lines of labels) or "steps"."""

    title: str
    kind: str
    bars: list[Bar] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    is_first: bool = False


def train_marks(schedule: Schedule) -> dict[str, str]:
    """What stands on the bars for each train: its name, or a number if that is too long."""
    day, arriving = schedule.day, set(schedule.run.trains)
    names = dict.fromkeys([*day.trains["train"], *day.operations["train"]])
    marks = {name: name for name in names if len(name) <= _LONGEST_MARK}
    for sign, comes in (("↓", True), ("↑", False)):
        long = [name for name in names if name not in marks and (name in arriving) == comes]
        marks |= {name: f"{sign}{number}" for number, name in enumerate(long, 1)}
    return marks


def sheet_rows(schedule: Schedule) -> list[Row]:
    marks, rows = train_marks(schedule), schedule.day.operations
    on_track = _on_tracks(rows)
    lacking = rows[rows["wait_for"].notna() & ~rows.index.isin(on_track["row"])]
    at_signal = lacking["wait_for"] == "receiving_track"
    shown = pd.concat([rows.dropna(subset="resource"), on_track])
    units = {name: _unit_rows(schedule, shown, name, marks) for name in RESOURCES}
    parts = [
        [_train_row(schedule, False, marks)],
        _waiting_rows(schedule, lacking[at_signal], text("held at the signal"), marks),
        *(units[name] for name in RESOURCES[:4]),
        [_track_row(schedule, name) for name in schedule.day.sizes.index],
        _waiting_rows(schedule, lacking[~at_signal], text("consists that wait"), marks),
        *(units[name] for name in RESOURCES[4:]),
        [_train_row(schedule, True, marks)],
    ]
    for part in filter(None, parts):
        part[0].is_first = True
    return [row for part in parts for row in part]


def _on_tracks(rows: pd.DataFrame) -> pd.DataFrame:
    """The operations and waits of each train that stands on a track, as rows of that track."""
    is_stand = (rows["operation"] == "stand") & rows["resource"].str.endswith("_track")
    stands = rows.loc[is_stand, ["train", "resource", "unit", "start", "end"]]
    others = rows[rows["operation"] != "stand"].drop(columns=["resource", "unit"])
    others = others.drop_duplicates(["train", "operation", "wait_for", "start"])
    both = others.reset_index(names="row").merge(stands, on="train", suffixes=("", "_stand"))
    return both.query("start >= start_stand - 1e-6 and end <= end_stand + 1e-6")


def _bar(schedule: Schedule, row: Any) -> Bar:
    cause = row.wait_for if isinstance(row.wait_for, str) else ""
    tip = text(
        "{what}, {start} to {end} ({minutes:.0f} min)",
        what=wait_words()[cause] if cause else operation_words()[row.operation],
        start=schedule.clock(row.whole_start),
        end=schedule.clock(row.whole_end),
        minutes=row.whole_end - row.whole_start,
    )
    return Bar(
        row.start,
        row.end,
        row.operation,
        cause,
        row.train,
        ": ".join(filter(None, [row.train, tip])),
    )


def _bar_row(
    schedule: Schedule, rows: pd.DataFrame, title: str, kind: str, marks: dict[str, str]
) -> Row:
    """One label serves all of a train's bars that follow one another."""
    bars = [_bar(schedule, row) for row in rows.sort_values("start", kind="stable").itertuples()]
    holds: list[Bar] = []
    for bar in (bar for bar in bars if bar.train):
        if holds and holds[-1].train == bar.train and bar.start <= holds[-1].end + 1e-6:
            holds[-1] = holds[-1]._replace(end=max(holds[-1].end, bar.end))
        else:
            holds.append(bar)
    notes = [Note((bar.start + bar.end) / 2, marks[bar.train], train=bar.train) for bar in holds]
    return Row(title, kind, sorted(bars, key=lambda bar: bar.operation != "stand"), notes)


def _unit_rows(
    schedule: Schedule, rows: pd.DataFrame, resource: str, marks: dict[str, str]
) -> list[Row]:
    """A row for each unit that the station has or, if they are unlimited, that the day needs."""
    own, count = rows[rows["resource"] == resource], schedule.day.model.units(resource)
    used = int(own["unit"].max()) if len(own) else 0
    count = used if np.isinf(count) or resource == "sorting_tracks" else int(count)
    count = min(count, max(used, _MOST_IDLE_ROWS))
    kind = "busy" if resource in ("hump", "hump_locomotive", "forming_locomotive") else "bars"
    titles = [unit_names(unit + 1)[resource] for unit in range(count)]
    if resource == "hump" and schedule.plans.book.settings.timing.device == "lead":
        titles = [text("lead track")]
    return [
        _bar_row(schedule, own[own["unit"] == unit], title, kind, marks)
        for unit, title in enumerate(titles, 1)
    ]


def _waiting_rows(
    schedule: Schedule, waits: pd.DataFrame, title: str, marks: dict[str, str]
) -> list[Row]:
    spans = waits.groupby("train").agg({"start": "min", "end": "max"})
    lanes = waits.groupby(waits["train"].map(lowest_units(spans)))
    return [_bar_row(schedule, own, title, "bars", marks) for _, own in lanes]


def _train_row(schedule: Schedule, leaves: bool, marks: dict[str, str]) -> Row:
    notes = []
    for train in schedule.day.trains[schedule.day.trains["leaves"] == leaves].itertuples():
        name, mark = train.train, marks[train.train]
        tip = text(
            "{train}: {when}, wagons: {n}",
            train=name,
            when=schedule.clock(train.minute),
            n=train.wagons,
        )
        words = f"{name if mark == name else f'{mark} {name}'} · {train.wagons}"
        notes.append(Note(train.minute, words, tip, name))
    return Row(text("departures") if leaves else text("arrivals"), "trains", notes=notes)


def _track_row(schedule: Schedule, track: str) -> Row:
    """Where a consist is closed, the count before and after it stand together, as 62/5."""
    steps, notes = schedule.day.steps[schedule.day.steps["track"] == track], list[Note]()
    for step in steps.itertuples():
        values = {"train": step.train, "when": schedule.clock(step.minute), "n": abs(step.change)}
        tip = text("Remainder at {when}: {n}", when=values["when"], n=step.wagons)
        words = str(step.wagons)
        if step.change < 0:
            tip = text("{train} is closed at {when}, wagons: {n}", **values)
            is_at_once = notes[-1].minute == step.minute and len(notes) > 1
            words = f"{notes[-1].words if is_at_once else notes[-1].level}/{step.wagons}"
            if is_at_once:
                tip, notes[-1] = (
                    f"{notes[-1].tip}\n{tip}",
                    notes[-1]._replace(words="", is_closing=False),
                )
        elif step.train:
            tip = text("{train} brings wagons at {when}: {n}", **values)
        notes.append(Note(step.minute, words, tip, step.train, step.wagons, step.change < 0))
    return Row(track, "steps", notes=notes)


def long_names(schedule: Schedule) -> list[str]:
    """The marks that neither the arrivals nor the departures of this day explain."""
    told = set(schedule.day.trains["train"])
    marks = train_marks(schedule).items()
    return [f"{mark} {name}" for name, mark in marks if mark != name and name not in told]
