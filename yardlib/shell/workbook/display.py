"""Show computed prose, tables and figures, in Jupyter and through it in reports.

Nothing given here is read as Markdown, HTML or maths, so users' text prints as typed. Each
output carries its content in its metadata, from which the report is built. A notebook's own
captions and sentences are looked up in the catalogue of the language in force.
"""

import os
import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from html import escape
from itertools import count
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import publish_display_data

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData, YardError
from yardlib.shell.workbook import tables
from yardlib.shell.workbook.exercise import Exercise
from yardlib.shell.workbook.finding import EXAMPLES, STATION, Finding
from yardlib.words import text, translated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where a report wants this chapter's figures: a path to which each figure's name is added.
FIGURES_VARIABLE = "YARDLIB_FIGURES"
_LONGEST_NAME, _UNNAMED = 30, count(1)


def label_for(simulated: bool, example: bool = False) -> str:
    """The label of made-up wagons, which means nothing else; or of made-up settings."""
    return text("Simulated data") if simulated else text("Example settings") if example else ""


class Display:
    """Shows results. All that it shows says if it is `simulated` or an `example`."""

    # The library chooses the decimals of its own tables, but a user's may hold anything.
    _shows_small_numbers = False

    def __init__(self, simulated: bool = False, example: bool = False) -> None:
        self.simulated, self.example = simulated, example
        self.label = label_for(simulated, example)

    @property
    def plain(self) -> "Display":
        """For what does not rest on the data: theory, the papers' own figures, small examples."""
        return Display()

    def finding(self, finding: Finding | str, *sentences: str) -> None:
        """A chapter's answer, which a report moves to the top and repeats on its front page.

        Text will do for a `Finding`. Any further sentences stand beside it.
        """
        if not isinstance(finding, Finding):
            return self.answer(finding, *sentences)
        label = label_for(finding.simulated, finding.example)
        details, caveats = (" ".join(filter(None, s)) for s in (finding.details, finding.caveats))
        headline = _labelled(label, finding.headline)
        html = f"<p><strong>{escape(headline)}</strong> {escape(details)}</p>"
        html += f'<p class="caveat"><em>{escape(caveats)}</em></p>' * bool(caveats)
        content = {
            "headline": finding.headline,
            "label": label,
            "simulated": finding.simulated,
            "details": details,
            "caveats": caveats,
            # The front page tells the defaults once, and only marks the headlines with them.
            "defaults": [n for said in finding.caveats for n in getattr(said, "names", ())],
            "other_caveats": " ".join(s for s in finding.caveats if s and not hasattr(s, "names")),
            "part": finding.part,
            "leads": finding.leads,
            "claims": [tables.plain(asdict(claim)) for claim in finding.claims],
        }
        if (tile := finding.tile) and FIGURES_VARIABLE in os.environ:
            png = _render(tile.draw(), "key", label)[0]
            content["tile"] = {"figure": tile.figure, "caption": tile.caption, "png": png}
        _publish(html, " ".join([headline, details, caveats]).strip(), kind="answer", **content)
        if finding.values:
            self.record(**finding.values)

    def answer(self, headline: str, *details: str) -> None:
        """A finding of these sentences, all of which the front page repeats."""
        headline, *others = map(translated, _words("finding", headline, *details))
        part = EXAMPLES if self.example else STATION
        labels: dict[str, Any] = {"simulated": self.simulated, "example": self.example}
        self.finding(Finding(headline, caveats=tuple(others), part=part, **labels))

    def say(self, *sentences: str) -> None:
        """A paragraph of the sentences that are not empty."""
        given = [s for s in sentences if isinstance(s, str | pd.Series | pd.DataFrame) or s]
        if said := " ".join(map(translated, filter(None, _words("say", *given)))):
            said = _labelled(self.label, said)
            _publish(f"<p>{escape(said)}</p>", said, kind="prose")

    def bullets(self, items: list[str] | tuple[str, ...]) -> None:
        """A list of sentences."""
        if listed := "".join(f"<li>{escape(item)}</li>" for item in items):
            label = f"<p>{escape(self.label)}.</p>" * bool(self.label)
            _publish(f"{label}<ul>{listed}</ul>", "\n".join(items), kind="prose")

    def table(self, frame: Any, caption: str = "", label: str = "", **digits: int) -> None:
        """A DataFrame or a Series, with its index unless that only numbers the rows.

        Prose links to `#table-LABEL`. Keywords give the decimals of columns.
        """
        frame, (caption, label) = tables.as_frame(frame), _words("table", caption, label)
        for name in (name for name, places in digits.items() if type(places) is not int):
            raise YardError(
                text(
                    "show.table has no option {name}; it takes a table, a caption, a label, and "
                    "decimals as column=2",
                    name=name,
                )
            )
        notes = frame.attrs.get(tables.NOTES, ())
        caption = _labelled(self.label, " ".join([translated(caption), *notes]).strip())
        table = tables.table_data(frame, digits, self._shows_small_numbers)
        html = _anchor("table", label) + tables.table_html(table, caption)
        _publish(html, caption, kind="table", name=label, caption=caption, **table)

    def axes(self, x_label: str, y_label: str) -> "Axes":
        """Empty axes in the workbook's style, for seaborn or matplotlib to draw on."""
        from yardlib.shell.plots.style import axes_for, styled

        return styled(axes_for)(None, translated(x_label), translated(y_label))

    def figure(
        self,
        axes: Any,
        name: str = "",
        caption: str = "",
        live: Callable[[], str] | None = None,
        is_marked: bool = True,
    ) -> None:
        """A figure, given as itself, as its axes or as a seaborn grid.

        Prose links to `#figure-NAME`, and a report saves it under that name as SVG and 300 dpi PNG.
        A sentence in place of the name is the caption. `live` makes HTML that a report's page shows
        in the figure's place. The label is drawn on the figure too, if it `is_marked`.
        """
        name, caption = _words("figure", name, caption)
        if not caption and not re.fullmatch(r"[\w-]*", name):
            name, caption = "", name
        name = re.sub(r"[^\w-]+", "-", name)[:_LONGEST_NAME] or f"unnamed-{next(_UNNAMED)}"
        png, width = _render(axes, name, self.label * is_marked)
        caption = _labelled(self.label, translated(caption))
        content = {"kind": "figure", "name": name, "caption": caption}
        if live and FIGURES_VARIABLE in os.environ:
            content["live"] = live()
        publish_display_data(
            {"image/png": png, "text/plain": f"Figure: {name}"},
            {"image/png": {"width": width}, "yardlib": content},
        )
        html = f"{_anchor('figure', name)}<p><em>{escape(caption)}</em></p>"
        _publish(html, caption, kind="caption")

    def record(self, **entries: Any) -> None:
        """Values for the report's summary.json. Nothing is shown."""
        _publish("", "", kind="record", entries=tables.plain(entries))

    @contextmanager
    def aside(self) -> Iterator[None]:
        """A side question. If the data cannot answer it, say why, and let the chapter go on."""
        try:
            yield
        except (NotEnoughData, NoPlanExists, NoPlanFound) as reason:
            self.plain.say(text("Not answered: {reason}.", reason=str(reason).rstrip(".")))

    def check(self, answer: Any, expected: Any, tolerance: float = 0.01) -> None:
        """Mark an answer without giving it away. `expected` is an `Exercise`, or the right value.

        A number may be off from that value by a share, `tolerance`.
        """
        is_exercise = isinstance(expected, Exercise)
        self.plain.say((expected if is_exercise else Exercise(expected, tolerance)).mark(answer))

    def solution(self, *sentences: str) -> None:
        """The outcome of a worked solution, folded away even after all cells have been run."""
        said = " ".join(map(translated, sentences))
        summary = f"<summary>{escape(text('Show the solution'))}</summary>"
        _publish(f"<details>{summary}<p>{escape(said)}</p></details>", said, kind="prose")


def _words(method: str, *given: Any) -> list[str]:
    """Text, or numbers as text. Anything else is a slip, such as a table for its caption."""
    for value in given:
        if not isinstance(value, str | Real):
            raise YardError(
                text(
                    "show.{method} takes text here, not {kind}",
                    method=method,
                    kind=type(value).__name__,
                )
            )
    return list(map(str, given))


def _anchor(kind: str, name: str) -> str:
    """The target of the prose's links in Jupyter. A report numbers them itself."""
    is_wanted = name and FIGURES_VARIABLE not in os.environ
    return f'<span id="{kind}-{escape(name)}"></span>' if is_wanted else ""


def _labelled(label: str, words: str) -> str:
    return f"{label}. {words}" if label else words


def _render(axes: Any, name: str, label: str) -> tuple[str, int]:
    from yardlib.shell.plots.export import render

    prefix = os.environ.get(FIGURES_VARIABLE)
    png, width = render(axes, label, Path(f"{prefix}-{name}") if prefix else None)
    return b64encode(png).decode(), width


def no_maths(html: str) -> str:
    """Keep JupyterLab from typesetting what stands between dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _publish(html: str, plain: str, **content: Any) -> None:
    publish_display_data({"text/html": no_maths(html), "text/plain": plain}, {"yardlib": content})
