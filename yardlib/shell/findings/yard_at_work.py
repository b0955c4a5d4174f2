"""Chapter 12: the simulated yard."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from yardlib.errors import NotEnoughData
from yardlib.paper.economics import Economics
from yardlib.paper.printed import printed_figures
from yardlib.shell.findings.savings import (
    calibration_notes,
    days_notes,
    minutes_saved,
    require_comparable,
)
from yardlib.shell.plots.charts import plot_bars
from yardlib.shell.plots.simulation import plot_sweep
from yardlib.shell.workbook.basis import BASELINE, PLANNING, SAVING, TRAFFIC
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import PAPERS, Claim, Finding
from yardlib.shell.workbook.remarks import guess_note, overloaded
from yardlib.shell.workbook.yard import (
    EXISTING,
    PAPERS_SHARE,
    PROPOSED,
    YardAtWork,
    variant_label,
    variant_name,
    yard_of,
)
from yardlib.simulation.hump import other_trains_minutes, pollaczek_khinchine_minutes
from yardlib.simulation.lots import track_fill
from yardlib.simulation.runs import paired_change, summarise
from yardlib.simulation.spans import Span, capacity_change_span, wait_change_span, wait_span
from yardlib.simulation.sweeps import sweep_track_flow, sweep_traffic
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import text, to_margin

_MEASURES = ["wait_minutes", "hump_use", "dwell_h", "accumulation_wagon_hours", "overflow_share"]
_NEARLY_FULL = 0.9
# A simulated percentage this near the printed one agrees with it.
_AGREEING_POINTS = 2


def open_yard(book: Workbook) -> tuple[YardAtWork, Display]:
    """The station's simulation, and a display that says whether its wagons are made up."""
    yard = yard_of(book)
    return yard, Display(yard.simulated)


def digits(table: pd.DataFrame) -> dict[str, int]:
    """One decimal for times and percentages, and none for the rest."""
    return {column: int(column.endswith(("_minutes", "_percent", "_h"))) for column in table}


def results(yard: YardAtWork) -> pd.DataFrame:
    return summarise(yard.experiment, yard.runs, _MEASURES)


def _wait(span: Span) -> str:
    wait, low, high = span
    values = {"wait": wait, "low": low, "high": high, "digits": int(min(wait / 5, high - low) < 2)}
    if math.isinf(high):
        return text("{wait:.{digits}f} min (95%: from {low:.{digits}f}, up to overload)", **values)
    return text("{wait:.{digits}f} min (95%: {low:.{digits}f} to {high:.{digits}f})", **values)


def _waits_headline(yard: YardAtWork, before: Span, after: Span) -> str:
    found = yard.comparison if yard.trains and yard.sorts_any else None
    if jam := yard.overload:
        said = text(
            "The station is overloaded ({what}), so its queue never settles.", what=overloaded(jam)
        )
    elif math.isnan(before[0]) or _is_handful(yard):
        return text("Too few trains arrive to give a mean wait.")
    elif found and not found.is_usable("optimal"):
        return text(
            "Most trains have no plan on these tracks. If each were sorted in {minutes:.3g} "
            "minutes all the same, a train would wait {wait} for the hump.",
            minutes=yard.book.basis.rates.existing_minutes,
            wait=_wait(before),
        )
    elif found and not found.is_usable(yard.baseline):
        said = text(
            "The present method cannot sort most trains on these tracks, so it has no wait."
        )
    else:
        said = text(
            "In the simulation a train waits {wait} for the hump today.", wait=_wait(before)
        )
    if not found or not found.to_sort or not found.is_usable("optimal"):
        return said
    if math.isnan(after[0]):
        return f"{said} " + text("With the best plans found it would be overloaded.")
    return f"{said} " + text("With the best plans found the wait is {wait}.", wait=_wait(after))


def _is_handful(yard: YardAtWork) -> bool:
    """Whether the traffic is taken from too few trains to speak of a mean."""
    return bool(yard.experiment.own_days) and len(yard.experiment.consists) < LEAST_TRAINS


def waits(yard: YardAtWork) -> Finding:
    """The station's wait for the hump, today and with the best plans found."""
    experiment, found, own = yard.experiment, results(yard), yard.own_variant
    before, after = (wait_span(experiment, yard.runs, name) for name in (EXISTING, own))
    is_slow = found["load"].reindex([EXISTING, own]).between(_NEARLY_FULL, 1).any()
    caveats = (
        text("Near full load the queue settles slowly, and a little more traffic changes it much.")
        * bool(is_slow),
        guess_note(yard.plans.routine),
        *days_notes(yard),
        *(calibration_notes(yard.plans) if yard.plans.calibration.trains else ()),
        *yard.basis.caveats(*TRAFFIC[:2], BASELINE, *PLANNING, "norms"),
    )
    values = {
        "wait_minutes": after[0],
        "wait_interval": after[1:],
        "existing_wait_minutes": before[0],
        "existing_wait_interval": before[1:],
        "variants": found.to_dict("index"),
    }
    return Finding(
        _waits_headline(yard, before, after),
        caveats=caveats,
        values={
            "simulation": values,
            "saving": minutes_saved(yard).values.get("saving", {}),
            **yard.basis.to_dict(),
        },
        simulated=yard.simulated,
    )


def changes(yard: YardAtWork) -> pd.DataFrame:
    """The paper's percentages beside the simulated ones, when sorting is quickened as it says."""
    printed = printed_figures()["paper1"]

    def change(measure: str) -> float:
        return paired_change(yard.quickened[1], measure, EXISTING, PROPOSED)[0]

    rows = [
        (text("wait for the hump"), "waiting", change("wait_minutes")),
        (text("hump cycle, multi-group trains"), "cycle", change("sorting_minutes")),
        (text("hump cycle, all trains"), "cycle", change("hump_minutes")),
        (text("a wagon's dwell in the yard"), "transit", change("dwell_h")),
        (
            text("capacity, in this mix of trains"),
            "capacity",
            capacity_change_span(*yard.quickened, EXISTING, PROPOSED)[0],
        ),
    ]
    table = [(name, printed[f"{key}_change_percent"], value) for name, key, value in rows]
    return pd.DataFrame(table, columns=["change in", "printed_percent", "simulated_percent"])


def papers_rule(yard: YardAtWork) -> Finding:
    """Formula 17 against the queue. This tests the paper's reasoning, not its measurements."""
    compared = (*yard.quickened, EXISTING, PROPOSED)
    change, low, high = span = wait_change_span(*compared)
    rule = 100 * (PAPERS_SHARE - 1)
    found: dict[str, Any] = {"part": PAPERS, "simulated": yard.simulated}
    found["values"] = {"simulation": {"wait_change_percent": change}}
    if math.isnan(change) or not (yard.today.any() and yard.sorts_any) or _is_handful(yard):
        headline = text("Without sorting and a wait, the paper's rule for them cannot be tested.")
        if _is_handful(yard):
            headline = text("Too few trains arrive to test the paper's rule for the wait.")
        elif yard.is_overloaded:
            headline = text(
                "The yard is overloaded, so the paper's rule for the wait cannot be tested."
            )
        return Finding(headline, **found)
    headline = text(
        "In the simulation, a change of {rule:+.0f}% in the sorting time changes the wait by "
        "{change:+.0f}% (95%: {low:+.0f} to {high:+.0f}); the paper's rule gives {rule:+.0f}%.",
        change=change,
        low=low,
        high=min(high, 999),
        rule=rule,
    )
    printed, is_enough = printed_figures()["paper1"], yard.comparison.is_enough
    claims = [change_claim(text("Waiting falls in step with sorting"), rule, span, is_enough)]
    capacity = printed["capacity_change_percent"], capacity_change_span(*compared)
    claims.append(change_claim(text("The hump's capacity rises"), *capacity, is_enough))
    is_one_day = (yard.basis.traffic()["days"] or 2) <= 1
    caveats = (*days_notes(yard) * is_one_day, *yard.basis.caveats(*TRAFFIC[:2], "norms"))
    return Finding(headline, caveats=caveats, claims=tuple(claims), **found)


def change_claim(claim: str, printed: float, span: Span, is_enough: bool) -> Claim:
    """A verdict needs the whole interval to be near the printed change, or all of it not to be."""
    simulated, low, high = span
    near_low, near_high = printed - _AGREEING_POINTS, printed + _AGREEING_POINTS
    holds: bool | None
    verdict, holds = text("undecided") if is_enough else text("too little data"), None
    if is_enough and near_low <= low and high <= near_high:
        verdict, holds = text("about the same"), True
    elif is_enough and (high < near_low or low > near_high):
        is_larger = abs(simulated) > abs(printed)
        verdict, holds = text("larger here") if is_larger else text("smaller here"), False
    found = text("{change:+.0f}% in the simulation", change=simulated)
    return Claim(claim, text("{change:+.0f}%", change=printed), found, verdict, holds)


def _label(yard: YardAtWork, variant: str) -> str:
    """Today's own variant is named for its method, as its rivals are."""
    if variant != EXISTING:
        return variant_label(variant)
    own = variant_label(variant_name(yard.baseline, yard.tracks))
    return (
        text("today: {variant}", variant=own)
        if yard.trains and yard.sorts_any and yard.comparison.is_usable(yard.baseline)
        else variant_label(variant)
    )


def _ways(yard: YardAtWork) -> pd.DataFrame:
    """The results of today and of the other ways of sorting, under their names for readers."""
    repeated = [PROPOSED, variant_name(yard.baseline, yard.tracks)]
    is_planned, experiment = bool(yard.trains) and yard.sorts_any, yard.experiment
    found = results(yard).drop(repeated + [yard.own_variant] * (not is_planned), errors="ignore")
    for name in found.index:
        minutes = experiment.variants[name]
        daily = experiment.daily_sorted(minutes) * (minutes > 0)
        found.loc[name, "sorting_minutes"] = daily @ np.nan_to_num(minutes) / (daily.sum() or 1)
    ways = yard.wanted | {EXISTING: (yard.baseline, yard.tracks)}
    found["share"] = [
        yard.compared(ways[name][1]).share(ways[name][0]) if is_planned else np.nan
        for name in found.index
    ]
    return found.rename(lambda name: _label(yard, name))


def _stable_results(yard: YardAtWork) -> pd.DataFrame:
    found = _ways(yard).query("not overloaded")
    if found.empty:
        raise NotEnoughData(text("every variant overloads the yard; check the trains a day"))
    return found


def draw_waits(yard: YardAtWork) -> Axes:
    found = _stable_results(yard)
    labels = text("mean wait for the hump, min"), text("variant")
    return plot_bars(found["wait_minutes"], *labels, found["wait_minutes_margin"])


def first_runs(yard: YardAtWork) -> pd.DataFrame:
    """The runs of today and of the best plans found."""
    _stable_results(yard)
    runs = yard.runs[yard.runs["variant"].isin([EXISTING, yard.own_variant])]
    return runs.assign(
        variant=runs["variant"].map(variant_label), replication=runs["replication"] + 1
    )


def variants_note(yard: YardAtWork) -> str:
    absent = [variant_label(name) for name in yard.wanted if name not in yard.experiment.variants]
    said = text("Too few trains have a plan to simulate these: {names}.", names="; ".join(absent))
    return said * (bool(absent) and yard.sorts_any)


def benefit_caption(yard: YardAtWork) -> str:
    said = text(
        "Saving of each variant against today, in {currency} a year, with its 95% "
        "interval; a further track's cost is not counted.",
        currency=yard.basis.rates.currency,
    )
    return " ".join([said, *yard.basis.caveats(*SAVING)])


def variant_table(yard: YardAtWork) -> pd.DataFrame:
    found = _ways(yard)
    table = pd.DataFrame(
        {
            "trains it fits, %": 100 * found["share"],
            "sorting_minutes": found["sorting_minutes"],
            "load_percent": 100 * found["load"],
            "wait_minutes": found["wait_minutes"],
            "dwell_h": found["dwell_h"],
            "overflow_percent": 100 * found["overflow_share"],
            "greatest flow, wagons a day": found["greatest_flow"].map(lambda v: to_margin(v, 0)),
        }
    )
    return table.reset_index(names="variant")


def one_day(yard: YardAtWork) -> dict[str, Any]:
    """The arguments of `plot_plan_graph`: the first measured day, as the station sorts today."""
    experiment = yard.experiment
    if yard.is_overloaded:
        raise NotEnoughData(text("an overloaded yard has no usual day to draw"))
    records = experiment.records(EXISTING)
    return {
        "records": records,
        "fill": track_fill(records),
        "day": int(experiment.options.warm_up_days),
        "useful_m": experiment.yard.track_length_m,
        "destinations": list(records.groupby("destination")["wagons"].sum().nlargest(12).index),
        "label": yard.book.station.label if yard.book.has_wagons else str,
    }


def growing_flow(yard: YardAtWork) -> tuple[pd.DataFrame, float]:
    """The arguments of `plot_sweep`."""
    experiment, loads = yard.experiment, [0.2, 0.4, 0.55, 0.7, 0.8, 0.88]
    sweep = sweep_traffic(experiment, [EXISTING, yard.own_variant], loads, 120, yard.book.workers)
    today = experiment.wagons_per_day
    return sweep.assign(variant=sweep["variant"].map(variant_label)), today


def overflow_table(yard: YardAtWork) -> tuple[pd.DataFrame, str]:
    """Paper 4's critical flow on one track, and the table's caption."""
    book, options = yard.book, yard.experiment.options
    lengths_m = (options.classification_track_m, options.train_length_m)
    track, train = (max(int(m // book.settings.timing.wagon_length_m), 1) for m in lengths_m)
    hours, shares = book.settings.capacity.occupied_hours, [0.25, 0.5, 0.75, 1.0, 1.25]
    groups = [len(ends) - 1 for c in yard.experiment.consists[:50] for _, ends in c.groups]
    table = sweep_track_flow(track, train, hours, groups, shares, book.seed, book.workers)
    headings = [
        "share of the critical flow",
        "wagons a day",
        "overflow if even, %",
        "overflow in groups, %",
    ]
    return table.set_axis(headings, axis=1), text(
        "Simulated overflow of a track of {track} wagons, whose trains of {train} stand for "
        "{hours:g} h.",
        track=track,
        train=train,
        hours=hours,
    )


def benefit_table(yard: YardAtWork) -> pd.DataFrame:
    require_comparable(yard)
    table = yard.benefits()
    if table.empty:
        raise NotEnoughData(text("an overloaded yard has no mean wait, so nothing is priced"))
    margins = pd.concat([table["high"] - table["benefit"], table["benefit"] - table["low"]], axis=1)
    for column in ("benefit", "low", "high"):
        table[column] = list(map(to_margin, table[column], margins.min(axis=1)))
    return table.assign(variant=table["variant"].map(variant_label))


def papers_queue() -> str:
    """Formula 17 in the one queue that gives the paper's own wait."""
    rates = Economics()
    daily = (rates.multi_group_trains, rates.single_group_trains)
    other = other_trains_minutes(daily, rates.existing_minutes, rates.waiting_minutes)
    after = pollaczek_khinchine_minutes(daily, [rates.proposed_minutes, other])
    return text(
        "The paper does not say how long its other trains hold the hump. Solved back from its "
        "wait of {wait:g} minutes, that is {other:.2f} minutes; it is no measurement. In that "
        "queue, sorting in {minutes:g} minutes cuts the wait to {after:.1f}.",
        wait=rates.waiting_minutes,
        other=other,
        minutes=rates.proposed_minutes,
        after=after,
    )


def show_papers_queue(book: Workbook) -> None:
    """Formula 17 in the queue that gives the paper's own wait."""
    Display().say(papers_queue())


def show_day(book: Workbook) -> None:
    """What arrives, and when."""
    yard, show = open_yard(book)
    show.say(yard.note, yard.tracks_note)


def show_variants(book: Workbook) -> None:
    """The yard under each way of sorting."""
    yard, show = open_yard(book)
    with show.aside():
        caption = text(
            "The simulated wait under each way of sorting, with the 95% margin between days or "
            "runs."
        )
        show.figure(draw_waits(yard), "waits", caption)
    table = variant_table(yard)
    show.table(
        table,
        text("Simulated load, wait and dwell under each way of sorting."),
        "variants",
        **digits(table),
    )
    show.say(variants_note(yard))


def show_percentages(book: Workbook) -> None:
    """The paper's percentages beside the simulated ones."""
    yard, show = open_yard(book)
    caption = text("Simulated effect of shortening all sorting times in the proportion of paper 1.")
    show.table(changes(yard), caption, "changes", simulated_percent=1)


def show_growth(book: Workbook) -> None:
    """The wait as the flow grows."""
    yard, show = open_yard(book)
    caption = text("Simulated wait for the hump against the flow, under random arrivals.")
    show.figure(plot_sweep(*growing_flow(yard)), "flows", caption)


def show_overflow(book: Workbook) -> None:
    """Paper 4's critical flow, tried on one track."""
    yard, show = open_yard(book)
    show.table(*overflow_table(yard))


def show_savings(book: Workbook) -> None:
    """What each variant saves against today."""
    yard, show = open_yard(book)
    with show.aside():
        table = benefit_table(yard)
        show.table(table, benefit_caption(yard), "benefit", **digits(table))


def show_answer(book: Workbook) -> None:
    """The wait for the hump, and the verdict on the paper's rule for it."""
    Display().finding(waits(yard_of(book)))
    Display().finding(papers_rule(yard_of(book)))
