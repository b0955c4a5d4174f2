"""Chapter 3: the verdict on Σp² = 1.33/k."""

import math

import pandas as pd
from matplotlib.axes import Axes

from yardlib.shell.findings.group_lengths import left_out
from yardlib.shell.findings.station_data import level
from yardlib.shell.plots.statistics import plot_flow_sets
from yardlib.shell.plots.tiles import plot_tile_bars
from yardlib.shell.workbook.basis import BATCH, FILE
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Claim, Finding, Tile
from yardlib.statistics.concentration import (
    RIVAL_COEFFICIENTS,
    ConcentrationFit,
    flows_verdict,
    pool_flows,
)
from yardlib.statistics.flows import Estimate, regress_flows
from yardlib.statistics.options import (
    DOES_NOT_FIT,
    FITS,
    LEAST_TRAINS,
    UNDECIDED,
    p_text,
    verdict_text,
)
from yardlib.statistics.train_formulas import PAPER_COEFFICIENT, compare_formulas
from yardlib.words import counted, text


def answer(book: Workbook) -> Finding:
    fit = book.concentration
    found = text("c = {c:.2f} ({low:.2f} to {high:.2f})", **_values(fit.coefficient, fit.interval))
    verdict = verdict_text(fit.verdict) if fit.k_settled else _unsettled_verdict(fit.verdict)
    holds = {FITS: True, DOES_NOT_FIT: False}.get(fit.verdict)
    printed = text("c = {c:.2f}", c=PAPER_COEFFICIENT)
    bars = {text("equal flows"): 1, text("paper"): PAPER_COEFFICIENT, text("here"): fit.coefficient}
    tested = (
        ""
        if math.isnan(fit.p_value)
        else text("The test of the rule gives {p}.", p=p_text(fit.p_value))
    )
    return Finding(
        headline(fit.verdict, fit.coefficient, fit.interval, fit.directions_differ),
        (tested, _units_note(fit) * fit.by_days, level(book), directions_note(fit)),
        (
            *_cost(book),
            _units_note(fit) * (not fit.by_days),
            *_doubts(fit),
            left_out(fit.single_destination_trains),
        ),
        claims=(Claim(text("Flows have Σp² = c/k"), printed, found, verdict, holds),),
        tile=Tile(
            text("c = {c:.2f}", c=fit.coefficient),
            text("how uneven the flows are"),
            lambda: plot_tile_bars(bars, "k·Σp²", 2),
        ),
        values={
            "concentration": fit.to_dict()
            | {"pooled": pool_flows(book.multi_group_wagons).coefficient}
        },
        simulated=book.simulated,
    )


def _values(c: float, interval: tuple[float, float]) -> dict[str, float]:
    return {"c": c, "low": interval[0], "high": interval[1]}


def _unsettled_verdict(verdict: str) -> str:
    if verdict == DOES_NOT_FIT:
        return text("does not fit; k is not settled")
    return text("k is not settled")


def headline(verdict: str, c: float, interval: tuple[float, float], differ: bool) -> str:
    found = text(
        "The flows have Σp² = {c:.2f}/k (95%: {low:.2f} to {high:.2f}).", **_values(c, interval)
    )
    if verdict == FITS:
        return f"{found} " + text("The paper's rule holds.")
    rivals = [rival for rival in RIVAL_COEFFICIENTS if interval[0] <= rival <= interval[1]]
    if verdict == UNDECIDED and not (rivals and interval[0] <= PAPER_COEFFICIENT <= interval[1]):
        return f"{found} " + text(
            "The paper's rule is undecided: on so few days, an ordinary swing in the flows could "
            "make the difference."
        )
    if verdict == UNDECIDED:
        return f"{found} " + text(
            "The paper's rule is undecided: the data allows it, but also c = {rival:.1f}.",
            rival=rivals[0],
        )
    if verdict != DOES_NOT_FIT:
        return f"{found} " + text("There is too little data for a verdict on the rule.")
    if differ:
        return f"{found} " + text(
            "The paper's rule does not fit, and no one c serves all the flows."
        )
    return f"{found} " + text("The paper's rule does not fit.")


def _units_note(fit: ConcentrationFit) -> str:
    if fit.by_days:
        return text("The interval allows for flows that swing from day to day.")
    return text(
        "With fewer than five dated days, the interval cannot allow for flows that swing from day "
        "to day."
    )


def _batch_note(book: Workbook) -> str:
    if book.basis.source(BATCH) == FILE:
        return text(
            "The batch, r = {r:.1f} wagons, is measured from the trains' cuts.",
            r=book.basis.batch_wagons,
        )
    return text("The batch is taken as r = {r:g}.", r=book.basis.batch_wagons)


def _cost(book: Workbook) -> tuple[str, ...]:
    """What the rule is for: formula 6 against the cuts that the trains have."""
    fit = book.concentration
    if math.isnan(fit.observed_cuts):
        return (
            text("The file does not give the order of the wagons, so no cuts can be observed."),
        )
    sets = fit.directions
    said = text(
        "The trains have {observed:.1f} cuts each. Formula 6 gives {rule:.1f} with c = 1.33, and "
        "would give {own:.1f} with the c found here.",
        observed=fit.observed_cuts,
        rule=sets["cuts_by_rule"] @ sets["trains"] / fit.trains_used,
        own=sets["cuts"] @ sets["trains"] / fit.trains_used,
    )
    return said, _batch_note(book)


def _doubts(fit: ConcentrationFit) -> list[str]:
    rare, other = int(fit.directions["rare"].sum()), len(fit.trains) - fit.trains_used
    said = []
    if not fit.k_settled:
        said.append(
            text(
                "New destinations keep turning up, so k is not settled and c may be higher; a "
                "formation plan would group them."
            )
        )
    if rare:
        said.append(
            counted(
                "{n} destination was seen in one train only, yet counts in k.",
                "{n} destinations were seen in one train only, yet count in k.",
                rare,
            )
        )
    if fit.families > 1:
        said.append(
            text(
                "The trains fall into {n} sets with no destination in common; if those are "
                "directions, name them in the setting directions.",
                n=fit.families,
            )
        )
    if other:
        said.append(
            counted(
                "{n:,} train is left out: it is in no direction of {least} trains or more.",
                "{n:,} trains are left out: they are in no direction of {least} trains or more.",
                other,
                least=LEAST_TRAINS,
            )
        )
    return said


def directions_note(fit: ConcentrationFit) -> str:
    return {
        "setting": text("Directions are those of the settings."),
        "column": text("Directions are those of the file's column."),
        "index": text("Directions are the two stations in each train's index."),
        "": text("No direction with enough trains is known, so all are taken as one set of flows."),
    }[fit.directions_from]


def draw_directions(fit: ConcentrationFit) -> Axes:
    return plot_flow_sets(fit.directions, PAPER_COEFFICIENT)


def formula_table(book: Workbook) -> pd.DataFrame:
    options = book.settings.statistics
    return compare_formulas(
        book.multi_group_wagons, book.basis.batch_wagons, options.directions, book.unordered_trains
    )


def formula_note(book: Workbook) -> str:
    said = _batch_note(book)
    unknown = text("The file does not give the order of the wagons, so no cuts can be observed.")
    return said if book.station.order_known else f"{said} {unknown}"


def direction_table(fit: ConcentrationFit) -> pd.DataFrame:
    sets = fit.directions
    table = sets[["direction", "trains", "k", "sum_p2", "low", "high"]]
    table.insert(4, "c", sets["k"] * sets["sum_p2"])
    return table.assign(
        direction=sets["direction"].replace("", text("all")),
        **{"cuts by formula 4": sets["cuts"], "cuts by formula 6": sets["cuts_by_rule"]},
        observed_cuts=sets["observed_cuts"],
    )


def exponent_note(exponent: Estimate | None) -> str:
    if not exponent:
        return text("To test the form c/k itself needs three sets of flows whose k differs widely.")
    values = {"b": exponent.value, "low": exponent.interval[0], "high": exponent.interval[1]}
    found = text(
        "With a free exponent, Σp² = c/kᵇ has b = {b:.2f} (95%: {low:.2f} to {high:.2f}).", **values
    )
    if exponent.interval[0] <= 1 <= exponent.interval[1]:
        return f"{found} " + text("The rule's b = 1 is inside that interval.")
    return f"{found} " + text("The rule's b = 1 is outside that interval.")


def views(fit: ConcentrationFit) -> pd.DataFrame:
    rows = [
        (text("the flows"), fit.coefficient, *fit.interval),
        (text("single trains (biased)"), fit.per_train, *fit.per_train_interval),
    ]
    return pd.DataFrame(rows, columns=["shares of", "c", "low", "high"])


def across(sets: pd.DataFrame, significance: float = 0.05) -> str:
    """The regression over the sets of flows of several stations or months."""
    found = regress_flows(sets)
    verdict, estimate = flows_verdict(found, sets, significance), found.coefficient
    differ = found.differ(significance) and sets["settled"].all()
    said = headline(verdict, estimate.value, estimate.interval, differ)
    if not sets["settled"].all():
        said += " " + text("New destinations keep turning up, so k is not settled.")
    return f"{said} {exponent_note(found.exponent)}"


def show_directions(book: Workbook) -> None:
    """Σp² of each direction against the rule, as a figure and a table."""
    show, fit = Display(book.simulated), book.concentration
    caption = text(
        "Σp² of each direction against its number of destinations, with 95% intervals and"
        " the line of the rule."
    )
    show.figure(draw_directions(fit), "rule", caption)
    show.say(directions_note(fit), exponent_note(fit.exponent))
    caption = text("Each set of flows, with the 95% interval of c and the cuts in its mean train.")
    show.table(direction_table(fit), caption, "directions", sum_p2=3)


def show_views(book: Workbook) -> None:
    """c from the flows, beside the biased c from single trains."""
    caption = text(
        "Estimates of c from the flows and from single trains (biased), with 95% intervals."
    )
    Display(book.simulated).table(views(book.concentration), caption)


def show_formulas(book: Workbook) -> None:
    """Formulas 1 to 9 of paper 1 against the trains."""
    show = Display(book.simulated)
    show.table(
        formula_table(book),
        text("Values by the formulas of paper 1, and values observed in the multi-group trains."),
    )
    show.say(formula_note(book))


def show_answer(book: Workbook) -> None:
    """The verdict on the rule."""
    Display().finding(answer(book))
