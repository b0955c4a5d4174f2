"""Read a set-up workbook into settings, remembering the cells behind each value."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, get_type_hints

from yardlib import checks
from yardlib.checks import unknown
from yardlib.names import same_name
from yardlib.shell.reading.formats.workbooks import SETUP_MARK
from yardlib.shell.reading.roles import NAMEABLE
from yardlib.shell.reading.side_tables.formation import plan_of_groups
from yardlib.shell.reading.side_tables.outgoing import outgoing_of, split_list
from yardlib.shell.settings.changing import change_settings, check_format, setting_names
from yardlib.shell.settings.conversion import SCALARS, convert
from yardlib.shell.settings.schema import SECTIONS, Settings, full_names, kind_of
from yardlib.shell.settings.setup.cells import Cell, Row, SetupFile, blaming, built, fault, once
from yardlib.simulation.working import Outgoing, check_outgoing
from yardlib.station.delivery import Leg
from yardlib.station.section import OPTIONAL_FLOWS, Section
from yardlib.words import text

# Version 1 has no sheet of outgoing trains.
SETUP_FORMAT = 2
# The tables with a setting on each row.
SETTING_TABLES = ("station", "traffic", "other")
TRACK_LISTS = ("track_names", "track_lengths_m", "track_distances_m")
# In place of a header: the data file has no column of this role, whatever its headers suggest.
NO_COLUMN = "-"
PICKUP_TRAINS = ("odd", "even")

# A setting, its value, and the cells that give it.
Found = Iterator[tuple[str, Any, list[Cell]]]


def read_setup(content: bytes, name: str) -> Settings:
    file = SetupFile(content, name)
    version = file.marked(SETUP_MARK)
    with blaming(version):
        check_format(version.value or "", SETUP_FORMAT)
    readers = (_destinations, _tracks, _bowl, _flows, _directions, _columns, _legs, _line, _windows)
    # The rows come last, so that a stated number of tracks wins over the count of those listed.
    later = [_outgoing] * (version.read(int, "format_version") > 1)
    found = [item for read in (*readers, *later, _single_values) for item in read(file)]
    values = {name: value for name, value, _ in found}
    cells = {name: cells for name, _, cells in found}
    settings = Settings()
    for section in SECTIONS:
        own = {name: value for name, value in values.items() if name.startswith(f"{section}.")}
        settings = built(partial(change_settings, settings), own, cells)
    return settings


def _used(rows: Iterable[Row], *labels: str) -> list[Row]:
    """The rows with a value in any column but those that only label them."""
    return [row for row in rows if any(c.filled for key, c in row.items() if key not in labels)]


def has_one_cell(name: str) -> bool:
    """Whether a setting stands in a single cell, and not on a sheet of its own."""
    return kind_of(name) in SCALARS or name == "yard.local_directions"


def _with_clock(cell: Cell, is_clock: bool) -> Cell:
    """A spreadsheet turns a lone 06:30 into a time."""
    if is_clock and isinstance(cell.value, datetime.time):
        return replace(cell, value=convert(cell.value, str, ""))
    return cell


def _outgoing(file: SetupFile) -> Found:
    rows, trains = _used(file.rows("outgoing", list(get_type_hints(Outgoing)))), []
    for row in rows:
        filled = {key: _with_clock(c, key == "departures") for key, c in row.items() if c.filled}
        typed = {
            k: str(c.value) if c.value in (True, False) else c.read(str, k)
            for k, c in filled.items()
        }
        trains.append(built(outgoing_of, typed, {key: [cell] for key, cell in row.items()}))
    cells = {str(place): [row["name"], row["groups"]] for place, row in enumerate(rows)}
    built(lambda _: check_outgoing(trains), cells, cells)
    if trains:
        yield "yard.outgoing", trains, [row["wagons"] for row in rows]


def _single_values(file: SetupFile) -> Found:
    names = setting_names()
    seen: dict[str, Cell] = {}
    for table in SETTING_TABLES:
        for row in file.rows(table, ["setting", "value"]):
            key, cell = row["setting"], row["value"]
            if not key.filled and not cell.filled:
                continue
            if not key.filled:
                raise fault([cell], text("this value stands in a row that names no setting"))
            typed = key.read(str, "setting")
            if len(names.get(typed, [])) != 1:
                raise fault([key], unknown("setting", typed, full_names()))
            name = names[typed][0]
            once(seen, name, key)
            if not has_one_cell(name):
                raise fault([key], text("{name} is filled in on a sheet of its own", name=name))
            if cell.filled and kind_of(name) not in SCALARS:
                yield name, split_list(cell.read(str, name)), [cell]
            elif cell.filled:
                yield (
                    name,
                    _with_clock(cell, name == "yard.day_starts").read(kind_of(name), name),
                    [cell],
                )
            elif name == "reading.separator" and cell.value:
                yield name, cell.value, [cell]


def _destinations(file: SetupFile) -> Found:
    rows = file.rows("destinations", ["code", "group", "order"])
    used = _used(rows, "code")
    seen: dict[str, Cell] = {}
    wanted = {same_name(row["code"].read(str, text("code"))) for row in used}
    for cell in (row["code"] for row in rows if row["code"].filled):
        if (code := same_name(cell.read(str, text("code")))) in wanted:
            once(seen, code, cell)
    grouped = {row["code"].read(str, text("code")): row for row in used if row["group"].filled}
    groups = {code: row["group"].read(str, text("group")) for code, row in grouped.items()}
    plan = built(plan_of_groups, groups, {code: [row["code"]] for code, row in grouped.items()})
    ranked: dict[float, tuple[str, Cell]] = {}
    places: dict[str, tuple[float, Cell]] = {}
    for row in (row for row in used if row["order"].filled):
        code, cell = row["code"].read(str, text("code")), row["order"]
        name = groups.get(code) or plan.group_of(code) or code
        place = _number(cell, text("order"))
        first_place, first = places.setdefault(same_name(name), (place, cell))
        if first_place != place:
            cause = text("group {name} has two places in the order", name=name)
            raise fault([first, cell], cause)
        other, first = ranked.setdefault(place, (name, cell))
        if same_name(other) != same_name(name):
            cause = text(
                "{first} and {second} have the same place in the order; change one, or put them "
                "in one group",
                first=other,
                second=name,
            )
            raise fault([first, cell], cause)
    if groups:
        yield "reading.destination_groups", groups, [row["group"] for row in grouped.values()]
    if ranked:
        order = [ranked[place][0] for place in sorted(ranked)]
        yield "station.order", order, [cell for _, cell in ranked.values()]


def _number(cell: Cell, name: str, check: Callable[..., None] = checks.not_negative) -> float:
    value: float = cell.read(float, name)
    with blaming(cell):
        check(**{name: value})
    return value


def _in_order(file: SetupFile, table: str, columns: Iterable[str]) -> list[Row]:
    """The filled rows by their numbers. A row without one follows the row above it."""
    number, numbered = 0.0, []
    for row in _used(file.rows(table, ["number", *columns])):
        number = _number(row["number"], text("No.")) if row["number"].filled else number
        numbered.append((number, row))
    numbered.sort(key=lambda pair: pair[0])
    used = [number for number, row in numbered if _used([row], "number")]
    seen: dict[float, Cell] = {}
    for number, row in numbered:
        cell = row.pop("number")
        if _used([row]) and cell.filled:
            once(seen, number, cell)
        elif cell.filled and used and used[0] < number < used[-1] and number not in used:
            cause = text("this row is empty between filled ones; fill it in, or delete it")
            raise fault(row.values(), cause)
    return _used(row for _, row in numbered)


def _column(rows: list[Row], key: str) -> list[Cell]:
    """The cells of a column down to its last value."""
    cells = [row[key] for row in rows]
    while cells and not cells[-1].filled:
        cells.pop()
    return cells


def _tracks(file: SetupFile) -> Found:
    rows = _in_order(file, "tracks", TRACK_LISTS)
    if len(rows) > 1:
        yield "sorting.tracks", len(rows), [c for row in rows for c in row.values() if c.filled]
    if _column(rows, "track_names"):
        cells = [row["track_names"] for row in rows]
        names = [cell.read(str, "track_names") if cell.filled else "" for cell in cells]
        seen: dict[str, Cell] = {}
        for name, cell in zip(names, cells, strict=True):
            once(seen, name or cell.address, cell)
        yield "sorting.track_names", names, cells
    for key in TRACK_LISTS[1:]:
        if cells := _column(rows, key):
            # A lone value would serve every track, which a list of several does not suggest.
            cells = [row[key] for row in rows[: max(len(cells), 2)]]
            yield f"sorting.{key}", [_number(c, key, checks.positive) for c in cells], cells


def _bowl(file: SetupFile) -> Found:
    key = "track_wagons"
    if cells := _column(_in_order(file, "bowl", [key]), key):
        yield f"capacity.{key}", [_number(cell, key, checks.positive) for cell in cells], cells


def _flows(file: SetupFile) -> Found:
    rows = _used(file.rows("flows", ["destination", "flow"]))
    seen: dict[str, Cell] = {}
    flows = {}
    for row in rows:
        name = row["destination"].read(str, text("destination"))
        once(seen, name, row["destination"])
        flows[name] = _number(row["flow"], "flows")
    if flows:
        yield "capacity.flows", flows, [row["flow"] for row in rows]


def _directions(file: SetupFile) -> Found:
    rows = _used(file.rows("directions", ["direction", "destination"]))
    seen: dict[tuple[str, str], Cell] = {}
    directions: dict[str, list[str]] = {}
    for row in rows:
        direction = row["direction"].read(str, text("direction"))
        name = row["destination"].read(str, text("destination"))
        once(seen, (direction, name), row["destination"])
        directions.setdefault(direction, []).append(name)
    if directions:
        yield "statistics.directions", directions, [row["direction"] for row in rows]


def _columns(file: SetupFile) -> Found:
    rows = _used(file.rows("columns", ["role", "header"]), "role")
    seen: dict[str, Cell] = {}
    headers = {}
    for row in rows:
        role = _choice(row["role"], text("role"), NAMEABLE)
        once(seen, role, row["role"])
        header = row["header"].read(str, text("header"))
        headers[role] = "" if header == NO_COLUMN else header
    if headers:
        yield "reading.columns", headers, [row["header"] for row in rows]


def _choice(cell: Cell, name: str, choices: tuple[str, ...]) -> str:
    value: str = cell.read(str, name)
    with blaming(cell):
        checks.one_of(choices, **{name: value})
    return value


def _legs(file: SetupFile) -> Found:
    kinds = get_type_hints(Leg)
    rows = _in_order(file, "legs", kinds)
    legs = []
    for row in rows:
        given = {key: cell for key, cell in row.items() if cell.filled or kinds[key] is str}
        values = {key: cell.read(kinds[key], key) for key, cell in given.items()}
        empty = {key: 0.0 for key in kinds if key not in values}
        cells = {key: [cell] for key, cell in row.items()}
        legs.append(vars(built(lambda leg: Leg(**leg), values | empty, cells)))
    if legs:
        yield "route.legs", legs, [row["kind"] for row in rows]


def _line(file: SetupFile) -> Found:
    keys = list(get_type_hints(Section))
    rows = _in_order(file, "section", keys)
    for key in keys:
        if cells := _column(rows, key):
            values = [_number(cell, key) for cell in cells]
            serves_all = key == "cargo_h" and len(values) == 1
            yield f"section.{key}", values[0] if serves_all else values, cells
        elif key in OPTIONAL_FLOWS and _column(rows, "stop_odd_h"):
            # A line of the user's own does not inherit the wagons of the invented one.
            yield f"section.{key}", [], [rows[0][key]]


def _windows(file: SetupFile) -> Found:
    cells: dict[str, list[Cell]] = {}
    windows: dict[str, list[list[float]]] = {}
    for row in _used(file.rows("windows", ["train", "from", "to"]), "train"):
        name = f"windows.{_choice(row['train'], text('train'), PICKUP_TRAINS)}_windows_h"
        windows.setdefault(name, []).append([_hour(row["from"]), _hour(row["to"])])
        cells.setdefault(name, []).extend([row["from"], row["to"]])
    for name, pairs in windows.items():
        yield name, pairs, cells[name]


def _hour(cell: Cell) -> float:
    if isinstance(clock := cell.value, datetime.time):
        cell = replace(cell, value=clock.hour + clock.minute / 60 + clock.second / 3600)
    hour = _number(cell, text("hour"))
    if hour > 24:
        raise fault([cell], text("an hour of the day is from 0 to 24, not {hour:g}", hour=hour))
    return hour
