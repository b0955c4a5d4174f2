"""From the wagon table to trains that the planner can take."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from yardlib.checks import unknown
from yardlib.errors import YardError
from yardlib.names import identity, look_up, same_name
from yardlib.sorting.planner import Plan, plan_sorting
from yardlib.sorting.problem import MAX_WAGONS, Track
from yardlib.words import first_few, text


@dataclass(frozen=True)
class Order:
    """Each destination's rank from the head of a train, and where that order came from."""

    ranks: dict[str, int]
    source: str
    unlisted: tuple[str, ...] = ()

    @property
    def note(self) -> str:
        if not self.source:
            return text("No order of destinations was given, so ascending code or name is assumed.")
        note = text("The order of destinations is that of {source}.", source=self.source)
        if self.unlisted:
            names = first_few(list(self.unlisted))
            note += " " + text("It leaves out {names}, put last in ascending order.", names=names)
        return note


def _natural(name: str) -> list[Any]:
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d{1,18})", name))]


def ascending_order(destinations: Iterable[str]) -> Order:
    return Order({name: rank for rank, name in enumerate(sorted(destinations, key=_natural))}, "")


def destination_order(labels: Mapping[str, str], given: Sequence[str], source: str) -> Order:
    """The order of the destinations in `labels`, which has each one's name if it has any.

    They follow the list `given`, by code or by name; those that it lacks come last, ascending.
    """
    present = list(ascending_order(labels).ranks)
    listed = [same_name(name) for name in given]
    if not listed:
        return ascending_order(present)
    if twice := [name for name in listed if listed.count(name) > 1]:
        raise YardError(text("the order of destinations lists {name} twice", name=twice[0]))
    places = {name: place for place, name in enumerate(listed)}
    found = {name: look_up(places, name, labels[name]) for name in present}
    unlisted = tuple(name for name, place in found.items() if place is None)
    ranks = {name: place for name, place in found.items() if place is not None}
    ranks |= {name: len(listed) + place for place, name in enumerate(unlisted)}
    return Order(ranks, source, unlisted)


@dataclass(frozen=True)
class Train:
    """One train, head first; the head is humped first."""

    name: str
    wagons: tuple[str, ...]
    destinations: tuple[str, ...]
    ranks: tuple[int, ...]
    lengths_m: tuple[float, ...]

    @property
    def groups(self) -> int:
        return len(set(self.ranks))

    @property
    def is_in_order(self) -> bool:
        return list(self.ranks) == sorted(self.ranks)

    def plan(self, tracks: int | Sequence[Track], **options: Any) -> Plan:
        return plan_sorting(self.ranks, tracks, wagon_length_m=self.lengths_m, **options)


def make_trains(wagons: pd.DataFrame, order: Order) -> list[Train]:
    """The trains of a wagon table. A wagon without a number goes by its position."""
    numbers = wagons["wagon"].where(wagons["wagon"] != "", "#" + wagons["position"].astype("str"))
    columns = [numbers, wagons["destination"], wagons["destination"].map(order.ranks)]
    arrays = [column.to_numpy(dtype=object) for column in [*columns, wagons["length_m"]]]
    rows = wagons.groupby("train", sort=False).indices
    return [
        Train(name, *(tuple(array[rows[name]]) for array in arrays))
        for name in wagons["train"].unique()
    ]


def find_train(wagons: pd.DataFrame, name: str, order: Order) -> Train:
    """The train of that name. A name that recurs needs the arrival that was added to it."""
    names = wagons["train"].unique().tolist()
    stems = {known: identity(re.sub(r" [@#].*", "", known)) for known in names}
    found = (
        [name] if name in stems else [known for known in names if stems[known] == identity(name)]
    )
    if not found:
        raise unknown("train", name, names)
    if len(found) > 1:
        raise YardError(
            text(
                "train {train} arrives {n} times; name one of {names}",
                train=name,
                n=len(found),
                names=first_few(found),
            )
        )
    return make_trains(wagons[wagons["train"] == found[0]], order)[0]


def multi_group_names(wagons: pd.DataFrame) -> pd.Index:
    """The trains that have several destinations and are within the planner's limit."""
    trains = wagons.groupby("train", sort=False)["destination"].agg(["nunique", "size"])
    return trains.index[(trains["nunique"] > 1) & (trains["size"] <= MAX_WAGONS)]


def sample_trains(wagons: pd.DataFrame, order: Order, most: int, seed: int) -> list[Train]:
    """A seeded sample of the multi-group trains, in the file's order; all if there are few."""
    names = multi_group_names(wagons)
    chosen = names[np.random.default_rng(seed).permutation(len(names))[:most]]
    return make_trains(wagons[wagons["train"].isin(chosen)], order)
