"""The yard model written out afresh from its definition, sharing no code with yardlib."""

import heapq
from itertools import count, groupby, permutations, product


def half(wagons, speed, distance):
    return ((2.44 + 0.1 * wagons) * speed / 2 + 3.6 * distance / speed) / 60


def cycle_minutes(wagons, to, distance):
    """Wagons are (group, length) pairs."""
    cuts, metres = len(list(groupby(to))), sum(length for _, length in wagons)
    trips = half(0, 10, distance) + half(len(wagons), 7, distance)
    return trips + 0.06 * len(wagons) + 0.06 * metres / 5 * (1 - 1 / (2 * cuts))


def assembly_minutes(yard, order, distances):
    if len(order) < 2:
        return 0
    held, at = len(yard[order[-1]]), order[-1]
    minutes = half(0, 10, distances[at]) + 0.06 * held
    for track in order[-2::-1]:
        minutes += half(held, 7, distances[at]) + half(held, 10, distances[track])
        held, at = held + len(yard[track]), track
        minutes += 0.06 * held
    return minutes


def is_sorted(yard, order):
    groups = [group for track in order for group, _ in yard[track]]
    return groups == sorted(groups)


def hump(yard, pull, wagons, to, room):
    after = [() if track == pull else standing for track, standing in enumerate(yard)]
    for wagon, track in zip(wagons, to, strict=True):
        after[track] += (wagon,)
    fits = all(sum(w[1] for w in on) <= limit + 1e-6 for on, limit in zip(after, room, strict=True))
    return tuple(after) if fits else None


def minutes_of(plan, wagons, room, distances):
    """Replay `Plan.to_dict()`, asserting that it is valid."""
    yard, minutes = ((),) * len(room), 0
    for cycle in plan["cycles"]:
        pull = cycle["pull"] and cycle["pull"] - 1
        moved = wagons if pull is None else yard[pull]
        minutes += cycle_minutes(moved, cycle["to"], 338 if pull is None else distances[pull])
        yard = hump(yard, pull, moved, [track - 1 for track in cycle["to"]], room)
        assert yard is not None
    order = [track - 1 for track in plan["assembly"]]
    assert sorted(wagon for track in order for wagon in yard[track]) == sorted(wagons)
    assert is_sorted(yard, order)
    return minutes + assembly_minutes(yard, order, distances)


def least(wagons, room, distances, objective):
    """The least minutes or cycles by Dijkstra's search over all yards; None if there is no plan."""
    ties, best, seen = count(), float("inf"), set()
    queue = [(0, -1, ((),) * len(room))]
    while queue and queue[0][0] < best:
        cost, _, yard = heapq.heappop(queue)
        if yard in seen:
            continue
        seen.add(yard)
        occupied = [track for track, standing in enumerate(yard) if standing]
        for order in permutations(occupied) if occupied else []:
            if is_sorted(yard, order):
                joining = assembly_minutes(yard, order, distances) * (objective == "minutes")
                best = min(best, cost + joining)
        for pull in occupied or [None]:
            moved, distance = (wagons, 338) if pull is None else (yard[pull], distances[pull])
            for to in product(range(len(room)), repeat=len(moved)):
                after = hump(yard, pull, moved, to, room)
                if after and after not in seen:
                    step = cycle_minutes(moved, to, distance) if objective == "minutes" else 1
                    heapq.heappush(queue, (cost + step, next(ties), after))
    return None if best == float("inf") else best
