"""All that the user has entered, and what follows from it. There are no widgets here."""

import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from yardlib.catalogues import ENGLISH
from yardlib.errors import YardError
from yardlib.shell.app import session
from yardlib.shell.app.launch import Launch
from yardlib.shell.app.runs import Run, available_formats, start_run
from yardlib.shell.app.uploads import Upload, safe_name, save_uploads
from yardlib.shell.reading.advice import without_way_out
from yardlib.shell.reading.formats.sources import list_sources
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.scratch import temporary_folder
from yardlib.shell.settings import Settings, change_settings, load_settings
from yardlib.shell.settings.changing import as_tables
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.cache import Cache
from yardlib.shell.workbook.routine import local_trains, stated_routine
from yardlib.words import first_few, language, languages, text, use_language

COLUMNS, _DIRECTIONS = "reading.columns", "yard.local_directions"


def in_words(error: Exception) -> str:
    """A refusal without its advice for the command line."""
    if isinstance(error, OSError) and error.filename:
        return text("{file}: {cause}", file=error.filename, cause=error.strerror)
    return error.cause if isinstance(error, Unsettled) else without_way_out(str(error))


class State:
    """`stated` holds the settings that are set, as typed; all others are left to data and defaults.

    `answers` are the settings of reading that were given for the present files, and go with them.
    An answer of None unsets what a settings file stated.
    """

    def __init__(self, launch: Launch) -> None:
        self.launch = launch
        self.files = [Path(file) for file in launch.files]
        self.is_demo = False
        self.stated: dict[str, Any] = {}
        self.answers: dict[str, Any] = {}
        self.settings_name = Path(launch.settings_file).name
        self.left_out: set[str] = set()
        self.formats = available_formats()
        self.run: Run | None = None
        self.train, self.stage, self.day = "", 0, 0
        self._cache, self._read_as = Cache(), ""
        self._problem: YardError | None = None
        # The step that is shown, unless it is the first that applies, and what is unfolded there.
        self.step: int | None = None
        self.opened: set[str] = set()
        if launch.follows_browser:
            use_language(session.browser_language())
        self._take(change_settings(load_settings(launch.settings_file), launch.changes))
        if earlier := session.load(launch):
            use_language(earlier.pop("language"))
            vars(self).update(earlier)

    def save(self) -> None:
        """Keep all that was entered for the next time that the page is loaded."""
        entered = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        session.save(self.launch, entered | {"language": language()})

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return temporary_folder(self.launch.scratch)

    @property
    def _uploads(self) -> Path:
        return Path(self.launch.scratch if self.launch.address else self._scratch.name).resolve()

    def new_folder(self) -> Path:
        """An empty folder that lasts as long as the server, or in JupyterLab as the page."""
        return Path(tempfile.mkdtemp(dir=self._uploads))

    def file_name(self, *parts: str) -> str:
        """A download's name: the station's, or else that of its file, and then these parts."""
        stem = self.files[0].stem if self.files else text("demo")
        name = self.entered().get("station.name") or stem
        return safe_name(" - ".join([re.sub(r"[/\\]", "_", part) for part in (str(name), *parts)]))

    @property
    def has_data(self) -> bool:
        return self.is_demo or bool(self.files)

    @property
    def data_name(self) -> str:
        if self.is_demo:
            return text("the demo station (simulated data)")
        return first_few([file.name for file in self.files])

    def upload(self, uploads: Sequence[Upload]) -> None:
        self._use(save_uploads(uploads, self.new_folder(), self.launch.upload_bytes))

    def choose(self, typed: str) -> None:
        """Take a file or folder of this computer. Windows copies a path with quotes around it."""
        if not (typed := typed.strip().strip('"')):
            raise YardError(text("First write the place of a file or folder in the field."))
        list_sources(typed)
        self._use([Path(typed).expanduser().resolve()])

    def take_demo(self) -> None:
        self._use([])

    def _use(self, files: list[Path]) -> None:
        # A run has its own copy of the uploads that these files replace.
        for folder in {f.parent for f in self.files} - {f.parent for f in files}:
            if folder.parent == self._uploads:
                shutil.rmtree(folder, ignore_errors=True)
        self.files, self.is_demo, self.answers = files, not files, {}
        self.train, self.stage, self.day = "", 0, 0

    def upload_settings(self, uploads: Sequence[Upload]) -> None:
        """Replace the settings by those of a workbook or TOML file, sent with any that it names."""
        saved = save_uploads(uploads, self.new_folder(), self.launch.upload_bytes)
        refusals = []
        for file in sorted(saved, key=lambda file: file.suffix.lower() not in (".toml", ".xlsx")):
            try:
                self._take(load_settings(file))
            except YardError as error:
                refusals.append(error)
            else:
                self.settings_name = file.name
                return
        raise refusals[0]

    def _take(self, settings: Settings) -> None:
        if settings.is_set("station.language") and settings.station.language in languages():
            use_language(settings.station.language)
        # The outgoing trains as they are typed, and what is wrong with one that is not yet whole.
        self.typed_trains: list[dict[str, str]] | None = None
        self.unfinished = ""
        tables = as_tables(settings).items()
        every = {f"{name}.{key}": value for name, table in tables for key, value in table.items()}
        self.stated = {name: value for name, value in every.items() if settings.is_set(name)}
        self.answers = {name: v for name, v in self.answers.items() if name not in self.stated}

    def entered(self) -> dict[str, Any]:
        values = self.stated | self.answers
        if language() != ENGLISH or "station.language" in values:
            values["station.language"] = language()
        return {name: value for name, value in values.items() if value is not None}

    def enter(self, name: str, value: Any) -> None:
        """Set `section.key`, even to something unsound. Nothing, or only spaces, unsets it."""
        if isinstance(value, str) and value != "\t":
            value = value.strip()
        value = None if value in ("", [], {}) else value
        (self.answers if name.startswith("reading.") else self.stated)[name] = value
        self.save()

    def name_column(self, role: str, header: str | None) -> None:
        """An empty header says that the file has no such column; None leaves it to the reader."""
        columns = self.entered().get(COLUMNS, {}) | {role: header}
        self.enter(COLUMNS, {role: name for role, name in columns.items() if name is not None})

    def settle(self, doubt: Unsettled, answer: str) -> None:
        key, _, role = doubt.setting.partition(".")
        if role:
            self.name_column(role, answer)
        else:
            self.enter(f"reading.{key}", answer)

    def settings(self) -> Settings:
        if self.unfinished:
            raise YardError(self.unfinished)
        for cause in self.misfits().values():
            raise YardError(cause)
        return change_settings(Settings(), self.entered())

    def misfits(self) -> dict[str, str]:
        """What is wrong with settings that are sound, but name what the data does not have."""
        if _DIRECTIONS not in self.entered() or self.problem() or not self.book().has_wagons:
            return {}
        try:
            local_trains(self.book(), stated_routine(self.book()))
        except YardError as error:
            return {_DIRECTIONS: str(error)}
        return {}

    def sound_settings(self) -> tuple[Settings, dict[str, str]]:
        """The settings without the unsound values, and what is wrong with each of those."""
        values, faults = self.entered(), dict[str, str]()
        while True:
            try:
                return change_settings(Settings(), values), faults
            except YardError as error:
                # The inner refusal is the same, without the name of the section.
                inner = error.__context__
                name = next(
                    (name for name in error.about if name in values), next(reversed(values))
                )
                faults[name] = str(inner if isinstance(inner, YardError) else error)
                del values[name]

    def book(self) -> Workbook:
        """The data under the sound settings. It is read again only if something has changed."""
        settings = self.sound_settings()[0]
        files = list_sources(self.files)[0] if self.files else []
        stamps = [(f, f.stat().st_mtime_ns, f.stat().st_size) for f in files if isinstance(f, Path)]
        if (read_as := repr((stamps, settings.reading, language()))) != self._read_as:
            self._cache, self._problem, self._read_as = Cache(), None, read_as
        if self._problem:
            raise self._problem
        book = Workbook(self.files, settings, self.launch.seed, cache=self._cache)
        try:
            _ = book.data
        except YardError as error:
            self._problem = error
            raise
        return book

    def problem(self) -> Exception | None:
        """Why the data cannot be read, if it cannot."""
        try:
            self.book()
        except (YardError, OSError) as error:
            return error
        return None

    @property
    def is_running(self) -> bool:
        return self.run is not None and self.run.status == "running"

    def start(self, chapters: Sequence[str]) -> None:
        """Start a report of those of all the `chapters` that are not left out."""
        only = [name for name in chapters if name not in self.left_out]
        if not only:
            raise YardError(text("Choose at least one chapter."))
        if self.is_running:
            return
        self.book()
        self.run = start_run(
            Path(self.launch.runs),
            self.files,
            self.settings(),
            uploads=self._uploads,
            owner=self.launch.server or os.getpid(),
            seed=self.launch.seed,
            only=only if len(only) < len(chapters) else [],
            formats=self.formats,
        )
        self.run.made_from = self.inputs()

    def inputs(self) -> str:
        """Text that changes whenever a report would."""
        return repr((self.files, sorted(self.entered().items())))
