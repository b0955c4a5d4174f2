"""The set-up cell of a chapter, and the choice of a station for all chapters."""

import json
import os
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from yardlib import resources
from yardlib.errors import YardError
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.settings import Settings
from yardlib.shell.settings.files import check_format, load_settings, setting_names
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.words import LANGUAGE_VARIABLE, text, use_language

# Beside the notebooks.
CHOICE, CHOICE_FORMAT = "chosen.toml", 1
_FILES, _RUNNING = ("data_file", "settings_file"), ("seed", "jobs", "scheduler")
_PLAIN = str | int | float | list | tuple | dict | os.PathLike


def open_chapter(data: bool = True) -> tuple[Workbook, Display]:
    """The workbook that the notebook's parameters describe, and a way to show its results.

    A variable of the notebook that is named after a setting changes it, unless it is None.
    Without `data` the wagon file is not read, and nothing is labelled as simulated.
    """
    book, notes = open_book(_variables(), Path.cwd())
    show = Display(data and book.simulated)
    show.plain.say(*notes)
    return book, show


def open_start() -> Display:
    """For 00_start_here, which must open even if the files chosen earlier are gone."""
    chosen = _read_choice(Path(CHOICE)).get("changes", {})
    use_language(chosen.get("language") or _language(load_settings()))
    return Display()


def _language(settings: Settings) -> str:
    """A report tells its language even to a chapter that takes no settings."""
    told = None if settings.is_set("station.language") else os.environ.get(LANGUAGE_VARIABLE)
    return told or settings.station.language


def open_book(parameters: Mapping[str, Any], folder: Path) -> tuple[Workbook, list[str]]:
    """The workbook, and a sentence for each thing that the parameters do not show at a glance."""
    given = {name: parameters[name] for name in (*_FILES, *_RUNNING) if name in parameters}
    given |= resources.report_values()
    empty = [name for name, value in given.items() if isinstance(value, str) and not value]
    choice = _read_choice(folder / CHOICE)
    chosen = {name: file for name, file in choice.items() if name in empty}
    # How to read the chosen file says nothing of another.
    carried = {
        name: value
        for name, value in choice.get("changes", {}).items()
        if "data_file" in chosen or (name == "language" and "data_file" in empty)
    }
    changes = _changes(parameters, setting_names())
    if language := (carried | changes).get("language"):
        use_language(language)
    book = Workbook(**given | chosen, **carried | changes)
    use_language(_language(book.settings))
    notes = [text("Using {file}, as chosen in 00_start_here.", file=f) for f in chosen.values()]
    if listed := _listed(carried):
        notes.append(text("The file is read with {changes}.", changes=listed))
    if listed := _listed(changes):
        notes.append(text("Changed in this notebook: {changes}.", changes=listed))
    return book, notes


@dataclass(frozen=True)
class Choice:
    """What was chosen, and what to tell the user. `data_file` is empty unless a file was read.

    `lines` are ways to settle what the file leaves open, each ready for the parameters cell.
    """

    sentences: tuple[str, ...]
    lines: tuple[str, ...] = ()
    data_file: str = ""
    settings_file: str = ""
    changes: dict[str, Any] = field(default_factory=dict)


def choose_station(data_file: str | Path, settings_file: str | Path = "", **changes: Any) -> Choice:
    """Make every chapter beside this notebook use these files; empty ones mean the demo's.

    The language and the settings of reading go with them: those in `changes`, and the notebook's
    variables that are named after them. If the file leaves something open, nothing is chosen.
    """
    named = dict(zip(_FILES, (data_file, settings_file), strict=True))
    files = {name: str(Path(file).expanduser().resolve()) for name, file in named.items() if file}
    carried = ["language", *(vars(ReadOptions()) if data_file else [])]
    changes = _changes(_variables(), carried) | {n: v for n, v in changes.items() if v is not None}
    _read_choice(Path(CHOICE))
    data_file, settings_file = (files.get(name, "") for name in _FILES)
    book = Workbook(data_file, settings_file, **changes)
    use_language(_language(book.settings))
    said = [text("No file is named yet, so the chapters use a simulated station.")]
    if data_file:
        try:
            said = [book.data.summary().splitlines()[-1].rstrip(".") + ".", *book.data.warnings()]
        except Unsettled as refusal:
            return _unsettled(refusal, book.settings.reading)
        if listed := _listed(changes):
            said.append(text("The file is read with {changes}.", changes=listed))
        said.append(text("Every chapter now uses this choice."))
    if stored := files | ({"changes": changes} if changes else {}):
        Path(CHOICE).write_text(tomli_w.dumps({"format_version": CHOICE_FORMAT} | stored), "utf-8")
    else:
        Path(CHOICE).unlink(missing_ok=True)
    return Choice(tuple(said), (), data_file, settings_file, changes)


def _unsettled(refusal: Unsettled, reading: ReadOptions) -> Choice:
    key, _, role = refusal.setting.partition(".")
    is_number = not role and not isinstance(getattr(reading, key, ""), str)
    lines = []
    for choice in refusal.choices or ["…"]:
        value = reading.columns | {role: choice} if role else choice
        lines.append(f"{key} = {value if is_number else json.dumps(value, ensure_ascii=False)}")
    remedy = text("Put the right one of the lines below at the end of the cell that names my_file.")
    if not refusal.choices:
        remedy = text(
            "Put the line below at the end of the cell that names my_file, with the right value "
            "in place of the dots."
        )
    sentences = (
        text("The file is not chosen yet: {cause}.", cause=refusal.cause.rstrip(".")),
        remedy,
        text("Then run that cell and this one again."),
        text("The page that the command yardlib app opens can settle it too."),
    )
    return Choice(sentences, tuple(lines))


def _variables() -> Mapping[str, Any]:
    from IPython import get_ipython

    shell = get_ipython()
    return shell.user_ns if shell else {}


def _changes(variables: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {
        name: os.fspath(value) if isinstance(value, os.PathLike) else value
        for name, value in variables.items()
        if name in names and isinstance(value, _PLAIN)
    }


def _listed(changes: Mapping[str, Any]) -> str:
    return "; ".join(f"{name} = {value}" for name, value in changes.items() if name != "language")


def _read_choice(file: Path) -> dict[str, Any]:
    if not file.exists():
        return {}
    try:
        chosen = tomllib.loads(file.read_text(encoding="utf-8"))
        check_format(chosen.pop("format_version", None), CHOICE_FORMAT)
    except ValueError as error:
        raise YardError(
            text("{file} is not a choice of files ({cause}); move it away", file=file, cause=error)
        ) from None
    return chosen
