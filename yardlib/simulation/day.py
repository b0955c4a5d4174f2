"""One day of a run: what was done in it, what stood on the tracks, and its indicators.

Times are minutes from the start of the day. Whatever crosses one of its ends is cut there.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yardlib.simulation.log import ELEMENTS, STAND, Log
from yardlib.simulation.model import RESOURCES, YardModel
from yardlib.simulation.tables import departure_names, operation_table
from yardlib.statistics.days import DAY_MINUTES


@dataclass(frozen=True, eq=False)
class Day:
    """The tables from which a plan-schedule is drawn.

    Attributes
    ----------
    operations
        As those of a run, with `whole_start` and `whole_end` for what was cut.
    trains
        The `minute` at which each `train` of so many `wagons` comes or, if it `leaves`, goes.
    stays
        For each train and element but accumulation, its `wagons` from `start` to `end`, and whether
        the stay `began` and `ended` within the day. Wagons of no outgoing train are not among them.
    steps
        For each `track`, the `wagons` that accumulate there from each `minute` on, after the
        `change` that a `train` made. A consist that is closed makes a change below zero.
    sizes
        For each track, the wagons in a train that takes them.
    """

    model: YardModel
    operations: pd.DataFrame
    trains: pd.DataFrame
    stays: pd.DataFrame
    steps: pd.DataFrame
    sizes: pd.Series

    def periods(self) -> pd.DataFrame:
        """The `steps`, each with its `end` and its `wagon_hours`."""
        ends = self.steps.groupby("track")["minute"].shift(-1, fill_value=DAY_MINUTES)
        hours = self.steps["wagons"] * (ends - self.steps["minute"]) / 60
        return self.steps.assign(end=ends, wagon_hours=hours)

    def elements(self) -> pd.DataFrame:
        """Each element's `wagon_hours`, the `wagons` that finished it, and their ratio, `hours`."""
        stays = self.stays
        hours = (stays["wagons"] * (stays["end"] - stays["start"]) / 60).groupby(stays["element"])
        finished = (stays["wagons"] * stays["ended"]).groupby(stays["element"])
        table = pd.DataFrame({"wagon_hours": hours.sum(), "wagons": finished.sum()})
        table = table.reindex(ELEMENTS, fill_value=0).astype(float)
        closed = stays.query("element == 'formation' and began")["wagons"].sum()
        table.loc["accumulation"] = [self.periods()["wagon_hours"].sum(), closed]
        return table.assign(hours=table["wagon_hours"] / table["wagons"].replace(0, np.nan))

    @property
    def dwell_h(self) -> float:
        """Unknown if no wagon finished one of the elements."""
        return float(self.elements()["hours"].sum(skipna=False))

    @property
    def working_fleet(self) -> float:
        return float(self.elements()["wagon_hours"].sum() / 24)

    @property
    def turnover(self) -> int:
        return int(self.trains["wagons"].sum())

    @property
    def accumulation_parameters(self) -> pd.Series:
        """c of each track: its wagon-hours over the size of its trains."""
        hours = self.periods().groupby("track", sort=False)["wagon_hours"].sum()
        return hours.reindex(self.sizes.index) / self.sizes

    def is_work(self) -> pd.Series:
        """Of each operation. Waits and breaks are none, and standing is work only for a track."""
        resource, operation = self.operations["resource"], self.operations["operation"]
        is_idle = (operation == STAND) & ~resource.str.endswith("_track")
        return resource.notna() & ~is_idle & (operation != "break")

    def use(self) -> pd.DataFrame:
        """The `minutes` of work of each resource, its `units`, and its `share` of their day.

        An unlimited resource counts with the units that the day needed.
        """
        held = self.operations.dropna(subset="resource")
        minutes = (held["end"] - held["start"]) * self.is_work()[held.index]
        each = minutes.groupby(held["resource"]).sum()
        used = held.groupby("resource")["unit"].max()
        names = [name for name in RESOURCES if name in each]
        units = [n if np.isfinite(n := self.model.units(name)) else used[name] for name in names]
        table = pd.DataFrame({"minutes": each[names], "units": units}).astype(float)
        return table.assign(share=table["minutes"] / table["units"] / DAY_MINUTES)


def day_of(log: Log, trains: Sequence[str], tracks: Mapping[str, str], start: float) -> Day:
    """The day from the minute `start`. `tracks` names the track of each destination."""
    names, wagons = departure_names(log, trains)["train"], log.wagons
    rows = operation_table(log, trains)
    rows = rows.assign(whole_start=rows["start"] - start, whole_end=rows["end"] - start)
    operations = _cut(rows, start).query("end - start > 1e-6").drop(columns=["began", "ended"])
    arrivals = log.arrivals.assign(train=list(trains), leaves=False, minute=log.arrivals["arrived"])
    departures = log.departures.assign(train=names, leaves=True, minute=log.departures["departed"])
    both = pd.concat([arrivals, departures])[["train", "leaves", "minute", "wagons"]]
    both["minute"] = (both["minute"] - start).round(6)
    track = pd.Series(wagons.destinations).map(tracks).to_numpy()[wagons.group]
    is_counted = (pd.notna(track) | (wagons.departure >= 0)) & (wagons.train >= 0)
    arrivals["wagons"] = np.bincount(wagons.train[is_counted], minlength=len(arrivals))
    spans = {
        "receiving": (arrivals, "arrived", "breakup_start"),
        "breakup": (arrivals, "breakup_start", "humped"),
        "formation": (departures, "closed", "transferred"),
        "departure": (departures, "transferred", "departed"),
    }
    stays = pd.concat(
        own[["train", "wagons"]].assign(element=element, start=own[first], end=own[last])
        for element, (own, first, last) in spans.items()
    )
    steps = _steps(log, track, [*trains, ""], names.tolist(), start)
    return Day(
        log.model,
        operations.reset_index(drop=True),
        both.query(f"0 <= minute < {DAY_MINUTES}").sort_values("minute", kind="stable"),
        _cut(stays, start).reset_index(drop=True),
        steps,
        _sizes(log, tracks, steps, departures.set_index("train")["wagons"]),
    )


def _cut(rows: pd.DataFrame, start: float) -> pd.DataFrame:
    first, last = ((rows[end] - start).round(6) for end in ("start", "end"))
    cut = rows.assign(start=first.clip(0), end=last.clip(upper=DAY_MINUTES))
    return cut.assign(began=first >= 0, ended=last < DAY_MINUTES)[
        (last >= 0) & (first < DAY_MINUTES)
    ]


def _steps(
    log: Log, track: np.ndarray, came: list[str], left: list[str], start: float
) -> pd.DataFrame:
    wagons = pd.DataFrame({"track": track, "came": log.wagons.train, "left": log.wagons.departure})
    wagons["humped"] = np.nan_to_num(log.on_arrival("humped"), nan=-np.inf)
    wagons = wagons.assign(closed=log.on_departure("closed"))[log.wagons.turn >= 0]
    parts = []
    for by, moment, names, sign in (("came", "humped", came, 1), ("left", "closed", left, -1)):
        lots = wagons.groupby(["track", by, moment]).size().reset_index(name="change")
        own = {"train": [names[n] for n in lots[by]], "minute": (lots[moment] - start).round(6)}
        parts.append(lots[["track"]].assign(change=sign * lots["change"], **own))
    changes = pd.concat(parts).query(f"minute < {DAY_MINUTES}")
    before = (changes["change"] * (changes["minute"] < 0)).groupby(changes["track"]).sum()
    opening = before.reset_index(name="change").assign(minute=0.0, train="")
    steps = pd.concat([opening, changes.query("minute >= 0")])
    steps = steps.sort_values(["track", "minute"], kind="stable", ignore_index=True)
    return steps.assign(wagons=steps.groupby("track")["change"].cumsum())


def _sizes(
    log: Log, tracks: Mapping[str, str], steps: pd.DataFrame, wagons: pd.Series
) -> pd.Series:
    """The mean of the trains that the day closed there; or else the size that one would have."""
    closed = steps.query("change < 0")
    seen = wagons[closed["train"]].groupby(closed["track"].to_numpy()).mean()
    sizes: dict[str, float] = {}
    for service in log.model.services:
        for name in map(tracks.__getitem__, service.ranks):
            sizes.setdefault(name, seen.get(name, service.size))
    return pd.Series(sizes, dtype=float).loc[lambda own: own.index.isin(steps["track"])]
