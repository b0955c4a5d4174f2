"""When a destination needs a longer or a second track: the formulas of paper 4.

The paper does not number its formulas; they are counted here in the order in which they stand.
Flows are in wagons a day, and tracks and trains in wagons.
"""

from dataclasses import dataclass

from yardlib import checks
from yardlib.declaring import check_fields, setting, whole_number
from yardlib.errors import YardError
from yardlib.paper.economics import Economics
from yardlib.words import text

_EXAMPLE_TRACKS = (58, 58, 60, 60, 60, 62, 62, 64, 64, 66, 70, 70, 75, 80)


@dataclass(frozen=True)
class Bowl:
    """The classification tracks. The paper gives no values, so the defaults are examples."""

    train_wagons: float = setting(
        57, "The size of a train that is formed.", "wagons", bounds=checks.positive
    )
    track_wagons: tuple[float, ...] = setting(
        _EXAMPLE_TRACKS,
        "What each classification track holds.",
        "wagons",
        bounds=checks.positive,
        label="classification tracks",
    )
    occupied_hours: float = setting(
        1.0,
        "From a train's last wagon until it is taken off the track.",
        "h",
        bounds=checks.positive,
    )
    formation_hours: float = setting(0.5, "The time to form a train from one track.", "h")
    presorted_formation_hours: float = setting(
        0.3, "The time to form a train from two tracks.", "h", bounds=checks.positive
    )
    shared_extra_hours: float = setting(
        0.6, "The added time for each train of a destination that shares a track.", "h"
    )
    most_sharing: int = setting(
        3, "The most destinations on one track.", "destinations", bounds=whole_number(1)
    )
    track_cost: float = setting(
        300_000_000, "The cost of building a track.", "money", label="cost of a track"
    )
    payback_years: float = setting(
        10, "The time in which a track must repay its cost.", "years", bounds=checks.positive
    )
    flows: dict[str, float] = setting(
        {},
        "The flow to each destination, in place of that of the wagon file.",
        "wagons a day",
        example='{ "72309" = 140, "07235" = 35 }',
    )
    flows_file: str = setting(
        "",
        "A file beside this one, with a table of destination and flow, in place of capacity.flows.",
        is_file=True,
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if self.flows and self.flows_file:
            raise YardError(
                text("give flows or flows_file, not both"), about=("flows", "flows_file")
            )
        if self.hours_saved <= 0:
            raise YardError(
                text(
                    "no time is saved: presorted_formation_hours ({after:g}) "
                    "must be below formation_hours ({before:g})",
                    after=self.presorted_formation_hours,
                    before=self.formation_hours,
                ),
                about=("presorted_formation_hours", "formation_hours"),
            )

    @property
    def hours_saved(self) -> float:
        """What a second track saves in forming each train."""
        return self.formation_hours - self.presorted_formation_hours


def formation_hour_worth(flow: float, bowl: Bowl, rates: Economics) -> float:
    """The yearly cost of one more hour in forming every train of a flow."""
    checks.not_negative(flow=flow)
    per_wagon = rates.locomotive_hour_rate / bowl.train_wagons + rates.wagon_hour_rate
    return flow * per_wagon * rates.days_per_year


def yearly_saving(flow: float, bowl: Bowl, rates: Economics) -> float:
    """What a second track saves in a year (paper 4, the left side of formula 1)."""
    return bowl.hours_saved * formation_hour_worth(flow, bowl, rates)


def payback_years(flow: float, bowl: Bowl, rates: Economics) -> float:
    """The years in which a second track repays its cost (paper 4, formula 1 solved for k)."""
    saving = yearly_saving(flow, bowl, rates)
    return bowl.track_cost / saving if saving else float("inf")


def second_track_flow(bowl: Bowl, rates: Economics) -> float:
    """The flow from which a second track pays back in time (paper 4, formula 2)."""
    return payback_years(1, bowl, rates) / bowl.payback_years


def lead_hours_saved(flow: float, bowl: Bowl) -> float:
    """The shunting hours that a second track saves in a day (paper 4, formula 3)."""
    checks.not_negative(flow=flow)
    return flow / bowl.train_wagons * bowl.hours_saved


def lead_gain_as_printed(flow: float, bowl: Bowl) -> float:
    """ΔN of paper 4, formula 4. It divides by the time saved, so it grows as the saving shrinks."""
    checks.not_negative(flow=flow)
    return flow / bowl.hours_saved


def lead_gain(flow: float, bowl: Bowl) -> float:
    """The further wagons a day that the shunting leads can form in the hours saved."""
    return lead_hours_saved(flow, bowl) / bowl.presorted_formation_hours * bowl.train_wagons


def least_track_wagons(flow: float, train_wagons: float, occupied_hours: float) -> float:
    """A train, and the wagons that come before it is taken away (paper 4, formula 5)."""
    checks.not_negative(flow=flow, occupied_hours=occupied_hours)
    checks.positive(train_wagons=train_wagons)
    return train_wagons + flow * occupied_hours / 24


def critical_flow(track_wagons: float, train_wagons: float, occupied_hours: float) -> float:
    """The greatest even flow that a track takes without overflowing (paper 4, formula 6)."""
    checks.positive(
        track_wagons=track_wagons, train_wagons=train_wagons, occupied_hours=occupied_hours
    )
    if train_wagons > track_wagons:
        raise YardError(
            text(
                "the train (train_wagons = {train:g}) is longer than its track "
                "(track_wagons = {track:g})",
                train=train_wagons,
                track=track_wagons,
            )
        )
    return (track_wagons - train_wagons) * 24 / occupied_hours
