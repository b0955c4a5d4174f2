"""What the table of records tells."""

import math

import numpy as np
import pandas as pd


def _mean(values: pd.Series, weights: pd.Series | None = None) -> float:
    total = len(values) if weights is None else weights.sum()
    return float(np.average(values, weights=weights)) if total else math.nan


def _overlap(records: pd.DataFrame, start: str, end: str, window: tuple[float, float]) -> pd.Series:
    """The minutes of each row's stay that fall within the window; an open stay runs to its end."""
    times = records[[start, end]].fillna(math.inf).to_numpy().clip(*window)
    return pd.Series(times[:, 1] - times[:, 0], index=records.index)


def measure(records: pd.DataFrame, from_day: float, to_day: float) -> dict[str, float]:
    """The yard's figures over a span of days, which should start after the warm-up.

    Waits are those of the trains that arrived in the span, and dwell is that of the wagons that
    left in it. The queue and the wagons in the yard are averages over time.
    """
    window = (1440 * from_day, 1440 * to_day)
    span, days = window[1] - window[0], to_day - from_day
    trains = records.drop_duplicates("train")
    came, lots, left = (
        table[table[column].between(*window, inclusive="left")]
        for table, column in ((trains, "arrived"), (records, "arrived"), (records, "departed"))
    )
    sorted_in_full = came[came["class"] == 0]

    def wagon_minutes(start: str, end: str) -> float:
        return float(_overlap(records, start, end, window) @ records["wagons"])

    return {
        "trains_per_day": len(came) / days,
        "wagons_per_day": float(lots["wagons"].sum()) / days,
        "wait_minutes": _mean(came["hump_start"] - came["ready"]),
        "queue_trains": float(_overlap(trains, "ready", "hump_start", window).sum()) / span,
        "hump_use": float(_overlap(trains, "hump_start", "hump_end", window).sum()) / span,
        "hump_minutes": _mean(came["hump_end"] - came["hump_start"]),
        "sorting_minutes": _mean(sorted_in_full["hump_end"] - sorted_in_full["hump_start"]),
        "dwell_h": _mean(left["departed"] - left["arrived"], left["wagons"]) / 60,
        "wagons_in_yard": wagon_minutes("arrived", "departed") / span,
        "accumulation_wagon_hours": wagon_minutes("hump_end", "gathered") / 60 / days,
        "overflow_share": _mean(lots["overflowed"], lots["wagons"]),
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
