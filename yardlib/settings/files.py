"""Read, change and write settings."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import tomli_w

from yardlib import resources
from yardlib.errors import YardError, unknown
from yardlib.reading.decoding import to_utf8
from yardlib.settings.conversion import build
from yardlib.settings.schema import FORMAT_VERSION, Settings

# The settings that name files. They count from the folder of the settings file.
FILE_SETTINGS = [("reading", "formation_plan"), ("capacity", "flows_file")]


def load_settings(path: str | os.PathLike[str] = "") -> Settings:
    """Read a settings file; by default the workbook's own. A missing key keeps its default."""
    file = Path(path) if path else resources.data_file(resources.SETTINGS)
    try:
        content = file.read_bytes()
    except OSError as error:
        raise YardError(f"{file}: the settings cannot be read ({error.strerror})") from None
    text = to_utf8(content, file.name)[0].decode()
    try:
        return _with_whole_paths(_parse(tomllib.loads(text)), file.parent)
    except tomllib.TOMLDecodeError as error:
        hint = "; write a Windows path in 'single quotes'" if "\\" in text else ""
        raise YardError(f"{file.name}: this is not valid TOML: {error}{hint}") from None
    except YardError as error:
        raise YardError(f"{file.name}: {error}") from None


def _parse(document: dict[str, Any]) -> Settings:
    version = document.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise YardError(
            f"format_version is {version!r}, but this release reads {FORMAT_VERSION}; "
            "upgrade yardlib"
        )
    sections = [section.name for section in fields(Settings)]
    changes: dict[str, Any] = {}
    for section, table in document.items():
        if section not in sections or not isinstance(table, dict):
            known = sections if isinstance(table, dict) else ["format_version", *_full_names()]
            raise unknown("setting", section, known)
        changes |= {f"{section}.{key}": value for key, value in table.items()}
    return change_settings(Settings(), changes)


def _full_names() -> list[str]:
    sections = vars(Settings())
    return [f"{name}.{field.name}" for name, value in sections.items() for field in fields(value)]


def setting_names() -> dict[str, list[str]]:
    """Every name that a setting answers to, `section.key` or `key`, with what it may mean."""
    names: dict[str, list[str]] = {}
    for full in _full_names():
        names[full] = [full]
        names.setdefault(full.partition(".")[2], []).append(full)
    return names


def change_settings(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """The settings with some changed. A change of None is no change."""
    names = setting_names()
    tables: dict[str, dict[str, Any]] = {}
    for name, value in changes.items():
        if name not in names:
            raise unknown("setting", name, [n for n in names if ("." in n) == ("." in name)])
        if len(names[name]) > 1:
            raise YardError(f"{name!r} could be {' or '.join(names[name])}; give the whole name")
        if value is not None:
            section, _, key = names[name][0].partition(".")
            tables.setdefault(section, {})[key] = value
    for section, table in tables.items():
        base = getattr(settings, section)
        settings = replace(settings, **{section: build(type(base), table, section, base)})
    return settings


def _with_whole_paths(settings: Settings, folder: Path) -> Settings:
    named = {f"{s}.{key}": getattr(getattr(settings, s), key) for s, key in FILE_SETTINGS}
    paths = {name: (folder / file).resolve() for name, file in named.items() if file}
    return change_settings(settings, paths)


def dump_settings(settings: Settings) -> str:
    """TOML that gives these settings back from any folder."""
    sections = asdict(_with_whole_paths(settings, Path.cwd()))
    return tomli_w.dumps({"format_version": FORMAT_VERSION} | sections)
