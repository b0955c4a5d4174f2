"""The command `app`."""

import argparse
from argparse import Namespace
from pathlib import Path

from yardlib import checks
from yardlib.shell.cli.shared import given_parameters, open_workbook
from yardlib.words import text


def add_app(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="DIR", help=text("where runs are kept (default: reports/runs)")
    )
    parser.add_argument(
        "--port", type=int, default=0, metavar="N", help=text("the port (default: any free one)")
    )
    parser.add_argument("--no-browser", action="store_true", help=text("only show the link"))


def app(arguments: Namespace) -> None:
    """Open a page in the browser that leads from a data file to a report."""
    from yardlib.shell.app.launch import RUNS, Launch
    from yardlib.shell.app.server import serve

    checks.whole(0, 65535, port=arguments.port)
    book = open_workbook(arguments)
    # Unsound settings and missing files are refused here, and not by a page that cannot open.
    _ = book.files
    changes = given_parameters(arguments)
    changes.pop("seed", None)
    runs = Path(arguments.output or RUNS).expanduser().resolve()
    files = [str(Path(file).expanduser().resolve()) for file in arguments.files]

    def announce(link: str) -> None:
        print(text("The page is ready. If your browser does not open it, copy this link there:"))
        print(f"\n    {link}\n")
        print(text("Reports are kept in {folder}", folder=runs))
        print(text("Keep this window open. To finish, close it or press Ctrl+C."), flush=True)

    launch = Launch(str(runs), files, arguments.settings, changes, book.seed)
    serve(launch, arguments.port, not arguments.no_browser, announce)
