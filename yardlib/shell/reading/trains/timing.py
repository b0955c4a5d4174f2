"""Doubts about arrivals: a train that has none, and one that is far from all the others."""

import numpy as np
import pandas as pd

from yardlib.words import first_few, text

# A day and a month that change places move a date by at least this much.
_FAR = np.timedelta64(27, "D")
_FEWEST_TRAINS = 4


def doubts_about_arrivals(trains: pd.DataFrame) -> list[str]:
    """`trains` has a row for each train. A doubt that does not arise is empty."""
    is_dated = trains["arrived"].notna()
    if not is_dated.any():
        return []
    return [_undated(trains["train"][~is_dated].tolist()), _far_off(trains[is_dated])]


def _undated(names: list[str]) -> str:
    if not names:
        return ""
    return text(
        "Some trains have no arrival, though the others do ({names}). They are counted as "
        "arriving trains; if they are departures, move them to a sheet of that name.",
        names=first_few(names),
    )


def _far_off(trains: pd.DataFrame) -> str:
    if len(trains) < _FEWEST_TRAINS:
        return ""
    days, places, counts = np.unique(
        trains["arrived"].to_numpy("datetime64[D]"), return_inverse=True, return_counts=True
    )
    is_apart = np.r_[True, np.diff(days) >= _FAR, True]
    is_lone = is_apart[:-1] & is_apart[1:]
    if is_lone.all():
        # A study may sample one whole day of each month.
        is_lone = (counts == 1) & (len(days) > 1)
    if not len(odd := trains[is_lone[places]]):
        return ""
    return text(
        "Some trains arrive a month or more from any other day ({names}); the year may be "
        "mistyped, or the day and the month swapped.",
        names=first_few((odd["train"] + odd["arrived"].dt.strftime(": %Y-%m-%d")).tolist()),
    )
