"""Lay the set-up workbook's tabs out in Excel, with validation and the marks that are read."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from yardlib.shell.excel import A4, SHADED, WARNING, WRAPPED, ExcelFile
from yardlib.shell.reading.formats.workbooks import SETUP_MARK
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.side_tables.lengths import Lengths
from yardlib.shell.settings.changing import change_settings, with_whole_paths
from yardlib.shell.settings.schema import Settings
from yardlib.shell.settings.setup.cells import mark
from yardlib.shell.settings.setup.contents import setup_tabs
from yardlib.shell.settings.setup.read import SETUP_FORMAT, TRACK_LISTS
from yardlib.shell.settings.setup.tabs import Entry, Tab
from yardlib.words import text

# Rows under a list that have its validation, for those that the user adds.
_ROWS_TO_ADD = 1000
_LONGEST_MESSAGE = 255
_ENTRY = SHADED | {"valign": "top", "border": 1, "border_color": "#C8C0A0"}
_HEADING = WRAPPED | {"bold": True, "bottom": 1, "bg_color": "#E4EAF0"}
_RULED = WRAPPED | {"bottom": 1, "bottom_color": "#DDDDDD"}
_GREY = {"font_color": "#666666"}


def setup_content(settings: Settings, data: Station | Lengths, in_file: dict[str, Any]) -> bytes:
    """The .xlsx file for this data, filled in with the settings that are the user's own."""
    settings = with_whole_paths(settings, Path.cwd())
    if any(len(getattr(settings.sorting, key)) > settings.sorting.tracks for key in TRACK_LISTS):
        # Left empty, the number of tracks would be read as that of the rows.
        settings = change_settings(settings, {"sorting.tracks": settings.sorting.tracks})
    file = ExcelFile()
    for tab in setup_tabs(settings, data, in_file):
        shows_data = tab.table in ("station", "destinations", "traffic")
        _TabWriter(file, tab).write(data.simulated and shows_data)
    return file.content()


class _TabWriter:
    def __init__(self, file: ExcelFile, tab: Tab) -> None:
        self.tab, self.page = tab, file.add(tab.title, [column.width for column in tab.columns])

    def write(self, is_simulated: bool) -> None:
        tab, page = self.tab, self.page
        page.line([tab.title], bold=True, font_size=14)
        if is_simulated:
            said = text(
                "Simulated data. What is taken from the wagon file describes no real station."
            )
            page.note(said, **WARNING)
        for note in tab.notes:
            page.note(note)
        if tab.table == "station":
            self._mark(SETUP_MARK, 1)
            self._row(["format_version", SETUP_FORMAT], [_GREY] * 2)
        if tab.defaults:
            page.next_row()
            said = text("The default, an invented example. Your own table is below it.")
            page.note(said, bold=True, **_GREY)
            for values in [[column.heading for column in tab.columns], *tab.defaults]:
                self._row(values, [WRAPPED | _GREY] * len(values))
        # The empty row keeps the notes out of what a spreadsheet sorts.
        page.next_row()
        self._table()
        page.sheet.hide_gridlines(2)
        page.sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
        page.sheet.set_landscape()
        page.sheet.set_paper(A4)
        page.sheet.fit_to_pages(1, 0)

    def _table(self) -> None:
        tab, page, top = self.tab, self.page, self.page.row
        rows = [*tab.rows, *[[]] * tab.spare]
        for place, column in enumerate(tab.columns):
            # Rows that are added take the column's format, so that 07235 keeps its zero.
            typing = page.file.style(**_typing(column.entry))
            page.sheet.set_column(place, place, column.width, typing)
            if column.key:
                self._mark(mark(tab.table, column.key), place)
            if column.entry:
                self._validate(top + 1, top + len(rows) + _ROWS_TO_ADD, place, column.entry)
        self._row([column.heading for column in tab.columns], [_HEADING] * len(tab.columns))
        for number, values in enumerate(rows):
            styles = []
            for place, column in enumerate(tab.columns):
                entry = tab.entries.get(number) if column.key == "value" else column.entry
                if entry and column.key == "value":
                    self._validate(page.row, page.row, place, entry)
                style = (
                    _ENTRY | _typing(entry)
                    if entry
                    else _HEADING
                    if number in tab.bands
                    else _RULED
                )
                styles.append(style | (_GREY if column.key == "setting" else {}))
            self._row(values, styles)
        # Sorting would part the cells of a sheet of settings from their validation.
        if tab.table == "destinations":
            page.sheet.autofilter(top, 0, top + len(rows), len(tab.columns) - 1)
        if tab.table in ("destinations", "other"):
            page.sheet.freeze_panes(top + 1, 0)

    def _row(self, values: list[Any], styles: Sequence[dict[str, Any]]) -> None:
        for place, (value, style) in enumerate(zip_longest(values, styles)):
            if isinstance(value, int | float) and value >= 10_000 and "border" not in style:
                style = style | {"num_format": "#,##0"}
            # Excel would translate a true boolean, and the list of choices would not know it.
            typed = str(value).lower() if isinstance(value, bool) else value
            self.page.cell(place, typed, align="left", indent=1, **style)
        self.page.next_row(values)

    def _mark(self, name: str, place: int) -> None:
        cell = xl_rowcol_to_cell(self.page.row, place, True, True)
        self.page.file.book.define_name(name, f"='{self.page.name}'!{cell}")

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
        self.page.sheet.data_validation(
            first, place, last, place, rule | {"error_message": advice[:_LONGEST_MESSAGE]}
        )


def _typing(entry: Entry | None) -> dict[str, Any]:
    return {"num_format": "@"} if entry and entry.kind in (str, bool) else {}
