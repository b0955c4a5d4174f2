"""The cells of a set-up workbook. Defined names mark its headings, whatever their language."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter
from openpyxl.utils.cell import coordinate_to_tuple

from yardlib.errors import YardError
from yardlib.shell.reading.formats.unpacking import check_packed_workbook
from yardlib.shell.reading.formats.workbooks import SETUP_MARK
from yardlib.shell.settings.conversion import convert
from yardlib.words import text

_REFERENCE = re.compile(r"(?:'(.+)'|([^']+))!\$?([A-Z]+)\$?(\d+)")


def mark(table: str, column: str) -> str:
    """The defined name of a column's heading."""
    return f"yardlib_{table}_{column}"


@dataclass(frozen=True)
class Cell:
    """`value` is None if the cell is empty."""

    file: str
    sheet: str
    row: int
    column: int
    value: Any
    number_format: str

    @property
    def address(self) -> str:
        return f"{get_column_letter(self.column)}{self.row}"

    @property
    def filled(self) -> bool:
        return self.value is not None and bool(str(self.value).strip())

    def read(self, kind: Any, name: str) -> Any:
        """The value as `kind`, or a refusal that calls it `name`."""
        value = self.value
        if not self.filled:
            raise fault([self], text("{name} is empty; fill it in, or clear the row", name=name))
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            cause = text(
                "the spreadsheet has turned {name} into a date or time; give the cell the format "
                "General for a number, or Text for text, and type it again",
                name=name,
            )
            raise fault([self], cause)
        if isinstance(value, str):
            value = value.strip()
        elif "percent" in name and "%" in self.number_format:
            cause = text("{name} is in per cent already; type it without the sign", name=name)
            raise fault([self], cause)
        elif kind is bool and value in (0, 1):
            value = bool(value)
        elif kind is str and not isinstance(value, bool):
            shows_zeros = set(self.number_format) == {"0"}
            value = f"{value:.15g}".zfill(len(self.number_format) * shows_zeros)
        with blaming(self):
            return convert(value, kind, name)


Row = dict[str, Cell]


def fault(cells: Iterable[Cell], cause: object) -> YardError:
    """A refusal that names the cells. Neighbours in a column are named as a range."""
    ordered = sorted(set(cells), key=lambda cell: (cell.sheet, cell.column, cell.row))
    runs: dict[str, list[list[Cell]]] = {}
    for cell in ordered:
        found = runs.setdefault(cell.sheet, [])
        if found and (found[-1][-1].column, found[-1][-1].row + 1) == (cell.column, cell.row):
            found[-1].append(cell)
        else:
            found.append([cell])
    places = []
    for sheet, found in runs.items():
        named = ", ".join(r[0].address + f":{r[-1].address}" * (len(r) > 1) for r in found)
        places.append(
            text("sheet {sheet!r}, cell {cell}", sheet=sheet, cell=named)
            if named.isalnum()
            else text("sheet {sheet!r}, cells {cells}", sheet=sheet, cells=named)
        )
    where = {"file": ordered[0].file, "place": "; ".join(places)}
    return YardError(text("{file}, {place}: {cause}", cause=cause, **where))


@contextmanager
def blaming(*cells: Cell) -> Iterator[None]:
    """Name these cells in any refusal."""
    try:
        yield
    except YardError as error:
        raise fault(cells, error) from None


def built(
    make: Callable[[dict[str, Any]], Any], values: dict[str, Any], cells: dict[str, list[Cell]]
) -> Any:
    """`make(values)`. A refusal is laid on the cells of the values that it is about."""
    try:
        return make(values)
    except YardError as error:
        blamed = [name for name in error.about if name in cells] or values
        raise fault((cell for name in blamed for cell in cells[name]), error) from None


def once(seen: dict[Any, Cell], key: Any, cell: Cell) -> None:
    if seen.setdefault(key, cell) is not cell:
        raise fault([seen[key], cell], text("{name} is listed twice", name=cell.value))


class SetupFile:
    """An opened set-up workbook. Only the columns that are asked for are looked at."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name, self._content = name, content
        try:
            check_packed_workbook(content, name)
            self._typed = self._opened(data_only=False)
        except YardError:
            raise
        except Exception:  # openpyxl has no error of its own for a damaged or foreign file.
            raise YardError(
                text(
                    "{file}: this cannot be opened as a set-up workbook; save it as an Excel "
                    "workbook (.xlsx) without a password",
                    file=name,
                )
            ) from None
        if SETUP_MARK not in self._typed.defined_names:
            raise YardError(
                text(
                    "{file}: this is not a set-up workbook. If it holds wagons, give it as the "
                    "data file; yardlib setup makes a set-up workbook from it",
                    file=name,
                )
            )

    def _opened(self, data_only: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(io.BytesIO(self._content), data_only=data_only)

    @cached_property
    def _calculated(self) -> Any:
        return self._opened(data_only=True)

    def marked(self, name: str) -> Cell:
        defined = self._typed.defined_names.get(name)
        found = _REFERENCE.fullmatch(defined.attr_text if defined else "")
        sheet = (found[2] or found[1].replace("''", "'")) if found else ""
        if not found or sheet not in self._typed:
            raise YardError(
                text(
                    "{file}: the sheet, column or heading with the defined name {name} has been "
                    "deleted; undo that, or copy your values into a new set-up workbook",
                    file=self.name,
                    name=name,
                )
            )
        return self._cell(sheet, *coordinate_to_tuple(found[3] + found[4]))

    def rows(self, table: str, columns: Sequence[str]) -> list[Row]:
        """The rows under a table's headings that have anything in these columns."""
        headings = {column: self.marked(mark(table, column)) for column in columns}
        first = headings[columns[0]]
        if len({(cell.sheet, cell.row) for cell in headings.values()}) > 1:
            raise fault(headings.values(), text("these headings must stand in one row"))
        rows = (
            {name: self._cell(first.sheet, row, cell.column) for name, cell in headings.items()}
            for row in range(first.row + 1, self._typed[first.sheet].max_row + 1)
        )
        return [row for row in rows if any(cell.value is not None for cell in row.values())]

    def _cell(self, sheet: str, row: int, column: int) -> Cell:
        stored = self._typed[sheet].cell(row, column)
        if is_formula := stored.data_type == "f":
            stored = self._calculated[sheet].cell(row, column)
        cell = Cell(self.name, sheet, row, column, stored.value, stored.number_format)
        if stored.data_type == "e":
            raise fault([cell], text("the cell holds the error {error}", error=stored.value))
        # A formula whose result is empty text has the type "str".
        if is_formula and stored.value is None and stored.data_type != "str":
            cause = text(
                "the formula has not been calculated; open the workbook in a spreadsheet and "
                "save it, or type the value"
            )
            raise fault([cell], cause)
        if isinstance(stored, openpyxl.cell.MergedCell):
            raise fault([cell], text("the cell is merged with another; unmerge and fill in each"))
        return cell
