"""Where the compiled search is kept. Importing numba to ask would take most of a second."""

import os
import secrets
import sys
import zlib
from contextlib import suppress
from pathlib import Path

import platformdirs

SEARCH = Path(__file__).parent / "search"
# The modules whose functions numba keeps on disk.
_KEPT = ("exploring", "proof")


def cache_folder() -> Path | None:
    """The first folder that can be written to: one that the user names, ours, or the user's own.

    numba's own search uses `tempfile`, which on Windows tries a read-only folder without end.
    """
    installation = f"{zlib.crc32(os.fsencode(SEARCH)):08x}"
    own = platformdirs.user_cache_path("yardlib", appauthor=False) / installation
    for folder in filter(None, [os.environ.get("NUMBA_CACHE_DIR"), SEARCH / "__pycache__", own]):
        with suppress(OSError):
            Path(folder).mkdir(parents=True, exist_ok=True)
            (probe := Path(folder, secrets.token_hex(8))).touch(exist_ok=False)
            probe.unlink()
            return Path(folder)
    return None


def is_compiled() -> bool:
    folder, python = cache_folder(), f"py{sys.version_info.major}{sys.version_info.minor}"
    return folder is not None and all(
        any(
            kept.stat().st_mtime >= (SEARCH / f"{name}.py").stat().st_mtime
            for kept in folder.rglob(f"{name}.*.{python}*.nbi")
        )
        for name in _KEPT
    )
