"""The station of the settings, in the form that the simulation takes."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData
from yardlib.names import look_up, same_name
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.flows import assigned_tracks, daily_flows
from yardlib.shell.workbook.outgoing import one_group_services, pile_names, services_of
from yardlib.simulation.model import Service, Times, YardModel
from yardlib.words import first_few, text


def station_model(
    book: Workbook, destinations: Sequence[str], is_fitted: bool = False
) -> tuple[YardModel, str]:
    """The model, and a sentence on its classification tracks.

    Trains from the fitted law have made-up destinations, which no outgoing train or track lists.
    """
    settings, options = book.settings, book.settings.yard
    is_flat = settings.timing.device == "lead"
    model = YardModel(
        Times.by_norms(settings.norms, settings.operations, is_flat),
        (one_group_services if is_fitted else services_of)(book, destinations),
        options.counts,
        options.form_on != "lead",
        1440 - settings.norms.hump_working_minutes,
        settings.simulation.breaks_per_day,
        options.closing_minutes,
        norms=settings.norms,
        wagon_length_m=settings.timing.wagon_length_m,
    )
    if settings.is_set("capacity.track_wagons") and not is_fitted:
        return _with_own_tracks(book, model, destinations)
    if not settings.is_set("simulation.classification_track_m"):
        return model, text("The classification tracks are taken as many and long enough.")
    length_m = settings.simulation.classification_track_m
    piles = [pile for service in model.services for pile in service.piles()]
    tracks = {name: (pile[0], length_m) for pile in piles for name in pile}
    said = text("Each flow has a classification track of {length:g} m.", length=length_m)
    return replace(model, tracks=tracks), said


def _with_own_tracks(
    book: Workbook, model: YardModel, destinations: Sequence[str]
) -> tuple[YardModel, str]:
    names = pile_names(book, model.services)
    names = {code: name for code, name in names.items() if code in destinations}
    said = text("The classification tracks are assigned as in the chapter on track capacity.")
    try:
        rows = _assigned(book, names)
    except (NotEnoughData, NoPlanExists, NoPlanFound) as reason:
        rows = _dealt(book, names)
        said = text(
            "The classification tracks are simply dealt out, the longest to the strongest flows, "
            "since {reason}.",
            reason=reason,
        )
    is_shared = rows.groupby("track")["track"].transform("size") > 1
    extra_minutes = 60 * book.settings.capacity.shared_extra_hours

    def parted(service: Service) -> Service:
        shares = any(is_shared[names[code]] for code in service.ranks if code in names)
        return replace(service, parting_minutes=extra_minutes * shares)

    holds_m = rows["holds_wagons"] * model.wagon_length_m
    tracks = {code: (str(rows["track"][name]), holds_m[name]) for code, name in names.items()}
    return replace(model, services=tuple(map(parted, model.services)), tracks=tracks), said


def _assigned(book: Workbook, names: dict[str, str]) -> pd.DataFrame:
    """Paper 4's row for each flow. Flows that the user lists go by any form of their names."""
    table = assigned_tracks(book).table.set_index("destination")
    listed = {same_name(name): name for name in table.index}
    found = {
        name: name
        if name in table.index
        else look_up(listed, code, book.station.labels.get(code, ""))
        for code, name in names.items()
    }
    if absent := sorted(name for name, row in found.items() if row is None):
        raise NotEnoughData(text("no flow is given for {names}", names=first_few(absent)))
    return table.loc[list(found.values())].set_axis(list(found))


def _dealt(book: Workbook, names: dict[str, str]) -> pd.DataFrame:
    """When the tracks run out, the weaker flows join those on the shorter ones first."""
    flows, lengths = daily_flows(book).wagons_per_day, sorted(book.settings.capacity.track_wagons)
    strongest = sorted(set(names.values()), key=lambda name: (-flows.get(name, 0), name))
    count = len(lengths)
    tracks = [count - 1 - n if n < count else n % count for n in range(len(strongest))]
    return pd.DataFrame({"track": tracks, "holds_wagons": [lengths[n] for n in tracks]}, strongest)
