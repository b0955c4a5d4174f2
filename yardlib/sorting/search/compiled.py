"""How the steps of the search are compiled, and their random numbers."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache

from yardlib.sorting.code_cache import cache_folder
from yardlib.sorting.search.state import State


def step(function: Callable[..., Any]) -> Any:
    """Compile a function that only compiled code calls. It may not allocate.

    Callers write `np.bool_(True)` for `True`, or numba would compile a copy for each constant.
    """
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", **options)(function)


def entry(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and keep it on disk if any folder can be written."""
    options: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    config: Any = numba.config
    if folder := cache_folder():
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _MendedCache(function)
        finally:
            config.CACHE_DIR = usual
    return compiled


class _MendedCache(FunctionCache):
    """What `cache=True` gives, but a damaged file is compiled anew, and a full disk is no fault."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, data)


@step
def uniform(s: State) -> float:
    """The next random number in [0, 1), from Knuth's linear congruence."""
    s.seed = s.seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float((s.seed >> np.uint64(11)) + 0.5) / 2.0**53 * (1 - 1e-12)


@step
def below(s: State, count: int) -> int:
    return int(uniform(s) * count)
