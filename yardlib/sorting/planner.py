"""Plan the sorting of one train."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from yardlib import checks
from yardlib.errors import NoPlanExists, NoPlanFound, YardWarning
from yardlib.sorting import textbook
from yardlib.sorting.problem import (
    OBJECTIVES,
    Cycle,
    Moves,
    Problem,
    Track,
    check_effort,
    make_problem,
)
from yardlib.sorting.replay import InvalidPlan, Replay, replay
from yardlib.timing import Timing
from yardlib.words import counted, text, translated

METHODS = ("optimal", "fibonacci", "by-group", "radix")
# A searched plan that may be further than this from the best comes with a warning.
WIDE_GAP = 0.15


@dataclass(frozen=True, repr=False)
class Plan:
    """A checked plan. Its bounds hold for every plan of the same train on the same tracks.

    Attributes
    ----------
    minutes
        The time of the whole plan, with the finish.
    cycles, assembly
        What each cycle fetches and where each wagon rolls; then the tracks to join, from the head.
    lower_bound_minutes, lower_bound_cycles
        What no plan can beat.
    """

    method: str
    objective: str
    moves: Moves
    lower_bound_minutes: float
    lower_bound_cycles: int
    problem: Problem = field(compare=False)
    replay: Replay = field(compare=False)

    @property
    def minutes(self) -> float:
        return self.replay.minutes

    @property
    def cycles(self) -> tuple[Cycle, ...]:
        return self.moves.cycles

    @property
    def assembly(self) -> tuple[int, ...]:
        return self.moves.assembly

    @property
    def sortings(self) -> int:
        """The number of cycles."""
        return len(self.moves.cycles)

    @property
    def half_trips(self) -> int:
        """The shunting trips: each run of the locomotive without reversing, humping aside."""
        return sum(step.operation in ("run light", "pull", "push") for step in self.replay.steps)

    @property
    def needed_lengths_m(self) -> tuple[float, ...]:
        """The most that stands on each track at any time."""
        return self.replay.peak_lengths_m

    @property
    def proved_optimal(self) -> bool:
        """Whether no plan within the yard model can do better on the objective."""
        if self.objective == "cycles":
            return self.sortings <= self.lower_bound_cycles
        return self.minutes <= self.lower_bound_minutes + 1e-7

    @property
    def gap(self) -> float:
        """The share by which the minutes exceed the lower bound."""
        excess = self.minutes - self.lower_bound_minutes
        return excess / self.lower_bound_minutes if excess > 1e-7 else 0.0

    @property
    def verdict(self) -> str:
        """Only a proved plan is "optimal"; any other is "best found", or made "by rule"."""
        if self.proved_optimal:
            return "optimal"
        return "best found" if self.method == "optimal" else "by rule"

    @property
    def warning(self) -> str:
        """A sentence if the best plan found may be far from the best; otherwise empty."""
        if self.verdict != "best found" or self.objective != "minutes" or self.gap <= WIDE_GAP:
            return ""
        return text(
            "The gap is wide, so a much quicker plan may exist; a higher effort may narrow it."
        )

    @property
    def is_already_in_order(self) -> bool:
        return list(self.problem.ranks) == sorted(self.problem.ranks)

    def time_table(self) -> pd.DataFrame:
        """A row per operation, as in Table 1 of paper 1."""
        columns = ["stage", "operation", "track", "wagons", "cuts", "minutes"]
        table = pd.DataFrame([vars(step) for step in self.replay.steps], columns=columns)
        table = table.astype({"track": "Int64", "cuts": "Int64"})
        if self.problem.is_named:
            table["track"] = table["track"].map(dict(enumerate(self.problem.names, 1)))
        return table

    def to_dict(self) -> dict[str, Any]:
        facts = (
            "method",
            "objective",
            "minutes",
            "lower_bound_minutes",
            "lower_bound_cycles",
            "proved_optimal",
            "verdict",
            "gap",
            "warning",
            "sortings",
            "half_trips",
        )
        return {
            "cycles": [
                {"pull": list(c.pulled) if c.pulled[1:] else c.pull, "to": list(c.to)}
                for c in self.cycles
            ],
            "cuts": [cycle.cuts(self.problem.longest_cut_wagons) for cycle in self.cycles],
            "track_names": list(self.problem.names),
            "assembly": list(self.assembly),
            **{name: getattr(self, name) for name in facts},
            "needed_lengths_m": [round(length, 6) for length in self.needed_lengths_m],
        }

    def summary(self) -> str:
        sentences = [
            counted(
                "{minutes:.1f} min, {n} cycle and {trips} half-trips.",
                "{minutes:.1f} min, {n} cycles and {trips} half-trips.",
                self.sortings,
                minutes=self.minutes,
                trips=self.half_trips,
            ),
            self._standing(),
            self.warning,
        ]
        return " ".join(filter(None, sentences))

    def _standing(self) -> str:
        bound = math.floor(self.lower_bound_minutes * 10) / 10
        if self.proved_optimal and self.objective == "cycles":
            return text("Optimal: proved to take the fewest cycles within the yard model.")
        if self.proved_optimal:
            return text("Optimal: proved to take the least minutes within the yard model.")
        if self.method != "optimal":
            return text(
                "Made by the {method} method; no plan takes under {bound:.1f} min.",
                method=translated(self.method),
                bound=bound,
            )
        if self.objective == "cycles":
            return counted(
                "Best found; no plan has fewer than {n} cycle.",
                "Best found; no plan has fewer than {n} cycles.",
                self.lower_bound_cycles,
            )
        return text(
            "Best found; no plan takes under {bound:.1f} min, a gap of {gap:.1%}.",
            bound=bound,
            gap=math.ceil(self.gap * 1000) / 1000,
        )

    def __repr__(self) -> str:
        return f"Plan: {self.summary()}"


def plan_sorting(
    groups: Iterable[float],
    tracks: int | Sequence[Track],
    *,
    method: str = "optimal",
    objective: str = "minutes",
    track_length_m: float | Sequence[float] | None = None,
    wagon_length_m: float | Sequence[float] | None = None,
    timing: Timing | None = None,
    effort: float = 1.0,
    tighten_bound: bool = True,
    gather: bool = False,
    longest_cut_wagons: int | None = None,
    longest_pull_m: float | None = None,
    advise: bool = True,
) -> Plan:
    """Plan how to put a train in ascending order. The same arguments give the same plan.

    Parameters
    ----------
    groups
        A rank for each wagon, in humping order. Wagons of one rank may end in any order.
    tracks
        A number of tracks, or a `Track` for each.
    method
        "optimal", "fibonacci" (paper 1), "by-group" (a track for each) or "radix".
    objective
        What "optimal" makes least: "minutes", or "cycles" and then minutes.
    track_length_m, wagon_length_m
        One length in metres for all, or one for each. By default tracks are long enough.
    timing
        The constants of shunting; by default those of Table 1 in paper 1.
    effort
        How long to search, as a multiple of the default number of steps; at most 100.
    tighten_bound
        False saves time by settling for a weaker, but still true, lower bound.
    gather
        Whether a cycle may fetch several tracks at once.
    longest_cut_wagons
        A longer run of wagons for one track rolls in several cuts.
    longest_pull_m
        The most metres that a cycle may draw out of the sorting tracks.
    advise
        False saves time in a refusal, which then does not say what tracks would suffice.

    Returns
    -------
    A `Plan`, which an independent checker has replayed.

    Raises
    ------
    NoPlanExists
        If the train provably cannot be sorted on these tracks.
    NoPlanFound
        If the method finds no plan within the track lengths.

    Examples
    --------
    >>> plan = plan_sorting([7, 5, 4, 6, 3, 1, 2], tracks=2)
    >>> round(plan.minutes, 2), plan.proved_optimal
    (27.42, True)
    >>> plan_sorting([2, 1, 2], 2, method="fibonacci").to_dict()["cycles"]
    [{'pull': None, 'to': [2, 1, 2]}]
    >>> yard = [Track(length_m=45), Track(length_m=60, distance_m=250)]
    >>> max(plan_sorting([4, 2, 3, 1, 2], yard).needed_lengths_m) <= 60
    True
    """
    checks.one_of(METHODS, method=method)
    checks.one_of(OBJECTIVES, objective=objective)
    check_effort(effort)
    problem = make_problem(
        groups,
        tracks,
        track_length_m,
        wagon_length_m,
        timing,
        gather=gather,
        longest_cut_wagons=longest_cut_wagons,
        longest_pull_m=longest_pull_m,
    )
    if not problem.ranks:
        nothing = Moves((), ())
        return Plan(method, objective, nothing, 0.0, 0, problem, replay(problem, nothing))
    plan = _plan(problem, method, objective, effort, tighten_bound, advise)
    if tighten_bound and plan.warning:
        warnings.warn(plan.summary(), YardWarning, stacklevel=2)
    return plan


def _plan(
    problem: Problem, method: str, objective: str, effort: float, tighten_bound: bool, advise: bool
) -> Plan:
    # Imported here, so that only those who plan wait for numba.
    from yardlib.sorting import optimal, sizing
    from yardlib.sorting.search.model import Model
    from yardlib.sorting.search.run import Search

    model = Model(problem)
    try:
        if cause := optimal.obstacle(model):
            raise NoPlanExists(cause)
        best = (
            optimal.solve(model, objective, effort, tighten_bound) if method == "optimal" else None
        )
    except (NoPlanExists, NoPlanFound) as refusal:
        remedies = sizing.advice(problem) if advise else []
        raise type(refusal)(" ".join([str(refusal), *remedies])) from None
    if not best:
        moves, checked = _by_rule(problem, method)
        bound = Search(model).prove(effort * tighten_bound / 4, checked.minutes)
        best = optimal.Solution(moves, checked, bound, optimal.least_cycles(model))
    bound = min(best.least_minutes, best.replay.minutes)
    return Plan(method, objective, best.moves, bound, best.least_cycles, problem, best.replay)


def _by_rule(problem: Problem, method: str) -> tuple[Moves, Replay]:
    if method == "radix":
        moves = textbook.radix_moves(problem.ranks, problem.tracks, problem.gather)
    else:
        rule = textbook.fibonacci_moves if method == "fibonacci" else textbook.by_group_moves
        moves = rule(problem.ranks, problem.tracks)
    try:
        return moves, replay(problem, moves)
    except InvalidPlan as fault:
        roomy = replace(problem, track_lengths_m=(math.inf,) * problem.tracks, longest_pull_m=None)
        needed = ", ".join(str(math.ceil(m)) for m in replay(roomy, moves).peak_lengths_m if m)
        raise NoPlanFound(
            text(
                "The {method} method does not fit. {fault} It needs tracks of {lengths} m; the "
                "optimal method may manage with less.",
                method=translated(method),
                fault=fault,
                lengths=needed,
            )
        ) from None
