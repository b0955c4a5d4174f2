"""A finished figure as pixels and files."""

import io
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import ScalarFormatter
from PIL import Image

from yardlib.catalogues import ENGLISH
from yardlib.shell.plots.style import RED, styled
from yardlib.words import catalogue, language

_PRINT_DPI = 300
_SCREEN_DPI = 150
_CSS_DPI = 100


class _LocalNumbers(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", catalogue().decimal)


@styled
def render(axes: Axes, tag: str = "", stem: Path | None = None) -> tuple[bytes, int]:
    """A small PNG for the page and its width there; with `stem`, also SVG and PNG files.

    The `tag` is written on the figure itself, so that it stays when the figure is copied.
    """
    figure = axes.get_figure(root=True)
    assert figure is not None
    if tag:
        figure.suptitle(tag.upper(), x=0.995, ha="right", color=RED, fontsize=8, weight="bold")
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if language() != ENGLISH and type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_LocalNumbers(useOffset=False))
    drawn = io.BytesIO()
    dpi = _PRINT_DPI if stem else _SCREEN_DPI
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(drawn, format="png", dpi=dpi, pil_kwargs={"compress_level": 2})
        if stem:
            # The layout is settled by now, and settling it again would double the time.
            figure.set_layout_engine(None)
            figure.savefig(f"{stem}.svg", metadata={"Date": None})
            Path(f"{stem}.png").write_bytes(drawn.getvalue())
    image = Image.open(drawn).convert("RGB").reduce(dpi // _SCREEN_DPI)
    small = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return small.getvalue(), round(figure.get_figwidth() * _CSS_DPI)
