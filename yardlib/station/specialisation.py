"""Give the classification tracks to destinations: the task that paper 4 describes.

A destination gets a track of its own, perhaps with a second one, or a share of one. Its tracks
must hold what formula 5 requires, and the first must hold a whole train. As little flow as possible
shares, since that costs `shared_extra_hours` on every train. Spare tracks then go where formula 1
saves most. Both steps are solved exactly, as integer programmes.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, sparse

from yardlib import checks
from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData, YardError
from yardlib.paper.economics import Economics
from yardlib.station import capacity
from yardlib.station.capacity import Bowl
from yardlib.words import counted, text

MOST_DESTINATIONS, MOST_TRACKS = 80, 60
_MOST_NODES = 500
_OWN, _SECOND, _SHARED, _OPEN = range(4)


@dataclass(frozen=True, eq=False)
class Specialisation:
    """A row per destination, with tracks counted from 1, and the yearly saving less the costs."""

    table: pd.DataFrame = field(repr=False)
    net_saving: float
    proved_optimal: bool


def assign_tracks(flows: Mapping[str, float], bowl: Bowl, rates: Economics) -> Specialisation:
    """Give destinations their classification tracks, as paper 4 does, for the greatest saving.

    Parameters
    ----------
    flows
        The wagons a day for each destination.
    bowl
        The tracks, and the times and costs of using them.
    rates
        The cost of a wagon-hour and of a locomotive-hour.

    Returns
    -------
    A `table` with a row for each destination, the `net_saving` a year in the rates' currency, and
    whether the assignment is `proved_optimal`.

    Examples
    --------
    >>> flows = {"A": 200, "B": 20, "C": 10}
    >>> found = assign_tracks(flows, Bowl(track_wagons=(70, 70)), Economics())
    >>> found.table["shared"].tolist()
    [False, True, True]
    """
    checks.not_negative(**{text("the flow to {name}", name=name): flows[name] for name in flows})
    names = sorted(flows, key=lambda name: (-flows[name], name))
    _check_room(len(names), bowl)
    programme = _Programme(np.array([flows[name] for name in names], dtype=float), bowl)
    result, proved = programme.solve()
    if result.status == 2:
        spare = capacity.least_track_wagons(flows[names[0]], bowl.train_wagons, bowl.occupied_hours)
        raise NoPlanExists(
            counted(
                "the tracks are too few or too short for these flows; {n} track of "
                "{wagons:.0f} wagons would suffice",
                "the tracks are too few or too short for these flows; {n} tracks of "
                "{wagons:.0f} wagons would suffice",
                len(names),
                wagons=np.ceil(spare),
            )
        )
    if result.x is None:
        raise NoPlanFound(text("no assignment of the tracks was found, though one may exist"))
    rows = []
    for name, (first, second, shared) in zip(names, programme.tracks(result.x), strict=True):
        flow = flows[name]
        hours = bowl.hours_saved if second else -bowl.shared_extra_hours * shared
        needed = capacity.least_track_wagons(flow, bowl.train_wagons, bowl.occupied_hours)
        rows.append(
            {
                "destination": name,
                "flow": flow,
                "needs_wagons": needed,
                "track": first,
                "second_track": second,
                "holds_wagons": sum(bowl.track_wagons[t - 1] for t in (first, second) if t),
                "shared": shared,
                "yearly_saving": hours * capacity.formation_hour_worth(flow, bowl, rates),
                "payback_years": capacity.payback_years(flow, bowl, rates) if second else None,
            }
        )
    table = pd.DataFrame(rows).astype({"second_track": "Int64"})
    return Specialisation(table, float(table["yearly_saving"].sum()), proved)


def _check_room(destinations: int, bowl: Bowl) -> None:
    tracks = len(bowl.track_wagons)
    if not destinations or not tracks:
        raise YardError(text("there must be at least one flow and one track in track_wagons"))
    capacity.critical_flow(max(bowl.track_wagons), bowl.train_wagons, bowl.occupied_hours)
    if destinations > tracks * bowl.most_sharing:
        raise NoPlanExists(
            text(
                "{destinations} destinations cannot go on {tracks} tracks at {most} to a "
                "track; group them with a formation plan, or list the station's own track_wagons",
                destinations=destinations,
                tracks=tracks,
                most=bowl.most_sharing,
            )
        )
    if destinations > MOST_DESTINATIONS or tracks > MOST_TRACKS:
        raise NotEnoughData(
            text(
                "tracks are assigned for up to {destinations} destinations and {tracks} tracks",
                destinations=MOST_DESTINATIONS,
                tracks=MOST_TRACKS,
            )
        )


class _Programme:
    """Tracks of one length are alike, so a destination chooses lengths, not tracks.

    A shared track is named after the strongest flow on it, which leaves no two solutions that
    differ only in labels. Flows are in descending order.
    """

    def __init__(self, flows: np.ndarray, bowl: Bowl) -> None:
        self.flows, self.bowl = flows, bowl
        self.stock = Counter(bowl.track_wagons)
        self.margins = flows * bowl.occupied_hours / 24
        self.variables: list[tuple[int, int, float]] = []
        for flow, margin in enumerate(self.margins):
            for length in self.stock:
                self.variables.append((_SECOND, flow, length))
                if length >= bowl.train_wagons:
                    self.variables.append((_OWN, flow, length))
                if length >= bowl.train_wagons + margin and bowl.most_sharing > 1:
                    self.variables.append((_OPEN, flow, length))
            self.variables += [(_SHARED, flow, stronger) for stronger in range(flow)]

    def _constraints(self) -> optimize.LinearConstraint:
        bowl, count = self.bowl, len(self.flows)
        placed, paired, holding, filled, crowded = (n * count for n in range(5))
        stocked = {length: 5 * count + n for n, length in enumerate(self.stock)}
        matrix = sparse.dok_array((5 * count + len(stocked), len(self.variables)))
        for column, (kind, flow, other) in enumerate(self.variables):
            margin = self.margins[flow]
            terms: dict[int, float] = {}
            if kind == _OWN:
                lacking = max(bowl.train_wagons + margin - other, 0)
                terms = {placed + flow: 1, paired + flow: -1, holding + flow: lacking}
            elif kind == _SECOND:
                terms = {paired + flow: 1, holding + flow: -min(other, margin)}
            elif kind == _OPEN:
                spare = other - bowl.train_wagons - margin
                terms = {
                    placed + flow: 1,
                    filled + flow: -spare,
                    crowded + flow: 1 - bowl.most_sharing,
                }
            else:
                terms = {placed + flow: 1, filled + int(other): margin, crowded + int(other): 1}
            if kind != _SHARED:
                terms[stocked[other]] = 1
            for row, value in terms.items():
                matrix[row, column] = value
        upper = np.r_[np.ones(count), np.zeros(4 * count), list(self.stock.values())]
        lower = np.r_[np.ones(count), np.full(len(upper) - count, -np.inf)]
        return optimize.LinearConstraint(matrix.tocsr(), lower, upper)

    def solve(self) -> tuple[optimize.OptimizeResult, bool]:
        """The solution, and whether it is proved the best."""
        kinds = np.array([kind for kind, _, _ in self.variables])
        flows = self.flows[[flow for _, flow, _ in self.variables]]
        shares = np.isin(kinds, [_OPEN, _SHARED])
        sharing, seconds = flows * shares, -flows * (kinds == _SECOND)
        rules = self._constraints()

        def best(costs: np.ndarray, allowed: Any, *more: Any) -> optimize.OptimizeResult:
            return optimize.milp(
                costs,
                constraints=[rules, *more],
                integrality=np.ones(len(costs)),
                bounds=optimize.Bounds(0, allowed),
                options={"mip_rel_gap": 0, "node_limit": _MOST_NODES},
            )

        unshared = best(seconds, ~shares)
        if unshared.x is not None:
            return unshared, unshared.status == 0
        least = best(sharing, 1)
        if least.x is None or least.status != 0:
            return least, False
        # Tracks that a second track could use are left over only where some are too short.
        if (least.x > 0.5)[np.isin(kinds, [_OWN, _OPEN])].sum() == self.stock.total():
            return least, True
        spared = best(seconds, 1, optimize.LinearConstraint(sharing, ub=least.fun + 1e-6))
        return (least if spared.x is None else spared), spared.status == 0

    def tracks(self, solution: np.ndarray) -> list[tuple[int, int | None, bool]]:
        """For each flow its track, its second track, and whether it shares.

        Among equal solutions, the longest tracks go to the greatest needs.
        """
        train = self.bowl.train_wagons
        chosen = [self.variables[index] for index in np.flatnonzero(solution > 0.5)]
        leaders = {flow: int(other) for kind, flow, other in chosen if kind == _SHARED}
        leader_of = [leaders.get(flow, flow) for flow in range(len(self.flows))]
        loads = train + np.bincount(leader_of, self.margins, len(self.flows))
        paired = {flow for kind, flow, _ in chosen if kind == _SECOND}
        needs = {}
        for kind, flow, length in (variable for variable in chosen if variable[0] != _SHARED):
            is_second = kind == _SECOND
            needs[flow, is_second] = loads[flow]
            if flow in paired:
                any_pair_holds = train + min(self.stock) >= loads[flow]
                needs[flow, is_second] = train * (not is_second) if any_pair_holds else length
        longest = np.argsort(np.negative(self.bowl.track_wagons), kind="stable") + 1
        neediest = sorted(needs, key=lambda use: (-needs[use], use))
        given = dict(zip(neediest, longest.tolist(), strict=False))
        return [
            (given[leader, False], given.get((flow, True)), leader_of.count(leader) > 1)
            for flow, leader in enumerate(leader_of)
        ]
