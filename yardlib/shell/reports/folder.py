"""Put a finished report in its folder: all of it or none, and never over a user's file."""

import errno
import hashlib
import json
import math
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from yardlib.errors import YardError
from yardlib.shell.reading.formats.sources import MANIFEST
from yardlib.shell.scratch import abandoned, owned
from yardlib.words import text

_BUILDING = ".building-"
# Windows opens no longer path, unless long paths are turned on. A figure's takes the most room.
_MAX_PATH, _ROOM_NEEDED = 259, 115


def _written_before(output: Path) -> dict[str, str]:
    """The files that an earlier run wrote, with their checksums then."""
    try:
        listed = dict(json.loads((output / MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}
    inside = output.resolve()
    return {
        name: sum for name, sum in listed.items() if inside in (output / name).resolve().parents
    }


def check_free(output: Path, names: Iterable[str]) -> None:
    """Refuse if one of these names is taken by something that no report wrote."""
    ours = _written_before(output)
    for name in names:
        if (output / name).exists() and (name not in ours or (output / name).is_dir()):
            raise YardError(
                text(
                    "{file} was not written by a report and would be overwritten; "
                    "choose another folder with -o",
                    file=output / name,
                )
            )


@contextmanager
def staging(output: Path) -> Iterator[Path]:
    """A hidden folder inside `output`, on the same disk, in which to build the report."""
    _check_length(output)
    is_new = not output.exists()
    try:
        output.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(output)
        # Not mkdtemp: on Windows its folders are private, and files moved out of them stay so.
        scratch = output / (owned(_BUILDING) + secrets.token_hex(4))
        scratch.mkdir()
    except OSError as error:
        raise _unwritable(output, error) from None
    try:
        (scratch / "new").mkdir()
        yield (scratch / "new").resolve()
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG):
            raise _unwritable(output, error) from None
        raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new:
            with suppress(OSError):
                output.rmdir()


def _unwritable(output: Path, error: OSError) -> YardError:
    return YardError(
        text(
            "{folder}: no report can be written there ({cause})",
            folder=output,
            cause=error.strerror,
        )
    )


def _remove_abandoned(output: Path) -> None:
    """Remove what killed runs left."""
    for folder in abandoned(output, _BUILDING):
        with suppress(OSError):
            if {item.name for item in folder.iterdir()} <= {"new", "old"}:
                shutil.rmtree(folder)


def _longest_path() -> float:
    if sys.platform == "win32":
        import ctypes

        with suppress(AttributeError):
            if ctypes.windll.ntdll.RtlAreLongPathsEnabled() & 1:
                return math.inf
        return _MAX_PATH
    return math.inf


def _check_length(output: Path) -> None:
    if (length := len(str(output.resolve()))) > (most := _longest_path() - _ROOM_NEEDED):
        raise YardError(
            text(
                "{folder}: this path has {length} characters, and Windows leaves room for a report "
                "only within {most}; choose a shorter one with -o",
                folder=output,
                length=length,
                most=most,
            )
        )


def publish(stage: Path, output: Path) -> list[Path]:
    """Replace the earlier report with the staged one, or leave it as it was.

    Files of the earlier report that have been edited since are kept under new names, which are
    returned.
    """
    files = sorted(file for file in stage.rglob("*") if file.is_file())
    new = {file.relative_to(stage).as_posix(): sha256(file) for file in files}
    check_free(output, new)
    (stage / MANIFEST).write_text(json.dumps(new, indent=1), encoding="utf-8")
    old = {name: sum for name, sum in _written_before(output).items() if (output / name).is_file()}
    edited = {
        name: _spare_name(output / name) for name in old if sha256(output / name) != old[name]
    }
    leaving = [name for name in [*old, MANIFEST] if (output / name).exists()]
    moves = [(output / name, edited.get(name, stage.parent / "old" / name)) for name in leaving]
    moves += [(stage / name, output / name) for name in [*new, MANIFEST]]
    started = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            started.append((source, target))
            source.rename(target)
    except BaseException as error:
        for source, target in reversed(started):
            if not source.exists():
                target.rename(source)
        if isinstance(error, OSError):
            raise YardError(
                text(
                    "{file} cannot be replaced ({cause}); close it and run again",
                    file=error.filename,
                    cause=error.strerror,
                )
            ) from None
        raise
    return list(edited.values())


def _spare_name(file: Path) -> Path:
    number = 1
    while (spare := file.with_stem(f"{file.stem}.edited-{number}")).exists():
        number += 1
    return spare


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
