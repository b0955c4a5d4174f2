"""The columns of a station's files that have no role, for questions of the user's own."""

import re
from collections import Counter
from contextlib import suppress

import pandas as pd

from yardlib.shell.reading import dates, looks
from yardlib.shell.reading.formats.sources import Sources
from yardlib.shell.reading.layout.cells import Column
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.parts import read_parts
from yardlib.shell.reading.records import Part, Remarks
from yardlib.shell.reading.trains.joining import join_parts
from yardlib.shell.reading.values import is_missing, parse_number


def other_columns(path: Sources, options: ReadOptions) -> pd.DataFrame:
    """A row for each wagon, in the order in which `read_station` gives them."""
    parts = read_parts(path, options, Remarks(), with_others=True)
    wagons = join_parts(parts, options, Remarks())[0]
    cells = pd.concat([_named(part) for part in parts], keys=range(len(parts)))
    cells = cells.reindex(pd.MultiIndex.from_frame(wagons[["part", "row"]])).fillna("")
    typed = {name: _typed(column, options.date_order) for name, column in cells.items()}
    return pd.DataFrame(typed, index=wagons.index)


def _named(part: Part) -> pd.DataFrame:
    """A header that stands twice gets a number the second time."""
    seen, names = Counter[str](), []
    for name in part.unused:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return pd.DataFrame() if part.others is None else part.others.set_axis(names, axis=1)


def _typed(cells: pd.Series, date_order: str) -> object:
    """Numbers or dates, if every filled cell is one. A code with a leading zero stays text."""
    column = Column(cells)
    texts = [None if is_missing(cell) else cell.strip() for cell in column.texts]
    given = [cell for cell in texts if cell]
    if all(parse_number(cell) is not None and not re.match(r"0\d", cell) for cell in given):
        numbers = column.spread([parse_number(cell or "") for cell in texts], float)
        is_whole = (numbers == numbers.round()).all() and abs(numbers).max() < 2**53
        return numbers.astype("int64") if is_whole else numbers
    if looks.are_moments(given[:20]):
        with suppress(dates.EitherWay):
            days = dates.parse_dates([cell or "" for cell in texts], date_order)
            if sum(day is not None for day in days) == len(given):
                return column.spread(pd.DatetimeIndex(days))
    return pd.array(texts, dtype="str").take(column.codes)
