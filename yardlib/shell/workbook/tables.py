"""A DataFrame as plain rows, and those rows as HTML. Text is always escaped."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.words import moment, number, text, translated

# A frame's `attrs` may hold, under this key, sentences that must stand beside it.
NOTES = "notes"
SHOWN_ROWS = 60
KEPT_ROWS = 20_000
# A smaller number is taken for what rounding has left of a zero.
_RESIDUE = 1e-10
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


def as_frame(data: Any) -> pd.DataFrame:
    """What a pandas user would call a table, with flat headings and its index among the columns."""
    data = _formatted(data) if type(data).__name__ == "Styler" else data
    if isinstance(data, Mapping):
        data = (
            pd.Series(data)
            if all(map(pd.api.types.is_scalar, data.values()))
            else pd.DataFrame(data)
        )
    if not isinstance(data, pd.DataFrame | pd.Series):
        raise YardError(
            text("show.table takes a DataFrame or a Series, not {kind}", kind=type(data).__name__)
        )
    index, notes = data.index, data.attrs.get(NOTES, ())
    only_numbers = index.names == [None] and index.dtype.kind in "iu"
    if isinstance(data, pd.Series):
        only_numbers &= isinstance(index, pd.RangeIndex)
        data = data.to_frame(text("value") if data.name is None else data.name)
    if data.columns.nlevels > 1:
        data = data.set_axis([", ".join(filter(None, map(str, c))) for c in data.columns], axis=1)
    if not only_numbers:
        names = ["" if name is None else name for name in index.names]
        # A year or a code in the index is a name, and takes no separator of thousands.
        labels = index.to_frame(index=False).map(lambda v: str(v) if type(v) is int else v)
        data = pd.concat([labels.set_axis(names, axis=1), data.reset_index(drop=True)], axis=1)
    data = pd.concat([_as_days(data.iloc[:, n]) for n in range(data.shape[1])] or [data], axis=1)
    data.attrs = {NOTES: notes}
    return data


def _formatted(styler: Any) -> pd.DataFrame:
    """A styled frame with the formats of its cells. Colours and the like are left out."""
    frame = styler.data.astype(object)
    for (row, column), as_text in styler._display_funcs.items():
        frame.iat[row, column] = as_text(frame.iat[row, column])
    return frame


def _as_days(column: pd.Series) -> pd.Series:
    """Moments that are all midnights are dates."""
    if column.dtype.kind == "M" and column.equals(column.dt.normalize()):
        return column.dt.strftime("%Y-%m-%d")
    return column


def _cell(value: Any) -> Any:
    if isinstance(value, float) and value == math.inf:
        return "∞"
    if isinstance(value, timedelta):
        return str(pd.Timedelta(value).round("s")).removeprefix("0 days ")
    value = plain(value) if pd.api.types.is_scalar(value) else value
    return value if isinstance(value, str | int | float | None) else str(value)


def table_data(
    frame: pd.DataFrame, digits: Mapping[str, int], shows_small: bool = False
) -> dict[str, Any]:
    """Headings, rows and each column's decimals. A column of whole numbers has none.

    With `shows_small`, a column has decimals enough that no number is printed as zero.
    """
    rows: list[list[Any]] = [
        list(map(_cell, row))
        for row in frame.head(KEPT_ROWS).astype(object).itertuples(index=False)
    ]
    places = []
    for place, column in enumerate(frame.columns):
        sizes = [abs(row[place]) for row in rows if isinstance(row[place], float)]
        usual = 3 if column == "p_value" else 0 if all(s.is_integer() for s in sizes) else 2
        if shows_small and (least := min((s for s in sizes if s > _RESIDUE), default=1)) < 0.01:
            usual = 1 - math.floor(math.log10(least))
        places.append(digits.get(column, usual))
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


def table_text(table: Mapping[str, Any]) -> str:
    """The table in columns, for a terminal."""
    rows = [list(map(cell_text, row, table["digits"])) for row in table["rows"]]
    return pd.DataFrame(rows, columns=table["headings"]).to_string(index=False)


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
