"""Notes on wagon numbers that are kept but look wrong."""

import numpy as np
import pandas as pd

from yardlib.words import counted, first_few

_FIRST_TEXT = 10**9
# What four digits add to the check sum, when the first and the third are doubled.
_CHECK_SUMS = np.array(
    [
        sum(
            digit + (digit - 9 * (digit > 4)) * (place % 2 == 0)
            for place, digit in enumerate(map(int, f"{n:04}"))
        )
        for n in range(10_000)
    ],
    dtype="int8",
)


def has_valid_check_digit(numbers: np.ndarray) -> np.ndarray:
    """Whether each eight-digit wagon number ends in the check digit of its first seven."""
    high, low = np.divmod(numbers.astype("int32"), 10_000)
    return (_CHECK_SUMS[high] + _CHECK_SUMS[low]) % 10 == 0


def wagon_keys(wagon: pd.Series) -> np.ndarray:
    """A whole number for each wagon, which sorts several times quicker than text; 0 for none."""
    try:
        return wagon.astype("uint32[pyarrow]").to_numpy(dtype="int64")
    except ValueError:
        plain = wagon.str.fullmatch("[0-9]{1,9}").to_numpy()
        keys = np.zeros(len(wagon), dtype="int64")
        keys[plain] = wagon[plain].astype("uint32[pyarrow]").to_numpy(dtype="int64")
        # A word such as "tank" names a kind of wagon, and not one wagon.
        worded = ~plain & wagon.str.contains("[0-9]").to_numpy()
        keys[worded] = _FIRST_TEXT + pd.factorize(wagon[worded])[0]
        return keys


def repeated_wagons(wagons: pd.DataFrame) -> np.ndarray:
    """Which rows share both their train's `id` and their wagon's `number` with another row."""
    keys = wagons["id"].to_numpy() * 2**32 + wagons["number"].to_numpy()
    ascending = np.sort(keys)
    twice = ascending[1:][ascending[1:] == ascending[:-1]]
    return np.isin(keys, twice) if len(twice) else np.zeros(len(keys), bool)


def quality_notes(wagons: pd.DataFrame) -> list[str]:
    """Notes on a wagon table that still has the columns `id` and `number`."""
    notes = []
    wagon, number = wagons["wagon"], wagons["number"].to_numpy()
    eight = (number >= 10**7) & (number < 10**8)
    eight[eight] = ~has_valid_check_digit(number[eight])
    if eight.any():
        failed = wagon[eight].unique()
        notes.append(
            counted(
                "{n:,} wagon number fails its check digit ({numbers}); it is kept.",
                "{n:,} wagon numbers fail their check digit ({numbers}); they are kept.",
                len(failed),
                numbers=first_few(failed),
            )
        )
    repeats = wagons[repeated_wagons(wagons) & (number > 0)]
    if len(twice := repeats[repeats.duplicated(["id", "wagon"])]):
        notes.append(
            counted(
                "{n:,} wagon stands twice in one train ({numbers}); it is kept.",
                "{n:,} wagons stand twice in one train ({numbers}); they are kept.",
                len(twice),
                numbers=first_few(twice["wagon"].tolist()),
            )
        )
    return notes
