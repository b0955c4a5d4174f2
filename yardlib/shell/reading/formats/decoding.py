"""Find a text file's encoding and bring it to UTF-8."""

import codecs
import re
import unicodedata
from contextlib import suppress

from yardlib.errors import YardError
from yardlib.shell.reading.refusals import NoWagonTable, Unsettled, at
from yardlib.words import text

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
_DOS_RULE = re.compile(rb"\xc4{8}|\xcd{8}")
_SAMPLED_WORDS = 2000
_UTF8_LETTER = re.compile("[À-ӿ‐-№]")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x1f\x7f]")


def to_utf8(content: bytes, name: str, encoding: str | None = None) -> tuple[bytes, str]:
    """The content as UTF-8 without a byte-order mark, and the encoding that it had.

    An empty `encoding` leaves it to the content. None does too, for a file whose encoding no
    setting names: a doubtful byte in such a file is refused, and the remedy is to save it anew.
    """
    used = encoding or _declared(content) or _undeclared(content, name, encoding is not None)
    if used != "utf-8" or not content.isascii():
        try:
            content = content.decode(used).removeprefix("\ufeff").encode()
        except UnicodeError as error:
            where = _place(content, getattr(error, "start", 0), name)
            if encoding:
                cause = text("{where}: the text is not valid {name}", where=where, name=used)
                raise Unsettled(cause, "encoding", ("utf-8", *_CODE_PAGES, "utf-16")) from None
            raise YardError(
                text(
                    "{where}: the text is not valid {name}; the file is cut off there or has a "
                    "stray byte, so retype that row",
                    where=where,
                    name=used,
                )
            ) from None
    content = content.rstrip(b"\x1a\x00")
    if b"\x00" in content:
        raise NoWagonTable(
            text("{file}: this is not a table or a wagon list, but a binary file", file=name)
        )
    if encoding is None and (control := _CONTROL.search(content)):
        raise _stray(content, control.start(), name)
    return content, used


def _place(content: bytes, offset: int, name: str) -> str:
    return at(name, content.count(b"\n", 0, offset) + 1)


def _stray(content: bytes, offset: int, name: str) -> YardError:
    return YardError(
        text(
            "{where}: there is a stray byte, or the encoding is unclear; check that row and save "
            "the file as UTF-8",
            where=_place(content, offset, name),
        )
    )


def _declared(content: bytes) -> str:
    return next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "")


def _undeclared(content: bytes, name: str, can_ask: bool) -> str:
    start = content[:4000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if content.isascii():
        return "utf-8"
    if b"\x00" in start:
        return "latin-1"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        if not _is_damaged_utf8(content, error.start):
            return _stated_in_markup(start) or _code_page(content, name, can_ask)
    return "utf-8"


def code_page_of(words: bytes, name: str) -> str:
    """The encoding of some text from a binary file."""
    return _undeclared(words.replace(b"\x00", b" "), name, can_ask=True)


def _is_damaged_utf8(content: bytes, fault: int) -> bool:
    """A code page hardly ever spells a letter of UTF-8 by chance."""
    if len(content[:fault].decode()) < fault - 8:
        return True
    sample = content[max(0, fault - 100_000) : fault + 1_000_000].decode(errors="replace")
    letters, faults = len(_UTF8_LETTER.findall(sample)), sample.count("\ufffd")
    return letters > faults or (letters == faults == 1) or letters > max(8, faults / 4)


def _stated_in_markup(start: bytes) -> str:
    stated = re.match(rb"""\s*<.*?(?:charset|encoding)=["']?([\w-]+)""", start, re.I | re.S)
    with suppress(LookupError):
        if stated and (found := codecs.lookup(stated[1].decode()).name).startswith(("cp", "koi")):
            return found
    return ""


def _code_page(content: bytes, name: str, can_ask: bool) -> str:
    first = re.search(rb"[\x80-\xff]", content)
    offset = first.start() if first else 0
    start = max(0, offset - 30)
    sample = content[start : start + 1_000_000]
    # The lines of a frame are letters in other code pages, and would outweigh the true words.
    if can_ask and _DOS_RULE.search(sample):
        return "cp866"
    words = set(_WORD.findall(sample)[:_SAMPLED_WORDS])
    readings = {
        page: [word.decode(page, "replace") for word in sorted(words)] for page in _CODE_PAGES
    }
    scores = {page: sum(map(_plausibility, found)) for page, found in readings.items()}
    best, second = sorted(_CODE_PAGES, key=lambda page: -scores[page])[:2]
    tied = scores[best] == scores[second] and readings[best] != readings[second]
    if not can_ask and (tied or scores[best] <= 0 or _is_lone_byte(content, offset, best)):
        raise _stray(content, offset, name)
    if tied:
        cause = text(
            "{file}: the encoding could be {one} ({word!r}) or {other} ({other_word!r})",
            file=name,
            one=best,
            word=readings[best][0],
            other=second,
            other_word=readings[second][0],
        )
        raise Unsettled(cause, "encoding", (best, second))
    return best


def _is_lone_byte(content: bytes, offset: int, page: str) -> bool:
    """Whether the only byte beyond ASCII sits in a word or a number, and is no apostrophe."""
    sign = content[offset : offset + 1].decode(page, "replace")
    beside = content[max(0, offset - 1) : offset + 2]
    in_word = bool(re.search(rb"[A-Za-z0-9]", beside))
    return content[offset + 1 :].isascii() and in_word and sign not in "‘’–—№\xa0"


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
