"""The options that settle what a file leaves open, and the limits on its size."""

import re
from dataclasses import dataclass, field

from yardlib import checks
from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.words import text

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 20_000_000
MAX_SHEET_CELLS = 30_000_000
HEADER_SEARCH_ROWS = 100
MAX_ROW_WAGONS = 300

ROLES: tuple[str, ...] = ("train", "position", "wagon", "destination", "length", "arrived")
ROLES += ("time", "count", "direction", "sorting_minutes")
METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "conventional": 14.0, "ft": 0.3048}
CHOICES = {
    "length_unit": ("", *METRES_PER_UNIT),
    "date_order": ("", "dmy", "mdy"),
    "repeated_positions": ("refuse", "new-train", "file-order"),
    "bad_rows": ("refuse", "set-aside"),
    "empty_trains": ("", "fill", "set-aside"),
    "empty_destinations": ("", "fill", "set-aside"),
    "row_length": ("", "total", "each"),
    "short_codes": ("", "as-written", "lost-zero"),
    "sightings": ("last", "first", "all"),
}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Empty text or zero leaves the matter to the file itself."""

    encoding: str = ""
    separator: str = ""
    sheet: str = ""
    header_row: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    length_unit: str = ""
    default_length_m: float = 14.7
    date_order: str = ""
    year: int = 0
    month: str = ""
    same_train_hours: float = 2.0
    repeated_positions: str = "refuse"
    bad_rows: str = "refuse"
    formation_plan: str = ""
    sorting_times: str = ""
    empty_trains: str = ""
    empty_destinations: str = ""
    row_length: str = ""
    short_codes: str = ""
    sightings: str = "last"
    destination_groups: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.numeric_fields(self, ["default_length_m"])
        for name, choices in CHOICES.items():
            checks.one_of(choices, **{name: getattr(self, name)})
        if self.year:
            checks.whole(1900, 2200, year=self.year)
        if self.month and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", self.month):
            raise YardError(
                text("month must be written as 2025-03, not {value!r}", value=self.month)
            )
        if len(self.separator) > 1:
            raise YardError(
                text("separator must be one character, not {value!r}", value=self.separator)
            )
        if self.destination_groups and str(self.formation_plan):
            raise YardError(text("give destination_groups or formation_plan, not both"))
        for role in self.columns:
            if role not in ROLES:
                raise unknown("column role", role, ROLES)
        if self.encoding:
            try:
                "".encode(self.encoding)
            except (LookupError, ValueError):
                raise YardError(text("unknown encoding {value!r}", value=self.encoding)) from None
