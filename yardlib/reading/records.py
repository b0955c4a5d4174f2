"""What reading gives: the wagons, and an account of every row and column."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

COLUMNS = ["train", "position", "wagon", "destination", "length_m", "arrived"]

EMPTY = "empty row"
ABOVE_HEADER = "title above the header"
HEADER = "header"
TOTALS = "totals row"
NOT_A_WAGON = "text that is no wagon"
OUTSIDE_MONTH = "outside the chosen month"
HARMLESS = (EMPTY, ABOVE_HEADER, HEADER, TOTALS, NOT_A_WAGON, OUTSIDE_MONTH)

# A leap year that stands in for the one that wagon lists leave out. It never reaches a result.
NO_YEAR = 1904


@dataclass(frozen=True)
class Part:
    """One table or wagon list, read but not yet joined with the others.

    `wagons` is indexed by row number and has `COLUMNS` and `label`; a missing position or length
    is NaN. `set_aside` gives the reason for each other row.
    """

    name: str
    form: str
    header_row: int | None
    columns: list[tuple[str, str, str]]
    rows_in: int
    wagons: pd.DataFrame
    set_aside: pd.Series
    notes: list[str] = field(default_factory=list)
    simulated: bool = False


@dataclass(frozen=True)
class Station:
    """A station's wagons, with what was understood of the files that they came from."""

    wagons: pd.DataFrame
    files: pd.DataFrame
    columns: pd.DataFrame
    set_aside: pd.DataFrame
    notes: tuple[str, ...]
    labels: dict[str, str]
    simulated: bool
    level: str = "final station"
    order: tuple[str, ...] = ()
    unmapped: tuple[str, ...] = ()

    @cached_property
    def trains(self) -> int:
        return int(self.wagons["train"].nunique())

    @property
    def rows_in(self) -> int:
        return int(self.files["rows in"].sum())

    def label(self, destination: str) -> str:
        name = self.labels.get(destination)
        return f"{name} ({destination})" if name else destination

    def reasons(self) -> pd.DataFrame:
        """The rows set aside, counted by file and reason."""
        grouped = self.set_aside.groupby(["file", "reason"], sort=False)["row"]
        rows = [(*names, len(rows), first_few(rows.to_numpy())) for names, rows in grouped]
        return pd.DataFrame(rows, columns=["file", "reason", "rows", "which"])

    def warnings(self) -> list[str]:
        """The notes, and a line for each reason that may have cost the table a wagon."""
        lost = [
            f"{file}: {rows:,} row(s) set aside, {reason} (row {which})."
            for file, reason, rows, which in self.reasons().itertuples(index=False)
            if reason not in HARMLESS
        ]
        return [*lost, *self.notes]

    def summary(self) -> str:
        lines = []
        for name, form, header_row, rows_in, kept, aside in self.files.itertuples(index=False):
            header = f", header on row {header_row}" if header_row else ""
            lines.append(f"{name}: {form}{header}")
            columns = self.columns[self.columns["file"] == name].drop_duplicates()
            for _, column, role, unit in columns.itertuples(index=False):
                lines.append(f"  {role:<12} <- {column}" + (f" [{unit}]" if unit else ""))
            lines.append(f"  {rows_in:,} rows in = {kept:,} kept + {aside:,} set aside")
        for file, reason, rows, which in self.reasons().itertuples(index=False):
            lines.append(f"Set aside from {file}: {rows:,} x {reason} (row {which})")
        lines += [f"Note: {note}" for note in self.notes]
        kind = "SIMULATED wagons" if self.simulated else "wagons"
        lines.append(
            f"{len(self.wagons):,} {kind} in {self.trains:,} trains; "
            f"{self.wagons['destination'].nunique():,} destinations, by {self.level}"
        )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()


def first_few(items: "np.ndarray | list", most: int = 5) -> str:
    """A short list for a message."""
    listed = ", ".join(str(item) for item in items[:most])
    return listed + (f" and {len(items) - most:,} more" if len(items) > most else "")
