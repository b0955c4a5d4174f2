"""Station codes of the 1520 mm railways: station 7201 is written 72014 or 720104."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

from yardlib.reading.refusals import Unsettled
from yardlib.reading.values import identity
from yardlib.words import text

T = TypeVar("T")


def check_digit(digits: str) -> str:
    for first in (1, 3):
        remainder = sum(int(digit) * weight for weight, digit in enumerate(digits, first)) % 11
        if remainder < 10:
            return str(remainder)
    return "0"


def is_code(code: str) -> bool:
    """Whether five or six digits end in their check digit."""
    return len(code) in (5, 6) and code.isdecimal() and check_digit(code[:-1]) == code[-1]


def six_digits(code: str) -> str:
    """A code of five digits in the form of six, which has the same check digit."""
    return f"{code[:4]}0{code[4]}" if len(code) == 5 and code.isdecimal() else code


def look_up(listed: Mapping[str, T], destination: str, name: str = "") -> T | None:
    """What a user's list says of a destination, by any form of its code or by its name.

    The keys of `listed` are what `same_name` makes of the user's own spellings.
    """
    spellings = [destination, name]
    if len(destination) == 6 and destination[4] == "0" and destination.isdecimal():
        spellings.insert(1, destination[:4] + destination[5])
    elif len(destination) == 5:
        spellings.insert(1, six_digits(destination))
    if is_code(destination) and destination[0] != "0":
        spellings.append(destination[:4])
    return next((listed[key] for key in map(identity, spellings) if key in listed), None)


def unify_destinations(
    codes: Sequence[str], rows: Sequence[int], choice: str, name: str
) -> list[str]:
    """Give every spelling of one destination the same form. `rows` counts the wagons of each."""
    digits = {code for code in codes if code.isdecimal()}
    widths = Counter(map(len, digits))
    six = [code for code in digits if len(code) == 6]
    real = sum(map(is_code, six)) > len(six) / 2
    usual = 6 if widths[6] > widths[5] else 5 if widths[5] else 0
    wagons: Counter[int] = Counter()
    for code, count in zip(codes, rows, strict=True):
        wagons[len(code) * code.isdecimal()] += count
    # Each spelling's station, and the form in which it could stand for that station.
    found = {code: (identity(code), code) for code in codes}
    for code in sorted(digits):
        if len(code) == 5 and six:
            lost = _has_lost_zero(code, digits, real, usual, choice, name)
            if lost:
                found[code] = identity(code), "0" + code
            elif six_digits(code) in digits or "0" + code in digits:
                twin = six_digits(code)
                found[code] = (identity(twin), code)
        elif len(code) == 4 and usual:
            found[code] = _of_four_digits(code, digits, usual, choice)
    for code in digits:
        if len(code) == 4 and found[code][1] in digits:
            found[code] = found[found[code][1]]
    best: dict[str, str] = {}
    for station, form in found.values():
        other = best.setdefault(station, form)
        twins = {len(form), len(other)} == {5, 6} and six_digits(form) == six_digits(other)
        if (
            (wagons[len(form)], -len(form)) > (wagons[len(other)], -len(other))
            if twins
            else len(form) > len(other)
        ):
            best[station] = form
    return [best[found[code][0]] for code in codes]


def _has_lost_zero(
    code: str, digits: set[str], real: bool, usual: int, choice: str, name: str
) -> bool:
    """Whether five digits beside codes of six are such a code without its leading zero."""
    whole, padded = is_code(code), is_code("0" + code)
    twin, padded_twin = six_digits(code) in digits, "0" + code in digits
    if real and whole != padded and not (padded_twin and not twin and not whole):
        return padded and (usual == 6 or padded_twin or _mostly_real(digits))
    if twin != padded_twin:
        return padded_twin
    if choice:
        return choice == "lost-zero"
    if (usual == 6 and real) or twin:
        cause = text(
            "{file}: the destination {code} stands among codes of six digits, and its check digit "
            "does not tell whether it is station {station} or {padded} without its zero",
            file=name,
            code=code,
            station=code[:4],
            padded="0" + code,
        )
        raise Unsettled(cause, "short_codes", ["as-written", "lost-zero"])
    return usual == 6 and not (whole and not padded)


def _mostly_real(digits: set[str]) -> bool:
    five = [code for code in digits if len(code) == 5]
    return sum(map(is_code, five)) > len(five) / 2


def _of_four_digits(code: str, digits: set[str], usual: int, choice: str) -> tuple[str, str]:
    """Four digits have lost a zero, or are a station without its check digit."""
    checked = code + check_digit(code)
    twin = next((form for form in (checked, six_digits(checked)) if form in digits), "")
    as_written = choice == "as-written" or (not choice and twin and not is_code("0" + code))
    if as_written and "0" + code not in digits:
        return identity(twin or code), twin or code
    return identity(code), code.zfill(5) if usual == 5 else code
