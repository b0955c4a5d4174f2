"""What an executed notebook says, without its code: HTML, findings, tables and values."""

import re
from dataclasses import dataclass, field
from html import escape
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from yardlib.rendering.chapters import Chapter, tags
from yardlib.rendering.execution import Outcome


def _mathml(latex: str, options: dict[str, Any]) -> str:
    mathml = convert(latex, display="block" if options["display_mode"] else "inline")
    # Browsers stretch a plain bracket to the tallest thing in its row; TeX does not.
    return re.sub(r"<mo>(&#x0002[89];)</mo>", r'<mo stretchy="false">\1</mo>', mathml)


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_mathml)


@dataclass
class Content:
    name: str
    title: str
    skipped: str = ""
    html: str = ""
    method_html: str = ""
    answers: list[dict[str, Any]] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    entries: dict[str, Any] = field(default_factory=dict)


def read_content(chapter: Chapter, outcome: Outcome) -> Content:
    content = Content(chapter.name, chapter.title, outcome.skipped)
    pieces = []
    for cell in outcome.notebook.cells:
        if cell.cell_type == "markdown":
            pieces.append(_MARKDOWN.render(cell.source))
            if "method" in tags(cell):
                content.method_html += _MARKDOWN.render(re.sub(r"^#.*", "", cell.source))
        pieces += [_output_html(output, content) for output in cell.get("outputs", [])]
    content.html = "\n".join(filter(None, pieces))
    return content


def merge(into: dict[str, Any], entries: dict[str, Any]) -> None:
    """Add entries to a summary; chapters may each add keys to one section."""
    for key, value in entries.items():
        if isinstance(value, dict) and isinstance(into.get(key), dict):
            into[key] = into[key] | value
        else:
            into[key] = value


def _output_html(output: Any, content: Content) -> str:
    if output.output_type == "stream":
        return f'<p class="printed">{escape(output.text)}</p>' if output.name == "stdout" else ""
    data, ours = output.get("data", {}), output.get("metadata", {}).get("yardlib", {})
    kind = ours.get("kind", "")
    if kind == "record":
        merge(content.entries, ours["entries"])
    elif kind == "answer":
        content.answers.append(ours)
    elif kind == "table":
        content.tables.append(ours)
    if kind in ("record", "caption"):
        return ""
    if "image/png" in data:
        caption = escape(ours.get("caption", ""))
        source = f"data:image/png;base64,{data['image/png'].strip()}"
        file = f"figures/{content.name}-{ours['name']}.png" if ours else ""
        image = f'<img src="{source}" data-print="{escape(file)}" alt="{caption}">'
        return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"
    if "text/html" in data:
        return f'<div class="{kind or "output"}">{data["text/html"]}</div>'
    if "text/markdown" in data:
        return _MARKDOWN.render(data["text/markdown"])
    return f"<pre>{escape(data['text/plain'])}</pre>" if data.get("text/plain") else ""
