"""Show computed prose, tables and figures, in Jupyter and through it in reports.

Nothing given here is read as Markdown, HTML or maths, so users' text prints as typed. Each
output carries its content in its metadata, from which the report is built.
"""

import os
from base64 import b64encode
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import publish_display_data

from yardlib.workbook import tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Where a report wants this chapter's figures: a path to which each figure's name is added.
FIGURES_VARIABLE = "YARDLIB_FIGURES"
SIMULATED, EXAMPLE = "Simulated data", "Example settings"


class Display:
    """Shows results. Answers, tables and figures say if they are `simulated` or an `example`."""

    def __init__(self, simulated: bool = False, example: bool = False) -> None:
        self.example = example
        self.label = SIMULATED if simulated else EXAMPLE if example else ""

    def answer(self, headline: str, *details: str) -> None:
        """The chapter's finding, which the report's front page repeats."""
        headline = self._labelled(headline)
        text = " ".join(filter(None, details))
        html = f"<p><strong>{escape(headline)}</strong> {escape(text)}</p>"
        _publish(html, f"{headline} {text}", kind="answer", headline=headline, details=text)

    def say(self, *sentences: str) -> None:
        """A paragraph of the sentences that are not empty."""
        if text := " ".join(filter(None, sentences)):
            _publish(f"<p>{escape(text)}</p>", text, kind="prose")

    def bullets(self, items: list[str] | tuple[str, ...]) -> None:
        listed = "".join(f"<li>{escape(item)}</li>" for item in items)
        _publish(f"<ul>{listed}</ul>", "\n".join(items), kind="prose")

    def table(self, frame: pd.DataFrame, caption: str, **digits: int) -> None:
        """A table without its index. Keywords give a column's decimals."""
        caption = self._labelled(caption)
        table = tables.table_data(frame, digits)
        _publish(tables.table_html(table, caption), caption, kind="table", caption=caption, **table)

    def figure(self, axes: "Axes", name: str, caption: str) -> None:
        """The figure that holds `axes`. In a report it is also saved as SVG and 300 dpi PNG."""
        from yardlib.plots.export import render

        prefix = os.environ.get(FIGURES_VARIABLE)
        stem = Path(f"{prefix}-{name}") if prefix else None
        png, width = render(axes, self.label, stem)
        caption = self._labelled(caption)
        content = {"kind": "figure", "name": name, "caption": caption}
        publish_display_data(
            {"image/png": b64encode(png).decode(), "text/plain": f"Figure: {name}"},
            {"image/png": {"width": width}, "yardlib": content},
        )
        _publish(f"<p><em>{escape(caption)}</em></p>", caption, kind="caption")

    def record(self, **entries: Any) -> None:
        """Values for the report's summary.json. Nothing is shown."""
        _publish("", "", kind="record", entries=tables.plain(entries))

    def _labelled(self, text: str) -> str:
        return f"{self.label}. {text}" if self.label else text


def no_maths(html: str) -> str:
    """Keep JupyterLab from typesetting what stands between dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _publish(html: str, text: str, **content: Any) -> None:
    publish_display_data({"text/html": no_maths(html), "text/plain": text}, {"yardlib": content})
