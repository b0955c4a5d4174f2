"""Sorting sheets in an Excel file: a list of the trains, and a page for each. Text stays text."""

import io
import re
import textwrap
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import xlsxwriter

from yardlib.errors import YardError
from yardlib.shell.workbook.setup.excel import write_text
from yardlib.shell.workbook.sheets import Sheet
from yardlib.sorting import sheet as wording
from yardlib.sorting.planner import Plan
from yardlib.sorting.trains import Train
from yardlib.words import text, translated

_A4, _LONGEST_TAB = 9, 31
_LINE_POINTS, _MOST_ROW_POINTS = 14, 409
# A sheet of more lines would be too small to read on one page.
_MOST_LINES_ON_A_PAGE = 100
_CUT_WIDTHS = (5, 10, 8, 14, 30, 38)
_LIST_WIDTHS = (24, 9, 9, 9, 10, 13, 8, 70)


def check_new(path: Path) -> None:
    """Refuse a name that cannot be written to, before any time is spent on planning."""
    if path.suffix.lower() != ".xlsx":
        raise YardError(text("{file}: the name of an Excel file must end in .xlsx", file=path))
    if path.exists() or path.is_symlink():
        raise YardError(text("{file} exists already; name another file with -o", file=path))
    path.parent.mkdir(parents=True, exist_ok=True)


def write_sheets(
    path: Path, sheets: Sequence[Sheet], notes: Sequence[str], label: wording.Label = str
) -> None:
    """Write a new file. `notes` go on every page, and `label` names the destinations."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        styles = _styles(book)
        listing = _Page(book, text("Trains"), _LIST_WIDTHS, styles)
        listing.sheet.set_landscape()
        listing.sentences([text("Sorting plans")], "title")
        listing.sentences([*notes, text("“Optimal” means proved so within the yard model.")])
        headings = [text("train"), text("wagons"), text("groups"), text("cycles"), text("minutes")]
        listing.cells([*headings, text("lower bound"), text("gap"), text("result")], "heading")
        listing.sheet.repeat_rows(listing.row - 1)
        taken = {text("Trains").casefold(), "history"}
        # Trains without a plan come first, where they are not overlooked.
        for sheet in sorted(sheets, key=lambda sheet: bool(sheet.plan)):
            train, plan = sheet.train, sheet.plan
            about = [train.name, len(train.wagons), train.groups]
            if not plan:
                reason = text("Not planned: {reason}", reason=" ".join(sheet.notes))
                listing.cells([*about, "", "", "", "", reason])
                continue
            page = _Page(book, _tab(train.name, taken), _CUT_WIDTHS, styles)
            _write_plan(page, plan, train, [*notes, *sheet.notes], label)
            figures = [plan.sortings, plan.minutes, plan.lower_bound_minutes, "", _result(plan)]
            listing.cells(about + figures)
            row, link = listing.row - 1, f"internal:'{page.sheet.name}'!A1"
            listing.sheet.write_number(row, 6, plan.gap, styles["share"])
            listing.sheet.write_url(row, 0, link, styles["link"], train.name)
    with path.open("xb") as file:
        file.write(content.getvalue())


def _result(plan: Plan) -> str:
    if plan.is_already_in_order:
        return text("already in order")
    if plan.warning:
        return text("best found; the gap is wide")
    verdicts = {"optimal": text("optimal"), "best found": text("best found")}
    return verdicts.get(
        plan.verdict, text("by the {method} method", method=translated(plan.method))
    )


def _write_plan(
    page: "_Page", plan: Plan, train: Train, notes: list[str], label: wording.Label
) -> None:
    page.sentences([wording.sheet_title(plan, train)], "title")
    page.sentences([*wording.opening(plan), *notes])
    headings = [text("cut"), text("to track"), text("wagons"), text("uncouple after")]
    page.cells([*headings, text("destinations"), text("wagon numbers")], "heading")
    page.sheet.repeat_rows(page.row - 1)
    for number, cuts in groupby(wording.sheet_rows(plan, train, label), lambda row: int(row[0])):
        page.sentences([wording.cycle_heading(plan, number)], "cycle")
        for _, _, cut, track, wagons, numbers, bound_for, last in cuts:
            page.cells([cut, track, wagons, last, bound_for, numbers])
    finish, order = wording.closing(plan, train, label)
    page.sentences([finish], "cycle")
    page.sentences([order])
    page.sheet.fit_to_pages(1, int(page.lines <= _MOST_LINES_ON_A_PAGE))


def _tab(name: str, taken: set[str]) -> str:
    """A name that Excel allows for a worksheet, and that no other has."""
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f\U00010000-\U0010ffff]", "_", name).strip() or "_"
    tab, number = stem[:_LONGEST_TAB], len(taken)
    while tab.casefold() in taken:
        tab, number = f"{stem[: _LONGEST_TAB - 9]} ({number})", number + 1
    taken.add(tab.casefold())
    return tab


def _styles(book: Any) -> dict[str, Any]:
    plain = {"text_wrap": True, "valign": "top", "align": "left", "font_size": 10}
    cell = plain | {"bottom": 4}
    styles = {
        "plain": plain,
        "title": plain | {"bold": True, "font_size": 11},
        "cycle": plain | {"bold": True, "bg_color": "#E8E8E8"},
        "heading": plain | {"bold": True, "top": 1, "bottom": 1},
        "cell": cell,
        "minutes": cell | {"num_format": "0.0"},
        "share": cell | {"num_format": "0.0%"},
        "link": cell | {"underline": 1, "font_color": "#0072B2"},
    }
    return {name: book.add_format(style) for name, style in styles.items()}


class _Page:
    """A worksheet that is written row by row, with each row as high as its text needs."""

    def __init__(self, book: Any, name: str, widths: Sequence[int], styles: dict[str, Any]) -> None:
        self.sheet, self.widths, self.styles = book.add_worksheet(name), widths, styles
        self.row = self.lines = 0
        self.sheet.set_paper(_A4)
        self.sheet.set_margins(0.6, 0.4, 0.5, 0.6)
        self.sheet.set_footer("&L&A")
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def sentences(self, sentences: Sequence[str], style: str = "plain") -> None:
        for sentence in sentences:
            self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "")
            write_text(self.sheet, self.row, 0, sentence, self.styles[style])
            self._next_row([(sentence, sum(self.widths))])

    def cells(self, values: Sequence[Any], style: str = "cell") -> None:
        for column, value in enumerate(values):
            if isinstance(value, str):
                write_text(self.sheet, self.row, column, value, self.styles[style])
            else:
                shown = self.styles["minutes" if isinstance(value, float) else style]
                self.sheet.write_number(self.row, column, value, shown)
        self._next_row([p for p in zip(values, self.widths, strict=True) if isinstance(p[0], str)])

    def _next_row(self, texts: Sequence[tuple[str, int]]) -> None:
        long = [len(textwrap.wrap(words, width)) for words, width in texts if len(words) > width]
        lines = max([1, *long])
        self.sheet.set_row(self.row, min(lines * _LINE_POINTS, _MOST_ROW_POINTS))
        self.row, self.lines = self.row + 1, self.lines + lines
