"""Show that no plan is cheaper than a threshold: list the schemes, and rule out each in turn.

A plan uses every fill of its own scheme, so only such plans need be ruled out.
"""

import numpy as np

from yardlib.sorting.search.annealing import exact_cost, offer
from yardlib.sorting.search.compiled import entry, step
from yardlib.sorting.search.relaxation import relax, restore_prices
from yardlib.sorting.search.schemes import count_codes, find_routes, link_nodes, read, write
from yardlib.sorting.search.state import EPSILON, NEVER, State

_QUICK_ROUNDS, _ROUNDS = 6, 30


@entry
def list_level(
    s: State, cycles: int, pulled: int, joined: int, rows: np.ndarray, bounds: np.ndarray
) -> int:
    """The schemes of a level that may beat the best plan, with bounds; -1 if work or room ran out.

    This is a depth-first search over the entries of a row. At depth `fill`, the fills before it
    are laid out and `emptied` agrees with them. Two rules skip schemes that equal a listed one.
    Tracks of one kind that were emptied together are alike, so only the first is tried. If all
    are of one kind, using one again while another stays idle gains nothing.
    """
    yard, scheme, stack = s.yard, s.scheme, s.stack
    s.table.is_bound, s.table.rounds = True, _QUICK_ROUNDS
    scheme.fills, scheme.cycles = pulled + joined, cycles
    scheme.first_fill[cycles + 1] = scheme.fills + 1
    reuses = max(scheme.fills - yard.tracks, 0) if yard.kind[yard.tracks - 1] == 0 else scheme.fills
    for track in range(yard.tracks):
        scheme.emptied[track] = 0
    found, fill = 0, 1
    stack.option[1], stack.reused[1] = -1, 0
    while fill:
        stack.option[fill] += 1
        s.work -= 8
        if stack.option[fill] == 2 * yard.tracks:
            fill -= 1
            if fill:
                scheme.emptied[scheme.track[fill]] = scheme.opened[fill]
            continue
        if s.work < 0 or found == len(bounds):
            return -1
        track, opens = stack.option[fill] >> 1, stack.option[fill] & 1
        stage = scheme.stage[fill - 1] + opens
        if fill > pulled:
            is_allowed = stage == cycles
        else:
            is_allowed = 0 < stage < cycles and cycles - 1 - stage <= pulled - fill
        reused = stack.reused[fill] + (scheme.emptied[track] > 0)
        if not is_allowed or scheme.emptied[track] == stage or reused > reuses:
            continue
        twin = track - 1
        while twin >= yard.kind[track] and scheme.emptied[twin] != scheme.emptied[track]:
            twin -= 1
        if twin >= yard.kind[track]:
            continue
        scheme.track[fill], scheme.stage[fill], scheme.opened[fill] = (
            track,
            stage,
            scheme.emptied[track],
        )
        if opens:
            scheme.first_fill[stage] = fill
        if fill < scheme.fills:
            scheme.emptied[track] = stage
            fill += 1
            stack.option[fill], stack.reused[fill] = -1, reused
            continue
        verdict = count_codes(s)
        if verdict < 0:
            return -1
        if verdict:
            link_nodes(s)
            _settle_none(s)
            bounds[found] = relax(s, s.best.minutes - EPSILON)
            if bounds[found] < s.best.minutes - EPSILON:
                write(s, rows[found])
                found += 1
    return found


@entry
def examine(s: State, row: np.ndarray, threshold: float, is_deep: bool) -> float:
    """A bound on those plans of a scheme that are not yet ruled out; -1 if work ran out.

    With `is_deep` the codes are tried, and a better plan that is met goes into `best`. The bound
    then reaches the threshold or the best plan's minutes, whichever is less.

    A cycle of one cut is quick on a hump, but feeds only one fill. So each cycle is split into the
    cases "several cuts" and "one cut, to this fill", depth first. The first `settled` cycles have
    their case, and `least` is the lowest bound of the cases that are finished.
    """
    scheme, cuts = s.scheme, s.cuts
    s.table.is_bound, s.table.rounds = True, _ROUNDS
    read(s, row)
    count_codes(s)
    link_nodes(s)
    _settle_none(s)
    least, settled = NEVER, 0
    while s.work > 0:
        cutoff = min(threshold, s.best.minutes) - EPSILON
        bound = relax(s, cutoff if is_deep else min(cutoff, least))
        while settled < scheme.cycles and (cuts.least[settled] > 1 or s.rates.per_metre == 0):
            settled += 1
        if bound < cutoff and (is_deep or bound < least):
            if settled < scheme.cycles:
                cuts.only_target[settled], cuts.least[settled] = -1, 2
                settled += 1
                continue
            if is_deep:
                restore_prices(s)
                bound = _try_every_code(s, threshold)
        least = min(least, bound)
        while settled:
            cycle = settled - 1
            if cuts.only_target[cycle]:
                fill = max(cuts.only_target[cycle] + 1, scheme.first_fill[settled])
                while fill <= scheme.fills and scheme.opened[fill] > cycle:
                    fill += 1
                cuts.least[cycle] = 1
                cuts.only_target[cycle] = fill if fill <= scheme.fills else 0
                if fill <= scheme.fills:
                    break
            settled = cycle
        if not settled:
            return least
    return -1.0


@step
def _settle_none(s: State) -> None:
    """Leave every cycle undecided, with the fewest cuts that it must have in any case.

    A cycle has a cut for each fill that only it can feed. The first also has `_first_cuts`.
    """
    scheme, cuts = s.scheme, s.cuts
    for cycle in range(scheme.cycles):
        cuts.only_target[cycle] = cuts.least[cycle] = 0
    most = 0
    for fill in range(scheme.fills, 0, -1):
        cuts.least[scheme.opened[fill]] += scheme.opened[fill] + 1 == scheme.stage[fill]
        cuts.onward_codes[fill] = scheme.stage[fill] == scheme.cycles
        for later in range(scheme.first_fill[scheme.stage[fill] + 1], scheme.fills + 1):
            cuts.onward_codes[fill] += cuts.onward_codes[later] * (
                scheme.opened[later] <= scheme.stage[fill]
            )
        if scheme.opened[fill] == 0:
            most = max(most, min(cuts.onward_codes[fill], s.line.chains))
    if not cuts.first[most]:
        cuts.first[most] = _first_cuts(s, most)
    for cycle in range(scheme.cycles):
        cuts.least[cycle] = max(cuts.least[cycle], 1 if cycle else cuts.first[most])


@step
def _first_cuts(s: State, codes: int) -> int:
    """The fewest cuts of the arriving train, if no track has more than so many codes.

    A cut goes to one track, so its wagons can be at most that many chains. Each cut is made as
    long as it can be, which is best because a part of a possible cut is possible too.
    """
    train = s.train
    cuts, start = 1, 0
    for end in range(train.wagons):
        chains, group, floor, top = 1, -1, -1, -1
        for place in range(train.wagons):
            wagon = s.line.wagon[place]
            if start <= wagon <= end:
                if train.rank[wagon] != group:
                    group, floor = train.rank[wagon], top
                if wagon < floor:
                    chains, floor, top = chains + 1, -1, -1
                top = max(top, wagon)
        if chains > codes or end - start == s.yard.longest_cut:
            cuts, start = cuts + 1, end
    s.work -= 2 * train.wagons * train.wagons
    return cuts


@step
def _try_every_code(s: State, threshold: float) -> float:
    """Branch and bound over the blocks' codes. Gives the least bound cut off, or -1 for no work.

    A wagon's key is code × wagons + arrival position, and keys must rise from group to group. At
    each depth the blocks before have their `choice` and cost `spent`; `floor` is the highest key
    of the group before, and `top` the highest so far. `ahead` bounds the rest: this group's other
    wagons at the cheapest code, and later groups by `_after`, which `onward` holds ready for each
    code and group.
    """
    train, line, routes, table = s.train, s.line, s.routes, s.table
    trial, stack = s.trial, s.stack
    find_routes(s)
    size = train.wagons
    for wagon in range(size):
        trial.code[wagon] = -1
    for code in range(routes.codes):
        for group in range(train.groups):
            stack.onward[code * size + group] = _after(s, group, code, np.int64(-1))
    least, depth = NEVER, 0
    stack.choice[0], stack.floor[0], stack.top[0], stack.spent[0] = -1, -1, -1, _priced_cost(s)
    while depth >= 0:
        if s.work < 0:
            return -1.0
        first, last = line.block_start[depth], line.block_start[depth + 1]
        wagon, floor = line.wagon[first], stack.floor[depth]
        group, base = train.rank[wagon], max(floor, 0) // size
        code = stack.choice[depth] = max(
            stack.choice[depth] + 1, base + (base * size + wagon < floor)
        )
        if code >= routes.codes:
            for place in range(first, last):
                trial.code[line.wagon[place]] = -1
            depth -= 1
            continue
        s.work -= 30
        if table.most[code] < last - first:
            continue
        top, left = max(stack.top[depth], code * size + wagon), line.group_start[group + 1] - last
        top_code, cheapest, ahead = top // size, NEVER, NEVER
        for other in range(base if left else top_code, routes.codes if left else top_code + 1):
            node = routes.first_code + other
            if table.most[other]:
                rate = table.per_wagon[node] + table.priced[node] * train.group_shortest_m[group]
                cheapest = min(cheapest, rate)
            if other == top_code:
                ahead = left * cheapest + _after(s, group, other, top % size)
            elif other > top_code:
                ahead = min(ahead, left * cheapest + stack.onward[other * size + group])
            s.work -= 4
        node, cutoff = routes.first_code + code, min(threshold, s.best.minutes) - EPSILON
        spent = stack.spent[depth] + table.per_wagon[node] * (last - first)
        spent += table.priced[node] * (line.before_m[last] - line.before_m[first])
        if spent + ahead < cutoff and ahead < NEVER / 2:
            for place in range(first, last):
                trial.code[line.wagon[place]] = code
            spent = _priced_cost(s)
            if trial.overflow:
                continue
            if spent + ahead < cutoff:
                if last == size:
                    offer(s, exact_cost(s, np.bool_(False)))
                else:
                    depth += 1
                    stack.choice[depth], stack.spent[depth], stack.top[depth] = -1, spent, top
                    stack.floor[depth] = floor if left else top
                continue
        least = min(least, spent + ahead)
    return least


@step
def _priced_cost(s: State) -> float:
    """The cost of the wagons that have codes, with the prices on which `to_go` counts."""
    limits = s.limits
    cost = exact_cost(s, np.bool_(True))
    for limit in range(1, s.scheme.fills + s.scheme.cycles + 1):
        cost += limits.price[limit] * (limits.load_m[limit] - limits.limit_m[limit])
    return cost


@step
def _after(s: State, group: int, code: int, wagon: int) -> float:
    """The least cost of all later groups, if this one ends with that wagon on that code.

    That code may still take the chain that follows the wagon, and the rest needs later codes. Every
    end of that chain is tried against `to_go`, which is a bound itself.
    """
    line, table = s.line, s.table
    start = last = line.group_start[group + 1]
    while last < line.group_start[group + 2] and line.wagon[last] > wagon:
        last += 1
    if last == line.group_start[group + 2]:
        last = line.reach[start]
    node, least = s.routes.first_code + code, NEVER
    for end in range(max(start, table.low[code + 1]), min(last, table.high[code + 1]) + 1):
        value = table.to_go[(code + 1) * (s.train.wagons + 1) + end] + table.per_wagon[node] * (
            end - start
        )
        value += table.priced[node] * (line.least_before_m[end] - line.least_before_m[start])
        least = min(least, value)
    s.work -= 15
    return least
