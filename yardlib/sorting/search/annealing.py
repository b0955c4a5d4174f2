"""Give one scheme's codes to the wagons, by simulated annealing on the exact cost.

Codes sort the train exactly when (code, arrival position) rises from each group to the next.
"""

import math

import numpy as np

from yardlib.sorting.search.compiled import below, step, uniform
from yardlib.sorting.search.schemes import write
from yardlib.sorting.search.state import EPSILON, MOST_CODES, NEVER, State

_REWEIGH_EVERY = 16


@step
def exact_cost(s: State, is_partial: bool) -> float:
    """The minutes of the wagons' codes, found by playing the moves through.

    When a stage begins, `standing` has all the wagons of its fills in rolling order, since only
    earlier stages feed them. A fill that stays empty is not fetched. Sets `overflow` and `penalty`.

    With `is_partial`, wagons of code -1 are left out, every fill is taken as used, and cycles have
    at least `cuts.least`. That is a bound on every way of adding those wagons.
    """
    train, rates, scheme, trial = s.train, s.rates, s.scheme, s.trial
    size, standing, count, load_m = train.wagons, trial.standing, trial.count, s.limits.load_m
    for fill in range(1, scheme.fills + 1):
        count[fill], load_m[fill] = 0, 0.0
    count[0], load_m[0] = size, train.total_m
    minutes, all_cuts, work = rates.arrival, 0, 20
    trial.overflow = trial.penalty = 0.0
    for stage in range(scheme.cycles + 1):
        cuts = run = before = wagons = joined = 0
        stage_m, tail, is_cycle = 0.0, 0, stage < scheme.cycles
        for fill in range(scheme.first_fill[stage], scheme.first_fill[stage + 1]):
            if not (count[fill] or is_partial):
                continue
            wagons += count[fill]
            stage_m += load_m[fill]
            if stage:
                tail = scheme.track[fill]
                minutes += rates.push[tail] + count[fill] * (rates.coupled + joined * rates.carried)
                if joined or is_cycle:
                    minutes += rates.pull[tail]
                joined += 1
                _check_fit(s, fill)
            for place in range(fill * size, fill * size + count[fill] * is_cycle):
                wagon = standing[place]
                if trial.code[wagon] >= 0:
                    target = s.routes.target[stage * MOST_CODES + trial.code[wagon]]
                    standing[target * size + count[target]] = wagon
                    count[target] += 1
                    load_m[target] += train.length_m[wagon]
                    is_new = (target != before) | (run == s.yard.longest_cut)
                    cuts += is_new
                    run, before = 1 if is_new else run + 1, target
        if stage:
            load_m[scheme.fills + stage] = stage_m
        if joined:
            minutes += rates.light[tail] - rates.push[tail]
            if is_cycle:
                minutes += wagons * rates.pulled
                _check_fit(s, scheme.fills + stage)
        if is_cycle and (wagons or is_partial):
            cuts = max(cuts, s.cuts.least[stage] if is_partial else 1)
            minutes += wagons * rates.per_wagon + stage_m * rates.per_metre * (1 - 0.5 / cuts)
            all_cuts += cuts
            work += wagons
    if is_partial:
        all_cuts = max(all_cuts, train.splits + scheme.cycles)
    s.work -= 5 * work
    return minutes + all_cuts * rates.per_cut


@step
def _check_fit(s: State, limit: int) -> None:
    """Count a limit's excess in wagons. Any excess at all counts for 0.3, to be worth removing."""
    limits = s.limits
    if limits.load_m[limit] > limits.limit_m[limit]:
        wagons = (
            0.3 + (limits.load_m[limit] - limits.limit_m[limit]) * s.train.wagons / s.train.total_m
        )
        s.trial.overflow += wagons
        s.trial.penalty += wagons * limits.weight[limit]


@step
def offer(s: State, minutes: float) -> None:
    """Keep the codes in hand if they are the best plan so far."""
    if s.trial.overflow == 0 and minutes < s.best.minutes - EPSILON:
        s.best.minutes = minutes
        write(s, s.best.row)
        for wagon in range(s.train.wagons):
            s.best.code[wagon] = s.trial.code[wagon]


@step
def anneal(s: State, moves: int) -> float:
    """Improve the codes in hand. Gives the least cost met, with a high penalty for overflow.

    The codes always sort the train; only lengths may be broken, at a price. After each move `code`
    equals `old_code`, whose cost is `held`. The first move only weighs the codes in hand. The heat
    falls from `unit`, about what one wagon's detour costs, to a tenth of that.
    """
    train, rates, limits, trial = s.train, s.rates, s.limits, s.trial
    unit = (
        rates.carried
        + rates.per_wagon
        + rates.per_metre * train.total_m / train.wagons
        + 0.6 * rates.per_cut
    )
    last_limit = s.scheme.fills + s.scheme.cycles
    for limit in range(1, last_limit + 1):
        limits.weight[limit] = 4 * unit
    heat, cooling, growth = unit, math.exp(-2.3 / moves), 1.1 + 60 / (moves + 100)
    held = least = NEVER
    for move in range(moves):
        is_reweighing = move % _REWEIGH_EVERY == 0
        if is_reweighing or _propose(s):
            minutes = exact_cost(s, np.bool_(False))
            offer(s, minutes)
            least = min(least, minutes + (20 * trial.overflow + 6 * (trial.overflow > 0)) * unit)
            if is_reweighing:
                # A limit that stays broken grows dearer, until its excess is passed on.
                trial.penalty = 0.0
                for limit in range(1, last_limit + 1):
                    if limits.load_m[limit] > limits.limit_m[limit]:
                        limits.weight[limit] = min(limits.weight[limit] * growth, 200 * unit)
                    else:
                        limits.weight[limit] = max(limits.weight[limit] / growth**0.25, unit)
                    _check_fit(s, limit)
            rise = -1.0 if is_reweighing else minutes + trial.penalty - held
            if rise <= 0 or (rise < 12 * heat and uniform(s) < math.exp(-rise / heat)):
                held = minutes + trial.penalty
                for wagon in range(train.wagons):
                    trial.old_code[wagon] = trial.code[wagon]
        for wagon in range(train.wagons):
            trial.code[wagon] = trial.old_code[wagon]
        heat *= cooling
        s.work -= 80
    return least


@step
def _propose(s: State) -> bool:
    """Change some codes at random, and mend the order. False if no code is left for that.

    A wagon gets a code between those of the groups around it, or sometimes a little beyond. By
    `kind` it swaps with one of its group (0, 1), goes alone (2, 3), or takes along its like
    neighbours (4 to 7), its group's wagons of that code on one side (8) or both (9), its whole
    group (10), or every wagon of that code (11).
    """
    train, line, trial = s.train, s.line, s.trial
    chosen = below(s, train.wagons)
    group, old, kind = train.rank[chosen], trial.code[chosen], below(s, 12)
    first, last = line.group_start[group], line.group_start[group + 1]
    low, high = 0, s.routes.codes - 1
    if group:
        for place in range(line.group_start[group - 1], first):
            low = max(low, trial.code[line.wagon[place]])
    for place in range(last, line.group_start[group + 2]):
        high = min(high, trial.code[line.wagon[place]])
    beyond = 1 + below(s, 3) if below(s, 3) == 0 else 0
    low, high = max(low - beyond, 0), min(high + beyond, s.routes.codes - 1)
    if low >= high:
        return False
    new = low + below(s, high - low)
    new += new >= old
    if kind < 2:
        other = line.wagon[first + below(s, last - first)]
        if trial.code[other] != old:
            new = trial.code[other]
            trial.code[other] = old
    trial.code[chosen] = new
    lowest = highest = group
    if 4 <= kind < 8:
        for way in range(-1, 2, 2):
            wagon = chosen + way
            while (
                0 <= wagon < train.wagons
                and train.rank[wagon] == group
                and trial.code[wagon] == old
            ):
                trial.code[wagon] = new
                wagon += way
    elif kind >= 8:
        if kind == 11:
            first, last = 0, train.wagons
        for place in range(first, last):
            wagon = line.wagon[place]
            if (trial.code[wagon] == old or kind == 10) and (
                kind != 8 or (wagon < chosen) == (new > old)
            ):
                trial.code[wagon] = new
                lowest, highest = min(lowest, train.rank[wagon]), max(highest, train.rank[wagon])
    way = 1 if new > old else -1
    return _make_way(s, lowest, highest, way) and _make_way(s, lowest, highest, -way)


@step
def _make_way(s: State, lowest: int, highest: int, way: int) -> bool:
    """Push the codes of later (1) or earlier (-1) groups just far enough to keep the order.

    The groups from `lowest` to `highest` have changed. `edge` is the furthest (code, wagon) of the
    groups passed, and every wagon of the next must lie beyond it. False if the codes run out.
    """
    line, trial = s.line, s.trial
    group = lowest if way > 0 else highest
    edge_code = edge_wagon = -MOST_CODES * way
    while 0 <= group < s.train.groups:
        is_pushed, far_code, far_wagon = False, edge_code, edge_wagon
        for place in range(line.group_start[group], line.group_start[group + 1]):
            wagon = line.wagon[place]
            needed = edge_code + way * ((wagon - edge_wagon) * way < 0)
            if (needed - trial.code[wagon]) * way > 0:
                if not 0 <= needed < s.routes.codes:
                    return False
                trial.code[wagon], is_pushed = needed, True
            if ((trial.code[wagon] - far_code) * s.train.wagons + wagon - far_wagon) * way > 0:
                far_code, far_wagon = trial.code[wagon], wagon
        if not (is_pushed or lowest <= group <= highest):
            break
        edge_code, edge_wagon = far_code, far_wagon
        group += way
    return True
