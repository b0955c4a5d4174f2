"""Chapter 10's verdicts, on planted flows and costs."""

from dataclasses import replace

import planted
import pytest

from yardlib.shell.findings import track_capacity as findings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, STATION

# An hour of formation costs 1,000 a wagon, so a second track saves 73,000 a year on a flow of 1.
RATES = {"wagon_hour_rate": 500, "locomotive_hour_rate": 500 * 57}
FLOWS = {"A": 200, "B": 90, "C": 10}


def test_the_paying_flow_is_the_planted_one():
    book = Workbook(track_cost=73_000 * 150 * 10, **RATES)
    finding = findings.second_track(book.settings)
    assert "within 10 years from a flow of 150 wagons" in finding.headline
    assert finding.caveats == ("Rests on defaults: times of formation.",)
    assert (finding.part, finding.example) == (STATION, False)


def test_a_track_that_saves_nothing_never_pays():
    settings = Workbook(wagon_hour_rate=0, locomotive_hour_rate=0).settings
    assert "never pays" in findings.second_track(settings).headline


def test_the_users_flows_on_invented_tracks_are_an_example_but_not_simulated():
    finding = findings.track_use(Workbook(flows=FLOWS))
    assert (finding.part, finding.example, finding.simulated) == (EXAMPLES, True, False)
    assert "classification tracks" in finding.caveats[0]


@pytest.mark.parametrize(
    ("tracks", "headline", "result"),
    [
        (4, "4 tracks gives a second one to 1 of 3", "saves about 14.6 million"),
        (3, "3 tracks gives a second one to 0 of 3", "neither saves nor costs"),
        (2, "2 tracks gives a shared one to 2 of 3", "costs about 21.9 million"),
    ],
)
def test_spare_tracks_save_and_shared_ones_cost(tracks, headline, result):
    finding = findings.track_use(Workbook(flows=FLOWS, track_wagons=[70] * tracks, **RATES))
    assert headline in finding.headline and result in str(finding)
    assert finding.part == STATION and "classification tracks" not in str(finding)


def test_tracks_that_cannot_be_assigned_give_a_reason():
    finding = findings.track_use(Workbook(flows=FLOWS, track_wagons=[58, 58, 58]))
    assert "cannot be assigned: the tracks are too few or too short" in finding.headline
    assert not finding.values


def test_flows_without_dates_or_arrivals_are_said_beside_the_headline():
    def caveats(book):
        return " ".join(findings.track_use(book).caveats)

    wagons = planted.station(days=3)
    undated, dated, departed = (
        Workbook(wagons.drop(columns="arrived")),
        *map(Workbook, [wagons] * 2),
    )
    departed.data = replace(departed.data, arrival_note="The times are departures.")
    assert "no dates" in caveats(
        undated
    ) and "Rests on defaults: classification tracks, times of formation, multi" in caveats(undated)
    assert "trains a day" not in caveats(dated) and "departures" not in caveats(dated)
    assert "The times are departures." in caveats(departed)


def test_three_of_the_papers_five_critical_flows_agree():
    finding = findings.critical_flows(findings.printed_points())
    (claim,) = finding.claims
    assert claim.printed == "250; 480; 220; 1,420; 450"
    assert claim.found == "240; 480; 288; 1,440; 720"
    assert "3 of 5" in claim.verdict and claim.holds is None and finding.part == PAPERS


@pytest.mark.parametrize(("factor", "holds"), [(1.04, True), (0.96, True), (1.06, False)])
def test_planted_readings_hold_only_if_they_are_near(factor, holds):
    points = findings.printed_points()
    points["printed"] = factor * points["recomputed"]
    assert findings.critical_flows(points).claims[0].holds is holds
