"""What rows inherit from the text above them: their train, their day, and which way they go."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from yardlib.names import parse_code, tidy
from yardlib.shell.reading import records
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.cells import Table
from yardlib.shell.reading.layout.header import is_value
from yardlib.shell.reading.layout.places import choices
from yardlib.shell.reading.looks import wagon_numbers
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.statements import TRAIN_WORD, When, train_in, way_in, when_in
from yardlib.shell.reading.values import INDEX, is_total
from yardlib.shell.reading.vocabulary import known_words, roles_named
from yardlib.words import text

Lines = list[tuple[int, str]]
_PLAIN_SHEET = re.compile(r"(лист|sheet|varaq|варақ|tabelle|table|таблица|data|данные)? ?\d?", re.I)
_TRAIN_WORDS = {"train", "consist", "index"}


@dataclass(frozen=True)
class _Section:
    """What holds from a row on. `own` is the train's title, and `band` the heading of its day."""

    row: int
    train: str = "-"
    own: str = ""
    band: str = ""
    way: str = ""


def surround(table: Table, block: Block) -> Table:
    """Give the table the words around it: its title, and its sheet's, file's and folder's names."""
    grid = block.grid
    above = grid.head[: max(block.header.first - 1, 0)]
    stem = re.sub(r"(\.[^\W\d]\w{1,6})+(, .*)?$", "", grid.whole)
    table.around = {
        "title": "\n".join(map(_line, above)),
        "sheet": grid.sheet,
        "file": PurePosixPath(stem).name or grid.whole,
        "folder": re.sub(r".*\.[^\W\d]\w*$", "", PurePosixPath(stem).parent.name),
    }
    return table


def _line(cells: list[str]) -> str:
    return tidy(" ".join(cells)).replace("T00:00:00", "")


def inherit(table: Table, block: Block) -> Table:
    """The table less its titles. Each row has a train, and perhaps a `when` and an `operation`."""
    has_trains, gaps = "train" in table.cells, _gaps(table, block)
    titles = {} if has_trains else _train_titles(gaps)
    around = surround(table, block).around
    around["title"] = "\n".join(line for _, line in gaps[0])
    way = next(filter(None, map(way_in, around.values())), "")
    sections, aside = _sections(gaps, titles, way)
    if len({section.band for section in sections}) == 1 and (has_trains or len(titles) > 1):
        # One date over many trains may be that of the report, so it is trusted less.
        sections = [replace(section, band="") for section in sections]
    found = {"when": [f"{section.own}\n{section.band}" for section in sections]}
    if not any(when_in(lines) != When() for lines in found["when"]):
        del found["when"]
    if "operation" not in table.cells and any(s.way == records.DEPARTURE for s in sections):
        found["operation"] = [section.way for section in sections]
    if titles:
        found["train"] = [section.train for section in sections]
    index = table.cells["destination"].index
    if found:
        section = np.searchsorted([section.row for section in sections], index, side="right") - 1
        for role, texts in found.items():
            table.cells[role] = pd.Series(pd.array(texts, dtype="str").take(section), index=index)
    table.derived |= {role: text("the titles") for role in found if role != "when"}
    if titles:
        table.named_by = "title"
        table.remarks.notes.append(
            text("{file}: each train is named by the title above its wagons.", file=table.name)
        )
    elif not has_trains:
        if "train" not in block.named:
            _refuse_if_a_column_could_be_it(table, block)
        _name_by_container(table)
    elif aside:
        # A heading in the column of trains still names its train there.
        trains = table.cells["train"] = table.cells["train"].copy()
        for row in [row for row in aside if row in index and train_in(trains[row])]:
            trains[row] = train_in(trains[row])
            del aside[row]
    table.set_aside |= {row: why for row, why in aside.items() if row in index or row in titles}
    return table.taken(np.flatnonzero(~index.isin(aside))) if aside else table


def _gaps(table: Table, block: Block) -> list[Lines]:
    """The lines of text above the first wagon, and those between each two runs of wagons."""
    grid, index = block.grid, table.cells["destination"].index
    table.lines = dict(block.rows(_other_rows(table, block)))
    rows = table.lines | dict(enumerate(grid.head[: max(block.header.first - 1, 0)], grid.top + 1))
    # In a form, a row of labels has its values in the next row.
    labels = [n for n, cells in rows.items() if "train" not in table.cells and _are_labels(cells)]
    rows |= dict(block.rows(index.intersection([n + 1 for n in labels])))
    for number in labels:
        pairs = zip(rows[number], rows.get(number + 1, []), strict=False)
        rows[number], rows[number + 1] = [], [cell for pair in pairs for cell in pair]
    gaps: list[Lines] = [[]]
    width = max(table.used) + 1
    last, headers = grid.top + block.skipped, {cell for row in table.header_cells for cell in row}
    for number, cells in sorted(rows.items()):
        gaps += [[]] if number > last + 1 else []
        last = max(last, number)
        # What stands to the right of the table is no part of its titles.
        strays = (p for p in range(width, len(cells)) if wagon_numbers([cells[p]]))
        cells = cells[: next(strays, None)]
        is_header = len(roles_named(cells, block.named)) > 1 and not any(map(is_value, cells))
        is_header |= {cell for cell in cells if cell} <= headers
        if (line := _line(cells)) and not (is_header or is_total(line) or wagon_numbers(cells)):
            gaps[-1].append((number, line))
    return gaps


def _are_labels(cells: list[str]) -> bool:
    roles = roles_named(cells, {})
    is_form = len(roles) > 1 and "train" in roles and not roles & {"destination", "wagon"}
    return is_form and not any(map(is_value, cells))


def _other_rows(table: Table, block: Block) -> pd.Index:
    """The rows that have not the shape of a wagon's, nor are a train's own row in its column."""
    cells = pd.DataFrame(table.cells, copy=False)
    if "wagon" in cells:
        cells = cells[~(cells["wagon"].str.isdecimal() & (cells["wagon"].str.len() == 8))]
    if cells.empty:
        return cells.index
    is_wagon = cells["destination"].str.strip() != ""
    numbered = [
        cells[role].str.fullmatch(r"\s*\d[\d ]*([.,]0*)?\s*")
        for role in ("wagon", "count", "position")
        if role in cells
    ]
    has_number = np.any(numbered, axis=0) if numbered else np.zeros(len(cells), bool)
    if "train" in cells:
        lone = (cells != "").sum(axis=1) == 1
        cells = cells[~has_number & (~is_wagon | lone | bool(numbered))]
        is_heading = [not name or when_in(name).day or way_in(name) for name in cells["train"]]
        return cells.index[np.array(is_heading, dtype=bool)]
    is_wagon &= has_number | (not numbered)
    for _, column in block.cells(range(len(table.names))).loc[cells.index].items():
        is_wagon &= ~column.str.match(rf"\s*((номер|№) )?({TRAIN_WORD})(\W|$)", case=False)
    return cells.index[~is_wagon]


def _train_titles(gaps: list[Lines]) -> dict[int, str]:
    """The row that names the train in each gap, and that name. An index is preferred."""
    titles = {}
    for gap in gaps:
        if trains := [(n, name) for n, line in gap if (name := train_in(line))]:
            row, name = max(trains, key=lambda title: (bool(INDEX.fullmatch(title[1])), title[0]))
            titles[row] = name
    # Without the word for it, a train is a short line that begins each of several blocks.
    bare = dict(gap[-1] for gap in gaps if gap and len(gap[-1][1].split()) <= 2)
    bare = {row: line for row, line in bare.items() if not (when_in(line).day or way_in(line))}
    if not titles and len(set(bare.values())) > 1 and gaps[0] and gaps[0][-1][0] in bare:
        return bare
    return titles


def _sections(
    gaps: list[Lines], titles: dict[int, str], way: str
) -> tuple[list[_Section], dict[int, str]]:
    """What each gap changes, and the rows that said so."""
    sections, aside = [], dict.fromkeys(titles, records.TRAIN_TITLE)
    now = _Section(0, way=way)
    for number, gap in enumerate(gaps):
        title = next((row for row, _ in gap if row in titles), 0)
        first = min((row for row, line in gap if title and train_in(line)), default=title)
        before = "\n".join(line for row, line in gap if not title or row < first)
        own = "\n".join(line for row, line in gap if title and row >= first)
        if title:
            is_time = when_in(before).clock is not None and not when_in(before).day
            now = replace(now, train=titles[title], own=f"{own}\n{before * is_time}")
        if when_in(before).day or when_in(before).month:
            now = replace(now, band=before)
        if gap or not number:
            way = way_in(f"{before}\n{own}") or now.way
            sections.append(now := replace(now, row=gap[0][0] if number else 0, way=way))
        for row, line in gap:
            if way_in(line) or when_in(line).day or when_in(line).clock is not None:
                aside.setdefault(row, records.TRAIN_TITLE if title else records.HEADING)
    return sections, aside


def _refuse_if_a_column_could_be_it(table: Table, block: Block) -> None:
    """A train under an unknown header must not let the whole file pass for one train."""
    likely, loaded = [], block.cells(range(len(table.names)))
    for place, name in enumerate(table.names):
        found = known_words(name)
        found -= {"date", "time", "arrival"} if "train" in found else set()
        if place in table.used or found - _TRAIN_WORDS - {"number", "code", "id", "name"}:
            continue
        given = loaded[place][loaded[place].str.strip() != ""]
        runs, kinds = int((given != given.shift()).sum()), given.nunique()
        indexed = len(given) and INDEX.fullmatch(given.iloc[0].strip())
        in_blocks = (
            1 < runs <= min(len(loaded) / 2, kinds if len(loaded) < 100 else len(loaded) / 10)
        )
        if len(given) and (indexed or in_blocks or found & _TRAIN_WORDS):
            likely.append(place)
    if likely:
        cause = text(
            "{where}: no header names the train, but the column {name!r} could be it; without "
            "that column, the table is one train",
            where=block.where,
            name=table.column_name(likely[0]),
        )
        raise Unsettled(cause, "columns.train", [*choices(table.names, likely[:4]), ""])


def _name_by_container(table: Table) -> None:
    by_sheet = not _PLAIN_SHEET.fullmatch(table.around["sheet"])
    table.named_by = "sheet" if by_sheet else "file"
    title = table.around[table.named_by]
    name = train_in(title.replace("_", " ")) or parse_code(title)
    if title.isdecimal():
        # Train 2025 is no year.
        table.around[table.named_by] = ""
    table.remarks.notes.append(
        text("{file}: the sheet is taken as one train, and gives it its name.", file=table.name)
        if by_sheet
        else text("{file}: the file is taken as one train, and gives it its name.", file=table.name)
    )
    table.cells["train"] = pd.Series(name, index=table.cells["destination"].index, dtype="str")
    table.derived["train"] = text("the sheet's name") if by_sheet else text("the file's name")
