"""Run notebooks in place, to refresh the outputs that are committed with them."""

import sys
from pathlib import Path

import loky
import nbformat

from yardlib.errors import ChapterFailed
from yardlib.shell.running.chapters import load_chapter
from yardlib.shell.running.execution import Job, run_notebooks


def refresh(paths: list[Path]) -> None:
    jobs = [Job(str(path), load_chapter(path).notebook) for path in paths]
    for path, outcome in run_notebooks(jobs, paths[0].parent, loky.cpu_count(), True).items():
        if outcome.skipped:
            raise ChapterFailed(f"{path}: {outcome.skipped}")
        for cell in outcome.notebook.cells:
            if not cell.metadata.get("tags"):
                cell.metadata.pop("tags", None)
            for output in cell.get("outputs", []):
                # A stored widget has no kernel behind it; its plain text asks to run the cell.
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
                output.get("metadata", {}).pop("yardlib", None)
        nbformat.write(outcome.notebook, path)


if __name__ == "__main__":
    refresh([Path(name) for name in sys.argv[1:]])
