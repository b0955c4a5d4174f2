"""The form in which a setting is explained."""

from dataclasses import dataclass, field

from yardlib.words import text


@dataclass(frozen=True)
class Meaning:
    """`choices` explains each value allowed, or each kind of item in a list.

    `source` says where the default is from. `example` is a value in TOML, for a list or table
    whose default does not show its form.
    """

    words: str
    unit: str = ""
    source: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    example: str = ""

    def lines(self) -> list[str]:
        """The meaning, a line for each choice, and the source."""
        choices = [text('"{key}": {words}', key=k, words=w) for k, w in self.choices.items()]
        source = [text("Source: {source}.", source=self.source)] if self.source else []
        return [self.words, *choices, *source]


@dataclass(frozen=True)
class Topic:
    """A section of the settings: its title, a note on it, and the meaning of each key."""

    title: str
    note: str
    keys: dict[str, Meaning]
