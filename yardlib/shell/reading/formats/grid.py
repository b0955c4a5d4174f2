"""A sheet of text cells, with merges filled and errors marked."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from yardlib.errors import YardError
from yardlib.shell.reading.options import HEADER_SEARCH_ROWS, MAX_ROWS, MAX_SHEET_CELLS
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.words import counted, first_few, text, whole_letters

NumberedRows = list[tuple[int, list[str]]]
Cell = tuple[int, int]
Merge = tuple[Cell, Cell]
ERROR = "#N/A"
# A formula whose value was never saved.
UNSAVED = "#FORMULA!"


@dataclass(frozen=True)
class Grid:
    """The first rows of a table, and a way to load some of its columns.

    `load(header_row, columns)` gives the text below that row, indexed by row number as a
    spreadsheet shows it. Rows count from 1 and columns from 0. A block that is cut out of a sheet
    has `top` rows above its `head`, and the name of the sheet that it is `part_of`. `hidden` are
    the numbers of the rows that the spreadsheet hides, or shows struck out.
    """

    name: str
    form: str
    head: list[list[str]]
    load: Callable[[int, Sequence[int]], pd.DataFrame]
    sheet: str = ""
    # Whether the header is the names of the columns, so that no row below it is part of it.
    named_columns: bool = False
    top: int = 0
    part_of: str = ""
    hidden: Collection[int] = ()

    @property
    def whole(self) -> str:
        return self.part_of or self.name

    def at(self, row: int) -> str:
        """The place of a row of the head, for a message."""
        return at(self.name, self.top + row)

    def window(self, cells: pd.DataFrame) -> "Grid":
        """A block of this grid, from some of what `load` gave. Its columns keep their numbers."""
        corner = f"{xl_col_to_name(int(cells.columns[0]))}{cells.index[0]}"
        cells = cells.reindex(columns=range(int(cells.columns[-1]) + 1), fill_value="")
        return replace(
            self,
            name=text("{sheet}, from cell {cell}", sheet=self.whole, cell=corner),
            head=cells.head(HEADER_SEARCH_ROWS).to_numpy().tolist(),
            load=lambda skipped, columns: cells.iloc[skipped:][list(columns)].astype("str"),
            named_columns=self.named_columns and cells.index[0] == 1,
            top=int(cells.index[0]) - 1,
            part_of=self.whole,
        )

    def rows(self) -> NumberedRows:
        """Every row that is not empty, with its number: for small tables."""
        width = max(map(len, self.head), default=0)
        cells = self.load(0, range(width))
        stripped = ((row[0], [cell.strip() for cell in row[1:]]) for row in cells.itertuples())
        return [(number, row) for number, row in stripped if any(row)]


def cell_text(value: Any) -> str:
    """A typed cell as text. Whole numbers lose the `.0` that spreadsheets give them."""
    if isinstance(value, str):
        return whole_letters(value)
    if type(value) is float and value.is_integer():
        return str(int(value))
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def text_frame(columns: dict[int, Any], header_row: int, name: str) -> pd.DataFrame:
    """Columns of text as the frame that `Grid.load` returns."""
    frame = pd.DataFrame({place: pd.Series(cells, dtype="str") for place, cells in columns.items()})
    check_row_count(len(frame), name)
    frame.index = pd.RangeIndex(header_row + 1, header_row + 1 + len(frame))
    return frame


def check_row_count(rows: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise YardError(
            text(
                "{file}: {rows:,} rows are more than the limit of {limit:,}",
                file=name,
                rows=rows,
                limit=MAX_ROWS,
            )
        )


def check_cell_count(rows: int, columns: int, name: str) -> None:
    """The whole rectangle is held in memory, however few of its cells are filled."""
    if rows * columns > MAX_SHEET_CELLS:
        raise YardError(
            text(
                "{file}: a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
                "{limit:,} cells; delete any stray far cells, or save it as CSV",
                file=name,
                rows=rows,
                columns=columns,
                limit=MAX_SHEET_CELLS,
            )
        )


def sheet_name(file: str, title: str) -> str:
    return text("{file}, sheet {title}", file=file, title=title)


def chosen_sheets(
    titles: list[str], hidden: Collection[str], wanted: str, name: str, notes: list[str]
) -> list[str]:
    """The sheet named, or else every visible sheet."""
    if wanted and wanted not in titles:
        cause = text("{file}: it has no sheet {title!r}", file=name, title=wanted)
        raise Unsettled(cause, "sheet", titles)
    if hidden and not wanted:
        notes.append(
            counted(
                "{file}: the hidden sheet {titles} is not read; the setting sheet reads it.",
                "{file}: the hidden sheets {titles} are not read; the setting sheet reads one.",
                len(hidden),
                file=name,
                titles=first_few([title for title in titles if title in hidden]),
            )
        )
    return [wanted] if wanted else [title for title in titles if title not in hidden]


def mark_errors(rows: list[list[Any]], cells: dict[Cell, str]) -> None:
    for (row, column), mark in cells.items():
        if 0 <= row < len(rows) and column < len(rows[row]):
            rows[row][column] = mark


def fill_merges(rows: list[list[Any]], merges: Sequence[Merge], name: str) -> None:
    """Repeat each merged cell down its rows. Across columns it stays one value, in the first."""
    spans = [(top, min(bottom + 1, len(rows)), left) for (top, left), (bottom, _) in merges]
    check_cell_count(sum(max(end - top, 0) for top, end, _ in spans), 1, name)
    for top, end, left in spans:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : end]:
                row[left] = rows[top][left]


class SpannedCells:
    """Rows built cell by cell from markup, in which a cell may span rows and columns."""

    def __init__(self, name: str) -> None:
        self.name, self.width = name, 1
        self.rows: list[list[str]] = []
        # For each column that a cell from above covers: its text, and its last row.
        self._covered: dict[int, tuple[str, int]] = {}
        self._column = 0
        self.hidden: set[int] = set()

    def begin_row(self, number: int = 0) -> None:
        """Begin the next row, or the one of that number."""
        number = max(number, len(self.rows) + 1)
        check_cell_count(number, self.width, self.name)
        while len(self.rows) < number:
            self.rows.append(row := [])
            if self._covered:
                self._covered = {c: v for c, v in self._covered.items() if v[1] >= len(self.rows)}
                row += [""] * self.width
                for column, (value, _) in self._covered.items():
                    row[column] = value
        self._column = 0

    def add(self, value: str, down: int = 1, across: int = 1, number: int = 0) -> None:
        """Add a cell in the next free column, or in the one of that number."""
        row, column = self.rows[-1], max(self._column, number - 1)
        while not number and column in self._covered:
            column += 1
        self._column = column + min(across, 1000)
        if self._column > self.width:
            self.width = self._column
            check_cell_count(max(len(self.rows), HEADER_SEARCH_ROWS), self.width, self.name)
        row += [""] * (self._column - len(row))
        row[column] = value
        for place in range(column, self._column) if down > 1 else ():
            self._covered[place] = row[place], len(self.rows) + down - 1

    def grid(self, name: str, form: str, sheet: str = "") -> Grid:
        return replace(grid_of_rows(name, form, self.rows, sheet), hidden=self.hidden)


def grid_of_rows(name: str, form: str, rows: Sequence[Sequence[Any]], sheet: str = "") -> Grid:
    """A grid over rows of typed cells. A short row is empty to its end."""

    def load(header_row: int, columns: Sequence[int]) -> pd.DataFrame:
        body = rows[header_row:]
        cells = {
            place: [cell_text(row[place]) if place < len(row) else "" for row in body]
            for place in columns
        }
        return text_frame(cells, header_row, name)

    return Grid(name, form, head_of(rows), load, sheet)


def grid_of_columns(
    name: str, form: str, first: pd.DataFrame, column: Callable[[int], pd.Series]
) -> Grid:
    """A grid over typed columns, of which `first` has the top. Their names stand as row 1."""
    names = [cell_text(header) for header in first.columns]

    def load(header_row: int, columns: Sequence[int]) -> pd.DataFrame:
        cells = {}
        for place in columns:
            codes, values = pd.factorize(column(place))
            texts = pd.array([*map(cell_text, values), "", names[place]], dtype="str")
            codes = np.r_[len(values) + 1, np.where(codes < 0, len(values), codes)]
            cells[place] = texts.take(codes[header_row:])
        return text_frame(cells, header_row, name)

    rows = head_of(first.itertuples(index=False))
    return Grid(name, form, [names, *rows], load, named_columns=True)


def head_of(rows: Iterable[Sequence[Any]]) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in islice(rows, HEADER_SEARCH_ROWS)]
