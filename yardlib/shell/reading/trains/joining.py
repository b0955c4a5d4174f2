"""Join the parts into trains, tell namesakes apart, and put wagons in order."""

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.shell.reading import records
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.records import Part, Remarks
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.shell.reading.trains import departures, sightings
from yardlib.shell.reading.trains.codes import unify_destinations
from yardlib.shell.reading.trains.quality import wagon_keys
from yardlib.shell.reading.trains.sense import returning_names
from yardlib.shell.reading.values import train_identity
from yardlib.words import counted, first_few, text, translated


def join_parts(
    parts: list[Part], options: ReadOptions, remarks: Remarks
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The wagons in order, and the rows left out; both keep `part` and `row` beside the rest."""
    frames = [p.wagons.assign(part=n, row=p.wagons.index) for n, p in enumerate(parts)]
    rows = pd.concat(frames, ignore_index=True)
    if rows.empty:
        raise _no_wagons(parts[0])
    rows["arrived"] = rows["arrived"].astype("datetime64[us]")
    rows["number"] = wagon_keys(rows["wagon"])
    if "unplaced" in rows:
        rows["unplaced"] = rows["unplaced"].eq(True)
    leavers = rows.loc[departures.leaving(rows, remarks)]
    later = rows.loc[departures.other_operations(rows, remarks)]
    left = [
        found[["part", "row", "train"]].assign(reason=reason)
        for found, reason in ((leavers, records.LEAVING), (later, records.OTHER_OPERATION))
    ]
    if len(leavers) or len(later):
        rows = rows.drop(leavers.index.union(later.index))
    # The blocks of one sheet may each hold a part of a train.
    sheets = pd.factorize(np.array([part.sheet or n for n, part in enumerate(parts)], object))[0]
    rows["sheet"] = sheets[rows["part"]]
    _unify_names(rows, parts[0].name, options.short_codes, remarks.notes)
    rows["id"] = _train_ids(rows, options.same_train_hours, options.repeated_positions)
    steps = [
        (records.SIGHTING, lambda rows: sightings.changed_lists(rows, options.sightings)),
        (records.COPY, sightings.copies),
        (records.SIGHTING, lambda rows: sightings.other_sightings(rows, options.sightings)),
        (records.OUTSIDE_MONTH, lambda rows: _outside(rows, options.month)),
    ]
    for reason, find in steps:
        found = find(rows)
        left.append(rows.loc[found, ["part", "row", "train"]].assign(reason=reason))
        rows = rows.drop(found) if len(found) else rows
    left_out = pd.concat(left)
    if rows.empty:
        months = pd.concat(frames)["arrived"].dropna().dt.strftime("%Y-%m")
        raise _none_in_month(parts[0].name, sorted(set(months)), options.month)
    _note_sightings(left_out, options.sightings, remarks.notes)
    remarks.doubts += returning_names(rows)
    rows = _in_order(rows, parts, options.repeated_positions, remarks.notes)
    rows = _named(rows, remarks.notes)
    departures.add_departures(rows, leavers, remarks)
    return rows, left_out


def _no_wagons(part: Part) -> YardError:
    counts = part.set_aside.value_counts()
    why = ", ".join(f"{translated(reason)} ({n:,})" for reason, n in counts.items())
    if not why:
        return YardError(text("{file}: there are no wagons in it", file=part.name))
    return YardError(
        text("{file}: there are no wagons in it; rows set aside: {why}", file=part.name, why=why)
    )


def _none_in_month(name: str, months: list[str], month: str) -> YardError:
    if months and months[0].startswith(str(records.NO_YEAR)):
        cause = text("{file}: wagon lists give no year, so no month can be chosen", file=name)
        return Unsettled(cause, "year", [month[:4]])
    cause = text(
        "{file}: there are no wagons that arrived in {month} in it", file=name, month=month
    )
    return Unsettled(cause, "month", months) if months else YardError(cause)


def _outside(rows: pd.DataFrame, month: str) -> pd.Index:
    if not month:
        return rows.index[:0]
    return rows.index[rows.groupby("id")["arrived"].transform("min").dt.to_period("M") != month]


def _note_sightings(left_out: pd.DataFrame, keep: str, notes: list[str]) -> None:
    names = left_out.loc[left_out["reason"] == records.SIGHTING, "train"].unique().tolist()
    if names and keep == "last":
        notes.append(
            text(
                "Some trains are listed several times with the same wagons, or nearly ({names}); "
                "the last full sighting of each is kept (see the setting sightings).",
                names=first_few(names),
            )
        )
    elif names:
        notes.append(
            text(
                "Some trains are listed several times with the same wagons, or nearly ({names}); "
                "the first full sighting of each is kept (see the setting sightings).",
                names=first_few(names),
            )
        )


def _unify_names(rows: pd.DataFrame, file: str, short_codes: str, notes: list[str]) -> None:
    """Give each train and destination one spelling, and each train's name a number, `name`."""
    for kind in ("train", "destination"):
        codes, distinct = pd.factorize(rows[kind])
        written = distinct.tolist()
        if kind == "train":
            forms: dict[str, str] = {}
            same = [train_identity(name) for name in written]
            for name, identity in zip(written, same, strict=True):
                if len(name) > len(forms.setdefault(identity, name)):
                    forms[identity] = name
            unified = [forms[identity] for identity in same]
            rows["name"] = pd.factorize(np.array(same, dtype=object))[0][codes]
        else:
            unified = unify_destinations(written, np.bincount(codes).tolist(), short_codes, file)
        if changed := [f"{a} → {b}" for a, b in zip(written, unified, strict=True) if a != b]:
            rows[kind] = pd.array(unified, dtype="str").take(codes)
            notes.append(
                text("Trains are read in one spelling: {changes}.", changes=first_few(changed))
                if kind == "train"
                else text(
                    "Destinations are read in one spelling: {changes}.", changes=first_few(changed)
                )
            )


def _train_ids(rows: pd.DataFrame, same_train_hours: float, repeated_positions: str) -> np.ndarray:
    """Number the trains. A name starts a new train when it comes back hours later."""
    arrived, part, names = rows["arrived"], rows["sheet"].to_numpy(), rows["name"].to_numpy()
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
    new |= step["hours"] > same_train_hours
    ids = np.repeat(new.cumsum().sort_index().to_numpy(), np.diff(np.r_[starts, len(names)]))
    if repeated_positions == "new-train":
        repeat = rows.groupby([ids, part, rows["position"]]).cumcount().fillna(0).astype(int)
        ids = ids * (repeat.max() + 1) + repeat.to_numpy()
    return pd.factorize(ids)[0]


def _in_order(
    rows: pd.DataFrame, parts: list[Part], repeated_positions: str, notes: list[str]
) -> pd.DataFrame:
    """Trains in order of first appearance, wagons head first, positions from 1."""
    ids = pd.factorize(rows["id"])[0]
    position = rows["position"].to_numpy()
    if "unplaced" in rows:
        position, unplaced = _place_the_unplaced(rows, ids, notes)
        rows = rows.assign(unplaced=unplaced)
    by_row = np.full(len(ids), repeated_positions == "file-order")
    if by_row.any() or np.isnan(position).any():
        by_row |= np.bincount(ids, np.isnan(position))[ids] > 0
        position = np.where(by_row, rows.groupby(ids).cumcount() + 1, position)
    rows = rows.assign(by_row=by_row)
    place = ids * 2**31 + position.astype("int64")
    if (np.diff(place) <= 0).any():
        order = np.argsort(place, kind="stable")
        rows, ids, position, place = rows.iloc[order], ids[order], position[order], place[order]
        if len(twice := np.flatnonzero(np.diff(place) == 0)):
            raise _position_twice(rows, ids, twice, parts)
    starts = np.flatnonzero(np.r_[True, np.diff(ids) != 0])
    in_turn = np.arange(len(ids)) - starts[ids] + 1
    if len(gapped := np.unique(ids[in_turn != position])):
        notes.append(
            counted(
                "Positions do not run 1, 2, 3… in {n:,} train ({names}); wagons may be missing. "
                "Their order is kept.",
                "Positions do not run 1, 2, 3… in {n:,} trains ({names}); wagons may be missing. "
                "Their order is kept.",
                len(gapped),
                names=first_few(rows["train"].iloc[starts[gapped]].tolist()),
            )
        )
    if "from_tail" in rows:
        from_tail = rows["from_tail"].eq(True).to_numpy()
        position = np.where(from_tail, np.bincount(ids)[ids] + 1 - in_turn, position)
        order = np.lexsort((position, ids))
        rows, position = rows.iloc[order], position[order]
    return rows.assign(id=ids, position=position.astype("int64")).reset_index(drop=True)


def _place_the_unplaced(
    rows: pd.DataFrame, ids: np.ndarray, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Put a train's one unplaced wagon in its one gap. Otherwise such wagons go to the tail."""
    position, unplaced = rows["position"].to_numpy(), rows["unplaced"].to_numpy()
    sizes, lost = np.bincount(ids)[ids], np.bincount(ids, unplaced)[ids]
    last = rows["position"].groupby(ids).transform("max").fillna(0).to_numpy()
    gap = sizes * (sizes + 1) / 2 - np.bincount(ids, np.nan_to_num(position))[ids]
    fits = unplaced & (lost == 1) & (last <= sizes) & (gap >= 1) & (gap <= sizes)
    if names := rows["train"][fits & (sizes > 1)].tolist():
        notes.append(
            text(
                "A wagon at position 0 takes the only free place in its train ({names}).",
                names=first_few(names),
            )
        )
    tail = last + rows["unplaced"].groupby(ids).cumsum().to_numpy()
    return np.where(fits, gap, np.where(unplaced, tail, position)), unplaced & ~fits


def _position_twice(
    rows: pd.DataFrame, ids: np.ndarray, twice: np.ndarray, parts: list[Part]
) -> Unsettled:
    first, second = rows.iloc[twice[0]], rows.iloc[twice[0] + 1]
    cause = text(
        "{where}: position {position} stands twice in train {train} (also {other})",
        where=at(parts[second["part"]].name, second["row"]),
        position=int(second["position"]),
        train=second["train"],
        other=at(parts[first["part"]].name, first["row"]),
    )
    # Where many positions repeat they begin anew; where few do, they are slips.
    anew = (ids[twice] == ids[twice[0]]).sum() > (ids == ids[twice[0]]).sum() / 4
    return Unsettled(cause, "repeated_positions", ["new-train", "file-order"][:: 1 if anew else -1])


def _named(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Give each train one arrival, and a name that no other train has."""
    ids = rows["id"].to_numpy()
    starts = np.flatnonzero(np.r_[True, np.diff(ids) != 0])
    names = pd.Series(rows["train"].array.take(starts))
    arrived = pd.Series(np.fmin.reduceat(rows["arrived"].to_numpy(), starts))
    if (shared := names.duplicated(keep=False)).any():
        notes.append(
            counted(
                "{n:,} train name recurs, so its arrival or a count is added to tell the trains "
                "apart (see the setting same_train_hours).",
                "{n:,} train names recur, so their arrival or a count is added to tell the trains "
                "apart (see the setting same_train_hours).",
                names[shared].nunique(),
            )
        )
        when = arrived.dt.strftime(" @%Y-%m-%d %H:%M").str.replace(f"{records.NO_YEAR}-", "")
        names = names.where(~shared, names + when.fillna(""))
        count = " #" + (names.groupby(names).cumcount() + 1).astype("str")
        names = names.where(~names.duplicated(keep=False), names + count)
        rows = rows.assign(train=names.array.take(ids))
    day = arrived.to_numpy().astype("datetime64[D]").astype("datetime64[s]")
    arrived = arrived.mask(arrived.dt.year == records.NO_YEAR)
    return rows.assign(arrived=arrived.to_numpy()[ids], day=day[ids])
