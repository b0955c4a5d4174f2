"""Chapter 6: one train's plan, its rivals and its sorting sheet."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData, YardWarning
from yardlib.shell.plots.sorting import plan_stages, plot_stages
from yardlib.shell.workbook.basis import DEFAULT, EXISTING_TIME, PLANNING, method_names
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import Finding
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.routine import local_trains, stated_routine
from yardlib.shell.workbook.tables import SHOWN_ROWS
from yardlib.simulation.working import ALL, NONE
from yardlib.sorting.chains import count_chains
from yardlib.sorting.planner import Plan, plan_sorting
from yardlib.sorting.sheet import SortingSheet, lay_out
from yardlib.sorting.track_count import least_tracks, min_tracks
from yardlib.sorting.trains import Train, multi_group_names
from yardlib.timing import operation_names, stage_name
from yardlib.words import counted, first_few, text

_MOST_TRAINS_TRIED = 5
_CYCLE_LIMITS = (1, 2, 3, 4)


@dataclass(frozen=True)
class Sorted:
    """A train and its plan. `passed_over` names earlier trains that had no plan."""

    plans: Plans
    train: Train
    plan: Plan
    passed_over: tuple[str, ...] = ()

    @property
    def gathers(self) -> bool:
        return any(len(cycle.pulled) > 1 for cycle in self.plan.cycles)

    @cached_property
    def sheet(self) -> SortingSheet:
        return lay_out(self.plan, self.train, self.plans.book.station.label)

    @cached_property
    def rivals(self) -> dict[str, Plan | str]:
        """Each other method's plan on the same tracks and within the same limits, or why none."""
        ways: dict[str, dict[str, Any]] = {"ungathered": {"gather": False}} if self.gathers else {}
        ways |= {method: {"method": method} for method in ("fibonacci", "radix", "by-group")}
        found: dict[str, Plan | str] = {}
        for name, changes in ways.items():
            try:
                found[name] = self.plans.request(advise=False, **changes).plan(self.train)[0]
            except (NoPlanExists, NoPlanFound) as refusal:
                found[name] = str(refusal)
        return found


def _first_names(plans: Plans) -> list[str]:
    """Trains that are sorted on arrival; else accumulated ones; else any multi-group arrivals."""
    book, local = plans.book, stated_routine(plans.book)
    every = multi_group_names(book.multi_group_wagons)
    known = every[~every.isin(book.station.unordered_trains)]
    names = list(known[known.isin(book.trains["train"][local_trains(book, local or ALL)])])
    names = names or [train.name for train in plans.accumulated] or list(known) or list(every)
    if not names:
        raise NotEnoughData(text("there is no multi-group train to sort"))
    return names[:_MOST_TRAINS_TRIED]


def _is_what_if(found: Sorted) -> bool:
    """Whether the train is an arrival, and the station is guessed to hump each of those once."""
    routine, name = found.plans.routine, found.train.name
    return (
        routine.is_guessed
        and routine.local == NONE
        and name in found.plans.book.trains["train"].array
    )


def sort_train(plans: Plans, name: str | int = "") -> Sorted:
    """The train of that name; or else the first multi-group train that can be planned."""
    plans.require_order()
    names = [str(name)]
    if name == "":
        names = _first_names(plans)
    refusals: list[NoPlanExists | NoPlanFound] = []
    for place, tried in enumerate(names):
        train = plans.find(tried)
        try:
            return Sorted(plans, train, plans.plan(train)[0], tuple(names[:place]))
        except (NoPlanExists, NoPlanFound) as refusal:
            said = text("Train {train}: {cause}", train=train.name, cause=refusal)
            refusals.append(type(refusal)(said))
    raise refusals[0]


def about(found: Sorted) -> str:
    """The train, the device that sorts it, and the trains that cannot be planned."""
    train, book = found.train, found.plans.book
    said = [
        counted(
            "The wagons of train {train} form {n} chain.",
            "The wagons of train {train} form {n} chains.",
            count_chains(train.ranks),
            train=train.name,
        ),
        text("They are sorted on a lead track.")
        if book.settings.sorting_timing.device == "lead"
        else text("They are sorted over a hump."),
    ]
    if not found.plans.options.gather:
        said.append(text("The settings forbid gathering."))
    elif not found.gathers:
        said.append(text("Gathering is allowed, but the best plan found does without it."))
    if unordered := len(book.station.unordered_trains):
        said.append(
            counted(
                "The file does not give the order of the wagons in {n} train, which is not "
                "planned.",
                "The file does not give the order of the wagons in {n} trains, which are not "
                "planned.",
                unordered,
            )
        )
    return " ".join(said)


def draw_gathering() -> Axes:
    """A published example, which takes a cycle more without gathering."""
    plan = plan_sorting([6, 1, 7, 3, 8, 5, 4, 2], 2, objective="cycles", gather=True)
    return plot_stages(plan.problem, plan_stages(plan.moves, plan.replay))


def stage_titles(found: Sorted) -> list[str]:
    return list(plan_stages(found.plan.moves, found.plan.replay))


def draw_plan(found: Sorted, title: str = "") -> Axes:
    """Every stage of the plan, or the one with this title."""
    train, plan, label = found.train, found.plan, found.plans.book.station.label
    groups = sorted(set(zip(train.ranks, train.destinations, strict=True)))
    stages = plan_stages(plan.moves, plan.replay)
    shown = {title: stages[title]} if title else stages
    return plot_stages(plan.problem, shown, [label(name) for _, name in groups])


def _method_names() -> dict[str, str]:
    searches = {"optimal": text("search"), "ungathered": text("search without gathering")}
    return method_names() | searches


def method_table(found: Sorted) -> pd.DataFrame:
    """The methods that have a plan."""
    names = _method_names()
    rows = [
        (names[name], p.sortings, p.half_trips, max(p.needed_lengths_m), p.minutes)
        for name, p in ({"optimal": found.plan} | found.rivals).items()
        if isinstance(p, Plan)
    ]
    columns = ["method", "cycles", "half-trips", "longest_track_m", "minutes"]
    return pd.DataFrame(rows, columns=columns)


def methods_left_out(found: Sorted) -> list[str]:
    return [
        text("No plan by “{method}”. {cause}", method=_method_names()[name], cause=cause)
        for name, cause in found.rivals.items()
        if isinstance(cause, str)
    ]


def fewest_tracks(found: Sorted) -> pd.DataFrame:
    """For each limit on cycles, the fewest tracks that are long enough, by the station's rules."""
    train, rows = found.train, []
    rules: dict[str, Any] = found.plans.rules | {"objective": "cycles", "tighten_bound": False}
    for limit in _CYCLE_LIMITS:
        try:
            need = least_tracks(
                train.ranks, max_cycles=limit, wagon_length_m=train.lengths_m, **rules
            )
        except NoPlanFound:
            rows.append((limit, math.nan, False, text("no plan found"), math.nan))
            continue
        lengths = "; ".join(str(math.ceil(m)) for m in need.plan.needed_lengths_m if m)
        rows.append((limit, need.tracks, need.proved, lengths, need.plan.minutes))
    columns = ["cycles at most", "tracks", "proved fewest", "their lengths, m", "minutes"]
    return pd.DataFrame(rows, columns=columns)


def in_any_order(found: Sorted) -> str:
    with warnings.catch_warnings():
        # The sentence says so if the count is only a bound.
        warnings.simplefilter("ignore", YardWarning)
        count = min_tracks(found.train.ranks, order="any")
    if count.exact:
        return counted(
            "If the groups might stand in any order, one cycle would need {n} track.",
            "If the groups might stand in any order, one cycle would need {n} tracks.",
            int(count),
        )
    return text(
        "If the groups might stand in any order, one cycle would need {least} to {most} tracks.",
        least=count.lower,
        most=int(count),
    )


def time_table(found: Sorted) -> pd.DataFrame:
    """The plan's time table, with its stages and operations worded for readers."""
    table = found.plan.time_table().replace({"operation": operation_names()})
    return table.assign(
        stage=table["stage"].map(stage_name).replace(text("assembly"), text("finish"))
    )


def time_caption(found: Sorted) -> str:
    return text(
        "The plan in the form of the paper's Table 1: {minutes:.2f} minutes in all.",
        minutes=found.plan.minutes,
    )


def sheet_opening(found: Sorted) -> list[str]:
    return [*found.sheet.opening, *found.plans.notes_for(found.train)]


def sheet_tables(found: Sorted) -> Iterator[tuple[pd.DataFrame, str]]:
    """Each cycle's cuts with a caption. A long cycle takes several tables, so no cut is hidden."""
    columns = ["cut", "to_track", "wagons", "destinations", "uncouple_after", "numbers"]
    for heading, cuts in found.sheet.cycles.items():
        caption = text(
            "Sorting sheet of train {train}. {cycle}.", train=found.train.name, cycle=heading
        )
        for first in range(0, len(cuts), SHOWN_ROWS):
            yield pd.DataFrame(cuts[first : first + SHOWN_ROWS])[columns], caption


def sheet_closing(found: Sorted) -> list[str]:
    return [found.sheet.finish, found.sheet.order]


def _headline(found: Sorted) -> str:
    train, plan = found.train, found.plan
    if plan.is_already_in_order:
        return text("Train {train} is already in order, and needs no sorting.", train=train.name)
    return counted(
        "Train {train}, with {wagons} wagons in {groups} groups, is sorted on {n} track in "
        "{minutes:.1f} minutes.",
        "Train {train}, with {wagons} wagons in {groups} groups, is sorted on {n} tracks in "
        "{minutes:.1f} minutes.",
        plan.problem.tracks,
        train=train.name,
        wagons=len(train.wagons),
        groups=train.groups,
        minutes=plan.minutes,
    )


def answer(found: Sorted) -> Finding:
    plan, book, rival = found.plan, found.plans.book, found.rivals["fibonacci"]
    fibonacci = rival.minutes if isinstance(rival, Plan) else None
    compared = text("The paper's Fibonacci method has no plan on these tracks.")
    if fibonacci is not None:
        compared = text(
            "On the same tracks, the paper's Fibonacci method takes {minutes:.1f} minutes.",
            minutes=fibonacci,
        )
    passed_over = text(
        "No plan was found on these tracks for {trains}, earlier in the file.",
        trains=first_few(list(found.passed_over)),
    )
    facts = ("minutes", "lower_bound_minutes", "verdict", "gap")
    values = {name: getattr(plan, name) for name in facts} | {"fibonacci_minutes": fibonacci}
    is_needed = not plan.is_already_in_order
    return Finding(
        _headline(found),
        (compared * is_needed,),
        (
            plan.summary() * is_needed,
            found.plans.order_note(found.train),
            text(
                "This is a what-if: the station humps this train once, and does not put it in "
                "order."
            )
            * _is_what_if(found),
            passed_over * bool(found.passed_over),
            text("These minutes are the model's, and are not calibrated to the station's own.")
            * (is_needed and book.basis.source(EXISTING_TIME) != DEFAULT),
            *book.basis.caveats(*PLANNING if is_needed else ["station.order"]),
        ),
        values={"plan": {"train": found.train.name} | values},
        simulated=book.simulated,
    )


def _sorted(book: Workbook, train: str | int) -> Sorted:
    return book.kept((Sorted, train), lambda: sort_train(Plans(book), train))


def show_gathering(book: Workbook) -> None:
    """A small train that gathering sorts in a cycle less."""
    caption = text("Sorting of an example train on two tracks in two cycles, with gathering.")
    Display().figure(draw_gathering(), "gathering", caption)


def show_plan(book: Workbook, train: str = "") -> None:
    """The tracks after every cycle, for that train or else the first that can be planned."""
    show, found = Display(book.simulated), _sorted(book, train)
    show.say(about(found))
    caption = text(
        "Wagons on the tracks after each cycle; the numbers are the groups, counted from the head."
    )
    show.figure(draw_plan(found), "cycles", caption)


def show_steps(book: Workbook, train: str = "") -> None:
    """A slider that steps through the plan."""
    from yardlib.shell.workbook.widgets import explore

    found = _sorted(book, train)
    titles = stage_titles(found)

    def one_stage(step: int) -> tuple[str, Axes]:
        return titles[step], draw_plan(found, titles[step])

    explore(one_stage, book.simulated, step=(0, 0, len(titles) - 1))


def show_methods(book: Workbook, train: str = "") -> None:
    """The same train by each method."""
    show, found = Display(book.simulated), _sorted(book, train)
    with show.aside():
        caption = text(
            "The same train by each method, on the same tracks and within the same limits."
        )
        show.table(method_table(found), caption, longest_track_m=0, minutes=1)
        show.bullets(methods_left_out(found))


def show_fewest_tracks(book: Workbook, train: str = "") -> None:
    """The fewest tracks for each limit on cycles."""
    show, found = Display(book.simulated), _sorted(book, train)
    with show.aside():
        caption = text(
            "The fewest tracks for this train, and a plan with the fewest cycles on them."
        )
        show.table(fewest_tracks(found), caption, minutes=1)
        show.say(in_any_order(found))


def show_times(book: Workbook, train: str = "") -> None:
    """The plan's time table."""
    found = _sorted(book, train)
    Display(book.simulated).table(time_table(found), time_caption(found))


def show_answer(book: Workbook, train: str = "") -> None:
    """The plan's minutes and its standing."""
    Display().finding(answer(_sorted(book, train)))


def show_sheet(book: Workbook, train: str = "") -> None:
    """The sorting sheet."""
    show, found = Display(book.simulated), _sorted(book, train)
    show.say(*sheet_opening(found))
    for table, caption in sheet_tables(found):
        show.table(table, caption)
    show.say(*sheet_closing(found))
