"""The check of sense: results that can be read from the files, but are unlike a railway's."""

import re

import numpy as np
import pandas as pd

from yardlib.shell.reading import records
from yardlib.shell.reading.trains.timing import doubts_about_arrivals
from yardlib.shell.reading.vocabulary import meaning
from yardlib.words import counted, first_few, text

_SHORT_WAGONS, _LONG_WAGONS = 2, 120
_FEW_GROUPS, _DAYS_TO_RETURN = 12, 4
_ROWS_SAMPLED = 5000
_USUAL_MEAN_M = (8, 30)
_LOST = (
    *(records.NO_DESTINATION, records.NO_TRAIN, records.BAD_COUNT, records.BAD_POSITION),
    *(records.BAD_DATE, records.BAD_TIME, records.BAD_LENGTH),
)


def doubts_about(wagons: pd.DataFrame, parts: list[records.Part]) -> list[str]:
    """Doubts about a table in which each train's rows stand together, with `id` and `number`."""
    sizes = np.bincount(wagons["id"])
    trains = wagons.iloc[np.cumsum(sizes) - sizes]
    # Positions that never repeat, under one date, show that a long train is one.
    is_unsure = trains["by_row"] | trains["arrived"].isna()
    found = [
        _short(trains["train"][sizes <= _SHORT_WAGONS].tolist()),
        _long(trains["train"][(sizes > _LONG_WAGONS) & is_unsure].tolist()),
        _rows_as_groups(wagons, sizes, parts),
        _shared_wagons(wagons, trains, sizes) or _returning_wagons(wagons),
        _listed_twice(wagons),
        _formed_trains(wagons, trains, parts),
        *doubts_about_arrivals(trains),
        _word_for_same(wagons.head(_ROWS_SAMPLED)),
        _wagon_lengths(wagons["length_m"].to_numpy()),
        _sorted_rows(wagons, sizes),
        *map(_lost_rows, parts),
    ]
    return [doubt for doubt in found if doubt]


def _short(names: list[str]) -> str:
    return (
        counted(
            "{n:,} train has only one or two wagons ({names}); check what a row stands for.",
            "{n:,} trains have only one or two wagons ({names}); check what a row stands for.",
            len(names),
            names=first_few(names),
        )
        if names
        else ""
    )


def _long(names: list[str]) -> str:
    return (
        counted(
            "{n:,} train has over {most} wagons ({names}); it may be several trains, which a "
            "column for the arrival or the index would tell apart.",
            "{n:,} trains have over {most} wagons ({names}); each may be several trains, which a "
            "column for the arrival or the index would tell apart.",
            len(names),
            most=_LONG_WAGONS,
            names=first_few(names),
        )
        if names
        else ""
    )


def _rows_as_groups(wagons: pd.DataFrame, sizes: np.ndarray, parts: list[records.Part]) -> str:
    unused = [name for part in parts for name in part.unused]
    counting = any(meaning(name)[0] == "count" for name in unused)
    numbers = wagons["number"].to_numpy()
    # Small wagon numbers that do not simply count the rows may count wagons.
    if 0 < numbers.max() <= 300 and (np.diff(numbers) == 1).sum() < (len(numbers) - 1) / 2:
        unused += [name for part in parts for name, role, _ in part.columns if role == "wagon"]
    if any(part.layout != "wagons" for part in parts) or np.median(sizes) > _FEW_GROUPS:
        return ""
    if not unused or (numbers.max() > 99_999 and not counting):
        return ""
    ids, destination = wagons["id"].to_numpy(), pd.factorize(wagons["destination"])[0]
    if ((np.diff(ids) == 0) & (np.diff(destination) == 0)).any():
        return ""
    return text(
        "The trains are short and no two neighbours share a destination, so a row may be a group "
        "of wagons. If a column ({names}) holds their number, give it the role count.",
        names=first_few(list(dict.fromkeys(unused))),
    )


def _shared_wagons(wagons: pd.DataFrame, trains: pd.DataFrame, sizes: np.ndarray) -> str:
    """Pairs of trains of one day that share several wagons; without dates, half of them."""
    ids, number = wagons["id"].to_numpy(), wagons["number"].to_numpy()
    days = pd.factorize(trains["day"])[0] + 1
    keys = days[ids] * 2**32 + number
    ascending = np.sort(keys)
    twice = ascending[1:][ascending[1:] == ascending[:-1]]
    twice = twice[twice % 2**32 > 99_999]
    if len(twice) < 3:
        return ""
    found = pd.Series(keys).isin(twice).to_numpy()
    seen = pd.DataFrame({"key": keys[found], "id": ids[found]}).drop_duplicates()
    seen["before"] = seen.groupby("key")["id"].shift()
    pairs = seen.dropna().astype("int64").groupby(["before", "id"]).size().reset_index(name="n")
    smaller = np.minimum(sizes[pairs["before"]], sizes[pairs["id"]])
    pairs = pairs[pairs["n"] >= np.where(days[pairs["id"]] > 0, 3, np.maximum(3, smaller / 2))]
    if pairs.empty:
        return ""
    names = trains["train"].iloc[np.unique(pairs[["before", "id"]])].tolist()
    return text(
        "The same wagons stand in several trains on one day, or with no date to tell ({names}); "
        "the files may hold departures too, so that traffic is counted twice.",
        names=first_few(names),
    )


def _returning_wagons(wagons: pd.DataFrame) -> str:
    """Many wagons that come again within days, still bound for the same place, have only left."""
    numbers = wagons["number"].to_numpy()
    is_taken = (numbers > 99_999) & (numbers // 10 % (len(numbers) // 20_000 + 1) == 0)
    some = wagons.loc[is_taken, ["number", "destination", "arrived", "train"]].sort_values(
        "arrived"
    )
    gaps = some.groupby(["number", "destination"])["arrived"].diff()
    again = gaps < pd.Timedelta(days=_DAYS_TO_RETURN)
    if again.sum() < max(5, len(some) / 4):
        return ""
    return text(
        "Many wagons come again within days with the same destination ({names}); the files may "
        "hold departures too, so that traffic is counted twice.",
        names=first_few(some["train"][again].unique()),
    )


def _listed_twice(wagons: pd.DataFrame) -> str:
    """Without wagon numbers, two lists of one train cannot be told from its two halves."""
    if wagons["sheet"].min() == wagons["sheet"].max():
        return ""
    sheets = wagons[wagons["number"] == 0].groupby("train", sort=False)["sheet"].nunique()
    if not (names := sheets.index[sheets > 1].tolist()):
        return ""
    return text(
        "Some trains stand in several sheets or files, with no wagon numbers ({names}), and their "
        "wagons are added up; if one is a plan or a copy, read only the other.",
        names=first_few(names),
    )


def _formed_trains(wagons: pd.DataFrame, trains: pd.DataFrame, parts: list[records.Part]) -> str:
    """Whatever a sheet is called, trains that have been formed have fewer destinations."""
    # The sheets of several days differ only in their digits, and are taken together.
    kinds = np.array([re.sub(r"\d", "", part.sheet or part.name) for part in parts])
    if len(set(kinds)) == 1:
        return ""
    found = trains[["part"]].assign(n=wagons.groupby("id")["destination"].nunique().to_numpy())
    sheets = found.groupby(kinds[found["part"]]).agg(
        part=("part", "first"), trains=("n", "size"), n=("n", "mean")
    )
    sheets = sheets[sheets["trains"] > 2]
    if not len(odd := sheets["part"][2 * sheets["n"] <= sheets["n"].max()]):
        return ""
    return text(
        "{file}: its trains have far fewer destinations than the others, as outgoing trains do; "
        "if it lists departures, say so in its name or title, or they count as arrivals.",
        file=first_few([parts[number].name for number in odd], 3),
    )


def _word_for_same(wagons: pd.DataFrame) -> str:
    """The only destination that stands twice in a row, and never at the head, is a ditto mark."""
    names, within = wagons["destination"].to_numpy(), np.diff(wagons["id"].to_numpy()) == 0
    repeated = pd.Series(names[1:][within & (names[1:] == names[:-1])]).value_counts()
    if repeated.sum() < 10 or repeated.iloc[0] < 0.9 * repeated.sum() or (~within).sum() < 2:
        return ""
    if (word := repeated.index[0]) in names[np.r_[True, ~within]]:
        return ""
    return text(
        "Only {name!r} follows itself, and it never heads a train, so it may mean “the same”; it "
        "is counted as a station.",
        name=word,
    )


def _wagon_lengths(lengths_m: np.ndarray) -> str:
    mean = float(lengths_m.mean())
    if mean > _USUAL_MEAN_M[1]:
        return text(
            "The wagons average {mean:.0f} m, where about 15 m is usual; if the lengths are in "
            "feet, set length_unit to ft.",
            mean=mean,
        )
    if mean < _USUAL_MEAN_M[0]:
        return text(
            "The wagons average {mean:.1f} m, where about 15 m is usual; check the unit of length.",
            mean=mean,
        )
    return ""


def _sorted_rows(wagons: pd.DataFrame, sizes: np.ndarray) -> str:
    """Rows that give the order, but were sorted by wagon number or by destination."""
    if not wagons["by_row"].all() or ("unplaced" in wagons and wagons["unplaced"].any()):
        return ""
    within = np.diff(wagons["id"].to_numpy()) == 0
    steps = np.diff(wagons["number"].to_numpy())[within]
    if (
        len(steps) >= 10
        and (steps > 0).all()
        and np.median(steps) > 10_000
        and steps.std() > 10_000
    ):
        return text(
            "In every train the wagon numbers rise, so the rows seem to be sorted by number and "
            "not to give the wagons' order. Plans need a column of positions."
        )
    steps = np.diff(pd.factorize(wagons["destination"], sort=True)[0])[within]
    if len(sizes) >= 5 and (steps >= 0).all() and (steps > 0).sum() >= 15:
        return text(
            "In every train the destinations rise, so the rows seem to be sorted and not to give "
            "the wagons' order. Plans for them would be too quick."
        )
    return ""


def _lost_rows(part: records.Part) -> str:
    lost = int(part.set_aside.isin(_LOST).sum())
    if lost < 5 or lost < part.wagons.index.nunique() / 3:
        return ""
    return text(
        "{file}: {lost:,} of its {rows:,} rows cannot be read or have no train or no destination, "
        "and are left out.",
        file=part.name,
        lost=lost,
        rows=part.rows_in,
    )


def returning_names(rows: pd.DataFrame) -> list[str]:
    """A doubt, from rows still in file order, about undated trains that come in several blocks."""
    rows = rows[rows["arrived"].isna().to_numpy() & rows["position"].isna().to_numpy()]
    ids = rows["id"].to_numpy()
    blocks = rows["train"].iloc[starts := np.flatnonzero(np.r_[len(ids) > 0, np.diff(ids) != 0])]
    names = blocks[pd.Series(ids[starts]).duplicated().to_numpy()].unique().tolist()
    if not names:
        return []
    return [
        counted(
            "The name of {n:,} train returns in a separate block of rows ({names}), with no date "
            "to tell whether that is another train; the blocks are read as one train.",
            "The names of {n:,} trains return in separate blocks of rows ({names}), with no date "
            "to tell whether those are other trains; the blocks of each name are read as one.",
            len(names),
            names=first_few(names),
        )
    ]
