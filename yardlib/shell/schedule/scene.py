"""A drawing as plain shapes, in millimetres from the top left corner of its page."""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from scipy.optimize import isotonic_regression

from yardlib.shell.plots.style import INK

# It comes with matplotlib, has Cyrillic, and is wider than the fonts that may stand in for it.
FONT = "DejaVu Sans"
MM_PER_POINT = 25.4 / 72


class Box(NamedTuple):
    """`tip` is shown when it is pointed at, and `link` is where a click leads."""

    x: float
    y: float
    width: float
    height: float
    fill: str
    edge: str = INK
    tip: str = ""
    link: str = ""


class Line(NamedTuple):
    points: list[tuple[float, float]]
    colour: str = INK
    width: float = 0.12


class Words(NamedTuple):
    """`y` is the baseline. `size` is in points, and upright words read from the bottom up."""

    x: float
    y: float
    words: str
    size: float
    anchor: str = "start"
    is_bold: bool = False
    is_upright: bool = False
    colour: str = INK


@dataclass
class Scene:
    """The `grid` lies lowest; then come the boxes, the lines and the words."""

    width: float
    height: float
    grid: list[Line] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)


@cache
def _letter_width(letter: str, is_bold: bool) -> float:
    style = font_manager.FontProperties(family=[FONT], weight="bold" if is_bold else "normal")
    font = font_manager.get_font(font_manager.findfont(style))
    font.set_size(100, 72)
    if not font.get_char_index(ord(letter)):
        return 1.0
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100 * 1.02


def width_of(words: str, size: float, is_bold: bool = False) -> float:
    return MM_PER_POINT * size * sum(_letter_width(letter, is_bold) for letter in words)


def shortened(words: str, size: float, room: float) -> str:
    """The words on one line, with their middle left out if they are too long."""
    words = " ".join(words.split())
    kept, short = min(len(words), 400), words
    while kept > 2 and width_of(short, size) > room:
        kept -= 1
        short = f"{words[: kept - kept // 2]}…{words[len(words) - kept // 2 :]}"
    return short


def wrapped(words: str, size: float, room: float) -> list[str]:
    lines = [""]
    for word in (shortened(word, size, room) for word in words.split()):
        if lines[-1] and width_of(f"{lines[-1]} {word}", size) > room:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return lines


def spread(centres: list[float], widths: list[float], left: float, right: float) -> list[float]:
    """Centres for labels in this order that keep them apart, as near as can be to those wanted.

    With the room for the labels before it taken off each, the places only have to ascend, and the
    nearest ascending places are an isotonic regression.
    """
    room = np.cumsum(widths) - np.divide(widths, 2)
    free = isotonic_regression(np.subtract(centres, room)).x
    return (free.clip(left, max(right - sum(widths), left)) + room).tolist()
