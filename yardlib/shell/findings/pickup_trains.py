"""Chapter 11: when the two pick-up trains should set out, and the rule of paper 5."""

import math
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes

from yardlib.shell.plots.station import plot_offsets, plot_train_graph
from yardlib.shell.settings import Settings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, STATION, Claim, Finding
from yardlib.station.pickup import (
    Placement,
    cost_curve,
    place_pickup_trains,
    train_paths,
    wagon_hours_at,
)
from yardlib.station.pickup_schemes import compare_schemes, linear_form
from yardlib.station.section import Section, example_section
from yardlib.words import text

# Where no window fixes the hours, the graph starts the even train at this one.
_EVEN_DEPARTURE_H = 8


def is_example(settings: Settings) -> bool:
    """The invented line stays one with another cargo time."""
    line = vars(settings.section)
    return line == vars(example_section()) | {"cargo_h": line["cargo_h"]}


def _best(settings: Settings) -> Placement:
    return place_pickup_trains(settings.section, **vars(settings.windows))


def _has_windows(settings: Settings) -> bool:
    return any(vars(settings.windows).values())


def _on_clock(section: Section) -> list[float]:
    return [wagon_hours_at(section, offset) for offset in compare_schemes(section).offsets_h]


def best_offset(settings: Settings) -> Finding:
    best, schemes, example = (
        _best(settings),
        compare_schemes(settings.section),
        is_example(settings),
    )
    values = {
        "offset_h": best.offset_h,
        "wagon_hours": best.wagon_hours,
        "scheme_wagon_hours": schemes.wagon_hours,
        "c3_h": schemes.c3_h,
    }
    return Finding(
        _departures(best),
        (_against_schemes(best.wagon_hours, min(_on_clock(settings.section))),),
        _caveats(best, settings),
        EXAMPLES if example else STATION,
        values={"pickup": values},
        example=example,
    )


def _departures(best: Placement) -> str:
    found = {"hours": round(abs(best.offset_h), 2), "cost": best.wagon_hours}
    if not found["hours"]:
        return text(
            "The trains should set out together, for {cost:,.1f} wagon-hours a day.", **found
        )
    if best.offset_h < 0:
        return text(
            "The odd train should set out {hours:g} h before the even one, for {cost:,.1f} "
            "wagon-hours a day.",
            **found,
        )
    return text(
        "The odd train should set out {hours:g} h after the even one, for {cost:,.1f} wagon-hours "
        "a day.",
        **found,
    )


def _against_schemes(best: float, scheme: float) -> str:
    if math.isclose(best, scheme):
        return text("The paper's better scheme is as good.")
    if best > scheme:
        return text(
            "The paper's better scheme would give {cost:,.1f}, but the windows rule it out.",
            cost=scheme,
        )
    return text(
        "That is {gain:.0%} below the paper's better scheme, at {cost:,.1f}.",
        gain=1 - best / scheme,
        cost=scheme,
    )


def _caveats(best: Placement, settings: Settings) -> tuple[str, ...]:
    said = []
    if best.crosses_inside:
        said.append(text("The trains cross inside the section; any wait to cross is not counted."))
    if _has_windows(settings):
        said.append(text("Only the allowed windows were searched."))
    unset = ", ".join(
        key for key in vars(settings.section) if not settings.is_set(f"section.{key}")
    )
    if unset and not is_example(settings):
        said.append(text("These settings keep their example values: {keys}.", keys=unset))
    return tuple(said)


def example_lines() -> dict[str, Section]:
    """Invented lines, named for their turning wagons."""
    more, fewer, line = (6, 4, 5, 3), (2, 3, 1, 4), replace(example_section(), cargo_h=3)
    return {
        text("spread, most from even to odd"): replace(line, even_to_odd=more, odd_to_even=fewer),
        text("spread, most from odd to even"): replace(line, even_to_odd=fewer, odd_to_even=more),
        text("at the ends"): example_section(),
    }


def _by_rule(section: Section) -> int:
    """The scheme that the paper's conclusion chooses."""
    return 2 if sum(section.odd_to_even) > sum(section.even_to_odd) else 1


def papers_rule(lines: Mapping[str, Section]) -> Finding:
    """The paper's choice against both schemes on the clock, and against the best of all offsets."""
    right, gain = 0, 0.0
    for line in lines.values():
        costs = _on_clock(line)
        right += math.isclose(costs[_by_rule(line) - 1], min(costs))
        gain = max(gain, 1 - place_pickup_trains(line).wagon_hours / min(costs))
    counts, holds = {"right": right, "all": len(lines)}, right == len(lines)
    beaten = text("On one line, another offset beats both by {gain:.0%}.", gain=gain)
    is_beaten = round(gain, 2) > 0
    if not holds:
        verdict = text("can choose the worse scheme")
    elif is_beaten:
        verdict = text("holds, but another offset can beat both")
    else:
        verdict = text("holds")
    claim = Claim(
        text("The better scheme for pick-up trains") + " [5]",
        text("1 if more wagons turn from even to odd, else 2"),
        text("right on {right} of {all} example lines", **counts),
        verdict,
        holds,
    )
    return Finding(
        text(
            "Paper 5's rule picks the better of its two schemes on {right} of {all} example lines.",
            **counts,
        ),
        caveats=(beaten,) * is_beaten,
        part=PAPERS,
        claims=(claim,),
    )


def examples_table(lines: Mapping[str, Section]) -> pd.DataFrame:
    rows = []
    for name, line in lines.items():
        best = place_pickup_trains(line)
        rows.append((name, _by_rule(line), *_on_clock(line), best.wagon_hours, best.offset_h))
    columns = ["turning_wagons", "scheme_by_rule", "scheme_1", "scheme_2", "best", "best_offset_h"]
    return pd.DataFrame(rows, columns=columns)


def station_table(section: Section) -> pd.DataFrame:
    columns = {key: section.per_station(key) for key in vars(section) if not key.startswith("run_")}
    return pd.DataFrame({"station": range(1, len(section.stop_odd_h) + 1), **columns})


def scheme_table(section: Section) -> pd.DataFrame:
    schemes = compare_schemes(section)
    slopes, constants = zip(linear_form(section, 1), linear_form(section, 2), strict=True)
    return pd.DataFrame(
        {
            "scheme": (1, 2),
            "offset_h": schemes.offsets_h,
            "A": slopes,
            "C": constants,
            text("B by the formulas"): schemes.wagon_hours,
            text("B on the clock"): _on_clock(section),
        }
    )


def scheme_choice(section: Section) -> str:
    schemes = compare_schemes(section)
    found = {"c3": schemes.c3_h, "delta": schemes.delta_b, "n": schemes.chosen}
    if not schemes.chosen:
        return text("C₃ = {c3:.1f} h and ΔB = 0, so the formulas make the schemes equal.", **found)
    return text("C₃ = {c3:.1f} h and ΔB = {delta:.1f}, so the formulas choose scheme {n}.", **found)


def draw_offsets(settings: Settings) -> Axes:
    section, best = settings.section, _best(settings)
    points = zip(compare_schemes(section).offsets_h, _on_clock(section), strict=True)
    marks = {text("scheme {n}", n=n): point for n, point in enumerate(points, 1)}
    marks[text("best")] = (best.offset_h, best.wagon_hours)
    return plot_offsets(cost_curve(section), marks)


def draw_graph(settings: Settings) -> Axes:
    best = _best(settings)
    shift_h = 0 if _has_windows(settings) else _EVEN_DEPARTURE_H - best.even_departure_h
    odd_h, even_h = (
        (hour + shift_h) % 24 for hour in (best.odd_departure_h, best.even_departure_h)
    )
    return plot_train_graph(train_paths(settings.section, odd_h, even_h))


def _display(book: Workbook) -> Display:
    return Display(example=is_example(book.settings))


def show_stations(book: Workbook) -> None:
    """The line's stations and their wagons."""
    caption = text("The stations in the odd direction, and their wagons a day.")
    _display(book).table(station_table(book.settings.section), caption, "stations")


def show_schemes(book: Workbook) -> None:
    """Paper 5's two schemes, by its formulas and on the clock."""
    show, section = _display(book), book.settings.section
    caption = text("Wagon-hours of the two schemes, by the formulas of paper 5 and by the clock.")
    show.table(scheme_table(section), caption, "schemes")
    show.say(scheme_choice(section))


def show_best(book: Workbook) -> None:
    """The cost of every offset, and the train graph of the best."""
    show = _display(book)
    caption = text("Daily wagon-hours against the offset between the two trains.")
    show.figure(draw_offsets(book.settings), "offsets", caption)
    caption = text("Time–distance graph of the best placing of the trains.")
    show.figure(draw_graph(book.settings), "graph", caption)


def show_examples(book: Workbook) -> None:
    """The paper's rule on three invented lines."""
    table = examples_table(example_lines())
    Display(example=True).table(
        table,
        text("Daily wagon-hours of the two schemes and of the best placing, on invented lines."),
        "examples",
    )


def show_answer(book: Workbook) -> None:
    """The best offset, and the verdict on the paper's rule."""
    Display().finding(best_offset(book.settings))
    Display().finding(papers_rule(example_lines()))
