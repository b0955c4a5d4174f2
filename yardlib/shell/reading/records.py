"""What reading gives: the wagons, and an account of every row and column."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from yardlib.simulation.working import Outgoing
from yardlib.words import counted, first_few, message, text, translated

COLUMNS = ["train", "position", "wagon", "destination", "length_m", "arrived"]

# Why a row is set aside. These values are data; `translated` gives them to readers.
EMPTY = message("empty row")
ABOVE_HEADER = message("title above the header")
HEADER = message("header")
TRAIN_TITLE = message("title of a train")
HEADING = message("heading between the rows")
TOTALS = message("totals row")
NOT_A_WAGON = message("text that is no wagon")
LOCOMOTIVE = message("locomotive")
NO_WAGONS = message("a count of no wagons")
OUTSIDE_MONTH = message("outside the chosen month")
NO_DESTINATION = message("no destination")
NO_TRAIN = message("in no train")
OTHER_MESSAGE = message("another kind of message")
COPY = message("a copy of a wagon already read (overlapping exports)")
SIGHTING = message("another sighting of the same train")
LEAVING = message("a departure, and no arriving wagon")
OTHER_OPERATION = message("another operation on a wagon that has arrived")
UNLIKE = message("unlike the other wagons' rows")
REMAINDER = message("wagons that stand at the start")
BAD_POSITION = message("position is not a whole number of zero or more")
BAD_COUNT = message("count is not a number of wagons")
BAD_LENGTH = message("length is no wagon's length")
BAD_DATE = message("arrived is no date")
BAD_TIME = message("time is no time of day")
TEXTS = (ABOVE_HEADER, TRAIN_TITLE, HEADING, NOT_A_WAGON)
HARMLESS = (*TEXTS, EMPTY, HEADER, TOTALS, NO_WAGONS, OUTSIDE_MONTH, LEAVING, REMAINDER)

# Which way a row's wagons go, in the column `operation` of a part.
ARRIVAL, DEPARTURE, OTHER = "arrival", "departure", "other"

# A leap year that stands in for the one that wagon lists leave out. It never reaches a result.
NO_YEAR = 1904
# The date of a day whose arrivals have only times. Sheets do not show it.
NO_DATE = pd.Timestamp("1970-01-05")
# The first day of a file whose days are only numbered.
FIRST_DAY = pd.Timestamp("2001-01-01")


@dataclass
class Remarks:
    """What a stage of reading has to say: what it assumed, and what does not make sense."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Part:
    """One table or wagon list, read but not yet joined with the others.

    `wagons` is indexed by row number, which repeats where a row stands for several wagons. It has
    `COLUMNS` and `label`; a missing position or length is NaN. It may have the `KEPT` roles,
    `unplaced` for wagons whose place even the order of rows does not give, and `share_m`, a
    wagon's share of its train's stated length. `operation` tells arrivals from departures, if the
    file does, and `from_tail` marks a list that is to be reversed.
    `set_aside` gives the reason for each other row.
    `layout` is "wagons", "counts", "matrix" or "list", and `named_by` says what names the trains:
    "column", "title", "sheet" or "file". `sheet` is the name of the whole, of which it is a block.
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
    doubts: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    layout: str = "wagons"
    named_by: str = "column"
    # The cells of the `unused` columns, if they were asked for.
    others: pd.DataFrame | None = None
    unused_places: list[int] = field(default_factory=list)
    sheet: str = ""
    arrival_note: str = ""
    remainders: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Station:
    """A station's wagons, with what was understood of the files that they came from.

    Attributes
    ----------
    doubts
        Sentences from the check of sense: reasons to think that the files were misread.
    order_known
        Whether the files give the order of the wagons in any train.
    unordered_trains
        The trains whose order they do not give. Such wagons stand as the file lists them.
    unused_columns
        The headers of the columns that were not read.
    arrival_note
        A sentence to say wherever the times serve as arrivals; empty if they are arrivals.
    default_lengths
        How many wagons have a length that is not their own from the file.
    outgoing
        The outgoing trains of the formation plan.
    remainders
        The wagons of each destination that stand at the start, if a table of trains gives them.
    """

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
    doubts: tuple[str, ...] = ()
    order_known: bool = True
    unordered_trains: tuple[str, ...] = ()
    unused_columns: tuple[str, ...] = ()
    arrival_note: str = ""
    default_lengths: int = 0
    outgoing: tuple[Outgoing, ...] = ()
    remainders: dict[str, int] = field(default_factory=dict)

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
        rows = [(file, translated(reason), *rest) for file, reason, *rest in self._set_aside()]
        return pd.DataFrame(rows, columns=["file", "reason", "rows", "which"])

    def _set_aside(self) -> list[tuple[str, str, int, str]]:
        grouped = self.set_aside.groupby(["file", "reason"], sort=False)["row"]
        return [(file, why, len(rows), first_few(rows.to_numpy())) for (file, why), rows in grouped]

    def warnings(self) -> list[str]:
        """The doubts, a line for each reason that may have cost a wagon, and the notes."""
        lost = [_aside(*group) for group in self._set_aside() if group[1] not in HARMLESS]
        return [*self.doubts, *lost, *self.notes]

    def summary(self) -> str:
        lines = [line for file in self.files.itertuples(index=False) for line in self._file(*file)]
        if self.unused_columns:
            lines.append(text("Columns not used: {names}", names=", ".join(self.unused_columns)))
        lines += [_aside(*group) for group in self._set_aside()]
        lines += [text("Note: {note}", note=note) for note in self.notes]
        lines += [text("Doubt: {doubt}", doubt=doubt) for doubt in self.doubts]
        return "\n".join([*lines, self._total()])

    def _file(
        self, name: str, form: str, header_row: int, rows_in: int, kept: int, aside: int
    ) -> list[str]:
        lines = [f"{name}: {form}"]
        if header_row:
            lines = [text("{file}: {form}, header on row {n}", file=name, form=form, n=header_row)]
        columns = self.columns[self.columns["file"] == name].drop_duplicates()
        width = max([12, *(len(translated(role)) for role in columns["meaning"])])
        for _, column, role, unit in columns.itertuples(index=False):
            unit = f" [{translated(unit)}]" if unit else ""
            lines.append(f"  {translated(role):<{width}} <- {column}{unit}")
        counts = {"rows": rows_in, "kept": kept, "aside": aside}
        return [
            *lines,
            "  " + text("{rows:,} rows in = {kept:,} kept + {aside:,} set aside", **counts),
        ]

    def _total(self) -> str:
        grouped = self.level != "final station"
        values = {
            "wagons": len(self.wagons),
            "trains": self.trains,
            "destinations": self.wagons["destination"].nunique(),
            "level": text("formation-plan group") if grouped else text("final station"),
        }
        if self.simulated:
            return text(
                "{wagons:,} SIMULATED wagons in {trains:,} trains; {destinations:,} destinations, "
                "by {level}",
                **values,
            )
        return text(
            "{wagons:,} wagons in {trains:,} trains; {destinations:,} destinations, by {level}",
            **values,
        )

    def __repr__(self) -> str:
        return self.summary()


def _aside(file: str, reason: str, rows: int, which: str) -> str:
    return counted(
        "{file}: {n:,} row is set aside, {reason} (row {which}).",
        "{file}: {n:,} rows are set aside, {reason} (row {which}).",
        rows,
        file=file,
        reason=translated(reason),
        which=which,
    )
