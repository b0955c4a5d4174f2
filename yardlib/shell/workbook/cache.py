"""Results that the chapters of one report share, so that none is computed twice."""

import hashlib
import os
import pickle
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

CACHE_VARIABLE = "YARDLIB_CACHE"
T = TypeVar("T")


class Cache:
    """Results by key, in memory and, during a report, in that run's private folder.

    Of two chapters that run side by side and miss the same result, the second waits for the first.
    """

    def __init__(self, folder: Path | None = None) -> None:
        named = os.environ.get(CACHE_VARIABLE)
        self.folder = folder or (Path(named) if named else None)
        self._memory: dict[str, Any] = {}

    def get(self, key: Any, compute: Callable[[], T]) -> T:
        """The result for a key, whose `repr` must name all that the result depends on."""
        name = hashlib.sha256(ascii(key).encode()).hexdigest()[:32]
        if name not in self._memory:
            self._memory[name] = _shared(self.folder / name, compute) if self.folder else compute()
        return self._memory[name]


def _shared(file: Path, compute: Callable[[], T]) -> T:
    claim = file.with_suffix(".claim")
    while not file.exists():
        try:
            claim.touch(exist_ok=False)
        except (FileExistsError, PermissionError):
            time.sleep(0.05)
            continue
        try:
            if not file.exists():
                result = compute()
                with claim.open("wb") as stream:
                    pickle.dump(result, stream, protocol=pickle.HIGHEST_PROTOCOL)
                claim.replace(file)
                return result
        finally:
            claim.unlink(missing_ok=True)
    with file.open("rb") as stream:
        return pickle.load(stream)
