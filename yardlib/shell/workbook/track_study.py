"""The station's trains on other yards than its own, and the least yard that serves them."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.yard import YardAtWork
from yardlib.simulation.pricing import Saving
from yardlib.sorting.problem import Track
from yardlib.sorting.savings import Comparison
from yardlib.sorting.study import service_levels, track_savings, trains_needed
from yardlib.sorting.tradeoff import COMPARED_PERCENT, TradeOff, trade_off
from yardlib.sorting.trains import Train
from yardlib.statistics.days import units_of
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import text

# The advice serves this share of the trains within so many cycles.
PERCENT, CYCLES = 95, 3
# The most trains that are planned on every yard of the trade-off, or made from the fitted law.
MOST_TRAINS = 100


@dataclass(frozen=True)
class Advice:
    """The least yard that serves nearly all trains, and the best plans' minutes on it.

    `unserved` of the planned trains have no plan there, and keep today's minutes. `saving` is
    against the station as it is set up and sorts today.
    """

    tracks: int
    length_m: int
    minutes: float
    unserved: int
    saving: Saving | None


@dataclass
class TrackStudy:
    """Minutes are calibrated as the saving's are. A gain under `small_share` is called little."""

    plans: Plans
    small_share: float = 0.05

    @cached_property
    def yard(self) -> YardAtWork:
        return YardAtWork(self.plans, fitted=False)

    @property
    def counts(self) -> range:
        return range(2, self.plans.options.most_tracks + 1)

    @property
    def rules(self) -> dict[str, Any]:
        return self.plans.options.rules() | {"timing": self.plans.book.settings.sorting_timing}

    @cached_property
    def trains(self) -> list[Train]:
        """A sample of the trains that need sorting, and so need tracks."""
        draw = self.plans.observed if self.plans.book.has_wagons else self.plans.fitted
        if mixed := [t for t in draw(self.plans.options.service_trains) if not t.is_in_order]:
            return mixed
        raise NotEnoughData(
            text("the multi-group trains arrive in order, and need no sorting track")
        )

    @cached_property
    def service(self) -> pd.DataFrame:
        return service_levels(self.trains, to_come=True, **self.rules)

    @cached_property
    def trade_off(self) -> TradeOff:
        plans, factor = self.plans, self.plans.calibration.factor
        chosen = np.random.default_rng(plans.book.seed).permutation(len(self.trains))[:MOST_TRAINS]
        trains, own = [self.trains[place] for place in sorted(chosen)], plans.options.yard()
        found = trade_off(trains, self.counts, yard=own, workers=plans.book.workers, **self.rules)
        return replace(
            found,
            table=found.table.assign(mean_minutes=factor * found.table["mean_minutes"]),
            own=found.own and found.own | {"mean_minutes": factor * found.own["mean_minutes"]},
        )

    @cached_property
    def planned(self) -> pd.DataFrame:
        """A row for each train of the sample on each number of tracks like the station's own."""
        tables = [self.plans.minutes(self.plans.like_own(count)) for count in self.counts]
        table = pd.concat(tables, ignore_index=True)
        table[table.columns.drop(["train", "tracks"])] *= self.plans.calibration.factor
        return table

    @cached_property
    def best(self) -> pd.DataFrame:
        """Trains by numbers of tracks. A plan for fewer tracks also works on more."""
        minutes = self.planned.pivot(index="train", columns="tracks", values="optimal")
        return minutes.cummin(axis=1).ffill(axis=1).loc[self.planned["train"].unique()]

    @cached_property
    def to_sort(self) -> pd.DataFrame:
        """`best` without the trains that are already in order."""
        return self.best[self.best.iloc[:, -1] != 0]

    @property
    def served(self) -> pd.Series:
        """The share with a plan on each number of tracks, of the trains that need sorting."""
        return self.to_sort.notna().mean()

    @cached_property
    def compared(self) -> pd.DataFrame:
        """`to_sort` on the numbers of tracks that serve most trains, for those that all serve."""
        enough = self.to_sort.loc[:, 100 * self.served >= COMPARED_PERCENT - 1e-9]
        return enough.dropna() if enough.shape[1] else enough.iloc[:0]

    @cached_property
    def units(self) -> pd.Series:
        """For each compared train, a number that it shares with the others of its day."""
        book, trains = self.plans.book, self.compared.index
        return pd.Series(
            units_of(trains, book.arrivals.calendar if book.has_wagons else None), trains
        )

    @cached_property
    def savings(self) -> pd.DataFrame:
        """`track_savings` of the compared trains. A mean that would lack one of them is empty."""
        rows = self.compared.melt(value_name="optimal", ignore_index=False).reset_index()
        rows = rows.astype({"tracks": int}).merge(self.planned.drop(columns="optimal"))
        table = track_savings(rows, self.units).set_index("tracks")
        has_gaps = rows["fibonacci"].isna().groupby(rows["tracks"]).any()
        table["fibonacci_minutes"] = table["fibonacci_minutes"].mask(has_gaps)
        table = table.reindex(pd.Index(self.counts, name="tracks"))
        table.insert(0, "served_percent", 100 * self.served)
        return table.reset_index()

    def worth(self, fewer: int, more: int) -> Saving | None:
        """What more tracks save the best plans. A train that the fewer turn away earns nothing."""
        if fewer not in self.compared or len(self.compared) < LEAST_TRAINS:
            return None
        best = self.best.reset_index(drop=True)
        after = best[more].fillna(self.yard.today)
        return self.yard.price(best[fewer].fillna(after), after)

    @property
    def usual(self) -> pd.Series:
        """The row of `service` that the advice comes from."""
        return self.service.set_index(["served_percent", "cycles"]).loc[PERCENT, CYCLES]

    @cached_property
    def advice(self) -> Advice | None:
        """None if the sample is too small to speak for the trains to come."""
        if len(self.trains) < trains_needed(PERCENT):
            return None
        yard, usual_m = self.yard, self.plans.book.settings.timing.distance_m
        distance_m = fmean(track.distance_m or usual_m for track in self.plans.options.yard())
        tracks, length_m = int(self.usual["tracks"]), int(self.usual["track_length_m"])
        found = Comparison(self.plans.minutes((Track(length_m, distance_m),) * tracks))
        minutes = yard.sorted_by(found)
        saving = yard.price(yard.today, minutes) if yard.comparison.is_enough else None
        unserved = found.to_sort - found.fitted("optimal")
        return Advice(tracks, length_m, yard.mean_minutes(minutes), unserved, saving)
