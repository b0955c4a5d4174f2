"""Put a finished report in its folder: all of it or none, and never over a user's file."""

import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from yardlib.errors import YardError
from yardlib.reading.sources import sha256

MANIFEST = ".yardlib-files.json"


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
                f"{output / name} was not written by a report and would be overwritten; "
                "choose another folder with -o"
            )


@contextmanager
def staging(output: Path) -> Iterator[Path]:
    """A hidden folder inside `output`, on the same disk, in which to build the report."""
    is_new = not output.exists()
    try:
        output.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".building-", dir=output))
    except OSError as error:
        raise YardError(f"{output}: no report can be written there ({error.strerror})") from None
    try:
        (scratch / "new").mkdir()
        yield (scratch / "new").resolve()
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new:
            with suppress(OSError):
                output.rmdir()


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
                f"{error.filename} cannot be replaced ({error.strerror}); close it and run again"
            ) from None
        raise
    return list(edited.values())


def _spare_name(file: Path) -> Path:
    number = 1
    while (spare := file.with_stem(f"{file.stem}.edited-{number}")).exists():
        number += 1
    return spare
