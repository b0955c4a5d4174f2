"""Make tables readable in Word: pandoc gives them equal columns, large type and no lines."""

import re
import zipfile
from pathlib import Path

_SMALL = '<w:rPr><w:sz w:val="17"/></w:rPr>'
_LINES = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="BBBBBB"/>'
    for side in ("top", "bottom", "insideH")
)


def with_column_widths(html: str) -> str:
    """Give each column of each table a width that suits its text."""

    def sized(table: re.Match[str]) -> str:
        rows = [
            re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row) for row in table[2].split("</tr>")[:-1]
        ]
        needs = [
            3
            + max([*map(len, heading.split()), *(min(len(cell), 24) for cell in cells)], default=0)
            for heading, *cells in zip(*rows, strict=False)
        ]
        columns = "".join(f'<col style="width:{100 * need // sum(needs)}%">' for need in needs)
        return f"{table[1]}<colgroup>{columns}</colgroup>{table[2]}"

    return re.sub(r"(?s)(</caption>)(.*?</table>)", sized, html)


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
