"""What the command tells the page's kernel, and what the page assumes in JupyterLab."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

LAUNCH_VARIABLE = "YARDLIB_APP"
RUNS = "reports/runs"
MIB = 2**20
SERVED_UPLOAD_BYTES = 100 * MIB
# JupyterLab drops its connection at a message of 10 MiB.
_LAB_UPLOAD_BYTES = 9 * MIB


@dataclass(frozen=True)
class Launch:
    """`runs` gets a folder for each run; `address` is where the server offers it, if one does.

    Uploads wait in `scratch`, or else in the system's temporary folder. A run lasts as long as
    the process `server`, or else as the kernel. The page `follows_browser` if no language is set.
    """

    runs: str
    files: list[str] = field(default_factory=list)
    settings_file: str = ""
    changes: dict[str, Any] = field(default_factory=dict)
    seed: int = 0
    folder: str = "."
    address: str = ""
    scratch: str = ""
    server: int = 0
    follows_browser: bool = False

    @property
    def upload_bytes(self) -> int:
        return SERVED_UPLOAD_BYTES if self.address else _LAB_UPLOAD_BYTES

    def saved(self) -> str:
        """The path of a file that holds it. A variable may be too short for the files' names."""
        (file := Path(self.scratch, "launch.json")).write_text(json.dumps(asdict(self)))
        return str(file)

    @classmethod
    def of_kernel(cls) -> "Launch":
        if told := os.environ.pop(LAUNCH_VARIABLE, ""):
            launch = cls(**json.loads(Path(told).read_bytes()))
            # Voilà starts a kernel beside the notebook, and not where the command was given.
            os.chdir(launch.folder)
            return launch
        here = Path.cwd()
        return cls(str((here.parent if here.name == "notebooks" else here) / RUNS))
