"""Run a command for as long as the page's kernel lives, and leave nothing of it running.

Usage: python -m yardlib.shell.app.keeper KERNEL_PID REPORT_FOLDER TEMPORARY_FOLDER COMMAND...

Windows has neither process groups nor a signal that a program can answer, so the processes are
found and ended one by one, on every system.
"""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def end_processes(pid: int) -> None:
    """End a process and its descendants. Each is halted first, so that it starts no other."""
    found: list[psutil.Process] = []
    with suppress(psutil.Error):
        found.append(psutil.Process(pid))
    for process in found:
        with suppress(psutil.Error):
            process.suspend()
            found += process.children()
    for process in found:
        with suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + 10
    while any(map(is_alive, found)) and time.monotonic() < deadline:
        time.sleep(0.02)


def tidy_up(report: Path, temporary: str) -> None:
    """Remove what a run that was ended had begun."""
    for folder in [Path(temporary), *report.glob(".building-*")]:
        shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        report.rmdir()


def keep(kernel_pid: str, report: str, temporary: str, *command: str) -> int:
    try:
        kernel = psutil.Process(int(kernel_pid))
        own = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), temporary) | {"PYTHONUNBUFFERED": "1"}
        job = subprocess.Popen(command, env=os.environ | own)
        while is_alive(kernel):
            with suppress(subprocess.TimeoutExpired):
                return job.wait(0.3)
        end_processes(job.pid)
        return 1
    finally:
        tidy_up(Path(report), temporary)


if __name__ == "__main__":
    sys.exit(keep(*sys.argv[1:]))
