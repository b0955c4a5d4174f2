"""Chapter 8: the tracks and the time that the three methods of paper 2 take."""

import math

import pandas as pd
from matplotlib.axes import Axes

from yardlib.shell.plots.charts import plot_line_panels
from yardlib.shell.plots.sorting import plan_stages, plot_stages
from yardlib.shell.settings import Settings
from yardlib.shell.workbook.basis import Basis
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, Claim, Finding
from yardlib.sorting.simultaneous import METHODS, form_trains, mixed_wagons, stops_on_track
from yardlib.words import counted, text

DIGITS = {"longest_track_m": 0, "all_tracks_m": 0, "minutes": 1}
# The track counts are checked for trains of up to so many stops.
_CHECKED_STOPS = 16
# A method this near the quickest could overtake it if the wagons came in another order.
_CLOSE = 0.02


def method_names() -> dict[str, str]:
    names = text("elementary"), text("triangular"), text("geometric")
    return dict(zip(METHODS, names, strict=True))


def quickest_method(compared: pd.DataFrame, trains: int, settings: Settings) -> Finding:
    """`compared` is the table of `compare_methods`; the answer is for its most stops."""
    largest = compared[compared["stops"] == compared["stops"].max()]
    rows = largest.replace({"method": method_names()}).to_dict("records")
    best, second, *_, worst = sorted(rows, key=lambda row: row["minutes"])
    case = {"stops": best["stops"], "minutes": best["minutes"]}
    caveats = Basis(settings, {}).caveats("timing")
    if math.isclose(best["minutes"], worst["minutes"]):
        headline = text("All three methods take {minutes:.0f} minutes.", **case)
    else:
        headline = counted(
            "For {n} train of {stops} stops, the {method} method is the quickest, at "
            "{minutes:.0f} minutes.",
            "For {n} trains of {stops} stops, the {method} method is the quickest, at "
            "{minutes:.0f} minutes.",
            trains,
            method=best["method"],
            **case,
        )
        if second["minutes"] <= (1 + _CLOSE) * best["minutes"]:
            close = text("The {method} method is about as quick.", method=second["method"])
            caveats = (close, *caveats)
    details = (
        counted(
            "The {method} method takes {n} collection track and {minutes:.0f} minutes.",
            "The {method} method takes {n} collection tracks and {minutes:.0f} minutes.",
            row["collection_tracks"],
            method=row["method"],
            minutes=row["minutes"],
        )
        for row in rows
    )
    values = {"simultaneous": largest.to_dict("records")}
    return Finding(headline, tuple(details), caveats, EXAMPLES, values=values, simulated=True)


def _printed_tracks(stops: int) -> list[float]:
    """Formulas 1, 3 and 5 as they stand in the print."""
    return [stops, math.sqrt(2 * stops) - 0.5, math.log2(stops + 1)]


def _used_tracks(stops: int) -> list[int]:
    """The collection tracks that each method fills, for a train that arrives in reverse order."""
    plans = (form_trains([1] * stops, range(stops, 0, -1), method) for method in METHODS)
    return [sum(length > 0 for length in plan.replay.peak_lengths_m) - 1 for plan in plans]


def track_counts() -> Finding:
    """The paper's formulas against the tracks that replayed plans fill."""
    most = _CHECKED_STOPS
    used = {stops: _used_tracks(stops) for stops in range(1, most + 1)}
    wrong = [n for n in used if used[n] != [math.ceil(tracks) for tracks in _printed_tracks(n)]]
    if wrong:
        verdict = text("differs")
        headline = text("Paper 2's track counts first fail at {stops} stops.", stops=wrong[0])
    else:
        verdict = text("holds, once rounded up")
        headline = text(
            "Rounded up, paper 2's formulas give the tracks used for 1 to {most} stops.", most=most
        )
    printed, found = (
        "; ".join(text("{tracks:.3g}", tracks=tracks) for tracks in counts)
        for counts in (_printed_tracks(most), used[most])
    )
    printed = text("by its formulas, {tracks}", tracks=printed)
    claim = text("Tracks for {stops} stops: elementary, triangular, geometric", stops=most)
    return Finding(
        headline, part=PAPERS, claims=(Claim(claim + " [2]", printed, found, verdict, not wrong),)
    )


def collected_table(stops: int, tracks: int) -> pd.DataFrame:
    numbers = range(1, tracks + 1)
    collected = {
        name: [", ".join(map(str, stops_on_track(method, track, stops))) for track in numbers]
        for method, name in method_names().items()
    }
    return pd.DataFrame({"track": numbers, **collected})


def draw_example(book: Workbook) -> Axes:
    """Two trains of nine wagons and six stops, by the triangular method."""
    wagons = mixed_wagons(2, 6, 9, book.seed)
    plan = form_trains(*wagons, "triangular", timing=book.settings.timing)
    return plot_stages(plan.problem, plan_stages(plan.moves, plan.replay, assembled=False))


def draw_comparison(compared: pd.DataFrame) -> Axes:
    measures = {
        "collection_tracks": text("collection tracks"),
        "pulls_per_wagon": text("pulls per wagon"),
        "longest_track_m": text("longest collection track, m"),
        "minutes": text("time, min"),
    }
    wide = compared.pivot(index="stops", columns="method")
    panels = {
        label: wide[column][list(METHODS)].rename(columns=method_names())
        for column, label in measures.items()
    }
    return plot_line_panels(panels, text("stops of each train"))


def comparison_table(compared: pd.DataFrame) -> pd.DataFrame:
    """Every fourth number of stops, ending with the most."""
    shown = compared[(compared["stops"].max() - compared["stops"]) % 4 == 0]
    return shown.replace({"method": method_names()})


def show_collected(book: Workbook) -> None:
    """The stops that each collection track takes, by each method."""
    caption = text("The stops that the first five tracks collect, out of 15 (formulas 2, 4 and 6).")
    Display().table(collected_table(15, 5), caption, "collected")


def show_example(book: Workbook) -> None:
    """Two small trains, formed by the triangular method."""
    caption = text("Two trains by the triangular method. Numbers are stops. Tracks 1 to 3 collect.")
    Display(simulated=True).figure(draw_example(book), "triangular", caption)


def show_comparison(book: Workbook, compared: pd.DataFrame) -> None:
    """`compared`, from `compare_methods`, as a figure and a table."""
    show = Display(simulated=True)
    caption = text(
        "Tracks, pulls, lengths and times of the three methods against the number of stops."
    )
    show.figure(draw_comparison(compared), "comparison", caption)
    caption = text(
        "Collection tracks and times of the three methods; forming tracks are not counted."
    )
    show.table(comparison_table(compared), caption, "", **DIGITS)


def show_answer(book: Workbook, compared: pd.DataFrame, trains: int) -> None:
    """The quickest method for so many `trains`, and the check of the paper's track counts."""
    Display().finding(quickest_method(compared, trains, book.settings))
    Display().finding(track_counts())
