from dataclasses import replace

import pytest

from yardlib import Leg, Norms, Route, YardError, time_delivery

SECTION = Leg("A–B", "section", length_km=330, speed_kmh=55)


def test_the_worked_examples():
    norms = Norms()
    assert norms.flat_sorting(wagons=65, cuts=8) == pytest.approx(27.94)
    assert norms.humping(57 * 15, cuts=28) == pytest.approx(6.77, abs=0.005)
    assert norms.hump_capacity(57, 15) == pytest.approx((1440 * 0.97 - 90) * 57 / 15)


def test_each_kind_of_station_adds_up_by_hand():
    receiving, inspection, dispatch = 10.5, 0.015 * 50 * 60 / 3 + 2, 49
    forming = (1.6 + 0.1 * 50) + 0.04 * 50 + (4 + 0.08 * 50) + inspection
    hump = (0.06 * 1150 / 30 + 0.15) + 1.5 + 0.06 * 50 * 14.7 / 7.44 * (1 - 1 / 40) + 3
    flat = 0.73 * 20 + 0.34 * 50 + 3
    for kind, work in {"pass": 0, "hump": hump + forming, "flat": flat + forming}.items():
        legs = (SECTION, Leg("B", kind, waiting_minutes=7))
        delivery = time_delivery(Route(wagons=50, cuts=20, legs=legs))
        assert delivery.running_minutes == 360
        assert delivery.station_minutes == pytest.approx(
            receiving + inspection + 7 + work + dispatch
        )


@pytest.mark.parametrize(
    ("hours", "percent"), [(23, 0), (24, 0), (24.01, 6), (48, 6), (49, 12), (500, 30)]
)
def test_the_penalty_is_for_each_day_begun_up_to_a_ceiling(hours, percent):
    legs = (replace(SECTION, speed_kmh=330 / hours),)
    delivery = time_delivery(Route(charge=100, legs=legs))
    assert (delivery.coefficient, delivery.penalty) == pytest.approx((hours / 24, percent))


def test_the_advised_cut_brings_the_consignment_exactly_on_time():
    route = Route()
    advice = time_delivery(route).shortening().iloc[0]
    kept = 1 - advice["cut_needed_percent"] / 100
    legs = [
        replace(leg, accumulation_minutes=leg.accumulation_minutes * kept) for leg in route.legs
    ]
    assert advice["operation"] == "accumulation"
    assert time_delivery(replace(route, legs=tuple(legs))).coefficient == pytest.approx(1)


def test_the_weight_and_length_check_counts_the_wagons_too_many():
    limits = [(4000, 735), (3600, 0), (0, 700)]
    legs = tuple(replace(SECTION, max_tonnes=t, max_length_m=m) for t, m in limits)
    check = time_delivery(Route(wagons=50, tonnes=4000, legs=legs)).train_check
    assert list(check["excess_wagons"]) == [0, 5, 3]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Leg("B", "hump", waiting_minutes=-1), "waiting_minutes"),
        (lambda: Leg("B", "section", length_km=5), "speed_kmh"),
        (lambda: Leg("B", "pass", accumulation_minutes=5), "accumulation_minutes does not apply"),
        (lambda: Leg("B", "port"), "kind"),
        (lambda: Route(cuts=99), "cuts"),
        (lambda: Route(legs=()), "section"),
        (lambda: Norms(inspectors=0), "inspectors"),
    ],
)
def test_impossible_input_is_refused_by_name(make, words):
    with pytest.raises(YardError, match=words):
        make()
