"""The numbers in a table's rows: counts of wagons, positions and lengths."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from yardlib.shell.reading import records, values
from yardlib.shell.reading.options import MAX_ROW_WAGONS, METRES_PER_UNIT
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.shell.reading.rows.kept import Rows, runs_of
from yardlib.shell.reading.vocabulary import meaning, stated_unit, words
from yardlib.words import counted, first_few, text

_POSSIBLE_WAGON_M = (2, 100)
_USUAL_WAGON_M = (5, 40)
_TYPICAL_WAGON_M = (8, 30)
_LAST_POSITION = 10**9


def _numbers(
    rows: Rows, role: str, reason: str, parse: Callable[[str], float | None]
) -> np.ndarray:
    column = rows.column[role]
    numbers = column.spread([parse(cell) for cell in column.texts], float)
    rows.refuse(
        np.isnan(numbers) & ~column.where(values.is_missing),
        role,
        reason,
        lambda at: text("{where}: {header} {value!r} is not a number", **at),
    )
    return numbers


def counts(rows: Rows, train: np.ndarray) -> np.ndarray | None:
    """How many wagons each row stands for; None if each row is one wagon."""
    if "count" not in rows.column:
        return None
    column = rows.column["count"]
    numbers = column.spread([values.parse_count(cell) for cell in column.texts], float)
    if "wagon" in rows.table.cells:
        is_numbered = (rows.table.cells["wagon"].str.strip() != "").to_numpy()
        numbers = np.where(np.isnan(numbers) & is_numbered, 1, numbers)
    is_free = (
        "wagon" not in rows.table.cells
        and not rows.table.is_unfolded
        and "count" not in rows.options.columns
    )
    if is_free and _counts_the_rows(rows, numbers, train):
        rows.notes.append(
            text(
                "{file}: {header!r} counts the rows that stand together, so each row is one wagon.",
                file=rows.name,
                header=rows.table.header("count"),
            )
        )
        rows.drop("count")
        return None
    if is_free and not words(rows.table.header("count")) & {"wagons", "loaded", "empty"}:
        _ask_if_wagons_are_counted(rows, numbers, train)
    rows.set_aside(numbers == 0, records.NO_WAGONS)
    rows.refuse(
        ~((numbers > 0) & (numbers <= MAX_ROW_WAGONS) & (numbers == np.floor(numbers))),
        "count",
        records.BAD_COUNT,
        lambda at: text("{where}: {header} {value!r} is not a number of wagons", **at),
    )
    _skip_sums(rows, numbers, train)
    return numbers


def _skip_sums(rows: Rows, numbers: np.ndarray, train: np.ndarray) -> None:
    """A "destination" that has, train after train, as many wagons as all the others is a total."""
    block = runs_of(train)
    column, counts = rows.column["destination"], np.where(rows.kept, numbers, 0)
    is_sum = rows.kept & (2 * counts == np.bincount(block, counts)[block])
    is_sure = is_sum & (np.bincount(block, rows.kept)[block] > 2)
    sums, sure, every = (
        np.bincount(column.codes, found, len(column.texts))
        for found in (is_sum, is_sure, rows.kept)
    )
    for code in np.flatnonzero(
        (sums == every) & (sure > 1) & (2 * sums > len(set(block[rows.kept])))
    ):
        rows.set_aside(column.codes == code, records.TOTALS)
        rows.doubts.append(
            text(
                "{file}: {name!r} always has as many wagons as the rest of its train, so it is "
                "taken for a total.",
                file=rows.name,
                name=column.texts[code],
            )
        )


def _ask_if_wagons_are_counted(rows: Rows, numbers: np.ndarray, train: np.ndarray) -> None:
    """A bare "quantity" may be tonnes, where the rows look like single wagons."""
    destination = rows.column["destination"].codes[rows.kept]
    neighbours = (np.diff(train[rows.kept]) == 0) & (np.diff(destination) == 0)
    if neighbours.sum() > len(destination) / 5 and (numbers[rows.kept] != 1).any():
        header = rows.table.header("count")
        cause = text(
            "{where}: {header!r} could count wagons, but the rows look like single wagons",
            where=at(rows.name, rows.table.header_row),
            header=header,
        )
        raise Unsettled(cause, "columns.count", ["", header])


def _counts_the_rows(rows: Rows, numbers: np.ndarray, train: np.ndarray) -> bool:
    """Whether the count is the size of the row's train or group, in a list of single wagons."""
    numbers, train = numbers[rows.kept], train[rows.kept]
    destination = rows.column["destination"].codes[rows.kept]
    new_train, new_group = np.diff(train) != 0, np.diff(destination) != 0
    if not (numbers > 1).any() or ((new_train | new_group).all() and np.nanmax(numbers) < 8):
        return False
    neighbours = (~new_train & ~new_group).sum() / len(train)
    if neighbours > 0.2 and (numbers[1:] == numbers[:-1])[~new_train].all():
        return True
    for changes in (new_train, new_train | new_group):
        block = np.r_[0, np.cumsum(changes)]
        agrees = np.bincount(block)[block] == numbers
        heads = np.r_[True, changes]
        if (agrees | (np.isnan(numbers) & ~heads)).mean() > 0.9:
            return True
    return False


def positions(rows: Rows, train: np.ndarray) -> np.ndarray | float:
    """Each row's position: NaN where the rows give the order, and -1 where it is unknown."""
    if "position" not in rows.column and rows.table.is_unfolded:
        return np.nan
    if "position" not in rows.column:
        rows.notes.append(
            text("{file}: no position column; rows are taken as head first.", file=rows.name)
        )
        return np.nan
    numbers = _numbers(
        rows, "position", records.BAD_POSITION, lambda cell: values.parse_number(cell.rstrip(")"))
    )
    if np.isnan(numbers[rows.kept]).all():
        rows.notes.append(
            text("{file}: positions are empty; rows are taken as head first.", file=rows.name)
        )
        return np.nan
    if _numbers_the_trains(numbers[rows.kept], train[rows.kept]):
        rows.units["position"] = text("order of rows")
        return np.nan
    rows.refuse(
        ~((numbers >= 0) & (numbers <= _LAST_POSITION) & (numbers == np.floor(numbers))),
        "position",
        records.BAD_POSITION,
        lambda at: text("{where}: {header} {value!r} is not a whole number of zero or more", **at),
    )
    zero = (numbers == 0) & rows.kept
    if not zero.any():
        return numbers
    trains = [train]
    if "arrived" in rows.column:
        trains.append(pd.factorize(train * len(train) + rows.column["arrived"].codes)[0])
    if any(_counts_from_zero(numbers[rows.kept], ids[rows.kept]) for ids in trains):
        return numbers
    return np.where(zero, -1, numbers)


def _numbers_the_trains(numbers: np.ndarray, train: np.ndarray) -> bool:
    """Whether a number is written once for each train, and rises from one to the next."""
    if (given := ~np.isnan(numbers)).all():
        return False
    heads = np.r_[True, np.diff(train) != 0]
    is_once = given[heads].all() and given.sum() <= 1.2 * heads.sum()
    return bool(is_once and (np.diff(numbers[given]) == 1).sum() >= given.sum() / 2)


def _counts_from_zero(numbers: np.ndarray, train: np.ndarray) -> bool:
    """Whether each train has a 0 as it has a 1, and no 0 merely ends a rising list."""
    zeros, ones = (np.bincount(train[numbers == n], minlength=train.max() + 1) for n in (0, 1))
    single = np.bincount(train) == zeros
    places = np.flatnonzero(numbers == 0)
    steps = np.diff(numbers[numbers > 0])
    if len(steps) and (steps == 1).mean() > 0.7:
        alone = (single & (zeros == 1))[train[places]]
        return bool(((np.r_[numbers, 0][places + 1] == 1) | alone).all() and (zeros >= ones).all())
    return bool(ones.any() and ((zeros == ones) | (single & (zeros == 1))).all())


def with_known_positions(wagons: pd.DataFrame, rows: Rows) -> pd.DataFrame:
    position = wagons["position"].to_numpy()
    if (unknown := position < 0).any():
        return wagons.assign(position=np.where(unknown, np.nan, position), unplaced=unknown)
    # A bare "№" that runs on through the whole sheet numbers rows, not the wagons of a train.
    vague = "position" in rows.table.places and meaning(rows.table.header("position"))[1] > 0
    steps = np.diff(position) if vague else np.zeros(1)
    if (steps == 1).all() or ((steps > 0).all() and wagons["train"].nunique() > 1):
        rows.units["position"] = text("order of rows")
        return wagons.assign(position=np.nan)
    return wagons


def lengths_m(rows: Rows, counts: np.ndarray | None) -> np.ndarray | float:
    """The length of each wagon of each row."""
    if "length" not in rows.column:
        return np.nan
    numbers = _numbers(rows, "length", records.BAD_LENGTH, values.parse_length)
    rows.refuse(
        (numbers <= 0) | np.isinf(numbers),
        "length",
        records.BAD_LENGTH,
        lambda at: text("{where}: {header} {value!r} is not a length above zero", **at),
    )
    known = rows.kept & ~np.isnan(numbers)
    if not known.any():
        return np.nan
    unit = rows.options.length_unit or stated_unit(rows.table.header("length"))
    if unit == "mm" or (not unit and counts is None and _median(numbers[known]) > 1000):
        grouped = rows.column["length"].where(re.compile(r"\s*\d\d?[.,]\d{3}\s*$").match)
        numbers = np.where(grouped, numbers * 1000, numbers)
    if counts is not None and _is_total(rows, numbers[known], counts[known], unit):
        numbers = numbers / np.where(known, counts, 1)
    unit = rows.units["length"] = _unit(rows, unit, _median(numbers[known]))
    lengths = np.round(numbers * METRES_PER_UNIT[unit], 6)
    _check_lengths(rows, lengths, numbers[known], unit)
    return lengths


def _median(numbers: np.ndarray) -> float:
    return float(np.median(numbers[:: len(numbers) // 20_000 + 1]))


def _fitting_units(median: float) -> list[str]:
    low, high = _TYPICAL_WAGON_M
    return [unit for unit, metres in METRES_PER_UNIT.items() if low <= median * metres <= high]


def _unit(rows: Rows, unit: str, median: float) -> str:
    low, high = _USUAL_WAGON_M
    unit = unit or ("m" if low <= median <= high else "mm" if low <= median / 1000 <= high else "")
    if unit not in METRES_PER_UNIT:
        cause = text(
            "{where}: the unit of {header!r} is unknown (a typical value is {value:g})",
            where=at(rows.name, rows.table.header_row or 1),
            header=rows.table.header("length"),
            value=median,
        )
        raise Unsettled(cause, "length_unit", _fitting_units(median) or METRES_PER_UNIT)
    return unit


def _check_lengths(rows: Rows, lengths: np.ndarray, known: np.ndarray, unit: str) -> None:
    impossible = (lengths < _POSSIBLE_WAGON_M[0]) | (lengths > _POSSIBLE_WAGON_M[1])

    def cause(at: dict[str, str]) -> str:
        return text(
            "{where}: {header} {value!r} is no wagon's length in the unit {unit!r}", unit=unit, **at
        )

    if (impossible & rows.kept).sum() > len(known) / 2 and (
        units := _fitting_units(_median(known))
    ):
        raise Unsettled(cause(rows.first(impossible & rows.kept, "length")), "length_unit", units)
    rows.refuse(impossible, "length", records.BAD_LENGTH, cause)
    low, high = _USUAL_WAGON_M
    if len(odd := rows.numbers[rows.kept & ((lengths < low) | (lengths > high))]):
        rows.notes.append(
            counted(
                "{file}: {n:,} wagon is outside {low}–{high} m (row {rows}); it is kept.",
                "{file}: {n:,} wagons are outside {low}–{high} m (row {rows}); they are kept.",
                len(odd),
                file=rows.name,
                low=low,
                high=high,
                rows=first_few(odd),
            )
        )


def _is_total(rows: Rows, numbers: np.ndarray, counts: np.ndarray, unit: str) -> bool:
    """Whether a length beside a count is that of the whole row, or of each of its wagons."""
    header = rows.table.header("length")
    choice = rows.options.row_length or ("total" if meaning(header)[0] == "row_length" else "")
    if (counts == 1).all():
        return False
    readings = {"total": numbers / counts, "each": numbers}
    if not choice:
        # A total grows with the count, so that the right reading is much the steadier.
        spread = {name: np.log(found).std() for name, found in readings.items()}
        steady = [name for name in readings if 2 * spread[name] < max(spread.values()) > 0.3]
        factors = [METRES_PER_UNIT[unit]] if unit in METRES_PER_UNIT else [1, 0.001]
        low, high = _TYPICAL_WAGON_M
        fitting = [
            name
            for name, found in readings.items()
            if any(((low <= found * f) & (found * f <= high)).mean() > 0.9 for f in factors)
        ]
        likely = steady or fitting
        if len(likely) != 1:
            cause = text(
                "{where}: {header!r} could be the length of all the wagons of a row, or of each",
                where=at(rows.name, rows.table.header_row or 1),
                header=header,
            )
            raise Unsettled(cause, "row_length", readings)
        choice = likely[0]
    names = {"file": rows.name, "header": header}
    rows.notes.append(
        text("{file}: {header!r} is a row's total length, shared among its wagons.", **names)
        if choice == "total"
        else text("{file}: {header!r} is the length of each wagon of a row.", **names)
    )
    return choice == "total"
