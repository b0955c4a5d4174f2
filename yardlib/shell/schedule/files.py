"""Write a day's plan-schedule to a file of the kind that its name asks for."""

from pathlib import Path

from yardlib import checks
from yardlib.errors import YardError
from yardlib.shell.excel import check_new, write_new
from yardlib.shell.schedule.choosing import Schedule
from yardlib.shell.schedule.figure import as_pdf
from yardlib.shell.schedule.pages import PAPERS, a4_pages, one_page
from yardlib.shell.schedule.spreadsheet import as_excel
from yardlib.shell.schedule.svg import as_svg
from yardlib.words import text

FORMS = (".pdf", ".svg", ".xlsx")


def check_request(path: Path, paper: str) -> None:
    """Refuse what cannot be written, before any time is spent on the day."""
    checks.one_of(PAPERS, paper=paper)
    if path.suffix.lower() not in FORMS:
        raise YardError(text("{file}: the name must end in .pdf, .svg or .xlsx", file=path))
    if paper == "A4" and path.suffix.lower() == ".svg":
        raise YardError(text("an SVG file is one page; for several A4 pages, ask for a PDF"))
    check_new(path, path.suffix.lower())


def day_content(schedule: Schedule, form: str, paper: str = "A3") -> bytes:
    if form == ".xlsx":
        return as_excel(schedule)
    scenes = a4_pages(schedule) if paper == "A4" else [one_page(schedule, paper)]
    return as_pdf(scenes, schedule.title) if form == ".pdf" else as_svg(scenes[0]).encode()


def write_day(schedule: Schedule, path: str | Path, paper: str = "A3") -> Path:
    """Write the plan-schedule of a day to a new file. An existing file is never replaced.

    Parameters
    ----------
    schedule
        The day, from `plan_day`.
    path
        A name that ends in .pdf, .svg or .xlsx.
    paper
        "A3", "A2", "A1" or "A0" for one sheet, or a larger one if the rows need it; or "A4" to
        spread a PDF over several pages.

    Returns
    -------
    The file's path.

    Examples
    --------
    >>> write_day(plan_day(Workbook()), "day.svg").read_text(encoding="utf-8")[:4]
    '<svg'
    """
    check_request(path := Path(path).expanduser(), paper)
    write_new(path, day_content(schedule, path.suffix.lower(), paper), path.suffix.lower())
    return path
