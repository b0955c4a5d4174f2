"""A block as a table, and what holds of all its layouts."""

import numpy as np
import pandas as pd

from yardlib.shell.reading import records
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.values import is_total, parse_number
from yardlib.shell.reading.vocabulary import meaning
from yardlib.words import counted, first_few

_MOST_SAMPLED = 1000


def new_table(block: Block, places: dict[str, int]) -> Table:
    """The table with a row for each row of the block."""
    grid, header = block.grid, block.header
    # The word that marks a total may stand in a first column that has no role.
    first = min(places.values())
    margins = [p for p in range(min(len(header.names), first + 2)) if p not in places.values()]
    body = block.cells([*places.values(), *margins])
    above = {
        grid.top + row: records.HEADER
        if row >= header.first
        else (records.ABOVE_HEADER if any(cells) else records.EMPTY)
        for row, cells in enumerate(grid.head[: block.skipped], 1)
        if row != header.last
    }
    samples = {place: block.sample_by_row(place) for place in range(len(header.names))}
    # A column with no header may begin far down.
    unnamed = [place for place, name in enumerate(header.names) if not name]
    for place, cells in block.cells(unnamed).items():
        samples[place] = cells[cells.str.strip() != ""].head(_MOST_SAMPLED).to_dict()
    return Table(
        grid=grid,
        header_row=grid.top + header.last if header.last else 0,
        names=header.names,
        places=places,
        cells={role: body[place] for role, place in places.items()},
        rows_in=len(above) + len(body),
        set_aside=above,
        samples=samples,
        margins=[body[place] for place in margins],
        header_cells=grid.head[max(header.first - 1, 0) : block.skipped],
    )


def check_totals(table: Table, block: Block, sums: pd.Series) -> None:
    """Compare the wagons of each row with its stated total, and mark the table if it has one."""
    stated = [
        place
        for place, name in enumerate(table.names)
        if (is_total(name) or meaning(name)[0] == "count") and place not in table.used
    ]
    misses = []
    for _, cells in block.cells(stated).items():
        column = Column(cells[sums.index])
        totals = column.spread([parse_number(cell) for cell in column.texts], float)
        misses.append(sums.index[(totals != sums) & ~np.isnan(totals)])
    if misses and len(wrong := min(misses, key=len)):
        table.remarks.doubts.append(
            counted(
                "{file}: in {n:,} row the wagons do not add up to the stated total (row {rows}).",
                "{file}: in {n:,} rows the wagons do not add up to the stated total (row {rows}).",
                len(wrong),
                file=table.name,
                rows=first_few(wrong),
            )
        )
    table.is_totalled = bool(stated)
