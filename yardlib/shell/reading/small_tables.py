"""Small tables with named columns: formation plans, flows and sorting times."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from yardlib.errors import YardError
from yardlib.names import parse_code, split_destination
from yardlib.shell.reading import dates
from yardlib.shell.reading.grid import Grid
from yardlib.shell.reading.refusals import at
from yardlib.shell.reading.sources import Source, only_grid
from yardlib.shell.reading.train_facts import minutes_of
from yardlib.shell.reading.values import is_missing, is_total, parse_number, train_identity
from yardlib.shell.reading.vocabulary import key, keys, meaning
from yardlib.words import text

STATION_HEADERS = (
    "station|stations|destination|code|codes|station code|станция|станции|станция назначения|код"
    "|коды|код станции|коды станций|диапазон|stansiya|manzil|manzil stansiya|kod|манзил"
    "|манзил станция"
)


@dataclass(frozen=True)
class Columns:
    """Each role's headers, joined by `|`, and the sets of roles that make a header.

    The roles in `as_in_exports` are also known by the headers that a wagon table has for them.
    """

    names: dict[str, str]
    required: list[set[str]]
    as_in_exports: tuple[str, ...] = ()

    def roles(self, header: list[str]) -> list[str]:
        known = {name: role for role, names in self.names.items() for name in keys(names)}
        roles = [known.get(key(cell), "") for cell in header]
        for role in set(self.as_in_exports) - set(roles):
            ranks = [(meaning(c)[1], n) for n, c in enumerate(header) if meaning(c)[0] == role]
            if ranks and not roles[min(ranks)[1]]:
                roles[min(ranks)[1]] = role
        return roles if any(wanted <= set(roles) for wanted in self.required) else []


FLOW_COLUMNS = Columns(
    {
        "destination": STATION_HEADERS + "|назначение|group|группа|guruh|гуруҳ",
        "flow": "flow|wagons a day|wagons per day|вагонопоток|вагонов в сутки|мощность"
        "|vagon oqimi|вагон оқими",
    },
    [{"destination", "flow"}],
)
SORTING_COLUMNS = Columns(
    {
        "sorting_minutes": "minutes|min|duration|duration, min|time, min|measured minutes|минуты"
        "|минут|мин|время, мин|продолжительность|продолжительность, мин|длительность"
        "|длительность, мин|daqiqa|дақиқа|vaqt, daqiqa|davomiyligi|давомийлиги"
    },
    [{"train", "sorting_minutes"}, {"train", "time"}],
    ("train", "sorting_minutes", "arrived", "time"),
)


def has_columns(grid: Grid, columns: Columns) -> bool:
    return any(columns.roles(row) for row in grid.head[:10])


def read_columns(
    source: Source, columns: Columns
) -> tuple[dict[str, str], list[tuple[str, dict[str, str]]]]:
    """The header of each role, and each row's place (file and row) and cells by role."""
    grid = only_grid(source)
    rows = grid.rows()
    for index, (number, header) in enumerate(rows[:100]):
        if not (roles := columns.roles(header)):
            continue
        where = at(grid.name, number)
        if twice := [role for role in roles if role and roles.count(role) > 1]:
            raise YardError(
                text("{where}: two columns could be the {role}", where=where, role=twice[0])
            )
        body = [row for row in rows[index + 1 :] if not is_total(row[1][0])]
        if not body:
            raise YardError(text("{where}: there is nothing under this header", where=where))
        found = [(at(grid.name, n), dict(zip(roles, cells, strict=True))) for n, cells in body]
        return dict(zip(roles, header, strict=True)), found
    one, other = sorted(columns.required[0])
    raise YardError(
        text(
            "{file}: no row has the headers {one} and {other}", file=grid.name, one=one, other=other
        )
    )


def number_in(cells: dict[str, str], role: str, where: str) -> float:
    number = parse_number(cells[role])
    if number is None or not 0 <= number < float("inf"):
        raise YardError(
            text(
                "{where}: the {role} {value!r} is not a number of zero or more",
                where=where,
                role=role,
                value=cells[role],
            )
        )
    return number


def read_flows(source: Source) -> dict[str, float]:
    """Wagons a day for each destination, from a table of two columns."""
    flows: dict[str, float] = {}
    for where, cells in read_columns(source, FLOW_COLUMNS)[1]:
        destination = split_destination(cells["destination"])[0]
        if not destination or destination in flows:
            raise YardError(
                text(
                    "{where}: the destination {name!r} is empty or listed twice",
                    where=where,
                    name=destination,
                )
            )
        flows[destination] = number_in(cells, "flow", where)
    return flows


def read_sorting_times(path: Source) -> dict[str, float]:
    """The measured minutes to sort each train, from a table of train and minutes.

    A train with no time is left out. Where the table has arrivals, they are added to the names,
    as in `2046 @2025-03-02 23:50`; otherwise a name that recurs gets a count, as in `2046 #2`.
    """
    headers, rows = read_columns(path, SORTING_COLUMNS)
    role = "sorting_minutes" if "sorting_minutes" in headers else "time"
    minutes = minutes_of([cells[role] for _, cells in rows], headers[role])
    names = [parse_code(cells["train"]) for _, cells in rows]
    for (where, cells), name, value in zip(rows, names, minutes, strict=True):
        if is_missing(name) or (np.isnan(value) and not is_missing(cells[role])):
            raise YardError(
                text(
                    "{where}: a train and a duration above zero are expected, not {name!r} and "
                    "{value!r}",
                    where=where,
                    name=name,
                    value=cells[role],
                )
            )
    if "arrived" in headers:
        added = _arrivals(rows, role != "time")
        names = [name + when for name, when in zip(names, added, strict=True)]
    total, seen = Counter(map(train_identity, names)), Counter[str]()
    times = {}
    for name, value in zip(names, minutes, strict=True):
        seen[same := train_identity(name)] += 1
        if not np.isnan(value):
            times[f"{name} #{seen[same]}" if total[same] > 1 else name] = float(value)
    return times


def _arrivals(rows: list[tuple[str, dict[str, str]]], has_clock: bool) -> list[str]:
    try:
        days = dates.parse_dates([cells["arrived"] for _, cells in rows], "")
    except dates.EitherWay as doubt:
        where = rows[doubt.args[0]][0]
        raise YardError(
            text(
                "{where}: the date could be day first or month first; write it as 2025-03-14",
                where=where,
            )
        ) from None
    clocks = dates.parse_clocks([cells.get("time", "") * has_clock for _, cells in rows])
    added = []
    for (where, cells), day, clock in zip(rows, days, clocks, strict=True):
        if not day and not is_missing(cells["arrived"]):
            raise YardError(
                text("{where}: {value!r} is no date", where=where, value=cells["arrived"])
            )
        day = day + clock if day and clock and not (day.hour or day.minute) else day
        added.append(f" @{day:%Y-%m-%d %H:%M}".removesuffix(" 00:00") if day else "")
    return added
