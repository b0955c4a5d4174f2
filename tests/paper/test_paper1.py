from dataclasses import replace

import pytest

from yardlib import YardError
from yardlib.paper.economics import Economics, annual_benefit, hump_changes, sensitivity
from yardlib.paper.printed import printed_figures, printed_table1
from yardlib.paper.table1 import recompute_table1


def test_table_1_agrees_with_the_print_but_for_two_rows():
    table = recompute_table1(printed_table1())
    differing = table[table["difference"].abs() > 0.0101]
    assert len(table) == 21
    assert list(differing["minutes"].round(2)) == [4.34, 3.12]
    assert round(table["minutes"].sum(), 2) == 55.14


def test_the_first_pull_at_15_kmh_gives_the_printed_time():
    minutes = recompute_table1(printed_table1(), first_pull_kmh=15)["minutes"]
    assert (minutes[2], minutes.sum()) == pytest.approx((2.20, 53.00), abs=0.01)


def test_the_printed_minutes_are_not_used_in_the_recomputation():
    blank = recompute_table1(printed_table1().assign(printed_minutes=0))
    assert round(blank["minutes"].sum(), 2) == 55.14


def test_with_the_papers_roundings_every_formula_gives_the_printed_value():
    printed = {int(n): value for n, value in printed_figures()["paper1"]["formulas"].items()}
    assert annual_benefit(Economics(), rounded=True).by_formula().to_dict() == printed
    assert printed[27] == 222_870_095


def test_without_roundings_and_with_the_recomputed_table():
    minutes = recompute_table1(printed_table1())["minutes"].sum()
    assert round(annual_benefit(Economics()).total) == 222_253_429
    assert round(annual_benefit(Economics(proposed_minutes=minutes)).total) == 154_425_855


def test_capacity_and_cycle_changes():
    assert list(hump_changes(Economics())["change_percent"].round(1)[:2]) == [13.2, -11.7]


def test_the_fuel_rate_swings_the_total_by_its_own_term():
    swings = sensitivity(Economics(), 0.1).set_index("input")
    fuel = 5797 * 20 * 7 / 60 * 10 * 365
    assert swings.loc["fuel_rate"].diff().iloc[1] == pytest.approx(0.2 * fuel)
    assert set(swings.index[:2]) == {"existing_minutes", "proposed_minutes"}


def test_a_negative_rate_is_refused_by_name():
    with pytest.raises(YardError, match="fuel_rate"):
        replace(Economics(), fuel_rate=-1)
