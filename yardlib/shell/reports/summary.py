"""summary.json: the findings, and all that is needed to repeat them."""

import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import yardlib
from yardlib.shell.documents.content import Content, merge
from yardlib.shell.reading.records import Station
from yardlib.shell.reports.folder import sha256
from yardlib.shell.settings.changing import as_tables
from yardlib.shell.settings.schema import file_settings
from yardlib.shell.workbook.basis import BATCH
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.tables import plain
from yardlib.words import whole_letters

_PACKAGES = ("numpy", "pandas", "scipy", "statsmodels", "simpy", "matplotlib", "papermill")


def describe_run(book: Workbook, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The part of the summary that is known before any chapter runs.

    It has no time and no folder in it, so the same input and seed give the same summary.
    """
    settings = as_tables(book.settings)
    files = list(book.files)
    for section, key in (name.split(".") for name in file_settings()):
        if named := settings[section][key]:
            files.append(Path(named))
            settings[section][key] = Path(named).name
    station = book.data if isinstance(book.data, Station) else None
    versions = {"yardlib": yardlib.__version__, "python": platform.python_version()}
    return {
        "wagons": len(station.wagons) if station else None,
        "trains": station.trains if station else None,
        "level": station.level if station else None,
        "simulated": book.simulated,
        "demo": book.is_demo,
        "doubts": list(station.doubts) if station else [],
        **plain(book.basis.to_dict()),
        "saving": dict.fromkeys(["per_year", "interval", "minutes_per_train"])
        | {
            "baseline": book.settings.sorting.baseline,
            "currency": book.settings.economics.currency,
        },
        "yard": {"hump_load": None, "dwell_h": None},
        "erlang": {"k": None, "p_value": None, "observed_mean": None},
        "concentration": {"coefficient": None, "per_train": None},
        "paper": {"table1_minutes": None, "economics_uzs": None},
        "inputs": [{"name": whole_letters(file.name), "sha256": sha256(file)} for file in files],
        "seed": book.seed,
        "parameters": plain(parameters),
        "settings": plain(settings),
        "versions": versions | {name: metadata.version(name) for name in _PACKAGES},
    }


def complete_summary(run: dict[str, Any], contents: list[Content]) -> dict[str, Any]:
    """Add the chapters' values. Those of a chapter that did not run stay null or absent."""
    summary = dict(run)
    for content in contents:
        merge(summary, content.entries)
    # The settings are those in force, of which some came from the file.
    found = summary["traffic"] | summary.get("economics", {}).get("inputs", {})
    rates = summary["settings"]["economics"]
    rates |= {key: value for key, value in found.items() if key in rates}
    summary["settings"]["statistics"]["batch_wagons"] = summary["basis"][BATCH]["value"]
    summary["chapters"] = {
        content.name: f"skipped: {content.skipped}" if content.skipped else "done"
        for content in contents
    }
    return summary
