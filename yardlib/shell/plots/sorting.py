"""The tracks after each cycle of a plan, after Figure 4 of paper 1."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from yardlib.shell.plots.style import (
    GREY,
    PALETTE,
    as_typed,
    axes_for,
    ink_on,
    legend_below,
    styled,
)
from yardlib.sorting.problem import Moves, Problem, track_name
from yardlib.sorting.replay import Replay
from yardlib.words import counted, text

_MOST_STAGES_DRAWN = 12
# In a longer train, a run of one group gets one number.
_MOST_WAGONS_NUMBERED = 24

Row = tuple[str, Sequence[int]]


def plan_stages(moves: Moves, replay: Replay, assembled: bool = True) -> dict[str, list[Row]]:
    """The stages of a plan, for `plot_stages`. A cycle that gathers tracks has one more before it.

    Parameters
    ----------
    moves, replay
        Those of a `Plan`.
    assembled
        Whether to end with the finished train.

    Returns
    -------
    For each stage's title, the tracks in use and the wagons on each, counted from 0 as they
    arrived.

    Examples
    --------
    >>> plan = plan_sorting([2, 1], 2)
    >>> plan_stages(plan.moves, plan.replay)["Ready to leave"]
    [('train', (1, 0))]
    """
    used = sorted({track for cycle in moves.cycles for track in cycle.to})
    labels = [text("track {track}", track=track_name(track, replay.names)) for track in used]
    stages: dict[str, list[Row]] = {text("On arrival"): [(text("train"), replay.rolled[0])]}
    for number, (cycle, yard) in enumerate(zip(moves.cycles, replay.yards, strict=True), 1):
        values = {"cycle": number, "source": cycle.source_named(replay.names)}
        if len(cycle.pulled) > 1:
            title = text("Cycle {cycle} gathers {source}", **values)
            stages[title] = [(text("gathered"), replay.rolled[number - 1])]
        rows: list[Row] = [(label, yard[t - 1]) for label, t in zip(labels, used, strict=True)]
        stages[text("After cycle {cycle}, which sorts {source}", **values)] = rows
    if assembled:
        stages[text("Ready to leave")] = [(text("train"), replay.train)]
    return stages


@styled
def plot_stages(
    problem: Problem,
    stages: Mapping[str, list[Row]],
    names: Sequence[str] = (),
    ax: Axes | None = None,
) -> Axes:
    """Draw the stages of a plan, with the wagons to scale, numbered and coloured by group.

    Parameters
    ----------
    problem
        That of a `Plan`.
    stages
        What `plan_stages` gives.
    names
        The groups' names in order, for a legend.
    ax
        Axes to draw on; by default those of a new figure.

    Returns
    -------
    The axes, ready for `Display.figure`.

    Examples
    --------
    >>> plan = plan_sorting([2, 1], 2, wagon_length_m=14)
    >>> plot_stages(plan.problem, plan_stages(plan.moves, plan.replay)).get_xlim() == (0, 28)
    True
    """
    titles = list(stages)
    if (left_out := len(titles) - _MOST_STAGES_DRAWN - 2) > 0:
        gap = counted("… {n} more stage, not drawn …", "… {n} more stages, not drawn …", left_out)
        titles, stages = [*titles[:_MOST_STAGES_DRAWN], gap, *titles[-2:]], {**stages, gap: []}
    lines = sum(len(stages[title]) + 1.3 for title in titles)
    ax = axes_for(ax, text("distance from the head end of the track, m"), "", 1.2 + 0.19 * lines)
    total_m = sum(problem.lengths_m)
    line, ticks = 0.0, {}
    for title in titles:
        ax.text(0, line + 0.15, as_typed(title, 90), va="center", fontsize=8.5, weight="bold")
        for label, wagons in stages[title]:
            ticks[line := line + 1] = as_typed(label, 20)
            _draw_track(ax, problem, wagons, line, total_m)
        line += 1.3
    ax.hlines(list(ticks), 0, total_m, color=GREY, lw=0.6, zorder=0)
    ax.set_yticks(list(ticks), list(ticks.values()), fontsize=8)
    ax.set(xlim=(0, total_m), ylim=(line - 0.6, -0.6))
    ax.spines["left"].set_visible(False)
    ax.tick_params(left=False)
    if 0 < len(names) <= 2 * len(PALETTE):
        labels = [f"{rank}: {as_typed(name, 24)}" for rank, name in enumerate(names, 1)]
        keys = [Patch(color=_colour(rank), label=label) for rank, label in enumerate(labels)]
        legend_below(ax, 6 if max(map(len, labels)) < 11 else 3, keys)
    return ax


def _colour(rank: int) -> str:
    return PALETTE[rank % len(PALETTE)]


def _draw_track(
    ax: Axes, problem: Problem, wagons: Sequence[int], line: float, total_m: float
) -> None:
    spans, fills, end_m = [], [], 0.0
    is_short = len(problem.ranks) <= _MOST_WAGONS_NUMBERED
    for (rank, _), run in groupby(wagons, key=lambda w: (problem.ranks[w], w * is_short)):
        start_m = end_m
        for wagon in run:
            spans.append((end_m, problem.lengths_m[wagon]))
            fills.append(_colour(rank))
            end_m += problem.lengths_m[wagon]
        if end_m - start_m > total_m * 0.009 * len(str(rank + 1)):
            middle_m, ink = (start_m + end_m) / 2, ink_on(_colour(rank))
            number = ax.text(middle_m, line, str(rank + 1), color=ink, size=7)
            number.set(ha="center", va="center_baseline", in_layout=False)
    ax.broken_barh(spans, (line - 0.42, 0.84), facecolors=fills, ec="#FFFFFF66", lw=0.4)
