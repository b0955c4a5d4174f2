"""Chapter 5: the one saving, of the best plans found over the station's present method."""

import math
from itertools import combinations
from typing import Any

import pandas as pd

from yardlib.errors import NotEnoughData
from yardlib.shell.findings.working import routine_notes, what_if_note
from yardlib.shell.plots.style import as_typed
from yardlib.shell.plots.tiles import plot_tile_bars
from yardlib.shell.workbook.basis import (
    DEFAULT,
    DWELL,
    EXISTING_TIME,
    FILE,
    PLANNING,
    RATES,
    SAVING,
    TRAFFIC,
    method_names,
)
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Finding, Tile
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.remarks import overloaded
from yardlib.shell.workbook.yard import YardAtWork, yard_of
from yardlib.simulation.pricing import Saving
from yardlib.simulation.runs import overload
from yardlib.simulation.working import ALL
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import counted, money, money_span, text, to_margin

# A file shorter than this cannot show how the traffic varies over a year.
_SHORT_FILE_DAYS = 90
# A station that is this many times slower or quicker than the model is poorly described by it.
_DOUBTFUL_FACTOR = 1.3
DIGITS = {"hours a day today": 2, "with the best plans": 2, "hours saved a day": 2}


def _too_few(yard: YardAtWork) -> str:
    """Why the trains cannot be compared."""
    found = yard.comparison
    counts = {"n": found.to_sort, "best": found.fitted("optimal")}
    if found.planned < LEAST_TRAINS:
        return text(
            "No saving is given: it takes {least} multi-group trains or more, and {n} can be "
            "planned.",
            least=LEAST_TRAINS,
            n=found.planned,
        )
    if not found.is_usable("optimal"):
        return text(
            "No saving is given: plans were found on these tracks for {best} of the {n} "
            "trains that need sorting.",
            **counts,
        )
    return text(
        "The best plans found make these tracks usable at all: they fit {best} of {n} trains, and "
        "the present method ({method}) only {own}. So no saving is given.",
        method=method_names()[yard.baseline],
        own=found.fitted(yard.baseline),
        **counts,
    )


def left_out(yard: YardAtWork) -> tuple[str, ...]:
    """Counts and explains the trains that earn nothing, and those that were not planned."""
    found = yard.comparison
    no_plan = found.to_sort - found.fitted("optimal")
    no_baseline = found.fitted("optimal") - found.fitted(yard.baseline)
    said = {
        text(
            "Trains that arrive in order take no sorting on either side: {n} of {planned}. The "
            "minutes are those of the others.",
            n=found.in_order,
            planned=found.planned,
        ): found.in_order and found.to_sort,
        text(
            "No plan was found on these tracks for {n} of {planned} trains; they take the same "
            "time on both sides, and earn nothing.",
            n=no_plan,
            planned=found.planned,
        ): no_plan,
        text(
            "The present method does not fit {n} of {planned} trains; they take their best plans' "
            "minutes on both sides, and earn nothing.",
            n=no_baseline,
            planned=found.planned,
        ): no_baseline,
        yard.plans.sample_note: (yard.work.count or yard.arriving.is_multi.sum()) > found.planned,
    }
    return tuple(sentence for sentence, applies in said.items() if applies)


def calibration_notes(plans: Plans) -> tuple[str, ...]:
    """How the model's minutes were brought to the station's, and whether to trust that."""
    found, source = plans.calibration, plans.book.basis.source(EXISTING_TIME)
    count, values = len(plans.book.measured_minutes), {"factor": found.factor, "n": found.trains}
    if source == DEFAULT:
        few = text(
            "Trains with a measured time: {n}; it takes {least} to use them.",
            n=count,
            least=LEAST_TRAINS,
        )
        return (
            few if count else text("The minutes are the model's; no measured time checks them."),
        )
    if not found.trains:
        return (
            text("The station's own times are not used: no train that has one can be planned."),
        )
    said = text(
        "All sorting times are the model's × {factor:.2f}, so that the present method "
        "takes the {minutes:g} minutes of the settings.",
        minutes=plans.book.basis.rates.existing_minutes,
        **values,
    )
    if source == FILE:
        said = text(
            "All sorting times are the model's × {factor:.2f}, as the measured times show "
            "(trains: {n}).",
            **values,
        )
    doubt = text(
        "That factor is far from 1, so the shunting speeds, the distances and the present"
        " method need checking before these figures are cited."
    )
    return (said, doubt) if max(found.factor, 1 / found.factor) > _DOUBTFUL_FACTOR else (said,)


def _minutes(yard: YardAtWork) -> dict[str, pd.Series]:
    """The planned trains' minutes by each way of sorting that fits most of them."""
    found = yard.comparison
    ways = {"existing": yard.baseline, "fibonacci": "fibonacci", "optimal": "optimal"}
    return {
        way: yard.sorted_by(found, method)
        for way, method in ways.items()
        if found.planned >= LEAST_TRAINS and found.is_usable(method)
    }


def saving_values(yard: YardAtWork) -> dict[str, Any]:
    """`saving` of summary.json, and the older keys of `economics`, which hold the same figures."""
    found, saving, minutes = yard.comparison, yard.saving, _minutes(yard)
    means = {way: yard.mean_minutes(own) for way, own in minutes.items()}
    mean = {way: means.get(way, math.nan) for way in ("existing", "fibonacci", "optimal")}
    own = {
        "per_year": saving and saving.per_year if yard.sorts_any else 0,
        "interval": saving and (saving.low, saving.high) if yard.sorts_any else (0, 0),
        "margin": saving and saving.margin,
        "minutes_per_train": (mean["existing"] - mean["optimal"]) * yard.share_sorted
        if yard.sorts_any
        else 0,
        "baseline": yard.baseline,
        "currency": yard.rates.currency,
        "factor": yard.plans.calibration.factor,
        "trains_in_order": found.in_order,
        "trains_without_baseline": found.fitted("optimal") - found.fitted(yard.baseline),
        "trains_without_plan": found.to_sort - found.fitted("optimal"),
        "hours_saved": saving and (saving.hours["before"] - saving.hours["after"]).to_dict(),
    }
    older: dict[str, Any] = {f"{way}_minutes": value for way, value in mean.items()}
    compared = found.in_order + found.fitted(yard.baseline)
    older |= {"trains_planned": found.planned, "trains_compared": compared, "measured": []}
    for old, new in combinations(minutes, 2):
        step = yard.price(minutes[old], minutes[new])
        row = {"from": old, "to": new, "trains": compared}
        row |= {"before_minutes": mean[old], "after_minutes": mean[new]}
        sums = {"benefit": step and step.per_year, "margin": step and step.margin}
        older["measured"].append(row | sums)
    if saving:
        older["simulated"] = saving.to_dict()
    return {"saving": own, "economics": older}


def minutes_saved(yard: YardAtWork) -> Finding:
    """Model against model: the best plans found against the present method."""
    try:
        found, values = yard.comparison, saving_values(yard)
    except NotEnoughData as reason:
        return _without_trains(yard, reason)
    means = {way: yard.mean_minutes(own) for way, own in _minutes(yard).items()}
    caveats = (*calibration_notes(yard.plans), *yard.basis.caveats(*PLANNING))
    about: dict[str, Any] = {"values": values, "simulated": yard.simulated}
    if not found.to_sort and found.is_enough:
        return Finding(
            text("The multi-group trains arrive already in order, and take no sorting."),
            caveats=(what_if_note(yard), *left_out(yard), *yard.basis.caveats("station.order")),
            **about,
        )
    if "optimal" not in means:
        return Finding(_too_few(yard), caveats=yard.basis.caveats(*PLANNING), **about)
    best = counted(
        "On {n} track, the best plans found sort a train in {minutes:.1f} minutes.",
        "On {n} tracks, the best plans found sort a train in {minutes:.1f} minutes.",
        yard.tracks,
        minutes=means["optimal"],
    )
    best = f"{what_if_note(yard)} {best}".strip()
    if not found.is_enough:
        return Finding(f"{best} {_too_few(yard)}", caveats=caveats, **about)
    method = method_names()[yard.baseline]
    present = text(
        "The present method ({method}) takes {minutes:.1f} for the same trains.",
        method=method,
        minutes=means["existing"],
    )
    gathering = text(
        "The best plans may gather several tracks in one cycle, which the present method does not."
    )
    gathers = yard.settings.sorting.gather and yard.baseline in ("fibonacci", "by-group")
    bars = {text("today"): means["existing"], text("best found"): means["optimal"]}
    tile = Tile(
        text("{before:.0f} → {after:.0f} min", before=means["existing"], after=means["optimal"]),
        text("to sort a train on the station's tracks, today and by the best plans found"),
        lambda: plot_tile_bars(bars, text("minutes"), 1),
    )
    caveats = (*left_out(yard), gathering * gathers, *caveats)
    return Finding(
        f"{best} {present}", caveats=caveats, tile=tile if yard.sorts_any else None, **about
    )


def _without_trains(yard: YardAtWork, reason: NotEnoughData) -> Finding:
    """With no multi-group train the saving is nothing; with none that can be planned, unknown."""
    book = yard.book
    is_set = book.settings.is_set(TRAFFIC[0]) and book.basis.rates.multi_group_trains
    if not book.has_wagons or yard.sorts_any or (is_set and yard.work.local == ALL):
        headline = text("No saving can be measured: {reason}.", reason=reason)
        return Finding(headline, simulated=yard.simulated)
    nothing = {"per_year": 0, "interval": (0, 0), "minutes_per_train": 0}
    headline = text("The station puts no train in order, so better plans save nothing.")
    return Finding(
        headline, caveats=routine_notes(yard), values={"saving": nothing}, simulated=yard.simulated
    )


def money_saved(yard: YardAtWork) -> Finding | None:
    """The one saving; None where `minutes_saved` has said why there is none."""
    try:
        found, saving, basis = yard.comparison, yard.saving, yard.basis
    except NotEnoughData:
        return None
    if yard.sorts_any and not found.is_enough:
        return None
    about: dict[str, Any] = {"values": saving_values(yard), "simulated": yard.simulated}
    currency, guessed = yard.rates.currency, routine_notes(yard)
    if not yard.sorts_any:
        headline = text("The station puts no train in order, so better plans save nothing.")
        return Finding(headline, caveats=guessed, **about)
    if not saving:
        jam = yard.overload or overload(*yard.own_runs, yard.own_variant)
        headline = text(
            "The station is overloaded ({what}), so no saving is priced. With the best plans found "
            "the greatest load would be {best:.0%}.",
            what=jam and overloaded(jam),
            best=yard.load(yard.best),
        )
        return Finding(headline, caveats=(*guessed, *basis.caveats(*DWELL)), **about)
    if not saving.per_year and saving.sorting_minutes:
        return Finding(text("At these rates, the minutes saved are worth nothing."), **about)
    if not saving.per_year:
        return Finding(text("Better plans would save nothing here."), caveats=guessed, **about)
    worth = text(
        "The best plans found would save about {sum} a year.",
        sum=money(saving.per_year, currency, saving.margin),
    )
    span = text(
        "The 95% interval of the saving is {span}.",
        span=money_span(saving.low, saving.high, currency, saving.margin),
    )
    what = text("It is the worth of the wagon-hours, the locomotive-hours and the fuel saved.")
    caveats = (span, *guessed, *days_notes(yard), *basis.caveats(*SAVING))
    if basis.mixes_currencies(*RATES):
        worth = text(
            "No sum is headlined: some rates are the defaults in UZS, and the currency is "
            "{currency}. Set every rate.",
            currency=currency,
        )
        return Finding(worth, caveats=basis.caveats(*SAVING), **about)
    return Finding(worth, (what,), caveats, tile=_money_tile(saving, currency), **about)


def days_notes(yard: YardAtWork) -> tuple[str, ...]:
    """What the days and times of the traffic mean for a figure that rests on them."""
    own, basis = yard.arriving.own_days, yard.book.basis
    days = basis.traffic()["days"] if basis.source(TRAFFIC[0]) == FILE else math.inf
    short = counted(
        "The traffic is judged from {n:.3g} day.",
        "The traffic is judged from {n:.3g} days.",
        min(days, _SHORT_FILE_DAYS),
    )
    one = text("One day cannot show how days differ, so the intervals may be too narrow.")
    random = text(
        "Trains without times of their own, or whose number is set, are taken to come at random; "
        "a timetable can make the waits very different."
    )
    assumed = text(
        "The file does not tell the trains a day, so {multi:g} multi-group and {single:g} other "
        "trains are assumed.",
        multi=yard.arriving.per_day[0],
        single=yard.arriving.per_day[1],
    )
    kinds = set(own.trains.classes) if own else set()
    is_random = any(n and kind not in kinds for kind, n in enumerate(yard.arriving.per_day))
    said = {
        short: days < _SHORT_FILE_DAYS,
        one: days <= 1,
        assumed: basis.traffic()["source"] == DEFAULT,
        random: is_random or (own and own.unsure.any()),
    }
    return tuple(sentence for sentence, applies in said.items() if applies)


def _money_tile(saving: Saving, currency: str) -> Tile:
    scale, unit = 1.0, as_typed(currency)
    if saving.per_year >= 1e6:
        scale, unit = 1e6, text("million {currency}", currency=unit)
    ends = {
        text("95%: low end"): saving.low,
        text("95%: high end"): saving.high,
        text("estimate"): saving.per_year,
    }
    bars = {n: to_margin(v, saving.margin) / scale for n, v in ends.items() if math.isfinite(v)}
    digits = max(len(f"{value:.12g}".partition(".")[2]) for value in bars.values())
    return Tile(
        money(saving.per_year, currency, saving.margin),
        text("a year saved by the best plans found, on the station's tracks"),
        lambda: plot_tile_bars(bars, unit, digits),
    )


def hour_names() -> dict[str, str]:
    return {
        "waiting_wagon_hours": text("wagons at the station, but for their sorting"),
        "sorting_wagon_hours": text("wagons being sorted"),
        "locomotive_hours": text("the locomotive sorting, with its fuel"),
    }


def require_comparable(yard: YardAtWork) -> None:
    if not yard.sorts_any:
        raise NotEnoughData(text("the station puts no train in order"))
    if not yard.comparison.is_enough:
        raise NotEnoughData(text("too few trains can be compared on these tracks"))


def priced_table(yard: YardAtWork) -> pd.DataFrame:
    """What the saving is made of. Its parts are rounded so that they still add up to it."""
    require_comparable(yard)
    if not (saving := yard.saving):
        raise NotEnoughData(text("the yard is overloaded, so no saving can be priced"))
    hours, total = saving.hours, to_margin(saving.per_year, saving.margin)
    margin = max(saving.margin, total / 10)
    parts = hours["per_year"].map(lambda part: to_margin(part, margin, digits=15))
    parts[parts.idxmax()] += total - parts.sum()
    table = pd.DataFrame(
        {
            "hours of": hours.index.map(hour_names()),
            "hours a day today": hours["before"],
            "with the best plans": hours["after"],
            "hours saved a day": hours["before"] - hours["after"],
            "cost of an hour": hours["rate"],
            "worth a year": parts,
        }
    )
    whole = pd.DataFrame([{"hours of": text("the saving"), "worth a year": total}])
    return pd.concat([table, whole], ignore_index=True)


def priced_caption(yard: YardAtWork) -> str:
    return text(
        "The saving of the best plans found over the present method ({method}), in {currency}.",
        method=method_names()[yard.baseline],
        currency=yard.book.basis.rates.currency,
    )


def measured_table(plans: Plans) -> pd.DataFrame:
    """Each measured time beside the model's for the same train, under a row of their means."""
    measured = plans.book.measured_minutes
    if measured.empty:
        raise NotEnoughData(text("the file has no measured sorting times"))
    table = plans.minutes(plans.like_own(plans.options.tracks), plans.measured())
    table = table.assign(measured=table["train"].map(measured)).dropna(axis=1, how="all")
    ways = {"measured": text("measured")} | dict(reversed(method_names().items()))
    names = {way: text("{way}, min", way=name) for way, name in ways.items() if way in table}
    complete = table[list(names)].dropna()
    means = {"train": text("mean of the {n} with all times", n=len(complete))} | dict(
        complete.mean()
    )
    table = pd.concat([pd.DataFrame([means]), table[["train", *names]]], ignore_index=True)
    return table.rename(columns=names)


def show_hours(book: Workbook) -> None:
    """The hours that the saving is made of."""
    yard = yard_of(book)
    show = Display(yard.simulated)
    with show.aside():
        show.table(priced_table(yard), priced_caption(yard), "saving", **DIGITS)


def show_measured(book: Workbook) -> None:
    """Measured sorting times beside the model's."""
    show = Display(book.simulated)
    with show.aside():
        caption = text("Measured times beside the model's, for the same trains.")
        show.table(measured_table(yard_of(book).plans), caption)


def show_answer(book: Workbook) -> None:
    """The minutes and the money that better plans save."""
    for finding in filter(None, [minutes_saved(yard_of(book)), money_saved(yard_of(book))]):
        Display().finding(finding)
