"""Lay the set-up workbook's sheets out in Excel, with validation and the marks that are read."""

import io
import re
from functools import cache
from itertools import zip_longest
from textwrap import wrap
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from yardlib.shell.reading.workbooks import SETUP_MARK
from yardlib.shell.settings.cells import mark
from yardlib.shell.settings.sheets import SETUP_FORMAT
from yardlib.shell.workbook.setup.form import Entry, Sheet
from yardlib.words import text

_LINE_POINTS, _LETTERS_PER_WIDTH = 15, 0.95
# Rows under a list that have its validation, for those that the user adds.
_ROWS_TO_ADD = 1000
_LONGEST_NAME, _LONGEST_MESSAGE = 31, 255
_PLAIN = {"valign": "top", "text_wrap": True}
_SHADED = {"valign": "top", "bg_color": "#FFF8DC", "border": 1, "border_color": "#C8C0A0"}
_HEADING = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top", "bg_color": "#E4EAF0"}
_RULED = {"bottom": 1, "bottom_color": "#DDDDDD"}
_LEFT = {"align": "left", "indent": 1}
_GREY = {"font_color": "#666666"}


def to_excel(sheets: list[Sheet], warning: str) -> bytes:
    """`warning` stands on each sheet that shows figures from the data."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for sheet in sheets:
            shows_data = sheet.table in ("station", "destinations", "traffic")
            _Page(book, sheet).write(warning if shows_data else "")
    return file.getvalue()


class _Page:
    def __init__(self, book: Any, sheet: Sheet) -> None:
        self.book, self.sheet, self.row = book, sheet, 0
        name = re.sub(r"[\[\]:*?/\\]", "", sheet.title)[:_LONGEST_NAME].strip("' ")
        self.page = book.add_worksheet(name)
        self.style = cache(lambda **properties: book.add_format(properties))

    def write(self, warning: str) -> None:
        sheet, page = self.sheet, self.page
        page.write_string(0, 0, sheet.title, self.style(bold=True, font_size=14))
        self.row = 1
        if warning:
            self._note(warning, bold=True, font_color="#B00020")
        for note in sheet.notes:
            self._note(note)
        if sheet.table == "station":
            self._cell(self.row, 0, "format_version", _GREY)
            self._cell(self.row, 1, SETUP_FORMAT, _GREY | _LEFT)
            self._mark(SETUP_MARK, 1)
            self.row += 1
        if sheet.defaults:
            self._defaults()
        # The empty row keeps the notes out of what a spreadsheet sorts.
        self.row += 1
        self._table()
        page.hide_gridlines(2)
        page.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
        page.set_landscape()
        page.set_paper(9)
        page.fit_to_pages(1, 0)

    def _note(self, words: str, **style: Any) -> None:
        columns = self.sheet.columns
        self.page.merge_range(self.row, 0, self.row, len(columns) - 1, "", self.style(**_PLAIN))
        self._cell(self.row, 0, words, _PLAIN | style)
        self._fit(self.row, [words], [sum(column.width for column in columns)])
        self.row += 1

    def _defaults(self) -> None:
        self.row += 1
        self._note(
            text("The default, an invented example. Your own table is below it."),
            bold=True,
            **_GREY,
        )
        for values in [[column.heading for column in self.sheet.columns], *self.sheet.defaults]:
            for place, value in enumerate(values):
                self._cell(self.row, place, value, _PLAIN | _GREY | _LEFT)
            self._fit(self.row, values)
            self.row += 1

    def _fit(self, row: int, values: list[Any], widths: list[int] | None = None) -> None:
        """LibreOffice does not fit the height of a row to its text, nor Excel to merged cells."""
        widths = widths or [column.width for column in self.sheet.columns]
        lines = [
            sum(len(wrap(line, int(_LETTERS_PER_WIDTH * width))) for line in value.splitlines())
            for value, width in zip(values, widths, strict=False)
            if isinstance(value, str)
        ]
        self.page.set_row(row, _LINE_POINTS * max([1, *lines]) + 2)

    def _table(self) -> None:
        sheet, page, top = self.sheet, self.page, self.row
        rows = [*sheet.rows, *[[]] * sheet.spare]
        for place, column in enumerate(sheet.columns):
            # Rows that are added take the column's format, so that 07235 keeps its zero.
            page.set_column(place, place, column.width, self.style(**_typing(column.entry)))
            self._cell(top, place, column.heading, _HEADING | _LEFT)
            if column.key:
                self._mark(mark(sheet.table, column.key), place)
            if column.entry:
                self._validate(top + 1, top + len(rows) + _ROWS_TO_ADD, place, column.entry)
        self._fit(top, [column.heading for column in sheet.columns])
        for n, values in enumerate(rows):
            self._row(top + 1 + n, values, sheet.entries.get(n), n in sheet.bands)
        # Sorting would part the cells of a sheet of settings from their validation.
        if sheet.table == "destinations":
            page.autofilter(top, 0, top + len(rows), len(sheet.columns) - 1)
        if sheet.table in ("destinations", "other"):
            page.freeze_panes(top + 1, 0)

    def _row(self, row: int, values: list[Any], own: Entry | None, is_band: bool) -> None:
        self._fit(row, values)
        for place, (column, value) in enumerate(zip_longest(self.sheet.columns, values)):
            entry = own if column.key == "value" else column.entry
            if own and column.key == "value":
                self._validate(row, row, place, own)
            style = _SHADED | _typing(entry) if entry else _HEADING if is_band else _PLAIN | _RULED
            self._cell(
                row, place, value, style | _LEFT | (_GREY if column.key == "setting" else {})
            )

    def _mark(self, name: str, place: int) -> None:
        title = self.page.name.replace("'", "''")
        self.book.define_name(name, f"='{title}'!{xl_rowcol_to_cell(self.row, place, True, True)}")

    def _cell(self, row: int, place: int, value: Any, properties: dict[str, Any]) -> None:
        if isinstance(value, int | float) and value >= 10_000 and "border" not in properties:
            properties = properties | {"num_format": "#,##0"}
        style = self.style(**properties)
        if value is None or value == "":
            self.page.write_blank(row, place, None, style)
        elif isinstance(value, bool):
            self.page.write_string(row, place, str(value).lower(), style)
        elif isinstance(value, str):
            write_text(self.page, row, place, value, style)
        else:
            self.page.write_number(row, place, value, style)

    def _validate(self, first: int, last: int, place: int, entry: Entry) -> None:
        rule: dict[str, Any] = {"criteria": ">=", "value": 0}
        if entry.choices:
            rule = {"validate": "list", "source": list(entry.choices)}
            advice = text("Choose one of: {choices}.", choices=", ".join(entry.choices))
        elif entry.kind is int:
            rule["validate"], advice = "integer", text("Type a whole number of zero or more.")
        elif entry.kind is float:
            rule["validate"] = "decimal"
            advice = text("Type a number of zero or more, without its unit.")
        else:
            return
        self.page.data_validation(
            first, place, last, place, rule | {"error_message": advice[:_LONGEST_MESSAGE]}
        )


def _typing(entry: Entry | None) -> dict[str, Any]:
    return {"num_format": "@"} if entry and entry.kind in (str, bool) else {}


def write_text(page: Any, row: int, column: int, words: str, *style: Any) -> None:
    """Write text as it is, even where it looks like a formula or like XlsxWriter's own XML."""
    if words.startswith("<r>") and words.endswith("</r>"):
        page.write_rich_string(row, column, words[:1], words[1:2], words[2:], *style)
    else:
        page.write_string(row, column, words, *style)
