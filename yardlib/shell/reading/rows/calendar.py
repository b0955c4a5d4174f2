"""Complete the rows' dates from their titles, sheet and file: a day, a month or a year."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd

from yardlib.shell.reading import dates, records
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.rows.kept import Rows
from yardlib.shell.reading.statements import When, when_in
from yardlib.words import text

NO_DAY, NO_CLOCK = np.datetime64("NaT", "us"), np.timedelta64("NaT", "us")
_DAY, _HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")


def year_of(moments: np.ndarray) -> np.ndarray:
    return np.where(np.isnat(moments), np.nan, moments.astype("datetime64[Y]").view("int64") + 1970)


def inherited(rows: Rows, day: np.ndarray, clock: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's whole date and its time, as far as anything states them."""
    titles = rows.column.get("when")
    whens = [when_in(lines) for lines in titles.texts] if titles else [When()]
    codes = titles.codes if titles else np.zeros(len(day), int)
    if np.isnat(clock).all():
        # The name of a train's own sheet or file may have its time.
        named = when_in(rows.table.around.get(rows.table.named_by, "")).clock
        named = None if rows.table.named_by == "title" else named
        clocks = [named if when.clock is None else when.clock for when in whens]
        clock = np.array(clocks, "timedelta64[us]")[codes]
    has_own, has_clocks = not np.isnat(day[rows.kept]).all(), not np.isnat(clock[rows.kept]).all()
    outer, source = _around(rows, has_clocks)
    if has_own or any(when.day for when in whens):
        outer, source = replace(outer, day=None), text("the titles")
    whens = [_within(when, outer) for when in whens]
    day = _with_months(rows, day, whens, codes)
    takes = np.isnat(day)
    day = np.where(takes, np.array([when.day for when in whens], "datetime64[us]")[codes], day)
    day = _with_years(rows, day, whens, codes, has_own)
    if (takes := takes & ~np.isnat(day) & rows.kept).any():
        if "arrived" in rows.table.places:
            rows.notes.append(
                text("{file}: dates are taken from {source}.", file=rows.name, source=source)
            )
        else:
            rows.table.derived["arrived"] = source
        starts = np.array([when.starts for when in whens], "timedelta64[us]")[codes]
        day = day + _DAY * (takes & (clock < starts))
        is_assumed = np.array([when.is_assumed for when in whens])[codes][takes].any()
        _doubt_days(rows, (day + clock)[takes], codes[takes], has_clocks and is_assumed)
    return day, clock


def _around(rows: Rows, has_clocks: bool) -> tuple[When, str]:
    """What the title and the names around it say together, and which of them gives the day."""
    around = rows.table.around
    sources = {
        "folder": text("the folder's name"),
        "file": text("the file's name"),
        "sheet": text("the sheet's name"),
        "title": text("the titles"),
    }
    found, source = When(), ""
    for place in sources:
        when = when_in(around[place])
        month = when_in(around["title"]).month or found.month
        if place == "sheet" and around[place].isdecimal() and month:
            day = dates.parse_moment(f"{around[place]}.{month:02}")
            when = When(day, month=month) if day else when
        # With no times, a date on a report may be only the day on which it was made.
        if not (has_clocks or place == "sheet"):
            when = replace(when, day=None)
        # A title that is copied from sheet to sheet is less sure than their names.
        if place == "title" and source == sources["sheet"] and not when.starts:
            when = replace(when, day=None)
        source = sources[place] if when.day else source
        found = _within(when, found)
    return found, source


def _within(inner: When, outer: When) -> When:
    dated = inner if inner.day else outer
    return replace(dated, year=inner.year or outer.year, month=inner.month or outer.month)


def _with_months(rows: Rows, day: np.ndarray, whens: list[When], codes: np.ndarray) -> np.ndarray:
    """A bare number is a day of the month that is stated, or else counts the file's days."""
    if not (is_bare := year_of(day) < dates.CLOCK_ONLY.year - 1).any():
        return day
    firsts = [datetime(w.year or records.NO_YEAR, w.month, 1) if w.month else None for w in whens]
    first = np.array(firsts, "datetime64[us]")[codes]
    if np.isnat(first[is_bare]).any():
        first = records.FIRST_DAY.as_unit("us").to_datetime64()
        rows.arrival_note = text(
            "The days are only numbered, so day 1 is shown as {day:%Y-%m-%d}.",
            day=records.FIRST_DAY,
        )
    day = np.where(is_bare, first + (day - np.datetime64(dates.DAY_ONE, "us")), day)
    if (np.diff(day[is_bare & rows.kept]) < -20 * _DAY).any():
        rows.doubts.append(
            text(
                "{file}: the numbers of the days begin anew, and no month tells them apart.",
                file=rows.name,
            )
        )
    return day


def _with_years(
    rows: Rows, day: np.ndarray, whens: list[When], codes: np.ndarray, has_own: bool
) -> np.ndarray:
    if not (lacks := (year_of(day) == records.NO_YEAR) & rows.kept).any():
        return day
    known = year_of(day[rows.kept])
    usual = int(next(iter(known[known > records.NO_YEAR]), 0))
    year = np.array([rows.options.year or when.year or usual for when in whens])[codes][lacks]
    if not year.all() and has_own:
        cause = text("{where}: the date {value!r} has no year", **rows.first(lacks, "arrived"))
        raise Unsettled(cause, "year")
    if not year.all():
        said = text(
            "{file}: its dates have no year, so they are not used; set year.", file=rows.name
        )
        rows.doubts.append(said)
        return np.where(lacks, NO_DAY, day)
    short = pd.DatetimeIndex(day[lacks])
    months = set(short.month)
    if months & {11, 12} and months & {1, 2} and not months & {5, 6, 7, 8}:
        # The file runs over the new year, and is of the old one unless it is called January's.
        is_new = np.array([0 < when.month < 5 for when in whens])[codes][lacks]
        year = year + (short.month < 5) - is_new
    whole = pd.to_datetime({"year": year, "month": short.month, "day": short.day}, errors="coerce")
    day = day.copy()
    day[lacks] = whole.to_numpy(dtype="datetime64[us]")
    if whole.hasnans and "arrived" in rows.column:
        rows.refuse(
            lacks & np.isnat(day),
            "arrived",
            records.BAD_DATE,
            lambda at: text("{where}: {header} {value!r} is no date", **at),
        )
    years = ", ".join(map(str, sorted(set(year))))
    rows.notes.append(
        text("{file}: dates with no year are taken to be of {years}.", file=rows.name, years=years)
    )
    return day


def _doubt_days(rows: Rows, moments: np.ndarray, titles: np.ndarray, is_assumed: bool) -> None:
    """Times that run on past midnight show that one date does not cover them."""
    steps = np.diff(moments)[np.diff(titles) == 0]
    falls, rises = steps[steps < np.timedelta64(0)], steps[steps > np.timedelta64(0)]
    if is_assumed:
        rows.doubts.append(
            text(
                "{file}: its day is taken to begin in the evening, as the railway's does, and to "
                "run to the next date; check the first arrival.",
                file=rows.name,
            )
        )
    elif len(falls) and (falls < -8 * _HOUR).all() and len(rises) + 1 >= len(falls):
        rows.doubts.append(
            text(
                "{file}: its times run on past midnight, but all take one date; if the day begins "
                "in the evening, state both dates and the hour in the title.",
                file=rows.name,
            )
        )
