"""The one saving, on stations whose truth is planted."""

import math

import numpy as np
import pandas as pd
import planted
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from yardlib import Economics, Timing, plan_sorting
from yardlib.retired import price_plans
from yardlib.shell.findings import economics, savings, yard_at_work
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.yard import YardAtWork
from yardlib.words import money, to_margin

MIXED = np.array([3, 0, 4, 2, 1, 3, 4, 0, 2, 1])
IN_ORDER = np.sort(MIXED)


def yard_of(trains, gap=240, columns=(), **changes):
    """Trains at even gaps, so that by default none waits."""
    wagons = planted.at_minutes(trains, 10 + gap * np.arange(len(trains)), **dict(columns))
    return YardAtWork(Plans(Workbook(wagons, **{"days": 5} | planted.NO_BREAKS | changes)))


def minutes(train, method, tracks=3, **keywords):
    keywords = {"method": method, "wagon_length_m": 14, "gather": True} | keywords
    return plan_sorting(train, tracks, **keywords).minutes


def gain(train, baseline="fibonacci", **keywords):
    return minutes(train, baseline, **keywords) - minutes(train, "optimal", **keywords)


def saving_of(yard):
    return savings.minutes_saved(yard).values["saving"]


@pytest.mark.parametrize(
    ("changes", "keywords"),
    [
        ({}, {}),
        ({"device": "lead"}, {"timing": Timing(device="lead")}),
        ({"baseline": "radix"}, {"baseline": "radix"}),
        ({"baseline": "by-group", "tracks": 5}, {"baseline": "by-group", "tracks": 5}),
    ],
)
def test_the_saving_is_the_worth_of_the_minutes_between_two_plans(changes, keywords):
    found, saved = saving_of(yard_of([MIXED] * 30, **changes)), gain(MIXED, **keywords)
    assert found["minutes_per_train"] == pytest.approx(saved) and saved > 0
    assert found["per_year"] == pytest.approx(planted.yearly(6, 10, saved))
    assert found["baseline"] == changes.get("baseline", "fibonacci")


@pytest.mark.parametrize(
    ("trains", "changes"),
    [
        ([IN_ORDER] * 30, {}),
        ([IN_ORDER] * 30, {"existing_minutes": 60}),
        ([MIXED] * 30, {"baseline": "optimal"}),
        ([np.r_[[1] * 20, 2, [1] * 34]] * 30, {}),
    ],
    ids=["in order", "in order and timed", "best already", "one stray wagon"],
)
def test_where_nothing_can_be_saved_the_saving_is_nothing(trains, changes):
    yard = yard_of(trains, **changes)
    found, finding = saving_of(yard), savings.money_saved(yard)
    assert (found["per_year"], found["minutes_per_train"], *found["interval"]) == (0, 0, 0, 0)
    assert "would save nothing" in finding.headline and not finding.tile


def test_without_multi_group_trains_the_saving_is_nothing():
    yard = yard_of(planted.block_trains(30))
    assert saving_of(yard)["per_year"] == 0 and savings.money_saved(yard) is None


def test_trains_in_order_earn_nothing_beside_those_that_do():
    yard = yard_of([MIXED, IN_ORDER] * 15)
    assert saving_of(yard)["per_year"] == pytest.approx(planted.yearly(3, 10, gain(MIXED)))
    assert saving_of(yard)["minutes_per_train"] == pytest.approx(gain(MIXED) / 2)
    assert "no sorting on either side: 15 of 30" in str(savings.minutes_saved(yard))
    timed = savings.minutes_saved(yard_of([MIXED, IN_ORDER] * 15, existing_minutes=60))
    assert "(Fibonacci) takes 60.0" in timed.headline


@pytest.mark.parametrize("factor", [0.5, 1.1, 2])
@pytest.mark.parametrize("measured", [True, False])
def test_a_stations_own_times_scale_both_sides_and_are_never_one_of_them(factor, measured):
    today = factor * minutes(MIXED, "fibonacci")
    told = {"existing_minutes": today}
    if measured:
        told = {"columns": {"sorting_minutes": [today] * 10 + [math.nan] * 20}}
    yard = yard_of([MIXED] * 30, **told)
    found = saving_of(yard)
    assert found["factor"] == pytest.approx(factor)
    assert found["per_year"] == pytest.approx(factor * planted.yearly(6, 10, gain(MIXED)))
    assert ("far from 1" in str(savings.minutes_saved(yard))) == (factor != 1.1)
    table = yard_at_work.variant_table(yard).set_index("variant")["sorting_minutes"]
    assert table["today: Fibonacci, 3 tracks"] == pytest.approx(today)
    assert table["best found, 2 tracks"] == pytest.approx(factor * minutes(MIXED, "optimal", 2))


def test_a_few_measured_times_are_shown_but_not_used():
    yard = yard_of([MIXED] * 30, columns={"sorting_minutes": [40, 50] + [math.nan] * 28})
    assert saving_of(yard)["factor"] == 1
    assert "Trains with a measured time: 2" in str(savings.minutes_saved(yard))
    table = savings.measured_table(yard.plans).set_index("train")
    assert list(table["measured, min"]) == [45, 40, 50]


@settings(max_examples=8)
@given(st.lists(st.integers(0, 1439), min_size=10, max_size=16, unique=True), st.integers(0, 9))
def test_the_waiting_saved_is_that_of_lindleys_recursion(clock, seed):
    rng = np.random.default_rng(seed)
    trains = [rng.permutation([0, 1, 2, 3, 4, 0, 1]) for _ in clock]
    wagons = planted.at_minutes(trains * 2, np.r_[clock, np.add(clock, 1440)])
    found = saving_of(YardAtWork(Plans(Workbook(wagons, days=2, **planted.NO_BREAKS))))
    costs = []
    for method in ("fibonacci", "optimal"):
        holds = [minutes(t, method) if any(np.diff(t) < 0) else 0 for t in trains]
        ready = np.concatenate([np.add(clock, 1440 * day) for day in range(4)])
        waited = planted.waits(ready, holds * 4)[-len(clock) :].sum()
        costs.append(planted.yearly(1, 7, sum(holds)) + 365 * 971 * 7 * waited / 60)
    assert found["per_year"] == pytest.approx(costs[0] - costs[1], rel=1e-6)


# On three tracks of 56 m, Fibonacci plans fit only the short train.
SHORT, TIGHT = np.array([3, 2, 1, 0]), {"track_lengths_m": [56]}


def test_a_train_that_the_present_method_cannot_fit_earns_nothing_and_is_counted():
    yard = yard_of([SHORT, SHORT, MIXED] * 10, **TIGHT)
    saved = gain(SHORT, track_length_m=56)
    assert saving_of(yard)["per_year"] == pytest.approx(planted.yearly(4, 4, saved))
    assert "does not fit 10 of 30 trains" in str(savings.minutes_saved(yard))


def test_if_most_trains_have_no_present_plan_the_sum_is_withheld():
    yard = yard_of([SHORT, MIXED, MIXED] * 10, **TIGHT)
    finding = savings.minutes_saved(yard)
    assert "usable at all: they fit 30 of 30 trains" in finding.headline and "only 10" in str(
        finding
    )
    assert finding.values["saving"]["per_year"] is None and savings.money_saved(yard) is None
    assert yard.benefits().empty
    assert "so it has no wait" in yard_at_work.waits(yard).headline


@pytest.mark.parametrize(
    ("trains", "changes", "words"),
    [(9, {}, "and 9 can be planned"), (30, {"track_lengths_m": [28]}, "for 0 of the 30")],
)
def test_a_saving_on_too_few_trains_is_withheld(trains, changes, words):
    yard = yard_of([MIXED] * trains, **changes)
    assert words in savings.minutes_saved(yard).headline and savings.money_saved(yard) is None
    assert saving_of(yard)["per_year"] is None


def test_an_overloaded_yard_is_not_priced():
    yard = yard_of([MIXED] * 144, gap=20, sorted_on_arrival="all")
    load = 72 * minutes(MIXED, "fibonacci") / 1440
    assert f"(hump, at {load:.0%}), so no saving is priced" in savings.money_saved(yard).headline
    assert "overloaded" in yard_at_work.waits(yard).headline
    assert saving_of(yard)["per_year"] is None
    assert math.isnan(economics.own_values(yard)["economics"]["benefit"])
    assert "cannot be tested" in yard_at_work.papers_rule(yard).headline


def test_trains_beyond_the_sample_take_the_minutes_of_planned_ones_like_them():
    yard = yard_of([MIXED, SHORT] * 90, sample_trains=40)
    truth = planted.yearly(3, 10, gain(MIXED)) + planted.yearly(3, 4, gain(SHORT))
    low, high = saving_of(yard)["interval"]
    assert low < truth < high < 2 * truth
    assert "40 were planned" in str(savings.minutes_saved(yard))


@pytest.mark.parametrize("arrivals", ["sampled", "replayed"])
def test_a_train_of_unknown_order_is_not_planned_as_it_is_listed(arrivals, write):
    rows = [["train,position,destination,arrived"], ["train,D0,D1,D2,D3,D4,arrived"]]
    for number in range(30):
        when = pd.Timestamp("2025-03-01 00:10") + pd.Timedelta(hours=4 * number)
        listed = [f"T{number},{place},D{group},{when}" for place, group in enumerate(MIXED, 1)]
        rows[number % 2] += [f"T{number},2,2,2,2,2,{when}"] if number % 2 else listed
    files = [write("\n".join(lines), f"{place}.csv") for place, lines in enumerate(rows)]
    book = Workbook(files, arrivals=arrivals, default_length_m=14)
    yard = YardAtWork(Plans(book))
    assert len(book.station.unordered_trains) == 15 == len(yard.trains)
    assert saving_of(yard)["minutes_per_train"] == pytest.approx(gain(MIXED))


def test_sizes_and_rates_that_are_set_win_over_the_file():
    found = saving_of(yard_of([MIXED] * 30, multi_group_wagons=57, days_per_year=73))
    assert found["per_year"] == pytest.approx(planted.yearly(6, 57, gain(MIXED)) / 5)


def test_every_table_and_key_has_the_same_sum():
    yard = YardAtWork(Plans(Workbook(planted.station(days=7), days=7)))
    finding = savings.money_saved(yard)
    found, older = finding.values["saving"], finding.values["economics"]
    shown = to_margin(found["per_year"], found["margin"])
    *parts, whole = savings.priced_table(yard)["worth a year"]
    variants = yard_at_work.benefit_table(yard).set_index("variant")["benefit"]
    assert whole == sum(parts) == variants["best found, 3 tracks"] == shown
    assert money(shown, "UZS") == finding.tile.figure and finding.tile.figure in finding.headline
    assert [row["benefit"] for row in older["measured"]] == [0, *[found["per_year"]] * 2]
    assert older["simulated"]["benefit"] == found["per_year"]
    assert yard_at_work.waits(yard).values["saving"] == found
    assert "not this station's saving" in economics.own_sum(yard)


def test_the_headline_names_the_defaults_that_it_rests_on():
    undated = planted.station().drop(columns="arrived")
    changes = {"fuel_rate": 1, "currency": "EUR", "inspectors": 2, "sample_trains": 12, "days": 5}
    finding = savings.money_saved(YardAtWork(Plans(Workbook(undated, **changes))))
    caveats = " ".join(finding.caveats)
    assert "multi-group trains a day" in caveats and "present method of sorting" in caveats
    assert "fuel price" not in caveats and "wagons in a multi-group train" not in caveats
    assert "in UZS, not EUR" in caveats and "station norms (in part)" in caveats
    assert "wagon-hour rate" in caveats and not finding.simulated
    assert finding.headline.startswith("No sum is headlined") and not finding.tile


def test_the_released_table_of_steps_is_the_papers_arithmetic():
    plans = pd.DataFrame({"fibonacci": [54.0, 58.0] * 10, "optimal": [52.0, 54.0] * 10})
    table = price_plans(plans, Economics())
    assert list(table["benefit"]) == pytest.approx([222_253_429 * m / 7 for m in (4, 7, 3)])
    plans.loc[:3, ["fibonacci", "optimal"]] = np.nan
    assert price_plans(plans, Economics())["benefit"][1] == pytest.approx(0.8 * 222_253_429)
    short = pd.DataFrame({"fibonacci": [25] * 3 + [np.nan] * 21, "optimal": [22] * 3 + [70] * 21})
    (row,) = price_plans(short, Economics()).to_dict("records")
    assert (row["to"], row["trains"], row["after_minutes"]) == ("optimal", 24, 64)
    assert price_plans(short.assign(optimal=short["fibonacci"]), Economics()).empty


def test_estimates_keep_no_more_digits_than_their_margin_allows():
    assert money(364_123_456, "UZS", 4e6) == "364 million UZS"
    assert money(-364_123_456, "UZS", 1.4e8) == "−360 million UZS"
    assert (to_margin(1234.5, 2000), to_margin(0.012345, 0)) == (1200, 0.0123)
