"""The classification tracks, on which wagons accumulate for outgoing trains.

Wagons are known here by their turn in rolling off the hump, so the lower number is the older.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from heapq import merge

from yardlib.simulation.model import Service, YardModel
from yardlib.sorting.problem import TOLERANCE_M


@dataclass(slots=True, eq=False)
class Pile:
    """The wagons that stand together, each with its size, and the trains that may take them."""

    wagons: deque[tuple[int, float, "Pile"]] = field(default_factory=deque)
    takers: list["Taker"] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Taker:
    """An outgoing train: its place among the services, and how much stands ready for it."""

    number: int
    service: Service
    piles: list[Pile]
    closes_at: float
    standing: float = 0.0


class Accumulation:
    """Calls `closed(taker, turns)` with the wagons of each consist that its last wagon closes."""

    def __init__(
        self,
        model: YardModel,
        destinations: Sequence[str],
        closed: Callable[[Taker, list[int]], None],
    ) -> None:
        self.closed, self.turns = closed, 0
        self.takers: list[Taker] = []
        piles: dict[tuple[str, ...], Pile] = {}
        for number, service in enumerate(model.services):
            own = [piles.setdefault(names, Pile()) for names in service.piles()]
            closes_at = math.inf if service.departures else service.size - TOLERANCE_M
            self.takers.append(Taker(number, service, own, closes_at))
            for pile in own:
                pile.takers.append(self.takers[-1])
        pile_of = {name: pile for names, pile in piles.items() for name in names}
        self.pile_of = [pile_of.get(name) for name in destinations]

    def roll(self, groups: Sequence[int], sizes: Sequence[float]) -> None:
        """Add wagons one by one (paper 1, formula 11), so the first train to fill takes them."""
        for turn, (group, size) in enumerate(zip(groups, sizes, strict=True), self.turns):
            if pile := self.pile_of[group]:
                pile.wagons.append((turn, size, pile))
                for taker in pile.takers:
                    taker.standing += size
                for taker in pile.takers:
                    # Paper 1, formulas 12 and 13.
                    while taker.standing >= taker.closes_at:
                        self.closed(taker, self.take(taker))
        self.turns += len(groups)

    def take(self, taker: Taker) -> list[int]:
        """The oldest wagons, up to a train's size; the rest stay (paper 1, formula 14)."""
        room, taken = taker.service.size + TOLERANCE_M, []
        standing = [pile.wagons for pile in taker.piles]
        for wagon in merge(*standing) if standing[1:] else standing[0]:
            if (room := room - wagon[1]) < 0:
                break
            taken.append(wagon)
        for _, size, pile in taken:
            pile.wagons.popleft()
            for other in pile.takers:
                other.standing -= size
        return [wagon[0] for wagon in taken]
