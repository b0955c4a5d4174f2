"""One look and one palette for every figure."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

P = ParamSpec("P")
T = TypeVar("T")

# Okabe and Ito's colours, then some of Paul Tol's; both sets are made for colour-blind readers.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442"),
    *("#332288", "#882255", "#44AA99", "#999933", "#661100"),
)
BLUE, ORANGE, GREEN, RED, SKY = PALETTE[:5]
WINE = PALETTE[8]
GREY, INK = "#BBBBBB", "#222222"
WIDTH_INCHES = 7.5

STYLE: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "svg.hashsalt": "yardlib",
}


def styled(plot: Callable[P, T]) -> Callable[P, T]:
    """Draw in the workbook's style without changing the caller's own."""

    @wraps(plot)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        with mpl.rc_context(STYLE):
            return plot(*args, **kwargs)

    return in_style


def new_figure(height_inches: float = 3.4) -> Figure:
    return Figure(figsize=(WIDTH_INCHES, height_inches), layout="constrained")


def axes_for(ax: Axes | None, x_label: str, y_label: str, height_inches: float = 3.4) -> Axes:
    ax = ax or new_figure(height_inches).subplots()
    ax.set(xlabel=x_label, ylabel=y_label)
    return ax


def legend_below(ax: Axes, columns: int, handles: list[Any] | None = None) -> None:
    """A legend under the whole figure, where it covers no data."""
    handles = handles or ax.get_legend_handles_labels()[0]
    labels = [str(handle.get_label()) for handle in handles]
    if not ax.figure.get_layout_engine():
        ax.legend(handles, labels, ncols=columns)
        return
    # Labels are longer in some languages, so columns are given up until the legend fits.
    for fewer in range(columns, 0, -1):
        legend = ax.figure.legend(handles, labels, loc="outside lower center", ncols=fewer)
        if fewer == 1 or legend.get_window_extent().width <= 0.98 * ax.figure.bbox.width:
            return
        legend.remove()


def as_typed(text: object, most: int = 28) -> str:
    """A user's text as a label: shortened in the middle if long, and never read as maths."""
    text = str(text)
    text = text if len(text) <= most else text[: most - 9] + "…" + text[-8:]
    # Legends leave out a label that starts with an underscore.
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def colours_of(names: Iterable[str]) -> dict[str, str]:
    """A colour for each of the first names; later ones are left to be drawn grey."""
    return dict(zip(names, PALETTE, strict=False))


def ink_on(colour: str) -> str:
    red, green, blue = to_rgb(colour)
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 0.55 else "white"
