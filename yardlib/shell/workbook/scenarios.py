"""Several set-ups of one station, run on the same trains and compared in one table."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from yardlib.errors import YardError, YardWarning
from yardlib.shell.reading.formats.sources import Sources
from yardlib.shell.settings import Settings, change_settings
from yardlib.shell.settings.changing import setting_names
from yardlib.shell.workbook.basis import DWELL, RATES, SHUNTING
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.changes import dwell_saved
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.remarks import overloaded
from yardlib.shell.workbook.routine import stated_routine
from yardlib.shell.workbook.tables import NOTES
from yardlib.shell.workbook.yard import EXISTING, YardAtWork
from yardlib.simulation.pricing import Saving, price_saving
from yardlib.simulation.runs import sums_of
from yardlib.sorting.tradeoff import COMPARED_PERCENT
from yardlib.statistics.intervals import of_totals
from yardlib.words import text, to_margin

Changes = Mapping[str, Any]
# With another value of one of these, the scenarios would not meet the same trains or prices.
_SHARED = (
    *("reading.", "statistics.", "economics.", "sorting.sample_trains", "simulation.arrivals"),
    *("simulation.days", "simulation.warm_up_days", "simulation.replications"),
)
_MOST_SCENARIOS = 64
# Columns that tell `book.trains` and `book.groups`, which would be read as other stations.
_BOOKS_TABLES = ({"cuts", "multi_group"}, {"wagons", "length_m", "arrived", "direction"})


def compare_scenarios(
    data: Workbook | Sources,
    scenarios: Mapping[str, Changes | list[Any]] | None = None,
    settings: str | Path | Settings = "",
    **values: Sequence[Any],
) -> pd.DataFrame:
    """Run the same trains through the station under each scenario, and compare with the first.

    Parameters
    ----------
    data
        A chapter's `book`; or a file, a folder or a DataFrame of wagons.
    scenarios
        For each scenario's name, the settings that it changes. Or `values`, as a dictionary.
    settings
        The station's settings, unless `data` is a workbook that has them.
    **values
        Instead of `scenarios`, the values to try for a setting, such as ``tracks=[3, 4]``. Of
        several settings, every combination is tried.

    Returns
    -------
    A row for each scenario: the mean `sorting_minutes` of a multi-group train by the station's
    method, the `dwell_h`, the hours `saved_h` with their 95 % `margin_h`, and its worth
    `per_year` from `low` to `high`. A `remark` says why a figure is missing. `attrs["notes"]`
    says what the figures rest on, and `show.table` puts that beside them.

    Examples
    --------
    >>> wagons = generate_wagons(30)
    >>> table = compare_scenarios(wagons, hump_locomotives=[1, 2])
    >>> table["scenario"].tolist()
    ['hump_locomotives = 1', 'hump_locomotives = 2']
    """
    book = data if isinstance(data, Workbook) else _opened(data, settings)
    plans = Plans(book)
    yards = {name: _yard(plans, changes) for name, changes in _listed(scenarios, values).items()}
    first = next(iter(yards.values()))
    table = pd.DataFrame([{"scenario": name} | _row(first, yard) for name, yard in yards.items()])
    table.attrs[NOTES] = _notes(plans, first)
    return table if table["remark"].any() else table.drop(columns="remark")


def _opened(data: Sources, settings: str | Path | Settings) -> Workbook:
    if isinstance(data, pd.DataFrame) and any(own <= set(data) for own in _BOOKS_TABLES):
        raise YardError(text("this is a table of trains or groups; pass the book itself"))
    book = Workbook(data, settings)
    book.workers = replace(book.workers, progress=False)
    if said := book.data.warnings():
        warnings.warn(" ".join(said), YardWarning, stacklevel=3)
    return book


def _listed(scenarios: Any, values: Mapping[str, Any]) -> Mapping[str, Changes]:
    if isinstance(scenarios, Mapping) and all(type(v) is list for v in scenarios.values()):
        scenarios, values = None, {**scenarios, **values}
    are_named = isinstance(scenarios, Mapping) and not values
    if are_named and all(isinstance(changes, Mapping) for changes in scenarios.values()):
        found = dict(scenarios)
    else:
        lists = [v if pd.api.types.is_list_like(v) else [v] for v in values.values()]
        every = [dict(zip(values, one, strict=True)) for one in product(*lists)]
        names = (", ".join(f"{key} = {value}" for key, value in one.items()) for one in every)
        found = {} if scenarios is not None else dict(zip(names, every, strict=True))
    if not 2 <= len(found) <= _MOST_SCENARIOS:
        raise YardError(
            text(
                "give from 2 to {most} scenarios, such as tracks=[3, 4], or in a command --vary "
                "tracks 3 4",
                most=_MOST_SCENARIOS,
            )
        )
    return found


def _yard(plans: Plans, changes: Changes) -> YardAtWork:
    """The station with these changes. Its routine and its calibration stay as they were found."""
    book = plans.book
    # As text, one number can stand for a list of one, as it does on the command line.
    typed = {name: str(v) if type(v) is int else v for name, v in changes.items()}
    settings = change_settings(book.settings, typed)
    for name in changes:
        if setting_names()[name][0].startswith(_SHARED):
            cause = text(
                "{name} cannot differ between scenarios, for they share their trains and rates",
                name=name,
            )
            raise YardError(cause)
    own = Workbook(book.data_file, settings, book.seed, cache=book.cache)
    own.workers = book.workers
    is_restated = stated_routine(own) != stated_routine(book)
    changed = Plans(own, "" if is_restated else plans.routine.local)
    changed.calibration = plans.calibration
    yard = YardAtWork(changed)
    if yard.trains and yard.sorts_any:
        yard.today = yard.sparing(yard.today, range(book.settings.sorting.tracks, yard.tracks))
    return yard


def _row(first: YardAtWork, yard: YardAtWork) -> dict[str, Any]:
    figures = ["sorting_minutes", "dwell_h", "saved_h", "margin_h", "per_year", "low", "high"]
    row: dict[str, Any] = dict.fromkeys(figures, math.nan) | {"remark": ""}
    if yard.trains and yard.sorts_any:
        found = yard.comparison
        if 100 * found.share("optimal") < COMPARED_PERCENT:
            said = text("too few trains have a plan: {share:.0%}", share=found.share("optimal"))
            return row | {"remark": said}
        if (unplanned := found.to_sort - found.fitted("optimal")) and yard.trains == first.trains:
            # A yard must not look quick for having turned its hard trains away.
            yard.today = yard.today.mask(found.minutes(yard.baseline).isna(), first.today)
        row["remark"] = text("trains with no plan: {n}", n=unplanned) * bool(unplanned)
        row["sorting_minutes"] = yard.mean_minutes(yard.today)
    if jam := yard.overload:
        return row | {"remark": text("overloaded: {what}", what=overloaded(jam))}
    before, after = (sums_of(one.today_runs, EXISTING, "dwell_h") for one in (first, yard))
    row["dwell_h"] = of_totals(np.divide, *after)[0]
    if yard is first or not _is_reference(first):
        return row
    row["saved_h"], row["margin_h"] = dwell_saved(before, after)
    if saving := _saving(first, yard):
        sums = {"per_year": saving.per_year, "low": saving.low, "high": saving.high}
        row |= {name: to_margin(amount, saving.margin) for name, amount in sums.items()}
    return row


def _is_reference(first: YardAtWork) -> bool:
    is_planned = not (first.trains and first.sorts_any)
    is_planned = is_planned or 100 * first.comparison.share("optimal") >= COMPARED_PERCENT
    return is_planned and not first.overload


def _saving(first: YardAtWork, yard: YardAtWork) -> Saving | None:
    """Priced as the one saving is. Random arrivals are priced only for the same consists."""
    station, is_alike = first.station, yard.trains == first.trains
    if not is_alike and station.random_per_day.any():
        return None
    before = first.spread(first.today)
    variants = {"before": before, "after": yard.spread(yard.today) if is_alike else before}
    both = replace(
        station, variants=variants, yards={"after": yard.station.yard} if is_alike else {}
    )
    runs = [first.today_runs.assign(variant="before"), yard.today_runs.assign(variant="after")]
    return price_saving(both, pd.concat(runs, ignore_index=True), first.rates, "before", "after")


def _notes(plans: Plans, first: YardAtWork) -> list[str]:
    said = text(
        "The station is simulated on the same arrivals in every row. Hours and money are saved "
        "against the first row, with 95% intervals; money is in {currency} a year, before the "
        "change's own cost.",
        currency=first.rates.currency,
    )
    guessed = text(
        "It is a guess whether trains are sorted on arrival; the setting sorted_on_arrival "
        "settles it."
    )
    unsorted = text("The station puts no train in order, so better plans save nothing.")
    spared = text("A train that an extra sorting track would slow leaves it unused.")
    return [
        said,
        *[guessed] * plans.routine.is_guessed,
        unsorted if not first.sorts_any else spared,
        *(plans.book.station.doubts if plans.book.has_wagons else ()),
        *plans.book.basis.caveats(*DWELL, *SHUNTING * first.sorts_any, *RATES),
    ]
