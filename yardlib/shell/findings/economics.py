"""Chapter 5: paper 1's own calculation, at Chukursay and with the user's traffic and rates."""

import math
from dataclasses import asdict, replace

import pandas as pd
from matplotlib.axes import Axes

from yardlib.errors import NotEnoughData
from yardlib.paper.economics import Benefit, Economics, annual_benefit, formula_names, hump_changes
from yardlib.paper.economics import sensitivity as swings
from yardlib.paper.printed import printed_figures, printed_table1
from yardlib.paper.table1 import LIKELY_SPEED_KMH, recompute_table1
from yardlib.shell.plots.economics import plot_changes, plot_tornado
from yardlib.shell.workbook.basis import (
    EXISTING_TIME,
    PROPOSED_TIME,
    RATES,
    TRAFFIC,
    WAITING,
    input_labels,
)
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import PAPERS, Claim, Finding
from yardlib.shell.workbook.yard import YardAtWork, yard_of
from yardlib.words import money, text, to_margin

_SUMS = [20, 23, 24, 25, 26, 27]


def _with_table1(first_pull_kmh: float | None = None) -> tuple[float, Benefit]:
    minutes = recompute_table1(printed_table1(), first_pull_kmh)["minutes"].sum()
    return minutes, annual_benefit(replace(Economics(), proposed_minutes=minutes))


def papers_sum() -> Finding:
    """Always with Chukursay's own figures."""
    rounded, unrounded = (annual_benefit(Economics(), rounded=r).total for r in (True, False))
    (stated, corrected), likely = _with_table1(), _with_table1(LIKELY_SPEED_KMH)[0]
    printed = printed_figures()["paper1"]["formulas"]["27"]
    sums = [text("{sum:,.0f} UZS", sum=value) for value in (printed, rounded)]
    is_equal = round(rounded) == printed
    verdict = text("the arithmetic holds") if is_equal else text("differs")
    return Finding(
        text(
            "For Chukursay the paper's formulas give {total:,.0f} UZS a year, but one row of Table "
            "1 is worth {share:.0%} of that.",
            total=rounded,
            share=1 - corrected.total / unrounded,
        ),
        (
            text(
                "Without its roundings the sum is {unrounded:,.0f}; with the recomputed "
                "{minutes:.2f} minutes it is {corrected:,.0f}.",
                unrounded=unrounded,
                minutes=stated,
                corrected=corrected.total,
            ),
        ),
        (
            text(
                "That row's speed is likely a misprint: {speed:g} km/h gives {minutes:.1f} "
                "minutes, and the sum then stands.",
                speed=LIKELY_SPEED_KMH,
                minutes=likely,
            ),
        ),
        PAPERS,
        (Claim(text("Yearly benefit at Chukursay"), sums[0], sums[1], verdict, is_equal),),
        values={
            "paper": {
                "economics_uzs": round(rounded),
                "economics_unrounded_uzs": unrounded,
                "economics_recomputed_uzs": corrected.total,
            }
        },
    )


def formula_table() -> pd.DataFrame:
    columns = {
        "printed": pd.Series(printed_figures()["paper1"]["formulas"]).rename(int),
        "paper's roundings": annual_benefit(Economics(), rounded=True).by_formula(),
        "unrounded": annual_benefit(Economics()).by_formula(),
        "recomputed Table 1": _with_table1()[1].by_formula(),
    }
    rows = [
        (n, name, *(round(c[n]) if n in _SUMS else float(c[n]) for c in columns.values()))
        for n, name in formula_names().items()
    ]
    return pd.DataFrame(rows, columns=["formula", "quantity", *columns], dtype=object)


def percentages() -> str:
    printed = printed_figures()["paper1"]
    capacity, cycle, _ = hump_changes(Economics())["change_percent"]
    return text(
        "The cycle falls by {cycle:.1f}%, printed as {printed_cycle}. Capacity rises by "
        "{capacity:.1f}%; the printed {printed_capacity} comes from the rounded cycle, which gives "
        "{rounded:.1f}. The printed fall of {transit}% in the time spent on transit trains cannot "
        "be derived from the text, so the third panel shows waiting and sorting alone.",
        cycle=-cycle,
        printed_cycle=-printed["cycle_change_percent"],
        capacity=capacity,
        printed_capacity=printed["capacity_change_percent"],
        rounded=100 / (1 + printed["cycle_change_percent"] / 100) - 100,
        transit=-printed["transit_change_percent"],
    )


def own_total(yard: YardAtWork) -> float:
    """The paper's formulas with the station's inputs."""
    if yard.is_overloaded:
        raise NotEnoughData(text("the yard is overloaded, so no saving can be priced"))
    return annual_benefit(yard.basis.rates).total


def own_values(yard: YardAtWork) -> dict[str, object]:
    rates = yard.basis.rates
    total = math.nan if yard.is_overloaded else own_total(yard)
    return {
        "economics": {"currency": rates.currency, "benefit": total, "inputs": asdict(rates)},
        **yard.basis.to_dict(),
    }


def own_sum(yard: YardAtWork) -> str:
    rates = yard.basis.rates
    said = text(
        "Paper 1's own calculation, from {before:.3g} to {after:.3g} minutes with this station's "
        "traffic and rates, gives about {sum} a year. It plans no train, and is not this station's "
        "saving.",
        before=rates.existing_minutes,
        after=rates.proposed_minutes,
        sum=money(own_total(yard), rates.currency),
    )
    inputs = (*TRAFFIC, EXISTING_TIME, PROPOSED_TIME, WAITING, *RATES)
    return " ".join([said, *yard.basis.caveats(*inputs)])


def sensitivity(yard: YardAtWork, change: float) -> pd.DataFrame:
    table, labels = swings(yard.basis.rates, change), input_labels()
    total = own_total(yard)
    table[["lowered", "raised"]] = table[["lowered", "raised"]].map(
        to_margin, margin=abs(total) / 10
    )
    return table.assign(input=[labels[f"economics.{name}"] for name in table["input"]])


def sensitivity_caption(yard: YardAtWork) -> str:
    return text(
        "Sensitivity of paper 1's own calculation to each of its inputs, in {currency} a year.",
        currency=yard.basis.rates.currency,
    )


def draw_tornado(yard: YardAtWork, change: float) -> Axes:
    table = sensitivity(yard, change)
    return plot_tornado(table, own_total(yard), change, yard.basis.rates.currency)


def draw_changes() -> Axes:
    return plot_changes(hump_changes(Economics()))


def show_formulas(book: Workbook) -> None:
    """Formulas 16 to 27 for Chukursay, printed and recomputed."""
    Display().table(
        formula_table(),
        text("Formulas of paper 1 for Chukursay station, printed and recomputed; money in UZS."),
        "formulas",
    )


def show_changes(book: Workbook) -> None:
    """The paper's changes in capacity, cycle and dwell."""
    caption = text(
        "Changes in capacity, cycle and dwell in Figures 6 to 8 of paper 1, reconstructed"
        " from its text."
    )
    Display().figure(draw_changes(), "figures-6-8", caption)
    Display().say(percentages())


def show_own_calculation(book: Workbook, change: float = 0.1) -> None:
    """Paper 1's own calculation with the station's inputs, each moved by the share `change`."""
    show, yard = Display(book.simulated), yard_of(book)
    show.record(**own_values(yard))
    with show.aside():
        show.say(own_sum(yard))
        caption = text("Sensitivity of paper 1's own calculation to each of its inputs.")
        show.figure(draw_tornado(yard, change), "tornado", caption)
        show.table(sensitivity(yard, change), sensitivity_caption(yard))


def show_answer(book: Workbook) -> None:
    """The check of the paper's sum."""
    Display().finding(papers_sum())
