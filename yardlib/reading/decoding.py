"""Find a text file's encoding and bring it to UTF-8."""

import codecs
import re
import unicodedata

from yardlib.errors import YardError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1251", "cp866", "cp1252")
_COMMON_CYRILLIC = set("оеаинтсрвлкмдпугзб")
_CYRILLIC = _COMMON_CYRILLIC | set("яыьчйхжшюцщэфъёў")
_TYPOGRAPHY = set("№«»–—‘’“”\xa0°")
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]*")
_SAMPLED_WORDS = 2000


def to_utf8(content: bytes, name: str, encoding: str = "") -> tuple[bytes, str]:
    """The content as UTF-8 without a byte-order mark, and the encoding that it had."""
    encoding = encoding or _declared(content) or _undeclared(content, name)
    if encoding != "utf-8" or not content.isascii():
        try:
            content = content.decode(encoding).removeprefix("\ufeff").encode()
        except UnicodeError as error:
            row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise YardError(
                f"{name}, row {row}: the text is not valid {encoding}; it may be cut off, "
                "or need the option encoding"
            ) from None
    content = content.rstrip(b"\x1a\x00")
    if b"\x00" in content:
        raise YardError(f"{name}: this is not a table or a wagon list, but a binary file")
    return content, encoding


def _declared(content: bytes) -> str:
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "")


def _undeclared(content: bytes, name: str) -> str:
    start = content[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.isascii() or b"\x00" in start:
        return "utf-8"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        # Much good UTF-8 before the fault means a damaged file, not a code page.
        if len(content[: error.start].decode()) < error.start - 8:
            return "utf-8"
        return _code_page(content, name)
    return "utf-8"


def _code_page(content: bytes, name: str) -> str:
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 30) if first else 0
    words = set(_WORD.findall(content[start : start + 1_000_000])[:_SAMPLED_WORDS])
    readings = {
        page: [word.decode(page, "replace") for word in sorted(words)] for page in _CODE_PAGES
    }
    scores = {page: sum(map(_plausibility, text)) for page, text in readings.items()}
    best, second = sorted(_CODE_PAGES, key=lambda page: -scores[page])[:2]
    if scores[best] == scores[second] and readings[best] != readings[second]:
        raise YardError(
            f"{name}: the encoding could be {best} ({readings[best][0]!r}) or {second} "
            f"({readings[second][0]!r}); settle it with the option encoding"
        )
    return best


def _plausibility(word: str) -> float:
    """How much a word looks like Russian, Uzbek or a western European language."""
    has_latin = 2 * sum(letter.isascii() for letter in word) >= len(word)
    score = 0.0
    for letter in word.lower():
        if letter.isascii():
            continue
        if letter in _TYPOGRAPHY:
            score += 1.5
        elif letter in _CYRILLIC:
            score += -1 if has_latin else 2 if letter in _COMMON_CYRILLIC else 1
        elif unicodedata.name(letter, "").startswith("LATIN"):
            score += 2 if has_latin or len(word) == 1 else 0
        else:
            score -= 3
    odd_case = not (word.islower() or word.isupper() or word.istitle())
    return score - 1.5 * odd_case
