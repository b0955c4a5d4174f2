"""A report for each of several stations or months, and a page that compares them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from yardlib.errors import ChapterFailed, YardError
from yardlib.rendering import folder
from yardlib.rendering.pages import TEMPLATES
from yardlib.rendering.report import Request, prepare, write_json, write_report
from yardlib.rendering.summary import flatten
from yardlib.workbook import Workbook, tables

_PAGES = ["index.html", "summary.json"]
_TABLES = {
    "The data.": {
        "wagons": "wagons",
        "trains": "trains",
        "data.destinations": "destinations",
        "level": "counted by",
    },
    "The two statistical claims of paper 1.": {
        "erlang.k": "Erlang order",
        "erlang.mean": "mean length, m",
        "erlang.p_value": "p_value",
        "erlang.verdict": "Erlang law",
        "concentration.coefficient": "c in Σp² = c/k",
        "concentration.verdict": "c = 1.33",
    },
    "Sorting, and the simulated wait for the hump.": {
        "economics.fibonacci_minutes": "Fibonacci plans, min",
        "economics.optimal_minutes": "optimal plans, min",
        "tracks.for_95_percent": "tracks for 95% in three cycles",
        "simulation.wait_minutes": "wait with optimal plans, min",
    },
}


@dataclass(frozen=True)
class Entry:
    """One station or month: its summary, or the reason why it has none."""

    name: str
    summary: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    settings: str = ""


def write_comparison(
    request: Request, output: str | Path, by_month: bool = False, progress: bool = False
) -> list[Entry]:
    """Report on each file or folder by itself. One that fails does not stop the rest.

    A TOML file beside a data file, with the same name, is taken as that station's settings.
    """
    output = Path(output)
    prepare(request)
    folder.check_free(output, _PAGES)
    entries: list[Entry] = []
    for name, own, error in _cases(request, by_month):
        taken = {*_PAGES, *(entry.name.casefold() for entry in entries)}
        names = (f"{name}-{number}" if number > 1 else name for number in range(1, len(taken) + 2))
        entry = Entry(next(name for name in names if name.casefold() not in taken), error=error)
        if not error:
            try:
                summary = write_report(own, output / entry.name, progress).summary
                settings = Path(own.settings_file).name if own.settings_file else ""
                entry = replace(entry, summary=summary, settings=settings)
            except (YardError, ChapterFailed) as failure:
                entry = replace(entry, error=str(failure))
        entries.append(entry)
    with folder.staging(output) as stage:
        page = TEMPLATES.get_template("comparison.html").render(
            title="Yard reports compared", entries=entries, tables=list(_tables(entries))
        )
        (stage / "index.html").write_text(page, encoding="utf-8")
        write_json(
            stage / "summary.json", {e.name: e.summary or {"error": e.error} for e in entries}
        )
        folder.publish(stage, output)
    return entries


def _cases(request: Request, by_month: bool) -> Iterator[tuple[str, Request, str]]:
    for file in map(Path, request.files):
        name = file.resolve().stem or "report"
        beside = file.resolve().parent / f"{name}.toml"
        own = replace(request, files=[file])
        own = replace(own, settings_file=beside) if beside.is_file() else own
        if not by_month:
            yield name, own, ""
            continue
        try:
            arrived = Workbook(file, prepare(own).settings).wagons["arrived"]
            if arrived.hasnans:
                raise YardError(
                    f"{file.name}: not every train has an arrival, so months are unknown"
                )
        except YardError as error:
            yield name, own, str(error)
            continue
        for month in sorted(map(str, arrived.dt.to_period("M").unique())):
            yield f"{name} {month}", replace(own, parameters={**own.parameters, "month": month}), ""


def _tables(entries: list[Entry]) -> Iterator[str]:
    values = {
        entry.name + " (simulated)" * entry.summary["simulated"]: dict(flatten(entry.summary))
        for entry in entries
        if entry.summary
    }
    for caption, columns in _TABLES.items():
        rows = [[found.get(key) for key in columns] for found in values.values()]
        frame = pd.DataFrame(rows, list(values), list(columns.values())).dropna(axis=1, how="all")
        if not frame.empty:
            yield tables.table_html(
                tables.table_data(frame.reset_index(names="report"), {}), caption
            )
