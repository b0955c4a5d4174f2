"""The gettext catalogues: `locale/CODE.po`, read as they are, with no step of compiling."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from gettext import c2py
from pathlib import Path

ENGLISH = "en"
# A folder of a user's own catalogues, which take the place of those of the same name.
FOLDER_VARIABLE = "YARDLIB_CATALOGUES"
FOLDER = Path(__file__).parent / "locale"


@dataclass(frozen=True)
class Catalogue:
    """Each English sentence with its translation in every plural form, and the signs of numbers.

    A sentence with a plural is known by both its English forms, so none can stand in for another.
    """

    messages: dict[str | tuple[str, ...], tuple[str, ...]]
    plural: Callable[[int], int] = lambda n: int(n != 1)
    decimal: str = "."
    group: str = ","


def catalogue_files() -> dict[str, Path]:
    folders = [FOLDER, *map(Path, filter(None, [os.environ.get(FOLDER_VARIABLE)]))]
    return {file.stem: file for folder in folders for file in sorted(folder.glob("*.po"))}


@cache
def read_catalogue(file: Path) -> Catalogue:
    """Entries that are empty or marked fuzzy are left out, and so stay in English."""
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol, get_group_symbol

    with file.open("rb") as stream:
        entries = read_po(stream, file.stem, abort_invalid=True)
    messages: dict[str | tuple[str, ...], tuple[str, ...]] = {}
    for entry in entries:
        forms = tuple(entry.string or [""]) if entry.pluralizable else (str(entry.string),)
        if entry.id and all(forms) and not entry.fuzzy:
            messages[tuple(entry.id) if entry.pluralizable else str(entry.id)] = forms
    signs = get_decimal_symbol(file.stem), get_group_symbol(file.stem)
    return Catalogue(messages, c2py(entries.plural_expr), *signs)
