"""A DataFrame as plain rows, and those rows as HTML. Text is always escaped."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from yardlib.words import moment, number, text, translated

SHOWN_ROWS = 60
KEPT_ROWS = 20_000
_UNITS = {"_m": ", m", "_minutes": ", min", "_percent": ", %", "_h": ", h", "_kmh": ", km/h"}
_WORDS = {
    "p_value": "p-value",
    "aic": "AIC",
    "delta_aic": "ΔAIC",
    "chi_square": "χ²",
    "sum_p2": "Σp²",
    "log_likelihood": "log-likelihood",
}


def heading(column: Any) -> str:
    """A column's name for readers: `track_length_m` becomes `track length, m`.

    `headings.py` lists the library's own for the catalogues.
    """
    name = str(column)
    if not name.isidentifier():
        return translated(name)
    for suffix, unit in _UNITS.items():
        if name.endswith(suffix):
            name = name.removesuffix(suffix) + unit
    return translated(_WORDS.get(name, name.replace("_", " ")))


def plain(value: Any) -> Any:
    """A value that JSON can hold; floats keep ten digits, so that they repeat across machines."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    if pd.isna(value):
        return None
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value


def table_data(frame: pd.DataFrame, digits: Mapping[str, int]) -> dict[str, Any]:
    """Headings, rows and each column's decimals. A column of whole numbers has none."""
    rows: list[list[Any]] = [
        ["∞" if isinstance(value, float) and value == math.inf else plain(value) for value in row]
        for row in frame.head(KEPT_ROWS).astype(object).itertuples(index=False)
    ]
    places = []
    for place, column in enumerate(frame.columns):
        whole = all(row[place].is_integer() for row in rows if isinstance(row[place], float))
        places.append(digits.get(column, 3 if column == "p_value" else 0 if whole else 2))
    headings = [heading(column) for column in frame.columns]
    return {"headings": headings, "rows": rows, "digits": places, "length": len(frame)}


def cell_text(value: Any, digits: int) -> str:
    if isinstance(value, bool):
        return text("yes") if value else text("no")
    if isinstance(value, int | float):
        return number(value, f",.{digits if isinstance(value, float) else 0}f")
    if re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d", str(value)):
        with suppress(ValueError):
            return moment(datetime.fromisoformat(value))
    return "" if value is None else str(value)


def _cell_html(tag: str, aligned: str, words: str) -> str:
    unbroken = ";white-space:nowrap" * (tag == "td" and len(words) <= 20 and " " in words)
    return f'<{tag} style="text-align:{aligned}{unbroken}">{escape(words)}</{tag}>'


def table_html(table: Mapping[str, Any], caption: str) -> str:
    rows = table["rows"][:SHOWN_ROWS]
    aligned = [
        "right" if any(type(row[place]) in (int, float) for row in rows) else "left"
        for place in range(len(table["headings"]))
    ]

    def line(tag: str, texts: list[str]) -> str:
        cells = zip(aligned, texts, strict=True)
        return f"<tr>{''.join(_cell_html(tag, *cell) for cell in cells)}</tr>"

    if table["length"] > len(rows):
        caption += " " + text(
            "The first {shown} of {n:,} rows are shown.", shown=len(rows), n=table["length"]
        )
    body = "\n".join(line("td", list(map(cell_text, row, table["digits"]))) for row in rows)
    return (
        f'<table><caption style="text-align:left">{escape(caption)}</caption>\n'
        f"<thead>{line('th', table['headings'])}</thead>\n<tbody>\n{body}\n</tbody></table>"
    )
