"""The notebooks that make up a report, and their parameters."""

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from yardlib import resources
from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.shell.opening.parameters import COMPUTED, FILES, assigned
from yardlib.words import text

# Cells for learners in JupyterLab, which a report neither runs nor shows.
TEACHING_TAGS = {"teaching", "exercise", "solution", "interactive"}


def tags(cell: Any) -> set[str]:
    return set(cell.metadata.get("tags", []))


@dataclass(frozen=True)
class Chapter:
    name: str
    notebook: Any
    # Whether its file is, byte for byte, the one that comes with yardlib.
    is_bundled: bool = False

    @property
    def title(self) -> str:
        prose = "\n".join(c.source for c in self.notebook.cells if c.cell_type == "markdown")
        heading = re.search(r"^# (.+)", prose, re.MULTILINE)
        return heading[1] if heading else self.name

    @property
    def seconds(self) -> float:
        """The notebook's own estimate of its running time; long chapters start first."""
        return self.notebook.metadata.get("yardlib", {}).get("seconds", 0)

    @property
    def plans(self) -> bool:
        """Whether the notebook says that it needs the planner."""
        return self.notebook.metadata.get("yardlib", {}).get("plans", False)

    def parameters(self) -> dict[str, Any]:
        """The names and values in the cell tagged `parameters`."""
        source = "\n".join(c.source for c in self.notebook.cells if "parameters" in tags(c))
        with suppress(SyntaxError):
            if COMPUTED not in (values := assigned(source)[0]).values():
                return values
        raise YardError(
            text("{name}.ipynb: the parameters cell may hold only plain values", name=self.name)
        )

    def for_report(self) -> Any:
        notebook = deepcopy(self.notebook)
        notebook.cells = [cell for cell in notebook.cells if not tags(cell) & TEACHING_TAGS]
        return notebook


def _with_tag(notebook: Any) -> Any:
    """If no cell is tagged `parameters`, the first of plain values that names the data is."""
    if not any("parameters" in tags(cell) for cell in notebook.cells):
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            with suppress(SyntaxError):
                values = assigned(cell.source)[0]
                if values.keys() & FILES and COMPUTED not in values.values():
                    cell.metadata["tags"] = [*cell.metadata.get("tags", []), "parameters"]
                    break
    return notebook


def load_chapter(path: Path) -> Chapter:
    ours = resources.bundled_folder() / "notebooks" / path.name
    try:
        is_bundled = ours.is_file() and ours.read_bytes() == path.read_bytes()
        return Chapter(path.stem, _with_tag(nbformat.read(path, as_version=4)), is_bundled)
    except (ValueError, OSError, nbformat.ValidationError):
        raise YardError(
            text("{path}: this is not a notebook that can be opened", path=path)
        ) from None


def find_chapters(folder: Path) -> list[Chapter]:
    """The notebooks whose names start with a number from 01."""
    paths = [path for path in sorted(folder.glob("*.ipynb")) if re.match(r"0*[1-9]", path.name)]
    if not paths:
        raise YardError(text("{folder}: there are no numbered notebooks in it", folder=folder))
    return [load_chapter(path) for path in paths]


def select_chapters(chapters: list[Chapter], wanted: Sequence[str]) -> list[Chapter]:
    """The chapters named by number, by name or by a part of it; all if none is named."""
    chosen = set()
    for word in (part.strip() for typed in wanted for part in typed.split(",")):
        part = re.sub(r"[\s-]", "_", word.lower().removesuffix(".ipynb"))
        if part.isdecimal():
            found = [c.name for c in chapters if c.name.partition("_")[0] == part.zfill(2)]
        else:
            found = [c.name for c in chapters if part in c.name.lower()]
        if not found:
            raise unknown("chapter", word, [chapter.name for chapter in chapters])
        if len(found) > 1:
            raise YardError(
                text("chapter {name!r} could be any of {names}", name=word, names=", ".join(found))
            )
        chosen.add(found[0])
    return [chapter for chapter in chapters if chapter.name in chosen or not wanted]
