"""Tables in web pages and in Excel 2003 XML. Nothing is fetched, and no entity is expanded."""

import email
import io
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import Grid, SpannedCells, chosen_sheets, sheet_name
from yardlib.shell.reading.refusals import at
from yardlib.words import text

_PAGE = re.compile(rb"<(?:!doctype\s+html|html|body|table|meta|pre|div)[\s>]", re.I)
_SPREADSHEET = re.compile(rb"<(?:\w+:)?Workbook[\s>]")
_BLOCKS = {"p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN = {"script", "style", "title", "xml"}


def kind_of(content: bytes) -> str:
    """Whether UTF-8 text is "html", "spreadsheetml" or other "xml"; empty if it is none."""
    start = content[:20_000].lstrip()
    if not re.match(rb"<[?!A-Za-z_\xd0\xd1]", start):
        return ""
    if _SPREADSHEET.search(start):
        return "spreadsheetml"
    root = re.search(rb"<([^\s?!>/]+)", start)
    is_dataset = root and root[1].lower() != b"html" and not re.search(rb"<t[dh][\s>]", start, re.I)
    if _PAGE.match(start) or (_PAGE.search(start) and not is_dataset):
        return "html"
    closed = content[-1000:].rstrip().endswith(b">") or start.startswith(b"<?xml")
    return "xml" if closed or re.match(rb"<[^<>]*>\s*<", start) else ""


def page_in_web_archive(content: bytes) -> bytes:
    """The pages of an MHTML file, which Excel calls a single-file web page; else the content."""
    if not content.startswith(b"MIME-Version:"):
        return content
    parts = email.message_from_bytes(content).walk()
    pages = [p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html"]
    return b"".join(page for page in pages if isinstance(page, bytes)) or content


class _WebPage(HTMLParser):
    """The tables of a page. The lines of text before a table become its title rows."""

    def __init__(self, content: bytes, name: str) -> None:
        super().__init__()
        self.name = name
        self.tables: list[SpannedCells] = []
        self.open: list[SpannedCells] = []
        self.words: list[str] = []
        self.spans: tuple[int, int] | None = None
        self.unseen = False
        try:
            self.feed(content.decode())
            self.close()
        except (AssertionError, ValueError) as error:
            if isinstance(error, YardError):
                raise
            raise YardError(
                text("{file}: the web page is damaged ({cause})", file=name, cause=error)
            ) from None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.spans = None
            self.open.append(SpannedCells(self.name))
            self.tables.append(self.open[-1])
        elif tag in ("td", "th", "tr") and self.open:
            self.end_cell()
            if tag == "tr" or not self.open[-1].rows:
                self.begin_row(self.open[-1])
            if tag != "tr":
                given = dict(attrs)
                self.words = []
                self.spans = _whole(given.get("rowspan"), 1), _whole(given.get("colspan"), 1)
        elif tag in _BLOCKS:
            self.words.append("\n")
        self.unseen = tag in _UNSEEN

    def handle_endtag(self, tag: str) -> None:
        self.unseen = False
        if tag in ("td", "th", "tr", "table") and self.open:
            self.end_cell()
            if tag == "table":
                self.open.pop()
        elif tag in _BLOCKS:
            self.words.append("\n")

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.words.append(data)

    def begin_row(self, table: SpannedCells) -> None:
        lines = [line.strip() for line in "".join(self.words).splitlines() if line.strip()]
        for line in [] if table.rows else lines[-5:]:
            table.begin_row()
            table.add(line)
        self.words = []
        table.begin_row()

    def end_cell(self) -> None:
        if self.spans:
            self.open[-1].add(" ".join("".join(self.words).split()), *self.spans)
            self.words, self.spans = [], None


def page_text(content: bytes, name: str) -> str:
    """The text of a page that has no table."""
    return "".join(_WebPage(content, name).words)


def html_grids(content: bytes, name: str) -> Iterator[Grid]:
    page = _WebPage(content, name)
    if (
        page.open
        and re.search(rb"</t[dr]>", content, re.I)
        and not re.search(rb"</(body|html)>", content, re.I)
    ):
        where = at(name, len(page.open[-1].rows))
        raise YardError(text("{where}: the page is cut off inside a table", where=where))
    tables = [table for table in page.tables if table.rows]
    for number, table in enumerate(tables, 1):
        title = text("{file}, table {n}", file=name, n=number) if len(tables) > 1 else name
        yield table.grid(title, text("web page"))


def xml_events(content: bytes, name: str) -> Iterator[tuple[str, str, Element]]:
    """The start and the end of each element of UTF-8 XML, with its name less any namespace."""
    content = re.sub(rb"\A\s*<\?xml[^>]*>", b"", content)
    try:
        for event, element in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
            yield event, element.tag.rpartition("}")[2], element
    except DefusedXmlException:
        raise YardError(
            text("{file}: the XML defines entities, which are never expanded", file=name)
        ) from None
    except ParseError as error:
        raise YardError(
            text("{file}: the XML is damaged or cut off ({cause})", file=name, cause=error)
        ) from None


def attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def spreadsheet_grids(content: bytes, name: str, wanted: str, notes: list[str]) -> Iterator[Grid]:
    sheets: dict[str, SpannedCells] = {}
    hidden: set[str] = set()
    title, sheet = "", SpannedCells(name)
    for event, tag, element in xml_events(content, name):
        if event == "start" and tag == "Worksheet":
            title = attributes(element).get("Name") or str(len(sheets) + 1)
            sheet = sheets.setdefault(title, SpannedCells(name))
        elif event == "end" and tag == "Row":
            sheet.begin_row(_whole(attributes(element).get("Index"), 0))
            if attributes(element).get("Hidden") == "1":
                sheet.hidden.add(len(sheet.rows))
            for cell in element:
                given = attributes(cell)
                data = next((part for part in cell if part.tag.endswith("Data")), None)
                down, across = (_whole(given.get(key), 0) for key in ("MergeDown", "MergeAcross"))
                value = "" if data is None else "".join(data.itertext())
                sheet.add(value, down + 1, across + 1, _whole(given.get("Index"), 0))
            element.clear()
        elif event == "end" and tag == "Visible" and "Hidden" in (element.text or ""):
            hidden.add(title)
    for title in chosen_sheets(list(sheets), hidden, wanted, name, notes):
        yield sheets[title].grid(sheet_name(name, title), text("Excel 2003 XML"), title)


def _whole(value: str | None, least: int) -> int:
    return max(int(value), least) if value and re.fullmatch(r"\s*\d{1,9}\s*", value) else least
