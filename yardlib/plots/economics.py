"""Figures for the economics of paper 1."""

import pandas as pd
from matplotlib.axes import Axes

from yardlib.plots.style import BLUE, GREY, INK, ORANGE, as_typed, axes_for, new_figure, styled


@styled
def plot_changes(changes: pd.DataFrame) -> Axes:
    """A panel of before and after for each row of `hump_changes`."""
    panels = new_figure(2.7).subplots(1, len(changes))
    for ax, row in zip(panels, changes.itertuples(), strict=True):
        axes_for(ax, "method", row.quantity)
        bars = ax.bar(["existing", "proposed"], [row.before, row.after], color=[GREY, BLUE])
        ax.bar_label(bars, fmt="{:,.0f}")
        ax.set_title(f"{row.change_percent:+.1f}%".replace("-", "−"))
        ax.margins(y=0.1)
    return panels[0]


@styled
def plot_tornado(
    swings: pd.DataFrame, total: float, change: float, currency: str, ax: Axes | None = None
) -> Axes:
    """The yearly benefit as each input moves down and up, from the table of `sensitivity`."""
    scale, word = (1e6, "million ") if abs(total) >= 1e7 else (1, "")
    ax = axes_for(ax, f"benefit, {word}{as_typed(currency)} a year", "input", 3.8)
    names = swings["input"].str.replace("_", " ")
    for column, colour in (("lowered", ORANGE), ("raised", BLUE)):
        label = f"input {column} by {100 * change:g}%"
        ax.barh(names, (swings[column] - total) / scale, left=total / scale, fc=colour, label=label)
    ax.axvline(total / scale, color=INK, lw=0.8)
    ax.invert_yaxis()
    ax.legend(loc="lower right")
    return ax
