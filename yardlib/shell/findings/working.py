"""Sentences on how the station works, which stand beside the headlines of several chapters."""

import math

import numpy as np

from yardlib.errors import NotEnoughData
from yardlib.shell.workbook.remarks import guess_note, overloaded
from yardlib.shell.workbook.yard import EXISTING, YardAtWork
from yardlib.simulation.runs import sums_of
from yardlib.simulation.working import ALL
from yardlib.statistics.intervals import of_totals
from yardlib.words import money, text


def today(yard: YardAtWork, measure: str) -> tuple[float, float]:
    """A figure of the station as it works today, and its 95 % margin; NaN if it is overloaded."""
    return of_totals(np.divide, *sums_of(yard.today_runs, EXISTING, measure))


def saving_or_none(yard: YardAtWork) -> float | None:
    try:
        return yard.saving.per_year if yard.saving else None
    except NotEnoughData:
        return None


def routine_notes(yard: YardAtWork) -> tuple[str, ...]:
    """A guess about the trains sorted on arrival, what else may be true, and how to settle it."""
    if not (other := yard.otherwise):
        return ()
    is_all, dwell_h = other.work.local == ALL, today(other, "dwell_h")[0]
    found = text("the dwell is {hours:.1f} h", hours=dwell_h)
    if jam := other.overload:
        found = text("the station is overloaded ({what})", what=overloaded(jam))
    elif math.isnan(dwell_h):
        found = text("the dwell is unknown")
    saving = text("no saving can be given")
    if (per_year := saving_or_none(other)) == 0:
        saving = text("the saving is nothing")
    elif per_year and other.saving:
        worth = money(per_year, other.rates.currency, other.saving.margin)
        saving = text("the saving is about {sum} a year", sum=worth)
    values = {"found": found, "saving": saving}
    return (
        # As plain text it stays beside the headline on the front page too.
        str(guess_note(yard.plans.routine)),
        text("If they are all sorted on arrival, {found}, and {saving}.", **values)
        if is_all
        else text("If they are only humped once, {found}, and {saving}.", **values),
        text(
            "Stating the trains sorted on arrival, or the outgoing trains, in the settings "
            "would settle it."
        ),
    )


def what_if_note(yard: YardAtWork) -> str:
    return text(
        "The station puts no train in order, so its mixed arrivals are planned only as a what-if."
    ) * (yard.book.has_wagons and not yard.sorts_any)
