"""The command `scenarios`."""

import argparse
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from yardlib.shell.cli.shared import open_workbook, print_json, print_notes
from yardlib.words import text


def add_scenarios(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        nargs="+",
        action="append",
        required=True,
        metavar=("NAME", "VALUE"),
        help=text("a setting and the values to try; repeatable"),
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help=text("also write the table for Excel")
    )


def scenarios(arguments: Namespace) -> None:
    """Compare set-ups of the station on the same trains: minutes, dwell and money."""
    from yardlib.shell.documents.spreadsheet import table_file
    from yardlib.shell.excel import check_new, write_new
    from yardlib.shell.workbook import tables
    from yardlib.shell.workbook.scenarios import compare_scenarios

    if output := arguments.output and Path(arguments.output).expanduser():
        check_new(output)
    book = open_workbook(arguments)
    # The bar shares the table's stream, so a file or a pipe gets none.
    book.workers = replace(book.workers, progress=sys.stdout.isatty())
    varied: dict[str, list[str]] = {}
    for name, *values in arguments.vary:
        varied.setdefault(name, []).extend(values)
    found = compare_scenarios(book, varied)
    print_notes(book.data.warnings())
    notes = [text("SIMULATED DATA.")] * book.simulated + found.attrs[tables.NOTES]
    table = tables.table_data(found, {"sorting_minutes": 1})
    if output:
        write_new(output, table_file(text("Scenarios"), table | {"caption": " ".join(notes)}))
    if arguments.json:
        print_json(
            {"scenarios": found.to_dict("records"), "simulated": book.simulated, "notes": notes}
        )
    else:
        print(tables.table_text(table), "", *notes, sep="\n")
