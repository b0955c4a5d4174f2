"""Refuse a small xlsx or ods file that would take gigabytes to open."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from yardlib.errors import YardError
from yardlib.reading.options import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

_CHUNK_BYTES = 2**24
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb"-repeated=.(\d{1,18})")


def check_packed_workbook(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise YardError(
                f"{name}: the workbook unpacks to {unpacked / 2**30:.1f} GiB, past the limit of "
                f"{MAX_UNPACKED_BYTES / 2**30:g} GiB; save the sheet as CSV"
            )
        for member in archive.namelist():
            if member == "content.xml" or re.search(r"worksheets/[^/]+\.xml$", member):
                with archive.open(member) as stream:
                    extent = _ods_extent if member == "content.xml" else _xlsx_extent
                    rows, columns = extent(_whole_tags(stream))
                # The whole rectangle is held in memory, however few of its cells are filled.
                if rows * columns > MAX_SHEET_CELLS:
                    raise YardError(
                        f"{name}: a sheet spans {rows:,} rows and {columns:,} columns, past the "
                        f"limit of {MAX_SHEET_CELLS:,} cells; delete any stray far cells, or save "
                        "it as CSV"
                    )


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    """Chunks of XML that split no tag."""
    rest = b""
    while chunk := stream.read(_CHUNK_BYTES):
        whole, end, rest = (rest + chunk).rpartition(b">")
        yield whole + end
        rest = rest[-_CHUNK_BYTES:]


def _xlsx_extent(chunks: Iterator[bytes]) -> tuple[int, int]:
    rows = columns = 1
    for chunk in chunks:
        for letters in set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>', chunk)):
            places = enumerate(reversed(letters))
            columns = max(columns, sum((code - 64) * 26**place for place, code in places))
        rows = max([rows, *map(int, re.findall(rb'row r="(\d{1,18})"', chunk))])
    return rows, columns


def _ods_extent(chunks: Iterator[bytes]) -> tuple[int, int]:
    """The farthest row and column with a value, on any sheet."""
    row = column = rows = columns = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeat = _ODS_REPEAT.search(attributes)
            count = int(repeat[1]) if repeat else 1
            if tag == b"table":
                row = 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"office:value" in attributes:
                    rows, columns = max(rows, row), max(columns, column)
    return rows, columns
