"""Chapter 4: whether the rows of paper 1's Table 1 follow from their stated inputs."""

import pandas as pd
from matplotlib.axes import Axes

from yardlib import checks
from yardlib.paper.printed import printed_figures
from yardlib.paper.table1 import LIKELY_SPEED_KMH, recompute_table1
from yardlib.shell.plots.charts import plot_bars
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import PAPERS, Claim, Finding
from yardlib.timing import operation_names, stage_name
from yardlib.words import counted, text


def _differing(table: pd.DataFrame, tolerance_minutes: float) -> int:
    checks.not_negative(tolerance_minutes=tolerance_minutes)
    return int((table["difference"].abs() > tolerance_minutes).sum())


def total_time(table: pd.DataFrame, tolerance_minutes: float) -> Finding:
    """`table` is that of `recompute_table1`, with the stated speeds."""
    total, printed = table["minutes"].sum(), printed_figures()["paper1"]["table1_minutes"]
    differing = _differing(table, tolerance_minutes)
    mended = recompute_table1(table, LIKELY_SPEED_KMH)
    likely = {"speed": LIKELY_SPEED_KMH, "likely": mended["minutes"].sum()}
    found = text("{minutes:.2f} min", minutes=total)
    holds: bool | None
    if not differing:
        holds, verdict, caveats = True, text("every row agrees"), []
    elif not _differing(mended, tolerance_minutes):
        holds, verdict = None, text("one row differs, likely by a misprint")
        found = text("{minutes:.2f} min; {likely:.1f} at {speed} km/h", minutes=total, **likely)
        caveats = [
            text(
                "The first pull's speed is likely a misprint: {speed} km/h gives {likely:.1f} "
                "minutes.",
                **likely,
            )
        ]
    else:
        holds, caveats = False, []
        verdict = counted("{n} row differs", "{n} rows differ", differing)
    agreeing = text(
        "Rows that agree to within {tolerance:g} min: {agreeing} of {rows}.",
        tolerance=tolerance_minutes,
        agreeing=len(table) - differing,
        rows=len(table),
    )
    in_print = text("{minutes:g} min", minutes=printed)
    return Finding(
        text(
            "The stated inputs give {total:.2f} minutes, where the paper prints {printed:g}.",
            total=total,
            printed=printed,
        ),
        (agreeing, _worst_row(table) if differing else ""),
        tuple(caveats),
        PAPERS,
        (Claim(text("Time to sort the train of Table 1"), in_print, found, verdict, holds),),
        values={"paper": {"table1_minutes": total, "table1_printed_minutes": printed}},
    )


def _worst_row(table: pd.DataFrame) -> str:
    return text(
        "The furthest off ({stage}, {operation}) is printed as {printed_minutes:.2f} min, but "
        "takes {recomputed_minutes:.2f}.",
        **row_table(table).iloc[table["difference"].abs().argmax()],
    )


def row_table(table: pd.DataFrame) -> pd.DataFrame:
    named = table.assign(
        stage=table["stage"].map(stage_name), operation=table["operation"].map(operation_names())
    )
    return named.rename(columns={"minutes": "recomputed_minutes"})


def other_speed(table: pd.DataFrame, speed_kmh: float, tolerance_minutes: float) -> str:
    other = recompute_table1(table, first_pull_kmh=speed_kmh)
    pull = other[other["operation"] == "pull"].head(1)
    said = text(
        "At {speed:g} km/h the first pull takes {pull:.2f} min, and the whole table {total:.2f}.",
        speed=speed_kmh,
        pull=pull["minutes"].item(),
        total=other["minutes"].sum(),
    )
    verdict = (
        text("That speed does not give the printed time.")
        if _differing(pull, tolerance_minutes)
        else text("That matches the print, though the text does not tell which speed was meant.")
    )
    return " ".join([said, verdict])


def draw_operations(table: pd.DataFrame) -> Axes:
    minutes = row_table(table).groupby("operation")["recomputed_minutes"].sum()
    labels = text("recomputed time, min"), text("operation")
    return plot_bars(minutes.sort_values(ascending=False), *labels)


def operations_caption(table: pd.DataFrame) -> str:
    return text(
        "Time of Table 1 by operation; humping takes {share:.0%}.",
        share=table.query("operation == 'hump'")["minutes"].sum() / table["minutes"].sum(),
    )


def show_rows(book: Workbook, table: pd.DataFrame) -> None:
    """`table`, from `recompute_table1`, printed and recomputed."""
    Display().table(row_table(table), text("Table 1 of paper 1, printed and recomputed."), "rows")


def show_other_speed(
    book: Workbook, table: pd.DataFrame, speed_kmh: float, tolerance_minutes: float
) -> None:
    """The first pull at another speed."""
    Display().say(other_speed(table, speed_kmh, tolerance_minutes))


def show_operations(book: Workbook, table: pd.DataFrame) -> None:
    """The minutes of each kind of operation."""
    Display().figure(draw_operations(table), "operations", operations_caption(table))


def show_answer(book: Workbook, table: pd.DataFrame, tolerance_minutes: float) -> None:
    """Whether the rows follow from their inputs."""
    Display().finding(total_time(table, tolerance_minutes))
