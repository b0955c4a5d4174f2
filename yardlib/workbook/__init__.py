"""What a chapter works with: its inputs and shared results, and a way to show them."""

from yardlib.workbook.book import Workbook
from yardlib.workbook.display import Display

__all__ = ["Display", "Workbook"]
