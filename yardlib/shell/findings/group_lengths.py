"""Chapter 2: the verdict on the Erlang law."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from yardlib.paper.printed import printed_figures
from yardlib.shell.plots.charts import plot_lines
from yardlib.shell.plots.statistics import plot_length_fit, plot_quantiles
from yardlib.shell.plots.tiles import plot_tile_law
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Claim, Finding, Tile
from yardlib.shell.workbook.remarks import grouping_note
from yardlib.statistics.erlang import (
    LEAST_LENGTHS,
    TELLING_LENGTHS,
    ErlangFit,
    erlang_density,
    fit_by_destination,
)
from yardlib.statistics.options import DOES_NOT_FIT, FITS, UNDECIDED, p_text, verdict_text
from yardlib.statistics.rivals import fit_rivals, law_names
from yardlib.words import counted, text, to_margin

_NOTABLE_EFFECT = 1.5
# Laws whose AIC is this close are supported alike.
_LIKE_AIC = 2


def answer(book: Workbook, rivals: pd.DataFrame) -> Finding:
    fit, of_cuts = book.erlang, book.has_wagons and book.settings.statistics.unit == "cut"
    mean = text("Groups average {mean:.1f} m.", mean=fit.observed_mean)
    if of_cuts:
        mean = text("Cuts average {mean:.1f} m.", mean=fit.observed_mean)
    tested = text("The test on {n:,} lengths gives p = {p:.3f}.", n=fit.n, p=fit.p_value)
    caveats = (
        grouping_note(book),
        fit.tail_text(),
        _likeness(fit),
        _advice(fit, rivals, book.settings.statistics.significance),
        trains_fitted(book),
        text("The paper's claim is about groups, not cuts.") * of_cuts,
        *book.lengths.notes,
    )
    return Finding(
        f"{mean} {_verdict(fit)}",
        (tested, fit.order_text()),
        caveats,
        claims=(_claim(fit),),
        tile=Tile(
            text("{length:.0f} m", length=fit.observed_mean),
            text("observed mean length; the line is the Erlang law"),
            lambda: plot_tile_law(fit.histogram(), fit.curves([fit.k])[fit.k]),
        ),
        values={"erlang": fit.to_dict() | {"best_law": rivals["law"].iloc[0]}},
        simulated=book.simulated,
    )


def _verdict(fit: ErlangFit) -> str:
    if fit.verdict == DOES_NOT_FIT:
        return text("The Erlang law does not fit.")
    if fit.verdict == UNDECIDED:
        return text("Whether they follow an Erlang law is undecided.")
    if fit.verdict != FITS:
        return text("There is too little data for a verdict on the Erlang law.")
    if fit.degenerate:
        return text("An Erlang law fits, but its order is not settled.")
    if fit.claim == FITS:
        return text("An Erlang law of order {k} fits, within the paper's 1 to 3.", k=fit.k)
    if fit.claim == UNDECIDED:
        return text(
            "An Erlang law fits, with an order of {low} to {high}; whether it is within the "
            "paper's 1 to 3 is undecided.",
            low=fit.k_interval[0],
            high=fit.k_interval[1],
        )
    return text("An Erlang law of order {k} fits, outside the paper's 1 to 3.", k=fit.k)


def _claim(fit: ErlangFit) -> Claim:
    found = text("order {k}, p = {p:.3f}", k=fit.k, p=fit.p_value)
    found = text("no settled order") if fit.degenerate else found
    verdict, holds = verdict_text(fit.claim), {FITS: True, DOES_NOT_FIT: False}.get(fit.claim)
    if (fit.verdict, fit.claim) == (FITS, DOES_NOT_FIT):
        verdict = text("fits at another order")
    return Claim(
        text("Group lengths follow an Erlang law"), text("order 1 to 3"), found, verdict, holds
    )


def _likeness(fit: ErlangFit) -> str:
    return text(
        "Lengths of one day are alike, so they count as about {n:,.0f} independent ones.",
        n=to_margin(fit.n / fit.design_effect, 0, 2),
    ) * (fit.design_effect > _NOTABLE_EFFECT)


def _as_good(rivals: pd.DataFrame) -> str:
    """A law of another family that the data does not tell from the Erlang law."""
    own = rivals.loc[rivals["law"] == "Erlang", "delta_aic"].iloc[0]
    others = rivals[~rivals["law"].isin(["Erlang", "gamma"]) & ~rivals["degenerate"]]
    if others.empty or others["delta_aic"].iloc[0] > own + _LIKE_AIC:
        return ""
    return text(
        "Another law ({law}) fits about as well or better, so the data does not single out the "
        "Erlang law.",
        law=law_names()[others["law"].iloc[0]],
    )


def _advice(fit: ErlangFit, rivals: pd.DataFrame, significance: float) -> str:
    if fit.verdict == FITS:
        return _as_good(rivals)
    if fit.verdict == UNDECIDED:
        return text(
            "The test is passed, but with fewer than {n} independent lengths quite other laws "
            "pass it too.",
            n=TELLING_LENGTHS,
        )
    if fit.verdict != DOES_NOT_FIT:
        return text(
            "A verdict needs {n} lengths or more, in four classes or more.", n=LEAST_LENGTHS
        )
    best = rivals[rivals["law"] != "Erlang"].iloc[0]
    law = law_names()[best["law"]]
    if best["degenerate"]:
        return text("No other law could be fitted either.")
    if best["p_value"] > significance:
        return text("The best other law ({law}) passes its χ² test.", law=law)
    return text("The best other law ({law}) does not pass a χ² test either.", law=law)


def trains_fitted(book: Workbook) -> str:
    """Counts aloud the trains that are not multi-group."""
    single = book.arrivals.trains[1] if book.has_wagons else 0
    if not single:
        return ""
    if book.settings.statistics.with_single_group:
        return counted(
            "{n:,} single-group train is included, though the paper claims nothing of it.",
            "{n:,} single-group trains are included, though the paper claims nothing of them.",
            single,
        )
    return left_out(single)


def left_out(single: int) -> str:
    said = counted(
        "{n:,} single-group train is left out.", "{n:,} single-group trains are left out.", single
    )
    return said * bool(single)


def spread(fit: ErlangFit) -> str:
    variation = text(
        "The lengths have a coefficient of variation of {cv:.2f}; no Erlang law has more than 1.",
        cv=fit.sample.mean_and_cv()[1],
    )
    if fit.degenerate or not fit.sample.step:
        return variation
    return f"{variation} " + text(
        "The law's own mean is {law:.1f} m against the observed {seen:.1f} m; it also counts "
        "lengths too short to make a wagon.",
        law=fit.mean,
        seen=fit.observed_mean,
    )


def pearson(fit: ErlangFit) -> str:
    test = fit.chi_square()
    if not test.degrees:
        return text("Too few classes remain for Pearson's test.")
    return counted(
        "χ² = {statistic:.2f} on {n} degree of freedom, {p}.",
        "χ² = {statistic:.2f} on {n} degrees of freedom, {p}.",
        test.degrees,
        statistic=test.statistic,
        p=p_text(test.p_value),
    )


def rival_table(rivals: pd.DataFrame) -> pd.DataFrame:
    return rivals.drop(columns=["fitted", "degenerate"]).assign(law=rivals["law"].map(law_names()))


def by_destination(book: Workbook) -> pd.DataFrame:
    table = fit_by_destination(book.groups, **book.fit_options)
    return table.assign(
        destination=table["destination"].map(book.station.label),
        verdict=table["verdict"].map(verdict_text),
    )


def curves(fit: ErlangFit) -> pd.DataFrame:
    return fit.curves(sorted({1, 2, 3, fit.k}))


def draw_papers_laws() -> Axes:
    mean_m = printed_figures()["paper1"]["mean_group_m"]
    lengths_m = np.linspace(0, 4 * mean_m, 200)
    laws = {text("order {k}", k=k): erlang_density(lengths_m, k, mean_m) for k in (1, 2, 3)}
    labels = text("length of a group, m"), text("share of groups per metre")
    return plot_lines(pd.DataFrame(laws, lengths_m), *labels)


def _rivals(book: Workbook) -> pd.DataFrame:
    return book.kept(fit_rivals, lambda: fit_rivals(book.erlang))


def show_papers_laws(book: Workbook) -> None:
    """The Erlang laws of paper 1's Figure 2."""
    caption = text("The paper's Figure 2, redrawn from its formula and its mean length.")
    Display().figure(draw_papers_laws(), "figure-2", caption)


def show_fit(book: Workbook) -> None:
    """The histogram of lengths under the fitted law."""
    show, fit = Display(book.simulated), book.erlang
    caption = text("Distribution of the lengths, with the fitted Erlang law (bold line).")
    show.figure(plot_length_fit(fit.histogram(), curves(fit), fit.k), "fit", caption)
    show.say(spread(fit))


def show_misfit(book: Workbook) -> None:
    """The longest lengths against the law's, and the Q–Q plot."""
    show, fit = Display(book.simulated), book.erlang
    caption = text("The length that 90% and 95% of the groups do not exceed.")
    show.table(fit.tail(), caption, "tail", observed_m=0, fitted_m=0, error_percent=0)
    caption = text("Q–Q plot of the observed lengths against the fitted Erlang law.")
    show.figure(plot_quantiles(fit.quantile_pairs()), "quantiles", caption)


def show_pearson(book: Workbook) -> None:
    """Pearson's table and test."""
    show, fit = Display(book.simulated), book.erlang
    caption = text("Observed and expected numbers in each class.")
    show.table(fit.chi_square().table, caption, from_m=1, to_m=1, expected=1)
    show.say(pearson(fit))


def show_rivals(book: Workbook) -> None:
    """Other laws, fitted to the same lengths."""
    table, caption = (
        rival_table(_rivals(book)),
        text("Comparison of the fitted laws by AIC, the best first, with Pearson's p-value."),
    )
    Display(book.simulated).table(table, caption, log_likelihood=1, aic=1, delta_aic=1)


def show_destinations(book: Workbook) -> None:
    """A fit for each of the commonest destinations."""
    show = Display(book.simulated)
    with show.aside():
        caption = text("A fit for each of the commonest destinations, with the 95% interval of k.")
        show.table(by_destination(book), caption, mean_m=1)


def show_answer(book: Workbook) -> None:
    """The verdict on the Erlang law."""
    Display().finding(answer(book, _rivals(book)))
