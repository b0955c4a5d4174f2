"""Which trains draw on one set of flows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.names import look_up, same_name
from yardlib.statistics.options import LEAST_TRAINS
from yardlib.words import text

# The forming station, the train's number there, and the destination station.
_INDEX = r"^(\d{4,6})[-+ _/]+\d{2,3}[-+ _/]+(\d{4,6})(?:$| [@#])"
_UNBROKEN_INDEX = r"^(\d{4})\d{3}(\d{4})(?:$| [@#])|^(\d{6})\d{3}(\d{6})(?:$| [@#])"


@dataclass(frozen=True, eq=False)
class Directions:
    """A table of trains by destinations for each direction that has enough trains.

    `source` is "setting", "column" or "index", or empty where all trains form one set.
    """

    tables: dict[str, pd.DataFrame]
    source: str = ""
    left_out: int = 0


def flow_table(wagons: pd.DataFrame) -> pd.DataFrame:
    """The wagons of each train (a row) for each destination (a column)."""
    train, trains = pd.factorize(wagons["train"])
    destination, destinations = pd.factorize(wagons["destination"], sort=True)
    counts = np.zeros((len(trains), len(destinations)), dtype="int32")
    np.add.at(counts, (train, destination), 1)
    return pd.DataFrame(counts, pd.Index(trains, name="train"), destinations)


def train_directions(
    wagons: pd.DataFrame, listed: Mapping[str, Sequence[str]]
) -> tuple[str, pd.Series]:
    """The source of the trains' directions, and each one's; empty where it has none.

    They go by the destinations `listed` for each, else by the column, else by the trains' index.
    """
    if listed:
        return "setting", _by_destinations(flow_table(wagons), listed)
    if "direction" in wagons:
        return "column", wagons.groupby("train", sort=False)["direction"].first()
    return "index", _by_index(pd.Index(wagons["train"].unique()).to_series().astype("str"))


def split_directions(wagons: pd.DataFrame, listed: Mapping[str, Sequence[str]]) -> Directions:
    """The trains by their `train_directions`."""
    table, (source, names) = flow_table(wagons), train_directions(wagons, listed)
    sizes = names[names != ""].value_counts()
    sizes = sizes[sizes >= LEAST_TRAINS].sort_index()
    if not len(sizes) or (source == "index" and 2 * sizes.sum() < len(table)):
        return Directions({"": table})
    parts = {str(name): table[names == name] for name in sizes.index}
    tables = {name: part.loc[:, part.any()] for name, part in parts.items()}
    return Directions(tables, source, len(table) - int(sizes.sum()))


def _by_destinations(table: pd.DataFrame, listed: Mapping[str, Sequence[str]]) -> pd.Series:
    """Each train's direction is the one that most of its wagons go to."""
    wagons = {}
    for direction, destinations in listed.items():
        if not destinations:
            raise YardError(text("the direction {name} lists no destination", name=direction))
        own = dict.fromkeys(map(same_name, destinations), True)
        known = [name for name in table.columns if look_up(own, name)]
        if not known:
            raise unknown("destination", destinations[0], table.columns)
        wagons[direction] = table[known].sum(axis=1)
    counts = pd.DataFrame(wagons)
    return counts.idxmax(axis=1).where(counts.any(axis=1), "")


def _by_index(trains: pd.Series) -> pd.Series:
    parts = trains.str.extract(f"{_INDEX}|{_UNBROKEN_INDEX}").fillna("")
    forming, going = (parts[n] + parts[n + 2] + parts[n + 4] for n in (0, 1))
    return (forming + "–" + going).where(forming != "", "")


def count_families(table: pd.DataFrame) -> int:
    """The sets of trains, each large enough for a verdict, that share no destination."""
    present = sparse.csr_array(table.to_numpy() > 0).astype("int32")
    family = sparse.csgraph.connected_components(present.T @ present, directed=False)[1]
    return int((np.bincount(family[table.to_numpy().argmax(axis=1)]) >= LEAST_TRAINS).sum())
