"""What a table says of a whole train: its arrival, its direction, and the time to sort it."""

from typing import Any

import numpy as np
import pandas as pd

from yardlib.names import tidy
from yardlib.shell.reading import dates, records, values
from yardlib.shell.reading.cells import Rows
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.vocabulary import stated_unit
from yardlib.words import counted, first_few, text

_LONGEST_SORTING_MINUTES = 360


def arrivals(rows: Rows) -> np.ndarray:
    nothing = np.full(len(rows.numbers), np.datetime64("NaT", "us"))
    if "arrived" not in rows.column:
        return nothing
    column = rows.column["arrived"]
    in_use = np.bincount(column.codes[rows.kept], minlength=len(column.texts)) > 0
    in_use[column.codes[rows.train_rows[rows.kept]]] = True
    texts = [cell if used else "" for cell, used in zip(column.texts, in_use, strict=True)]
    given = [cell for cell in texts[:100] if not values.is_missing(cell)]
    if given and all(dates.is_clock(cell) or _is_fraction(cell) for cell in given):
        rows.notes.append(
            text("{file}: arrivals have no date, so they are not used.", file=rows.name)
        )
        rows.drop("arrived")
        return nothing
    try:
        parsed = pd.DatetimeIndex(dates.parse_dates(texts, rows.options.date_order)).as_unit("us")
    except dates.EitherWay as doubt:
        cause = text(
            "{where}: the date {value!r} could be day first or month first",
            **rows.first(column.codes == doubt.args[0], "arrived"),
        )
        raise Unsettled(cause, "date_order", ["dmy", "mdy"]) from None
    moments = column.spread(parsed)
    if not parsed.hasnans and "time" not in rows.column:
        return moments
    rows.refuse(
        np.isnat(moments) & ~column.where(_is_left_open),
        "arrived",
        records.BAD_DATE,
        lambda at: text("{where}: {header} {value!r} is no date", **at),
    )
    if (parsed.dropna() != parsed.dropna().normalize()).any():
        rows.drop("time")
    moments = np.where(np.isnat(moments), moments[rows.train_rows], moments)
    return moments + _times_of_day(rows) if "time" in rows.column else moments


def _is_left_open(cell: str) -> bool:
    return values.is_missing(cell) or values.is_ditto(cell)


def _is_fraction(cell: str) -> bool:
    number = values.parse_number(cell)
    return number is not None and 0 <= number < 1


def _times_of_day(rows: Rows) -> np.ndarray:
    column = rows.column["time"]
    times = column.spread(pd.TimedeltaIndex(dates.parse_clocks(column.texts)).as_unit("us"))
    rows.refuse(
        np.isnat(times) & ~column.where(_is_left_open),
        "time",
        records.BAD_TIME,
        lambda at: text("{where}: {header} {value!r} is no time of day", **at),
    )
    # A time given on one row of a train holds for the train's other rows of that date.
    times = np.where(np.isnat(times), times[rows.train_rows], times)
    if np.isnat(times[rows.kept]).any():
        trains, days = (rows.column[role].codes[rows.train_rows] for role in ("train", "arrived"))
        times = pd.Series(times).groupby([trains, days]).ffill().to_numpy()
    return np.where(np.isnat(times), np.timedelta64(0, "us"), times)


def optional_columns(rows: Rows, train: np.ndarray, arrived: np.ndarray) -> dict[str, Any]:
    found = {}
    if "direction" in rows.column:
        found["direction"] = _directions(rows, train, arrived)
    if "sorting_minutes" in rows.column:
        found["sorting_minutes"] = _sorting_minutes(rows)
    return {role: column for role, column in found.items() if column is not None}


def _directions(rows: Rows, train: np.ndarray, arrived: np.ndarray) -> Any:
    column = rows.column["direction"]
    names = ["" if values.is_missing(cell) else tidy(cell) for cell in column.texts]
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
