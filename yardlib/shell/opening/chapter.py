"""The set-up cell of a chapter, and the ready-made parts that a chapter can show."""

import pkgutil
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from yardlib import resources
from yardlib.checks import unknown
from yardlib.shell import findings
from yardlib.shell.opening.choice import CHOICE, changes_in, language_of, list_changes, read_choice
from yardlib.shell.opening.parameters import FILES, notebook_parameters
from yardlib.shell.reading.formats.sources import Sources
from yardlib.shell.settings.changing import setting_names
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.words import text, use_language

_RUNNING = ("seed", "jobs", "scheduler")
# A function of a module in `findings` is a part if its name begins so.
_PART = "show_"


class ChapterDisplay(Display):
    """A `Display` for one workbook, which can also show the parts of the bundled chapters."""

    _shows_small_numbers = True

    def __init__(self, book: Workbook, simulated: bool) -> None:
        super().__init__(simulated)
        self._book = book

    def part(self, name: str, **values: Any) -> None:
        """Show a part of a bundled chapter: its tables, figures or answer, with their labels.

        Parameters
        ----------
        name
            The chapter's subject and the part, such as "savings.hours".
        **values
            Whatever that part takes.
        """
        subject, _, part = name.partition(".")
        is_known = subject in _subjects()
        module = import_module(f"{findings.__name__}.{subject}") if is_known else None
        if not (show := getattr(module, _PART + part, None)):
            raise unknown("part", name, parts())
        show(self._book, **values)


def _subjects() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(findings.__path__)]


def parts() -> dict[str, Callable[..., None]]:
    """Every part, by its name."""
    return {
        f"{subject}.{name.removeprefix(_PART)}": function
        for subject in _subjects()
        for name, function in vars(import_module(f"{findings.__name__}.{subject}")).items()
        if name.startswith(_PART)
    }


def open_chapter(data: bool | Sources = True, **changes: Any) -> tuple[Workbook, ChapterDisplay]:
    """The workbook that the notebook's parameters describe, and a way to show its results.

    A name in the parameters cell that is a setting changes it, unless its value is None. Other
    variables change nothing. In a report, the files and the seed are always the report's.

    Parameters
    ----------
    data
        False for a chapter that needs no wagons. The file is then not read, and nothing is
        labelled as simulated. A file's name here is taken as `data_file`.
    **changes
        Further parameters, which win over the cell's: `data_file`, `settings_file`, `seed`,
        `jobs`, `scheduler`, or any setting.

    Returns
    -------
    The `Workbook`, and its `ChapterDisplay`.

    Examples
    --------
    >>> book, show = open_chapter(tracks=4)
    Changed in this notebook: tracks = 4.
    >>> book.settings.sorting.tracks
    4
    """
    if not isinstance(data, int):
        data, changes = True, {"data_file": data} | changes
    stated = {name: value for name, value in changes.items() if value is not None}
    for name in changes.keys() - {*FILES, *_RUNNING, *setting_names()}:
        raise unknown("parameter", name, [*FILES, *_RUNNING, *setting_names()])
    report = {n: v for n, v in resources.report_values().items() if n in (*FILES, "seed")}
    parameters, strays = notebook_parameters(setting_names())
    book, notes = open_book(parameters | stated | report, Path.cwd())
    if strays := [name for name in strays if name not in stated]:
        said = text(
            "Not in the parameters cell, and so no setting: {names}.", names=", ".join(strays)
        )
        notes.append(said)
    show = ChapterDisplay(book, bool(data) and book.simulated)
    show.plain.say(*notes)
    return book, show


def open_book(parameters: Mapping[str, Any], folder: Path) -> tuple[Workbook, list[str]]:
    """The workbook, and a sentence for each thing that the parameters do not show at a glance."""
    given = {name: parameters[name] for name in (*FILES, *_RUNNING) if name in parameters}
    empty = [name for name, value in given.items() if isinstance(value, str) and not value]
    choice = read_choice(folder / CHOICE)
    chosen = {name: file for name, file in choice.items() if name in empty}
    # How to read the chosen file says nothing of another.
    carried = {
        name: value
        for name, value in choice.get("changes", {}).items()
        if "data_file" in chosen or (name == "language" and "data_file" in empty)
    }
    changes = changes_in(parameters, setting_names())
    if language := (carried | changes).get("language"):
        use_language(language)
    book = Workbook(**given | chosen, **carried | changes)
    use_language(language_of(book.settings))
    notes = [text("Using {file}, as chosen in 00_start_here.", file=f) for f in chosen.values()]
    if listed := list_changes(carried):
        notes.append(text("The file is read with {changes}.", changes=listed))
    if listed := list_changes(changes):
        notes.append(text("Changed in this notebook: {changes}.", changes=listed))
    return book, notes
