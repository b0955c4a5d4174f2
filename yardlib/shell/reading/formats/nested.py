"""Records in JSON and XML, however deep they lie. A record inherits the fields around it."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import Grid, check_cell_count, grid_of_rows
from yardlib.shell.reading.formats.markup import attributes, xml_events
from yardlib.shell.reading.refusals import NoWagonTable, at
from yardlib.shell.reading.vocabulary import meaning
from yardlib.words import text

_Path = tuple[str, ...]
_Tables = dict[_Path, list[Any]]
_MAX_DEPTH = 50


def json_grids(content: bytes, name: str) -> Iterator[Grid]:
    source = content.decode()
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
    documents, end = [], 0
    try:
        # JSON Lines is one document after another.
        while (start := _next_mark(source, end)) < len(source):
            document, end = decoder.raw_decode(source, start)
            documents.append(document)
    except json.JSONDecodeError as error:
        where = at(name, error.lineno)
        raise YardError(
            text("{where}: the JSON is damaged or cut off ({cause})", where=where, cause=error.msg)
        ) from None
    except RecursionError:
        raise _too_deep(name) from None
    return _grids(documents if len(documents) > 1 else documents[0], name, "JSON")


def _next_mark(source: str, place: int) -> int:
    while place < len(source) and source[place].isspace():
        place += 1
    return place


def xml_grids(content: bytes, name: str) -> Iterator[Grid]:
    """XML as JSON would hold it: an element that anywhere repeats is everywhere a list."""
    tags: list[str] = []
    open_records: list[dict[str, Any]] = [{}]
    repeating: set[tuple[str, str]] = set()
    for event, tag, element in xml_events(content, name):
        if event == "start":
            tags.append(tag)
            open_records.append(attributes(element))
            if len(tags) > _MAX_DEPTH:
                raise _too_deep(name)
            continue
        record, value = open_records.pop(), (element.text or "").strip()
        tags.pop()
        element.clear()
        if value and set(record) == {"name"}:
            tag, record = record["name"], {}
        siblings = open_records[-1].get(tag)
        if not isinstance(siblings, list):
            siblings = open_records[-1][tag] = []
        siblings.append(record | ({"": value} if value else {}) if record else value)
        if len(siblings) > 1:
            repeating.add((tags[-1], tag))

    def plain(tag: str, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        lists = {key: [plain(key, v) for v in vs] for key, vs in value.items() if type(vs) is list}
        return value | {k: vs if (tag, k) in repeating else vs[0] for k, vs in lists.items()}

    return _grids(plain("", open_records[0]), name, "XML")


def _too_deep(name: str) -> YardError:
    return YardError(text("{file}: its records lie too deep to be a table", file=name))


def _grids(document: Any, name: str, form: str) -> Iterator[Grid]:
    tables: _Tables = defaultdict(list)
    _collect(document, (), {}, tables, name)
    # A list of trains that each hold a list of wagons is no table of its own.
    inner = {path[:end] for path in tables for end in range(len(path))}
    paths = [path for path in tables if path not in inner or _has_wagons(tables[path][0])]
    if not paths:
        raise NoWagonTable(text("{file}: it holds no list of records", file=name))
    for path in paths:
        rows = tables[path]
        if isinstance(rows[0], dict):
            fields = list(dict.fromkeys(field for record in rows for field in record))
            check_cell_count(len(rows), len(fields), name)
            rows = [_headers(fields), *([row.get(field) for field in fields] for row in rows)]
        yield grid_of_rows(f"{name}, {'/'.join(path)}" if len(paths) > 1 else name, form, rows)


def _has_wagons(record: Any) -> bool:
    headers = _headers(list(record)) if isinstance(record, dict) else []
    return {"wagon", "destination"} <= {meaning(header)[0] for header in headers}


def _headers(fields: list[_Path]) -> list[str]:
    """Name each field with its parent where that says more: `number` in `trains`, in `wagons`."""
    headers = []
    for field in fields:
        parent, own = ("", "", *field)[-2:]
        joined = f"{parent.removesuffix('s')} {own}".strip()
        of_train = "train" in parent.casefold() and meaning(own)[0] == "destination"
        says_more = meaning(joined)[0] or not meaning(own)[0] or of_train
        headers.append(joined if says_more and (meaning(joined)[0] or of_train or not own) else own)
    return headers


def _collect(value: Any, path: _Path, around: dict, tables: _Tables, name: str) -> None:
    if len(path) > _MAX_DEPTH:
        raise _too_deep(name)
    if isinstance(value, list):
        if value and all(isinstance(item, list) for item in value):
            tables[(*path, "[]")] += [[_scalar(cell) for cell in row] for row in value]
            return
        for item in value:
            fields, lists = _fields(item if isinstance(item, dict) else {"": item}, path, name)
            tables[path].append(record := around | fields)
            for inner, items in lists.items():
                _collect(items, inner, record, tables, name)
    elif isinstance(value, dict):
        fields, lists = _fields(value, path, name)
        if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
            lists = {path: [value["columns"], *value["data"]]}
        for inner, items in _as_table(lists).items():
            near = {key: field for key, field in fields.items() if _is_context(key)}
            _collect(items, inner, near, tables, name)


def _is_context(field: _Path) -> bool:
    """Whether a field of the envelope describes its wagons; its `count` and `date` do not."""
    return meaning(_headers([field])[0])[0] == "train" or meaning(field[-1])[:2] == ("arrived", 0)


def _as_table(lists: dict[_Path, list]) -> dict[_Path, list]:
    """Lists of one length that stand side by side are the columns of a table."""
    plain = all(not isinstance(item, dict | list) for items in lists.values() for item in items)
    if plain and len(lists) > 1 and len({len(items) for items in lists.values()}) == 1:
        return {(): [[path[-1] for path in lists], *map(list, zip(*lists.values(), strict=True))]}
    return lists


def _fields(record: dict, path: _Path, name: str) -> tuple[dict, dict[_Path, list]]:
    """A record's plain values and its lists, by path, with inner records laid flat."""
    if len(path) > _MAX_DEPTH:
        raise _too_deep(name)
    fields: dict[_Path, Any] = {}
    lists: dict[_Path, list] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            inner_fields, inner_lists = _fields(value, (*path, key), name)
            fields |= inner_fields
            lists |= inner_lists
        elif isinstance(value, list):
            lists[(*path, key)] = value
        else:
            fields[(*path, key)] = value
    return fields, lists


def _scalar(cell: Any) -> Any:
    return "" if isinstance(cell, dict | list) else cell
