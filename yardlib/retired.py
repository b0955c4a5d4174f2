"""Functions that only old notebooks and scripts call. `released` gives them their old names."""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from yardlib import checks
from yardlib.paper.economics import Economics, annual_benefit
from yardlib.shell.plots.style import BLUE, GREY, INK, ORANGE, axes_for, new_figure, styled
from yardlib.shell.workbook.book import Workbook
from yardlib.sorting.codes import code_count, rotation
from yardlib.sorting.problem import MAX_TRACKS
from yardlib.statistics.days import find_days
from yardlib.statistics.intervals import mean_and_margin
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import text

_LONGEST_CODE_TABLE = 100_000


def _dodged(destinations: pd.Series) -> np.ndarray:
    """Whole numbers spread a little sideways, so that trains do not hide one another."""
    return destinations.to_numpy() + (np.arange(len(destinations)) * 0.618 % 1 - 0.5) * 0.36


@styled
def plot_concentration(trains: pd.DataFrame, curves: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Each train's Σp² against its destinations, with a line for each column of `curves`."""
    ax = axes_for(ax, text("destinations in the train, k"), text("Σp² of the train"))
    x = _dodged(trains["destinations"])
    sns.scatterplot(x=x, y=trains["sum_p2"], color=GREY, s=20, label=text("trains"), ax=ax)
    for column, colour, dashes in zip(curves, (BLUE, ORANGE), ("-", "--"), strict=False):
        ax.plot(curves[column], color=colour, ls=dashes, label=column)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_ylim(bottom=0)
    ax.legend()
    return ax


@styled
def plot_residuals(trains: pd.DataFrame) -> Axes:
    """Residuals against destinations and against train size."""
    left, right = new_figure(2.8).subplots(1, 2, sharey=True)
    for ax, x, label in (
        (left, _dodged(trains["destinations"]), text("destinations in the train, k")),
        (right, trains["wagons"].to_numpy(), text("wagons in the train")),
    ):
        axes_for(ax, label, text("Σp² minus c/k"))
        sns.scatterplot(x=x, y=trains["residual"], color=BLUE, s=18, alpha=0.7, ax=ax)
        ax.axhline(0, color=INK, lw=0.8)
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    return left


def code_table(tracks: int, cycles: int) -> pd.DataFrame:
    """For each code, the track that its wagons roll to in each cycle; empty where they stand."""
    checks.whole(1, MAX_TRACKS, tracks=tracks)
    checks.whole(1, 30, cycles=cycles)
    checks.whole(
        1, _LONGEST_CODE_TABLE, **{text("the number of codes"): code_count(tracks, cycles)}
    )
    scheme = rotation(tracks, cycles)
    rows = [
        dict(zip([0, *scheme.fills_of(code)], scheme.route(code), strict=False))
        for code in scheme.codes()
    ]
    table = pd.DataFrame(rows, columns=range(cycles), dtype="Int64")
    pulls = [text("cycle {n}, pull {track}", n=n, track=t) for n, t in enumerate(scheme.pulls, 2)]
    table.columns = [text("cycle {n}", n=1), *pulls]
    table.insert(0, "code", range(1, len(table) + 1))
    return table


def with_sampling_bias(flow_sum_p2: Any, wagons: Any, batch_wagons: float = 1.0) -> Any:
    """The Σp² expected in one train, when the flows behind it have `flow_sum_p2`.

    Exact for wagons that come singly. Geometric batches of mean r count as 2r - 1 wagons each,
    which is close for trains several batches long.
    """
    own_batch = np.minimum((2 * batch_wagons - 1) / wagons, 1)
    return flow_sum_p2 + (1 - flow_sum_p2) * own_batch


def erlang_flow_sum_p2(order: float, destinations: Any) -> Any:
    """The expected Σp² of k flows of Erlang order a: (a + 1)/(a·k + 1)."""
    return (order + 1) / (order * destinations + 1)


def observed_days(wagons: pd.DataFrame) -> float | None:
    """The days that the file covers, or None if its trains are not dated."""
    days = find_days(wagons)
    return days.count if days else None


def price_plans(
    plans: pd.DataFrame,
    rates: Economics,
    *,
    traffic_margin: float = 0,
    overloaded: Collection[str] = (),
) -> pd.DataFrame:
    """Paper 1's formulas for each step from the existing time to the best plans, with a margin.

    The report's saving is `YardAtWork.saving`. Trains
    without a plan earn nothing, and Fibonacci plans count only if they fit nine in ten of the rest.
    There is no row where too few are compared, and no sum for a way that is `overloaded`.
    """
    minutes = plans.assign(existing=rates.existing_minutes)[["existing", "fibonacci", "optimal"]]
    minutes, rows = minutes.dropna(subset="optimal"), []
    is_kept = minutes["fibonacci"].count() >= 0.9 * len(minutes)
    minutes = minutes.dropna() if is_kept else minutes.drop(columns="fibonacci")
    is_enough = len(minutes) >= max(LEAST_TRAINS, len(plans) / 2)
    for old, new in combinations(minutes, 2) if is_enough else []:
        saved = (minutes[old] - minutes[new]).reindex(plans.index, fill_value=0)
        mean, margin = mean_and_margin(saved)
        margin = math.hypot(margin, mean * traffic_margin / (rates.multi_group_trains or 1))
        worth = math.nan if {"existing", old, new} & set(overloaded) else minute_worth(rates)
        times = minutes[[old, new]].mean()
        rows.append((old, new, len(minutes), *times, mean * worth, margin * worth))
    columns = ["from", "to", "trains", "before_minutes", "after_minutes", "benefit", "margin"]
    return pd.DataFrame(rows, columns=columns)


def minute_worth(rates: Economics) -> float:
    """The yearly worth of each minute saved on a sort; the unrounded total is linear in it."""
    half = rates.existing_minutes / 2
    return annual_benefit(replace(rates, proposed_minutes=half)).total / half


def setup_bytes(book: Workbook) -> bytes:
    return book.setup_bytes()


def write_setup(book: Workbook, path: str | Path) -> Path:
    return book.write_setup(path)
