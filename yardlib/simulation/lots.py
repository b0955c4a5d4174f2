"""A run as a table of lots, as `simulate_yard` gives it, and what that table tells."""

import numpy as np
import pandas as pd

from yardlib.simulation.log import Log
from yardlib.simulation.traffic import Consists, Traffic
from yardlib.statistics.days import DAY_MINUTES


def lot_table(log: Log, consists: Consists, traffic: Traffic) -> pd.DataFrame:
    """A row for each lot of wagons that shared all their times, or for a train without wagons.

    `hump_start` and `hump_end` bound a train's whole turn at the hump, or its sorting on arrival.
    """
    arrivals, wagons = log.arrivals, log.wagons
    sorted_at = log.departures.query("local >= 0").set_index("local")["formed"]
    trains = pd.DataFrame(
        {
            "train": arrivals.index,
            "name": pd.array(consists.names, "str").take(traffic.consists),
            "class": traffic.classes,
            "arrived": traffic.minutes,
            "ready": arrivals["ready"],
            "hump_start": arrivals["run_start"],
            "hump_end": sorted_at.reindex(arrivals.index).fillna(arrivals["trimmed"]),
        }
    )
    on_track, cleared = log.on_track()
    is_rolled = (wagons.turn >= 0) & (wagons.train >= 0)
    rolled = np.flatnonzero(is_rolled)
    rolled = rolled[np.lexsort((wagons.group[rolled], wagons.train[rolled]))]
    keys = (wagons.train, wagons.group, wagons.departure, np.nan_to_num(on_track, nan=-1))
    firsts = np.flatnonzero(np.any([np.diff(k[rolled], prepend=-2) != 0 for k in keys], axis=0))
    first = rolled[firsts]
    lots = pd.DataFrame(
        {
            "train": wagons.train[first].astype(int),
            "destination": pd.array(wagons.destinations, "str").take(wagons.group[first]),
            "wagons": np.diff(firsts, append=len(rolled)),
            "length_m": np.add.reduceat(wagons.length_m[rolled], firsts),
            "overflowed": ~(on_track <= log.on_arrival("humped"))[first],
            "on_track": on_track[first],
            "gathered": log.on_departure("locomotive_came")[first],
            "cleared": cleared[first],
            "departed": log.on_departure("departed")[first],
        }
    )
    records = trains.merge(lots, how="left", on="train")
    return records.assign(
        wagons=records["wagons"].fillna(0).astype(int), overflowed=records["overflowed"].eq(True)
    )


def measure(records: pd.DataFrame, from_day: float, to_day: float) -> dict[str, float]:
    """The yard's figures over a span of days, which should start after the warm-up.

    Waits and times on the hump are those of the trains that arrived in the span, and dwell is that
    of the wagons that left in it. The other figures are means over its time.
    """
    start, end, days = DAY_MINUTES * from_day, DAY_MINUTES * to_day, to_day - from_day

    def at_once(table: pd.DataFrame, begun: str, over: str, each: pd.Series | int = 1) -> float:
        stays = table[over].fillna(end).clip(start, end) - table[begun].clip(start, end)
        return float((each * stays).sum() / (end - start))

    def within(moment: str) -> pd.DataFrame:
        return records[records[moment].between(start, end, inclusive="left")]

    def of_wagons(lots: pd.DataFrame, values: pd.Series) -> float:
        return float(values @ lots["wagons"] / (lots["wagons"].sum() or np.nan))

    trains, lots, left = records.drop_duplicates("train"), within("arrived"), within("departed")
    came, wagons = lots.drop_duplicates("train"), records["wagons"]
    held = came["hump_end"] - came["hump_start"]
    return {
        "trains_per_day": len(came) / days,
        "wagons_per_day": lots["wagons"].sum() / days,
        "wait_minutes": (came["hump_start"] - came["ready"]).mean(),
        "queue_trains": at_once(trains, "ready", "hump_start"),
        "hump_use": at_once(trains, "hump_start", "hump_end"),
        "hump_minutes": held.mean(),
        "sorting_minutes": held[came["class"] == 0].mean(),
        "dwell_h": of_wagons(left, left["departed"] - left["arrived"]) / 60,
        "wagons_in_yard": at_once(records, "arrived", "departed", wagons),
        "accumulation_wagon_hours": 24 * at_once(records, "hump_end", "gathered", wagons),
        "overflow_share": of_wagons(lots, lots["overflowed"]),
    }


def track_fill(records: pd.DataFrame) -> pd.DataFrame:
    """The metres on each destination's track after every change: destination, minute, filled_m."""
    changes = pd.concat(
        pd.DataFrame(
            {
                "destination": records["destination"],
                "minute": records[column],
                "filled_m": sign * records["length_m"],
            }
        )
        for column, sign in (("on_track", 1), ("cleared", -1))
    )
    totals = changes.dropna().groupby(["destination", "minute"])["filled_m"].sum()
    return totals.groupby("destination").cumsum().round(6).reset_index()
