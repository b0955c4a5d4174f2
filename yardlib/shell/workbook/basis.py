"""The inputs behind the headlines, each known to be from the file, the settings or a default."""

import math
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from yardlib.paper.economics import Economics
from yardlib.shell.reading.records import Station
from yardlib.shell.settings import Settings
from yardlib.shell.settings.schema import full_names, meanings, topics
from yardlib.simulation.working import COUNTED
from yardlib.statistics.arrivals import Arrivals
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import text

FILE, SETTINGS, DEFAULT = "file", "settings", "default"
# The inputs that each kind of headline rests on. A whole section counts as one input.
TRAFFIC = (
    "economics.multi_group_trains",
    "economics.single_group_trains",
    "economics.multi_group_wagons",
    "economics.single_group_wagons",
)
RATES = (
    "economics.wagon_hour_rate",
    "economics.locomotive_hour_rate",
    "economics.fuel_rate",
    "economics.fuel_litres_per_hour",
)
SUMS = (*RATES[:3], "capacity.track_cost")
_DEFAULT_CURRENCY = ("uzs", "сум", "сўм", "soʻm", "so'm", "sum")
EXISTING_TIME, PROPOSED_TIME = "economics.existing_minutes", "economics.proposed_minutes"
WAITING, WAGON_LENGTHS = "economics.waiting_minutes", "reading.default_length_m"
BATCH, BASELINE = "statistics.batch_wagons", "sorting.baseline"
SHUNTING = ("station.order", WAGON_LENGTHS, "timing")
PLANNING = ("sorting.tracks", "sorting.track_lengths_m", *SHUNTING)
SAVING = (*TRAFFIC, BASELINE, *PLANNING, "norms", *RATES)
DWELL = (*TRAFFIC[:2], "yard", "norms")
INPUTS = (
    *(*TRAFFIC, WAGON_LENGTHS, "station.order", EXISTING_TIME, PROPOSED_TIME, WAITING),
    *("sorting.tracks", "sorting.track_lengths_m", BASELINE, "timing", "norms", "yard"),
    *("capacity.track_wagons", "capacity.track_cost", "capacity", BATCH, *RATES),
)
# A setting this far from what the file gives is pointed out.
_CONFLICT = 0.2


class Defaults(str):
    """A caveat that the front page tells once, and elsewhere replaces by a mark.

    `names` are the inputs that it lists; for an assumption, just the sentence itself.
    """

    names: list[str]


def assumed(sentence: str) -> Defaults:
    marked = Defaults(sentence)
    marked.names = [sentence]
    return marked


def method_names() -> dict[str, str]:
    return {
        "optimal": text("best found"),
        "fibonacci": text("Fibonacci"),
        "radix": text("radix"),
        "by-group": text("a track for each group"),
    }


def input_labels() -> dict[str, str]:
    """The inputs behind the headlines, in the order in which a report lists them."""
    sections = {name: topic.label for name, topic in topics().items()}
    labels = sections | {name: meaning.label for name, meaning in meanings().items()}
    return {name: labels[name] for name in INPUTS} | {WAGON_LENGTHS: text("wagon lengths")}


@dataclass(frozen=True, eq=False)
class Basis:
    """`rates` are those in force for the station, and `in_file` what its file alone gives."""

    settings: Settings
    in_file: dict[str, Any]
    arrivals: Arrivals | None = None
    arrival_note: str = ""

    def source(self, name: str) -> str:
        """Of `section.key`; or of a section, which is the user's once any other key of it is."""
        if "." not in name:
            return SETTINGS if any(self._set_in(name)) else DEFAULT
        if name == WAGON_LENGTHS and name in self.in_file:
            return FILE
        return SETTINGS if self.settings.is_set(name) else FILE if name in self.in_file else DEFAULT

    def _set_in(self, section: str) -> list[bool]:
        """Whether each key of a section is set, of those that are no inputs by themselves."""
        keys = [key for key in full_names() if key.startswith(f"{section}.")]
        own = [key for key in keys if key not in INPUTS and ".flows" not in key]
        own = [f"yard.{name}s" for name in COUNTED] if section == "yard" else own
        return list(map(self.settings.is_set, own))

    @property
    def sources(self) -> dict[str, str]:
        """The source of every setting that is not a default."""
        every = {name: self.source(name) for name in full_names()}
        return {name: source for name, source in every.items() if source != DEFAULT}

    @property
    def rates(self) -> Economics:
        rates = self.settings.economics
        taken = {
            key: self.in_file[f"economics.{key}"]
            for key in vars(rates)
            if self.source(f"economics.{key}") == FILE
        }
        if "existing_minutes" in taken and self.source(PROPOSED_TIME) == DEFAULT:
            share = rates.proposed_minutes / rates.existing_minutes
            taken["proposed_minutes"] = share * taken["existing_minutes"]
        return replace(rates, **taken)

    @property
    def batch_wagons(self) -> float:
        return float(self._value(BATCH))

    @property
    def trains_margin(self) -> tuple[float, float]:
        """The 95 % margins of the trains a day; none for a number that is not from the file."""
        multi, single = (
            self.arrivals.margins[kind] if self.arrivals and self.source(name) == FILE else 0.0
            for kind, name in enumerate(TRAFFIC[:2])
        )
        return multi, single

    def with_wait(self, minutes: float) -> "Basis":
        """The same, with the wait that the station's own traffic gives in the simulation."""
        return replace(self, in_file=self.in_file | {WAITING: minutes})

    def traffic(self) -> dict[str, Any]:
        """`source` is "default" if either number of trains is one."""
        sources = {self.source(name) for name in TRAFFIC[:2]}
        source = next(source for source in (DEFAULT, SETTINGS, FILE) if source in sources)
        values = {key: getattr(self.rates, key) for key in (n.partition(".")[2] for n in TRAFFIC)}
        return values | {"source": source, "days": self.arrivals and self.arrivals.days}

    def to_dict(self) -> dict[str, Any]:
        """For summary.json. `basis` has the value and source of every input behind a headline."""
        basis = {n: {"value": self._value(n), "source": self.source(n)} for n in INPUTS}
        return {"traffic": self.traffic(), "sources": self.sources, "basis": basis}

    def caveats(self, *names: str) -> tuple[str, ...]:
        """What must stand beside a headline that rests on these inputs."""
        labels, rates = input_labels(), self.rates
        # The size of trains that never come is behind no result.
        names = tuple(name for name in names if name != TRAFFIC[3] or rates.single_group_trains)
        unset = [name for name in names if self.source(name) == DEFAULT]
        defaults = [labels[name] for name in unset]
        sections = [name for name in names if "." not in name and self.source(name) == SETTINGS]
        partly = [name for name in sections if not all(self._set_in(name))]
        defaults += [text("{input} (in part)", input=labels[name]) for name in partly]
        rests = Defaults(text("Rests on defaults: {inputs}.", inputs=", ".join(defaults)))
        rests.names = unset + partly
        said: list[str] = [rests] * bool(defaults)
        for name in set(names) & {*TRAFFIC, EXISTING_TIME, BATCH} & set(self.in_file):
            stated, seen = self.settings.value(name), self.in_file[name]
            if self.source(name) == SETTINGS and not math.isclose(stated, seen, rel_tol=_CONFLICT):
                conflict = {"input": labels[name], "stated": stated, "seen": seen}
                said.append(
                    text(
                        "For {input}, the setting {stated:g} is used; the file gives {seen:.3g}.",
                        **conflict,
                    )
                )
        if self.mixes_currencies(*names):
            said.append(
                text("The default rates are in UZS, not {currency}.", currency=rates.currency)
            )
        if (
            TRAFFIC[1] in names
            and self.source(TRAFFIC[1]) == FILE
            and not rates.single_group_trains
        ):
            none = text("The file has no single-group train, so none is counted at the hump.")
            said.append(assumed(none))
        if self.arrivals and TRAFFIC[0] in names and self.source(TRAFFIC[0]) == FILE:
            said += filter(None, [self.arrival_note, *calendar_notes(self.arrivals)])
            if (trains := sum(self.arrivals.trains)) < LEAST_TRAINS:
                said.append(
                    text("The file has too few trains ({n}) to tell the traffic.", n=trains)
                )
        return (*said[:1], *sorted(said[1:])) if defaults else tuple(sorted(said))

    def mixes_currencies(self, *names: str) -> bool:
        """Whether any of these inputs is a default sum of money, though another currency is set."""
        is_default = any(name in SUMS and self.source(name) == DEFAULT for name in names)
        return is_default and self.rates.currency.casefold() not in _DEFAULT_CURRENCY

    def _value(self, name: str) -> Any:
        section, _, key = name.partition(".")
        if section == "economics":
            return getattr(self.rates, key)
        if self.source(name) == FILE:
            return self.in_file[name] if name == BATCH else None
        return self.settings.value(name) if key else None


def find_basis(
    settings: Settings,
    station: Station,
    arrivals: Arrivals,
    measured: pd.Series,
    batch: float | None,
) -> Basis:
    """`measured` has the sorting minutes of the multi-group trains for which the file gives any."""
    numbers = (arrivals.per_day(0), arrivals.per_day(1), *arrivals.wagons_per_train)
    in_file: dict[str, Any] = {
        name: float(number)
        for name, number in zip(TRAFFIC, numbers, strict=True)
        if not math.isnan(number)
    }
    if len(measured) >= LEAST_TRAINS:
        in_file[EXISTING_TIME] = float(measured.mean())
    if batch:
        in_file[BATCH] = batch
    if 2 * station.default_lengths < len(station.wagons):
        in_file[WAGON_LENGTHS] = True
    # Where nothing is sorted on arrival, multi-group outgoing trains give the only order in use.
    yard = settings.yard
    trains = () if yard.local_directions or yard.sorted_on_arrival == "all" else yard.outgoing
    stops = tuple(group for train in trains if len(train.groups) > 1 for group in train.groups)
    if order := station.order or stops:
        in_file["station.order"] = order
    return Basis(settings, in_file, arrivals, station.arrival_note)


def calendar_notes(arrivals: Arrivals) -> list[str]:
    """What is doubtful in counting the file's trains over its days."""
    if not (days := arrivals.calendar):
        return []
    shift = text(
        "The file's trains come within {hours:.0f} hours, and are taken as a whole day's; if "
        "others come at other hours, set the trains a day.",
        hours=math.ceil(24 - days.lull_hours),
    )
    thin = text(
        "Days with few trains or none: {n} of {days:.0f}. They count as days of work; if the file "
        "only lacks them, the traffic is too low.",
        n=days.thin_days,
        days=days.count,
    )
    undated = text(
        "Trains without a date: {n:,}. They are taken to have come within the same days.",
        n=days.minutes.isna().sum(),
    )
    said = {shift: days.is_one_shift, thin: days.thin_days, undated: days.minutes.hasnans}
    return [sentence for sentence, applies in said.items() if applies]


def source_text(name: str, source: str) -> str:
    """Where an input came from, for readers."""
    if name == WAITING and source == FILE:
        return text("simulated from the traffic")
    said = {FILE: text("the file"), SETTINGS: text("the settings"), DEFAULT: text("default")}
    return said[source]


def value_text(name: str, value: Any, source: str, currency: str) -> str:
    """An input's value, for readers."""
    if "." not in name:
        defaults = {"timing": text("Table 1 of paper 1")}
        defaults["yard"] = text("unlimited, but for one hump locomotive")
        default = defaults.get(name, text("examples"))
        return text("as set, and otherwise the defaults") if source == SETTINGS else default
    if name == "station.order":
        return text("ascending code or name") if source == DEFAULT else text("as given")
    if name == BASELINE:
        return method_names()[value]
    if name == WAGON_LENGTHS:
        return text("each wagon's own") if source == FILE else text("{length:g} m", length=value)
    if name == "capacity.track_wagons":
        ends = {"least": min(value, default=0), "most": max(value, default=0)}
        tracks = text("{n}, of {least:g} to {most:g} wagons", n=len(value), **ends)
        example = text("unlimited in the simulation; as an example, {tracks}", tracks=tracks)
        return example if source == DEFAULT else tracks
    if name == "sorting.track_lengths_m":
        return "; ".join(text("{length:g} m", length=m) for m in value) or text("unlimited")
    if name.endswith("_minutes"):
        return text("{minutes:.4g} min", minutes=round(value, 1))
    if name.endswith(("_rate", "_cost")):
        currency = Economics().currency if source == DEFAULT else currency
        return text("{sum:,.12g} {currency}", sum=value, currency=currency)
    if name.endswith("_per_hour"):
        return text("{litres:g} litres an hour", litres=value)
    return text("{n:.3g}", n=value)
