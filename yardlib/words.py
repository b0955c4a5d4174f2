"""Sentences for readers, in the language in force. Each is whole, and has named values."""

import math
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from numbers import Integral, Real
from string import Formatter
from typing import Any

from yardlib.catalogues import ENGLISH, Catalogue, catalogue_files, read_catalogue
from yardlib.errors import YardError

# The language with which a process starts; a report hands it to its kernels.
LANGUAGE_VARIABLE = "YARDLIB_LANGUAGE"

_HALF = re.compile("[\ud800-\udfff]")


class _Speech:
    """The language of this process. Its catalogue is read when the first sentence needs it."""

    code = os.environ.get(LANGUAGE_VARIABLE) or ENGLISH
    catalogue: Catalogue | None = None


def languages() -> list[str]:
    return [ENGLISH, *catalogue_files()]


def language() -> str:
    return _Speech.code


def use_language(code: str) -> None:
    """Say everything in this language from now on.

    Parameters
    ----------
    code
        "en", "ru", "uz", or the code of a catalogue that you have added.

    Examples
    --------
    >>> use_language("ru")
    >>> text("{n:.1f} min", n=52.94)
    '52,9 мин'
    >>> use_language("en")
    """
    files, problem = catalogue_files(), None
    try:
        found = Catalogue({}) if code == ENGLISH else read_catalogue(files[code])
    except Exception as error:  # Babel's errors have no common class.
        found, problem = Catalogue({}), error
    _Speech.code, _Speech.catalogue = ENGLISH if problem else code, found
    if problem and code not in files:
        known = ", ".join(languages())
        raise YardError(
            text("language must be one of {known}, not {code!r}", known=known, code=code)
        )
    if problem:
        raise YardError(text("{file} cannot be read: {cause}", file=files[code], cause=problem))


@contextmanager
def speaking(code: str) -> Iterator[None]:
    before = language()
    try:
        use_language(code)
        yield
    finally:
        use_language(before)


def catalogue() -> Catalogue:
    if _Speech.catalogue is None:
        use_language(_Speech.code)
    return _Speech.catalogue or Catalogue({})


def message(sentence: str) -> str:
    """Mark English for the catalogues, where it is kept as data until `translated` shows it."""
    return sentence


def translated(sentence: str) -> str:
    """The sentence from the catalogue, as it stands; or itself, if it is not there."""
    return catalogue().messages.get(sentence, (sentence,))[0]


def plural_form(one: str, many: str, n: float) -> str:
    """A fraction takes the form of 2, as in "2,5 дня"."""
    if forms := catalogue().messages.get((one, many)):
        return forms[min(catalogue().plural(int(n) if n == int(n) else 2), len(forms) - 1)]
    return one if n == 1 else many


def number(value: Any, spec: str) -> str:
    """A number with the language's signs. It has a true minus, and none if it rounds to zero."""
    written = re.sub(r"^-(?=[0.,]*%?$)", "", format(value, spec))
    return written.translate(str.maketrans(".,-", catalogue().decimal + catalogue().group + "−"))


def moment(when: datetime) -> str:
    """A date and time of day in the language's order. English readers disagree on theirs."""
    if language() == ENGLISH:
        return f"{when:%Y-%m-%d %H:%M}"
    from babel.dates import format_skeleton

    return f"{format_skeleton('yMd', when, locale=language())} {when:%H:%M}"


class _Values(Formatter):
    def format_field(self, value: Any, spec: str) -> str:
        is_plain = not spec and (isinstance(value, Integral) or language() == ENGLISH)
        if isinstance(value, Real) and not is_plain:
            return number(value, spec)
        return whole_letters(format(value, spec))


def whole_letters(words: str) -> str:
    """The words with a mark for each half of a character, which no file or page can hold."""
    return words if words.isascii() else _HALF.sub("\ufffd", words)


def _filled(sentence: str, english: str, values: dict[str, Any]) -> str:
    try:
        return _Values().format(sentence, **values)
    except (LookupError, ValueError, AttributeError):
        said = _Values().format(english, **values)
        warnings.warn(f"{language()}.po spoils the values of {english!r}", stacklevel=3)
        return said


def text(sentence: str, /, **values: Any) -> str:
    """A sentence in the language in force.

    Parameters
    ----------
    sentence
        The English, with named places as for `str.format`.
    **values
        What fills those places. Numbers get the language's own signs.

    Returns
    -------
    The translation, or the English if there is none, with the values filled in.

    Examples
    --------
    >>> text("{n:.1f} min", n=52.94)
    '52.9 min'
    """
    return _filled(translated(sentence), sentence, values)


def counted(one: str, many: str, /, n: float, **values: Any) -> str:
    """The sentence whose form suits the number `n`."""
    return _filled(plural_form(one, many, n), one if n == 1 else many, values | {"n": n})


def to_margin(value: float, margin: float, digits: int = 3) -> float:
    """An estimate rounded to the first two digits of its margin, and to so many of its own."""
    if not value or not math.isfinite(value):
        return value
    place = math.floor(math.log10(abs(value))) + 1 - digits
    if 0 < margin < math.inf:
        place = max(place, math.floor(math.log10(margin)) - 1)
    return float(round(value, -place))


def money(amount: float, currency: str, margin: float = 0) -> str:
    """An estimated sum, with no more digits than its margin allows."""
    amount = to_margin(amount, margin)
    if abs(amount) >= 1e6:
        return text("{sum:,.12g} million {currency}", sum=amount / 1e6, currency=currency)
    return text("{sum:,.12g} {currency}", sum=amount, currency=currency)


def money_span(low: float, high: float, currency: str, margin: float) -> str:
    """The interval of a sum, of which one end may be open."""
    ends = {"low": money(low, currency, margin), "high": money(high, currency, margin)}
    if math.isinf(low) or math.isinf(high):
        return text("open, since the yard may be overloaded")
    return text("{low} to {high}", **ends)


def first_few(items: Any, most: int = 5) -> str:
    """A short list for a message."""
    listed = ", ".join(str(item) for item in items[:most])
    if len(items) > most:
        return text("{listed} and {n:,} more", listed=listed, n=len(items) - most)
    return listed
