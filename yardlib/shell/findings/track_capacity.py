"""Chapter 10: when a second track pays, how long a track must be, and who gets which."""

import math
from dataclasses import replace

import pandas as pd
from matplotlib.axes import Axes

from yardlib.errors import NoPlanExists, NoPlanFound, NotEnoughData
from yardlib.paper.economics import Economics
from yardlib.paper.printed import printed_figures
from yardlib.shell.plots.charts import plot_lines
from yardlib.shell.plots.station import plot_critical_flows, plot_specialisation
from yardlib.shell.settings import Settings
from yardlib.shell.workbook.basis import DEFAULT, RATES, TRAFFIC, Basis
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import Display
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, STATION, Claim, Finding
from yardlib.shell.workbook.flows import assigned_tracks, daily_flows
from yardlib.station import capacity
from yardlib.station.capacity import Bowl
from yardlib.words import counted, money, text, to_margin

DIGITS = {"flow": 1, "needs_wagons": 1, "yearly_saving": 0, "payback_years": 1}
_TIMES, _TRACKS, _COST = "capacity", "capacity.track_wagons", "capacity.track_cost"
# How near a value that was read from a graph can be expected to come.
_READING = 0.05


def is_example(settings: Settings) -> bool:
    return all(Basis(settings, {}).source(name) == DEFAULT for name in (_TIMES, _TRACKS, _COST))


def paying_flow(bowl: Bowl, rates: Economics) -> str:
    flow = capacity.second_track_flow(bowl, rates)
    if math.isinf(flow):
        return text("At these rates a second track never pays.")
    return counted(
        "A second track pays back within {n:g} year from a flow of {flow:,.0f} wagons a day.",
        "A second track pays back within {n:g} years from a flow of {flow:,.0f} wagons a day.",
        bowl.payback_years,
        flow=to_margin(flow, 0),
    )


def second_track(settings: Settings) -> Finding:
    bowl, rates, example = settings.capacity, settings.economics, is_example(settings)
    return Finding(
        paying_flow(bowl, rates),
        caveats=Basis(settings, {}).caveats(_TIMES, _COST, *RATES[:2]),
        part=EXAMPLES if example else STATION,
        values={"capacity": {"second_track_flow": capacity.second_track_flow(bowl, rates)}},
        example=example,
    )


def draw_payback(bowl: Bowl, rates: Economics, usual: Economics | None = None) -> Axes:
    """The flows drawn lie around the one that pays at the `usual` rates, by default `rates`."""
    paying = capacity.second_track_flow(bowl, usual or rates)
    middle = paying if 0 < paying < math.inf else 100
    flows = [middle * step / 20 for step in range(6, 111)]
    years = {
        text("payback"): [capacity.payback_years(flow, bowl, rates) for flow in flows],
        text("limit"): bowl.payback_years,
    }
    labels = text("flow, wagons a day"), text("payback time, years")
    return plot_lines(pd.DataFrame(years, index=flows), *labels)


def gain_table(flow: float, bowl: Bowl) -> pd.DataFrame:
    """The gain on the leads with the whole saving in time, with half of it and with a quarter."""
    cases = (
        replace(bowl, presorted_formation_hours=bowl.formation_hours - bowl.hours_saved * share)
        for share in (1, 0.5, 0.25)
    )
    return pd.DataFrame(
        {
            text("hours saved a train"): case.hours_saved,
            text("hours saved a day"): capacity.lead_hours_saved(flow, case),
            text("gain as printed"): capacity.lead_gain_as_printed(flow, case),
            text("gain, wagons a day"): capacity.lead_gain(flow, case),
        }
        for case in cases
    )


def printed_points() -> pd.DataFrame:
    """The flows that the paper reads from its Figure 1, and those of its formula."""
    points = pd.DataFrame(printed_figures()["paper4"]["points"])
    cases = points[["track", "train", "hours"]].to_numpy()
    points["recomputed"] = [capacity.critical_flow(*case) for case in cases]
    return points.rename(columns={"flow": "printed"})


def point_table(points: pd.DataFrame) -> pd.DataFrame:
    return points.rename(columns={"track": "track, wagons", "train": "train, wagons"})


def critical_flows(points: pd.DataFrame) -> Finding:
    near = int(
        (abs(points["printed"] - points["recomputed"]) <= _READING * points["recomputed"]).sum()
    )
    counts = {"near": near, "all": len(points)}
    printed, found = (
        "; ".join(text("{flow:,.0f}", flow=flow) for flow in points[column])
        for column in ("printed", "recomputed")
    )
    holds = None if 0 < near < len(points) else bool(near)
    verdict = text("agreement in {near} of {all}", **counts)
    return Finding(
        text(
            "Paper 4's formula gives {near} of its {all} printed critical flows to within "
            "{share:.0%}.",
            share=_READING,
            **counts,
        ),
        caveats=() if holds else (text("The printed flows were read from a graph."),),
        part=PAPERS,
        claims=(
            Claim(text("Critical flows, wagons a day") + " [4]", printed, found, verdict, holds),
        ),
    )


def draw_critical_flows(points: pd.DataFrame) -> Axes:
    lines = {
        text("train of {train}, {hours:g} h", train=train, hours=hours): {
            track: capacity.critical_flow(track, train, hours)
            for track in range(train, points["track"].max() + 6)
        }
        for train, hours in zip(points["train"], points["hours"], strict=True)
    }
    return plot_critical_flows(pd.DataFrame(lines), points.rename(columns={"printed": "flow"}))


def _is_from_file(bowl: Bowl) -> bool:
    return not (bowl.flows or bowl.flows_file)


def _margin_share(book: Workbook) -> float:
    """Flows counted in a file are no surer than a Poisson count of its trains."""
    return 1.96 / math.sqrt(len(book.trains)) if _is_from_file(book.settings.capacity) else 0


def track_use(book: Workbook) -> Finding:
    bowl, example = book.settings.capacity, is_example(book.settings)
    part = EXAMPLES if example else STATION
    try:
        flows, assigned = daily_flows(book), assigned_tracks(book)
    except (NotEnoughData, NoPlanExists, NoPlanFound) as reason:
        return Finding(
            text("The tracks cannot be assigned: {reason}.", reason=reason),
            caveats=Basis(book.settings, {}).caveats(_TRACKS),
            part=part,
            simulated=_is_from_file(bowl) and book.simulated,
            example=example,
        )
    table, saving = assigned.table, assigned.net_saving
    worth = money(abs(saving), book.settings.economics.currency, abs(saving) * _margin_share(book))
    if saving > 0:
        result = text("Against one track each, that saves about {sum} a year.", sum=worth)
    elif saving < 0:
        result = text("Against one track each, that costs about {sum} a year.", sum=worth)
    else:
        result = text("Against one track each, that neither saves nor costs anything.")
    basis = Basis(book.settings, {})
    caveats = list(basis.caveats(_TRACKS, _TIMES, *(TRAFFIC[:2] if flows.assumed else ())))
    if flows.assumed:
        caveats.append(flows.source)
    elif _is_from_file(bowl) and book.station.arrival_note:
        caveats.append(book.station.arrival_note)
    if not assigned.proved_optimal:
        caveats.append(text("The search stopped before proving this the best."))
    return Finding(
        _use_headline(table, len(bowl.track_wagons)),
        ("" if flows.assumed else flows.source, result, *basis.caveats(*RATES[:2])),
        tuple(caveats),
        part,
        values={"capacity": {"net_saving": saving}},
        simulated=flows.simulated,
        example=example,
    )


def _use_headline(table: pd.DataFrame, tracks: int) -> str:
    use = {
        "all": len(table),
        "second": table["second_track"].count(),
        "shared": table["shared"].sum(),
    }
    if use["shared"]:
        return counted(
            "The best use of {n} track gives a shared one to {shared} of {all} destinations, and a "
            "second one to {second}.",
            "The best use of {n} tracks gives a shared one to {shared} of {all} destinations, and "
            "a second one to {second}.",
            tracks,
            **use,
        )
    return counted(
        "The best use of {n} track gives a second one to {second} of {all} destinations.",
        "The best use of {n} tracks gives a second one to {second} of {all} destinations.",
        tracks,
        **use,
    )


def flows_display(book: Workbook) -> Display:
    """For what rests on the flows, which may be simulated where the rest is not."""
    return Display(daily_flows(book).simulated, is_example(book.settings))


def draw_tracks(book: Workbook) -> Axes:
    bowl = book.settings.capacity
    return plot_specialisation(assigned_tracks(book).table, bowl.track_wagons, bowl.train_wagons)


def track_table(book: Workbook) -> pd.DataFrame:
    table, share = assigned_tracks(book).table, _margin_share(book)
    savings = [to_margin(saving, abs(saving) * share) for saving in table["yearly_saving"]]
    return table.assign(yearly_saving=savings)


def track_caption(book: Workbook) -> str:
    currency = book.settings.economics.currency
    return text(
        "Assignment of the tracks, with flows in wagons a day and savings in {currency}.",
        currency=currency,
    )


def show_payback(book: Workbook) -> None:
    """The years in which a second track pays, by the flow."""
    settings, caption = (
        book.settings,
        text("Payback time of a second track against the flow, with the limit allowed."),
    )
    figure = draw_payback(settings.capacity, settings.economics)
    Display(example=is_example(settings)).figure(figure, "payback", caption)


def show_rates(book: Workbook) -> None:
    """Sliders for the two rates, with the payback that follows."""
    from yardlib.shell.workbook.widgets import explore

    bowl, rates = book.settings.capacity, book.settings.economics

    def payback(locomotive_rate_percent: float, wagon_rate_percent: float) -> tuple[str, Axes]:
        changed = replace(
            rates,
            locomotive_hour_rate=rates.locomotive_hour_rate * locomotive_rate_percent / 100,
            wagon_hour_rate=rates.wagon_hour_rate * wagon_rate_percent / 100,
        )
        return paying_flow(bowl, changed), draw_payback(bowl, changed, usual=rates)

    percents = (100, 20, 300, 10)
    explore(payback, locomotive_rate_percent=percents, wagon_rate_percent=percents)


def show_gain(book: Workbook) -> None:
    """The gain on the leads, as printed and as we read it."""
    settings, caption = (
        book.settings,
        text("Gain on the shunting leads against the time saved, for a flow of 200 wagons a day."),
    )
    Display(example=is_example(settings)).table(gain_table(200, settings.capacity), caption, "gain")


def show_critical_flows(book: Workbook) -> None:
    """Paper 4's critical flows, printed and recomputed."""
    points = printed_points()
    caption = text("The paper's Figure 1, redrawn. Crosses are the values that its text gives.")
    Display().figure(draw_critical_flows(points), "figure-1", caption)
    caption = text("The critical flow in wagons a day; track and train are in wagons.")
    Display().table(point_table(points), caption, "critical")


def show_tracks(book: Workbook) -> None:
    """The best use of the station's classification tracks."""
    with Display().aside():
        show = flows_display(book)
        show.figure(
            draw_tracks(book),
            "tracks",
            text("Best assignment of the classification tracks to the flows."),
        )
        show.table(track_table(book), track_caption(book), "", **DIGITS)


def show_answer(book: Workbook) -> None:
    """The flow at which a second track pays, the use of the tracks, and the check of paper 4."""
    for finding in (second_track(book.settings), track_use(book), critical_flows(printed_points())):
        Display().finding(finding)
