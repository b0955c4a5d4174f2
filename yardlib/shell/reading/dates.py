"""Dates and times in the spellings of three languages, without guessing day against month."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from yardlib.names import tidy
from yardlib.shell.reading.values import is_missing

_MONTHS = (
    "jan янв yan",
    "feb фев fev",
    "mar мар",
    "apr апр",
    "may мая май",
    "jun июн iyun",
    "jul июл iyul",
    "aug авг avg",
    "sep сен sen",
    "oct окт okt",
    "nov ноя noy",
    "dec дек dek",
)
_CLOCK = re.compile(
    r"(?:^|[\st,]+)(\d{1,2})[:-](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]\.?m\.?)?"
    r"\s*(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_NUMERIC = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_EXCEL_DAYS = (20_000, 80_000)


class EitherWay(Exception):
    """A date reads as day first or month first, and nothing in its column tells which."""


def is_clock(text: str) -> bool:
    """Whether the text is a time of day with no date."""
    return bool(_CLOCK.fullmatch(tidy(text).casefold()))


def parse_clocks(texts: Sequence[str]) -> list[timedelta | None]:
    """The times of day in a column of clock times, fractions of a day, durations or full dates."""
    # In a column that has 6.20, a cell 0.20 is no fraction, and a spreadsheet shows 6.20 as 6.2.
    if any(re.fullmatch(r"\s*(0?[1-9]|[12]\d)[.,]\d\d\s*", text) for text in texts):
        found = [re.fullmatch(r"\s*(\d\d?)(?:[.,](\d\d?))?\s*", text) for text in texts]
        texts = [f"{m[1]}:{m[2] or '':0<2}" if m else t for m, t in zip(found, texts, strict=True)]
    return [_parse_clock(text) for text in texts]


def _parse_clock(text: str) -> timedelta | None:
    plain = tidy(text).casefold()
    if re.fullmatch(r"(0|\d{5})?[.,]\d+|\d(\.\d+)?e-\d\d?|0", plain):
        return timedelta(seconds=round(float(plain.replace(",", ".")) % 1 * 86400))
    spelled = re.fullmatch(r"(\d\d?)(?:[.,]| ?[чh]\.? ?|)(\d\d)(?: ?[мm]\D*)?", plain)
    if spelled := spelled or re.fullmatch(r"pt(\d\d?)h(\d\d)m.*", plain):
        plain = f"{spelled[1]}:{spelled[2]}"
    if plain in ("1 day, 0:00:00", "1 days 00:00:00"):
        return timedelta(days=1)
    clock = _CLOCK.search(plain)
    if clock and (":" in plain or is_clock(plain)):
        return _since_midnight(clock)
    return timedelta() if _parse(text, "dmy") else None


def _since_midnight(clock: re.Match[str]) -> timedelta | None:
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if hour > 24 or minute > 59 or second > 59:
        return None
    hour = hour % 12 + 12 * clock[4].startswith("p") if clock[4] else hour
    return timedelta(hours=hour, minutes=minute, seconds=second)


def date_in(text: str) -> str:
    """The date, with any time after it, in a title; empty where there is none."""
    day = r"(?<![\d.])(\d\d?\.\d\d\.(?:\d{4}|\d\d)|\d{4}-\d\d-\d\d|\d\d? [^\W\d]{3,9} \d{4})"
    found = re.search(day + r"(?!\d)(?:\D{1,8}(\d\d?:\d\d))?", text)
    moment = " ".join(filter(None, found.groups())) if found else ""
    return moment if moment and _parse(moment, "dmy") else ""


def parse_dates(texts: Sequence[str], order: str) -> list[datetime | None]:
    """The moments in a column's distinct texts; None for what is missing or no date.

    Times stay as the station's clock showed them, so a time zone is ignored. Dates with dots are
    day first unless the column shows otherwise. Raises `EitherWay` with the text's index.
    """
    if order:
        return [_parse(text, order) for text in texts]
    day_first = [_parse(text, "dmy") for text in texts]
    month_first = [
        moment if text[:4].isdecimal() else _parse(text, "mdy")
        for text, moment in zip(texts, day_first, strict=True)
    ]
    pairs = list(zip(day_first, month_first, strict=True))
    if any(day and not month for day, month in pairs):
        return day_first
    if any(month and not day for day, month in pairs):
        return month_first
    for index, (day, month) in enumerate(pairs):
        if day != month and not re.match(r"\s*\d+\.", texts[index]):
            raise EitherWay(index)
    return day_first


def _parse(text: str, order: str) -> datetime | None:
    if text[4:5] == "-" or (text.isdecimal() and len(text) == 8):
        with suppress(ValueError):
            return datetime.fromisoformat(text).replace(tzinfo=None)
    if is_missing(text):
        return None
    text = re.sub(r"\s*(г|года|y|yil|й|йил)\.?(?=\s|$)(?<!may)(?<!май)", "", tidy(text).casefold())
    try:
        return _spelled(text, order)
    except (ValueError, OverflowError):
        return None


def _spelled(text: str, order: str) -> datetime | None:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        days = float(text.replace(",", "."))
        within = _EXCEL_DAYS[0] < days < _EXCEL_DAYS[1]
        return _EXCEL_DAY_ZERO + timedelta(seconds=round(days * 86400)) if within else None
    if re.fullmatch(r"\d{12}(\d\d)?", text):
        return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")
    clock = _CLOCK.search(text)
    since_midnight = _since_midnight(clock) if clock else timedelta()
    day = _day(text[: clock.start()] if clock else text, order)
    return day + since_midnight if day and since_midnight is not None else None


def _day(text: str, order: str) -> datetime | None:
    if numeric := _NUMERIC.fullmatch(text):
        first, second, third = int(numeric[1]), int(numeric[3]), int(numeric[4])
        if len(numeric[1]) == 4:
            return datetime(first, second, third)
        day, month = (first, second) if order == "dmy" else (second, first)
        return datetime(_full_year(third), month, day)
    numbers = re.findall(r"\d+", text)
    months = [
        month
        for word in re.findall(r"[^\W\d]+", text)
        for month, names in enumerate(_MONTHS, 1)
        if word.startswith(tuple(names.split()))
    ]
    if len(numbers) != 2 or len(months) != 1:
        return None
    day, year = map(int, reversed(numbers) if len(numbers[0]) == 4 else numbers)
    return datetime(_full_year(year), months[0], day)


def _full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 69 else 1900)
