"""Plain line and bar charts of a table, which several chapters use."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from yardlib.shell.plots.style import INK, as_typed, axes_for, new_figure, styled
from yardlib.words import number

_MARKERS = "os^Dv"
_DASHES = ("-", "--", "-.", ":")


@styled
def plot_lines(table: pd.DataFrame, x_label: str, y_label: str, ax: Axes | None = None) -> Axes:
    """A line for each column against the index; short tables get markers.

    Parameters
    ----------
    table
        The values, whose columns name the lines.
    x_label, y_label
        The axes' labels, with their units.
    ax
        Axes to draw on; by default those of a new figure.

    Returns
    -------
    The axes, ready for `Display.figure`.

    Examples
    --------
    >>> len(plot_lines(pd.DataFrame({"hump": [50, 40], "lead": [70, 60]}), "tracks", "min").lines)
    2
    """
    ax = axes_for(ax, x_label, y_label)
    for place, column in enumerate(table):
        marker = _MARKERS[place % len(_MARKERS)] if len(table) <= 20 else ""
        dashes = _DASHES[place % len(_DASHES)]
        ax.plot(table[column], marker=marker, markersize=4, ls=dashes, label=as_typed(column, 48))
    if pd.api.types.is_integer_dtype(table.index):
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    if table.min().min() >= 0:
        ax.set_ylim(bottom=0)
    ax.grid(axis="y", alpha=0.25)
    if table.shape[1] > 1:
        ax.legend()
    return ax


@styled
def plot_line_panels(tables: Mapping[str, pd.DataFrame], x_label: str) -> Axes:
    """`plot_lines` in two columns of panels, each with its key as the axis label."""
    rows = (len(tables) + 1) // 2
    panels = new_figure(2.7 * rows).subplots(rows, 2, squeeze=False).ravel()
    for ax, (label, table) in zip(panels, tables.items(), strict=False):
        plot_lines(table, x_label, label, ax)
        if ax is not panels[0] and (legend := ax.get_legend()):
            legend.remove()
    return panels[0]


@styled
def plot_bars(
    values: pd.Series,
    x_label: str,
    y_label: str,
    errors: pd.Series | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Horizontal bars from the top down, labelled with their values."""
    ax = axes_for(ax, x_label, y_label, 1.1 + 0.26 * len(values))
    places = np.arange(len(values))
    bars = ax.barh(places, values, xerr=errors, ecolor=INK, capsize=2)
    ax.bar_label(bars, fmt=lambda value: number(value, ",.1f"), padding=3, fontsize=8.5)
    ax.set_yticks(places, [as_typed(name, 48) for name in values.index])
    ax.invert_yaxis()
    ax.margins(x=0.1, y=0.02)
    return ax
