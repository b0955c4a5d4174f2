"""Every table of a report in one Excel workbook."""

from datetime import datetime
from typing import Any

from yardlib.shell.documents.content import Content, flatten
from yardlib.shell.documents.numbering import label
from yardlib.shell.documents.rates import write_rates
from yardlib.shell.excel import ExcelFile, Worksheet
from yardlib.shell.workbook.tables import cell_text
from yardlib.words import counted, text

_WIDEST_COLUMN = 90


def spreadsheet_file(
    title: str, contents: list[Content], summary: dict[str, Any], created: datetime
) -> bytes:
    file = ExcelFile(created)
    first, rates = file.add(text("Contents")), write_rates(file, summary)
    listed = {rates: text("The saving as a formula: change a rate, and it follows.")}
    for name, table in _tables(contents, summary):
        page = file.add(name)
        _write_table(page, table, first)
        listed[page] = table["caption"]
    rows = [[page.name, caption] for page, caption in listed.items()]
    _write_table(first, _table(title, [text("sheet"), text("table")], rows))
    first.row -= len(listed)
    for page in listed:
        first.link(0, page, page.name)
        first.next_row()
    return file.content()


def table_file(name: str, table: dict[str, Any]) -> bytes:
    """A workbook of one table."""
    file = ExcelFile()
    _write_table(file.add(name), table)
    return file.content()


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


def _write_table(page: Worksheet, table: dict[str, Any], back: Worksheet | None = None) -> None:
    caption, rows = table["caption"], table["rows"]
    if table["length"] > len(rows):
        caption += " " + counted("The first {n:,} row.", "The first {n:,} rows.", len(rows))
    page.line([caption])
    if back:
        page.link(0, back, back.name)
    page.next_row()
    page.line(table["headings"], bold=True, bottom=1)
    digits = table.get("digits", [None] * len(table["headings"]))
    for row in rows:
        for column, (value, places) in enumerate(zip(row, digits, strict=True)):
            is_rounded = places is not None and type(value) in (int, float)
            shown = {"num_format": f"#,##0.{'0' * places}".rstrip(".")} if is_rounded else {}
            page.cell(column, value, **shown)
        page.next_row()
    for column, heading in enumerate(table["headings"]):
        cells = [heading, *(row[column] for row in rows)]
        width = max(len(cell_text(value, digits[column] or 0)) for value in cells)
        page.sheet.set_column(column, column, min(width + 3, _WIDEST_COLUMN))
    page.sheet.freeze_panes(3, 0)
