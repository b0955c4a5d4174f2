"""Find a table's header, which may take several rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from yardlib.shell.reading.dates import parse_moment
from yardlib.shell.reading.formats.grid import Grid
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.values import is_total
from yardlib.shell.reading.vocabulary import key, known_words, meaning, stated_unit
from yardlib.words import text

# Which roles the cells of a row name, if that row is the header.
RolesIn = Callable[[list[str]], set[str]]

_CORE = {"train", "wagon", "destination", "count"}
# Under a band with one of these words, a date or a destination is not the wagon's own.
_MISLEADING = {"departure", "other", "train", "sorting"}


@dataclass(frozen=True)
class Header:
    """The rows of a header, counted from 1, and the one text that they give each column.

    `last` is 0 for a table with no header. `numbered` is whether a row of column numbers follows.
    `lower` is each column's lowest cell, and `bands` the cell that it stands under.
    """

    first: int
    last: int
    names: list[str]
    numbered: bool
    lower: list[str]
    bands: list[str]


def find_header(
    grid: Grid, roles_in: RolesIn, header_row: int = 0, most_rows: int = 3
) -> Header | None:
    """The rows that name the most roles, or else the first full row; None for an empty grid.

    `header_row` is a row that the user says is part of the header, counted from 1.
    """
    head = grid.head[: 1 if grid.named_columns else None]
    if header_row > len(head):
        cause = text("{file}: it has no row {n} to be the header", file=grid.name, n=header_row)
        raise Unsettled(cause, "header_row")
    width = max(map(len, grid.head), default=0)
    rows = [[" ".join(c.split()) for c in row] + [""] * (width - len(row)) for row in head]
    if not any(map(any, rows)):
        return None
    # A row that holds a wagon's number is no header, and most rows are such.
    could = [not any(len(cell) == 8 and cell.isdecimal() for cell in row) for row in rows]
    worded = [
        is_possible and any(map(_is_worded, row)) and not any(map(is_value, row))
        for is_possible, row in zip(could, rows, strict=True)
    ]
    starts = [header_row - 1] if header_row else [n for n in range(len(rows)) if could[n] or not n]
    spans = [(start, start + 1) for start in starts]
    for start in range(len(rows)):
        for end in range(start + 2, min(start + most_rows, len(rows)) + 1):
            wanted = not header_row or start < header_row <= end
            if wanted and all(worded[start:end]) and _belong_together(rows[start:end]):
                spans.append((start, end))
    scores = {span: _score(_joined(rows[slice(*span)]), roles_in) for span in spans}
    start, end = max(spans, key=lambda span: (scores[span], -span[0], span[1]))
    if not header_row and len(roles_in(_joined(rows[start:end]))) < 2:
        start = _first_full_row(rows, roles_in)
        end = start + 1
        if not grid.named_columns and _is_data(rows, start, roles_in):
            return Header(0, 0, [""] * width, False, [""] * width, [""] * width)
    names = _joined(rows[start:end])
    lower = [next(filter(None, column[::-1]), "") for column in zip(*rows[start:end], strict=True)]
    bands = _bands(rows[end - 2], rows[end - 1]) if end - start > 1 else [""] * width
    return Header(start + 1, end, names, _are_column_numbers(rows[end : end + 2]), lower, bands)


def _is_worded(cell: str) -> bool:
    return bool(known_words(cell) or stated_unit(cell))


def is_value(cell: str) -> bool:
    """Whether a cell has a number, and is no header such as "Wagons 1"."""
    is_moment = cell[:1].isdecimal() and parse_moment(cell)
    return bool(re.search(r"\d", cell)) and (not known_words(cell) or bool(is_moment))


def _belong_together(rows: list[list[str]]) -> bool:
    """Whether each row refines the one above, which is neither a title nor the whole header."""
    for upper, lower in pairwise(rows):
        new = [cell for above, cell in zip(upper, lower, strict=True) if cell and cell != above]
        filled = [place for place, cell in enumerate(upper) if cell]
        is_title = len(filled) == 1 and (
            re.search(r"\d", upper[filled[0]]) or not any(lower[: filled[0]])
        )
        refines = sum(map(_is_worded, new))
        full = all(
            cell and cell != above for above, cell in zip(upper, lower, strict=True) if above
        )
        if is_title or not refines or (full and refines < 2):
            return False
    return True


def _joined(rows: list[list[str]]) -> list[str]:
    """One text for each column. A cell runs on to the right over the cells beneath it."""
    names = rows[-1]
    for upper in reversed(rows[:-1]):
        names = [
            _pair(above or band, below, guessed=not above)
            for above, band, below in zip(upper, _bands(upper, names), names, strict=True)
        ]
    return names


def _bands(upper: list[str], lower: list[str]) -> list[str]:
    band, bands = "", []
    for above, below in zip(upper, lower, strict=True):
        if above:
            band = above if below and below != above else ""
        elif not below:
            band = ""
        bands.append(band)
    return bands


def _pair(above: str, below: str, guessed: bool) -> str:
    if not above or not below or above == below:
        return below or above
    both = f"{above} {below}"
    if meaning(both)[0]:
        return both
    if meaning(below)[0] == "train" and "departure" in known_words(above):
        return both
    if meaning(below)[0] in ("wagon", "train", "count", "position", "length"):
        return both if meaning(below)[0] == "length" and "train" in known_words(above) else below
    misleading = known_words(above) & _MISLEADING
    if meaning(below)[0] and not misleading:
        return below
    return above if meaning(above)[0] and not guessed and not known_words(below) else both


def _score(names: list[str], roles_in: RolesIn) -> tuple[bool, int, bool, int]:
    roles = roles_in(names)
    # A label with its value beside it, as in a form, names no column.
    is_form = any(is_value(value) and roles_in([label]) for label, value in pairwise(names))
    return {"destination", "wagon"} <= roles, len(roles) - is_form, not is_form, len(roles & _CORE)


def _first_full_row(rows: list[list[str]], roles_in: RolesIn) -> int:
    """Where no row names two roles: one that is about as full as any, and names one if it can."""
    filled = [sum(map(bool, row)) for row in rows]
    full = [n for n, cells in enumerate(filled) if cells > max(filled) / 2 and cells > 1][:3]
    named = [n for n in full if roles_in(rows[n])]
    return (named or full or [filled.index(max(filled))])[0]


def _is_data(rows: list[list[str]], start: int, roles_in: RolesIn) -> bool:
    """Whether the first full row is a wagon already, in a table that has no header."""
    row, below = rows[start], rows[start + 1 :]
    if roles_in(row) or any(map(is_total, row)) or not next(iter(row), ""):
        return False
    recurs = any(cell and cell == other[n] for other in below for n, cell in enumerate(row))
    return recurs or all(is_value(cell) for cell in row if cell)


def _are_column_numbers(rows: list[list[str]]) -> bool:
    """Official forms number their columns in a row under the header: А Б 1 2, or 1 2 3."""
    if len(rows) < 2:
        return False
    cells = [cell.strip("().") for cell in rows[0] if cell]
    digits = [cell for cell in cells if not (len(cell) == 1 and cell.isalpha())]
    letters = cells[: len(cells) - len(digits)]
    if len(cells) < 2 or not all(re.fullmatch(r"\d{1,3}", cell) for cell in digits):
        return False
    if letters and key("".join(letters)) not in (
        key("абвгд")[: len(letters)],
        "abcde"[: len(letters)],
    ):
        return False
    numbers = [int(cell) for cell in digits]
    counting = numbers == list(range(1, len(numbers) + 1))
    # In a table of small numbers, such a row may be a wagon.
    unlike = sum(len(new) > 3 >= len(old) > 0 for old, new in zip(*rows, strict=True))
    rising = len(numbers) > 2 and numbers == sorted(set(numbers))
    same_train = any(old and old == new for old, new in zip(*rows, strict=True))
    return (counting and (unlike > 0 or (len(cells) > 3 and not same_train))) or (
        rising and unlike > 1
    )
