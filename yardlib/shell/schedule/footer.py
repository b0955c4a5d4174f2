"""What stands under the rows: the legend, the indicators and the notes."""

import math

from yardlib.shell.schedule.choosing import Schedule
from yardlib.shell.schedule.rows import long_names
from yardlib.shell.schedule.scene import Box, Scene, Words, width_of, wrapped
from yardlib.shell.schedule.symbols import draw_symbol, operation_words, wait_words
from yardlib.shell.workbook.remarks import element_names, resource_names
from yardlib.words import number, text

_SIZE, _LINE_MM = 6.5, 3.0
_WORKING = ("hump_locomotive", "hump", "forming_locomotive")


def _figure(value: float, spec: str) -> str:
    return "—" if math.isnan(value) else number(value, spec)


def indicator_lines(schedule: Schedule) -> list[str]:
    day, names = schedule.day, element_names()
    hours = day.elements()["hours"].items()
    use = day.use()["share"].loc[lambda shares: shares.index.isin(_WORKING)]
    parameters = (
        f"{track} — {c}"
        for track, c in day.accumulation_parameters.map(lambda c: _figure(c, ".1f")).items()
    )
    return [
        text(
            "Dwell, h: {total} ({elements}).",
            total=_figure(day.dwell_h, ".2f"),
            elements="; ".join(f"{names[name]} {_figure(value, '.2f')}" for name, value in hours),
        )
        + " "
        + text(
            "Working fleet, wagons: {fleet:,.0f}. Turnover, wagons: {turnover:,}. Use: {use}.",
            fleet=day.working_fleet,
            turnover=day.turnover,
            use="; ".join(
                f"{resource_names()[name]} {number(v, '.0%')}" for name, v in use.items()
            ),
        ),
        text("Accumulation parameter c: {values}.", values="; ".join(parameters))
        * bool(len(day.sizes)),
    ]


def draw_footer(scene: Scene, schedule: Schedule, left: float, top: float, room: float) -> float:
    """Draw it from `top` down, and give its height."""
    rows, x, y = schedule.day.operations, left, top + _LINE_MM + 1
    keys = [
        (name, "", words)
        for name, words in operation_words().items()
        if name in rows["operation"].array
    ]
    keys += [
        ("", cause, words)
        for cause, words in wait_words().items()
        if cause in rows["wait_for"].array
    ]
    for operation, cause, words in keys:
        needed = 7 + width_of(words, _SIZE)
        if x + needed > left + room:
            x, y = left, y + _LINE_MM + 0.4
        draw_symbol(scene, Box(x, y - 2.1, 6, 2.4, ""), operation, cause)
        scene.words.append(Words(x + 7, y, words, _SIZE))
        x += needed + 3
    reading = text(
        "A number on a step is the wagons that accumulate there. ▼62/5 marks a closing group: 62 "
        "stood, and 5 remain once the consist is closed; ▼119/62/5 is two consists closed at once. "
        "After a train's name stand its wagons."
    )
    others = long_names(schedule)
    crossing = text("Other trains: {names}.", names="; ".join(others)) * bool(others)
    notes = " ".join(
        filter(None, [reading * bool(len(schedule.day.sizes)), crossing, *schedule.notes])
    )
    y += 1
    for words, size in (*((line, _SIZE + 1) for line in indicator_lines(schedule)), (notes, _SIZE)):
        for line in wrapped(words, size, room) if words else ():
            y += _LINE_MM * size / _SIZE
            scene.words.append(Words(left, y, line, size))
    return y + 1 - top
