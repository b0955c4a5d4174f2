"""Worked examples of published course projects of the 1520 mm railways, each recomputed.

They are from ukrbukva.net (works 59577 and 73693), transporank.ru (trareas-974-1) and
transportsense.ru (transens-234-5), and not from the official book of norms.
"""

import numpy as np
import pandas as pd
import planted
import pytest

from yardlib import Norms, run_yard
from yardlib.shell.findings import dwell, textbook_norm
from yardlib.shell.settings import Settings, change_settings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.yard import yard_of
from yardlib.simulation.working import PlainMinutes
from yardlib.sorting.trains import Train

pytestmark = pytest.mark.filterwarnings("ignore::yardlib.YardWarning")
NO_TIME = dict.fromkeys(vars(PlainMinutes()), 0) | planted.NO_BREAKS
HUMP = Norms(approach_m=1930, return_m=280, approach_speed_kmh=19.5, reversing_minutes=0.15 + 4.08)
# Ж + И m has the form of В + Е m.
TWO_GROUPS = Norms(arranging_minutes=2.9, arranging_minutes_per_wagon=0.44)
TRANSFER = Norms(transfer_minutes=4.06 + 0.90 + 3.84, transfer_minutes_per_wagon=0.06)


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (HUMP.approach(), 11.03),
        (Norms(push_m=400, push_up_speed_kmh=6).pushing(), 4.00),
        (Norms().humping(15 * 57, 28), 6.77),
        (Norms().trimming(57), 3.42),
        (Norms().flat_sorting(65, 8), 27.94),
        (Norms().collecting(8, 65), 29.66),
        (Norms().pick_up(8, 65), 57.60),
        (Norms().arranging(65), 8.10),
        (TWO_GROUPS.arranging(20) + Norms().arranging(45), 17.80),
        (TRANSFER.transfer(65), 12.70),
        (Norms(hump_available_share=1).hump_capacity(57, 15), (1440 - 90) * 57 / 15),
    ],
)
def test_a_worked_example_of_one_operation(found, expected):
    assert found == pytest.approx(expected, abs=0.005)


def run_of(sizes, minutes, **changes):
    wagons = planted.at_minutes([np.zeros(size, int) for size in sizes], minutes)
    return run_yard(wagons, change_settings(Settings(), NO_TIME | changes)).wagons


def hours(wagons, start, end):
    return (wagons[end] - wagons[start]).sum() / pd.Timedelta(hours=1)


def test_the_wagon_hours_of_receiving_hold_the_wait_for_the_hump():
    sizes = [60, 60, 50, 50, 60, 70, 70, 70, 70]
    arrived = np.array([90, 240, 380, 440, 720, 770, 900, 980, 1140])
    begun = np.array([120, 270, 410, 470, 770, 930, 980, 1020, 1170])
    # The example does not say what else held the hump, so each train is given its own delay.
    found = np.zeros(2)
    for size, minute, start in zip(sizes, arrived, begun, strict=True):
        ahead = [start - 60] * int(start - minute > 30)
        before = [minute - 1] * len(ahead)
        busy = {"humping_minutes": start - minute - 29} if ahead else {}
        wagons = run_of(
            [1] * len(ahead) + [size], [*before, minute], arrival_inspection_minutes=30, **busy
        )
        found[0] += hours(wagons[len(ahead) :], "arrived", "breakup_start")
    whole = run_of(sizes, arrived, pushing_minutes=5, humping_minutes=25)
    found[1] = hours(whole, "breakup_start", "humped")
    assert found == pytest.approx([521.67, 280], abs=0.005)


def test_one_tracks_day():
    # A remainder of 2 grows to 70, a train of 68 is taken away, and 2 stand for the last 0.25 h.
    minutes = 60 * np.cumsum([2.22, 11.2, 3.5, 1.18, 4.3])
    outgoing = [{"name": "One", "groups": ["D00"], "wagons": 68, "remainder": {"D00": 2}}]
    wagons = run_of([5, 13, 10, 25, 15], minutes, outgoing=outgoing, completion_minutes=81)
    midnight, off = pd.Timestamp("2025-03-02"), wagons["transferred"].max()
    stood = hours(wagons.fillna({"transferred": midnight}), "humped", "transferred")
    remainder = 2 * (off - pd.Timestamp("2025-03-01")) / pd.Timedelta(hours=1)
    assert stood + remainder == pytest.approx(519.74, abs=0.005)


def test_accumulation_dwell_and_turnover_of_a_station_planted_to_the_example():
    # Four trains of 68 with c = 9.2: the first half of each waits 18.4 h for the second.
    trains = [np.full(34, group) for group in range(4)] * 14
    minutes = np.add.outer(
        1440 * np.arange(7), np.repeat([60, 60 + 18.4 * 60], 4) + np.tile([0, 40, 80, 120], 2)
    )
    times = {"arrival_inspection_minutes": 18.6, "humping_minutes": 30, "completion_minutes": 28.8}
    times |= {"dispatch_minutes": 37.2, "train_wagons": 68, "days": 7}
    yard = yard_of(Workbook(planted.at_minutes(trains, minutes.ravel()), **NO_TIME | times))
    found = dwell.answer(yard).values["yard"]
    assert [train["c"] for train in found["outgoing"]] == pytest.approx([9.2] * 4)
    accumulated = found["dwell_h"].pop("accumulation") * 4 * 68
    assert accumulated == pytest.approx(2502.4)
    assert (accumulated + 1605.33) / 889 + sum(found["dwell_h"].values()) == pytest.approx(
        6.53, abs=0.005
    )
    assert found["turnover"] == pytest.approx(2 * 4 * 68)
    assert found["working_fleet"] == pytest.approx(4 * 68 * found["dwell_total_h"] / 24)


def test_the_norm_and_our_plan_on_a_lead_differ_by_the_terms_shown():
    ranks = tuple(np.repeat(range(7, -1, -1), [9] + [8] * 7).tolist())
    train = Train("P", tuple(map(str, range(65))), tuple(map(str, ranks)), ranks, (14.7,) * 65)
    table = textbook_norm.norm_table(Plans(Workbook()), train).set_index("term")
    assert table["the norm"].tolist() == pytest.approx([27.94, 0, 0, 29.66, 0, 57.60], abs=0.005)
    ours = table["a track for each group"]
    assert ours["in all"] == pytest.approx(97, abs=1) and ours.iloc[1] == pytest.approx(0)
    # The train is closed up at 0.06 minutes a wagon each time that a group joins it.
    assert ours["collecting: coupling and closing up"] == pytest.approx(0.06 * sum(range(9, 66, 8)))
    assert table["difference"].iloc[:-1].sum() == pytest.approx(ours["in all"] - 57.60, abs=0.005)
