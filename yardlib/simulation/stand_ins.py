"""Accumulated consists that were planned, standing in for the others that a long run makes."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yardlib.simulation.model import Standing


@dataclass(frozen=True, eq=False)
class StandIns:
    """`per_wagon` says how many consists each of the `planned` stands for, per arriving wagon."""

    planned: Sequence[Standing] = ()
    per_wagon: Sequence[float] = ()

    @classmethod
    def among(
        cls, planned: Sequence[Standing], every: Sequence[tuple[Standing, float]]
    ) -> "StandIns":
        """`every` has the consists of a run, each with its own count per arriving wagon."""
        bare, per_wagon = cls(planned), [0.0] * len(planned)
        for standing, count in every:
            if (place := bare.place(standing)) is not None:
                per_wagon[place] += count
        return cls(planned, per_wagon)

    @cached_property
    def _places(self) -> dict[Standing, int]:
        return {standing: place for place, standing in enumerate(self.planned)}

    @cached_property
    def _traits(self) -> tuple[np.ndarray, ...]:
        rows = [(s.needs_sorting, s.name, len(s.ranks), len(set(s.ranks))) for s in self.planned]
        return tuple(map(np.array, zip(*rows, strict=True)))

    def place(self, standing: Standing) -> int | None:
        """The consist itself if it was planned; else the most like it in train, wagons and groups.

        The choice depends on the consist alone, so every way of sorting makes the same one.
        """
        if standing in self._places or not self.planned:
            return self._places.get(standing)
        needs_sorting, names, wagons, groups = self._traits
        if not len(alike := np.flatnonzero(needs_sorting == standing.needs_sorting)):
            return None
        unlike = abs(wagons - len(standing.ranks)) + 4 * abs(groups - len(set(standing.ranks)))
        unlike = (unlike + 10_000 * (names != standing.name))[alike]
        nearest = alike[unlike == unlike.min()]
        return int(nearest[zlib.crc32(repr(standing.ranks).encode()) % len(nearest)])
