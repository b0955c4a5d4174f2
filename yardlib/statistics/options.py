"""The settings and verdicts that the statistical tests share."""

from dataclasses import dataclass, field

from yardlib import checks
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

    unit: str = "group"
    step_m: float = 0.0
    batch_wagons: float = 1.6
    significance: float = 0.05
    bootstrap_draws: int = 999
    least_groups: int = 2
    largest_group_share: float = 1.0
    with_single_group: bool = False
    directions: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.numeric_fields(self, ["batch_wagons", "largest_group_share"])
        checks.whole(2, least_groups=self.least_groups)
        if self.largest_group_share > 1:
            raise YardError(text("largest_group_share is a share, so it cannot be above 1"))
        checks.one_of(["group", "cut"], unit=self.unit)
        checks.whole(19, 100_000, bootstrap_draws=self.bootstrap_draws)
        checks.share(significance=self.significance)
