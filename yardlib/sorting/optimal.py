"""The best plan for a train, or the reason why there is none."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from yardlib.errors import NoPlanExists, NoPlanFound
from yardlib.sorting.problem import Moves
from yardlib.sorting.replay import InvalidPlan, replay
from yardlib.sorting.search import exhaustive, states
from yardlib.sorting.search.fallback import patient_plans
from yardlib.sorting.search.lower import lower_bound
from yardlib.sorting.search.model import Best, Effort, Model
from yardlib.sorting.search.upper import find_plan
from yardlib.sorting.textbook import fibonacci_moves, radix_moves

# The steps that each part of the search may take at an effort of 1.
_FINDING, _FINDING_WITHIN_LENGTHS, _BOUNDING = 80_000, 300_000, 20_000
_PROVING, _STATES = 600_000, 600_000
# More than any plan's minutes could differ by.
_CYCLE_PENALTY = 1e5


@dataclass(frozen=True)
class Solution:
    """Moves, and a bound on the objective for which they were sought."""

    moves: Moves
    bound: float


def least_minutes_bound(model: Model, minutes: float, effort: float) -> float:
    """Minutes that no plan can beat, given a plan of so many."""
    return lower_bound(model, Best(minutes), Effort(_BOUNDING * effort))


def solve(model: Model, objective: str, effort: float, bound: bool) -> Solution:
    """Search for the plan of least minutes, or of fewest cycles and then least minutes."""
    problem = model.problem
    if objective == "cycles":
        model = Model(problem, _CYCLE_PENALTY)
    best = Best()
    first = [rule(problem.ranks, problem.tracks) for rule in (fibonacci_moves, radix_moves)]
    for moves in [*first, *(patient_plans(model) if model.is_limited else [])]:
        with suppress(InvalidPlan):
            minutes = replay(problem, moves).minutes
            best.offer(minutes + model.cycle_penalty * len(moves.cycles), moves)
    has_few_states = model.is_limited and model.size <= states.MOST_WAGONS
    # Where the search over states can follow, the search over schemes gives up sooner.
    share = effort / (8 if has_few_states else 1)
    find_plan(
        model, best, Effort(share * (_FINDING_WITHIN_LENGTHS if model.is_limited else _FINDING))
    )
    if model.size <= exhaustive.MOST_WAGONS and best.moves:
        least = lower_bound(model, best, Effort(_PROVING * share), exhaustive=True)
    else:
        least = lower_bound(model, best, Effort(_BOUNDING * effort * bound))
    if has_few_states and (least < best.cost or best.moves is None):
        if states.search_states(model, best, Effort(_STATES * effort)):
            least = best.cost
        if least == math.inf:
            raise no_plan(model, "every way of moving the wagons was tried")
    if best.moves is None:
        # No wagon can leave a full yard's track, and on like tracks the fallback finds a plan of
        # one cycle if there is any.
        if model.is_uniform and len(model.kinds) == 1 and _spare_m(model) < problem.lengths_m[0]:
            raise no_plan(model, "the wagons fill every track, and one cycle is not enough")
        raise NoPlanFound(
            f"no plan was found for these track lengths, though one may exist; {_remedy(model)}"
        )
    return Solution(best.moves, least // _CYCLE_PENALTY if model.cycle_penalty else least)


def _spare_m(model: Model) -> float:
    return sum(model.room_m[track] for track in model.tracks) - model.total_m


def check_possible(model: Model) -> None:
    """Refuse what no method could sort."""
    problem = model.problem
    if max(problem.lengths_m) > max(model.room_m[1:]):
        raise no_plan(model, "a wagon is longer than every track")
    if _spare_m(model) < 0:
        raise no_plan(model, f"the tracks cannot hold the train's {model.total_m:.1f} m")
    if len(model.tracks) == 1 and model.chains > 1:
        raise no_plan(model, "one track cannot change the order of wagons")
    if _spare_m(model) < min(problem.lengths_m) / 1000 and model.chains > len(model.tracks):
        raise no_plan(model, "the wagons fill every track, and one cycle is not enough")


def no_plan(model: Model, cause: str) -> NoPlanExists:
    return NoPlanExists(f"no plan exists: {cause}; {_remedy(model)}")


def _remedy(model: Model) -> str:
    """What would suffice, each from a plan that works: longer tracks, or more of them."""
    problem = model.problem
    tracks = max(problem.tracks, 1 + (model.chains > 1))
    distances_m = (problem.timing.distance_m,) * tracks
    roomy = replace(problem, track_lengths_m=(math.inf,) * tracks, distances_m=distances_m)
    needed_m = max(replay(roomy, fibonacci_moves(problem.ranks, tracks)).peak_lengths_m)
    remedy = f"{tracks} track(s) of {math.ceil(needed_m)} m would suffice"
    longest_m = max(problem.track_lengths_m)
    if not max(problem.lengths_m) <= longest_m < math.inf:
        return remedy
    place = pieces = 0
    while place < model.size:
        place, pieces = model.chain_end(place, longest_m), pieces + 1
    return f"{remedy}, and so would {pieces} of {longest_m:g} m"
