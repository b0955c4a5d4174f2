"""Unfold a train that is written in one row, one cell or one column into a row for each group."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from yardlib.names import parse_code, tidy
from yardlib.shell.reading import looks, records
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.layout.tables import check_totals, new_table
from yardlib.shell.reading.statements import train_in
from yardlib.shell.reading.values import is_missing, is_total, parse_count
from yardlib.shell.reading.vocabulary import key, known_words, meaning
from yardlib.words import text

# The columns of each role, a column for each group.
Groups = dict[str, list[int]]

_ORDINAL = re.compile(r"\d+(?:-?(?:а?я|о?й|о?е|st|nd|rd|th|chi)\b)?|\b[IVX]+\b")
_WAGONS = r"(?:\s*(?:ваг|в|шт|wag|car|vag|ta)[^\W\d]*\.?)?"
_COUNT, _NAME = rf"(?P<count>\d{{1,3}}){_WAGONS}", r"(?P<name>\S.*?)"
_COUNTED = re.compile(r"\d\s*(?:ваг|wag|vag)\w*\W*$", re.IGNORECASE)
_FORMS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_NAME}\s*[(\[]\s*{_COUNT}\s*[)\]]",
        rf"{_NAME}(?:\s*[-–—:=×*/]\s*|\s+[xх]?\s*){_COUNT}",
        rf"{_COUNT}(?:\s*[-–—:=×*/]\s*|[xх]?\s+(?:[xх] |на )?){_NAME}",
        rf"(?P<name>[^\W\d]+){_COUNT}",
        r"(?P<count>\d{1,3})(?P<name>[^\W\d]+)",
    )
]
# What stands between two groups: a mark; or else a space or a slash after a count; or any space.
_BETWEEN = [
    re.compile(r"\s*[,;+|\n]\s*"),
    re.compile(r"(?<=[\d)])\.?(?:\s*/\s*|\s+)(?=[^\W\d])"),
    re.compile(r"\s+"),
]


def repeated_groups(block: Block) -> Groups:
    """Columns that repeat for each group of a train: Destination 1, Wagons 1, Destination 2…"""
    names, alike = block.header.names, defaultdict[str, list[int]](list)
    for place, name in enumerate(names):
        alike[key(_ORDINAL.sub(" ", name).replace("№", ""))] += [place] * bool(name)
    roles = {tuple(ps): _role_of(names[ps[0]]) for ps in alike.values() if len(ps) > 1}
    named = [
        list(places)
        for places in sorted(roles, key=lambda places: roles[places] != "destination")
        if roles[places] in ("destination", "wagon", "position", "")
        and (cells := [cell for place in places for cell in block.sample(place)])
        and not looks.wagon_numbers(cells)
        and (roles[places] == "destination" or looks.could_be_destinations(cells))
    ]
    if not named or "train" in roles.values():
        return {}
    first = named[0]
    groups = {
        role: list(places)
        for places, role in roles.items()
        if len(places) == len(first) and role in ("count", "wagon", "length", "position")
        if list(places) != first
    }
    if not groups.keys() & {"count", "wagon"}:
        numbers = [re.sub(r"\D", "", names[place]) for place in first]
        has_other = any(
            meaning(n)[0] == "destination" for p, n in enumerate(names) if p not in first
        )
        if has_other or not looks.are_in_turn(numbers) or looks.are_counts(block.sample(first[0])):
            return {}
    return {"destination": first} | groups


def _role_of(name: str) -> str:
    """The role of a header, less the number of its group."""
    plain = tidy(_ORDINAL.sub(" ", name))
    return meaning(plain.strip("-_. "))[0] or meaning(plain.strip("-_. №"))[0]


def unfold_groups(table: Table, block: Block, groups: Groups) -> Table:
    index, size = table.cells["destination"].index, len(groups["destination"])
    stacked = {
        role: block.cells(places).loc[index].to_numpy().ravel() for role, places in groups.items()
    }
    is_filled = np.zeros(len(index) * size, bool)
    for role in groups.keys() - {"position"}:
        is_filled |= ~Column(pd.Series(stacked[role], dtype="str")).where(is_missing)
    is_filled[::size] |= ~is_filled.reshape(-1, size).any(axis=1)
    trains = table.cells["train"]
    if "position" not in groups and ((trains == trains.shift()) & (trains != "")).any():
        table.remarks.doubts.append(
            text(
                "{file}: a train takes several rows and several groups of columns; its wagons are "
                "read row by row, which may not be their order.",
                file=table.name,
            )
        )
    table = _unfolded(table, np.flatnonzero(is_filled) // size, keeps="position" in groups)
    for role, cells in stacked.items():
        table.cells[role] = pd.Series(cells[is_filled], table.cells["train"].index, dtype="str")
        table.also_used |= set(groups[role])
    table.remarks.notes.append(
        text(
            "{file}: the columns from {first!r} to {last!r} are read as the train's groups, "
            "head first.",
            file=table.name,
            first=table.names[min(map(min, groups.values()))],
            last=table.names[max(map(max, groups.values()))],
        )
    )
    return table


def _unfolded(table: Table, rows: np.ndarray, keeps: bool = False) -> Table:
    """The table with these rows, which repeat. A column of positions only numbered its rows."""
    table = replace(table.taken(rows), is_unfolded=True)
    if not keeps:
        table.cells.pop("position", None)
        table.places.pop("position", None)
    return table


def makeup_in(cell: str) -> list[tuple[str, str]]:
    """The destinations and counts in a text such as `Хаваст-4, Ургенч-2`; empty for any other."""
    if not re.search(r"\d", cell) or len(cell) > 5000:
        return []
    cell = cell.strip().rstrip(".,;")
    ways = [[tidy(item) for item in between.split(cell) if item] for between in _BETWEEN]
    for items in [*(items for items in ways if len(items) > 1), [tidy(cell)]]:
        for form in _FORMS:
            found = [form.fullmatch(item) for item in items]
            pairs = [(match["name"], match["count"]) for match in found if match]
            is_named = not any(re.fullmatch(r"\W*\d{0,3}\W*", name) for name, _ in pairs)
            if len(pairs) == len(items) and is_named:
                return pairs
    return []


def makeup_column(block: Block) -> int | None:
    """The column that gives a whole train in each cell, if the table lists no wagons."""
    roles = [block.role(name) for name in block.header.names]
    if "wagon" in roles and looks.wagon_numbers(block.sample(roles.index("wagon"))):
        return None
    stated = [place for place, role in enumerate(roles) if role == "destination"]
    for place in stated or range(len(roles)):
        cells = [cell for cell in block.sample(place)[:30] if re.search(r"\d\D|\D\d", cell)]
        sizes = [len(makeup_in(cell)) for cell in cells if not looks.are_moments([cell])]
        is_usual = sum(size > 1 for size in sizes) > len(block.sample(place)[:30]) / 5
        # `Термез-1` alone in a cell is a station, and `Термез (1 ваг.)` is a group.
        if stated and "count" not in roles:
            is_usual |= looks.mostly(map(_COUNTED.search, cells))
        if is_usual and sum(map(bool, sizes)) > len(sizes) / 2:
            return place
    return None


def counts_in_cells(table: Table) -> bool:
    """Whether each of a train's columns gives a destination and its count in one cell."""
    cells = [cell for cell in table.cells["destination"].head(100) if cell.strip()]
    of_wagons = "wagon" in known_words(table.header("destination"))
    if of_wagons or table.cells.keys() & {"count", "wagon"}:
        return False
    return looks.mostly(makeup_in(cell) and not cell.isalnum() for cell in cells)


def unfold_makeup(table: Table, block: Block) -> Table:
    """A cell that is no list takes the number of wagons of its row, or else is refused later."""
    cells = table.cells["destination"]
    stated = [p for p, name in enumerate(table.names) if block.role(name) == "count"]
    is_whole = stated and not table.is_unfolded
    wholes = block.cells(stated)[stated[0]][cells.index] if is_whole else cells
    groups = [makeup_in(cell) or [(cell, n)] for cell, n in zip(cells, wholes, strict=True)]
    table = _unfolded(table, np.repeat(np.arange(len(cells)), list(map(len, groups))))
    for role, side in (("destination", 0), ("count", 1)):
        texts = [group[side] for own in groups for group in own]
        table.cells[role] = pd.Series(texts, table.cells["train"].index, dtype="str")
    table.derived["count"] = table.header("destination")
    table.remarks.notes.append(
        text(
            "{file}: {header!r} is read as destinations with their numbers of wagons, head first.",
            file=table.name,
            header=table.header("destination"),
        )
    )
    return table


def check_unfolded(table: Table, block: Block) -> None:
    """Compare each train with the number of wagons that its row states."""
    cells = table.cells.get("count", pd.Series("1", table.cells["train"].index))
    column = Column(cells)
    counts = pd.Series(column.spread(list(map(parse_count, column.texts)), float), cells.index)
    sums = counts.groupby(level=0).sum(min_count=1).dropna()
    trains = table.cells["train"].groupby(level=0).first()[sums.index]
    check_totals(table, block, sums[~Column(trains).where(is_total)])


def column_per_train(block: Block) -> Table | None:
    """The table, if trains head the columns and each cell is the destination of one wagon."""
    names = block.header.names
    is_numbered = block.role(next(filter(None, names), "")) in ("position", "train")
    trains = {
        place: train
        for place, name in enumerate(names)
        if (train := train_in(name) or name * (is_numbered and len(name) == 4 and name.isdecimal()))
    }
    cells = [cell for place in trains for cell in block.sample(place)]
    others = [place for place in range(len(names)) if place not in trains and block.sample(place)]
    numbers = [cell for place in others for cell in block.sample(place) if cell.isdecimal()]
    if not trains or len(others) > 1 or (others and not (numbers and looks.are_in_turn(numbers))):
        return None
    if others and block.role(names[others[0]]) == "destination":
        return None
    if not cells or looks.wagon_numbers(cells):
        return None
    if looks.are_counts(cells) and not (others and block.role(names[others[0]]) == "position"):
        return None
    body = block.cells([*others, *trains])
    table = new_table(block, {"destination": min(trains)})
    is_fact = np.zeros(len(body), bool)
    for number, (_, row) in enumerate(body.iterrows()):
        given = [cell for cell in row[list(trains)] if cell.strip()]
        label = row[others[0]].strip() if others else ""
        is_fact[number] = looks.are_moments(given) or bool(label and not label.isdecimal())
        if is_fact[number] or not given:
            reason = records.TOTALS if is_total(label) else records.TRAIN_TITLE
            table.set_aside[int(row.name)] = reason if given else records.EMPTY
    found = []
    for place, train in trains.items():
        facts = [cell for cell in body[place][is_fact] if looks.are_moments([cell])]
        when = "\n".join([names[place], *facts]).replace("T00:00:00", "")
        own = body[place][~is_fact]
        last = np.flatnonzero(own.str.strip() != "").max(initial=-1)
        own = own.iloc[: last + 1].drop(list(table.set_aside), errors="ignore")
        found.append(pd.DataFrame({"destination": own, "train": parse_code(train), "when": when}))
    return replace(
        table,
        cells=dict(pd.concat(found).astype("str").items()),
        places={},
        margins=[],
        header_cells=[],
        derived={"train": text("the headers"), "destination": text("the cells")},
        also_used={*others, *trains},
        is_unfolded=True,
    )
