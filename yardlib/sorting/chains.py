"""Chains: runs of the target order whose wagons already arrive in order.

A chain's wagons can all take one route, so only chains need codes. Line the wagons up by group,
and within a group from the last to arrive to the first. Whatever codes a plan gives a group,
handing the lower ones to its later wagons keeps the plan valid. So a plan is a way of cutting
this line-up into pieces, each a chain, and a code for each piece.
"""

from collections.abc import Sequence


def positions_by_group(ranks: Sequence[int]) -> list[list[int]]:
    """The ascending positions of each group's wagons, for the groups in order."""
    positions: dict[int, list[int]] = {}
    for position, rank in enumerate(ranks):
        positions.setdefault(rank, []).append(position)
    return [positions[rank] for rank in sorted(positions)]


def count_chains(ranks: Sequence[int]) -> int:
    """The fewest chains. A group may end one with its late wagons and start the next."""
    chains, last = min(len(ranks), 1), -1
    for positions in positions_by_group(ranks):
        if positions[0] < last:
            chains += 1
            last = max(position for position in positions if position < last)
        else:
            last = positions[-1]
    return chains


def line_up(ranks: Sequence[int]) -> tuple[list[int], list[int]]:
    """The wagons in the line-up, and for each place the end of the longest chain from there."""
    groups = [positions[::-1] for positions in positions_by_group(ranks)]
    wagons = [wagon for group in groups for wagon in group]
    reach = [len(wagons)] * (len(wagons) + 1)
    end, following = len(wagons), list[int]()
    for group in reversed(groups):
        for place in range(end - len(group), end):
            later = sum(wagon > wagons[place] for wagon in following)
            reach[place] = reach[end] if later == len(following) else end + later
        end, following = end - len(group), group
    return wagons, reach
