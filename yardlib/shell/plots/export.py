"""A finished figure as pixels and files."""

import io
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure, FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import ScalarFormatter
from PIL import Image

from yardlib.catalogues import ENGLISH
from yardlib.errors import YardError
from yardlib.shell.plots.style import RED, styled
from yardlib.words import catalogue, language, text

_PRINT_DPI = 300
_SCREEN_DPI = 150
_CSS_DPI = 100


class _LocalNumbers(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", catalogue().decimal)


def _figure_of(drawing: Any) -> Figure:
    """The figure of axes, of several of them, of a line on them, or of a seaborn grid."""
    if isinstance(drawing, list | tuple | np.ndarray) and len(drawing):
        return _figure_of(drawing[0])
    found = drawing if isinstance(drawing, Figure) else getattr(drawing, "figure", None)
    if not isinstance(found, FigureBase) or not (figure := found.get_figure(root=True)):
        kind = type(drawing).__name__
        raise YardError(
            text("show.figure takes a figure, its axes or a seaborn grid, not {kind}", kind=kind)
        )
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        # Otherwise the notebook would show it a second time.
        pyplot.close(figure)
    return figure


@styled
def render(drawing: Any, tag: str = "", stem: Path | None = None) -> tuple[bytes, int]:
    """A small PNG for the page and its width there; with `stem`, also SVG and PNG files.

    The `tag` is written on the figure itself, so that it stays when the figure is copied.
    """
    figure = _figure_of(drawing)
    look: dict[str, Any] = {"ha": "right", "color": RED, "fontsize": 8, "weight": "bold"}
    # A figure that the user laid out is cropped to what it holds, with the tag above it all.
    is_ours = isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine) or not figure.axes
    is_ours &= figure.get_suptitle() in ("", tag.upper())
    crop: dict[str, Any] = {} if is_ours else {"bbox_inches": "tight"}
    if tag and is_ours:
        figure.suptitle(tag.upper(), x=0.995, **look)
    elif tag:
        top = max(figure.get_tightbbox().y1 / figure.get_figheight(), 0)
        figure.text(0.995, top, tag.upper(), va="bottom", **look)
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if language() != ENGLISH and type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_LocalNumbers(useOffset=False))
    drawn = io.BytesIO()
    dpi = _PRINT_DPI if stem else _SCREEN_DPI
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(drawn, format="png", dpi=dpi, pil_kwargs={"compress_level": 2}, **crop)
        if stem:
            # The layout is settled by now, and settling it again would double the time.
            figure.set_layout_engine(None)
            figure.savefig(f"{stem}.svg", metadata={"Date": None}, **crop)
            Path(f"{stem}.png").write_bytes(drawn.getvalue())
    image = Image.open(drawn).convert("RGB").reduce(dpi // _SCREEN_DPI)
    small = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return small.getvalue(), round(figure.get_figwidth() * _CSS_DPI)
