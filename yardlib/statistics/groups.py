"""Groups, cuts and trains, from the wagon table.

A group is all wagons of one destination in one train; a cut is a run of such neighbours.
"""

import numpy as np
import pandas as pd

from yardlib import checks
from yardlib.errors import YardError
from yardlib.statistics.options import StatisticsOptions
from yardlib.words import text


def _numbered(wagons: pd.DataFrame) -> pd.DataFrame:
    """The wagons train by train, with whole numbers for their train, group and cut."""
    for column in ("train", "destination"):
        if column not in getattr(wagons, "columns", ()):
            raise YardError(
                text(
                    "the wagon table has no column {column!r}; read it with read_wagons",
                    column=column,
                )
            )
        if wagons[column].hasnans:
            row = wagons.index[wagons[column].isna()][0]
            raise YardError(text("row {row} has no {column}", row=row, column=column))
    train = pd.factorize(wagons["train"])[0]
    if (np.diff(train) < 0).any():
        order = np.argsort(train, kind="stable")
        wagons, train = wagons.iloc[order], train[order]
    group = train * (len(wagons) + 1) + pd.factorize(wagons["destination"])[0]
    cut = np.cumsum(np.diff(group, prepend=-1) != 0)
    return wagons.reset_index(drop=True).assign(_train=train, _group=group, _cut=cut)


def group_table(wagons: pd.DataFrame, unit: str = "group") -> pd.DataFrame:
    """A row per group or cut: train, destination, wagons and length_m."""
    checks.one_of(["group", "cut"], unit=unit)
    numbered = _numbered(wagons)
    _, first, member = np.unique(numbered[f"_{unit}"], return_index=True, return_inverse=True)
    table = numbered.loc[first, ["train", "destination"]].assign(
        wagons=np.bincount(member), length_m=np.bincount(member, numbered["length_m"])
    )
    return table.sort_index().reset_index(drop=True)


def train_table(wagons: pd.DataFrame) -> pd.DataFrame:
    """A row per train: wagons, cuts, destinations, sum_p2 and its largest group's share."""
    numbered = _numbered(wagons)
    train = numbered["_train"].to_numpy()
    _, first, sizes = np.unique(train, return_index=True, return_counts=True)
    _, group_first, group_sizes = np.unique(
        numbered["_group"], return_index=True, return_counts=True
    )
    cut_first = np.flatnonzero(np.diff(numbered["_cut"], prepend=0))
    return pd.DataFrame(
        {
            "train": numbered["train"].array.take(first),
            "wagons": sizes,
            "cuts": np.bincount(train[cut_first]),
            "destinations": np.bincount(train[group_first]),
            "sum_p2": np.bincount(train[group_first], group_sizes**2) / sizes**2,
            "largest_share": pd.Series(group_sizes).groupby(train[group_first]).max() / sizes,
        }
    )


def is_multi_group(trains: pd.DataFrame, options: StatisticsOptions) -> pd.Series:
    """Which rows of a `train_table` are mixed enough to count as multi-group trains."""
    is_mixed = trains["largest_share"] <= options.largest_group_share
    return is_mixed & (trains["destinations"] >= options.least_groups)


def wagons_of(wagons: pd.DataFrame, trains: pd.Series | pd.Index) -> pd.DataFrame:
    """The wagons of the trains named."""
    chosen = wagons["train"].isin(trains)
    return wagons if chosen.all() else wagons[chosen]


def destination_table(wagons: pd.DataFrame) -> pd.DataFrame:
    """A row per destination, the strongest flow first."""
    table = group_table(wagons).groupby("destination")
    table = table.agg(
        wagons=("wagons", "sum"), groups=("wagons", "size"), mean_group_m=("length_m", "mean")
    )
    table.insert(1, "share", table["wagons"] / table["wagons"].sum())
    return table.sort_values("wagons", ascending=False, kind="stable").reset_index()
