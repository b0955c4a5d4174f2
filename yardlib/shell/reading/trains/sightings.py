"""Count each train once: overlapping exports, and one train listed at several times."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from yardlib.shell.reading import records
from yardlib.shell.reading.trains.quality import repeated_wagons
from yardlib.shell.reading.values import INDEX

_SAME_SHARE = 0.75
# A train number returns the next day, and an index only after some weeks.
_NUMBER_HOURS, _INDEX_HOURS = 20, 5 * 24


def copies(rows: pd.DataFrame) -> pd.Index:
    """Rows that repeat a wagon of the same train, and undated copies of a whole train."""
    found = rows.index[:0]
    if (repeated := repeated_wagons(rows)).any():
        suspects = rows[repeated]
        # Wagons without numbers are told apart by position alone.
        suspects = suspects[(suspects["number"] > 0) | suspects["position"].notna()]
        suspects = suspects.iloc[np.argsort(suspects["length_m"].isna().to_numpy(), kind="stable")]
        same = ["id", "wagon", "destination"]
        unplaced = suspects.groupby(same)["position"].transform("count") == 0
        mixed = suspects["position"].isna() & ~unplaced
        found = suspects.index[suspects.duplicated([*same, "position"]) | mixed]
    if rows["part"].iloc[0] != rows["part"].iloc[-1]:
        found = found.union(_whole_copies(rows.drop(found)))
    return found


def _whole_copies(rows: pd.DataFrame) -> pd.Index:
    """Trains that another part lists alike, but with no full date or no wagon numbers."""
    rows = rows.assign(dated=rows["arrived"].dt.year > records.NO_YEAR)
    doubtful = rows[rows["name"].isin(rows.loc[~rows["dated"] | (rows["number"] == 0), "name"])]
    doubtful = doubtful[doubtful.groupby("name")["part"].transform("nunique") > 1]
    # Without numbers, two parts' lists of one train have not yet been found to repeat.
    unnumbered = doubtful.groupby("id")["number"].transform("max") == 0
    doubtful = doubtful.assign(list=doubtful["part"].where(unnumbered, -1))
    trains = doubtful.groupby(["id", "list"]).agg(
        name=("name", "first"),
        dated=("dated", "any"),
        measured=("length_m", "count"),
        wagons=("wagon", lambda wagons: " ".join(sorted(wagons))),
        destinations=("destination", lambda destinations: "\n".join(sorted(destinations))),
    )
    trains = trains.sort_values(["dated", "measured"], ascending=False, kind="stable")
    again = trains.duplicated(["name", "wagons", "destinations"]) & ~trains["dated"]
    again |= trains.reset_index().duplicated(["id", "destinations"]).to_numpy()
    lists = pd.MultiIndex.from_frame(doubtful[["id", "list"]])
    return doubtful.index[lists.isin(trains.index[again])]


def changed_lists(rows: pd.DataFrame, keep: str) -> pd.Index:
    """Other sightings within the hours of one train, where they differ and so are no copies."""
    repeated = repeated_wagons(rows) & (rows["number"].to_numpy() > 0)
    if not repeated.any():
        return rows.index[:0]
    rows = rows[rows["id"].isin(rows["id"][repeated])]
    lists = rows.groupby(["id", "arrived"], dropna=False).ngroup()
    entry = rows.groupby(["id", "number", "destination", "position"], dropna=False)["id"]
    alike = entry.transform("size") >= lists.groupby(rows["id"]).transform("nunique")
    changed = ~alike.groupby(rows["id"]).transform("all") & (
        lists.groupby(lists).transform("size") > 2
    )
    return other_sightings(rows.assign(name=rows["id"], id=lists)[changed], keep)


def other_sightings(rows: pd.DataFrame, keep: str) -> pd.Index:
    """The rows of trains that are listed again, with the same wagons or nearly, soon after."""
    ids = rows["id"].to_numpy()
    heads = rows.iloc[np.flatnonzero(np.r_[len(ids) > 0, np.diff(ids) != 0])]
    trains = heads.drop_duplicates("id")
    trains = trains[trains.duplicated("name", keep=False)]
    trains = trains.sort_values(["name", "arrived"], na_position="first", kind="stable")
    indexed = np.array([_is_index(name) for name in trains["train"]], dtype=bool)
    hours = trains["arrived"].diff().dt.total_seconds().to_numpy() / 3600
    near = np.where(indexed, ~(hours > _INDEX_HOURS), hours < _NUMBER_HOURS)
    near &= trains["name"].diff().to_numpy() == 0
    if keep == "all" or not near.any():
        return rows.index[:0]
    trains = trains.assign(run=np.cumsum(~near), indexed=indexed)
    trains = trains[trains.duplicated("run", keep=False)]
    places = rows.groupby("id").indices
    numbers, destinations = rows["number"].to_numpy(), pd.factorize(rows["destination"])[0]
    dropped = []
    runs: dict[int, list[tuple[int, set]]] = {}
    for run, train, is_index in trains[["run", "id", "indexed"]].itertuples(index=False):
        own, bound = numbers[places[train]], destinations[places[train]]
        # Wagons with short numbers or none are alike only if the whole train is.
        wagons = set(own.tolist()) if own.max() > 99_999 else {(own.tobytes(), bound.tobytes())}
        if own.max() > 99_999 or is_index:
            runs.setdefault(run, []).append((train, wagons))
    for lists in runs.values():
        for same in _same_trains(lists):
            most = max(len(wagons) for _, wagons in same)
            whole = [train for train, wagons in same if len(wagons) >= _SAME_SHARE * most]
            dropped += [train for train, _ in same if train != whole[-1 if keep == "last" else 0]]
    return rows.index[np.isin(ids, dropped)]


def _is_index(name: str) -> bool:
    return bool(INDEX.search(name) or re.fullmatch(r"\d{10,15}", name))


def _same_trains(lists: list[tuple[int, set]]) -> Iterator[list[tuple[int, set]]]:
    groups: list[list[tuple[int, set]]] = []
    for train, wagons in lists:
        for group in reversed(groups[-5:]):
            known = max((earlier for _, earlier in group[-5:]), key=lambda w: len(w & wagons))
            if len(known & wagons) >= _SAME_SHARE * min(len(known), len(wagons)):
                group.append((train, wagons))
                break
        else:
            groups.append([(train, wagons)])
    return (group for group in groups if len(group) > 1)
