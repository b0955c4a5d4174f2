"""The formation plan: which final stations travel in which group, and the groups' order."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from yardlib.errors import YardError
from yardlib.names import identity, is_code, look_up, parse_code, same_name, six_digits, tidy
from yardlib.shell.reading.formats.sources import Source
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.side_tables.columns import (
    STATION_HEADERS,
    Columns,
    number_in,
    read_columns,
)
from yardlib.shell.reading.side_tables.outgoing import join_list, outgoing_of
from yardlib.simulation.working import Outgoing, check_outgoing
from yardlib.words import counted, first_few, text

_HEADERS = {
    "station": STATION_HEADERS,
    "from": "from|code from|first|от|с|код от|код с|dan|дан",
    "to": "to|code to|last|до|по|код до|код по|gacha|гача",
    "group": "group|block|группа|назначение|назначение плана формирования|guruh|гуруҳ",
    "order": "order|rank|порядок|очередность|очерёдность|tartib|tartibi|тартиб|тартиби",
    "name": "outgoing|outgoing train|train|поезд|отправляемый поезд|формируемый поезд"
    "|poyezd|jo'natiladigan poyezd",
    "wagons": "train wagons|wagons in train|train size|вагонов в составе|состав, вагонов"
    "|tarkibdagi vagonlar",
    "departures": "departures|timetable|отправление|время отправления|расписание|jo'nash vaqti",
    "own_tracks": "own tracks|own track|отдельные пути|отдельный путь|alohida yo'llar",
    "least_wagons": "least wagons|наименьший состав|eng kam vagonlar",
    "remainder": "remainder|остаток|qoldiq|қолдиқ",
}
_OF_TRAIN = ("wagons", "departures", "own_tracks", "least_wagons")
PLAN_COLUMNS = Columns(_HEADERS, [{"station", "group"}, {"from", "group"}])
_RANGE = re.compile(r"\s*(\d{1,18})\s*(?:[-–—]|\.\.+|…)\s*(\d{1,18})\s*")


@dataclass(frozen=True)
class FormationPlan:
    """Single stations, ranges of six-digit codes, and the groups from the head of the train."""

    stations: dict[str, str]
    ranges: tuple[tuple[int, int, str], ...]
    order: tuple[str, ...]
    outgoing: tuple[Outgoing, ...] = ()

    def group_of(self, destination: str, name: str = "") -> str | None:
        """A station's group. A station listed by itself overrides a range that holds it."""
        if group := look_up(self.stations, destination, name):
            return group
        if not destination.isdecimal() or len(destination) > 18:
            return None
        code = _span(destination)[0]
        # Failing the code itself, its station: 72000-72400 ends with station 7240, or 72405.
        for scale in (1, 100) if len(destination) in (4, 5, 6) else (1,):
            for low, high, group in self.ranges:
                if low // scale <= code // scale <= high // scale:
                    return group
        return None


def _span(code: str) -> tuple[int, int]:
    """The six-digit codes that a code covers. Four digits are a station with all its codes."""
    if len(code) == 4:
        return int(code) * 100, int(code) * 100 + 99
    return int(six_digits(code)), int(six_digits(code))


class _Entries:
    """Collects the stations and ranges of a plan, from a file or from the settings.

    A refusal is `about` the entries that clash. A range's ends have `least_digits` or more.
    """

    def __init__(self, least_digits: int = 1) -> None:
        self.least_digits = least_digits
        self.stations: dict[str, tuple[str, str]] = {}
        self.ranges: list[tuple[int, int, str, str]] = []

    def add(self, entry: str, group: str, where: str) -> None:
        if not group or not entry.strip():
            cause = text("{where}: the station or its group is empty", where=where)
            raise YardError(cause, about=(entry,))
        span = _RANGE.fullmatch(entry)
        if span and min(len(span[1]), len(span[2])) >= self.least_digits:
            return self._add_range(*_ends(span[1], span[2]), entry, group, where)
        other, earlier = self.stations.setdefault(same_name(entry), (group, entry))
        if other != group:
            cause = text(
                "{where}: station {name} is already in another group",
                where=where,
                name=entry.strip(),
            )
            raise YardError(cause, about=(entry, earlier))

    def _add_range(self, low: int, high: int, entry: str, group: str, where: str) -> None:
        said = {"where": where, "codes": _RANGE.sub(r"\1–\2", entry)}
        if low > high:
            raise YardError(
                text("{where}: the range {codes} runs backwards", **said), about=(entry,)
            )
        for start, end, other, earlier in self.ranges:
            if other != group and low <= end and start <= high:
                said |= {"earlier": _RANGE.sub(r"\1–\2", earlier), "name": other}
                cause = text("{where}: {codes} overlaps {earlier} of group {name}", **said)
                raise YardError(cause, about=(entry, earlier))
        self.ranges.append((low, high, group, entry))

    def plan(self, order: Iterable[str] = ()) -> FormationPlan:
        stations = {name: group for name, (group, _) in self.stations.items()}
        return FormationPlan(stations, tuple(span[:3] for span in self.ranges), tuple(order))


def plan_of_groups(groups: dict[str, str]) -> FormationPlan:
    """The plan of the setting `destination_groups`, from stations or ranges. It has no order."""
    # A destination may be called 1-2, and no station's code is so short.
    entries, spellings = _Entries(least_digits=4), dict[str, str]()
    for entry, typed in groups.items():
        group = spellings.setdefault(identity(parse_code(typed)), parse_code(typed))
        entries.add(entry, group, "destination_groups")
    return entries.plan()


def read_formation_plan(source: Source) -> FormationPlan:
    """Read a table of station (or from and to), group and, if wished, order and outgoing train."""
    entries = _Entries()
    ranks: dict[str, float | None] = {}
    places: dict[str, str] = {}
    group = ""
    rows = read_columns(source, PLAN_COLUMNS)[1]
    widths = [len(parse_code(cells.get(end, ""))) for _, cells in rows for end in ("from", "to")]
    for where, cells in rows:
        group = parse_code(cells["group"]) or group
        # Numbers in columns of their own lose their leading zero; a range in one cell does not.
        first, last = (_padded(parse_code(cells.get(end, "")), widths) for end in ("from", "to"))
        listed = cells.get("station") or (f"{first}-{last}" if last else first)
        for entry in list(filter(str.strip, re.split(r";|,\s*(?=\d{4})", listed))) or [""]:
            entries.add(entry, group, where)
        rank = number_in(cells, "order", where) if cells.get("order") else ranks.get(group)
        if ranks.get(group) not in (None, rank):
            raise YardError(
                text(
                    "{where}: group {name} already has another place in the order",
                    where=where,
                    name=group,
                )
            )
        ranks[group], places[group] = rank, where
    unranked = [group for group, rank in ranks.items() if rank is None]
    if 0 < len(unranked) < len(ranks):
        raise YardError(
            text(
                "{where}: group {name} has no place in the order",
                where=places[unranked[0]],
                name=unranked[0],
            )
        )
    plan = entries.plan(sorted(ranks, key=lambda group: ranks[group] or 0))
    return replace(plan, outgoing=_outgoing(rows, plan.order))


def _outgoing(
    rows: list[tuple[str, dict[str, str]]], order: tuple[str, ...]
) -> tuple[Outgoing, ...]:
    """A row names its group's outgoing trains. Any row of a train may give its size and times."""
    trains: dict[str, dict[str, tuple[str, str]]] = {}
    groups: dict[str, dict[str, str]] = {}
    group = ""
    for where, cells in rows:
        group, names = parse_code(cells["group"]) or group, cells.get("name", "").split(";")
        if not (names := list(filter(None, map(tidy, names)))):
            if "name" in cells and any(cells.get(key) for key in (*_OF_TRAIN, "remainder")):
                raise YardError(text("{where}: this row names no outgoing train", where=where))
            continue
        for name in names:
            said = trains.setdefault(name, {"name": (name, where)})
            for key in filter(cells.get, _OF_TRAIN):
                if said.setdefault(key, (cells[key], where))[0] != cells[key]:
                    cause = text(
                        "{where}: train {name} already has another {key}",
                        where=where,
                        name=name,
                        key=key,
                    )
                    raise YardError(cause)
            groups.setdefault(name, {}).setdefault(group, "")
        if cells.get("remainder"):
            if groups[names[0]][group] not in ("", cells["remainder"]):
                cause = text(
                    "{where}: train {name} already has another {key}",
                    where=where,
                    name=names[0],
                    key="remainder",
                )
                raise YardError(cause)
            groups[names[0]][group] = cells["remainder"]
    found: list[Outgoing] = []
    for name, said in trains.items():
        own = [group for group in order if group in groups[name]]
        standing = join_list(
            f"{group}: {groups[name][group]}" for group in own if groups[name][group]
        )
        typed = {key: value for key, (value, _) in said.items()}
        try:
            found.append(outgoing_of(typed | {"groups": join_list(own), "remainder": standing}))
            check_outgoing(found)
        except YardError as error:
            where = said.get(error.about[0], said["name"])[1]
            raise YardError(text("{where}: {cause}", where=where, cause=error)) from None
    return tuple(found)


def _padded(code: str, widths: list[int]) -> str:
    usual = 6 if widths.count(6) >= widths.count(5) and 6 in widths else 5 if 5 in widths else 0
    whole = is_code(code) and not is_code("0" + code)
    return "0" + code if code.isdecimal() and len(code) == usual - 1 and not whole else code


def _ends(first: str, last: str) -> tuple[int, int]:
    low, high = _span(first)[0], _span(last)[1]
    if low > high and len(first) < len(last):
        low = _span(first.zfill(len(last)))[0]
    return low, high


def apply_formation_plan(station: Station, plan: FormationPlan) -> Station:
    """The station with groups as destinations. An unmapped station stays a group of its own."""
    final = station.wagons["destination"]
    groups = {code: plan.group_of(code, station.labels.get(code, "")) for code in final.unique()}
    unmapped = tuple(sorted(code for code, group in groups.items() if group is None))
    notes = station.notes
    if unmapped:
        notes += (
            counted(
                "{n:,} destination is not in the formation plan and stays a group of its own: "
                "{names}.",
                "{n:,} destinations are not in the formation plan and stay groups of their own: "
                "{names}.",
                len(unmapped),
                names=first_few(unmapped, 200),
            ),
        )
    mapped = final.map({code: group or code for code, group in groups.items()})
    return replace(
        station,
        wagons=station.wagons.assign(destination=mapped, station=final),
        notes=notes,
        level="formation-plan group",
        order=plan.order,
        outgoing=plan.outgoing,
        unmapped=unmapped,
    )
