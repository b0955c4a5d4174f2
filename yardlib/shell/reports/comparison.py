"""A report for each of several stations or months, and a page that compares them."""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from yardlib.errors import ChapterFailed, YardError
from yardlib.shell.documents.content import flatten
from yardlib.shell.documents.pages import TEMPLATES
from yardlib.shell.findings.concentration import across
from yardlib.shell.plots.export import render
from yardlib.shell.plots.statistics import plot_flow_sets
from yardlib.shell.reports import folder
from yardlib.shell.reports.report import Request, prepare, write_json, write_report
from yardlib.shell.workbook import tables
from yardlib.shell.workbook.basis import source_text
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import label_for
from yardlib.statistics.options import LEAST_TRAINS, verdict_text
from yardlib.statistics.train_formulas import PAPER_COEFFICIENT
from yardlib.words import money, speaking, text

_PAGES = ["index.html", "summary.json"]
_ONE_DECIMAL = ("_minutes", "_mean", "_group_trains", "_total_h")
_VERDICTS = ("erlang.claim", "concentration.verdict")


def _columns() -> dict[str, dict[str, str]]:
    """For each table's caption, the summary's keys and their headings."""
    return {
        text("The data."): {
            "wagons": text("wagons"),
            "trains": text("trains"),
            "data.destinations": text("number of destinations"),
            "traffic.multi_group_trains": text("multi-group trains a day"),
            "traffic.single_group_trains": text("single-group trains a day"),
            "traffic.source": text("traffic from"),
            "yard.dwell_total_h": text("simulated dwell, h"),
        },
        text("The two statistical claims of paper 1, for multi-group trains."): {
            "erlang.observed_mean": text("mean length, m"),
            "erlang.k": text("Erlang order"),
            "erlang.p_value": "p_value",
            "erlang.claim": text("Erlang law of order 1 to 3"),
            "concentration.coefficient": text("c in Σp² = c/k"),
            "concentration.verdict": text("c = 1.33"),
        },
        text(
            "Sorting. Within a row, both methods have the same trains and tracks; a figure that "
            "would rest on too few trains is left out."
        ): {
            "settings.sorting.tracks": text("tracks"),
            "economics.trains_planned": text("trains planned"),
            "economics.trains_compared": text("trains compared"),
            "economics.fibonacci_minutes": text("Fibonacci, min"),
            "economics.optimal_minutes": text("best found, min"),
            "saving.per_year": text("saving a year"),
            "tracks.for_95_percent": text("tracks for 95% in three cycles"),
            "simulation.wait_minutes": text("simulated wait with the best found, min"),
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

    NAME.toml or NAME.settings.xlsx beside a data file is taken as that station's settings.
    """
    with speaking(prepare(request).settings.station.language):
        return _compare(request, Path(output), by_month, progress)


def _compare(request: Request, output: Path, by_month: bool, progress: bool) -> list[Entry]:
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
            title=text("Yard reports compared"),
            entries=entries,
            tables=list(_tables(entries)),
            regression=_regression(entries),
        )
        (stage / "index.html").write_text(page, encoding="utf-8")
        write_json(
            stage / "summary.json", {e.name: e.summary or {"error": e.error} for e in entries}
        )
        folder.publish(stage, output)
    return entries


def _cases(request: Request, by_month: bool) -> Iterator[tuple[str, Request, str]]:
    for file in map(Path, request.files):
        stem = file.resolve().stem
        # The name becomes a folder's: dots alone would lead out, and Windows drops them at the end.
        name, own = stem.strip(". ") or "report", replace(request, files=[file])
        named = (file.resolve().parent / f"{stem}.{kind}" for kind in ("toml", "settings.xlsx"))
        beside = [settings for settings in named if settings.is_file()]
        if len(beside) > 1:
            yield name, own, text("{file}: two settings files stand beside it", file=file.name)
            continue
        own = replace(own, settings_file=beside[0]) if beside else own
        if not by_month:
            yield name, own, ""
            continue
        try:
            arrived = Workbook(file, prepare(own).settings).wagons["arrived"]
            if arrived.hasnans:
                raise YardError(
                    text(
                        "{name}: not every train has an arrival, so months are unknown",
                        name=file.name,
                    )
                )
        except YardError as error:
            yield name, own, str(error)
            continue
        for month in sorted(map(str, arrived.dt.to_period("M").unique())):
            yield f"{name} {month}", replace(own, parameters={**own.parameters, "month": month}), ""


def _tables(entries: list[Entry]) -> Iterator[str]:
    values = {_title(entry): _for_readers(entry.summary) for entry in entries if entry.summary}
    for caption, columns in _columns().items():
        rows = [[found.get(key) for key in columns] for found in values.values()]
        frame = pd.DataFrame(rows, list(values), list(columns.values())).dropna(axis=1, how="all")
        if not frame.empty:
            digits = {name: 1 for key, name in columns.items() if key.endswith(_ONE_DECIMAL)}
            table = tables.table_data(frame.reset_index(names=text("report")), digits)
            yield tables.table_html(table, caption)


def _title(entry: Entry) -> str:
    return text("{name} (simulated)", name=entry.name) if entry.summary["simulated"] else entry.name


def _for_readers(summary: dict[str, Any]) -> dict[str, Any]:
    found = dict(flatten(summary))
    found |= {key: verdict_text(found[key]) for key in _VERDICTS if key in found}
    if (saving := summary["saving"])["per_year"] is not None:
        currency = summary["settings"]["economics"]["currency"]
        found["saving.per_year"] = money(saving["per_year"], currency, saving.get("margin") or 0)
    found["traffic.source"] = source_text("", found["traffic.source"])
    return found | ({"erlang.k": None} if found.get("erlang.degenerate") else {})


def _regression(entries: list[Entry]) -> dict[str, str]:
    """Σp² = c/k across all reports. Simulated flows are never joined with real ones."""
    fitted = [e for e in entries if "directions" in e.summary.get("concentration", {})]
    used = [entry for entry in fitted if not entry.summary["simulated"]] or fitted
    rows = [
        row | {"direction": f"{entry.name} {row['direction']}".strip()}
        for entry in used
        for row in entry.summary["concentration"]["directions"]
        if row["trains"] >= LEAST_TRAINS
    ]
    if len(rows) < 2:
        return {}
    sets, label = pd.DataFrame(rows), label_for(used[0].summary["simulated"])
    level = used[0].summary["settings"]["statistics"]["significance"]
    counted = text(
        "Each of the {n} points is one report's set of flows; those that rest on fewer than "
        "{least} trains are left out.",
        n=len(sets),
        least=LEAST_TRAINS,
    )
    left_out = text("Simulated reports are left out too.") * (len(used) < len(fitted))
    png = render(plot_flow_sets(sets, PAPER_COEFFICIENT), label)[0]
    return {
        "label": label,
        "answer": across(sets, level),
        "caption": f"{counted} {left_out}",
        "png": b64encode(png).decode(),
    }
