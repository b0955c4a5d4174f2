"""Group lengths without wagons: a bare column, or a frequency table as journals print it."""

import math
import re
from dataclasses import dataclass

import numpy as np

from yardlib.errors import YardError
from yardlib.reading.classes import class_edges, parse_class
from yardlib.reading.grid import Rows
from yardlib.reading.headers import key, keys, stated_unit
from yardlib.reading.options import METRES_PER_UNIT, ReadOptions
from yardlib.reading.records import first_few
from yardlib.reading.sources import Source, only_grid
from yardlib.reading.values import is_missing, is_total, parse_length, parse_number

_LENGTH = re.compile(r"length|длин|uzun|узун|class|interval|интервал|класс|oraliq|оралиқ", re.I)
_COUNT = re.compile(r"count|freq|groups|частот|число|количеств|кол-во|soni|сони|chastota", re.I)
_WAGONS = re.compile(r"wagons|cars|вагонов|вагонах|вагоны|vagonlar|вагонлар|\bваг\b", re.I)
_SERIAL = keys("№|n|no|#|№ п/п|id|t/r|т/р|index")
_STEP_RANGE_M = (8, 30)


class NoLengths(YardError):
    """No column of the file is clearly one of lengths."""


@dataclass(frozen=True)
class Lengths:
    """What `fit_erlang` takes: values, values with counts, or class edges with counts."""

    name: str
    form: str
    lengths: np.ndarray
    counts: np.ndarray | None
    step_m: float | None
    notes: tuple[str, ...]
    simulated: bool = False

    def warnings(self) -> list[str]:
        return list(self.notes)

    def summary(self) -> str:
        total = len(self.lengths) if self.counts is None else int(self.counts.sum())
        lines = [f"{self.name}: {self.form}; {total:,} lengths"]
        return "\n".join(lines + [f"Note: {note}" for note in self.notes])


def read_lengths(path: Source, options: ReadOptions | None = None) -> Lengths:
    """Read a column of lengths, values with counts, or classes with counts."""
    options = options or ReadOptions()
    grid = only_grid(path, options)
    notes: list[str] = []
    headers, rows = _split_header(grid.rows(), grid.name, notes)
    places = _choose_columns(headers, rows, grid.name, options)
    header = headers[places[0]]
    rows = [(number, [cells[place] for place in places]) for number, cells in rows]
    unit = options.length_unit or stated_unit(header)
    in_wagons = not unit and bool(_WAGONS.search(header))
    if not in_wagons and unit not in ("", *METRES_PER_UNIT):
        raise YardError(f"{grid.name}: the unit of {header!r} is unknown; set length_unit")
    metres = options.default_length_m if in_wagons else METRES_PER_UNIT[unit or "m"]
    if metres != 1:
        notes.append(f"Each unit of {header!r} is taken as {metres:g} m.")
    if not header and len(places) == 1 and all("," in cells[0] for _, cells in rows):
        notes.append("Commas are read as decimal marks; if they part counts, set the separator.")
    counts = None
    if len(places) > 1:
        counts = np.array([_count(cells[-1], f"{grid.name}, row {n}") for n, cells in rows])
    if len(places) == 3 or (len(places) == 2 and any(parse_class(cells[0]) for _, cells in rows)):
        edges = class_edges(rows, grid.name, in_wagons, notes) * metres
        return Lengths(grid.name, f"classes, {grid.form}", edges, counts, None, tuple(notes))
    values = np.array([_length(cells[0], f"{grid.name}, row {n}") for n, cells in rows]) * metres
    known = ~np.isnan(values)
    if missing := _missing_rows(rows, known, counts is None):
        notes.append(f"{len(missing):,} length(s) are missing (row {first_few(missing)}).")
    values, counts = values[known], None if counts is None else counts[known]
    are_wagons = not header or bool(_LENGTH.search(header))
    step_m = metres if in_wagons else _step_m(values, are_wagons, options, notes)
    form = f"{'lengths' if counts is None else 'lengths with counts'}, {grid.form}"
    return Lengths(grid.name, form, values, counts, step_m, tuple(notes))


def _split_header(rows: Rows, name: str, notes: list[str]) -> tuple[list[str], Rows]:
    def is_data(cells: list[str]) -> bool:
        return any(parse_length(cell) is not None or parse_class(cell) for cell in cells)

    first = next((index for index, (_, cells) in enumerate(rows) if is_data(cells)), None)
    if first is None:
        raise NoLengths(f"{name}: there are no lengths in it")
    # Rows between the header and the first good number are bad lengths, not part of a title.
    while first and not _could_be_header(rows[first - 1][1], rows[: first - 1]):
        first -= 1
    if first > 1:
        notes.append(f"{first - 1} title row(s) above the header are set aside.")
    totals = {number for number, cells in rows[first:] if any(map(is_total, cells))}
    if totals:
        notes.append(f"Totals are set aside (row {first_few(sorted(totals))}).")
    headers = rows[first - 1][1] if first else [""] * len(rows[0][1])
    return headers, [row for row in rows[first:] if row[0] not in totals]


def _could_be_header(cells: list[str], above: Rows) -> bool:
    if all(map(is_missing, cells)) or any(re.fullmatch(r"#\S+|-?inf", cell) for cell in cells):
        return False
    has_digit = any(letter.isdecimal() for letter in "".join(cells))
    names_a_column = any(_LENGTH.search(cell) or _COUNT.search(cell) for cell in cells)
    return names_a_column or not (has_digit and above)


def _choose_columns(headers: list[str], rows: Rows, name: str, options: ReadOptions) -> list[int]:
    """The places of length; length and count; or lower edge, upper edge and count."""
    filled = [place for place in range(len(headers)) if any(cells[place] for _, cells in rows)]
    if len(filled) > 1 and (key(headers[filled[0]]) in _SERIAL or not headers[filled[0]]):
        numbers = [parse_number(cells[filled[0]]) for _, cells in rows]
        serial = numbers in (list(range(len(rows))), list(range(1, len(rows) + 1)))
        filled = filled[1:] if serial else filled
    chosen = options.columns.get("length")
    if (
        len(filled) == 2
        and _COUNT.search(headers[filled[0]])
        and _LENGTH.search(headers[filled[1]])
    ):
        filled.reverse()
    counts = [p for p in filled[1:] if _COUNT.search(headers[p]) or key(headers[p]) in keys("n|f")]
    if chosen:
        named = [place for place in filled if key(headers[place]) == key(chosen)]
        if not named:
            raise YardError(f"{name}: no column is headed {chosen!r}")
        return named[:1] + [place for place in counts if place != named[0]][:1]
    if counts and filled.index(counts[0]) <= 2:
        return filled[: filled.index(counts[0]) + 1]
    named = [place for place in filled if _LENGTH.search(headers[place])]
    has_classes = any(parse_class(cells[filled[0]]) for _, cells in rows)
    if len(filled) == 1 or (len(filled) <= 3 and (has_classes or not any(headers))):
        return filled[:2] if has_classes else filled
    # A wider table may be wagons under unknown headers, whose lengths are not those of groups.
    if len(named) == 1 and len(filled) == 2 and not _are_numbers(rows, set(filled) - set(named)):
        return named
    raise NoLengths(
        f"{name}: it is not clear which of {first_few([repr(headers[p]) for p in filled])} holds "
        "the lengths; name it with --column length=HEADER, and head a column of counts 'count'"
    )


def _are_numbers(rows: Rows, places: set[int]) -> bool:
    return all(parse_number(cells[place]) is not None for _, cells in rows for place in places)


def _length(text: str, where: str) -> float:
    if is_missing(text):
        return math.nan
    number = parse_length(text)
    if number is None or not 0 < number < math.inf:
        raise YardError(f"{where}: {text!r} is not a length above zero")
    return number


def _count(text: str, where: str) -> int:
    number = 0.0 if text in ("-", "–", "—") else parse_number(text)
    if number is None or number < 0 or not number.is_integer():
        raise YardError(f"{where}: the count {text!r} is not a whole number of zero or more")
    return int(number)


def _missing_rows(rows: Rows, known: np.ndarray, count_gaps: bool) -> list[int]:
    present = {number for (number, _), ok in zip(rows, known, strict=True) if ok}
    spanned = range(rows[0][0], rows[-1][0] + 1) if count_gaps else [n for n, _ in rows]
    return [number for number in spanned if number not in present]


def _step_m(
    values: np.ndarray, are_wagons: bool, options: ReadOptions, notes: list[str]
) -> float | None:
    """The wagon length that makes ties honest: the one that all lengths share, or the default."""
    if len(values) < 2:
        return None
    shared = float(np.gcd.reduce(np.round(np.minimum(values, 1e9) * 100).astype("int64"))) / 100
    if _STEP_RANGE_M[0] <= shared <= _STEP_RANGE_M[1]:
        notes.append(f"All lengths are multiples of {shared:g} m, so they are whole wagons.")
        return shared
    if are_wagons and values.min() >= options.default_length_m / 2 and np.ptp(values) > 60:
        notes.append(
            f"Lengths are taken as whole wagons of {options.default_length_m:g} m; "
            "the setting step_m changes that."
        )
        return options.default_length_m
    return None
