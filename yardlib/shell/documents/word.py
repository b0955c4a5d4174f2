"""The report as a Word file, with Word's own fields for captions, references and contents."""

import io
import zipfile
from datetime import datetime
from itertools import compress
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from yardlib.shell.documents.manuscript import Label, Manuscript, surround
from yardlib.words import text

_TEXT_WIDTH, _NUMBER_WIDTH = Cm(17), Cm(1.8)
_UNBROKEN_ROWS = 22
_FONT = "Times New Roman"
_BEGIN, _SEPARATE, _END = (
    f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
)


def word_file(manuscript: Manuscript, created: datetime) -> bytes:
    for link, label in list(manuscript.references()):
        case = "" if link.text == label.words else " \\* Lower"
        _replace(link, _field(f"REF {label.mark} \\h{case}", link.text))
    for label in manuscript.labels():
        _replace(label.element, _caption(label))
    for equation in manuscript.equations():
        _number_beside(equation)
    every = manuscript.tree.xpath("//h2")
    sheets = [every.index(sheet[0]) for sheet in manuscript.sheets()]
    crowded = [table in manuscript.crowded for table in manuscript.tree.iter("table")]
    made = manuscript.convert("--to=docx", seconds=int(created.timestamp()))
    document = docx.Document(io.BytesIO(made))
    _set_styles(document)
    _set_tables(document)
    _set_pages(document)
    headings = document.element.xpath("//w:p[w:pPr/w:pStyle/@w:val='Heading2']")
    for place in sheets:
        _set_sheet(headings[place])
    # The tables that hold equations have no style.
    for table in compress(document.element.xpath("//w:tbl[w:tblPr/w:tblStyle]"), crowded):
        _set_small_print(table, "SmallTableText")
    _add_contents(document)
    return _saved(document, created)


def _run(words: str) -> str:
    return f'<w:r><w:t xml:space="preserve">{escape(words)}</w:t></w:r>' if words else ""


def _opening(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText></w:r>'
    return _BEGIN + code + _SEPARATE


def _field(instruction: str, shown: str) -> str:
    return _opening(instruction) + _run(shown) + _END


def _bookmark(mark: str, inside: str) -> str:
    """A bookmark named as Word names its own: four characters, and a number that is its id."""
    start = f'<w:bookmarkStart w:id="{mark[4:]}" w:name="{mark}"/>'
    return f'{start}{inside}<w:bookmarkEnd w:id="{mark[4:]}"/>'


def _caption(label: Label) -> str:
    before, _, after = label.words.partition(label.number)
    chapter, _, count = label.number.rpartition(".")
    # LibreOffice ignores \s, which starts again at each heading; both programs obey \r.
    restart = " \\r 1" if count == "1" else ""
    # Word's own captions continue a sequence that has the name which they use.
    names = {"table": text("Table"), "figure": text("Figure"), "equation": text("Equation")}
    sequence = _field(f"SEQ {names[label.kind]} \\* ARABIC{restart}", count)
    return _bookmark(label.mark, _run(f"{before}{chapter}.") + sequence + _run(after))


def _replace(element: Any, runs: str) -> None:
    element.text = ""
    surround(element, runs)


def _number_beside(equation: Any) -> None:
    """A table without lines: in one paragraph with its number, Word would shrink the formula."""
    number = equation[-1]
    widths = [_TEXT_WIDTH.twips - _NUMBER_WIDTH.twips, _NUMBER_WIDTH.twips]
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    left, right = (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>'
        for width in widths
    )
    surround(
        equation,
        '<w:tbl><w:tblPr><w:tblW w:w="5000" w:type="pct"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid><w:tr>{left}",
        f'</w:tc>{right}<w:p><w:pPr><w:jc w:val="right"/></w:pPr>{number.get("data-before")}</w:p>'
        "</w:tc></w:tr></w:tbl>",
    )
    number.drop_tree()


def _element(tag: str, inside: str = "") -> Any:
    return parse_xml(f"<w:{tag} {nsdecls('w')}>{inside}</w:{tag}>")


def _set_styles(document: Any) -> None:
    """pandoc's own styles have coloured headings, and tables in large type with no lines."""
    styles = {style.style_id: style for style in document.styles}
    for fonts in document.styles.element.xpath(".//w:rFonts[@w:asciiTheme]"):
        fonts.attrib.clear()
        fonts.attrib.update({qn(f"w:{script}"): _FONT for script in ("ascii", "hAnsi", "cs")})
    for name, size in (("Title", 22), ("Heading1", 16), ("Heading2", 13), ("Heading3", 12)):
        for font in (styles[name].font, styles[f"{name}Char"].font):
            font.size, font.bold, font.color.rgb = Pt(size), True, RGBColor(0, 0, 0)
    styles["Heading1"].paragraph_format.page_break_before = True
    styles["Caption"].font.size, styles["Caption"].font.italic = Pt(10), False
    styles["TableCaption"].paragraph_format.space_before = Pt(12)
    cells = document.styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH)
    cells.base_style, cells.font.size = styles["Compact"], Pt(9)
    small = document.styles.add_style("Small Table Text", WD_STYLE_TYPE.PARAGRAPH)
    small.base_style, small.font.size = cells, Pt(8)
    tight = document.styles.add_style("Sheet Text", WD_STYLE_TYPE.PARAGRAPH)
    tight.base_style, tight.paragraph_format.line_spacing = small, Pt(9)
    tight.paragraph_format.space_before = tight.paragraph_format.space_after = Pt(0)
    styles["CaptionedFigure"].paragraph_format.space_before = Pt(12)
    for style in document.element.xpath(".//w:tc/w:p/w:pPr/w:pStyle[@w:val='Compact']"):
        style.set(qn("w:val"), cells.style_id)
    lines = "".join(
        f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="BBBBBB"/>'
        for side in ("top", "bottom", "insideH")
    )
    margins = styles["Table"].element.xpath("w:tblPr/w:tblCellMar")[0]
    margins.addprevious(_element("tblBorders", lines))


def _set_tables(document: Any) -> None:
    """Headings are bold, and each row stays on one page, as does a short table."""
    for table in document.tables:
        rows = table._tbl.tr_lst
        for row in rows:
            row.get_or_add_trPr().insert(0, _element("cantSplit"))
        for row in rows[:-1] if len(rows) <= _UNBROKEN_ROWS else rows[:4]:
            for paragraph in row.iter(qn("w:p")):
                paragraph.get_or_add_pPr().keepNext_val = True
        for run in table._tbl.xpath("w:tr[w:trPr/w:tblHeader]//w:r"):
            run.get_or_add_rPr().get_or_add_b()


def _set_small_print(part: Any, style: str) -> None:
    for paragraph in part.iter(qn("w:p")):
        paragraph.style = style
    if part.tag == qn("w:tbl"):
        sides = "".join(f'<w:{side} w:w="50" w:type="dxa"/>' for side in ("left", "right"))
        later = ("w:tblLook", "w:tblCaption")
        part.tblPr.insert_element_before(_element("tblCellMar", sides), *later)


def _set_sheet(heading: Any) -> None:
    """A sorting sheet has its own page, and is set tightly enough for most trains to need one."""
    heading.pPr.pageBreakBefore_val, heading.pPr.spacing_before = True, Pt(0)
    for part in list(heading.itersiblings(qn("w:p"), qn("w:tbl"))):
        if getattr(part, "style", "") in ("Heading1", "Heading2"):
            if part.style == "Heading2":
                part.pPr.pageBreakBefore_val = True
            return
        is_caption = getattr(part, "style", "") == "TableCaption"
        _set_small_print(part, "SheetText")
        if part.tag == qn("w:tbl"):
            continue
        if not part.xpath("*[not(self::w:pPr)]"):
            part.getparent().remove(part)
        else:
            part.pPr.spacing_before, part.pPr.keepNext_val = Pt(4), is_caption


def _set_pages(document: Any) -> None:
    section = document.sections[0]
    section.page_width, section.page_height = Cm(21), Cm(29.7)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(2)
    section.header_distance = section.footer_distance = Cm(1)
    section.gutter = Cm(0)
    footer = section.footer.paragraphs[0]
    footer.style, footer.alignment = document.styles["Normal"], WD_ALIGN_PARAGRAPH.CENTER
    footer._p.extend(_element("p", _field("PAGE", "1")))


def _add_contents(document: Any) -> None:
    """A table of contents that holds its entries already. Only Word can tell their pages."""
    style = document.styles.add_style("toc 1", WD_STYLE_TYPE.PARAGRAPH, builtin=True)
    style.paragraph_format.space_after = Pt(4)
    style.paragraph_format.tab_stops.add_tab_stop(
        _TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
    )
    headings = document.element.xpath("w:body/w:p[w:pPr/w:pStyle/@w:val='Heading1']")
    entries = []
    for place, heading in enumerate(headings):
        mark = f"_Toc{800_000_000 + place}"
        entries.append(f'<w:hyperlink w:anchor="{mark}">{_run(heading.text)}</w:hyperlink>')
        start, end = _element("p", _bookmark(mark, ""))
        heading.insert(1, start)
        heading.append(end)
    entries[0] = _opening('TOC \\o "1-1" \\h \\z') + entries[0]
    hint = text("For page numbers, right-click this list and choose Update Field.")
    lines = [("TOCHeading", _run(text("Contents"))), *((style.style_id, e) for e in entries)]
    for name, runs in [*lines, ("Caption", _run(hint) + _END)]:
        headings[0].addprevious(_element("p", f'<w:pPr><w:pStyle w:val="{name}"/></w:pPr>{runs}'))
    title = next(style for style in document.styles if style.style_id == "TOCHeading")
    title.paragraph_format.page_break_before = False
    title.font.bold, title.font.color.rgb = True, RGBColor(0, 0, 0)


def _saved(document: Any, created: datetime) -> bytes:
    """python-docx stamps the archive's members with the present time."""
    stamped, fixed = io.BytesIO(), io.BytesIO()
    document.save(stamped)
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(fixed, "w") as target:
        for name in source.namelist():
            member = zipfile.ZipInfo(name, created.timetuple()[:6])
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
    return fixed.getvalue()
