"""The station's hump and classification tracks, in the form that the simulation takes."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData
from yardlib.names import look_up, same_name
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.flows import assigned_tracks
from yardlib.simulation.engine import Yard
from yardlib.words import first_few, text


def station_yard(
    book: Workbook, destinations: Collection[str], is_fitted: bool
) -> tuple[Yard, str]:
    """The yard with the tracks that chapter 10 assigns; or with one each, and the reason why."""
    settings, options = book.settings, book.settings.simulation
    bowl, wagon_m = settings.capacity, settings.timing.wagon_length_m

    def yard_of(track_m: float, train_m: float) -> Yard:
        yard = Yard.by_norms(settings.norms, track_m, train_m, wagon_m)
        return replace(yard, breaks_per_day=options.breaks_per_day)

    train_m = bowl.train_wagons * wagon_m
    train_m = options.train_length_m if settings.is_set("simulation.train_length_m") else train_m
    try:
        if is_fitted:
            raise NotEnoughData(text("the trains are made from the fitted law"))
        rows = _assigned(book, destinations, train_m)
    except (NotEnoughData, NoPlanExists, NoPlanFound) as reason:
        return yard_of(options.classification_track_m, options.train_length_m), text(
            "Each destination is given a track of {length:g} m, since {reason}.",
            length=options.classification_track_m,
            reason=reason,
        )
    hours = (
        bowl.shared_extra_hours * rows["shared"] - bowl.hours_saved * rows["second_track"].notna()
    )
    assigned = replace(
        yard_of(train_m, train_m),
        track_length_m=(rows["holds_wagons"] * wagon_m).to_dict(),
        track_of=rows["track"].astype("str").to_dict(),
        extra_minutes=(60 * hours).to_dict(),
    )
    return assigned, ""


def _assigned(book: Workbook, destinations: Collection[str], train_m: float) -> pd.DataFrame:
    """The row of the assignment for each destination."""
    settings = book.settings
    if settings.is_set("simulation.classification_track_m") and not settings.is_set(
        "capacity.track_wagons"
    ):
        raise NotEnoughData(text("the setting classification_track_m says so"))
    table, station = assigned_tracks(book).table.set_index("destination"), book.station
    listed = {same_name(name): name for name in table.index}
    names = {
        code: station.label(code)
        if station.label(code) in table.index
        else look_up(listed, code, station.labels.get(code, ""))
        for code in destinations
    }
    if absent := sorted(code for code, name in names.items() if name is None):
        raise NotEnoughData(text("no flow is given for {names}", names=first_few(absent)))
    rows = table.loc[list(names.values())].set_axis(list(names))
    if (rows["holds_wagons"] * settings.timing.wagon_length_m).min() < train_m:
        raise NotEnoughData(text("train_length_m is longer than some classification tracks"))
    return rows
