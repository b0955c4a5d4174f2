"""The options that settle what a file leaves open, and the limits on its size."""

import codecs
import re
from dataclasses import dataclass, field

from yardlib import checks
from yardlib.errors import YardError, unknown

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 20_000_000
MAX_SHEET_CELLS = 30_000_000
HEADER_SEARCH_ROWS = 100

ROLES = ("train", "position", "wagon", "destination", "length", "arrived")
METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "conventional": 14.0}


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

    def __post_init__(self) -> None:
        checks.numeric_fields(self, ["default_length_m"])
        checks.one_of(["", *METRES_PER_UNIT], length_unit=self.length_unit)
        checks.one_of(["", "dmy", "mdy"], date_order=self.date_order)
        checks.one_of(
            ["refuse", "new-train", "file-order"], repeated_positions=self.repeated_positions
        )
        checks.one_of(["refuse", "set-aside"], bad_rows=self.bad_rows)
        if self.year:
            checks.whole(1900, 2200, year=self.year)
        if self.month and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", self.month):
            raise YardError(f"month must be written as 2025-03, not {self.month!r}")
        if len(self.separator) > 1:
            raise YardError(f"separator must be one character, not {self.separator!r}")
        for role in self.columns:
            if role not in ROLES:
                raise unknown("column role", role, ROLES)
        if self.encoding:
            try:
                codecs.lookup(self.encoding)
            except LookupError:
                raise YardError(f"unknown encoding {self.encoding!r}") from None
