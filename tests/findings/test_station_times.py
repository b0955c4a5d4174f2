"""Chapter 9's verdicts, on routes whose times are planted."""

import pytest

from yardlib import Route
from yardlib.shell.findings import station_times as findings
from yardlib.shell.settings import Settings, change_settings
from yardlib.shell.workbook.finding import EXAMPLES, STATION
from yardlib.station.delivery import Leg, operation_names


def finding(speed_kmh=33, **section):
    """330 km, for which a day is allowed."""
    legs = (Leg("A–B", "section", 330, speed_kmh, **section),)
    return findings.on_time(Settings(route=Route(legs=legs)))


@pytest.mark.parametrize(("waiting", "phi"), [(0, "0.42"), (840, "1.00")])
def test_up_to_the_deadline_is_on_time(waiting, phi):
    found = finding(waiting_minutes=waiting)
    assert "on time" in found.headline and f"φ = {phi}" in found.headline
    assert "penalty" not in str(found) and found.values["delivery"]["penalty"] == 0


def test_a_delay_has_its_penalty_and_its_remedy():
    found = finding(waiting_minutes=1200)
    assert "late (φ = 1.25): 30.0 hours where 24.0 are allowed" in found.headline
    assert "600,000 UZS" in str(found) and "operation, waiting, by 30%" in str(found)
    assert "make it on time" in found.caveats[0]


def test_a_delay_longer_than_any_operation_has_no_one_remedy():
    said = str(finding(speed_kmh=11, waiting_minutes=1800))
    assert "No one operation" in said and "on time" not in said


def test_a_train_over_a_limit_is_said_beside_the_headline():
    assert finding(max_tonnes=3999).caveats[0] == "The train is too heavy or too long for A–B."
    assert "too heavy" not in str(finding(max_tonnes=4000))


def test_the_route_is_an_example_until_its_legs_are_the_users():
    example, own = findings.on_time(change_settings(Settings(), {"wagons": 40})), finding()
    assert (example.part, example.example, example.simulated) == (EXAMPLES, True, False)
    assert (own.part, own.example) == (STATION, False)
    assert "station norms" in own.caveats[0] and "norm_km_per_day" in own.caveats[1]
    assert "norms (in part)" in str(
        findings.on_time(change_settings(Settings(), {"inspectors": 4}))
    )


def test_every_operation_has_a_name_for_readers():
    assert set(findings.journey(Settings()).timeline["operation"]) == set(operation_names())
