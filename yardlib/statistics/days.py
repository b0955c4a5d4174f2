"""The days that a file covers, and the day of each train.

Trains of one day are alike and timetables repeat daily, so the day is the unit of every interval.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

DAY_MINUTES = 1440
# With fewer days than this, their spread tells too little, and trains serve as the unit.
LEAST_DAYS = 5
# A gap in arrivals this long, in days and in usual gaps, is a time that the file does not cover.
_HOLE_DAYS, _HOLE_GAPS = 3, 30
_LEAST_DATED_SHARE = 0.5
# A day with under this share of the usual trains may be missing from the file.
_THIN_DAY = 0.25
# Trains come round the clock if no longer stretch of it is without one.
_LONGEST_LULL_HOURS = 6


@dataclass(frozen=True, eq=False)
class Days:
    """`count` days, of which only the last can be a part. Each begins at the minute `starts_at`.

    `minutes` has each train's arrival, counted from the start of the first day with the file's
    holes closed, or NaN. `lull_hours` is the longest stretch of the clock in which none arrives.
    """

    count: float
    starts_at: float
    minutes: pd.Series
    has_times: bool
    lull_hours: float
    hole_days: float

    @property
    def of_trains(self) -> pd.Series:
        """Each train's day, from 0."""
        return self.minutes // DAY_MINUTES

    @property
    def thin_days(self) -> int:
        """The whole days that have no train, or far fewer than is usual."""
        whole = int(self.count)
        counts = np.bincount(self.of_trains.dropna().astype(int), minlength=whole)[:whole]
        return int((counts < _THIN_DAY * np.median(counts[counts > 0])).sum())

    @property
    def is_one_shift(self) -> bool:
        """Whether the file may hold only a part of its one day."""
        return self.count == 1 and self.has_times and self.lull_hours > _LONGEST_LULL_HOURS


def find_days(wagons: pd.DataFrame) -> Days | None:
    """None unless at least half the trains are dated.

    The days are the fewest whole ones that hold all arrivals. Only where trains come round the
    clock, and stop for longer than they ever did, is the last day taken to be cut short.
    """
    if "arrived" not in wagons:
        return None
    arrived = wagons.groupby("train", sort=False)["arrived"].min()
    if not arrived.notna().mean() >= _LEAST_DATED_SHARE:
        return None
    minutes = (arrived - arrived.min().normalize()) / pd.Timedelta(minutes=1)
    seen = np.unique(minutes.dropna())
    moments, hole_days = _without_holes(seen)
    first, last, gaps = moments[0], moments[-1], np.diff(moments)
    clock = np.sort(moments % DAY_MINUTES)
    lull_hours = np.diff(clock, append=clock[0] + DAY_MINUTES).max() / 60
    count: float = math.floor((last - first) / DAY_MINUTES) + 1
    missing = count * DAY_MINUTES - (last - first)
    # Midnight, unless that makes one day more, as it does of a night shift or a railway day.
    start = 0 if last < count * DAY_MINUTES else first - missing / 2
    if count > 1 and lull_hours <= _LONGEST_LULL_HOURS and missing > gaps.max():
        count, start = (last - first + gaps.mean()) / DAY_MINUTES, first
    return Days(
        float(count),
        float(start % DAY_MINUTES),
        minutes.map(pd.Series(moments - start, index=seen)),
        bool(clock.any()),
        float(lull_hours),
        hole_days,
    )


def _without_holes(moments: np.ndarray) -> tuple[np.ndarray, float]:
    """Holes are closed by whole days, so that every train keeps its time of day."""
    gaps = np.diff(moments) / DAY_MINUTES
    usual = float(np.median(gaps)) if len(gaps) else 0
    skipped = np.where(gaps > max(_HOLE_DAYS, _HOLE_GAPS * usual), np.ceil(gaps) - 1, 0)
    return moments - DAY_MINUTES * np.r_[0, skipped.cumsum()], float(skipped.sum())


def units_of(trains: pd.Series | pd.Index, days: Days | None) -> np.ndarray:
    """A number for each of these trains, shared by those of one day if they span enough days."""
    if not days or (day := days.of_trains.reindex(trains)).nunique() < LEAST_DAYS:
        return pd.factorize(trains)[0]
    # An undated train stays a unit of its own, and days are negative to tell them from it.
    return np.where(day.isna(), days.minutes.index.get_indexer(trains), -1 - day).astype(int)


def is_day(units: np.ndarray | pd.Index) -> np.ndarray:
    """Which of the numbers that `units_of` gave stand for days."""
    return np.asarray(units) < 0
