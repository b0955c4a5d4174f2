"""Chapter 12: a wagon's dwell by its five elements, and the use of the station's resources."""

import math
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.findings.savings import calibration_notes, days_notes
from yardlib.shell.findings.working import routine_notes, saving_or_none, today
from yardlib.shell.plots.simulation import plot_dwell
from yardlib.shell.plots.tiles import plot_tile_bars
from yardlib.shell.workbook.basis import DWELL
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Finding, Tile
from yardlib.shell.workbook.outgoing import outgoing_trains
from yardlib.shell.workbook.remarks import (
    element_names,
    grouping_note,
    overloaded,
    resource_names,
    stray_notes,
    strays,
)
from yardlib.shell.workbook.yard import EXISTING, YardAtWork, yard_of
from yardlib.simulation.log import ELEMENTS
from yardlib.simulation.measures import CAUSES
from yardlib.simulation.runs import steady
from yardlib.statistics.days import units_of
from yardlib.statistics.intervals import mean_and_margin, of_totals
from yardlib.words import first_few, text

# A measured dwell that differs by more than this share shows that the model lacks something.
_FAR = 0.2
_NEARLY_FULL = 0.9


def _runs(yard: YardAtWork) -> pd.DataFrame:
    if jam := yard.overload:
        raise NotEnoughData(text("the station is overloaded ({what})", what=overloaded(jam)))
    runs = steady(yard.today_runs, EXISTING)
    if not runs["counted"].sum():
        raise NotEnoughData(text("no wagon belongs to an outgoing train"))
    return runs


def _per(runs: pd.DataFrame, top: str, bottom: str) -> tuple[float, float]:
    return of_totals(np.divide, runs[top], runs[bottom])


def elements(yard: YardAtWork) -> pd.DataFrame:
    """Hours by element. All of accumulation is waiting, for the other wagons of the train."""
    runs = _runs(yard)
    runs = runs.assign(accumulation_waiting_hours=runs["accumulation_hours"])
    runs["dwelt_waiting_hours"] = sum(runs[f"{name}_waiting_hours"] for name in ELEMENTS)
    rows = {}
    for name in (*ELEMENTS, "dwelt"):
        hours, margin = _per(runs, f"{name}_hours", "counted")
        waiting = _per(runs, f"{name}_waiting_hours", "counted")[0]
        rows[name] = (max(hours - waiting, 0), waiting, hours, margin)
    return pd.DataFrame(rows, ["work_h", "waiting_h", "total_h", "margin_h"]).T


def resources(yard: YardAtWork) -> pd.DataFrame:
    """For each resource its units, their use, and the hours that a wagon waits for it."""
    runs, model, rows = _runs(yard), yard.station.yard, {}
    for name in CAUSES:
        units, in_use, margin = math.nan, math.nan, math.nan
        if name != "timetable":
            units, (in_use, margin) = model.units(name), _per(runs, f"{name}_held", "minutes")
        share = 100 / units if math.isfinite(units) else math.nan
        wait = _per(runs, f"{name}_wait_hours", "counted")[0]
        rows[name] = (units, in_use, share * in_use, share * margin, 60 * wait)
    if load := yard.station.fullest_timetable[0]:
        rows["timetable"] = (math.nan, math.nan, 100 * load, *rows["timetable"][3:])
    columns = ["units", "in_use", "use_percent", "margin_percent", "wagon_waits_minutes"]
    return pd.DataFrame(rows, columns).T


def _label(yard: YardAtWork, name: str) -> str:
    is_code = not yard.is_fitted and not outgoing_trains(yard.book)
    return yard.book.station.label(name) if is_code else name


def outgoing(yard: YardAtWork) -> pd.DataFrame:
    """A row for each outgoing train. c is its accumulation in wagon-hours a day, over its size."""
    days, services = _runs(yard).set_index("replication")["days"], yard.station.yard.services
    rows = []
    for number, own in yard.services.groupby("service"):
        sums, service = own.droplevel("service").reindex(days.index, fill_value=0), services[number]
        total = sums.sum()
        size = total["left"] / total["trains"] if total["trains"] else service.size
        c, margin = (v / size for v in of_totals(np.divide, sums["accumulation_hours"], days))
        late = total[["late_trains", "late_minutes"]] / (total["trains"] or math.nan) * [100, 1]
        rows.append(
            {
                "train": service.name,
                "wagons_a_day": total["wagons"] / days.sum(),
                "trains_a_day": total["wagons"] / days.sum() / size,
                "wagons": size,
                "accumulation_h": total["accumulation_hours"] / total["wagons"],
                "c": c,
                "margin": margin,
            }
            | dict(
                zip(["late_percent", "mean_delay_minutes"], late, strict=True)
                if service.departures
                else ()
            )
        )
    if not rows:
        raise NotEnoughData(text("every train is sorted on arrival, so no wagon accumulates"))
    return pd.DataFrame(rows).sort_values("wagons_a_day", ascending=False, kind="stable")


def consists(yard: YardAtWork) -> pd.DataFrame:
    """The groups of the multi-group consists that accumulate."""
    groups = [
        (standing.name, number, rank, length_m)
        for number, (standing, _) in enumerate(yard.work.accumulated)
        for rank, length_m in zip(standing.ranks, standing.lengths_m, strict=True)
    ]
    table = pd.DataFrame(groups, columns=["train", "consist", "group", "length_m"])
    lengths = table.groupby(["train", "consist", "group"])["length_m"].sum().groupby("train")
    count = table.groupby("train")["consist"].nunique()
    described = {
        "consists": count,
        "groups_a_train": lengths.size() / count,
        "mean_group_m": lengths.mean(),
        "median_group_m": lengths.median(),
        "longest_group_m": lengths.max(),
    }
    return pd.DataFrame(described).reset_index()


def observed(yard: YardAtWork) -> dict[str, float] | None:
    """The dwell that the file's own departures give, for the wagons that the model counts too."""
    book = yard.book
    if yard.is_fitted or "departed" not in book.wagons:
        return None
    is_local = book.wagons["train"].isin(book.trains["train"][yard.work.is_local])
    wagons = book.wagons[is_local | ~book.wagons["destination"].isin(strays(yard.work))]
    hours = (wagons["departed"] - wagons["arrived"]) / pd.Timedelta(hours=1)
    if not hours.count():
        return None
    mean, margin = mean_and_margin(hours, units_of(wagons["train"], book.arrivals.calendar))
    return {"hours": mean, "margin": margin, "wagons": hours.count(), "of": len(hours)}


def _hours(hours: float, margin: float) -> str:
    if not margin >= 0.005:
        return text("{hours:.1f} h", hours=hours)
    values = {"low": max(hours - margin, 0), "high": hours + margin, "digits": 1 + (margin < 0.1)}
    return text(
        "{hours:.{digits}f} h (95%: {low:.{digits}f} to {high:.{digits}f})", hours=hours, **values
    )


def _beside_observed(seen: dict[str, float] | None, modelled: float) -> tuple[str, tuple[str, ...]]:
    if not seen:
        return "", ()
    said = text(
        "The file's own departures give {hours}.", hours=_hours(seen["hours"], seen["margin"])
    )
    lacking = text(
        "The observed dwell leaves out {n:,} of {all:,} wagons, which have no departure; if they "
        "had not yet left, it is too low.",
        n=seen["of"] - seen["wagons"],
        all=seen["of"],
    )
    far = text(
        "The model is far from the observed dwell, so its outgoing trains, resources and "
        "norms need checking."
    )
    is_far = abs(modelled - seen["hours"]) > _FAR * seen["hours"]
    return said, (far * is_far, lacking * bool(seen["wagons"] < seen["of"]))


def _flows(yard: YardAtWork, which: str) -> list[str]:
    numbers = yard.station.theory.query(which)["service"].unique()
    return [yard.station.yard.services[number].name for number in numbers]


def _notes(yard: YardAtWork) -> tuple[str, ...]:
    weak = [_label(yard, name) for name in _flows(yard, "is_weak")]
    closed_form = text(
        "The run is too short for these flows, so they accumulate as steady ones would, for "
        "12 (m − 1)/N hours: {names}.",
        names=first_few(weak),
    )
    locked = [_label(yard, name) for name in _flows(yard, "is_locked and not is_weak")]
    remainders = text(
        "The file fills a whole number of these trains, so their accumulation depends on "
        "the remainder at the start, which is none unless it is given: {names}.",
        names=first_few(locked),
    )
    load, train = yard.station.fullest_timetable
    nearly = text(
        "The timetable of {train} is {load:.0%} full, so a little more traffic would lengthen the "
        "dwell far beyond its interval.",
        train=train,
        load=load,
    )
    unused = text(
        "The outgoing trains are not used, since the wagons are made from the fitted law."
    )
    norm = text(
        "Trains whose order of wagons is unknown take the station's own sorting time, or else the "
        "textbook's norm."
    )
    one_group = text(
        "No outgoing trains are given, so each destination leaves in one-group trains of {n:g}.",
        n=next((service.size for service in yard.station.yard.services), 0),
    )
    is_given = bool(outgoing_trains(yard.book))
    return (
        *routine_notes(yard),
        grouping_note(yard.book),
        *stray_notes(yard.work),
        nearly * bool(load > _NEARLY_FULL and not yard.overload),
        unused * (is_given and yard.is_fitted),
        one_group * bool(not is_given and yard.station.flows.any()),
        closed_form * bool(weak),
        remainders * bool(locked),
        norm * (yard.sorts_any and not yard.trains),
        *days_notes(yard),
        *(calibration_notes(yard.plans) if yard.plans.calibration.trains else ()),
        *yard.basis.caveats(*DWELL),
    )


def _values(yard: YardAtWork) -> dict[str, Any]:
    """`yard` of summary.json, as far as it is known of an overloaded station too."""
    jam, routine, other = yard.overload, yard.plans.routine, yard.otherwise
    return {
        "hump_load": yard.station.hump_load(EXISTING),
        "overloaded": jam and jam.resource,
        "sorted_on_arrival": routine.local,
        "is_guessed": routine.is_guessed,
        "otherwise": other
        and {"dwell_total_h": today(other, "dwell_h")[0], "saving": saving_or_none(other)},
        "wagons_of_no_train": 0 if yard.is_fitted else sum(strays(yard.work).values()),
        "weak_flows": _flows(yard, "is_weak"),
    }


def answer(yard: YardAtWork) -> Finding:
    """The dwell of a wagon, as the station works today."""
    values, seen = _values(yard), observed(yard)
    values["observed_dwell_h"] = seen and seen["hours"]
    about: dict[str, Any] = {"values": {"yard": values}, "simulated": yard.simulated, "leads": True}
    try:
        table, names = elements(yard), element_names()
    except NotEnoughData as reason:
        headline = text("No dwell can be given: {reason}.", reason=reason)
        beside = _beside_observed(seen, math.nan)[0]
        return Finding(f"{headline} {beside}".strip(), caveats=_notes(yard), **about)
    hours, margin = table.loc["dwelt", ["total_h", "margin_h"]]
    parts, (fleet, turnover) = (
        table.drop("dwelt"),
        (today(yard, m) for m in ("wagons_in_yard", "turnover")),
    )
    values |= {
        "dwell_h": parts["total_h"].to_dict(),
        "waiting_h": parts["waiting_h"].to_dict(),
        "dwell_total_h": hours,
        "dwell_interval": (hours - margin, hours + margin),
        "working_fleet": fleet[0],
        "turnover": turnover[0],
        "resources": resources(yard).to_dict("index"),
        "outgoing": outgoing(yard).to_dict("records") if len(yard.services) else [],
    }
    headline = text(
        "In the simulation a wagon stays at the station for {hours}, of which {accumulation:.1f} h "
        "are accumulation.",
        hours=_hours(hours, margin),
        accumulation=parts.loc["accumulation", "total_h"],
    )
    sizes = text(
        "The working fleet is {fleet:,.0f} wagons, the turnover {turnover:,.0f} wagons a day, and "
        "the hump's load {load:.0%}.",
        fleet=fleet[0],
        turnover=turnover[0],
        load=values["hump_load"],
    )
    beside, doubts = _beside_observed(seen, hours)
    bars = parts["total_h"].rename(names).to_dict()
    tile = Tile(
        text("{hours:.1f} h", hours=hours),
        text("simulated dwell of a wagon, by its five elements"),
        lambda: plot_tile_bars(bars, text("hours"), 1, key=names["accumulation"]),
    )
    said = " ".join(filter(None, [headline, beside, sizes]))
    return Finding(said, caveats=(*doubts, *_notes(yard)), tile=tile, **about)


def show_elements(book: Workbook) -> None:
    """The dwell by element, in work and waiting; then the working fleet and the turnover."""
    yard = yard_of(book)
    show = Display(yard.simulated)
    with show.aside():
        table = elements(yard).rename(element_names() | {"dwelt": text("whole dwell")})
        caption = text("Simulated dwell of a wagon by element, split into work and waiting.")
        show.figure(plot_dwell(table[:-1]), "dwell", caption)
        caption = text("Simulated dwell of a wagon, with the 95% margin between days or runs.")
        show.table(table.reset_index(names="element"), caption, "dwell")
        rows = [
            (text("working fleet, wagons"), *today(yard, "wagons_in_yard")),
            (text("turnover, wagons a day"), *today(yard, "turnover")),
        ]
        sizes = pd.DataFrame(rows, columns=["measure", "mean", "margin"])
        caption = text("Simulated working fleet and turnover, with the 95% margin.")
        show.table(sizes, caption, mean=0, margin=0)


def show_outgoing(book: Workbook) -> None:
    """The accumulation of each outgoing train, and the groups of the multi-group ones."""
    yard = yard_of(book)
    show = Display(yard.simulated)
    with show.aside():
        table = outgoing(yard)
        table["train"] = [_label(yard, name) for name in table["train"]]
        caption = text("Simulated accumulation of each outgoing train, with the 95% margin of c.")
        whole = dict.fromkeys(["wagons_a_day", "late_percent"], 0)
        show.table(table, caption, "outgoing", **dict.fromkeys(table, 1) | whole)
    if yard.work.accumulated:
        caption = text(
            "Lengths of groups in the simulated accumulated consists, which test no law."
        )
        table = consists(yard)
        show.table(table, caption, "consists", **dict.fromkeys(table, 0) | {"groups_a_train": 1})


def show_resources(book: Workbook) -> None:
    """The use of each resource, and the waiting that it causes."""
    yard = yard_of(book)
    show = Display(yard.simulated)
    with show.aside():
        table = resources(yard).rename(resource_names()).reset_index(names="resource")
        caption = text(
            "Simulated use of each resource over the whole day, with its 95% margin, and the mean "
            "time that a wagon waits for it."
        )
        show.table(
            table,
            caption,
            "resources",
            units=0,
            use_percent=0,
            margin_percent=0,
            wagon_waits_minutes=1,
        )


def show_answer(book: Workbook) -> None:
    """The dwell of a wagon."""
    Display().finding(answer(yard_of(book)))
