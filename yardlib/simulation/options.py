"""The settings of the simulation."""

from dataclasses import dataclass

from yardlib import checks
from yardlib.errors import YardError

MOST_DAYS = 36_500


@dataclass(frozen=True)
class SimulationOptions:
    arrivals: str = "sampled"
    days: float = 30
    warm_up_days: float = 3
    replications: int = 8
    classification_track_m: float = 1050
    train_length_m: float = 850

    def __post_init__(self) -> None:
        checks.one_of(["sampled", "fitted", "replayed"], arrivals=self.arrivals)
        checks.numeric_fields(self, ["days", "classification_track_m", "train_length_m"])
        checks.whole(2, 10_000, replications=self.replications)
        if self.days + self.warm_up_days > MOST_DAYS:
            raise YardError(f"days and warm_up_days may come to {MOST_DAYS:,} at most")
        if self.train_length_m > self.classification_track_m:
            raise YardError("train_length_m is longer than its track, classification_track_m")
