"""The classes of a frequency table, as journals write them."""

import math
import re

import numpy as np

from yardlib.errors import YardError
from yardlib.names import tidy
from yardlib.shell.reading.formats.grid import NumberedRows
from yardlib.shell.reading.refusals import at
from yardlib.shell.reading.values import parse_number
from yardlib.words import text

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


def parse_class(label: str) -> tuple[float, float] | None:
    """The edges in a class label such as `56–112`, `до 56` or `224+`."""
    label = re.sub(r"(?<=\d)\s*[mм]\b\.?", "", tidy(label).casefold())
    for pattern in (_BETWEEN, _ABOVE, _BELOW):
        if match := pattern.fullmatch(label):
            edges = [parse_number(part) or 0.0 for part in match.groups() if part]
            if pattern is _BELOW:
                return 0.0, edges[0]
            return edges[0], edges[1] if len(edges) > 1 else math.inf
    return None


def class_edges(rows: NumberedRows, name: str, in_wagons: bool, notes: list[str]) -> np.ndarray:
    """The edges of adjoining classes. Whole numbers of wagons reach half a wagon each way."""
    edges: list[float] = []
    for number, cells in rows:
        where = at(name, number)
        label = cells[0] if len(cells) == 2 else f"{cells[0] or 0} - {cells[1] or '∞'}"
        single = parse_number(label) if in_wagons else None
        span = (single, single) if single else parse_class(label)
        if span is None or span[0] > span[1] or (span[0] == span[1] and not in_wagons):
            raise YardError(
                text(
                    "{where}: {label!r} is not a class such as 56-112 or >224",
                    where=where,
                    label=label,
                )
            )
        low, high = span
        if not edges:
            edges.append(max(low - 0.5, 0.5) if in_wagons else low)
        elif 0 < low - edges[-1] <= 1:
            edges[-1] = (low + edges[-1]) / 2
            notes.append(
                text(
                    "The classes at row {row} are taken to meet at {edge:g}.",
                    row=number,
                    edge=edges[-1],
                )
            )
        elif low != edges[-1]:
            raise YardError(
                text(
                    "{where}: the class starts at {low:g}, not at {edge:g}",
                    where=where,
                    low=low,
                    edge=edges[-1],
                )
            )
        edges.append(high)
    edges[-1] += 0.5 * in_wagons
    return np.array(edges)


def edges_around(midpoints: np.ndarray, name: str) -> np.ndarray:
    """The edges of equal classes that are given by their midpoints alone."""
    steps = np.diff(midpoints)
    if not len(steps) or not steps.min() > 0 or np.ptp(steps) > 0.02 * steps.min():
        raise YardError(
            text(
                "{file}: the midpoints are not evenly spaced, so they do not give the classes; "
                "add a column of classes such as 56-112",
                file=name,
            )
        )
    return np.maximum(np.r_[midpoints - steps.mean() / 2, midpoints[-1] + steps.mean() / 2], 0)
