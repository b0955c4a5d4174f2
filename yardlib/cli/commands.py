"""What each command calls and prints. Imports wait until a command runs, so help is quick."""

import json
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardlib import resources
from yardlib.errors import NotEnoughData, YardError

if TYPE_CHECKING:
    from yardlib.rendering.report import Report, Request
    from yardlib.workbook import Workbook


def report(arguments: Namespace) -> None:
    """Run the chapters on a station's files, or on the simulated demo, and write a report."""
    from yardlib.rendering.report import write_report
    from yardlib.rendering.rerun import rerun_report

    request = _request(arguments)
    if not arguments.rerun:
        _announce(write_report(request, arguments.output or "reports", progress=True))
        return
    again, differences = rerun_report(arguments.rerun, request, arguments.output or "", True)
    _announce(again)
    print(f"{len(differences)} value(s) differ:" if differences else "Nothing differs.")
    for line in differences:
        print(f"  {line}")


def compare(arguments: Namespace) -> int:
    """Write a report for each station or month, and a page that compares them."""
    from yardlib.rendering.comparison import write_comparison

    output = Path(arguments.output or "reports/comparison")
    entries = write_comparison(_request(arguments), output, arguments.by_month, progress=True)
    failed = [entry for entry in entries if entry.error]
    for entry in failed:
        print("yardlib:", *entry.error.splitlines(), file=sys.stderr)
    print(
        f"{len(entries) - len(failed)} of {len(entries)} reports are ready: {output / 'index.html'}"
    )
    return 2 if failed else 0


def check(arguments: Namespace) -> None:
    """Say what is understood of a file: encoding, columns, rows kept and rows set aside."""
    book = _workbook(arguments)
    if not arguments.json:
        print(book.data.summary())
    elif not book.has_wagons:
        _print_json({"form": book.data.form, "notes": book.data.notes})  # type: ignore[union-attr]
    else:
        tables = {name: getattr(book.station, name) for name in ("files", "columns", "set_aside")}
        _print_json(
            {"wagons": len(book.wagons), "trains": book.station.trains, "notes": book.data.notes}
            | {name: table.to_dict("records") for name, table in tables.items()}
        )


def fit(arguments: Namespace) -> None:
    """Test the Erlang law and, on wagon lists, the rule that the sum of p squared is 1.33/k."""
    from yardlib.statistics.concentration import fit_concentration

    book = _workbook(arguments)
    try:
        fits: dict[str, Any] = {"erlang": book.erlang}
    except YardError as error:
        raise YardError(f"{book.lengths.name}: {error}") from None
    with suppress(NotEnoughData):
        significance = book.settings.statistics.significance
        fits["concentration"] = fit_concentration(book.wagons, significance=significance)
    _print_notes(book.data.warnings())
    if arguments.json:
        about = {"simulated": book.simulated, "lengths": book.lengths.form}
        _print_json(book.erlang.to_dict() | about | {k: v.to_dict() for k, v in fits.items()})
    else:
        print(f"{'SIMULATED DATA. ' * book.simulated}{book.lengths.name}: {book.lengths.form}")
        print(*fits.values(), sep="\n")


def plan(arguments: Namespace) -> None:
    """Print the sorting sheet and the time table of one train."""
    from yardlib.sorting.sheet import sheet_text, sorting_sheet
    from yardlib.workbook.plans import Plans

    plans = Plans(_workbook(arguments))
    train = plans.named(arguments.train)
    found, notes = plans.plan(train, arguments.method, arguments.max_cycles, arguments.max_minutes)
    notes = ["SIMULATED DATA."] * plans.book.simulated + [plans.order.note, *notes]
    _print_notes(plans.book.data.warnings())
    if arguments.json:
        about = {"train": train.name, "tracks": found.problem.tracks, "notes": notes}
        wagons = {"wagons": train.wagons, "destinations": train.destinations, "groups": train.ranks}
        sheet = {"sheet": sorting_sheet(found, train).to_dict("records")}
        _print_json(found.to_dict() | about | wagons | sheet)
    else:
        print(*notes, "", sheet_text(found, train), sep="\n")


def init(arguments: Namespace) -> None:
    """Make an editable copy of the notebooks, settings and demo data."""
    copies = resources.copy_workbook(Path(arguments.folder))
    print(
        f"{len(copies)} files are in {arguments.folder}. In that folder, `jupyter lab notebooks` "
        "opens the chapters, and `yardlib report` uses them and data/station.toml."
    )


def _parameters(arguments: Namespace) -> dict[str, Any]:
    parameters = dict(arguments.parameter)
    if any("=" not in pair for pair in arguments.column):
        raise YardError("--column takes ROLE=HEADER, such as --column destination=To")
    if arguments.column:
        from yardlib.settings import load_settings

        named = dict(pair.split("=", 1) for pair in arguments.column)
        parameters["columns"] = load_settings(arguments.settings).reading.columns | named
    return parameters


def _workbook(arguments: Namespace) -> "Workbook":
    from yardlib.settings import change_settings, load_settings
    from yardlib.settings.conversion import convert
    from yardlib.workbook import Workbook

    changes = _parameters(arguments)
    seed = convert(changes.pop("seed", 0), int, "seed")
    settings = change_settings(load_settings(arguments.settings), changes)
    return Workbook(arguments.files, settings, seed)


def _request(arguments: Namespace) -> "Request":
    from yardlib.rendering.report import Request

    return Request(
        files=arguments.files,
        settings_file=arguments.settings,
        parameters=_parameters(arguments),
        only=arguments.only,
        formats=arguments.format,
        notebooks=arguments.notebooks,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
    )


def _announce(report: "Report") -> None:
    _print_notes(report.notes)
    for name, state in report.summary["chapters"].items():
        if state != "done":
            print(f"{name} {state}")
    for file in report.kept:
        print(f"A file that you had edited is kept as {file}")
    print(f"The report is ready: {report.index}")


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


def _print_json(value: Any) -> None:
    from yardlib.workbook.tables import plain

    print(json.dumps(plain(value), indent=2))
