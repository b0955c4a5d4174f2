"""A train's sorting sheet as a page of its own, for the browser to print."""

from collections.abc import Sequence

from yardlib.shell.app.markup import asset, paragraphs, table, tag
from yardlib.sorting import sheet as wording
from yardlib.sorting.planner import Plan
from yardlib.sorting.trains import Train
from yardlib.words import language, text


def sheet_page(plan: Plan, train: Train, notes: Sequence[str], label: wording.Label) -> str:
    headings = [text("cut"), text("to track"), text("wagons"), text("uncouple after")]
    headings += [text("destinations"), text("wagon numbers")]
    title, rows = wording.sheet_title(plan, train), wording.sheet_rows(plan, train, label)
    body = [tag("h1", title), paragraphs([*wording.opening(plan), *notes])]
    for number in range(1, len(plan.cycles) + 1):
        cuts = [
            (cut, track, wagons, last, bound_for, numbers)
            for cycle, _, cut, track, wagons, numbers, bound_for, last in rows
            if cycle == number
        ]
        body += [tag("h2", wording.cycle_heading(plan, number)), table(headings, cuts)]
    finish, order = wording.closing(plan, train, label)
    head = f'<meta charset="utf-8">{tag("title", title)}<style>{asset("sheet.css")}</style>'
    body += [tag("h2", finish), tag("p", order)]
    return f'<!DOCTYPE html><html lang="{language()}">{head}<body>{"".join(body)}</body></html>'
