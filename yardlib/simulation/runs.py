"""Run the variants of an experiment, and sum up their results."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from yardlib.parallel import Workers
from yardlib.simulation.experiment import Experiment
from yardlib.simulation.measures import RATIOS, Cohort, with_ratios
from yardlib.simulation.model import RESOURCES
from yardlib.simulation.traffic import Traffic
from yardlib.statistics.intervals import of_totals
from yardlib.words import message

# A unit that is never free, but has no queue, is loaded by 1 exactly.
_FULL = 1 + 1e-6


class Overload(NamedTuple):
    """A resource that cannot keep up; for the resource "timetable", `train` names the train."""

    resource: str
    load: float
    train: str = ""


def overload(experiment: Experiment, runs: pd.DataFrame, variant: str) -> Overload | None:
    """Why a variant's queues grow for ever, if they do.

    A unit that waits for a later resource is held all the while. So the resource to blame is one
    whose own work fills the day or, failing that, the last of those that are never free.
    """
    resource, load = max(experiment.loads(variant).items(), key=lambda pair: round(pair[1], 9))
    if load >= 1:
        return Overload(resource, load)
    if experiment.fullest_timetable[0] > _FULL:
        return Overload("timetable", *experiment.fullest_timetable)
    own, yard = runs[runs["variant"] == variant], experiment.yard_of(variant)
    for use in ("worked", "held") if len(own) else ():
        for resource in reversed(RESOURCES):
            load = own[f"{resource}_{use}"].sum() / own["minutes"].sum() / yard.units(resource)
            if load > _FULL and resource != "hump":
                return Overload(resource, float(load))
    return None


def run_variants(experiment: Experiment, workers: Workers) -> pd.DataFrame:
    """A row of totals and measures for each variant and replication, or for each of its own days.

    A variant that is known to be overloaded is not run; one that proves so is marked `overloaded`.
    """
    nothing = pd.DataFrame(columns=["variant", "replication", "overloaded"])
    stable = [name for name in experiment.variants if not overload(experiment, nothing, name)]
    tasks = [(experiment, variant, run) for variant in stable for run in _runs(experiment)]
    if not tasks:
        return nothing
    runs = pd.concat(workers.map(_run, tasks, message("run")), ignore_index=True)
    jammed = [name for name in stable if overload(experiment, runs, name)]
    return runs.assign(overloaded=runs["variant"].isin(jammed))


def _runs(experiment: Experiment) -> range:
    return range(1 if experiment.own_days else experiment.options.replications)


def _cohort(experiment: Experiment, variant: str, run: int) -> tuple[Cohort, Traffic, int]:
    """A run's measured wagons, its traffic, and the spans in a round of the file."""
    traffic = experiment.traffic(run)
    cohort = Cohort(experiment.log(variant, traffic), *experiment.spans(), experiment.theory)
    return cohort, traffic, math.ceil(experiment.own_days.count) if experiment.own_days else 1


def _run(experiment: Experiment, variant: str, run: int) -> pd.DataFrame:
    cohort, traffic, days = _cohort(experiment, variant, run)
    sums = cohort.totals(traffic.classes == 0)
    table = with_ratios(sums.groupby(sums.index % days).mean())
    table.insert(0, "replication", run + table.index)
    table.insert(0, "variant", variant)
    return table


def run_services(experiment: Experiment, variant: str, workers: Workers) -> pd.DataFrame:
    """The sums of `Cohort.by_service` for each service, and each replication or day."""
    tasks = [(experiment, variant, run) for run in _runs(experiment)]
    return pd.concat(workers.map(_run_services, tasks, message("run")))


def _run_services(experiment: Experiment, variant: str, run: int) -> pd.DataFrame:
    cohort, _, days = _cohort(experiment, variant, run)
    sums = cohort.by_service()
    replication = (run + sums.pop("span") % days).rename("replication")
    return sums.groupby(["service", replication]).sum() / (len(cohort.starts) / days)


def steady(runs: pd.DataFrame, variant: str) -> pd.DataFrame:
    """The rows of a variant; none if it is overloaded, and so has no means."""
    return runs[(runs["variant"] == variant) & ~runs["overloaded"].astype(bool)]


def sums_of(runs: pd.DataFrame, variant: str, name: str) -> list[pd.Series]:
    """The two columns of totals whose ratio is a measure; empty for an overloaded variant."""
    own = steady(runs, variant)
    return [own.get(column, pd.Series(dtype=float)) for column in RATIOS[name]]


def summarise(experiment: Experiment, runs: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """For each variant its load, and each measure's mean and 95 % margin; NaN if overloaded."""
    rows = {}
    for variant in experiment.variants:
        jam = overload(experiment, runs, variant)
        row = {
            "load": jam.load if jam else experiment.load(variant),
            "overloaded": bool(jam),
            "greatest_flow": experiment.greatest_flow(variant),
        }
        for name in measures:
            row[name], row[f"{name}_margin"] = of_totals(np.divide, *sums_of(runs, variant, name))
        rows[variant] = row
    return pd.DataFrame(rows.values(), index=list(rows))


def paired_change(runs: pd.DataFrame, name: str, old: str, new: str) -> tuple[float, float]:
    """The change in a measure, in per cent, and its margin, replication by replication."""
    before, after = sums_of(runs, old, name), sums_of(runs, new, name)
    if after[0].empty or not before[0].sum() > 0:
        return math.nan, math.nan
    return of_totals(lambda a, b, c, d: 100 * (c / d / (a / b) - 1), *before, *after)
