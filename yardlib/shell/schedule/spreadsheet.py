"""A day in Excel: its operations, stays and tracks, and the indicators as formulas over them."""

from collections.abc import Sequence
from typing import Any

from yardlib.shell.excel import A4, WARNING, WRAPPED, ExcelFile, Worksheet
from yardlib.shell.schedule.choosing import Schedule
from yardlib.shell.schedule.symbols import operation_words, wait_words
from yardlib.shell.workbook.remarks import element_names, resource_names
from yardlib.simulation.log import ELEMENTS
from yardlib.words import text

_HEADING = WRAPPED | {"bold": True, "bottom": 1, "bg_color": "#E4EAF0"}
_TWO = {"num_format": "0.00"}


class _Formula(str):
    """A formula in which {row} is its own row. Other text is never taken for one."""

    value: float

    @classmethod
    def of(cls, formula: str, value: float) -> "_Formula":
        made = cls(formula)
        made.value = value
        return made


def _line(page: Worksheet, values: Sequence[Any]) -> int:
    """Write a row, and give its number as Excel counts it."""
    for column, value in enumerate(values):
        if isinstance(value, _Formula):
            page.formula(column, value.replace("{row}", str(page.row + 1)), value.value, **_TWO)
        else:
            page.cell(column, value, **_TWO if isinstance(value, float) else {})
    page.next_row()
    return page.row


def _sheet(file: ExcelFile, schedule: Schedule, name: str, widths: Sequence[float]) -> Worksheet:
    page = file.add(name, widths)
    page.sheet.set_paper(A4)
    page.sheet.fit_to_pages(1, 0)
    page.note(schedule.title, bold=True)
    if schedule.simulated:
        page.note(text("Simulated data"), **WARNING)
    return page


def _span(page: Worksheet, column: str, first: int) -> str:
    return f"'{page.name}'!{column}{first}:{column}{max(page.row, first)}"


def _table(page: Worksheet, headings: Sequence[str]) -> int:
    page.line([*headings], **_HEADING)
    return page.row + 1


def _times() -> list[str]:
    return [
        text("start"),
        text("end"),
        text("from, minute of the day"),
        text("to, minute of the day"),
    ]


def as_excel(schedule: Schedule) -> bytes:
    file, day = ExcelFile(), schedule.day
    front = _sheet(file, schedule, text("Indicators"), (44, 16, 16, 16))
    worked = _operations(
        _sheet(file, schedule, text("Operations"), (24, 34, 24, 8, 8, 8, 11, 11, 11)), schedule
    )
    stayed = _stays(
        _sheet(file, schedule, text("Stays"), (24, 18, 9, 8, 8, 11, 11, 11, 11, 11)), schedule
    )
    stood = _tracks(
        _sheet(file, schedule, text("Accumulation"), (24, 9, 9, 8, 8, 11, 11, 11)), schedule
    )
    for note in schedule.notes:
        front.note(note)
    first = _table(
        front,
        [text("element"), text("wagon-hours"), text("wagons that finished it"), text("hours")],
    )
    stayed["accumulation"] = ("+".join(stood.values()) or "0", stayed["closed"][1])
    for name, (hours, wagons, mean) in day.elements().iterrows():
        sums = map(_Formula.of, stayed[name], (hours, wagons))
        _line(
            front,
            [element_names()[name], *sums, _Formula.of('IF(C{row}>0,B{row}/C{row},"")', mean)],
        )
    hours, means = (f"{column}{first}:{column}{front.row}" for column in "BD")
    whole = f'IF(COUNT({means})={len(ELEMENTS)},SUM({means}),"")'
    _line(front, [text("whole dwell"), None, None, _Formula.of(whole, day.dwell_h)])
    _line(
        front,
        [text("working fleet, wagons"), None, _Formula.of(f"SUM({hours})/24", day.working_fleet)],
    )
    trains = _trains(_sheet(file, schedule, text("Trains"), (24, 14, 8, 9)), schedule)
    _line(front, [text("turnover, wagons a day"), None, _Formula.of(trains, day.turnover)])
    front.next_row()
    _table(front, [text("track"), text("wagon-hours"), text("wagons in its train"), "c"])
    for track, c in day.accumulation_parameters.items():
        size = float(day.sizes[track])
        _line(
            front,
            [track, _Formula.of(stood[track], c * size), size, _Formula.of("B{row}/C{row}", c)],
        )
    front.next_row()
    _table(front, [text("resource"), text("minutes of work"), text("units"), text("use, %")])
    for name, (minutes, units, share) in day.use().iterrows():
        use = _Formula.of("100*B{row}/C{row}/1440", 100 * share)
        _line(front, [resource_names()[name], _Formula.of(worked[name], minutes), int(units), use])
    return file.content()


def _operations(page: Worksheet, schedule: Schedule) -> dict[str, str]:
    """For each resource, the formula of its minutes of work."""
    names = [text("train"), text("operation"), text("resource"), text("No.")]
    first = _table(page, [*names, *_times(), text("minutes of work")])
    resources, operations, waits = resource_names(), operation_words(), wait_words()
    rows = schedule.day.operations
    for row, is_work in zip(rows.itertuples(), schedule.day.is_work(), strict=True):
        is_wait = isinstance(row.wait_for, str)
        what = (
            [waits[row.wait_for], None, None]
            if is_wait
            else [operations[row.operation], resources[row.resource], int(row.unit)]
        )
        work = _Formula.of("H{row}-G{row}", row.end - row.start) if is_work else None
        _line(
            page,
            [
                row.train,
                *what,
                schedule.clock(row.start),
                schedule.clock(row.end),
                row.start,
                row.end,
                work,
            ],
        )
    page.sheet.freeze_panes(first - 1, 0)
    kinds, minutes = _span(page, "C", first), _span(page, "I", first)
    return dict.fromkeys(resources, f"SUMIF({kinds},A{{row}},{minutes})")


def _stays(page: Worksheet, schedule: Schedule) -> dict[str, tuple[str, str]]:
    """For each element, the formulas of its wagon-hours and of the wagons that finished it."""
    ends = [text("wagons that began it"), text("wagons that finished it")]
    first = _table(
        page,
        [text("train"), text("element"), text("wagons"), *_times(), text("wagon-hours"), *ends],
    )
    names = element_names()
    for row in schedule.day.stays.itertuples():
        hours = _Formula.of("C{row}*(G{row}-F{row})/60", row.wagons * (row.end - row.start) / 60)
        ended = [
            _Formula.of("C{row}", row.wagons) if is_so else None for is_so in (row.began, row.ended)
        ]
        times = [schedule.clock(row.start), schedule.clock(row.end), row.start, row.end]
        _line(page, [row.train, names[row.element], row.wagons, *times, hours, *ended])
    page.sheet.freeze_panes(first - 1, 0)
    kinds, hours_of, began, finished = (_span(page, column, first) for column in "BHIJ")
    own = (f"SUMIF({kinds},A{{row}},{hours_of})", f"SUMIF({kinds},A{{row}},{finished})")
    # Accumulation is finished by the wagons that begin formation, whose name stands a row lower.
    closed = f"SUMIF({kinds},OFFSET(A{{row}},1,0),{began})"
    return dict.fromkeys(ELEMENTS, own) | {"closed": ("", closed)}


def _tracks(page: Worksheet, schedule: Schedule) -> dict[str, str]:
    """A table for each track, and the cell of its wagon-hours."""
    periods, totals = schedule.day.periods(), {}
    for track in schedule.day.sizes.index:
        page.next_row()
        page.line([track], bold=True)
        first = _table(
            page,
            [
                text("train"),
                text("wagons added"),
                text("wagons standing"),
                *_times(),
                text("wagon-hours"),
            ],
        )
        own = periods[periods["track"] == track]
        for row in own.itertuples():
            standing = _Formula.of(f"SUM(B{first}:B{{row}})", row.wagons)
            times = [
                schedule.clock(row.minute),
                schedule.clock(row.end),
                row.minute,
                float(row.end),
            ]
            hours = _Formula.of("C{row}*(G{row}-F{row})/60", row.wagon_hours)
            _line(page, [row.train or text("remainder"), row.change, standing, *times, hours])
        total = _Formula.of(f"SUM(H{first}:H{page.row})", own["wagon_hours"].sum())
        totals[track] = f"'{page.name}'!H{_line(page, [text('in all'), *[None] * 6, total])}"
    return totals


def _trains(page: Worksheet, schedule: Schedule) -> str:
    """The formula of the turnover."""
    first = _table(page, [text("train"), text("operation"), text("time"), text("wagons")])
    for row in schedule.day.trains.itertuples():
        way = text("departure") if row.leaves else text("arrival")
        _line(page, [row.train, way, schedule.clock(row.minute), row.wagons])
    return f"SUM({_span(page, 'D', first)})"
