"""The commands `day` and `variants`."""

import argparse
from argparse import Namespace
from pathlib import Path

from yardlib import checks
from yardlib.shell.cli.shared import add_yard, open_workbook, print_notes
from yardlib.words import text


def add_day(parser: argparse.ArgumentParser) -> None:
    about = text("a new PDF, SVG or Excel file (default: day.pdf)")
    parser.add_argument("-o", "--output", default="day.pdf", metavar="FILE", help=about)
    about = text("the date on which the day starts, or its number in the file")
    parser.add_argument("--day", "--date", default="", metavar="DAY", help=about)
    about = text("A3 (default), A2, A1 or A0 for one sheet; A4 for several pages")
    parser.add_argument("--paper", default="A3", type=str.upper, metavar="SIZE", help=about)
    parser.add_argument("--best", action="store_true", help=text("sort by the best plans found"))
    add_yard(parser)


def day(arguments: Namespace) -> None:
    """Draw the daily plan-schedule of one day."""
    from yardlib.shell.schedule.choosing import plan_day
    from yardlib.shell.schedule.files import check_request, write_day

    check_request(Path(arguments.output).expanduser(), arguments.paper)
    schedule = plan_day(open_workbook(arguments), arguments.day, arguments.best)
    file = write_day(schedule, arguments.output, arguments.paper)
    print_notes(schedule.plans.book.data.warnings())
    print(schedule.title, *schedule.notes, sep="\n")
    print(text("The plan-schedule is ready: {file}", file=file))


def add_variants(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR")
    about = text("the number of the first variant (default 1)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help=about)
    about = text("how many variants to make (default 1)")
    parser.add_argument("--count", type=int, default=1, metavar="N", help=about)


def variants(arguments: Namespace) -> None:
    """Invent a course project for each student, with its answers."""
    from yardlib.shell.schedule.course import write_variant

    checks.whole(1, 1000, count=arguments.count)
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        files = write_variant(Path(arguments.folder).expanduser(), seed)
        places = {"task": files[0].parent, "answers": files[-1].parent}
        print(
            text(
                "Variant {n}: the task is in {task}, and its answers in {answers}.",
                n=seed,
                **places,
            )
        )
