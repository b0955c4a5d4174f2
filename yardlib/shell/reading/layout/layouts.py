"""Bring any layout to one table with a column for each role."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from yardlib.names import parse_code
from yardlib.shell.reading.formats.grid import Grid
from yardlib.shell.reading.layout.cells import Table, rows_above
from yardlib.shell.reading.layout.header import Header, find_header
from yardlib.shell.reading.layout.matrix import matrix_table
from yardlib.shell.reading.layout.places import choices, find_places
from yardlib.shell.reading.layout.titles import name_trains
from yardlib.shell.reading.refusals import UnknownHeaders, Unsettled, at
from yardlib.shell.reading.vocabulary import key, keys, known_words, meaning, roles_named
from yardlib.words import first_few, text


def find_table(grid: Grid, named: Mapping[str, str], header_row: int) -> Table | None:
    """The wagon table in a grid; None if the grid is empty. `named` is the setting `columns`."""
    header = find_header(grid, lambda row: roles_named(row, named), header_row)
    if header is None:
        return None
    try:
        places = find_places(grid, header, named)
    except Unsettled as doubt:
        if len(roles_named(header.names, named) & {"train", "wagon", "destination"}) > 1:
            raise
        raise UnknownHeaders(doubt.cause, doubt.setting, doubt.choices) from None
    _settle_by_content(grid, header, places, named)
    if matrix := matrix_table(grid, header, places, named):
        return matrix
    if "destination" not in places or not (
        "train" in places or _is_consist(grid, header, places, named)
    ):
        raise _missing_column(grid, header, places)
    skipped = header.last + header.numbered
    # The word that marks a total may stand in a first column that has no role.
    margins = [
        p
        for p in range(min(len(header.names), min(places.values()) + 2))
        if p not in places.values()
    ]
    wanted = [*places.values(), *margins] if "train" in places else range(len(header.names))
    loaded = grid.load(skipped, sorted(set(wanted)))
    above = rows_above(grid, skipped, header)
    table = Table(
        name=grid.name,
        form=grid.form,
        header_row=header.last,
        names=header.names,
        places=places,
        cells={role: loaded[place] for role, place in places.items()},
        rows_in=len(above) + len(loaded),
        set_aside=above,
        filled=_filled(grid.head[skipped:]),
        margins=[loaded[place] for place in margins],
        header_cells=grid.head[max(header.first - 1, 0) : skipped],
    )
    return table if "train" in places else name_trains(table, grid, header, loaded, named)


def _filled(rows: list[list[str]]) -> set[int]:
    cells = Counter(place for row in rows for place, cell in enumerate(row) if cell.strip())
    return {place for place, count in cells.items() if count > len(rows) / 2}


def _settle_by_content(
    grid: Grid, header: Header, places: dict[str, int], named: Mapping[str, str]
) -> None:
    """Settle the roles that a header alone leaves open."""
    if "time" in places and "arrived" not in places:
        time = places.pop("time")
        if "arrived" not in named:
            places["arrived"] = time
    if "count" in places and "count" not in named:
        counts = _sample(grid, header, places["count"])
        if "wagon" in places and _sample(grid, header, places["wagon"]):
            del places["count"]
        elif sum(len(cell) > 6 and cell[0].isdecimal() for cell in counts) > len(counts) / 2:
            places["wagon"] = places.pop("count")
        elif not counts:
            del places["count"]
        else:
            places.pop("wagon", None)
    if not {"count", "wagon"} & {*places, *named} and "position" not in named:
        _ask_if_n_counts(grid, header, places)
    if "row_length" in places:
        total = places.pop("row_length")
        if "count" in places and "length" not in named:
            places.setdefault("length", total)


def _ask_if_n_counts(grid: Grid, header: Header, places: dict[str, int]) -> None:
    """A column headed `n` is taken for positions only if it numbers the rows of each train."""
    place = places.get("position")
    if place is None or key(header.names[place]) != "n" or "destination" not in places:
        return
    numbers = [int(cell) for cell in _sample(grid, header, place) if re.fullmatch(r"\d{1,9}", cell)]
    in_turn = sum(after - before == 1 or after == 1 for before, after in pairwise([0, *numbers]))
    if in_turn < 0.8 * len(numbers) and sorted(set(numbers)) != list(range(1, max(numbers) + 1)):
        cause = text(
            "{where}: {name!r} could be a number of wagons; if it is not, it is the position",
            where=at(grid.name, header.last),
            name=header.names[place],
        )
        raise Unsettled(cause, "columns.count", [*choices(header.names, [place]), ""])


def _sample(grid: Grid, header: Header, place: int) -> list[str]:
    skipped = header.last + header.numbered
    cells = [row[place] for row in grid.head[skipped:] if place < len(row) and row[place].strip()]
    if not cells:
        column = grid.load(skipped, [place])[place]
        cells = column[column.str.strip() != ""].head(100).tolist()
    return [parse_code(cell) for cell in cells]


def _is_consist(
    grid: Grid, header: Header, places: dict[str, int], named: Mapping[str, str]
) -> bool:
    """Whether a table with no train lists wagons, and not the lengths of groups, say."""
    if named.get("train") == "":
        return True
    if grid.form == "DataFrame":
        return False
    if "wagon" in places or sum(map(bool, header.names)) == 1:
        return True
    of_stations = meaning(header.names[places["destination"]])[1] < 2
    return of_stations and ("count" in places or ("position" in places and "length" not in places))


def _missing_column(grid: Grid, header: Header, places: dict[str, int]) -> Unsettled:
    names = header.names
    role = (
        "train"
        if "destination" in places or not {"train", "wagon"} & set(places)
        else "destination"
    )
    taken = {place for other, place in places.items() if other not in ("direction", "label")}
    free = [place for place in range(len(names)) if place not in taken]
    free.sort(key=lambda place: -_likelihood(role, names[place]))
    shown = [name for name in names if name] or next(filter(any, grid.head))
    values = {
        "where": at(grid.name, header.last or 1),
        "names": first_few([repr(name[:40]) for name in shown], 12),
    }
    advice = ""
    if role == "destination":
        cause = text("{where}: there is no column for the destination among {names}", **values)
    elif "destination" in places:
        cause = text("{where}: there is no column for the train among {names}", **values)
    else:
        cause = text(
            "{where}: no row names a train and a destination column (the top has {names})", **values
        )
    if role == "train" and "destination" not in places:
        flags = "--column train=HEADER --column destination=HEADER"
        advice = text("name them, by header or by number, with {flags}", flags=flags)
    elif not free or _likelihood(role, names[free[0]]) < 1:
        flags = f"--column {role}=HEADER"
        advice = text("name it, by header or by number, with {flags}", flags=flags)
    else:
        advice = Unsettled("", f"columns.{role}", choices(names, free[:1])).advice
    is_export = len({"train", "wagon", "destination"} & set(places)) > 1
    kind = Unsettled if is_export else UnknownHeaders
    return kind(cause, f"columns.{role}", choices(names, free), advice)


def _likelihood(role: str, name: str) -> int:
    found = known_words(name)
    if found & {"departure", "operation", "other"} or not name:
        return -1
    if role == "destination" and key(name) in keys("куда|to|qayerga|қаерга"):
        return 1
    return int(bool(found & {role, "direction"} if role == "destination" else role in found))
