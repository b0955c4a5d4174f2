"""A run of the page: the command `yardlib report`, in a folder and a process of its own."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import psutil

from yardlib import resources
from yardlib.errors import YardError
from yardlib.shell.app.keeper import tidy_up
from yardlib.shell.app.uploads import free_path
from yardlib.shell.documents.formats import document_names
from yardlib.shell.reading.formats.sources import MANIFEST
from yardlib.shell.running.processes import end_processes, is_alive
from yardlib.shell.settings import Settings, change_settings, dump_settings
from yardlib.shell.settings.schema import file_settings
from yardlib.words import LANGUAGE_VARIABLE, language, text

REPORT, ZIP, SETTINGS, COMMAND = "report", "report.zip", "settings.toml", "command.txt"
# More files than this are listed in a file, since Windows limits the length of a command.
FILES, _MOST_NAMED = "files.txt", 20
# With -P, a folder named yardlib in the working folder is not taken for the installed package.
_PYTHON = [sys.executable, "-P", "-m"]
FORMATS = ("docx", "pdf", "xlsx")
_PROGRESS = re.compile(r"\| *(\d+)/(\d+) \[")
_REFUSAL = "yardlib: "


def available_formats() -> list[str]:
    found = []
    for kind in FORMATS:
        with suppress(YardError):
            found += [kind] * len(document_names([kind]))
    return found


def shell_line(words: Sequence[str], windows: bool = os.name == "nt") -> str:
    """A command for a POSIX shell, or on Windows for PowerShell, which has no `%` to expand."""
    if not windows:
        return shlex.join(words)
    # PowerShell takes curly quotes, which Uzbek names have, for straight ones.
    doubled = (re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) for word in words)
    return " ".join(["&", *(w if re.fullmatch("-*[a-z]+", w) else f"'{w}'" for w in doubled)])


def front_pages(runs: Path) -> list[Path]:
    """The front page of each run's report, newest first."""
    return sorted(runs.glob(f"*/{REPORT}/index.html"), reverse=True)


class Run:
    """`status` is "running", "done", "stopped" or "failed", as of the last `poll`."""

    def __init__(self, folder: Path, command: list[str], scratch: Path, owner: int) -> None:
        self.folder, self.report, self.command = folder, folder / REPORT, shell_line(command)
        self.status, self.reason, self.made_from = "running", "", ""
        self.chapters_done, self.chapters = 0, 0
        (folder / COMMAND).write_text(self.command + "\n", encoding="utf-8")
        self._temporary = tempfile.mkdtemp(dir=scratch)
        self._log = Path(tempfile.mkdtemp(dir=scratch), "log")
        keeper = [*_PYTHON, "yardlib.shell.app.keeper", str(owner)]
        with self._log.open("wb") as log:
            # Apart from the kernel's group and console, so that it outlives them to tidy up.
            self.process = subprocess.Popen(
                [*keeper, str(self.report), self._temporary, *command],
                env=os.environ | {LANGUAGE_VARIABLE: language()},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

        self._keeper = psutil.Process(self.process.pid)

    def __getstate__(self) -> dict[str, Any]:
        """Another kernel can take the run over, though the process is not its child."""
        return vars(self) | {"process": None, "_keeper": self._keeper and self._keeper.pid}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        vars(self).update(kept | {"_keeper": None})
        with suppress(psutil.Error):
            if kept["_keeper"] and str(self.report) in psutil.Process(kept["_keeper"]).cmdline():
                self._keeper = psutil.Process(kept["_keeper"])

    def poll(self) -> None:
        if self.status != "running":
            return
        has_ended = not (self._keeper and is_alive(self._keeper))
        said = self._log.read_text(encoding="utf-8", errors="replace")
        if steps := _PROGRESS.findall(said):
            self.chapters_done, self.chapters = map(int, steps[-1])
        if has_ended and self.process:
            self.process.wait()
        # A report comes into its folder whole, with its list of files last.
        if has_ended and (self.report / MANIFEST).exists():
            self._pack()
        elif has_ended:
            lines = [line.strip() for line in said.splitlines() if not _PROGRESS.search(line)]
            refusals = [line for line in lines if line.startswith(_REFUSAL)]
            last = (refusals or [text("the program was ended"), *filter(None, lines)])[-1]
            self.status, self.reason = "failed", last.removeprefix(_REFUSAL)

    def stop(self) -> None:
        self.poll()
        if self.status == "running":
            end_processes(self._keeper)
            if self.process:
                self.process.wait()
            tidy_up(self.report, self._temporary)
            self.status = "stopped"

    def _pack(self) -> None:
        """The zip is for passing on, so the station's data files are not in it."""
        shown = [file for file in self.report.rglob("*") if not file.name.startswith(".")]
        try:
            with zipfile.ZipFile(self.folder / ZIP, "w", zipfile.ZIP_DEFLATED) as packed:
                for file in [*sorted(shown), self.folder / SETTINGS, self.folder / COMMAND]:
                    packed.write(file, file.relative_to(self.folder))
        except OSError as error:
            self.status, self.reason = "failed", str(error)
        else:
            self.status = "done"


def start_run(
    runs: Path,
    files: Sequence[Path],
    settings: Settings,
    uploads: Path,
    owner: int,
    seed: int,
    only: Sequence[str],
    formats: Sequence[str],
) -> Run:
    """Files under `uploads` are copied into the run's folder; all others are read in place.

    The run ends if the process `owner` does.
    """
    folder = _new_folder(runs.resolve())

    def kept(file: Path) -> str:
        if uploads not in file.parents:
            return str(file)
        (folder / "input").mkdir(exist_ok=True)
        return str(shutil.copyfile(file, free_path(folder / "input", file.name)))

    paths = list(map(kept, files))
    if len(paths) > _MOST_NAMED:
        (folder / FILES).write_text("\n".join(paths), encoding="utf-8", errors="surrogateescape")
        paths = ["--files-from", str(folder / FILES)]
    command = [*_PYTHON, "yardlib", "report", *paths]
    named = {name: settings.value(name) for name in file_settings()}
    settings = change_settings(settings, {n: kept(Path(file)) for n, file in named.items() if file})
    (folder / SETTINGS).write_text(dump_settings(settings), encoding="utf-8")
    command += ["--settings", str(folder / SETTINGS), "--seed", str(seed)]
    if (own := resources.workbook_folder()) != resources.bundled_folder():
        command += ["--notebooks", str(own / "notebooks")]
    command += [word for name in only for word in ("--only", name)]
    command += [word for kind in formats for word in ("--format", kind)]
    return Run(folder, [*command, "-o", str(folder / REPORT)], uploads, owner)


def _new_folder(runs: Path) -> Path:
    runs.mkdir(parents=True, exist_ok=True)
    name, numbers = f"{datetime.now():%Y-%m-%d_%H-%M-%S}", count(2)
    folder = runs / name
    while True:
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
        folder = runs / f"{name}_{next(numbers)}"
