"""What only old notebooks and scripts use. `released` gives it its old names."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Collection, Generator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
import simpy
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from yardlib import checks
from yardlib.paper.economics import Economics, annual_benefit
from yardlib.shell.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    SKY,
    WINE,
    as_typed,
    axes_for,
    legend_below,
    new_figure,
    styled,
)
from yardlib.shell.workbook.book import Workbook
from yardlib.sorting.codes import code_count, rotation
from yardlib.sorting.problem import MAX_TRACKS, TOLERANCE_M
from yardlib.statistics.days import find_days
from yardlib.statistics.intervals import mean_and_margin
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import message, text, translated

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


@dataclass(slots=True)
class Lot:
    """Wagons `first` to `last` - 1 of one train's group, which have so far stayed together."""

    train: int
    destination: str
    ends_m: tuple[float, ...]
    first: int
    last: int
    overflowed: bool = False
    on_track: float = math.nan
    gathered: float = math.nan
    cleared: float = math.nan

    @property
    def length_m(self) -> float:
        return self.ends_m[self.last] - self.ends_m[self.first]


class ClassificationTrack:
    """A track on which wagons gather into trains (paper 1, formulas 11 to 15)."""

    def __init__(
        self,
        clock: simpy.Environment,
        useful_m: float,
        train_m: float,
        completion_minutes: float,
        lots: list[Lot],
    ) -> None:
        self.clock, self.useful_m, self.train_m = clock, useful_m, train_m
        self.completion_minutes, self.lots = completion_minutes, lots
        self.gathering: deque[Lot] = deque()
        self.overflow: deque[Lot] = deque()
        self.filled_m = 0.0
        self.is_completing = False

    @property
    def empty_m(self) -> float:
        """Paper 1, formula 15."""
        return self.useful_m - self.filled_m

    def receive(self, lot: Lot) -> None:
        """Add wagons to the filled length (paper 1, formula 11)."""
        self.lots.append(lot)
        self.overflow.append(lot)
        self._move_up()
        if self.overflow:
            self.overflow[-1].overflowed = True
        if not self.is_completing and self.has_train():
            self.is_completing = True
            self.clock.process(self.complete_trains())

    def has_train(self) -> bool:
        """Paper 1, formulas 12 and 13. A track that can take no more has a train too."""
        return self.filled_m >= self.train_m - TOLERANCE_M or bool(self.overflow)

    def complete_trains(self) -> Generator[simpy.Event, None, None]:
        """Take whole wagons up to a train's length away; the rest stay (paper 1, formula 14)."""
        while self.has_train():
            leaving = self._take(self.gathering, self.train_m)
            for lot in leaving:
                lot.gathered = self.clock.now
            yield self.clock.timeout(self.completion_minutes)
            for lot in leaving:
                lot.cleared = self.clock.now
                self.filled_m -= lot.length_m
            self._move_up()
        self.is_completing = False

    def _move_up(self) -> None:
        for lot in self._take(self.overflow, self.empty_m):
            lot.on_track = self.clock.now
            self.filled_m += lot.length_m
            self.gathering.append(lot)

    def _take(self, queue: deque[Lot], room_m: float) -> list[Lot]:
        """The wagons at the front of a queue that fit in a length; a lot may be split."""
        taken = []
        room_m += TOLERANCE_M
        while queue and queue[0].length_m <= room_m:
            taken.append(queue.popleft())
            room_m -= taken[-1].length_m
        if queue:
            lot = queue[0]
            fitting = bisect_right(lot.ends_m, lot.ends_m[lot.first] + room_m) - 1
            if fitting > lot.first:
                taken.append(replace(lot, last=fitting))
                self.lots.append(taken[-1])
                lot.first = fitting
        return taken
