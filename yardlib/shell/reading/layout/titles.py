"""Name the trains of a table that has no column for them: by titles, the sheet or the file."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from yardlib.names import parse_code, tidy
from yardlib.shell.reading import records
from yardlib.shell.reading.dates import date_in
from yardlib.shell.reading.formats.grid import Grid
from yardlib.shell.reading.layout.cells import Table
from yardlib.shell.reading.layout.header import Header
from yardlib.shell.reading.layout.places import choices
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.shell.reading.values import INDEX, is_total
from yardlib.shell.reading.vocabulary import known_words, roles_named
from yardlib.words import text

_TRAIN = r"поезда?|состава?|train|poyezdi?|poezd|индекс"
_NAMED = re.compile(
    rf"(?:(\w+) )?\b(?:{_TRAIN})(?:\s|[№#:._]|no\b|n\b|number|номер|raqami|рақами)+"
    rf"([^\W_]{{0,4}}-?\d[\w/-]*)(?![.:]\d)|\b(\d+)[ -](?:sonli |сонли )?(?:poyezd|поезд)\b",
    re.IGNORECASE,
)
_MEASURES = {"length", "other", "count", "wagons", "time"}
_PLAIN_SHEET = re.compile(r"(лист|sheet|varaq|варақ|tabelle|table|таблица|data|данные)? ?\d?", re.I)


def train_in(title: str) -> str:
    """The train that a line of text names; empty if it names none."""
    if is_total(title):
        return ""
    if index := INDEX.search(title):
        return index[0]
    for found in _NAMED.finditer(title[:300]):
        if not known_words(found[1] or "") & _MEASURES:
            return found[2] or found[3]
    return ""


def name_trains(
    table: Table, grid: Grid, header: Header, loaded: pd.DataFrame, named: Mapping[str, str]
) -> Table:
    """The table with a train for each row."""
    above = [(n, _line(row)) for n, row in enumerate(grid.head[: max(header.first - 1, 0)], 1)]
    titles = _titles(above, _other_rows(table, loaded, named), header.last + header.numbered)
    if not titles:
        if "train" not in named:
            _refuse_if_a_column_could_be_it(table, loaded)
        return _named_by_container(table, grid, loaded.index)
    starts = np.array([row for row, _, _ in titles])
    block = np.searchsorted(starts, loaded.index, side="right")
    # Wagons above the first title are in no train.
    found = {"train": ["-", *(name for _, name, _ in titles)]}
    if "arrived" not in table.places and any(date for _, _, date in titles):
        found["arrived"] = ["", *(date for _, _, date in titles)]
    cells = table.cells | {
        role: pd.Series(pd.array(texts, dtype="str").take(block), index=loaded.index)
        for role, texts in found.items()
    }
    kept = ~loaded.index.isin(starts)
    table.remarks.notes.append(
        text("{file}: each train is named by the title above its wagons.", file=table.name)
    )
    return replace(
        table,
        cells={role: column[kept] for role, column in cells.items()},
        margins=[column[kept] for column in table.margins],
        set_aside=table.set_aside | dict.fromkeys(starts.tolist(), records.TRAIN_TITLE),
        derived=dict.fromkeys(found, text("the titles")),
        named_by="title",
    )


def _line(cells: list[str]) -> str:
    return tidy(" ".join(cells)).replace("T00:00:00", "")


def _other_rows(
    table: Table, loaded: pd.DataFrame, named: Mapping[str, str]
) -> list[tuple[int, str]]:
    """The rows that are no wagons, as lines of text; a header comes as an empty line."""
    cells = {role: column.str.strip() for role, column in table.cells.items()}
    is_wagon = cells["destination"] != ""
    if numbered := [cells[role] for role in ("wagon", "count", "position") if role in cells]:
        is_wagon &= np.any([column.str.fullmatch(r"[\d .,]+") for column in numbered], axis=0)
    for _, column in loaded.items():
        is_wagon &= ~column.str.match(rf"\s*({_TRAIN})(\W|$)", case=False)
    if "wagon" in cells:
        is_wagon |= cells["wagon"].str.fullmatch(r"\d{8}")
    others = loaded[~is_wagon]
    return [
        (number, "" if len(roles_named(row, named) - {"train", "arrived"}) > 1 else _line(row))
        for number, row in zip(others.index, others.to_numpy().tolist(), strict=True)
    ]


def _titles(
    above: list[tuple[int, str]], below: list[tuple[int, str]], top: int
) -> list[tuple[int, str, str]]:
    """The row, train and date of each title. The lines between two wagons are one title."""
    gaps, last = [above], top
    for number, line in below:
        if number != last + 1:
            gaps.append([])
        gaps[-1].append((number, line))
        last = number
    gaps = [[(n, line) for n, line in gap if line and not is_total(line)] for gap in gaps]
    titles = []
    for gap in gaps:
        if trains := [(n, name) for n, line in gap if (name := train_in(line))]:
            row, name = max(trains, key=lambda title: (bool(INDEX.fullmatch(title[1])), title[0]))
            dates = (date_in(line) for n, line in gap if n >= trains[0][0])
            titles.append((row, name, next(filter(None, dates), "")))
    # Without the word for it, a train is a short line that begins each of several blocks.
    bare = [(*gap[-1], "") for gap in gaps if gap and len(gap[-1][1].split()) <= 2]
    if (
        not titles
        and len({name for _, name, _ in bare}) > 1
        and gaps[0]
        and bare[0][:2] == gaps[0][-1]
    ):
        return bare
    return titles


def _refuse_if_a_column_could_be_it(table: Table, loaded: pd.DataFrame) -> None:
    """A train under an unknown header must not let the whole file pass for one train."""
    likely = []
    for place, name in enumerate(table.names):
        found = known_words(name)
        if place in table.places.values() or found - {
            "train",
            "consist",
            "index",
            "number",
            "code",
            "id",
            "name",
        }:
            continue
        given = loaded[place][loaded[place].str.strip() != ""]
        runs, kinds = int((given != given.shift()).sum()), given.nunique()
        indexed = len(given) and INDEX.fullmatch(given.iloc[0].strip())
        in_blocks = (
            1 < runs <= min(len(loaded) / 2, kinds if len(loaded) < 100 else len(loaded) / 10)
        )
        if len(given) and (indexed or in_blocks or found & {"train", "consist", "index"}):
            likely.append(place)
    if likely:
        cause = text(
            "{where}: no header names the train, but the column {name!r} could be it; without "
            "that column, the table is one train",
            where=at(table.name, table.header_row or 1),
            name=table.column_name(likely[0]),
        )
        raise Unsettled(cause, "columns.train", [*choices(table.names, likely[:4]), ""])


def _named_by_container(table: Table, grid: Grid, rows: pd.Index) -> Table:
    stem = PurePosixPath(re.sub(r"(\.\w{2,7})+(, .*)?$", "", grid.name)).name or grid.name
    by_sheet = not _PLAIN_SHEET.fullmatch(grid.sheet)
    title = grid.sheet if by_sheet else stem
    name = train_in(title.replace("_", " ")) or parse_code(title)
    table.remarks.notes.append(
        text("{file}: the sheet is taken as one train, and gives it its name.", file=table.name)
        if by_sheet
        else text("{file}: the file is taken as one train, and gives it its name.", file=table.name)
    )
    return replace(
        table,
        cells=table.cells | {"train": pd.Series(name, index=rows, dtype="str")},
        derived={"train": text("the sheet's name") if by_sheet else text("the file's name")},
        named_by="sheet" if by_sheet else "file",
    )
