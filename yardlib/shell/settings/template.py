"""data/station.toml: every setting at its default, commented out and explained.

After a change to a setting or its meaning:
    python -m yardlib.shell.settings.template data/station.toml
"""

import json
import sys
from pathlib import Path
from textwrap import wrap
from typing import Any

from yardlib.declaring import Meaning
from yardlib.shell.settings.changing import as_tables
from yardlib.shell.settings.schema import FORMAT_VERSION, Settings, topics
from yardlib.words import text

_WIDTH, _COMMENT_COLUMN = 100, 36


def settings_template() -> str:
    """A TOML file that sets nothing, explained in the language in force."""
    opening = text(
        "The settings of one station. Every line shows its default. To set a value, take away the "
        "# at the start of its line and change it. Numbers take a decimal point. A copy is used "
        "with:"
    )
    lines = [f"# {line}" for line in wrap(opening, _WIDTH - 2)]
    lines += ["#     yardlib report my_wagons.xlsx --settings my_station.toml"]
    lines += [f"format_version = {FORMAT_VERSION}"]
    defaults = as_tables(Settings())
    for section, topic in topics().items():
        lines += ["", *_beside(f"[{section}]", [topic.note])]
        for key, meaning in topic.keys.items():
            value = "''" if meaning.is_file else _toml(defaults[section][key])
            first, *rest = f"{key} = {value}".splitlines()
            lines += [*_beside(f"#{first}", _explained(meaning)), *(f"#{line}" for line in rest)]
    return "\n".join(lines) + "\n"


def _explained(meaning: Meaning) -> list[str]:
    lines = meaning.lines()
    if meaning.unit:
        lines[0] = text("{meaning} [{unit}]", meaning=lines[0], unit=meaning.unit)
    if meaning.example:
        lines.append(text("Such as {example}", example=meaning.example))
    return lines


def _beside(entry: str, comments: list[str]) -> list[str]:
    """The entry with comments in a column to its right, or under it if it is too long."""
    wrapped = [line for words in comments for line in wrap(words, _WIDTH - _COMMENT_COLUMN - 2)]
    lines = [" " * _COMMENT_COLUMN + f"# {line}" for line in wrapped]
    if not lines or len(entry) >= _COMMENT_COLUMN:
        return [entry, *lines]
    return [entry + lines[0][len(entry) :], *lines[1:]]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{key} = {_toml(item)}" for key, item in value.items() if item)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, tuple) and value and isinstance(value[0], dict):
        return "[\n" + "".join(f"    {_toml(item)},\n" for item in value) + "]"
    if isinstance(value, int | float) and value >= 10_000:
        return f"{value:_.12g}"
    return json.dumps(value, ensure_ascii=False)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(settings_template(), encoding="utf-8")
