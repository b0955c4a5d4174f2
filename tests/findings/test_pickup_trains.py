"""Chapter 11's verdicts, on a line of two stations that is worked by hand."""

import pytest

from yardlib import Section
from yardlib.shell.findings import pickup_trains as findings
from yardlib.shell.settings import Settings, change_settings
from yardlib.shell.workbook.finding import EXAMPLES, PAPERS, STATION


def line(even_to_odd=(0, 10), odd_to_even=(6, 0), cargo_h=0.5):
    """Each train is at its first station from 1 to 1.5 h, and at its second from 2.5 to 3."""
    runs, stops = (1, 1, 1), (0.5, 0.5)
    return Section(runs, runs, stops, stops, cargo_h, even_to_odd, odd_to_even)


def finding(section, **changes):
    return findings.best_offset(change_settings(Settings(section=section), changes))


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (line(), "0.5 h before the even one, for 30.0"),
        (line((0, 6), (10, 0)), "0.5 h after the even one, for 30.0"),
        (line(cargo_h=1), "together, for 32.0"),
    ],
)
def test_the_headline_says_which_train_goes_first(section, words):
    assert words in finding(section).headline


def test_crossing_trains_beat_the_schemes_with_a_caveat():
    found = finding(line())
    assert "84% below the paper's better scheme, at 186.0" in found.details[0]
    assert "cross inside" in found.caveats[0] and (found.part, found.example) == (STATION, False)


def test_a_scheme_that_is_best_is_said_to_be():
    assert "as good" in finding(line((10, 0), (0, 0))).details[0]


def test_windows_that_rule_out_the_schemes_are_not_called_a_gain():
    found = finding(line(), even_windows_h=[[0, 0]], odd_windows_h=[[8, 9]])
    assert "the windows rule it out" in found.details[0]
    assert found.caveats == ("Only the allowed windows were searched.",)


def test_the_invented_line_is_an_example_and_what_is_left_of_it_is_named():
    example, own = (
        findings.best_offset(change_settings(Settings(), change))
        for change in ({"cargo_h": 3}, {"even_to_odd": [1, 1, 1, 1]})
    )
    assert (example.part, example.example, example.simulated) == (EXAMPLES, True, False)
    assert "odd_to_even" in own.caveats[-1] and "even_to_odd" not in own.caveats[-1]


def test_the_papers_rule_holds_on_the_examples_but_is_beaten():
    found = findings.papers_rule(findings.example_lines())
    assert found.claims[0].holds and "3 of 3" in found.headline and found.part == PAPERS
    assert f"{1 - 326.8 / 554.8:.0%}" in found.caveats[0]
    assert not findings.papers_rule({"one": line((10, 0), (0, 0))}).caveats


def test_the_papers_rule_can_fail_where_c3_is_positive():
    # The wagons stand 18 h in scheme 1, at an offset of 16 h, and 16 h in scheme 2, at −10 h.
    slow = line((0, 10), (0, 0), cargo_h=(14, 8))
    assert "choose scheme 2" in findings.scheme_choice(slow)
    assert findings.papers_rule({"slow": slow}).claims[0].holds is False


@pytest.mark.parametrize(
    ("odd_to_even", "words"), [(6, "76.0, so the formulas choose scheme 1"), (10, "equal")]
)
def test_the_choice_follows_formula_22(odd_to_even, words):
    assert words in findings.scheme_choice(line(odd_to_even=(odd_to_even, 0)))


def test_a_line_of_three_stations_with_a_cargo_time_for_each_is_the_users_own():
    lists = dict.fromkeys(["run_odd_h", "run_even_h"], (0.5,) * 4)
    lists |= dict.fromkeys(["stop_odd_h", "stop_even_h", "even_to_odd", "odd_to_even"], (1,) * 3)
    settings = change_settings(Settings(), lists | {"cargo_h": [3, 2, 4]})
    assert findings.best_offset(settings).part == STATION
    assert settings.section.even_to_even == ()
