"""Chapter 1: what is in the file, and what the other chapters rest on."""

import pandas as pd
from matplotlib.axes import Axes

from yardlib.errors import NotEnoughData
from yardlib.shell.plots.style import colours_of
from yardlib.shell.plots.trains import plot_trains
from yardlib.shell.workbook.basis import calendar_notes
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Finding
from yardlib.statistics.groups import destination_table, group_table, wagons_of
from yardlib.words import counted, text, translated


def answer(book: Workbook) -> Finding:
    if not book.has_wagons:
        headline = text("The file holds group lengths, not wagons.")
        return Finding(headline, (book.data.summary(),), simulated=book.simulated)
    station, arrivals = book.station, book.arrivals
    destinations, aside = book.wagons["destination"].nunique(), len(station.set_aside)
    warnings = len(station.warnings()) - len(station.doubts)
    headline = text(
        "Wagons: {wagons:,}. Trains: {multi:,} multi-group and {single:,} single-group. "
        "Destinations: {destinations:,}.",
        wagons=len(book.wagons),
        multi=arrivals.trains[0],
        single=arrivals.trains[1],
        destinations=destinations,
    )
    if arrivals.days:
        headline += " " + text("Days covered: {days:,.1f}.", days=arrivals.days)
    holes = arrivals.calendar.hole_days if arrivals.calendar else 0
    caveats = [
        text("Most trains have no dates, so the file cannot tell the trains a day.")
        * (not arrivals.days),
        text("Gaps of {days:,.0f} days in all are not counted.", days=holes) * bool(holes),
        *calendar_notes(arrivals),
        station.arrival_note * bool(arrivals.days),
        counted(
            "Read the {n} warning in chapter 1.", "Read the {n} warnings in chapter 1.", warnings
        )
        * bool(warnings),
    ]
    details = (
        level(book),
        text("Rows read: {rows:,}; set aside: {aside:,}.", rows=station.rows_in, aside=aside),
    )
    values = {"destinations": destinations, "days": arrivals.days, "rows_set_aside": aside}
    return Finding(
        headline, details, tuple(caveats), values={"data": values}, simulated=book.simulated
    )


def level(book: Workbook) -> str:
    if book.station.level == "final station":
        return text("Destinations are final stations.")
    return text("Destinations are the groups of the formation plan.")


def unused_columns(book: Workbook) -> str:
    if names := book.station.unused_columns:
        return text("Columns that were not used: {names}.", names=", ".join(names))
    return text("Every column was used.")


def columns(book: Workbook) -> pd.DataFrame:
    table = book.station.columns.drop(columns="file").drop_duplicates()
    return table.assign(
        meaning=table["meaning"].map(translated), unit=table["unit"].map(translated)
    )


def draw_trains(book: Workbook, count: int) -> Axes:
    """The first multi-group trains, or any trains if there are none."""
    if not book.station.order_known:
        raise NotEnoughData(text("the file does not give the order of the wagons"))
    names = book.trains.query("multi_group")["train"]
    names = (names if len(names) else book.trains["train"])[: max(count, 1)]
    wagons = wagons_of(book.wagons, names)
    colours = colours_of(destination_table(wagons)["destination"])
    return plot_trains(wagons, colours, book.station.label)


def sizes(book: Workbook) -> pd.DataFrame:
    """The sizes of multi-group trains, their groups and cuts; cuts need the wagons' order."""
    is_multi, wagons = book.trains["multi_group"], book.multi_group_wagons
    multi = book.trains[is_multi]
    measures = {
        text("wagons in a single-group train"): book.trains.loc[~is_multi, "wagons"],
        text("wagons in a multi-group train"): multi["wagons"],
        text("groups in it"): multi["destinations"],
    }
    if len(multi) and book.station.order_known:
        measures[text("cuts in it")] = multi["cuts"]
        measures[text("wagons in a cut")] = group_table(wagons, "cut")["wagons"]
    if len(multi):
        measures[text("length of a group, m")] = group_table(wagons)["length_m"]
    measures[text("length of a wagon, m")] = book.wagons["length_m"]
    rows = [
        (name, values.mean(), *values.quantile([0, 0.5, 1]))
        for name, values in measures.items()
        if len(values)
    ]
    return pd.DataFrame(rows, columns=["measure", "mean", "least", "median", "most"])


def flows(book: Workbook) -> pd.DataFrame:
    table = destination_table(book.wagons).drop(columns=["groups", "mean_group_m"])
    mixed = book.multi_group_wagons["destination"].value_counts()
    table["in multi-group trains"] = mixed.reindex(table["destination"], fill_value=0).to_numpy()
    return table.assign(destination=table["destination"].map(book.station.label))


def show_reading(book: Workbook) -> None:
    """The files, their columns, the rows set aside, and the reader's warnings."""
    show = Display(book.simulated)
    with show.aside():
        show.table(book.station.files, text("Data files, with the rows read, kept and set aside."))
        show.table(columns(book), text("Columns of the data files, and their roles."))
        show.say(unused_columns(book))
    if book.has_wagons and len(book.station.set_aside):
        show.table(book.station.reasons(), text("The rows that were set aside."))
    show.bullets(book.data.warnings())


def show_trains(book: Workbook, count: int = 8) -> None:
    """The first `count` multi-group trains, and the sizes of trains, groups and cuts."""
    show = Display(book.simulated)
    with show.aside():
        caption = text("Make-up of the first multi-group trains by destination, to scale.")
        show.figure(draw_trains(book, count), "trains", caption)
    with show.aside():
        caption = text("The size of trains, groups and cuts.")
        show.table(sizes(book), caption, mean=1, least=1, median=1, most=1)


def show_flows(book: Workbook) -> None:
    """The wagons for each destination."""
    show = Display(book.simulated)
    with show.aside():
        show.table(
            flows(book), text("Wagon flows by destination, the strongest first."), "flows", share=3
        )


def show_answer(book: Workbook) -> None:
    """What the file holds."""
    Display().finding(answer(book))
