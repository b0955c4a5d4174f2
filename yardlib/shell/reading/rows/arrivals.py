"""The moment of each row's arrival: from its own cells, the rows above, and the titles."""

import re
from datetime import datetime

import numpy as np
import pandas as pd

from yardlib.shell.reading import dates, records, values
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.roles import BARE_RANKS
from yardlib.shell.reading.rows import calendar
from yardlib.shell.reading.rows.calendar import NO_CLOCK, NO_DAY, year_of
from yardlib.shell.reading.rows.kept import Rows, runs_of
from yardlib.shell.reading.vocabulary import meaning, stated_unit, words
from yardlib.words import counted, text

_CLOCK_ZERO = np.datetime64(dates.CLOCK_ONLY, "us")


def arrivals(rows: Rows) -> np.ndarray:
    day, clock = np.full(len(rows.numbers), NO_DAY), np.full(len(rows.numbers), NO_CLOCK)
    if "arrived" in rows.column and _holds_bare_times(rows):
        clock = _times_of_day(rows, "arrived")
    elif "arrived" in rows.column:
        parsed = _parsed(rows)
        moments = rows.column["arrived"].spread(parsed)
        is_whole = not parsed.hasnans and parsed.min().year > records.NO_YEAR
        if is_whole and not rows.column.keys() & {"time", "when"}:
            return moments
        day, clock = _own(rows, _with_times_under(rows, moments))
    day, clock = calendar.inherited(rows, day, clock)
    if np.isnat(day[rows.kept]).all() and not np.isnat(clock[rows.kept]).all():
        return _undated(rows, clock)
    return day + np.where(np.isnat(clock), np.timedelta64(0, "us"), clock)


def _holds_bare_times(rows: Rows) -> bool:
    """Whether the only column for the arrival has plain numbers, such as 1.30, that are times."""
    header = rows.table.header("arrived")
    is_day = words(header) & {"date", "count"} or meaning(header)[1] == BARE_RANKS["arrived"]
    if "time" in rows.column or is_day:
        return False
    given = [cell for cell in rows.texts_in_use("arrived")[:100] if not values.is_missing(cell)]
    return bool(given) and all(re.fullmatch(r"\s*\d{1,4}([.,]\d+)?\s*", cell) for cell in given)


def _parsed(rows: Rows) -> pd.DatetimeIndex:
    try:
        found = dates.parse_moments(rows.texts_in_use("arrived"), rows.options.date_order)
    except dates.EitherWay as doubt:
        cause = text(
            "{where}: the date {value!r} could be day first or month first",
            **rows.first(rows.column["arrived"].codes == doubt.args[0], "arrived"),
        )
        raise Unsettled(cause, "date_order", ["dmy", "mdy"]) from None
    return pd.DatetimeIndex(found, dtype="datetime64[us]")


def _with_times_under(rows: Rows, moments: np.ndarray) -> np.ndarray:
    """A train's date may stand on one of its rows, and its time on the next."""
    is_clock = rows.kept & (year_of(moments) == dates.CLOCK_ONLY.year)
    if not is_clock.any():
        return moments
    is_day = (year_of(moments) >= records.NO_YEAR) & (moments == moments.astype("datetime64[D]"))
    trains, moments = rows.column["train"].codes[rows.train_rows], moments.copy()
    for step in (1, -1):
        places = np.flatnonzero(is_day & rows.kept & np.roll(is_clock, -step))
        other = (places + step) % len(moments)
        places, other = (found[trains[places] == trains[other]] for found in (places, other))
        moments[places] = moments[other] = moments[places] + (moments[other] - _CLOCK_ZERO)
        is_day[places] = is_clock[other] = False
    return moments


def _own(rows: Rows, moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The day and the time that each row's cells, or those of the rows above, give it."""
    is_numbered = year_of(moments) < dates.CLOCK_ONLY.year - 1
    is_clock = ~np.isnat(moments) & ~is_numbered & (year_of(moments) < records.NO_YEAR)
    # A bare number among dates is no day's number.
    is_stray = is_numbered & (year_of(moments[rows.kept]) >= records.NO_YEAR).any()
    rows.refuse(
        (np.isnat(moments) & ~rows.column["arrived"].where(values.is_missing)) | is_stray,
        "arrived",
        records.BAD_DATE,
        lambda at: text("{where}: {header} {value!r} is no date", **at),
    )
    day = np.where(is_clock | is_stray, NO_DAY, moments.astype("datetime64[D]"))
    clock = np.where(is_clock, moments - _CLOCK_ZERO, moments - day)
    has_clocks = (clock > np.timedelta64(0)).any()
    source = np.where(np.isnat(moments), rows.train_rows, np.arange(len(day)))
    day, clock = day[source], clock[source] if has_clocks else np.full(len(day), NO_CLOCK)
    if has_clocks:
        rows.drop("time")
    elif "time" in rows.column:
        clock = _times_of_day(rows, "time")
    return _carried(rows, day, ~np.isnat(clock) | (not has_clocks)), clock


def _carried(rows: Rows, day: np.ndarray, may_take: np.ndarray) -> np.ndarray:
    """A date that is written once a day holds for the trains under it."""
    trains, days = rows.column["train"].codes[rows.train_rows][rows.kept], day[rows.kept]
    if not np.isnat(days).any() or np.isnat(day).all():
        return day
    of_trains = pd.Series(days).groupby(runs_of(trains)).first()
    lacking, again = of_trains.isna().sum(), (of_trains == of_trains.shift()).sum()
    if again >= lacking or "when" in rows.column:
        return day
    filled = np.where(may_take, pd.Series(day).ffill().to_numpy(), day)
    if taken := int((np.isnat(day) & ~np.isnat(filled) & rows.kept).sum()):
        rows.notes.append(
            counted(
                "{file}: {n:,} row takes the date of the row above.",
                "{file}: {n:,} rows take the date of the row above.",
                taken,
                file=rows.name,
            )
        )
    return filled


def _times_of_day(rows: Rows, role: str) -> np.ndarray:
    column, texts = rows.column[role], rows.texts_in_use(role)
    header = rows.table.header(role)
    unit = meaning(header)[2] if meaning(header)[0] else stated_unit(header)
    parsed = dates.parse_clocks(texts, unit)
    times = column.spread(pd.TimedeltaIndex(parsed, dtype="timedelta64[us]"))
    rows.refuse(
        np.isnat(times) & ~column.where(values.is_missing),
        role,
        records.BAD_TIME,
        lambda at: text("{where}: {header} {value!r} is no time of day", **at),
    )
    _say_how_numbers_are_read(rows, texts, unit)
    # A time given on one row of a train holds for the train's other rows.
    times = np.where(np.isnat(times), times[rows.train_rows], times)
    if np.isnat(times[rows.kept]).any():
        trains = rows.column["train"].codes[rows.train_rows]
        times = pd.Series(times).groupby(runs_of(trains)).ffill()
    return np.asarray(times)


def _say_how_numbers_are_read(rows: Rows, texts: list[str], unit: str) -> None:
    """6.25 is a quarter past six to some, and twenty-five past to others."""
    numbers = [cell.strip() for cell in texts if re.fullmatch(r"\s*\d\d?[.,]\d*[1-9]0*\s*", cell)]
    bare = dates.bare_times(texts, unit)
    if not numbers or bare not in ("clock", "hours"):
        return
    time = dates.parse_clocks([numbers[0], *texts], unit)[0]
    said = text(
        "{file}: a time such as {value} is read as {time:%H:%M}.",
        file=rows.name,
        value=numbers[0],
        time=datetime.min + time if time else datetime.min,
    )
    either = r"\d+[.,](25|50?)" if bare == "clock" else r"\d+[.,][0-5]\d?"
    is_open = all(re.fullmatch(either, cell) for cell in numbers)
    (rows.doubts if is_open else rows.notes).append(said)


def _undated(rows: Rows, clock: np.ndarray) -> np.ndarray:
    if rows.options.one_day:
        return records.NO_DATE.as_unit("us").to_datetime64() + clock
    unused = text("{file}: arrivals have no date, so they are not used.", file=rows.name)
    rows.doubts.append(f"{unused} " + text("If they are all of one day, set one_day."))
    rows.drop("arrived")
    rows.drop("time")
    return np.full(len(clock), NO_DAY)
