"""CSV and TSV: pyarrow where every row has the same cells, the csv module otherwise."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import Grid, check_row_count, text_frame
from yardlib.shell.reading.options import HEADER_SEARCH_ROWS, ReadOptions
from yardlib.shell.reading.refusals import at
from yardlib.shell.reading.vocabulary import roles_named
from yardlib.words import text

_SEPARATORS = "\t;|,"
_ONE_COLUMN = "\x1f"


def delimited_grid(content: bytes, name: str, encoding: str, options: ReadOptions) -> Grid:
    """The grid of a text table that is already in UTF-8."""
    check_row_count(content.count(b"\n"), name)
    head_rows = max(HEADER_SEARCH_ROWS, options.header_row)
    separator = options.separator or _find_separator(content, head_rows, options.columns)
    head = list(islice(_records(content, separator, name), head_rows))
    parted = {
        "\t": text("tabs"),
        ";": text("semicolons"),
        "|": text("bars"),
        ",": text("commas"),
        " ": text("spaces"),
        _ONE_COLUMN: text("one column"),
    }.get(separator, separator)
    form = text("text in {encoding}, {separator}", encoding=encoding.upper(), separator=parted)
    return Grid(name, form, head, partial(_load, content, separator, name, head))


def _reader(content: bytes, separator: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", errors="replace", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _records(content: bytes, separator: str, name: str) -> Iterator[list[str]]:
    row = 0
    try:
        for cells in _reader(content, separator):
            row += 1
            # An unclosed quote swallows the rows after it, separators and all.
            if any("\n" in cell and _swallowed(cell, separator, len(cells)) for cell in cells):
                raise _open_quote(name, row)
            yield cells
    except csv.Error:
        raise _open_quote(name, row + 1) from None


def _open_quote(name: str, row: int) -> YardError:
    return YardError(
        text("{where}: a quotation mark is opened and never closed", where=at(name, row))
    )


def _swallowed(cell: str, separator: str, cells_in_row: int) -> bool:
    later_lines = cell.partition("\n")[2]
    return later_lines.count(separator) >= max(1, cells_in_row - 1)


def _find_separator(content: bytes, head_rows: int, columns: Mapping[str, str]) -> str:
    """The separator that shows a known header, or else the one that most rows share."""
    if declared := re.match(rb'"?sep=(.)"?\s*[\r\n]', content):
        return declared[1].decode()
    heads = {}
    for separator in (*_SEPARATORS, " "):
        with suppress(csv.Error):
            head = islice(_reader(content[:1_000_000], separator), head_rows)
            heads[separator] = [row for row in head if any(row)]
    named = {
        separator: max((len(roles_named(row, columns)) for row in rows), default=0)
        for separator, rows in heads.items()
    }
    best = max(named, key=lambda separator: named[separator], default="")
    # The words of a title, or of one header, may name roles as well.
    marked = any(
        sum(len(row) > 1 for row in heads.get(s, [])) > 0.8 * len(heads.get(s, [])) for s in "\t;|"
    )
    if best and named[best] >= 2 and not (best == " " and (marked or named.get(",", 0) > 0)):
        return best
    by_number = any(re.fullmatch("[2-9]", name) for name in columns.values())
    for separator in _SEPARATORS:
        rows = heads.get(separator, [])
        shared = sum(len(row) > 1 for row in rows) > len(rows) / 2
        if shared and not (separator == "," and not by_number and _has_decimal_commas(rows)):
            return separator
    return _ONE_COLUMN


def _has_decimal_commas(rows: list[list[str]]) -> bool:
    """Whether rows split at commas are one column of numbers such as 14,7."""
    split = [row for row in rows if len(row) > 1]
    if sum(len(row) > 2 for row in split) > 1:
        return False
    worded = [row for row in split if re.search(r"[^\W\d]", row[0]) and row[1].strip()]
    if any(len(row[1].strip()) > 2 and not row[1].strip().startswith("met") for row in worded):
        return False
    numbers = [row for row in split if row not in worded]
    return all(re.fullmatch(r"\s*-?[\d\s]+,\d+\s*", ",".join(row)) for row in numbers)


def _load(
    content: bytes,
    separator: str,
    name: str,
    head: list[list[str]],
    header_row: int,
    columns: Sequence[int],
) -> pd.DataFrame:
    width = len(head[header_row - 1]) if header_row else max(map(len, head), default=0)
    # The lower row of a header may stop short of the upper one.
    if max(columns, default=0) >= width or (header_row and "" in head[header_row - 1]):
        width = max(map(len, head[: header_row or None]), default=0)
    cells = _load_regular(content, separator, head, header_row, width, columns)
    if cells is None:
        cells = _load_ragged(content, separator, name, header_row, width, columns)
    return text_frame(cells, header_row, name)


def _load_regular(
    content: bytes,
    separator: str,
    head: list[list[str]],
    header_row: int,
    width: int,
    columns: Sequence[int],
) -> dict | None:
    """The fast way, or None where the file has anything that needs a closer look."""
    quoted = b'"' in content
    spaced = quoted and (separator + ' "').encode() in content
    broken_head = any("\n" in cell for row in head[:header_row] for cell in row)
    if spaced or broken_head or separator == " " or not separator.isascii() or not width:
        return None
    if max(columns, default=0) >= width:
        return None
    wanted = [str(place) for place in columns]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(skip_rows=header_row, column_names=list(map(str, range(width)))),
            arrow_csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, newlines_in_values=quoted
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(wanted, pa.large_string()), include_columns=wanted
            ),
        )
    except pa.ArrowInvalid:
        return None
    lines = content.count(b"\n") + (not content.endswith(b"\n"))
    if quoted and table.num_rows + header_row != lines:
        return None
    return {place: pd.array(table[str(place)], dtype="str") for place in columns}


def _load_ragged(
    content: bytes, separator: str, name: str, header_row: int, width: int, columns: Sequence[int]
) -> dict:
    cells: dict[int, list[str]] = {place: [] for place in columns}
    body = islice(enumerate(_records(content, separator, name), 1), header_row, None)
    number, row, before = 0, list[str](), 0
    for number, record in body:
        before, row = len(row), record
        if any(cell.strip() for cell in row[width:]):
            raise YardError(
                text(
                    "{where}: {cells} cells stand under {width} headers; a value with "
                    "{separator!r} in it needs quotation marks",
                    where=at(name, number),
                    cells=len(row),
                    width=width,
                    separator=separator,
                )
            )
        for place, column in cells.items():
            column.append(row[place] if place < len(row) else "")
    unfinished = not content.endswith((b"\n", b"\r")) and len(row) < min(before, width)
    if header_row and unfinished and re.match(r"\s*[^\W\d]{0,3}-?\d", "".join(row)):
        raise YardError(
            text(
                "{where}: the file is cut off after {cells} of {width} cells",
                where=at(name, number),
                cells=len(row),
                width=width,
            )
        )
    return cells
