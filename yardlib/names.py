"""When two spellings name one destination or train, and station codes of the 1520 mm railways."""

import re
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

T = TypeVar("T")
# Cyrillic letters as their Latin look-alikes, and Uzbek ones as a Russian keyboard has them.
TWINS = str.maketrans("аеорсухквмнтёқғҳў", "aeopcyxkbmhtekгxy")
_CAPITAL_TWINS = str.maketrans("АЕОРСХКВМНТ", "AEOPCXKBMHT")
_STATION_WORD = re.compile(
    r"^(?:ст\.|(?:ст|станция|stansiya) )| (?:ст\.?|stansiyasi|станцияси|bekati)$"
)
_JOINERS = r"[\s._'`´ʻʼ‘’\"«»“”‐‑–—−-]+"
_NAMED_CODE = re.compile(r"(.*\S)\s*\(\s*(\d{4,6})\s*\)")


def tidy(text: str) -> str:
    """Text with single spaces and without invisible characters."""
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\ufeff\xad]", "", unicodedata.normalize("NFC", text))
    return " ".join(text.split())


def parse_code(text: str) -> str:
    """A code without what spreadsheets add to it: `.0`, `="…"`, an apostrophe, spaced thousands."""
    text = tidy(text)
    if text[:1].isalpha() or text.isdecimal():
        return text
    if match := re.fullmatch(r"""(?:'|=")?(\d+|\d{1,3}(?: \d{3})+)(?:[.,]0{1,2})?"?""", text):
        return match[1].replace(" ", "")
    grouped = re.fullmatch(r"\d{2,3}(,\d{3})+|\d\d\.\d{3}\.\d{3}", text)
    return re.sub("[.,]", "", text) if grouped else text


def split_destination(text: str) -> tuple[str, str]:
    """The code and the name in `Name (code)`; other text is its own code and has no name."""
    match = _NAMED_CODE.fullmatch(tidy(text))
    return (match[2], match[1]) if match else (parse_code(text), "")


def identity(code: str) -> str:
    """What two spellings of one code or name share.

    A code may lack its leading zeros. A name may differ in case, in look-alike Latin and Cyrillic
    letters, in apostrophes, hyphens and spaces, and in the word for "station".
    """
    if code.isdecimal():
        return code.lstrip("0") or "0"
    if len(code) <= 2:
        return code.translate(_CAPITAL_TWINS)
    plain = _STATION_WORD.sub("", code.casefold()).translate(TWINS)
    # Two numbers stay apart: 1-2 is not 12.
    folded = re.sub(_JOINERS, "", re.sub(rf"(?<=\d){_JOINERS}(?=\d)", "+", plain))
    return folded if len(folded) > 2 and not folded.isdecimal() else plain


def same_name(destination: str) -> str:
    """The `identity` of a destination or group as a user types it, perhaps as `Name (code)`."""
    return identity(split_destination(destination)[0])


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
