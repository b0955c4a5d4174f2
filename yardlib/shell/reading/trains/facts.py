"""Give each train one direction and one sorting time, from its rows or from a table of times."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from yardlib.shell.reading.roles import KEPT, ROLES
from yardlib.shell.reading.values import train_identity
from yardlib.words import counted, first_few, text

_NAME = re.compile(
    r"(.*?)(?: @(\d{4}-\d\d-\d\d)( \d\d:\d\d)?| @\d\d-\d\d \d\d:\d\d)?(?: #(\d+))?", re.S
)
_NEAR = pd.Timedelta(hours=12)


def one_value_a_train(wagons: pd.DataFrame, notes: list[str]) -> None:
    """Carry a value given on any row of a train on all its rows."""
    ids = wagons["id"].to_numpy()
    for role in KEPT:
        if role not in wagons or wagons[role].dtype != "str":
            continue
        # The wagons of a file without that column.
        wagons[role] = wagons[role].fillna("")
        if ROLES[role].of_train:
            codes, names = pd.factorize(wagons[role].where(wagons[role] != ""))
            first = pd.Series(np.where(codes < 0, np.nan, codes)).groupby(ids).first().fillna(-1)
            wagons[role] = pd.array([*names, ""], dtype="str").take(first.to_numpy(dtype=int)[ids])
    if "sorting_minutes" in wagons:
        minutes = wagons["sorting_minutes"].groupby(ids)
        least, unlike = minutes.min(), minutes.max() > minutes.min()
        wagons["sorting_minutes"] = least.mask(unlike).to_numpy()[ids]
        if trains := wagons["train"][unlike.to_numpy()[ids]].unique().tolist():
            notes.append(
                counted(
                    "{n:,} train has conflicting sorting times, so none is used ({names}).",
                    "{n:,} trains have conflicting sorting times, so none is used ({names}).",
                    len(trains),
                    names=first_few(trains),
                )
            )


def add_sorting_times(wagons: pd.DataFrame, times: dict[str, float], notes: list[str]) -> None:
    """Fill `sorting_minutes` from a table. A name that recurs needs a date, or one row a train."""
    trains = wagons.drop_duplicates("id")
    by_name = dict(zip(trains["train"], trains["id"], strict=True))
    namesakes: dict[str, list[tuple[int, pd.Timestamp]]] = defaultdict(list)
    for name, train, arrived in trains.sort_values("arrived", kind="stable")[
        ["train", "id", "arrived"]
    ].itertuples(index=False):
        namesakes[train_identity(_parts(name)[0])].append((train, arrived))
    rows: dict[str, int] = defaultdict(int)
    for name in times:
        rows[train_identity(_parts(name)[0])] += 1
    minutes = np.full(len(trains), np.nan)
    unmatched, unclear = [], []
    for name, value in times.items():
        stem = train_identity(_parts(name)[0])
        found = [by_name[name]] if name in by_name else _meant(name, namesakes[stem], rows[stem])
        if not found:
            unmatched.append(name)
        elif (
            len(found) > 1
            or not np.isnan(minutes[found[0]])
            or (rows[stem] > len(namesakes[stem]) and "@" not in name)
        ):
            unclear.append(name)
        else:
            minutes[found[0]] = value
    given = minutes[wagons["id"]]
    own = wagons["sorting_minutes"].to_numpy() if "sorting_minutes" in wagons else given
    wagons["sorting_minutes"] = np.where(np.isnan(given), own, given)
    if unmatched:
        notes.append(
            counted(
                "{n:,} train in the table of sorting times matches no train of the data ({names}).",
                "{n:,} trains in the table of sorting times match no train of the data ({names}).",
                len(unmatched),
                names=first_few(unmatched, 20),
            )
        )
    if unclear:
        notes.append(
            text(
                "Some sorting times are not used, as it is unclear which train of that name each "
                "is for ({names}); add a column with the train's arrival.",
                names=first_few(unclear, 20),
            )
        )
    if replaced := wagons["train"][np.abs(own - given) > 1e-6].unique().tolist():
        notes.append(
            text(
                "The table of sorting times overrides the times in the data ({names}).",
                names=first_few(replaced),
            )
        )


def _parts(name: str) -> tuple[str, ...]:
    """A train's own name, and the day, time and count that were added to it."""
    found = _NAME.fullmatch(name)
    return found.groups("") if found else (name, "", "", "")


def _meant(name: str, namesakes: list[tuple[int, pd.Timestamp]], rows: int) -> list[int]:
    _, day, time, count = _parts(name)
    moment = pd.to_datetime(day + time, errors="coerce") if day else pd.NaT
    dated = [(train, arrived) for train, arrived in namesakes if not pd.isna(arrived)]
    if dated and not pd.isna(moment):
        train, arrived = min(dated, key=lambda found: abs(found[1] - moment))
        if time and abs(arrived - moment) <= _NEAR:
            return [train]
        return [train for train, arrived in dated if arrived.date() == moment.date()]
    if count and rows == len(namesakes) >= int(count) > 0:
        return [namesakes[int(count) - 1][0]]
    return [train for train, _ in namesakes]
