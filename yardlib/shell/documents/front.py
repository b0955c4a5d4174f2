"""What the front page holds, from the chapters' answers."""

from dataclasses import dataclass
from typing import Any

from yardlib.shell.documents.content import Content
from yardlib.shell.workbook.basis import (
    BATCH,
    DEFAULT,
    EXISTING_TIME,
    PROPOSED_TIME,
    RATES,
    TRAFFIC,
    WAGON_LENGTHS,
    WAITING,
    input_labels,
    source_text,
    value_text,
)
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, STATION
from yardlib.words import message, text, translated

# The kinds of defaults, by how the names of their inputs begin. Each kind gets one mark.
_KINDS = (
    (message("Traffic"), (*TRAFFIC, WAGON_LENGTHS, BATCH)),
    (message("Sorting"), ("station.order", "sorting.", "timing", EXISTING_TIME)),
    (message("Norms and resources"), ("norms", "yard")),
    (message("Classification tracks"), ("capacity",)),
    (message("Rates"), RATES),
)


@dataclass(frozen=True)
class FrontPage:
    """Each claim, tile and answer also has its `chapter`, its `label`, and the `marks` of defaults.

    `defaults` has, for each mark, the name of its kind and the values that were taken.
    """

    leading: list[dict[str, Any]]
    claims: list[dict[str, Any]]
    tiles: list[dict[str, Any]]
    parts: dict[str, list[dict[str, Any]]]
    titles: dict[str, str]
    defaults: list[tuple[int, str, str]]


def front_page(contents: list[Content], summary: dict[str, Any]) -> FrontPage:
    claims = []
    leading: list[dict[str, Any]] = []
    tiles: list[dict[str, Any]] = []
    parts: dict[str, list[dict[str, Any]]] = {STATION: [], PAPERS: [], EXAMPLES: []}
    used = {name for c in contents for answer in c.answers for name in answer["defaults"]}
    defaults, mark_of = _defaults(used, summary)
    for content in contents:
        for answer in content.answers:
            marks = ", ".join(map(str, sorted({mark_of[name] for name in answer["defaults"]})))
            origin = {"chapter": content, "label": answer["label"], "marks": marks}
            claims += [
                claim | origin | {"simulated": answer["simulated"]} for claim in answer["claims"]
            ]
            own = [answer["tile"] | origin] if "tile" in answer else []
            tiles = own + tiles if answer["leads"] else tiles + own
            (leading if answer["leads"] else parts[answer["part"]]).append(answer | origin)
        if content.skipped:
            headline = text("Not answered: {reason}.", reason=content.skipped.rstrip("."))
            blank = dict.fromkeys(["label", "marks", "other_caveats"], "")
            parts[STATION].append({"chapter": content, "headline": headline} | blank)
    titles = {
        STATION: text("The station"),
        PAPERS: text("The papers checked"),
        EXAMPLES: text("Worked examples"),
    }
    return FrontPage(leading, claims, tiles, parts, titles, defaults)


def _defaults(
    used: set[str], summary: dict[str, Any]
) -> tuple[list[tuple[int, str, str]], dict[str, int]]:
    """The notes on the defaults that some headline rests on, and the mark of each input.

    What is `used` but is no input is an assumption, in its own words.
    """
    rows, mark_of = _rows(summary), dict[str, int]()
    notes: list[tuple[int, str, str]] = []
    for kind, starts in (*_KINDS, (message("Others"), ("",))):
        names = [name for name in rows if name in used - set(mark_of) and name.startswith(starts)]
        if names:
            said = (text("{input}: {value}", input=rows[n][0], value=rows[n][1]) for n in names)
            notes.append((len(notes) + 1, translated(kind), "; ".join(said)))
            mark_of |= dict.fromkeys(names, len(notes))
    for sentence in sorted(used - set(mark_of)):
        notes.append((len(notes) + 1, text("Assumed"), sentence.removesuffix(".")))
        mark_of[sentence] = len(notes)
    return notes, mark_of


def _rows(summary: dict[str, Any]) -> dict[str, tuple[str, str, str, str]]:
    labels, currency = input_labels(), summary["settings"]["economics"]["currency"]
    return {
        name: (
            labels[name],
            value_text(name, found["value"], found["source"], currency),
            found["source"],
            source_text(name, found["source"]),
        )
        for name, found in summary["basis"].items()
    }


def input_rows(summary: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """Each input behind the headlines: its label, its value, its source, and that in words."""
    # These enter only paper 1's own calculation, which stays in its chapter.
    return [
        row
        for name, row in _rows(summary).items()
        if name not in (PROPOSED_TIME, WAITING) and (name, row[2]) != (EXISTING_TIME, DEFAULT)
    ]
