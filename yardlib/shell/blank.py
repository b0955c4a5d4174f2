"""The blank workbook into which wagons can be pasted when their own file cannot be read."""

from yardlib.shell.excel import WRAPPED, ExcelFile
from yardlib.words import text


def blank_workbook() -> bytes:
    """One sheet, with headers that the reader knows, in the language in force."""
    file = ExcelFile()
    page = file.add(text("Wagon list"), (16, 24, 16, 26, 16, 24))
    # As text, codes keep their leading zeros.
    for column in (0, 2, 3):
        page.sheet.set_column(column, column, page.widths[column], file.style(num_format="@"))
    page.sheet.set_column(1, 1, page.widths[1], file.style(num_format="dd.mm.yyyy hh:mm"))
    page.note(
        text(
            "Paste a row for each wagon under the headers, each train's wagons head first. Only "
            "the train and the destination are needed. If a row stands for a group of wagons, "
            "give their number, and no wagon number."
        )
    )
    headers = [
        text("Train number"),
        text("Arrival date and time"),
        text("Wagon number"),
        text("Destination station"),
        text("Length, m"),
        text("Number of wagons"),
    ]
    page.line(headers, bold=True, bottom=1, **WRAPPED)
    page.sheet.freeze_panes(page.row, 0)
    return file.content()
