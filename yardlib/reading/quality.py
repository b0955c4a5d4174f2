"""Warnings about wagons that are kept but look wrong."""

import numpy as np
import pandas as pd

from yardlib.reading.records import first_few

_LONG_TRAIN_WAGONS = 150


def has_valid_check_digit(numbers: np.ndarray) -> np.ndarray:
    """Whether each eight-digit wagon number ends in the check digit of its first seven."""
    total = np.zeros(len(numbers), dtype="int32")
    for place in range(8):
        numbers, digit = np.divmod(numbers, 10)
        total += digit + (digit - 9 * (digit > 4)) * (place % 2)
    return total % 10 == 0


def repeated_wagons(wagons: pd.DataFrame) -> np.ndarray:
    """Which rows share both their train's `id` and their wagon number with another row."""
    try:
        # Sorting whole numbers is several times quicker than hashing their text.
        numbers = wagons["wagon"].astype("uint32[pyarrow]").to_numpy(dtype="int64")
    except ValueError:
        numbers = pd.factorize(wagons["wagon"])[0]
    keys = wagons["id"].to_numpy() * 2**32 + numbers
    ascending = np.sort(keys)
    return np.isin(keys, ascending[1:][ascending[1:] == ascending[:-1]])


def quality_notes(wagons: pd.DataFrame) -> list[str]:
    """Notes on a wagon table that still has the column `id`, a whole number for each train."""
    notes = []
    wagon = wagons["wagon"]
    is_number = wagon.str.isdecimal() & wagon.str.isascii()
    eight = wagon[is_number & (wagon.str.len() == 8)]
    numbers = eight.astype("int32[pyarrow]").to_numpy(dtype="int32")
    if len(failed := eight[~has_valid_check_digit(numbers)].unique()):
        notes.append(
            f"{len(failed):,} wagon number(s) fail their check digit ({first_few(failed)}); "
            "they are kept."
        )
    if len(
        rounded := wagon[~is_number].loc[lambda odd: odd.str.contains("E+", regex=False)].unique()
    ):
        notes.append(f"A spreadsheet has rounded wagon numbers ({first_few(rounded)}).")
    repeats = wagons[repeated_wagons(wagons)]
    if len(twice := repeats[repeats.duplicated(["id", "wagon"]) & (repeats["wagon"] != "")]):
        notes.append(
            f"{len(twice):,} wagon(s) stand twice in one train "
            f"({first_few(twice['wagon'].tolist())}); they are kept."
        )
    sizes = np.bincount(wagons["id"])
    if len(long := np.flatnonzero(sizes > _LONG_TRAIN_WAGONS)):
        trains = wagons["train"].iloc[(np.cumsum(sizes) - 1)[long]].tolist()
        notes.append(
            f"{len(long):,} train(s) have over {_LONG_TRAIN_WAGONS} wagons ({first_few(trains)}); "
            "a recurring train number may need an arrival column."
        )
    return notes
