"""The commands and their flags."""

import argparse
import glob
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import yardlib
from yardlib.errors import YardError
from yardlib.shell.cli import app, commands, day, planning, reading, scenarios, setup
from yardlib.shell.cli.shared import add_flags, add_json, add_setting
from yardlib.shell.settings.schema import meanings
from yardlib.words import languages, text, translated


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise YardError(
            text("{message} (see {command} --help)", message=message, command=self.prog)
        )


class _Files(argparse.Action):
    """Names of files. The shells of Windows leave `*` and `?` for the program to expand."""

    def __call__(self, parser: Any, namespace: Any, names: Any, flag: str | None = None) -> None:
        found = _listed_in(names) if flag else [file for name in names for file in _matching(name)]
        namespace.files = [*(namespace.files or []), *found]


def _listed_in(name: str) -> list[str]:
    """The paths in a text file, a line each, counted from its own folder."""
    file = Path(name).expanduser()
    lines = file.read_text(encoding="utf-8-sig", errors="surrogateescape").splitlines()
    if not (found := [str(file.parent / line) for line in lines if line.strip()]):
        raise YardError(text("{file}: the file is empty", file=file))
    return found


def _matching(name: str) -> list[str]:
    if not re.search(r"[*?]", name) or os.path.lexists(name):
        return [name]
    found = glob.glob(str(Path(name).expanduser()).replace("[", "[[]"))  # noqa: PTH207
    # Excel keeps a hidden ~$name.xlsx beside each workbook that is open.
    found = sorted(file for file in found if not Path(file).name.startswith("~$"))
    if not found:
        raise YardError(text("{pattern}: no file matches this pattern", pattern=name))
    return found


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="yardlib", description=text("A workbook for railway marshalling yards."))
    parser.add_argument(
        "--version",
        action="version",
        version=f"yardlib {yardlib.__version__}",
        help=text("show the version"),
    )
    add_language(parser)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[..., Any], files: str = "") -> argparse.ArgumentParser:
        about = translated(run.__doc__ or "")
        sub = subparsers.add_parser(run.__name__, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(run=run)
        add_language(sub)
        if files:
            sub.add_argument(
                "files",
                nargs=files,
                action=_Files,
                metavar="FILE",
                help=text("data files or folders"),
            )
            _add_settings(sub)
        return sub

    report = _add_rendering(command(commands.report, "*"))
    report.add_argument(
        "--files-from",
        action=_Files,
        metavar="LIST",
        help=text("a text file that names the data files, a line each"),
    )
    report.add_argument(
        "--rerun",
        metavar="DIR",
        help=text("repeat the run that made a report, and say what differs"),
    )
    _add_rendering(command(commands.compare, "+")).add_argument(
        "--by-month", action="store_true", help=text("a report for each month of each file")
    )
    add_json(command(reading.check, "+"))
    reading.add_blank(command(reading.blank))
    add_flags(add_json(command(commands.fit, "+")), "statistics")
    planning.add_planning(add_json(command(planning.plan, "+")))
    scenarios.add_scenarios(add_json(command(scenarios.scenarios, "*")))
    day.add_day(command(day.day, "+"))
    day.add_variants(command(day.variants))
    setup.add_setup(command(setup.setup, "+"))
    app.add_app(command(app.app, "*"))
    command(commands.init).add_argument("folder", metavar="DIR")
    return parser


def add_language(parser: argparse.ArgumentParser) -> None:
    about = text("the language of all that is written: {known}", known=", ".join(languages()))
    parser.add_argument("--language", default=argparse.SUPPRESS, metavar="CODE", help=about)


def _add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--settings",
        default="",
        metavar="FILE",
        help=text("the station's set-up workbook or TOML file"),
    )
    parser.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help=text("change a setting or a notebook parameter; repeatable"),
    )
    add_setting(parser, "--seed", "seed", text("the seed of everything random (default 0)"))
    reading.add_reading(parser)


def _add_rendering(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument(
        "-o", "--output", metavar="DIR", help=text("where to write (default: reports)")
    )
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help=text("a number or name; repeatable"),
    )
    parser.add_argument(
        "--format",
        action="append",
        default=[],
        help=text("docx, pdf or xlsx beside HTML; repeatable"),
    )
    parser.add_argument("--notebooks", default="", metavar="DIR", help=text("your own chapters"))
    parser.add_argument("--jobs", type=int, default=0, metavar="N", help=text("processes at once"))
    parser.add_argument(
        "--scheduler", default="", metavar="ADDRESS", help=text("a Dask cluster to use")
    )
    add_flags(parser, *{name.partition(".")[0] for name in meanings()} - {"reading"})
    return parser
