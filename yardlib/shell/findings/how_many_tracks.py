"""Chapter 7: the tracks that the station's trains need, and what a further one saves."""

import math

import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from yardlib.errors import NotEnoughData
from yardlib.shell.findings.savings import calibration_notes
from yardlib.shell.findings.working import what_if_note
from yardlib.shell.plots.charts import plot_lines
from yardlib.shell.plots.tiles import plot_tile_bars
from yardlib.shell.plots.tradeoff import plot_trade_off
from yardlib.shell.workbook.basis import PLANNING, RATES, SAVING, SUMS, TRAFFIC, method_names
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Claim, Finding, Tile
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.remarks import guess_note
from yardlib.shell.workbook.track_study import MOST_TRAINS, PERCENT, TrackStudy
from yardlib.simulation.pricing import Saving
from yardlib.sorting.study import service_levels, trains_needed
from yardlib.statistics.intervals import mean_and_margin
from yardlib.statistics.options import FITS, LEAST_TRAINS, UNDECIDED
from yardlib.words import counted, money, text, to_margin

PAPERS_TRACKS = 4
HOLDS, DOES_NOT_HOLD = "holds", "does not hold"


def trade_off_caption(study: TrackStudy) -> str:
    found = study.trade_off
    return text(
        "Trains served and sorting time against the number and length of like tracks, "
        "with no limit on cycles (trains planned: {n}; behind each mean: {compared}).",
        n=found.trains,
        compared=found.compared,
    )


def service_caption(study: TrackStudy) -> str:
    count = len(study.trains)
    said = text("Tracks and lengths that serve a share of the trains (n = {n:,}).", n=count)
    few = text(
        "Where the share expected of the trains to come is the lower, the sample is too small, and "
        "the row is simply the worst train seen."
    )
    return f"{said} {few}" if count < trains_needed(study.service["served_percent"].max()) else said


def from_the_law(study: TrackStudy) -> tuple[pd.DataFrame, str]:
    """The tracks for trains made from the fitted law, and a caption."""
    plans = study.plans
    if not plans.book.has_wagons:
        raise NotEnoughData(
            text("the file has no wagon lists, so all the trains above already come from that law")
        )
    made, law = plans.fitted(min(plans.options.service_trains, MOST_TRAINS)), plans.book.erlang
    caption = text(
        "Tracks needed by {n} trains generated with groups of Erlang order {k} and mean "
        "{mean:.0f} m.",
        n=len(made),
        k=law.k,
        mean=law.mean,
    )
    if law.verdict != FITS:
        caption += " " + text("That law was not shown to fit, so trust the observed trains.")
    return service_levels(made, percents=[PERCENT], to_come=True, **study.rules), caption


def draw_minutes(study: TrackStudy) -> Axes:
    if study.compared.empty:
        raise NotEnoughData(text("too few trains have a plan on these tracks"))
    names = {"fibonacci_minutes": text("Fibonacci"), "optimal_minutes": text("best found")}
    lines = study.savings.set_index("tracks")[list(names)].rename(columns=names)
    labels = text("sorting tracks"), text("mean time to sort a train, min")
    return plot_lines(lines.dropna(axis=1, how="all"), *labels)


def priced_savings(study: TrackStudy) -> tuple[pd.DataFrame, str]:
    """The savings with their yearly worth, and a caption. Trains that are left out earn nothing."""
    table = study.savings.rename(columns={"optimal_minutes": "best found, min"})
    table = table.rename(columns={"fibonacci_minutes": "Fibonacci, min"})
    said = [text("Time saved by the last track under the best plans found, with its 95% margin.")]
    worths = [study.worth(count - 1, count) for count in study.counts]
    if len(study.compared) < LEAST_TRAINS:
        said.append(text("Too few trains can be compared, so nothing is priced."))
    elif not study.yard.sorts_any:
        said.append(what_if_note(study.yard))
    elif not any(worths):
        said.append(text("The yard is overloaded or idle, so nothing is priced."))
    else:
        table[["worth a year", "low", "high"]] = [
            [to_margin(v, w.margin) for v in (w.per_year, w.low, w.high)] if w else [math.nan] * 3
            for w in worths
        ]
        said += [
            text(
                "Its worth is in {currency}, reckoned as the saving is, with its 95% interval; a "
                "yard that was overloaded without that track has none.",
                currency=study.plans.book.basis.rates.currency,
            ),
            *study.plans.book.basis.caveats(*TRAFFIC, *RATES),
        ]
    return table, " ".join(said)


def left_out(study: TrackStudy) -> str:
    planned, compared = len(study.to_sort), len(study.compared)
    if compared in (0, planned):
        return ""
    return text(
        "Minutes are compared without {n} of {planned} trains, for which no plan was found on "
        "{tracks} such tracks.",
        n=planned - compared,
        planned=planned,
        tracks=study.compared.columns[0],
    )


def _further_served(study: TrackStudy) -> tuple[float, float]:
    """The 95 % interval of the share of trains that only more than four tracks can serve."""
    options, needing = study.plans.options, len(study.to_sort)
    if not (options.track_lengths_m or options.longest_pull_m) or not needing:
        return 0, 0
    further = int(study.best[study.counts[-1]].count() - study.best[PAPERS_TRACKS].count())
    return tuple(stats.binomtest(further, needing).proportion_ci())


def remark(study: TrackStudy) -> tuple[str, str, str]:
    """Whether more than four tracks gain little: the verdict, what was found, and a sentence."""
    most, small = study.counts[-1], study.small_share
    least_further, most_further = _further_served(study)
    if len(study.to_sort) >= LEAST_TRAINS and least_further >= small:
        shares = {"four": study.served[PAPERS_TRACKS], "more": study.served[most], "most": most}
        return (
            DOES_NOT_HOLD,
            text("4 tracks serve {four:.0%}, and {most} serve {more:.0%}", **shares),
            text(
                "More than four tracks like the station's are needed: four serve {four:.0%} of "
                "the trains, and {most} serve {more:.0%}.",
                **shares,
            ),
        )
    if len(study.compared) < LEAST_TRAINS or PAPERS_TRACKS not in study.compared:
        said = text("Too few trains have a plan to tell what more than four tracks gain.")
        return UNDECIDED, text("too few trains"), said
    minutes = study.compared[PAPERS_TRACKS]
    saved, margin = mean_and_margin(minutes - study.compared[most], study.units)
    low, high = ((saved + side * margin) / minutes.mean() for side in (-1, 1))
    is_little = high < small and most_further < small
    verdict = HOLDS if is_little else DOES_NOT_HOLD if low >= small else UNDECIDED
    values = {"most": most, "saved": saved, "margin": margin, "share": saved / minutes.mean()}
    said = {
        HOLDS: text("More than four tracks save little time."),
        DOES_NOT_HOLD: text("More than four tracks save real time."),
        UNDECIDED: text("Whether more than four tracks gain much is undecided."),
    }[verdict]
    size = text(
        "Going from 4 to {most} tracks like the station's saves {saved:.1f} ± {margin:.1f} "
        "minutes a train.",
        **values,
    )
    return verdict, text("{most} tracks save {share:.1%} of the time", **values), f"{said} {size}"


def paying(study: TrackStudy) -> tuple[str, str]:
    """Whether it holds that more than four tracks do not pay, in money; and a sentence.

    A track's yearly cost is what it costs to build, over the years in which it must repay that.
    """
    bowl, currency = study.plans.book.settings.capacity, study.plans.book.basis.rates.currency
    cases: list[tuple[int, Saving, float]] = [
        (tracks, worth, (tracks - PAPERS_TRACKS) * bowl.track_cost / bowl.payback_years)
        for tracks in range(PAPERS_TRACKS + 1, study.counts[-1] + 1)
        if (worth := study.worth(PAPERS_TRACKS, tracks))
    ]
    # What it is worth to serve a train at all cannot be priced.
    serves_more = study.served[study.counts[-1]] > study.served[PAPERS_TRACKS]
    if not cases or serves_more or study.plans.book.basis.mixes_currencies(*SUMS):
        return UNDECIDED, ""
    tracks, worth, cost = max(cases, key=lambda c: (c[1].low > c[2], c[1].per_year - c[2]))
    if not any(case.high for _, case, _ in cases):
        return HOLDS, text("Further tracks would earn nothing, so they do not pay.")
    verdict, said = UNDECIDED, text("Whether that pays is undecided.")
    if worth.low > cost:
        verdict, said = DOES_NOT_HOLD, text("That pays.")
    elif all(case.high <= limit for _, case, limit in cases):
        verdict, said = HOLDS, text("That does not pay.")
    sums = text(
        "Going from 4 to {tracks} tracks would earn about {worth} a year, against {cost} a year to "
        "build.",
        tracks=tracks,
        worth=money(worth.per_year, currency, worth.margin),
        cost=money(cost, currency),
    )
    return verdict, f"{sums} {said}"


def _own_yard(study: TrackStudy) -> tuple[str, Tile | None]:
    """The station as it is set up."""
    found, options = study.yard.comparison, study.plans.options
    counts = {"served": found.fitted("optimal"), "planned": found.to_sort}
    said = text("The station's own tracks serve {served} of {planned} trains.", **counts)
    if not options.track_lengths_m:
        said = text(
            "Taken as long enough, the station's own tracks serve {served} of {planned} trains.",
            **counts,
        )
    bars = {method_names()[m]: 100 * found.share(m) for m in (options.baseline, "optimal")}
    tile = Tile(
        text("{share:.0%}", share=math.floor(100 * found.share("optimal") + 1e-9) / 100),
        text("of the trains have a plan on the station's tracks")
        if options.track_lengths_m
        else text("of the trains have a plan, if the station's tracks are long enough"),
        lambda: plot_tile_bars(bars, text("trains served, %")),
    )
    return said, tile if study.yard.sorts_any and found.planned >= LEAST_TRAINS else None


def advised(study: TrackStudy) -> str:
    """The least yard, with its own minutes and its own saving."""
    if not (advice := study.advice):
        return text(
            "No tracks are advised for 95% of the trains: that takes a sample of {least} trains "
            "that need sorting, and there are {n}.",
            least=trains_needed(PERCENT),
            n=len(study.trains),
        )
    need = counted(
        "The least yard that would sort 95% of such trains within three cycles has {n} track of "
        "{length} m; there the best plans found take {minutes:.1f} minutes a train.",
        "The least yard that would sort 95% of such trains within three cycles has {n} tracks of "
        "{length} m; there the best plans found take {minutes:.1f} minutes a train.",
        advice.tracks,
        length=advice.length_m,
        minutes=advice.minutes,
    )
    if not (saving := advice.saving) or study.plans.book.basis.mixes_currencies(*SUMS[:3]):
        return need
    currency = study.yard.rates.currency
    sums = {"sum": money(abs(saving.per_year), currency, saving.margin)}
    if saving.per_year >= 0:
        against = text(
            "Against the station as it sorts today, that would save about {sum} a year.", **sums
        )
    else:
        against = text(
            "Against the station as it sorts today, that would lose about {sum} a year.", **sums
        )
    unsure = text("Its 95% interval holds both gains and losses.") * (saving.low < 0 < saving.high)
    return f"{need} {against} {unsure}".strip()


def answer(study: TrackStudy) -> Finding:
    plans, advice = study.plans, study.advice
    (verdict, found, said), (pays, sums), (own, tile) = (
        remark(study),
        paying(study),
        _own_yard(study),
    )
    words = {HOLDS: text("holds"), DOES_NOT_HOLD: text("does not hold")}
    claim = Claim(
        text("More than four tracks save little time"),
        text("at most 4 tracks"),
        found,
        words.get(verdict, text("undecided")),
        {HOLDS: True, DOES_NOT_HOLD: False}.get(verdict),
    )
    little = text(
        "A gain is called little if it is under {share:.3g}% in time and in trains served.",
        share=100 * study.small_share,
    )
    unserved = text(
        "On the advised tracks no plan was found for {n} of {planned} trains, which keep today's "
        "minutes.",
        n=advice and advice.unserved,
        planned=len(study.to_sort),
    )
    no_evidence = text("Simulated trains are no evidence for the paper's remark.")
    is_priced = sums or (advice and advice.saving)
    inputs = (*(SAVING if is_priced else PLANNING), *["capacity.track_cost"] * bool(sums))
    values = {
        "for_95_percent": advice and advice.tracks,
        "length_for_95_percent_m": advice and advice.length_m,
        "advised_minutes": advice and advice.minutes,
        "advised_saving": advice and advice.saving and advice.saving.per_year,
        "more_than_four_save_little": verdict,
        "more_than_four_do_not_pay": pays,
        "trains_planned": len(study.best),
        "trains_compared": len(study.compared),
        "savings": study.savings.to_dict("records"),
        "service": study.service.to_dict("records"),
    }
    return Finding(
        " ".join(filter(None, [what_if_note(study.yard), own, advised(study), said, sums])),
        (little, plans.order.note if plans.book.has_wagons else ""),
        (
            guess_note(plans.routine) if is_priced else "",
            unserved * bool(advice and advice.unserved),
            left_out(study),
            no_evidence * plans.simulated,
            *(calibration_notes(plans) if plans.calibration.trains else ()),
            *plans.book.basis.caveats(*inputs),
        ),
        claims=(claim,),
        tile=tile,
        values={"tracks": values},
        simulated=plans.simulated,
    )


def _study(book: Workbook) -> tuple[TrackStudy, Display]:
    study = book.kept(TrackStudy, lambda: TrackStudy(Plans(book)))
    return study, Display(study.plans.simulated)


def show_trade_off(book: Workbook) -> None:
    """The trains served and their minutes, by the number and length of the tracks."""
    study, show = _study(book)
    show.figure(plot_trade_off(study.trade_off), "trade-off", trade_off_caption(study))


def show_service(book: Workbook) -> None:
    """The tracks that serve 90, 95 and 99 trains in a hundred."""
    study, show = _study(book)
    show.table(study.service, service_caption(study), "service")


def show_minutes(book: Workbook) -> None:
    """The mean minutes on each number of tracks."""
    study, show = _study(book)
    with show.aside():
        caption = text(
            "Mean sorting time against the number of tracks, by method, for the same trains."
        )
        show.figure(draw_minutes(study), "minutes", caption)
    Display(book.simulated).say(study.plans.sample_note, left_out(study))


def show_worth(book: Workbook) -> None:
    """What each further track saves, and its worth."""
    study, show = _study(book)
    with show.aside():
        show.table(*priced_savings(study), "savings", served_percent=0)


def show_from_the_law(book: Workbook) -> None:
    """The tracks for trains that are made from the fitted law."""
    show = Display(simulated=True)
    with show.aside():
        show.table(*from_the_law(_study(book)[0]))


def show_answer(book: Workbook, small_share: float = 0.05) -> None:
    """The advice, and the verdict on four tracks. A gain under `small_share` is called little."""
    study = _study(book)[0]
    study.small_share = small_share
    Display().finding(answer(study))
