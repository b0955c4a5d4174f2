"""A sheet of text cells, whatever kind of file it came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.reading.options import HEADER_SEARCH_ROWS, MAX_ROWS

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Grid:
    """The first rows of a table, and a way to load some of its columns.

    `load(header_row, columns)` gives the text below that row, indexed by row number as a
    spreadsheet shows it. Rows count from 1 and columns from 0.
    """

    name: str
    form: str
    head: list[list[str]]
    load: Callable[[int, Sequence[int]], pd.DataFrame]

    def rows(self) -> Rows:
        """Every row that is not empty, with its number: for small tables."""
        width = max(map(len, self.head), default=0)
        cells = self.load(0, range(width))
        stripped = ((row[0], [cell.strip() for cell in row[1:]]) for row in cells.itertuples())
        return [(number, row) for number, row in stripped if any(row)]


def cell_text(value: Any) -> str:
    """A typed cell as text. Whole numbers lose the `.0` that spreadsheets give them."""
    if isinstance(value, str):
        return value
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return str(value)


def text_frame(columns: dict[int, Any], header_row: int, name: str) -> pd.DataFrame:
    """Columns of text as the frame that `Grid.load` returns."""
    frame = pd.DataFrame({place: pd.Series(cells, dtype="str") for place, cells in columns.items()})
    check_row_count(len(frame), name)
    frame.index = pd.RangeIndex(header_row + 1, header_row + 1 + len(frame))
    return frame


def check_row_count(rows: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise YardError(f"{name}: {rows:,} rows are more than the limit of {MAX_ROWS:,}")


def grid_of_rows(name: str, form: str, rows: Sequence[Sequence[Any]]) -> Grid:
    """A grid over rows of typed cells, all of one width."""

    def load(header_row: int, columns: Sequence[int]) -> pd.DataFrame:
        body = rows[header_row:]
        cells = {place: [cell_text(row[place]) for row in body] for place in columns}
        return text_frame(cells, header_row, name)

    return Grid(name, form, head_of(rows), load)


def grid_of_columns(
    name: str, form: str, headers: Sequence[Any], column: Callable[[int], pd.Series]
) -> Grid:
    """A grid over typed columns, whose names stand as row 1."""
    names = [cell_text(header) for header in headers]

    def load(header_row: int, columns: Sequence[int]) -> pd.DataFrame:
        cells = {}
        for place in columns:
            codes, values = pd.factorize(column(place))
            texts = pd.array([*map(cell_text, values), "", names[place]], dtype="str")
            codes = np.r_[len(values) + 1, np.where(codes < 0, len(values), codes)]
            cells[place] = texts.take(codes[header_row:])
        return text_frame(cells, header_row, name)

    return Grid(name, form, [names], load)


def head_of(rows: Iterable[Sequence[Any]]) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in islice(rows, HEADER_SEARCH_ROWS)]
