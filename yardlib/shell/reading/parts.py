"""Take every file through the stages up to its wagons, and pass over what holds none."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from yardlib.errors import YardError
from yardlib.shell.reading.advice import tried, with_way_out
from yardlib.shell.reading.formats.grid import Grid, check_row_count
from yardlib.shell.reading.formats.sources import File, Sources, WagonList, files_of, open_file
from yardlib.shell.reading.layout.blocks import Block, blocks_of
from yardlib.shell.reading.layout.layouts import find_table
from yardlib.shell.reading.layout.missing import could_list_wagons, has_wagon_numbers
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.records import Part, Remarks
from yardlib.shell.reading.refusals import NoWagonTable, UnknownHeaders, Unsettled
from yardlib.shell.reading.rows.asoup import read_wagon_list
from yardlib.shell.reading.rows.table import read_table
from yardlib.shell.reading.side_tables.columns import has_columns
from yardlib.shell.reading.side_tables.flows import FLOW_COLUMNS
from yardlib.shell.reading.side_tables.formation import PLAN_COLUMNS
from yardlib.shell.reading.side_tables.sorting_times import SORTING_COLUMNS
from yardlib.shell.reading.trains.summaries import without_summaries
from yardlib.shell.reading.vocabulary import roles_named
from yardlib.words import first_few, text

# How much a table that was refused looks like wagons.
_NO_TABLE, _TABLE, _LONG, _NUMBERED = range(4)


class _Refusal(NamedTuple):
    error: YardError
    likeness: int = _NO_TABLE
    # The name of the table, if it gives the times of trains.
    timetable: str = ""


def read_parts(
    path: Sources, options: ReadOptions, remarks: Remarks, with_others: bool = False
) -> list[Part]:
    """`with_others` keeps the cells of the columns that have no role."""
    parts: list[Part] = []
    passed_over: list[str] = []
    refusals: list[_Refusal] = []
    rows_in = 0
    given = (options.formation_plan, options.sorting_times)
    side_tables = {Path(table).name for table in given if isinstance(table, str | Path)}
    for file in files_of(path, passed_over):
        if not file.named and file.name in side_tables:
            passed_over.append(file.name)
            continue
        found, refused = _parts_of(file, options, remarks, with_others)
        if not found and file.named:
            raise with_way_out(max(refused, key=lambda refusal: refusal.likeness).error)
        parts += found
        refusals += refused
        rows_in += sum(part.rows_in for part in found)
        check_row_count(rows_in, text("all files together"))
    if not parts and not refusals:
        raise YardError(text("{file}: it holds no data files", file=path))
    if not parts:
        raise with_way_out(max(refusals, key=lambda refusal: refusal.likeness).error)
    timetables = [refusal.timetable for refusal in refusals if refusal.timetable]
    if timetables and all(part.wagons["arrived"].isna().all() for part in parts):
        remarks.doubts.append(
            text(
                "{file} gives the times of trains, but is not read; put each train's arrival in a "
                "column beside its wagons.",
                file=timetables[0],
            )
        )
    if passed_over:
        remarks.notes.insert(
            0, text("Not data, so not read: {names}.", names=first_few(passed_over))
        )
    return without_summaries(parts, remarks)


def _parts_of(
    file: File, options: ReadOptions, remarks: Remarks, with_others: bool
) -> tuple[list[Part], list[_Refusal]]:
    """The file's parts, and why its other tables hold no wagons."""
    parts, refusals = [], []
    try:
        for piece in _pieces(file, options, remarks.notes):
            try:
                part = _part_of(piece, options)
                if with_others and isinstance(piece, Block) and part.unused:
                    part = replace(part, others=piece.cells(part.unused_places))
                parts.append(part)
            except NoWagonTable as refusal:
                refusals.append(_Refusal(refusal, _pass_over(piece, remarks), _timetable(piece)))
    except NoWagonTable as refusal:
        refusals.append(_Refusal(refusal))
        remarks.notes.append(text("{file} holds no wagon table and is not read.", file=file.name))
    # Counts of no train are only a summary, beside a list of wagons that could not be read.
    is_summary = all(
        part.layout == "counts" and part.named_by in ("sheet", "file") for part in parts
    )
    if is_summary and any(refusal.likeness == _NUMBERED for refusal in refusals):
        parts = []
    empty = NoWagonTable(text("{file}: the file is empty", file=file.name))
    return parts, refusals or [_Refusal(empty)]


def _pieces(file: File, options: ReadOptions, notes: list[str]) -> Iterator[Block | WagonList]:
    for opened in open_file(file, options, notes):
        if isinstance(opened, WagonList):
            yield opened
        else:
            yield from blocks_of(opened, options.columns, options.header_row)


def _part_of(piece: Block | WagonList, options: ReadOptions) -> Part:
    if isinstance(piece, WagonList):
        return read_wagon_list(piece, options.year)
    grid, named = piece.grid, piece.named
    if "train" not in named and not _names_wagons(grid, named) and _is_flows_or_plan(grid):
        cause = text(
            "{file}: it has no column for the train, and looks like a formation plan or flows",
            file=grid.name,
        )
        raise UnknownHeaders(cause, "columns.train")

    def read(options: ReadOptions) -> Part:
        return read_table(find_table(replace(piece, named=options.columns)), options)

    options = options if named is options.columns else replace(options, columns=dict(named))
    try:
        return read(options)
    except Unsettled as refusal:
        error = tried(refusal, read, options)
        is_layout = refusal.setting in ("columns.train", "columns.destination")
        raise (with_way_out(error) if is_layout else error) from None


def _is_flows_or_plan(grid: Grid) -> bool:
    return has_columns(grid, PLAN_COLUMNS) or has_columns(grid, FLOW_COLUMNS)


def _names_wagons(grid: Grid, named: Mapping[str, str]) -> bool:
    return any(roles_named(row, named) & {"train", "wagon", "count"} for row in grid.head)


def _timetable(piece: Block | WagonList) -> str:
    if isinstance(piece, WagonList):
        return ""
    roles = roles_named(piece.header.names, piece.named)
    is_timetable = (
        "train" in roles and roles & {"arrived", "time"} and "sorting_minutes" not in roles
    )
    return piece.grid.name if is_timetable else ""


def _pass_over(piece: Block | WagonList, remarks: Remarks) -> int:
    """Name what is not read, as a doubt if it could be wagons. Give its likeness to them."""
    name = piece.grid.name if isinstance(piece, Block) else piece.name
    if isinstance(piece, Block) and could_list_wagons(piece):
        is_known = _is_flows_or_plan(piece.grid) or has_columns(piece.grid, SORTING_COLUMNS)
        if (is_numbered := has_wagon_numbers(piece)) or not is_known:
            remarks.doubts.append(
                text(
                    "{file} is not read, for its headers are not known; if it lists wagons, they "
                    "are missing.",
                    file=name,
                )
            )
            return _NUMBERED if is_numbered else _LONG
    remarks.notes.append(text("{file} holds no wagon table and is not read.", file=name))
    return _TABLE if isinstance(piece, Block) else _NO_TABLE
