"""The simulation of the user's station, built from its file and settings."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.simulation.engine import Yard
from yardlib.simulation.experiment import Experiment, price_variants, run_variants
from yardlib.simulation.traffic import Consist, Traffic
from yardlib.sorting.study import COMPARED
from yardlib.sorting.trains import Train, make_trains, multi_group_names
from yardlib.statistics.groups import observed_days
from yardlib.workbook.plans import Plans

EXISTING, PROPOSED = "existing time", "proposed time"


def variant_name(method: str, tracks: int) -> str:
    return f"{method}, {tracks} tracks"


class YardAtWork:
    def __init__(self, plans: Plans) -> None:
        self.plans, self.book = plans, plans.book
        self.settings = plans.book.settings
        self.tracks = max(self.settings.sorting.tracks, 2)
        self.own_variant = variant_name("optimal", self.tracks)

    @cached_property
    def experiment(self) -> Experiment:
        options, rates = self.settings.simulation, self.settings.economics
        if options.arrivals == "replayed":
            return self._replayed()
        if not rates.multi_group_trains:
            raise NotEnoughData("multi_group_trains is 0, so there is no sorting to simulate")
        count = self.settings.sorting.sample_trains
        trains = self.plans.fitted(count) if options.arrivals == "fitted" else self.plans.sample
        daily = (rates.multi_group_trains, rates.single_group_trains)
        return self._experiment(trains, np.ones(len(trains), dtype=bool), daily)

    @cached_property
    def runs(self) -> pd.DataFrame:
        book = self.book
        return book.shared(
            "runs", self.settings, lambda: run_variants(self.experiment, book.workers)
        )

    def benefits(self) -> pd.DataFrame:
        return price_variants(self.experiment, self.runs, self.settings.economics)

    @property
    def note(self) -> str:
        options, (multi, single) = self.experiment.options, self.experiment.trains_per_day
        daily = f"{multi:.3g} multi-group trains a day and {single:.3g} that are humped once"
        if self.experiment.replay:
            return (
                f"The file's trains are replayed at their own times, as {daily}. After "
                f"{options.warm_up_days:.3g} days of warm-up, {options.days:.3g} days are measured "
                f"in {options.replications} spans."
            )
        is_fitted = options.arrivals == "fitted" or not self.book.has_wagons
        source = "made from the fitted law" if is_fitted else "sampled from the file"
        return (
            f"Arrivals are Poisson, {daily}, each a copy of one of {len(self.experiment.consists)} "
            f"trains {source}. Each variant runs {options.replications} times for "
            f"{options.days:g} days, after {options.warm_up_days:g} of warm-up."
        )

    def _experiment(
        self, trains: list[Train], is_planned: np.ndarray, daily: tuple[float, float]
    ) -> Experiment:
        settings, options = self.settings, self.settings.simulation
        planned = [train for train, wanted in zip(trains, is_planned, strict=True) if wanted]
        minutes = {EXISTING: settings.economics.existing_minutes}
        minutes[PROPOSED] = settings.economics.proposed_minutes
        for tracks in sorted({2, 3, 4, self.tracks}):
            found = self.plans.minutes(tracks, planned)
            minutes |= {variant_name(method, tracks): found[method] for method in COMPARED}
        variants = {name: np.full(len(trains), np.nan) for name in minutes}
        for name, values in minutes.items():
            variants[name][is_planned] = values
        consists = [Consist.of(train.name, train.destinations, train.lengths_m) for train in trains]
        once = [settings.norms.hump_occupation(c.wagons, c.length_m, c.cuts) for c in consists]
        lengths_m = options.classification_track_m, options.train_length_m
        yard = Yard.by_norms(settings.norms, *lengths_m, settings.timing.wagon_length_m)
        return Experiment(yard, consists, daily, variants, np.array(once), options, self.book.seed)

    def _replayed(self) -> Experiment:
        """The file's first days, with as many multi-group trains as the settings say."""
        options, wagons = self.settings.simulation, self.book.wagons
        if not observed_days(wagons):
            raise NotEnoughData("a replay needs the arrival time of every train")
        day = (wagons["arrived"] - wagons["arrived"].min()) / pd.Timedelta(days=1)
        wagons = wagons.assign(day=day)[day < options.warm_up_days + options.days]
        wagons = wagons.sort_values("day", kind="stable")
        arrivals = wagons.drop_duplicates("train")
        days = observed_days(wagons) or options.warm_up_days + options.days
        mixed = np.flatnonzero(arrivals["train"].isin(multi_group_names(wagons)))
        wanted = round(self.settings.economics.multi_group_trains * days)
        chosen = np.random.default_rng(self.book.seed).permutation(mixed)[:wanted]
        if not len(chosen):
            raise NotEnoughData("the replayed days have no multi-group train")
        is_multi = np.isin(np.arange(len(arrivals)), chosen)
        daily = (is_multi.sum() / days, (~is_multi).sum() / days)
        warm_up = min(options.warm_up_days, days / 4)
        return replace(
            self._experiment(make_trains(wagons, self.plans.order), is_multi, daily),
            options=replace(options, warm_up_days=warm_up, days=days - warm_up),
            replay=Traffic(
                1440 * arrivals["day"].to_numpy(), np.arange(len(arrivals)), 1 - is_multi
            ),
        )
