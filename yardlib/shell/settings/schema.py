"""The sections of the settings. Each key is declared in its section's dataclass."""

from collections.abc import Callable, Iterable
from dataclasses import Field, dataclass, field, fields, replace
from functools import cache
from operator import attrgetter
from typing import Any, get_type_hints

from yardlib import checks
from yardlib.declaring import Meaning, check_fields, meanings_of, setting, when_set
from yardlib.errors import YardError
from yardlib.paper.economics import Economics
from yardlib.shell.reading.options import ReadOptions
from yardlib.simulation.options import SimulationOptions
from yardlib.simulation.working import Outgoing, PlainMinutes, YardOptions
from yardlib.sorting.options import SortingOptions
from yardlib.station.capacity import Bowl
from yardlib.station.delivery import Route
from yardlib.station.norms import Norms
from yardlib.station.pickup import DepartureWindows
from yardlib.station.section import Section, example_section
from yardlib.statistics.options import StatisticsOptions
from yardlib.timing import Timing
from yardlib.words import languages, text, translated

FORMAT_VERSION = 1


def _check_language(language: str) -> None:
    """A user's own catalogue adds a language to the choices."""
    checks.one_of(languages(), language=language)


def topic(default: Callable[[], Any], title: str, note: str = "", label: str = "") -> Any:
    """A section. One with a `label` counts as a single input behind a report's headlines."""
    return field(default_factory=default, metadata={"words": (title, note, label)})


@dataclass(frozen=True)
class StationOptions:
    name: str = setting(
        "",
        "The report's title; if empty, the data file's name.",
        label="Name of the station",
        is_asked=True,
    )
    order: tuple[str, ...] = setting(
        (),
        "Destinations or groups, from the head of the train.",
        example='["72309", "07235"]',
        label="order of destinations",
        flag="--order",
    )
    language: str = setting(
        "en",
        "The language of the report.",
        choices={"en": "English", "ru": "Russian", "uz": "Uzbek"},
        bounds=_check_language,
    )

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Settings:
    """All settings of a station, with an attribute for each section; by default, the defaults.

    `given` names the settings that the user stated, even if at their default values.
    """

    station: StationOptions = topic(StationOptions, "Station")
    reading: ReadOptions = topic(
        ReadOptions, "Reading the files", "Empty text or 0 leaves a matter to the file itself."
    )
    statistics: StatisticsOptions = topic(StatisticsOptions, "Statistics")
    timing: Timing = topic(
        Timing,
        "Shunting",
        "The defaults are from Table 1 of paper 1.",
        label="shunting speeds and distances",
    )
    sorting: SortingOptions = topic(SortingOptions, "Sorting")
    economics: Economics = topic(
        Economics,
        "Traffic and rates",
        "The defaults are those of Chukursay, from paper 1. All rates are in one currency.",
    )
    norms: Norms = topic(
        Norms,
        "Station norms",
        "Paper 3 gives few values: replace these with your station's.",
        label="station norms",
    )
    route: Route = topic(Route, "Route", "Paper 3. The defaults are an invented consignment.")
    capacity: Bowl = topic(
        Bowl,
        "Classification tracks",
        "Paper 4. The defaults are examples; the rates are those of the section economics.",
        label="times of formation",
    )
    section: Section = topic(
        example_section,
        "Pick-up section",
        "Paper 5. The defaults are an invented line. Lists run in the odd direction.",
    )
    windows: DepartureWindows = topic(
        DepartureWindows,
        "Departure windows",
        "A pick-up train with no window may set out at any time.",
    )
    simulation: SimulationOptions = topic(
        SimulationOptions,
        "Simulation",
        "Trains a day come from the section economics, and times from the section norms.",
    )
    yard: YardOptions = topic(
        YardOptions,
        "How the station works",
        "A count that is not set is unlimited, but for one hump locomotive.",
        label="limits on resources",
    )
    operations: PlainMinutes = topic(
        PlainMinutes,
        "Plain minutes",
        "For a station that knows only the whole time of an operation. One that is set replaces "
        "its formula of the norms, for a train of any size.",
    )
    given: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    def value(self, name: str) -> Any:
        """The value of `section.key`."""
        return attrgetter(name)(self)

    @property
    def sorting_timing(self) -> Timing:
        """The time model of the place where trains are put in order."""
        return replace(self.timing, device=self.yard.form_on or self.timing.device)

    @property
    def identity(self) -> tuple["Settings", list[str]]:
        """The values and which of them were stated: all that a stored result can depend on."""
        return self, sorted(self.given)

    def is_set(self, name: str) -> bool:
        """Whether `section.key` is the user's own, and so wins over what a data file implies."""
        return name in self.given or self.value(name) != _defaults().value(name)


SECTIONS = [section.name for section in fields(Settings) if section.name != "given"]


@cache
def _defaults() -> Settings:
    return Settings()


@cache
def _fields() -> dict[str, Field[Any]]:
    return {f"{s}.{key.name}": key for s in SECTIONS for key in fields(_defaults().value(s))}


def followers() -> dict[str, str]:
    """The fields that are no settings of their own, each with the setting that it copies."""
    named = {name: key.metadata.get("follows") for name, key in _fields().items()}
    return {name: leader for name, leader in named.items() if leader}


def full_names() -> list[str]:
    """Every setting, as `section.key`."""
    return [name for name, key in _fields().items() if "follows" not in key.metadata]


@cache
def kind_of(name: str) -> Any:
    """The type of `section.key`."""
    section, _, key = name.partition(".")
    return when_set(get_type_hints(type(_defaults().value(section)))[key])


@dataclass(frozen=True)
class Topic:
    """A section for readers: its title, a note on it, and the meaning of each key."""

    title: str
    note: str
    label: str
    keys: dict[str, Meaning]


def topics() -> dict[str, Topic]:
    """Each section, in the language in force."""
    found = {}
    for section in (key for key in fields(Settings) if key.name in SECTIONS):
        title, note, label = map(translated, section.metadata["words"])
        found[section.name] = Topic(
            title, note, label, meanings_of(_defaults().value(section.name))
        )
    return found


def meanings() -> dict[str, Meaning]:
    """The meaning of every `section.key`, in the language in force."""
    return {f"{name}.{key}": m for name, found in topics().items() for key, m in found.keys.items()}


def file_settings() -> list[str]:
    """The settings that name files. They count from the folder of the settings file."""
    return [name for name in full_names() if _fields()[name].metadata["meaning"].is_file]


def check_together(settings: Settings) -> None:
    """Refuse what no one section can tell to be impossible."""
    if settings.yard.form_on == "hump" and settings.timing.device == "lead":
        cause = text('yard.form_on is "hump", but timing.device says that the yard has none')
        raise YardError(cause, about=("yard.form_on", "timing.device"))
    check_room(settings, settings.yard.outgoing)


def check_room(settings: Settings, trains: Iterable[Outgoing]) -> None:
    """Refuse an outgoing train that is longer than the classification tracks that are set."""
    for train in trains:
        wagons = train.wagons or settings.capacity.train_wagons
        piles, key = len(train.groups) if train.own_tracks else 1, "capacity.track_wagons"
        room = sum(sorted(settings.capacity.track_wagons)[-piles:])
        if not settings.is_set(key):
            key = "simulation.classification_track_m"
            room = piles * settings.value(key) / settings.timing.wagon_length_m
        if settings.is_set(key) and wagons > room:
            cause = text(
                "the outgoing train {name}, with wagons = {wagons:g}, is longer than its track: "
                "{key} leaves room for {room:g}",
                name=train.name,
                wagons=wagons,
                key=key,
                room=int(room),
            )
            raise YardError(cause, about=("yard.outgoing", key))
