"""The language of a command: its flag, or else its settings."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from yardlib.errors import YardError
from yardlib.shell.cli.parser import add_language, build_parser
from yardlib.words import message, translated, use_language

# What argparse itself says to our users.
_ARGPARSE = (
    message("usage: "),
    message("options"),
    message("positional arguments"),
    message("show this help message and exit"),
    message("the following arguments are required: %s"),
    message("unrecognized arguments: %s"),
    message("argument %(argument_name)s: %(message)s"),
    message("expected one argument"),
    message("expected %s arguments"),
    message("invalid choice: %(value)r (choose from %(choices)s)"),
    message("invalid %(type)s value: %(value)r"),
)


@contextmanager
def _argparse_translated() -> Iterator[None]:
    """argparse asks gettext's global domain, which reads only compiled catalogues."""
    module: Any = argparse
    before = module._, module.ngettext
    module._ = lambda words: translated(words) if words in _ARGPARSE else words
    module.ngettext = lambda one, many, n: module._(one if n == 1 else many)
    try:
        yield
    finally:
        module._, module.ngettext = before


def parse_in_language(arguments: Sequence[str]) -> argparse.Namespace:
    """The flag is read first, so that help and the refusal of other flags are translated too."""
    first = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    add_language(first)
    with suppress(argparse.ArgumentError):
        if flag := getattr(first.parse_known_args(arguments)[0], "language", ""):
            use_language(flag)
    with _argparse_translated():
        parsed = build_parser().parse_args(arguments)
    if hasattr(parsed, "parameter"):
        if hasattr(parsed, "language"):
            parsed.parameter = [*parsed.parameter, ("language", parsed.language)]
        _follow_settings(parsed)
    return parsed


def _follow_settings(parsed: argparse.Namespace) -> None:
    from yardlib.shell.settings import change_settings, load_settings

    changes = {name: value for name, value in parsed.parameter if name.endswith("language")}
    # The command itself reports settings that are unsound.
    with suppress(YardError):
        settings = change_settings(load_settings(parsed.settings), changes)
        if settings.is_set("station.language"):
            use_language(settings.station.language)
