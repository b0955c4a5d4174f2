"""The options that settle what a file leaves open, and the limits on its size."""

import re
from dataclasses import dataclass

from yardlib import checks
from yardlib.checks import unknown
from yardlib.declaring import check_fields, setting
from yardlib.errors import YardError
from yardlib.shell.reading.roles import NAMEABLE
from yardlib.words import text

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 20_000_000
MAX_SHEET_CELLS = 30_000_000
HEADER_SEARCH_ROWS = 100
MAX_ROW_WAGONS = 300

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "conventional": 14.0, "ft": 0.3048}


def _check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise YardError(text("unknown encoding {value!r}", value=encoding)) from None


def _check_separator(separator: str) -> None:
    if len(separator) > 1:
        raise YardError(text("separator must be one character, not {value!r}", value=separator))


def _check_columns(columns: dict[str, str]) -> None:
    for role in columns:
        if role not in NAMEABLE:
            raise unknown("column role", role, NAMEABLE)


def _check_year(year: int) -> None:
    if year:
        checks.whole(1900, 2200, year=year)


def _check_month(month: str) -> None:
    if month and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", month):
        raise YardError(text("month must be written as 2025-03, not {value!r}", value=month))


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Empty text or zero leaves the matter to the file itself."""

    encoding: str = setting(
        "",
        "The encoding of a text file, such as cp1251, cp866 or utf-16.",
        bounds=_check_encoding,
        label="Encoding",
    )
    separator: str = setting(
        "",
        "The character between cells, such as a semicolon.",
        bounds=_check_separator,
        label="Separator",
    )
    sheet: str = setting(
        "", "The sheet to read; otherwise every sheet with a wagon table.", label="Sheet"
    )
    header_row: int = setting(
        0, "The row of the headers, counted from 1.", label="Row of the headers"
    )
    columns: dict[str, str] = setting(
        {},
        "The headers of columns that are not recognised.",
        bounds=_check_columns,
        example='{ destination = "Куда", train = "Состав" }',
    )
    length_unit: str = setting(
        "",
        "The unit of the file's lengths.",
        choices={
            "m": "metres",
            "cm": "centimetres",
            "mm": "millimetres",
            "conventional": "wagons of 14 m",
            "ft": "feet",
        },
        label="Unit of length",
    )
    default_length_m: float = setting(
        14.7,
        "The length of a wagon that has none.",
        "m",
        bounds=checks.positive,
        label="Usual wagon length",
    )
    date_order: str = setting(
        "",
        "How to read a date such as 03/04/2025.",
        choices={"dmy": "day first", "mdy": "month first"},
        label="Dates",
    )
    year: int = setting(
        0,
        "The year of dates that have none, as in ASOUP wagon lists.",
        bounds=_check_year,
        label="Year",
    )
    month: str = setting(
        "",
        "Keep only the trains of one month, written as 2025-03.",
        bounds=_check_month,
        label="Month",
    )
    same_train_hours: float = setting(
        2.0,
        "A train name that comes back later than this is a new train.",
        "h",
        label="Time between trains of one name",
    )
    repeated_positions: str = setting(
        "refuse",
        "What to do where a position repeats within a train.",
        choices={
            "refuse": "stop and say where",
            "new-train": "start a new train there",
            "file-order": "take the wagons in the order of the rows",
        },
        label="Repeated places",
    )
    bad_rows: str = setting(
        "refuse",
        "What to do with rows that cannot be read.",
        choices={"refuse": "stop and say where", "set-aside": "go on without them, and list them"},
        label="Unreadable rows",
    )
    formation_plan: str = setting(
        "",
        "A file beside this one, with a table from stations to groups.",
        label="File of the formation plan",
        is_file=True,
    )
    sorting_times: str = setting(
        "",
        "A file beside this one, with trains and the measured minutes to sort them.",
        label="File of sorting times",
        is_file=True,
    )
    empty_trains: str = setting(
        "",
        "What to do with rows whose train is empty.",
        choices={
            "fill": "fill it from the row above",
            "set-aside": "set them aside as wagons in no train",
        },
        label="Rows without a train",
    )
    empty_destinations: str = setting(
        "",
        "What to do with rows whose destination is empty.",
        choices={
            "fill": "fill it from the row above",
            "set-aside": "go on without them, and list them",
        },
        label="Rows without a destination",
    )
    row_length: str = setting(
        "",
        "What a length beside a count of wagons is.",
        choices={"total": "their total", "each": "that of each wagon"},
        label="Length of several wagons",
    )
    short_codes: str = setting(
        "",
        "How to read a station code that is one digit short.",
        choices={"as-written": "as it is written", "lost-zero": "it has lost a leading zero"},
        label="Short station codes",
    )
    sightings: str = setting(
        "last",
        "What to keep of a train that is listed several times.",
        choices={"last": "the last list", "first": "the first list", "all": "every list"},
        label="Trains listed several times",
    )
    destination_groups: dict[str, str] = setting(
        {},
        "The group of each station or range of codes, in place of reading.formation_plan.",
        example='{ "72309" = "City", "07000-07999" = "North" }',
    )
    one_day: bool = setting(
        False,
        "Whether arrivals that have a time but no date are all of one day.",
        label="All times are of one day",
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if self.destination_groups and str(self.formation_plan):
            cause = text("give destination_groups or formation_plan, not both")
            raise YardError(cause, about=("destination_groups", "formation_plan"))
