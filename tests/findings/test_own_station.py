"""Waits for stations whose traffic is planted."""

import math

import numpy as np
import pandas as pd
import planted
import pytest
from planted import NO_BREAKS

from yardlib.shell.findings import economics, savings, yard_at_work
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.yard import EXISTING, YardAtWork
from yardlib.simulation.spans import wait_span

QUICK = {"sample_trains": 12, "days": 20, "replications": 4}
# Paper 3's formula 4 for 50 wagons of 14 m in one cut, with the default norms.
ONCE = 0.06 * 1150 / 30 + 0.15 + 0.06 * 250 / 10 + 0.06 * 700 / 7.44 / 2 + 0.06 * 50


def yard_of(wagons, settings="", **changes):
    """Every multi-group train is the same, and takes 60 minutes today."""
    wagons = wagons.copy()
    is_mixed = wagons["destination"] < "D90"
    order = [f"D0{group}" for group in "304213402120"]
    wagons.loc[is_mixed, "destination"] = np.resize(order, is_mixed.sum())
    changes = QUICK | {"existing_minutes": 60} | changes
    return YardAtWork(Plans(Workbook(wagons, settings, **changes)))


def simulated(yard):
    return yard_at_work.waits(yard).values["simulation"]


def queue(multi, single, minutes=60):
    return (multi * minutes**2 + single * ONCE**2) / (2 * (1440 - multi * minutes - single * ONCE))


def week(clock, seed=0, days=7):
    """Multi-group trains at these minutes of every day, among 25 random ones; and the true wait."""
    multi = np.add.outer(1440 * np.arange(days), clock).ravel()
    single = np.random.default_rng(seed).integers(0, 1440 * days, 25 * days)
    trains = [np.arange(12) % 4] * len(multi) + planted.block_trains(len(single))
    # Inspection takes 0.3 minutes a wagon. The week comes twice, and the second is measured.
    ready = np.r_[multi + 0.3 * 12, single + 0.3 * 50]
    holds = np.r_[[60] * len(multi), [ONCE] * len(single)]
    waits = planted.waits(np.r_[ready, ready + 1440 * days, ready + 2880 * days], np.tile(holds, 3))
    return planted.at_minutes(trains, np.r_[multi, single]), waits[len(ready) : -len(ready)].mean()


def test_the_wait_is_that_of_the_files_own_traffic():
    wagons = planted.station(days=60)
    yard, trains = yard_of(wagons, **NO_BREAKS), wagons.groupby("train")["arrived"]
    ready = (trains.first() - trains.first().min()).dt.total_seconds() / 60 + 0.3 * trains.size()
    truth = planted.waits(ready.to_numpy(), np.where(trains.size() == 12, 60, ONCE)).mean()
    traffic = yard.basis.traffic()
    assert traffic["source"] == "file"
    assert list(traffic.values())[:4] == pytest.approx([4, 8, 12, 50], rel=0.02)
    assert simulated(yard)["existing_wait_minutes"] == pytest.approx(truth, rel=0.02)
    assert yard.basis.rates.waiting_minutes == simulated(yard)["existing_wait_minutes"]


@pytest.mark.parametrize(
    ("clock", "ratio"),
    [(60 + 144 * np.arange(10), (0, 0.7)), (1080 + 30 * np.arange(10), (1.5, 9))],
    ids=["timetable", "evening"],
)
def test_trains_keep_their_own_times_and_wait_as_lindleys_recursion_says(clock, ratio):
    wagons, truth = week(clock)
    yard = yard_of(wagons, **NO_BREAKS)
    assert simulated(yard)["existing_wait_minutes"] == pytest.approx(truth)
    assert ratio[0] < truth / queue(10, 25) < ratio[1] and "own days" in yard.note


def test_a_kind_whose_number_is_set_comes_at_random_and_the_other_keeps_its_times():
    clock = 60 + 144 * np.arange(10)
    wagons = week(clock)[0].query("destination < 'D90'")
    assert simulated(yard_of(wagons, **NO_BREAKS))["existing_wait_minutes"] == 0
    experiment = yard_of(wagons, single_group_trains=25).experiment
    traffic = experiment.traffic(0)
    assert set(traffic.minutes[traffic.classes == 0] % 1440) == set(clock)
    assert np.mean(traffic.classes) == pytest.approx(25 / 35, abs=0.02)


@pytest.mark.parametrize("times", ["dates", "set", "none"])
def test_trains_without_times_of_their_own_queue_as_random_ones(times):
    wagons = planted.station(days=40, multi=10, single=25, even=times != "dates")
    changes = {"multi_group_trains": 10, "single_group_trains": 25} if times == "set" else {}
    if times == "dates":
        wagons["arrived"] = wagons["arrived"].dt.normalize()
    wagons = wagons.drop(columns=["arrived"] * (times == "none"))
    yard = yard_of(wagons, days=100, **NO_BREAKS | changes)
    assert simulated(yard)["existing_wait_minutes"] == pytest.approx(queue(10, 25), rel=0.15)
    assert "taken to come at random" in str(yard_at_work.waits(yard))


def test_undated_trains_and_empty_days_are_counted_aloud():
    wagons = planted.station(days=10, even=True)
    wagons.loc[wagons["train"].str.endswith("7"), "arrived"] = pd.NaT
    yard = yard_of(wagons[~wagons["arrived"].between("2025-03-04", "2025-03-06", "left")])
    said = str(yard_at_work.waits(yard))
    assert yard.basis.traffic()["days"] == 10 and "Trains without a date: 12." in said
    assert "few trains or none: 2 of 10" in said


def test_one_shift_is_not_scaled_up_to_a_day():
    yard = yard_of(planted.at_minutes([np.arange(12) % 4] * 12, np.linspace(480, 1020, 12)))
    assert yard.basis.traffic()["multi_group_trains"] == 12
    assert "come within 9 hours" in str(yard_at_work.waits(yard))


def test_a_last_day_that_is_cut_short_gives_the_queue_no_rest():
    clock = np.arange(0, 3600, 120)
    wagons = planted.at_minutes([np.arange(12) % 4] * 60, np.r_[clock, clock + 30])
    yard = yard_of(wagons, existing_minutes=50, **NO_BREAKS)
    assert yard.runs["hump_use"].iloc[:2].tolist() == pytest.approx([100 / 120] * 2, abs=0.01)
    assert yard.runs["wait_minutes"].iloc[:3].tolist() == pytest.approx([10] * 3)
    assert simulated(yard)["existing_wait_minutes"] == pytest.approx(10)


def test_the_interval_over_days_holds_the_long_run_wait():
    clock = 60 + 144 * np.arange(10)
    truth, held = week(clock, days=2000)[1], []
    for seed in range(1, 31):
        yard = yard_of(week(clock, seed)[0], days=7, track_wagons=[70] * 7, tracks=2, **NO_BREAKS)
        _, low, high = wait_span(*yard.own_runs, EXISTING)
        held.append(low < truth < high < 2 * truth)
    assert np.mean(held) >= 0.83


def test_halving_the_traffic_changes_waits_and_money_but_not_the_papers_figures():
    before = economics.papers_sum()
    full, half = (yard_of(planted.station(days=d, multi=160 / d, single=320 / d)) for d in (20, 40))
    waits = [simulated(yard)["existing_wait_minutes"] for yard in (full, half)]
    assert waits[1] < 0.6 * waits[0] and 0.35 < half.saving.per_year / full.saving.per_year < 0.5
    assert 0.3 < economics.own_total(half) / economics.own_total(full) < 0.5
    assert economics.papers_sum() == before
    assert before.values["paper"]["economics_uzs"] == 222_870_095
    assert "31%" in before.headline and "15 km/h gives 53.0 minutes" in before.caveats[0]


def test_a_value_that_is_set_wins_even_if_it_is_the_default(write):
    stored = write("format_version = 1\n[economics]\nmulti_group_trains = 10", "mine.toml")
    yard = yard_of(planted.station(), stored)
    assert yard.experiment.trains_per_day == pytest.approx((10, 8), rel=0.02)
    assert yard.basis.traffic()["source"] == "settings"
    assert "the setting 10 is used; the file gives 4" in str(yard_at_work.waits(yard))


@pytest.mark.parametrize("arrivals", ["sampled", "replayed"])
def test_a_few_days_give_a_wide_interval(arrivals):
    def width(days):
        yard = yard_of(planted.station(days=days, multi=6), arrivals=arrivals)
        own = savings.money_saved(yard).values["economics"]["simulated"]
        return (own["high"] - own["low"]) / own["benefit"] / 2

    assert width(2.5) > 1.96 / math.sqrt(15) > 2 * width(40)


def test_the_wait_falls_faster_than_the_papers_rule_as_theory_says():
    yard = yard_of(planted.station(days=150, multi=10, single=25), days=60, **NO_BREAKS)
    finding = yard_at_work.papers_rule(yard)
    change = finding.values["simulation"]["wait_change_percent"]
    assert change == pytest.approx(100 * (queue(10, 25, 53) / queue(10, 25) - 1), abs=2)
    assert finding.claims[0].verdict == "larger here"
    assert "Solved back from its wait of 42 minutes, that is 14.09" in yard_at_work.papers_queue()


def test_breaks_and_the_assigned_tracks_are_simulated():
    wagons = planted.station()
    plain, broken = (
        yard_of(wagons, **norms) for norms in (NO_BREAKS, {"hump_breaks_minutes": 400})
    )
    assert (
        simulated(broken)["existing_wait_minutes"] > 3 * simulated(plain)["existing_wait_minutes"]
    )
    working = (1440 * 0.97 - 400) / 1440
    assert broken.experiment.load(EXISTING) == pytest.approx(
        plain.experiment.load(EXISTING) / working
    )
    shared = yard_of(wagons, track_wagons=[70] * 5, sorted_on_arrival="none")
    tracks = shared.experiment.yard.tracks
    assert len(tracks) == 8 and len(set(tracks.values())) == 5 and "assigned" in shared.tracks_note
    assert "cannot go on 2 tracks" in yard_of(wagons, track_wagons=[70] * 2).tracks_note


@pytest.mark.parametrize(
    ("span", "verdict"),
    [
        ((-12, -13, -11), "about the same"),
        ((-12, -40, -2), "undecided"),
        ((-30, -40, -20), "larger here"),
    ],
)
def test_a_printed_change_is_confirmed_only_by_a_narrow_interval(span, verdict):
    assert yard_at_work.change_claim("", -12, span, True).verdict == verdict
    assert yard_at_work.change_claim("", -12, span, False).holds is None


def test_traffic_from_a_handful_of_trains_is_not_trusted():
    finding = yard_at_work.waits(yard_of(planted.station(days=0.5)))
    assert "too few trains (6)" in str(finding) and finding.headline.startswith("Too few trains")


def test_the_papers_percentages_stand_beside_the_same_change_whatever_times_are_set():
    yard = yard_of(planted.station(), existing_minutes=90, proposed_minutes=53)
    cycle = yard_at_work.changes(yard).iloc[1]
    assert cycle["printed_percent"] == -12
    assert cycle["simulated_percent"] == pytest.approx(100 * (53 / 60 - 1))
