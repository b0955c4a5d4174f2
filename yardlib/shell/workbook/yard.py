"""The simulation of the user's station under each way of sorting, and the saving that follows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import joblib
import numpy as np
import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.paper.economics import Economics
from yardlib.shell.workbook.arriving import Arriving, made_trains, own_trains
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
from yardlib.shell.workbook.layout import station_yard
from yardlib.shell.workbook.plans import Plans
from yardlib.simulation.experiment import Doubts, Experiment, run_variants, summarise
from yardlib.simulation.pricing import Saving, price_saving, price_variants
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
        """The multi-group trains that are planned."""
        count = self.settings.sorting.sample_trains
        return self.plans.fitted(count) if self.is_fitted else self.plans.sample

    def compared(self, tracks: int) -> Comparison:
        """The plans on so many tracks like the station's own."""
        minutes = self.plans.minutes(self.plans.like_own(tracks), self.trains)
        return Comparison(minutes, self.baseline)

    @cached_property
    def comparison(self) -> Comparison:
        return self.compared(self.tracks)

    @cached_property
    def today(self) -> pd.Series:
        """Each planned train's minutes today. One with no plan at all takes the others' mean."""
        minutes = self.plans.calibration.factor * self.comparison.minutes(self.baseline)
        usual = minutes[minutes > 0].mean() if self.comparison.is_usable("optimal") else np.nan
        return minutes.fillna(usual).fillna(self.book.basis.rates.existing_minutes)

    def sorted_by(self, found: Comparison, method: str = "optimal") -> pd.Series:
        """Each planned train's minutes by a method. One with no plan keeps today's."""
        return (self.plans.calibration.factor * found.minutes(method)).fillna(self.today)

    def mean_minutes(self, minutes: pd.Series) -> float:
        """The mean of the planned trains' minutes over the arriving trains that need sorting."""
        return float(np.nanmean(self.arriving.spread(minutes))) / (self.share_sorted or 1)

    @cached_property
    def share_sorted(self) -> float:
        """The share of the arriving multi-group trains that are not already in order."""
        return float(np.nanmean(self.arriving.spread(self.today > 0)))

    @cached_property
    def arriving(self) -> Arriving:
        return (made_trains if self.is_fitted else own_trains)(self.book, self.trains)

    @cached_property
    def _made(self) -> tuple[Experiment, str]:
        """The experiment with today's minutes only, and a note on its classification tracks."""
        if not self.book.basis.rates.multi_group_trains:
            raise NotEnoughData(text("there is no multi-group train to sort"))
        settings, norms, arriving = self.settings, self.settings.norms, self.arriving
        once = [
            norms.approach() + norms.flat_distribution(c.wagons, c.cuts)
            if settings.timing.device == "lead"
            else norms.hump_occupation(c.wagons, c.length_m, c.cuts)
            for c in arriving.consists
        ]
        destinations = {name for consist in arriving.consists for name, _ in consist.groups}
        yard, note = station_yard(self.book, sorted(destinations), self.is_fitted)
        return Experiment(
            yard,
            arriving.consists,
            arriving.per_day,
            {EXISTING: arriving.spread(self.today)},
            np.array(once),
            settings.simulation,
            self.book.seed,
            arriving.own_days,
            arriving.pools,
            self._doubts(),
        ), note

    def _doubts(self) -> Doubts:
        """Enough own days show by themselves how the traffic and its planned trains vary."""
        own, basis, found = self.arriving.own_days, self.book.basis, self.plans.calibration
        shown = own.trains.classes if own and own.count >= LEAST_DAYS else ()
        multi, single = (0 if kind in shown else m for kind, m in enumerate(basis.trains_margin))
        planned = len(self.trains)
        unseen = max(1 - planned / self.arriving.is_multi.sum(), 0) if 0 in shown else 1
        factor = found.margin / found.factor if basis.source(EXISTING_TIME) == FILE else 0
        return Doubts((multi, single), planned, unseen, factor)

    def _run(self, minutes: Mapping[str, pd.Series]) -> tuple[Experiment, pd.DataFrame]:
        """The experiment with these variants, and its runs. Equal minutes are run only once."""
        variants = {name: self.arriving.spread(own) for name, own in minutes.items()}
        runs = [self._runs(own).assign(variant=name) for name, own in variants.items()]
        runs = [part for part in runs if len(part)] or runs
        return replace(self._made[0], variants=variants), pd.concat(runs, ignore_index=True)

    def _runs(self, minutes: np.ndarray) -> pd.DataFrame:
        experiment, settings = replace(self._made[0], variants={"": minutes}), self.settings
        key = (settings, sorted(settings.given), self.is_fitted, joblib.hash(minutes))
        return self.book.shared("runs", key, lambda: run_variants(experiment, self.book.workers))

    @cached_property
    def own_runs(self) -> tuple[Experiment, pd.DataFrame]:
        """Today against the best plans found, on the station as it is set up."""
        return self._run({EXISTING: self.today, self.own_variant: self.sorted_by(self.comparison)})

    @cached_property
    def rates(self) -> Economics:
        """The rates, with the sizes of the trains that arrive unless others are set."""
        experiment, basis = self._made[0], self.book.basis
        sizes = {
            name.partition(".")[2]: experiment.mean_of(experiment.wagons, kind)
            for kind, name in enumerate(TRAFFIC[2:])
            if basis.source(name) == FILE
        }
        return replace(basis.rates, **sizes)  # type: ignore[arg-type]

    @cached_property
    def saving(self) -> Saving | None:
        """The one saving. None if too few trains can be compared, or if the yard is overloaded."""
        if not self.comparison.is_enough:
            return None
        return price_saving(*self.own_runs, self.rates, EXISTING, self.own_variant)

    def price(self, before: pd.Series, after: pd.Series) -> Saving | None:
        """Any other change in the planned trains' minutes, priced as the saving is."""
        if not self.book.basis.rates.multi_group_trains:
            return None
        runs = self._run({"before": before, "after": after})
        return price_saving(*runs, self.rates, "before", "after")

    @property
    def is_overloaded(self) -> bool:
        """Whether the yard cannot bear its traffic today; False if there is nothing to simulate."""
        try:
            return self._made[0].load(EXISTING) >= 1
        except NotEnoughData:
            return False

    def load(self, minutes: pd.Series) -> float:
        """The yard's load if the planned trains take these minutes."""
        return replace(self._made[0], variants={"": self.arriving.spread(minutes)}).load("")

    @cached_property
    def quickened(self) -> tuple[Experiment, pd.DataFrame]:
        """Today against the same sorting made quicker in the proportion that paper 1 reports."""
        return self._run({EXISTING: self.today, PROPOSED: self.today * PAPERS_SHARE})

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
        for name, (method, tracks) in self.wanted.items():
            found = self.compared(tracks)
            serves = tracks == self.tracks or 100 * found.share("optimal") >= COMPARED_PERCENT
            if serves and found.is_usable(method):
                minutes[name] = self.sorted_by(found, method)
        return self._run(minutes)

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
        is_kept = (is_other | (table["variant"] == self.own_variant)) & self.comparison.is_enough
        return table[is_kept].reset_index(drop=True)

    @cached_property
    def basis(self) -> Basis:
        """The book's, with the simulated wait in place of Chukursay's where the traffic differs."""
        basis = self.book.basis
        sources = {basis.source(name) for name in (*TRAFFIC[:2], EXISTING_TIME)}
        if sources == {DEFAULT} or basis.source(WAITING) == SETTINGS:
            return basis
        try:
            wait = summarise(*self.own_runs, ["wait_minutes"]).loc[EXISTING, "wait_minutes"]
        except NotEnoughData:
            return basis
        return basis.with_wait(float(wait)) if pd.notna(wait) else basis

    @property
    def tracks_note(self) -> str:
        """Empty if the classification tracks are those that chapter 10 assigns."""
        return self._made[1]

    @property
    def note(self) -> str:
        """What arrives, and when."""
        experiment = self._made[0]
        options, (multi, single) = experiment.options, experiment.trains_per_day
        daily = text(
            "A day brings {multi:.3g} multi-group trains, and {single:.3g} that are humped once.",
            multi=multi,
            single=single,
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
