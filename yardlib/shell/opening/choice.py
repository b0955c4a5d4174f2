"""The choice of a station for all chapters, which 00_start_here stores beside them."""

import json
import os
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from yardlib.errors import YardError
from yardlib.shell.opening.parameters import FILES, notebook_parameters
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.settings.changing import check_format
from yardlib.shell.settings.loading import load_settings
from yardlib.shell.settings.schema import Settings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.words import LANGUAGE_VARIABLE, text, use_language

# Beside the notebooks.
CHOICE, CHOICE_FORMAT = "chosen.toml", 1


def open_start() -> Display:
    """Open 00_start_here, which must work even if the files chosen earlier are gone.

    Returns
    -------
    A `Display`, in the language that was chosen earlier, or else in that of the settings.

    Examples
    --------
    >>> open_start().say("Welcome.")
    Welcome.
    """
    chosen = read_choice(Path(CHOICE)).get("changes", {})
    use_language(chosen.get("language") or language_of(load_settings()))
    return Display()


def language_of(settings: Settings) -> str:
    """A report tells its language even to a chapter that takes no settings."""
    told = None if settings.is_set("station.language") else os.environ.get(LANGUAGE_VARIABLE)
    return told or settings.station.language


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
    """Make every chapter beside this notebook use these files, by writing chosen.toml there.

    Parameters
    ----------
    data_file, settings_file
        The station's files; empty ones mean the demo's.
    **changes
        The language and any settings of reading. They join those in the cell that names `my_file`.

    Returns
    -------
    The `sentences` to show. If the file leaves something open, nothing is chosen, and `lines` has
    the ways to settle it.

    Examples
    --------
    >>> _ = Path("wagons.csv").write_text("train,Куда\\n1,A", encoding="utf-8")
    >>> choose_station("wagons.csv", columns={"destination": "Куда"}).changes
    {'columns': {'destination': 'Куда'}}
    """
    named = dict(zip(FILES, (data_file, settings_file), strict=True))
    files = {name: str(Path(file).expanduser().resolve()) for name, file in named.items() if file}
    carried = ["language", *(vars(ReadOptions()) if data_file else [])]
    changes = changes_in(notebook_parameters(carried)[0], carried) | {
        n: v for n, v in changes.items() if v is not None
    }
    read_choice(Path(CHOICE))
    data_file, settings_file = (files.get(name, "") for name in FILES)
    book = Workbook(data_file, settings_file, **changes)
    use_language(language_of(book.settings))
    said = [text("No file is named yet, so the chapters use a simulated station.")]
    if data_file:
        try:
            said = [book.data.summary().splitlines()[-1].rstrip(".") + ".", *book.data.warnings()]
        except Unsettled as refusal:
            return _unsettled(refusal, book.settings.reading)
        if listed := list_changes(changes):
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


def changes_in(variables: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {
        name: os.fspath(value) if isinstance(value, os.PathLike) else value
        for name, value in variables.items()
        if name in names and value is not None
    }


def list_changes(changes: Mapping[str, Any]) -> str:
    return "; ".join(f"{name} = {value}" for name, value in changes.items() if name != "language")


def read_choice(file: Path) -> dict[str, Any]:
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
