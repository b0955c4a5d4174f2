"""The library's messages name settings by their keys. On the page they get their labels."""

import re

from yardlib.shell.settings.changing import setting_names
from yardlib.shell.settings.schema import meanings
from yardlib.words import text

# A word that stands by itself, and so is no part of a file's name or of a quoted header.
_WORD = re.compile(r"(?<![\w'\"./\\-])[a-z_]+(?:\.[a-z_]+)?(?![\w'\"/\\-]|\.\w)")


def with_labels(words: str, about: str = "") -> str:
    """A key that is also a plain word, such as `tracks`, is replaced only where it must be a key.

    That is after the word "setting", after a Russian word, or as the first mention of
    the setting that the message is `about`.
    """
    names, known = setting_names(), meanings()
    first = [about.partition(".")[2]]

    def label(found: re.Match[str]) -> str:
        key, before, after = found[0], words[: found.start()], words[found.end() :]
        is_first = key in first
        is_named = re.search(r"(setting|; set|[а-я]) $", before) or re.search("[_.]", key)
        if key not in names or not (is_first or is_named or after.startswith(" sozlama")):
            return key
        if is_first or key == about:
            first.clear()
        name = about if about in names[key] else names[key][0]
        meaning = known.get(name)
        return (
            text("“{label}”", label=meaning.title or meaning.words.rstrip(".")) if meaning else key
        )

    return _WORD.sub(label, words)
