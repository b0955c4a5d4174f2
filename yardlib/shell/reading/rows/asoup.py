"""ASOUP wagon lists: messages 02, 902 and 904.

The layout is worked out from print-outs, not from the specification; see docs/inputs.md.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pandas as pd

from yardlib.errors import YardError
from yardlib.shell.reading import records
from yardlib.shell.reading.formats.sources import WagonList
from yardlib.shell.reading.options import METRES_PER_UNIT
from yardlib.shell.reading.refusals import NoWagonTable, at
from yardlib.words import counted, first_few, text

_CODES = ("02", "902", "904")
_DIGIT_TWINS = str.maketrans("OoОоЗ", "00003")
_SERVICE_FIELDS = 13
_WAGON_FIELDS = 14
_FIELDS_TO_DESTINATION = 5
_FIELDS_ADDED_BY_904 = 3
_WAGON_START = re.compile(r"\s*\d{1,3}\s+\d{8}(\s|$)")
# On a train's average, wagons in service lie between these numbers of conventional wagons.
_MEAN_WAGON = (0.7, 2.2)
_CONVENTIONAL_M = METRES_PER_UNIT["conventional"]


@dataclass
class _Message:
    row: int
    code: str
    train: str
    from_tail: bool
    arrived: datetime
    conventional_length: int
    wagons: list[tuple[int, int, str, str, float]] = field(default_factory=list)


def read_wagon_list(source: WagonList, year: int) -> records.Part:
    """The wagons of every message in a print-out; the text around them is set aside."""
    lines = re.split(r"\r\n|\r|\n", source.text)
    ends_mid_line = bool(lines[-1].strip())
    lines = lines if ends_mid_line else lines[:-1]
    messages: list[_Message] = []
    set_aside: dict[int, str] = {}
    others: dict[int, str] = {}
    remarks = records.Remarks()
    current, in_other = None, False
    for row, line in enumerate(lines, 1):
        where = at(source.name, row)
        phrase, closed, rest = line.translate(_DIGIT_TWINS).partition(":)")
        fields = phrase.split()
        is_last = row == len(lines) and ends_mid_line
        if "(:" in rest:
            raise YardError(
                text("{where}: two messages share a line; put each on its own", where=where)
            )
        if "(:" in phrase:
            fields = phrase.partition("(:")[2].split()
            if current := _service_phrase(fields, row, where, year):
                messages.append(current)
            else:
                others[row] = fields[0][:8]
            set_aside[row] = records.HEADER if current else records.OTHER_MESSAGE
        elif current and _continues(current, fields, is_last):
            current.wagons.append((row, *_wagon_phrase(fields, current.code, bool(closed), where)))
            if is_last and not closed:
                remarks.notes.append(
                    text(
                        "{where}: the list ends without ':)' or a line end; check that train "
                        "{train} is whole.",
                        where=where,
                        train=current.train,
                    )
                )
        elif _WAGON_START.match(phrase) and len(fields) >= _WAGON_FIELDS and not in_other:
            raise YardError(
                text("{where}: a wagon phrase stands outside any wagon list", where=where)
            )
        elif is_last and fields == ["("]:
            raise _cut_service_phrase(where)
        else:
            set_aside[row] = records.NOT_A_WAGON if line.strip() else records.EMPTY
        current = None if closed else current
        in_other = not closed and (row in others or (in_other and "(:" not in phrase))
    if not messages:
        raise NoWagonTable(text("{file}: no wagon list 02, 902 or 904 is in it", file=source.name))
    wagons = _wagon_table(messages, source.name, remarks)
    remarks.notes += _file_notes(source.name, others, year)
    codes = sorted({message.code for message in messages})
    columns = [
        (text("service phrase, index"), "train", ""),
        (text("service phrase, day and time"), "arrived", ""),
        (text("wagon phrase, field {n}", n=1), "position", ""),
        (text("wagon phrase, field {n}", n=2), "wagon", ""),
        (text("wagon phrase, field {n}", n=5), "destination", ""),
    ]
    if "904" in codes:
        columns.append((text("wagon phrase, last field but one"), "length", "conventional × 100"))
    form = text(
        "ASOUP wagon list {codes} in {encoding}",
        codes=", ".join(codes),
        encoding=source.encoding.upper(),
    )
    reasons = pd.Series(set_aside, dtype="str")
    return records.Part(
        source.name,
        form,
        None,
        columns,
        len(lines),
        wagons,
        reasons,
        remarks.notes,
        doubts=remarks.doubts,
        layout="list",
    )


def _file_notes(name: str, others: dict[int, str], year: int) -> list[str]:
    notes = []
    if not year:
        notes.append(
            text(
                "{file}: wagon lists give no year, so arrivals are left empty; the option year "
                "fills them in.",
                file=name,
            )
        )
    if others:
        notes.append(
            counted(
                "{file}: {n:,} other message is not read (code {codes}, row {rows}); if it "
                "corrects a wagon list, the correction is not applied.",
                "{file}: {n:,} other messages are not read (code {codes}, row {rows}); if they "
                "correct a wagon list, the corrections are not applied.",
                len(others),
                file=name,
                codes=first_few(sorted(set(others.values())), 10),
                rows=first_few(list(others)),
            )
        )
    return notes


def _continues(message: _Message, fields: list[str], is_last: bool) -> bool:
    """Whether a line is, or set out to be, the next wagon phrase of an open message."""
    if not fields or not fields[0].isdecimal() or len(fields[0]) > 3:
        return False
    if len(fields) >= _WAGON_FIELDS:
        return True
    is_next = int(fields[0]) == (message.wagons[-1][1] + 1 if message.wagons else 1)
    numbers = _less_note(fields)
    if _WAGON_START.match(" ".join(fields)) and (is_next or len(numbers) >= _FIELDS_TO_DESTINATION):
        return True
    return numbers == fields and (is_next or is_last or len(fields) > 3)


def _less_note(fields: list[str]) -> list[str]:
    """The fields before the first word, such as ОХР."""
    words = [place for place, part in enumerate(fields) if not re.fullmatch(r"[\d/]+", part)]
    return fields[: words[0]] if words else fields


def _cut_service_phrase(where: str) -> YardError:
    return YardError(text("{where}: the wagon list is cut off in a service phrase", where=where))


def _service_phrase(fields: list[str], row: int, where: str, year: int) -> _Message | None:
    code = fields[0].lstrip("0").zfill(2) if fields else ""
    if len(fields) > 1 and code not in _CODES:
        return None
    if len(fields) < _SERVICE_FIELDS:
        raise _cut_service_phrase(where)
    if not all(part.isdecimal() and len(part) < 10 for part in fields[:_SERVICE_FIELDS]):
        raise YardError(
            text("{where}: the service phrase has a field that is not a number", where=where)
        )
    if fields[6] not in ("1", "2"):
        raise YardError(
            text("{where}: the listing sign is {value!r}, not 1 or 2", where=where, value=fields[6])
        )
    day, month, hour, minute, length = map(int, fields[7:12])
    try:
        arrived = datetime(year or records.NO_YEAR, month, day, hour, minute)
    except (ValueError, OverflowError):
        raise YardError(
            text("{where}: {value} is no day and time", where=where, value=" ".join(fields[7:11]))
        ) from None
    return _Message(row, code, "-".join(fields[3:6]), fields[6] == "2", arrived, length)


def _wagon_phrase(
    fields: list[str], code: str, closed: bool, where: str
) -> tuple[int, str, str, float]:
    needed = _WAGON_FIELDS + _FIELDS_ADDED_BY_904 * (code == "904")
    whole = len(fields) >= needed and len(fields[_WAGON_FIELDS - 1]) >= 3
    last = fields[:-1] if len(fields) > needed and not fields[-1].isdecimal() else fields
    if whole and code == "904":
        whole = all(re.fullmatch(r"\d{4}", part) for part in last[-_FIELDS_ADDED_BY_904:])
    # A phrase may leave out its last fields. Its note, or the end of the message, shows it whole.
    ended = closed or not re.fullmatch(r"[\d/]+", fields[-1])
    if not whole and not (ended and len(_less_note(fields)) >= _FIELDS_TO_DESTINATION):
        raise YardError(
            text("{where}: the wagon list is cut off in the middle of a wagon phrase", where=where)
        )
    if not re.fullmatch(r"\d{8}", fields[1]):
        raise YardError(
            text(
                "{where}: the wagon number {value!r} is not 8 digits", where=where, value=fields[1]
            )
        )
    if not re.fullmatch(r"\d{5,6}", fields[4]):
        raise YardError(
            text(
                "{where}: the destination {value!r} is not a station code",
                where=where,
                value=fields[4],
            )
        )
    hundredths = int(last[-2]) if code == "904" and whole else 0
    length_m = round(hundredths * _CONVENTIONAL_M / 100, 2) or np.nan
    return int(fields[0]), fields[1], fields[4], length_m


def _share_m(message: _Message, where: str, remarks: records.Remarks) -> float:
    """The length of each wagon without one that makes up the train's stated length."""
    lengths = np.array([wagon[4] for wagon in message.wagons]) / _CONVENTIONAL_M
    unknown, rest = int(np.isnan(lengths).sum()), message.conventional_length - np.nansum(lengths)
    if rest > _MEAN_WAGON[1] * unknown + 2 * (unknown < len(lengths)):
        remarks.notes.append(
            text(
                "{where}: train {train} is stated as {stated} conventional wagons, but {listed} "
                "are listed; it may be cut off.",
                where=where,
                train=message.train,
                stated=message.conventional_length,
                listed=len(lengths),
            )
        )
    fits = unknown and _MEAN_WAGON[0] <= rest / unknown <= _MEAN_WAGON[1]
    return round(rest / unknown * _CONVENTIONAL_M, 6) if fits else np.nan


def _wagon_table(messages: list[_Message], name: str, remarks: records.Remarks) -> pd.DataFrame:
    rows = []
    for message in messages:
        about = {"where": at(name, message.row), "train": message.train}
        if not message.wagons:
            raise YardError(
                text("{where}: the list of train {train} is cut off: no wagons", **about)
            )
        share_m = _share_m(message, about["where"], remarks)
        if message.from_tail:
            remarks.notes.append(
                text("{where}: train {train} has sign 2 (from the tail): reversed.", **about)
            )
        last = max(wagon[1] for wagon in message.wagons)
        for row, position, *wagon in message.wagons:
            place = (
                float(last + 1 - position if message.from_tail else position)
                if position
                else np.nan
            )
            rows.append(
                (row, message.train, place, *wagon, message.arrived, "", share_m, not position)
            )
    columns = ["row", *records.COLUMNS, "label", "share_m", "unplaced"]
    return pd.DataFrame(rows, columns=columns).set_index("row")
