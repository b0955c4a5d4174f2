"""A train's sorting sheet as a page of its own, for the browser to print."""

from collections.abc import Sequence

from yardlib.shell.app.markup import asset, tag
from yardlib.shell.sheets.as_html import sheet_html
from yardlib.sorting.sheet import SortingSheet
from yardlib.words import language


def sheet_page(sheet: SortingSheet, notes: Sequence[str]) -> str:
    head = f'<meta charset="utf-8">{tag("title", sheet.title)}<style>{asset("sheet.css")}</style>'
    body = sheet_html(sheet, notes)
    spoken = language().replace("_", "-")
    return f'<!DOCTYPE html><html lang="{spoken}">{head}<body>{body}</body></html>'
