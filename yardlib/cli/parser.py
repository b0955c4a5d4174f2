"""The commands and their flags."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

import yardlib
from yardlib.cli import commands
from yardlib.errors import YardError

_READING_FLAGS = {
    "encoding": "such as cp1251, cp866 or utf-16",
    "separator": "the character between cells",
    "sheet": "the sheet of a workbook",
    "header_row": "the header's row, counted from 1",
    "length_unit": "m, cm, mm or conventional",
    "default_length_m": "for wagons without a length",
    "date_order": "dmy or mdy",
    "year": "for ASOUP wagon lists, which give none",
    "month": "keep only the trains of one month, such as 2025-03",
    "repeated_positions": "refuse, new-train or file-order",
    "bad_rows": "refuse or set-aside",
    "formation_plan": "a table from final stations to groups",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise YardError(f"{message} (see {self.prog} --help)")


class _Setting(argparse.Action):
    """A flag that is short for `-p NAME VALUE`."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        namespace.parameter = [*namespace.parameter, (self.dest, value)]


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="yardlib", description="A workbook for railway marshalling yards.")
    parser.add_argument("--version", action="version", version=f"yardlib {yardlib.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[..., Any], files: str = "") -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            run.__name__, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        if files:
            sub.add_argument("files", nargs=files, metavar="FILE", help="data files or folders")
            _add_settings(sub)
        return sub

    _add_rendering(command(commands.report, "*")).add_argument(
        "--rerun", metavar="DIR", help="repeat the run that made a report, and say what differs"
    )
    _add_rendering(command(commands.compare, "+")).add_argument(
        "--by-month", action="store_true", help="a report for each month of each file"
    )
    _add_json(command(commands.check, "+"))
    fit = _add_json(command(commands.fit, "+"))
    _add_setting(fit, "--step", "step_m", "the length of one wagon in metres")
    _add_setting(fit, "--unit", "unit", "group or cut")
    _add_planning(_add_json(command(commands.plan, "+")))
    command(commands.init).add_argument("folder", metavar="DIR")
    return parser


def _add_setting(parser: Any, flag: str, name: str, help: str) -> None:
    parser.add_argument(flag, dest=name, action=_Setting, help=help, metavar=flag[2:].upper())


def _add_json(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("--json", action="store_true", help="print JSON")
    return parser


def _add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--settings", default="", metavar="FILE", help="the station's TOML file")
    parser.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="change a setting or a notebook parameter; repeatable",
    )
    _add_setting(parser, "--seed", "seed", "the seed of everything random (default 0)")
    reading = parser.add_argument_group("how to read the files")
    reading.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="which column is the train, position, wagon, destination, length or arrived",
    )
    for name, help in _READING_FLAGS.items():
        _add_setting(reading, "--" + name.replace("_", "-"), name, help)


def _add_yard(parser: argparse.ArgumentParser) -> None:
    _add_setting(parser, "--tracks", "tracks", "the number of sorting tracks")
    _add_setting(parser, "--track-length", "track_lengths_m", "metres: 450, or 450,450,300")
    _add_setting(parser, "--order", "order", "destinations from the head: A,B,C")


def _add_planning(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--train", metavar="ID", help="needed if the file has several trains")
    _add_yard(parser)
    parser.add_argument("--method", default="optimal", help="optimal, fibonacci, by-group or radix")
    _add_setting(parser, "--objective", "objective", "minutes or cycles")
    limit = "use the fewest tracks that keep within this limit"
    parser.add_argument("--max-cycles", type=int, metavar="N", help=limit)
    parser.add_argument("--max-minutes", type=float, metavar="N", help=limit)


def _add_rendering(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("-o", "--output", metavar="DIR", help="where to write (default: reports)")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help="a number or name; repeatable",
    )
    parser.add_argument(
        "--format", action="append", default=[], help="docx, pdf or xlsx beside HTML; repeatable"
    )
    parser.add_argument("--notebooks", default="", metavar="DIR", help="your own chapters")
    parser.add_argument("--jobs", type=int, default=0, metavar="N", help="processes at once")
    parser.add_argument("--scheduler", default="", metavar="ADDRESS", help="a Dask cluster to use")
    _add_yard(parser)
    return parser
