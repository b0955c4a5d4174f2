"""What a line of text says of the wagons under it: their train, their day, and which way they go.

Such a line is a title, a row between two trains, or the name of a sheet or a file.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from yardlib.shell.reading import dates
from yardlib.shell.reading.records import ARRIVAL, DEPARTURE, NO_YEAR
from yardlib.shell.reading.values import INDEX, is_total
from yardlib.shell.reading.vocabulary import known_words

TRAIN_WORD = r"поезда?|состава?|train|poyezdi?|poezd|индекс"
_NAMED = re.compile(
    rf"(?:(\w+) )?\b(?:{TRAIN_WORD})(?:\s|[№#:._]|no\b|n\b|number|номер|raqami|рақами)+"
    rf"([^\W_]{{0,4}}-?\d[\w/-]*)(?![.:]\d)"
    r"|(?:\b(?=\d+[ -](?:sonli |сонли )?(?:poyezd|поезд)\b)|^(?:п\.|№) ?(?=\d{4}\b))(\d+)",
    re.IGNORECASE,
)
_MEASURES = {"length", "other", "count", "wagons", "time"}
_COMING = (
    r"приб|при[её]м\b|принят|приход\b|поступ|arriv|arr\b|inbound|incoming|^received"
    r"|kel(?:ish|gan|di|uv)|кел(?:иш|ган)"
)
_GOING = (
    r"отпр|убы[тлв]|выход\b|depart(?!ment)|dep\b|outbound|outgoing"
    r"|jo\W?[ʻʼ]?na|жўна|ket(?:ish|gan|di)|кет(?:иш|ган)|d[ie]spatched"
    r"|^(?:сдача|сдано|уход)\b(?! (?:смен|дежур))"
)
_WAY = re.compile(rf"(?<![^\W_])(?:({_COMING})|({_GOING}))")
# A station of departure, or a sender, says nothing of which way a train goes here.
_ELSEWHERE = re.compile(
    r"(?:станци\w*|ст\.|дорог\w*|station of) отпр\w*|отправител\w*|отправлен со ст\w*"
    r"|departure station|jo\W?\w+ stansiya\w*"
)
_PAPERWORK = re.compile(
    r"сформирован[оа]\b|отч[её]т сформ|напечат|печат[иь]|выгру[жз]|утвержд|приказ|подпис|составил"
    r"|составлен|printed|generated|exported|approved|signed|chop etil|tasdiq|imzo"
)
_RAILWAY_DAY = re.compile(
    r"(?:отч[её]тн\w*|железнодор\w*|ж[./]? ?д\.?) сутки|(?:railway|reporting) day|hisobot sutka"
)
# Where the railway's day starts, unless a title says otherwise.
_EVENING = timedelta(hours=18)


@dataclass(frozen=True)
class When:
    """`day` may be in `NO_YEAR`. `starts` is the time at which that day begins, if not midnight.

    `is_assumed` marks a start that is only the usual one. A long period has no `day`.
    """

    day: datetime | None = None
    clock: timedelta | None = None
    starts: timedelta | None = None
    year: int = 0
    month: int = 0
    is_assumed: bool = False


def train_in(title: str) -> str:
    """The train that a line of text names; empty if it names none."""
    if is_total(title):
        return ""
    if index := INDEX.search(title):
        return index[0]
    for found in _NAMED.finditer(title[:300]):
        if not known_words(found[1] or "") & _MEASURES:
            return found[2] or found[3]
    return ""


@lru_cache(maxsize=1000)
def way_in(words: str) -> str:
    """`ARRIVAL`, `DEPARTURE` or nothing. Words that speak of both are about arriving trains."""
    ways = _WAY.findall(_ELSEWHERE.sub(" ", words.casefold()))
    return ARRIVAL if any(coming for coming, _ in ways) else DEPARTURE * bool(ways)


@lru_cache(maxsize=20_000)
def when_in(lines: str) -> When:
    """What some lines say of the arrival. Where they differ, the first counts."""
    found = [_when(phrase) for phrase in _phrases(lines)]
    dated = next((when for when in found if when.day), When())
    return When(
        dated.day,
        next((when.clock for when in found if when.clock is not None), None),
        dated.starts,
        next((when.year for when in [dated, *found] if when.year), 0),
        next((when.month for when in [dated, *found] if when.month), 0),
        dated.is_assumed,
    )


def _phrases(lines: str) -> Iterator[str]:
    """The lines, less paperwork, and less what is about a departure if others are not."""
    has_arrival = way_in(lines) == ARRIVAL
    for line in lines.splitlines():
        line = INDEX.sub(" ", line[:300])
        if train := train_in(line):
            line = line.replace(train, " ", 1)
        line = _PAPERWORK.split(line.casefold().replace("_", " "))[0]
        ways = list(_WAY.finditer(line))
        for way, after in zip(ways, [*ways[1:], None], strict=False) if has_arrival else ():
            # "Arrivals and departures of 1 May" is a single phrase.
            if way[2] and (after or re.search(r"\d", line[: way.start()]) or way is ways[0]):
                end = after.start() if after else len(line)
                line = line[: way.start()] + " " * (end - way.start()) + line[end:]
        yield line


def _when(line: str) -> When:
    clocks: list[timedelta] = []
    for clock in dates.CLOCK.finditer(line):
        with suppress(ValueError):
            clocks.append(dates.since_midnight(clock))
    days, rest = _days(dates.CLOCK.sub(" ; ", line))
    # A time in another spelling counts only beside a word for it, or at the end after a date.
    loose = r"(?:\b(?:в|с|врем\D+|time\D+|soat|vaqt\D+|приб\D+)|¤\D{0,6}) ?(\d\d?[-.]\d\d)(?!\d)"
    if not clocks and (spelled := re.search(loose, rest) or re.search(r"(\d+ ?ч\D+\d\d)", rest)):
        clocks += filter(None, dates.parse_clocks([spelled[1]]))
    if not days:
        year = re.search(r"(?<![\d№#])(199\d|20[0-4]\d)(?!\d)", rest)
        month = re.search(dates.MONTH_NAME, rest) or re.search(r"(?<=20\d\d[- ])\d\d\b", rest)
        month = month or re.search(r"\b\d\d(?=\.20\d\d)", rest)
        number = dates.month_number(month[0]) if month else 0
        number *= number <= 12
        return When(None, next(iter(clocks), None), None, int(year[0]) if year else 0, number)
    first, last = days[0], days[-1]
    has_year = first.year > NO_YEAR or last.year == NO_YEAR
    of_first = first.year if has_year else last.year - (first.month > last.month)
    known = {"year": of_first * (of_first > NO_YEAR), "month": first.month}
    with suppress(ValueError):
        first = first.replace(year=known["year"] or NO_YEAR)
    if len(days) == 1 and _RAILWAY_DAY.search(line):
        # The reporting day bears the date on which it ends.
        first, days = first - timedelta(1), [first, first]
    if len(days) == 1 and len(clocks) == 2 and clocks[0] >= clocks[1]:
        return When(first, None, clocks[0], is_assumed=True, **known)
    if len(days) == 1 or first == last:
        return When(first, clocks[0] if len(clocks) == 1 else None, None, **known, is_assumed=False)
    if last - first != timedelta(1):
        return When(None, None, None, **known, is_assumed=False)
    return When(first, None, clocks[0] if clocks else _EVENING, is_assumed=not clocks, **known)


def _days(line: str) -> tuple[list[datetime], str]:
    """The dates in a line, in order, and the line with `¤` in place of each."""
    found: dict[int, datetime] = {}
    # Two days may share their month: 17/18.04.2024.
    line = re.sub(r"(?<![\d.:-])(\d\d?) ?[-–/] ?(\d\d?)(\.\d\d\.\d{2,4})", r"\1\3 \2\3", line)
    both = rf"(?<![\d.:-])(\d\d?) ?[-–/] ?(\d\d?)( {dates.MONTH_NAME}(?: \d{{4}})?)"
    line = re.sub(both, r"\1\3 ; \2\3", line)
    line = re.sub(r"(?<!\d)(20[0-4]\d)(0\d|1[012])([0-3]\d)(?!\d)", r"\1-\2-\3", line)
    for pattern in [*dates.DATED, dates.YEARLESS]:
        for match in list(pattern.finditer(line)):
            before = line[: match.start()]
            is_date = pattern is not dates.YEARLESS or re.search(
                r"(^\W*|;\W*|\b(с|по|до|от|за|сутки|дата\D*|date\D*|sana\D*|from|to) )$", before
            )
            with suppress(ValueError):
                if is_date:
                    found[match.start()] = dates.date_of(match)
                    line = before + "¤" * len(match[0]) + line[match.end() :]
    return [found[place] for place in sorted(found)], line
