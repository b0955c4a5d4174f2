"""A workbook for railway marshalling yards. Each name is imported when first used."""

from importlib import import_module
from typing import Any

from yardlib import released

released.install()

__version__ = "0.1.0"

_HOMES = {
    "YardError": "errors",
    "YardWarning": "errors",
    "NoPlanExists": "errors",
    "NoPlanFound": "errors",
    "NotEnoughData": "errors",
    "read_wagons": "shell.reading.station",
    "read_station": "shell.reading.station",
    "read_lengths": "shell.reading.lengths",
    "fit_erlang": "statistics.erlang",
    "ErlangFit": "statistics.erlang",
    "fit_concentration": "statistics.concentration",
    "ConcentrationFit": "statistics.concentration",
    "generate_wagons": "statistics.generator",
    "plan_sorting": "sorting.planner",
    "Plan": "sorting.planner",
    "min_tracks": "sorting.track_count",
    "least_tracks": "sorting.track_count",
    "form_trains": "sorting.simultaneous",
    "Track": "sorting.problem",
    "Leg": "station.delivery",
    "Route": "station.delivery",
    "time_delivery": "station.delivery",
    "Norms": "station.norms",
    "Bowl": "station.capacity",
    "assign_tracks": "station.specialisation",
    "Section": "station.section",
    "place_pickup_trains": "station.pickup",
    "Economics": "paper.economics",
    "annual_benefit": "paper.economics",
    "simulate_hump": "simulation.hump",
    "simulate_yard": "simulation.engine",
    "load_settings": "shell.settings",
    "Timing": "timing",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'yardlib' has no attribute {name!r}")
    return getattr(import_module(f"yardlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
