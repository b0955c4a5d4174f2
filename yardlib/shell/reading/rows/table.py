"""Tell the rows that are wagons from those that are not, and read them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.names import parse_code, tidy
from yardlib.shell.reading import records, values
from yardlib.shell.reading.formats.grid import check_row_count
from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import at
from yardlib.shell.reading.rows import measures
from yardlib.shell.reading.rows.arrivals import arrivals
from yardlib.shell.reading.rows.extras import extra_columns
from yardlib.shell.reading.rows.kept import Rows
from yardlib.shell.reading.rows.naming import destinations, trains
from yardlib.shell.reading.trains.quality import has_valid_check_digit
from yardlib.shell.reading.vocabulary import key, meaning
from yardlib.words import text

_LOCOMOTIVE = re.compile(
    r"\W*(лок\b|локомотив|тепловоз|электровоз|loco\b|locomotive|lokomotiv|teplovoz|elektrovoz"
    r"|\d?(тэ[мпр]?|вл|чмэ|эс|эп|te[mp]?|vl)[ -]?\d|\d?м62|\d?uzte|\d?(o.?)?z[ -]?el|uz[ -]?el)",
    re.IGNORECASE,
)
_SEVERAL_WAGONS = re.compile(r"\d{8}(?:[\s,;]+\d{8})+[\s,;.]*")


def read_table(table: Table, options: ReadOptions) -> records.Part:
    """The wagons of a table whose layout is known."""
    rows = Rows(table, options)
    wagon, numbered = _wagon_numbers(rows)
    alone = _skip_other_rows(rows, wagon, numbered)
    may_name_train = rows.kept.copy()
    rows.set_aside(alone, records.NOT_A_WAGON)
    train, train_codes = trains(rows, may_name_train)
    _skip_locomotives(rows, wagon, numbered, train_codes)
    destination, label = destinations(rows, train_codes)
    counts = measures.counts(rows, train_codes)
    columns = {
        "train": train,
        "position": measures.positions(rows, train_codes),
        "wagon": wagon.array,
        "destination": destination,
        "length_m": measures.lengths_m(rows, counts),
        "arrived": arrivals(rows),
        "label": label,
    }
    columns |= extra_columns(rows, train_codes, columns["arrived"])
    wagons = pd.DataFrame(columns, index=rows.numbers, copy=False)
    wagons = wagons if rows.kept.all() else wagons[rows.kept]
    wagons = measures.with_known_positions(wagons, rows)
    if counts is not None:
        wagons = _one_row_a_wagon(wagons, counts[rows.kept], rows)
    elif not numbered.all():
        wagons = _without_lists(wagons, rows)
    return _part(rows, wagons)


def _wagon_numbers(rows: Rows) -> tuple[pd.Series, np.ndarray]:
    """Each row's wagon, and whether that is a plain number."""
    if "wagon" not in rows.table.cells:
        return pd.Series("", index=rows.numbers, dtype="str"), np.zeros(len(rows.numbers), bool)
    wagon = rows.table.cells["wagon"]
    odd = ~wagon.str.isdecimal().to_numpy()
    if odd.any():
        column, wagon = Column(wagon[odd]), wagon.copy()
        parsed = ["" if values.is_missing(t) else parse_code(t) for t in column.texts]
        wagon[odd] = column.as_text(parsed)
        odd[odd] = ~column.spread([code.isdecimal() for code in parsed], bool)
    return wagon, ~odd


def _skip_other_rows(rows: Rows, wagon: pd.Series, numbered: np.ndarray) -> np.ndarray:
    """Set aside empty rows, repeated headers and totals. Give the rows of one stray cell."""
    own = {role: c for role, c in rows.column.items() if role not in rows.table.derived}
    blank = {role: c.where(lambda cell: not tidy(cell)) for role, c in own.items()}
    blank["wagon"] = (wagon == "").to_numpy()
    if rows.table.layout == "matrix":
        return np.zeros(len(wagon), bool)
    filled = np.sum([~cells for cells in blank.values()], axis=0, dtype="int8")
    rows.set_aside(filled == 0, records.EMPTY)
    _skip_headers(rows)
    # A word such as Итого makes a totals row, unless it is the destination of a real wagon.
    worded = {role: column.where(values.is_total) for role, column in own.items()}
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
    return blank["destination"] & (filled == 1) & ~numbered & has_more


def _odd_wagons(wagon: pd.Series, numbered: np.ndarray, test: Any) -> np.ndarray:
    found = np.zeros(len(wagon), bool)
    if not numbered.all():
        found[~numbered] = Column(wagon[~numbered]).where(test)
    return found


def _skip_headers(rows: Rows) -> None:
    table = rows.table
    roles: list[str] = [
        role for role in ("destination", "train", "wagon", "count") if role in table.places
    ]
    for row in table.header_cells:
        cells = row + [""] * len(table.names)
        found = _reads(rows.column["destination"], cells[table.places["destination"]])
        for role, place in table.places.items():
            if found.any():
                found[found] = _reads(Column(table.cells[role][found]), cells[place])
        rows.set_aside(found, records.HEADER)
    found = rows.kept & rows.column["destination"].where(
        lambda c: c[:1].isalpha() and meaning(c)[0]
    )
    if found.any() and len(roles) > 1:
        _skip_other_headers(rows, found, roles)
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


def _skip_other_headers(rows: Rows, found: np.ndarray, roles: list[str]) -> None:
    """A header in other words is set aside; one with its columns in another order is refused."""
    columns = [Column(rows.table.cells[role][found]) for role in roles]
    named = np.column_stack([c.spread([meaning(cell)[0] for cell in c.texts]) for c in columns])
    headers = (named != "").sum(axis=1) > 1
    moved = headers & ((named != roles) & (named != "")).any(axis=1)
    if moved.any():
        raise YardError(
            text(
                "{where}: another table begins here, with its columns in another order; move it "
                "to a sheet or a file of its own",
                where=at(rows.name, rows.numbers[found][moved][0]),
            )
        )
    found[found] = headers
    rows.set_aside(found, records.HEADER)


def _skip_locomotives(
    rows: Rows, wagon: pd.Series, numbered: np.ndarray, train: np.ndarray
) -> None:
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


def _one_row_a_wagon(wagons: pd.DataFrame, counts: np.ndarray, rows: Rows) -> pd.DataFrame:
    """Repeat each row by its count. A position then gives the order of the groups."""
    check_row_count(int(counts.sum()), rows.name)
    order = np.arange(len(wagons))
    if wagons["position"].notna().any():
        ids = wagons.groupby(["train", "arrived"], sort=False, dropna=False).ngroup().to_numpy()
        if not wagons.assign(id=ids).duplicated(["id", "position"]).any():
            order = np.lexsort((wagons["position"].to_numpy(), ids))
    wagons = wagons.iloc[np.repeat(order, counts[order].astype(int))].assign(position=np.nan)
    if rows.table.layout == "matrix":
        return wagons.assign(unplaced=True)
    rows.table.layout = "counts"
    rows.notes.append(
        text(
            "{file}: each row stands for the number of wagons in {header!r}.",
            file=rows.name,
            header=rows.table.header("count"),
        )
    )
    return wagons.assign(wagon="")


def _without_lists(wagons: pd.DataFrame, rows: Rows) -> pd.DataFrame:
    """A cell that lists the numbers of a group's wagons gives a row for each."""
    listed = wagons["wagon"].str.fullmatch(_SEVERAL_WAGONS.pattern).to_numpy()
    if not listed.any():
        return wagons
    numbers = [re.findall(r"\d{8}", cell) or [cell] for cell in wagons["wagon"]]
    sizes = np.array([len(found) for found in numbers])
    rows.notes.append(
        text("{file}: a cell with several wagon numbers gives a wagon for each.", file=rows.name)
    )
    wagons = wagons.iloc[np.repeat(np.arange(len(wagons)), sizes)]
    flat = pd.array([number for found in numbers for number in found], dtype="str")
    return wagons.assign(wagon=flat, position=np.nan)


def _part(rows: Rows, wagons: pd.DataFrame) -> records.Part:
    table = rows.table
    origin = rows.column["origin"].texts if "origin" in rows.column else []
    simulated = any(cell.strip().casefold() == "simulated" for cell in origin)
    if not simulated:
        rows.drop("origin")
    roles = [*table.derived, *sorted(table.places, key=lambda role: table.places[role])]
    used = {*table.places.values(), *table.also_used}
    reasons = pd.Series(table.set_aside | rows.reasons, dtype="str").sort_index()
    return records.Part(
        name=table.name,
        form=table.form,
        header_row=table.header_row,
        columns=[(table.header(role), role, rows.units.get(role, "")) for role in roles],
        rows_in=table.rows_in,
        wagons=wagons,
        set_aside=reasons,
        notes=rows.notes,
        simulated=simulated,
        doubts=rows.doubts,
        unused=[
            table.column_name(p)
            for p, name in enumerate(table.names)
            if (name or p in table.filled) and p not in used
        ],
        layout=table.layout,
        named_by=table.named_by,
    )
