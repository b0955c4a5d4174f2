"""Figures for the economics of paper 1."""

import pandas as pd
from matplotlib.axes import Axes

from yardlib.shell.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    as_typed,
    axes_for,
    new_figure,
    styled,
)
from yardlib.words import number, text


@styled
def plot_changes(changes: pd.DataFrame) -> Axes:
    """A panel of before and after for each row of `hump_changes`."""
    panels = new_figure(2.7).subplots(1, len(changes))
    for ax, row in zip(panels, changes.itertuples(), strict=True):
        axes_for(ax, text("method"), row.quantity)
        bars = ax.bar(
            [text("existing"), text("proposed")], [row.before, row.after], color=[GREY, BLUE]
        )
        ax.bar_label(bars, fmt=lambda value: number(value, ",.0f"))
        ax.set_title(number(row.change_percent, "+.1f") + "%")
        ax.margins(y=0.1)
    return panels[0]


@styled
def plot_tornado(
    swings: pd.DataFrame, total: float, change: float, currency: str, ax: Axes | None = None
) -> Axes:
    """The yearly benefit as each input moves down and up, from the table of `sensitivity`."""
    scale, currency = 1e6 if abs(total) >= 1e7 else 1, as_typed(currency)
    unit = text("million {currency}", currency=currency) if scale > 1 else currency
    ax = axes_for(ax, text("benefit, {unit} a year", unit=unit), text("input"), 3.8)
    names = swings["input"].str.replace("_", " ")
    for column, colour, label in (
        ("lowered", ORANGE, text("input lowered by {percent:g}%", percent=100 * change)),
        ("raised", BLUE, text("input raised by {percent:g}%", percent=100 * change)),
    ):
        ax.barh(names, (swings[column] - total) / scale, left=total / scale, fc=colour, label=label)
    ax.axvline(total / scale, color=INK, lw=0.8)
    ax.invert_yaxis()
    ax.legend(loc="lower right")
    return ax
