"""The command `plan`, and the flags that describe the yard."""

import argparse
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardlib.shell.cli.shared import add_setting, open_workbook, print_json, print_notes
from yardlib.words import counted, text

if TYPE_CHECKING:
    from yardlib.shell.workbook.plans import Plans
    from yardlib.shell.workbook.sheets import Sheet


def add_yard(parser: argparse.ArgumentParser) -> None:
    add_setting(parser, "--tracks", "tracks", text("the number of sorting tracks"))
    add_setting(parser, "--track-length", "track_lengths_m", text("metres: 450, or 450,450,300"))
    add_setting(parser, "--track-names", "track_names", text("the station's own: 21,22,24a"))
    add_setting(parser, "--device", "device", text("hump or lead"))
    add_setting(parser, "--longest-cut", "longest_cut_wagons", text("the most wagons in a cut"))
    add_setting(parser, "--longest-pull", "longest_pull_m", text("the most metres in a pull"))
    add_setting(parser, "--order", "order", text("destinations from the head: A,B,C"))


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
    add_setting(parser, "--objective", "objective", text("minutes or cycles"))
    add_setting(parser, "--effort", "effort", text("how long to search: 1 is usual, 100 the most"))
    limit = text("use the fewest tracks that keep within this limit")
    parser.add_argument("--max-cycles", type=int, metavar="N", help=limit)
    parser.add_argument("--max-minutes", type=float, metavar="N", help=limit)


def plan(arguments: Namespace) -> None:
    """Print the sorting sheet and time table of one train, or write the sheets of all to Excel."""
    from yardlib.shell.workbook import sheet_file, sheets
    from yardlib.shell.workbook.plans import Plans
    from yardlib.sorting.sheet import sheet_text

    output = arguments.output or "plans.xlsx" * (arguments.all and not arguments.json)
    if output:
        sheet_file.check_new(Path(output))
    plans = Plans(open_workbook(arguments))
    made, notes = _sheets(plans, arguments), sheets.general_notes(plans)
    label = plans.book.station.label
    print_notes(plans.book.data.warnings())
    if output:
        sheet_file.write_sheets(Path(output), made, notes, label)
    if arguments.json:
        described = [_described(sheet, notes) for sheet in made]
        print_json(described if arguments.all else described[0])
    elif output:
        print(*notes, *_outcome(made, output), sep="\n")
    elif (one := made[0]).plan:
        print(*notes, *one.notes, "", sheet_text(one.plan, one.train, label), sep="\n")


def _sheets(plans: "Plans", arguments: Namespace) -> list["Sheet"]:
    from joblib import cpu_count

    from yardlib.parallel import Workers
    from yardlib.shell.workbook import sheets

    gather = arguments.gather
    if gather is None and arguments.json and not plans.book.settings.is_set("sorting.gather"):
        gather = False
    request = sheets.Request.of(
        plans, arguments.method, arguments.max_cycles, arguments.max_minutes, gather
    )
    if arguments.all:
        workers = Workers(arguments.jobs or cpu_count(), progress=not arguments.json)
        return sheets.plan_all(plans, request, workers)
    train = sheets.named(plans, arguments.train)
    return [sheets.Sheet(train, *request.plan(train))]


def _described(sheet: "Sheet", notes: list[str]) -> dict[str, Any]:
    from yardlib.sorting.sheet import sorting_sheet

    train, found = sheet.train, sheet.plan
    if not found:
        return {"train": train.name, "refusal": " ".join(sheet.notes)}
    about = {"train": train.name, "tracks": found.problem.tracks, "notes": notes + sheet.notes}
    wagons = {"wagons": train.wagons, "destinations": train.destinations, "groups": train.ranks}
    cuts = {"sheet": sorting_sheet(found, train).to_dict("records")}
    return found.to_dict() | about | wagons | cuts


def _outcome(made: list["Sheet"], output: str) -> list[str]:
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
