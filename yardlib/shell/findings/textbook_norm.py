"""Chapter 12: the textbook's norm for a pick-up train beside our plans on a lead, term by term."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.yard import yard_of
from yardlib.sorting.planner import Plan
from yardlib.sorting.trains import Train
from yardlib.words import text


def _terms(plan: Plan, once: float) -> list[float]:
    """`once` is the sorting of each wagon once, with one cut for each group."""
    table = plan.time_table()
    is_finish, minutes = table["stage"] == "assembly", table["minutes"]
    is_sorting, is_coupling = table["operation"] == "sort", table["operation"] == "couple"
    return [
        once,
        minutes[is_sorting].sum() - once,
        minutes[~is_finish & ~is_sorting].sum(),
        minutes[is_finish & ~is_coupling].sum(),
        minutes[is_finish & is_coupling].sum(),
    ]


def norm_table(plans: Plans, train: Train) -> pd.DataFrame:
    """Minutes by term. The plan by groups has a long track for each, as the norm has."""
    settings, wagons = plans.book.settings, len(train.ranks)
    timing, once = (
        replace(settings.timing, device="lead"),
        settings.norms.flat_sorting(wagons, train.groups),
    )
    by_group = train.plan(train.groups, method="by-group", timing=timing, tighten_bound=False)
    columns = {
        "the norm": [once, 0, 0, settings.norms.collecting(train.groups, wagons), 0],
        "a track for each group": _terms(by_group, once),
    }
    columns["difference"] = list(pd.Series(columns["a track for each group"]) - columns["the norm"])
    with suppress(NoPlanExists, NoPlanFound):
        best = plans.request(timing=timing, advise=False, tighten_bound=False).plan(train)[0]
        columns["best found on the station's tracks"] = _terms(best, once)
    terms = [
        text("sorting, were each group one cut"),
        text("further cuts, and wagons sorted again"),
        text("fetching the wagons to be sorted"),
        text("collecting: the runs"),
        text("collecting: coupling and closing up"),
    ]
    table = pd.DataFrame(columns, terms, dtype=float)
    table.loc[text("in all")] = table.sum()
    return table.reset_index(names="term")


def show_terms(book: Workbook) -> None:
    """The norm and our plans for one train: an accumulated one, if the station has any."""
    yard = yard_of(book)
    show = Display(yard.simulated)
    with show.aside():
        mixed = [train for train in yard.trains if not train.is_in_order]
        if not mixed:
            raise NotEnoughData(text("there is no multi-group train to sort"))
        train = mixed[-1]
        caption = text(
            "Minutes to form train {train} on a lead (wagons: {wagons}, groups: {groups}), by the "
            "textbook's norm and by our plans. None is calibrated.",
            train=train.name,
            wagons=len(train.ranks),
            groups=train.groups,
        )
        table = norm_table(yard.plans, train)
        show.table(table, caption, "norm", **dict.fromkeys(table, 1))
