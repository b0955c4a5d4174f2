"""Pieces of HTML for the page. Every function takes plain text, and escapes it."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from yardlib.shell.app.labels import with_labels
from yardlib.words import text


def asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def tag(name: str, words: Any, kind: str = "") -> str:
    """`kind` is a class of page.css: hint, good, note or fault. Settings get their labels."""
    words = with_labels(str(words)) if kind in ("hint", "note", "fault") else words
    marked = f' class="{kind}"' * bool(kind) + ' role="alert"' * (kind == "fault")
    return f"<{name}{marked}>{escape(str(words))}</{name}>"


def paragraphs(sentences: Iterable[str], kind: str = "") -> str:
    return "".join(tag("p", sentence, kind) for sentence in sentences)


def table(headings: Sequence[Any], rows: Iterable[Sequence[Any]], kind: str = "") -> str:
    """The last cell of a short row runs on to the table's edge, and widens no column."""

    def line(name: str, cells: Sequence[Any]) -> str:
        tags = [tag(name, cell) for cell in cells]
        if (span := len(headings) - len(cells) + 1) > 1:
            tags[-1] = f'<td colspan="{span}" class="across">{escape(str(cells[-1]))}</td>'
        return f"<tr>{''.join(tags)}</tr>"

    head, body = line("th", headings), "".join(line("td", row) for row in rows)
    return f'<div class="rows {kind}"><table><thead>{head}</thead>{body}</table></div>'


def inline(content: bytes) -> str:
    """An address that holds the file itself, and so needs no server."""
    return "data:application/octet-stream;base64," + base64.b64encode(content).decode()


def download(label: str, address: str, name: str, primary: bool = True) -> str:
    target = f'href="{escape(address)}" download="{escape(name)}"'
    return f'<a class="button{" primary" * primary}" {target}>{escape(label)}</a>'


def begun_download(content: bytes, name: str) -> str:
    """A download that begins by itself, and a link for a browser that will not let it."""
    label = escape(text("If the download of {file} has not begun, click here.", file=name))
    link = f'<a href="{inline(content)}" download="{escape(name)}">{label}</a>'
    return link + script("this.previousElementSibling.click()")


def link(label: str, address: str) -> str:
    return f'<a href="{escape(address)}" target="_blank" rel="noopener">{escape(label)}</a>'


def frame(title: str, address: str = "", document: str = "") -> str:
    """Another page within this one. No script runs in it."""
    source = f'src="{escape(address)}"' if address else f'srcdoc="{escape(document)}"'
    allowed = "allow-same-origin allow-downloads allow-modals"
    return f'<iframe title="{escape(title)}" sandbox="{allowed}" {source}></iframe>'


def script(code: str) -> str:
    """A widget's HTML runs no <script>, but it does run a handler."""
    return f'<img hidden alt="" src="data:," onerror="{escape(code)}">'


def script_button(label: str, code: str) -> str:
    return f'<button class="button primary" onclick="{escape(code)}">{escape(label)}</button>'
