"""Settle by their cells the roles that a header alone leaves open, and join a value's columns."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from yardlib.names import parse_code
from yardlib.shell.reading import dates, looks, records
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.cells import Column, Table
from yardlib.shell.reading.layout.places import choices
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.roles import BARE_RANKS
from yardlib.shell.reading.statements import way_in
from yardlib.shell.reading.values import is_missing, is_part, is_total, parse_count
from yardlib.shell.reading.vocabulary import (
    COUNTING,
    KINDS,
    is_kind,
    key,
    keys,
    known_words,
    meaning,
    stated_unit,
    words,
)
from yardlib.words import first_few, text

_MONTH, _YEAR = keys("месяц|мес|month|oy|ой"), keys("год|year|yil|йил")


def settle(block: Block, places: dict[str, int]) -> None:
    _settle_moments(block, places)
    _settle_operation(block, places)
    named = block.named
    if "count" in places and "count" not in named:
        counts = _sample(block, places["count"])
        if "wagon" in places and _sample(block, places["wagon"]):
            if not _counts_groups_only(block, places):
                del places["count"]
        elif sum(len(cell) > 6 and cell[0].isdecimal() for cell in counts) > len(counts) / 2:
            places["wagon"] = places.pop("count")
        elif not counts:
            del places["count"]
        else:
            places.pop("wagon", None)
    if not {"count", "wagon"} & {*places, *named} and "position" not in named:
        _ask_if_n_counts(block, places)
    if "row_length" in places:
        total = places.pop("row_length")
        if "count" in places and "length" not in named:
            places.setdefault("length", total)


def _counts_groups_only(block: Block, places: dict[str, int]) -> bool:
    """Whether some rows give a wagon's number, and the others a number of wagons."""
    wagon, count = (block.cells([places[role]])[places[role]] for role in ("wagon", "count"))
    several = Column(count).where(lambda cell: (parse_count(cell) or 0) > 1)
    is_numbered = (wagon.str.strip() != "").to_numpy()
    return bool((several & ~is_numbered).any() and not (several & is_numbered).any())


def _sample(block: Block, place: int) -> list[str]:
    if not (cells := block.sample(place)):
        column = block.cells([place])[place]
        cells = column[column.str.strip() != ""].head(100).tolist()
    return [parse_code(cell) for cell in cells]


def _settle_moments(block: Block, places: dict[str, int]) -> None:
    names, named = block.header.names, block.named
    is_dated = "time" in places and any(dates.parse_dates(block.sample(places["time"]), "dmy"))
    for role in BARE_RANKS.keys() & places.keys() - named.keys():
        # Such a column may hold weekdays, or repeat what the time already says.
        are_numbers = looks.mostly(cell[0].isdecimal() for cell in block.sample(places[role]))
        is_useless = not are_numbers or (role == "arrived" and is_dated)
        if is_useless and meaning(names[places[role]])[1] == BARE_RANKS[role]:
            del places[role]
    # «Число» is the day of the month, if the wagons are counted in another way.
    counting = [p for p, name in enumerate(names) if block.role(name) in ("wagon", "count")]
    for place in (p for p in counting if key(names[p]) == key("число") and len(counting) > 1):
        if "arrived" not in {*places, *named} and "count" not in named:
            places["arrived"] = place
            if places.get("count") == place:
                del places["count"]
    for place in _hour_columns(block):
        role = "departure_time" if way_in(names[place + 1]) == records.DEPARTURE else "time"
        if role not in named and places.get(role, place) in (place, place + 1):
            for other in [r for r, p in places.items() if p in (place, place + 1)]:
                del places[other]
            places[role] = place
    is_arrival = "arrived" in places and "arrival" in words(names[places["arrived"]])
    if "departure_time" in places and not (is_arrival or {"departed", "time"} & {*places, *named}):
        places["time"] = places.pop("departure_time")
    is_alone = "departure_time" in places and "departed" not in {*places, *named}
    if is_alone and any(dates.parse_dates(block.sample(places["departure_time"]), "dmy")):
        places["departed"] = places.pop("departure_time")
    if "time" in places and "arrived" not in places:
        time = places.pop("time")
        if "arrived" not in named:
            places["arrived"] = time


def _hour_columns(block: Block) -> list[int]:
    """The columns of hours that have their minutes in the next column."""
    lower, names = block.header.lower, block.header.names
    units = [{stated_unit(cell), stated_unit(cell.partition(" ")[0])} for cell in lower]
    # The hours and minutes of a dwell, say, are no time of day.
    about = [words(name) - words(cell) for name, cell in zip(names, lower, strict=True)]
    return [
        place
        for place in range(len(names) - 1)
        if ("hours" in units[place] and "minutes" in units[place + 1])
        and about[place + 1] <= {"time", "date", "arrival", "departure", "train"}
    ]


def _settle_operation(block: Block, places: dict[str, int]) -> None:
    """A column that says "arrival" or "departure" in every row is the operation."""
    if "operation" in block.named or "operation" in places:
        return
    taken = {place for role, place in places.items() if role != "direction"}
    for place in sorted(set(range(len(block.header.names))) - taken):
        cells = set(block.sample(place))
        if len(cells) < 9 and looks.mostly(len(cell) < 30 and way_in(cell) for cell in cells):
            if places.get("direction") == place:
                del places["direction"]
            places["operation"] = place
            return


def _ask_if_n_counts(block: Block, places: dict[str, int]) -> None:
    """A column headed `n` is taken for positions only if it numbers the rows of each train."""
    place, names = places.get("position"), block.header.names
    if place is None or key(names[place]) != "n" or "destination" not in places:
        return
    numbers = [int(cell) for cell in _sample(block, place) if re.fullmatch(r"\d{1,9}", cell)]
    in_turn = sum(after - before == 1 or after == 1 for before, after in pairwise([0, *numbers]))
    if in_turn < 0.8 * len(numbers) and sorted(set(numbers)) != list(range(1, max(numbers) + 1)):
        cause = text(
            "{where}: {name!r} could be a number of wagons; if it is not, it is the position",
            where=block.where,
            name=names[place],
        )
        raise Unsettled(cause, "columns.count", [*choices(names, [place]), ""])


def count_columns(block: Block, places: dict[str, int]) -> list[int]:
    """The columns that count a row's wagons kind by kind, such as loaded and empty ones."""
    header, count = block.header, places.get("count")
    if "count" in block.named or ("wagon" in places and block.sample(places["wagon"])):
        return []
    if "destination" not in places or looks.are_counts(block.sample(places["destination"])):
        return []
    lower, banded = list(header.lower), []
    if count is not None and header.first == header.last:
        # Words that are not known under a band were left to the first row of values.
        row = [*next(iter(block.grid.head[block.skipped :]), []), *[""] * len(lower)]
        for place in range(count, len(lower)):
            if (place > count and lower[place]) or not re.search(r"[^\W\d]{3}", row[place]):
                break
            lower[place] = row[place]
            banded.append(place)
    banded += [p for p, band in enumerate(header.bands) if meaning(band)[0] == "count"]
    found = [
        place
        for place, name in enumerate(lower)
        if is_kind(name)
        or (place in banded and (known_words(name) <= KINDS | COUNTING or name[:1].isdecimal()))
        if not is_part(header.names[place]) and not is_part(header.bands[place])
        if any(parse_count(cell) is not None for cell in block.sample(place)[1:] or ["0"])
    ]
    if totals := [place for place in found if is_total(lower[place])]:
        return totals[:1]
    return found if count is None or count in found else []


def join_columns(table: Table, block: Block, counts: list[int]) -> None:
    """Make one cell of hours and minutes; of a day, a month and a year; and of several counts."""
    lower = block.header.lower
    for role, place in table.places.items():
        if role in ("arrived", "time", "departure_time") and place in _hour_columns(block):
            hours, minutes = (
                cells.str.strip() for _, cells in block.cells([place, place + 1]).items()
            )
            joined = hours + ":" + minutes.str.zfill(2)
            table.cells[role] = joined.where(hours.str.isdecimal(), hours)
            table.also_used.add(place + 1)
    month, year = (
        next((p for p, n in enumerate(lower) if key(n) in k), None) for k in (_MONTH, _YEAR)
    )
    if (
        "arrived" in table.places
        and month is not None
        and looks.are_counts(block.sample(table.places["arrived"]))
    ):
        day = table.cells["arrived"].str.strip()
        joined = day + "." + block.cells([month])[month].str.strip().str.zfill(2)
        joined += "" if year is None else "." + block.cells([year])[year].str.strip()
        table.cells["arrived"] = joined.where(day.str.isdecimal(), day)
        table.also_used |= {month, month if year is None else year}
    if len(counts) > 1:
        table.cells["count"] = _sum(block.cells(counts))
        table.also_used |= set(counts)
        names = first_few([repr(lower[place] or place + 1) for place in counts], 9)
        table.remarks.notes.append(
            text(
                "{file}: the wagons in the columns {names} are added up.",
                file=table.name,
                names=names,
            )
        )


def _sum(cells: pd.DataFrame) -> pd.Series:
    """Each row's sum as text; or else its first cell that is no number, to be refused later."""
    total, odd = np.zeros(len(cells)), pd.Series("", cells.index, dtype="str")
    for _, written in cells.items():
        column = Column(written)
        numbers = column.spread(
            [0 if is_missing(t) and "#" not in t else parse_count(t) for t in column.texts], float
        )
        total += np.nan_to_num(numbers)
        odd = odd.where(~np.isnan(numbers) | (odd != ""), written)
    sums = pd.Series([f"{n:g}" for n in total], cells.index, dtype="str")
    return odd.where((odd != "") | (cells == "").all(axis=1), sums)


def mark_departures(table: Table, block: Block) -> None:
    """A table whose only moment is a departure lists departures, and one of arrivals does not."""
    roles = table.places.keys() & {"arrived", "time", "departed"}
    ways = {way_in(table.header(role)) for role in roles}
    if "operation" in table.places:
        return
    is_all_one_way = "operation" in table.cells and table.cells["operation"].nunique() == 1
    is_departure = records.DEPARTURE in ways and ("departed" not in roles or len(roles) == 1)
    if "operation" in block.named or (records.ARRIVAL in ways and is_all_one_way):
        table.cells.pop("operation", None)
        table.derived.pop("operation", None)
    elif is_departure and records.ARRIVAL not in {*ways, *map(way_in, table.around.values())}:
        index = table.cells["destination"].index
        table.cells["operation"] = pd.Series(records.DEPARTURE, index, dtype="str")
        table.derived["operation"] = text("the headers")
    elif "operation" not in table.cells:
        _mark_by_moments(table)


def _mark_by_moments(table: Table) -> None:
    """Where no train has both an arrival and a departure, those with the second are leaving."""
    coming, going = (
        next((role for role in pair if role in table.places), "")
        for pair in (("time", "arrived"), ("departure_time", "departed"))
    )
    if not (coming and going):
        return
    arrives, leaves = (~Column(table.cells[role]).where(is_missing) for role in (coming, going))
    if (arrives & leaves).any() or not (arrives.any() and leaves.any()):
        return
    names = table.cells["train"].where(table.cells["train"] != "").ffill()
    ways = pd.Series(np.where(leaves, records.DEPARTURE, records.ARRIVAL), names.index, dtype="str")
    trains = (names != names.shift()).cumsum().to_numpy()
    ways = ways.where(arrives | leaves).groupby(trains)
    # One train may give its arrival on its first row, and its departure on the next.
    if (ways.nunique() > 1).mean() < 0.5:
        table.cells["operation"] = ways.ffill().fillna("")
        table.derived["operation"] = text("the headers")
