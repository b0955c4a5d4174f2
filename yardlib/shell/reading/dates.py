"""Dates and times in the spellings of three languages, without guessing day against month.

A cell is read by taking out of it a time of day and a date, in any order and among any words. No
digit may be left over. General date libraries fill in what they do not understand from today's
date, which would be a silent misreading here.

What a cell leaves out shows in the year of its moment: a time alone falls on `CLOCK_ONLY`, a
bare number of a day counts from `DAY_ONE`, and a date with no year is in `records.NO_YEAR`.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

from yardlib.names import tidy
from yardlib.shell.reading.records import NO_YEAR
from yardlib.shell.reading.values import is_missing, parse_number

CLOCK_ONLY, DAY_ONE = datetime(1899, 12, 30), datetime(1801, 1, 1)
_EXCEL_DAYS = (20_000, 80_000)
_MONTHS = (
    "jan|янв|yan",
    "feb|фев|fev",
    "mar(?=ch|t|\\b|\\d)|мар(?=т|\\b)",
    "apr|апр",
    "may|ма[йя]",
    "jun|июн|iyun",
    "jul|июл|iyul",
    "aug|авг|avg",
    "sep|сен(?=т|\\b)|sen(?=t|\\b)",
    "oct|окт(?!ябрьск)|okt",
    "nov|ноя|noy",
    "dec|дек(?!ад)|dek",
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
MONTH_NAME = rf"(?<![^\W\d])(?:{'|'.join(_MONTHS)})[^\W\d]{{0,8}}"
_DAY, _NAMED = r"(?P<day>\d\d?)(?:st|nd|rd|th|-?го)?", rf"(?P<month>{MONTH_NAME})"
_YEAR = r"(?P<year>(?:19|20|21)\d\d|\d\d(?![:.]\d| ?[чh]))"
# `first` and `second` are the day and the month, in one order or the other.
DATED = [
    re.compile(rf"(?<!\d){pattern}(?!\d)")
    for pattern in (
        r"(?P<year>\d{4})(?P<mark>[-./]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-./,]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4})",
        rf"{_DAY}[-./ ]+(?P<month>[ivx]{{1,4}})\b[-./ ]*{_YEAR}?",
        rf"(?P<year>\d{{4}})\W*(?:yil|йил|г|y|й)?\W+{_DAY}\W*{_NAMED}",
        rf"(?P<year>\d{{4}})\W+{_NAMED}\W+{_DAY}",
        rf"{_DAY}\W*(?:of )?{_NAMED}(?:\W*{_YEAR})?",
        r"(?P<first>\d\d?)(?P<mark>[-./,]) ?(?P<second>\d\d?)(?P=mark)(?P<year>\d\d)",
        rf"{_NAMED}\W*{_DAY}(?:\W+(?P<year>\d{{4}}))?",
    )
]
YEARLESS = re.compile(r"(?<![\d.])(?P<first>\d\d?)[./](?P<second>\d\d)(?!\d|[./]\d)")
# These would be found by chance in a title, so only a cell is searched for them.
_IN_CELLS = [
    re.compile(rf"(?<!\d){pattern}(?!\d)")
    for pattern in (
        r"(?P<day>\d\d?) (?P<month>\d\d) (?P<year>\d{4})",
        r"(?P<year>(?:19|20)\d\d)(?P<month>0\d|1[012])(?P<day>\d\d)",
        r"(?P<day>\d\d)(?P<month>\d\d)(?P<year>20\d\d)",
    )
]
CLOCK = re.compile(
    r"(?<!\d)(\d\d?) ?[:：] ?(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?!\d)\s*([ap]\.?m\b)?"
    r"(?:\s*(?:utc|gmt)?[+-][01]\d(?::?\d\d)?$)?"
)
_HOURS = r"(?:ч|h|soat|соат)[^\W\d]*\.?"
_LOOSE_CLOCK = re.compile(
    rf"(?<!\d)(\d\d?)(?:(?:[.,\- ]| ?{_HOURS} ?|)(\d\d)"
    rf"(?:[.-]?(\d\d)(?:\.\d{{3,}})?|m(?:\d\d?s)?)?| ?{_HOURS})"
    r"(?!\d)\s*([ap]\.?m\b)?"
)


class EitherWay(Exception):
    """A date reads as day first or month first, and nothing in its column tells which."""


def parse_moments(texts: Sequence[str], order: str) -> list[datetime | None]:
    """The moments in a column's distinct texts, whole or not; None for what is no moment.

    Times stay as the station's clock showed them, so a time zone is ignored. Dates with dots are
    day first unless the column shows otherwise. Raises `EitherWay` with the text's index.
    """
    if order:
        return [parse_moment(text, order) for text in texts]
    day_first = [parse_moment(text) for text in texts]
    month_first = [
        moment if text[:4].isdecimal() else parse_moment(text, "mdy")
        for text, moment in zip(texts, day_first, strict=True)
    ]
    pairs = list(zip(day_first, month_first, strict=True))
    if any(day and not month for day, month in pairs):
        return day_first
    if any(month and not day for day, month in pairs):
        return month_first
    for index, (day, month) in enumerate(pairs):
        if day != month and re.search(r"\d([/-]) ?\d\d?(\1|\s|$)", texts[index]):
            raise EitherWay(index)
    return day_first


def parse_dates(texts: Sequence[str], order: str) -> list[datetime | None]:
    """As `parse_moments`, but only those that have a whole date."""
    return [m if m and m.year > NO_YEAR else None for m in parse_moments(texts, order)]


def parse_moment(text: str, order: str = "dmy") -> datetime | None:
    if text[4:5] == "-" and len(text) > 9 and text[16:17] in ("", ":") and text[13:14] in ("", ":"):
        with suppress(ValueError):
            return datetime.fromisoformat(text).replace(tzinfo=None)
    return _spelled(text, order) if len(text) < 80 else None


def in_either_order(text: str) -> datetime | None:
    """The moment, where it does not matter which is the day and which the month."""
    return parse_moment(text) or parse_moment(text, "mdy")


@lru_cache(maxsize=20_000)
def _spelled(text: str, order: str) -> datetime | None:
    with suppress(ValueError, OverflowError):
        return None if is_missing(text) else _moment(tidy(text).casefold().lstrip("'"), order)
    return None


def _moment(text: str, order: str) -> datetime | None:
    if re.fullmatch(r"\d{5}([.,]\d+)?|0?[.,]\d+|\d(\.\d+)?e-\d\d?", text):
        days = float(text.replace(",", "."))
        is_moment = days < 1 or _EXCEL_DAYS[0] < days < _EXCEL_DAYS[1]
        return CLOCK_ONLY + timedelta(seconds=round(days * 86400)) if is_moment else None
    if re.fullmatch(r"\d{12}(\d\d)?", text):
        return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")
    if clock := CLOCK.search(text):
        text = _without(clock)
    day = CLOCK_ONLY
    if found := next(filter(None, (p.search(text) for p in [*DATED, *_IN_CELLS, YEARLESS])), None):
        day, text = date_of(found, order), _without(found)
    elif found := re.fullmatch(r"\W*(\d{1,3})\W*(days?|сут\w*|день|kun)?\W*", text):
        # A duration of whole days and a time; or else the number of a day.
        is_duration = clock and (found[2] or "").startswith("day")
        if not is_duration and not int(found[1]):
            return None if clock else CLOCK_ONLY
        start = CLOCK_ONLY if is_duration else DAY_ONE - timedelta(1)
        day, text = start + timedelta(int(found[1])), ""
    if not clock and (clock := _LOOSE_CLOCK.search(text)):
        text = _without(clock)
    if re.search(r"\d", text) or not (clock or found):
        return None
    return day + since_midnight(clock) if clock else day


def _without(found: re.Match[str]) -> str:
    return f"{found.string[: found.start()]} ; {found.string[found.end() :]}"


def date_of(found: re.Match[str], order: str = "dmy") -> datetime:
    """The day that a pattern has matched. Raises `ValueError` if there is no such day."""
    parts = found.groupdict()
    if "first" in parts:
        day, month = (parts["first"], parts["second"])[:: 1 if order == "dmy" else -1]
    else:
        day, month = parts["day"], parts["month"]
    year = int(parts.get("year") or NO_YEAR)
    year += (2000 if year < 69 else 1900) * (year < 100)
    return datetime(year, month_number(month), int(day))


def month_number(month: str) -> int:
    if month.isdecimal():
        return int(month)
    named = (n for n, names in enumerate(_MONTHS, 1) if re.match(names, month))
    return next(named, 0) or _ROMAN.index(month) + 1


def since_midnight(clock: re.Match[str]) -> timedelta:
    """The time that a pattern has matched. Raises `ValueError` if there is no such time."""
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if hour > 24 or minute > 59 or second > 59:
        raise ValueError(clock[0])
    hour = hour % 12 + 12 * clock[4].startswith("p") if clock[4] else hour
    return timedelta(hours=hour, minutes=minute, seconds=second)


def bare_times(texts: Sequence[str], unit: str = "") -> str:
    """What a column's plain numbers are: "days", "hours", "clock" (6.20) or "digits" (620).

    `unit` is the one that its header states.
    """
    bare = [re.fullmatch(r"\s*(\d{1,4})(?:[.,](\d+))?\s*", text) for text in texts]
    parts = [(int(found[1]), (found[2] or "").rstrip("0")) for found in bare if found]
    if any(whole > 47 for whole, _ in parts) or any(re.match(r"0\d{3}", text) for text in texts):
        return "digits"
    if unit != "hours" and all(whole == 0 or (whole, after) == (1, "") for whole, after in parts):
        return "days"
    is_clock = all(len(after) < 3 and after < "6" and whole < 25 for whole, after in parts)
    has_minutes = any(found and len(found[2] or "") == 2 for found in bare)
    return "clock" if is_clock and has_minutes and unit != "hours" else "hours"


def parse_clocks(texts: Sequence[str], unit: str = "") -> list[timedelta | None]:
    """The times of day in a column of clock times, plain numbers, durations or full dates."""
    bare = bare_times(texts, unit)
    return [_parse_clock(tidy(text), bare) for text in texts]


def _parse_clock(text: str, bare: str) -> timedelta | None:
    if number := re.fullmatch(r"(\d{1,4})(?:[.,](\d+))?", text):
        if bare in ("days", "hours"):
            hours = (parse_number(text) or 0) * (24 if bare == "days" else 1)
            return timedelta(seconds=round(3600 * hours))
        # A spreadsheet shows 6.20 as 6.2, and 0020 as 20.
        whole, after = number[1], number[2] or ""
        is_digits = bare == "digits" and not after
        text = f"{int(whole) // 100}:{int(whole) % 100:02}" if is_digits else f"{whole}:{after:0<2}"
    text = text.replace(";", ":")
    text = re.sub(r"^(\d\d?)[.-](\d\d)[.-](\d\d)$", r"\1:\2:\3", text)
    if not (moment := in_either_order(text)) or moment < CLOCK_ONLY:
        return None
    is_dated = moment.year > CLOCK_ONLY.year
    return moment - (moment.replace(hour=0, minute=0, second=0) if is_dated else CLOCK_ONLY)
