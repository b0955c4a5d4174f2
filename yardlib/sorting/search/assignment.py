"""Give one scheme's codes to the wagons at least cost, by dynamic programming.

With the cuts of each cycle taken as known, a code costs so much per wagon and per metre, and
the line-up of `chains` is cut into one piece, perhaps empty, for each code.
"""

from collections.abc import Sequence

import numpy as np

from yardlib.sorting.codes import Scheme
from yardlib.sorting.search.model import Model


class Assignment:
    """The linear costs of a scheme's codes. `passes[code, fill]` is 1 on the code's route."""

    def __init__(
        self,
        model: Model,
        scheme: Scheme,
        codes: list[int],
        cuts: Sequence[float],
        metres: np.ndarray,
    ) -> None:
        self.model, self.scheme, self.codes, self.metres = model, scheme, codes, metres
        fixed, rates = model.assembly_rates(scheme.assembly)
        self.fixed = fixed + model.cycle_cost(0, model.size, model.total_m, cuts[0])
        self.fixed += sum(model.cycle_cost(track, 0, 0, 1) for track in scheme.pulls)
        self.passes = (np.array(codes)[:, None] >> np.arange(len(scheme.tracks)) & 1).astype(float)
        humping = [model.per_metre * (1 - 0.5 / count) for count in cuts[1:]]
        self.per_wagon = self.passes @ [0, *[model.per_wagon_pulled] * len(humping), *rates]
        self.per_metre = self.passes @ [0, *humping, *[0] * len(rates)]

    def running_costs(self, prices: np.ndarray | None = None) -> np.ndarray:
        """For each code, the cost of the wagons before each place, with `prices` per metre."""
        per_metre = self.per_metre if prices is None else self.per_metre + self.passes @ prices
        return self.per_wagon[:, None] * self.model.places + per_metre[:, None] * self.metres

    def costs_to_go(self, running: np.ndarray) -> np.ndarray:
        """`[code, place]`: the least cost of the wagons from that place, on codes from that one."""
        size, windows = self.model.size, self.model.windows
        to_go = np.full((len(running) + 1, size + 1), np.inf)
        to_go[-1, -1] = 0
        ends = np.full(size + 2, np.inf)
        for code in range(len(running) - 1, -1, -1):
            np.add(to_go[code + 1], running[code], out=ends[:-1])
            np.subtract(np.minimum.reduceat(ends, windows)[::2], running[code], out=to_go[code])
        return to_go

    def least_cost(self) -> float:
        return self.fixed + float(self.costs_to_go(self.running_costs())[0, 0])

    def best_ends(self, running: np.ndarray, to_go: np.ndarray) -> list[int]:
        """Where each code's piece of the line-up ends."""
        totals = (to_go[1:] + running).round(9)
        ends, place = [], 0
        for row in totals:
            place += int(row[place : self.model.reach[place] + 1].argmin())
            ends.append(place)
        return ends

    def wagon_codes(self, ends: Sequence[int]) -> list[int]:
        """The code of each wagon, in humping order."""
        codes, start = [0] * self.model.size, 0
        for code, end in zip(self.codes, ends, strict=True):
            for wagon in self.model.wagons[start:end]:
                codes[wagon] = code
            start = end
        return codes
