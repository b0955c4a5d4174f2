"""The report as Word, PDF and Excel files, from the packages of the extra `documents`."""

import os
import re
import subprocess
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from yardlib import checks
from yardlib.errors import ChapterFailed, missing_extra
from yardlib.rendering import word
from yardlib.rendering.content import Content
from yardlib.rendering.pages import TEMPLATES

_NEEDS = {"html": [], "docx": ["pypandoc"], "pdf": ["pypandoc", "typst"], "xlsx": ["xlsxwriter"]}
# A fixed date inside the files, so that the same report gives the same bytes.
_EPOCH_SECONDS = 946_684_800


def document_names(formats: Sequence[str]) -> list[str]:
    """The files that these formats add. Refuses at once if a package is missing."""
    wanted = dict.fromkeys(part.strip().lower() for text in formats for part in text.split(","))
    for kind in wanted:
        checks.one_of(_NEEDS, format=kind)
        if not all(map(find_spec, _NEEDS[kind])):
            raise missing_extra(f"--format {kind}", "documents")
    return [f"report.{kind}" for kind in wanted if kind != "html"]


def write_documents(
    folder: Path, names: list[str], title: str, contents: list[Content], summary: dict[str, Any]
) -> None:
    # pandoc loses tables when it reads notebooks, so it is given HTML, with the sharper figures.
    html = TEMPLATES.get_template("document.html").render(
        title=title, contents=contents, summary=summary
    )
    html = re.sub(r'<img src="[^"]*" data-print="([^"]+)"', r'<img width="100%" src="\1"', html)
    html = re.sub(r"</?div[^>]*>", "\n", html)
    if "report.docx" in names:
        _pandoc(folder, word.with_column_widths(html), "--output=report.docx")
        word.restyle(folder / "report.docx")
    if "report.pdf" in names:
        _write_pdf(folder, html)
    if "report.xlsx" in names:
        from yardlib.rendering.spreadsheet import write_spreadsheet

        write_spreadsheet(folder / "report.xlsx", title, contents, summary, _EPOCH_SECONDS)


def _pandoc(folder: Path, html: str, *arguments: str) -> bytes:
    import pypandoc

    done = subprocess.run(
        [pypandoc.get_pandoc_path(), "--from=html", *arguments],
        input=html.encode(),
        capture_output=True,
        cwd=folder,
        env=os.environ | {"SOURCE_DATE_EPOCH": str(_EPOCH_SECONDS)},
    )
    if done.returncode:
        raise ChapterFailed(f"pandoc failed: {done.stderr.decode(errors='replace')}")
    return done.stdout


def _write_pdf(folder: Path, html: str) -> None:
    import matplotlib
    import typst

    template = Path(__file__).parent / "templates" / "report.typst"
    source = _pandoc(folder, html, "--to=typst-smart", "--wrap=none", f"--template={template}")
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    try:
        compiler: Any = typst.Compiler(root=str(folder), font_paths=[str(fonts)])
        compiler.compile(source, str(folder / "report.pdf"))
    except typst.TypstError as error:
        raise ChapterFailed(f"the PDF could not be set: {error}") from None
