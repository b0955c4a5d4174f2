"""Chapter 7's verdicts, for trains whose needs are planted."""

import numpy as np
import planted
import pytest

from yardlib import Timing, plan_sorting
from yardlib.shell.findings import how_many_tracks as findings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans

QUICK = {"most_tracks": 5, "days": 10, "replications": 2}
LEAD = Timing(device="lead", lead_minutes_per_wagon=2)


def backwards(groups, each=1):
    """Each group is a chain, so one cycle needs a track for each."""
    return np.repeat(np.arange(groups)[::-1], each)


def study_of(trains, small_share=0.05, **changes):
    book = Workbook(planted.table(trains), **QUICK | changes)
    return findings.TrackStudy(Plans(book), small_share)


def test_three_groups_gain_nothing_from_a_fifth_track():
    said = findings.answer(study_of([backwards(3)] * 39))
    assert said.claims[0].holds is True and "saves 0.0 ± 0.0 minutes" in said.headline
    # Three wagons on two tracks put two on one.
    assert "within three cycles has 2 tracks of 28 m" in said.headline
    assert said.values["tracks"]["more_than_four_do_not_pay"] == "holds"
    assert "number of sorting tracks, lengths" in str(said) and not said.simulated


def test_five_long_groups_on_a_slow_lead_gain_from_a_fifth_track():
    slow = {"device": "lead", "flat_minutes_per_wagon": 2}
    said = findings.answer(study_of([backwards(5, 4)] * 10, **slow))
    assert said.claims[0].holds is False and "save real time" in said.headline
    few = findings.answer(study_of([backwards(5, 4)] * 3 + [backwards(3, 4)] * 7, **slow))
    assert few.claims[0].holds is None and "undecided" in few.headline


def test_a_fifth_track_is_needed_if_four_cannot_hold_the_trains():
    study = study_of([backwards(5)] * 5 + [backwards(2)] * 5, track_lengths_m=[14])
    said = findings.answer(study)
    assert said.claims[0].holds is False and "four serve 50% of the trains" in said.headline
    assert "own tracks serve 5 of 10" in said.headline and said.tile.figure == "50%"
    assert "pay" not in str(said)


def test_every_yard_is_timed_on_the_same_trains_and_the_rest_are_counted():
    study = study_of([backwards(2)] * 10 + [backwards(3)] * 2, track_lengths_m=[14])
    assert list(study.savings["served_percent"].round()) == [83, 100, 100, 100]
    assert study.savings["optimal_minutes"].nunique() == 1
    assert "without 2 of 12 trains" in str(findings.answer(study))


def test_few_trains_get_no_headline_and_no_price():
    study = study_of([backwards(3)] * 3)
    said = findings.answer(study)
    assert "No tracks are advised" in said.headline and not said.tile
    assert said.claims[0].holds is None and said.values["tracks"]["for_95_percent"] is None
    assert "worth a year" not in findings.priced_savings(study)[0]


def test_tracks_that_serve_no_train_leave_the_tables_empty():
    study = study_of([backwards(6)] * 10, track_lengths_m=[14])
    assert findings.priced_savings(study)[0]["best found, min"].isna().all()
    assert findings.answer(study).claims[0].holds is None


def evenly(trains, **changes):
    """Four trains a day that never queue."""
    wagons = planted.at_minutes(trains, 60 + 360 * np.arange(len(trains)))
    book = Workbook(wagons, **QUICK | planted.NO_BREAKS | changes)
    return findings.TrackStudy(Plans(book))


def best(train, tracks, **keywords):
    return plan_sorting(train, tracks, wagon_length_m=14, gather=True, **keywords).minutes


def test_a_track_is_priced_as_the_saving_is_unless_the_yard_is_overloaded():
    train = backwards(3, 4)
    third = findings.priced_savings(evenly([train] * 20))[0].set_index("tracks").loc[3]
    assert third["saved_minutes"] == pytest.approx(best(train, 2) - best(train, 3))
    expected = planted.yearly(4, 12, third["saved_minutes"])
    assert third["worth a year"] == pytest.approx(expected, rel=0.005) and expected > 0
    table, caption = findings.priced_savings(study_of([backwards(3)] * 10, multi_group_trains=200))
    assert "worth a year" not in table and "overloaded" in caption


@pytest.mark.parametrize(("cost", "words"), [(0.5, "That pays."), (2, "That does not pay.")])
def test_only_money_says_whether_a_track_pays(cost, words):
    train = backwards(5, 6)
    earned = planted.yearly(4, 30, best(train, 4, timing=LEAD) - best(train, 5, timing=LEAD))
    study = evenly(
        [train] * 20, track_cost=10 * cost * earned, device="lead", flat_minutes_per_wagon=2
    )
    said = findings.answer(findings.TrackStudy(study.plans, small_share=0.5))
    assert "save little time" in said.headline and said.headline.endswith(words)
    assert said.headline.count("pay") == 1 and earned > 0


def test_advice_has_its_own_minutes_and_saving_and_the_tile_is_the_stations():
    train = np.random.default_rng(0).permutation(backwards(4, 2))
    said = findings.answer(evenly([train] * 40, tracks=4))
    found = said.values["tracks"]
    minutes = best(train, found["for_95_percent"], track_length_m=found["length_for_95_percent_m"])
    today = plan_sorting(train, 4, method="fibonacci", wagon_length_m=14).minutes
    assert found["advised_minutes"] == pytest.approx(minutes) and f"{minutes:.1f}" in said.headline
    assert found["advised_saving"] == pytest.approx(planted.yearly(4, 8, today - minutes))
    assert "would lose about" in said.headline and "station's tracks" in said.tile.caption


def test_tracks_advised_for_95_percent_serve_as_many_of_the_trains_to_come():
    # No yard serves a train that its tracks cannot hold, and two groups need no more than that.
    rng, served = np.random.default_rng(0), []
    for _ in range(12):
        trains = [np.r_[[1] * size, 0] for size in rng.integers(1, 101, 39)]
        study = study_of(trains)
        served.append(min(2 * (study.usual["track_length_m"] // 14) - 1, 100))
    assert np.mean(served) >= 95
    few = study_of(trains[:20])
    assert few.advice is None and few.usual["expected_percent"] == 100 * 19 // 21


def test_a_few_trains_that_all_fit_do_not_show_that_more_tracks_are_needless():
    assert findings.remark(study_of([backwards(3)] * 10, track_lengths_m=[42]))[0] == "undecided"
    assert findings.remark(study_of([backwards(3)] * 80, track_lengths_m=[42]))[0] == "holds"
