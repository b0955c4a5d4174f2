"""End processes for certain.

Windows has neither process groups nor a signal that a program can answer, so the processes are
found and ended one by one, on every system.
"""

import time
from contextlib import suppress

import psutil


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def end_processes(*processes: int | psutil.Process) -> None:
    """End processes and their descendants. Each is halted first, so that it starts no other."""
    found: list[psutil.Process] = []
    for given in processes:
        with suppress(psutil.Error):
            found.append(psutil.Process(given) if isinstance(given, int) else given)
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
