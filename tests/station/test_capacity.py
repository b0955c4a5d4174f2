from itertools import product

import numpy as np
import pytest

from yardlib import Bowl, Economics, NoPlanExists, YardError, assign_tracks
from yardlib.paper.printed import printed_figures
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.flows import daily_flows
from yardlib.station import capacity

RATES = Economics()
WORTH = (218_913 / 57 + 971) * 365


def test_the_points_of_figure_1():
    points = [(p["track"], p["train"], p["hours"]) for p in printed_figures()["paper4"]["points"]]
    flows = [capacity.critical_flow(*point) for point in points]
    assert flows == [240, 480, 288, 1440, 720]
    for flow, (track, train, hours) in zip(flows, points, strict=True):
        assert capacity.least_track_wagons(flow, train, hours) == track


def test_the_paying_flow_repays_in_exactly_the_limit():
    flow = capacity.second_track_flow(Bowl(), RATES)
    assert flow == pytest.approx(300e6 / (10 * 0.2 * WORTH))
    assert capacity.payback_years(flow, Bowl(), RATES) == pytest.approx(10)


def test_the_gain_on_the_leads_as_printed_and_as_meant():
    assert capacity.lead_hours_saved(114, Bowl()) == pytest.approx(0.4)
    assert capacity.lead_gain_as_printed(114, Bowl()) == pytest.approx(570)
    assert capacity.lead_gain(114, Bowl()) == pytest.approx(76)


def net_saving(choices, flows, tracks):
    """The (negative) cost of sharing and the saving of (first, second or None) for each flow."""
    firsts, seconds = [c[0] for c in choices], [c[1] for c in choices if c[1] is not None]
    if len(set(seconds)) < len(seconds) or set(seconds) & set(firsts):
        return None
    shared = doubled = 0
    for (first, second), flow in zip(choices, flows, strict=True):
        sharing = [f for f, track in zip(flows, firsts, strict=True) if track == first]
        room = tracks[first] + (0 if second is None else tracks[second])
        if tracks[first] < 57 or room < 57 + sum(sharing) / 24 or len(sharing) > 3:
            return None
        if len(sharing) > 1 and second is not None:
            return None
        shared += flow * (len(sharing) > 1)
        doubled += flow * (second is not None)
    return -0.6 * WORTH * shared, 0.2 * WORTH * doubled


@pytest.mark.parametrize("seed", range(80))
def test_the_assignment_matches_a_brute_force(seed):
    rng = np.random.default_rng(seed)
    flows = rng.choice([5, 20, 45, 90, 150, 400], rng.integers(2, 5)).tolist()
    tracks = [70, *rng.choice([8, 58, 60, 64, 75], rng.integers(1, 6 - len(flows) // 2)).tolist()]
    options = list(product(range(len(tracks)), [None, *range(len(tracks))]))
    worths = (net_saving(choice, flows, tracks) for choice in product(options, repeat=len(flows)))
    best = max((worth for worth in worths if worth is not None), default=None)
    named, bowl = dict(zip("abcd", flows, strict=False)), Bowl(track_wagons=tuple(tracks))
    if best is None:
        with pytest.raises(NoPlanExists):
            assign_tracks(named, bowl, RATES)
        return
    found = assign_tracks(named, bowl, RATES)
    seconds = [track - 1 if track else None for track in found.table["second_track"].fillna(0)]
    choices = list(zip(found.table["track"] - 1, seconds, strict=True))
    assert found.net_saving == pytest.approx(sum(best), abs=1)
    assert net_saving(choices, list(found.table["flow"]), tracks) == pytest.approx(best, abs=1)


def test_flows_come_from_a_table_or_the_dated_wagons(write):
    table = write("Назначение;Вагонопоток\n07235;140,5\nЮг;35\n", "flows.csv", "cp1251")
    assert daily_flows(Workbook(flows_file=table)).wagons_per_day == {"07235": 140.5, "Юг": 35}
    wagons = write("train,destination,arrived\n1,A,2025-01-01\n1,B,2025-01-01\n2,A,2025-01-02\n")
    assert daily_flows(Workbook(wagons)).wagons_per_day == {"A": 1, "B": 0.5}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Bowl(presorted_formation_hours=0.5), "no time is saved"),
        (lambda: Bowl(occupied_hours=-1), "occupied_hours"),
        (lambda: capacity.critical_flow(50, 57, 1), "longer than its track"),
        (lambda: assign_tracks({"A": 1}, Bowl(track_wagons=(50,)), RATES), "longer than its track"),
        (lambda: assign_tracks({"A": -1}, Bowl(), RATES), "flow to A"),
    ],
)
def test_impossible_input_is_refused_by_name(make, words):
    with pytest.raises(YardError, match=words):
        make()
