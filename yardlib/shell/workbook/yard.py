"""The simulation of the user's station under each way of sorting, and the saving that follows."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.paper.economics import Economics
from yardlib.shell.workbook.arriving import Arriving
from yardlib.shell.workbook.basis import (
    DEFAULT,
    EXISTING_TIME,
    FILE,
    SETTINGS,
    TRAFFIC,
    WAITING,
    Basis,
    method_names,
)
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.work import Work
from yardlib.simulation.experiment import Doubts, Experiment
from yardlib.simulation.model import YardModel
from yardlib.simulation.pricing import Saving, price_saving, price_variants
from yardlib.simulation.runs import Overload, overload, run_services, run_variants, summarise
from yardlib.simulation.working import ALL, NONE
from yardlib.sorting.savings import Comparison
from yardlib.sorting.tradeoff import COMPARED_PERCENT
from yardlib.sorting.trains import Train
from yardlib.statistics.days import LEAST_DAYS
from yardlib.words import counted, text

# The station as it sorts today, and the same in the proportion of a proposed time.
EXISTING, PROPOSED = "existing time", "proposed time"
PAPERS_SHARE = Economics.proposed_minutes / Economics.existing_minutes


def variant_name(method: str, tracks: int) -> str:
    return f"{method}, {tracks} tracks"


def variant_label(name: str) -> str:
    """A variant's name for readers."""
    method, _, tracks = name.removesuffix(" tracks").partition(", ")
    if not tracks:
        return text("today") if name == EXISTING else text("proposed sorting time")
    named = method_names()[method]
    return counted("{method}, {n} track", "{method}, {n} tracks", int(tracks), method=named)


class YardAtWork:
    """Every variant sorts the same trains, in the same calibrated time model.

    `fitted` says whether the trains are made from the fitted law; by default the settings do.
    """

    def __init__(self, plans: Plans, fitted: bool | None = None) -> None:
        self.plans, self.book = plans, plans.book
        self.settings = plans.book.settings
        self.tracks, self.baseline = self.settings.sorting.tracks, self.settings.sorting.baseline
        self.own_variant = variant_name("optimal", self.tracks)
        is_asked = self.settings.simulation.arrivals == "fitted" if fitted is None else fitted
        self.is_fitted = is_asked or not self.book.has_wagons

    @property
    def simulated(self) -> bool:
        """Whether the wagons themselves are made up."""
        return self.book.simulated or self.is_fitted

    @cached_property
    def trains(self) -> list[Train]:
        """The multi-group trains that are planned; none if there is none that can be."""
        count = self.settings.sorting.sample_trains
        return self.plans.fitted(count) if self.is_fitted else self.plans.sample_or_none

    @cached_property
    def work(self) -> Work:
        if self.is_fitted:
            return Work(self.book, self.plans.routine.local, self.trains)
        return self.plans.work

    @property
    def arriving(self) -> Arriving:
        return self.work.arriving

    @property
    def sorts_any(self) -> bool:
        return sum(self.work.per_day) > 0

    def compared(self, tracks: int, **changes: Any) -> Comparison:
        """The plans on so many tracks like the station's own; with no train, a refusal."""
        minutes = self.plans.minutes(self.plans.like_own(tracks), self.trains or None, **changes)
        return Comparison(minutes, self.baseline)

    @cached_property
    def comparison(self) -> Comparison:
        return self.compared(self.tracks)

    @property
    def is_comparable(self) -> bool:
        """Whether the station sorts trains, and enough of them are planned to stand for it."""
        return bool(self.trains) and self.sorts_any and self.comparison.is_enough

    @cached_property
    def today(self) -> pd.Series:
        """Each planned train's minutes today. One with no plan at all takes the others' mean."""
        return self.plans.today(self.trains)

    def sorted_by(self, found: Comparison, method: str = "optimal") -> pd.Series:
        """Each planned train's minutes by a method. One with no plan keeps today's."""
        return (self.plans.calibration.factor * found.minutes(method)).fillna(self.today)

    def sparing(self, minutes: pd.Series, tracks: Iterable[int]) -> pd.Series:
        """These minutes, or the present method's on one of these numbers of tracks if fewer.

        A rule uses every track that it is given, even to its cost. A crew would not.
        """
        for count in tracks:
            other = self.compared(count).minutes(self.baseline)
            minutes = minutes.clip(upper=self.plans.calibration.factor * other)
        return minutes

    @cached_property
    def best(self) -> pd.Series:
        """Each planned train's minutes by the best plan found."""
        return self.sorted_by(self.comparison) if self.trains else self.today

    def spread(self, minutes: pd.Series) -> np.ndarray:
        return self.work.spread(self.trains, minutes)

    def _daily_mean(self, minutes: pd.Series) -> float:
        """Over a day's multi-group trains; or over the planned ones, if the station sorts none."""
        if not self.sorts_any:
            return float(minutes.mean())
        spread = self.spread(minutes)
        return float(np.average(np.nan_to_num(spread), weights=self.station.daily_sorted(spread)))

    def mean_minutes(self, minutes: pd.Series) -> float:
        """The mean of the planned trains' minutes over the trains that need sorting."""
        return self._daily_mean(minutes) / (self.share_sorted or 1)

    @cached_property
    def share_sorted(self) -> float:
        """The share of the multi-group trains that are not already in order."""
        return self._daily_mean(self.today > 0) if self.trains else 1.0

    @cached_property
    def station(self) -> Experiment:
        """The experiment with today's minutes only."""
        if not sum(self.arriving.per_day):
            raise NotEnoughData(text("no train arrives; check the trains a day"))
        made = self.work.experiment(EXISTING, self.trains, self.today)
        return replace(made, doubts=self._doubts())

    def _doubts(self) -> Doubts:
        """Enough own days show by themselves how the traffic and its planned trains vary."""
        own, basis, found = self.arriving.own_days, self.book.basis, self.plans.calibration
        shown = own.trains.classes if own and own.count >= LEAST_DAYS else ()
        multi, single = (0 if kind in shown else m for kind, m in enumerate(basis.trains_margin))
        planned, is_shown = (
            len(self.trains),
            0 in shown or (len(shown) and not self.work.is_local.any()),
        )
        unseen = max(1 - planned / (self.work.count or 1), 0) if is_shown else 1
        factor = found.margin / found.factor if basis.source(EXISTING_TIME) == FILE else 0
        return Doubts((multi, single), planned, unseen, factor)

    def run(
        self, minutes: Mapping[str, pd.Series], yards: Mapping[str, YardModel] | None = None
    ) -> tuple[Experiment, pd.DataFrame]:
        """The experiment with these variants, some perhaps in other `yards`, and its runs."""
        variants = {name: self.spread(own) for name, own in minutes.items()}
        experiment = replace(self.station, variants=variants, yards=yards or {})
        runs = [self._runs(experiment, name).assign(variant=name) for name in variants]
        runs = [part for part in runs if len(part)] or runs
        return experiment, pd.concat(runs, ignore_index=True)

    def _runs(self, experiment: Experiment, name: str) -> pd.DataFrame:
        """Equal minutes in an equal yard are run only once."""
        minutes, yard = experiment.variants[name], experiment.yard_of(name)
        alone = replace(experiment, yard=yard, variants={"": minutes}, yards={})
        key = (self._key, yard, hashlib.sha256(np.asarray(minutes, float).tobytes()).hexdigest())
        return self.book.shared("runs", key, lambda: run_variants(alone, self.book.workers))

    @property
    def _key(self) -> tuple[Any, ...]:
        return self.settings.identity, self.is_fitted, self.work.local

    @cached_property
    def services(self) -> pd.DataFrame:
        """Today's sums for each outgoing train and each day or replication."""
        run = partial(run_services, self.station, EXISTING, self.book.workers)
        return self.book.shared("services", self._key, run)

    @cached_property
    def own_runs(self) -> tuple[Experiment, pd.DataFrame]:
        """Today against the best plans found, on the station as it is set up."""
        return self.run({EXISTING: self.today, self.own_variant: self.best})

    @cached_property
    def otherwise(self) -> "YardAtWork | None":
        """The station under the other routine, if its own is only a guess."""
        if not (routine := self.plans.routine).is_guessed:
            return None
        return YardAtWork(Plans(self.book, NONE if routine.local == ALL else ALL), self.is_fitted)

    @cached_property
    def rates(self) -> Economics:
        """The rates, with the sizes of the trains that arrive unless others are set."""
        experiment, basis = self.station, self.book.basis
        sizes = {
            name.partition(".")[2]: experiment.mean_of(experiment.wagons, kind)
            for kind, name in enumerate(TRAFFIC[2:])
            if basis.source(name) == FILE
        }
        return replace(basis.rates, **sizes)  # type: ignore[arg-type]

    @cached_property
    def saving(self) -> Saving | None:
        """The one saving. None if too few trains can be compared, or if the yard is overloaded."""
        if self.sorts_any and not self.comparison.is_enough:
            return None
        return price_saving(*self.own_runs, self.rates, EXISTING, self.own_variant)

    def price(self, before: pd.Series, after: pd.Series) -> Saving | None:
        """Any other change in the planned trains' minutes, priced as the saving is."""
        if not self.sorts_any:
            return None
        runs = self.run({"before": before, "after": after})
        return price_saving(*runs, self.rates, "before", "after")

    @cached_property
    def today_runs(self) -> pd.DataFrame:
        return self.run({EXISTING: self.today})[1]

    @cached_property
    def overload(self) -> Overload | None:
        """What cannot keep up with the traffic today, if anything."""
        return overload(self.station, self.today_runs, EXISTING)

    @property
    def is_overloaded(self) -> bool:
        """False also if there is nothing to simulate."""
        try:
            return self.overload is not None
        except NotEnoughData:
            return False

    def load(self, minutes: pd.Series) -> float:
        """The load of what is busiest, if the planned trains take these minutes."""
        experiment, runs = self.run({"": minutes})
        jam = overload(experiment, runs, "")
        return jam.load if jam else experiment.load("")

    @cached_property
    def quickened(self) -> tuple[Experiment, pd.DataFrame]:
        """Today against the same sorting made quicker in the proportion that paper 1 reports."""
        return self.run({EXISTING: self.today, PROPOSED: self.today * PAPERS_SHARE})

    @property
    def wanted(self) -> dict[str, tuple[str, int]]:
        """The method and the tracks of each variant that is tried."""
        ways = dict.fromkeys([self.baseline, "fibonacci", "optimal"])
        counts = sorted({2, 3, 4, self.tracks})
        return {variant_name(way, tracks): (way, tracks) for tracks in counts for way in ways}

    @cached_property
    def _all(self) -> tuple[Experiment, pd.DataFrame]:
        """Another yard that turns many trains away would look quick, and is left out."""
        rates = self.book.basis.rates
        proposed = self.today * (rates.proposed_minutes / rates.existing_minutes)
        minutes = {EXISTING: self.today, PROPOSED: proposed}
        if not (self.trains and self.sorts_any):
            return self.run(minutes | {self.own_variant: self.today})
        for name, (method, tracks) in self.wanted.items():
            found = self.compared(tracks)
            serves = tracks == self.tracks or 100 * found.share("optimal") >= COMPARED_PERCENT
            if serves and found.is_usable(method):
                minutes[name] = self.sorted_by(found, method)
        return self.run(minutes)

    @property
    def experiment(self) -> Experiment:
        return self._all[0]

    @property
    def runs(self) -> pd.DataFrame:
        return self._all[1]

    def benefits(self) -> pd.DataFrame:
        """Each way of sorting against today's. The row of `own_variant` is the `saving`."""
        table = price_variants(self.experiment, self.runs, self.rates)
        is_other = ~table["variant"].isin([PROPOSED, variant_name(self.baseline, self.tracks)])
        is_kept = (is_other | (table["variant"] == self.own_variant)) & self.is_comparable
        return table[is_kept].reset_index(drop=True)

    @cached_property
    def basis(self) -> Basis:
        """The book's, with the simulated wait in place of Chukursay's where the traffic differs."""
        basis = self.book.basis
        sources = {basis.source(name) for name in (*TRAFFIC[:2], EXISTING_TIME)}
        if sources == {DEFAULT} or basis.source(WAITING) == SETTINGS:
            return basis
        try:
            wait = summarise(self.station, self.today_runs, ["wait_minutes"]).loc[
                EXISTING, "wait_minutes"
            ]
        except NotEnoughData:
            return basis
        return basis.with_wait(float(wait)) if pd.notna(wait) else basis

    @property
    def tracks_note(self) -> str:
        """A sentence on the classification tracks."""
        return self.work.layout[1]

    @property
    def note(self) -> str:
        """What arrives, and when."""
        experiment = self.station
        options, (_, single) = experiment.options, experiment.trains_per_day
        daily = text(
            "Trains a day: {once:.3g} are humped once, and {local:.3g} are sorted on arrival. "
            "Multi-group trains that accumulate: {formed:.3g}.",
            once=single + self.work.bare.daily_arrivals()[0] @ (1 - self.work.is_local),
            local=self.work.per_day[0],
            formed=self.work.per_day[1],
        )
        if not (own := experiment.own_days):
            made = text("Their wagons are made from the fitted law.")
            copies = text(
                "Each is a copy of one of {n} trains of the file.", n=len(experiment.consists)
            )
            runs = text(
                "Each variant runs {n} times for {days:g} days, after {warm_up:g} of warm-up.",
                days=options.days,
                warm_up=options.warm_up_days,
                n=options.replications,
            )
            times = text("They come at random times.")
            return " ".join([daily, times, made if self.is_fitted else copies, runs])
        said = [
            daily,
            text("The file's own days are run at their own times, round and round."),
            text("Where the file gives no time, a random one is drawn.") * bool(own.unsure.any()),
            text("The kind of train whose number is set comes at random times.")
            * bool(experiment.random_per_day.any()),
        ]
        return " ".join(filter(None, said))


def yard_of(book: Workbook) -> YardAtWork:
    """The workbook's one simulation."""
    return book.kept(YardAtWork, lambda: YardAtWork(Plans(book)))
