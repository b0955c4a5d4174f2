"""The schemes worth trying, in levels of so many cycles and so many assembled tracks."""

import math
from collections.abc import Iterator

import numpy as np

from yardlib.sorting.codes import Scheme, code_count, rotation
from yardlib.sorting.search.model import Model

MOST_CYCLES = 24
MOST_ASSEMBLED = 36


def fewest_assembled(model: Model) -> int:
    """The fewest tracks that can hold the whole train."""
    room_m = np.cumsum([model.room_m[track] for track in model.tracks])
    return int(np.searchsorted(room_m, model.total_m)) + 1


def levels(model: Model, cuts: float, metres: np.ndarray) -> list[tuple[float, int, int]]:
    """The least cost, the cycles and the assembled tracks of each level, cheapest first.

    Levels just past the limits of the search are listed too, at a cost that bounds all beyond.
    """
    most_assembled = min(len(model.tracks), model.size, MOST_ASSEMBLED + 1)
    shortest_m = float(np.diff(metres).min())
    found = []
    for cycles in range(1, MOST_CYCLES + 2):
        for assembled in range(min(fewest_assembled(model), most_assembled), most_assembled + 1):
            codes = most_codes(model, cycles, assembled)
            if codes >= model.chains or not is_searched(cycles, assembled):
                found.append(
                    (_least_cost(model, cycles, assembled, cuts, shortest_m), cycles, assembled)
                )
    return sorted(found)


def most_codes(model: Model, cycles: int, assembled: int) -> int:
    """The codes that a level's rotation offers. Tracks beyond one for each fill add none."""
    return code_count(min(len(model.tracks), cycles + assembled), cycles, assembled)


def is_searched(cycles: int, assembled: int) -> bool:
    return cycles <= MOST_CYCLES and assembled <= MOST_ASSEMBLED


def _least_cost(model: Model, cycles: int, assembled: int, cuts: float, shortest_m: float) -> float:
    """Suppose that every track is the nearest, and the longest chains get the cheapest codes."""
    nearest = model.nearest
    fixed, rates = model.assembly_rates([nearest] * assembled)
    cost = fixed + model.cycle_cost(0, model.size, model.total_m, cuts)
    cost += (cycles - 1) * model.cycle_cost(nearest, 0, 0, 1)
    per_pull = model.per_wagon_pulled + model.per_metre * shortest_m * (1 - 0.5 / cuts)
    if assembled == 1:
        # The last cycle is then a single cut, at worst of the whole train.
        cost -= model.per_metre * shortest_m * model.size * (0.5 - 0.5 / cuts)
    by_prefix_code = rates[0] * model.size + per_pull * model.least_rehumps
    if not is_searched(cycles, assembled):
        return cost + by_prefix_code
    offered: list[float] = []
    for pulls in range(min(cycles, model.chains)):
        alike = min(math.comb(cycles - 1, pulls), model.chains)
        offered += [rate + pulls * per_pull for rate in rates[: model.chains]] * alike
        if len(offered) >= model.chains * assembled:
            break
    by_count = float(np.sort(offered)[: model.chains] @ np.diff(model.coverage))
    return cost + max(by_count, by_prefix_code)


def rotation_on(model: Model, cycles: int, assembled: int) -> Scheme:
    """The rotation on the longest and nearest tracks: the scheme of a level with the most codes."""
    turns = rotation(min(len(model.tracks), cycles - 1 + assembled), cycles, assembled)
    pulls, assembly = ([model.tracks[t - 1] for t in ts] for ts in (turns.pulls, turns.assembly))
    return Scheme(tuple(pulls), tuple(assembly))


def schemes(model: Model, cycles: int, assembled: int) -> Iterator[Scheme]:
    """Every scheme of a level, but for those that another is sure to match.

    Unused tracks of one length and distance are alike. If all tracks are, using one again while
    another stays idle gains nothing.
    """
    fills = cycles - 1 + assembled
    reuses = fills - len(model.tracks) if len(model.kinds) == 1 else fills

    def extend(chosen: tuple[int, ...], reuses: int) -> Iterator[Scheme]:
        if len(chosen) == fills:
            yield Scheme(chosen[: cycles - 1], chosen[cycles - 1 :])
            return
        for kind in model.kinds:
            if unused := next((track for track in kind if track not in chosen), 0):
                yield from extend((*chosen, unused), reuses)
        if reuses > 0:
            longest_idle = reversed(dict.fromkeys(reversed(chosen)))
            for track in longest_idle:
                if track not in chosen[cycles - 1 :]:
                    yield from extend((*chosen, track), reuses - 1)

    return extend((), reuses)
