"""Chapter 8's verdicts, on planted times and a planted wrong formula."""

import pandas as pd
import pytest

from yardlib.shell.findings import simultaneous_formation as findings
from yardlib.shell.settings import Settings, change_settings
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS
from yardlib.sorting.simultaneous import METHODS, compare_methods


def quickest(minutes, **changes):
    last = pd.DataFrame({"stops": 7, "method": METHODS, "collection_tracks": (7, 4, 3)})
    compared = pd.concat([last.assign(stops=6, minutes=1), last.assign(minutes=minutes)])
    return findings.quickest_method(compared, 2, change_settings(Settings(), changes))


@pytest.mark.parametrize("method", METHODS)
def test_the_quickest_method_at_the_most_stops_is_named(method):
    finding = quickest([80 if name == method else 100 for name in METHODS])
    assert f"2 trains of 7 stops, the {method} method is the quickest, at 80" in finding.headline
    assert finding.caveats == ("Rests on defaults: shunting speeds and distances.",)
    assert finding.simulated and finding.part == EXAMPLES


def test_a_close_second_stands_beside_the_headline():
    finding = quickest([120, 100, 101], pull_speed_kmh=8)
    assert finding.caveats[0] == "The geometric method is about as quick."


def test_with_one_stop_no_method_wins():
    finding = findings.quickest_method(compare_methods([1], 2, 10, 0), 2, Settings())
    assert finding.headline.startswith("All three methods take")


def test_the_papers_track_counts_hold_once_rounded_up():
    finding = findings.track_counts()
    (claim,) = finding.claims
    assert claim.printed.endswith("16; 5.16; 4.09")
    assert (claim.found, claim.holds) == ("16; 6; 5", True)
    assert finding.part == PAPERS and not finding.simulated


def test_a_wrong_formula_is_caught(monkeypatch):
    printed = findings._printed_tracks
    monkeypatch.setattr(findings, "_printed_tracks", lambda g: [g, g**0.5, printed(g)[2]])
    finding = findings.track_counts()
    # Two tracks have three routes, but √4 allows four.
    assert finding.claims[0].holds is False and "fail at 4 stops" in finding.headline
