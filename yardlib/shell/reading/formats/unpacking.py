"""Refuse a small xlsx or ods file that would take gigabytes to open."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from yardlib.errors import YardError
from yardlib.shell.reading.formats.cell_marks import column_number
from yardlib.shell.reading.formats.grid import check_cell_count
from yardlib.shell.reading.options import MAX_UNPACKED_BYTES
from yardlib.words import text

_CHUNK_BYTES = 2**24
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb"-repeated=.(\d{1,18})")


def check_packed_workbook(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise YardError(
                text(
                    "{file}: the workbook unpacks to {size:.1f} GiB, past the limit of {limit:g} "
                    "GiB; save the sheet as CSV",
                    file=name,
                    size=unpacked / 2**30,
                    limit=MAX_UNPACKED_BYTES / 2**30,
                )
            )
        for member in archive.namelist():
            if member == "content.xml" or re.search(r"worksheets/[^/]+\.xml$", member):
                with archive.open(member) as stream:
                    extent = _ods_extent if member == "content.xml" else _xlsx_extent
                    check_cell_count(*extent(_whole_tags(stream)), name)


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
            columns = max(columns, column_number(letters))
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
