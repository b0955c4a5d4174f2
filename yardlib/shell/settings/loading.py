"""Read a station's settings from a set-up workbook or a TOML file."""

import os
import tomllib
from pathlib import Path
from typing import Any

from yardlib import resources
from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.shell.reading.formats.decoding import to_utf8
from yardlib.shell.settings.changing import change_settings, check_format, with_whole_paths
from yardlib.shell.settings.schema import FORMAT_VERSION, SECTIONS, Settings, full_names
from yardlib.words import text

_SPREADSHEET_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def load_settings(path: str | os.PathLike[str] = "") -> Settings:
    """Read a station's settings. An empty cell or a missing key keeps its default.

    Parameters
    ----------
    path
        A set-up workbook or a TOML file. By default it is data/station.toml, or the report's own
        file in a chapter that a report runs.

    Returns
    -------
    The settings, with an attribute for each section.

    Examples
    --------
    >>> load_settings().economics.currency
    'UZS'
    """
    path = path or resources.report_values().get("settings_file", "")
    file = Path(path) if path else resources.data_file(resources.SETTINGS)
    try:
        content = file.read_bytes()
    except OSError as error:
        raise YardError(
            text("{file}: the settings cannot be read ({cause})", file=file, cause=error.strerror)
        ) from None
    if content.startswith(_SPREADSHEET_MARKS) or file.suffix.lower() == ".xlsx":
        from yardlib.shell.settings.setup.read import read_setup

        return with_whole_paths(read_setup(content, file.name), file.parent)
    typed = to_utf8(content, file.name)[0].decode()
    try:
        return with_whole_paths(_parse(tomllib.loads(typed)), file.parent)
    except tomllib.TOMLDecodeError as error:
        named = {"file": file.name, "cause": error}
        raise YardError(
            text(
                "{file}: this is not valid TOML: {cause}; write a Windows path in 'single quotes'",
                **named,
            )
            if "\\" in typed
            else text("{file}: this is not valid TOML: {cause}", **named)
        ) from None
    except YardError as error:
        raise YardError(text("{file}: {cause}", file=file.name, cause=error)) from None


def _parse(document: dict[str, Any]) -> Settings:
    check_format(document.pop("format_version", FORMAT_VERSION), FORMAT_VERSION)
    changes: dict[str, Any] = {}
    outgoing = document.pop("outgoing", None)
    for section, table in document.items():
        if section not in SECTIONS or not isinstance(table, dict):
            known = (
                SECTIONS
                if isinstance(table, dict)
                else ["format_version", "outgoing", *full_names()]
            )
            raise unknown("setting", section, known)
        changes |= {f"{section}.{key}": value for key, value in table.items()}
    if outgoing is not None:
        if changes.get("yard.outgoing"):
            raise YardError(text("{name} is listed twice", name="outgoing"))
        changes["yard.outgoing"] = outgoing
    return change_settings(Settings(), changes)


def with_demo_station(settings: Settings) -> Settings:
    """The demo's way of working, unless the settings describe trains or groups of their own."""
    own = [f"yard.{key}" for key in ("sorted_on_arrival", "local_directions", "outgoing")]
    own += [f"reading.{key}" for key in ("formation_plan", "destination_groups", "columns")]
    own.append("statistics.directions")
    if any(map(settings.value, own)):
        return settings
    demo = load_settings(resources.data_file(resources.DEMO_SETTINGS))
    return change_settings(
        settings, {n: demo.value(n) for n in demo.given if not settings.is_set(n)}
    )
