"""A sheet of the set-up workbook, before it is written."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Entry:
    """What a cell to be filled in takes."""

    kind: Any
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Column:
    """One with a `key` is read back, and one with an `entry` is for the user to fill in."""

    heading: str
    width: int
    key: str = ""
    entry: Entry | None = None


@dataclass(frozen=True)
class Tab:
    """One table, with `spare` empty rows to fill and its `defaults` shown above it.

    `entries` are for the column `value`, by row. The rows in `bands` are subheadings.
    """

    table: str
    title: str
    notes: list[str]
    columns: list[Column]
    rows: list[list[Any]]
    spare: int = 0
    entries: dict[int, Entry] = field(default_factory=dict)
    bands: list[int] = field(default_factory=list)
    defaults: list[list[Any]] = field(default_factory=list)


TEXT, NUMBER = Entry(str), Entry(float)
