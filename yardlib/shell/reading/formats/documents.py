"""The tables of a Word document. The paragraphs before a table become its title rows."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import Grid, grid_of_rows
from yardlib.shell.reading.formats.markup import attributes, xml_events
from yardlib.shell.reading.formats.unpacking import check_packed_workbook
from yardlib.shell.reading.refusals import NoWagonTable
from yardlib.words import text

_BODY = "word/document.xml"
_MOST_SPANNED = 63


def is_document(content: bytes) -> bool:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _BODY in archive.namelist()
    return False


def document_grids(content: bytes, name: str) -> Iterator[Grid]:
    """One grid, in which paragraphs and the rows of tables follow each other as on the page."""
    try:
        check_packed_workbook(content, name)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            *_, (_, _, document) = xml_events(archive.read(_BODY), name)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise YardError(
            text("{file}: the document cannot be opened ({cause})", file=name, cause=error)
        ) from None
    if document.find(".//{*}tbl") is None:
        raise NoWagonTable(text("{file}: the file holds no table", file=name))
    rows: list[list[str]] = []
    _add_rows(document, rows)
    yield grid_of_rows(name, text("Word document"), rows)


def _add_rows(parent: Element, rows: list[list[str]]) -> None:
    for element in parent:
        if element.tag.endswith("}p"):
            rows.append([_words(element)])
        elif element.tag.endswith("}tr") and element.find(".//{*}tbl") is None:
            rows.append(_cells(element, rows[-1] if rows else []))
        else:
            _add_rows(element, rows)


def _cells(row: Element, above: list[str]) -> list[str]:
    cells = [""] * _number(row.find("{*}trPr/{*}gridBefore"), 0)
    for cell in row.iterfind(".//{*}tc"):
        merge = cell.find("{*}tcPr/{*}vMerge")
        continues = merge is not None and attributes(merge).get("val") != "restart"
        lines = "\n".join(map(_words, cell.iterfind(".//{*}p"))).strip()
        cells.append(above[len(cells)] if continues and len(cells) < len(above) else lines)
        cells += [""] * (_number(cell.find("{*}tcPr/{*}gridSpan"), 1) - 1)
    return cells


def _words(paragraph: Element) -> str:
    signs = {"br": "\n", "tab": " ", "noBreakHyphen": "-"}
    parts = [(part.tag.rpartition("}")[2], part) for part in paragraph.iter()]
    return "".join(part.text or "" if tag == "t" else signs.get(tag, "") for tag, part in parts)


def _number(element: Element | None, least: int) -> int:
    value = "" if element is None else attributes(element).get("val", "")
    return min(int(value[:4]), _MOST_SPANNED) if value.isdecimal() else least
