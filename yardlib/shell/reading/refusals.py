"""Refusals that carry their remedy as data, so that a page can offer it as a list."""

from collections.abc import Iterable
from typing import Any

from yardlib.errors import YardError
from yardlib.words import text

_MOST_CHOICES_SHOWN = 6


class Unsettled(YardError):
    """A file leaves something open that a setting can settle.

    Attributes
    ----------
    cause
        What is open, with no word of flags.
    setting
        The field of `ReadOptions` that settles it, or ``columns.ROLE``.
    choices
        The values that could, likeliest first; empty where there is no list. For a column, an
        empty choice means that the file has none.
    advice
        The remedy on the command line, which `str` adds to the cause.
    """

    def __init__(
        self, cause: str, setting: str, choices: Iterable[Any] = (), advice: str = ""
    ) -> None:
        self.cause, self.setting = cause, setting
        self.choices = tuple(str(choice) for choice in choices)
        self.advice = advice or _advice(setting, self.choices)
        super().__init__(cause, setting, self.choices, self.advice)

    def __str__(self) -> str:
        return " ".join(f"{self.cause}; {self.advice}".splitlines())


class NoWagonTable(YardError):
    """The file holds no wagons. In a folder or an archive it is passed over."""


class UnknownHeaders(Unsettled, NoWagonTable):
    """No row of a table looks like the header of a wagon table."""


def _advice(setting: str, choices: tuple[str, ...]) -> str:
    key, _, role = setting.partition(".")
    flag = f"--column {role}=" if role else f"--{key.replace('_', '-')} "
    if not choices or len(choices) > _MOST_CHOICES_SHOWN:
        flags = flag + ("HEADER" if role else "VALUE")
        return text("settle it with {flags} (the setting {key})", flags=flags, key=key)
    quoted = role or key in ("sheet", "separator")
    *firsts, last = (flag + (f'"{choice}"' if quoted else choice) for choice in choices)
    if not firsts:
        return text("settle it with {flags} (the setting {key})", flags=last, key=key)
    return text(
        "settle it with {flags} or {last} (the setting {key})",
        flags=", ".join(firsts),
        last=last,
        key=key,
    )


def at(file: str, row: Any) -> str:
    """The place with which a message about one row begins."""
    return text("{file}, row {row}", file=file, row=row)
