"""What a run tells of the wagons that arrived in each span of time, followed until they left."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from yardlib.simulation.log import ELEMENTS, SORT, STAND, WAIT, Log
from yardlib.simulation.model import RESOURCES
from yardlib.statistics.days import DAY_MINUTES

# Each figure of the yard is one of the `totals` over another.
RATIOS = {
    "trains_per_day": ("trains", "days"),
    "wagons_per_day": ("wagons", "days"),
    "wait_minutes": ("waited", "trains"),
    "queue_trains": ("waited", "minutes"),
    "hump_use": ("held", "minutes"),
    "hump_minutes": ("held", "trains"),
    "sorting_minutes": ("sorted", "multi_group_trains"),
    "dwell_h": ("dwelt_hours", "counted"),
    "wagons_in_yard": ("dwelt_hours", "hours"),
    "turnover": ("turned", "days"),
    "accumulation_wagon_hours": ("accumulation_hours", "days"),
    "overflow_share": ("overflowed", "wagons"),
    **{f"{element}_h": (f"{element}_hours", "counted") for element in ELEMENTS},
}
# What a wagon can wait for, besides the other wagons of its train.
CAUSES = (*RESOURCES, "timetable")


@dataclass(frozen=True, eq=False)
class Cohort:
    """The trains that arrived between each of the `starts` and its end, and their wagons.

    A wagon of a weak flow accumulates as `theory`, a table of `closed_forms`, says. One that was
    still standing when the run ended takes all its later elements from there.
    """

    log: Log
    starts: np.ndarray
    ends: np.ndarray
    theory: pd.DataFrame

    @cached_property
    def span_of_train(self) -> np.ndarray:
        """-1 for a train that is not measured."""
        # The clock may have come to a train's minute by a sum that falls a hair short of it.
        arrived = self.log.arrivals["arrived"].to_numpy() + 1e-7
        span = np.searchsorted(self.starts, arrived, side="right") - 1
        return np.where(arrived < self.ends[span], span, -1)

    @cached_property
    def lots(self) -> pd.DataFrame:
        """The measured wagons, counted by train, destination and the departure they are `taken_by`.

        Each lot has its minutes in the five elements.
        """
        log, wagons = self.log, self.log.wagons
        is_measured = np.append(self.span_of_train >= 0, False)[wagons.train]
        shape = (len(log.arrivals), len(wagons.destinations), len(log.departures) + 1)
        each = (wagons.train, wagons.group, wagons.departure + 1)
        keys = np.ravel_multi_index([values[is_measured] for values in each], shape)
        keys, counts = np.unique(keys, return_counts=True)
        train, group, departure = np.unravel_index(keys, shape)
        came = log.arrivals[["arrived", "breakup_start", "humped"]].to_numpy()[train]
        # A first row stands for no departure.
        left = log.departures[["closed", "transferred", "departed"]].to_numpy(float)
        left = np.r_[np.full((1, 3), np.nan), left][departure]
        service = np.r_[np.nan, log.departures["service"].to_numpy(float)][departure]
        minutes, standing = np.diff(np.c_[came, left], axis=1), departure == 0
        theory = self.theory.reindex(wagons.destinations).iloc[group]
        after_hump = ELEMENTS.index("accumulation")
        steady = theory[list(ELEMENTS[after_hump:])].to_numpy(float)
        minutes[standing, after_hump:] = steady[standing]
        is_weak = (theory["is_weak"].to_numpy(float) == 1) & (service >= 0)
        minutes[is_weak, after_hump] = theory["accumulation"].to_numpy(float)[is_weak]
        return pd.DataFrame(minutes, columns=list(ELEMENTS)).assign(
            span=self.span_of_train[train],
            train=train,
            taken_by=departure - 1,
            service=np.where(standing, theory["service"].to_numpy(float), service),
            wagons=counts,
        )

    def _by_span(self, values: Any) -> np.ndarray:
        return np.bincount(self.lots["span"], np.nan_to_num(values), len(self.starts))

    def _wagons_by(self, column: str, size: int) -> Any:
        """`[span, train or departure]`: the wagons that count in the dwell."""
        lots = self.lots[self.lots["service"].notna() & (self.lots[column] >= 0)]
        places = (lots["span"], lots[column])
        return sparse.csr_array((lots["wagons"].astype(float), places), (len(self.starts), size))

    @cached_property
    def _wagons(self) -> dict[bool, Any]:
        """By whether the trains arrive, or leave."""
        sizes = len(self.log.arrivals), len(self.log.departures)
        return {
            True: self._wagons_by("train", sizes[0]),
            False: self._wagons_by("taken_by", sizes[1]),
        }

    @cached_property
    def _trains(self) -> dict[bool, Any]:
        """As `_wagons`, in trains. An outgoing one is shared among the spans of its wagons."""
        measured = np.flatnonzero(self.span_of_train >= 0)
        places = (self.span_of_train[measured], measured)
        arriving = sparse.csr_array((np.ones(len(measured)), places), self._wagons[True].shape)
        sizes = self.log.departures["wagons"].to_numpy().clip(1)
        return {True: arriving, False: self._wagons[False].multiply(1 / sizes).tocsr()}

    def totals(self, is_multi: np.ndarray) -> pd.DataFrame:
        """A row of sums for each span, in minutes unless a name says hours, which are wagon-hours.

        `is_multi` marks the multi-group arrivals. Wagons of no outgoing train are not `counted`.
        """
        lots, span = self.lots, self.ends - self.starts
        counted = lots["wagons"] * lots["service"].notna()
        sums = {"days": span / DAY_MINUTES, "hours": span / 60, "minutes": span}
        sums |= {"wagons": self._by_span(lots["wagons"]), "counted": self._by_span(counted)}
        sums |= {f"{name}_hours": self._by_span(counted * lots[name]) / 60 for name in ELEMENTS}
        sums["dwelt_hours"] = sum(sums[f"{name}_hours"] for name in ELEMENTS)
        sums["turned"] = sums["wagons"] + sums["counted"]
        return pd.DataFrame(sums | self._at_hump() | self._priced(is_multi) | self._of_stages())

    @cached_property
    def _sorting(self) -> pd.Series:
        """The minutes for which each departure was sorted."""
        departures = self.log.departures
        return (departures["formed"] - departures["forming_start"]) * (departures["work"] == SORT)

    def _at_hump(self) -> dict[str, np.ndarray]:
        log, arrivals, departures = self.log, self.log.arrivals, self.log.departures
        arriving, leaving = self._trains[True], self._trains[False]
        working = arrivals["run_end"] - arrivals["run_start"]
        turn = arrivals["run_start" if log.model.has_one_locomotive else "hump_start"]
        is_multi = (departures["local"] >= 0) | departures.index.isin(log.multi_group)
        overflowed: np.ndarray = np.zeros(len(arrivals))
        if log.model.tracks:
            is_over = ~(log.on_track()[0] <= log.on_arrival("humped")) & (log.wagons.train >= 0)
            overflowed = np.bincount(log.wagons.train[is_over], minlength=len(arrivals))
        return {
            "trains": arriving @ np.ones(len(arrivals)),
            "waited": arriving @ (arrivals["breakup_start"] - arrivals["ready"] - working),
            "held": arriving @ (arrivals["trimmed"] - turn)
            + leaving @ self._sorting * log.model.sorts_on_hump,
            "sorted": leaving @ self._sorting,
            "multi_group_trains": leaving @ is_multi.astype(float),
            "overflowed": arriving @ overflowed,
        }

    def _priced(self, is_multi: np.ndarray) -> dict[str, np.ndarray]:
        """All wagon-hours, of sorting and other. Wagons of no train count until humped."""
        lots = self.lots
        sorting = np.append(self._sorting, 0)[lots["taken_by"]] * lots["wagons"] / 60
        other = lots[list(ELEMENTS)].sum(axis=1) * lots["wagons"] / 60 - sorting
        in_multi, is_local = is_multi[lots["train"]], lots["service"] < 0
        return {
            "multi_other_hours": self._by_span(other * in_multi),
            "single_other_hours": self._by_span(other * ~in_multi),
            "local_sorted_hours": self._by_span(sorting * is_local),
            "accumulated_sorted_hours": self._by_span(sorting * ~is_local),
        }

    def _of_stages(self) -> dict[str, np.ndarray]:
        """Waits by element and by cause, and the minutes that each resource is held and works."""
        names = [f"{cause}_wait_hours" for cause in CAUSES]
        names += [f"{element}_waiting_hours" for element in ELEMENTS]
        names += [f"{resource}_{use}" for resource in RESOURCES for use in ("held", "worked")]
        sums = {name: np.zeros(len(self.starts)) for name in names}
        for arrives, trains, stages in self.log.stages():
            wagons, each = (by[arrives][:, trains.index] for by in (self._wagons, self._trains))
            for operation, start, end, resource in stages:
                minutes = (trains[end] - trains[start]).to_numpy()
                if operation != WAIT:
                    sums[f"{resource}_held"] += each @ minutes
                    sums[f"{resource}_worked"] += each @ minutes * (operation != STAND)
                    continue
                sums[f"{resource}_wait_hours"] += wagons @ minutes / 60
                # A local train stands on its receiving track until its sorting starts.
                is_early = True if arrives else (trains[end] <= trains["closed"]).to_numpy()
                later = "departure" if start in ("transferred", "inspected") else "formation"
                sums["receiving_waiting_hours"] += wagons @ (minutes * is_early) / 60
                sums[f"{later}_waiting_hours"] += wagons @ (minutes * (1 - is_early)) / 60
        return sums

    def by_service(self) -> pd.DataFrame:
        """A row of sums for each outgoing train's `service` and each `span`."""
        lots, departures = self.lots.query("service >= 0"), self.log.departures
        late = (departures["departed"] - departures["due"]).where(lambda minutes: minutes > 1e-6, 0)
        trains = lots["wagons"] * np.append(1 / departures["wagons"], 0)[lots["taken_by"]]
        late = np.append(late, 0)[lots["taken_by"]]
        sums = lots[["service", "span", "wagons"]].assign(
            left=lots["wagons"] * (lots["taken_by"] >= 0),
            trains=trains,
            accumulation_hours=lots["wagons"] * lots["accumulation"] / 60,
            late_trains=trains * (late > 0),
            late_minutes=trains * late,
        )
        return sums.astype({"service": int}).groupby(["service", "span"], as_index=False).sum()


def with_ratios(sums: pd.DataFrame) -> pd.DataFrame:
    """A table of totals with the yard's figures added."""
    ratios = {name: sums[top] / sums[bottom] for name, (top, bottom) in RATIOS.items()}
    return pd.concat([sums, pd.DataFrame(ratios)], axis=1)
