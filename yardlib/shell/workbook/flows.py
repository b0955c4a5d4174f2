"""The daily flow to each destination, and the classification tracks that it is given."""

from dataclasses import dataclass, replace

from yardlib.errors import NotEnoughData
from yardlib.shell.reading.side_tables.flows import read_flows
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.outgoing import outgoing_trains, pile_names, services_of
from yardlib.shell.workbook.routine import local_trains, stated_routine
from yardlib.station.specialisation import Specialisation, assign_tracks
from yardlib.statistics.groups import wagons_of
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
    wagons = wagons_of(book.wagons, book.trains["train"][~local_trains(book, stated_routine(book))])
    if wagons.empty:
        raise NotEnoughData(text("every train is sorted on arrival, so no wagon accumulates"))
    if days:
        source = text("The flows are the file's wagons over {days:,.1f} days.", days=days)
        flows = wagons["destination"].value_counts() / days
    else:
        daily = rates.multi_group_trains * bool(multi), rates.single_group_trains * bool(single)
        source = text(
            "Most trains have no dates, so the file is taken as {multi:g} multi-group and "
            "{single:g} single-group trains a day.",
            multi=daily[0],
            single=daily[1],
        )
        is_multi = wagons["train"].isin(book.trains.query("multi_group")["train"])
        each = is_multi.map({True: daily[0] / (multi or 1), False: daily[1] / (single or 1)})
        flows = each.groupby(wagons["destination"]).sum()
    names = pile_names(book, services_of(book, list(flows.index)))
    named = flows.groupby(
        lambda code: names.get(code) or book.station.label(code), sort=False
    ).sum()
    if outgoing_trains(book):
        source += " " + text("The groups that accumulate for one outgoing train are one flow.")
    return Flows(named.astype(float).to_dict(), source, book.simulated, not days)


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
        bowl, trains = settings.capacity, outgoing_trains(book)
        # Paper 4 knows one size of train, so all flows are given room for the longest.
        sizes = [
            (train.wagons or bowl.train_wagons) / (len(train.groups) if train.own_tracks else 1)
            for train in trains
        ]
        bowl = replace(bowl, train_wagons=max(sizes, default=bowl.train_wagons))
        bowl = bowl if settings.is_set("capacity.track_wagons") else settings.capacity
        return assign_tracks(daily_flows(book).wagons_per_day, bowl, settings.economics)

    key = (settings.capacity, settings.economics, settings.statistics, settings.yard)
    return book.shared("tracks", key, assign)
