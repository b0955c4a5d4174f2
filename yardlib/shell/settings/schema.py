"""The sections of the settings. `yardlib.shell.settings.meanings` explains every key."""

from dataclasses import Field, dataclass, field, fields
from functools import cache
from operator import attrgetter
from typing import Any, get_type_hints

from yardlib import checks
from yardlib.paper.economics import Economics
from yardlib.shell.reading.options import ReadOptions
from yardlib.simulation.options import SimulationOptions
from yardlib.sorting.options import SortingOptions
from yardlib.station.capacity import Bowl
from yardlib.station.delivery import Route
from yardlib.station.norms import Norms
from yardlib.station.pickup import DepartureWindows
from yardlib.station.section import Section, example_section
from yardlib.statistics.options import StatisticsOptions
from yardlib.timing import Timing
from yardlib.words import languages

FORMAT_VERSION = 1


@dataclass(frozen=True)
class StationOptions:
    name: str = ""
    order: tuple[str, ...] = ()
    language: str = "en"

    def __post_init__(self) -> None:
        checks.one_of(languages(), language=self.language)


@dataclass(frozen=True)
class Settings:
    """`given` names the settings that the user stated, even if at their default values."""

    station: StationOptions = field(default_factory=StationOptions)
    reading: ReadOptions = field(default_factory=ReadOptions)
    statistics: StatisticsOptions = field(default_factory=StatisticsOptions)
    timing: Timing = field(default_factory=Timing)
    sorting: SortingOptions = field(default_factory=SortingOptions)
    economics: Economics = field(default_factory=Economics)
    norms: Norms = field(default_factory=Norms)
    route: Route = field(default_factory=Route)
    capacity: Bowl = field(default_factory=Bowl)
    section: Section = field(default_factory=example_section)
    windows: DepartureWindows = field(default_factory=DepartureWindows)
    simulation: SimulationOptions = field(default_factory=SimulationOptions)
    given: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    def value(self, name: str) -> Any:
        """The value of `section.key`."""
        return attrgetter(name)(self)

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
    return get_type_hints(type(_defaults().value(section)))[key]
