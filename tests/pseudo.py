"""A pseudo-language, in which every translated Latin letter is Greek or Cyrillic."""

import re
import string

from babel.messages.pofile import write_po

from yardlib.shell.translation.upkeep import source_sentences, update

CODE = "bg"
# What a translation must keep: values, formulas, code, the targets of links, and tags.
KEPT = re.compile(
    r"\{[^ {}]*(?:\{\w+\}\w*)?\}|\{\w+:%[^}]*\}|%\(\w+\)[sr]|%s|\$\$.*?\$\$|\$[^$]+\$|`[^`]+`"
    r"|(?<=\])\([^)]+\)|</?[a-z]+[^>]*>",
    re.DOTALL,
)
_LETTERS = "абцдефгхийклмнопярстувшжыз"
_GARBLED = str.maketrans(string.ascii_letters, _LETTERS + _LETTERS.upper())


def garble(sentence):
    pieces, kept = KEPT.split(sentence), [*KEPT.findall(sentence), ""]
    return "".join(p.translate(_GARBLED) + k for p, k in zip(pieces, kept, strict=True))


def write_catalogue(folder):
    file = folder / f"{CODE}.po"
    entries = update(file, source_sentences())
    for entry in entries:
        if entry.id:
            entry.string = tuple(map(garble, entry.id)) if entry.pluralizable else garble(entry.id)
    with file.open("wb") as stream:
        write_po(stream, entries)
