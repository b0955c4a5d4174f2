"""A table of trains by destinations, either way round, with a number of wagons in each cell."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from yardlib.names import parse_code, split_destination, tidy
from yardlib.shell.reading import records
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.layout.settling import join_columns
from yardlib.shell.reading.layout.tables import check_totals, new_table
from yardlib.shell.reading.options import MAX_ROW_WAGONS
from yardlib.shell.reading.roles import ROLES
from yardlib.shell.reading.statements import train_in
from yardlib.shell.reading.values import is_missing, is_total, parse_number
from yardlib.shell.reading.vocabulary import known_words, meaning
from yardlib.words import first_few, text

_MEASURES = {"other", "length", "count", "wagons", "wagon", "time", "date", "number", "duration"}
_MEASURES |= {"loaded", "empty"}


def matrix_table(block: Block, places: dict[str, int]) -> Table | None:
    """The table, a row for each filled cell, if the block is such a matrix."""
    grid, header = block.grid, block.header
    if not header.last or "wagon" in places or block.named.get("destination"):
        return None
    width = len(header.names)
    head = [[tidy(cell) for cell in row] + [""] * (width - len(row)) for row in grid.head]
    unnamed = [p for p in range(width) if p not in places.values() and any(row[p] for row in head)]
    side = places.get("train", min(places.get("destination", width), *unnamed[:1], width))
    if side == width:
        return None
    # The destinations stand in the header, or in a row of their own under a band.
    for row in range(header.last, min(header.last + 2, len(head))):
        labels, upper = head[row - 1], head[row - 2] if row > 1 else [""] * width
        if row > header.last and labels[side] not in ("", upper[side]):
            break
        if row == header.first and {"train", "destination"} <= set(places):
            continue
        columns = [p for p in range(width) if p != side and _is_label(labels[p])]
        columns = _less_bare_total(head[row:], columns)
        if len(columns) > 1 and _holds_counts(head[row:], side, columns):
            sideways = _lies_sideways(
                header.names[side], [labels[p] for p in columns], head[row:], side
            )
            if sideways is not None:
                names = [low or high for low, high in zip(labels, header.names, strict=True)]
                numbered = _is_numbering(head[row], side, columns)
                found = replace(header, last=row, names=names, numbered=numbered)
                return _unpivot(Block(grid, found, block.named), places, side, columns, sideways)
    return None


def _is_label(cell: str) -> bool:
    if _is_code(cell) or train_in(cell):
        return True
    return bool(cell) and not (is_total(cell) or meaning(cell)[0] or known_words(cell) & _MEASURES)


def _less_bare_total(body: list[list[str]], columns: list[int]) -> list[int]:
    """A first or last column that is the sum of the others is a total, whatever its header."""
    counts = np.array([[parse_number(row[p]) or 0 for p in columns] for row in body if any(row)])
    for end in (
        (-1, 0) if len(columns) > 2 and len(counts) > 2 and np.isfinite(counts).all() else ()
    ):
        if (2 * counts[:, end] == counts.sum(axis=1)).mean() > 0.7 and counts[:, end].all():
            return [place for place in columns if place != columns[end]]
    return columns


def _is_code(cell: str) -> bool:
    return bool(re.fullmatch(r"\d{4,6}", split_destination(cell)[0]))


def _holds_counts(body: list[list[str]], side: int, columns: list[int]) -> bool:
    rows = [row for row in body if row[side] and not any(map(is_total, row))]
    cells = [parse_number(row[p]) for row in rows for p in columns if not is_missing(row[p])]
    counts = [n for n in cells if n is not None and n.is_integer() and 0 <= n <= MAX_ROW_WAGONS]
    # A list of wagons under unknown headers names its train again and again.
    recurring = sum(one[side] == other[side] for one, other in pairwise(rows))
    return any(counts) and len(counts) > 0.8 * len(cells) and recurring <= len(rows) / 3


def _lies_sideways(corner: str, labels: list[str], body: list[list[str]], side: int) -> bool | None:
    """Whether the trains head the columns; None if nothing shows that there are trains."""
    if all(map(train_in, labels)):
        return True
    role = meaning(corner)[0]
    if role == "train" or any(train_in(row[side]) for row in body):
        return False
    first = [known_words(part) for part in re.split(r"[/\\]", corner)]
    if len(first) > 1 and "train" in first[0] | first[1]:
        return "train" in first[1]
    numbered = all(re.fullmatch(r"\d{4}", label) for label in labels)
    years = numbered and all(1990 < int(label) < 2040 for label in labels)
    if role == "destination":
        return True if numbered and not years else None
    return False if not corner and all(map(_is_code, labels)) and not years else None


def _is_numbering(row: list[str], side: int, columns: list[int]) -> bool:
    numbers = [parse_number(row[place]) for place in columns]
    steps = [None if n is None else n - place for n, place in zip(numbers, columns, strict=True)]
    return len(row[side]) == 1 and None not in steps and len(set(steps)) == 1 and row[side] in "1AА"


def _unpivot(
    block: Block, places: dict[str, int], side: int, columns: list[int], sideways: bool
) -> Table:
    grid, header = block.grid, block.header
    own, other = ("destination", "train") if sideways else ("train", "destination")
    used = {own: side} | {r: p for r, p in places.items() if ROLES[r].of_train and not sideways}
    table, body = new_table(block, used), block.cells(range(len(header.names)))
    join_columns(table, block, [])
    cells = Column(pd.Series(np.column_stack([body[p].to_numpy() for p in columns]).ravel()))
    counts = cells.spread([parse_number(cell) for cell in cells.texts], float)
    filled = ~cells.where(lambda cell: is_missing(cell) and "#" not in cell) & (counts != 0)
    filled, counts = filled.reshape(-1, len(columns)), counts.reshape(-1, len(columns))
    reasons = np.where(filled.any(axis=1), "", records.NO_WAGONS).astype(object)
    reasons[(body == "").all(axis=1).to_numpy()] = records.EMPTY
    for place in range(columns[0]):
        reasons[Column(body[place]).where(is_total)] = records.TOTALS
    for row in table.header_cells:
        row = row + [""] * len(header.names)
        if any(row[place] for place in [side, *columns]):
            reasons[np.all([body[p] == row[p] for p in [side, *columns]], axis=0)] = records.HEADER
    # A last row that is the sum of those above it is a total, whatever it is called.
    if len(live := np.flatnonzero(reasons == "")) > 2:
        sums = np.nansum(counts[live[:-1]], axis=0)
        if (np.nan_to_num(counts[live[-1]]) == sums).all() and not train_in(
            body[side].iloc[live[-1]]
        ):
            reasons[live[-1]] = records.TOTALS
    labels = [header.names[place] for place in columns]
    rows, across = np.nonzero(filled & (reasons == "")[:, None])
    if sideways:
        order = np.argsort(across, kind="stable")
        rows, across = rows[order], across[order]
    labels = [train_in(label) or parse_code(label) for label in labels] if sideways else labels
    table = table.taken(rows)
    found, index = table.cells, body.index[rows]
    found[other] = pd.Series(pd.array(labels, dtype="str").take(across), index=index)
    found["count"] = pd.Series(cells.as_text(cells.texts).take(rows * len(columns) + across), index)
    table.set_aside |= dict(zip(body.index[reasons != ""], reasons[reasons != ""], strict=True))
    table.derived = {other: text("the headers"), "count": text("the cells")}
    table.also_used |= set(columns)
    table.layout, table.is_unfolded = "matrix", True
    sums = pd.Series(np.nansum(counts, axis=1), body.index)
    check_totals(table, block, sums[reasons == ""])
    said = text(
        "{file} is read as a table of trains by destinations, with wagons counted under {names}.",
        file=grid.name,
        names=first_few(labels, 8),
    )
    is_headed = sideways or header.first < header.last or any(map(_is_code, labels))
    sure = table.is_totalled or is_headed
    (table.remarks.notes if sure else table.remarks.doubts).append(said)
    return table
