"""Chapter 6's sentences, for trains whose best plan is known."""

from dataclasses import replace

import numpy as np
import planted
import pytest

from yardlib import NoPlanExists, NotEnoughData
from yardlib.shell.findings import sorting_one_train as findings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans

# A published example: two cycles on two tracks with gathering, and three without.
EIGHT = [6, 1, 7, 3, 8, 5, 4, 2]


def sort(*trains, name="", **changes):
    return findings.sort_train(Plans(Workbook(planted.table(trains), **changes)), name)


def test_a_proved_plan_is_optimal_and_gathers_unless_that_is_forbidden():
    found = sort(EIGHT, tracks=2, objective="cycles")
    cycles = findings.method_table(found).set_index("method")["cycles"]
    assert (cycles["search"], cycles["search without gathering"], cycles["Fibonacci"]) == (2, 3, 3)
    assert "needs 8 tracks, not 2" in findings.methods_left_out(found)[0]
    said = findings.answer(found)
    assert "Optimal: proved" in said.caveats[0] and not said.simulated
    assert "lengths of the sorting tracks" in str(said) and "number of" not in str(said)
    forbidden = sort(EIGHT, tracks=2, objective="cycles", gather=False, device="lead")
    assert forbidden.plan.sortings == 3
    assert "lead track. The settings forbid gathering" in findings.about(forbidden)


@pytest.mark.parametrize(("gap", "is_wide"), [(0.05, False), (0.25, True)])
def test_an_unproved_plan_is_best_found_with_its_gap(gap, is_wide):
    found = sort(EIGHT, tracks=2)
    plan = replace(found.plan, lower_bound_minutes=found.plan.minutes / (1 + gap - 1e-6))
    said = str(findings.answer(replace(found, plan=plan)))
    assert "ptimal" not in said and "Best found" in said and f"a gap of {gap:.1%}" in said
    assert ("The gap is wide" in said) == is_wide


def test_the_fewest_tracks_are_roots_of_the_chains():
    found = sort(np.arange(9)[::-1])
    assert list(findings.fewest_tracks(found)["tracks"]) == [9, 3, 3, 2]
    assert "would need 1 track." in findings.in_any_order(found)


def test_a_train_in_order_is_told_so():
    found = sort([1, 1, 2, 3])
    assert "already in order" in findings.answer(found).headline
    assert "minutes" not in str(findings.answer(found))
    assert "already in order" in findings.sheet_opening(found)[0]


def test_a_train_that_does_not_fit_is_passed_over_aloud_unless_it_is_named():
    trains, yard = (EIGHT, [2, 1]), {"tracks": 2, "track_lengths_m": [30]}
    said = findings.answer(sort(*trains, **yard))
    assert said.headline.startswith("Train T1") and "for T0, earlier" in str(said)
    with pytest.raises(NoPlanExists, match="Train T0"):
        sort(*trains, name="T0", **yard)


def test_a_train_whose_order_is_unknown_is_not_planned():
    wagons = planted.table([[2, 1, 3], [3, 1, 2]]).assign(position=[0, 0, 0, 1, 2, 3])
    plans = Plans(Workbook(wagons))
    found = findings.sort_train(plans)
    assert found.train.name == "T1" and "1 train, which is not planned" in findings.about(found)
    with pytest.raises(NotEnoughData, match="order of the wagons"):
        findings.sort_train(plans, "T0")


def test_the_sheet_names_the_tracks_and_hides_no_cut():
    found = sort([2, 1] * 35, tracks=2, track_names=["21", "24a"], objective="cycles", effort=0.1)
    tables = [table for table, _ in findings.sheet_tables(found)]
    assert [len(table) for table in tables] == [60, len(found.plan.cycles[0].cuts()) - 60]
    assert sum(table["wagons"].sum() for table in tables) == 70
    assert set(tables[0]["to_track"]) == {"21", "24a"}
    assert tables[1]["uncouple_after"].iloc[-1] == "#70"
