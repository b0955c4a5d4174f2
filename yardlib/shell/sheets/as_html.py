"""The sorting sheet as a piece of HTML. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from yardlib.sorting.sheet import SortingSheet


def _tags(name: str, texts: Iterable[object]) -> str:
    return "".join(f"<{name}>{escape(str(words))}</{name}>" for words in texts)


def sheet_html(
    sheet: SortingSheet, notes: Sequence[str], title: str = "h1", part: str = "h2"
) -> str:
    """`title` and `part` are the tags of its headings."""
    body = [_tags(title, [sheet.title]), _tags("p", [*sheet.opening, *notes])]
    for heading, cuts in sheet.cycles.items():
        rows = "".join(f"<tr>{_tags('td', cut)}</tr>" for cut in cuts)
        head = f"<thead><tr>{_tags('th', sheet.headings)}</tr></thead>"
        body += [_tags(part, [heading]), f"<table>{head}{rows}</table>"]
    return "".join([*body, _tags(part, [sheet.finish]), _tags("p", [sheet.order])])
