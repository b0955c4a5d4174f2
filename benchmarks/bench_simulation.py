"""The simple case beside Ciw, and the whole station for one year and for ten."""

import time
from unittest import mock

import ciw
import numpy as np
from measuring import seconds, verdict

import yardlib
from yardlib.sorting.study import train_minutes

DAYS, DAILY, MINUTES = 1000, (10, 25), (60, 14.09)


def by_ciw():
    network = ciw.create_network(
        arrival_distributions={str(n): [ciw.dists.Exponential(n / 1440)] for n in DAILY},
        service_distributions={
            str(n): [ciw.dists.Deterministic(m)] for n, m in zip(DAILY, MINUTES, strict=True)
        },
        number_of_servers=[1],
    )
    ciw.seed(0)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(1440 * DAYS)
    return np.mean([record.waiting_time for record in simulation.get_all_records()])


ours, peer = seconds(lambda: yardlib.simulate_hump(DAILY, MINUTES, days=DAYS)), seconds(by_ciw)
verdict(
    "the simple case, no slower than Ciw",
    f"{ours:.2f} s against {peer:.2f} s, {peer / ours:.1f} times as fast",
    ours <= peer,
)

GROUPS = [f"D{number:02}" for number in range(1, 13)]
STATION = {
    "outgoing": [
        {"name": "Two groups", "groups": GROUPS[6:8], "own_tracks": True},
        {"name": "Pick-up", "groups": GROUPS[8:]},
        *({"name": group, "groups": [group]} for group in GROUPS[:6]),
    ],
    "receiving_tracks": 10,
    "receiving_crews": 3,
    "hump_locomotives": 2,
    "forming_locomotives": 4,
    "departure_tracks": 10,
    "departure_crews": 3,
    "form_on": "lead",
}


def whole_station(years):
    """The seconds of `run_yard` with both its tables, without planning; and those of planning."""
    wagons = yardlib.generate_wagons(12_900 * years, trains_per_day=35)[: 730_000 * years]
    settings, planning = yardlib.change_settings(yardlib.Settings(), STATION), []

    def timed(*arguments):
        start = time.perf_counter()
        minutes = train_minutes(*arguments)
        planning.append(time.perf_counter() - start)
        return minutes

    def run():
        found = yardlib.run_yard(wagons, settings)
        return found.wagons, found.operations

    with mock.patch("yardlib.sorting.study.train_minutes", timed):
        return seconds(run, 1) - sum(planning), sum(planning), len(planning)


(one, planning, plans), (ten, *_) = whole_station(1), whole_station(10)
figure = f"{one:.1f} s, besides {planning:.1f} s for {plans:,} plans"
verdict("a station-year in about 5 s", figure, one <= 5.5)
verdict("ten years, in proportion", f"{ten:.1f} s, {ten / one:.1f} times", ten / one <= 13)
