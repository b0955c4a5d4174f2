"""Run a command for as long as the page's server or kernel lives, and leave nothing of it running.

Usage: python -m yardlib.shell.app.keeper OWNER_PID REPORT_FOLDER TEMPORARY_FOLDER COMMAND...
"""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from yardlib.shell.running.processes import end_processes, is_alive


def tidy_up(report: Path, temporary: str) -> None:
    """Remove what a run that was ended had begun."""
    for folder in [Path(temporary), *report.glob(".building-*")]:
        shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        report.rmdir()


def keep(owner_pid: str, report: str, temporary: str, *command: str) -> int:
    try:
        owner = psutil.Process(int(owner_pid))
        own = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), temporary) | {"PYTHONUNBUFFERED": "1"}
        job = subprocess.Popen(command, env=os.environ | own)
        while is_alive(owner):
            with suppress(subprocess.TimeoutExpired):
                return job.wait(0.3)
        end_processes(job.pid)
        return 1
    finally:
        tidy_up(Path(report), temporary)


if __name__ == "__main__":
    sys.exit(keep(*sys.argv[1:]))
