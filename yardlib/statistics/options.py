"""The settings and verdicts that the statistical tests share."""

from dataclasses import dataclass

from yardlib import checks

FITS, DOES_NOT_FIT, TOO_LITTLE_DATA = "fits", "does not fit", "too little data"


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


@dataclass(frozen=True)
class StatisticsOptions:
    """How the workbook tests the paper's claims. A `step_m` of 0 is found from the data."""

    unit: str = "group"
    step_m: float = 0.0
    batch_wagons: float = 1.6
    significance: float = 0.05
    bootstrap_draws: int = 999

    def __post_init__(self) -> None:
        checks.numeric_fields(self, ["batch_wagons"])
        checks.one_of(["group", "cut"], unit=self.unit)
        checks.whole(19, 100_000, bootstrap_draws=self.bootstrap_draws)
        checks.share(significance=self.significance)
