"""Adjust pandoc's Word styles, which leave tables too large for the page and without lines."""

import re
import zipfile
from pathlib import Path

_SMALL = '<w:rPr><w:sz w:val="18"/></w:rPr>'
_LINES = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="BBBBBB"/>'
    for side in ("top", "bottom", "insideH")
)


def restyle(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        members = [(member, archive.read(member)) for member in archive.infolist()]
    with zipfile.ZipFile(path, "w") as archive:
        for member, content in members:
            is_styles = member.filename == "word/styles.xml"
            archive.writestr(member, _styles(content.decode()) if is_styles else content)


def _styles(xml: str) -> str:
    for style, before, added in (
        ("Compact", "</w:style>", _SMALL),
        ("Table", "<w:tblCellMar", f"<w:tblBorders>{_LINES}</w:tblBorders>"),
    ):
        xml = re.sub(rf'(?s)(w:styleId="{style}".*?)(?={before})', rf"\1{added}", xml, count=1)
    return xml
