"""The command `setup`."""

import argparse
from argparse import Namespace

from yardlib.shell.cli.shared import add_yard, open_workbook, print_notes
from yardlib.words import text


def add_setup(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        default="station.xlsx",
        metavar="FILE",
        help=text("the new workbook (default: station.xlsx)"),
    )
    add_yard(parser)


def setup(arguments: Namespace) -> None:
    """Write an Excel workbook in which to fill in the station's settings."""

    book = open_workbook(arguments)
    file = book.write_setup(arguments.output)
    print_notes(book.data.warnings())
    print(text("The set-up workbook is ready: {file}", file=file))
    print(text("Fill in its shaded cells, save it, and give it to any command with --settings."))
