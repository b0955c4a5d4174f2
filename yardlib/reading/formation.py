"""The formation plan: which final stations travel in which group, and the groups' order."""

import re
from dataclasses import dataclass, replace

from yardlib.errors import YardError
from yardlib.reading.records import Station, first_few
from yardlib.reading.small_tables import STATION_HEADERS, number_in, read_columns
from yardlib.reading.sources import Source
from yardlib.reading.values import identity, parse_code, split_destination

_HEADERS = {
    "station": STATION_HEADERS,
    "from": "from|code from|first|от|с|код от|код с|dan|дан",
    "to": "to|code to|last|до|по|код до|код по|gacha|гача",
    "group": "group|block|группа|назначение|назначение плана формирования|guruh|гуруҳ",
    "order": "order|rank|порядок|очередность|очерёдность|tartib|tartibi|тартиб|тартиби",
}


@dataclass(frozen=True)
class FormationPlan:
    """Single stations, ranges of codes, and the groups from the head of the train."""

    stations: dict[str, str]
    ranges: tuple[tuple[int, int, str], ...]
    order: tuple[str, ...]

    def group_of(self, destination: str, name: str = "") -> str | None:
        """A station's group. A station listed by itself overrides a range that holds it."""
        for spelling in (destination, name):
            if identity(spelling) in self.stations:
                return self.stations[identity(spelling)]
        code = int(destination) if destination.isdecimal() else -1
        return next((group for low, high, group in self.ranges if low <= code <= high), None)


def read_formation_plan(source: Source) -> FormationPlan:
    """Read a table of station (or from and to), group and, if wished, order."""
    stations: dict[str, str] = {}
    ranges: list[tuple[int, int, str]] = []
    ranks: dict[str, float | None] = {}
    group = ""
    for where, cells in read_columns(source, _HEADERS, [{"station", "group"}, {"from", "group"}]):
        group = parse_code(cells["group"]) or group
        first, last = (parse_code(cells.get(end, "")) for end in ("from", "to"))
        listed = cells.get("station") or (f"{first}-{last}" if last else first)
        if not group or not listed:
            raise YardError(f"{where}: the station or its group is empty")
        for entry in filter(str.strip, re.split(r";|,\s*(?=\d{4})", listed)):
            if span := re.fullmatch(r"\s*(\d+)\s*(?:[-–—]|\.\.+|…)\s*(\d+)\s*", entry):
                ranges.append(_checked_range(int(span[1]), int(span[2]), group, ranges, where))
            elif stations.setdefault(identity(split_destination(entry)[0]), group) != group:
                raise YardError(f"{where}: station {entry.strip()} is already in another group")
        rank = number_in(cells, "order", where) if cells.get("order") else ranks.get(group)
        if ranks.get(group) not in (None, rank):
            raise YardError(f"{where}: group {group} already has another place in the order")
        ranks[group] = rank
    unranked = [group for group, rank in ranks.items() if rank is None]
    if 0 < len(unranked) < len(ranks):
        raise YardError(
            f"{where.rpartition(',')[0]}: group {unranked[0]} has no place in the order"
        )
    return FormationPlan(stations, tuple(ranges), tuple(sorted(ranks, key=lambda g: ranks[g] or 0)))


def _checked_range(
    low: int, high: int, group: str, earlier: list[tuple[int, int, str]], where: str
) -> tuple[int, int, str]:
    if low > high:
        raise YardError(f"{where}: the range {low}–{high} runs backwards")
    for start, end, other in earlier:
        if other != group and low <= end and start <= high:
            raise YardError(f"{where}: {low}–{high} overlaps {start}–{end} of group {other}")
    return low, high, group


def apply_formation_plan(station: Station, plan: FormationPlan) -> Station:
    """The station with groups as destinations. An unmapped station stays a group of its own."""
    final = station.wagons["destination"]
    groups = {code: plan.group_of(code, station.labels.get(code, "")) for code in final.unique()}
    unmapped = tuple(sorted(code for code, group in groups.items() if group is None))
    notes = station.notes
    if unmapped:
        notes += (
            f"{len(unmapped):,} destination(s) are not in the formation plan and stay groups of "
            f"their own: {first_few(list(unmapped), 200)}.",
        )
    mapped = final.map({code: group or code for code, group in groups.items()})
    return replace(
        station,
        wagons=station.wagons.assign(destination=mapped, station=final),
        notes=notes,
        level="formation-plan group",
        order=plan.order,
        unmapped=unmapped,
    )
