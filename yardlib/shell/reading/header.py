"""The third stage: find the header, which may take several rows, and its columns' roles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise

from yardlib.names import split_destination
from yardlib.shell.reading.grid import Grid
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import Unsettled, at
from yardlib.shell.reading.values import is_total, parse_number
from yardlib.shell.reading.vocabulary import (
    NAMES,
    is_listed,
    key,
    known_words,
    meaning,
    stated_unit,
)
from yardlib.words import text

_MOST_ROWS = 3
_CORE = {"train", "wagon", "destination", "count"}
# Of several columns for one of these roles the first serves, and the others are listed as unused.
_NO_RIVALS = ("time", "label", "origin", "vehicle", "direction", "sorting_minutes", "row_length")
# Under a band with one of these words, a date or a destination is not the wagon's own.
_MISLEADING = {"departure", "other", "train", "sorting"}


@dataclass(frozen=True)
class Header:
    """The rows of a header, counted from 1, and the one text that they give each column.

    `last` is 0 for a table with no header. `numbered` is whether a row of column numbers follows.
    """

    first: int
    last: int
    names: list[str]
    numbered: bool = False


def roles_named(row: Sequence[str], options: ReadOptions) -> set[str]:
    """The roles that the cells of a row name, if the row is a header."""
    chosen = {key(header): role for role, header in options.columns.items() if header}
    chosen = {name: role for name, role in chosen.items() if not re.fullmatch(r"\d{1,3}", name)}
    cells = (cell for cell in row if 0 < len(cell) < 200 and not cell.isdecimal())
    return {chosen.get(key(cell)) or meaning(cell)[0] for cell in cells} - {""}


def find_header(grid: Grid, options: ReadOptions) -> Header | None:
    """The rows that name the most roles, or else the first full row; None for an empty grid."""
    if options.header_row > len(grid.head):
        cause = text(
            "{file}: it has no row {n} to be the header", file=grid.name, n=options.header_row
        )
        raise Unsettled(cause, "header_row")
    width = max(map(len, grid.head), default=0)
    rows = [[" ".join(c.split()) for c in row] + [""] * (width - len(row)) for row in grid.head]
    if not any(map(any, rows)):
        return None
    worded = [any(map(known_words, row)) and not any(map(_is_value, row)) for row in rows]
    starts = [options.header_row - 1] if options.header_row else range(len(rows))
    spans = [(start, start + 1) for start in starts]
    for start in range(len(rows)):
        for end in range(start + 2, min(start + _MOST_ROWS, len(rows)) + 1):
            wanted = not options.header_row or start < options.header_row <= end
            if wanted and all(worded[start:end]) and _belong_together(rows[start:end]):
                spans.append((start, end))
    scores = {span: _score(_joined(rows[slice(*span)]), options) for span in spans}
    start, end = max(spans, key=lambda span: (scores[span], -span[0], span[1]))
    if not options.header_row and scores[start, end][0] < 2:
        start = _first_full_row(rows, options)
        end = start + 1
        if not grid.named_columns and _is_data(rows, start, options):
            return Header(0, 0, [""] * width)
    names = _joined(rows[start:end])
    return Header(start + 1, end, names, _are_column_numbers(rows[end : end + 2]))


def _is_value(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and not known_words(cell)


def _belong_together(rows: list[list[str]]) -> bool:
    """Whether each row refines the one above, which is neither a title nor the whole header."""
    for upper, lower in pairwise(rows):
        new = [cell for above, cell in zip(upper, lower, strict=True) if cell and cell != above]
        filled = [place for place, cell in enumerate(upper) if cell]
        is_title = len(filled) == 1 and (
            re.search(r"\d", upper[filled[0]]) or not any(lower[: filled[0]])
        )
        refines = sum(bool(known_words(cell) or stated_unit(cell)) for cell in new)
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
        band, joined = "", []
        for above, below in zip(upper, names, strict=True):
            if above:
                band = above if below and below != above else ""
            elif not below:
                band = ""
            joined.append(_pair(above or band, below, guessed=not above))
        names = joined
    return names


def _pair(above: str, below: str, guessed: bool) -> str:
    if not above or not below or above == below:
        return below or above
    both = f"{above} {below}"
    if meaning(both)[0]:
        return both
    if meaning(below)[0] in ("wagon", "train", "count", "position", "length"):
        return both if meaning(below)[0] == "length" and "train" in known_words(above) else below
    misleading = known_words(above) & _MISLEADING
    if meaning(below)[0] and not misleading:
        return below
    return above if meaning(above)[0] and not guessed and not known_words(below) else both


def _score(names: list[str], options: ReadOptions) -> tuple[int, int]:
    roles = roles_named(names, options)
    return len(roles), len(roles & _CORE)


def _first_full_row(rows: list[list[str]], options: ReadOptions) -> int:
    """Where no row names two roles: one that is about as full as any, and names one if it can."""
    filled = [sum(map(bool, row)) for row in rows]
    full = [n for n, cells in enumerate(filled) if cells > max(filled) / 2 and cells > 1][:3]
    named = [n for n in full if roles_named(rows[n], options)]
    return (named or full or [filled.index(max(filled))])[0]


def _is_data(rows: list[list[str]], start: int, options: ReadOptions) -> bool:
    """Whether the first full row is a wagon already, in a table that has no header."""
    row, below = rows[start], rows[start + 1 :]
    if roles_named(row, options) or any(map(is_total, row)) or not next(iter(row), ""):
        return False
    recurs = any(cell and cell == other[n] for other in below for n, cell in enumerate(row))
    return recurs or all(_is_value(cell) for cell in row if cell)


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


def find_places(grid: Grid, header: Header, options: ReadOptions) -> dict[str, int]:
    """The column of each role, counted from 0."""
    names, where = header.names, at(grid.name, header.last or 1)
    places = {
        role: _chosen_place(role, chosen, header, grid)
        for role, chosen in options.columns.items()
        if chosen
    }
    for role in [role for role in NAMES if role not in options.columns]:
        ranked = sorted(
            (meaning(name)[1], not is_listed(name), place)
            for place, name in enumerate(names)
            if meaning(name)[0] == role and place not in places.values()
        )
        if not ranked:
            continue
        places[role] = ranked[0][2]
        rivals = [place for *rank, place in ranked if rank == list(ranked[0][:2])]
        if role == "destination":
            rivals = [place for rank, _, place in ranked if rank < 2] or rivals
            pair = _code_and_name(rivals, grid, header) if len(rivals) > 1 else None
            if pair:
                places["destination"], places["label"] = pair
                continue
            rivals = [place for place in rivals if is_listed(names[place])] or rivals
            places[role] = rivals[0]
        if (
            len(rivals) > 1
            and role not in _NO_RIVALS
            and not (role == "count" and "wagon" in places)
        ):
            cause = text(
                "{where}: the columns {names} could each be the {role}",
                where=where,
                names=", ".join(f"{names[place]!r} ({place + 1})" for place in rivals),
                role=role,
            )
            raise Unsettled(cause, f"columns.{role}", choices(names, rivals))
    return places


def choices(names: list[str], places: Sequence[int]) -> list[str]:
    """How to name these columns in the setting: by header, or by number where that is unclear."""
    clear = [bool(name) and names.count(name) == 1 and '"' not in name for name in names]
    return [names[place] if clear[place] else str(place + 1) for place in places]


def _code_and_name(rivals: list[int], grid: Grid, header: Header) -> tuple[int, int] | None:
    """Of two columns for the destination, the one with its code and the one with its name."""
    if len(rivals) != 2:
        return None
    cells = grid.load(header.last + header.numbered, rivals).head(1000)
    coded = []
    for place in rivals:
        given = [split_destination(cell)[0] for cell in cells[place] if cell.strip()]
        coded.append(sum(parse_number(cell) is not None for cell in given) > len(given) / 2)
    ranks = [meaning(header.names[place])[1] for place in rivals]
    if all(coded) or not (any(coded) or ranks == [0, 1]):
        return None
    code, name = rivals[::-1] if coded[1] else rivals
    # A name that covers many stations is a group, or the destination of the whole train.
    pairs = {(a.strip()[:4], b.strip()) for a, b in zip(cells[code], cells[name], strict=True)}
    names = [name for code, name in pairs if code and name]
    return (code, name) if len(names) <= 1.5 * len(set(names)) else None


def _chosen_place(role: str, chosen: str, header: Header, grid: Grid) -> int:
    """The column that the user named, by its header or by its number from 1."""
    names, where = header.names, at(grid.name, header.last or 1)
    rows = [names, *grid.head[max(header.first - 1, 0) : header.last]]
    for same in (str, key):
        for row in rows:
            matches = [
                place for place, name in enumerate(row) if name and same(name) == same(chosen)
            ]
            if len(matches) == 1 and (row is names or not chosen.isdecimal()):
                return matches[0]
            if len(matches) > 1 and not chosen.isdecimal():
                cause = text("{where}: {name!r} heads several columns", where=where, name=chosen)
                raise Unsettled(cause, f"columns.{role}", [place + 1 for place in matches])
    if re.fullmatch(r"\d{1,6}", chosen) and 1 <= int(chosen) <= len(names):
        return int(chosen) - 1
    given = choices(names, range(len(names)))
    nearest = get_close_matches(chosen, given, n=len(given), cutoff=0)
    cause = text(
        "{where}: unknown column {name!r}; the nearest is {nearest!r}",
        where=where,
        name=chosen,
        nearest=nearest[0],
    )
    raise Unsettled(cause, f"columns.{role}", nearest)
