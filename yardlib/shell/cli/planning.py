"""The command `plan`."""

import argparse
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardlib.shell.cli.shared import add_yard, open_workbook, print_json, print_notes
from yardlib.words import counted, text

if TYPE_CHECKING:
    from yardlib.shell.workbook.plans import Plans
    from yardlib.shell.workbook.train_plans import Planned


def add_planning(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--train", metavar="ID", help=text("needed if the file has several trains"))
    which.add_argument("--all", action="store_true", help=text("plan every multi-group train"))
    parser.add_argument(
        "-o", "--output", metavar="FILE", help=text("a new Excel file (for --all: plans.xlsx)")
    )
    parser.add_argument(
        "--jobs", type=int, default=0, metavar="N", help=text("processes at once (default: all)")
    )
    add_yard(parser)
    parser.add_argument(
        "--gather",
        action=argparse.BooleanOptionalAction,
        help=text(
            "let a cycle fetch several tracks (default: the setting; if unset, not with --json)"
        ),
    )
    parser.add_argument(
        "--method", default="optimal", help=text("optimal, fibonacci, by-group or radix")
    )
    limit = text("use the fewest tracks that keep within this limit")
    parser.add_argument("--max-cycles", type=int, metavar="N", help=limit)
    parser.add_argument("--max-minutes", type=float, metavar="N", help=limit)


def plan(arguments: Namespace) -> None:
    """Print the sorting sheet and time table of one train, or write the sheets of all to Excel."""
    from yardlib.shell.excel import check_new, write_new
    from yardlib.shell.sheets.as_excel import sheets_file
    from yardlib.shell.sheets.as_text import sheet_text
    from yardlib.shell.workbook.plans import Plans

    output = arguments.output or "plans.xlsx" * (arguments.all and not arguments.json)
    if output:
        check_new(Path(output))
    plans = Plans(open_workbook(arguments))
    made = _sheets(plans, arguments)
    notes = plans.notes_for(*(sheet.train for sheet in made))
    label = plans.book.station.label
    print_notes(plans.book.data.warnings())
    if output:
        write_new(Path(output), sheets_file(made, notes, label))
    if arguments.json:
        described = [_described(sheet, notes) for sheet in made]
        print_json(described if arguments.all else described[0])
    elif output:
        print(*notes, *_outcome(made, output), sep="\n")
    elif (one := made[0]).plan:
        print(*notes, *one.notes, "", sheet_text(one.plan, one.train, label), sep="\n")


def _sheets(plans: "Plans", arguments: Namespace) -> list["Planned"]:
    from loky import cpu_count

    from yardlib.parallel import Workers
    from yardlib.shell.workbook.train_plans import Planned

    # Programs that read the JSON may not know gathered pulls, so there it must be asked for.
    usual = plans.options.gather and (
        not arguments.json or plans.book.settings.is_set("sorting.gather")
    )
    gather = usual if arguments.gather is None else arguments.gather
    limits = (arguments.max_cycles, arguments.max_minutes)
    request = plans.request(arguments.method, *limits, gather=gather)
    if arguments.all:
        workers = Workers(arguments.jobs or cpu_count(), progress=not arguments.json)
        return plans.plan_all(request, workers)
    train = plans.named(arguments.train)
    return [Planned(train, *request.plan(train))]


def _described(sheet: "Planned", notes: list[str]) -> dict[str, Any]:
    from yardlib.sorting.sheet import sorting_sheet

    train, found = sheet.train, sheet.plan
    if not found:
        return {"train": train.name, "refusal": " ".join(sheet.notes)}
    about = {"train": train.name, "tracks": found.problem.tracks, "notes": notes + sheet.notes}
    wagons = {"wagons": train.wagons, "destinations": train.destinations, "groups": train.ranks}
    cuts = {"sheet": sorting_sheet(found, train).to_dict("records")}
    return found.to_dict() | about | wagons | cuts


def _outcome(made: list["Planned"], output: str) -> list[str]:
    refused = [sheet for sheet in made if not sheet.plan]
    written = counted(
        "{file} has the sorting sheet of {n:,} train.",
        "{file} has the sorting sheets of {n:,} trains.",
        len(made) - len(refused),
        file=output,
    )
    listed = counted(
        "{n:,} train could not be planned; the file gives the reason.",
        "{n:,} trains could not be planned; the file gives the reasons.",
        len(refused),
    )
    return [written, listed] if refused else [written]
