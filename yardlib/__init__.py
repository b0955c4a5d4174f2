"""A workbook for railway marshalling yards. Each name is imported when first used."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from yardlib import released

released.install()

__version__ = "0.1.0"


def lazy_names(
    module: str, homes: dict[str, str]
) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """`__all__`, `__getattr__` and `__dir__` for a module that offers the names of these others."""
    home_of = {name: home for home, names in homes.items() for name in names.split()}

    def find(name: str) -> Any:
        if module == __name__ and name in released.MODULES:
            return import_module(f"yardlib.{name}")
        if name not in home_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(f"yardlib.{home_of[name]}"), name)

    return list(home_of), find, lambda: sorted(home_of)


__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "errors": "YardError YardWarning NoPlanExists NoPlanFound NotEnoughData",
        "shell.reading.station": "read_wagons read_station",
        "shell.reading.side_tables.lengths": "read_lengths",
        "statistics.erlang": "fit_erlang ErlangFit",
        "statistics.concentration": "fit_concentration ConcentrationFit",
        "statistics.generator": "generate_wagons",
        "sorting.planner": "plan_sorting Plan",
        "sorting.track_count": "min_tracks least_tracks",
        "sorting.simultaneous": "form_trains",
        "sorting.problem": "Track",
        "station.delivery": "Leg Route time_delivery",
        "station.norms": "Norms",
        "station.capacity": "Bowl",
        "station.specialisation": "assign_tracks",
        "station.section": "Section",
        "station.pickup": "place_pickup_trains",
        "paper.economics": "Economics annual_benefit",
        "simulation.hump": "simulate_hump",
        "shell.workbook.run": "run_yard",
        "shell.workbook.scenarios": "compare_scenarios",
        "shell.workbook.one_pass": "YardRun",
        "simulation.plain": "simulate_yard Yard",
        "simulation.traffic": "Consist Traffic",
        "shell.settings": "load_settings change_settings Settings",
        "timing": "Timing",
    },
)
