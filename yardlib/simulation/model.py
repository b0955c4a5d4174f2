"""A station as the engine takes it: the time of each operation, its resources and its trains."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from yardlib.simulation.traffic import Consists
from yardlib.simulation.working import PlainMinutes
from yardlib.station.norms import Norms

# In the order in which a wagon meets them. These names are data, and are never translated.
RESOURCES = (
    *("receiving_track", "receiving_crew", "hump_locomotive", "hump"),
    *("sorting_tracks", "forming_locomotive", "departure_track", "departure_crew"),
)


class Linear(NamedTuple):
    """Minutes that grow with the wagons of a train."""

    fixed: float = 0.0
    per_wagon: float = 0.0

    def of(self, wagons: Any) -> Any:
        return self.fixed + self.per_wagon * wagons


_NO_TIME = Linear()


@dataclass(frozen=True)
class Times:
    """The operations whose minutes depend on nothing but a train's size."""

    receiving: Linear = _NO_TIME
    arrival_inspection: Linear = _NO_TIME
    running_round: Linear = _NO_TIME
    pushing: Linear = _NO_TIME
    trimming: Linear = _NO_TIME
    completion: Linear = _NO_TIME
    transferring: Linear = _NO_TIME
    departure_inspection: Linear = _NO_TIME
    dispatch: Linear = _NO_TIME

    @classmethod
    def by_norms(cls, norms: Norms, plain: PlainMinutes, is_flat: bool) -> "Times":
        """By the formulas of paper 3, unless plain minutes are set. A flat yard has no push."""
        formulas: dict[str, Callable[[float], float]] = {
            "receiving": lambda _: norms.receiving(),
            "arrival_inspection": norms.inspection,
            "running_round": lambda _: norms.approach(),
            "pushing": lambda _: 0.0 if is_flat else norms.pushing(),
            "trimming": norms.trimming,
            "completion": norms.completion,
            "transferring": norms.transfer,
            "departure_inspection": norms.inspection,
            "dispatch": lambda _: norms.dispatch(),
        }
        times = {name: Linear(of(0), of(1) - of(0)) for name, of in formulas.items()}
        given = {name: getattr(plain, f"{name}_minutes") for name in formulas}
        return cls(**times | {name: Linear(m) for name, m in given.items() if m is not None})

    def before_humping(self, wagons: Any) -> Any:
        return self.running_round.of(wagons) + self.pushing.of(wagons)

    def around_humping(self, wagons: Any) -> Any:
        """Formula 4 of paper 3 without the humping itself."""
        return self.before_humping(wagons) + self.trimming.of(wagons)


def humping_of(consists: Consists, norms: Norms, plain: PlainMinutes, is_flat: bool) -> np.ndarray:
    """The minutes of humping each consist once: paper 3's formula 7, or 10 in a flat yard."""
    if plain.humping_minutes is not None:
        return np.full(len(consists), float(plain.humping_minutes))
    sizes = consists.wagons if is_flat else consists.length_m
    return np.vectorize(norms.flat_sorting if is_flat else norms.humping)(sizes, consists.cuts)


@dataclass(frozen=True)
class Service:
    """An outgoing train, with the rank from its head of each destination that it takes.

    `size` is in wagons, or in metres if the model says so. `departures` are minutes of the day.
    `remainder` has the destination of each wagon that stands there at the start. A train that
    shares its track must first be parted from the others, which takes `parting_minutes`.
    """

    name: str
    ranks: Mapping[str, int]
    size: float
    departures: tuple[float, ...] = ()
    own_tracks: bool = False
    least_wagons: int = 1
    remainder: tuple[str, ...] = ()
    parting_minutes: float = 0.0

    @property
    def is_sorted(self) -> bool:
        return not self.own_tracks and len(set(self.ranks.values())) > 1

    def piles(self) -> list[tuple[str, ...]]:
        """The sets of its destinations that accumulate together."""
        if not self.own_tracks:
            return [tuple(self.ranks)]
        ranks = dict.fromkeys(self.ranks.values())
        return [tuple(name for name, own in self.ranks.items() if own == rank) for rank in ranks]


@dataclass(frozen=True)
class YardModel:
    """There is one hump and one set of sorting tracks; any other resource is unlimited or counted.

    `tracks` gives a destination's classification track, as a name and useful metres; one that it
    lacks has a track of its own that is long enough. The hump stands for `break_minutes` a day, in
    equal breaks. With `by_length`, trains are closed by their metres, and a track forms one at a
    time, as in `simulate_yard`.
    """

    times: Times = Times()
    services: tuple[Service, ...] = ()
    counts: Mapping[str, int] = field(default_factory=lambda: {"hump_locomotive": 1})
    sorts_on_hump: bool = True
    break_minutes: float = 0.0
    breaks_per_day: int = 2
    closing_minutes: float = 120.0
    tracks: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    norms: Norms = field(default_factory=Norms)
    wagon_length_m: float = 14.7
    by_length: bool = False

    def units(self, resource: str) -> float:
        return 1 if resource in ("hump", "sorting_tracks") else self.counts.get(resource, np.inf)

    @property
    def has_one_locomotive(self) -> bool:
        """The hump can then do nothing else while that locomotive fetches a train."""
        return self.units("hump_locomotive") == 1

    @property
    def track_length_m(self) -> float | Mapping[str, float]:
        """The scale on which to draw each destination's track."""
        longest = max((service.size for service in self.services), default=1)
        own = {name: useful_m for name, (_, useful_m) in self.tracks.items()}
        return own or 2 * longest * self.wagon_length_m


class Standing(NamedTuple):
    """An accumulated consist of the outgoing train `name`, in the order in which it stands.

    `is_known` is false if some of its wagons came in a train whose order the file does not give.
    """

    name: str
    ranks: tuple[int, ...]
    lengths_m: tuple[float, ...]
    is_known: bool = True

    @property
    def needs_sorting(self) -> bool:
        if not self.is_known:
            return len(set(self.ranks)) > 1
        return list(self.ranks) != sorted(self.ranks)


# Gives the minutes of putting a consist in order.
Sorter = Callable[[Standing], float]
