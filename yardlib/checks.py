"""Refuse impossible arguments by name."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import fields
from difflib import get_close_matches
from numbers import Real
from typing import Any

from yardlib.errors import YardError
from yardlib.words import message, text, translated


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _each_is(
    allowed: Callable[[Any], bool], refusal: str, values: dict[str, Any], **more: Any
) -> None:
    for name, value in values.items():
        if not _is_number(value) or not allowed(value):
            raise YardError(text(refusal, name=name, value=_shown(value), **more))


def positive(**values: Any) -> None:
    _each_is(lambda x: x > 0, message("{name} must be a number above zero, not {value}"), values)


def not_negative(**values: Any) -> None:
    refusal = message("{name} must be a number of zero or more, not {value}")
    _each_is(lambda x: x >= 0, refusal, values)


def share(**values: Any) -> None:
    refusal = message("{name} must be a share between 0 and 1, not {value}")
    _each_is(lambda x: 0 < x < 1, refusal, values)


def whole(least: int, most: float = math.inf, /, **values: Any) -> None:
    refusal = message("{name} must be a whole number from {least} to {most:,}, not {value}")
    if most == math.inf:
        refusal = message("{name} must be a whole number of {least} or more, not {value}")
    _each_is(lambda x: x == int(x) and least <= x <= most, refusal, values, least=least, most=most)


def one_of(choices: Collection[Any], /, **values: Any) -> None:
    for name, value in values.items():
        if value not in tuple(choices):
            listed = ", ".join(repr(choice) for choice in choices)
            raise YardError(
                text(
                    "{name} must be one of {listed}, not {value!r}",
                    name=name,
                    listed=listed,
                    value=value,
                )
            )


def each(name: str, values: Iterable[Any]) -> dict[str, Any]:
    """Name every item of a list, counting from 1, for the checks above."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise YardError(
            text("{name} must be a list of numbers, not {values}", name=name, values=_shown(values))
        )
    item = translated(message("{name} (item {n})"))
    return {item.format(name=name, n=place): value for place, value in enumerate(values, 1)}


def numeric_fields(record: Any, above_zero: Collection[str] = ()) -> None:
    """Check that no number of a dataclass is negative, and that those named are above zero."""
    for field in fields(record):
        if field.type in (int, float):
            check = positive if field.name in above_zero else not_negative
            check(**{field.name: getattr(record, field.name)})


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, Real) else repr(value)


def unknown(kind: str, name: str, known: Iterable[str]) -> YardError:
    """The refusal of a misspelt name, with the nearest known one."""
    nearest = get_close_matches(name, list(known), n=1, cutoff=0)
    problem = {
        "chapter": text("unknown chapter {name!r}", name=name),
        "destination": text("unknown destination {name!r}", name=name),
        "direction": text("unknown direction {name!r}", name=name),
        "column role": text("unknown column role {name!r}", name=name),
        "option": text("unknown option {name!r}", name=name),
        "parameter": text("unknown parameter {name!r}", name=name),
        "part": text("unknown part {name!r}", name=name),
        "setting": text("unknown setting {name!r}", name=name),
        "train": text("unknown train {name!r}", name=name),
    }.get(kind) or text("unknown {kind} {name!r}", kind=kind, name=name)
    if not nearest:
        return YardError(problem)
    return YardError(text("{problem}; the nearest is {name!r}", problem=problem, name=nearest[0]))


def missing_extra(feature: str, extra: str) -> YardError:
    """The refusal of a feature whose optional packages are not installed."""
    return YardError(
        text(
            "{feature} needs the extra '{extra}'; in the folder of yardlib's source, "
            "run: {command}",
            feature=feature,
            extra=extra,
            command=f'python -m pip install ".[{extra}]"',
        )
    )
