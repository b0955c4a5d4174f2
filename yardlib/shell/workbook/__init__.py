"""What a chapter works with: its inputs and shared results, and a way to show them."""

from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.opening import choose_station, open_chapter

__all__ = ["Display", "Workbook", "choose_station", "open_chapter"]
