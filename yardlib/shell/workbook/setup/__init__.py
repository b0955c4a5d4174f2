"""Write the set-up workbook: a station's settings as a form in Excel. `load_settings` reads it."""

from pathlib import Path

from yardlib.errors import YardError
from yardlib.shell.settings import change_settings
from yardlib.shell.settings.files import with_whole_paths
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.setup.excel import to_excel
from yardlib.shell.workbook.setup.sheets import setup_sheets
from yardlib.words import text

__all__ = ["setup_bytes", "write_setup"]


def setup_bytes(book: Workbook) -> bytes:
    """The .xlsx file for this data, filled in with the settings that are the user's own."""
    settings = with_whole_paths(book.settings, Path.cwd())
    sorting = settings.sorting
    listed = max(
        map(len, (sorting.track_names, sorting.track_lengths_m, sorting.track_distances_m))
    )
    if listed > sorting.tracks:
        # Left empty, the number of tracks would be read as that of the rows.
        settings = change_settings(settings, {"sorting.tracks": sorting.tracks})
    warning = text("Simulated data. What is taken from the wagon file describes no real station.")
    return to_excel(setup_sheets(book, settings), warning if book.simulated else "")


def write_setup(book: Workbook, path: str | Path) -> Path:
    """Write `setup_bytes` to a new file."""
    path = Path(path).expanduser()
    if path.suffix.lower() != ".xlsx":
        raise YardError(text("{file}: the name of a set-up workbook must end in .xlsx", file=path))
    content = setup_bytes(book)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise YardError(
            text("{file} already exists and is left as it is; choose another name", file=path)
        ) from None
    return path
