"""Trains as strips of coloured wagons."""

from collections.abc import Callable, Mapping
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from yardlib.shell.plots.style import PALETTE, as_typed, axes_for, ink_on, legend_below, styled
from yardlib.words import text

_MOST_KEYS = 60


@styled
def plot_trains(
    wagons: pd.DataFrame,
    colours: Mapping[str, str],
    label: Callable[[str], str] = str,
    ax: Axes | None = None,
) -> Axes:
    """A strip for each train, to scale.

    Where `colours` lacks some destinations, the colours come round again, and each cut bears its
    destination's number, which counts from the strongest flow.
    """
    trains = list(wagons.groupby("train", sort=False))
    present = wagons["destination"].value_counts(sort=True).index
    is_numbered = not set(present) <= set(colours)
    numbers = {name: n for n, name in enumerate(present, 1)} if is_numbered else {}
    colours = dict(zip(present, cycle(PALETTE), strict=False)) if is_numbered else colours
    listed = [name for name in colours if name in present][:_MOST_KEYS]
    height = 1.7 + 0.24 * len(trains) + 0.035 * len(listed) * is_numbered
    ax = axes_for(ax, text("distance from the head, m"), text("train"), height)
    for row, (_, train) in enumerate(trains):
        starts, destinations = train["length_m"].cumsum() - train["length_m"], train["destination"]
        cuts = (destinations != destinations.shift()).cumsum()
        boxes = train.assign(start=starts).groupby(cuts if is_numbered else train.index, sort=False)
        boxes = boxes.agg({"start": "first", "length_m": "sum", "destination": "first"})
        spans = list(zip(boxes["start"], boxes["length_m"], strict=True))
        fills = [colours[destination] for destination in boxes["destination"]]
        ax.broken_barh(spans, (row - 0.38, 0.76), facecolors=fills, ec="white", lw=0.4)
        for start, length, name in boxes.itertuples(index=False) if is_numbered else ():
            look = {"ha": "center", "va": "center", "color": ink_on(colours[name]), "size": 5.5}
            ax.text(start + length / 2, row, str(numbers[name]), look, in_layout=False)
    ax.set_yticks(range(len(trains)), [as_typed(name, 32) for name, _ in trains])
    ax.set(
        xlim=(0, wagons.groupby("train")["length_m"].sum().max()), ylim=(len(trains) - 0.5, -0.5)
    )
    names = [f"{numbers.get(name, '')} {as_typed(label(name))}".lstrip(" ") for name in listed]
    keys = [Patch(color=colours[d], label=name) for d, name in zip(listed, names, strict=True)]
    legend_below(ax, 7 if max(map(len, names)) < 9 else 5 if is_numbered else 3, keys)
    return ax
