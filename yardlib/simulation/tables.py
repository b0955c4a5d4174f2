"""A run as two tidy tables: one of its wagons, and one of its operations."""

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np
import pandas as pd

from yardlib.simulation.log import FORM, WAIT, Log

MOMENTS = ("arrived", "breakup_start", "humped", "closed", "transferred", "departed")


def departure_names(log: Log, trains: Sequence[str]) -> pd.DataFrame:
    """For each departure its `outgoing` name, its number among those, and a name for the `train`.

    `trains` names the arrivals. One that is sorted on arrival leaves under its own name.
    """
    departures = log.departures
    is_local = departures["local"] >= 0
    known = pd.array([*(service.name for service in log.model.services), *trains], "str")
    places = departures["service"].mask(is_local, len(log.model.services) + departures["local"])
    names = pd.Series(known.take(places.to_numpy()), departures.index)
    numbers = places.groupby(places).cumcount() + 1
    own = names.where(is_local, names + " #" + numbers.astype("str"))
    return pd.DataFrame({"outgoing": names, "departure": numbers, "train": own})


def places_in_trains(log: Log, local_ranks: dict[str, int]) -> np.ndarray:
    """Each wagon's place in the train that took it, from 1 at the head; 0 if none did."""
    wagons, services = log.wagons, log.departures["service"].to_numpy()
    # The last row serves local trains, and wagons that did not leave.
    orders = [*(service.ranks for service in log.model.services), local_ranks]
    ranks = np.array([wagons.ranks(order) for order in orders], dtype=np.int32)
    rank = ranks[np.append(services, -1)[wagons.departure], wagons.group]
    order = np.lexsort((wagons.turn, rank, wagons.departure))
    taken_by, places = wagons.departure[order], np.zeros(len(order), int)
    places[order] = (np.arange(len(order)) - np.searchsorted(taken_by, taken_by) + 1) * (
        taken_by >= 0
    )
    return places


def wagon_table(log: Log, trains: Sequence[str], local_ranks: dict[str, int]) -> pd.DataFrame:
    """A row for each of the run's wagons, with its `MOMENTS` in minutes."""
    wagons, names = log.wagons, departure_names(log, trains)
    places = pd.Series(places_in_trains(log, local_ranks), dtype="Int64")
    return pd.DataFrame(
        {
            "train": pd.array(trains, "str").take(wagons.train, allow_fill=True),
            "destination": pd.array(wagons.destinations, "str").take(wagons.group),
            "outgoing": names["outgoing"].array.take(wagons.departure, allow_fill=True),
            "departure": pd.array(names["departure"], "Int64").take(
                wagons.departure, allow_fill=True
            ),
            "place": places.mask(places == 0),
            **{moment: log.on_arrival(moment) for moment in MOMENTS[:3]},
            **{moment: log.on_departure(moment) for moment in MOMENTS[3:]},
        }
    )


def operation_table(log: Log, trains: Sequence[str]) -> pd.DataFrame:
    """A row for each operation with each resource that it holds, and for each wait; in minutes."""
    names = {
        True: np.array(trains, object),
        False: departure_names(log, trains)["train"].to_numpy(),
    }
    parts = [
        pd.DataFrame(
            {
                "train": names[arrives][table.index],
                "operation": table["work"] if operation == FORM else operation,
                "resource": None if operation == WAIT else resource,
                "start": table[start],
                "end": table[end],
                "wait_for": resource if operation == WAIT else None,
                "holder": 2 * table.index + arrives,
            }
        )
        for arrives, table, stages in log.stages()
        for operation, start, end, resource in stages
    ]
    breaks = pd.DataFrame(log.breaks, columns=["start", "end"], dtype=float)
    parts.append(
        breaks.assign(train="", operation="break", resource="hump", holder=-1 - breaks.index)
    )
    rows = pd.concat(parts, ignore_index=True)
    rows = rows[rows["end"] - rows["start"] > 1e-6].sort_values("start", kind="stable")
    holds = rows.groupby(["resource", "holder"]).agg({"start": "min", "end": "max"})
    units = [lowest_units(own) for _, own in holds.groupby("resource")]
    rows = rows.join(pd.concat(units or [lowest_units(holds)]), on=["resource", "holder"])
    columns = ["train", "operation", "resource", "unit", "start", "end", "wait_for"]
    texts = dict.fromkeys(["train", "operation", "resource", "wait_for"], "str")
    return rows[columns].astype(texts | {"unit": "Int64"}).reset_index(drop=True)


def lowest_units(holds: pd.DataFrame) -> pd.Series:
    """Each hold takes the lowest free unit, so no more are used than at the peak."""
    holds = holds.sort_values("start", kind="stable")
    free: list[int] = []
    busy: list[tuple[float, int]] = []
    units = []
    for start, end in zip(holds["start"].tolist(), holds["end"].tolist(), strict=True):
        while busy and busy[0][0] <= start + 1e-7:
            heappush(free, heappop(busy)[1])
        units.append(heappop(free) if free else len(busy) + 1)
        heappush(busy, (end, units[-1]))
    return pd.Series(units, holds.index, name="unit")
