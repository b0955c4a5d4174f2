"""Numbers and codes as people and spreadsheets write them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

_MISSING = {
    "",
    "-",
    "–",
    "—",
    "?",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "nat",
    "null",
    "none",
    "н/д",
    "#н/д",
}
_TOTALS = re.compile(
    r"\W*(итого|итог|всего|total|totals|subtotal|grand total|sum|jami|hammasi|жами|ҳаммаси)\b",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_NAMED_CODE = re.compile(r"(.*\S)\s*\(\s*(\d{4,6})\s*\)")
_PLAIN_SIGNS = str.maketrans("−－．，", "--.,")
_STATION_CODE_WIDTHS = (5, 6)


def tidy(text: str) -> str:
    """Text with single spaces and without invisible characters."""
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\ufeff\xad]", "", unicodedata.normalize("NFC", text))
    return " ".join(text.split())


def is_missing(text: str) -> bool:
    return tidy(text).casefold() in _MISSING


def is_total(text: str) -> bool:
    return bool(_TOTALS.match(text))


def parse_number(text: str) -> float | None:
    """A number with either decimal mark and any spacing of thousands; None for anything else."""
    text = tidy(text).removeprefix("'").translate(_PLAIN_SIGNS)
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
    if "," in text and "." in text:
        thousands = min(",.", key=text.index)
        text = re.sub(re.escape(thousands) + r"(?=\d{3}[.,])", "", text)
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def parse_length(text: str) -> float | None:
    """A number that may have the sign for metres after it."""
    return parse_number(re.sub(r"(?<=\d)\s*[mм]\.?\s*$", "", text))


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
    """What two spellings of one code share: all but leading zeros, or letter case in a name."""
    if code.isdecimal():
        return code.lstrip("0") or "0"
    return code.casefold() if len(code) > 2 else code


def unify_codes(codes: Sequence[str], restore_zero: bool) -> list[str]:
    """Give every spelling of one code the same form.

    With `restore_zero`, a code one digit short of the station codes around it regains the zero
    that a spreadsheet dropped.
    """
    width = _station_code_width(codes) if restore_zero else 0
    forms: dict[str, str] = {}
    for code in codes:
        form = code.zfill(width) if code.isdecimal() and len(code) == width - 1 else code
        if len(form) > len(forms.setdefault(identity(code), form)):
            forms[identity(code)] = form
    return [forms[identity(code)] for code in codes]


def _station_code_width(codes: Iterable[str]) -> int:
    widths = Counter(len(code) for code in codes if code.isdecimal())
    width = max(_STATION_CODE_WIDTHS, key=lambda width: widths[width])
    return width if widths[width] else 0
