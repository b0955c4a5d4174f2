"""The dwell by element, and waits against flow."""

import pandas as pd
from matplotlib.axes import Axes

from yardlib.shell.plots.style import (
    BLUE,
    GREY,
    ORANGE,
    axes_for,
    legend_below,
    styled,
)
from yardlib.words import number, text


@styled
def plot_sweep(sweep: pd.DataFrame, today: float, ax: Axes | None = None) -> Axes:
    ax = axes_for(ax, text("flow, wagons a day"), text("mean wait for the hump, min"))
    for variant, rows in sweep.groupby("variant", sort=False):
        ax.plot(rows["wagons_per_day"], rows["wait_minutes"], marker="o", ms=4, label=variant)
    ax.axvline(today, color=GREY, ls="--", label=text("the flow simulated"))
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


@styled
def plot_dwell(elements: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Each element begins where the one before it ends, so the last ends at the whole dwell."""
    ax = axes_for(ax, text("time since a wagon's arrival, h"), text("element"), 2.6)
    rows, begun = range(len(elements)), elements["total_h"].cumsum() - elements["total_h"]
    waiting = elements["waiting_h"]
    ax.barh(
        rows,
        waiting,
        left=begun,
        color=ORANGE,
        hatch="///",
        ec="white",
        lw=0,
        label=text("waiting"),
    )
    bars = ax.barh(rows, elements["work_h"], left=begun + waiting, color=BLUE, label=text("work"))
    ax.bar_label(bars, [number(hours, ".2f") for hours in elements["total_h"]], padding=3)
    ax.set_yticks(rows, list(elements.index))
    ax.set(xlim=(0, 1.1 * elements["total_h"].sum() or 1), ylim=(len(rows) - 0.4, -0.6))
    legend_below(ax, 2)
    return ax
