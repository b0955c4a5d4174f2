"""What a run leaves behind: when each train passed each stage, and where each wagon went.

All times are minutes from a midnight. A stage that a train skips takes no time.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from yardlib.simulation.model import Standing, YardModel
from yardlib.sorting.problem import TOLERANCE_M

# The moments of an arriving train, in order.
ARRIVING = (
    *("arrived", "entered", "received", "crew_came", "ready", "locomotive_came", "run_start"),
    *("run_end", "breakup_start", "hump_start", "humped", "trimmed"),
)
# The moments of an outgoing train, in order. It is `called` once it could be formed.
LEAVING = (
    *("called", "tracks_taken", "locomotive_came", "parted", "forming_start", "formed"),
    *("transfer_start", "transferred", "crew_came", "inspected", "dispatch_start", "departed"),
)
COMPLETE, COLLECT, SORT = "complete", "collect", "sort"
ELEMENTS = ("receiving", "breakup", "accumulation", "formation", "departure")


class Stage(NamedTuple):
    """The time between two moments: an operation that holds a resource, or a wait for one."""

    operation: str
    start: str
    end: str
    resource: str


WAIT, STAND, FORM = "wait", "stand", "form"
ARRIVING_STAGES = (
    Stage(WAIT, "arrived", "entered", "receiving_track"),
    Stage("receive", "entered", "received", "receiving_track"),
    Stage(STAND, "received", "humped", "receiving_track"),
    Stage(WAIT, "received", "crew_came", "receiving_crew"),
    Stage("inspect", "crew_came", "ready", "receiving_crew"),
)
# Only for trains that are humped once.
HUMPING_STAGES = (
    Stage(WAIT, "ready", "locomotive_came", "hump_locomotive"),
    Stage(WAIT, "locomotive_came", "run_start", "hump"),
    Stage(STAND, "locomotive_came", "run_start", "hump_locomotive"),
    Stage("run round", "run_start", "run_end", "hump_locomotive"),
    Stage(WAIT, "run_end", "breakup_start", "hump"),
    Stage(STAND, "run_end", "breakup_start", "hump_locomotive"),
    Stage("push", "breakup_start", "hump_start", "hump_locomotive"),
    Stage("hump", "hump_start", "humped", "hump_locomotive"),
    Stage("hump", "hump_start", "humped", "hump"),
    Stage("trim", "humped", "trimmed", "hump_locomotive"),
    Stage("trim", "humped", "trimmed", "hump"),
)
# Only for trains that are sorted.
SORTING_STAGES = (
    Stage(WAIT, "called", "tracks_taken", "sorting_tracks"),
    Stage(STAND, "tracks_taken", "forming_start", "sorting_tracks"),
    Stage(SORT, "forming_start", "formed", "sorting_tracks"),
    Stage(WAIT, "parted", "forming_start", "hump"),
)
LEAVING_STAGES = (
    Stage(WAIT, "tracks_taken", "locomotive_came", "forming_locomotive"),
    Stage("part", "locomotive_came", "parted", "forming_locomotive"),
    Stage(STAND, "parted", "forming_start", "forming_locomotive"),
    Stage(FORM, "forming_start", "formed", "forming_locomotive"),
    Stage(WAIT, "formed", "transfer_start", "departure_track"),
    Stage(STAND, "formed", "transfer_start", "forming_locomotive"),
    Stage("transfer", "transfer_start", "transferred", "forming_locomotive"),
    Stage("transfer", "transfer_start", "transferred", "departure_track"),
    Stage(STAND, "transferred", "dispatch_start", "departure_track"),
    Stage(WAIT, "transferred", "crew_came", "departure_crew"),
    Stage("inspect", "crew_came", "inspected", "departure_crew"),
    Stage(WAIT, "inspected", "dispatch_start", "timetable"),
    Stage("dispatch", "dispatch_start", "departed", "departure_track"),
)


@dataclass(frozen=True, eq=False)
class Wagons:
    """Every wagon of a run: those of the arriving trains in order, and then the remainders.

    `train` is -1 for a remainder, and `departure` for a wagon that did not leave. `group` counts in
    `destinations`, and `turn` is a wagon's place in rolling off the hump.
    """

    destinations: list[str]
    train: np.ndarray
    group: np.ndarray
    length_m: np.ndarray
    is_known: np.ndarray
    turn: np.ndarray
    departure: np.ndarray

    def standing(self, name: str, ranks: np.ndarray, wagons: np.ndarray) -> Standing:
        """The consist of these wagons. `ranks` has the rank of each of the `destinations`."""
        return Standing(
            name,
            tuple(ranks[self.group[wagons]].tolist()),
            tuple(self.length_m[wagons].tolist()),
            bool(self.is_known[wagons].all()),
        )

    def ranks(self, ranks: Mapping[str, int]) -> np.ndarray:
        return np.array([ranks.get(name, -1) for name in self.destinations], dtype=int)


@dataclass(frozen=True, eq=False)
class Log:
    """`arrivals` has the `ARRIVING` moments of each train, its `wagons` and whether `is_local`.

    `departures` has the `LEAVING` moments, `closed`, `due`, `wagons` and the `work` of forming.
    Its `service` counts among the model's; that of a local train is -1, and `local` its arrival.
    """

    model: YardModel
    arrivals: pd.DataFrame
    departures: pd.DataFrame
    wagons: Wagons
    breaks: list[tuple[float, float]]

    def stages(self) -> list[tuple[bool, pd.DataFrame, tuple[Stage, ...]]]:
        """Whether they arrive, some trains, and the stages through which those go."""
        arrivals, departures = self.arrivals, self.departures
        on_hump = (Stage(SORT, "forming_start", "formed", "hump"),) * self.model.sorts_on_hump
        return [
            (True, arrivals, ARRIVING_STAGES),
            (True, arrivals[~arrivals["is_local"]], HUMPING_STAGES),
            (False, departures[departures["work"] == SORT], (*SORTING_STAGES, *on_hump)),
            (False, departures, LEAVING_STAGES),
        ]

    def on_arrival(self, moment: str) -> np.ndarray:
        """For each wagon; NaN for a remainder."""
        return np.append(self.arrivals[moment].to_numpy(float), np.nan)[self.wagons.train]

    def on_departure(self, moment: str) -> np.ndarray:
        """For each wagon; NaN for one that did not leave."""
        return np.append(self.departures[moment].to_numpy(float), np.nan)[self.wagons.departure]

    @cached_property
    def consists(self) -> list[np.ndarray]:
        """The wagons of each departure, in the order in which they stood."""
        order = np.lexsort((self.wagons.turn, self.wagons.departure))
        ends = np.searchsorted(self.wagons.departure[order], np.arange(len(self.departures) + 1))
        return np.split(order, ends)[1:-1]

    def standing(self, departure: int) -> Standing:
        service = self.model.services[self.departures["service"].iloc[departure]]
        ranks = self.wagons.ranks(service.ranks)
        return self.wagons.standing(service.name, ranks, self.consists[departure])

    @property
    def multi_group(self) -> np.ndarray:
        """The departures whose groups accumulated on one track."""
        sorted_ones = [n for n, service in enumerate(self.model.services) if service.is_sorted]
        return np.flatnonzero(self.departures["service"].isin(sorted_ones))

    def on_track(self) -> tuple[np.ndarray, np.ndarray]:
        """When each wagon found room on its classification track, and when it was taken off.

        A wagon that finds its track full waits on an overflow track, and moves up in its turn as
        trains are taken away (paper 1, formula 15). That delays nothing.
        """
        wagons, is_sorted = self.wagons, np.append(self.departures["work"] == SORT, False)
        pulled_out = (self.on_departure("forming_start"), self.on_departure("transferred"))
        cleared = np.where(is_sorted[wagons.departure], *pulled_out)
        on_track = np.nan_to_num(self.on_arrival("humped"))
        tracks = [self.model.tracks.get(name) for name in wagons.destinations]
        rolled = np.flatnonzero(wagons.turn >= 0) if any(tracks) else np.zeros(0, int)
        rolled = rolled[np.argsort(wagons.turn[rolled])]
        codes, known = pd.factorize(pd.Series(tracks, dtype=object))
        for code, own in pd.Series(rolled).groupby(codes[wagons.group[rolled]]):
            if code >= 0:
                on, lengths_m = own.to_numpy(), wagons.length_m[own]
                left = np.argsort(cleared[on], kind="stable")
                lacking_m = lengths_m.cumsum() - known[code][1] - TOLERANCE_M
                enough = np.searchsorted(np.r_[0, lengths_m[left].cumsum()], lacking_m)
                room = np.fmin(np.r_[-np.inf, cleared[on][left]][enough], cleared[on])
                on_track[on] = np.maximum(on_track[on], room)
        return on_track, cleared
