"""What calamine does not report: errors, unsaved formulas, hidden rows, and merges in ods."""

import io
import re
import zipfile
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field

import xlrd

from yardlib.shell.reading.formats.grid import ERROR, UNSAVED, Cell, Merge
from yardlib.shell.reading.formats.markup import attributes, xml_events

_XLSX_ERROR = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\bt=["']e["'][^<>]*>""")
_XLSX_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})""")
_XLSX_FORMULA = re.compile(
    rb"(<(?:\w+:)?c\s[^<>]*>)\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*</[^<>]*>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_XLSX_HIDDEN = re.compile(rb"""<(?:\w+:)?row\s[^<>]*\bhidden=["'](?:1|true)[^<>]*>""")
_ODS_MARK = re.compile(rb'rows-spanned="(?!1")|value-type="error"|visibility="(collapse|filter)')
_MOST_REPEATS = 1000


@dataclass
class Marks:
    """Of one sheet. Cells are counted from 0, and the `hidden` rows from 1."""

    errors: dict[Cell, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)


def cell_marks(content: bytes, name: str) -> dict[str, Marks]:
    """The marks of each sheet, by its title."""
    marks: dict[str, Marks] = defaultdict(Marks)
    if not content.startswith(b"PK"):
        _mark_xls(marks, content)
        return marks
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = set(archive.namelist())
        if "content.xml" in members:
            _mark_ods(marks, archive.read("content.xml"), name)
        elif {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
            _mark_xlsx(marks, archive, name)
    return marks


def _mark_xlsx(marks: dict[str, Marks], archive: zipfile.ZipFile, name: str) -> None:
    def elements(member: str, wanted: str) -> list[dict[str, str]]:
        events = xml_events(archive.read(member).removeprefix(b"\xef\xbb\xbf"), name)
        return [attributes(e) for event, tag, e in events if (event, tag) == ("end", wanted)]

    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    is_stale = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    struck = _struck_styles(archive, name)
    for sheet in elements("xl/workbook.xml", "sheet"):
        target = targets.get(sheet.get("id"), "")
        with suppress(KeyError):
            cells = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
            own = marks[sheet["name"]]
            errors = _XLSX_ERROR.findall(cells) if b't="e"' in cells or b"t='e'" in cells else []
            for mark, tags in ((ERROR, errors), (UNSAVED, _unsaved(cells, is_stale))):
                for letters, row in _XLSX_PLACE.findall(b"".join(tags)):
                    own.errors[int(row) - 1, column_number(letters) - 1] = mark
            rows = _XLSX_HIDDEN.findall(cells) if b"hidden=" in cells else []
            own.hidden.update(map(int, re.findall(rb"""\br=["'](\d{1,9})""", b"".join(rows))))
            own.hidden.update(map(int, re.findall(struck, cells)) if struck else ())


def _struck_styles(archive: zipfile.ZipFile, name: str) -> bytes:
    """A pattern for the rows of the cells that are struck out; empty if no style is."""
    member = "xl/styles.xml"
    if member not in archive.namelist() or b"strike" not in (content := archive.read(member)):
        return b""
    *_, (_, _, styles) = xml_events(content.removeprefix(b"\xef\xbb\xbf"), name)
    strikes = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
    fonts = [
        str(number)
        for number, strike in enumerate(strikes)
        if strike is not None and strike.get("val") not in ("0", "false")
    ]
    looks = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    found = "|".join(str(number) for number, look in looks if look.get("fontId") in fonts)
    return rf'<c r="[A-Z]+(\d{{1,9}})" s="(?:{found})"[^>]*(?<!/)>'.encode() * bool(found)


def _unsaved(cells: bytes, is_stale: bool) -> list[bytes]:
    """The tags of formulas with no value. Some programs write 0 for all, and ask to recalculate."""
    formulas = _XLSX_FORMULA.findall(cells) if b"f>" in cells else []
    if is_stale and all(value == b"0" for _, value in formulas):
        return [tag for tag, _ in formulas]
    return [tag for tag, value in formulas if not value and b'"str"' not in tag]


def column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters)))


def _mark_xls(marks: dict[str, Marks], content: bytes) -> None:
    # xlrd is stricter than calamine, and fails in many ways on a file that calamine has opened.
    with suppress(Exception):
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
        for sheet in book.sheets():
            own = marks[sheet.name]
            own.hidden.update(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden)
            for row in range(sheet.nrows):
                kinds = enumerate(sheet.row_types(row))
                own.errors |= {(row, n): ERROR for n, kind in kinds if kind == xlrd.XL_CELL_ERROR}


def _mark_ods(marks: dict[str, Marks], content: bytes, name: str) -> None:
    own, row = Marks(), 0
    for event, tag, element in xml_events(content, name) if _ODS_MARK.search(content) else ():
        if (event, tag) == ("start", "table"):
            own, row = marks[attributes(element).get("name", "")], 0
        elif (event, tag) == ("end", "table-row"):
            column, rows = 0, _count(attributes(element), "number-rows-repeated")
            if attributes(element).get("visibility") in ("collapse", "filter"):
                own.hidden.update(range(row + 1, row + 1 + min(rows, _MOST_REPEATS)))
            for cell in element:
                given = attributes(cell)
                columns = _count(given, "number-columns-repeated")
                if (down := _count(given, "number-rows-spanned")) > 1:
                    own.merges.append(((row, column), (row + down - 1, column)))
                if given.get("value-type") == "error":
                    for offset in range(min(rows * columns, _MOST_REPEATS)):
                        own.errors[row + offset // columns, column + offset % columns] = ERROR
                column += columns
            row += rows
            element.clear()


def _count(given: dict[str, str], key: str) -> int:
    return int(given[key]) if re.fullmatch(r"[1-9]\d{0,8}", given.get(key, "")) else 1
