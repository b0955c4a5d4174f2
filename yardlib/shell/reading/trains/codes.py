"""One form for each station code in a file: station 7201 is written 72014 or 720104."""

import re
from collections import Counter
from collections.abc import Sequence

from yardlib.names import check_digit, identity, is_code, six_digits
from yardlib.shell.reading.refusals import Unsettled
from yardlib.words import text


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
    # Of a name's spellings, the commonest that does not mix alphabets is kept.
    named = [
        (not _is_mixed(c), n, -place, c)
        for place, (c, n) in enumerate(zip(codes, rows, strict=True))
    ]
    best |= {found[code][0]: code for *_, code in sorted(named) if not code.isdecimal()}
    return [best[found[code][0]] for code in codes]


def _is_mixed(name: str) -> bool:
    return bool(re.search("[a-z]", name, re.I) and re.search("[а-я]", name, re.I))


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
