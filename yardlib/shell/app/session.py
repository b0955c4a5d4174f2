"""What lets a page that is loaded anew go on where the last one was, in the reader's language."""

import os
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from babel import negotiate_locale

from yardlib.catalogues import ENGLISH
from yardlib.shell.app.launch import Launch
from yardlib.words import languages

# Voilà hands the browser's header to the kernel in this variable.
LANGUAGE_HEADER, _LANGUAGE_VARIABLE = "Accept-Language", "HTTP_ACCEPT_LANGUAGE"
_FILE = "session.pickle"


def browser_language() -> str:
    """The first of the browser's languages that yardlib has."""
    asked = (part.partition(";")[0] for part in os.environ.get(_LANGUAGE_VARIABLE, "").split(","))
    plain = [code.strip().partition("-")[0].lower() for code in asked]
    return negotiate_locale(plain, languages()) or ENGLISH


def save(launch: Launch, entered: dict[str, Any]) -> None:
    """Only a served page has a folder, private to its user, that outlives its kernel."""
    if launch.address and launch.scratch:
        with suppress(OSError):
            (new := Path(launch.scratch, f"{os.getpid()}.new")).write_bytes(pickle.dumps(entered))
            new.replace(Path(launch.scratch, _FILE))


def load(launch: Launch) -> dict[str, Any]:
    file = Path(launch.scratch, _FILE)
    return pickle.loads(file.read_bytes()) if launch.address and file.exists() else {}
