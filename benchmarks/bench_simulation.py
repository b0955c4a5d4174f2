"""The simple case beside Ciw, and the whole yard for one year and for ten."""

import ciw
import numpy as np
from measuring import seconds, verdict

import yardlib
from yardlib.simulation.lots import measure
from yardlib.simulation.plain import Yard
from yardlib.simulation.traffic import Consist, poisson_traffic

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

trains = yardlib.generate_wagons(200).groupby("train")
consists = [Consist.of(name, list(t["destination"]), list(t["length_m"])) for name, t in trains]
yard = Yard.by_norms(yardlib.Norms(), 1050, 850, 14.7)


def whole_yard(days):
    traffic = poisson_traffic(DAILY, len(consists), days, [0])
    return measure(
        yardlib.simulate_yard(yard, consists, traffic, np.take(MINUTES, traffic.classes)), 0, days
    )


one, ten = seconds(lambda: whole_yard(365)), seconds(lambda: whole_yard(3650), 1)
verdict("a station-year in about 5 s", f"{one:.1f} s", one <= 5)
verdict("ten years, in proportion", f"{ten:.1f} s, {ten / one:.1f} times", ten / one <= 13)
