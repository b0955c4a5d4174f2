"""Excel and OpenDocument workbooks, and Parquet."""

import io
import zipfile
import zlib
from collections.abc import Iterator

import pyarrow as pa
from pyarrow import parquet
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from yardlib.errors import YardError, unknown
from yardlib.reading.grid import Grid, check_row_count, grid_of_columns, grid_of_rows
from yardlib.reading.records import first_few
from yardlib.reading.unpacking import check_packed_workbook


def sheet_grids(content: bytes, name: str, sheet: str, notes: list[str]) -> Iterator[Grid]:
    """A grid for the sheet named, or else for every visible sheet."""
    try:
        if content.startswith(b"PK"):
            check_packed_workbook(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet and sheet not in book.sheet_names:
            raise YardError(f"{name}: {unknown('sheet', sheet, book.sheet_names)}")
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if not sheet and (hidden := [title for title in book.sheet_names if title not in visible]):
            notes.append(
                f"{name}: hidden sheet(s) {first_few(hidden)} are not read; the option sheet reads "
                "one."
            )
        for title in [sheet] if sheet else visible:
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            yield grid_of_rows(f"{name}, sheet {title}", "workbook", rows)
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise YardError(f"{name}: the workbook cannot be opened ({error})") from None


def parquet_grid(content: bytes, name: str) -> Grid:
    def column(place: int) -> object:
        try:
            return file.read([headers[place]]).column(0).to_pandas()
        except (pa.ArrowException, OSError) as error:
            raise YardError(f"{name}: column {headers[place]!r} is damaged ({error})") from None

    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
    except (pa.ArrowException, OSError) as error:
        raise YardError(f"{name}: the Parquet file cannot be opened ({error})") from None
    check_row_count(file.metadata.num_rows, name)
    headers = file.schema_arrow.names
    return grid_of_columns(name, "Parquet", headers, column)
