"""ASOUP wagon lists: messages 02, 902 and 904.

The layout is worked out from print-outs, not from the specification; see docs/inputs.md.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.reading import records
from yardlib.reading.options import METRES_PER_UNIT, ReadOptions
from yardlib.reading.sources import WagonList

_CODES = ("02", "902", "904")
_DIGIT_TWINS = str.maketrans("OoОоЗ", "00003")
_SERVICE_FIELDS = 13
_WAGON_FIELDS = 14
_FIELDS_ADDED_BY_904 = 3
_WAGON_START = re.compile(r"\s*\d{1,3}\s+\d{8}(\s|$)")
# No wagon in service is longer than about this many conventional wagons on a train's average.
_LONGEST_MEAN_WAGON = 2.2


@dataclass
class _Message:
    row: int
    code: str
    train: str
    from_tail: bool
    arrived: datetime
    conventional_length: int
    wagons: list[tuple[int, int, str, str, float]] = field(default_factory=list)


def read_wagon_list(source: WagonList, options: ReadOptions) -> records.Part:
    """The wagons of every message in a print-out; the text around them is set aside."""
    lines = re.split(r"\r\n|\r|\n", source.text)
    ends_mid_line = bool(lines[-1].strip())
    lines = lines if ends_mid_line else lines[:-1]
    messages: list[_Message] = []
    set_aside: dict[int, str] = {}
    notes: list[str] = []
    current = None
    for row, line in enumerate(lines, 1):
        where = f"{source.name}, row {row}"
        text, closed, rest = line.translate(_DIGIT_TWINS).partition(":)")
        is_last = row == len(lines) and ends_mid_line
        if "(:" in rest:
            raise YardError(f"{where}: two messages share a line; put each on its own")
        if "(:" in text:
            current = _service_phrase(text.partition("(:")[2].split(), row, where, options.year)
            messages += [current] if current else []
            set_aside[row] = records.HEADER if current else "another kind of message"
        elif current and _continues(current, text, is_last):
            current.wagons.append((row, *_wagon_phrase(text.split(), current.code, where)))
            if is_last and not closed:
                notes.append(
                    f"{where}: the list ends without ':)' or a line end; check that train "
                    f"{current.train} is whole."
                )
        elif _WAGON_START.match(text) and len(text.split()) >= _WAGON_FIELDS:
            raise YardError(f"{where}: a wagon phrase stands outside any wagon list")
        elif is_last and text.strip() == "(":
            raise YardError(f"{where}: the wagon list is cut off in a service phrase")
        else:
            set_aside[row] = records.NOT_A_WAGON if line.strip() else records.EMPTY
        current = None if closed else current
    if not messages:
        raise YardError(f"{source.name}: no wagon list 02, 902 or 904 is in it")
    wagons = _wagon_table(messages, source.name, notes)
    if not options.year:
        notes.append(
            f"{source.name}: wagon lists give no year, so arrivals are left empty; "
            "the option year fills them in."
        )
    codes = sorted({message.code for message in messages})
    columns = [
        ("service phrase, index", "train", ""),
        ("service phrase, day and time", "arrived", ""),
        ("wagon phrase, field 1", "position", ""),
        ("wagon phrase, field 2", "wagon", ""),
        ("wagon phrase, field 5", "destination", ""),
    ]
    if "904" in codes:
        columns.append(("wagon phrase, last field but one", "length", "conventional × 100"))
    form = f"ASOUP wagon list {', '.join(codes)} in {source.encoding.upper()}"
    reasons = pd.Series(set_aside, dtype="str")
    return records.Part(source.name, form, None, columns, len(lines), wagons, reasons, notes)


def _continues(message: _Message, text: str, is_last: bool) -> bool:
    """Whether a line is, or set out to be, the next wagon phrase of an open message."""
    fields = text.split()
    if not fields or not fields[0].isdecimal() or len(fields[0]) > 3:
        return False
    if len(fields) >= _WAGON_FIELDS:
        return True
    is_next = int(fields[0]) == (message.wagons[-1][1] + 1 if message.wagons else 1)
    numeric = all(re.fullmatch(r"[\d/]+", part) for part in fields)
    return numeric and (is_next or is_last or len(fields) > 3)


def _service_phrase(fields: list[str], row: int, where: str, year: int) -> _Message | None:
    code = fields[0].lstrip("0").zfill(2) if fields else ""
    if len(fields) > 1 and code not in _CODES:
        return None
    if len(fields) < _SERVICE_FIELDS:
        raise YardError(f"{where}: the wagon list is cut off in a service phrase")
    if not all(part.isdecimal() for part in fields[:_SERVICE_FIELDS]):
        raise YardError(f"{where}: the service phrase has a field that is not a number")
    if fields[6] not in ("1", "2"):
        raise YardError(f"{where}: the listing sign is {fields[6]!r}, not 1 or 2")
    day, month, hour, minute, length = map(int, fields[7:12])
    try:
        arrived = datetime(year or records.NO_YEAR, month, day, hour, minute)
    except (ValueError, OverflowError):
        raise YardError(f"{where}: {' '.join(fields[7:11])} is no day and time") from None
    return _Message(row, code, "-".join(fields[3:6]), fields[6] == "2", arrived, length)


def _wagon_phrase(fields: list[str], code: str, where: str) -> tuple[int, str, str, float]:
    needed = _WAGON_FIELDS + _FIELDS_ADDED_BY_904 * (code == "904")
    whole = len(fields) >= needed and len(fields[_WAGON_FIELDS - 1]) >= 3
    if whole and code == "904":
        whole = all(re.fullmatch(r"\d{4}", part) for part in fields[-_FIELDS_ADDED_BY_904:])
    if not whole:
        raise YardError(f"{where}: the wagon list is cut off in the middle of a wagon phrase")
    if not re.fullmatch(r"\d{8}", fields[1]):
        raise YardError(f"{where}: the wagon number {fields[1]!r} is not 8 digits")
    if not re.fullmatch(r"\d{5,6}", fields[4]):
        raise YardError(f"{where}: the destination {fields[4]!r} is not a station code")
    hundredths = int(fields[-2]) if code == "904" else 0
    length_m = round(hundredths * METRES_PER_UNIT["conventional"] / 100, 2) or np.nan
    return int(fields[0]), fields[1], fields[4], length_m


def _wagon_table(messages: list[_Message], name: str, notes: list[str]) -> pd.DataFrame:
    rows = []
    for message in messages:
        where = f"{name}, row {message.row}"
        if not message.wagons:
            raise YardError(f"{where}: the list of train {message.train} is cut off: no wagons")
        lengths_m = sum(wagon[4] for wagon in message.wagons)
        listed = lengths_m / METRES_PER_UNIT["conventional"] + 2
        if np.isnan(listed):
            listed = _LONGEST_MEAN_WAGON * len(message.wagons)
        if message.conventional_length > listed:
            notes.append(
                f"{where}: train {message.train} is stated as {message.conventional_length} "
                f"conventional wagons, but {len(message.wagons)} are listed; it may be cut off."
            )
        if message.from_tail:
            notes.append(f"{where}: train {message.train} has sign 2 (from the tail): reversed.")
        last = max(wagon[1] for wagon in message.wagons)
        for row, position, *wagon in message.wagons:
            position = last + 1 - position if message.from_tail else position
            rows.append((row, message.train, float(position), *wagon, message.arrived, ""))
    return pd.DataFrame(rows, columns=["row", *records.COLUMNS, "label"]).set_index("row")
