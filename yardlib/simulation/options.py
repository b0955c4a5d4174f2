"""The settings of the simulation."""

from dataclasses import dataclass

from yardlib import checks
from yardlib.declaring import check_fields, setting, whole_number
from yardlib.errors import YardError
from yardlib.words import text

MOST_DAYS = 36_500
# In all replications together: about half an hour for each way of sorting.
MOST_DAYS_IN_ALL = 500_000


@dataclass(frozen=True)
class SimulationOptions:
    arrivals: str = setting(
        "sampled",
        "Which trains arrive.",
        choices={
            "sampled": "the file's own days; random times if it has no dates, or if the trains a "
            "day are set",
            "fitted": "trains made from the fitted law",
            "replayed": "the file's own days, even if the trains a day are set",
        },
    )
    days: float = setting(
        30,
        "The time measured in each replication; a file's own days are repeated to fill it.",
        "days",
        bounds=checks.positive,
    )
    warm_up_days: float = setting(3, "The time that passes before measuring starts.", "days")
    replications: int = setting(
        8,
        "How often each variant is run, where trains come at random.",
        "runs",
        bounds=whole_number(2, 10_000),
    )
    classification_track_m: float = setting(
        1050,
        "The length of every classification track, if it is set and capacity.track_wagons is not; "
        "otherwise they are long enough.",
        "m",
        bounds=checks.positive,
    )
    train_length_m: float = setting(
        850,
        "The length of the trains that leave; if it is set, it wins over capacity.train_wagons.",
        "m",
        bounds=checks.positive,
    )
    breaks_per_day: int = setting(
        2,
        "The breaks into which the hump's idle time of the norms is divided.",
        "breaks a day",
        bounds=whole_number(1, 48),
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if self.days + self.warm_up_days > MOST_DAYS:
            cause = text(
                "days and warm_up_days may come to {most_days:,} at most", most_days=MOST_DAYS
            )
            raise YardError(cause, about=("days", "warm_up_days"))
        if (self.days + self.warm_up_days) * self.replications > MOST_DAYS_IN_ALL:
            cause = text(
                "days and warm_up_days, times replications, may come to {most:,} at most",
                most=MOST_DAYS_IN_ALL,
            )
            raise YardError(cause, about=("days", "warm_up_days", "replications"))
        if self.train_length_m > self.classification_track_m:
            cause = text("train_length_m is longer than its track, classification_track_m")
            raise YardError(cause, about=("train_length_m", "classification_track_m"))
