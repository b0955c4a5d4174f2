"""What an executed notebook says, without its code: HTML, findings, tables and values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from yardlib.shell.documents.numbering import Numbering
from yardlib.shell.running.chapters import Chapter, tags
from yardlib.shell.running.execution import Outcome
from yardlib.words import catalogue


def _maths(renderer: Any, tokens: Any, place: int, options: Any, context: dict[str, Any]) -> str:
    token = tokens[place]
    inline = token.type == "math_inline"
    latex, decimal = token.content.strip(), catalogue().decimal
    try:
        mathml = convert(latex, display="inline" if inline else "block")
    except Exception:  # latex2mathml's errors have no common class.
        return f"<code>{escape(token.markup + token.content + token.markup)}</code>"
    # Within its number, a decimal comma is not spaced as the comma of a list is.
    mathml = re.sub(r"(<mn>\d*)\.(?=\d+</mn>)", rf"\1{decimal}", mathml)
    # Browsers stretch a plain bracket to the tallest thing in its row; TeX does not.
    mathml = re.sub(r"<mo>(&#x0002[89];)</mo>", r'<mo stretchy="false">\1</mo>', mathml)
    if inline:
        return f'<span class="math inline">{mathml}</span>'
    number = context["numbering"].add("equation", token.info)
    return f'<div class="equation"><div class="math block">{mathml}</div>{number}</div>\n'


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)
for _rule in ("math_inline", "math_inline_double", "math_block", "math_block_label"):
    _MARKDOWN.add_render_rule(_rule, _maths)


@dataclass
class Content:
    """`answers`, `tables` and `figures` hold the outputs' metadata.

    Tables and figures also have their `number`, and figures their `png` in base64.
    """

    name: str
    title: str
    skipped: str = ""
    html: str = ""
    method_html: str = ""
    answers: list[dict[str, Any]] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    entries: dict[str, Any] = field(default_factory=dict)
    figures: list[dict[str, Any]] = field(default_factory=list)


def read_content(chapter: Chapter, outcome: Outcome) -> Content:
    """The chapter as a report shows it: the answers follow the opening, wherever they were made."""
    content, numbering = (
        Content(chapter.name, chapter.title, outcome.skipped),
        Numbering(chapter.name),
    )
    pieces: list[str] = []
    answers: list[str] = []
    opening = 0
    for cell in outcome.notebook.cells:
        if cell.cell_type == "markdown" and "answer" not in tags(cell):
            pieces.append(_MARKDOWN.render(cell.source, {"numbering": numbering}))
            opening = opening or len(pieces)
            if "method" in tags(cell):
                content.method_html += re.sub(r"^<h\d>.*\n", "", pieces[-1])
        for output in cell.get("outputs", []):
            place = answers if _ours(output).get("kind") == "answer" else pieces
            place.append(_output_html(output, content, numbering))
    pieces[opening:opening] = answers
    content.html = numbering.resolve("\n".join(filter(None, pieces)))
    content.method_html = numbering.quoted(numbering.resolve(content.method_html))
    return content


def merge(into: dict[str, Any], entries: dict[str, Any]) -> None:
    """Add entries to a summary; chapters may each add keys to one section."""
    for key, value in entries.items():
        if isinstance(value, dict) and isinstance(into.get(key), dict):
            into[key] = into[key] | value
        else:
            into[key] = value


def _ours(output: Any) -> dict[str, Any]:
    return output.get("metadata", {}).get("yardlib", {})


def _output_html(output: Any, content: Content, numbering: Numbering) -> str:
    if output.output_type == "stream":
        return f'<p class="printed">{escape(output.text)}</p>' if output.name == "stdout" else ""
    data, ours = output.get("data", {}), _ours(output)
    kind = ours.get("kind", "")
    if kind == "record":
        merge(content.entries, ours["entries"])
    elif kind == "answer":
        content.answers.append(ours)
    if kind in ("record", "caption"):
        return ""
    if "image/png" in data:
        return _figure_html(data["image/png"].strip(), ours, content, numbering)
    if "text/html" in data:
        html = data["text/html"]
        if kind == "table":
            number = numbering.add("table", ours.get("name", ""))
            content.tables.append({**ours, "number": numbering.number("table")})
            html = re.sub("<caption[^>]*>", lambda tag: f"{tag[0]}{number}. ", html, count=1)
        return f'<div class="{kind or "output"}">{html}</div>'
    if "text/markdown" in data:
        return _MARKDOWN.render(data["text/markdown"], {"numbering": numbering})
    return f"<pre>{escape(data['text/plain'])}</pre>" if data.get("text/plain") else ""


def _figure_html(png: str, ours: dict[str, Any], content: Content, numbering: Numbering) -> str:
    source = f'src="data:image/png;base64,{png}"'
    if not ours:
        return f'<p><img {source} alt=""></p>'
    number, caption = numbering.add("figure", ours["name"]), escape(ours["caption"])
    content.figures.append({**ours, "number": numbering.number("figure"), "png": png})
    file = escape(f"figures/{content.name}-{ours['name']}.png")
    image = f'<img {source} data-print="{file}" alt="{caption}">'
    if "live" in ours:
        image = f'<div class="live">{ours["live"]}</div>{image}'
    return f"<figure>{image}<figcaption>{number}. {caption}</figcaption></figure>"


def flatten(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each value of a summary under its dotted name."""
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from flatten(item, f"{path}.{key}" if path else key)
    else:
        yield path, value
