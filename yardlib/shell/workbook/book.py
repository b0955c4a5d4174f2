"""A chapter's inputs, and the results that more than one chapter needs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from yardlib import checks, resources
from yardlib.errors import NotEnoughData, YardError
from yardlib.parallel import Workers
from yardlib.shell.reading.formats.sources import Sources, list_sources
from yardlib.shell.reading.other_columns import other_columns
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.side_tables.lengths import Lengths
from yardlib.shell.reading.station import read_data
from yardlib.shell.settings import Settings, change_settings, load_settings
from yardlib.shell.settings.loading import with_demo_station
from yardlib.shell.workbook.basis import Basis, find_basis
from yardlib.shell.workbook.cache import Cache
from yardlib.statistics.arrivals import Arrivals, describe_arrivals
from yardlib.statistics.directions import split_directions, train_directions
from yardlib.statistics.groups import group_table, is_multi_group, train_table, wagons_of
from yardlib.words import language, text

if TYPE_CHECKING:
    from yardlib.statistics.concentration import ConcentrationFit
    from yardlib.statistics.erlang import ErlangFit

T = TypeVar("T")


class Workbook:
    """The data and settings behind a chapter. Everything is computed when first asked for.

    In a chapter that a report runs, the files and the seed that are not given are the report's.

    Parameters
    ----------
    data_file
        A file, folder or DataFrame, or a list of them; empty for the simulated demo.
    settings_file
        A set-up workbook, a TOML file, or settings already read; empty for data/station.toml.
    seed
        The seed of everything random.
    jobs, scheduler
        Processes, or a Dask scheduler's address, for planning and simulating many trains.
    **changes
        Settings to change, by key. None leaves one as it is. `settings` has the result.
    """

    def __init__(
        self,
        data_file: Sources = "",
        settings_file: str | Path | Settings = "",
        seed: int | None = None,
        *,
        jobs: int = 1,
        scheduler: str = "",
        cache: Cache | None = None,
        **changes: Any,
    ) -> None:
        report = resources.report_values()
        seed = report.get("seed", 0) if seed is None else seed
        checks.whole(0, seed=seed)
        if isinstance(data_file, str | list) and not data_file:
            data_file = report.get("data_file") or resources.data_file(resources.DEMO)
        if not isinstance(settings_file, Settings):
            settings_file = load_settings(settings_file)
        self.data_file, self.seed = data_file, int(seed)
        self.settings = change_settings(settings_file, changes)
        if resources.is_demo(data_file):
            self.settings = with_demo_station(self.settings)
        self.workers = Workers(jobs, scheduler, progress=True)
        self.cache = cache or Cache()
        self._kept: dict[Any, Any] = {}

    @cached_property
    def _sources(self) -> list[Path | int]:
        """Each file's path, or each DataFrame's identity."""
        return [
            s.resolve() if isinstance(s, Path) else id(s) for s in list_sources(self.data_file)[0]
        ]

    @property
    def files(self) -> list[Path]:
        """The data files, with folders opened."""
        return [source for source in self._sources if isinstance(source, Path)]

    def shared(self, name: str, depends_on: Any, compute: Callable[[], T]) -> T:
        """A result of this data and seed, which chapters of one report compute only once."""
        key = (name, self._sources, self.settings.reading, self.seed, language(), depends_on)
        return self.cache.get(key, compute)

    def kept(self, name: Any, make: Callable[[], T]) -> T:
        """An object that the parts of one chapter share, and that is not stored for others."""
        if name not in self._kept:
            self._kept[name] = make()
        return self._kept[name]

    @cached_property
    def data(self) -> Station | Lengths:
        """What was read: a station's wagons, or only group lengths."""
        return self.shared("data", None, lambda: read_data(self.data_file, self.settings.reading))

    @cached_property
    def simulated(self) -> bool:
        """Whether the data says that it is made up."""
        return self.shared("simulated", None, lambda: self.data.simulated)

    @cached_property
    def has_wagons(self) -> bool:
        return self.shared("has wagons", None, lambda: isinstance(self.data, Station))

    @property
    def station(self) -> Station:
        """The wagons with the reader's account. Raises `NotEnoughData` for a file of lengths."""
        if not isinstance(self.data, Station):
            raise NotEnoughData(
                text(
                    "{name} holds group lengths only, and this chapter needs wagon lists",
                    name=self.data.name,
                )
            )
        return self.data

    @property
    def wagons(self) -> pd.DataFrame:
        """The wagon table, as `read_wagons` gives it."""
        return self.station.wagons

    @cached_property
    def other_columns(self) -> pd.DataFrame:
        """The file's columns that have no role, row for row with `wagons`.

        A column of numbers or of dates comes as such. The file is read again to get them.
        """
        return other_columns(self.data_file, self.settings.reading).set_axis(self.wagons.index)

    @property
    def is_demo(self) -> bool:
        return self.simulated and [file.name for file in self.files] == [resources.DEMO]

    @cached_property
    def trains(self) -> pd.DataFrame:
        """A row per train, with its `train_table` and whether it is `multi_group`.

        It also has when it `arrived`, its `direction` (empty if none), and any `sorting_minutes`.
        """

        def describe() -> pd.DataFrame:
            trains = train_table(self.wagons)
            trains["multi_group"] = is_multi_group(trains, self.settings.statistics)
            arrived = self.wagons.groupby("train", sort=False)["arrived"].min()
            directions = pd.Series(dtype="str")
            # Directions that do not suit this file are refused where the flows are fitted.
            with suppress(YardError):
                directions = train_directions(self.wagons, self.settings.statistics.directions)[1]
            trains["arrived"] = arrived[trains["train"]].to_numpy()
            trains["direction"] = trains["train"].map(directions).astype("str").fillna("")
            if "sorting_minutes" in self.wagons:
                measured = self.wagons.groupby("train")["sorting_minutes"].first()
                trains["sorting_minutes"] = trains["train"].map(measured)
            return trains

        return self.shared("trains", self.settings.statistics, describe)

    @cached_property
    def arrived(self) -> pd.Series:
        """Each train's arrival, by name, in the order of `trains`."""
        return self.trains.set_index("train")["arrived"]

    @property
    def multi_group_wagons(self) -> pd.DataFrame:
        """The wagons of the multi-group trains."""
        return wagons_of(self.wagons, self.trains.query("multi_group")["train"])

    @property
    def unordered_trains(self) -> pd.Index:
        """The trains whose order of wagons the file does not give."""
        station = self.station
        return pd.Index(station.unordered_trains if station.order_known else self.trains["train"])

    def _measured_batch(self) -> float | None:
        from yardlib.statistics.concentration import measure_batch

        ordered = self.trains.query("multi_group")
        ordered = ordered[~ordered["train"].isin(self.unordered_trains)]
        if ordered.empty:
            return None
        try:
            split = split_directions(self.multi_group_wagons, self.settings.statistics.directions)
        except YardError:
            # Directions that do not suit this file are refused where the flows are fitted.
            return None
        return measure_batch(ordered, split.tables.values())

    @property
    def measured_minutes(self) -> pd.Series:
        """The measured sorting time of each multi-group train that has one."""
        if not self.has_wagons or "sorting_minutes" not in self.trains:
            return pd.Series(dtype=float)
        return self.trains.query("multi_group").set_index("train")["sorting_minutes"].dropna()

    @cached_property
    def arrivals(self) -> Arrivals:
        options = self.settings.statistics
        return self.shared("arrivals", options, lambda: describe_arrivals(self.wagons, self.trains))

    @property
    def has_times(self) -> bool:
        """Whether every train has a date and a time of arrival. One train may come at midnight."""
        days = self.arrivals.calendar
        if not days or days.minutes.hasnans:
            return False
        return days.has_times or days.minutes.is_unique

    @cached_property
    def basis(self) -> Basis:
        """The station's traffic and rates, and where each comes from."""

        def find() -> Basis:
            if not self.has_wagons:
                return Basis(self.settings, {})
            measured, batch = self.measured_minutes, self._measured_batch()
            return find_basis(self.settings, self.station, self.arrivals, measured, batch)

        return self.shared("basis", self.settings.identity, find)

    @cached_property
    def groups(self) -> pd.DataFrame:
        """The groups to fit, or cuts if `unit` says so; by default those of multi-group trains.

        Each has its train's `arrived` and `direction`. In a dated file it also has its `day`,
        counted from 1; that of an undated train is 0.
        """
        options = self.settings.statistics
        wagons = self.wagons if options.with_single_group else self.multi_group_wagons
        if wagons.empty:
            raise NotEnoughData(
                text("there is no multi-group train; set with_single_group to fit the others")
            )
        facts = self.trains.set_index("train")[["arrived", "direction"]]
        groups = group_table(wagons, options.unit).join(facts, on="train")
        if not (days := self.arrivals.calendar):
            return groups
        return groups.assign(day=(groups["train"].map(days.of_trains) + 1).fillna(0).astype(int))

    @cached_property
    def lengths(self) -> Lengths:
        """The lengths to fit, with the mean wagon as their step unless `step_m` is set."""
        lengths = self.data
        if isinstance(lengths, Station):
            name, unit = ", ".join(lengths.files["file"]), self.settings.statistics.unit
            step_m = float(self.groups["length_m"].sum() / self.groups["wagons"].sum())
            values = self.groups["length_m"].to_numpy()
            lengths = Lengths(name, f"{unit}s by {lengths.level}", values, None, step_m, ())
        return replace(lengths, step_m=self.settings.statistics.step_m or lengths.step_m)

    @property
    def fit_options(self) -> dict[str, Any]:
        options = self.settings.statistics
        return {
            "step": self.lengths.step_m,
            "seed": self.seed,
            "draws": options.bootstrap_draws,
            "significance": options.significance,
        }

    @property
    def erlang(self) -> "ErlangFit":
        """The `ErlangFit` of the lengths."""
        from yardlib.statistics.erlang import fit_erlang

        def fit() -> "ErlangFit":
            lengths, days = self.lengths, self.groups.get("day") if self.has_wagons else None
            return fit_erlang(lengths.lengths, counts=lengths.counts, days=days, **self.fit_options)

        return self.shared("erlang", self.settings.statistics, fit)

    @cached_property
    def concentration(self) -> "ConcentrationFit":
        """The `ConcentrationFit` of the flows."""
        from yardlib.statistics.concentration import fit_concentration

        options = self.settings.statistics
        return fit_concentration(
            self.wagons,
            significance=options.significance,
            least_groups=options.least_groups,
            largest_group_share=options.largest_group_share,
            directions=options.directions,
            batch_wagons=self.basis.batch_wagons,
            unordered=self.unordered_trains,
        )

    def setup_bytes(self) -> bytes:
        """The set-up workbook for this data, filled in with the user's own settings."""
        from yardlib.shell.settings.setup.write import setup_content

        return setup_content(self.settings, self.data, self.basis.in_file)

    def write_setup(self, path: str | Path) -> Path:
        """Write the set-up workbook to a new .xlsx file, and give that file's path."""
        from yardlib.shell.excel import write_new

        write_new(path := Path(path).expanduser(), self.setup_bytes())
        return path
