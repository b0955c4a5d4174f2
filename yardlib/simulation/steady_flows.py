"""What a steady flow would take, for the flows that a run is too short to measure."""

import numpy as np
import pandas as pd

from yardlib.simulation.log import ELEMENTS
from yardlib.simulation.model import YardModel
from yardlib.statistics.days import DAY_MINUTES

# A flow is too weak to simulate if a train takes longer to fill than this share of the measured
# days, though never under the least of these days, and always over the most.
_WEAK_SHARE, _WEAK_DAYS = 1 / 6, (3, 20)
# Remainders as points on a circle: their mean is 1 from its centre if they are equal, 0 if spread.
_ALIKE = 0.3


def closed_forms(model: YardModel, flows: pd.Series, days: float) -> pd.DataFrame:
    """For each destination of an outgoing train, what a steady flow of its wagons would take.

    `flows` are wagons a day. A row has the destination's quickest `service`, the `days` in which
    that fills, whether it `is_weak` for a run of so many days, and minutes for three elements.
    """
    rows, times = [], model.times
    for number, service in enumerate(model.services):
        flow = flows.reindex(list(service.ranks)).sum() or np.nan
        size = service.size / model.wagon_length_m if model.by_length else service.size
        wagons = service.least_wagons if service.departures else size
        headway = DAY_MINUTES / len(service.departures) if service.departures else 0
        minutes = (
            720 * (wagons - 1) / flow + headway / 2,
            service.parting_minutes + times.completion.of(wagons) + times.transferring.of(wagons),
            times.departure_inspection.of(wagons) + times.dispatch.of(wagons),
        )
        rows += [(name, number, wagons / flow, *minutes) for name in service.ranks]
    table = pd.DataFrame(rows, columns=["destination", "service", "days", *ELEMENTS[2:]])
    table = table.sort_values("days", kind="stable").drop_duplicates("destination")
    limit = np.clip(_WEAK_SHARE * days, *_WEAK_DAYS)
    table = table.assign(is_weak=table["days"] > limit, is_locked=False)
    return table.set_index("destination").dropna()


def with_repeats(
    table: pd.DataFrame, model: YardModel, wagons: pd.Series, rounds: int
) -> pd.DataFrame:
    """`closed_forms` for a run that brings these `wagons` again and again, in so many rounds.

    Each round leaves a remainder, with which the next begins. A flow whose remainders stay alike
    from round to round shows only one of its many courses, and counts as weak too. One that leaves
    the very same remainder `is_locked`: its accumulation depends on how the track began.
    """
    table = table.copy()
    for number, service in enumerate(model.services):
        if not service.departures:
            turn = wagons.reindex(list(service.ranks)).sum() % service.size / service.size
            likeness = abs(np.exp(2j * np.pi * turn * np.arange(rounds)).mean())
            column = "is_weak" if turn else "is_locked"
            table.loc[table["service"] == number, column] |= likeness > _ALIKE
    return table
