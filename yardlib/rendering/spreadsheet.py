"""Every table of a report in one Excel workbook. Numbers stay numbers and text stays text."""

import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from yardlib.rendering.content import Content
from yardlib.rendering.summary import flatten
from yardlib.workbook.tables import cell_text

_WIDEST_COLUMN = 90


def write_spreadsheet(
    path: Path, title: str, contents: list[Content], summary: dict[str, Any], created: int
) -> None:
    sheets: dict[str, dict[str, Any]] = {}
    for content in contents:
        for number, table in enumerate(content.tables, 1):
            words = "Sorting sheet" if "Sorting sheet" in table["caption"] else content.title
            name = re.sub(r"[\[\]:*?/\\']", "", f"{content.name[:2]}.{number} {words}")[:31].strip()
            sheets[name if name not in sheets else f"Table {len(sheets) + 1}"] = table
    values = [[key, str(v) if isinstance(v, list | dict) else v] for key, v in flatten(summary)]
    sheets["Summary"] = _table("The values of summary.json.", ["name", "value"], values)
    listed = [[name, table["caption"]] for name, table in sheets.items()]
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.fromtimestamp(created, UTC)})
        for name, table in (
            {"Contents": _table(title, ["sheet", "table"], listed)} | sheets
        ).items():
            _write_sheet(book, name, table)


def _table(caption: str, headings: list[str], rows: list[list[Any]]) -> dict[str, Any]:
    return {"caption": caption, "headings": headings, "rows": rows, "length": len(rows)}


def _write_sheet(book: Any, name: str, table: dict[str, Any]) -> None:
    sheet = book.add_worksheet(name)
    cut = f" The first {len(table['rows']):,} rows." * (table["length"] > len(table["rows"]))
    sheet.write_string(0, 0, table["caption"] + cut)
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
                sheet.write_string(row, column, value)
        width = max(len(cell_text(value, digits or 0)) for value in [heading, *cells])
        sheet.set_column(column, column, min(width + 3, _WIDEST_COLUMN))
    sheet.freeze_panes(3, 0)
