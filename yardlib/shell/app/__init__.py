"""From a spreadsheet to a report in the browser. Imports wait, so that a run starts quickly."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from yardlib.shell.app.page import Page


def open_page() -> "Page":
    """The page that leads from a file to a report. It writes nothing until it is used.

    Returns
    -------
    A widget, to be shown as the value of a cell.

    Examples
    --------
    >>> open_page()
    Run this cell in JupyterLab to get the page.
    """
    from yardlib.shell.app.launch import Launch
    from yardlib.shell.app.page import Page
    from yardlib.shell.app.state import State
    from yardlib.shell.app.steps import STEPS

    return Page(State(Launch.of_kernel()), STEPS)
