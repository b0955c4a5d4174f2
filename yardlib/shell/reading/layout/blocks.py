"""Cut a sheet into blocks, each with one header: tables side by side, or one under another."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from yardlib.shell.reading.formats.grid import Grid
from yardlib.shell.reading.layout.header import Header, find_header, is_value
from yardlib.shell.reading.looks import wagon_numbers
from yardlib.shell.reading.statements import train_in, way_in
from yardlib.shell.reading.values import is_total
from yardlib.shell.reading.vocabulary import key, roles_named

_CORE = {"train", "wagon", "destination", "count"}
# The text of a row that is no wagon is looked for in this many of the first columns.
_TEXT_COLUMNS = 24
_MOST_TITLE_ROWS = 10


@dataclass
class Block:
    """A part of a sheet, and its header. `named` is the setting `columns`, as it applies here."""

    grid: Grid
    header: Header
    named: Mapping[str, str]
    _loaded: dict[int, pd.Series] = field(default_factory=dict)

    @property
    def skipped(self) -> int:
        """The rows above the first value."""
        return self.header.last + self.header.numbered

    @property
    def where(self) -> str:
        return self.grid.at(self.header.last or 1)

    def role(self, cell: str) -> str:
        return next(iter(roles_named([cell], self.named)), "")

    def cells(self, places: Iterable[int]) -> pd.DataFrame:
        """These columns below the header. Each is loaded once."""
        places = sorted(set(places))
        if missing := [place for place in places if place not in self._loaded]:
            self._loaded.update(self.grid.load(self.skipped, missing).items())
        return pd.DataFrame({place: self._loaded[place] for place in places}, copy=False)

    def sample(self, place: int) -> list[str]:
        """The filled cells among a column's first."""
        return list(self.sample_by_row(place).values())

    def sample_by_row(self, place: int) -> dict[int, str]:
        rows = enumerate(self.grid.head[self.skipped :], self.grid.top + self.skipped + 1)
        return {n: cell for n, row in rows if place < len(row) and (cell := row[place].strip())}

    def rows(self, numbers: pd.Index) -> list[tuple[int, list[str]]]:
        """The cells of some rows below the header, each row with its number."""
        if not len(numbers):
            return []
        width = len(self.header.names)
        used = [p for p in range(width) if self.header.names[p] or self.sample(p)]
        found = self.cells([0, *used[:_TEXT_COLUMNS], *self._loaded]).loc[numbers]
        cells = np.full((len(found), max(found.columns) + 1), "", dtype=object)
        cells[:, found.columns] = found.to_numpy()
        return list(zip(numbers, cells.tolist(), strict=True))


def blocks_of(grid: Grid, named: Mapping[str, str], header_row: int = 0) -> Iterator[Block]:
    """The blocks of a sheet, from the left and from the top; none if it is empty."""
    header = find_header(grid, lambda row: roles_named(row, named), header_row)
    if header is None:
        return
    block = Block(grid, header, named)
    can_cut = header.last and roles_named(header.names, named) & _CORE
    windows = (_side_by_side(block) or _one_under_another(block, header_row)) if can_cut else []
    if not windows:
        yield block
    for window in windows:
        is_top = window.top == grid.top
        yield from blocks_of(window, _named_in(window, named, is_top), header_row * is_top)


def _named_in(grid: Grid, named: Mapping[str, str], is_top: bool) -> dict[str, str]:
    """The user's choices of columns that lie in this block. Its headers tell the others."""
    cells = {key(cell) for row in grid.head for cell in row}
    places = {str(n) for row in grid.head for n, cell in enumerate(row, 1) if cell and is_top}
    return {
        role: chosen
        for role, chosen in named.items()
        if not chosen or (chosen in places if chosen.isdecimal() else key(chosen) in cells)
    }


def _whole(grid: Grid) -> pd.DataFrame:
    return grid.load(0, range(max(map(len, grid.head))))


def _side_by_side(block: Block) -> list[Grid]:
    names, grid = _own_names(block.header), block.grid
    rows = grid.head[block.header.first - 1 :]
    filled = [
        {n for n, row in enumerate(rows) if place < len(row) and row[place].strip()}
        for place in range(len(names))
    ]
    # A table beside the first may have its header in another row.
    roles = [
        block.role(name) if name else next(filter(None, map(block.role, block.sample(p)[:3])), "")
        for p, name in enumerate(names)
    ]
    edges = [0]
    for place in range(1, len(names)):
        if filled[place] and _begins_table(block, range(edges[-1], place), roles, filled):
            edges.append(place)
    if len(edges) == 1:
        return []
    whole = _whole(grid)
    strips = [whole.iloc[:, left:right] for left, right in pairwise([*edges, len(names)])]
    return [grid.window(_with_titles(strip, strips[0], block.header)) for strip in strips]


def _own_names(header: Header) -> list[str]:
    """The columns' names, less a title such as "Departures" that was taken for their band."""
    names = zip(header.names, header.lower, header.bands, strict=True)
    return [lower if way_in(band) else name for name, lower, band in names]


def _begins_table(block: Block, left: range, roles: list[str], filled: list[set[int]]) -> bool:
    """Whether another table begins in the column after those on the `left`."""
    names, place = _own_names(block.header), left.stop
    had, after_gap = {roles[p] for p in left} - {""}, not filled[place - 1]
    headers = {key(names[p]) for p in left} - {""}
    if not had & _CORE or not (after_gap or roles[place] in had or key(names[place]) in headers):
        return False
    right = range(place, next((p for p in range(place, len(names)) if not filled[p]), len(names)))
    has = {roles[p] for p in right}
    again = {roles[p] for p in range(place, len(names)) if key(names[p]) in headers}
    is_copy = (
        key(names[place]) in headers and len(headers) > 1 and bool(again & {"destination", "wagon"})
    )
    is_copy &= len(again & {*_CORE, "position"}) > 1 or headers <= set(map(key, names[place:]))
    if is_copy and "train" in had and "train" not in roles[place:]:
        # Groups of columns that share their train are unfolded, as one table.
        trains = block.sample(roles.index("train"))
        if "wagon" in has or sum(a == b for a, b in pairwise(trains)) < len(trains) / 4:
            return False
    elif is_copy or (after_gap and {"destination", "wagon"} <= had & has):
        return True
    lengths = sorted(len(set().union(*(filled[p] for p in side))) for side in (left, right))
    is_summary = "count" in has or ("count" in had and "train" in had & has)
    clashes = (after_gap and is_summary) or "destination" in had & has
    return clashes and len(right) > 1 and lengths[0] < 0.7 * lengths[1]


def _with_titles(strip: pd.DataFrame, first: pd.DataFrame, header: Header) -> pd.DataFrame:
    """A title over the first table holds for a table beside it that has none in that row."""
    is_empty = (strip == "").all(axis=1).to_numpy()
    is_above = np.arange(len(strip)) < header.first - 1
    has_own = not is_empty[is_above].all()
    strip = strip.copy()
    for row in np.flatnonzero(is_empty & (is_above | (not has_own))):
        cells = [cell for cell in first.iloc[row] if cell]
        is_title = not wagon_numbers(cells) and len(cells) < 3 and train_in(" ".join(cells))
        if is_above[row] or is_title:
            strip.iloc[row, 0] = " ".join(cells)
    return strip


def _one_under_another(block: Block, header_row: int) -> list[Grid]:
    grid, headers = block.grid, _headers(block)
    cuts: list[tuple[int, dict[int, str]]] = []
    for (row, roles), (following, _) in pairwise([*headers, (0, {})]):
        # Labels with their values under them, just above a table, are its title.
        is_form = not {"destination", "wagon"} & set(roles.values()) and 0 < following - row < 5
        is_new = not cuts or not roles.items() <= cuts[-1][1].items()
        if is_new and not is_form and row + 2 >= grid.top + header_row:
            cuts.append((row, roles))
    if len(cuts) < 2:
        return []
    whole = _whole(grid)
    starts = [_top_of(block, whole, row, above) for above, (row, _) in pairwise(cuts)]
    edges = [whole.index[0], *starts, whole.index[-1] + 1]
    return [grid.window(whole.loc[top : end - 1]) for top, end in pairwise(edges)]


def _headers(block: Block) -> list[tuple[int, dict[int, str]]]:
    """The first row of each header of a table, and the roles that its rows give the columns."""
    grid, names = block.grid, block.header.names
    roles = {place: role for place, name in enumerate(names) if (role := block.role(name))}
    body = block.cells(roles)
    # Only a row with no digit where wagons have one can be a header.
    for role in ("wagon", "position", "count", "arrived", "train"):
        for place in (p for p in roles if roles[p] == role and len(body)):
            body = body[~body[place].str.isdecimal()] if role == "wagon" else body
            body = body[~body[place].str.contains("[0-9]")]
    rows = [*enumerate(grid.head[: block.skipped], grid.top + 1), *block.rows(body.index)]
    sparse = {number for number, cells in rows if sum(map(bool, cells)) < 2} | {grid.top}
    found: list[tuple[int, dict[int, str]]] = []
    last = -1
    for number, cells in rows:
        named = {place: role for place, cell in enumerate(cells) if (role := block.role(cell))}
        is_header = len(named) > 1 or (number - 1 in sparse and number not in sparse)
        is_header &= bool({"destination", "wagon", "count"} & set(named.values()))
        if is_header and not any(map(is_value, cells)) and not is_total("".join(cells)):
            if number - last > 1:
                found.append((number, {}))
            found[-1][1].update(named)
            last = number
    return found


def _top_of(block: Block, whole: pd.DataFrame, row: int, above: tuple[int, dict[int, str]]) -> int:
    """The first of the titles over a header. `above` is the header of the table before it."""
    destinations = [place for place, role in above[1].items() if role == "destination"]
    for top in range(row, (least := max(row - _MOST_TITLE_ROWS, above[0] + 1)), -1):
        cells = whole.loc[top - 1]
        filled = [cell for cell in cells if cell.strip()]
        is_data = any(cells[destinations]) if destinations else len(filled) > 1
        if wagon_numbers(filled) or (is_data and not roles_named(filled[:1], block.named)):
            return top
    return least
