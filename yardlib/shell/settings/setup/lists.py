"""The sheets of the settings that are lists and tables."""

from itertools import zip_longest
from typing import Any

from yardlib.declaring import Meaning, meanings_of
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.roles import NAMEABLE, ROLES
from yardlib.shell.reading.side_tables.outgoing import cells_of
from yardlib.shell.settings.schema import Settings, meanings, topics
from yardlib.shell.settings.setup.read import NO_COLUMN, PICKUP_TRAINS, TRACK_LISTS
from yardlib.shell.settings.setup.tabs import NUMBER, TEXT, Column, Entry, Tab
from yardlib.simulation.working import Outgoing
from yardlib.station.delivery import Leg
from yardlib.station.section import OPTIONAL_FLOWS
from yardlib.words import text, translated


def _numbered(rows: list[Any], least: int = 0) -> list[list[Any]]:
    rows = [*rows, *[()] * (least - len(rows))]
    return [[number, *row] for number, row in enumerate(rows, 1)]


def _number_column() -> Column:
    return Column(text("No."), 8, "number")


def _heading(meaning: Meaning) -> str:
    if not meaning.unit:
        return meaning.words
    return text("{quantity}, {unit}", quantity=meaning.words.rstrip("."), unit=meaning.unit)


def outgoing(settings: Settings) -> Tab:
    explained = meanings_of(Outgoing)
    notes = [
        text(
            "A row for each train that the station forms. With no row, each destination or group "
            "is a one-group train."
        ),
        text(
            "Part the items of a list by semicolons: groups as 72309; 07235, departures as 06:30; "
            "18:30, and a remainder as 72309: 5; 07235: 12."
        ),
        *(
            text("{label}: {words}", label=m.label, words=m.words)
            for m in list(explained.values())[1:]
        ),
    ]
    entries = dict.fromkeys(["wagons", "least_wagons"], Entry(int))
    entries["own_tracks"] = Entry(bool, ("true", "false"))
    columns = [
        Column(meaning.label, 14 if key in entries else 30, key, entries.get(key, TEXT))
        for key, meaning in explained.items()
    ]
    rows = [
        [
            int(typed) if key in entries and typed.isdecimal() else typed or None
            for key, typed in cells.items()
        ]
        for cells in map(cells_of, settings.yard.outgoing)
    ]
    return Tab("outgoing", text("Outgoing trains"), notes, columns, rows, 20)


def sorting_tracks(settings: Settings) -> Tab:
    notes = [
        text(
            "A row for each track on which a multi-group train is sorted. The rows are counted as "
            "the number of tracks, unless sorting.tracks is set on the first sheet."
        ),
        text("If only one row is filled in, its length and distance serve every track."),
        text(
            "With no lengths, the tracks are long enough. With no distances, each is {distance:g} "
            "m (timing.distance_m).",
            distance=settings.timing.distance_m,
        ),
    ]
    headings = [text("name"), text("useful length, m"), text("distance from the hump, m")]
    columns = [
        Column(heading, 26, key, TEXT if key == "track_names" else NUMBER)
        for heading, key in zip(headings, TRACK_LISTS, strict=True)
    ]
    lists = [getattr(settings.sorting, key) for key in TRACK_LISTS]
    longest = max(map(len, lists))
    lists[1:] = [values * longest if len(values) == 1 else values for values in lists[1:]]
    rows = _numbered(list(zip_longest(*lists)), 12)
    return Tab("tracks", text("Sorting tracks"), notes, [_number_column(), *columns], rows)


def classification_tracks(settings: Settings) -> Tab:
    name = "capacity.track_wagons"
    notes = [
        text("A row for each track on which wagons accumulate for the trains that leave."),
        text(
            "With no row filled in, they are simulated as many and long enough, and the chapter on "
            "track capacity takes an example, whose tracks hold: {wagons}.",
            wagons=", ".join(f"{wagons:g}" for wagons in Settings().value(name)),
        ),
    ]
    columns = [_number_column(), Column(text("capacity, wagons"), 60, "track_wagons", NUMBER)]
    own = settings.value(name) if settings.is_set(name) else ()
    rows = _numbered([[wagons] for wagons in own], 40)
    return Tab("bowl", text("Classification tracks"), notes, columns, rows)


def flows(settings: Settings) -> Tab:
    notes = [
        text("Leave this empty to take the flows from the data file."),
        text("Otherwise list every destination or group: these flows replace all of the file's."),
    ]
    columns = [
        Column(text("destination"), 40, "destination", TEXT),
        Column(text("wagons a day"), 24, "flow", NUMBER),
    ]
    rows = [list(pair) for pair in settings.capacity.flows.items()]
    return Tab("flows", text("Flows"), notes, columns, rows, 20)


def directions(settings: Settings) -> Tab:
    notes = [
        text("A row for each destination of each direction, such as north and 72309."),
        text("Leave this empty to take the directions from the data file, if it has them."),
    ]
    columns = [
        Column(text("direction"), 32, "direction", TEXT),
        Column(text("destination"), 32, "destination", TEXT),
    ]
    directions = settings.statistics.directions
    rows = [[direction, name] for direction, names in directions.items() for name in names]
    return Tab("directions", text("Directions"), notes, columns, rows, 20)


def headers(settings: Settings, station: Station | None) -> Tab:
    notes = [
        text("Give a header of the data file only where its column was missed or mistaken."),
        text("A hyphen in place of a header says that no column has this role."),
    ]
    columns = [
        Column(text("role"), 18, "role"),
        Column(text("header"), 26, "header", TEXT),
        Column(text("read from the column"), 26),
        Column(text("meaning"), 52),
    ]
    read = station.columns.drop_duplicates("meaning") if station else None
    found = {} if read is None else dict(zip(read["meaning"], read["column"], strict=True))
    own = {role: name or NO_COLUMN for role, name in settings.reading.columns.items()}
    rows = [
        [role, own.get(role), found.get(role), translated(ROLES[role].meaning)] for role in NAMEABLE
    ]
    return Tab("columns", text("Columns"), notes, columns, rows)


def route(settings: Settings) -> Tab:
    def rows_of(settings: Settings) -> list[list[Any]]:
        return [
            [getattr(leg, key) or None for key in meanings_of(Leg)] for leg in settings.route.legs
        ]

    notes = [
        *meanings()["route.legs"].lines(),
        text(
            "Length and speed are for a section, and accumulation for a station that sorts. An "
            "empty limit is no limit."
        ),
    ]
    columns = [
        Column(
            _heading(meaning),
            17,
            key,
            Entry(str if key in ("name", "kind") else float, tuple(meaning.choices)),
        )
        for key, meaning in meanings_of(Leg).items()
    ]
    rows = _numbered(rows_of(settings) if settings.is_set("route.legs") else [], 15)
    defaults = _numbered(rows_of(Settings()))
    return Tab("legs", text("Route"), notes, [_number_column(), *columns], rows, defaults=defaults)


def pickup_section(settings: Settings) -> Tab:
    def rows_of(values: list[Any]) -> list[Any]:
        return list(zip_longest(*(v if isinstance(v, tuple) else [v] for v in values)))

    topic, line = topics()["section"], settings.section
    notes = [
        text(
            "A row for each station in the odd direction, with the runs between it and the one "
            "before. A last row has only the runs to the end of the line."
        ),
        text(
            "An empty column keeps its default, but once you give the odd train's stops, the last "
            "two columns mean no wagons if they are empty."
        ),
    ]
    own = {
        key: getattr(line, key) if settings.is_set(f"section.{key}") else () for key in topic.keys
    }
    for key in OPTIONAL_FLOWS:
        if own["stop_odd_h"]:
            own[key] = getattr(line, key)
        elif settings.is_set(f"section.{key}"):
            own[key] = tuple(line.per_station(key))
    columns = [Column(_heading(m), 17, key, NUMBER) for key, m in topic.keys.items()]
    rows = _numbered(rows_of(list(own.values())), 12)
    defaults = _numbered(rows_of([getattr(Settings().section, key) for key in topic.keys]))
    return Tab("section", topic.title, notes, [_number_column(), *columns], rows, defaults=defaults)


def windows(settings: Settings) -> Tab:
    topic = topics()["windows"]
    notes = [
        text(
            'A row for each time of day in which the "odd" or the "even" pick-up train may set '
            "out, such as from 22 to 2."
        ),
        topic.note,
    ]
    columns = [
        Column(text("train"), 22, "train", Entry(str, PICKUP_TRAINS)),
        Column(text("from, h"), 22, "from", NUMBER),
        Column(text("to, h"), 22, "to", NUMBER),
    ]
    rows = [
        [train, *window]
        for train in PICKUP_TRAINS
        for window in settings.value(f"windows.{train}_windows_h")
    ]
    return Tab("windows", topic.title, notes, columns, rows, 6)
