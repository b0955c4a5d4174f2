"""The time formulas of shunting, shared by Table 1, the planner and the station chapters."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from yardlib import checks
from yardlib.declaring import check_fields, setting
from yardlib.words import text


def operation_names() -> dict[str, str]:
    """The operations of a time table, for readers."""
    return {
        "run light": text("run light"),
        "couple": text("couple"),
        "pull": text("pull"),
        "hump": text("humping"),
        "sort": text("sort"),
        "push": text("push"),
    }


def stage_name(stage: str) -> str:
    """A stage of a time table, for readers."""
    return text("assembly") if stage == "assembly" else text("cycle {n}", n=stage.split()[-1])


def running_minutes(length_m: float, speed_kmh: float) -> float:
    """Minutes to cover a length at a steady speed (paper 3, formula 6)."""
    return 0.06 * length_m / speed_kmh


def humping_minutes(
    length_m: float, cuts: float, speed_kmh: float, last_cut_share: float = 0.5
) -> float:
    """Minutes to push wagons over the hump (paper 3, formula 7).

    The last cut rolls away by itself once `last_cut_share` of it is left. Table 1 of paper 1
    takes that share as 1, under which humping a single cut would take no time.
    """
    return running_minutes(length_m, speed_kmh) * (1 - last_cut_share / cuts)


@dataclass(frozen=True)
class Timing:
    """The constants of shunting. The defaults are those of Table 1 in paper 1.

    `lead_minutes_per_cut` and `lead_minutes_per_wagon` time the sorting on a lead track. A report
    takes them from the section `norms`.
    """

    distance_m: float = setting(
        338.0,
        "From the hump to the arriving train, and to each track.",
        "m",
        bounds=checks.positive,
    )
    light_speed_kmh: float = setting(
        10.0, "The speed of the locomotive alone.", "km/h", bounds=checks.positive
    )
    pull_speed_kmh: float = setting(
        7.0, "The speed of pulling wagons out.", "km/h", bounds=checks.positive
    )
    push_speed_kmh: float = setting(
        10.0, "The speed of pushing into a track during assembly.", "km/h", bounds=checks.positive
    )
    humping_speed_kmh: float = setting(
        5.0, "The speed of humping a multi-group train.", "km/h", bounds=checks.positive
    )
    wagon_length_m: float = setting(
        14.7,
        "A wagon's length, where a train is given without lengths.",
        "m",
        bounds=checks.positive,
    )
    locomotive_s_per_kmh: float = setting(
        2.44, "The locomotive's time to start and brake.", "s per km/h"
    )
    wagon_s_per_kmh: float = setting(
        0.1, "What each wagon adds to the time to start and brake.", "s per km/h"
    )
    coupling_minutes_per_wagon: float = setting(
        0.06, "Coupling and closing the gaps.", "min a wagon"
    )
    device: str = setting(
        "hump",
        "How wagons are sorted.",
        choices={
            "hump": "over a hump",
            "lead": "by flat shunting from a lead track, timed by A and B of the norms",
        },
        label="Hump or lead",
        flag="--device",
        is_asked=True,
    )
    lead_minutes_per_cut: float = field(
        default=0.73, metadata={"follows": "norms.flat_minutes_per_cut"}
    )
    lead_minutes_per_wagon: float = field(
        default=0.34, metadata={"follows": "norms.flat_minutes_per_wagon"}
    )

    def __post_init__(self) -> None:
        check_fields(self)

    def half_trip_minutes(self, wagons: float, speed_kmh: float, distance_m: float) -> float:
        """One run without reversing (paper 1, Table 1, whose formula gives seconds)."""
        inertia_s = (self.locomotive_s_per_kmh + self.wagon_s_per_kmh * wagons) * speed_kmh / 2
        return inertia_s / 60 + running_minutes(distance_m, speed_kmh)

    def coupling_minutes(self, wagons: float) -> float:
        """Coupling to wagons and closing the gaps between them (paper 1, Table 1)."""
        return self.coupling_minutes_per_wagon * wagons

    def sorting_minutes(self, wagons: float, length_m: float, cuts: float) -> float:
        """Sorting over a hump (paper 3, formula 7) or from a lead track (formula 10)."""
        if self.device == "lead":
            return self.lead_minutes_per_cut * cuts + self.lead_minutes_per_wagon * wagons
        return humping_minutes(length_m, cuts, self.humping_speed_kmh)

    def cycle_steps(
        self, wagons: float, length_m: float, cuts: float, distance_m: float
    ) -> tuple[float, float, float, float]:
        """Minutes of a cycle on one track: running light, coupling, pulling out and sorting."""
        return (
            self.half_trip_minutes(0, self.light_speed_kmh, distance_m),
            self.coupling_minutes(wagons),
            self.half_trip_minutes(wagons, self.pull_speed_kmh, distance_m),
            self.sorting_minutes(wagons, length_m, cuts),
        )

    def assembly_steps(self, wagons: Sequence[float], distances_m: Sequence[float]) -> list[float]:
        """Minutes of joining tracks that are listed tail first. Even one must be closed up.

        The locomotive runs light and couples; for each further track it pulls out, pushes in
        and couples.
        """
        if not len(wagons):
            return []
        held = wagons[0]
        steps = [
            self.half_trip_minutes(0, self.light_speed_kmh, distances_m[0]),
            self.coupling_minutes(held),
        ]
        for place in range(1, len(wagons)):
            steps.append(self.half_trip_minutes(held, self.pull_speed_kmh, distances_m[place - 1]))
            steps.append(self.half_trip_minutes(held, self.push_speed_kmh, distances_m[place]))
            held += wagons[place]
            steps.append(self.coupling_minutes(held))
        return steps
