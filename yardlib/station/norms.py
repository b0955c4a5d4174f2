"""The time of each operation at a station: formulas 2 to 15 and 17 of paper 3, in minutes."""

from dataclasses import dataclass

from yardlib import checks
from yardlib.declaring import check_fields, setting
from yardlib.errors import YardError
from yardlib.timing import humping_minutes, running_minutes
from yardlib.words import text


@dataclass(frozen=True)
class Norms:
    """A station's norms. The paper gives values only for τ and the two rates per wagon.

    A, B, В and Е are taken from student coursework, and the rest are round examples. All are
    meant to be replaced by the station's own.
    """

    route_minutes: float = setting(
        0.5, "Receiving a train: setting its route (formula 2).", "min", source="an example"
    )
    entry_minutes: float = setting(
        4.0, "Receiving a train: its entry (formula 2).", "min", source="an example"
    )
    securing_minutes: float = setting(
        4.0, "Receiving a train: securing it (formula 2).", "min", source="an example"
    )
    uncoupling_minutes: float = setting(
        2.0, "Receiving a train: uncoupling its locomotive (formula 2).", "min", source="an example"
    )
    inspection_hours_per_wagon: float = setting(
        0.015, "Inspecting a wagon (formula 3).", "h a wagon", source="paper 3 gives 0.014 to 0.016"
    )
    inspectors: int = setting(
        3,
        "The inspectors who share a train (formula 3).",
        "inspectors",
        source="an example",
        bounds=checks.positive,
    )
    inspection_extra_minutes: float = setting(
        2.0, "The time added to each inspection (formula 3).", "min", source="an example"
    )
    approach_m: float = setting(
        1000.0, "The first of the hump locomotive's two runs (formula 5).", "m", source="an example"
    )
    return_m: float = setting(
        150.0, "The second of the hump locomotive's two runs (formula 5).", "m", source="an example"
    )
    approach_speed_kmh: float = setting(
        30.0,
        "The speed of the hump locomotive's two runs (formula 5).",
        "km/h",
        source="an example",
        bounds=checks.positive,
    )
    reversing_minutes: float = setting(
        0.15, "Reversing between the two runs (formula 5).", "min", source="an example"
    )
    push_m: float = setting(
        250.0, "The distance of pushing up to the hump (formula 6).", "m", source="an example"
    )
    push_up_speed_kmh: float = setting(
        10.0,
        "The speed of pushing up to the hump (formula 6).",
        "km/h",
        source="an example",
        bounds=checks.positive,
    )
    hump_speed_kmh: float = setting(
        7.44,
        "The speed of humping a train that is humped once (formula 7).",
        "km/h",
        source="student coursework",
        bounds=checks.positive,
    )
    trimming_minutes_per_wagon: float = setting(
        0.06, "Trimming the tracks (formulas 8 and 11).", "min a wagon", source="paper 3"
    )
    flat_minutes_per_cut: float = setting(
        0.73,
        "A in formula 10, for kicking; for pushing back it is 0.81.",
        "min a cut",
        source="student coursework",
    )
    flat_minutes_per_wagon: float = setting(
        0.34,
        "B in formula 10, for kicking; for pushing back it is 0.40.",
        "min a wagon",
        source="student coursework",
    )
    arranging_minutes: float = setting(
        1.6, "Arranging a train: В in formula 13.", "min", source="student coursework"
    )
    arranging_minutes_per_wagon: float = setting(
        0.10, "Arranging a train: Е in formula 13.", "min a wagon", source="student coursework"
    )
    closing_minutes_per_wagon: float = setting(
        0.04,
        "Closing up the wagons (formula 14).",
        "min a wagon",
        source="formula 14; its legend says 0.06",
    )
    transfer_minutes: float = setting(
        4.0,
        "Transfer to the departure tracks: the fixed part (formula 15).",
        "min",
        source="an example",
    )
    transfer_minutes_per_wagon: float = setting(
        0.08,
        "Transfer to the departure tracks: what each wagon adds (formula 15).",
        "min a wagon",
        source="an example",
    )
    locomotive_wait_minutes: float = setting(
        20.0, "Waiting for the train's locomotive (formula 17).", "min", source="an example"
    )
    brake_test_minutes: float = setting(
        10.0, "Testing the brakes (formula 17).", "min", source="an example"
    )
    departure_wait_minutes: float = setting(
        15.0, "Waiting to depart (formula 17).", "min", source="an example"
    )
    departure_minutes: float = setting(4.0, "Departing (formula 17).", "min", source="an example")
    hump_available_share: float = setting(
        0.97,
        "The part of the day in which the hump is available.",
        "share",
        source="student coursework",
        bounds=checks.positive,
    )
    hump_breaks_minutes: float = setting(
        90.0, "The hump's breaks.", "min a day", source="an example"
    )
    collecting_minutes_per_track: float = setting(
        1.8, "Collecting groups: each track after the first.", "min", source="student coursework"
    )
    collecting_minutes_per_wagon: float = setting(
        0.3, "Collecting groups: each wagon moved.", "min a wagon", source="student coursework"
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if self.hump_available_share > 1 or self.hump_working_minutes <= 0:
            raise YardError(
                text("hump_available_share and hump_breaks_minutes must leave part of a day"),
                about=("hump_available_share", "hump_breaks_minutes"),
            )

    def receiving(self) -> float:
        """Paper 3, formula 2."""
        stopping = self.securing_minutes + self.uncoupling_minutes
        return self.route_minutes + self.entry_minutes + stopping

    def inspection(self, wagons: float) -> float:
        """Paper 3, formula 3, in which τ is in hours."""
        hours = self.inspection_hours_per_wagon * wagons / self.inspectors
        return 60 * hours + self.inspection_extra_minutes

    def hump_occupation(self, wagons: float, length_m: float, cuts: float) -> float:
        """Paper 3, formula 4. With one hump locomotive this is also the hump's interval."""
        return (
            self.approach() + self.pushing() + self.humping(length_m, cuts) + self.trimming(wagons)
        )

    def approach(self) -> float:
        """Paper 3, formula 5: the hump locomotive runs round to the train."""
        run = running_minutes(self.approach_m + self.return_m, self.approach_speed_kmh)
        return run + self.reversing_minutes

    def pushing(self) -> float:
        """Paper 3, formula 6."""
        return running_minutes(self.push_m, self.push_up_speed_kmh)

    def humping(self, length_m: float, cuts: float) -> float:
        """Paper 3, formula 7, whose speed is in km/h though printed as m/s."""
        return humping_minutes(length_m, cuts, self.hump_speed_kmh)

    def trimming(self, wagons: float) -> float:
        """Paper 3, formulas 8 and 11: closing the gaps between sorted wagons."""
        return self.trimming_minutes_per_wagon * wagons

    def flat_distribution(self, wagons: float, cuts: float) -> float:
        """Paper 3, formula 9."""
        return self.flat_sorting(wagons, cuts) + self.trimming(wagons)

    def flat_sorting(self, wagons: float, cuts: float) -> float:
        """Paper 3, formula 10."""
        return self.flat_minutes_per_cut * cuts + self.flat_minutes_per_wagon * wagons

    def completion(self, wagons: float) -> float:
        """Paper 3, formula 12: making a gathered train ready."""
        return self.arranging(wagons) + self.closing(wagons)

    def arranging(self, wagons: float) -> float:
        """Paper 3, formula 13: placing wagons as the operating rules require."""
        return self.arranging_minutes + self.arranging_minutes_per_wagon * wagons

    def closing(self, wagons: float) -> float:
        """Paper 3, formula 14, with the formula's 0.04 by default and not its legend's 0.06."""
        return self.closing_minutes_per_wagon * wagons

    def collecting(self, groups: int, wagons: float) -> float:
        """The textbook's norm for joining groups of like size that stand on tracks of their own."""
        moved = self.collecting_minutes_per_wagon * wagons / groups
        return (groups - 1) * (self.collecting_minutes_per_track + moved)

    def pick_up(self, groups: int, wagons: float) -> float:
        """The textbook's norm for a multi-group train: a track for each group, then collecting.

        It takes each group as one cut, and so needs no order of wagons. That is a lower limit.
        """
        return self.flat_sorting(wagons, groups) + self.collecting(groups, wagons)

    def transfer(self, wagons: float) -> float:
        """Paper 3, formula 15: moving the train to the departure tracks."""
        return self.transfer_minutes + self.transfer_minutes_per_wagon * wagons

    def dispatch(self) -> float:
        """Paper 3, formula 17."""
        waits = self.locomotive_wait_minutes + self.departure_wait_minutes
        return waits + self.brake_test_minutes + self.departure_minutes

    @property
    def hump_working_minutes(self) -> float:
        return 1440 * self.hump_available_share - self.hump_breaks_minutes

    def hump_capacity(self, wagons: float, interval_minutes: float) -> float:
        """The wagons that the hump can take in a day."""
        checks.positive(wagons=wagons, interval_minutes=interval_minutes)
        return self.hump_working_minutes * wagons / interval_minutes
