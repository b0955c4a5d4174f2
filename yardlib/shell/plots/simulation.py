"""The daily plan-graph of a yard, and waits against flow."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from yardlib.shell.plots.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    SKY,
    WINE,
    as_typed,
    axes_for,
    legend_below,
    styled,
)
from yardlib.words import message, number, text, translated

_KEYS = {
    message("inspection"): GREY,
    message("waiting"): WINE,
    message("sorted on arrival"): ORANGE,
    message("humped once"): BLUE,
    message("track fill"): SKY,
    message("train completed"): GREEN,
}


@styled
def plot_plan_graph(
    records: pd.DataFrame,
    fill: pd.DataFrame,
    day: float,
    useful_m: float | Mapping[str, float],
    destinations: list[str],
    label: Callable[[str], str] = str,
    ax: Axes | None = None,
) -> Axes:
    """One day of the receiving tracks, the hump and the classification tracks named."""
    times = ["arrived", "ready", "hump_start", "hump_end", "gathered", "cleared"]
    hours = records.assign(**{column: records[column] / 60 - 24 * day for column in times})
    trains = hours.drop_duplicates("train").query("hump_end > 0 and arrived < 24")
    lanes = _lanes(trains)
    hump_row = max(lanes, default=0) + 1
    ax = axes_for(ax, text("time of day, h"), "", 1.5 + 0.25 * (hump_row + 1 + len(destinations)))

    def bars(rows: object, table: pd.DataFrame, start: str, end: str, colour: object) -> None:
        spans = table[end] - table[start]
        ax.barh(rows, spans, 0.7, left=table[start], color=colour, ec="white", lw=0.3)  # type: ignore[arg-type]

    bars(lanes, trains, "arrived", "ready", GREY)
    bars(lanes, trains, "ready", "hump_start", WINE)
    bars(hump_row, trains, "hump_start", "hump_end", np.where(trains["class"], BLUE, ORANGE))
    for row, destination in enumerate(destinations, hump_row + 1):
        own = fill[fill["destination"] == destination]
        x = np.r_[own["minute"] / 60 - 24 * day, np.inf].clip(-1, 25)
        track_m = useful_m.get(destination, np.inf) if isinstance(useful_m, Mapping) else useful_m
        top = row + 0.45 - 0.9 * np.r_[own["filled_m"], 0] / track_m
        shown = (x < 25) & (np.r_[x[1:], 25] > -1) | (np.r_[-1, x[:-1]] < 25) & (x == 25)
        ax.fill_between(x[shown], row + 0.45, top[shown], step="post", color=SKY, lw=0)
        leaving = hours[hours["destination"] == destination].query("cleared > 0 and gathered < 24")
        bars(row, leaving.drop_duplicates("gathered"), "gathered", "cleared", GREEN)
    names = [text("receiving {n}", n=lane + 1) for lane in range(hump_row)]
    names += [text("hump"), *(as_typed(label(destination)) for destination in destinations)]
    ax.set_yticks(range(len(names)), names, fontsize=8)
    ax.set(xlim=(0, 24), xticks=range(0, 25, 2), ylim=(len(names) - 0.4, -0.6))
    ax.grid(axis="x", alpha=0.25)
    legend_below(
        ax, 6, [Patch(color=colour, label=translated(name)) for name, colour in _KEYS.items()]
    )
    return ax


def _lanes(trains: pd.DataFrame) -> list[int]:
    """A row of the picture for each train, so that no two overlap."""
    free_from: dict[int, float] = {}
    lanes = []
    for arrived, left in zip(trains["arrived"], trains["hump_start"], strict=True):
        lanes.append(next((n for n, free in free_from.items() if free <= arrived), len(free_from)))
        free_from[lanes[-1]] = left
    return lanes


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
