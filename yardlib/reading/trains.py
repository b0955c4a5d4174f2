"""Join the parts into trains: tell namesakes apart, count copies once, put wagons in order."""

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.reading import records
from yardlib.reading.options import ReadOptions
from yardlib.reading.quality import repeated_wagons
from yardlib.reading.values import unify_codes

_COPY = "a copy of a wagon already read (overlapping exports)"


def join_parts(
    parts: list[records.Part], options: ReadOptions, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The wagons in order, and the rows left out; both keep `part` and `row` beside the rest."""
    frames = [p.wagons.assign(part=n, row=p.wagons.index) for n, p in enumerate(parts)]
    rows = pd.concat(frames, ignore_index=True)
    rows["arrived"] = rows["arrived"].astype("datetime64[us]")
    rows["train"], names = _unified(rows["train"], "train", notes)
    rows["destination"], _ = _unified(rows["destination"], "destination", notes)
    rows["id"] = _train_ids(names, rows, options)
    reasons = pd.Series(_COPY, index=_copies(rows, names), dtype="str")
    if options.month:
        arrived = rows.groupby("id")["arrived"].transform("min")
        outside = rows.index[arrived.dt.to_period("M") != options.month].difference(reasons.index)
        reasons = pd.concat([reasons, pd.Series(records.OUTSIDE_MONTH, index=outside)])
    left_out = rows.loc[reasons.index, ["part", "row"]].assign(reason=reasons)
    rows = rows.drop(reasons.index) if len(reasons) else rows
    if rows.empty:
        month = f" that arrived in {options.month}" if options.month else ""
        counts = parts[0].set_aside.value_counts()
        why = "".join(f"; {count:,} row(s): {reason}" for reason, count in counts.items())
        raise YardError(f"{parts[0].name}: there are no wagons{month} in it{why}")
    rows = _in_order(rows, parts, options, notes)
    return _named(rows, notes), left_out


def _unified(column: pd.Series, kind: str, notes: list[str]) -> tuple[pd.Series, np.ndarray]:
    """The column with one spelling a code, and a whole number for each code."""
    codes, distinct = pd.factorize(column)
    written = distinct.tolist()
    unified = unify_codes(written, restore_zero=kind == "destination")
    if changed := [f"{a} as {b}" for a, b in zip(written, unified, strict=True) if a != b]:
        notes.append(f"Read {kind} {records.first_few(changed)}.")
        texts = pd.array(unified, dtype="str")
        return pd.Series(texts.take(codes)), pd.factorize(texts)[0][codes]
    return column, codes


def _train_ids(names: np.ndarray, rows: pd.DataFrame, options: ReadOptions) -> np.ndarray:
    """Number the trains. A name starts a new train when it comes back hours later."""
    arrived, part = rows["arrived"], rows["part"].to_numpy()
    if arrived.hasnans:
        within = arrived.groupby([part, names])
        arrived = within.ffill().fillna(within.bfill())
    moment = arrived.to_numpy().view("int64")
    undated = arrived.isna().to_numpy()
    # Work on runs of like rows, of which there are about as many as trains.
    changes = (np.diff(names) != 0) | (moment[1:] != moment[:-1]) | (np.diff(part) != 0)
    starts = np.flatnonzero(np.r_[len(names) > 0, changes])
    runs = pd.DataFrame(
        {
            "name": names[starts],
            "undated_part": np.where(undated[starts], part[starts], -1),
            "hours": np.where(undated[starts], 0, moment[starts] / 3.6e9),
        }
    ).sort_values(["name", "undated_part", "hours"])
    step = runs.diff()
    new = (step["name"] != 0) | (step["undated_part"] != 0)
    new |= step["hours"] > options.same_train_hours
    ids = np.repeat(new.cumsum().sort_index().to_numpy(), np.diff(np.r_[starts, len(names)]))
    if options.repeated_positions == "new-train":
        repeat = rows.groupby([ids, part, rows["position"]]).cumcount().fillna(0).astype(int)
        ids = ids * (repeat.max() + 1) + repeat.to_numpy()
    return pd.factorize(ids)[0]


def _copies(rows: pd.DataFrame, names: np.ndarray) -> pd.Index:
    """Rows that repeat a wagon of the same train, and undated copies of a whole train."""
    suspects = rows[repeated_wagons(rows)]
    # Wagons without numbers are told apart by position alone.
    suspects = suspects[(suspects["wagon"] != "") | suspects["position"].notna()]
    suspects = suspects.iloc[np.argsort(suspects["length_m"].isna().to_numpy(), kind="stable")]
    same = ["id", "wagon", "destination"]
    unplaced = suspects.groupby(same)["position"].transform("count") == 0
    mixed = suspects["position"].isna() & ~unplaced
    copies = suspects.index[suspects.duplicated([*same, "position"]) | mixed]
    if rows["part"].nunique() > 1:
        rest = rows.assign(name=names).drop(copies)
        copies = copies.union(_undated_copies(rest))
    return copies


def _undated_copies(rows: pd.DataFrame) -> pd.Index:
    rows = rows.assign(dated=rows["arrived"].dt.year > records.NO_YEAR)
    doubtful = rows[rows["name"].isin(rows.loc[~rows["dated"], "name"])]
    doubtful = doubtful[doubtful.groupby("name")["part"].transform("nunique") > 1]
    trains = doubtful.groupby("id").agg(
        name=("name", "first"),
        dated=("dated", "any"),
        measured=("length_m", "count"),
        wagons=("wagon", lambda wagons: " ".join(sorted(wagons))),
        destinations=("destination", lambda destinations: "\n".join(sorted(destinations))),
    )
    trains = trains.sort_values(["dated", "measured"], ascending=False, kind="stable")
    copies = trains.duplicated(["name", "wagons", "destinations"]) & ~trains["dated"]
    return rows.index[rows["id"].isin(trains.index[copies])]


def _in_order(
    rows: pd.DataFrame, parts: list[records.Part], options: ReadOptions, notes: list[str]
) -> pd.DataFrame:
    """Trains in order of first appearance, wagons head first, positions from 1."""
    ids = pd.factorize(rows["id"])[0]
    position = rows["position"].to_numpy()
    if options.repeated_positions == "file-order" or np.isnan(position).any():
        by_row = np.isin(ids, ids[np.isnan(position)]) | (
            options.repeated_positions == "file-order"
        )
        position = np.where(by_row, rows.groupby(ids).cumcount() + 1, position)
    place = ids * 2**31 + position.astype("int64")
    if (np.diff(place) <= 0).any():
        order = np.argsort(place, kind="stable")
        rows, ids, position, place = rows.iloc[order], ids[order], position[order], place[order]
    if len(twice := np.flatnonzero(np.diff(place) == 0)):
        first, second = rows.iloc[twice[0]], rows.iloc[twice[0] + 1]
        raise YardError(
            f"{parts[second['part']].name}, row {second['row']}: position "
            f"{int(second['position'])} stands twice in train {second['train']} (also "
            f"{parts[first['part']].name}, row {first['row']}); set the option repeated_positions "
            "to new-train or file-order"
        )
    starts = np.flatnonzero(np.r_[True, np.diff(ids) != 0])
    counted = np.arange(len(ids)) - starts[ids] + 1
    if len(gapped := np.unique(ids[counted != position])):
        trains = rows["train"].iloc[starts[gapped]].tolist()
        notes.append(
            f"Positions do not run 1, 2, 3… in {len(gapped):,} train(s) "
            f"({records.first_few(trains)}); wagons may be missing. Their order is kept."
        )
    return rows.assign(id=ids, position=position.astype("int64")).reset_index(drop=True)


def _named(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Give each train one arrival, and a name that no other train has."""
    trains = rows.groupby("id").agg(arrived=("arrived", "min"), first=("position", "idxmin"))
    names = pd.Series(rows["train"].array.take(trains["first"].to_numpy()))
    arrived = trains["arrived"].reset_index(drop=True)
    yearless = arrived.dt.year == records.NO_YEAR
    ids = rows["id"].to_numpy()
    if (shared := names.duplicated(keep=False)).any():
        notes.append(
            f"{names[shared].nunique():,} train name(s) recur, so arrival or a count is added to "
            "tell them apart (see the option same_train_hours)."
        )
        when = arrived.dt.strftime(" @%Y-%m-%d %H:%M").str.replace(f"{records.NO_YEAR}-", "")
        names = names.where(~shared, names + when.fillna(""))
        count = " #" + (names.groupby(names).cumcount() + 1).astype("str")
        names = names.where(~names.duplicated(keep=False), names + count)
        rows = rows.assign(train=names.array.take(ids))
    return rows.assign(arrived=arrived.mask(yearless).to_numpy()[ids])
