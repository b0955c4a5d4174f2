"""A table whose layout is known, and the means to go through its columns quickly."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from yardlib.shell.reading import records
from yardlib.shell.reading.formats.grid import Grid
from yardlib.words import text


@dataclass
class Table:
    """Text cells by role, indexed by row number, which repeats where a row is unfolded.

    `places` has the roles that stand in a column of `names`; `derived` says where the others
    come from. The cells `when` are the titles that date each row, and `around` are the words of
    the "title", the "sheet", the "file" and the "folder". `header_cells` are the header's rows,
    which each printed page may repeat, and `margins` are the first columns that have no role.
    `samples` has some filled cells of every column, by row, and `lines` the cells of the rows
    unlike wagons.
    """

    grid: Grid
    header_row: int
    names: list[str]
    places: dict[str, int]
    cells: dict[str, pd.Series]
    rows_in: int
    set_aside: dict[int, str]
    samples: dict[int, dict[int, str]]
    header_cells: list[list[str]]
    margins: list[pd.Series]
    derived: dict[str, str] = field(default_factory=dict)
    lines: dict[int, list[str]] = field(default_factory=dict)
    around: dict[str, str] = field(default_factory=dict)
    also_used: set[int] = field(default_factory=set)
    remarks: records.Remarks = field(default_factory=records.Remarks)
    remainders: dict[str, int] = field(default_factory=dict)
    layout: str = "wagons"
    named_by: str = "column"
    is_unfolded: bool = False
    is_totalled: bool = False

    @property
    def name(self) -> str:
        return self.grid.name

    @property
    def used(self) -> set[int]:
        return {*self.places.values(), *self.also_used}

    def taken(self, rows: np.ndarray) -> "Table":
        """The table with these rows only, which are counted from 0 and may repeat."""
        cells = {role: column.iloc[rows] for role, column in self.cells.items()}
        return replace(self, cells=cells, margins=[column.iloc[rows] for column in self.margins])

    def header(self, role: str) -> str:
        if role in self.derived:
            return self.derived[role]
        return self.column_name(self.places[role])

    def column_name(self, place: int) -> str:
        return self.names[place] or text("column {n}", n=place + 1)


class Column:
    """A column as its distinct texts, so that each is parsed once however many rows hold it."""

    def __init__(self, cells: pd.Series) -> None:
        self.codes, distinct = pd.factorize(cells)
        self.texts: list[str] = distinct.tolist()

    def spread(self, parsed: Any, dtype: Any = None) -> np.ndarray:
        return np.asarray(parsed, dtype=dtype)[self.codes]

    def where(self, test: Callable[[str], Any]) -> np.ndarray:
        found = [bool(test(cell)) for cell in self.texts]
        return self.spread(found, bool) if any(found) else np.zeros(len(self.codes), bool)

    def as_text(self, parsed: list[str]) -> Any:
        return pd.array(parsed, dtype="str").take(self.codes)

    def text_at(self, index: int) -> str:
        return self.texts[self.codes[index]]
