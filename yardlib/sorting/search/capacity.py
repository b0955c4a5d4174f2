"""Give a scheme's codes to the wagons without overfilling a track.

Prices on the overfull fills (Lagrange multipliers) often prove a scheme hopeless. Otherwise they
steer a beam search that keeps count of every fill.
"""

import numpy as np

from yardlib.sorting.search.assignment import Assignment
from yardlib.sorting.search.model import Effort

_ROUNDS = 24
_BEAM = 250
_BEAM_STEP_EFFORT = 30
_RETURNED = 4


def fitting_codes(assignment: Assignment, limit: float, effort: Effort) -> list[list[int]]:
    """A few cheap ways to code the wagons that fit the tracks and may cost less than `limit`."""
    model = assignment.model
    room_m = np.array([min(model.room_m[t], model.total_m + 1) for t in assignment.scheme.tracks])
    prices = _prices(assignment, room_m, limit, effort)
    if prices is None:
        return []
    effort.spend(_BEAM_STEP_EFFORT * len(assignment.codes))
    return [assignment.wagon_codes(ends) for ends in _beam(assignment, room_m, prices)]


def _prices(
    assignment: Assignment, room_m: np.ndarray, limit: float, effort: Effort
) -> np.ndarray | None:
    """The prices that give the highest bound on the scheme's cost; None if that passes `limit`."""
    prices = best_prices = direction = np.zeros(len(room_m))
    # No assignment costs more than every wagon on the dearest code.
    limit = min(limit, assignment.fixed + assignment.running_costs()[:, -1].max() + 1e-6)
    best, pace = -np.inf, 1.5
    for _ in range(_ROUNDS):
        effort.spend(2 * len(assignment.codes) + 8)
        running = assignment.running_costs(prices)
        to_go = assignment.costs_to_go(running)
        bound = assignment.fixed + to_go[0, 0] - prices @ room_m
        if bound > limit:
            return None
        if bound > best:
            best, best_prices = bound, prices
        else:
            pace *= 0.75
        pieces_m = np.diff(assignment.metres[[0, *assignment.best_ends(running, to_go)]])
        excess_m = pieces_m @ assignment.passes - room_m
        direction = excess_m + 0.5 * direction
        direction[(prices == 0) & (direction < 0)] = 0
        if not direction.any():
            break
        stride = pace * (min(limit - bound, 10) + 0.5) / (direction @ direction)
        prices = np.maximum(prices + stride * direction, 0)
    return best_prices


def _beam(assignment: Assignment, room_m: np.ndarray, prices: np.ndarray) -> list[list[int]]:
    metres, reach = assignment.metres, assignment.model.reach
    running = assignment.running_costs(prices)
    to_go = assignment.costs_to_go(running)
    # What the fills that later codes end in could still take.
    last_fill = np.array([code.bit_length() - 1 for code in assignment.codes])
    later_m = np.r_[np.cumsum(room_m[::-1])[::-1][1:], 0]
    places, costs, loads_m = np.zeros(1, int), np.zeros(1), np.zeros((1, len(room_m)))
    history = []
    for code, passes in enumerate(assignment.passes):
        free_m = (room_m - loads_m)[:, passes > 0].min(axis=1)
        farthest = np.searchsorted(metres, metres[places] + free_m, side="right") - 1
        choices = np.maximum(np.minimum(reach[places], farthest) - places, 0) + 1
        parents = np.repeat(np.arange(len(places)), choices)
        starts = places[parents]
        ends = starts + np.arange(len(parents)) - np.repeat(np.cumsum(choices) - choices, choices)
        totals = costs[parents] + running[code, ends] - running[code, starts]
        scores = (totals + to_go[code + 1, ends]).round(9)
        fill = last_fill[code]
        if code + 1 == len(last_fill) or last_fill[code + 1] != fill:
            scores[metres[-1] - metres[ends] > later_m[fill]] = np.inf
        kept = _varied_best(scores, ends)
        if not len(kept):
            return []
        parents, places, costs = parents[kept], ends[kept], totals[kept]
        loads_m = loads_m[parents] + np.outer(metres[places] - metres[starts[kept]], passes)
        history.append((parents, places))
    chosen = np.argsort((costs - loads_m @ prices).round(9), kind="stable")[:_RETURNED]
    columns = []
    for parents, places in reversed(history):
        columns.append(places[chosen])
        chosen = parents[chosen]
    return np.array(columns[::-1]).T.tolist()


def _varied_best(scores: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The best few at each place in the line-up, so that the beam does not bet on one."""
    order = np.lexsort((scores, ends))
    order = order[np.isfinite(scores[order])]
    rank = np.arange(len(order)) - np.searchsorted(ends[order], ends[order])
    return order[np.lexsort((scores[order], rank))[:_BEAM]]
