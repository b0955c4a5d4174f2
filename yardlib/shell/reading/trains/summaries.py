"""Leave out the tables that only sum up others."""

import re
from collections import Counter

from yardlib.names import identity
from yardlib.shell.reading.records import DEPARTURE, Part, Remarks
from yardlib.shell.reading.statements import when_in
from yardlib.shell.reading.values import train_identity
from yardlib.words import text


def without_summaries(parts: list[Part], remarks: Remarks) -> list[Part]:
    """Leave out a table that sums up the others' trains, or that lists wagons of no train."""
    if len(parts) == 1:
        return parts
    detail = {"matrix": 0, "counts": 1, "wagons": 2, "list": 2}
    trains = [_trains_of(part) for part in parts] if len({p.layout for p in parts}) > 1 else []
    by_column = any(part.named_by == "column" and len(part.wagons) for part in parts)
    fuller = {
        level: set().union(
            *(t for p, t in zip(parts, trains, strict=False) if detail[p.layout] > level)
        )
        for level in (0, 1)
    }
    listed = [p for p in parts if p.layout != "counts" or p.named_by in ("column", "title")]
    kept = []
    for number, part in enumerate(parts):
        nameless = part.named_by in ("sheet", "file") and len(part.wagons)
        is_among = trains and _are_among(trains[number], fuller.get(detail[part.layout], set()))
        is_counted = part.layout == "counts" and nameless and bool(listed)
        if len(part.wagons) and (is_among or (is_counted and _adds_up(part, listed))):
            remarks.notes.append(
                text(
                    "{file} sums up trains that are listed elsewhere, and is not read.",
                    file=part.name,
                )
            )
        elif nameless and (by_column or is_counted) and not _is_named_as_train(part):
            remarks.doubts.append(
                text(
                    "{file} names no train, as the other tables do, so it is not read; if its "
                    "wagons are a train, put the train in a title above them.",
                    file=part.name,
                )
            )
        else:
            kept.append(part)
    return kept


def _is_named_as_train(part: Part) -> bool:
    """Whether the name that it takes from its sheet or its file could be a train's."""
    name = part.wagons["train"].iloc[0]
    is_block = part.layout == "counts" and part.sheet != part.name
    return bool(re.search(r"\d{3}", name)) and not (is_block or when_in(name).day)


def _adds_up(part: Part, listed: list[Part]) -> bool:
    """Whether a table of counts gives, for each destination, the wagons of its sheet or of all."""
    beside = [other for other in listed if other.sheet == part.sheet]
    return _by_destination([part]) in (_by_destination(beside), _by_destination(listed))


def _by_destination(parts: list[Part]) -> Counter[str]:
    found = Counter[str]()
    for wagons in (part.wagons for part in parts):
        wagons = wagons[wagons["operation"] != DEPARTURE] if "operation" in wagons else wagons
        for name, count in wagons["destination"].value_counts().items():
            found[identity(name)] += count
    return found


def _trains_of(part: Part) -> set[tuple[str, str]]:
    found = part.wagons[["train", "arrived"]].drop_duplicates()
    days = found["arrived"].dt.strftime("%m-%d").fillna("")
    return set(zip(map(train_identity, found["train"]), days, strict=True))


def _are_among(trains: set[tuple[str, str]], others: set[tuple[str, str]]) -> bool:
    names = {name for name, _ in others}
    return all(
        (name, day) in others or (name, "") in others or (not day and name in names)
        for name, day in trains
    )
