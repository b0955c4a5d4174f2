"""Every table of a report in one Excel workbook. Numbers stay numbers and text stays text."""

import io
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from yardlib.shell.documents.content import Content, flatten
from yardlib.shell.documents.numbering import label
from yardlib.shell.documents.rates import write_rates
from yardlib.shell.workbook.setup.excel import write_text
from yardlib.shell.workbook.tables import cell_text
from yardlib.words import counted, text

_WIDEST_COLUMN = 90
_LONGEST_NAME = 31


def write_spreadsheet(
    path: Path, title: str, contents: list[Content], summary: dict[str, Any], created: int
) -> None:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.fromtimestamp(created, UTC)})
        first, rates = _add_sheet(book, text("Contents")), _add_sheet(book, text("Rates"))
        write_rates(book, rates, summary)
        listed = [[rates.name, text("The saving as a formula: change a rate, and it follows.")]]
        for name, table in _tables(contents, summary):
            sheet = _add_sheet(book, name)
            _write_table(book, sheet, table)
            sheet.write_url(1, 0, f"internal:'{first.name}'!A1", string=first.name)
            listed.append([sheet.name, table["caption"]])
        _write_table(book, first, _table(title, [text("sheet"), text("table")], listed))
        for row, (name, _) in enumerate(listed, 3):
            first.write_url(row, 0, f"internal:'{name}'!A1", string=name)
    path.write_bytes(file.getvalue())


def _tables(contents: list[Content], summary: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """Each table under the name of its sheet."""
    tables = []
    for content in contents:
        for table in content.tables:
            sorting = text("Sorting sheet")
            name = f"{table['number']} {sorting if sorting in table['caption'] else content.title}"
            caption = f"{label('table', table['number'])}. {table['caption']}"
            tables.append((name, table | {"caption": caption}))
    values = [[key, str(v) if isinstance(v, list | dict) else v] for key, v in flatten(summary)]
    closing = _table(text("The values of summary.json."), [text("name"), text("value")], values)
    return [*tables, (text("Summary"), closing)]


def _table(caption: str, headings: list[str], rows: list[list[Any]]) -> dict[str, Any]:
    return {"caption": caption, "headings": headings, "rows": rows, "length": len(rows)}


def _add_sheet(book: Any, wanted: str) -> Any:
    name = re.sub(r"[\[\]:*?/\\'!#\"]", "", wanted)[:_LONGEST_NAME].strip()
    taken = [sheet.name.lower() for sheet in book.worksheets()]
    return book.add_worksheet(f"{name[:24]} ({len(taken)})" if name.lower() in taken else name)


def _write_table(book: Any, sheet: Any, table: dict[str, Any]) -> None:
    caption = table["caption"]
    if table["length"] > len(table["rows"]):
        caption += " " + counted(
            "The first {n:,} row.", "The first {n:,} rows.", len(table["rows"])
        )
    sheet.write_string(0, 0, caption)
    bold = book.add_format({"bold": True, "bottom": 1})
    for column, heading in enumerate(table["headings"]):
        digits = table["digits"][column] if "digits" in table else None
        number = (
            {} if digits is None else {"num_format": "#,##0" + ("." + "0" * digits) * (digits > 0)}
        )
        number_format = book.add_format(number)
        cells = [row[column] for row in table["rows"]]
        sheet.write_string(2, column, heading, bold)
        for row, value in enumerate(cells, 3):
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, int | float):
                sheet.write_number(row, column, value, number_format)
            elif value is not None:
                write_text(sheet, row, column, value)
        width = max(len(cell_text(value, digits or 0)) for value in [heading, *cells])
        sheet.set_column(column, column, min(width + 3, _WIDEST_COLUMN))
    sheet.freeze_panes(3, 0)
