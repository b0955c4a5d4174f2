"""The demo report against papermill and nbconvert on each of its notebooks in turn."""

import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from measuring import seconds, verdict

from yardlib.resources import bundled_folder
from yardlib.shell.running.chapters import find_chapters


def python(*arguments):
    subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True, capture_output=True)


def in_turn(folder):
    for chapter in find_chapters(bundled_folder() / "notebooks"):
        # The exercises are left out here too, so that both sides do the same work.
        notebook = folder / f"{chapter.name}.ipynb"
        nbformat.write(chapter.for_report(), notebook)
        python("papermill", notebook, notebook)
        python("nbconvert", "--to", "html", "--no-input", notebook)


with tempfile.TemporaryDirectory() as scratch:
    ours = seconds(lambda: python("yardlib", "report", "-o", Path(scratch, "report")), 1)
    peer = seconds(lambda: in_turn(Path(scratch)), 1)
figure = f"{ours:.0f} s against {peer:.0f} s, {peer / ours:.1f} times"
verdict("five times as fast as in turn, and under a minute", figure, peer / ours >= 5 and ours < 60)
