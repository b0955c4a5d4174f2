"""The station's outgoing trains, matched to the destinations of its file."""

from collections.abc import Sequence
from dataclasses import replace

from yardlib.errors import YardError
from yardlib.names import look_up, same_name
from yardlib.shell.settings.schema import check_room
from yardlib.shell.workbook.book import Workbook
from yardlib.simulation.model import Service
from yardlib.simulation.working import Outgoing, check_outgoing
from yardlib.words import text


def outgoing_trains(book: Workbook) -> tuple[Outgoing, ...]:
    """Those of the settings; else those of the formation plan."""
    if given := book.settings.yard.outgoing:
        return given
    planned = book.station.outgoing if book.has_wagons else ()
    check_room(book.settings, planned)
    return planned


def usual_wagons(book: Workbook) -> int:
    """The size of an outgoing train that has none of its own."""
    settings, wagons = book.settings, book.settings.capacity.train_wagons
    if settings.is_set("simulation.train_length_m"):
        wagons = settings.simulation.train_length_m // settings.timing.wagon_length_m
    return max(round(wagons), 1)


def one_group_services(book: Workbook, destinations: Sequence[str]) -> tuple[Service, ...]:
    return tuple(Service(name, {name: 0}, usual_wagons(book)) for name in destinations)


def services_of(book: Workbook, destinations: Sequence[str]) -> tuple[Service, ...]:
    """Without outgoing trains, each destination is a one-group train."""
    if not (trains := outgoing_trains(book)):
        return _with_remainders(book, one_group_services(book, destinations))
    services = _with_remainders(book, [_service(book, train, destinations) for train in trains])
    # A destination can be listed by its code for one train, and by its name for another.
    check_outgoing([Outgoing(s.name, tuple(s.ranks), own_tracks=s.own_tracks) for s in services])
    return services


def _with_remainders(book: Workbook, services: Sequence[Service]) -> tuple[Service, ...]:
    """The remainders of the file's own table count, unless the outgoing trains have others."""
    if not book.has_wagons or any(service.remainder for service in services):
        return tuple(services)
    standing = {same_name(name): wagons for name, wagons in book.station.remainders.items()}

    def remainder(service: Service) -> tuple[str, ...]:
        return tuple(n for n in service.ranks for _ in range(standing.pop(same_name(n), 0)))

    return tuple(replace(service, remainder=remainder(service)) for service in services)


def _service(book: Workbook, train: Outgoing, destinations: Sequence[str]) -> Service:
    """A group that the file lacks stays under its own name, since a remainder may have it."""
    places = {same_name(group): place for place, group in enumerate(train.groups)}
    found = {
        name: look_up(places, name, book.station.labels.get(name, "")) for name in destinations
    }
    ranks = {name: place for name, place in found.items() if place is not None}
    ranks |= {group: n for n, group in enumerate(train.groups) if n not in ranks.values()}
    named = {place: name for name, place in ranks.items()}
    remainder = [named[places[same_name(g)]] for g, n in train.remainder.items() for _ in range(n)]
    service = Service(
        train.name,
        dict(sorted(ranks.items(), key=lambda pair: pair[1])),
        train.wagons or usual_wagons(book),
        tuple(train.minutes_of_day),
        train.own_tracks,
        train.least_wagons,
        tuple(remainder),
    )
    _check_sorting_room(book, service)
    return service


def _check_sorting_room(book: Workbook, service: Service) -> None:
    room_m = sum(track.length_m for track in book.settings.sorting.yard())
    length_m = service.size * book.wagons["length_m"].min()
    if service.is_sorted and not service.departures and length_m > room_m:
        cause = text(
            "the outgoing train {name}, with wagons = {wagons:g}, is longer than all the sorting "
            "tracks together: sorting.track_lengths_m gives {room:g} m",
            name=service.name,
            wagons=service.size,
            room=room_m,
        )
        raise YardError(cause, about=("yard.outgoing", "sorting.track_lengths_m"))


def pile_names(book: Workbook, services: Sequence[Service]) -> dict[str, str]:
    """For each destination of an outgoing train, the name of the flow that gets a track."""
    names: dict[str, str] = {}
    for service in services:
        for pile in service.piles():
            is_train = outgoing_trains(book) and not service.own_tracks
            names |= dict.fromkeys(pile, service.name if is_train else book.station.label(pile[0]))
    return names
