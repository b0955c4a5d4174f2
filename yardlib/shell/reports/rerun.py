"""Repeat the run that made a report, and say what differs."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from yardlib.errors import YardError
from yardlib.shell.documents.content import flatten
from yardlib.shell.reports.report import (
    RUN_FILE,
    RUN_FORMAT,
    SETTINGS_COPY,
    Report,
    Request,
    write_report,
)
from yardlib.shell.settings.changing import check_format
from yardlib.words import text


def rerun_report(
    folder: str | Path, changes: Request, output: str | Path = "", progress: bool = False
) -> tuple[Report, list[str]]:
    """The new report, by default in `folder`/rerun, and a line for each value that differs.

    Whatever `changes` names, such as files that have moved, replaces what the first run had.
    """
    folder = Path(folder)
    try:
        run, before = (
            json.loads((folder / name).read_text(encoding="utf-8"))
            for name in (RUN_FILE, "summary.json")
        )
        first = Request(settings_file=folder / SETTINGS_COPY, **run["request"])
    except (OSError, ValueError, KeyError, TypeError):
        raise YardError(
            text(
                "{folder}: no report with a sound {run_file} is there",
                folder=folder,
                run_file=RUN_FILE,
            )
        ) from None
    try:
        check_format(run.get("format_version"), RUN_FORMAT)
    except YardError as error:
        raise YardError(f"{folder / RUN_FILE}: {error}") from None
    given = {name: value for name, value in vars(changes).items() if value}
    given["parameters"] = {**first.parameters, **changes.parameters}
    request = replace(first, **given)
    for file in request.files:
        if not Path(file).exists():
            raise YardError(
                text(
                    "{file} is no longer there; name the data after --rerun {folder}",
                    file=file,
                    folder=folder,
                )
            )
    report = write_report(request, output or folder / "rerun", progress)
    return report, differences(before, report.summary)


def differences(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    old, new = dict(flatten(before)), dict(flatten(after))
    absent = text("(absent)")
    pairs = {name: (old.get(name, absent), new.get(name, absent)) for name in old | new}
    return [
        text("{name}: was {old}, now {new}", name=name, old=str(a), new=str(b))
        for name, (a, b) in pairs.items()
        if not _same(a, b)
    ]


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_same, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-7, abs_tol=1e-12)
    return bool(first == second)
