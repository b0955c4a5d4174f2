"""Is the sum of squared shares 1.33/k? (Paper 1, between formulas 5 and 6.)"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from yardlib.errors import NotEnoughData
from yardlib.statistics import flows
from yardlib.statistics.days import find_days
from yardlib.statistics.directions import count_families, split_directions
from yardlib.statistics.flows import Estimate
from yardlib.statistics.groups import is_multi_group, train_table, wagons_of
from yardlib.statistics.options import (
    DOES_NOT_FIT,
    FITS,
    LEAST_TRAINS,
    TOO_LITTLE_DATA,
    UNDECIDED,
    StatisticsOptions,
    p_text,
    verdict_text,
)
from yardlib.statistics.train_formulas import PAPER_COEFFICIENT, flow_shares
from yardlib.words import text

# Equal flows, and flows that a few destinations dominate. The rule stands between them.
RIVAL_COEFFICIENTS = (1.0, 1.8)


@dataclass(frozen=True, repr=False)
class ConcentrationFit:
    """c in Σp² = c/k for the flows that multi-group trains carry; `p_value` tests c = 1.33.

    `directions` has a row for each set of flows, and `exponent` is b in Σp² = c/k^b across them.
    `cuts_error` is what the rule costs: how far formula 6 is from formula 4, in cuts a train.
    Both take `batch_wagons`; `observed_cuts` is the mean of the trains whose order is known.

    `per_train` is the biased view, from each train's own shares and destinations. `corrected`
    takes from it what single wagons would add by chance, and `trains` has its points.
    """

    coefficient: float
    interval: tuple[float, float]
    p_value: float
    verdict: str
    exponent: Estimate | None
    corrected: Estimate
    single_destination_trains: int
    trains: pd.DataFrame = field(compare=False)
    per_train: float = math.nan
    per_train_interval: tuple[float, float] = (math.nan, math.nan)
    directions: pd.DataFrame = field(default_factory=pd.DataFrame, compare=False)
    directions_from: str = ""
    directions_differ: bool = False
    families: int = 1
    cuts_error: float = math.nan
    batch_wagons: float = math.nan
    observed_cuts: float = math.nan
    by_days: bool = False

    @property
    def k_settled(self) -> bool:
        """False while new destinations keep turning up; c is then, if anything, too low."""
        return bool(self.directions["settled"].all())

    @property
    def trains_used(self) -> int:
        return int(self.directions["trains"].sum())

    def to_dict(self) -> dict[str, Any]:
        return {
            "coefficient": self.coefficient,
            "interval": self.interval,
            "p_value": self.p_value,
            "verdict": self.verdict,
            "k_settled": self.k_settled,
            "cuts_error": self.cuts_error,
            "batch_wagons": self.batch_wagons,
            "observed_cuts": self.observed_cuts,
            "by_days": self.by_days,
            "exponent": self.exponent.value if self.exponent else None,
            "per_train": self.per_train,
            "corrected": self.corrected.value,
            "trains": self.trains_used,
            "single_destination_trains": self.single_destination_trains,
            "directions": self.directions.to_dict("records"),
        }

    def summary(self) -> str:
        found = text(
            "Sum of p squared = {rule:g}/k: {verdict} ({p}; multi-group trains: {n:,}). The flows "
            "give c = {c:.3f} (95%: {low:.3f} to {high:.3f}).",
            rule=PAPER_COEFFICIENT,
            verdict=verdict_text(self.verdict),
            p=p_text(self.p_value),
            n=self.trains_used,
            c=self.coefficient,
            low=self.interval[0],
            high=self.interval[1],
        )
        unsettled = text("New destinations keep turning up, so k is not settled.")
        return found if self.k_settled else f"{found} {unsettled}"

    def __repr__(self) -> str:
        return self.summary()


def fit_concentration(
    wagons: pd.DataFrame,
    *,
    significance: float = 0.05,
    least_groups: int = 2,
    largest_group_share: float = 1.0,
    directions: Mapping[str, Sequence[str]] | None = None,
    batch_wagons: float | None = None,
    unordered: Collection[str] = (),
) -> ConcentrationFit:
    """Estimate c from the flows of multi-group trains, direction by direction, and test 1.33.

    Parameters
    ----------
    wagons
        A wagon table, as `read_wagons` gives it.
    significance
        The level below which the p-value gives the verdict "does not fit".
    least_groups, largest_group_share
        How mixed a multi-group train is. Other trains are left out and counted.
    directions
        The destinations of each direction. Without it, the column `direction` is used, or else
        the stations in the trains' index; failing those, all trains are one set.
    batch_wagons
        r in formulas 4 and 6; by default it is measured on the trains.
    unordered
        The trains whose order of wagons is not known, and whose cuts therefore mean nothing.

    Returns
    -------
    A `ConcentrationFit`.

    Examples
    --------
    Flows of 3 to 2 to 1 have c = 3 × (9 + 4 + 1) / 36 = 1.17.

    >>> flows = fit_concentration(generate_wagons(300, flows=[3, 2, 1], destinations=3))
    >>> round(flows.coefficient, 1), flows.verdict
    (1.2, 'does not fit')
    """
    options = StatisticsOptions(
        significance=significance,
        least_groups=least_groups,
        largest_group_share=largest_group_share,
        batch_wagons=StatisticsOptions.batch_wagons if batch_wagons is None else batch_wagons,
    )
    every = train_table(wagons)
    trains = every[is_multi_group(every, options)].reset_index(drop=True)
    if trains.empty:
        raise NotEnoughData(text("there is no multi-group train, so c cannot be estimated"))
    split = split_directions(wagons_of(wagons, trains["train"]), directions or {})
    days, tables = find_days(wagons), split.tables.values()
    sets = pd.DataFrame(
        {"direction": name} | flows.describe_flows(table, days)
        for name, table in split.tables.items()
    )
    joint = flows.joint_error(tables, days)
    found, sets = flows.regress_flows(sets, joint), flows.with_intervals(sets)
    verdict = flows_verdict(found, sets, significance)
    if verdict == DOES_NOT_FIT and days and not joint:
        # So few days cannot measure their own swing, so a misfit must exceed an ordinary one.
        bias, error = flows.ordinary_swing(tables, days.of_trains[trains["train"]].nunique() or 1)
        low, high = found.coefficient.interval
        margin = math.hypot((high - low) / 2, special.ndtri(1 - significance / 2) * error)
        if -margin <= found.coefficient.value - PAPER_COEFFICIENT <= bias + margin:
            verdict = UNDECIDED
    ordered = trains[~trains["train"].isin(unordered)]
    batch_wagons = batch_wagons or measure_batch(ordered, tables) or options.batch_wagons
    cuts = ordered.set_index("train")["cuts"]
    sets["observed_cuts"] = [cuts.reindex(table.index).mean() for table in tables]
    batches = sets["wagons_per_train"] / batch_wagons
    sets["cuts"] = batches * (1 - sets["sum_p2"])
    sets["cuts_by_rule"] = batches * (1 - PAPER_COEFFICIENT / sets["k"])
    cuts_errors = (sets["cuts_by_rule"] - sets["cuts"]).abs()
    per_train = _per_train(trains["sum_p2"], trains["destinations"], 1)
    trains["fitted"] = per_train.value / trains["destinations"]
    trains["residual"] = trains["sum_p2"] - trains["fitted"]
    trains["corrected"] = without_sampling_bias(trains["sum_p2"], trains["wagons"])
    return ConcentrationFit(
        coefficient=found.coefficient.value,
        interval=found.coefficient.interval,
        p_value=found.p_value,
        verdict=verdict,
        exponent=found.exponent,
        corrected=_per_train(trains["corrected"], trains["destinations"], 0),
        single_destination_trains=len(every) - len(trains),
        trains=trains,
        per_train=per_train.value,
        per_train_interval=per_train.interval,
        directions=sets,
        directions_from=split.source,
        directions_differ=found.differ(significance) and bool(sets["settled"].all()),
        families=max(map(count_families, tables)),
        cuts_error=float(np.average(cuts_errors, weights=sets["trains"])),
        batch_wagons=batch_wagons,
        observed_cuts=float(pd.concat(cuts.reindex(table.index) for table in tables).mean()),
        by_days=bool(joint),
    )


def measure_batch(trains: pd.DataFrame, tables: Collection[pd.DataFrame]) -> float | None:
    """The mean batch r, from a `train_table` of trains in known order and the flows they carry.

    Between two neighbours a batch ends with the chance 1/r, and the next goes elsewhere with the
    chance 1 − Σp². So a train of m wagons has 1 + (m − 1)(1 − Σp²)/r cuts on average.
    """
    expected = partings = 0.0
    for table in tables:
        own = trains[trains["train"].isin(table.index)]
        expected += (own["wagons"] - 1).sum() * (1 - flows.describe_flows(table)["sum_p2"])
        partings += (own["cuts"] - 1).sum()
    return max(float(expected / partings), 1) if partings else None


def flows_verdict(found: flows.FlowRegression, sets: pd.DataFrame, significance: float) -> str:
    """The rule fits only if its rivals do not.

    Unseen destinations would only raise c, so with k unsettled only a high c is a verdict.
    """
    low, high = found.coefficient.interval
    is_high = low > PAPER_COEFFICIENT
    if sets["trains"].sum() < LEAST_TRAINS or not (sets["settled"].all() or is_high):
        return TOO_LITTLE_DATA
    if found.p_value <= significance:
        return DOES_NOT_FIT
    return UNDECIDED if any(low <= c <= high for c in RIVAL_COEFFICIENTS) else FITS


def _per_train(sums: pd.Series, destinations: pd.Series, least: float) -> Estimate:
    """Each train's sum regressed on 1/k through the origin, with robust (HC3) errors."""
    from statsmodels.regression.linear_model import OLS

    if len(sums) == 1:
        value, margin = sums.iloc[0] * destinations.iloc[0], math.inf
    else:
        fitted = OLS(sums.to_numpy(), 1 / destinations.to_numpy()).fit(cov_type="HC3")
        value, margin = fitted.params[0], special.stdtrit(len(sums) - 1, 0.975) * fitted.bse[0]
    return flows.possible(value, margin, least, destinations.max())


def without_sampling_bias(sum_p2: Any, wagons: Any) -> Any:
    """Simpson's unbiased estimate: the chance that two different wagons share a destination."""
    return (wagons * sum_p2 - 1) / (wagons - 1)


@dataclass(frozen=True)
class PooledFlows:
    """Σp² of all the wagons given, taken as one set of flows, for which k·Σp² = 1 + CV² exactly."""

    destinations: int
    sum_p2: float
    coefficient: float
    cv: float


def pool_flows(wagons: pd.DataFrame) -> PooledFlows:
    shares = flow_shares(wagons["destination"].value_counts())
    sum_p2 = float(shares @ shares)
    return PooledFlows(
        len(shares), sum_p2, len(shares) * sum_p2, float(shares.std() / shares.mean())
    )
