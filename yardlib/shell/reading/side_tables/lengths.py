"""Group lengths without wagons: a bare column, or a frequency table as journals print it."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import NumberedRows
from yardlib.shell.reading.formats.sources import Source, only_grid
from yardlib.shell.reading.layout.places import choices
from yardlib.shell.reading.options import METRES_PER_UNIT, ReadOptions
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.shell.reading.side_tables.classes import class_edges, edges_around, parse_class
from yardlib.shell.reading.values import is_missing, is_total, parse_length, parse_number
from yardlib.shell.reading.vocabulary import key, keys, stated_unit
from yardlib.words import counted, first_few, text

_LENGTH = re.compile(r"length|длин|uzun|узун|class|interval|интервал|класс|oraliq|оралиқ", re.I)
_COUNT = re.compile(r"count|freq|groups|частот|число|количеств|кол-во|soni|сони|chastota", re.I)
_WAGONS = re.compile(r"wagons|cars|вагонов|вагонах|вагоны|vagonlar|вагонлар|\bваг\b", re.I)
_MIDPOINT = re.compile(r"mid|cent(re|er)|середин|средн|центр|o.?rta|ўрта", re.I)
_DERIVED = re.compile(r"cumul|relativ|expect|theor|накоп|относит|теорет|частост|nisbiy|%", re.I)
_SERIAL = keys("№|n|no|#|№ п/п|id|t/r|т/р|index")
_STEP_RANGE_M = (8, 30)


class NoLengths(Unsettled):
    """No column of the file is clearly one of lengths."""

    # Whether the file looks more like lengths than like wagons under unknown headers.
    likely = False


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
        first = text("{file}: {form}; {n:,} lengths", file=self.name, form=self.form, n=total)
        return "\n".join([first, *(text("Note: {note}", note=note) for note in self.notes)])


def read_lengths(path: Source, options: ReadOptions | None = None) -> Lengths:
    """Read a column of lengths, values with counts, or classes with counts.

    Parameters
    ----------
    path
        A file or a DataFrame with one such table.
    options
        The settings of the section `reading`, for a unit or columns that the file leaves open.

    Returns
    -------
    `Lengths`, with what `fit_erlang` takes: the `lengths` or class edges in metres, their `counts`
    or None, and `step_m`, the length of a wagon if the lengths are whole wagons.

    Examples
    --------
    >>> found = read_lengths(pd.DataFrame({"length": ["0-56", "56-112"], "count": [26, 33]}))
    >>> found.lengths.tolist(), found.counts.tolist()
    ([0.0, 56.0, 112.0], [26, 33])
    """
    options = options or ReadOptions()
    grid = only_grid(path, options)
    notes: list[str] = []
    headers, rows = _split_header(_upright(grid.rows(), notes), grid.name, notes)
    places = _choose_columns(headers, rows, grid.name, options.columns)
    header = headers[places[0]]
    unused = [name for place, name in enumerate(headers) if name and place not in places]
    if unused:
        notes.append(text("These columns are not used: {names}.", names=", ".join(unused)))
    rows = [(number, [cells[place] for place in places]) for number, cells in rows]
    unit = options.length_unit or stated_unit(header)
    in_wagons = not unit and bool(_WAGONS.search(header))
    if not in_wagons and unit not in ("", *METRES_PER_UNIT):
        cause = text("{file}: the unit of {header!r} is unknown", file=grid.name, header=header)
        raise Unsettled(cause, "length_unit", METRES_PER_UNIT)
    metres = options.default_length_m if in_wagons else METRES_PER_UNIT[unit or "m"]
    if metres != 1:
        notes.append(
            text("Each unit of {header!r} is taken as {metres:g} m.", header=header, metres=metres)
        )
    if not header and len(places) == 1 and all("," in cells[0] for _, cells in rows):
        notes.append(
            text("Commas are read as decimal marks; if they part counts, set the separator.")
        )
    counts = None
    if len(places) > 1:
        counts = np.array([_count(cells[-1], grid.name, n) for n, cells in rows])
    in_classes = text("classes, {form}", form=grid.form)
    if len(places) == 3 or (len(places) == 2 and any(parse_class(cells[0]) for _, cells in rows)):
        edges = class_edges(rows, grid.name, in_wagons, notes) * metres
        return Lengths(grid.name, in_classes, edges, counts, None, tuple(notes))
    values = np.array([_length(cells[0], grid.name, n) for n, cells in rows]) * metres
    if counts is not None and _MIDPOINT.search(header):
        notes.append(text("The classes are taken to be equal, around the midpoints given."))
        return Lengths(
            grid.name, in_classes, edges_around(values, grid.name), counts, None, tuple(notes)
        )
    known = ~np.isnan(values)
    if missing := _missing_rows(rows, known, counts is None):
        notes.append(
            counted(
                "{n:,} length is missing (row {rows}).",
                "{n:,} lengths are missing (row {rows}).",
                len(missing),
                rows=first_few(missing),
            )
        )
    values, counts = values[known], None if counts is None else counts[known]
    are_wagons = not header or bool(_LENGTH.search(header))
    step_m = metres if in_wagons else _step_m(values, are_wagons, options.default_length_m, notes)
    form = text("lengths, {form}", form=grid.form)
    if counts is not None:
        form = text("lengths with counts, {form}", form=grid.form)
    return Lengths(grid.name, form, values, counts, step_m, tuple(notes))


def _upright(rows: NumberedRows, notes: list[str]) -> NumberedRows:
    """Turn a table that lies on its side. Its columns then stand as rows, with their numbers."""
    wide = [cells for _, cells in rows if sum(map(bool, cells)) > 2]
    labels = [next(filter(None, cells)) for cells in wide]
    worded = [label for label in labels if parse_length(label) is None and not parse_class(label)]
    in_a_row = any(sum(bool(parse_class(cell)) for cell in cells) > 2 for cells in wide[:2])
    headed = len(worded) == len(wide) > 1 and any(map(_is_count, worded))
    headed = headed and all(
        parse_length(cells[-2]) is not None or parse_class(cells[-2]) or not cells[-2]
        for cells in wide
    )
    lone = (
        len(wide) == len(rows) == 1 and sum(parse_length(cell) is not None for cell in wide[0]) > 3
    )
    if not (in_a_row or headed or lone) or len(wide) > 12:
        return rows
    notes.append(text("The table lies on its side, so its columns are read and counted as rows."))
    turned = enumerate(map(list, zip(*wide, strict=True)), 1)
    return [(number, cells) for number, cells in turned if any(cells)]


def _is_count(header: str) -> bool:
    named = _COUNT.search(header) or key(header) in keys("n|f|ni|fi|mi")
    return bool(named) and not _DERIVED.search(header)


def _split_header(
    rows: NumberedRows, name: str, notes: list[str]
) -> tuple[list[str], NumberedRows]:
    """Lengths stand under any header or none, so it is known by the numbers that follow it."""

    def is_data(cells: list[str]) -> bool:
        return any(parse_length(cell) is not None or parse_class(cell) for cell in cells)

    first = next((index for index, (_, cells) in enumerate(rows) if is_data(cells)), None)
    if first is None:
        raise NoLengths(text("{file}: there are no lengths in it", file=name), "columns.length")
    # Rows between the header and the first good number are bad lengths, not part of a title.
    while first and not _could_be_header(rows[first - 1][1], rows[: first - 1]):
        first -= 1
    if first > 1:
        notes.append(
            counted(
                "{n} title row above the header is set aside.",
                "{n} title rows above the header are set aside.",
                first - 1,
            )
        )
    totals = {number for number, cells in rows[first:] if any(map(is_total, cells))}
    if totals:
        notes.append(text("Totals are set aside (row {rows}).", rows=first_few(sorted(totals))))
    headers = rows[first - 1][1] if first else [""] * len(rows[0][1])
    return headers, [row for row in rows[first:] if row[0] not in totals]


def _could_be_header(cells: list[str], above: NumberedRows) -> bool:
    if all(map(is_missing, cells)) or any(re.fullmatch(r"#\S+|-?inf", cell) for cell in cells):
        return False
    has_digit = any(letter.isdecimal() for letter in "".join(cells))
    names_a_column = any(_LENGTH.search(cell) or _COUNT.search(cell) for cell in cells)
    return names_a_column or not (has_digit and above)


def _choose_columns(
    headers: list[str], rows: NumberedRows, name: str, columns: Mapping[str, str]
) -> list[int]:
    """The places of length; length and count; or lower edge, upper edge and count."""
    filled = [place for place in range(len(headers)) if any(cells[place] for _, cells in rows)]
    if len(filled) > 1 and (key(headers[filled[0]]) in _SERIAL or not headers[filled[0]]):
        numbers = [parse_number(cells[filled[0]]) for _, cells in rows]
        serial = numbers in (list(range(len(rows))), list(range(1, len(rows) + 1)))
        filled = filled[1:] if serial else filled
    if len(filled) == 2 and _is_count(headers[filled[0]]) and _LENGTH.search(headers[filled[1]]):
        filled.reverse()
    counts = [place for place in filled[1:] if _is_count(headers[place])]
    if columns.get("count"):
        counts = [_chosen("count", columns["count"], headers, filled, name)]
    if columns.get("length"):
        chosen = _chosen("length", columns["length"], headers, filled, name)
        return [chosen, *[place for place in counts if place != chosen][:1]]
    filled = _without_midpoints(headers, rows, filled, counts)
    classes = [p for p in filled if sum(bool(parse_class(c[p])) for _, c in rows) > len(rows) / 2]
    if classes and counts and classes[0] != counts[0]:
        return [classes[0], counts[0]]
    if counts and counts[0] in filled[1:3]:
        return filled[: filled.index(counts[0]) + 1]
    named = [place for place in filled if _LENGTH.search(headers[place])]
    has_classes = any(parse_class(cells[filled[0]]) for _, cells in rows)
    bare = not any(headers) and _are_numbers(rows[:1], set(filled))
    if len(filled) == 1 or (len(filled) <= 3 and (has_classes or bare)):
        return filled[:2] if has_classes else filled
    # A wider table may be wagons under unknown headers, whose lengths are not those of groups.
    if len(named) == 1 and len(filled) == 2 and not _are_numbers(rows, set(filled) - set(named)):
        return named
    cause = text(
        "{file}: it is not clear which of {names} holds the lengths",
        file=name,
        names=first_few([repr(headers[place]) for place in filled]),
    )
    refusal = NoLengths(cause, "columns.length", choices(headers, named or filled))
    refusal.likely = bool(classes) or (
        bool(named) and _are_numbers(rows, set(filled)) and len(filled) < 4
    )
    raise refusal


def _chosen(role: str, chosen: str, headers: list[str], filled: list[int], name: str) -> int:
    """The column that the user named, by its header or by its number from 1."""
    named = [place for place, header in enumerate(headers) if key(header) == key(chosen)]
    named += [place for place in range(len(headers)) if str(place + 1) == chosen]
    if not named:
        cause = text("{file}: no column is headed {name!r}", file=name, name=chosen)
        raise Unsettled(cause, f"columns.{role}", choices(headers, filled))
    return named[0]


def _without_midpoints(
    headers: list[str], rows: NumberedRows, filled: list[int], counts: list[int]
) -> list[int]:
    """Leave out a column of midpoints that stands beside the classes themselves."""

    def span(cells: list[str], others: list[int]) -> tuple[float, float] | None:
        edges = [parse_number(cells[place]) for place in others[:2]]
        if len(others) > 2 and edges[0] is not None and edges[1] is not None:
            return edges[0], edges[1]
        return parse_class(cells[others[0]])

    for place in filled if len(filled) > 2 else ():
        others = [other for other in filled if other != place]
        pairs = [(span(cells, others), parse_number(cells[place])) for _, cells in rows]
        fits = [bool(ends and mid and abs(sum(ends) / 2 - mid) <= 1) for ends, mid in pairs]
        if place not in counts and sum(fits) > max(1, len(rows) / 2):
            return others
    return filled


def _are_numbers(rows: NumberedRows, places: set[int]) -> bool:
    return all(parse_number(cells[place]) is not None for _, cells in rows for place in places)


def _length(cell: str, name: str, row: int) -> float:
    if is_missing(cell) and not re.fullmatch(r"#.+[!?]", cell):
        return math.nan
    number = parse_length(cell)
    if number is None or not 0 < number < math.inf:
        raise YardError(
            text("{where}: {value!r} is not a length above zero", where=at(name, row), value=cell)
        )
    return number


def _count(cell: str, name: str, row: int) -> int:
    number = 0.0 if cell in ("-", "–", "—") else parse_number(cell)
    if number is None or number < 0 or not number.is_integer():
        raise YardError(
            text(
                "{where}: the count {value!r} is not a whole number of zero or more",
                where=at(name, row),
                value=cell,
            )
        )
    return int(number)


def _missing_rows(rows: NumberedRows, known: np.ndarray, count_gaps: bool) -> list[int]:
    present = {number for (number, _), ok in zip(rows, known, strict=True) if ok}
    spanned = range(rows[0][0], rows[-1][0] + 1) if count_gaps else [n for n, _ in rows]
    return [number for number in spanned if number not in present]


def _step_m(values: np.ndarray, are_wagons: bool, wagon_m: float, notes: list[str]) -> float | None:
    """The wagon length that makes ties honest: the one that all lengths share, or the default."""
    if len(values) < 2:
        return None
    shared = float(np.gcd.reduce(np.round(np.minimum(values, 1e9) * 100).astype("int64"))) / 100
    if _STEP_RANGE_M[0] <= shared <= _STEP_RANGE_M[1]:
        notes.append(
            text("All lengths are multiples of {step:g} m, so they are whole wagons.", step=shared)
        )
        return shared
    if are_wagons and values.min() >= wagon_m / 2 and np.ptp(values) > 60:
        notes.append(
            text(
                "Lengths are taken as whole wagons of {step:g} m; the setting step_m changes that.",
                step=wagon_m,
            )
        )
        return wagon_m
    return None
