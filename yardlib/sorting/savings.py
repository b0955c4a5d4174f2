"""Two ways of sorting on the same trains and tracks, and the model's minutes against the yard's."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yardlib.statistics.intervals import of_totals
from yardlib.statistics.options import LEAST_TRAINS


@dataclass(frozen=True, eq=False)
class Comparison:
    """The station's `baseline` method against the best plans found.

    `plans` has a row for each train, with the model's minutes by each method: 0 for a train that
    is already in order, and NaN where the method has no plan on these tracks.
    """

    plans: pd.DataFrame
    baseline: str = "fibonacci"

    @property
    def planned(self) -> int:
        return len(self.plans)

    @property
    def in_order(self) -> int:
        return int((self.plans["optimal"] == 0).sum())

    @property
    def to_sort(self) -> int:
        return self.planned - self.in_order

    def fitted(self, method: str) -> int:
        """The trains that need sorting, and for which the method has a plan."""
        return int((self.plans[method] > 0).sum())

    def share(self, method: str) -> float:
        return self.fitted(method) / self.to_sort if self.to_sort else 1.0

    def is_usable(self, method: str) -> bool:
        """A method that fits under half the trains fits the short ones, and not the station."""
        return self.share(method) >= 0.5

    @property
    def is_enough(self) -> bool:
        """Whether the trains compared can stand for the station."""
        return self.planned >= LEAST_TRAINS and self.is_usable(self.baseline)

    def minutes(self, method: str) -> pd.Series:
        """A train that the method does not fit takes its best plan's minutes, if it has any."""
        return self.plans[method].fillna(self.plans["optimal"])


@dataclass(frozen=True)
class Calibration:
    """The yard's minutes over the model's, with its 95 % margin, as found on so many trains."""

    factor: float = 1.0
    margin: float = 0.0
    trains: int = 0


def calibrate(actual: pd.Series, modelled: pd.Series) -> Calibration:
    """From the same trains' minutes today and in the model, of those that take sorting."""
    is_used = modelled > 0
    if not is_used.any():
        return Calibration()
    factor, margin = of_totals(np.divide, actual[is_used], modelled[is_used])
    return Calibration(factor, 0 if math.isnan(margin) else margin, int(is_used.sum()))
