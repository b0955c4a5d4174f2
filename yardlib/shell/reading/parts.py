"""Take every file through the stages up to its wagons, and pass over what holds none."""

import re
from collections.abc import Mapping
from pathlib import Path

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import Grid, check_row_count
from yardlib.shell.reading.formats.sources import File, Sources, WagonList, files_of, open_file
from yardlib.shell.reading.layout.layouts import find_table
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.records import Part, Remarks
from yardlib.shell.reading.refusals import NoWagonTable, UnknownHeaders
from yardlib.shell.reading.rows.asoup import read_wagon_list
from yardlib.shell.reading.rows.table import read_table
from yardlib.shell.reading.side_tables.columns import has_columns
from yardlib.shell.reading.side_tables.flows import FLOW_COLUMNS
from yardlib.shell.reading.side_tables.formation import PLAN_COLUMNS
from yardlib.shell.reading.side_tables.sorting_times import SORTING_COLUMNS
from yardlib.shell.reading.values import train_identity
from yardlib.shell.reading.vocabulary import roles_named
from yardlib.words import first_few, text


def read_parts(path: Sources, options: ReadOptions, remarks: Remarks) -> list[Part]:
    parts: list[Part] = []
    passed_over: list[str] = []
    refusals: list[YardError] = []
    rows_in = 0
    given = (options.formation_plan, options.sorting_times)
    side_tables = {Path(table).name for table in given if isinstance(table, str | Path)}
    for file in files_of(path, passed_over):
        if not file.named and file.name in side_tables:
            passed_over.append(file.name)
            continue
        found, refused = _parts_of(file, options, remarks)
        if not found and file.named:
            raise refused[0]
        parts += found
        refusals += refused
        rows_in += sum(part.rows_in for part in found)
        check_row_count(rows_in, text("all files together"))
    if not parts:
        raise next(
            iter(sorted(refusals, key=lambda refusal: type(refusal) is NoWagonTable)),
            YardError(text("{file}: it holds no data files", file=path)),
        )
    if passed_over:
        remarks.notes.insert(
            0, text("Not data, so not read: {names}.", names=first_few(passed_over))
        )
    return _without_summaries(parts, remarks)


def _parts_of(
    file: File, options: ReadOptions, remarks: Remarks
) -> tuple[list[Part], list[YardError]]:
    """The file's parts, and why its other tables hold no wagons."""
    parts = []
    refusals: list[YardError] = []
    try:
        for opened in open_file(file, options, remarks.notes):
            try:
                if isinstance(opened, WagonList):
                    parts.append(read_wagon_list(opened, options.year))
                elif part := _part_of(opened, options):
                    parts.append(part)
            except NoWagonTable as refusal:
                refusals.append(refusal)
                _pass_over(opened, remarks)
    except NoWagonTable as refusal:
        refusals.append(refusal)
        remarks.notes.append(text("{file} holds no wagon table and is not read.", file=file.name))
    return parts, refusals or [NoWagonTable(text("{file}: the file is empty", file=file.name))]


def _part_of(grid: Grid, options: ReadOptions) -> Part | None:
    named = options.columns
    if "train" not in named and _is_flows_or_plan(grid) and not _names_wagons(grid, named):
        cause = text(
            "{file}: it has no column for the train, and looks like a formation plan or flows",
            file=grid.name,
        )
        raise UnknownHeaders(cause, "columns.train")
    table = find_table(grid, named, options.header_row)
    return read_table(table, options) if table else None


def _is_flows_or_plan(grid: Grid) -> bool:
    return has_columns(grid, PLAN_COLUMNS) or has_columns(grid, FLOW_COLUMNS)


def _names_wagons(grid: Grid, named: Mapping[str, str]) -> bool:
    return any(roles_named(row, named) & {"train", "wagon", "count"} for row in grid.head)


def _pass_over(opened: Grid | WagonList, remarks: Remarks) -> None:
    """Name what is not read; as a doubt, if it could be wagons under unknown headers."""
    if isinstance(opened, Grid):
        rows = [row for row in opened.head if sum(map(bool, row)) > 1]
        numbered = sum(any(re.fullmatch(r"\d{8}", cell.strip()) for cell in row) for row in rows)
        known = _is_flows_or_plan(opened) or has_columns(opened, SORTING_COLUMNS)
        if numbered > 2 or (len(rows) > 20 and not known):
            remarks.doubts.append(
                text(
                    "{file} is not read, for its headers are not known; if it lists wagons, they "
                    "are missing.",
                    file=opened.name,
                )
            )
            return
    remarks.notes.append(text("{file} holds no wagon table and is not read.", file=opened.name))


def _without_summaries(parts: list[Part], remarks: Remarks) -> list[Part]:
    """Leave out a table that sums up the others' trains, or that lists wagons of no train."""
    if len(parts) == 1:
        return parts
    detail = {"matrix": 0, "counts": 1, "wagons": 2, "list": 2}
    trains = [_trains_of(part) for part in parts] if len({p.layout for p in parts}) > 1 else []
    by_column = any(part.named_by == "column" and len(part.wagons) for part in parts)
    fuller = {
        level: set().union(
            *(t for p, t in zip(parts, trains, strict=False) if detail[p.layout] > level)
        )
        for level in (0, 1)
    }
    kept = []
    for number, part in enumerate(parts):
        nameless = part.named_by in ("sheet", "file") and len(part.wagons)
        if (
            trains
            and trains[number]
            and _are_among(trains[number], fuller.get(detail[part.layout], set()))
        ):
            remarks.notes.append(
                text(
                    "{file} sums up trains that are listed elsewhere, and is not read.",
                    file=part.name,
                )
            )
        elif by_column and nameless and not re.search(r"\d{3}", part.wagons["train"].iloc[0]):
            remarks.doubts.append(
                text(
                    "{file} names no train, as the other tables do, so it is not read; if its "
                    "wagons are a train, put the train in a title above them.",
                    file=part.name,
                )
            )
        else:
            kept.append(part)
    return kept


def _trains_of(part: Part) -> set[tuple[str, str]]:
    found = part.wagons[["train", "arrived"]].drop_duplicates()
    days = found["arrived"].dt.strftime("%m-%d").fillna("")
    return set(zip(map(train_identity, found["train"]), days, strict=True))


def _are_among(trains: set[tuple[str, str]], others: set[tuple[str, str]]) -> bool:
    names = {name for name, _ in others}
    return all(
        (name, day) in others or (name, "") in others or (not day and name in names)
        for name, day in trains
    )
