"""Figures for station times, track capacity and pick-up trains."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from yardlib.shell.plots.charts import plot_lines
from yardlib.shell.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    SKY,
    as_typed,
    axes_for,
    colours_of,
    legend_below,
    styled,
)
from yardlib.station.delivery import operation_names
from yardlib.words import text


@styled
def plot_timeline(timeline: pd.DataFrame, allowed_h: float, ax: Axes | None = None) -> Axes:
    """A row for each leg, with its operations end to end, and the deadline."""
    rows = (timeline["leg"] != timeline["leg"].shift()).cumsum()
    ax = axes_for(ax, text("time since departure, h"), text("leg"), 1.8 + 0.28 * rows.max())
    operations = timeline["operation"].replace(operation_names())
    colours = colours_of(operations.unique())
    fills = operations.map(colours)
    ax.barh(rows, timeline["minutes"] / 60, left=timeline["start_h"], color=fills, height=0.7)
    ax.set_yticks(rows.unique(), [as_typed(name) for name in timeline.groupby(rows)["leg"].first()])
    ax.invert_yaxis()
    deadline = ax.axvline(allowed_h, color=INK, ls="--", lw=1, label=text("deadline"))
    legend_below(ax, 6, [*(Patch(color=c, label=name) for name, c in colours.items()), deadline])
    return ax


@styled
def plot_critical_flows(lines: pd.DataFrame, points: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Figure 1 of paper 4, with the points that its text reads from it."""
    ax = plot_lines(
        lines, text("useful length of the track, wagons"), text("critical flow, wagons a day"), ax
    )
    ax.vlines(points["track"], points["flow"], points["recomputed"], color=GREY, zorder=1)
    ax.scatter(
        points["track"], points["flow"], marker="x", color=INK, label=text("printed"), zorder=3
    )
    ax.legend()
    return ax


@styled
def plot_specialisation(
    table: pd.DataFrame, track_wagons: Sequence[float], train_wagons: float, ax: Axes | None = None
) -> Axes:
    """Each track to scale, with the destinations that it serves."""
    ax = axes_for(ax, text("useful length, wagons"), text("track"), 1.5 + 0.22 * len(track_wagons))
    uses = {
        SKY: text("own track"),
        GREEN: text("second track"),
        ORANGE: text("shared"),
        GREY: text("spare"),
    }
    for track, wagons in enumerate(track_wagons, 1):
        first, second = (table[table[c].isin([track])] for c in ("track", "second_track"))
        colour = ORANGE if len(first) > 1 else SKY if len(first) else GREEN
        names = [as_typed(name, 22) for name in (*first["destination"], *second["destination"])]
        ax.barh(track, wagons, color=colour if names else GREY, alpha=0.75)
        ax.text(1, track, " + ".join(names), va="center", fontsize=8)
    ax.set_yticks(range(1, len(track_wagons) + 1))
    ax.set_ylim(len(track_wagons) + 0.6, 0.4)
    train = ax.axvline(train_wagons, color=INK, ls="--", lw=1, label=text("a train"))
    legend_below(ax, 5, [*(Patch(color=c, alpha=0.75, label=u) for c, u in uses.items()), train])
    return ax


@styled
def plot_train_graph(paths: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The time-distance graph of one day. Stations are evenly spaced."""
    ax = axes_for(ax, text("time of day, h"), text("station"), 3.0)
    names = {"even": text("even train"), "odd": text("odd train")}
    for (name, path), colour in zip(paths.groupby("train"), (ORANGE, BLUE), strict=True):
        for days in range(int(path["hour"].max() // 24) + 1):
            label = "" if days else names[str(name)]
            ax.plot(path["hour"] - 24 * days, path["station"], color=colour, label=label)
    last = paths["station"].max()
    ax.set_yticks(range(last + 1), [text("start"), *map(str, range(1, last)), text("end")])
    ax.set(xlim=(0, 24), xticks=range(0, 25, 2), ylim=(last, 0))
    ax.grid(alpha=0.25)
    legend_below(ax, 2)
    return ax


@styled
def plot_offsets(
    curve: pd.Series, marks: Mapping[str, tuple[float, float]], ax: Axes | None = None
) -> Axes:
    """Wagon-hours against the offset, with named (offset, wagon-hours) points."""
    ax = axes_for(ax, text("odd departure minus even departure, h"), text("wagon-hours a day"))
    ax.plot(curve, color=BLUE)
    for (name, (offset_h, cost)), colour, marker in zip(
        marks.items(), (ORANGE, GREEN, RED), "so*", strict=False
    ):
        ax.scatter((offset_h + 12) % 24 - 12, cost, 70, colour, marker=marker, label=name, zorder=3)
    ax.set(xlim=(-12, 12), xticks=range(-12, 13, 3), ylim=(0, None))
    ax.legend(loc="lower left")
    return ax
