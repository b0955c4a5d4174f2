"""Folders that a process needs only while it lives, and the removal of those that it left.

A window that is closed on Windows ends its program with no chance to tidy up. So each such folder
is named for its machine and process, and whoever makes the next one removes those of the dead.
"""

import os
import platform
import re
import shutil
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_MACHINE = f"{zlib.crc32(platform.node().encode()):08x}"
_OWNER = r"(?:(?P<machine>[0-9a-f]{8})-(?P<process>\d+)-)?\w{8}"
_LONGEST_RUN_SECONDS = 24 * 3600
_PREFIX = "yardlib-"


def owned(prefix: str) -> str:
    """The start of a folder's name. Eight letters or digits complete it."""
    return f"{prefix}{_MACHINE}-{os.getpid()}-"


def abandoned(parent: Path, prefix: str) -> Iterator[Path]:
    """The folders of processes that have ended. One of another machine counts after a day."""
    for folder in parent.glob(f"{prefix}*"):
        if not (name := re.fullmatch(re.escape(prefix) + _OWNER, folder.name)):
            continue
        with suppress(OSError):
            if name["machine"] == _MACHINE:
                is_dead = not psutil.pid_exists(int(name["process"]))
            else:
                is_dead = time.time() - folder.stat().st_mtime > _LONGEST_RUN_SECONDS
            if is_dead:
                yield folder


def temporary_folder(parent: str = "") -> tempfile.TemporaryDirectory[str]:
    """A private folder, by default among the system's temporary files."""
    for folder in abandoned(Path(parent or tempfile.gettempdir()), _PREFIX):
        # A name with no owner in it could be the user's own.
        if folder.name.startswith(_PREFIX + _MACHINE):
            shutil.rmtree(folder, ignore_errors=True)
    return tempfile.TemporaryDirectory("", owned(_PREFIX), parent or None, True)
