"""Declare a setting once, as a field of its subject's dataclass.

The checks, the TOML template, the set-up workbook, the page, the flags and the report's table of
settings all come from that declaration. Its words are written in English, and are found for the
catalogues without a call to `text`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import partial
from typing import Any, get_args, get_origin

from yardlib import checks
from yardlib.errors import YardError
from yardlib.words import text, translated

# In place of a default, for a value that must be given.
REQUIRED: Any = MISSING
# The parts of a `Meaning` that readers see, besides the words of its choices.
WORDED = ("words", "unit", "source", "label")


@dataclass(frozen=True)
class Meaning:
    """What a setting is, and what it takes.

    Attributes
    ----------
    words, unit
        A sentence that says what it is, and its unit. The unit "money" is the station's currency.
    source
        Where the default is from.
    choices
        The meaning of each value allowed, or of each kind of item in a list.
    bounds
        A check from `yardlib.checks` for the value, or for each item. A number without one may be
        anything but negative.
    example
        A value in TOML, for a list or table whose default does not show its form.
    label
        A short name, for forms and for a report's list of inputs.
    flag
        Its flag on the command line, if it needs more than `-p NAME VALUE`.
    is_asked, is_file
        Whether the page has a field for it, and whether it names a file.
    """

    words: str
    unit: str = ""
    source: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    bounds: Callable[..., None] | None = None
    example: str = ""
    label: str = ""
    flag: str = ""
    is_asked: bool = False
    is_file: bool = False

    def worded(self) -> "Meaning":
        """The same in the language in force."""
        said: dict[str, Any] = {name: translated(getattr(self, name)) for name in WORDED}
        choices = {key: translated(words) for key, words in self.choices.items()}
        return replace(self, choices=choices, **said)

    @property
    def title(self) -> str:
        """The label, as a form begins it."""
        return self.label[:1].upper() + self.label[1:]

    def lines(self) -> list[str]:
        """The meaning, a line for each choice, and the source."""
        choices = [text('"{key}": {words}', key=k, words=w) for k, w in self.choices.items()]
        source = [text("Source: {source}.", source=self.source)] if self.source else []
        return [self.words, *choices, *source]


def setting(default: Any, words: str, unit: str = "", **more: Any) -> Any:
    """A field with its default and its `Meaning`, whose other attributes are the keywords."""
    declared = {"meaning": Meaning(words, unit, **more)}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=declared)
    return field(default=default, metadata=declared)


def whole_number(least: int, most: float = float("inf")) -> Callable[..., None]:
    """The bounds of a count."""
    return partial(checks.whole, least, most)


def when_set(kind: Any) -> Any:
    """The type of a setting without the None that leaves it unset."""
    return get_args(kind)[0] if type(None) in get_args(kind) else kind


def declared(kind: Any) -> dict[str, Meaning]:
    """The meaning of each declared field of a dataclass, in English."""
    return {key.name: key.metadata["meaning"] for key in fields(kind) if "meaning" in key.metadata}


def meanings_of(kind: Any) -> dict[str, Meaning]:
    """The same in the language in force."""
    return {name: meaning.worded() for name, meaning in declared(kind).items()}


@contextmanager
def refusals_about(*settings: str) -> Iterator[None]:
    """Mark any refusal as being about these settings."""
    try:
        yield
    except YardError as error:
        error.about = settings
        raise


def check_fields(record: Any) -> None:
    """Hold each field of a dataclass to its bounds or its choices."""
    for key in fields(record):
        meaning, value = key.metadata.get("meaning", Meaning("")), getattr(record, key.name)
        container, kind = get_origin(key.type), key.type
        if value is None and key.default is None:
            continue
        with refusals_about(key.name):
            values = {key.name: value}
            if container is tuple and (kind := get_args(key.type)[0]) is float:
                values = checks.each(key.name, value)
            elif container is dict and (kind := get_args(key.type)[1]) in (int, float):
                values = {f"{key.name}.{name}": item for name, item in value.items()}
            if meaning.bounds or kind in (int, float):
                (meaning.bounds or checks.not_negative)(**values)
            elif meaning.choices and kind is str:
                unset = [""] * (key.default == "")
                checks.one_of([*unset, *meaning.choices], **values)
