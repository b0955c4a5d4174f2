"""Excel and OpenDocument workbooks, and Parquet."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa
from pyarrow import parquet
from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from yardlib.errors import YardError
from yardlib.shell.reading.formats import grid
from yardlib.shell.reading.formats.cell_marks import cell_marks
from yardlib.shell.reading.formats.unpacking import check_packed_workbook
from yardlib.shell.reading.options import HEADER_SEARCH_ROWS
from yardlib.shell.reading.refusals import NoWagonTable
from yardlib.words import text

# The defined name of the cell with a set-up workbook's format version.
SETUP_MARK = "yardlib_format_version"
_WORD_STREAM = "WordDocument".encode("utf-16-le")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def sheet_grids(content: bytes, name: str, wanted: str, notes: list[str]) -> Iterator[grid.Grid]:
    """A grid for the sheet named, or else for every visible sheet."""
    try:
        if content.startswith(b"PK"):
            check_packed_workbook(content, name)
            if not wanted and _is_setup(content):
                raise NoWagonTable(
                    text("{file}: this is a set-up workbook; give it as the settings", file=name)
                )
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        hidden = {s.name for s in sheets if s.visible != SheetVisibleEnum.Visible}
        marks = cell_marks(content, name)
        for title in grid.chosen_sheets([s.name for s in sheets], hidden, wanted, name, notes):
            sheet = book.get_sheet_by_name(title)
            rows = sheet.to_python(skip_empty_area=False)
            grid.mark_errors(rows, marks[title].errors)
            grid.fill_merges(rows, sheet.merged_cell_ranges or marks[title].merges, name)
            found = grid.grid_of_rows(grid.sheet_name(name, title), text("workbook"), rows, title)
            yield replace(found, hidden=marks[title].hidden)
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        EOFError,
        OSError,
    ) as error:
        if _WORD_STREAM in content:
            raise NoWagonTable(
                text("{file}: this is an old Word document; save it as docx", file=name)
            ) from None
        if (
            isinstance(error, PasswordError)
            or _ENCRYPTED in content
            or b":encryption-data" in content
        ):
            raise YardError(
                text("{file}: the workbook has a password; save a copy without one", file=name)
            ) from None
        raise YardError(
            text("{file}: the workbook cannot be opened ({cause})", file=name, cause=error)
        ) from None


def _is_setup(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        index = "xl/workbook.xml"
        return index in archive.namelist() and SETUP_MARK.encode() in archive.read(index)


def parquet_grid(content: bytes, name: str) -> grid.Grid:
    def damaged(error: Exception) -> YardError:
        return YardError(
            text("{file}: the Parquet file cannot be opened ({cause})", file=name, cause=error)
        )

    def column(place: int) -> object:
        try:
            return file.read([headers[place]]).column(0).to_pandas()
        except (pa.ArrowException, OSError) as error:
            raise damaged(error) from None

    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        first = next(file.iter_batches(HEADER_SEARCH_ROWS), file.schema_arrow.empty_table())
    except (pa.ArrowException, OSError) as error:
        raise damaged(error) from None
    grid.check_row_count(file.metadata.num_rows, name)
    headers = file.schema_arrow.names
    return grid.grid_of_columns(name, "Parquet", first.to_pandas(ignore_metadata=True), column)
