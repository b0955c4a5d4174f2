"""The trains that the workbook plans, and their plans, shared among chapters."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.basis import DEFAULT, EXISTING_TIME, FILE
from yardlib.shell.workbook.train_plans import TrainPlans
from yardlib.sorting import study, trains
from yardlib.sorting.problem import Track
from yardlib.sorting.savings import Calibration, Comparison, calibrate
from yardlib.statistics.generator import generate_wagons
from yardlib.statistics.groups import wagons_of
from yardlib.words import counted, text

_MOST_FITTED_ORDER = 1000
# Many trains are planned with this part of the effort, which costs about 0.1 % in minutes.
_BULK_EFFORT = 0.1


class Plans(TrainPlans):
    """Samples of the trains that stand for the station, and their minutes on any yard."""

    def observed(self, most: int) -> list[trains.Train]:
        """A seeded sample of the multi-group trains whose order of wagons is known."""
        return self._draw(most, False)

    def measured(self) -> list[trains.Train]:
        """A seeded sample of the multi-group trains that have a measured sorting time."""
        return self._draw(self.options.sample_trains, True)

    def _draw(self, most: int, only_measured: bool) -> list[trains.Train]:
        book = self.book

        def draw() -> list[trains.Train]:
            self.require_order()
            wagons = book.multi_group_wagons
            wagons = wagons[~wagons["train"].isin(book.station.unordered_trains)]
            wagons = wagons_of(wagons, book.measured_minutes.index) if only_measured else wagons
            return trains.sample_trains(wagons, self.order, most, book.seed) if len(wagons) else []

        key = (book.settings.station.order, book.settings.statistics, only_measured, most)
        if sample := book.shared("sample", key, draw):
            return sample
        raise NotEnoughData(text("there is no multi-group train to sort"))

    def like_own(self, tracks: int) -> tuple[Track, ...]:
        """The station's first tracks; any further ones are like its last."""
        # Without their names, which could be the numbers of the further ones.
        own = [replace(track, name="") for track in self.options.yard()]
        return (*own, *[own[-1]] * tracks)[:tracks]

    def fitted(self, count: int) -> list[trains.Train]:
        """Simulated trains whose groups follow the fitted Erlang law."""
        book, fit = self.book, self.book.erlang
        if book.settings.statistics.unit != "group":
            raise NotEnoughData(
                text("the law was fitted to cuts, so trains cannot be made from it")
            )
        size = book.basis.rates.multi_group_wagons
        groups = size * book.settings.timing.wagon_length_m / fit.mean
        wagons = generate_wagons(
            count,
            seed=book.seed,
            mean_wagons=size,
            destinations=min(round(2 * groups) + 4, 200),
            group_order=min(fit.k, _MOST_FITTED_ORDER),
            mean_group_m=fit.mean,
            batch_wagons=max(book.basis.batch_wagons, 1),
        )
        order = trains.ascending_order(wagons["destination"].unique())
        if made := trains.sample_trains(wagons, order, count, book.seed):
            return made
        raise NotEnoughData(
            text("the fitted groups are as long as whole trains, so none needs sorting")
        )

    @cached_property
    def sample(self) -> list[trains.Train]:
        """The trains that stand for the station: observed, or fitted if the file has no wagons."""
        draw = self.observed if self.book.has_wagons else self.fitted
        return draw(self.options.sample_trains)

    @property
    def sample_note(self) -> str:
        count, book = len(self.sample), self.book
        if not book.has_wagons:
            return text("The {n} trains are made from the fitted law.", n=count)
        every = book.arrivals.trains[0]
        if count == every:
            return counted(
                "The {n} multi-group train was planned.",
                "All {n} multi-group trains were planned.",
                count,
            )
        return text(
            "Of the {every:,} multi-group trains, {n} were planned: a random sample, up to the "
            "setting sample_trains, of those whose order of wagons is known. They stand in for the "
            "rest.",
            n=count,
            every=every,
        )

    @property
    def simulated(self) -> bool:
        return self.book.simulated or not self.book.has_wagons

    @property
    def rules(self) -> dict[str, Any]:
        """The keywords of `plan_sorting` for planning many trains."""
        quick = {"timing": self.book.settings.timing, "effort": self.options.effort * _BULK_EFFORT}
        return self.options.rules() | quick

    def minutes(
        self, tracks: int | Sequence[Track], of: Sequence[trains.Train] | None = None
    ) -> pd.DataFrame:
        """Each train's minutes in the model by each method; a number means tracks long enough."""
        yard = (Track(),) * tracks if isinstance(tracks, int) else tuple(tracks)
        planned, book = self.sample if of is None else of, self.book
        options = self.rules | {"baseline": self.options.baseline}
        return book.shared(
            "plans",
            (planned, yard, options),
            lambda: study.plan_trains(planned, yard, book.workers, **options),
        )

    @cached_property
    def own_minutes(self) -> pd.DataFrame:
        """The sample's minutes on the station's own tracks."""
        return self.minutes(self.like_own(self.options.tracks))

    @cached_property
    def calibration(self) -> Calibration:
        """The station's own minutes over those of its present method in the model.

        It is found once, on the station as it is set up, and multiplies every variant alike.
        """
        book, baseline = self.book, self.options.baseline
        source = book.basis.source(EXISTING_TIME)
        if source == DEFAULT:
            return Calibration()
        try:
            of = self.measured() if source == FILE else self.sample
        except NotEnoughData:
            return Calibration()
        plans = self.minutes(self.like_own(self.options.tracks), of)
        actual = pd.Series(book.basis.rates.existing_minutes, plans.index)
        actual = plans["train"].map(book.measured_minutes) if source == FILE else actual
        return calibrate(actual, Comparison(plans, baseline).minutes(baseline))
