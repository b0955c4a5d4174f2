"""The rows of a table that are no wagons: headers, totals, signatures and locomotives."""

import re
from typing import Any

import numpy as np
import pandas as pd

from yardlib.names import tidy
from yardlib.shell.reading import records, values
from yardlib.shell.reading.layout.cells import Column
from yardlib.shell.reading.rows.kept import Rows, last_where
from yardlib.shell.reading.trains.quality import has_valid_check_digit
from yardlib.shell.reading.vocabulary import key, meaning
from yardlib.words import text

_LONG = re.compile(r"\d{6}|\dE\+")
_LOCOMOTIVE = re.compile(
    r"\W*(лок\b|локомотив|тепловоз|электровоз|loco\b|locomotive|lokomotiv|teplovoz|elektrovoz"
    r"|\d?(тэ[мпр]?|вл|чмэ|эс|эп|te[mp]?|vl)[ -]?\d|\d?м62|\d?uzte|\d?(o.?)?z[ -]?el|uz[ -]?el)",
    re.IGNORECASE,
)


def skip_other_rows(rows: Rows, wagon: pd.Series, numbered: np.ndarray) -> None:
    """Set aside empty rows, repeated headers, totals and text."""
    if rows.table.layout == "matrix":
        return
    roles = {*rows.table.places, "destination", "count"}
    own = {role: column for role, column in rows.column.items() if role in roles}
    blank = {role: c.where(lambda cell: not tidy(cell)) for role, c in own.items()}
    blank["wagon"] = (wagon == "").to_numpy()
    filled = np.sum([~cells for cells in blank.values()], axis=0, dtype="int8")
    rows.set_aside(filled == 0, records.EMPTY)
    _skip_headers(rows)
    # A word such as Итого makes a totals row, unless it is the destination of a real wagon.
    worded = {role: column.where(values.is_subtotal) for role, column in own.items()}
    totals = _odd_wagons(wagon, numbered, values.is_total)
    if (partial := filled < len(own) + ("wagon" in rows.table.cells)).any():
        for margin in rows.table.margins:
            totals[partial] |= Column(margin[partial]).where(values.is_total)
    if totals.any() or any(cells.any() for cells in worded.values()):
        digits = wagon.str.len().to_numpy()
        # Under the word in the train's column, a longer number is the sum of the wagons' numbers.
        whole_number = numbered & ((digits == 8) | ((digits > 8) & ~worded.get("train", np.False_)))
        unnumbered = "wagon" not in rows.table.cells and "count" not in own
        in_train = ~blank.get("train", np.True_) & (~blank["wagon"] | unnumbered)
        worded["destination"] &= ~(whole_number | in_train)
        totals |= np.any(list(worded.values()), axis=0)
        rows.set_aside(totals & ~(whole_number & ~blank["destination"]), records.TOTALS)
    has_more = "wagon" in rows.table.cells or "count" in own
    # A train's own row, above those of its wagons, may give its arrival too.
    named = ~blank.get("train", np.ones(len(wagon), bool))
    is_own = named & np.r_[~named[1:], False] & blank.get("position", np.True_)
    rows.headings = rows.kept & blank["destination"] & ((filled == 1) | is_own)
    rows.headings &= ~numbered & has_more
    rows.set_aside(rows.headings, records.NOT_A_WAGON)
    _skip_text(rows, wagon, numbered, filled == 0)


def _skip_text(rows: Rows, wagon: pd.Series, numbered: np.ndarray, is_empty: np.ndarray) -> None:
    """Set aside the rows that have nothing of what most others have.

    Such are signatures, and subtotals that put a count where wagons have their numbers.
    """
    is_number = numbered & (wagon.str.len() > 5).to_numpy()
    if is_number[rows.kept].all():
        return
    is_number |= _odd_wagons(wagon, numbered, _LONG.search)
    is_usual = is_number[rows.kept].sum() > rows.kept.sum() / 2
    fits, is_wrong = _shapes(rows, wagon, is_number if is_usual else numbered)
    if not fits.any():
        return
    column = rows.column["destination"]
    has_place = column.where(tidy)
    is_bound = np.isin(column.codes, column.codes[fits & rows.kept]) & has_place
    last_fit = last_where(fits)
    is_apart = last_where(is_empty) > last_fit
    is_last = np.arange(len(fits)) > last_fit[-1]
    # A row that only lacks its numbers is a wagon, if it stands among the others or goes with them.
    is_usual = fits[rows.kept].sum() > rows.kept.sum() / 2
    is_text = ~fits & (is_wrong | (~is_bound & (is_apart | is_last) & is_usual))
    is_text &= ~_odd_wagons(wagon, numbered, _LOCOMOTIVE.match)
    rows.set_aside(is_text & (is_bound | (has_place & ~is_apart)), records.UNLIKE)
    rows.set_aside(is_text, records.NOT_A_WAGON)


def _shapes(rows: Rows, wagon: pd.Series, is_number: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows with a number or a train, as most have; and those with other text in its place."""
    fits, is_wrong = np.zeros(len(wagon), bool), np.zeros(len(wagon), bool)
    shapes = [(is_number, (wagon != "").to_numpy())]
    for column in filter(None, map(rows.column.get, ("position", "count"))):
        is_count = column.where(lambda cell: values.parse_count(cell.rstrip(")")) is not None)
        shapes.append((is_count, ~column.where(values.is_missing)))
    for shape, is_filled in shapes:
        if shape[rows.kept].sum() > rows.kept.sum() / 2:
            fits, is_wrong = fits | shape, is_wrong | (is_filled & ~shape)
    if "train" in rows.table.places:
        column = rows.column["train"]
        is_named = ~column.where(lambda cell: values.is_missing(cell) or values.is_ditto(cell))
        has_digit = column.where(re.compile(r"\d").search)
        if has_digit[rows.kept].sum() > 0.8 * is_named[rows.kept].sum():
            fits, is_wrong = fits | has_digit, is_wrong | (is_named & ~has_digit)
        else:
            fits |= is_named & (np.isin(column.codes, column.codes[fits]) | (not fits.any()))
    return fits | (rows.column["destination"].where(values.is_ditto)), is_wrong


def _odd_wagons(wagon: pd.Series, numbered: np.ndarray, test: Any) -> np.ndarray:
    found = np.zeros(len(wagon), bool)
    if not numbered.all():
        found[~numbered] = Column(wagon[~numbered]).where(test)
    return found


def _skip_headers(rows: Rows) -> None:
    table = rows.table
    numbering = [[str(n + 1) for n in range(len(table.names))]] * (len(table.places) > 3)
    for row in [*table.header_cells, *numbering]:
        cells = row + [""] * len(table.names)
        found = _reads(rows.column["destination"], cells[table.places["destination"]])
        for role, place in table.places.items():
            if found.any():
                found[found] = _reads(Column(table.cells[role][found]), cells[place])
        rows.set_aside(found, records.HEADER)
    found = rows.kept & rows.column["destination"].where(
        lambda c: c[:1].isalpha() and meaning(c)[0]
    )
    if found.any():
        # A header in other words names the role of another column too.
        others = [
            Column(table.cells[role][found]) for role in table.places if role != "destination"
        ]
        found[found] = np.any([c.where(lambda cell: meaning(cell)[0]) for c in others], axis=0)
        rows.set_aside(found, records.HEADER)
    blocks = table.named_by in ("sheet", "file") and "position" not in table.places
    if blocks and records.HEADER in rows.reasons.values():
        rows.doubts.append(
            text(
                "{file}: the header is repeated with no train named above it; the blocks are read "
                "as one train.",
                file=rows.name,
            )
        )


def _reads(column: Column, written: str) -> np.ndarray:
    return column.where(lambda cell: key(cell) == key(written))


def skip_locomotives(rows: Rows, wagon: pd.Series, numbered: np.ndarray, train: np.ndarray) -> None:
    found = _odd_wagons(wagon, numbered, _LOCOMOTIVE.match)
    found |= rows.column["destination"].where(
        lambda cell: re.fullmatch(r"(?i)\s*(лок\.?|локомотив|loco|locomotive|lokomotiv)\s*", cell)
    )
    if "vehicle" in rows.column:
        found |= (by_kind := rows.column["vehicle"].where(_LOCOMOTIVE.match))
        if not by_kind.any():
            rows.drop("vehicle")
    rows.set_aside(found, records.LOCOMOTIVE)
    # On the 1520 mm railways the numbers of locomotives, and of no wagon, begin with 1.
    traction = wagon.str.startswith("1").to_numpy() & numbered & rows.kept
    if not traction.any() or traction.sum() > rows.kept.sum() / 4:
        return
    eight = numbered & rows.kept & wagon.str.fullmatch("[0-9]{8}").to_numpy()
    traction &= eight
    heads = np.r_[True, np.diff(train[rows.kept]) != 0] | np.r_[True, traction[rows.kept][:-1]]
    if traction.any() and heads[traction[rows.kept]].all():
        others = wagon[eight & ~traction].head(1000).astype(int).to_numpy()
        if len(others) and has_valid_check_digit(others).mean() > 0.9:
            rows.set_aside(traction, records.LOCOMOTIVE)
