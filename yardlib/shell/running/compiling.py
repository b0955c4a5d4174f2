"""Compile the planner's search in a process of its own, while a report does other work."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

import yardlib
from yardlib.shell.running.processes import end_processes

_SEARCH = Path(yardlib.__file__).parent / "sorting" / "search"
# The modules whose functions numba keeps on disk, and a plan that calls them all.
_KEPT = ("exploring", "proof")
_PLAN = (
    "import yardlib; yardlib.plan_sorting([n * 5 % 7 for n in range(24)], 3, track_length_m=150)"
)


def is_compiled() -> bool:
    """Whether numba's cache has the search. Importing numba to ask would take most of a second."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or _SEARCH / "__pycache__")
    python = f"py{sys.version_info.major}{sys.version_info.minor}"
    return all(
        any(
            kept.stat().st_mtime >= (_SEARCH / f"{name}.py").stat().st_mtime
            for kept in folder.rglob(f"{name}.*.{python}*.nbi")
        )
        for name in _KEPT
    )


@contextmanager
def compiling(is_needed: bool) -> Iterator[psutil.Popen | None]:
    """The process, if there is anything to compile. Should it fail, a chapter compiles instead."""
    if not is_needed or is_compiled():
        yield None
        return
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, "-c", _PLAN], cwd=_SEARCH.parents[2], **quiet)
    try:
        yield process
    finally:
        end_processes(process)
