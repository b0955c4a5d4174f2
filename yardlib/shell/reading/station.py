"""The one path by which every command and notebook reads wagons."""

import warnings
from dataclasses import fields, replace
from itertools import islice
from typing import Any

import pandas as pd

from yardlib.checks import unknown
from yardlib.errors import YardWarning
from yardlib.shell.reading import records
from yardlib.shell.reading.formats.sources import Sources, files_of, list_sources
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.parts import read_parts
from yardlib.shell.reading.refusals import NoWagonTable
from yardlib.shell.reading.roles import KEPT
from yardlib.shell.reading.side_tables.formation import (
    FormationPlan,
    apply_formation_plan,
    plan_of_groups,
    read_formation_plan,
)
from yardlib.shell.reading.side_tables.lengths import Lengths, NoLengths, read_lengths
from yardlib.shell.reading.side_tables.sorting_times import read_sorting_times
from yardlib.shell.reading.trains.facts import add_sorting_times, one_value_a_train
from yardlib.shell.reading.trains.joining import join_parts
from yardlib.shell.reading.trains.quality import quality_notes
from yardlib.shell.reading.trains.sense import doubts_about
from yardlib.shell.reading.trains.spellings import doubts_about_destinations
from yardlib.words import counted, first_few, text

# A wagon table remembers under this key the trains whose order of wagons it does not give.
_UNORDERED = "unordered_trains"


def read_wagons(path: Sources, **options: Any) -> pd.DataFrame:
    """Read a row per wagon: trains in order of first appearance, wagons head first.

    Parameters
    ----------
    path
        A file, a folder, a DataFrame, or a list of them.
    **options
        Any setting of the section `reading`, such as ``columns={"destination": "Куда"}``.

    Returns
    -------
    The columns train, position, wagon, destination, length_m and arrived, and direction and
    sorting_minutes if the files have them. What was set aside, assumed or doubted
    comes as a `YardWarning`; `read_station` gives the full account instead.

    Examples
    --------
    >>> table = pd.DataFrame({"train": 1, "position": [2, 1], "dest": ["B", "A"], "length": 14})
    >>> read_wagons(table)["destination"].tolist()
    ['A', 'B']
    """
    station = read_station(path, **options)
    if cautions := station.warnings():
        warnings.warn(" ".join(cautions), YardWarning, stacklevel=2)
    if station.unordered_trains:
        station.wagons.attrs[_UNORDERED] = station.unordered_trains
    return station.wagons


def read_station(
    path: Sources, options: ReadOptions | None = None, **changes: Any
) -> records.Station:
    """Read wagons as `read_wagons` does, with an account of every row and column.

    Parameters
    ----------
    path
        A file, a folder, a DataFrame, or a list of them.
    options
        The settings of the section `reading`, such as `load_settings().reading`.
    **changes
        Any of those settings, by name; they win over `options`.

    Returns
    -------
    A `Station`. It has the `wagons`, and the tables `files`, `columns` and `set_aside`. `notes`
    says what was assumed, `doubts` what seems misread, and `summary()` gives it all in words.

    Examples
    --------
    >>> station = read_station(pd.DataFrame({"train": [1, 1, "Total"], "dest": ["A", "B", ""]}))
    >>> len(station.wagons), station.set_aside["reason"].tolist()
    (2, ['totals row'])
    """
    known = [field.name for field in fields(ReadOptions)]
    for name in sorted(set(changes) - set(known)):
        raise unknown("option", name, known)
    options = replace(options or ReadOptions(), **changes)
    remarks = records.Remarks()
    notes = remarks.notes
    parts = read_parts(path, options, remarks)
    notes += _said_once([(part.name, note) for part in parts for note in part.notes])
    remarks.doubts += _said_once([(part.name, doubt) for part in parts for doubt in part.doubts])
    wagons, left_out = join_parts(parts, options, remarks)
    default_lengths = _fill_lengths(wagons, options.default_length_m, notes)
    one_value_a_train(wagons, notes)
    if _is_given(options.sorting_times):
        add_sorting_times(wagons, read_sorting_times(options.sorting_times), notes)
    notes += quality_notes(wagons)
    remarks.doubts += doubts_about(wagons, parts)
    unordered = _unordered_trains(wagons, remarks)
    arrival_note = _arrival_note(wagons, parts)
    notes += [arrival_note] if arrival_note else []
    station = replace(
        _account(parts, wagons, left_out, remarks),
        order_known=len(unordered) <= int(wagons["id"].iloc[-1]),
        unordered_trains=unordered,
        arrival_note=arrival_note,
        default_lengths=default_lengths,
    )
    plan = _formation_plan(options)
    grouped = apply_formation_plan(station, plan) if plan else station
    # Spellings that the formation plan puts in its groups need no doubt.
    names = list(grouped.unmapped) if plan else wagons["destination"].unique().tolist()
    odd = doubts_about_destinations(names, list(map(station.label, station.labels)))
    return replace(grouped, doubts=(*grouped.doubts, *odd))


def _formation_plan(options: ReadOptions) -> FormationPlan | None:
    if _is_given(options.formation_plan):
        return read_formation_plan(options.formation_plan)
    return plan_of_groups(options.destination_groups) if options.destination_groups else None


def is_wagon_table(table: pd.DataFrame) -> bool:
    """Whether a table is already as `read_wagons` gives it, and so needs no reading."""
    if table.empty or not set(records.COLUMNS) <= set(table):
        return False
    kinds = [table[column].dtype for column in records.COLUMNS]
    is_typed = all(kinds[n] == "str" for n in (0, 2, 3)) and kinds[1].kind + kinds[4].kind == "if"
    is_clock = kinds[5].kind == "M" and table["arrived"].dt.tz is None
    if not (is_typed and is_clock) or table[records.COLUMNS[:5]].isna().any(axis=None):
        return False
    is_one = table.groupby("train")["arrived"].nunique().max() <= 1
    return bool(is_one and (table["length_m"] > 0).all())


def station_of(wagons: pd.DataFrame, options: ReadOptions) -> records.Station:
    """A wagon table as it stands, in its own order, with the options' groups if it has none."""
    nothing = pd.DataFrame()
    station = records.Station(wagons, nothing, nothing, nothing, (), {}, simulated=False)
    station = replace(station, unordered_trains=wagons.attrs.get(_UNORDERED, ()))
    if not (plan := _formation_plan(options)):
        return station
    if "station" in wagons:
        return replace(station, order=plan.order, outgoing=plan.outgoing)
    return apply_formation_plan(station, plan)


def read_data(path: Sources, options: ReadOptions) -> records.Station | Lengths:
    """Read wagons, or, from a single file that holds none, group lengths."""
    try:
        return read_station(path, options)
    except NoWagonTable as no_wagons:
        sources, _ = list_sources(path)
        several = len(sources) > 1 or len(list(islice(files_of(sources, []), 2))) > 1
        if several or options.columns.keys() & {"train", "destination"}:
            raise
        try:
            return read_lengths(sources[0], options)
        except NoLengths as no_lengths:
            raise (no_lengths if no_lengths.likely else no_wagons) from None


def _said_once(remarks: list[tuple[str, str]]) -> list[str]:
    """What is said alike of many files or sheets is said once, of them all."""
    files: dict[tuple[str, str], list[str]] = {}
    for name, remark in remarks:
        before, found, after = remark.partition(name)
        files.setdefault((before, after), []).append(found)
    return [before + first_few(names, 3) + after for (before, after), names in files.items()]


def _is_given(table: Any) -> bool:
    return isinstance(table, pd.DataFrame) or bool(table)


def _fill_lengths(wagons: pd.DataFrame, default_m: float, notes: list[str]) -> int:
    """Give a length to each wagon that has none, and count them."""
    missing = wagons["length_m"].isna()
    if "share_m" in wagons and (shared := missing & wagons["share_m"].notna()).any():
        wagons["length_m"] = wagons["length_m"].fillna(wagons["share_m"])
        notes.append(
            text(
                "{n:,} of {all:,} wagons have no length and share the length that their wagon "
                "list states, {mean:.1f} m each on average.",
                n=int(shared.sum()),
                all=len(wagons),
                mean=wagons["length_m"][shared].mean(),
            )
        )
    if rest := int(wagons["length_m"].isna().sum()):
        wagons["length_m"] = wagons["length_m"].fillna(default_m)
        notes.append(
            text(
                "{n:,} of {all:,} wagons have no length and take the default of {length:g} m.",
                n=rest,
                all=len(wagons),
                length=default_m,
            )
        )
    return int(missing.sum())


def _unordered_trains(wagons: pd.DataFrame, remarks: records.Remarks) -> tuple[str, ...]:
    names = wagons["train"][wagons["unplaced"]].unique().tolist() if "unplaced" in wagons else []
    if names:
        remarks.doubts.append(
            counted(
                "The order of the wagons is unknown in {n:,} train ({names}): its groups can be "
                "counted, but its sorting cannot be planned.",
                "The order of the wagons is unknown in {n:,} trains ({names}): their groups can be "
                "counted, but their sorting cannot be planned.",
                len(names),
                names=first_few(names),
            )
        )
    return tuple(names)


def _arrival_note(wagons: pd.DataFrame, parts: list[records.Part]) -> str:
    if said := next(filter(None, (part.arrival_note for part in parts)), ""):
        return said
    if (
        wagons["arrived"].min() is not pd.NaT
        and wagons["arrived"].min().normalize() == records.NO_DATE
    ):
        return text("The arrivals have times but no date, and are taken as one day's.")
    lists = [number for number, part in enumerate(parts) if part.layout == "list"]
    if not lists or wagons["arrived"][wagons["part"].isin(lists)].isna().all():
        return ""
    return text(
        "The times in ASOUP wagon lists are those of a train's departure or last operation, not "
        "of its arrival here; they stand in for arrivals."
    )


def _account(
    parts: list[records.Part],
    wagons: pd.DataFrame,
    left_out: pd.DataFrame,
    remarks: records.Remarks,
) -> records.Station:
    later = {n: rows.set_index("row")["reason"] for n, rows in left_out.groupby("part")}
    files, aside = [], []
    for number, part in enumerate(parts):
        reasons = pd.concat([part.set_aside, later[number]]) if number in later else part.set_aside
        # A row that stands for several wagons is counted once.
        reasons = reasons[~reasons.index.duplicated()].sort_index()
        aside += [(part.name, row, reason) for row, reason in reasons.items()]
        counts = (part.rows_in, part.rows_in - len(reasons), len(reasons))
        files.append((part.name, part.form, part.header_row or 0, *counts))
    named = wagons.loc[wagons["label"] != "", ["destination", "label"]]
    named = named.drop_duplicates("destination")
    return records.Station(
        wagons=wagons[records.COLUMNS + [c for c in KEPT if c in wagons]],
        files=pd.DataFrame(
            files, columns=["file", "form", "header row", "rows in", "kept", "set aside"]
        ),
        columns=pd.DataFrame(
            [(part.name, *column) for part in parts for column in part.columns],
            columns=["file", "column", "meaning", "unit"],
        ),
        set_aside=pd.DataFrame(aside, columns=["file", "row", "reason"]),
        notes=tuple(remarks.notes),
        labels=dict(zip(named["destination"], named["label"], strict=True)),
        simulated=any(part.simulated for part in parts),
        doubts=tuple(remarks.doubts),
        remainders=next(filter(None, (part.remainders for part in parts)), {}),
        unused_columns=tuple(dict.fromkeys(name for part in parts for name in part.unused)),
    )
