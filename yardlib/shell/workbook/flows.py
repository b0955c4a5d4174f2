"""The daily flow to each destination, and the classification tracks that it is given."""

from dataclasses import dataclass

from yardlib.shell.reading.side_tables.flows import read_flows
from yardlib.shell.workbook.book import Workbook
from yardlib.station.specialisation import Specialisation, assign_tracks
from yardlib.words import text


@dataclass(frozen=True)
class Flows:
    """`assumed` flows rest on the trains a day of the settings, since the file has no dates."""

    wagons_per_day: dict[str, float]
    source: str
    simulated: bool = False
    assumed: bool = False


def daily_flows(book: Workbook) -> Flows:
    bowl = book.settings.capacity
    if bowl.flows:
        return Flows(bowl.flows, text("The flows are those of the settings."))
    if bowl.flows_file:
        source = text("The flows are those of the table flows_file.")
        return Flows(read_flows(bowl.flows_file), source)
    days, (multi, single), rates = book.arrivals.days, book.arrivals.trains, book.basis.rates
    if days:
        source = text("The flows are the file's wagons over {days:,.1f} days.", days=days)
        flows = book.wagons["destination"].value_counts() / days
    else:
        daily = rates.multi_group_trains * bool(multi), rates.single_group_trains * bool(single)
        source = text(
            "Most trains have no dates, so the file is taken as {multi:g} multi-group and "
            "{single:g} single-group trains a day.",
            multi=daily[0],
            single=daily[1],
        )
        is_multi = book.wagons["train"].isin(book.trains.query("multi_group")["train"])
        each = is_multi.map({True: daily[0] / (multi or 1), False: daily[1] / (single or 1)})
        flows = each.groupby(book.wagons["destination"]).sum()
    named = {book.station.label(name): float(wagons) for name, wagons in flows.items()}
    return Flows(named, source, book.simulated, not days)


def assigned_tracks(book: Workbook) -> Specialisation:
    """The best use of the station's classification tracks for its daily flows.

    Parameters
    ----------
    book
        The workbook, whose section `capacity` has the tracks and perhaps the flows.

    Returns
    -------
    What `assign_tracks` gives.

    Examples
    --------
    >>> book = Workbook(flows={"A": 200, "B": 20, "C": 10}, track_wagons=(70, 70))
    >>> assigned_tracks(book).table["shared"].tolist()
    [False, True, True]
    """
    settings = book.settings

    def assign() -> Specialisation:
        flows = daily_flows(book).wagons_per_day
        return assign_tracks(flows, settings.capacity, settings.economics)

    return book.shared(
        "tracks", (settings.capacity, settings.economics, settings.statistics), assign
    )
