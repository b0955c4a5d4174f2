"""What the commands share: flags that are settings, the workbook, and printing."""

import argparse
import json
import sys
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from yardlib.errors import YardError
from yardlib.shell.settings import change_settings, load_settings
from yardlib.shell.settings.conversion import SCALARS, convert
from yardlib.shell.settings.schema import kind_of, meanings
from yardlib.words import text

if TYPE_CHECKING:
    from yardlib.shell.workbook.book import Workbook


class _Setting(argparse.Action):
    """A flag that is short for `-p NAME VALUE`."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        namespace.parameter = [*namespace.parameter, (self.dest, value)]


def add_setting(parser: Any, flag: str, name: str, help: str) -> None:
    parser.add_argument(flag, dest=name, action=_Setting, help=help, metavar=flag[2:].upper())


def add_json(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--json", action="store_true", help=text("print JSON"))
    return parser


def given_parameters(arguments: Namespace) -> dict[str, Any]:
    parameters = dict(arguments.parameter)
    if any("=" not in pair for pair in arguments.column):
        raise YardError(text("--column takes ROLE=HEADER, such as --column destination=To"))
    if arguments.column:
        named = dict(pair.split("=", 1) for pair in arguments.column)
        parameters["columns"] = load_settings(arguments.settings).reading.columns | named
    return parameters


def open_workbook(arguments: Namespace) -> "Workbook":
    from yardlib.shell.workbook.book import Workbook

    changes = given_parameters(arguments)
    seed = convert(changes.pop("seed", 0), int, "seed")
    settings = change_settings(load_settings(arguments.settings), changes)
    return Workbook(arguments.files, settings, seed)


def print_notes(notes: list[str]) -> None:
    for note in notes:
        print(text("note: {note}", note=note), file=sys.stderr)


def print_json(value: Any) -> None:
    from yardlib.shell.workbook.tables import plain

    print(json.dumps(plain(value), indent=2))


def add_flags(parser: Any, *sections: str) -> None:
    """The flags that these sections declare. Each single value of `reading` has one."""
    for name, meaning in meanings().items():
        section, _, key = name.partition(".")
        is_reading = section == "reading" and kind_of(name) in SCALARS
        if section in sections and (
            flag := meaning.flag or f"--{key.replace('_', '-')}" * is_reading
        ):
            words = " ".join([*meaning.lines(), f"[{meaning.unit}]" * bool(meaning.unit)])
            add_setting(parser, flag, key, words.replace("%", "%%"))


def add_yard(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "station", "timing", "sorting")
