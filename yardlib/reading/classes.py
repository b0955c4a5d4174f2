"""The classes of a frequency table, as journals write them."""

import math
import re

import numpy as np

from yardlib.errors import YardError
from yardlib.reading.grid import Rows
from yardlib.reading.values import parse_number, tidy

_N = r"(\d[\d ]*(?:[.,]\d+)?)"
_ENDLESS = r"(?:∞|\+?inf\w*)"
_BETWEEN = re.compile(
    rf"(?:от|from|св\.?|свыше)?\s*[\[(]?{_N}\s*"
    rf"(?:[-–—−÷;…]|\.\.+|, |to|до)\s*(?:{_N}|{_ENDLESS})[\])]?"
)
_ABOVE = re.compile(
    rf"(?:>=?|≥|over|above|more than|более|больше|свыше|св\.?|от)\s*{_N}"
    rf"|{_N}\s*(?:\+|-|–|and (?:over|more|above)|or more|и (?:более|выше|больше)"
    r"|(?:dan|va undan) \w+|(?:дан|ва ундан) \w+)"
)
_BELOW = re.compile(
    rf"(?:<=?|≤|up to|under|below|less than|до|менее|меньше)\s*{_N}|{_N}\s*(?:gacha|гача)"
)


def parse_class(text: str) -> tuple[float, float] | None:
    """The edges in a class label such as `56–112`, `до 56` or `224+`."""
    text = re.sub(r"(?<=\d)\s*[mм]\b\.?", "", tidy(text).casefold())
    for pattern in (_BETWEEN, _ABOVE, _BELOW):
        if match := pattern.fullmatch(text):
            edges = [parse_number(part) or 0.0 for part in match.groups() if part]
            if pattern is _BELOW:
                return 0.0, edges[0]
            return edges[0], edges[1] if len(edges) > 1 else math.inf
    return None


def class_edges(rows: Rows, name: str, in_wagons: bool, notes: list[str]) -> np.ndarray:
    """The edges of adjoining classes. Whole numbers of wagons reach half a wagon each way."""
    edges: list[float] = []
    for number, cells in rows:
        where = f"{name}, row {number}"
        label = cells[0] if len(cells) == 2 else f"{cells[0] or 0} - {cells[1] or '∞'}"
        single = parse_number(label) if in_wagons else None
        span = (single, single) if single else parse_class(label)
        if span is None or span[0] > span[1] or (span[0] == span[1] and not in_wagons):
            raise YardError(f"{where}: {label!r} is not a class such as 56-112 or >224")
        low, high = span
        if not edges:
            edges.append(max(low - 0.5, 0.5) if in_wagons else low)
        elif 0 < low - edges[-1] <= 1:
            edges[-1] = (low + edges[-1]) / 2
            notes.append(f"The classes at row {number} are taken to meet at {edges[-1]:g}.")
        elif low != edges[-1]:
            raise YardError(f"{where}: the class starts at {low:g}, not at {edges[-1]:g}")
        edges.append(high)
    edges[-1] += 0.5 * in_wagons
    return np.array(edges)
