"""Kernels of this environment's own Python, and the certainty that none outlives a run."""

import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

from yardlib.shell.running.processes import end_processes


class Kernels:
    """Starts kernels in one folder, and can stop them all from another thread."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.processes: list[psutil.Process] = []
        self.stopped = False

    def stop(self) -> None:
        self.stopped = True
        end_processes(*self.processes)


class Kernel(AsyncKernelManager):
    """One kernel, which papermill starts when it first needs it, and leaves running."""

    def __init__(self, kernels: Kernels, environment: Mapping[str, str]) -> None:
        # With no folders to search, "python3" can only mean this interpreter.
        only_ours = KernelSpecManager(kernel_dirs=[])
        super().__init__(kernel_name="python3", kernel_spec_manager=only_ours)
        self._kernels, self._environment = kernels, environment
        self._clients: list[Any] = []
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # Chapters already fill the cores, so threads within each would only contend.
        variables = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        # Arrow's own allocator would hold on to what each step frees.
        variables |= {"ARROW_DEFAULT_MEMORY_POOL": "system"}
        # So would glibc's, which otherwise raises this threshold to the size of a column.
        variables |= {"MALLOC_MMAP_THRESHOLD_": "1048576", **os.environ, **self._environment}
        quiet = [*options.get("extra_arguments", []), "--log-level=ERROR"]
        options |= {"cwd": str(self._kernels.folder), "env": variables}
        await super().start_kernel(**options | {"extra_arguments": quiet, "stderr": self._errors})
        self._kernels.processes.append(psutil.Process(self.provisioner.pid))  # type: ignore[union-attr]
        if self._kernels.stopped:
            self._kernels.stop()

    def client(self, **options: Any) -> Any:
        self._disconnect()
        self._clients.append(super().client(**options))
        return self._clients[-1]

    def last_error(self) -> str:
        self._errors.seek(0)
        return "".join(self._errors.read().decode(errors="replace").strip().splitlines()[-1:])

    def close(self) -> None:
        self._disconnect()
        if self.has_kernel:
            # Without process groups, as on Windows, a kernel's workers would outlive it.
            with suppress(psutil.Error):
                end_processes(*psutil.Process(self.provisioner.pid).children())  # type: ignore[union-attr]
            run_sync(self.shutdown_kernel)(now=True)
        self._errors.close()

    def _disconnect(self) -> None:
        while self._clients:
            self._clients.pop().stop_channels()
