from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from yardlib import Section, YardError, place_pickup_trains
from yardlib.station.pickup import wagon_hours_at
from yardlib.station.pickup_schemes import compare_schemes, linear_form
from yardlib.station.section import example_section

SECOND = example_section()
FIRST = replace(SECOND, cargo_h=3, even_to_odd=[6, 4, 5, 3], odd_to_even=[2, 3, 1, 4])


def on_the_clock(section, offset):
    """Follow each wagon through a timetable of many days, in whole tenths of an hour."""
    count, calls = len(section.stop_odd_h), {}
    for train, clock, order in (("odd", offset, range(count)), ("even", 0, range(count)[::-1])):
        runs, stops = getattr(section, f"run_{train}_h"), getattr(section, f"stop_{train}_h")
        for station in order:
            clock += round(10 * runs[station + (train == "even")])
            calls[train, station] = clock, (clock := clock + round(10 * stops[station]))
    total = 0
    for brings, takes, station in product(["odd", "even"], ["odd", "even"], range(count)):
        came, left = calls[brings, station]
        arrives, leaves = (time - 240 * 3 for time in calls[takes, station])
        while arrives < left + round(10 * section.cargo_h):
            arrives, leaves = arrives + 240, leaves + 240
        total += getattr(section, f"{brings}_to_{takes}")[station] * (leaves - came)
    return total / 10


def random_section(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 6)
    times = [rng.integers(1, 15, size) / 10 for size in (count + 1, count + 1, count, count)]
    return Section(*times, rng.choice([0, 1.5, 4, 26]), *rng.integers(0, 9, (4, count)))


@pytest.mark.parametrize(
    ("section", "schemes", "c3", "best"),
    [
        (FIRST, (6.5, -6.8, 492.0, 577.6), -10.7, (6.5, 492.0)),
        (SECOND, (5.5, -5.8, 554.8, 580.2), -12.7, (-0.5, 326.8)),
    ],
)
def test_the_worked_examples(section, schemes, c3, best):
    choice, placed = compare_schemes(section), place_pickup_trains(section)
    assert choice.offsets_h + choice.wagon_hours == pytest.approx(schemes)
    assert (choice.c3_h, choice.delta_b, choice.chosen) == pytest.approx(
        (c3, schemes[3] - schemes[2], 1)
    )
    assert (placed.offset_h, placed.wagon_hours) == pytest.approx(best)
    assert placed.crosses_inside == (section is SECOND)
    slope, constant = linear_form(section, 2)
    assert -schemes[1] * slope + constant == pytest.approx(schemes[3])


@pytest.mark.parametrize("seed", range(40))
def test_the_best_offset_matches_following_each_wagon(seed):
    section = random_section(seed)
    costs = {offset: on_the_clock(section, offset) for offset in range(-119, 121)}
    placed = place_pickup_trains(section)
    assert placed.wagon_hours == pytest.approx(min(costs.values()))
    assert placed.wagon_hours == pytest.approx(costs[round(10 * placed.offset_h)])
    assert wagon_hours_at(section, seed / 10) == pytest.approx(costs[seed])


@pytest.mark.parametrize("seed", range(20))
def test_departure_windows_match_trying_every_pair_of_times(seed):
    section = random_section(seed)
    starts = np.random.default_rng(seed).integers(240, size=2)
    odd, even = ([(start + step) % 240 for step in range(25)] for start in starts)
    placed = place_pickup_trains(
        section,
        odd_windows_h=[(odd[0] / 10, odd[-1] / 10)],
        even_windows_h=[(even[0] / 10, even[-1] / 10)],
    )
    best = min(on_the_clock(section, offset) for offset in {y - x for y in odd for x in even})
    assert placed.wagon_hours == pytest.approx(best)
    assert round(placed.odd_departure_h * 10) in odd
    assert round(placed.even_departure_h * 10) in even


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"run_even_h": [1, 1]}, "run_even_h has 2 values, but 4 stations"),
        ({"stop_even_h": [1, 1, -1, 1]}, r"stop_even_h \(item 3\)"),
        ({"cargo_h": -2}, "cargo_h"),
        ({"even_to_odd": 5}, "even_to_odd must be a list"),
        ({"stop_odd_h": []}, "stop_odd_h is empty"),
    ],
)
def test_impossible_sections_are_refused_by_name(change, words):
    with pytest.raises(YardError, match=words):
        replace(SECOND, **change)
