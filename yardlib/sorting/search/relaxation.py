"""The least that one scheme can cost, by dynamic programming over the line-up.

With the cuts of each cycle taken as known, a code costs so much a wagon and a metre, and the
line-up is cut into one piece, perhaps empty, for each code. Lengths enter as Lagrange prices.
Given the fewest cuts possible this is a true bound; given usual cuts it is an estimate.
"""

import numpy as np

from yardlib.sorting.search.compiled import step
from yardlib.sorting.search.state import EPSILON, NEVER, State

_USUAL_CUTS = 7
_USUAL_CUTS_PER_RUN = 0.5


@step
def relax(s: State, cutoff: float) -> float:
    """The best value over some rounds of prices, or the first that reaches the cutoff.

    Any prices of zero or more give a bound, so the best of them is one too. Each round solves the
    programme and takes a subgradient step: an overfull limit grows dearer, by enough to raise the
    value by `stride`, which shrinks after a failure. `kept_price` has the best prices.
    """
    rates, limits, table = s.rates, s.limits, s.table
    fixed = _set_rates(s)
    if fixed >= cutoff:
        return fixed
    # An estimate takes the line-up as it stands if it can, and else lets wagons trade places.
    if not (
        (not table.is_bound and _set_windows(s, np.bool_(True))) or _set_windows(s, np.bool_(False))
    ):
        return NEVER
    last_limit = s.scheme.fills + s.scheme.cycles
    for limit in range(last_limit):
        limits.price[limit + 1] = 0.0
    wagon_m = s.train.total_m / s.train.wagons
    # An estimate caps a metre's price at about 16 more moves, so that no limit decides it alone.
    dearest = (
        NEVER
        if table.is_bound
        else (16 * (rates.per_wagon + rates.carried) / wagon_m + 16 * rates.per_metre)
    )
    best, stride = -NEVER, 0.0
    for turn in range(table.rounds):
        value = fixed + _solve(s)
        if value >= NEVER / 2:
            return NEVER
        if turn == 0:
            stride = min(max(1.5 * (cutoff - value), 0.03 * value), 0.15 * value)
        if value > best:
            best = value
            for limit in range(1, last_limit + 1):
                limits.kept_price[limit] = limits.price[limit]
        else:
            stride *= 0.6
        if best >= cutoff:
            break
        _trace(s, np.bool_(False))
        norm = 0.0
        for limit in range(1, last_limit + 1):
            excess_m = limits.load_m[limit] - limits.limit_m[limit]
            if excess_m > 0 or limits.price[limit] > 0:
                norm += excess_m * excess_m
        if norm < EPSILON:
            break
        for limit in range(1, last_limit + 1):
            change = (best + stride - value) / norm * (limits.load_m[limit] - limits.limit_m[limit])
            limits.price[limit] = min(max(limits.price[limit] + change, 0.0), dearest)
    return best


@step
def restore_prices(s: State) -> None:
    """Fill `to_go` at the best prices of the last relaxation."""
    for limit in range(1, s.scheme.fills + s.scheme.cycles + 1):
        s.limits.price[limit] = s.limits.kept_price[limit]
    _solve(s)


@step
def choose_pieces(s: State) -> None:
    """Give the wagons the codes of the last relaxation, keeping within lengths where possible."""
    restore_prices(s)
    _trace(s, np.bool_(True))
    code = 0
    for place in range(s.train.wagons):
        while s.table.ends[code] <= place:
            code += 1
        s.trial.code[s.line.wagon[place]] = code


@step
def _set_rates(s: State) -> float:
    """Each node's cost for a wagon and for a metre; gives the cost that no code changes.

    A node costs what its parent does, and what its last fill adds. A route that leaves a cycle for
    any fill but that cycle's `only_target` gets no room, and so no wagons.
    """
    train, rates, scheme, routes, table = s.train, s.rates, s.scheme, s.routes, s.table
    per_pull = rates.pulled + rates.per_wagon
    # Each cycle has one cut, and one more wherever neighbours part. On a hump, fewer cuts are
    # quicker too: paper 3's formula 7 has the factor 1 - 0.5 / cuts.
    cuts = train.splits + scheme.cycles
    first_cuts = s.cuts.least[0]
    if table.is_bound:
        floors = 0
        for cycle in range(scheme.cycles):
            floors += s.cuts.least[cycle]
        cuts = max(cuts, floors)
    else:
        cuts = first_cuts = 1 + 2 * train.splits // 3
        per_pull += rates.per_cut * _USUAL_CUTS_PER_RUN * train.splits / train.wagons
    fixed = rates.arrival + rates.per_wagon * train.wagons + rates.per_cut * cuts
    fixed += rates.per_metre * train.total_m * (1 - 0.5 / first_cuts)
    table.room_m[0] = NEVER
    for fill in range(1, scheme.fills + 1):
        stage, track = scheme.stage[fill], scheme.track[fill]
        place = fill - scheme.first_fill[stage]
        fixed += (
            rates.light[track] if fill + 1 == scheme.first_fill[stage + 1] else rates.push[track]
        )
        per_wagon, per_metre = rates.coupled + place * rates.carried, 0.0
        if place or stage < scheme.cycles:
            fixed += rates.pull[track]
        if stage < scheme.cycles:
            per_wagon += per_pull
            per_metre = rates.per_metre * (
                1 - 0.5 / (s.cuts.least[stage] if table.is_bound else _USUAL_CUTS)
            )
        s.limits.limit_m[fill] = scheme.room_m[fill]
        s.limits.limit_m[scheme.fills + stage] = (
            s.yard.longest_pull_m if stage < scheme.cycles else 2 * train.total_m
        )
        for node in range(routes.first_node[fill], routes.first_node[fill + 1]):
            parent = routes.parent[node]
            table.per_wagon[node] = table.per_wagon[parent] + per_wagon
            table.per_metre[node] = table.per_metre[parent] + per_metre
            table.room_m[node] = min(table.room_m[parent], scheme.room_m[fill])
            target = s.cuts.only_target[scheme.stage[routes.last_fill[parent]]]
            if table.is_bound and target > 0 and target != fill:
                table.room_m[node] = 0.0
    s.work -= 8 * routes.first_node[scheme.fills + 1]
    return fixed


@step
def _set_windows(s: State, as_lined_up: bool) -> bool:
    """The places at which each code's piece can start. False if the train cannot be covered.

    Going forward, each code takes all that it can: one chain, within its route's room and that of
    the finish. No cutting gets further, which gives `high`. The same from the tail gives `low`.
    """
    train, line, scheme, routes, table = s.train, s.line, s.scheme, s.routes, s.table
    s.work -= 30 * routes.codes + train.wagons
    to_end = line.before_m if as_lined_up else line.least_before_m
    to_start = line.before_m if as_lined_up else line.most_before_m
    table.high[0], room_m, end = 0, 0.0, 0
    for fill in range(scheme.first_fill[scheme.cycles], scheme.fills + 1):
        start = table.high[routes.first_node[fill] - routes.first_code]
        # What the finish holds so far: no more than had reached its earlier tracks, and this one.
        room_m = min(room_m, to_start[start]) + scheme.room_m[fill]
        while end < train.wagons and to_end[end + 1] <= room_m:
            end += 1
        for code in range(
            routes.first_node[fill] - routes.first_code,
            routes.first_node[fill + 1] - routes.first_code,
        ):
            table.most[code] = int(table.room_m[routes.first_code + code] / train.shortest_m)
            table.high[code + 1] = min(
                line.reach[table.high[code]], table.high[code] + table.most[code], end
            )
    if table.high[routes.codes] < train.wagons:
        return False
    table.low[routes.codes], room_m, place = train.wagons, 0.0, train.wagons
    for fill in range(scheme.fills, scheme.first_fill[scheme.cycles] - 1, -1):
        room_m = min(room_m, train.total_m - to_end[place]) + scheme.room_m[fill]
        for node in range(routes.first_node[fill + 1] - 1, routes.first_node[fill] - 1, -1):
            code = node - routes.first_code
            end = place
            while (
                place > max(end - table.most[code], 0)
                and line.reach[place - 1] >= end
                and train.total_m - to_start[place - 1] <= room_m
            ):
                place -= 1
            table.low[code] = place
            if place > table.high[code]:
                return False
    return True


@step
def _solve(s: State) -> float:
    """Fill `to_go` at the present prices, and give the least priced cost of the whole line-up.

    to_go[code, place] is the least, over the ends of a chain from that place, of the piece's cost
    plus to_go[code + 1, end]; the piece may be empty. Its cost is linear in wagons and metres, so
    it parts into a term of `end` and a term of `place`, and the least is that of a sliding window.
    """
    line, scheme, routes, limits, table = s.line, s.scheme, s.routes, s.limits, s.table
    rebate = 0.0
    for limit in range(1, scheme.fills + scheme.cycles + 1):
        rebate += limits.price[limit] * limits.limit_m[limit]
    for fill in range(1, scheme.fills + 1):
        price = limits.price[fill] + limits.price[scheme.fills + scheme.stage[fill]]
        for node in range(routes.first_node[fill], routes.first_node[fill + 1]):
            parent = routes.parent[node]
            table.priced[node] = (
                table.priced[parent] + price + table.per_metre[node] - table.per_metre[parent]
            )
    to_end = line.least_before_m if table.is_bound else line.before_m
    to_start = line.most_before_m if table.is_bound else line.before_m
    to_go, width, work = table.to_go, s.train.wagons + 1, 0
    to_go[routes.codes * width + s.train.wagons] = 0.0
    for code in range(routes.codes - 1, -1, -1):
        per_wagon, per_metre = (
            table.per_wagon[routes.first_code + code],
            table.priced[routes.first_code + code],
        )
        low, high, most, after = (
            table.low[code + 1],
            table.high[code + 1],
            table.most[code],
            (code + 1) * width,
        )
        # The least over a window of ends, which slides back and is searched anew only when its
        # least falls out.
        least, at = NEVER, width
        for place in range(table.high[code], table.low[code] - 1, -1):
            last = min(line.reach[place], place + most, high)
            if at > last:
                least = NEVER
            elif place + 1 < low:
                last = -1
            else:
                last = place + 1
            for end in range(max(place + 1, low), last + 1):
                value = to_go[after + end] + per_wagon * end + per_metre * to_end[end]
                if value < least:
                    least, at = value, end
            value = least - per_wagon * place - per_metre * to_start[place]
            if low <= place <= high:
                value = min(value, to_go[after + place])
            to_go[code * width + place] = value
        work += 4 + table.high[code] - table.low[code]
    s.work -= 8 * work
    return to_go[0] - rebate


@step
def _trace(s: State, must_fit: bool) -> None:
    """Follow the best cutting through `to_go`: where each piece ends, and the loads that follow.

    With `must_fit`, a piece also pays a minute for each metre beyond the room left on its route.
    """
    line, scheme, routes, limits, table = s.line, s.scheme, s.routes, s.limits, s.table
    to_end = line.least_before_m if table.is_bound else line.before_m
    to_start = line.most_before_m if table.is_bound else line.before_m
    for limit in range(1, scheme.fills + scheme.cycles + 1):
        limits.load_m[limit] = 0.0
    place, width = 0, s.train.wagons + 1
    for code in range(routes.codes):
        node, least, best = routes.first_code + code, 2 * NEVER, place
        last = min(line.reach[place], place + table.most[code], table.high[code + 1])
        free_m, on_route = NEVER, node
        while must_fit and on_route:
            fill = routes.last_fill[on_route]
            stage = scheme.fills + scheme.stage[fill]
            free_m = min(
                free_m,
                limits.limit_m[fill] - limits.load_m[fill],
                limits.limit_m[stage] - limits.load_m[stage],
            )
            on_route = routes.parent[on_route]
        for end in range(max(place, table.low[code + 1]), last + 1):
            value = table.to_go[(code + 1) * width + end]
            if end > place:
                value += table.per_wagon[node] * (end - place)
                value += table.priced[node] * (to_end[end] - to_start[place])
                value += max(to_end[end] - to_start[place] - max(free_m, 0.0), 0.0)
            if value < least - EPSILON:
                least, best = value, end
        while node and best > place:
            fill = routes.last_fill[node]
            limits.load_m[fill] += to_end[best] - to_start[place]
            limits.load_m[scheme.fills + scheme.stage[fill]] += to_end[best] - to_start[place]
            node = routes.parent[node]
        table.ends[code] = place = best
    s.work -= 20 * routes.codes
