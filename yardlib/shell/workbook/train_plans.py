"""The plans behind sorting sheets: of one train, or of every multi-group train in the file."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from yardlib import checks
from yardlib.errors import NotEnoughData, YardError, YardWarning
from yardlib.parallel import Workers
from yardlib.shell.workbook.book import Workbook
from yardlib.sorting.options import SortingOptions
from yardlib.sorting.planner import METHODS, Plan
from yardlib.sorting.track_count import least_tracks
from yardlib.sorting.trains import Order, Train, destination_order, find_train, make_trains
from yardlib.words import counted, first_few, text


@dataclass(frozen=True)
class Planned:
    """A train's plan and notes on it; or no plan, and the reason."""

    train: Train
    plan: Plan | None
    notes: list[str]


@dataclass(frozen=True)
class PlanRequest:
    """How to plan: on the station's tracks or, given a limit, on the fewest."""

    options: SortingOptions
    keywords: dict[str, Any]
    max_cycles: int | None = None
    max_minutes: float | None = None

    def planned(self, train: Train, refusal: str = "") -> Planned:
        """The plan, or the reason why there is none."""
        try:
            return Planned(train, None, [refusal]) if refusal else Planned(train, *self.plan(train))
        except YardError as error:
            return Planned(train, None, [str(error)])

    def plan(self, train: Train) -> tuple[Plan, list[str]]:
        with warnings.catch_warnings():
            # The plan's summary carries the warning of a wide gap.
            warnings.simplefilter("ignore", YardWarning)
            if self.max_cycles is None and self.max_minutes is None:
                return train.plan(self.options.yard(), **self.keywords), []
            return self._on_fewest_tracks(train)

    def _on_fewest_tracks(self, train: Train) -> tuple[Plan, list[str]]:
        length_m = min(self.options.track_lengths_m, default=None)
        need = least_tracks(
            train.ranks,
            max_cycles=self.max_cycles,
            max_minutes=self.max_minutes,
            wagon_length_m=train.lengths_m,
            track_length_m=length_m,
            **self.keywords,
        )
        if need.proved:
            note = counted(
                "The limit needs {n} track.",
                "The limit needs {n} tracks; fewer are proved too few.",
                need.tracks,
            )
        else:
            note = counted(
                "A plan within the limit was found on {n} track.",
                "The limit needs {n} tracks; fewer gave no plan within it.",
                need.tracks,
            )
        notes = [note]
        if length_m:
            notes.append(text("Each track is taken as {length:g} m long.", length=length_m))
        if self.options.track_names:
            notes.append(text("These tracks are numbered from 1, and are not the station's own."))
        return need.plan, notes


class TrainPlans:
    """The file's trains one by one, planned by the station's settings."""

    def __init__(self, book: Workbook) -> None:
        self.book, self.options = book, book.settings.sorting

    @cached_property
    def order(self) -> Order:
        """That of the settings; else that of the formation plan; else ascending."""
        station, given = self.book.station, self.book.settings.station.order
        labels = {d: station.labels.get(d, "") for d in station.wagons["destination"].unique()}
        source = text("the setting order") if given else text("the formation plan")
        return destination_order(labels, given or station.order, source)

    def require_order(self) -> None:
        if not self.book.station.order_known:
            raise NotEnoughData(
                text("the file does not give the order of the wagons, so no sorting can be planned")
            )

    @property
    def notes(self) -> list[str]:
        """What belongs on every sheet: that the data is simulated or in doubt, and the order."""
        return self.notes_for()

    def notes_for(self, *trains: Train) -> list[str]:
        simulated = [text("SIMULATED DATA.")] * self.book.simulated
        orders = dict.fromkeys(map(self.order_note, trains)) or [self.order.note]
        return [*simulated, *self.book.station.doubts, *orders]

    @cached_property
    def _arrivals(self) -> set[str]:
        return set(self.book.trains["train"])

    def order_note(self, train: Train) -> str:
        if train.name in self._arrivals:
            return self.order.note
        return text(
            "An accumulated consist stands as in the simulation of the file, and is put in the "
            "order of its outgoing train."
        )

    def request(
        self,
        method: str = "optimal",
        max_cycles: int | None = None,
        max_minutes: float | None = None,
        **changes: Any,
    ) -> PlanRequest:
        """The station's settings, with any keywords of `plan_sorting` changed."""
        checks.one_of(METHODS, method=method)
        if max_cycles is not None:
            checks.whole(1, max_cycles=max_cycles)
        if max_minutes is not None:
            checks.positive(max_minutes=max_minutes)
        keywords = self.options.rules() | {"method": method, "objective": self.options.objective}
        keywords |= {"timing": self.book.settings.sorting_timing} | changes
        return PlanRequest(self.options, keywords, max_cycles, max_minutes)

    def find(self, name: str) -> Train:
        return find_train(self.book.wagons, name, self.order)

    def for_sheets(self) -> list[Train]:
        """Every train with several destinations, in the order of the file."""
        return [train for train in make_trains(self.book.wagons, self.order) if train.groups > 1]

    def named(self, name: str | None) -> Train:
        """The train for a sorting sheet. An order that is given must hold all its destinations."""
        self.require_order()
        names = self.book.wagons["train"].unique().tolist()
        if not name and len(names) > 1:
            raise YardError(
                text(
                    "name a train with --train, or plan them all with --all; the file has {names}",
                    names=first_few(names),
                )
            )
        train = self.find(name or names[0])
        if refusal := self._unordered(train) or self._unlisted(train):
            raise refusal
        return train

    def plan(
        self,
        train: Train,
        method: str = "optimal",
        max_cycles: int | None = None,
        max_minutes: float | None = None,
    ) -> tuple[Plan, list[str]]:
        """A plan on the station's tracks or, given a limit, on the fewest; and notes on it."""
        self.require_order()
        if refusal := self._unordered(train):
            raise refusal
        return self.request(method, max_cycles, max_minutes).plan(train)

    def plan_all(self, request: PlanRequest, workers: Workers) -> list[Planned]:
        """The plans of all the trains `for_sheets`."""
        self.require_order()
        if not (trains := self.for_sheets()):
            raise NotEnoughData(text("no train has several destinations, so none needs sorting"))
        tasks = [(t, str(self._unordered(t) or self._unlisted(t) or "")) for t in trains]
        return workers.map(request.planned, tasks, text("train"))

    def _unordered(self, train: Train) -> YardError | None:
        if train.name not in self.book.station.unordered_trains:
            return None
        return NotEnoughData(
            text(
                "The file does not give the order of the wagons in train {train}, so no plan can "
                "be made.",
                train=train.name,
            )
        )

    def _unlisted(self, train: Train) -> YardError | None:
        unlisted = sorted(set(train.destinations) & set(self.order.unlisted))
        if not (unlisted and self.book.settings.station.order and train.name in self._arrivals):
            return None
        return YardError(
            text(
                "train {train} has wagons for {destinations}, which the order of destinations "
                "leaves out",
                train=train.name,
                destinations=first_few(unlisted),
            )
        )
