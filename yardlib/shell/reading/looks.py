"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from yardlib.names import parse_code
from yardlib.shell.reading import dates
from yardlib.shell.reading.options import MAX_ROW_WAGONS
from yardlib.shell.reading.records import NO_YEAR
from yardlib.shell.reading.trains.quality import has_valid_check_digit
from yardlib.shell.reading.values import is_missing, parse_number

_MOSTLY = 0.8


def mostly(found: Iterable[object]) -> bool:
    marks = [bool(one) for one in found]
    return sum(marks) > _MOSTLY * len(marks)


def wagon_numbers(cells: Iterable[str]) -> list[str]:
    """The cells that have eight digits."""
    return [code for code in map(parse_code, cells) if re.fullmatch("[1-9][0-9]{7}", code)]


def are_wagon_numbers(cells: Iterable[str]) -> bool:
    """Whether several have eight digits, and pass the check as amounts and waybills would not."""
    numbers = np.array(sorted(set(wagon_numbers(cells))), dtype="int64")
    return len(numbers) > 2 and has_valid_check_digit(numbers).mean() > 0.6


def has_wagon_number(line: str) -> bool:
    """Whether some text has eight digits that pass a wagon's check, and are no locomotive's."""
    numbers = re.findall(r"(?<![\d.])[2-9][0-9]{7}(?!\d)", line)
    return bool(has_valid_check_digit(np.array(numbers, dtype="int64")).any())


def are_in_turn(cells: list[str]) -> bool:
    """Whether they read 1, 2, 3 and so on."""
    return cells == [str(n + 1) for n in range(len(cells))]


def are_counts(cells: Sequence[str]) -> bool:
    numbers = [parse_number(cell) for cell in cells if not is_missing(cell)]
    return any(numbers) and mostly(
        n is not None and n.is_integer() and 0 <= n <= MAX_ROW_WAGONS for n in numbers
    )


def are_moments(cells: Sequence[str]) -> bool:
    """Whether they are dates or times, and could be no plain numbers."""

    def is_moment(cell: str) -> bool:
        moment = dates.in_either_order(cell)
        return bool(moment and parse_number(cell) is None) and (
            ":" in cell or (moment or dates.CLOCK_ONLY).year >= NO_YEAR
        )

    return mostly(map(is_moment, cells))


def could_be_destinations(cells: Sequence[str]) -> bool:
    """Whether they are names or station codes that recur, as destinations do in a long list."""
    cells = [parse_code(cell) for cell in cells if not is_missing(cell)]
    if not cells or are_moments(cells):
        return False
    if not mostly(parse_number(cell) is None or re.fullmatch(r"\d{4,6}", cell) for cell in cells):
        return False
    if len(cells) < 12:
        return True
    # Four digits that each stand in one run of rows are the numbers of trains.
    is_train = mostly(re.fullmatch(r"\d{4}", cell) for cell in cells)
    is_train &= len(list(groupby(cells))) == len(set(cells))
    return 1 < len(set(cells)) < 0.7 * len(cells) and not is_train
