"""The small pictures of the front page."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from yardlib.shell.plots.style import BLUE, GREY, as_typed, styled
from yardlib.words import number, text


def tile_axes(x_label: str) -> Axes:
    ax = Figure(figsize=(2.6, 1.55), layout="constrained").subplots()
    ax.spines["left"].set_visible(False)
    ax.tick_params(left=False, labelsize=8.5)
    ax.set_xlabel(x_label, fontsize=8.5)
    ax.locator_params("x", nbins=4)
    return ax


@styled
def plot_tile_bars(
    values: Mapping[str, float], x_label: str, digits: int = 0, key: str = ""
) -> Axes:
    """A few bars from the top down; the last is the key figure, unless another is named."""
    known, ax = pd.Series(values, dtype=float).dropna(), tile_axes(x_label)
    bars = ax.barh(
        range(len(known)),
        known,
        color=[BLUE if name == (key or known.index[-1]) else GREY for name in known.index],
    )
    labels = [number(value, f",.{digits}f") for value in known]
    ax.bar_label(bars, labels, padding=2, fontsize=8.5)
    ax.set_yticks(range(len(known)), [as_typed(name, 20) for name in known.index])
    ax.invert_yaxis()
    ax.margins(x=0.28)
    return ax


@styled
def plot_tile_law(histogram: pd.DataFrame, curve: pd.Series) -> Axes:
    ax = tile_axes(text("length, m"))
    widths = histogram["to_m"] - histogram["from_m"]
    ax.bar(histogram["from_m"], histogram["density"], widths, align="edge", color=GREY)
    ax.plot(curve, color=BLUE)
    ax.set(xlim=(0, None), yticks=[])
    return ax
