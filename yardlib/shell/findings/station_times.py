"""Chapter 9: whether a consignment arrives on time, by the method of paper 3."""

import math
from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes

from yardlib.shell.plots.station import plot_timeline
from yardlib.shell.settings import Settings
from yardlib.shell.workbook.basis import Basis
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import EXAMPLES, STATION, Finding
from yardlib.station.delivery import Delivery, Route, operation_names, time_delivery
from yardlib.words import money, text

DIGITS = {"minutes": 0, "share_percent": 1, "cut_needed_percent": 1}


def is_example(settings: Settings) -> bool:
    return settings.route.legs == Route().legs


def journey(settings: Settings) -> Delivery:
    return time_delivery(settings.route, settings.norms, settings.timing.wagon_length_m)


def on_time(settings: Settings) -> Finding:
    delivery, example = journey(settings), is_example(settings)
    times = {
        "hours": delivery.minutes / 60,
        "allowed": delivery.allowed_minutes / 60,
        "phi": delivery.coefficient,
    }
    share = delivery.station_minutes / delivery.minutes
    details = [text("Stations take {share:.0%} of the time.", share=share)]
    if delivery.late_minutes:
        headline = text(
            "The consignment is late (φ = {phi:.2f}): {hours:.1f} hours where {allowed:.1f} are "
            "allowed.",
            **times,
        )
        penalty = money(delivery.penalty, settings.economics.currency)
        details += [text("The penalty is {sum}.", sum=penalty), _remedy(delivery)]
    else:
        headline = text(
            "The consignment is on time (φ = {phi:.2f}): {hours:.1f} hours where {allowed:.1f} are "
            "allowed.",
            **times,
        )
    values = {key: getattr(delivery, key) for key in ("minutes", "coefficient", "penalty")}
    return Finding(
        headline,
        tuple(details),
        _caveats(delivery, settings),
        EXAMPLES if example else STATION,
        values={"delivery": values | _hump(settings)},
        example=example,
    )


def _remedy(delivery: Delivery) -> str:
    longest = shortening_table(delivery).iloc[0]
    if pd.isna(longest["cut_needed_percent"]):
        return text("No one operation can make up the delay.")
    return text(
        "Shortening the longest operation, {operation}, by {percent}% would be enough.",
        operation=longest["operation"],
        percent=math.ceil(round(longest["cut_needed_percent"], 9)),
    )


def _papers_phi(delivery: Delivery) -> float:
    minutes = delivery.timeline.query("formula != ''")["minutes"].sum()
    return float(minutes / delivery.allowed_minutes)


def _caveats(delivery: Delivery, settings: Settings) -> tuple[str, ...]:
    said = []
    if legs := ", ".join(delivery.train_check.query("excess_wagons > 0")["leg"]):
        said.append(text("The train is too heavy or too long for {legs}.", legs=legs))
    if delivery.late_minutes and _papers_phi(delivery) <= 1:
        said.append(text("The paper's sums, which omit accumulation and waiting, make it on time."))
    said += Basis(settings, {}).caveats("norms")
    keys = ["wagons", "cuts", "norm_km_per_day", *["charge"] * bool(delivery.penalty)]
    unset = ", ".join(key for key in keys if not settings.is_set(f"route.{key}"))
    if unset and not is_example(settings):
        said.append(text("These settings keep their example values: {keys}.", keys=unset))
    return tuple(said)


def draw_timeline(delivery: Delivery) -> Axes:
    return plot_timeline(delivery.timeline, delivery.allowed_minutes / 60)


def timeline_table(delivery: Delivery) -> pd.DataFrame:
    return delivery.timeline.drop(columns="kind").replace({"operation": operation_names()})


def shortening_table(delivery: Delivery) -> pd.DataFrame:
    return delivery.shortening().replace({"operation": operation_names()})


def papers_terms(delivery: Delivery) -> str:
    return text(
        "The paper's sums alone would give φ = {phi:.2f}. Each late day begun costs {daily:g}% of "
        "the charge, up to {most:g}%.",
        phi=_papers_phi(delivery),
        daily=delivery.route.penalty_percent_per_day,
        most=delivery.route.most_penalty_percent,
    )


def _length_m(settings: Settings) -> float:
    return settings.route.wagons * settings.timing.wagon_length_m


def train_caption(settings: Settings) -> str:
    size = {"tonnes": settings.route.tonnes, "length": _length_m(settings)}
    return text("A train of {tonnes:,.0f} t and {length:,.0f} m against each limit.", **size)


def _hump(settings: Settings) -> dict[str, float]:
    route, norms = settings.route, settings.norms
    interval = norms.hump_occupation(route.wagons, _length_m(settings), route.cuts)
    capacity = norms.hump_capacity(route.wagons, interval)
    return {"hump_interval_minutes": interval, "hump_capacity": capacity}


def hump_table(settings: Settings) -> pd.DataFrame:
    route, norms = settings.route, settings.norms
    rows = [
        (text("approach"), "5", norms.approach()),
        (text("pushing up"), "6", norms.pushing()),
        (text("humping"), "7", norms.humping(_length_m(settings), route.cuts)),
        (text("trimming"), "8", norms.trimming(route.wagons)),
    ]
    return pd.DataFrame(rows, columns=["operation", "formula", "minutes"])


def hump_caption(settings: Settings) -> str:
    return text(
        "Operations of the hump's interval of {hump_interval_minutes:.2f} min, which "
        "gives a capacity of {hump_capacity:,.0f} wagons a day.",
        **_hump(settings),
    )


def readings_table(settings: Settings) -> pd.DataFrame:
    """The formulas that can be read in two ways, and what each reading gives."""
    route, norms = settings.route, settings.norms
    other = replace(
        norms,
        inspection_hours_per_wagon=norms.inspection_hours_per_wagon / 60,
        hump_speed_kmh=norms.hump_speed_kmh / 3.6,
        closing_minutes_per_wagon=0.06,
    )
    minutes = {
        column: [
            reading.inspection(route.wagons),
            reading.humping(_length_m(settings), route.cuts),
            reading.closing(route.wagons),
        ]
        for column, reading in (("other_reading_minutes", other), ("used_here_minutes", norms))
    }
    differences = [
        text("τ has no unit; we take hours, not minutes"),
        text("the speed is printed in m/s; its factor needs km/h"),
        text("the legend has 0.06, the formula 0.04"),
    ]
    return pd.DataFrame({"formula": ["3", "7", "14"], "difference": differences, **minutes})


def _display(book: Workbook) -> Display:
    return Display(example=is_example(book.settings))


def show_timeline(book: Workbook) -> None:
    """The consignment's journey, as a figure and a table."""
    show, delivery = _display(book), journey(book.settings)
    caption = text(
        "Timeline of the delivery from origin to destination, with the time allowed (dashed line)."
    )
    show.figure(draw_timeline(delivery), "timeline", caption)
    caption = text("Every operation, with its formula in paper 3.")
    show.table(timeline_table(delivery), caption, "operations", minutes=1)
    show.say(papers_terms(delivery))


def show_shortening(book: Workbook) -> None:
    """How far each operation must shrink for the consignment to be on time."""
    caption = text(
        "Shortening of a single operation that would give φ = 1; empty where none would."
    )
    _display(book).table(shortening_table(journey(book.settings)), caption, "shortening", **DIGITS)


def show_limits(book: Workbook) -> None:
    """The train against each leg's limits of weight and length."""
    if len(limits := journey(book.settings).train_check):
        _display(book).table(limits, train_caption(book.settings))
    else:
        _display(book).say(text("No leg of the route states a limit."))


def show_hump(book: Workbook) -> None:
    """The hump's interval and capacity."""
    _display(book).table(hump_table(book.settings), hump_caption(book.settings), "hump")


def show_readings(book: Workbook) -> None:
    """The formulas of paper 3 that can be read in two ways."""
    _display(book).table(
        readings_table(book.settings),
        text("Results of the two readings of the unclear formulas of paper 3."),
        "readings",
    )


def show_answer(book: Workbook) -> None:
    """Whether the consignment is on time."""
    Display().finding(on_time(book.settings))
