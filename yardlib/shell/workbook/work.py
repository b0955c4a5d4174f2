"""A station's work: what arrives, and what it puts in order, on arrival or accumulated."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from yardlib.shell.workbook.arriving import Arriving, made_trains, own_trains
from yardlib.shell.workbook.basis import DEFAULT, EXISTING_TIME
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.layout import station_model
from yardlib.shell.workbook.routine import local_trains
from yardlib.simulation.experiment import Experiment
from yardlib.simulation.model import Standing, YardModel, humping_of
from yardlib.simulation.stand_ins import StandIns
from yardlib.simulation.traffic import Consists
from yardlib.simulation.working import NONE
from yardlib.sorting.trains import Train
from yardlib.statistics.options import LEAST_TRAINS


class Work:
    """`local` is that of a `Routine`. Trains `made` from the fitted law replace the file's."""

    def __init__(self, book: Workbook, local: str, made: Sequence[Train] = ()) -> None:
        self.book, self.local, self.made = book, local, made

    @cached_property
    def arriving(self) -> Arriving:
        return made_trains(self.book, self.made) if self.made else own_trains(self.book)

    @cached_property
    def is_local(self) -> np.ndarray:
        """Which of the arriving consists are sorted on arrival."""
        if self.made:
            return np.full(len(self.made), self.local != NONE)
        return local_trains(self.book, self.local) & self.arriving.is_multi

    @cached_property
    def layout(self) -> tuple[YardModel, str]:
        return station_model(self.book, self.arriving.consists.destinations, bool(self.made))

    @cached_property
    def bare(self) -> Experiment:
        """The station, with a sorting that takes next to no time."""
        arriving, model = self.arriving, self.layout[0]
        once = humping_minutes(self.book, arriving.consists)
        return Experiment(
            model,
            arriving.consists,
            arriving.per_day,
            {"": np.where(self.is_local, 0, np.nan)},
            once + model.times.around_humping(arriving.consists.wagons),
            self.book.settings.simulation,
            self.book.seed,
            arriving.own_days,
            arriving.pools,
        )

    @cached_property
    def accumulated(self) -> list[tuple[Standing, float]]:
        """The multi-group consists of the measured days, each with its count per arriving wagon."""
        if self.made or not any(service.is_sorted for service in self.layout[0].services):
            return []
        settings = self.book.settings
        key = (settings.identity, self.local)
        return self.book.shared("accumulated", key, self.bare.accumulated)

    @property
    def per_day(self) -> tuple[float, float]:
        """The multi-group trains a day that are sorted on arrival, and that accumulate."""
        accumulated = self.bare.wagons_per_day * sum(count for _, count in self.accumulated)
        return float(self.bare.daily_arrivals()[0] @ self.is_local), accumulated

    @property
    def count(self) -> int:
        """The multi-group trains from which a sample is drawn."""
        return int(self.is_local.sum()) + len(self.accumulated)

    @cached_property
    def _standings(self) -> dict[str, Standing]:
        """The consists whose order is known, under the names that they have in a sample."""
        numbered = enumerate((standing for standing, _ in self.accumulated), 1)
        return {f"{s.name} ({n})": s for n, s in numbered if s.is_known}

    def first_consists(self) -> list[Train]:
        """As many of the consists as the file's wagons would make, numbered as in one pass."""
        count = math.ceil(len(self.book.wagons) * sum(count for _, count in self.accumulated))
        numbers, trains = Counter[str](), []
        for standing, _ in self.accumulated[:count]:
            numbers[standing.name] += 1
            if standing.is_known and standing.needs_sorting:
                name = f"{standing.name} #{numbers[standing.name]}"
                trains.append(train_of(self.layout[0], name, standing))
        return trains

    def with_accumulated(self, local: list[Train], most: int, once: bool) -> list[Train]:
        """A sample of local trains, joined by accumulated ones in the proportion of a day's work.

        The repeats of a file make more consists than it has wagons for; `once` leaves those out.
        """
        names, (on_arrival, accumulated) = list(self._standings), self.per_day
        if once and (own := self.arriving.own_days):
            names = names[: round(accumulated * own.count)]
        count = most
        if local and on_arrival:
            days = min(len(local) / on_arrival, most / (on_arrival + accumulated))
            count = max(round(days * accumulated), min(LEAST_TRAINS, most // 2))
        rng = np.random.default_rng(self.book.seed)
        chosen = [names[n] for n in np.sort(rng.permutation(len(names))[:count])]
        kept = np.sort(rng.permutation(len(local))[: most - len(chosen)])
        formed = [train_of(self.layout[0], name, self._standings[name]) for name in chosen]
        return [local[place] for place in kept] + formed

    def stand_ins(self, planned: Sequence[Train]) -> StandIns:
        """Where none of the consists can be planned, some of them stand in with the norm's time."""
        own = [self._standings[train.name] for train in planned if train.name in self._standings]
        most = self.book.settings.sorting.sample_trains
        return StandIns.among(own or [s for s, _ in self.accumulated[:most]], self.accumulated)

    def spread(self, planned: Sequence[Train], minutes: pd.Series) -> np.ndarray:
        """The planned trains' minutes as a variant of the experiment takes them."""
        every, given = np.full(len(self.is_local), np.nan), minutes.to_numpy(float)
        is_formed = np.array([train.name in self._standings for train in planned], bool)
        local = [train for train in planned if train.name not in self._standings]
        if self.made:
            return np.where(self.is_local, given, every)
        trains = self.book.trains[self.is_local]
        if trains["train"].isin([train.name for train in local]).any():
            every[self.is_local] = given[~is_formed][_places(trains, local)]
        else:
            sizes = zip(trains["destinations"], trains["wagons"], strict=True)
            every[self.is_local] = [self.unplanned_minutes(*size) for size in sizes]
        if is_formed.any():
            return np.r_[every, given[is_formed]]
        unplanned = [
            self.unplanned_minutes(len(set(s.ranks)), len(s.ranks)) * s.needs_sorting
            for s in self.stand_ins(()).planned
        ]
        return np.r_[every, unplanned]

    def unplanned_minutes(self, groups: int, wagons: int) -> float:
        """For a train of unknown order: the station's own time, or else the textbook's norm."""
        if self.book.basis.source(EXISTING_TIME) != DEFAULT:
            return self.book.basis.rates.existing_minutes
        return self.book.settings.norms.pick_up(groups, wagons)

    def experiment(self, name: str, planned: Sequence[Train], minutes: pd.Series) -> Experiment:
        """The station with one variant, in which the planned trains take these minutes."""
        variants = {name: self.spread(planned, minutes)}
        return replace(self.bare, variants=variants, stand_ins=self.stand_ins(planned))


def humping_minutes(book: Workbook, consists: Consists) -> np.ndarray:
    settings = book.settings
    return humping_of(
        consists, settings.norms, settings.operations, settings.timing.device == "lead"
    )


def train_of(model: YardModel, name: str, standing: Standing, numbers: Sequence[str] = ()) -> Train:
    """An accumulated consist for the planner. A wagon without a number goes by its place."""
    ranks = next(service.ranks for service in model.services if service.name == standing.name)
    groups = {rank: destination for destination, rank in ranks.items()}
    listed = enumerate(numbers or [""] * len(standing.ranks), 1)
    wagons = tuple(number or f"#{place}" for place, number in listed)
    destinations = tuple(groups[rank] for rank in standing.ranks)
    return Train(name, wagons, destinations, standing.ranks, standing.lengths_m)


def _places(trains: pd.DataFrame, planned: Sequence[Train]) -> np.ndarray:
    """For each train, the planned one whose minutes it takes: itself, or one of its rank in size.

    Every planned train then stands in equally often, so the mean minutes stay those of the sample.
    """
    places = pd.Index([train.name for train in planned]).get_indexer(trains["train"])
    ranked = np.lexsort(([len(t.ranks) for t in planned], [t.groups for t in planned]))
    waiting = np.lexsort((trains["wagons"], trains["destinations"]))
    waiting = waiting[places[waiting] < 0]
    places[waiting] = ranked[
        ((np.arange(len(waiting)) + 0.5) / len(waiting) * len(ranked)).astype(int)
    ]
    return places
