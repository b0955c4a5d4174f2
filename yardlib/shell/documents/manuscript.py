"""The whole report as one HTML tree, from which pandoc makes the Word file and the PDF.

pandoc loses tables when it reads notebooks, so it is given HTML.
"""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import lxml.etree
import lxml.html

from yardlib.errors import ChapterFailed
from yardlib.shell.documents.content import Content
from yardlib.shell.documents.numbering import chapter_number
from yardlib.shell.documents.pages import TEMPLATES
from yardlib.words import text

TEMPLATE_FOLDER = Path(__file__).parent / "templates"
# In characters of a table's type: the page's width, a cell's margins, and the longest word that a
# column is widened for.
_PAGE, _MARGINS, _LONGEST_WORD = 105, 3.5, 20
_SMALL_PRINT_PAGE, _SHORTEST_WORD = 133, 6


@dataclass(frozen=True)
class Label:
    """The number of a table, figure or equation. Its `mark` is unique in the document."""

    element: Any
    kind: str
    number: str
    words: str
    mark: str


class Manuscript:
    def __init__(
        self, folder: Path, title: str, contents: list[Content], summary: dict[str, Any]
    ) -> None:
        self.folder = folder
        html = TEMPLATES.get_template("document.html").render(
            title=title, contents=contents, summary=summary
        )
        # XML cannot hold control characters.
        html = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", html)
        parser = lxml.html.HTMLParser(huge_tree=True)
        self.tree = lxml.html.document_fromstring(html, parser=parser)
        for live in self.tree.xpath("//div[@class='live']"):
            live.drop_tree()
        self._labels: dict[tuple[str, str], Label] = {}
        for element in self.tree.xpath("//span[@class='label'][@data-number]"):
            anchor, mark = element.attrib.pop("id"), f"_Ref{900_000_000 + len(self._labels)}"
            label = Label(
                element, anchor.split("-")[0], element.get("data-number"), element.text, mark
            )
            self._labels[_page(element), anchor] = label
        for heading in self.tree.xpath("//div[@data-chapter]/h1[1]"):
            heading.text = f"{chapter_number(_page(heading))}. {heading.text or ''}"
        for image in self.tree.xpath("//img[@data-print != '']"):
            image.attrib.update({"src": quote(image.attrib.pop("data-print")), "width": "100%"})
        for sheet in self.sheets():
            tables = [table for part in sheet for table in part.iter("table")]
            _size_columns(tables, _SMALL_PRINT_PAGE, sheet=True)
        # The tables that get small print: that of the settings, and any too wide for the page.
        self.crowded = []
        for table in self.tree.xpath("//table[not(colgroup)]"):
            if "settings" in table.getparent().classes or not _size_columns([table], _PAGE):
                _size_columns([table], _SMALL_PRINT_PAGE)
                self.crowded.append(table)
        # pandoc would paint this class yellow.
        for mark in self.tree.xpath("//span[@class='mark']"):
            mark.drop_tag()
        for cell in self.tree.xpath("//th[not(@style)] | //td[not(@style)]"):
            cell.set("style", "text-align:left")

    def labels(self) -> list[Label]:
        return list(self._labels.values())

    def equations(self) -> list[Any]:
        """The boxes that hold a formula and, last, its number."""
        return self.tree.xpath("//div[@class='equation'][div[@class='math block']]")

    def sheets(self) -> list[list[Any]]:
        """Each sorting sheet as its heading and all under it. It gets a page, in small print."""
        found = self.tree.xpath("//div[@data-chapter]/h2[. = $title]", title=text("Sorting sheet"))
        return [
            [heading, *takewhile(lambda part: part.tag != "h2", heading.itersiblings())]
            for heading in found
        ]

    def references(self) -> Iterator[tuple[Any, Label]]:
        """Each link to a number, and that number."""
        for link in self.tree.xpath("//a[@class='reference']"):
            page, _, anchor = link.get("href", "").partition("#")
            if label := self._labels.get(
                (unquote(page).removesuffix(".html") or _page(link), anchor)
            ):
                yield link, label

    def convert(self, *arguments: str, seconds: int = 0) -> bytes:
        """Run pandoc. `seconds` is the time that it takes for the present."""
        import pypandoc

        for box in self.tree.xpath("//div[not(@data-before)] | //a[starts-with(@href, '#')]"):
            box.drop_tag()
        command = [pypandoc.get_pandoc_path(), "--from=html-auto_identifiers", "--output=-"]
        # On Windows, Lua opens only names in the system's code page. A relative one always is.
        copy = Path(shutil.copyfile(TEMPLATE_FOLDER / "verbatim.lua", self.folder / "verbatim.lua"))
        try:
            done = subprocess.run(
                [*command, f"--lua-filter={copy.name}", *arguments],
                input=lxml.html.tostring(self.tree, encoding="unicode").encode(),
                capture_output=True,
                cwd=self.folder,
                env=os.environ | {"SOURCE_DATE_EPOCH": str(seconds)},
            )
        finally:
            copy.unlink()
        if done.returncode:
            cause = done.stderr.decode(errors="replace")
            raise ChapterFailed(text("pandoc failed: {cause}", cause=cause))
        return done.stdout


def surround(element: Any, before: str, after: str = "") -> None:
    """Have code of the output's own format written around what the element holds."""
    element.tag = "div" if element.tag == "div" else "span"
    element.attrib.clear()
    element.attrib.update({"data-before": before, "data-after": after})


def _page(element: Any) -> str:
    return "".join(element.xpath("ancestor::div/@data-chapter"))


def _width(words: str) -> float:
    """In digits. Capitals are wider, and Cyrillic letters a little."""
    return sum(1.5 if letter.isupper() else 1 if letter.isascii() else 1.2 for letter in words)


def _size_columns(tables: list[Any], page: float, sheet: bool = False) -> bool:
    """Give each column room for its longest word, and share the rest by length of text.

    The tables get the same columns. On a sorting sheet a heading keeps to one line. False if
    some word has no room.
    """
    rows = [[cell.text_content() for cell in row] for table in tables for row in table.iter("tr")]
    if len({len(row) for row in rows}) != 1:
        return True
    widest = page / 2 if sheet else page
    firm, least, most = [], [], []
    for heading, *cells in zip(*rows, strict=True):
        # The space between the thousands of a number is no place to break it.
        words = re.split(r"[ \n]+", " ".join([heading, *cells])) + [heading] * sheet
        least.append(_MARGINS + min(max(map(_width, words), default=0), _LONGEST_WORD))
        numbers = [cell for cell in cells if re.fullmatch(r"[\d\s.,%+−-]+", cell)]
        firm.append(_MARGINS + max(map(_width, numbers), default=_SHORTEST_WORD))
        longest = max(map(_width, [heading[:12], *cells]))
        most.append(max(least[-1], _MARGINS + min(longest, widest)))
    if not (fits := sum(least) <= page):
        # Words may then be broken, but numbers still may not.
        least, most = list(map(min, firm, least)), least
    spare, wanted = max(page - sum(least), 0), max(sum(most) - sum(least), 1)
    share = min(spare / wanted, 1)
    widths = [low + share * (high - low) for low, high in zip(least, most, strict=True)]
    # A narrow table is spread out a little, but not across the whole page.
    scale = min(100 / sum(widths), 1.4)
    for table in tables:
        group = lxml.html.Element("colgroup")
        for width in widths:
            group.append(lxml.html.Element("col", style=f"width:{width * scale:.2f}%"))
        lxml.etree.strip_elements(table, "colgroup")
        table.insert(len(table.findall("caption")), group)
    return fits
