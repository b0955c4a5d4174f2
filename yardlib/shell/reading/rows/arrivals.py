"""The moment of each row's arrival, from a date and perhaps a column of times."""

import numpy as np
import pandas as pd

from yardlib.shell.reading import dates, records, values
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.rows.kept import Rows
from yardlib.words import text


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
        if rows.options.one_day:
            return records.NO_DATE.as_unit("us").to_datetime64() + _times_of_day(rows, "arrived")
        unused = text("{file}: arrivals have no date, so they are not used.", file=rows.name)
        rows.notes.append(f"{unused} " + text("If they are all of one day, set one_day."))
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


def _times_of_day(rows: Rows, role: str = "time") -> np.ndarray:
    column = rows.column[role]
    times = column.spread(pd.TimedeltaIndex(dates.parse_clocks(column.texts)).as_unit("us"))
    rows.refuse(
        np.isnat(times) & ~column.where(_is_left_open),
        role,
        records.BAD_TIME,
        lambda at: text("{where}: {header} {value!r} is no time of day", **at),
    )
    # A time given on one row of a train holds for the train's other rows of that date.
    times = np.where(np.isnat(times), times[rows.train_rows], times)
    if role == "arrived":
        return times
    if np.isnat(times[rows.kept]).any():
        trains, days = (rows.column[role].codes[rows.train_rows] for role in ("train", "arrived"))
        times = pd.Series(times).groupby([trains, days]).ffill().to_numpy()
    return np.where(np.isnat(times), np.timedelta64(0, "us"), times)
