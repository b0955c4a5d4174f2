"""A scene as SVG. Words stay text, and each bar has a tip that needs no script."""

import re
from html import escape

from yardlib.shell.schedule.scene import FONT, MM_PER_POINT, Box, Line, Scene, Words


def _n(millimetres: float) -> str:
    """In tenths of a millimetre, since browsers round the measures of a font to whole units."""
    return f"{10 * millimetres:.1f}"


def _text(words: str) -> str:
    """XML cannot hold control characters."""
    return escape(re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", words))


def _box(box: Box) -> str:
    place = f'x="{_n(box.x)}" y="{_n(box.y)}" width="{_n(box.width)}" height="{_n(box.height)}"'
    look = f'fill="{box.fill or "none"}"' + f' stroke="{box.edge}"' * bool(box.edge)
    if not box.tip:
        return f"<rect {place} {look}/>"
    shape = f'<rect {place} {look} pointer-events="all"><title>{_text(box.tip)}</title></rect>'
    return f'<a href="{escape(box.link)}">{shape}</a>' if box.link else shape


def _line(line: Line) -> str:
    points = " ".join(f"{_n(x)},{_n(y)}" for x, y in line.points)
    return f'<polyline points="{points}" stroke="{line.colour}" stroke-width="{_n(line.width)}"/>'


def _words(words: Words) -> str:
    place = f'x="{_n(words.x)}" y="{_n(words.y)}"'
    place += f' transform="rotate(-90 {_n(words.x)} {_n(words.y)})"' * words.is_upright
    look = f'font-size="{_n(words.size * MM_PER_POINT)}" text-anchor="{words.anchor}"'
    look += f' fill="{words.colour}"' + ' font-weight="bold"' * words.is_bold
    return f"<text {place} {look}>{_text(words.words)}</text>"


def as_svg(scene: Scene) -> str:
    size = f'width="{scene.width:g}mm" height="{scene.height:g}mm"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {_n(scene.width)} {_n(scene.height)}" pointer-events="none">',
            '<rect width="100%" height="100%" fill="#FFFFFF"/>',
            '<g id="grid" fill="none">',
            *map(_line, scene.grid),
            '</g><g id="bars" stroke-width="1.2">',
            *map(_box, scene.boxes),
            '</g><g id="strokes" fill="none">',
            *map(_line, scene.lines),
            f'</g><g id="words" font-family="{FONT}, Arial, sans-serif" '
            'text-rendering="geometricPrecision">',
            *map(_words, scene.words),
            "</g></svg>",
        ]
    )
