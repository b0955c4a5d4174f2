"""Replays a run of the station from its two tables. It shares no logic with the engine."""

import numpy as np
import pandas as pd

MOMENTS = ["arrived", "breakup_start", "humped", "closed", "transferred", "departed"]
HAIR = 1e-4


def check_run(wagons, operations, units, trains, closing_minutes):
    """Times are in minutes. `units` counts the limited resources, and `trains` has by name each
    outgoing train's `ranks` of its destinations, `size`, `departures` and `least_wagons`."""
    check_wagons(wagons)
    check_units(operations, units)
    check_waits(operations, units)
    check_no_time_is_lost(wagons, operations, trains)
    rolled = wagons[~wagons["outgoing"].notna() | wagons["outgoing"].isin(list(trains))]
    for name, own in wagons.groupby("outgoing"):
        if name in trains:
            check_train(own, trains[name], closing_minutes)
    check_what_stays(rolled, trains)


def check_wagons(wagons):
    """Each wagon leaves once or remains, and its moments run forwards."""
    has_left = wagons[["outgoing", "departure", "place", *MOMENTS[3:]]].notna()
    assert (has_left.all(axis=1) == has_left.any(axis=1)).all(), "a wagon half left"
    assert wagons.loc[wagons["train"].notna(), MOMENTS[:3]].notna().all(axis=None), "not humped"
    assert not (np.diff(wagons[MOMENTS].to_numpy()) < -HAIR).any(), "time runs backwards"
    left = wagons.dropna(subset="place").sort_values(["outgoing", "departure", "place"])
    trains = left.groupby(["outgoing", "departure"])
    assert (left["place"] == trains.cumcount() + 1).all(), "a place is empty, or taken twice"
    assert (trains[MOMENTS[3:]].nunique() == 1).all(axis=None), "a train left in parts"


def check_train(wagons, train, closing_minutes):
    """In order, of its size, closed when it should be, and never early."""
    wagons = wagons.assign(rank=wagons["destination"].map(train["ranks"]))
    each = wagons.sort_values(["departure", "place"]).groupby("departure")
    assert wagons["rank"].notna().all(), "a wagon is in the wrong train"
    assert not (each["rank"].diff() < 0).any(), "a train is out of order"
    closed, sizes = each["closed"].first(), each.size()
    assert list(closed.index) == list(range(1, len(closed) + 1)) and closed.is_monotonic_increasing
    if train["size"] is None:
        return
    if not train["departures"]:
        assert (sizes == train["size"]).all(), "a train is not of its size"
        assert not (closed - each["humped"].max() > HAIR).any(), "closed after its last wagon"
        return
    due = closed + closing_minutes
    assert sizes.between(train["least_wagons"], train["size"]).all(), "a train is not of its size"
    assert (due.round(2) % 1440).isin(train["departures"]).all(), "closed off the timetable"
    assert (each["departed"].first() >= due - HAIR).all(), "a train left early"


def check_what_stays(wagons, trains):
    """The oldest wagons go first, and no train that could have run was left standing."""
    by_age = wagons.fillna({"humped": -np.inf, "closed": np.inf}).sort_values(["humped", "closed"])
    closed = by_age.groupby("destination")["closed"]
    assert (closed.cummax() == by_age["closed"]).all(), "a wagon was overtaken on its track"
    standing = by_age.loc[np.isinf(by_age["closed"]), "destination"].value_counts()
    for name, train in trains.items():
        if train["size"] is None:
            continue
        enough = train["least_wagons"] if train["departures"] else train["size"]
        assert standing.reindex(list(train["ranks"])).sum() < enough, "a train was left standing"
        if train["departures"]:
            own = by_age[by_age["destination"].isin(list(train["ranks"]))]
            sizes = own[own["outgoing"] == name].groupby("closed").size()
            for moment in sizes.index[sizes < train["size"]]:
                is_missed = (own["humped"] < moment - HAIR) & (own["closed"] > moment + HAIR)
                assert not is_missed.any(), "a train with room left wagons behind"


def check_units(operations, units):
    """No unit is used twice at once, and there are no more of them than were given."""
    is_held = operations["resource"].notna()
    assert (is_held == operations["wait_for"].isna()).all(), "a row is both a hold and a wait"
    assert (is_held == operations["unit"].notna()).all() and (
        operations["end"] >= operations["start"]
    ).all()
    held = operations[is_held].sort_values(["start", "end"])
    before = held.groupby(["resource", "unit"])["end"].shift()
    assert not (held["start"] < before - HAIR).any(), "a unit is used twice at once"
    for resource, most in held.groupby("resource")["unit"].max().items():
        assert most <= units.get(resource, np.inf), f"too many of {resource}"


def check_waits(operations, units):
    """Nothing waits for a resource of which a unit is free."""
    for cause, waits in operations.groupby("wait_for"):
        if cause == "timetable" or (cause not in units and units.get("by_track")):
            continue
        holds = operations[operations["resource"] == cause]
        if cause == "hump" and units["hump_locomotive"] == 1:
            # A lone locomotive has the hump to itself while it fetches its train.
            holds = pd.concat(
                [holds, operations[operations["operation"].isin(["run round", "push"])]]
            )
        elif cause == "hump":
            # A wait is booked before the push, which is timed to end as the hump falls free.
            pushes = operations[operations["operation"] == "push"].groupby("train")["end"].max()
            late = (waits["train"].map(pushes) - waits["end"]).fillna(0)
            waits = waits.assign(start=waits["start"] + late, end=waits["end"] + late)
        waits = waits[waits["end"] - waits["start"] > 100 * HAIR]
        moments = (0.618 * waits["start"] + 0.382 * waits["end"]).to_numpy()
        begun = np.searchsorted(np.sort(holds["start"]), moments + HAIR)
        over = np.searchsorted(np.sort(holds["end"]), moments - HAIR)
        assert (begun - over >= units.get(cause, np.inf)).all(), f"a wait for a free {cause}"


def check_no_time_is_lost(wagons, operations, trains):
    """Work and waits fill all of a wagon's stay but its accumulation, so the elements add up."""
    rows = operations[operations["operation"] != "break"].sort_values("start")
    reached = rows.groupby("train")["end"].cummax().groupby(rows["train"]).shift()
    assert not (rows["start"] > reached + HAIR).any(), "a train does nothing, and waits for nothing"
    spans = rows.groupby("train").agg({"start": "min", "end": "max"})
    came = wagons.drop_duplicates("train").dropna(subset="train")
    left = wagons.dropna(subset="outgoing").drop_duplicates(["outgoing", "departure"])
    numbered = left["outgoing"] + " #" + left["departure"].astype("str")
    names = numbered.where(left["outgoing"].isin(list(trains)), left["outgoing"])
    for table, own, first, last in (
        (came, came["train"], "arrived", "humped"),
        (left, names, "closed", "departed"),
    ):
        is_long = table[last] - table[first] > HAIR
        assert (spans["start"].reindex(own).to_numpy() <= table[first] + HAIR)[is_long].all(), (
            "a late start"
        )
        assert (spans["end"].reindex(own).to_numpy() >= table[last] - HAIR)[is_long].all(), (
            "an early end"
        )
