"""A train's sorting sheet as a page of its own, for the browser to print."""

from collections.abc import Sequence

from yardlib.shell.app.markup import asset, paragraphs, table, tag
from yardlib.sorting.sheet import SortingSheet
from yardlib.words import language


def sheet_page(sheet: SortingSheet, notes: Sequence[str]) -> str:
    body = [tag("h1", sheet.title), paragraphs([*sheet.opening, *notes])]
    for heading, cuts in sheet.cycles.items():
        body += [tag("h2", heading), table(sheet.headings, cuts)]
    body += [tag("h2", sheet.finish), tag("p", sheet.order)]
    head = f'<meta charset="utf-8">{tag("title", sheet.title)}<style>{asset("sheet.css")}</style>'
    return f'<!DOCTYPE html><html lang="{language()}">{head}<body>{"".join(body)}</body></html>'
