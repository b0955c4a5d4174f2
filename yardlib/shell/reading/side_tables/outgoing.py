"""An outgoing train as typed in a formation plan, the set-up workbook or the page."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from yardlib.declaring import refusals_about
from yardlib.errors import YardError
from yardlib.names import parse_code, tidy
from yardlib.shell.reading.values import parse_number
from yardlib.simulation.working import Outgoing
from yardlib.words import text

_YES, _NO = (
    ("true", "yes", "да", "ha", "ҳа", "1", "+"),
    ("false", "no", "нет", "yoʻq", "йўқ", "0", "-"),
)


def split_list(typed: str) -> tuple[str, ...]:
    """Items parted by semicolons; or by commas, if there is no semicolon."""
    items = re.split("[;\n]" if ";" in typed else "[,\n]", typed)
    return tuple(filter(None, map(tidy, items)))


def join_list(items: Iterable[str]) -> str:
    typed = "; ".join(items)
    return typed + ";" * ("," in typed and ";" not in typed)


def _whole(typed: str, name: str) -> int:
    if (number := parse_number(typed)) is None or not float(number).is_integer():
        raise YardError(
            text("{name} must be a whole number, not {value!r}", name=name, value=typed)
        )
    return int(number)


def _yes_or_no(typed: str, name: str) -> bool:
    if (word := re.sub("['‘’]", "ʻ", typed.casefold())) not in (*_YES, *_NO):
        raise YardError(text("{name} must be true or false, not {value!r}", name=name, value=typed))
    return word in _YES


def _remainder(typed: str, name: str) -> dict[str, int]:
    found: dict[str, int] = {}
    for item in split_list(typed):
        group, colon, count = item.rpartition(":")
        if not colon or parse_code(group) in found:
            raise YardError(
                text(
                    "write {name} as each group once with its wagons, such as 72309: 5; 07235: 12, "
                    "not {value!r}",
                    name=name,
                    value=typed,
                )
            )
        found[parse_code(group)] = _whole(count, name)
    return found


def outgoing_of(cells: Mapping[str, str]) -> Outgoing:
    """The train of these texts, by the keys of `Outgoing`. A refusal is `about` one of them."""
    readers: dict[str, Any] = {
        "name": lambda typed, _: tidy(typed),
        "groups": lambda typed, _: tuple(map(parse_code, split_list(typed))),
        "departures": lambda typed, _: tuple(filter(None, re.split(r"[;,\s]+", typed))),
        "own_tracks": _yes_or_no,
        "remainder": _remainder,
    }
    values: dict[str, Any] = {"name": "", "groups": ()}
    groups = split_list(cells.get("groups", ""))
    if len(groups) == 1 and cells.get("remainder", "").strip().isdecimal():
        cells = {**cells, "remainder": join_list([f"{groups[0]}: {cells['remainder']}"])}
    for key, typed in cells.items():
        if typed.strip():
            with refusals_about(key):
                values[key] = readers.get(key, _whole)(typed.strip(), key)
    return Outgoing(**values)


def cells_of(train: Outgoing) -> dict[str, str]:
    """The texts from which `outgoing_of` gives this train back."""
    return {
        "name": train.name,
        "groups": join_list(train.groups),
        "wagons": str(train.wagons or ""),
        "departures": join_list(train.departures),
        "own_tracks": "true" * train.own_tracks,
        "least_wagons": str(train.least_wagons) * (train.least_wagons > 1),
        "remainder": join_list(f"{group}: {count}" for group, count in train.remainder.items()),
    }
