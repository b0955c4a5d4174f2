"""Excel and OpenDocument workbooks, and Parquet."""

import io
import re
import zipfile
from collections.abc import Iterator

import pyarrow as pa
from pyarrow import parquet
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from yardlib.errors import YardError, unknown
from yardlib.reading.grid import Grid, check_row_count, grid_of_columns, grid_of_rows
from yardlib.reading.options import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

_CHUNK_BYTES = 2**24


def sheet_grids(content: bytes, name: str, sheet: str) -> Iterator[Grid]:
    """A grid for the sheet named, or else for every visible sheet."""
    try:
        if content.startswith(b"PK"):
            _check_unpacked_size(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet and sheet not in book.sheet_names:
            raise YardError(f"{name}: {unknown('sheet', sheet, book.sheet_names)}")
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        for title in [sheet] if sheet else visible:
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            yield grid_of_rows(f"{name}, sheet {title}", "workbook", rows)
    except (CalamineError, zipfile.BadZipFile, zipfile.zlib.error, RuntimeError) as error:  # type: ignore[attr-defined]
        raise YardError(f"{name}: the workbook cannot be opened ({error})") from None


def _check_unpacked_size(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise YardError(
                f"{name}: the workbook unpacks to {unpacked / 2**30:.1f} GiB, past the limit of "
                f"{MAX_UNPACKED_BYTES / 2**30:g} GiB; save the sheet as CSV"
            )
        for member in archive.namelist():
            if re.search(r"worksheets/[^/]+\.xml$", member):
                _check_extent(archive, member, name)


def _check_extent(archive: zipfile.ZipFile, member: str, name: str) -> None:
    """Refuse a sheet with a stray far cell, for which the whole rectangle would be allocated."""
    rows = columns = 1
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            for letters in set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>]*[^/]>', chunk)):
                places = enumerate(reversed(letters))
                columns = max(columns, sum((code - 64) * 26**place for place, code in places))
            rows = max([rows, *map(int, re.findall(rb'row r="(\d+)"', chunk))])
    if rows * columns > MAX_SHEET_CELLS:
        raise YardError(
            f"{name}: a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{MAX_SHEET_CELLS:,} cells; delete its stray far cells or save it as CSV"
        )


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
