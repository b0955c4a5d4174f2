"""Trains as strips of coloured wagons."""

from collections.abc import Callable, Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from yardlib.shell.plots.style import GREY, as_typed, axes_for, legend_below, styled
from yardlib.words import text


@styled
def plot_trains(
    wagons: pd.DataFrame,
    colours: Mapping[str, str],
    label: Callable[[str], str] = str,
    ax: Axes | None = None,
) -> Axes:
    """A strip for each train, to scale. Destinations without a colour are grey."""
    trains = list(wagons.groupby("train", sort=False))
    ax = axes_for(ax, text("distance from the head, m"), text("train"), 1.7 + 0.24 * len(trains))
    for row, (_, train) in enumerate(trains):
        spans = zip(train["length_m"].cumsum() - train["length_m"], train["length_m"], strict=True)
        fills = [colours.get(destination, GREY) for destination in train["destination"]]
        ax.broken_barh(list(spans), (row - 0.38, 0.76), facecolors=fills, ec="white", lw=0.4)
    ax.set_yticks(range(len(trains)), [as_typed(name, 32) for name, _ in trains])
    ax.set(xlim=(0, None), ylim=(len(trains) - 0.5, -0.5))
    present = set(wagons["destination"])
    keys = [Patch(color=c, label=as_typed(label(d))) for d, c in colours.items() if d in present]
    if present - set(colours):
        keys.append(Patch(color=GREY, label=text("others")))
    legend_below(ax, 7 if max(len(str(key.get_label())) for key in keys) < 9 else 3, keys)
    return ax
