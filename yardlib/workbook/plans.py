"""The trains that the workbook plans, and their plans, shared among chapters."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from yardlib.errors import NotEnoughData, YardError
from yardlib.reading.records import first_few
from yardlib.sorting import study, trains
from yardlib.sorting.planner import Plan
from yardlib.sorting.problem import Track
from yardlib.sorting.track_count import least_tracks
from yardlib.statistics.generator import generate_wagons
from yardlib.workbook.book import Workbook

_MOST_FITTED_ORDER = 1000


class Plans:
    def __init__(self, book: Workbook) -> None:
        self.book, self.options = book, book.settings.sorting

    @cached_property
    def order(self) -> trains.Order:
        return trains.destination_order(self.book.station, self.book.settings.station.order)

    def named(self, name: str | None) -> trains.Train:
        """The train for a sorting sheet. An order that is given must hold all its destinations."""
        names = self.book.wagons["train"].unique().tolist()
        if not name and len(names) > 1:
            raise YardError(f"name a train with --train; the file has {first_few(names)}")
        train = trains.find_train(self.book.wagons, name or names[0], self.order)
        unlisted = sorted(set(train.destinations) & set(self.order.unlisted))
        if unlisted and self.book.settings.station.order:
            raise YardError(
                f"train {train.name} has wagons for {first_few(unlisted)}, which the order of "
                "destinations leaves out"
            )
        return train

    def plan(
        self,
        train: trains.Train,
        method: str = "optimal",
        max_cycles: int | None = None,
        max_minutes: float | None = None,
    ) -> tuple[Plan, list[str]]:
        """A plan on the station's tracks or, given a limit, on the fewest; and a note on that."""
        options: dict[str, Any] = {"method": method, "objective": self.options.objective}
        options |= {"effort": self.options.effort, "timing": self.book.settings.timing}
        if max_cycles is None and max_minutes is None:
            return train.plan(self.options.yard(), **options), []
        note = ""
        if lengths_m := self.options.track_lengths_m:
            options["track_length_m"] = min(lengths_m)
            note = f" Each is taken as {min(lengths_m):g} m long."
        options |= {"max_cycles": max_cycles, "max_minutes": max_minutes}
        need = least_tracks(train.ranks, wagon_length_m=train.lengths_m, **options)
        certainty = "are proved too few" if need.proved else "gave no plan within it"
        return need.plan, [f"The limit needs {need.tracks} track(s); fewer {certainty}.{note}"]

    def observed(self, most: int) -> list[trains.Train]:
        """A seeded sample of the file's multi-group trains."""
        book = self.book

        def draw() -> list[trains.Train]:
            return trains.sample_trains(book.wagons, self.order, most, book.seed)

        if sample := book.shared("sample", (book.settings.station.order, most), draw):
            return sample
        raise NotEnoughData("no train has several destinations, so none needs sorting")

    def fitted(self, count: int) -> list[trains.Train]:
        """Simulated trains whose groups follow the fitted Erlang law."""
        book, fit = self.book, self.book.erlang
        if book.settings.statistics.unit != "group":
            raise NotEnoughData("the law was fitted to cuts, so trains cannot be made from it")
        size = book.settings.economics.multi_group_wagons
        if book.has_wagons:
            size = len(book.wagons) / book.station.trains
        groups = size * book.settings.timing.wagon_length_m / fit.mean
        wagons = generate_wagons(
            count,
            seed=book.seed,
            mean_wagons=size,
            destinations=min(round(2 * groups) + 4, 200),
            group_order=min(fit.k, _MOST_FITTED_ORDER),
            mean_group_m=fit.mean,
            batch_wagons=max(book.settings.statistics.batch_wagons, 1),
        )
        order = trains.ascending_order(wagons["destination"].unique())
        if made := trains.sample_trains(wagons, order, count, book.seed):
            return made
        raise NotEnoughData("the fitted groups are as long as whole trains, so none needs sorting")

    @cached_property
    def sample(self) -> list[trains.Train]:
        """The trains that stand for the station: observed, or fitted if the file has no wagons."""
        draw = self.observed if self.book.has_wagons else self.fitted
        return draw(self.options.sample_trains)

    @property
    def sample_note(self) -> str:
        count, book = len(self.sample), self.book
        if not book.has_wagons:
            return f"The {count} trains are made from the fitted law, with seed {book.seed}."
        every = book.shared("multi-group", None, lambda: len(trains.multi_group_names(book.wagons)))
        if count == every:
            return f"All {count} multi-group trains were planned."
        return f"{count} of the {every:,} multi-group trains were drawn with seed {book.seed}."

    @property
    def simulated(self) -> bool:
        return self.book.simulated or not self.book.has_wagons

    def minutes(
        self, tracks: int | Sequence[Track], of: Sequence[trains.Train] | None = None
    ) -> pd.DataFrame:
        """Each train's minutes by both methods; a number of tracks means long enough ones."""
        yard = (Track(),) * tracks if isinstance(tracks, int) else tuple(tracks)
        planned, book = self.sample if of is None else of, self.book
        options = {"timing": book.settings.timing, "effort": self.options.effort}
        return book.shared(
            "plans",
            (planned, yard, options),
            lambda: study.plan_trains(planned, yard, book.workers, **options),
        )
