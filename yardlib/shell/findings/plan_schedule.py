"""Chapter 13: one day's plan-schedule, and the hump's cycle."""

from contextlib import suppress
from html import escape

import numpy as np
import pandas as pd

from yardlib.errors import NoPlanExists, NoPlanFound
from yardlib.shell.schedule.choosing import Schedule, is_dated, plan_day
from yardlib.shell.schedule.cycles import plot_cycles
from yardlib.shell.schedule.figure import plot_day
from yardlib.shell.schedule.pages import one_page
from yardlib.shell.schedule.svg import as_svg
from yardlib.shell.sheets.as_html import sheet_html
from yardlib.shell.workbook.basis import DWELL
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Finding
from yardlib.shell.workbook.remarks import element_names
from yardlib.shell.workbook.work import humping_minutes
from yardlib.simulation.cycle import HumpCycle, hump_cycle
from yardlib.sorting.sheet import SortingSheet, lay_out
from yardlib.words import text


def _schedule(book: Workbook, day: str) -> Schedule:
    return book.kept((Schedule, day), lambda: plan_day(book, day))


def sorting_sheets(schedule: Schedule) -> dict[str, SortingSheet]:
    """The sheet of each train that is sorted in the day, by the method that the run used."""
    plans, rows, sheets = schedule.plans, schedule.day.operations, {}
    formed = {train.name: train for train in schedule.run.consists()}
    known = set(plans.book.trains["train"]) - set(plans.book.unordered_trains)
    for name in rows.loc[rows["operation"] == "sort", "train"].unique():
        if name not in formed and name not in known:
            continue
        train = formed.get(name) or plans.find(name)
        for method in (schedule.method, "optimal"):
            with suppress(NoPlanExists, NoPlanFound):
                plan = train.plan(plans.options.yard(), method=method, advise=False, **plans.rules)
                sheets[name] = lay_out(plan, train, plans.book.station.label)
                break
    return sheets


def live_sheet(schedule: Schedule) -> str:
    """The drawing with its tips, and the sorting sheets to which its multi-group trains link."""
    sheets = sorting_sheets(schedule)
    anchors = {name: f"sorting-{number}" for number, name in enumerate(sheets, 1)}
    drawing = as_svg(one_page(schedule, links={name: f"#{a}" for name, a in anchors.items()}))
    notes = [text("SIMULATED DATA.")] * schedule.simulated
    folded = (
        f"<details><summary>{escape(sheet.title)}</summary>"
        f'<div id="{anchors[name]}">{sheet_html(sheet, notes, "h4", "h5")}</div></details>'
        for name, sheet in sheets.items()
    )
    hint = escape(text("On a narrow screen, scroll the sheet sideways to see the whole day."))
    return f'<p>{hint}</p><div class="drawing">{drawing}</div>{"".join(folded)}'


def cycles(schedule: Schedule) -> tuple[int, list[HumpCycle]]:
    """The size of the mean train that is humped once, and its cycle with one locomotive and two."""
    work = schedule.plans.work
    consists, is_taken = work.arriving.consists, ~work.is_local | work.is_local.all()
    wagons = round(float(consists.wagons[is_taken].mean()))
    humping = float(humping_minutes(work.book, consists)[is_taken].mean())
    return wagons, [hump_cycle(schedule.day.model, wagons, humping, count) for count in (1, 2)]


def answer(schedule: Schedule) -> Finding:
    day, (_, (one, two)) = schedule.day, cycles(schedule)
    leaving = int(day.trains["leaves"].sum())
    said = text(
        "{title}. Trains that arrive: {arriving}; that leave: {leaving}.",
        title=schedule.title,
        arriving=len(day.trains) - leaving,
        leaving=leaving,
    )
    dwell = text("The dwell of this one day is {hours:.1f} h.", hours=day.dwell_h)
    cycle = text(
        "The hump's interval is {one:.1f} minutes with one locomotive, and {two:.1f} with two.",
        one=one.interval_minutes,
        two=two.interval_minutes,
    )
    values = {
        "starts": schedule.starts if is_dated(schedule.starts) else None,
        "dwell_h": day.elements()["hours"].to_dict(),
        "working_fleet": day.working_fleet,
        "turnover": day.turnover,
        "c": day.accumulation_parameters.to_dict(),
        "use": day.use()["share"].to_dict(),
        "interval_minutes": [one.interval_minutes, two.interval_minutes],
        "capacity_wagons": [one.capacity_wagons, two.capacity_wagons],
    }
    caveats = (*schedule.notes, *schedule.plans.book.basis.caveats(*DWELL[2:]))
    return Finding(
        " ".join(filter(None, [said, dwell * bool(np.isfinite(day.dwell_h)), cycle])),
        caveats=caveats,
        values={"day": values},
        simulated=schedule.simulated,
    )


def show_sheet(book: Workbook, day: str = "") -> None:
    """The plan-schedule of that day, by its date or number; by default of an early one."""
    schedule = _schedule(book, day)
    caption = text("Daily plan-schedule of the simulated station, with its legend and indicators.")
    axes = plot_day(schedule)
    # The sheet carries its own label of simulated data.
    Display(book.simulated).figure(axes, "day", caption, lambda: live_sheet(schedule), False)


def show_indicators(book: Workbook, day: str = "") -> None:
    """The day's dwell by element."""
    table = _schedule(book, day).day.elements().rename(element_names())
    table.columns = [text("wagon-hours"), text("wagons that finished it"), text("hours")]
    caption = text("Dwell by element, as read off the day's sheet.")
    Display(book.simulated).table(table.reset_index(names="element"), caption, "day-dwell")


def show_cycles(book: Workbook, day: str = "") -> None:
    """The hump's cycle with one locomotive and with two."""
    show, (wagons, found) = Display(book.simulated), cycles(_schedule(book, day))
    caption = text("The hump's cycle for trains of the mean size (wagons: {n}).", n=wagons)
    show.figure(plot_cycles(found), "cycles", caption)
    table = pd.DataFrame(
        [(c.locomotives, c.interval_minutes, c.capacity_wagons) for c in found],
        columns=[text("hump locomotives"), "interval_minutes", "capacity, wagons a day"],
    )
    caption = text("The hump's interval and its daily capacity, if it sorts no train.")
    show.table(table, caption, "cycles", **{"interval_minutes": 1, "capacity, wagons a day": 0})


def show_answer(book: Workbook, day: str = "") -> None:
    """The day's trains and dwell, and the hump's interval."""
    Display().finding(answer(_schedule(book, day)))
