"""The plain yard: one hump, a track for each destination, and a table of lots as its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yardlib import checks
from yardlib.errors import YardError
from yardlib.simulation.engine import run_station
from yardlib.simulation.lots import lot_table
from yardlib.simulation.model import Linear, Service, Times, YardModel
from yardlib.simulation.traffic import Consist, Consists, Traffic
from yardlib.station.norms import Norms
from yardlib.statistics.days import DAY_MINUTES
from yardlib.words import text


@dataclass(frozen=True)
class Yard:
    """A hump, and a classification track for each destination: one length for all, or each its own.

    A train is ready for the hump `arrival_minutes`, and so many more for each wagon, after it
    arrives. A new train holds its track for `completion_minutes`, and leaves `departure_minutes`
    later. Destinations with the same `track_of` share a track but no train, and `extra_minutes`
    are added to the completion of a destination's trains. The hump stands for `break_minutes` a
    day, in equal breaks; each begins once the trains that were ready before it have been humped.
    """

    track_length_m: float | Mapping[str, float] = 1050.0
    train_length_m: float = 850.0
    arrival_minutes: float = 0.0
    arrival_minutes_per_wagon: float = 0.0
    completion_minutes: float = 0.0
    departure_minutes: float = 0.0
    break_minutes: float = 0.0
    breaks_per_day: int = 2
    track_of: Mapping[str, str] = field(default_factory=dict)
    extra_minutes: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.numeric_fields(self, ["train_length_m", "breaks_per_day"])

    @classmethod
    def by_norms(
        cls, norms: Norms, track_length_m: float, train_length_m: float, wagon_length_m: float
    ) -> "Yard":
        """A yard timed by the formulas of paper 3."""
        wagons = train_length_m // wagon_length_m
        return cls(
            track_length_m,
            train_length_m,
            norms.receiving() + norms.inspection(0),
            norms.inspection(1) - norms.inspection(0),
            norms.completion(wagons) + norms.transfer(wagons),
            norms.inspection(wagons) + norms.dispatch(),
            DAY_MINUTES - norms.hump_working_minutes,
        )

    def track(self, destination: str) -> str:
        return self.track_of.get(destination, destination)

    def completing_minutes(self, destination: str) -> float:
        return max(self.completion_minutes + self.extra_minutes.get(destination, 0), 0)

    def useful_m(self, destination: str) -> float:
        lengths = self.track_length_m
        useful_m = lengths.get(destination, 0) if isinstance(lengths, Mapping) else lengths
        if not useful_m >= self.train_length_m:
            raise YardError(
                text(
                    "a train of {train_length_m:g} m is longer than the track for {destination}, "
                    "of {useful_m:g} m",
                    train_length_m=self.train_length_m,
                    destination=destination,
                    useful_m=useful_m,
                )
            )
        return useful_m

    def model(self, destinations: Sequence[str]) -> YardModel:
        """The same yard for the engine, with a one-group train for each destination."""
        arrival = Linear(self.arrival_minutes, self.arrival_minutes_per_wagon)
        services = tuple(
            Service(n, {n: 0}, self.train_length_m, parting_minutes=self.completing_minutes(n))
            for n in destinations
        )
        return YardModel(
            Times(arrival_inspection=arrival, dispatch=Linear(self.departure_minutes)),
            services,
            break_minutes=self.break_minutes,
            breaks_per_day=self.breaks_per_day,
            tracks={name: (self.track(name), self.useful_m(name)) for name in destinations},
            by_length=True,
        )


def simulate_yard(
    yard: Yard, consists: Sequence[Consist], traffic: Traffic, hump_minutes: np.ndarray
) -> pd.DataFrame:
    """Run until every train is humped, first come first served, and every full train has left.

    Parameters
    ----------
    yard
        The tracks' lengths in metres, and the minutes of the work before and after the hump.
    consists
        The make-up of each kind of train.
    traffic
        For each arrival its minute, the index of its consist, and its class.
    hump_minutes
        How long each arrival holds the hump.

    Returns
    -------
    A row for each lot of wagons that shared all their times, or for each train without wagons. The
    times, in minutes, are arrived, ready, hump_start, hump_end, on_track, gathered, cleared (off
    the track) and departed; NaN where the wagons are still waiting for a train.

    Examples
    --------
    >>> train = Consist.of("2046", ["A", "A"], [14.0, 14.0])
    >>> traffic = Traffic(np.array([0.0, 10.0]), np.array([0, 0]), np.array([0, 0]))
    >>> simulate_yard(Yard(), [train], traffic, np.array([25, 25]))["hump_start"].tolist()
    [0.0, 25.0]
    """
    if len(hump_minutes) != len(traffic.minutes) or not (np.asarray(hump_minutes) >= 0).all():
        raise YardError(text("hump_minutes must give a time of zero or more for every arrival"))
    listed = Consists.of(consists)
    if (listed.lengths_m > yard.train_length_m).any():
        raise YardError(text("a wagon is longer than train_length_m"))
    model, is_local = yard.model(listed.destinations), np.zeros(len(hump_minutes), bool)
    log = run_station(model, listed, traffic, hump_minutes, is_local, lambda _: 0.0)
    return lot_table(log, listed, traffic)
