"""One run of the yard: trains are inspected, queue for the hump, and gather into new trains."""

from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np
import pandas as pd
import simpy

from yardlib import checks
from yardlib.errors import YardError
from yardlib.simulation.tracks import ClassificationTrack, Lot
from yardlib.simulation.traffic import Consist, Traffic
from yardlib.station.norms import Norms
from yardlib.words import text

_LOT_FIELDS = ("train", "destination", "length_m", "overflowed", "on_track", "gathered", "cleared")


@dataclass(frozen=True)
class Yard:
    """A hump, and a classification track for each destination: one length for all, or each its own.

    A train is ready for the hump `arrival_minutes`, and so many more for each wagon, after it
    arrives. A new train holds its track for `completion_minutes`, and leaves `departure_minutes`
    later. Destinations with the same `track_of` share a track, and `extra_minutes` are added to
    the completion of a destination's trains. The hump stands for `break_minutes` a day, in equal
    breaks; each begins once the trains that were ready before it have been humped.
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
            1440 - norms.hump_working_minutes,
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
    if any(np.diff(ends).max() > yard.train_length_m for c in consists for _, ends in c.groups):
        raise YardError(text("a wagon is longer than train_length_m"))
    clock = simpy.Environment()
    hump = simpy.Resource(clock)
    lots: list[Lot] = []
    destinations = {name for consist in consists for name, _ in consist.groups}
    built = {
        yard.track(name): ClassificationTrack(
            clock, yard.useful_m(name), yard.train_length_m, yard.completing_minutes(name), lots
        )
        for name in sorted(destinations)
    }
    tracks = {name: built[yard.track(name)] for name in destinations}
    wagons = np.array([consist.wagons for consist in consists])[traffic.consists]
    ready = traffic.minutes + yard.arrival_minutes + yard.arrival_minutes_per_wagon * wagons
    starts = np.zeros(len(ready))
    minutes, chosen = np.asarray(hump_minutes).tolist(), traffic.consists.tolist()

    def hump_train(train: int) -> Generator[simpy.Event, None, None]:
        with hump.request() as turn:
            yield turn
            starts[train] = clock.now
            yield clock.timeout(minutes[train])
        for name, ends_m in consists[chosen[train]].groups:
            tracks[name].receive(Lot(train, name, ends_m, 0, len(ends_m) - 1))

    def feed_hump() -> Generator[simpy.Event, None, None]:
        order = np.argsort(ready, kind="stable")
        for train, moment in zip(order.tolist(), ready[order].tolist(), strict=True):
            yield clock.timeout(max(moment - clock.now, 0))
            clock.process(hump_train(train))

    def take_break() -> Generator[simpy.Event, None, None]:
        with hump.request() as turn:
            yield turn
            yield clock.timeout(yard.break_minutes / yard.breaks_per_day)

    def call_breaks() -> Generator[simpy.Event, None, None]:
        period = 1440 / yard.breaks_per_day
        for moment in np.arange(period / 2, ready.max(initial=0), period).tolist():
            yield clock.timeout(moment - clock.now)
            clock.process(take_break())

    clock.process(feed_hump())
    if yard.break_minutes:
        clock.process(call_breaks())
    clock.run()
    trains = pd.DataFrame(
        {
            "train": np.arange(len(ready)),
            "name": pd.array([consist.name for consist in consists], "str").take(traffic.consists),
            "class": traffic.classes,
            "arrived": traffic.minutes,
            "ready": ready,
            "hump_start": np.maximum(starts, ready),
            "hump_end": np.maximum(starts, ready) + hump_minutes,
        }
    )
    return _records(trains, lots, yard)


def _records(trains: pd.DataFrame, lots: list[Lot], yard: Yard) -> pd.DataFrame:
    table = pd.DataFrame(map(attrgetter(*_LOT_FIELDS), lots), columns=list(_LOT_FIELDS))
    table.insert(2, "wagons", [lot.last - lot.first for lot in lots])
    records = trains.merge(table.astype({"train": int}), how="left", on="train")
    records = records.astype(dict.fromkeys(["wagons", "length_m", *_LOT_FIELDS[-3:]], float))
    return records.assign(
        wagons=records["wagons"].fillna(0).astype(int),
        overflowed=records["overflowed"].eq(True),
        departed=records["cleared"] + yard.departure_minutes,
    )
