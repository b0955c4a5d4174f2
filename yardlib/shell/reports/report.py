"""From a station's files to a report folder."""

import gc
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import loky
import nbformat
import pyarrow

from yardlib import checks, resources
from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.shell.documents.content import Content, read_content
from yardlib.shell.documents.formats import document_names, write_documents
from yardlib.shell.documents.pages import write_pages
from yardlib.shell.opening.parameters import HAS_CELL
from yardlib.shell.reports import folder
from yardlib.shell.reports.summary import complete_summary, describe_run
from yardlib.shell.running.chapters import Chapter, find_chapters, select_chapters
from yardlib.shell.running.compiling import compiling
from yardlib.shell.running.execution import Job, Outcome, run_notebooks
from yardlib.shell.scratch import temporary_folder
from yardlib.shell.settings import Settings, change_settings, dump_settings, load_settings
from yardlib.shell.settings.changing import setting_names
from yardlib.shell.settings.conversion import convert
from yardlib.shell.translation.notebooks import translate_notebook
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.cache import CACHE_VARIABLE, Cache
from yardlib.shell.workbook.display import FIGURES_VARIABLE
from yardlib.words import LANGUAGE_VARIABLE, first_few, language, speaking, text, whole_letters

SETTINGS_COPY = "settings.toml"
RUN_FILE = "run.json"
RUN_FORMAT = 1
_LARGE_FILE_WAGONS = 300_000
# The parameters that many chapters share. They are not settings of the station.
_COMMON = {
    "data_file": tuple[str, ...],
    "settings_file": str,
    "seed": int,
    "jobs": int,
    "scheduler": str,
}


@dataclass(frozen=True)
class Request:
    """What to report on, as the flags of `yardlib report` say it.

    Attributes
    ----------
    files, settings_file
        The station's data and settings; by default the demo's.
    parameters
        Settings and notebook parameters, by name.
    only
        The chapters to run, by number or by a part of the name; by default all.
    formats
        Any of "docx", "pdf" and "xlsx", besides the pages.
    notebooks
        A folder of your own chapters.
    jobs, scheduler
        How many chapters to run at once, and a Dask scheduler's address.
    """

    files: Sequence[str | Path] = ()
    settings_file: str | Path = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    only: Sequence[str] = ()
    formats: Sequence[str] = ()
    notebooks: str | Path = ""
    jobs: int = 0
    scheduler: str = ""


@dataclass(frozen=True)
class Report:
    """A written report. `kept` lists edited files of the one before, under their new names."""

    index: Path
    summary: dict[str, Any]
    notes: list[str]
    kept: list[Path]


@dataclass(frozen=True)
class Prepared:
    """A request that has been checked, but whose data has not been read."""

    chapters: list[Chapter]
    settings: Settings
    parameters: dict[str, Any]
    documents: list[str]


def prepare(request: Request) -> Prepared:
    checks.whole(0, jobs=request.jobs)
    every = find_chapters(Path(request.notebooks or resources.workbook_folder() / "notebooks"))
    changes, parameters = _sort_parameters(request.parameters, every)
    settings = load_settings(request.settings_file or parameters.get("settings_file", ""))
    settings = change_settings(settings, changes)
    if not settings.is_set("station.language") and language() != settings.station.language:
        settings = change_settings(settings, {"language": language()})
    with speaking(settings.station.language):
        chapters = [
            replace(chapter, notebook=translate_notebook(chapter.notebook))
            for chapter in select_chapters(every, request.only)
        ]
    return Prepared(chapters, settings, parameters, document_names(request.formats))


def write_report(request: Request, output: str | Path, progress: bool = False) -> Report:
    """Run the chapters and write the report. On any failure the folder stays as it was.

    Parameters
    ----------
    request
        The data, settings and chapters.
    output
        The report's folder.
    progress
        Whether to show a progress bar.

    Returns
    -------
    The path of the front page as `index`, the `summary`, the reader's `notes`, and the new names of
    edited files that were `kept`.

    Examples
    --------
    >>> report = write_report(Request(only=["table1"]), "my_report")
    >>> round(report.summary["paper"]["table1_minutes"], 2)
    55.14
    """
    job = prepare(request)
    plans = any(chapter.plans for chapter in job.chapters)
    with speaking(job.settings.station.language), compiling(plans) as compiler:
        running = partial(run_notebooks, progress=progress, compiler=compiler)
        return _write(request, job, Path(output), running)


def _write(
    request: Request, job: Prepared, output: Path, running: Callable[..., dict[str, Outcome]]
) -> Report:
    named = request.files or job.parameters.get("data_file", [])
    files = [str(Path(file).expanduser().resolve()) for file in named]
    for file in (file for file in files if file != whole_letters(file)):
        raise YardError(text("{file}: its path has a damaged letter; rename it", file=file))
    seed = job.parameters.get("seed", 0)
    own = {name: value for name, value in job.parameters.items() if name not in _COMMON}
    pages = [f"{chapter.name}.{kind}" for chapter in job.chapters for kind in ("html", "ipynb")]
    pages += ["index.html", "methods.html", "summary.json", SETTINGS_COPY, RUN_FILE]
    folder.check_free(output, pages + job.documents)
    with folder.staging(output) as stage, temporary_folder() as cache:
        settings = Workbook(files, job.settings).settings
        (stage / SETTINGS_COPY).write_text(dump_settings(settings), encoding="utf-8")
        book = Workbook(files, stage / SETTINGS_COPY, seed, cache=Cache(Path(cache)))
        notes, run = book.data.warnings(), describe_run(book, own)
        values = own | {
            "data_file": files or str(book.data_file),
            "settings_file": SETTINGS_COPY,
            "seed": seed,
            "jobs": request.jobs or job.parameters.get("jobs", 1),
            "scheduler": request.scheduler or job.parameters.get("scheduler", ""),
        }
        # The kernels load the wagons themselves, and need the memory.
        del book
        gc.collect()
        pyarrow.default_memory_pool().release_unused()
        workers = request.jobs or _workers(run["wagons"] or 0)
        # A user's own notebooks may leave anything behind, and a used kernel keeps its memory.
        is_ours = all(chapter.is_bundled for chapter in job.chapters)
        reuse = is_ours and (run["wagons"] or 0) <= _LARGE_FILE_WAGONS
        running = partial(running, workers=workers, reuse=reuse)
        contents = _run_chapters(job.chapters, values, stage, cache, running)
        summary = complete_summary(run, contents)
        write_json(stage / "summary.json", summary)
        _write_run(stage, replace(request, files=files, parameters=own | {"seed": seed}))
        title = job.settings.station.name or _title(files, job.settings.reading.month)
        write_pages(stage, title, contents, summary, job.documents)
        if job.documents:
            write_documents(stage, job.documents, title, contents, summary)
        kept = folder.publish(stage, output)
    return Report(output / "index.html", summary, notes, kept)


def _workers(wagons: int) -> int:
    """Chapters at once. Each holds the wagon table, so those of a large file run in turn."""
    return 1 if wagons > _LARGE_FILE_WAGONS else min(loky.cpu_count(), 4)


def _run_chapters(
    chapters: list[Chapter],
    values: dict[str, Any],
    stage: Path,
    cache: str,
    running: Callable[[list[Job], Path], dict[str, Outcome]],
) -> list[Content]:
    (stage / "figures").mkdir()
    jobs = [_job(c, values, stage, cache) for c in sorted(chapters, key=lambda c: -c.seconds)]
    outcomes = running(jobs, stage)
    for name, outcome in outcomes.items():
        nbformat.write(outcome.notebook, stage / f"{name}.ipynb")
    return [read_content(chapter, outcomes[chapter.name]) for chapter in chapters]


def _write_run(stage: Path, request: Request) -> None:
    """What `--rerun` needs besides the copy of the settings."""
    kept = {name: getattr(request, name) for name in ("files", "parameters", "only", "formats")}
    kept["notebooks"] = request.notebooks and str(Path(request.notebooks).resolve())
    if not request.notebooks and resources.workbook_folder() != resources.bundled_folder():
        kept["notebooks"] = str(resources.workbook_folder() / "notebooks")
    write_json(stage / RUN_FILE, {"format_version": RUN_FORMAT, "request": kept})


def _sort_parameters(
    given: Mapping[str, Any], chapters: list[Chapter]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Changes to settings, and the notebooks' own parameters in the types of their defaults."""
    settings = setting_names()
    kinds = {
        name: type(value) if type(value) in (str, int, float, bool) else str
        for chapter in chapters
        for name, value in chapter.parameters().items()
    } | _COMMON
    changes, parameters = {}, {}
    for name, value in given.items():
        if name in settings:
            changes[name] = value
        elif name == "data_file" and isinstance(value, str):
            parameters[name] = [value]
        elif name in kinds:
            parameters[name] = convert(value, kinds[name], name)
        else:
            raise unknown("parameter", name, [*kinds, *settings])
    return changes, parameters


def _job(chapter: Chapter, values: dict[str, Any], stage: Path, cache: str) -> Job:
    declared = chapter.parameters()
    environment = {CACHE_VARIABLE: cache, FIGURES_VARIABLE: str(stage / "figures" / chapter.name)}
    environment[LANGUAGE_VARIABLE] = language()
    common = {name: values[name] for name in _COMMON} | {
        "settings_file": str(stage / SETTINGS_COPY)
    }
    values = values | ({"language": language()} if declared.get("language") else {})
    parameters = {name: value for name, value in values.items() if name in declared}
    told = declared | parameters | common | {HAS_CELL: bool(declared)}
    # In a file, since Windows limits a variable to fewer letters than a year's file names have.
    (file := Path(cache, f"{chapter.name}.json")).write_text(json.dumps(told, default=str))
    environment[resources.REPORT_VARIABLE] = str(file)
    return Job(chapter.name, chapter.for_report(), parameters, environment, chapter.plans)


def _title(files: list[str], month: str) -> str:
    if not files:
        return text("Yard report: the simulated demo station")
    return text(
        "Yard report: {files}",
        files=f"{first_few([Path(f).name for f in files], 1)} {month}".strip(),
    )


def write_json(path: Path, value: Any) -> None:
    written = json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False)
    # Half of a character, which a file's name may have, becomes an escape that JSON knows.
    path.write_text(written + "\n", encoding="utf-8", errors="backslashreplace")
