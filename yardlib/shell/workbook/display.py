"""Show computed prose, tables and figures, in Jupyter and through it in reports.

Nothing given here is read as Markdown, HTML or maths, so users' text prints as typed. Each
output carries its content in its metadata, from which the report is built. A notebook's own
captions and sentences are looked up in the catalogue of the language in force.
"""

import os
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from IPython.display import publish_display_data

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData
from yardlib.shell.workbook import tables
from yardlib.shell.workbook.finding import EXAMPLES, STATION, Finding
from yardlib.words import text, translated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where a report wants this chapter's figures: a path to which each figure's name is added.
FIGURES_VARIABLE = "YARDLIB_FIGURES"


def label_for(simulated: bool, example: bool = False) -> str:
    """The label of made-up wagons, which means nothing else; or of made-up settings."""
    return text("Simulated data") if simulated else text("Example settings") if example else ""


class Display:
    """Shows results. All that it shows says if it is `simulated` or an `example`."""

    def __init__(self, simulated: bool = False, example: bool = False) -> None:
        self.simulated, self.example = simulated, example
        self.label = label_for(simulated, example)

    @property
    def plain(self) -> "Display":
        """For what does not rest on the data: theory, the papers' own figures, small examples."""
        return Display()

    def finding(self, finding: Finding) -> None:
        """A chapter's answer, which a report moves to the top and repeats on its front page."""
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
        part = EXAMPLES if self.example else STATION
        labels: dict[str, Any] = {"simulated": self.simulated, "example": self.example}
        self.finding(Finding(headline, caveats=details, part=part, **labels))

    def say(self, *sentences: str) -> None:
        """A paragraph of the sentences that are not empty."""
        if said := " ".join(map(translated, filter(None, sentences))):
            said = _labelled(self.label, said)
            _publish(f"<p>{escape(said)}</p>", said, kind="prose")

    def bullets(self, items: list[str] | tuple[str, ...]) -> None:
        """A list of sentences."""
        if listed := "".join(f"<li>{escape(item)}</li>" for item in items):
            label = f"<p>{escape(self.label)}.</p>" * bool(self.label)
            _publish(f"{label}<ul>{listed}</ul>", "\n".join(items), kind="prose")

    def table(self, frame: pd.DataFrame, caption: str, label: str = "", **digits: int) -> None:
        """A table without its index. Prose links to `#table-LABEL`; keywords give decimals."""
        caption = _labelled(self.label, translated(caption))
        table = tables.table_data(frame, digits)
        html = _anchor("table", label) + tables.table_html(table, caption)
        _publish(html, caption, kind="table", name=label, caption=caption, **table)

    def axes(self, x_label: str, y_label: str) -> "Axes":
        """Empty axes in the workbook's style, for seaborn or matplotlib to draw on."""
        from yardlib.shell.plots.style import axes_for, styled

        return styled(axes_for)(None, translated(x_label), translated(y_label))

    def figure(
        self,
        axes: "Axes",
        name: str,
        caption: str,
        live: Callable[[], str] | None = None,
        is_marked: bool = True,
    ) -> None:
        """The figure that holds `axes`. In a report it is also saved as SVG and 300 dpi PNG.

        `live` makes HTML that a report's page shows in its place. The label is drawn on the figure
        too, if it `is_marked`.
        """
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
        """Mark an exercise without giving it away. Numbers may be off by a share, `tolerance`."""
        if answer is None or answer is ...:
            self.plain.say(text("Write your answer in this cell, and run it to check."))
        elif _agrees(answer, expected, tolerance):
            self.plain.say(text("Right."))
        else:
            self.plain.say(text("Not yet. Try again, or open the solution below."))

    def solution(self, *sentences: str) -> None:
        """The outcome of a worked solution, folded away even after all cells have been run."""
        said = " ".join(map(translated, sentences))
        summary = f"<summary>{escape(text('Show the solution'))}</summary>"
        _publish(f"<details>{summary}<p>{escape(said)}</p></details>", said, kind="prose")


def _agrees(answer: Any, expected: Any, tolerance: float) -> bool:
    try:
        given, wanted = np.asarray(answer), np.asarray(expected)
        if given.shape != wanted.shape:
            return False
        if wanted.dtype.kind == "f":
            return bool(np.allclose(given, wanted, rtol=tolerance, atol=1e-9))
        return bool((given == wanted).all())
    except (TypeError, ValueError):
        return False


def _anchor(kind: str, name: str) -> str:
    """The target of the prose's links in Jupyter. A report numbers them itself."""
    is_wanted = name and FIGURES_VARIABLE not in os.environ
    return f'<span id="{kind}-{escape(name)}"></span>' if is_wanted else ""


def _labelled(label: str, words: str) -> str:
    return f"{label}. {words}" if label else words


def _render(axes: "Axes", name: str, label: str) -> tuple[str, int]:
    from yardlib.shell.plots.export import render

    prefix = os.environ.get(FIGURES_VARIABLE)
    png, width = render(axes, label, Path(f"{prefix}-{name}") if prefix else None)
    return b64encode(png).decode(), width


def no_maths(html: str) -> str:
    """Keep JupyterLab from typesetting what stands between dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _publish(html: str, plain: str, **content: Any) -> None:
    publish_display_data({"text/html": no_maths(html), "text/plain": plain}, {"yardlib": content})
