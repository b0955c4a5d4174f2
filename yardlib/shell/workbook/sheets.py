"""The plans behind sorting sheets: of one train, or of every multi-group train in the file."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from yardlib import checks
from yardlib.errors import NotEnoughData, YardError, YardWarning
from yardlib.parallel import Workers
from yardlib.sorting.options import SortingOptions
from yardlib.sorting.planner import METHODS, Plan
from yardlib.sorting.track_count import least_tracks
from yardlib.sorting.trains import Train, find_train, make_trains
from yardlib.words import counted, first_few, text

if TYPE_CHECKING:
    from yardlib.shell.workbook.plans import Plans


@dataclass(frozen=True)
class Sheet:
    """A train's plan and notes on it; or no plan, and the reason."""

    train: Train
    plan: Plan | None
    notes: list[str]


@dataclass(frozen=True)
class Request:
    """How to plan: on the station's tracks or, given a limit, on the fewest."""

    options: SortingOptions
    keywords: dict[str, Any]
    max_cycles: int | None = None
    max_minutes: float | None = None

    @classmethod
    def of(
        cls,
        plans: "Plans",
        method: str = "optimal",
        max_cycles: int | None = None,
        max_minutes: float | None = None,
        gather: bool | None = None,
    ) -> "Request":
        """The station's settings; `gather` overrides one of them unless it is None."""
        checks.one_of(METHODS, method=method)
        if max_cycles is not None:
            checks.whole(1, max_cycles=max_cycles)
        if max_minutes is not None:
            checks.positive(max_minutes=max_minutes)
        options, timing = plans.options, plans.book.settings.timing
        keywords = options.rules() | {"method": method, "objective": options.objective}
        keywords |= {"timing": timing, "gather": options.gather if gather is None else gather}
        return cls(options, keywords, max_cycles, max_minutes)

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


def named(plans: "Plans", name: str | None) -> Train:
    """The train for a sorting sheet. An order that is given must hold all its destinations."""
    _check_order_known(plans)
    names = plans.book.wagons["train"].unique().tolist()
    if not name and len(names) > 1:
        raise YardError(
            text(
                "name a train with --train, or plan them all with --all; the file has {names}",
                names=first_few(names),
            )
        )
    train = find_train(plans.book.wagons, name or names[0], plans.order)
    if refusal := _refusal(plans, train):
        raise refusal
    return train


def plan(
    plans: "Plans",
    train: Train,
    method: str = "optimal",
    max_cycles: int | None = None,
    max_minutes: float | None = None,
) -> tuple[Plan, list[str]]:
    """A plan by the station's settings, and notes on it."""
    _check_order_known(plans, train)
    return Request.of(plans, method, max_cycles, max_minutes).plan(train)


def plan_all(plans: "Plans", request: Request, workers: Workers) -> list[Sheet]:
    """A sheet for every train with several destinations, in the order of the file."""
    _check_order_known(plans)
    trains = [train for train in make_trains(plans.book.wagons, plans.order) if train.groups > 1]
    if not trains:
        raise NotEnoughData(text("no train has several destinations, so none needs sorting"))
    tasks = [(train, request, str(_refusal(plans, train) or "")) for train in trains]
    return workers.map(_sheet, tasks, text("train"))


def general_notes(plans: "Plans") -> list[str]:
    """What belongs on every sheet: that the data is simulated or in doubt, and the order used."""
    simulated = [text("SIMULATED DATA.")] * plans.book.simulated
    return [*simulated, *plans.book.station.doubts, plans.order.note]


def _sheet(train: Train, request: Request, refusal: str) -> Sheet:
    try:
        return Sheet(train, None, [refusal]) if refusal else Sheet(train, *request.plan(train))
    except YardError as error:
        return Sheet(train, None, [str(error)])


def _check_order_known(plans: "Plans", train: Train | None = None) -> None:
    if not plans.book.station.order_known:
        raise NotEnoughData(
            text("The file does not give the order of the wagons, so no plan can be made.")
        )
    if train and train.name in plans.book.station.unordered_trains:
        raise _unordered(train)


def _unordered(train: Train) -> NotEnoughData:
    return NotEnoughData(
        text(
            "The file does not give the order of the wagons in train {train}, so no plan can be "
            "made.",
            train=train.name,
        )
    )


def _refusal(plans: "Plans", train: Train) -> YardError | None:
    if train.name in plans.book.station.unordered_trains:
        return _unordered(train)
    unlisted = sorted(set(train.destinations) & set(plans.order.unlisted))
    if not (unlisted and plans.book.settings.station.order):
        return None
    return YardError(
        text(
            "train {train} has wagons for {destinations}, which the order of destinations "
            "leaves out",
            train=train.name,
            destinations=first_few(unlisted),
        )
    )
