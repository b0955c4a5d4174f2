"""What the front page holds, from the chapters' answers."""

from dataclasses import dataclass
from typing import Any

from yardlib.shell.documents.content import Content
from yardlib.shell.workbook.basis import (
    DEFAULT,
    EXISTING_TIME,
    PROPOSED_TIME,
    WAITING,
    input_labels,
    source_text,
    value_text,
)
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, STATION
from yardlib.words import text


@dataclass(frozen=True)
class FrontPage:
    """Each claim, tile and answer also has its `chapter`, and the `label` of its answer."""

    leading: list[dict[str, Any]]
    claims: list[dict[str, Any]]
    tiles: list[dict[str, Any]]
    parts: dict[str, list[dict[str, Any]]]
    titles: dict[str, str]
    inputs: list[tuple[str, str, str, str]]


def front_page(contents: list[Content], summary: dict[str, Any]) -> FrontPage:
    claims = []
    leading: list[dict[str, Any]] = []
    tiles: list[dict[str, Any]] = []
    parts: dict[str, list[dict[str, Any]]] = {STATION: [], PAPERS: [], EXAMPLES: []}
    for content in contents:
        for answer in content.answers:
            origin = {"chapter": content, "label": answer["label"]}
            claims += [
                claim | origin | {"simulated": answer["simulated"]} for claim in answer["claims"]
            ]
            own = [answer["tile"] | origin] if "tile" in answer else []
            tiles = own + tiles if answer["leads"] else tiles + own
            (leading if answer["leads"] else parts[answer["part"]]).append(answer | origin)
        if content.skipped:
            headline = text("Not answered: {reason}.", reason=content.skipped.rstrip("."))
            parts[STATION].append(
                {"chapter": content, "label": "", "headline": headline, "caveats": ""}
            )
    titles = {
        STATION: text("Your station"),
        PAPERS: text("The papers checked"),
        EXAMPLES: text("Worked examples"),
    }
    labels, currency, inputs = input_labels(), summary["settings"]["economics"]["currency"], []
    for name, found in summary["basis"].items():
        # These enter only paper 1's own calculation, which stays in its chapter.
        if name in (PROPOSED_TIME, WAITING) or (name, found["source"]) == (EXISTING_TIME, DEFAULT):
            continue
        value = value_text(name, found["value"], found["source"], currency)
        inputs.append((labels[name], value, found["source"], source_text(name, found["source"])))
    return FrontPage(leading, claims, tiles, parts, titles, inputs)
