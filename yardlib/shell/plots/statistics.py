"""Figures for group lengths and for the sum of squared shares."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from yardlib.shell.plots.style import BLUE, GREY, INK, ORANGE, as_typed, axes_for, styled
from yardlib.words import text

_MOST_NAMED = 8


@styled
def plot_length_fit(
    histogram: pd.DataFrame, curves: pd.DataFrame, best: int, ax: Axes | None = None
) -> Axes:
    """Observed lengths under the Erlang densities, the best order drawn bold."""
    ax = axes_for(ax, text("length, m"), text("share of lengths per metre"))
    widths = histogram["to_m"] - histogram["from_m"]
    ax.bar(
        histogram["from_m"], histogram["density"], widths, align="edge", color=GREY, ec="white"
    ).set_label(text("data"))
    for order in curves:
        width, dashes = (2.4, "-") if order == best else (1.1, "--")
        ax.plot(curves[order], lw=width, ls=dashes, label=text("Erlang order {order}", order=order))
    ax.set_xlim(left=0)
    ax.legend()
    return ax


@styled
def plot_quantiles(pairs: pd.DataFrame, ax: Axes | None = None) -> Axes:
    ax = axes_for(ax, text("quantile of the fitted law, m"), text("quantile of the data, m"))
    sns.scatterplot(pairs, x="fitted_m", y="observed_m", color=BLUE, s=22, ax=ax)
    ax.axline((0, 0), slope=1, color=INK, lw=0.8)
    return ax


@styled
def plot_flow_sets(sets: pd.DataFrame, rule: float, ax: Axes | None = None) -> Axes:
    """Σp² of each set of flows against its k, with intervals, the rule, and equal flows."""
    ax = axes_for(ax, text("destinations, k"), text("Σp² of the flows"))
    k = np.linspace(max(0.75 * sets["k"].min(), rule), 1.2 * sets["k"].max() + 1)
    ax.plot(k, rule / k, color=ORANGE, label=text("the paper's {c:.2f}/k", c=rule))
    ax.plot(k, 1 / k, color=GREY, ls="--", label=text("equal flows, 1/k"))
    reach = [sets["sum_p2"] - sets["low"] / sets["k"], sets["high"] / sets["k"] - sets["sum_p2"]]
    style = {"fmt": "o", "color": BLUE, "capsize": 3, "label": text("found, with 95% intervals")}
    ax.errorbar(sets["k"], sets["sum_p2"], np.maximum(reach, 0), **style)  # type: ignore[arg-type]
    if sets["k"].is_unique and len(sets) <= _MOST_NAMED:
        for name, x, y in zip(sets["direction"], sets["k"], sets["sum_p2"], strict=True):
            ax.annotate(as_typed(name), (x, y), (7, 5), textcoords="offset points", size=8.5)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax
