"""A classification track, on which wagons gather into trains (paper 1, formulas 11 to 15).

Wagons keep their order. Those that find the track full wait on an overflow track, and move up
as soon as a train is taken away; they never hold the hump.
"""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, replace

import simpy

from yardlib.sorting.problem import TOLERANCE_M


@dataclass(slots=True)
class Lot:
    """Wagons `first` to `last` - 1 of one train's group, which have so far stayed together."""

    train: int
    destination: str
    ends_m: tuple[float, ...]
    first: int
    last: int
    overflowed: bool = False
    on_track: float = math.nan
    gathered: float = math.nan
    cleared: float = math.nan

    @property
    def length_m(self) -> float:
        return self.ends_m[self.last] - self.ends_m[self.first]


class ClassificationTrack:
    def __init__(
        self,
        clock: simpy.Environment,
        useful_m: float,
        train_m: float,
        completion_minutes: float,
        lots: list[Lot],
    ) -> None:
        self.clock, self.useful_m, self.train_m = clock, useful_m, train_m
        self.completion_minutes, self.lots = completion_minutes, lots
        self.gathering: deque[Lot] = deque()
        self.overflow: deque[Lot] = deque()
        self.filled_m = 0.0
        self.is_completing = False

    @property
    def empty_m(self) -> float:
        """Paper 1, formula 15."""
        return self.useful_m - self.filled_m

    def receive(self, lot: Lot) -> None:
        """Add wagons to the filled length (paper 1, formula 11)."""
        self.lots.append(lot)
        self.overflow.append(lot)
        self._move_up()
        if self.overflow:
            self.overflow[-1].overflowed = True
        if not self.is_completing and self.has_train():
            self.is_completing = True
            self.clock.process(self.complete_trains())

    def has_train(self) -> bool:
        """Paper 1, formulas 12 and 13. A track that can take no more has a train too."""
        return self.filled_m >= self.train_m - TOLERANCE_M or bool(self.overflow)

    def complete_trains(self) -> Generator[simpy.Event, None, None]:
        """Take whole wagons up to a train's length away; the rest stay (paper 1, formula 14)."""
        while self.has_train():
            leaving = self._take(self.gathering, self.train_m)
            for lot in leaving:
                lot.gathered = self.clock.now
            yield self.clock.timeout(self.completion_minutes)
            for lot in leaving:
                lot.cleared = self.clock.now
                self.filled_m -= lot.length_m
            self._move_up()
        self.is_completing = False

    def _move_up(self) -> None:
        for lot in self._take(self.overflow, self.empty_m):
            lot.on_track = self.clock.now
            self.filled_m += lot.length_m
            self.gathering.append(lot)

    def _take(self, queue: deque[Lot], room_m: float) -> list[Lot]:
        """The wagons at the front of a queue that fit in a length; a lot may be split."""
        taken = []
        room_m += TOLERANCE_M
        while queue and queue[0].length_m <= room_m:
            taken.append(queue.popleft())
            room_m -= taken[-1].length_m
        if queue:
            lot = queue[0]
            fitting = bisect_right(lot.ends_m, lot.ends_m[lot.first] + room_m) - 1
            if fitting > lot.first:
                taken.append(replace(lot, last=fitting))
                self.lots.append(taken[-1])
                lot.first = fitting
        return taken
