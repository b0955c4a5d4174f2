"""Tracks against their length: the share of trains served, and the mean minutes."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from yardlib.shell.plots.style import BLUE, RED, axes_for, ink_on, legend_below, styled
from yardlib.sorting.tradeoff import COMPARED_PERCENT, TradeOff
from yardlib.words import text

_SHADES = LinearSegmentedColormap.from_list("served", ["#F7F7F7", BLUE])


@styled
def plot_trade_off(result: TradeOff, ax: Axes | None = None) -> Axes:
    """A cell for each yard of like tracks, and a mark where the station's own yard lies."""
    table = result.table.pivot(index="tracks", columns="track_length_m")
    served, minutes = table["served_percent"], table["mean_minutes"]
    ax = axes_for(
        ax, text("length of each track, m"), text("sorting tracks"), 1.5 + 0.5 * len(served)
    )
    # The shades are spent mostly on the high shares, among which a yard is chosen.
    shades = (served.to_numpy() / 100) ** 4
    edges = [np.arange(count + 1) - 0.5 for count in served.shape[::-1]]
    ax.pcolormesh(*edges, shades, cmap=_SHADES, vmin=0, vmax=1, ec="white", lw=1.5)
    for (row, column), shade in np.ndenumerate(shades):
        label = _figures(served.iat[row, column], minutes.iat[row, column], "\n")
        ink = ink_on(to_hex(tuple(_SHADES(shade))))
        ax.text(column, row, label, ha="center", va="center", size=8, color=ink)
    ax.set_xticks(range(served.shape[1]), [f"{length_m:g}" for length_m in served.columns])
    ax.set_yticks(range(len(served)), [str(tracks) for tracks in served.index])
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    meaning = text(
        "trains served; where at least {percent}% are, the mean time of the same trains",
        percent=COMPARED_PERCENT,
    )
    keys: list[Patch | Line2D] = [Patch(color=BLUE, label=meaning)]
    if result.own:
        keys.append(_mark(ax, result.own, list(served.columns), list(served.index)))
    legend_below(ax, 1, keys)
    return ax


def _figures(percent: float, minutes: float, between: str) -> str:
    # Rounded down, so that only a yard that serves every train shows 100%.
    share = f"{math.floor(percent + 1e-9)}%"
    return share if math.isnan(minutes) else share + between + text("{n:.1f} min", n=minutes)


def _mark(ax: Axes, own: dict[str, float], lengths_m: list[float], counts: list[int]) -> Line2D:
    """The mark keeps to the lower edge of its row, and beyond the cells to their border."""
    tracks, length_m = own["tracks"], own["track_length_m"]
    column = np.interp(length_m, lengths_m, range(len(lengths_m)), -0.5, len(lengths_m) - 0.5)
    row = np.interp(tracks, counts, np.arange(len(counts)) - 0.38, -0.5, len(counts) - 0.5)
    figures = _figures(own["served_percent"], own["mean_minutes"], ", ")
    label = text("this station (tracks: {n:g}, long enough): {figures}", n=tracks, figures=figures)
    if length_m < math.inf:
        label = text(
            "this station (tracks: {n:g}, mean length {length:.0f} m): {figures}",
            n=tracks,
            length=length_m,
            figures=figures,
        )
    return ax.plot(column, row, "^", ms=10, color=RED, mec="white", clip_on=False, label=label)[0]
