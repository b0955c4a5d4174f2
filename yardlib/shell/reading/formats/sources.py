"""Open files, folders and archives. Content tells a file's kind, not its name."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import TypeAlias

import pandas as pd

from yardlib.errors import YardError
from yardlib.shell.reading.formats import archives, markup
from yardlib.shell.reading.formats.dbase import dbase_grid, is_dbase
from yardlib.shell.reading.formats.decoding import to_utf8
from yardlib.shell.reading.formats.delimited import delimited_grid
from yardlib.shell.reading.formats.documents import document_grids, is_document
from yardlib.shell.reading.formats.grid import Grid, grid_of_columns
from yardlib.shell.reading.formats.nested import json_grids, xml_grids
from yardlib.shell.reading.formats.printouts import printout_grid
from yardlib.shell.reading.formats.workbooks import parquet_grid, sheet_grids
from yardlib.shell.reading.options import MAX_FILE_BYTES, ReadOptions
from yardlib.shell.reading.refusals import NoWagonTable
from yardlib.shell.reading.vocabulary import roles_named
from yardlib.words import text, whole_letters

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Sources: TypeAlias = Source | Sequence[Source]

_FOREIGN = {".pdf", ".doc", ".rtf", ".png", ".jpg", ".jpeg", ".md", ".toml", ".ipynb", ".ini"}
_FOREIGN |= {".db", ".lnk", ".svg", ".py"}
# A report's list of its own files, which are no data.
MANIFEST = ".yardlib-files.json"
_WAGON_LIST = re.compile(rb"\(:\s*\S{2,4}\s+\S{4,6}\s+\S{1,4}\s")
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{\]])')


@dataclass(frozen=True)
class WagonList:
    """The text of a file that holds ASOUP messages."""

    name: str
    encoding: str
    text: str


@dataclass(frozen=True)
class File:
    """One file, on disk or unpacked. `named` is false for what a folder or an archive holds."""

    name: str
    content: bytes | pd.DataFrame
    named: bool


def list_sources(sources: Sources) -> tuple[list[Path | pd.DataFrame], list[str]]:
    """The files and frames to read, and the names of what a folder holds besides."""
    found: list[Path | pd.DataFrame] = []
    passed_over: list[str] = []
    for source in sources if isinstance(sources, list | tuple) else [sources]:
        if isinstance(source, pd.DataFrame):
            found.append(source)
        elif not isinstance(source, str | os.PathLike):
            raise YardError(
                text("expected a file, a folder or a DataFrame, not {value!r}", value=source)
            )
        elif (path := Path(source).expanduser()).is_dir():
            wanted, others = _in_folder(path)
            found += wanted
            passed_over += others
        elif path.exists():
            found.append(path)
        else:
            raise YardError(text("{file}: there is no such file or folder", file=path))
    if not found:
        raise YardError(text("no file was named"))
    return found, passed_over


def _in_folder(folder: Path) -> tuple[list[Path], list[str]]:
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    written: set[Path] = set()
    reports = [file for file in files if file.name == MANIFEST]
    for manifest in reports:
        with suppress(OSError, ValueError, TypeError):
            names = json.loads(manifest.read_bytes())
            written |= {manifest, *(manifest.parent / name for name in names)}
    ours = [file for file in files if file not in written]
    wanted = [file for file in ours if _is_data(file.relative_to(folder))]
    if not wanted:
        raise YardError(text("{file}: the folder holds no data files", file=folder))
    others = [file.name for file in sorted(set(ours) - set(wanted))]
    return wanted, others + [text("the report in {name}", name=r.parent.name) for r in reports]


def _is_data(path: PurePath) -> bool:
    hidden = any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts)
    readme = path.stem.casefold() in ("readme", "read me", "прочти", "прочти меня")
    return not (hidden or readme or path.suffix.lower() in _FOREIGN)


def files_of(sources: Sources, passed_over: list[str]) -> Iterator[File]:
    """Every file to read, one at a time, with archives unpacked."""
    given = sources if isinstance(sources, list | tuple) else [sources]
    found, others = list_sources(sources)
    passed_over += others
    named = {Path(path).expanduser() for path in given if isinstance(path, str | os.PathLike)}
    for source in found:
        if isinstance(source, pd.DataFrame):
            yield File("DataFrame", source, True)
            continue
        # A subfolder tells namesakes apart, and may give the day or say that they are departures.
        top = next((folder for folder in source.parents if folder in named), source.parent)
        shown = source.name if source in named else source.relative_to(top).as_posix()
        for name, content, alone in archives.unpack(shown, _content(source)):
            if alone or _is_data(PurePath(name)):
                yield File(whole_letters(name), content, alone and source in named)
            else:
                passed_over.append(name)


def open_file(
    file: File, options: ReadOptions | None, notes: list[str]
) -> Iterator[Grid | WagonList]:
    """The tables or wagon lists in a file. Without options, no refusal advises a setting."""
    name, content = file.name, file.content
    sheet = options.sheet if options else ""
    if isinstance(content, pd.DataFrame):
        frame = content.reset_index() if any(content.index.names) else content
        yield grid_of_columns(name, "DataFrame", frame, lambda i: frame.iloc[:, i])
    elif content.startswith(b"PK") and is_document(content):
        yield from document_grids(content, name)
    elif is_dbase(content):
        yield dbase_grid(content, name, options.encoding if options else "", notes)
    elif content.startswith(b"{\\rtf"):
        raise NoWagonTable(text("{file}: this is an old Word document; save it as docx", file=name))
    elif content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        for grid in sheet_grids(content, name, sheet, notes):
            yield _parted(grid, options or ReadOptions())
    elif content.startswith(b"PAR1"):
        yield parquet_grid(content, name)
    elif content.startswith(b"%PDF"):
        raise NoWagonTable(
            text("{file}: a PDF cannot be read; export the table as xlsx or CSV", file=name)
        )
    else:
        content = markup.page_in_web_archive(content)
        content, encoding = to_utf8(content, name, options.encoding if options else None)
        if not content or content.isspace():
            raise NoWagonTable(text("{file}: the file is empty", file=name))
        yield from _open_text(content, name, encoding, options or ReadOptions(), notes)


def _parted(grid: Grid, options: ReadOptions) -> Grid:
    """Excel puts a whole CSV in the first column, if it expects another separator."""
    lines = [row[0] for row in grid.head if len(row) == 1]
    if not any(len(roles_named(re.split("[;,]", line), options.columns)) > 1 for line in lines):
        return grid
    content = "\n".join(grid.load(0, [0])[0]).encode() + b"\n"
    return replace(
        delimited_grid(content, grid.name, "utf-8", options), form=grid.form, sheet=grid.sheet
    )


def _open_text(
    content: bytes, name: str, encoding: str, options: ReadOptions, notes: list[str]
) -> Iterator[Grid | WagonList]:
    kind = markup.kind_of(content)
    if kind == "html" and not re.search(rb"<table", content, re.I):
        content, kind = markup.page_text(content, name).encode(), "page"
    if (
        not kind.endswith("ml")
        and b"(:" in content[:1_000_000]
        and _WAGON_LIST.search(content, 0, 1_000_000)
    ):
        yield WagonList(name, encoding, content.decode())
    elif kind == "page":
        raise NoWagonTable(
            text(
                "{file}: this web page holds no table; if Excel saved it, save the workbook as "
                "xlsx instead",
                file=name,
            )
        )
    elif kind == "html":
        yield from markup.html_grids(content, name)
    elif kind == "spreadsheetml":
        yield from markup.spreadsheet_grids(content, name, options.sheet, notes)
    elif kind == "xml":
        yield from xml_grids(content, name)
    elif _JSON.match(content):
        yield from json_grids(content, name)
    else:
        printed = not options.separator and printout_grid(content, name, encoding, options.columns)
        yield printed or delimited_grid(content, name, encoding, options)


def only_grid(source: Source, options: ReadOptions | None = None) -> Grid:
    """The first table with anything in it: for inputs that are one small table."""
    files = list(files_of(source, []))
    if len(files) != 1:
        raise YardError(
            text("{file}: one table is expected here, not {n} files", file=source, n=len(files))
        )
    for opened in open_file(files[0], options, []):
        if isinstance(opened, WagonList):
            raise YardError(text("{file}: this is a wagon list, not a table", file=opened.name))
        if any(any(row) for row in opened.head):
            return opened
    raise YardError(text("{file}: the file holds no table", file=files[0].name))


def preview(source: Sources, options: ReadOptions | None = None, rows: int = 20) -> list[list[str]]:
    """The first rows of the first table as text cells, whether or not its wagons can be read.

    At most 100 rows are given, all of one width. Text that cannot be parted into cells comes a
    line to a row, and a file with no text at all gives no rows.
    """
    found: list[list[str]] = []
    with suppress(YardError):
        for file in files_of(source, []):
            if found := _first_rows(file, options or ReadOptions())[:rows]:
                break
    width = max(map(len, found), default=0)
    return [row + [""] * (width - len(row)) for row in found]


def _first_rows(file: File, options: ReadOptions) -> list[list[str]]:
    lines = ""
    try:
        for opened in open_file(file, options, []):
            if isinstance(opened, WagonList):
                lines = opened.text[:100_000]
            elif any(map(any, opened.head)):
                return opened.head
    except YardError:
        if isinstance(file.content, bytes) and b"\x00" not in file.content[:100_000]:
            lines = file.content[:100_000].decode(errors="replace")
    return [[line] for line in lines.splitlines()[:100]]


def _content(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            raise YardError(
                text(
                    "{file}: {size:.1f} GiB is past the limit of {limit:g} GiB a file; export it "
                    "in parts",
                    file=path.name,
                    size=size / 2**30,
                    limit=MAX_FILE_BYTES / 2**30,
                )
            )
        return path.read_bytes()
    except OSError as error:
        raise YardError(
            text("{file}: the file cannot be read ({cause})", file=path, cause=error.strerror)
        ) from None
