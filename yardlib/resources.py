"""Where the notebooks and data files are: in a checkout, a wheel or a user's own copy."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from yardlib.errors import YardError
from yardlib.words import text

SETTINGS = "station.toml"
DEMO = "simulated_station.csv"
DEMO_SETTINGS = "simulated_station.toml"
COURSE, COURSE_SETTINGS = "course_project.csv", "course_project.settings.xlsx"
CITATION = "CITATION.cff"
DOMINANT_DEMO = "simulated_dominant_flows.csv"
# It names a file that tells a kernel what its report is about, lest it fall back on the demo.
REPORT_VARIABLE = "YARDLIB_REPORT"


def report_values() -> dict[str, Any]:
    """The parameters that a report gives the chapter it is running; empty outside a report."""
    file = os.environ.get(REPORT_VARIABLE)
    return json.loads(Path(file).read_bytes()) if file else {}


def bundled_folder() -> Path:
    """The folder that holds the `notebooks` and `data` of this installation."""
    package = Path(__file__).resolve().parent
    return package / "bundled" if (package / "bundled").is_dir() else package.parent


def workbook_folder() -> Path:
    """The copy made by `yardlib init` if we are working in one, or else the bundled folder."""
    for folder in (Path.cwd(), Path.cwd().parent):
        if (folder / "data" / SETTINGS).is_file() and any(folder.glob("notebooks/*.ipynb")):
            return folder
    return bundled_folder()


def data_file(name: str) -> Path:
    """A file of `data`, from the user's copy where that has it."""
    own = workbook_folder() / "data" / name
    return own if own.is_file() else bundled_folder() / "data" / name


def copy_workbook(target: Path, rewrite: Callable[[Path], bytes] = Path.read_bytes) -> list[Path]:
    """Copy the notebooks, settings, demo data and citations to `target`, overwriting nothing."""
    home = bundled_folder()
    sources = sorted(home.glob("notebooks/*.ipynb"))
    sources += [
        home / "data" / name
        for name in (SETTINGS, DEMO, DEMO_SETTINGS, DOMINANT_DEMO, COURSE, COURSE_SETTINGS)
    ]
    sources.append(home / CITATION)
    copies = {target / source.relative_to(home): rewrite(source) for source in sources}
    for copy, content in copies.items():
        if copy.exists() and copy.read_bytes() != content:
            raise YardError(
                text("{file} already exists and differs; choose an empty folder", file=copy)
            )
    for copy, content in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            copy.write_bytes(content)
    return list(copies)


def is_demo(source: Any) -> bool:
    """Whether a data file, or a list of just one, is the simulated demo station."""
    if isinstance(source, list | tuple) and len(source) == 1:
        source = source[0]
    return isinstance(source, str | Path) and Path(source).resolve() == data_file(DEMO).resolve()
