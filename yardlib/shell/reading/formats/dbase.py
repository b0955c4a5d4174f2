"""dBase and FoxPro tables, which older station systems export."""

import re
import struct
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from yardlib.errors import YardError
from yardlib.shell.reading.formats.decoding import code_page_of
from yardlib.shell.reading.formats.grid import Grid, check_row_count, grid_of_rows
from yardlib.words import text

# A version, the date of the last change, the sizes, and the type of the first field.
_START = re.compile(rb"[\x03\x04\x30\x31\x32\x83\x8b\xf5].[\x00-\x0c][\x00-\x1f].{39}[A-Z]", re.S)
_FOXPRO = (0x30, 0x31, 0x32)


def is_dbase(content: bytes) -> bool:
    return bool(_START.match(content))


def dbase_grid(content: bytes, name: str, encoding: str, notes: list[str]) -> Grid:
    """The fields' names are row 1. Deleted records come as empty rows."""
    records, start, size = struct.unpack_from("<IHH", content, 4)
    check_row_count(records, name)
    if len(content) < start + records * size:
        raise YardError(text("{file}: the dBase table is cut off", file=name))
    rows, deleted = _rows(content, name)
    # The code page that such a file states is often wrong, so its words decide.
    words = " ".join(cell for row in rows[:5000] for cell in row if isinstance(cell, str))
    encoding = encoding or code_page_of(words.encode("cp437"), name)
    for row in rows:
        row[:] = [
            cell.encode("cp437").decode(encoding, "replace") if isinstance(cell, str) else cell
            for cell in row
        ]
    if deleted:
        said = text("{file}: records marked as deleted are not read: {n:,}.", file=name, n=deleted)
        notes.append(said)
    return grid_of_rows(name, text("dBase table in {encoding}", encoding=encoding.upper()), rows)


def _rows(content: bytes, name: str) -> tuple[list[list[Any]], int]:
    """The rows, with each byte of text as a letter of CP437; and how many were deleted."""
    import dbf

    kind = "vfp" if content[0] in _FOXPRO else "fp" if content[0] == 0xF5 else "db3"
    version = {"vfp": 0x30, "fp": 0xF5, "db3": 0x03 | content[0] & 0x80}[kind]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.dbf")
        file.write_bytes(bytes([version]) + content[1:29] + b"\x01" + content[30:])
        try:
            table = dbf.Table(str(file), ignore_memos=True, dbf_type=kind)
            with closing(table.open(dbf.READ_ONLY)):
                rows = [
                    [] if dbf.is_deleted(record) else [_value(cell) for cell in record]
                    for record in table
                ]
        except Exception as error:  # The library fails in many ways on a damaged file.
            raise YardError(
                text("{file}: the dBase table cannot be opened ({cause})", file=name, cause=error)
            ) from None
    fields = range(32, 32 * (len(table.field_names) + 1), 32)
    names = [content[at : at + 11].partition(b"\x00")[0].decode("cp437") for at in fields]
    return [names, *rows], rows.count([])


def _value(cell: Any) -> Any:
    return cell.strip() if isinstance(cell, str) else None if isinstance(cell, bytes) else cell
