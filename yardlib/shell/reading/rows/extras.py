"""The roles that add a column to the wagon table, such as a direction or a sorting time."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from yardlib.names import tidy
from yardlib.shell.reading import dates, values
from yardlib.shell.reading.layout.cells import Column
from yardlib.shell.reading.roles import KEPT
from yardlib.shell.reading.rows.kept import Rows
from yardlib.shell.reading.vocabulary import stated_unit
from yardlib.words import counted, first_few, text

_LONGEST_SORTING_MINUTES = 360


def extra_columns(rows: Rows, train: np.ndarray, arrived: np.ndarray) -> dict[str, Any]:
    """The values of each kept role. A reader gives None for a column that proves to be no such."""
    readers: dict[str, Callable[[], Any]] = {
        "direction": lambda: _directions(rows, train, arrived),
        "sorting_minutes": lambda: _sorting_minutes(rows),
        "departed": lambda: _departures(rows, arrived),
    }
    if "departed" not in rows.column:
        rows.drop("departure_time")
    found = {
        role: readers[role]() if role in readers else column.as_text(_names(column))
        for role in KEPT
        if (column := rows.column.get(role))
    }
    return {role: column for role, column in found.items() if column is not None}


def _names(column: Column) -> list[str]:
    return ["" if values.is_missing(cell) else tidy(cell) for cell in column.texts]


def _directions(rows: Rows, train: np.ndarray, arrived: np.ndarray) -> Any:
    column = rows.column["direction"]
    names = _names(column)
    codes = column.spread([n if name else -1 for n, name in enumerate(names)], int)
    source = np.where(codes < 0, rows.train_rows, np.arange(len(codes)))
    given = rows.kept & (codes[source] >= 0)
    moment = arrived.view("int64")[given]
    block = np.r_[0, np.cumsum((np.diff(train[given]) != 0) | (moment[1:] != moment[:-1]))]
    changes = (np.diff(codes[source][given]) != 0) & (np.diff(block) == 0)
    mixed = len(np.unique(block[1:][changes])) > (block[-1] + 1) / 10
    if mixed and "direction" not in rows.options.columns:
        rows.notes.append(
            text(
                "{file}: {header!r} changes within trains, so it is not taken as their direction.",
                file=rows.name,
                header=rows.table.header("direction"),
            )
        )
    elif given.any():
        return column.as_text(names).take(source)
    rows.drop("direction")
    return None


def minutes_of(cells: list[str], header: str) -> np.ndarray:
    """The minutes in a column's texts; NaN for what is none. Excel's fractions of a day count."""
    minutes = np.array([values.parse_minutes(cell) for cell in cells], dtype=float)
    minutes[~(minutes > 0) | np.isinf(minutes)] = np.nan
    plain = np.array([values.parse_number(cell) is not None for cell in cells], dtype=bool)
    if stated_unit(header) == "hours":
        return np.where(plain, minutes * 60, minutes)
    if not (minutes[plain] >= _LONGEST_SORTING_MINUTES / 1440).any():
        return np.where(plain, np.round(minutes * 1440, 4), minutes)
    return minutes


def _sorting_minutes(rows: Rows) -> np.ndarray | None:
    column, header = rows.column["sorting_minutes"], rows.table.header("sorting_minutes")
    minutes = column.spread(minutes_of(column.texts, header), float)
    bad = np.isnan(minutes) & rows.kept
    bad &= ~column.where(lambda cell: values.is_missing(cell) or values.parse_minutes(cell) == 0)
    minutes = np.where(np.isnan(minutes), minutes[rows.train_rows], minutes)
    known = minutes[rows.kept & ~np.isnan(minutes)]
    clock_times = len(known) and np.median(known) > _LONGEST_SORTING_MINUTES
    if (clock_times or bad.sum() > len(known)) and "sorting_minutes" not in rows.options.columns:
        rows.notes.append(
            text(
                "{file}: {header!r} does not hold durations, so it is not taken as sorting times.",
                file=rows.name,
                header=header,
            )
        )
        rows.drop("sorting_minutes")
        return None
    if bad.any():
        rows.notes.append(
            counted(
                "{file}: {n:,} sorting time is no duration and is not used (row {rows}).",
                "{file}: {n:,} sorting times are no durations and are not used (row {rows}).",
                int(bad.sum()),
                file=rows.name,
                rows=first_few(rows.numbers[bad]),
            )
        )
    return minutes


def _departures(rows: Rows, arrived: np.ndarray) -> np.ndarray | None:
    """A waybill's date of departure is from the first station, and so comes before the arrival."""
    column, header = rows.column["departed"], rows.table.header("departed")
    try:
        days = dates.parse_dates(column.texts, rows.options.date_order)
    except dates.EitherWay:
        days = _as_arrivals_are(column, arrived)
    moments = column.spread(pd.DatetimeIndex(days).as_unit("us"))
    if clocks := rows.column.get("departure_time"):
        unit = stated_unit(rows.table.header("departure_time"))
        times = clocks.spread(
            pd.TimedeltaIndex(dates.parse_clocks(clocks.texts, unit)).as_unit("us")
        )
        moments = np.where(moments == moments.astype("datetime64[D]"), moments + times, moments)
    is_used, is_given = moments >= arrived, rows.kept & ~column.where(values.is_missing)
    if "operation" in rows.table.derived:
        # In a list of departures there is no arrival to compare them with.
        is_used = ~np.isnat(moments)
    bad, has_times = is_given & ~is_used, (moments > moments.astype("datetime64[D]")).any()
    if 2 * bad.sum() > is_given.sum() or not has_times:
        note = text(
            "{file}: {header!r} does not hold dates and times after the arrivals, so it is not "
            "taken as the departures from this station.",
            file=rows.name,
            header=header,
        )
        rows.notes += [note] * bool(is_given.any())
        rows.drop("departed")
        rows.drop("departure_time")
        return None
    if bad.any():
        rows.notes.append(
            text(
                "{file}: departures that are no date and time after the arrival are not used: "
                "{n:,} (row {rows}).",
                file=rows.name,
                n=int(bad.sum()),
                rows=first_few(rows.numbers[bad]),
            )
        )
    return np.where(is_used, moments, np.datetime64("NaT", "us"))


def _as_arrivals_are(column: Column, arrived: np.ndarray) -> list[Any]:
    """Dates that could be read either way are read so that they lie nearest to the arrivals."""

    def distance(days: list[Any]) -> float:
        gaps = column.spread(pd.DatetimeIndex(days).as_unit("us")) - arrived
        return float(np.nansum(np.abs(gaps / np.timedelta64(1, "D"))))

    return min((dates.parse_dates(column.texts, order) for order in ("dmy", "mdy")), key=distance)
