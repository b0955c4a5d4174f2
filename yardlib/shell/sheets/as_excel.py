"""Sorting sheets in an Excel file: a list of the trains, and a page for each."""

from collections.abc import Sequence

from yardlib.shell.excel import A4, WRAPPED, ExcelFile, Worksheet
from yardlib.shell.workbook.train_plans import Planned
from yardlib.sorting.planner import Plan
from yardlib.sorting.sheet import Label, SortingSheet, lay_out
from yardlib.words import text, translated

# A sheet of more lines would be too small to read on one page.
_MOST_LINES_ON_A_PAGE = 100
_CUT_WIDTHS = (5, 10, 8, 14, 30, 38)
_LIST_WIDTHS = (24, 9, 9, 9, 10, 13, 8, 70)
_PLAIN = WRAPPED | {"align": "left", "font_size": 10}
_TITLE = _PLAIN | {"bold": True, "font_size": 11}
_CYCLE = _PLAIN | {"bold": True, "bg_color": "#E8E8E8"}
_HEADING = _PLAIN | {"bold": True, "top": 1, "bottom": 1}
_CELL = _PLAIN | {"bottom": 4}


def sheets_file(planned: Sequence[Planned], notes: Sequence[str], label: Label = str) -> bytes:
    """`notes` go on every page, and `label` names the destinations."""
    file = ExcelFile()
    headings = [text("train"), text("wagons"), text("groups"), text("cycles"), text("minutes")]
    headings += [text("lower bound"), text("gap"), text("result")]
    listing = file.add(text("Trains"), _LIST_WIDTHS)
    listing.sheet.set_landscape()
    proved = text("“Optimal” means proved so within the yard model.")
    _begin(listing, text("Sorting plans"), [*notes, proved], headings)
    # Trains without a plan come first, where they are not overlooked.
    for one in sorted(planned, key=lambda one: bool(one.plan)):
        train, plan = one.train, one.plan
        about = [train.name, len(train.wagons), train.groups]
        if not plan:
            reason = text("Not planned: {reason}", reason=" ".join(one.notes))
            listing.line([*about, "", "", "", "", reason], **_CELL)
            continue
        page = file.add(train.name, _CUT_WIDTHS, filler="_")
        _write_sheet(page, lay_out(plan, train, label), [*notes, *one.notes])
        values = [*about, plan.sortings, plan.minutes, plan.lower_bound_minutes, plan.gap]
        formats = [*["General"] * 4, "0.0", "0.0", "0.0%", "General"]
        for column, value in enumerate([*values, _result(plan)]):
            listing.cell(column, value, num_format=formats[column], **_CELL)
        listing.link(0, page, train.name, **_CELL)
        listing.next_row([train.name])
    return file.content()


def _result(plan: Plan) -> str:
    if plan.is_already_in_order:
        return text("already in order")
    if plan.warning:
        return text("best found; the gap is wide")
    verdicts = {"optimal": text("optimal"), "best found": text("best found")}
    return verdicts.get(
        plan.verdict, text("by the {method} method", method=translated(plan.method))
    )


def _begin(page: Worksheet, title: str, notes: Sequence[str], headings: Sequence[str]) -> None:
    """The top of a sheet that prints on A4, with its headings on every page."""
    page.sheet.set_paper(A4)
    page.sheet.set_margins(0.6, 0.4, 0.5, 0.6)
    page.sheet.set_footer("&L&A")
    page.sheet.fit_to_pages(1, 0)
    page.note(title, **_TITLE)
    for note in notes:
        page.note(note, **_PLAIN)
    page.sheet.repeat_rows(page.row)
    page.line(headings, **_HEADING)


def _write_sheet(page: Worksheet, sheet: SortingSheet, notes: list[str]) -> None:
    _begin(page, sheet.title, [*sheet.opening, *notes], sheet.headings)
    for heading, cuts in sheet.cycles.items():
        page.note(heading, **_CYCLE)
        for cut in cuts:
            page.line(cut, **_CELL)
    page.note(sheet.finish, **_CYCLE)
    page.note(sheet.order, **_PLAIN)
    page.sheet.fit_to_pages(1, int(page.lines <= _MOST_LINES_ON_A_PAGE))
