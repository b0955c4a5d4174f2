"""Compile the planner's search in a process of its own, while a report does other work."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from yardlib.shell.running.processes import end_processes
from yardlib.sorting.code_cache import SEARCH, is_compiled

# A plan that calls all of the search.
_PLAN = (
    "import yardlib; yardlib.plan_sorting([n * 5 % 7 for n in range(24)], 3, track_length_m=150)"
)


@contextmanager
def compiling(is_needed: bool) -> Iterator[psutil.Popen | None]:
    """The process, if there is anything to compile. Should it fail, a chapter compiles instead."""
    if not is_needed or is_compiled():
        yield None
        return
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, "-c", _PLAN], cwd=SEARCH.parents[2], **quiet)
    try:
        yield process
    finally:
        end_processes(process)
