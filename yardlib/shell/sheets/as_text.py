"""The sorting sheet and the time table, for a terminal or a printer."""

import textwrap

from yardlib.sorting.planner import Plan
from yardlib.sorting.problem import track_name
from yardlib.sorting.sheet import Label, lay_out
from yardlib.sorting.trains import Train
from yardlib.timing import operation_names, stage_name
from yardlib.words import number, text

_WIDTH = 100


def sheet_text(plan: Plan, train: Train, label: Label = str) -> str:
    sheet = lay_out(plan, train, label)
    lines, heads = [sheet.title, *sheet.opening], [f"  {words}" for words in sheet.headings[:3]]
    for heading, cuts in sheet.cycles.items():
        lines += ["", heading, f"{''.join(heads)}  {sheet.headings[-1]}"]
        for cut in cuts:
            cells = zip(cut, heads, strict=False)
            start = "".join(f" {cell:>{len(head) - 1}}" for cell, head in cells) + "  "
            wrap = textwrap.TextWrapper(_WIDTH, start, " " * len(start), break_on_hyphens=False)
            lines += wrap.wrap(cut.numbers)
            wrap.initial_indent = wrap.subsequent_indent
            rest = {"wagon": cut.uncouple_after, "destinations": cut.destinations}
            lines += wrap.wrap(text("uncouple after {wagon}; for {destinations}", **rest))
    ending = ["", sheet.finish, sheet.order, "", text("TIME TABLE"), *_time_lines(plan)]
    return "\n".join([*lines, *ending])


def _time_lines(plan: Plan) -> list[str]:
    """The time table, in columns as wide as their words."""
    rows = [
        [
            text("stage"),
            text("operation"),
            text("track"),
            text("wagons"),
            text("cuts"),
            text("minutes"),
        ]
    ]
    for step in plan.replay.steps:
        track = track_name(step.track, plan.problem.names) if step.track else ""
        counts = [track, str(step.wagons), str(step.cuts or ""), number(step.minutes, ".2f")]
        rows.append([stage_name(step.stage), operation_names()[step.operation], *counts])
    rows.append([text("total"), "", "", "", "", number(plan.minutes, ".2f")])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map("{:{}{}}".format, row, "<<>>>>", widths)) for row in rows]
