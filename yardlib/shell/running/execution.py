"""Run notebooks through papermill, side by side, in this environment's own Python."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import closing
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
import papermill
import psutil
from nbclient.exceptions import DeadKernelError

from yardlib.errors import REFUSALS, ChapterFailed, YardError
from yardlib.parallel import WAKING_SECONDS
from yardlib.progress import progress_bar
from yardlib.shell.running.kernels import Kernel, Kernels
from yardlib.shell.scratch import temporary_folder
from yardlib.words import text

# Refusals that mean "this data cannot answer this question", not "this input is wrong".
_UNSUPPORTED = {kind.__name__ for kind in REFUSALS if kind is not YardError}
# Another program may take a kernel's port between its being chosen and being opened.
_STARTS = 3


@dataclass(frozen=True)
class Job:
    name: str
    notebook: Any
    parameters: Mapping[str, Any] = field(default_factory=dict)
    environment: Mapping[str, str] = field(default_factory=dict)
    plans: bool = False


@dataclass(frozen=True)
class Outcome:
    """An executed notebook. If the data could not support it, it ends early and says why."""

    notebook: Any
    skipped: str = ""


class _NotStarted(Exception):
    """The kernel died before it ran any cell."""


def run_notebooks(
    jobs: Sequence[Job],
    folder: Path,
    workers: int,
    progress: bool = False,
    reuse: bool = False,
    compiler: psutil.Popen | None = None,
) -> dict[str, Outcome]:
    """Run each job with `folder` as its working folder. The first failure stops the rest.

    With `reuse` a worker keeps its kernel, and so its imports, and clears only the variables
    between notebooks. That suits notebooks that are known to change nothing else.

    While a `compiler` prepares the planner, the jobs that need none go first, and the others wait.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    kernels, waiting = (
        Kernels(folder),
        deque(sorted(jobs, key=lambda job: bool(compiler) and job.plans)),
    )
    outcomes: dict[str, Outcome] = {}
    bar = progress_bar(len(jobs), text("chapter"), progress)

    if compiler:
        kernels.processes.append(compiler)
        bar.set_description(text("compiling the planner, this once"))

    def next_job() -> Job | None:
        try:
            job = waiting.popleft()
        except IndexError:
            return None
        if compiler and job.plans:
            compiler.communicate()
            bar.set_description("")
        return None if kernels.stopped else job

    def work() -> None:
        for name, outcome in _run_in_turn(next_job, waiting.appendleft, kernels, reuse):
            outcomes[name] = outcome
            bar.set_postfix_str(name, refresh=False)
            bar.update()

    with bar, ThreadPoolExecutor(workers) as pool:
        try:
            running = {pool.submit(work) for _ in range(workers)}
            while running:
                done, running = wait(running, WAKING_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
        except BaseException:
            kernels.stop()
            raise
    return outcomes


def _run_in_turn(
    next_job: Callable[[], Job | None],
    put_back: Callable[[Job], None],
    kernels: Kernels,
    reuse: bool,
) -> Iterator[tuple[str, Outcome]]:
    """Take jobs until none is left. A kernel belongs to the event loop of this thread."""
    failures = 0
    while job := next_job():
        with closing(Kernel(kernels, job.environment)) as kernel:
            try:
                yield job.name, _run(job, kernel)
                failures = 0
                while reuse and (job := next_job()):
                    yield job.name, _run(job, kernel, is_used=True)
            except _NotStarted as error:
                assert job is not None
                if (failures := failures + 1) == _STARTS:
                    raise ChapterFailed(
                        text(
                            "{chapter}: the kernel did not start ({cause})",
                            chapter=job.name,
                            cause=error,
                        )
                    ) from None
                put_back(job)


def _run(job: Job, kernel: Kernel, is_used: bool = False) -> Outcome:
    notebook = deepcopy(job.notebook)
    if is_used:
        clearing = (
            f"import os; os.environ.update({dict(job.environment)!r}); get_ipython().reset(False)"
        )
        notebook.cells.insert(0, nbformat.v4.new_code_cell(clearing))
    with temporary_folder() as scratch:
        output = Path(scratch, "executed.ipynb")
        try:
            papermill.execute_notebook(
                notebook,
                # papermill takes braces in a path for a template.
                str(output).replace("{", "{{").replace("}", "}}"),
                parameters=dict(job.parameters),
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=180,
                km=kernel,
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError:
            pass  # The saved notebook holds the error.
        except DeadKernelError as error:
            raise ChapterFailed(
                text("{chapter}: the kernel stopped ({cause})", chapter=job.name, cause=error)
            ) from None
        except RuntimeError as error:
            raise _NotStarted(kernel.last_error() or error) from None
        notebook = nbformat.read(output, as_version=4)
    if is_used:
        notebook.cells = [cell for cell in notebook.cells if cell.source != clearing]
        for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), 1):
            cell.execution_count = count
    return _outcome(job.name, notebook)


def _outcome(name: str, notebook: Any) -> Outcome:
    notebook.metadata.pop("papermill", None)
    notebook.metadata.pop("widgets", None)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "papermill-error-cell-tag" not in cell.metadata.get("tags", [])
    ]
    for place, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        # Looking at the outputs also catches sys.exit(), which papermill takes for success.
        for error in (out for out in cell.get("outputs", []) if out.output_type == "error"):
            kind = "".join(error.traceback).partition(":")[0]
            if kind in _UNSUPPORTED:
                reason = text("This chapter stops here: {reason}.", reason=error.evalue)
                cell.outputs[-1] = nbformat.v4.new_output("stream", text=reason)
                notebook.cells = notebook.cells[: place + 1]
                return Outcome(notebook, error.evalue)
            if kind == YardError.__name__:
                raise YardError(f"{name}: {error.evalue}")
            raise ChapterFailed(
                text(
                    "{chapter}, cell {cell}: {error}",
                    chapter=name,
                    cell=place + 1,
                    error=f"{error.ename}: {error.evalue}",
                )
            )
    return Outcome(notebook)
