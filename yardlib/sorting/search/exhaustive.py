"""Try every way of giving one scheme's codes to a short train, with exact times."""

from yardlib.sorting.search.assignment import Assignment
from yardlib.sorting.search.model import EPSILON, Best, Effort

MOST_WAGONS = 12


def try_every_code(assignment: Assignment, best: Best, effort: Effort) -> None:
    """Offer `best` every plan of the scheme that could beat it. The costs given must be bounds."""
    model, scheme, codes = assignment.model, assignment.scheme, assignment.codes
    lengths = model.problem.lengths_m
    to_go = assignment.costs_to_go(assignment.running_costs()).tolist()
    rates = list(zip(assignment.per_wagon.tolist(), assignment.per_metre.tolist(), strict=True))
    routes = [scheme.fills_of(code) for code in codes]
    room_m = [model.room_m[track] for track in scheme.tracks]
    group_ends = [model.wagons.index(group[0]) + 1 for group in model.groups]
    chosen = [0] * model.size

    def extend(place: int, cost: float, floor: tuple[int, int], top: tuple[int, int]) -> None:
        """`floor` is the last (code, wagon) of the groups before; `top` is the last so far."""
        if place == model.size:
            effort.spend(4)
            if (exact := model.exact_cost(scheme, chosen)) < best.cost - EPSILON:
                best.offer(exact, scheme.moves(chosen))
            return
        wagon = model.wagons[place]
        length_m, end = lengths[wagon], group_ends[model.problem.ranks[wagon]]
        first = floor[0] + (wagon < floor[1])
        if not effort.spend(1 + (len(codes) - first) / 10):
            return
        for index in range(first, len(codes)):
            highest = max(top, (index, wagon))
            total = cost + rates[index][0] + rates[index][1] * length_m
            if total + to_go[highest[0]][end] >= best.cost - EPSILON:
                continue
            if any(room_m[fill] < length_m for fill in routes[index]):
                continue
            chosen[wagon] = codes[index]
            for fill in routes[index]:
                room_m[fill] -= length_m
            extend(place + 1, total, highest if place + 1 == end else floor, highest)
            for fill in routes[index]:
                room_m[fill] += length_m

    extend(0, assignment.fixed, (0, -1), (0, -1))
