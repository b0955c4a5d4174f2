"""Which column of a header has which role."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from yardlib.names import split_destination
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.roles import ROLES
from yardlib.shell.reading.values import parse_number
from yardlib.shell.reading.vocabulary import is_listed, key, meaning
from yardlib.words import text


def find_places(
    block: Block, named: Mapping[str, str], found: dict[str, int], closed: set[int]
) -> dict[str, int]:
    """The column of each role, counted from 0: those `found` already, and others not `closed`."""
    names, where = block.header.names, block.where
    places = found | {
        role: _chosen_place(role, name, block) for role, name in named.items() if name
    }
    for role in [role for role in ROLES if role not in named and role not in found]:
        ranked = sorted(
            (meaning(name)[1], not is_listed(name), place)
            for place, name in enumerate(names)
            if meaning(name)[0] == role and place not in {*places.values(), *closed}
        )
        if not ranked:
            continue
        places[role] = ranked[0][2]
        rivals = [place for *rank, place in ranked if rank == list(ranked[0][:2])]
        if role == "destination":
            rivals = [place for rank, _, place in ranked if rank < 2] or rivals
            pair = _code_and_name(rivals, block) if len(rivals) > 1 else None
            if pair:
                places["destination"], places["label"] = pair
                continue
            rivals = [place for place in rivals if is_listed(names[place])] or rivals
            places[role] = rivals[0]
        if (
            len(rivals) > 1
            and not ROLES[role].first_serves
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


def _code_and_name(rivals: list[int], block: Block) -> tuple[int, int] | None:
    """Of two columns for the destination, the one with its code and the one with its name."""
    if len(rivals) != 2:
        return None
    cells = block.cells(rivals).head(1000)
    coded = []
    for place in rivals:
        given = [split_destination(cell)[0] for cell in cells[place] if cell.strip()]
        coded.append(sum(parse_number(cell) is not None for cell in given) > len(given) / 2)
    ranks = [meaning(block.header.names[place])[1] for place in rivals]
    if all(coded) or not (any(coded) or ranks == [0, 1]):
        return None
    code, name = rivals[::-1] if coded[1] else rivals
    # A name that covers many stations is a group, or the destination of the whole train.
    pairs = {(a.strip()[:4], b.strip()) for a, b in zip(cells[code], cells[name], strict=True)}
    names = [name for code, name in pairs if code and name]
    return (code, name) if len(names) <= 1.5 * len(set(names)) else None


def _chosen_place(role: str, chosen: str, block: Block) -> int:
    """The column that the user named, by its header or by its number from 1."""
    header, where = block.header, block.where
    names = header.names
    rows = [names, *block.grid.head[max(header.first - 1, 0) : header.last]]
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
