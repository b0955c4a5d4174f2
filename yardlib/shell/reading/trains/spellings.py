"""Doubts about destinations: two that nearly match, and one that is no station's name."""

import re

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from yardlib.shell.reading import looks
from yardlib.shell.reading.values import is_subtotal
from yardlib.words import first_few, text

_MOST_NAMES = 3000
_LATIN = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяқғҳў",
        [*"abvgdeejziiklmnoprstufh", "ts", "ch", "sh", "sh", "", "i", "", "e", "iu", "ia", *"kgho"],
        strict=True,
    )
)
_SILENT = r"['`ʻʼ‘’]|\b\d{4,6}\b"
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5"}
# Words that may mean "the same" or "none", but may be a station too.
_VAGUE = re.compile(r"(?i)\W*(shu|такой же|прочие|разные|others?|various|boshqa\w*|x{3,}|х{3,})\W*")


def doubts_about_destinations(destinations: list[str], labels: list[str]) -> list[str]:
    """`labels` are the destinations that have a code and a name, as `Name (code)`."""
    found = []
    odd = [name for name in destinations if _is_no_station(name, destinations)]
    if odd:
        found.append(
            text(
                "Some destinations look like a mark, a list, a total or a number of another kind "
                "({names}); each is counted as a station.",
                names=first_few([repr(name[:40]) for name in odd]),
            )
        )
    names = [name for name in destinations if not name.isdecimal() and name not in odd]
    if pairs := near_pairs(names[:_MOST_NAMES], labels[:_MOST_NAMES]):
        found.append(
            text(
                "Some destinations nearly match ({pairs}), and are counted as different stations; "
                "if they are one, correct the spelling or put them in one group.",
                pairs=first_few([f"{one} ~ {other}" for one, other in pairs]),
            )
        )
    return found


def _is_no_station(name: str, destinations: list[str]) -> bool:
    if name.isdecimal():
        return len(name) > 7
    parts = [part for part in re.split(r"\s*[,;+/\\]\s*| и | and | va ", name) if part]
    is_list = len(parts) > 1 and (
        all(part in destinations or re.search(r"\d", part) for part in parts) or len(parts) > 2
    )
    is_mark = not re.search(r"[^\W_]", name) or _VAGUE.fullmatch(name)
    has_count = re.search(r"(?i)\d\s*(ваг|wag|vag)", name)
    return bool(is_list or is_mark or has_count or is_subtotal(name) or looks.are_moments([name]))


def near_pairs(names: list[str], labels: list[str]) -> list[tuple[str, str]]:
    """Names that differ by a slip, by their alphabet or by being cut short, and not by a number."""
    if not names:
        return []
    every = [*names, *labels]
    sounds, numbers = zip(*map(_sound, every), strict=True)
    slips = process.cdist(sounds[: len(names)], sounds, scorer=OSA.distance, score_cutoff=2)
    sizes = np.array([len(sound) for sound in sounds])
    shorter = np.minimum(sizes[: len(names), None], sizes)
    is_near = (slips <= (shorter > 4).astype(int) + (shorter > 11)) & (shorter > 2)
    for place, name in enumerate(names):
        # A remark or the railway's initials may follow a name.
        if (
            plain := re.sub(r"\s*\(\D*\)$| [A-ZА-Я]{2,4}$", "", name)
        ) != name and not name.isupper():
            is_near[place] |= np.array(sounds) == _sound(plain)[0]
        if "." in name and sizes[place] > 3:
            is_near[place] |= [sound.startswith(sounds[place]) for sound in sounds]
    pairs = {(min(one, other), max(one, other)) for one, other in np.argwhere(is_near).tolist()}
    return [(every[a], every[b]) for a, b in sorted(pairs) if a != b and numbers[a] == numbers[b]]


def _sound(name: str) -> tuple[str, list[str]]:
    """A name as Russian and Uzbek would both say it; and the numbers and letters that follow it."""
    spaced = re.sub(r"(?<=[a-zа-я])(?=[A-ZА-Я]$)|(?<=\D)(?=\d)", " ", re.sub(_SILENT, "", name))
    words = [_ROMAN.get(word, word) for word in re.findall(r"[^\W_]+", spaced.casefold())]
    marks = [word for word in words if len(word) == 1 or word.isdecimal()]
    letters = "".join(_LATIN.get(c, c) for word in words if word not in marks for c in word)
    return re.sub("kh|x", "h", letters).translate(str.maketrans("oqy", "aki")), marks
