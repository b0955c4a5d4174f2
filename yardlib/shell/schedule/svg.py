"""A scene as SVG. Words stay text, and each bar has a tip that needs no script."""

import re
from html import escape

from yardlib.shell.schedule.scene import FONT, MM_PER_POINT, Box, Line, Scene, Words


def _text(words: str) -> str:
    """XML cannot hold control characters."""
    return escape(re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", words))


def _box(box: Box) -> str:
    place = f'x="{box.x:.2f}" y="{box.y:.2f}" width="{box.width:.2f}" height="{box.height:.2f}"'
    look = f'fill="{box.fill or "none"}"' + f' stroke="{box.edge}"' * bool(box.edge)
    if not box.tip:
        return f"<rect {place} {look}/>"
    shape = f'<rect {place} {look} pointer-events="all"><title>{_text(box.tip)}</title></rect>'
    return f'<a href="{escape(box.link)}">{shape}</a>' if box.link else shape


def _line(line: Line) -> str:
    points = " ".join(f"{x:.2f},{y:.2f}" for x, y in line.points)
    return f'<polyline points="{points}" stroke="{line.colour}" stroke-width="{line.width}"/>'


def _words(words: Words) -> str:
    place = f'x="{words.x:.2f}" y="{words.y:.2f}"'
    place += f' transform="rotate(-90 {words.x:.2f} {words.y:.2f})"' * words.is_upright
    look = f'font-size="{words.size * MM_PER_POINT:.3f}" text-anchor="{words.anchor}"'
    look += f' fill="{words.colour}"' + ' font-weight="bold"' * words.is_bold
    return f"<text {place} {look}>{_text(words.words)}</text>"


def as_svg(scene: Scene) -> str:
    size = f'width="{scene.width:g}mm" height="{scene.height:g}mm"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {scene.width:g} {scene.height:g}" pointer-events="none">',
            '<rect width="100%" height="100%" fill="#FFFFFF"/>',
            '<g id="grid" fill="none">',
            *map(_line, scene.grid),
            '</g><g id="bars" stroke-width="0.12">',
            *map(_box, scene.boxes),
            '</g><g id="strokes" fill="none">',
            *map(_line, scene.lines),
            f'</g><g id="words" font-family="{FONT}, Arial, sans-serif" '
            'text-rendering="geometricPrecision">',
            *map(_words, scene.words),
            "</g></svg>",
        ]
    )
