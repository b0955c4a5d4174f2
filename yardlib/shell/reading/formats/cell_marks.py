"""What calamine does not report: error cells, which it gives as empty, and merges in ods."""

import io
import re
import zipfile
from collections import defaultdict
from contextlib import suppress

import xlrd

from yardlib.shell.reading.formats.grid import Cell, Merge
from yardlib.shell.reading.formats.markup import attributes, xml_events

_Errors = dict[str, list[Cell]]
_XLSX_ERROR = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\bt=["']e["'][^<>]*>""")
_XLSX_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})""")
_ODS_MARK = re.compile(rb'rows-spanned="(?!1")|value-type="error"')
_MOST_REPEATS = 1000


def cell_marks(content: bytes, name: str) -> tuple[_Errors, dict[str, list[Merge]]]:
    """The error cells and the merges of each sheet, with rows and columns counted from 0."""
    if not content.startswith(b"PK"):
        return _xls_errors(content), {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = set(archive.namelist())
        if "content.xml" in members:
            return _ods_marks(archive.read("content.xml"), name)
        if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
            return _xlsx_errors(archive, name), {}
    return {}, {}


def _xlsx_errors(archive: zipfile.ZipFile, name: str) -> _Errors:
    def elements(member: str, wanted: str) -> list[dict[str, str]]:
        events = xml_events(archive.read(member).removeprefix(b"\xef\xbb\xbf"), name)
        return [attributes(e) for event, tag, e in events if (event, tag) == ("end", wanted)]

    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    errors: _Errors = defaultdict(list)
    for sheet in elements("xl/workbook.xml", "sheet"):
        target = targets.get(sheet.get("id"), "")
        with suppress(KeyError):
            cells = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
            tags = _XLSX_ERROR.findall(cells) if b't="e"' in cells or b"t='e'" in cells else []
            for letters, row in _XLSX_PLACE.findall(b"".join(tags)):
                errors[sheet["name"]].append((int(row) - 1, column_number(letters) - 1))
    return errors


def column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))


def _xls_errors(content: bytes) -> _Errors:
    errors: _Errors = defaultdict(list)
    # xlrd is stricter than calamine, and fails in many ways on a file that calamine has opened.
    with suppress(Exception):
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        for sheet in book.sheets():
            for row in range(sheet.nrows):
                kinds = enumerate(sheet.row_types(row))
                errors[sheet.name] += [(row, n) for n, kind in kinds if kind == xlrd.XL_CELL_ERROR]
    return errors


def _ods_marks(content: bytes, name: str) -> tuple[_Errors, dict[str, list[Merge]]]:
    errors: _Errors = defaultdict(list)
    merges: dict[str, list[Merge]] = defaultdict(list)
    title, row = "", 0
    for event, tag, element in xml_events(content, name) if _ODS_MARK.search(content) else ():
        if (event, tag) == ("start", "table"):
            title, row = attributes(element).get("name", ""), 0
        elif (event, tag) == ("end", "table-row"):
            column, rows = 0, _count(attributes(element), "number-rows-repeated")
            for cell in element:
                given = attributes(cell)
                columns = _count(given, "number-columns-repeated")
                if (down := _count(given, "number-rows-spanned")) > 1:
                    merges[title].append(((row, column), (row + down - 1, column)))
                if given.get("value-type") == "error":
                    for offset in range(min(rows * columns, _MOST_REPEATS)):
                        errors[title].append((row + offset // columns, column + offset % columns))
                column += columns
            row += rows
            element.clear()
    return errors, merges


def _count(given: dict[str, str], key: str) -> int:
    return int(given[key]) if re.fullmatch(r"[1-9]\d{0,8}", given.get(key, "")) else 1
