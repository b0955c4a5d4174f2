"""The commands `check` and `blank`, and the flags that say how to read files."""

import argparse
from argparse import Namespace
from pathlib import Path

from yardlib.shell.cli.shared import add_flags, open_workbook, print_json
from yardlib.shell.reading.roles import NAMEABLE
from yardlib.words import text

_FINDINGS = ("doubts", "unused_columns", "order_known", "arrival_note", "default_lengths")


def add_reading(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group(text("how to read the files"))
    reading.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=text("which column has a role: {roles}", roles=", ".join(NAMEABLE)),
    )
    add_flags(reading, "reading")


def check(arguments: Namespace) -> None:
    """Say what is understood of a file: encoding, columns, rows kept and rows set aside."""
    book = open_workbook(arguments)
    if not arguments.json:
        print(book.data.summary())
    elif not book.has_wagons:
        print_json({"form": book.data.form, "notes": book.data.notes})  # type: ignore[union-attr]
    else:
        tables = {name: getattr(book.station, name) for name in ("files", "columns", "set_aside")}
        print_json(
            {"wagons": len(book.wagons), "trains": book.station.trains, "notes": book.data.notes}
            | {name: getattr(book.station, name) for name in _FINDINGS}
            | {name: table.to_dict("records") for name, table in tables.items()}
        )


def add_blank(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        default="wagons.xlsx",
        metavar="FILE",
        help=text("the new workbook (default: wagons.xlsx)"),
    )


def blank(arguments: Namespace) -> None:
    """Write a blank Excel workbook to paste wagons into, if their own file cannot be read."""
    from yardlib.shell.blank import blank_workbook
    from yardlib.shell.excel import write_new

    write_new(file := Path(arguments.output).expanduser(), blank_workbook())
    print(text("Paste the wagons into {file}, save it, and give it to any command.", file=file))
