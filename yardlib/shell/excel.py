"""The one writer of Excel files. Text stays text, and numbers stay numbers."""

import io
import math
import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from textwrap import wrap
from typing import Any

import xlsxwriter

from yardlib.errors import YardError
from yardlib.words import text

A4 = 9
WRAPPED = {"text_wrap": True, "valign": "top"}
SHADED = {"bg_color": "#FFF8DC"}
WARNING = {"bold": True, "font_color": "#B00020"}
_LONGEST_NAME, _MOST_ROW_POINTS, _LETTERS_PER_WIDTH = 31, 409, 0.95
# What Excel forbids in a sheet's name, and what would break a link to it.
_FORBIDDEN = r"[\[\]:*?/\\'!#\"\x00-\x1f\U00010000-\U0010ffff]"


class ExcelFile:
    """A workbook in memory, so that a full disk is a plain OSError of the caller's."""

    def __init__(self, created: datetime | None = None) -> None:
        self._stream = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._stream, {"in_memory": True})
        self.book.set_properties({"created": created} if created else {})
        self.style = cache(lambda **properties: self.book.add_format(properties))
        # Excel keeps this name for itself.
        self._taken = {"history"}

    def add(self, name: str, widths: Sequence[float] = (), filler: str = "") -> "Worksheet":
        """A new sheet under a name that Excel allows. `filler` replaces what it forbids."""
        stem = re.sub(_FORBIDDEN, filler, name).strip() or "_"
        name, number = stem[:_LONGEST_NAME].strip(), len(self._taken) - 1
        while name.casefold() in self._taken:
            name, number = f"{stem[: _LONGEST_NAME - 7]} ({number})", number + 1
        self._taken.add(name.casefold())
        return Worksheet(self, name, widths)

    def content(self) -> bytes:
        self.book.close()
        return self._stream.getvalue()


class Worksheet:
    """A sheet that is written from the top down. `row` is the next one, counted from 0.

    Keywords are XlsxWriter's properties of a format, and `sheet` is its own worksheet.
    """

    def __init__(self, file: ExcelFile, name: str, widths: Sequence[float]) -> None:
        self.file, self.name, self.widths = file, name, widths
        self.sheet = file.book.add_worksheet(name)
        self.row = self.lines = 0
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def cell(self, column: int, value: Any, **style: Any) -> None:
        """Write into the present row. Text is never taken for a formula."""
        place, look = (self.row, column), self.file.style(**style)
        if value is None or value == "":
            self.sheet.write_blank(*place, None, look)
        elif isinstance(value, bool):
            self.sheet.write_boolean(*place, value, look)
        elif not isinstance(value, str):
            self.sheet.write_number(*place, value, look)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own XML.
            self.sheet.write_rich_string(*place, value[:1], value[1:2], value[2:], look)
        else:
            self.sheet.write_string(*place, value, look)

    def formula(self, column: int, formula: str, value: float, **style: Any) -> None:
        """It carries yardlib's value too, for programs that do not calculate."""
        known = "" if math.isnan(value) else float(value)
        self.sheet.write_formula(self.row, column, f"={formula}", self.file.style(**style), known)

    def link(self, column: int, to: "Worksheet", words: str, **style: Any) -> None:
        look = self.file.style(underline=1, font_color="#0072B2", **style)
        self.sheet.write_url(self.row, column, f"internal:'{to.name}'!A1", look, words)

    def line(self, values: Sequence[Any], **style: Any) -> None:
        """A whole row in one style."""
        for column, value in enumerate(values):
            self.cell(column, value, **style)
        self.next_row(values if style.get("text_wrap") else ())

    def note(self, words: str, **style: Any) -> None:
        """A row of prose across all the columns."""
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "")
        self.cell(0, words, **WRAPPED | style)
        self.next_row([words], [sum(self.widths)])

    def next_row(self, wrapped: Sequence[Any] = (), widths: Sequence[float] = ()) -> None:
        """Leave the row as high as these values need.

        LibreOffice does not fit the height of a row to its text, nor Excel to merged cells.
        """
        needed = [
            sum(len(wrap(line, int(_LETTERS_PER_WIDTH * width))) for line in value.splitlines())
            for value, width in zip(wrapped, widths or self.widths, strict=False)
            if isinstance(value, str) and (len(value) > width / 2 or "\n" in value)
        ]
        lines = max([1, *needed])
        if wrapped:
            self.sheet.set_row(self.row, min(15 * lines + 2 * (lines > 1), _MOST_ROW_POINTS))
        self.row, self.lines = self.row + 1, self.lines + lines


def check_new(path: Path, suffix: str = ".xlsx") -> None:
    """Refuse a name that cannot be written to, before any time is spent on the content."""
    if path.suffix.lower() != suffix:
        raise YardError(text("{file}: the name of an Excel file must end in .xlsx", file=path))
    if path.exists() or path.is_symlink():
        raise YardError(
            text("{file} already exists and is left as it is; choose another name", file=path)
        )


def write_new(path: Path, content: bytes, suffix: str = ".xlsx") -> None:
    """Write a file that does not exist yet."""
    check_new(path, suffix)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)
