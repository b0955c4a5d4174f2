"""The report as a PDF, set by Typst."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import typst

from yardlib.errors import ChapterFailed
from yardlib.shell.documents.manuscript import TEMPLATE_FOLDER, Manuscript, surround
from yardlib.words import language, text


def pdf_file(manuscript: Manuscript) -> bytes:
    _mark_numbers(manuscript)
    for sheet in manuscript.sheets():
        _enclose(sheet, "sheet")
    for table in manuscript.crowded:
        _enclose([table], "small-print")
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    # Typst reads pictures only from files, and only from files under its root.
    with TemporaryDirectory(dir=manuscript.folder) as pictures:
        source = manuscript.convert(
            "--to=typst-smart",
            "--wrap=none",
            f"--extract-media={Path(pictures).name}",
            f"--template={TEMPLATE_FOLDER / 'report.typst'}",
            # Metadata would pass through the filter, which quotes text for Typst's markup.
            f"--variable=lang:{language().partition('_')[0]}",
            f"--metadata=contents:{text('Contents')}",
        )
        try:
            compiler: Any = typst.Compiler(root=str(manuscript.folder), font_paths=[str(fonts)])
            return compiler.compile(source)
        except typst.TypstError as error:
            raise ChapterFailed(text("the PDF could not be set: {cause}", cause=error)) from None


def _enclose(parts: list[Any], function: str) -> None:
    """Have neighbouring parts set by a function of the Typst template."""
    box = parts[0].makeelement("div")
    parts[0].addprevious(box)
    box.extend(parts)
    surround(box, f"#{function}[", "]")


def _mark_numbers(manuscript: Manuscript) -> None:
    for link, label in list(manuscript.references()):
        surround(link, f"#link(<{label.mark}>)[", "];")
    targets = {label.element: f"#metadata(none)<{label.mark}>" for label in manuscript.labels()}
    for equation in manuscript.equations():
        number = equation[-1]
        words = json.dumps(number.text, ensure_ascii=False)
        # An equation that the closing chapter repeats is no target.
        target = targets.pop(number, "")
        surround(equation, f"#[#set math.equation(numbering: (..) => {words})\n{target}", "]")
        number.drop_tree()
    for element, target in targets.items():
        surround(element, f"{target}#strong[", "];")
