"""The settings and verdicts that the statistical tests share."""

from dataclasses import dataclass

from yardlib import checks
from yardlib.declaring import check_fields, setting, whole_number
from yardlib.errors import YardError
from yardlib.words import text

FITS, DOES_NOT_FIT, TOO_LITTLE_DATA = "fits", "does not fit", "too little data"
# The data agrees with the claim, but also with what the claim denies.
UNDECIDED = "undecided"
# No verdict, and no headline about a station's trains, rests on fewer.
LEAST_TRAINS = 10


def verdict_text(verdict: str) -> str:
    """A verdict for readers."""
    return {
        FITS: text("fits"),
        DOES_NOT_FIT: text("does not fit"),
        TOO_LITTLE_DATA: text("too little data"),
        UNDECIDED: text("undecided"),
    }[verdict]


def p_text(p_value: float) -> str:
    return text("p < 0.001") if p_value < 0.001 else text("p = {p:.3f}", p=p_value)


@dataclass(frozen=True)
class StatisticsOptions:
    """How the workbook tests the paper's claims. A `step_m` of 0 is found from the data."""

    unit: str = setting(
        "group",
        "Whose lengths the Erlang law is fitted to.",
        choices={
            "group": "all wagons of one destination in one train",
            "cut": "neighbouring wagons of one destination",
        },
        flag="--unit",
    )
    step_m: float = setting(
        0.0, "The length of one wagon for the fit; 0 takes it from the data.", "m", flag="--step"
    )
    batch_wagons: float = setting(
        1.6,
        "Wagons in a batch, r in formula 4 of paper 1; unless set, from the wagon file.",
        "wagons",
        source="paper 1 gives 1.4 to 1.8",
        bounds=checks.positive,
        label="wagons in a batch",
    )
    significance: float = setting(
        0.05, "The level of the statistical tests.", "share", bounds=checks.share
    )
    bootstrap_draws: int = setting(
        999, "The samples drawn to test a fit.", "samples", bounds=whole_number(19, 100_000)
    )
    least_groups: int = setting(
        2,
        "So many destinations make a train a multi-group train.",
        "destinations",
        bounds=whole_number(2),
    )
    largest_group_share: float = setting(
        1.0,
        "The most of a multi-group train's wagons that one destination may have; 0.9 leaves out "
        "near-block trains.",
        "share",
        bounds=checks.positive,
    )
    with_single_group: bool = setting(
        False, "Whether the Erlang law is fitted to the other trains too."
    )
    directions: dict[str, tuple[str, ...]] = setting(
        {}, "The destinations of each direction.", example='{ north = ["72309", "07235"] }'
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if self.largest_group_share > 1:
            cause = text("largest_group_share is a share, so it cannot be above 1")
            raise YardError(cause, about=("largest_group_share",))
