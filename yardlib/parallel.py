"""Independent tasks on this machine through loky or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import loky

from yardlib import checks
from yardlib.checks import missing_extra
from yardlib.errors import YardError
from yardlib.progress import progress_bar
from yardlib.words import language, text, use_language

T = TypeVar("T")
# On Windows, Ctrl+C does not end a wait that has no time limit. So each wait is cut into these.
WAKING_SECONDS = 0.2
_CONNECT_SECONDS = 10
_CLUSTER_BATCH = 64
# The workers already fill the cores, so threads within each would only contend.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Workers:
    """Where tasks run. Each task carries its own seed, so this never changes a result."""

    jobs: int = 1
    scheduler: str = ""
    progress: bool = False

    def __post_init__(self) -> None:
        checks.whole(1, jobs=self.jobs)

    def map(self, work: Callable[..., T], tasks: Sequence[tuple[Any, ...]], unit: str) -> list[T]:
        """`work(*task)` for each task, in order."""
        calls = [partial(_in_language, language(), work, *task) for task in tasks]
        results = []
        with progress_bar(len(calls), unit, self.progress and len(calls) > 1) as bar:
            for result in self._on_cluster(calls) if self.scheduler else self._here(calls):
                results.append(result)
                bar.update()
        return results

    def _here(self, calls: list[Any]) -> Iterator[Any]:
        # Not through joblib, whose folder for shared arrays must have an ASCII name on Windows.
        if self.jobs == 1 or len(calls) < 2:
            yield from (call() for call in calls)
            return
        pool = loky.get_reusable_executor(self.jobs, timeout=300, env=_ONE_THREAD)
        try:
            for future in [pool.submit(call) for call in calls]:
                while not wait([future], WAKING_SECONDS).done:
                    pass
                yield future.result()
        except BaseException:
            pool.shutdown(wait=False, kill_workers=True)
            raise

    def _on_cluster(self, calls: list[Any]) -> Iterator[Any]:
        with cluster_client(self.scheduler) as client:
            for start in range(0, len(calls), _CLUSTER_BATCH):
                batch = calls[start : start + _CLUSTER_BATCH]
                yield from client.gather([client.submit(call, pure=False) for call in batch])


def _in_language(code: str, work: Callable[..., T], *task: Any) -> T:
    if code != language():
        use_language(code)
    return work(*task)


@contextmanager
def cluster_client(address: str) -> Iterator[Any]:
    """A connection to the user's Dask scheduler, or a refusal that says why there is none."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise YardError(
            text("no Dask scheduler answers at {address} ({error})", address=address, error=error)
        ) from None
    with client:
        try:
            # A cluster that scales itself starts its first worker only when it is given a task.
            if not client.nthreads():
                client.submit(int, pure=False).result(timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise YardError(
                text(
                    "the Dask cluster at {address} has no workers; "
                    "start one with: dask worker {address}",
                    address=address,
                )
            ) from None
        yield client
