"""Change settings by name, and write them as TOML."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import tomli_w

from yardlib import checks
from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.shell.settings.conversion import build, convert
from yardlib.shell.settings.schema import (
    FORMAT_VERSION,
    Settings,
    check_together,
    file_settings,
    followers,
    full_names,
)
from yardlib.station.section import OPTIONAL_FLOWS
from yardlib.words import text


def check_format(stated: Any, latest: int) -> None:
    """Refuse a stored file's format version unless this release reads it."""
    version = convert(stated, int, "format_version")
    checks.whole(1, format_version=version)
    if version > latest:
        raise YardError(
            text(
                "format_version is {version}, but this release reads {latest}; upgrade yardlib",
                version=version,
                latest=latest,
            )
        )


def setting_names() -> dict[str, list[str]]:
    """Every name that a setting answers to, `section.key` or `key`, with what it may mean."""
    names: dict[str, list[str]] = {}
    for full in full_names():
        names[full] = [full]
        names.setdefault(full.partition(".")[2], []).append(full)
    return names


def change_settings(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """The settings with some changed.

    Parameters
    ----------
    settings
        The settings to start from, which stay as they are.
    changes
        New values, by `section.key` or by the key alone. A change of None is no change.

    Returns
    -------
    The new settings.

    Examples
    --------
    >>> change_settings(Settings(), {"hump_locomotives": 2}).yard.hump_locomotives
    2
    """
    names = setting_names()
    stated = {}
    for name, value in changes.items():
        if name not in names:
            raise unknown("setting", name, [n for n in names if ("." in n) == ("." in name)])
        if len(names[name]) > 1:
            raise YardError(
                text(
                    "{name!r} could be {others} or {last}; give the whole name",
                    name=name,
                    others=", ".join(names[name][:-1]),
                    last=names[name][-1],
                )
            )
        if value is not None:
            stated[names[name][0]] = value
    stated = _without_example_flows(settings, stated)
    settings = _changed(replace(settings, given=settings.given | set(stated)), stated)
    copied = {name: settings.value(of) for name, of in followers().items() if of in stated}
    check_together(settings := _changed(settings, copied))
    return settings


def _without_example_flows(settings: Settings, stated: dict[str, Any]) -> dict[str, Any]:
    """A line with another number of stations cannot keep the invented line's optional flows."""
    name, before = "section.stop_odd_h", settings.section.stop_odd_h
    if len(convert(stated.get(name, before), tuple[float, ...], name)) == len(before):
        return stated
    optional = (f"section.{key}" for key in OPTIONAL_FLOWS)
    return {flow: () for flow in optional if not settings.is_set(flow)} | stated


def _changed(settings: Settings, values: Mapping[str, Any]) -> Settings:
    for section, table in _by_section(values).items():
        base = settings.value(section)
        settings = replace(settings, **{section: build(type(base), table, section, base)})
    return settings


def _by_section(values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        section, _, key = name.partition(".")
        tables.setdefault(section, {})[key] = value
    return tables


def as_tables(settings: Settings) -> dict[str, dict[str, Any]]:
    """Every setting as plain values, by section and key. TOML has no None, so "" stands for it."""
    every: dict[str, Any] = asdict(
        settings, dict_factory=lambda pairs: {k: "" if v is None else v for k, v in pairs}
    )
    pairs = (name.split(".") for name in full_names())
    return _by_section({f"{section}.{key}": every[section][key] for section, key in pairs})


def with_whole_paths(settings: Settings, folder: Path) -> Settings:
    """The settings with the files that they name counted from `folder`."""
    named = {name: settings.value(name) for name in file_settings()}
    paths = {name: (folder / file).resolve() for name, file in named.items() if file}
    return change_settings(settings, paths)


def dump_settings(settings: Settings) -> str:
    """TOML that gives these settings back from any folder. Defaults stand as comments."""
    settings = with_whole_paths(settings, Path.cwd())
    stated = {}
    comments = []
    for section, table in as_tables(settings).items():
        stated[section] = {k: v for k, v in table.items() if settings.is_set(f"{section}.{k}")}
        rest = {key: value for key, value in table.items() if key not in stated[section]}
        comments += tomli_w.dumps({section: rest}).splitlines() if rest else []
    own = {section: table for section, table in stated.items() if table}
    return "\n".join(
        [
            tomli_w.dumps({"format_version": FORMAT_VERSION} | own),
            "# " + text("Not set. These are the defaults, unless the data file gives the value."),
            *(f"# {line}".rstrip() for line in comments),
            "",
        ]
    )
