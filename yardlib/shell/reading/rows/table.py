"""Read the rows of a table as wagons."""

import re
from typing import Any

import numpy as np
import pandas as pd

from yardlib.names import parse_code
from yardlib.shell.reading import records, values
from yardlib.shell.reading.formats.grid import check_row_count
from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.rows import measures
from yardlib.shell.reading.rows.account import account, refuse_unsaved
from yardlib.shell.reading.rows.arrivals import arrivals
from yardlib.shell.reading.rows.extras import extra_columns
from yardlib.shell.reading.rows.kept import Rows
from yardlib.shell.reading.rows.naming import continue_dittos, destinations, trains
from yardlib.shell.reading.rows.others import skip_locomotives, skip_other_rows
from yardlib.shell.reading.statements import way_in
from yardlib.shell.reading.vocabulary import key, keys
from yardlib.words import first_few, text

_SHORT_WAYS = dict.fromkeys(keys("in|a|п|пр"), records.ARRIVAL)
_SHORT_WAYS |= dict.fromkeys(keys("out|d|о|от|отп"), records.DEPARTURE)
_TAIL = re.compile(r"(?i)\b(с|от) хвоста|from (the )?(tail|rear)|(dum|oxir)idan")
_SEVERAL_WAGONS = re.compile(r"\d{8}(?:[\s,;]+\d{8})+[\s,;.]*")


def read_table(table: Table, options: ReadOptions) -> records.Part:
    """The wagons of a table whose layout is known."""
    rows = Rows(table, options)
    wagon, numbered = _wagon_numbers(rows)
    skip_other_rows(rows, wagon, numbered)
    refuse_unsaved(rows)
    continue_dittos(rows)
    train, train_codes = trains(rows)
    skip_locomotives(rows, wagon, numbered, train_codes)
    destination, label = destinations(rows, train_codes)
    counts = measures.counts(rows, train_codes)
    _take_remainders(rows, train, destination, counts)
    columns = {
        "train": train,
        "position": measures.positions(rows, train_codes),
        "wagon": _without_rounded(rows, wagon).array,
        "destination": destination,
        "length_m": measures.lengths_m(rows, counts),
        "arrived": arrivals(rows),
        "label": label,
    }
    columns |= _operations(rows) | _from_tail(rows)
    columns |= extra_columns(rows, train_codes, columns["arrived"])
    wagons = pd.DataFrame(columns, index=rows.numbers, copy=False)
    wagons = wagons if rows.kept.all() else wagons[rows.kept]
    wagons = measures.with_known_positions(wagons, rows)
    if counts is not None:
        wagons = _one_row_a_wagon(wagons, counts[rows.kept], rows)
    elif not numbered.all():
        wagons = _without_lists(wagons, rows)
    return account(rows, wagons)


def _wagon_numbers(rows: Rows) -> tuple[pd.Series, np.ndarray]:
    """Each row's wagon, and whether that is a plain number."""
    if "wagon" not in rows.table.cells:
        return pd.Series("", index=rows.numbers, dtype="str"), np.zeros(len(rows.numbers), bool)
    wagon = rows.table.cells["wagon"]
    odd = ~wagon.str.isdecimal().to_numpy()
    if odd.any():
        column, wagon = Column(wagon[odd]), wagon.copy()
        parsed = ["" if values.is_missing(t) else parse_code(t) for t in column.texts]
        parsed = [re.sub(r"^(\d{4})[ -](\d{4})$", r"\1\2", code) for code in parsed]
        wagon[odd] = column.as_text(parsed)
        odd[odd] = ~column.spread([code.isdecimal() for code in parsed], bool)
    return wagon, ~odd


def _without_rounded(rows: Rows, wagon: pd.Series) -> pd.Series:
    """Numbers that a spreadsheet has rounded, as 9,49E+07, would make different wagons one."""
    # Saved once more, they are plain numbers again, and end in zeros.
    are_plain = wagon.head(200).str.endswith("0000").mean() > 0.5
    if not are_plain and wagon.str.isdecimal().all():
        return wagon
    rounded = wagon.str.fullmatch(r"[\d.,]+[Ee]\+\d+" + r"|\d{4}0000" * bool(are_plain))
    if not rounded.any():
        return wagon
    numbers = first_few(wagon[rounded].unique())
    rows.notes.append(text("A spreadsheet has rounded wagon numbers ({numbers}).", numbers=numbers))
    return wagon.mask(rounded.to_numpy(), "")


def _take_remainders(rows: Rows, train: Any, destination: Any, counts: np.ndarray | None) -> None:
    """Wagons that stand at the start are no train, and what stands later follows from the rest."""
    if not any(map(values.is_remainder, rows.column["train"].texts)):
        return
    found = rows.kept & Column(pd.Series(train)).where(values.is_remainder)
    first = found & (np.cumsum(rows.kept & ~found) == 0)
    for name, count in zip(
        destination[first], (first if counts is None else counts)[first], strict=True
    ):
        rows.table.remainders[name] = rows.table.remainders.get(name, 0) + int(count)
    rows.set_aside(first, records.REMAINDER)
    rows.set_aside(found, records.TOTALS)
    if first.any():
        rows.notes.append(
            text(
                "{file}: its remainders stand on the tracks at the start, unless the settings give "
                "others.",
                file=rows.name,
            )
        )


def _from_tail(rows: Rows) -> dict[str, bool]:
    """A title or a header may say that the wagons are listed from the tail."""
    table = rows.table
    said = [table.around["title"], table.header("position") if "position" in table.places else ""]
    if not any(map(_TAIL.search, said)):
        return {}
    rows.notes.append(
        text("{file}: its wagons are listed from the tail, so they are reversed.", file=rows.name)
    )
    return {"from_tail": True}


def _operations(rows: Rows) -> dict[str, Any]:
    """Which way each row's wagons go, if any row says that they arrive or leave."""
    if not (column := rows.column.get("operation")):
        return {}
    ways = [
        way_in(cell) or _SHORT_WAYS.get(key(cell), records.OTHER * bool(cell.strip()))
        for cell in column.texts
    ]
    if not {records.ARRIVAL, records.DEPARTURE} & set(ways):
        rows.drop("operation")
        return {}
    found = column.as_text(ways)
    return {"operation": found.take(np.where(found == "", rows.train_rows, range(len(found))))}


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
    if rows.table.is_unfolded:
        return wagons
    rows.notes.append(
        text(
            "{file}: each row stands for the number of wagons in {header!r}.",
            file=rows.name,
            header=rows.table.header("count"),
        )
    )
    return wagons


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
