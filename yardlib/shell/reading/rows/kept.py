"""The rows of one table while they are read: which are kept, and why the others are not."""

from collections.abc import Callable

import numpy as np

from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.words import text

# The roles without which the wagons are still read rightly.
_OPTIONAL = ("arrived", "time", "length")


def last_where(rows: np.ndarray) -> np.ndarray:
    """For each row, the nearest of these at or above it; -1 where there is none."""
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), -1))


def runs_of(codes: np.ndarray) -> np.ndarray:
    """For each row, the number of its run of equal codes, counted from 0."""
    return np.cumsum(np.r_[0, np.diff(codes) != 0])


class Rows:
    """The rows of one table, and for each the reason why it is set aside, if it is."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.name, self.options = table, table.name, options
        self.notes, self.doubts = table.remarks.notes, table.remarks.doubts
        self.numbers = table.cells["destination"].index
        self.column = {role: Column(c) for role, c in table.cells.items() if role != "wagon"}
        self.kept = np.ones(len(self.numbers), dtype=bool)
        self.reasons: dict[int, str] = {}
        self.units: dict[str, str] = {}
        self.arrival_note = ""
        # The rows that are no wagons, but may name the train of those under them.
        self.headings = np.zeros(len(self.numbers), dtype=bool)
        # For each row, the one that names its train.
        self.train_rows = np.arange(len(self.numbers))

    def set_aside(self, rows: np.ndarray, reason: str) -> None:
        if rows.any():
            self.reasons.update(dict.fromkeys(self.numbers[rows & self.kept], reason))
            self.kept &= ~rows

    def refuse(
        self, rows: np.ndarray, role: str, reason: str, cause: Callable[[dict[str, str]], str]
    ) -> None:
        """Refuse bad rows, or set them aside. `cause` is given `where`, `header` and `value`."""
        if not (rows := rows & self.kept).any():
            return
        is_most = role in _OPTIONAL and rows.sum() > max(self.kept.sum() / 2, 2)
        if self.options.bad_rows == "refuse" and is_most:
            advice = text(
                "correct the column, or go on without it by {flags}", flags=f'--column {role}=""'
            )
            raise Unsettled(cause(self.first(rows, role)), f"columns.{role}", [""], advice)
        if self.options.bad_rows == "refuse":
            advice = text(
                "correct it, or go on without such rows ({n:,} of {all:,}) and their wagons by "
                "{flags} (the setting bad_rows)",
                n=int(rows.sum()),
                all=int(self.kept.sum()),
                flags="--bad-rows set-aside",
            )
            raise Unsettled(cause(self.first(rows, role)), "bad_rows", ["set-aside"], advice)
        self.set_aside(rows, reason)

    def texts_in_use(self, role: str) -> list[str]:
        """A column's distinct texts, but empty for those that no wagon has or could inherit."""
        column = self.column[role]
        rows = self.kept | self.headings
        rows[self.train_rows[self.kept]] = True
        in_use = np.bincount(column.codes[rows], minlength=len(column.texts))
        return [cell if used else "" for cell, used in zip(column.texts, in_use, strict=True)]

    def first(self, rows: np.ndarray, role: str) -> dict[str, str]:
        index = int(rows.argmax())
        return {
            "where": at(self.name, self.numbers[index]),
            "header": self.table.header(role),
            "value": self.column[role].text_at(index),
        }

    def drop(self, role: str) -> None:
        """Leave a column unused after all."""
        self.table.places.pop(role, None)
        self.column.pop(role, None)
