"""The sections of the settings file. data/station.toml explains every key."""

from dataclasses import dataclass, field

from yardlib.paper.economics import Economics
from yardlib.reading.options import ReadOptions
from yardlib.simulation.options import SimulationOptions
from yardlib.sorting.options import SortingOptions
from yardlib.station.capacity import Bowl
from yardlib.station.delivery import Route
from yardlib.station.norms import Norms
from yardlib.station.pickup import DepartureWindows
from yardlib.station.section import Section, example_section
from yardlib.statistics.options import StatisticsOptions
from yardlib.timing import Timing

FORMAT_VERSION = 1


@dataclass(frozen=True)
class StationOptions:
    name: str = ""
    order: tuple[str, ...] = ()


@dataclass(frozen=True)
class Settings:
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
