"""A consignment's time from origin to destination: paper 3's formulas 1, 16 and 18 to 21."""

import math
from dataclasses import dataclass, field

import pandas as pd

from yardlib import checks
from yardlib.declaring import (
    REQUIRED,
    check_fields,
    declared,
    refusals_about,
    setting,
    whole_number,
)
from yardlib.errors import YardError
from yardlib.station.norms import Norms
from yardlib.words import text

SECTION, HUMP, FLAT, PASS = ("section", "hump", "flat", "pass")


@dataclass(frozen=True)
class Leg:
    """A section, or a station that humps the train, shunts it flat, or passes it through.

    A limit of 0 is no limit. The paper's sums leave out accumulation, so it is given here, with
    any wait before sorting or, at a station passed through, before leaving.
    """

    name: str = setting(REQUIRED, "name")
    kind: str = setting(
        REQUIRED,
        "kind",
        choices={
            "section": "a section of line",
            "hump": "a station that sorts the train over a hump",
            "flat": "a station that shunts it flat",
            "pass": "a station that lets it pass",
        },
    )
    length_km: float = setting(0.0, "length", "km")
    speed_kmh: float = setting(0.0, "speed", "km/h")
    max_tonnes: float = setting(0.0, "heaviest train", "t")
    max_length_m: float = setting(0.0, "longest train", "m")
    accumulation_minutes: float = setting(0.0, "accumulation", "min")
    waiting_minutes: float = setting(0.0, "waiting", "min")

    def __post_init__(self) -> None:
        check_fields(self)
        for name in ["length_km", "speed_kmh"] * (self.kind == SECTION):
            with refusals_about(name):
                checks.positive(**{name: getattr(self, name)})
        unused = {SECTION: ["accumulation_minutes"], PASS: ["accumulation_minutes"]}
        for name in unused.get(self.kind, []) + ["length_km", "speed_kmh"] * (self.kind != SECTION):
            if getattr(self, name):
                raise YardError(
                    text(
                        "{key} does not apply to {leg}, of the kind {kind!r}",
                        key=name,
                        leg=self.name,
                        kind=self.kind,
                    ),
                    about=(name,),
                )


_EXAMPLE_LEGS = (
    Leg("A–B", SECTION, 120, 35, max_tonnes=4500, max_length_m=850),
    Leg("B", HUMP, accumulation_minutes=600, waiting_minutes=42),
    Leg("B–C", SECTION, 150, 38, max_tonnes=4500, max_length_m=1050),
    Leg("C", PASS, waiting_minutes=30),
    Leg("C–D", SECTION, 110, 33, max_tonnes=4200, max_length_m=850),
    Leg("D", FLAT, accumulation_minutes=720, waiting_minutes=60),
    Leg("D–E", SECTION, 60, 25, max_tonnes=4200, max_length_m=850),
)


@dataclass(frozen=True)
class Route:
    """A train, its legs in order, and the terms of delivery. The defaults are an invented case."""

    wagons: int = setting(57, "The size of the train.", "wagons", bounds=whole_number(1))
    cuts: int = setting(28, "The cuts into which it is sorted.", "cuts")
    tonnes: float = setting(4000.0, "The weight of the train.", "t", bounds=checks.positive)
    norm_km_per_day: float = setting(
        330.0, "The speed of delivery that the rules require.", "km a day", bounds=checks.positive
    )
    charge: float = setting(10_000_000.0, "The charge for carriage.", "money")
    penalty_percent_per_day: float = setting(
        6.0, "The penalty for each day late.", "per cent of the charge"
    )
    most_penalty_percent: float = setting(30.0, "The greatest penalty.", "per cent of the charge")
    legs: tuple[Leg, ...] = setting(
        _EXAMPLE_LEGS,
        "The sections and stations of the route in order, each of one kind.",
        choices=declared(Leg)["kind"].choices,
    )

    def __post_init__(self) -> None:
        check_fields(self)
        with refusals_about("cuts", "wagons"):
            checks.whole(1, self.wagons, cuts=self.cuts)
        if not any(leg.kind == SECTION for leg in self.legs):
            raise YardError(text("legs must include at least one section"), about=("legs",))


def section_minutes(length_km: float, speed_kmh: float) -> float:
    """Paper 3, formula 1."""
    return 60 * length_km / speed_kmh


def operation_names() -> dict[str, str]:
    """The operations of a timeline, for readers."""
    return {
        "running": text("running"),
        "waiting": text("waiting"),
        "receiving": text("receiving"),
        "inspection": text("inspection"),
        "humping": text("humping"),
        "flat shunting": text("flat shunting"),
        "accumulation": text("accumulation"),
        "completion": text("completion"),
        "transfer": text("transfer"),
        "dispatch": text("dispatch"),
    }


def leg_operations(
    leg: Leg, route: Route, norms: Norms, length_m: float
) -> list[tuple[str, str, float]]:
    """Each operation, its formula and its minutes (paper 3, formulas 18 and 19, and Figure 1)."""
    wagons = route.wagons
    waiting = ("waiting", "", leg.waiting_minutes)
    if leg.kind == SECTION:
        return [("running", "1", section_minutes(leg.length_km, leg.speed_kmh)), waiting]
    inspection = ("inspection", "3", norms.inspection(wagons))
    operations = [("receiving", "2", norms.receiving()), inspection, waiting]
    if leg.kind == HUMP:
        operations.append(("humping", "4", norms.hump_occupation(wagons, length_m, route.cuts)))
    elif leg.kind == FLAT:
        operations.append(("flat shunting", "9", norms.flat_distribution(wagons, route.cuts)))
    if leg.kind != PASS:
        operations.append(("accumulation", "", leg.accumulation_minutes))
        operations.append(("completion", "12", norms.completion(wagons)))
        operations += [("transfer", "15", norms.transfer(wagons)), inspection]
    return [*operations, ("dispatch", "17", norms.dispatch())]


def check_train(route: Route, length_m: float) -> pd.DataFrame:
    """The train against each leg's limits, and the wagons too many (paper 3, formula 16)."""
    rows = []
    for leg in route.legs:
        if leg.max_tonnes or leg.max_length_m:
            limits = (leg.max_tonnes / route.tonnes, leg.max_length_m / length_m)
            allowed = math.floor(route.wagons * min(filter(None, limits)) + 1e-9)
            excess = max(route.wagons - allowed, 0)
            rows.append(
                (leg.name, leg.max_tonnes or None, leg.max_length_m or None, not excess, excess)
            )
    return pd.DataFrame(
        rows, columns=["leg", "max_tonnes", "max_length_m", "passes", "excess_wagons"]
    )


@dataclass(frozen=True, eq=False)
class Delivery:
    """The journey. `timeline` has a row per operation, with its start and its minutes."""

    route: Route = field(repr=False)
    timeline: pd.DataFrame = field(repr=False)
    train_check: pd.DataFrame = field(repr=False)
    running_minutes: float
    station_minutes: float
    allowed_minutes: float

    @property
    def minutes(self) -> float:
        """Paper 3, formula 20: both sums together."""
        return self.running_minutes + self.station_minutes

    @property
    def coefficient(self) -> float:
        """φ of paper 3, formula 21. Up to 1 is on time."""
        return self.minutes / self.allowed_minutes

    @property
    def late_minutes(self) -> float:
        return max(round(self.minutes - self.allowed_minutes, 9), 0.0)

    @property
    def penalty(self) -> float:
        """A share of the charge for each late day begun, up to a ceiling."""
        percent = self.route.penalty_percent_per_day * math.ceil(self.late_minutes / 1440)
        return self.route.charge * min(percent, self.route.most_penalty_percent) / 100

    def shortening(self) -> pd.DataFrame:
        """Each kind of operation, longest first, and the cut in it alone that would be on time."""
        minutes = self.timeline.groupby("operation")["minutes"].sum().sort_values(ascending=False)
        needed = 100 * self.late_minutes / minutes
        shares = {"share_percent": 100 * minutes / self.minutes}
        table = minutes.to_frame().assign(**shares, cut_needed_percent=needed.where(needed <= 100))
        return table.reset_index()


def time_delivery(
    route: Route, norms: Norms | None = None, wagon_length_m: float = 14.7
) -> Delivery:
    """Follow the algorithm of paper 3 along a route.

    Parameters
    ----------
    route
        The train, its legs and the terms of delivery.
    norms
        The times of station operations; by default the examples of `Norms`.
    wagon_length_m
        The length of a wagon in metres.

    Returns
    -------
    The journey: its `minutes`, the `allowed_minutes`, their ratio `coefficient`, the `penalty` in
    the currency of the charge, and a `timeline` with a row for each operation.

    Examples
    --------
    The norm allows a day for 330 km, and this train takes six hours.

    >>> route = Route(legs=(Leg("A-B", "section", length_km=330, speed_kmh=55),))
    >>> time_delivery(route).coefficient
    0.25
    """
    checks.positive(wagon_length_m=wagon_length_m)
    length_m = route.wagons * wagon_length_m
    rows, clock = [], 0.0
    for leg in route.legs:
        for operation, formula, minutes in leg_operations(leg, route, norms or Norms(), length_m):
            if minutes:
                rows.append((leg.name, leg.kind, operation, formula, clock / 60, minutes))
            clock += minutes
    columns = ["leg", "kind", "operation", "formula", "start_h", "minutes"]
    timeline = pd.DataFrame(rows, columns=columns)
    running = float(timeline.loc[timeline["kind"] == SECTION, "minutes"].sum())
    allowed = 1440 * sum(leg.length_km for leg in route.legs) / route.norm_km_per_day
    return Delivery(
        route, timeline, check_train(route, length_m), running, clock - running, allowed
    )
