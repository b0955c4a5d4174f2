"""Uploaded files, under names that cannot lead out of their folder on any system."""

import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from yardlib.errors import YardError
from yardlib.shell.app.launch import MIB
from yardlib.words import text

Upload = tuple[str, bytes | memoryview]

_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f\x7f\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")
_LONGEST_BYTES = 180


def safe_name(name: str) -> str:
    """The last part of the name, with all that Windows forbids replaced."""
    name = _FORBIDDEN.sub("_", re.split(r"[/\\]", name)[-1])
    if len(name.encode()) > _LONGEST_BYTES:
        name = name.encode()[: _LONGEST_BYTES - 50].decode(errors="ignore") + name[-12:]
    name = name.strip(" .") or "file"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name


def free_path(folder: Path, name: str) -> Path:
    """The name in this folder, with a number if it is taken."""
    path = folder / name
    others = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(other for other in others if not other.exists()) if path.exists() else path


def too_large(name: str, most_bytes: int) -> str:
    return text(
        "{file} was not loaded: an upload may be {size} MiB at most. Give the place of a larger "
        "data file on this computer instead, in step 1.",
        file=name,
        size=most_bytes // MIB,
    )


def save_uploads(uploads: Sequence[Upload], folder: Path, most_bytes: int) -> list[Path]:
    if sum(len(content) for _, content in uploads) > most_bytes:
        raise YardError(too_large(", ".join(name for name, _ in uploads), most_bytes))
    saved = []
    for name, content in uploads:
        saved.append(free_path(folder, safe_name(name)))
        saved[-1].write_bytes(content)
    return saved
