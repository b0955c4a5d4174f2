"""What the table of records tells."""

from typing import Any

import numpy as np
import pandas as pd

# Each figure of the yard is one of the `totals` over another.
RATIOS = {
    "trains_per_day": ("trains", "days"),
    "wagons_per_day": ("wagons", "days"),
    "wait_minutes": ("waited", "trains"),
    "queue_trains": ("queueing", "minutes"),
    "hump_use": ("humping", "minutes"),
    "hump_minutes": ("held", "trains"),
    "sorting_minutes": ("sorted", "multi_group_trains"),
    "dwell_h": ("dwelt_hours", "wagons_left"),
    "wagons_in_yard": ("standing", "minutes"),
    "accumulation_wagon_hours": ("accumulating_hours", "days"),
    "overflow_share": ("overflowed", "wagons"),
}


def totals(records: pd.DataFrame, starts: np.ndarray, ends: np.ndarray) -> pd.DataFrame:
    """A row of sums for each span of minutes. Times are in minutes unless their names say hours.

    Waits and times on the hump are those of the trains that arrived in the span, and dwell is that
    of the wagons that left in it. The sums whose names end in -ing are over the span itself.
    """

    def below(times: pd.Series, values: Any, limits: np.ndarray) -> np.ndarray:
        order = np.argsort(times.to_numpy(), kind="stable")
        sums = np.r_[0, np.broadcast_to(values, len(times))[order].cumsum()]
        return sums[np.searchsorted(times.to_numpy()[order], limits)]

    def of_events(times: pd.Series, values: Any = 1) -> np.ndarray:
        return below(times, values, ends) - below(times, values, starts)

    def since(times: pd.Series, weights: Any, limits: np.ndarray) -> np.ndarray:
        return limits * below(times, weights, limits) - below(times, weights * times, limits)

    def of_stays(begun: pd.Series, over: pd.Series, weights: Any = 1) -> np.ndarray:
        """The minutes of the stays that fall within each span; one that is not over runs on."""
        first, last = (since(begun, weights, t) - since(over, weights, t) for t in (starts, ends))
        return last - first

    trains, wagons = records.drop_duplicates("train"), records["wagons"]
    came, is_multi = trains["arrived"], trains["class"] == 0
    held = trains["hump_end"] - trains["hump_start"]
    waiting = wagons * (records["hump_start"] - records["ready"]) / 60
    sorting = wagons * (records["hump_end"] - records["hump_start"]) / 60
    arrived, departed, in_multi = records["arrived"], records["departed"], records["class"] == 0
    return pd.DataFrame(
        {
            "days": (ends - starts) / 1440,
            "minutes": ends - starts,
            "trains": of_events(came),
            "multi_group_trains": of_events(came, is_multi),
            "wagons": of_events(arrived, wagons),
            "overflowed": of_events(arrived, wagons * records["overflowed"]),
            "waited": of_events(came, trains["hump_start"] - trains["ready"]),
            "held": of_events(came, held),
            "sorted": of_events(came, held * is_multi),
            "multi_waited_wagon_hours": of_events(arrived, waiting * in_multi),
            "single_waited_wagon_hours": of_events(arrived, waiting * ~in_multi),
            "sorted_wagon_hours": of_events(arrived, sorting * in_multi),
            "wagons_left": of_events(departed, wagons),
            "dwelt_hours": of_events(departed, wagons * (departed - arrived) / 60),
            "queueing": of_stays(trains["ready"], trains["hump_start"]),
            "humping": of_stays(trains["hump_start"], trains["hump_end"]),
            "standing": of_stays(arrived, departed, wagons),
            "accumulating_hours": of_stays(records["hump_end"], records["gathered"], wagons) / 60,
        }
    )


def with_ratios(sums: pd.DataFrame) -> pd.DataFrame:
    """A table of `totals` with the yard's figures added."""
    return sums.assign(**{name: sums[top] / sums[bottom] for name, (top, bottom) in RATIOS.items()})


def measure(records: pd.DataFrame, from_day: float, to_day: float) -> dict[str, float]:
    """The yard's figures over a span of days, which should start after the warm-up."""
    sums = totals(records, np.array([1440.0 * from_day]), np.array([1440.0 * to_day]))
    return with_ratios(sums)[list(RATIOS)].iloc[0].to_dict()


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
