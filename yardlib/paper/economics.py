"""What a faster sort is worth in a year: formulas 16 to 27 of paper 1."""

from dataclasses import dataclass, replace

import pandas as pd

from yardlib import checks
from yardlib.declaring import check_fields, setting
from yardlib.words import text


@dataclass(frozen=True)
class Economics:
    """Traffic, times and rates. The defaults are those of Chukursay in paper 1."""

    currency: str = setting(
        "UZS", "The currency of all rates and sums.", label="Currency", is_asked=True
    )
    multi_group_trains: float = setting(
        10,
        "Multi-group trains; unless set, from the wagon file.",
        "trains a day",
        label="multi-group trains a day",
        is_asked=True,
    )
    single_group_trains: float = setting(
        25,
        "Single-group trains; unless set, from the wagon file.",
        "trains a day",
        label="single-group trains a day",
        is_asked=True,
    )
    multi_group_wagons: float = setting(
        57,
        "The size of a multi-group train; unless set, from the wagon file.",
        "wagons",
        label="wagons in a multi-group train",
    )
    single_group_wagons: float = setting(
        57,
        "The size of a single-group train; unless set, from the wagon file.",
        "wagons",
        label="wagons in a single-group train",
    )
    existing_minutes: float = setting(
        60,
        "The mean time to sort a multi-group train today, which calibrates the model; unless set, "
        "from the measured sorting times.",
        "min",
        bounds=checks.positive,
        label="existing sorting time",
        is_asked=True,
    )
    proposed_minutes: float = setting(
        53,
        "The proposed time to sort a multi-group train, in paper 1's own calculation.",
        "min",
        bounds=checks.positive,
        label="proposed sorting time",
    )
    waiting_minutes: float = setting(
        42,
        "A train's wait for the hump today, in paper 1's own calculation; unless set, from the "
        "simulated queue.",
        "min",
        label="wait for the hump",
    )
    wagon_hour_rate: float = setting(
        971, "The cost of a wagon-hour.", "money", label="wagon-hour rate", is_asked=True
    )
    locomotive_hour_rate: float = setting(
        218_913,
        "The cost of a locomotive-hour.",
        "money",
        label="locomotive-hour rate",
        is_asked=True,
    )
    fuel_rate: float = setting(
        5_797, "The cost of a litre of fuel.", "money", label="fuel price", is_asked=True
    )
    fuel_litres_per_hour: float = setting(
        20, "The locomotive's use of fuel.", "litres an hour", label="fuel use", is_asked=True
    )
    days_per_year: float = setting(
        365, "The working days in a year.", "days", label="Days in a year"
    )

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Benefit:
    """The value of each formula. Sums of money are for a year; the rest for a train or a day."""

    sorting_minutes_saved: float
    waiting_minutes_saved: float
    single_group_minutes: float
    single_group_wagon_hours: float
    single_group_waiting: float
    multi_group_minutes: float
    multi_group_wagon_hours: float
    multi_group_waiting: float
    sorting: float
    fuel: float
    locomotive: float

    @property
    def total(self) -> float:
        """Paper 1, formula 27."""
        waiting = self.single_group_waiting + self.multi_group_waiting
        return waiting + self.sorting + self.fuel + self.locomotive

    def by_formula(self) -> pd.Series:
        """The values, indexed by formula number."""
        return pd.Series([*vars(self).values(), self.total], index=list(FORMULAS))


def formula_names() -> dict[int, str]:
    """What each of formulas 16 to 27 gives."""
    return {
        16: text("sorting time saved, min a train"),
        17: text("waiting saved, min a train"),
        18: text("single-group trains' waiting saved, min a day"),
        19: text("the same, wagon-hours a day"),
        20: text("its worth a year"),
        21: text("multi-group trains' waiting saved, min a day"),
        22: text("the same, wagon-hours a day"),
        23: text("its worth a year"),
        24: text("worth of wagons' sorting time a year"),
        25: text("worth of fuel a year"),
        26: text("worth of locomotive-hours a year"),
        27: text("total a year"),
    }


FORMULAS = formula_names()


def annual_benefit(
    rates: Economics, *, rounded: bool = False, waiting_minutes_saved: float | None = None
) -> Benefit:
    """Paper 1, formulas 16 to 27.

    Parameters
    ----------
    rates
        The traffic, the minutes to sort a train before and after, and the costs.
    rounded
        Round where the paper does: the share saved to a per cent, waiting to a minute,
        wagon-hours to one, fuel to a tenth of a litre, and money to a unit.
    waiting_minutes_saved
        A measured saving per train, in place of the assumption of formula 17.

    Returns
    -------
    The value of each formula, and their `total` for a year in the rates' currency.

    Examples
    --------
    >>> round(annual_benefit(Economics(), rounded=True).total)
    222870095
    """

    def kept(value: float, digits: int = 0) -> float:
        # The inner rounding removes the float noise that would decide a half.
        return round(round(value, 6), digits) if rounded else value

    saved = rates.existing_minutes - rates.proposed_minutes
    waiting = waiting_minutes_saved
    if waiting is None:
        waiting = kept(rates.waiting_minutes * kept(saved / rates.existing_minutes, 2))
    single_minutes = rates.single_group_trains * waiting
    single_hours = kept(single_minutes * rates.single_group_wagons / 60)
    # Formula 22 prints N, but the paper computes with N - 1, as in formula 21.
    multi_minutes = max(rates.multi_group_trains - 1, 0) * waiting
    multi_hours = kept(multi_minutes * rates.multi_group_wagons / 60)
    hump_hours = rates.multi_group_trains * saved / 60
    litres = rates.multi_group_trains * kept(rates.fuel_litres_per_hour * saved / 60, 1)
    wagon_hour_a_year = rates.wagon_hour_rate * rates.days_per_year
    return Benefit(
        sorting_minutes_saved=saved,
        waiting_minutes_saved=waiting,
        single_group_minutes=single_minutes,
        single_group_wagon_hours=single_hours,
        single_group_waiting=kept(wagon_hour_a_year * single_hours),
        multi_group_minutes=multi_minutes,
        multi_group_wagon_hours=multi_hours,
        multi_group_waiting=kept(wagon_hour_a_year * multi_hours),
        sorting=kept(wagon_hour_a_year * hump_hours * rates.multi_group_wagons),
        fuel=kept(rates.fuel_rate * litres * rates.days_per_year),
        locomotive=kept(rates.locomotive_hour_rate * hump_hours * rates.days_per_year),
    )


def hump_changes(rates: Economics) -> pd.DataFrame:
    """What the text allows of Figures 6 to 8: before, after, and the change in per cent.

    The paper's third figure, a fall of 5 % in transit time, has no inputs in the text. The time
    that a multi-group train spends waiting and being sorted stands in its place.
    """
    before, after = rates.existing_minutes, rates.proposed_minutes
    wagon_minutes = 1440 * rates.multi_group_wagons
    waiting = rates.waiting_minutes
    table = pd.DataFrame(
        [
            (text("hump capacity, wagons a day"), wagon_minutes / before, wagon_minutes / after),
            (text("hump cycle, min"), before, after),
            (
                text("waiting and sorting, min"),
                waiting + before,
                (waiting + before) * after / before,
            ),
        ],
        columns=["quantity", "before", "after"],
    )
    return table.assign(change_percent=100 * (table["after"] / table["before"] - 1))


def sensitivity(rates: Economics, change: float = 0.1) -> pd.DataFrame:
    """The unrounded total with each input lowered and raised by a share; widest swing first."""
    checks.share(change=change)
    factors = (1 - change, 1 + change)
    rows = [
        (name, *(annual_benefit(replace(rates, **{name: value * f})).total for f in factors))
        for name, value in vars(rates).items()
        if name not in ("currency", "days_per_year")
    ]
    table = pd.DataFrame(rows, columns=["input", "lowered", "raised"])
    swing = (table["raised"] - table["lowered"]).abs().round(3)
    return table.loc[swing.sort_values(ascending=False, kind="stable").index].reset_index(drop=True)
