"""Chapter 4's verdicts, on the paper's table and on tables with planted faults."""

import pytest

from yardlib import YardError
from yardlib.paper.printed import printed_table1
from yardlib.paper.table1 import recompute_table1
from yardlib.shell.findings import table1
from yardlib.shell.workbook.finding import PAPERS


def table(**printed):
    rows = printed_table1()
    for row, minutes in printed.items():
        rows.loc[int(row.removeprefix("row")), "printed_minutes"] = minutes
    return recompute_table1(rows)


def test_the_papers_total_is_missed_by_one_row_that_is_likely_a_misprint():
    finding = table1.total_time(table(), 0.025)
    (claim,) = finding.claims
    assert (claim.printed, claim.found) == ("52.9 min", "55.14 min; 53.0 at 15 km/h")
    assert claim.holds is None and finding.part == PAPERS
    assert "15 km/h gives 53.0 minutes" in finding.caveats[0]
    assert "20 of 21" in str(finding) and "(cycle 1, pull) is printed as 2.20" in str(finding)


def test_a_table_without_a_fault_holds():
    finding = table1.total_time(table(row2=4.34), 0.025)
    assert finding.claims[0].holds is True and "misprint" not in str(finding)


@pytest.mark.parametrize(
    ("printed", "verdict"), [({"row2": 3}, "1 row differs"), ({"row7": 9}, "2 rows differ")]
)
def test_a_fault_that_the_speed_does_not_mend_is_not_blamed_on_it(printed, verdict):
    finding = table1.total_time(table(**printed), 0.025)
    assert (finding.claims[0].holds, finding.claims[0].verdict) == (False, verdict)
    assert not finding.caveats


def test_only_a_speed_that_gives_the_printed_time_is_said_to_match():
    assert "2.21 min, and the whole table 53.00. That matches" in table1.other_speed(
        table(), 15, 0.025
    )
    assert "does not give" in table1.other_speed(table(), 10, 0.025)


def test_a_negative_tolerance_is_refused():
    with pytest.raises(YardError, match="tolerance_minutes"):
        table1.total_time(table(), -1)
