"""Bring a value from TOML, a notebook or the command line to the type that a setting has."""

import datetime
import math
import re
import tomllib
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass, replace
from numbers import Real
from pathlib import PurePath
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from yardlib.checks import unknown
from yardlib.declaring import refusals_about, when_set
from yardlib.errors import YardError
from yardlib.shell.reading.values import parse_number
from yardlib.words import text

SCALARS = (str, int, float, bool)
# The quantities that run into thousands, in which 218.000 may well mean 218000.
_LARGE = re.compile(
    r"_rate|_cost|charge|tonnes|flow|_km\b|km_per|(?<!wagon_length)(?<!default_length)(?<!step)_m\b"
)


def convert(value: Any, kind: Any, name: str) -> Any:
    """The value as `kind`. Text stays text, so a train called 007 keeps its zeros."""
    if when_set(kind) is not kind:
        is_unset = value is None or (isinstance(value, str) and not value.strip())
        return None if is_unset else convert(value, when_set(kind), name)
    if isinstance(kind, UnionType):
        *firsts, last = get_args(kind)
        for member in firsts:
            with suppress(YardError):
                return convert(value, member, name)
        return convert(value, last, name)
    if kind in SCALARS:
        return _scalar(value, kind, name)
    if is_dataclass(kind) and type(value) is kind:
        return value
    container = get_origin(kind)
    if isinstance(value, str):
        value = _literal(value, name)
    if container is dict or is_dataclass(kind):
        if not isinstance(value, dict):
            raise YardError(
                text(
                    "{name} must be a table such as {{ key = value }}, not {value!r}",
                    name=name,
                    value=value,
                )
            )
        if container is None:
            return build(kind, value, name)
        item_kind = get_args(kind)[1]
        return {str(key): convert(item, item_kind, f"{name}.{key}") for key, item in value.items()}
    if not isinstance(value, list | tuple):
        raise YardError(
            text("{name} must be a list such as [1, 2], not {value!r}", name=name, value=value)
        )
    item_kind = get_args(kind)[0]
    return tuple(
        convert(item, item_kind, text("{name} (item {n})", name=name, n=n))
        for n, item in enumerate(value, 1)
    )


def build(kind: Any, values: dict[str, Any], name: str, base: Any = None) -> Any:
    """A dataclass from a table, or `base` with the table's keys changed."""
    kinds = get_type_hints(kind)
    for key in values:
        if key not in kinds:
            raise unknown("setting", f"{name}.{key}", [f"{name}.{known}" for known in kinds])
    converted = {}
    for key, value in values.items():
        with refusals_about(f"{name}.{key}"):
            converted[key] = convert(value, kinds[key], f"{name}.{key}")
    for field in fields(kind):
        is_required = field.default is MISSING and field.default_factory is MISSING
        if base is None and field.name not in values and is_required:
            raise YardError(text("{name} lacks {key}", name=name, key=field.name))
    try:
        return kind(**converted) if base is None else replace(base, **converted)
    except YardError as error:
        cause = text("in {name}, {cause}", name=name, cause=error)
        raise YardError(cause, about=tuple(f"{name}.{key}" for key in error.about)) from None


def _scalar(value: Any, kind: type, name: str) -> Any:
    given = value
    if kind is str and isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if kind is str and isinstance(value, str | int | PurePath) and not isinstance(value, bool):
        return str(value)
    if kind is bool and str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    if isinstance(value, str):
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", value.strip()):
            raise YardError(
                text(
                    "{name}: the comma in {value!r} could mean thousands or a fraction; leave it "
                    "out, or write a point",
                    name=name,
                    value=value,
                )
            )
        if _LARGE.search(name) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value.strip()):
            raise YardError(
                text(
                    "{name}: the point in {value!r} could mean thousands or a fraction; write "
                    "{whole} or {fraction}",
                    name=name,
                    value=value,
                    whole=value.strip().replace(".", ""),
                    fraction=f"{value.strip()}0",
                )
            )
        value = int(value) if value.isdecimal() else parse_number(value.replace("_", ""))
    is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if is_number and (kind is float or (kind is int and value == int(value))):
        return kind(value)
    refusals = {
        str: text("{name} must be text, not {value!r}", name=name, value=given),
        int: text("{name} must be a whole number, not {value!r}", name=name, value=given),
        float: text("{name} must be a number, not {value!r}", name=name, value=given),
        bool: text("{name} must be true or false, not {value!r}", name=name, value=given),
    }
    raise YardError(refusals[kind])


def _literal(typed: str, name: str) -> Any:
    """A list or table typed on the command line: TOML, or items parted by commas."""
    if not typed.strip().startswith(("[", "{")):
        return [item.strip() for item in typed.split(",") if item.strip()]
    try:
        return tomllib.loads(f"value = {typed}")["value"]
    except tomllib.TOMLDecodeError:
        raise YardError(
            text("{name}: {value!r} is not a list or table in TOML", name=name, value=typed)
        ) from None
