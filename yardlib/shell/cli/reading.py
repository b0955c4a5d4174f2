"""The command `check`, and the flags that say how to read files."""

import argparse
from argparse import Namespace

from yardlib.shell.cli.shared import add_setting, open_workbook, print_json
from yardlib.words import message, text, translated

_READING_FLAGS = {
    "encoding": message("such as cp1251, cp866 or utf-16"),
    "separator": message("the character between cells"),
    "sheet": message("the sheet of a workbook"),
    "header_row": message("the header's row, counted from 1"),
    "length_unit": message("m, cm, mm, ft or conventional"),
    "default_length_m": message("for wagons without a length"),
    "date_order": message("dmy or mdy"),
    "year": message("for ASOUP wagon lists, which give none"),
    "month": message("keep only the trains of one month, such as 2025-03"),
    "repeated_positions": message("refuse, new-train or file-order"),
    "bad_rows": message("refuse or set-aside"),
    "formation_plan": message("a table from final stations to groups"),
    "sorting_times": message("a table of trains and the measured minutes to sort them"),
    "empty_trains": message("fill or set-aside: rows whose train is empty"),
    "empty_destinations": message("fill or set-aside: rows whose destination is empty"),
    "row_length": message("total or each: a length beside a count of wagons"),
    "short_codes": message("as-written or lost-zero: station codes that are a digit short"),
    "sightings": message("last, first or all: what to keep of a train listed several times"),
}
_FINDINGS = ("doubts", "unused_columns", "order_known", "arrival_note", "default_lengths")


def add_reading(parser: argparse.ArgumentParser) -> None:
    reading = parser.add_argument_group(text("how to read the files"))
    reading.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help=text(
            "which column is the train, position, wagon, destination, length, arrived, "
            "time, count, direction or sorting_minutes"
        ),
    )
    for name, help in _READING_FLAGS.items():
        add_setting(reading, "--" + name.replace("_", "-"), name, translated(help))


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
