"""Step 4: make the report, read it, and download it."""

import asyncio
import os
import re
from contextlib import suppress
from functools import partial
from html import unescape
from pathlib import Path
from urllib.parse import quote

from ipywidgets import IntProgress, VBox, Widget

from yardlib import resources
from yardlib.shell.app import markup
from yardlib.shell.app.controls import button, choice, folded, heading, html, refill, row, say, tick
from yardlib.shell.app.launch import Launch
from yardlib.shell.app.page import Page
from yardlib.shell.app.runs import FORMATS, ZIP, Run, available_formats, front_pages
from yardlib.shell.app.state import State
from yardlib.shell.running.chapters import Chapter, find_chapters
from yardlib.shell.translation.notebooks import translate_notebook
from yardlib.shell.workbook.display import no_maths
from yardlib.words import text

_POLL_SECONDS = 0.5
_EARLIER_RUNS = 10


def draw(page: Page) -> list[Widget]:
    state, run = page.state, page.state.run
    if run and state.is_running:
        return _progress(page, run)
    chapters = find_chapters(resources.workbook_folder() / "notebooks")
    start = page.does(state.start, [chapter.name for chapter in chapters])
    return [
        heading(text("The report"), text("A whole report takes a few minutes.")),
        row([button(text("Run"), start, primary=True), _loaded(state)]),
        folded(
            text("Choose chapters and formats"), _contents(state, chapters), page.opened, "contents"
        ),
        *_missing_formats(),
        *(_outcome(state, run) if run else []),
        *_earlier(state),
    ]


def _missing_formats() -> list[Widget]:
    words = text(
        "Word and PDF files need a part of yardlib that is not on this computer. Ask whoever "
        "installed yardlib to add its extra “documents”. You can still read the whole report "
        "here, print it, and download it for Excel."
    )
    return [say(words, "note")] if len(available_formats()) < len(FORMATS) else []


def _loaded(state: State) -> Widget:
    return html(markup.tag("b", text("Loaded: {name}", name=state.data_name)))


def _contents(state: State, chapters: list[Chapter]) -> list[Widget]:
    def keep_chapter(name: str, wanted: bool) -> None:
        (state.left_out.discard if wanted else state.left_out.add)(name)
        state.save()

    def keep_format(kind: str, wanted: bool) -> None:
        state.formats = [k for k in FORMATS if (wanted if k == kind else k in state.formats)]
        state.save()

    titles = {c.name: Chapter(c.name, translate_notebook(c.notebook)).title for c in chapters}
    kinds, possible = {"docx": "Word", "pdf": "PDF", "xlsx": "Excel"}, available_formats()
    return [
        *(
            tick(title, name not in state.left_out, partial(keep_chapter, name))
            for name, title in titles.items()
        ),
        row(
            tick(label, kind in state.formats, partial(keep_format, kind), kind in possible)
            for kind, label in kinds.items()
        ),
    ]


def _progress(page: Page, run: Run) -> list[Widget]:
    bar, words = IntProgress(layout={"width": "auto"}), html()

    def watch() -> None:
        if bar.comm is None:  # Another step is shown, or this one has been drawn anew.
            return
        run.poll()
        if run.status != "running":
            return page.draw()
        said = text("Reading the data…")
        if run.chapters:
            said = text("Chapters ready: {done} of {n}.", done=run.chapters_done, n=run.chapters)
        if 0 < run.chapters <= run.chapters_done:
            said = text("Writing the pages and documents…")
        bar.max, bar.value = run.chapters + 2, run.chapters_done + 1 if run.chapters else 0
        words.value = no_maths(markup.tag("p", said))
        later(_POLL_SECONDS)

    def later(seconds: float) -> None:
        with suppress(RuntimeError):  # Outside a kernel there is no loop.
            asyncio.get_running_loop().call_later(seconds, watch)

    later(0)
    hint = text("Keep this tab open: closing it stops the run. You may look at the other steps.")
    if page.state.launch.address:
        hint = text("You may look at the other steps, or reload the page. The run goes on.")
    stop = button(text("Stop"), page.does(run.stop))
    return [heading(text("The report is being made"), hint), bar, words, row([stop])]


def _address(launch: Launch, file: Path) -> str:
    if not launch.address:
        return markup.inline(file.read_bytes())
    return launch.address + quote(file.relative_to(Path(launch.runs).resolve()).as_posix())


def _outcome(state: State, run: Run) -> list[Widget]:
    if run.status == "stopped":
        return [say(text("The run was stopped, and no report was made."), "note")]
    if run.status == "failed":
        return [say(text("No report could be made: {reason}", reason=run.reason), "fault")]
    files = {
        text("Download for Word"): run.report / "report.docx",
        text("Download as PDF"): run.report / "report.pdf",
        text("Download for Excel"): run.report / "report.xlsx",
        text("Download all as a zip"): run.folder / ZIP,
    }
    links = [
        markup.download(
            label, _address(state.launch, file), state.file_name(text("report")) + file.suffix
        )
        for label, file in files.items()
        if file.exists()
    ]
    notes = []
    if run.made_from != state.inputs():
        notes.append(text("The data or settings have changed since this report. Press Run again."))
    ready = text("The report is ready, and is kept in {folder}", folder=run.folder)
    return [
        html(markup.tag("p", ready, "good"), markup.paragraphs(notes, "note"), *links),
        _reader(state.launch, run),
        html(_repeating(run)),
    ]


def _reader(launch: Launch, run: Run) -> Widget:
    index = run.report / "index.html"
    if launch.address:
        apart = markup.link(text("Open the report in a tab of its own"), _address(launch, index))
        return html(f"<p>{apart}</p>", markup.frame(text("The report"), _address(launch, index)))
    # JupyterLab does not serve the pages, so a list stands in for the links between them.
    box = VBox()

    def show(file: Path) -> None:
        unlinked = re.sub(r'(<a [^>]*?)href="[^"]*"', r"\1", file.read_text(encoding="utf-8"))
        refill(box, [html(markup.frame(text("The report"), document=unlinked))])

    show(index)
    titles = {file: _title(file) for file in [index, *sorted(run.report.glob("*.html"))]}
    return VBox([row([say(text("Page")), choice(titles, index, show)]), box])


def _title(file: Path) -> str:
    found = re.search(r"<title>(.*?)</title>", file.read_text(encoding="utf-8"))
    return unescape(found[1]) if found else file.stem


def _repeating(run: Run) -> str:
    how = text("Its folder keeps the uploaded files, the settings and this command.")
    shell = [text("The command is written for PowerShell.")] * (os.name == "nt")
    inside = markup.paragraphs([how, *shell]) + markup.tag("pre", run.command)
    return f"<details>{markup.tag('summary', text('How to repeat this run'))}{inside}</details>"


def _earlier(state: State) -> list[Widget]:
    pages = front_pages(Path(state.launch.runs).resolve()) if state.launch.address else []
    pages = [page for page in pages if not state.run or page.parent != state.run.report]
    links = [
        markup.link(f"{page.parent.parent.name}: {_title(page)}", _address(state.launch, page))
        for page in pages[:_EARLIER_RUNS]
    ]
    return [heading(text("Earlier reports")), html("<br>".join(links))] if links else []
