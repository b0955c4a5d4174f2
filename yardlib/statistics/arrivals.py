"""What a file tells of its station's traffic: trains a day, and their sizes."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yardlib.statistics.days import Days, find_days

_LEAST_WHOLE_DAYS = 3


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Pairs are for multi-group trains and the others. A file without dates has no `calendar`.

    `margins` are the 95 % margins of the trains a day: those of a Poisson count, or more if the
    days vary more.
    """

    trains: tuple[int, int]
    wagons_per_train: tuple[float, float]
    calendar: Days | None
    margins: tuple[float, float]

    @property
    def days(self) -> float | None:
        return self.calendar.count if self.calendar else None

    def per_day(self, kind: int) -> float:
        return self.trains[kind] / self.days if self.days else math.nan


def describe_arrivals(wagons: pd.DataFrame, trains: pd.DataFrame) -> Arrivals:
    """`trains` is the `train_table` of the wagons, with a column `multi_group`."""
    multi, single = trains[trains["multi_group"]], trains[~trains["multi_group"]]
    days = find_days(wagons)
    return Arrivals(
        (len(multi), len(single)),
        (multi["wagons"].mean(), single["wagons"].mean()),
        days,
        (_margin(multi["train"], days), _margin(single["train"], days)),
    )


def _margin(trains: pd.Series, days: Days | None) -> float:
    if not days:
        return math.nan
    whole, spread = int(days.count), 1.0
    counts = np.bincount(days.of_trains[trains].dropna().astype(int), minlength=whole)[:whole]
    if whole >= _LEAST_WHOLE_DAYS and counts.any():
        spread = max(spread, counts.var(ddof=1) / counts.mean())
    return 1.96 * math.sqrt(spread * len(trains)) / days.count
