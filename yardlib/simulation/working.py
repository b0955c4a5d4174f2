"""The settings that say how a station works: its resources, outgoing trains and plain minutes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from yardlib import checks
from yardlib.declaring import REQUIRED, check_fields, refusals_about, setting, whole_number
from yardlib.errors import YardError
from yardlib.names import same_name
from yardlib.sorting.problem import MAX_WAGONS
from yardlib.statistics.days import DAY_MINUTES
from yardlib.words import text

ALL, NONE = "all", "none"
_COUNT, _WAGONS = whole_number(1, 1000), whole_number(1, MAX_WAGONS)


def minute_of_day(clock: str, name: str) -> int:
    """The minutes after midnight of a time such as 06:30. `name` is for a refusal."""
    found = re.fullmatch(r"\s*([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)(?::00)?\s*", clock)
    if not found:
        raise YardError(
            text("{name} must be a time such as 06:30, not {value!r}", name=name, value=clock)
        )
    return (60 * int(found[1]) + int(found[2])) % DAY_MINUTES


def _check_clocks(**values: Any) -> None:
    for name, value in values.items():
        for clock in [value] if isinstance(value, str) else value:
            minute_of_day(clock, name)


def _check_minutes(**values: Any) -> None:
    checks.not_negative(**values)
    for name, value in values.items():
        if value > DAY_MINUTES:
            raise YardError(text("{name} may be a day at most, or 1440 minutes", name=name))


@dataclass(frozen=True)
class Outgoing:
    """A train that the station forms, again and again, from the wagons that accumulate for it."""

    name: str = setting(REQUIRED, "The name of the outgoing train.", label="Name")
    groups: tuple[str, ...] = setting(
        REQUIRED,
        "Its destinations or groups, from the head; one makes a one-group train.",
        label="Groups, from the head",
    )
    wagons: int | None = setting(
        None,
        "It is closed when so many wagons stand; with departures, it takes so many at most. "
        "Unless set, capacity.train_wagons.",
        bounds=_WAGONS,
        label="Wagons",
    )
    departures: tuple[str, ...] = setting(
        (), "Its times of day, if it keeps a timetable.", bounds=_check_clocks, label="Departures"
    )
    own_tracks: bool = setting(
        False,
        "Whether each group accumulates on a track of its own, so that the train needs no sorting.",
        label="A track for each group",
    )
    least_wagons: int = setting(
        1,
        "With fewer wagons, a train of the timetable does not run.",
        bounds=_WAGONS,
        label="Least wagons",
    )
    remainder: dict[str, int] = setting(
        {},
        "The wagons of each group that stand there when the first day starts.",
        label="Remainder",
    )

    def __post_init__(self) -> None:
        check_fields(self)
        for key in ("name", "groups"):
            if not (given := getattr(self, key)) or not all(map(str.strip, _each(given))):
                cause = text("{name} is empty; fill it in, or clear the row", name=key)
                raise YardError(cause, about=(key,))
        groups = [same_name(group) for group in self.groups]
        for key, values in (("groups", groups), ("departures", self.minutes_of_day)):
            if twice := [n for n, value in enumerate(values) if value in values[:n]]:
                cause = text("{name} is listed twice", name=getattr(self, key)[twice[0]])
                raise YardError(cause, about=(key,))
        if self.wagons and self.least_wagons > self.wagons:
            cause = text("least_wagons is more than wagons, so the train could never run")
            raise YardError(cause, about=("least_wagons", "wagons"))
        for group, count in self.remainder.items():
            with refusals_about("remainder"):
                checks.whole(0, 1000, **{f"remainder.{group}": count})
                if same_name(group) not in groups:
                    raise YardError(
                        text("the remainder has {name}, which is none of its groups", name=group)
                    )

    @property
    def minutes_of_day(self) -> list[int]:
        return [minute_of_day(clock, "departures") for clock in self.departures]

    @property
    def is_sorted(self) -> bool:
        """Whether several groups accumulate on one track, and must then be put in order."""
        return len(self.groups) > 1 and not self.own_tracks


def _each(given: str | tuple[str, ...]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else given


def check_outgoing(trains: Sequence[Outgoing]) -> None:
    """Refuse two trains that clash. The refusal is `about` their places in the list, from 0."""
    for (one, first), (other, second) in combinations(enumerate(trains), 2):
        about = (str(one), str(other))
        if first.name == second.name:
            cause = text("outgoing has two trains called {name}", name=first.name)
            raise YardError(cause, about=about)
        theirs = set(map(same_name, second.groups))
        shared = [group for group in first.groups if same_name(group) in theirs]
        has_track = first.own_tracks or second.own_tracks
        if shared and (first.is_sorted or second.is_sorted or not has_track):
            cause = text(
                "{group} is among the groups of two outgoing trains, {first} and {second}; that "
                "needs a track of its own, so set own_tracks for both, or take it out of one",
                group=shared[0],
                first=first.name,
                second=second.name,
            )
            raise YardError(cause, about=about)


@dataclass(frozen=True)
class YardOptions:
    sorted_on_arrival: str = setting(
        "",
        "Which arriving trains are put in order as they come. Unless set, none if there are "
        "outgoing trains; otherwise it is guessed, and the report says so.",
        choices={
            "all": "every multi-group train, as in paper 1",
            "none": "none: every train is humped once",
        },
        label="Trains sorted on arrival",
    )
    local_directions: tuple[str, ...] = setting(
        (),
        "The directions whose multi-group trains are sorted on arrival, if only some are.",
        example='["East", "North"]',
        label="Directions sorted on arrival",
    )
    form_on: str = setting(
        "",
        "Where trains are put in order. Unless set, where they are broken up.",
        choices={"hump": "on the hump", "lead": "on a lead of its own"},
        label="Place of forming",
        is_asked=True,
    )
    receiving_tracks: int | None = setting(
        None,
        "The tracks on which trains are received.",
        bounds=_COUNT,
        label="Receiving tracks",
        is_asked=True,
    )
    receiving_crews: int | None = setting(
        None,
        "The crews that inspect arriving trains.",
        bounds=_COUNT,
        label="Receiving crews",
        is_asked=True,
    )
    hump_locomotives: int = setting(
        1,
        "The locomotives that break up arriving trains.",
        bounds=_COUNT,
        label="Hump locomotives",
        is_asked=True,
    )
    forming_locomotives: int | None = setting(
        None,
        "The locomotives that form outgoing trains and take them to the departure tracks.",
        bounds=_COUNT,
        label="Forming locomotives",
        is_asked=True,
    )
    departure_tracks: int | None = setting(
        None,
        "The tracks from which trains leave.",
        bounds=_COUNT,
        label="Departure tracks",
        is_asked=True,
    )
    departure_crews: int | None = setting(
        None,
        "The crews that inspect outgoing trains.",
        bounds=_COUNT,
        label="Departure crews",
        is_asked=True,
    )
    closing_minutes: float = setting(
        120,
        "How long before its time a train of the timetable is closed.",
        "min",
        bounds=_check_minutes,
    )
    day_starts: str = setting(
        "00:00",
        "The time at which the station's day starts, and its remainders are counted.",
        bounds=_check_clocks,
    )
    outgoing: tuple[Outgoing, ...] = setting(
        (),
        "The trains that the station forms; with none, each destination is a one-group train. "
        "Each may also be written as a table [[outgoing]] of its own.",
        example='[{ name = "South", groups = ["72309", "07235"], wagons = 57 }]',
        label="outgoing trains",
    )

    def __post_init__(self) -> None:
        check_fields(self)
        with refusals_about("outgoing"):
            check_outgoing(self.outgoing)
        if self.sorted_on_arrival and self.local_directions:
            cause = text("give sorted_on_arrival or local_directions, not both")
            raise YardError(cause, about=("sorted_on_arrival", "local_directions"))

    @property
    def counts(self) -> dict[str, int]:
        """The units of each resource that is limited by a setting."""
        given = {resource: getattr(self, f"{resource}s") for resource in COUNTED}
        return {resource: count for resource, count in given.items() if count}


# The resources that have a setting, which is their name in the plural.
COUNTED = (
    *("receiving_track", "receiving_crew", "hump_locomotive"),
    *("forming_locomotive", "departure_track", "departure_crew"),
)


@dataclass(frozen=True)
class PlainMinutes:
    """The minutes of an operation for any train, in place of its formula."""

    receiving_minutes: float | None = setting(None, "Receiving a train.", "min")
    arrival_inspection_minutes: float | None = setting(None, "Inspection on arrival.", "min")
    running_round_minutes: float | None = setting(
        None, "The hump locomotive's run round to the train.", "min"
    )
    pushing_minutes: float | None = setting(None, "Pushing up to the hump.", "min")
    humping_minutes: float | None = setting(None, "Humping a train once.", "min")
    trimming_minutes: float | None = setting(None, "Trimming after each train.", "min")
    completion_minutes: float | None = setting(None, "Completing a one-group train.", "min")
    transferring_minutes: float | None = setting(None, "Transfer to a departure track.", "min")
    departure_inspection_minutes: float | None = setting(
        None, "Inspection before departure.", "min"
    )
    dispatch_minutes: float | None = setting(None, "From that inspection to departure.", "min")

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            with refusals_about(name):
                _check_minutes(**{name: value or 0})
