"""The report as Word, PDF and Excel files. The first two need the extra `documents`."""

from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from yardlib import checks
from yardlib.checks import missing_extra
from yardlib.shell.documents.content import Content

_NEEDS = {"html": [], "docx": ["pypandoc", "docx"], "pdf": ["pypandoc", "typst"], "xlsx": []}
# A fixed date inside the files, so that the same report gives the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)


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
    """Each file is made in memory, so that a full disk is a plain OSError."""
    from yardlib.shell.documents.manuscript import Manuscript

    if "report.docx" in names:
        from yardlib.shell.documents.word import word_file

        made = word_file(Manuscript(folder, title, contents, summary), _CREATED)
        (folder / "report.docx").write_bytes(made)
    if "report.pdf" in names:
        from yardlib.shell.documents.pdf import pdf_file

        (folder / "report.pdf").write_bytes(pdf_file(Manuscript(folder, title, contents, summary)))
    if "report.xlsx" in names:
        from yardlib.shell.documents.spreadsheet import spreadsheet_file

        (folder / "report.xlsx").write_bytes(spreadsheet_file(title, contents, summary, _CREATED))
