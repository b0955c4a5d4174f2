"""What each command calls and prints. Imports wait until a command runs, so help is quick."""

import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardlib import resources
from yardlib.catalogues import ENGLISH
from yardlib.errors import NotEnoughData, YardError
from yardlib.shell.cli.shared import given_parameters, open_workbook, print_json, print_notes
from yardlib.words import counted, language, text

if TYPE_CHECKING:
    from yardlib.shell.reports.report import Report, Request


def report(arguments: Namespace) -> None:
    """Run the chapters on a station's files, or on the simulated demo, and write a report."""
    from yardlib.shell.reports.report import write_report
    from yardlib.shell.reports.rerun import rerun_report

    request = _request(arguments)
    if not arguments.rerun:
        _announce(write_report(request, arguments.output or "reports", progress=True))
        return
    again, differences = rerun_report(arguments.rerun, request, arguments.output or "", True)
    _announce(again)
    differing = counted("{n} value differs:", "{n} values differ:", len(differences))
    print(differing if differences else text("Nothing differs."))
    for line in differences:
        print(f"  {line}")


def compare(arguments: Namespace) -> int:
    """Write a report for each station or month, and a page that compares them."""
    from yardlib.shell.reports.comparison import write_comparison

    output = Path(arguments.output or "reports/comparison")
    entries = write_comparison(_request(arguments), output, arguments.by_month, progress=True)
    failed = [entry for entry in entries if entry.error]
    for entry in failed:
        print("yardlib:", *entry.error.splitlines(), file=sys.stderr)
    counts = {"ready": len(entries) - len(failed), "n": len(entries)}
    print(text("Reports ready: {ready} of {n}. See {file}", **counts, file=output / "index.html"))
    return 2 if failed else 0


def fit(arguments: Namespace) -> None:
    """Test the Erlang law and, on wagon lists, the rule that the sum of p squared is 1.33/k."""
    book = open_workbook(arguments)
    try:
        fits: dict[str, Any] = {"erlang": book.erlang}
    except YardError as error:
        raise YardError(f"{book.lengths.name}: {error}") from None
    with suppress(NotEnoughData):
        fits["concentration"] = book.concentration
    print_notes(book.data.warnings())
    if arguments.json:
        about = {"simulated": book.simulated, "lengths": book.lengths.form}
        print_json(book.erlang.to_dict() | about | {k: v.to_dict() for k, v in fits.items()})
    else:
        label = f"{text('SIMULATED DATA.')} " * book.simulated
        print(f"{label}{book.lengths.name}: {book.lengths.form}")
        print(*fits.values(), sep="\n")


def init(arguments: Namespace) -> None:
    """Make an editable copy of the notebooks, settings and demo data."""
    copies = resources.copy_workbook(Path(arguments.folder), _in_language)
    print(
        text(
            "The workbook is in {folder} (files: {n}). In that folder, `jupyter lab notebooks` "
            "opens the chapters, and `yardlib report` uses them and data/station.toml.",
            folder=arguments.folder,
            n=len(copies),
        )
    )


def _in_language(file: Path) -> bytes:
    """A bundled file as `init` writes it in the language in force."""
    import nbformat

    from yardlib.shell.settings.template import settings_template
    from yardlib.shell.translation.notebooks import translate_notebook

    if language() != ENGLISH and file.suffix == ".ipynb":
        return f"{nbformat.writes(translate_notebook(nbformat.read(file, 4)))}\n".encode()
    if language() != ENGLISH and file.name == resources.SETTINGS:
        stated = f'language = "{language()}"'
        return settings_template().replace(f'#language = "{ENGLISH}"', stated).encode()
    return file.read_bytes()


def _request(arguments: Namespace) -> "Request":
    from yardlib.shell.reports.report import Request

    return Request(
        files=arguments.files,
        settings_file=arguments.settings,
        parameters=given_parameters(arguments),
        only=arguments.only,
        formats=arguments.format,
        notebooks=arguments.notebooks,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
    )


def _announce(report: "Report") -> None:
    print_notes(report.notes)
    for name, state in report.summary["chapters"].items():
        if state != "done":
            reason = state.partition(": ")[2]
            print(text("{chapter} skipped: {reason}", chapter=name, reason=reason))
    for file in report.kept:
        print(text("A file that you had edited is kept as {file}", file=file))
    print(text("The report is ready: {file}", file=report.index))
