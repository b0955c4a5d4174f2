"""Numbers for a chapter's tables, figures and equations, and references to them.

The numbers run by chapter, as in Table 2.1, so that none is mistaken for a paper's own Table 1.
"""

import re
from collections import Counter
from html import escape
from urllib.parse import quote, unquote

from yardlib.catalogues import ENGLISH
from yardlib.words import language, text

_LINK = re.compile(r'(?s)<a href="#((?:table|figure|equation)-[^"]*)">(.*?)</a>')
_LABEL = re.compile(r'<span class="label" id="([^"]*)"[^>]*>(.*?)</span>')


def label(kind: str, number: str) -> str:
    """What a table, figure or equation is called, in its caption and in references."""
    if kind == "table":
        return text("Table {number}", number=number)
    return text("Figure {number}", number=number) if kind == "figure" else f"({number})"


def chapter_number(name: str) -> str:
    """`2` for the notebook `02_group_lengths`, and `2b` for `02b_my_lengths`."""
    return re.sub(r"^0*(\d+(?:[a-z](?![a-z]))?).*", r"\1", name)


class Numbering:
    """Hands out the numbers of one chapter, in the order in which its page shows things."""

    def __init__(self, chapter: str) -> None:
        self.chapter = chapter
        self.counts: Counter[str] = Counter()
        self.links: dict[str, tuple[str, str]] = {}

    def number(self, kind: str) -> str:
        """The number that was last given to this kind."""
        return f"{chapter_number(self.chapter)}.{self.counts[kind]}"

    def add(self, kind: str, name: str = "") -> str:
        """The next label, as HTML. A name that is used twice refers to its first bearer."""
        self.counts[kind] += 1
        anchor, number = f"{kind}-{self.counts[kind]}", escape(self.number(kind))
        words = escape(label(kind, self.number(kind)))
        self.links.setdefault(f"{kind}-{name}", (anchor, words))
        return f'<span class="label" id="{anchor}" data-number="{number}">{words}</span>'

    def resolve(self, html: str) -> str:
        """Turn `[the table](#table-NAME)` into a link with its number, or else into plain words."""
        return _LINK.sub(self._resolved, html)

    def _resolved(self, link: re.Match[str]) -> str:
        if unquote(link[1]) not in self.links:
            return link[2]
        anchor, words = self.links[unquote(link[1])]
        # Only English keeps the capital of "Table" within a sentence.
        is_lower = language() != ENGLISH and link[2][:1].islower()
        return _reference(anchor, words.lower() if is_lower else words)

    def quoted(self, html: str) -> str:
        """A piece of the chapter for another page, from which its numbers lead back."""
        html = _LABEL.sub(lambda found: _reference(found[1], found[2]), html)
        return html.replace('"reference" href="#', f'"reference" href="{quote(self.chapter)}.html#')


def _reference(anchor: str, words: str) -> str:
    return f'<a class="reference" href="#{anchor}">{words}</a>'
