"""Chapter 12: the changes that would shorten the dwell most, and their worth."""

import math
from typing import Any

import pandas as pd

from yardlib.shell.findings.working import today
from yardlib.shell.workbook.basis import DWELL, RATES
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.changes import (
    BEST_PLANS,
    ON_HUMP,
    ON_LEAD,
    SORTING_TRACK,
    Change,
    first_changes,
)
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Finding
from yardlib.shell.workbook.remarks import overloaded
from yardlib.shell.workbook.yard import YardAtWork, yard_of
from yardlib.simulation.runs import Overload
from yardlib.words import first_few, money, text, to_margin

# Less dwell than this would be printed as nothing.
_LEAST_H = 0.005


def change_names() -> dict[str, str]:
    return {
        "receiving_track": text("one more receiving track"),
        "receiving_crew": text("one more receiving crew"),
        "hump_locomotive": text("one more hump locomotive"),
        "forming_locomotive": text("one more forming locomotive"),
        "departure_track": text("one more departure track"),
        "departure_crew": text("one more departure crew"),
        ON_HUMP: text("forming on the hump"),
        ON_LEAD: text("forming on a lead of its own"),
        SORTING_TRACK: text("one more sorting track"),
        BEST_PLANS: text("sorting by the best plans found"),
    }


def _changes(yard: YardAtWork) -> list[Change]:
    return yard.book.kept((Change, yard), lambda: first_changes(yard))


def change_table(yard: YardAtWork) -> pd.DataFrame:
    names, rows = change_names(), []
    for change in _changes(yard):
        name, saving, sums = names[change.name], change.saving, [math.nan] * 3
        if jam := change.overload:
            name = text("{change}; overloaded: {what}", change=name, what=overloaded(jam))
        if saving:
            sums = [to_margin(v, saving.margin) for v in (saving.per_year, saving.low, saving.high)]
        rows.append((name, change.dwell_h, change.saved_h, change.margin_h, *sums))
    columns = ["change", "dwell_h", "saved_h", "margin_h", "worth a year", "low", "high"]
    table = pd.DataFrame(rows, columns=columns)
    table["place by money"] = table["worth a year"].rank(ascending=False, method="min")
    return table.dropna(axis=1, how="all")


def _cure(jam: Overload, changes: list[Change]) -> str:
    if jam.train:
        return text(
            "First give {train} more departures or more wagons: it must take {load:.2f} times as "
            "many as it does.",
            train=jam.train,
            load=jam.load,
        )
    if cures := [change_names()[change.name] for change in changes if not change.overload]:
        return text(
            "Any one of these changes would end the overload: {names}.", names=first_few(cures, 9)
        )
    return text("No single change of those tried would end the overload.")


def _doubt(changes: list[Change]) -> str:
    """Whether the first change's gain, or its lead over the second, is within chance."""
    first, *others = changes
    if first.margin_h > first.saved_h:
        return text("The days differ so much that this gain may be chance.")
    lead_h, margin_h = first.lead_over(others[0]) if others else (math.inf, 0)
    if lead_h < _LEAST_H or margin_h > lead_h:
        return text(
            "In hours, the days cannot tell {first} from the next best, {change}.",
            first=change_names()[first.name],
            change=change_names()[others[0].name],
        )
    return ""


def _headline(yard: YardAtWork, changes: list[Change]) -> tuple[str, str]:
    """The best change in hours and the best in money; and a doubt about the first."""
    names, currency, first = change_names(), yard.rates.currency, changes[0]
    said, doubt = text("None of the changes tried would shorten the dwell."), ""
    if first.saved_h >= _LEAST_H:
        said = text(
            "Of the changes tried, {change} would shorten the dwell most, by {hours:.2f} h.",
            hours=first.saved_h,
            change=names[first.name],
        )
        doubt = _doubt(changes)
    priced = [(c.saving, c.name) for c in changes if c.saving and c.saving.per_year > 0]
    if not priced or yard.basis.mixes_currencies(*RATES):
        return said, doubt
    saving, name = max(priced, key=lambda pair: pair[0].per_year)
    worth = {"sum": money(saving.per_year, currency, saving.margin), "change": names[name]}
    if name == first.name and first.saved_h >= _LEAST_H:
        return f"{said} " + text("It is also worth most, about {sum} a year.", **worth), doubt
    return f"{said} " + text(
        "In money, {change} comes first, at about {sum} a year.", **worth
    ), doubt


def answer(yard: YardAtWork) -> Finding:
    changes = _changes(yard)
    rows = [
        {
            "change": change.name,
            "dwell_h": change.dwell_h,
            "saved_h": change.saved_h,
            "margin_h": change.margin_h,
            "per_year": change.saving and change.saving.per_year,
            "overloaded": change.overload and change.overload.resource,
        }
        for change in changes
    ]
    about: dict[str, Any] = {"simulated": yard.simulated, "leads": True}
    about["values"] = {"yard": {"changes": rows}}
    if jam := yard.overload:
        return Finding(_cure(jam, changes), **about)
    if math.isnan(today(yard, "dwell_h")[0]):
        return Finding(text("Without a dwell, no change can be advised."), **about)
    headline, doubt = _headline(yard, changes)
    gross = text("What a change itself would cost is not counted.")
    caveats = (doubt, gross, *yard.basis.caveats(*DWELL, *RATES))
    return Finding(headline, caveats=caveats, **about)


def show_table(book: Workbook) -> None:
    """Each change on the same days, ranked by hours of dwell and by money."""
    yard = yard_of(book)
    caption = text(
        "Simulated changes on the same days, the shortest dwell first. The worth is in {currency}, "
        "with its 95% interval, and before the change's own cost.",
        currency=yard.rates.currency,
    )
    kept = text(
        "A train with no plan after a change keeps its present minutes, and so does one that an "
        "extra sorting track would slow."
    )
    caption = " ".join([caption, kept, *yard.basis.caveats(*DWELL, *RATES)])
    Display(yard.simulated).table(change_table(yard), caption, "first-changes")


def show_answer(book: Workbook) -> None:
    """What to change first."""
    Display().finding(answer(yard_of(book)))
