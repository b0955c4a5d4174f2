"""The day to draw: which of the file's days it is, and the run that it is taken from."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

import pandas as pd

from yardlib.errors import NotEnoughData, YardError
from yardlib.shell.reading.records import NO_DATE
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.one_pass import YardRun
from yardlib.shell.workbook.outgoing import pile_names
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.remarks import guess_note, overloaded, stray_notes
from yardlib.shell.workbook.yard import YardAtWork
from yardlib.simulation.day import Day, day_of
from yardlib.simulation.working import minute_of_day
from yardlib.words import first_few, moment, text

_DAY = pd.Timedelta(days=1)
# A file without dates that has more trains than this is hardly one day's.
_MOST_TRAINS_A_DAY = 150
# A day is very busy if a resource works for this share of it, or its trains wait so long in all.
_BUSY, _LONG_WAITS_MINUTES = 0.75, 2880
# About as many rows as A0 holds.
_MOST_TRACKS = 150


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """One day of a station, ready to be drawn.

    Attributes
    ----------
    day
        Its tables and indicators, such as `day.elements()` and `day.dwell_h`.
    starts
        The moment at which it starts.
    run
        The `YardRun` that it is taken from.
    notes
        What was assumed; they stand on the sheet.
    """

    day: Day
    starts: pd.Timestamp
    run: YardRun
    plans: Plans
    method: str
    notes: list[str]

    @property
    def simulated(self) -> bool:
        return self.plans.book.simulated

    @cached_property
    def title(self) -> str:
        when = moment(self.starts) if is_dated(self.starts) else self.clock(0)
        title = text("Daily plan-schedule, from {when}", when=when)
        return ". ".join(filter(None, [self.plans.book.settings.station.name, title]))

    def clock(self, minute: float) -> str:
        """The time of day, so many minutes after the start."""
        hours, minutes = divmod(
            round(60 * self.starts.hour + self.starts.minute + minute) % 1440, 60
        )
        return f"{hours:02}:{minutes:02}"

    def __repr__(self) -> str:
        return self.title


def is_dated(start: pd.Timestamp) -> bool:
    """False for the day of a file that has times but no date."""
    return abs(start - NO_DATE) > _DAY


def with_times(book: Workbook) -> Workbook:
    """The workbook; or, if its file has times without dates, one that reads them as a day's."""
    if book.wagons["arrived"].isna().all() and len(book.trains) <= _MOST_TRAINS_A_DAY:
        settings = replace(book.settings, reading=replace(book.settings.reading, one_day=True))
        book = Workbook(book.data_file, settings, book.seed, cache=book.cache)
    if book.has_times:
        return book
    arrived = book.arrived
    counts = {"trains": len(arrived), "wagons": len(book.wagons)}
    cause = text(
        "a day cannot be drawn without times of arrival; the file has {trains:,} trains with "
        "{wagons:,} wagons, and no dates or times",
        **counts,
    )
    if arrived.count() and not is_dated(arrived.min()):
        cause = text(
            "a day cannot be drawn, since these trains have no time of arrival: {names}",
            names=first_few(arrived.index[arrived.isna()].tolist()),
        )
    elif arrived.count():
        lacking = arrived.index[arrived.isna()] if arrived.hasnans else arrived.index
        cause = text(
            "a day cannot be drawn without times of arrival; the file covers {first:%Y-%m-%d} to "
            "{last:%Y-%m-%d}, but gives no time for these trains: {names}",
            first=arrived.min(),
            last=arrived.max(),
            names=first_few(lacking.tolist()),
        )
    raise NotEnoughData(cause)


def _arrivals(plans: Plans) -> tuple[pd.Series, bool]:
    """Each train's arrival, and whether they are one day's that is to be repeated."""
    book = plans.book
    arrived = book.arrived
    is_repeated = arrived.max() - arrived.min() < _DAY and not _has_remainders(plans)
    if is_repeated or arrived.min().normalize() == NO_DATE:
        # Such a day comes round again, so a train before its start is also one before its end.
        start = _starts(book, arrived).mode()[0]
        arrived = start + (arrived - start) % _DAY
    return arrived, is_repeated


def _has_remainders(plans: Plans) -> bool:
    return any(service.remainder for service in plans.work.layout[0].services)


def _starts(book: Workbook, arrived: pd.Series) -> pd.Series:
    offset = pd.Timedelta(minutes=minute_of_day(book.settings.yard.day_starts, "day_starts"))
    return (arrived - offset).dt.normalize() + offset


def days_of(plans: Plans) -> pd.DatetimeIndex:
    """The start of each day that the file covers."""
    starts = _starts(plans.book, _arrivals(plans)[0])
    return pd.date_range(starts.min(), starts.max())


def usual_day(plans: Plans) -> int:
    """The first; or the second of three or more, if the first would start with empty tracks."""
    return 1 + (len(days_of(plans)) > 2 and not _has_remainders(plans))


def _chosen(days: pd.DatetimeIndex, day: str) -> pd.Timestamp:
    if re.fullmatch(r"\d{1,4}", day) and 1 <= int(day) <= len(days):
        return days[int(day) - 1]
    for form in ("%Y-%m-%d", "%d.%m.%Y"):
        with suppress(ValueError):
            return days[list(days.date).index(datetime.strptime(day, form).date())]
    if not is_dated(days[0]):
        raise YardError(text("the file covers a single day, without a date; name no day"))
    raise YardError(
        text(
            "the day {day!r} is not in the file, which covers the days that start at {first:%H:%M} "
            "from {first:%Y-%m-%d} to {last:%Y-%m-%d}; give one of those dates, or a number from 1 "
            "to {n}",
            day=day,
            first=days[0],
            last=days[-1],
            n=len(days),
        )
    )


def _overload_note(plans: Plans, day: Day) -> str:
    """Only a long run tells an overload from a busy day, so a very busy day gets one."""
    rows, limited = day.operations, [*day.model.counts, "hump", "sorting_tracks"]
    waits = (rows["end"] - rows["start"])[rows["wait_for"].isin(limited)]
    is_busy = day.use()["share"].reindex(limited).max() > _BUSY or waits.sum() > _LONG_WAITS_MINUTES
    is_busy = is_busy or plans.work.bare.fullest_timetable[0] > 1
    if not is_busy or not (jam := YardAtWork(plans).overload):
        return ""
    return text(
        "The station is overloaded ({what}), so its dwell grows from day to day.",
        what=overloaded(jam),
    )


def plan_day(book: Workbook, day: str | int | date = "", best: bool = False) -> Schedule:
    """Run a station up to the end of one day, and take that day for its plan-schedule.

    Parameters
    ----------
    book
        The station's data and settings.
    day
        The date on which the day starts, or its number in the file from 1. By default it is the
        first day, or the second if the first would start with empty tracks.
    best
        Whether to sort by the best plans found, in place of the station's present method.

    Returns
    -------
    The `Schedule`, for `write_day` or `plot_day`.

    Examples
    --------
    >>> plan_day(Workbook(), "2025-03-03").starts
    Timestamp('2025-03-03 00:00:00')
    """
    plans = Plans(book := with_times(book))
    (arrived, is_repeated), days = _arrivals(plans), days_of(plans)
    named = f"{day:%Y-%m-%d}" if isinstance(day, date) else str(day).strip()
    starts = _chosen(days, named or str(usual_day(plans)))
    method = "optimal" if best else plans.options.baseline
    # Later trains cannot change the day, but may delay an operation that runs past its end.
    arrived = arrived[arrived < starts + 2 * _DAY]
    run = plans.run(
        method, pd.concat([arrived - _DAY, arrived]) if is_repeated else arrived, starts + _DAY
    )
    tracks = pile_names(book, run.log.model.services)
    found = day_of(run.log, run.trains, tracks, (starts - run.origin) / pd.Timedelta(minutes=1))
    if len(found.sizes) > _MOST_TRACKS:
        raise NotEnoughData(
            text(
                "the day would have {n:,} classification tracks, and a sheet holds {most}; group "
                "the destinations, or list the outgoing trains",
                n=len(found.sizes),
                most=_MOST_TRACKS,
            )
        )
    beginning = text("The day starts with what the days before it left standing.")
    if is_repeated:
        beginning = text(
            "No remainders are given, so the file's day is run twice and the second is drawn. A "
            "prime marks a train of the day before."
        )
    elif starts == days[0]:
        beginning = text("The day starts with empty tracks.")
        if _has_remainders(plans):
            beginning = text("The day starts from the remainders that are given.")
    place = text(
        "This is day {n} of {days}, on which {arriving:,} of the file's {trains:,} trains arrive.",
        n=days.get_loc(starts) + 1,
        days=len(days),
        arriving=int((~found.trains["leaves"]).sum()),
        trains=len(book.trains),
    )
    notes = [
        beginning,
        place * (len(days) > 1),
        _overload_note(plans, found),
        book.station.arrival_note,
        guess_note(plans.routine),
    ]
    notes += [*stray_notes(plans.work), *run.notes]
    return Schedule(found, starts, run, plans, method, list(filter(None, notes)))
