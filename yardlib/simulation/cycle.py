"""The hump's cycle: like trains that are always ready, humped one after another."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from yardlib.simulation.engine import run_station
from yardlib.simulation.model import Linear, YardModel
from yardlib.simulation.tables import operation_table
from yardlib.simulation.traffic import Consists, Traffic

# An odd number, so that each of two locomotives has as many intervals as the other.
_TRAINS = 5


@dataclass(frozen=True, eq=False)
class HumpCycle:
    """The `operations` in minutes, the mean interval between trains, and the wagons a day."""

    locomotives: int
    operations: pd.DataFrame
    interval_minutes: float
    capacity_wagons: float


def hump_cycle(
    model: YardModel, wagons: int, humping_minutes: float, locomotives: int
) -> HumpCycle:
    """The cycle of the model's hump for trains of this size, with so many locomotives."""
    times = replace(model.times, receiving=Linear(), arrival_inspection=Linear())
    hump = YardModel(times, counts={"hump_locomotive": locomotives})
    train = Consists.listed([""], [wagons], [""] * wagons, np.ones(wagons))
    zeros, minutes = np.zeros(_TRAINS, int), np.full(_TRAINS, humping_minutes)
    log = run_station(hump, train, Traffic(zeros, zeros, zeros), minutes, zeros > 0, lambda _: 0.0)
    operations = operation_table(log, [str(number + 1) for number in range(_TRAINS)])
    interval = float(np.diff(log.arrivals["humped"]).mean())
    capacity = model.norms.hump_capacity(wagons, interval) if interval else np.inf
    is_shown = operations["resource"].isin(["hump", "hump_locomotive"])
    return HumpCycle(locomotives, operations[is_shown], interval, capacity)
