"""A table whose layout is known, and the means to go through its columns quickly."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from yardlib.shell.reading import records
from yardlib.shell.reading.formats.grid import Grid
from yardlib.shell.reading.layout.header import Header
from yardlib.words import text


@dataclass
class Table:
    """Text cells by role, indexed by row number; in a matrix a row's number repeats.

    `places` has the roles that stand in a column of `names`; `derived` says where the others
    come from. `header_cells` are the header's rows, which each printed page may repeat, and
    `margins` are the first columns that have no role. `filled` are the columns with values.
    """

    name: str
    form: str
    header_row: int
    names: list[str]
    places: dict[str, int]
    cells: dict[str, pd.Series]
    rows_in: int
    set_aside: dict[int, str]
    header_cells: list[list[str]] = field(default_factory=list)
    margins: list[pd.Series] = field(default_factory=list)
    derived: dict[str, str] = field(default_factory=dict)
    filled: set[int] = field(default_factory=set)
    also_used: set[int] = field(default_factory=set)
    remarks: records.Remarks = field(default_factory=records.Remarks)
    layout: str = "wagons"
    named_by: str = "column"

    def header(self, role: str) -> str:
        if role in self.derived:
            return self.derived[role]
        return self.column_name(self.places[role])

    def column_name(self, place: int) -> str:
        return self.names[place] or text("column {n}", n=place + 1)


def rows_above(grid: Grid, count: int, header: Header) -> dict[int, str]:
    """Why each of the first rows is set aside. The header's last row is not counted."""
    return {
        row: records.HEADER
        if row >= header.first
        else (records.ABOVE_HEADER if any(cells) else records.EMPTY)
        for row, cells in enumerate(grid.head[:count], 1)
        if row != header.last
    }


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
