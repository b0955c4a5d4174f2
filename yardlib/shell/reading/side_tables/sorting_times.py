"""A table of trains and the measured minutes to sort each."""

from collections import Counter

import numpy as np

from yardlib.errors import YardError
from yardlib.names import parse_code
from yardlib.shell.reading import dates
from yardlib.shell.reading.formats.sources import Source
from yardlib.shell.reading.rows.extras import minutes_of
from yardlib.shell.reading.side_tables.columns import Columns, read_columns
from yardlib.shell.reading.values import is_missing, train_identity
from yardlib.words import text

SORTING_COLUMNS = Columns(
    {
        "sorting_minutes": "minutes|min|duration|duration, min|time, min|measured minutes|минуты"
        "|минут|мин|время, мин|продолжительность|продолжительность, мин|длительность"
        "|длительность, мин|daqiqa|дақиқа|vaqt, daqiqa|davomiyligi|давомийлиги"
    },
    [{"train", "sorting_minutes"}, {"train", "time"}],
    ("train", "sorting_minutes", "arrived", "time"),
)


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
