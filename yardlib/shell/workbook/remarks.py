"""The words for a station's parts, and what must be said of its set-up beside any result."""

from yardlib.shell.workbook.basis import assumed
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.outgoing import outgoing_trains
from yardlib.shell.workbook.routine import Routine
from yardlib.shell.workbook.work import Work
from yardlib.simulation.log import ELEMENTS
from yardlib.simulation.runs import Overload
from yardlib.simulation.working import ALL
from yardlib.words import first_few, text

# More final stations than this are hardly the groups in which wagons travel.
_MANY_STATIONS = 20


def guess_note(routine: Routine) -> str:
    """Empty unless it was guessed which trains are sorted on arrival."""
    if not routine.is_guessed:
        return ""
    if routine.local == ALL:
        said = text(
            "It is a guess that every multi-group train is sorted on arrival, as in paper 1; the "
            "station could bear that, at a load of {load:.0%}.",
            load=routine.load,
        )
    else:
        said = text(
            "It is a guess that every train is humped once: sorting all multi-group trains on "
            "arrival would mean a load of {load:.0%}.",
            load=routine.load,
        )
    return assumed(said)


def _rolled(work: Work) -> dict[str, int]:
    wagons = work.arriving.consists.flows(1 - work.is_local).sort_values(ascending=False)
    return {name: int(count) for name, count in wagons.items() if count}


def strays(work: Work) -> dict[str, int]:
    """The file's wagons that are humped but belong to no outgoing train, by destination."""
    taken = {name for service in work.layout[0].services for name in service.ranks}
    return {name: count for name, count in _rolled(work).items() if name not in taken}


def stray_notes(work: Work) -> list[str]:
    """Wagons of no outgoing train, and groups of no wagon, which may be one slip of the pen."""
    if work.made:
        return []
    left, label = strays(work), work.book.station.label
    known = set(_rolled(work))
    groups = (name for service in work.layout[0].services for name in service.ranks)
    absent = [name for name in dict.fromkeys(groups) if name not in known]
    absent = absent if outgoing_trains(work.book) else []
    said = {
        text(
            "Wagons of no outgoing train, which are left out of the dwell: {n:,} ({names}).",
            n=sum(left.values()),
            names=first_few(list(map(label, left))),
        ): left,
        text(
            "No wagon of the file accumulates for these groups of the outgoing trains: {names}.",
            names=first_few(absent),
        ): absent,
    }
    return [sentence for sentence, applies in said.items() if applies]


def grouping_note(book: Workbook) -> str:
    """Empty unless the file has many final stations and no groups."""
    if not book.has_wagons or book.station.level != "final station":
        return ""
    if (count := book.wagons["destination"].nunique()) <= _MANY_STATIONS:
        return ""
    return text(
        "The file has many final stations ({n:,}) and no groups. The formation plan's "
        "groups, entered on the sheet Destinations of the set-up workbook, would change "
        "the dwell and can turn the verdict on the Erlang law.",
        n=count,
    )


def resource_names() -> dict[str, str]:
    return {
        "receiving_track": text("receiving tracks"),
        "receiving_crew": text("receiving crews"),
        "hump_locomotive": text("hump locomotives"),
        "hump": text("hump"),
        "sorting_tracks": text("sorting tracks"),
        "forming_locomotive": text("forming locomotives"),
        "departure_track": text("departure tracks"),
        "departure_crew": text("departure crews"),
        "timetable": text("timetable"),
    }


def element_names() -> dict[str, str]:
    words = (text("receiving"), text("break-up"), text("accumulation"), text("formation"))
    return dict(zip(ELEMENTS, (*words, text("departure")), strict=True))


def overloaded(jam: Overload) -> str:
    """What cannot keep up, as a part of a sentence."""
    if jam.train:
        return text("the timetable of {train}, at {load:.0%}", train=jam.train, load=jam.load)
    return text("{resource}, at {load:.0%}", resource=resource_names()[jam.resource], load=jam.load)
