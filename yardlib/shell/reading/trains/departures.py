"""A departure is a fact about a wagon that has arrived, and never another train."""

import pandas as pd

from yardlib.shell.reading.records import ARRIVAL, DEPARTURE, OTHER, Remarks
from yardlib.words import first_few, text


def leaving(rows: pd.DataFrame, remarks: Remarks) -> pd.Index:
    """The rows that are departures, unless nothing else is listed."""
    if "operation" not in rows:
        return rows.index[:0]
    if not (found := rows["operation"] == DEPARTURE).all():
        return rows.index[found]
    if "departed" in rows:
        del rows["departed"]
    remarks.doubts.append(
        text(
            "The files seem to list only departures. They are read as arriving trains, whose "
            "wagons stand in the order in which they left."
        )
    )
    return rows.index[:0]


def other_operations(rows: pd.DataFrame, remarks: Remarks) -> pd.Index:
    """The rows of what was done later to wagons whose arrival has a row of its own."""
    if "operation" not in rows or not (arrives := rows["operation"] == ARRIVAL).any():
        return rows.index[:0]
    is_other, is_numbered = rows["operation"] == OTHER, rows["number"] > 0
    is_known = rows["number"].isin(rows["number"][arrives]) & is_numbered
    is_known |= rows["train"].isin(rows["train"][arrives]) & ~is_numbered
    if names := rows["train"][is_other & ~is_known].unique().tolist():
        remarks.doubts.append(
            text(
                "Some trains are listed under another operation than an arrival ({names}), and are "
                "taken to have arrived then.",
                names=first_few(names),
            )
        )
    return rows.index[is_other & is_known]


def add_departures(wagons: pd.DataFrame, leavers: pd.DataFrame, remarks: Remarks) -> None:
    """Give each wagon the first departure that follows its arrival, by its number."""
    if leavers.empty:
        return
    left = leavers["arrived"].where(leavers["arrived"] != leavers["arrived"].dt.normalize())
    left = leavers["departed"].fillna(left) if "departed" in leavers else left
    going = pd.DataFrame({"number": leavers["number"], "left": left.astype("datetime64[us]")})
    coming = wagons[["number", "arrived"]].reset_index(names="place").query("number > 0")
    pairs = pd.merge_asof(
        going.dropna().sort_values("left"),
        coming.dropna().sort_values("arrived"),
        left_on="left",
        right_on="arrived",
        by="number",
    )
    departed = pairs.groupby("place")["left"].min().rename(index=int).reindex(wagons.index)
    if departed.count():
        wagons["departed"] = (
            wagons["departed"].fillna(departed) if "departed" in wagons else departed
        )
    elif "departed" in wagons and not wagons["departed"].count():
        del wagons["departed"]
    said = text(
        "Departures of {n:,} wagons are listed, and are not counted as arrivals; {known:,} of them "
        "give an arrived wagon its time of departure.",
        n=len(leavers),
        known=departed.count(),
    )
    strangers = ~leavers["number"].isin(coming["number"]) & (leavers["number"] > 0)
    (remarks.doubts if strangers.mean() > 0.5 else remarks.notes).append(said)
