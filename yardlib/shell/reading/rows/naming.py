"""Each row's train and destination: what is a name, what is a mark for none, and what runs on."""

import re
from typing import Any

import numpy as np
import pandas as pd

from yardlib.names import parse_code, split_destination, tidy
from yardlib.shell.reading import records, values
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.rows.kept import Rows, last_where
from yardlib.words import counted, text

_LOOSE = re.compile(r"(?i)(вне|без|не в) (поезд|состав)\w*|(no|not in( a)?) train|poyezdsiz")


def _marks(names: list[str], short: int) -> np.ndarray:
    """Which names stand for nothing. Among short names, 0 and NA are names like the others."""
    zero = [bool(name) and not name.strip("0 -+_/.") for name in names]
    missing = [bool(name) and values.is_missing(name) for name in names]
    real = [n for n, *marks in zip(names, zero, missing, strict=True) if n and not any(marks)]
    long = sum(len(name) > short for name in real) > len(real) / 2
    counted_from_zero = {name[:-1] + "0" for name in real if name.lstrip("0") == "1"}
    return np.array(
        [
            (is_zero and name not in counted_from_zero and (long or len(name) > 2))
            or (is_missing and (long or name != "NA"))
            for name, is_zero, is_missing in zip(names, zero, missing, strict=True)
        ],
        dtype=bool,
    )


def continue_dittos(rows: Rows) -> None:
    """Put in place of each ditto mark, in any column, the last value above it."""
    for role, column in rows.column.items():
        if not (ditto := column.where(values.is_ditto) & rows.kept).any():
            continue
        source = last_where(~ditto & column.where(tidy) & (rows.kept | rows.headings))
        rows.refuse(
            ditto & (source < 0),
            role,
            records.NO_TRAIN if role == "train" else records.UNLIKE,
            lambda at: text("{where}: {header} {value!r} repeats a value, but none is above", **at),
        )
        source = np.where(ditto & (source >= 0), source, np.arange(len(source)))
        column.codes, cells = column.codes[source], rows.table.cells[role]
        rows.table.cells[role] = pd.Series(cells.array.take(source), cells.index)
        rows.train_rows = source if role == "train" else rows.train_rows
        rows.notes.append(
            text(
                "{file}: ditto marks in {header!r} repeat the value above.",
                file=rows.name,
                header=rows.table.header(role),
            )
        )


def trains(rows: Rows) -> tuple[Any, np.ndarray]:
    """Each row's train, as text and as a number. One that is named only once runs on."""
    column = rows.column["train"]
    names = [parse_code(cell) for cell in column.texts]
    marks = _marks(names, 3) | np.array([bool(_LOOSE.fullmatch(n)) for n in names], dtype=bool)
    marked = column.spread(marks & (rows.table.named_by in ("column", "title")), bool)
    blank, may_name = column.spread([not n for n in names], bool), rows.kept | rows.headings
    codes = column.spread(pd.factorize(np.array(names, dtype=object))[0], int)
    given = ~blank
    if given.all():
        rows.set_aside(marked, records.NO_TRAIN)
        same = names == column.texts
        return rows.table.cells["train"].array if same else column.as_text(names), codes
    if not (given & may_name).any() and rows.kept.any():
        cause = text(
            "{where}: {header} {value!r} is empty, as in every row",
            **rows.first(rows.kept, "train"),
        )
        raise Unsettled(cause, "columns.train", [""])
    wagons = rows.kept & rows.column["destination"].where(tidy)
    choice = rows.options.empty_trains
    once = _is_named_once(codes[wagons], (given & ~marked)[wagons], blank[wagons])
    fills = blank & (choice == "fill" if choice else once)
    source = last_where(given & may_name)
    if not choice:
        rows.refuse(
            fills & wagons & (source < 0),
            "train",
            records.NO_TRAIN,
            lambda at: text(
                "{where}: {header} {value!r} is empty, and no row above names a train", **at
            ),
        )
    rows.train_rows = np.where(fills & (source >= 0), source, rows.train_rows)
    rows.set_aside((marked | ~given)[rows.train_rows], records.NO_TRAIN)
    if carried := int((fills & wagons & rows.kept).sum()):
        rows.notes.append(
            counted(
                "{file}: {n:,} row takes the train of the row above.",
                "{file}: {n:,} rows take the train of the row above.",
                carried,
                file=rows.name,
            )
        )
    return column.as_text(names).take(rows.train_rows), codes[rows.train_rows]


def _is_named_once(codes: np.ndarray, named: np.ndarray, blank: np.ndarray) -> bool:
    """Whether a name is followed by empty cells, and not by itself as in a list of wagons."""
    again = int((named[1:] & named[:-1] & (codes[1:] == codes[:-1])).sum())
    # A loose wagon between two rows of one train is no sign that names run on.
    names = np.flatnonzero(named)
    followed = np.r_[blank[1:], False][names]
    resumed = np.r_[codes[names][1:] == codes[names][:-1], False]
    return not again or again < (followed & ~resumed).sum()


def destinations(rows: Rows, train: np.ndarray) -> tuple[Any, Any]:
    """Each row's destination and its label."""
    column = rows.column["destination"]
    pairs = [split_destination(cell) for cell in column.texts]
    names = [code for code, _ in pairs]
    same = names == column.texts
    codes = rows.table.cells["destination"].array if same else column.as_text(names)
    labels = column.as_text([name for _, name in pairs]) if any(n for _, n in pairs) else ""
    if "label" in rows.column:
        written = rows.column["label"]
        labels = written.as_text(["" if values.is_missing(t) else tidy(t) for t in written.texts])
    blank = column.spread([not name for name in names], bool)
    nothing = column.spread(_marks(names, 3), bool) | blank
    if (fills := blank & _fills_destinations(rows, blank, train)).any():
        source = last_where(~blank & rows.kept)
        fills &= (source >= 0) & (train == train[source])
        source = np.where(fills, source, np.arange(len(source)))
        codes, nothing = codes.take(source), nothing[source]
        rows.notes.append(
            counted(
                "{file}: {n:,} row takes the destination of the row above.",
                "{file}: {n:,} rows take the destination of the row above.",
                int((fills & rows.kept).sum()),
                file=rows.name,
            )
        )
        labels = labels if isinstance(labels, str) else labels.take(source)
    rows.set_aside(nothing, records.NO_DESTINATION)
    return codes, labels


def _fills_destinations(rows: Rows, blank: np.ndarray, train: np.ndarray) -> bool:
    """Ask where each group seems to be named on its first row, as merged cells are saved in CSV."""
    if rows.options.empty_destinations or (blank & rows.kept).sum() < 3:
        return rows.options.empty_destinations == "fill"
    empty, codes = blank[rows.kept], rows.column["destination"].codes[rows.kept]
    heads = np.r_[True, np.diff(train[rows.kept]) != 0]
    again = ~empty[1:] & ~heads[1:] & (codes[1:] == codes[:-1])
    if empty.mean() > 0.25 and not again.any() and not empty[heads].any():
        cause = text(
            "{where}: {n:,} wagons have an empty destination; it may be that of the row above, "
            "or unknown",
            where=rows.first(blank & rows.kept, "destination")["where"],
            n=int(empty.sum()),
        )
        raise Unsettled(cause, "empty_destinations", ["fill", "set-aside"])
    return False
