"""The sorting problem as a straightforward integer programme, for scipy's milp.

Each wagon is on one track after each cycle. A wagon's place in the finished train is a number
whose digits are its assembly place and the cycles in which it moved, and these numbers must
ascend by group. The factor for cuts is held constant, since it is not linear; the plan that
results is then timed exactly by the checker.
"""

from collections import defaultdict
from itertools import count, pairwise, product

import numpy as np
from scipy import optimize, sparse

from yardlib.sorting.chains import positions_by_group
from yardlib.sorting.problem import follow_routes, make_problem
from yardlib.sorting.replay import replay

TYPICAL_CUTS = 8


def solve_by_milp(groups, tracks, cycles, time_limit):
    """The minutes of the best plan found with at most so many cycles; None if none was."""
    problem = make_problem(groups, tracks)
    timing, wagons, yard = problem.timing, range(len(groups)), range(tracks)
    index, rows, costs = defaultdict(count().__next__), [], {}

    def at_least(low, *terms, high=np.inf):
        rows.append(([(index[name], factor) for name, factor in terms], low, high))

    fixed = sum(timing.cycle_steps(0, 0, 1, timing.distance_m))
    per_wagon = sum(timing.cycle_steps(1, 14.7, TYPICAL_CUTS, timing.distance_m)) - fixed
    for w, c in product(wagons, range(cycles)):
        at_least(1, *((("on", w, c, t), 1) for t in yard), high=1)
    for c in range(1, cycles):
        at_least(0, *((("pull", c, t), 1) for t in yard), high=1)
        for w, t in product(wagons, yard):
            moved, pull, before = ("moved", w, c), ("pull", c, t), ("on", w, c - 1, t)
            at_least(-1, (moved, 1), (pull, -1), (before, -1))
            at_least(-1, (moved, -1), (pull, 1), (before, -1))
            at_least(0, (("on", w, c, t), 1), (before, -1), (moved, 1))
            costs[moved], costs[pull] = per_wagon, fixed
    # The tracks are alike, so they are assembled in the order of their numbers.
    distances = [timing.distance_m] * 2
    joining = [sum(timing.assembly_steps(counts, distances)) for counts in ([0, 0], [0, 1], [1, 0])]
    costs["coupled"] = (joining[1] - joining[0]) * len(groups)
    for w, t in product(wagons, yard[1:]):
        at_least(0, (("used", t), 1), (("on", w, cycles - 1, t), -1))
        at_least(0, ("coupled", 1), (("used", t), -1))
        costs["on", w, cycles - 1, t] = (joining[2] - joining[1]) * t
        costs["used", t] = (
            joining[0] if t == 1 else joining[0] - timing.cycle_steps(0, 0, 1, 338)[0]
        )

    def place(w, sign):
        digits = [(("moved", w, c), sign * 2 ** (c - 1)) for c in range(1, cycles)]
        return digits + [(("on", w, cycles - 1, t), sign * t * 2 ** (cycles - 1)) for t in yard]

    for earlier, later in pairwise(positions_by_group(problem.ranks)):
        for a, b in product(earlier, later):
            at_least(int(a > b), *place(b, 1), *place(a, -1))

    matrix = sparse.dok_array((len(rows), len(index)))
    for row, (terms, _, _) in enumerate(rows):
        for column, factor in terms:
            matrix[row, column] += factor
    result = optimize.milp(
        [costs.get(name, 0) for name in index],
        constraints=optimize.LinearConstraint(
            matrix.tocsr(), *zip(*(r[1:] for r in rows), strict=True)
        ),
        integrality=np.ones(len(index)),
        bounds=optimize.Bounds(0, 1),
        options={"time_limit": time_limit},
    )
    if result.x is None:
        return None
    chosen = {name for name, column in index.items() if result.x[column] > 0.5}
    pulls = [t + 1 for c, t in product(range(cycles), yard) if ("pull", c, t) in chosen]
    routes = [
        [
            t + 1
            for c, t in product(range(cycles), yard)
            if ("on", w, c, t) in chosen and (c == 0 or ("moved", w, c) in chosen)
        ]
        for w in wagons
    ]
    return replay(problem, follow_routes(routes, pulls, range(1, tracks + 1))).minutes
