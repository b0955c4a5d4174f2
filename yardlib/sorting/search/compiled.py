"""How the steps of the search are compiled, and their random numbers."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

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
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


@step
def uniform(s: State) -> float:
    """The next random number in [0, 1), from Knuth's linear congruence."""
    s.seed = s.seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float((s.seed >> np.uint64(11)) + 0.5) / 2.0**53 * (1 - 1e-12)


@step
def below(s: State, count: int) -> int:
    return int(uniform(s) * count)
