"""Tables printed as text: in a frame of lines and bars, or in columns aligned with spaces."""

import re
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from yardlib.shell.reading.formats.grid import Grid, grid_of_rows
from yardlib.shell.reading.options import HEADER_SEARCH_ROWS
from yardlib.shell.reading.vocabulary import is_listed, known_words, roles_named
from yardlib.words import text

_BARS = "│║┃¦|!"
_RULE = re.compile(r"[\s\-=_+*~:|!¦\u2500-\u257f]*")
_GAP = re.compile(r"\s{2,}")
_WIDEST_LINE = 1000


def printout_grid(
    content: bytes, name: str, encoding: str, named: Mapping[str, str]
) -> Grid | None:
    """The grid of a print-out; None for text whose cells are parted in another way."""
    head = _lines(content[:200_000])[:HEADER_SEARCH_ROWS]
    filled = [line for line in head if line]
    if max(map(len, filled), default=0) > _WIDEST_LINE:
        return None
    form = text("print-out in {encoding}", encoding=encoding.upper())
    if sum(line.lstrip()[:1] in _BARS or "│" in line for line in filled) > len(filled) / 3:
        bars = "".join(
            bar for bar in _BARS if sum(bar in line for line in filled) > len(filled) / 3
        )
        return grid_of_rows(name, form, [_framed(line, bars or _BARS) for line in _lines(content)])
    is_parted = any(sum(mark in line for line in filled) > len(filled) / 2 for mark in "\t;|")
    spaced = [line for line in filled if _GAP.search(line)]
    if is_parted or len(spaced) <= len(filled) / 2:
        return None
    header = max(spaced, key=lambda line: (not re.search(r"\d", line), len(known_words(line))))
    edges = _edges(header, [line for line in head[head.index(header) + 1 :] if line in spaced])
    by_commas = roles_named(header.split(","), named)
    if len(roles_named(_aligned(header, edges), named)) <= max(len(by_commas), 1):
        return None
    return grid_of_rows(name, form, [_aligned(line, edges) for line in _lines(content)])


def _lines(content: bytes) -> list[str]:
    """A line that is only a rule comes as an empty one."""
    lines = re.split(r"\r\n|\r|\n", content.decode(errors="replace").replace("\f", "").rstrip())
    return ["" if _RULE.fullmatch(line) else line.rstrip() for line in lines]


def _framed(line: str, bars: str) -> list[str]:
    cells = re.split(f"[{bars}]", re.sub(f"^\\s*[{_BARS}]|[{_BARS}]$", "", line))
    return [
        "" if _RULE.fullmatch(cell) and len(cell.strip()) > 2 else cell.strip() for cell in cells
    ]


def _edges(header: str, lines: list[str]) -> list[int]:
    """Where columns begin: in gutters that run down the header and nearly all the lines."""
    width = max(map(len, [header, *lines]))
    ink = np.array([[sign != " " for sign in line.ljust(width)] for line in lines or [header]])
    share = ink.mean(axis=0)
    words = list(re.finditer(r"\S+", header))
    edges = [0]
    for left, right in pairwise(words):
        gap = share[left.end() : right.start()]
        edge = right.start() - 1 - int(gap[::-1].argmin())
        if len(gap) > 1 and gap.min() < 0.3:
            edges.append(edge)
        elif gap.min() < 0.1 and share[edges[-1] : edge].max() > 0.5:
            # One space parts two columns only if each side is a header by itself.
            rest = header[edge:].split()
            starts = (" ".join(rest[:n]) for n in range(1, 5))
            whole = f"{header[edges[-1] : edge].strip()} {rest[0]}"
            is_whole = is_listed(whole) or not roles_named([header[edges[-1] : edge]], {})
            edges += [edge] if not is_whole and roles_named(list(starts), {}) else []
    return edges


def _aligned(line: str, edges: list[int]) -> list[str]:
    """A line that runs across the gutters is a title, unless its own gaps give it all its cells."""
    if all(line[edge : edge + 1] in ("", " ") for edge in edges[1:]):
        is_prose = len(line.split()) > 1 and not _GAP.search(line.strip()) and len(line) < edges[-1]
        return (
            [line.strip()] if is_prose else [line[a:b].strip() for a, b in pairwise([*edges, None])]
        )
    cells = _GAP.split(line.strip())
    return cells if len(cells) == len(edges) else [" ".join(cells)]
