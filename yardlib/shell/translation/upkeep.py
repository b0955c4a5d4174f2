"""Bring the catalogues in step with the source, as `make catalogues` does.

Run as a module, it takes the names of catalogues. One that does not exist yet, such as kk.po,
is started empty.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

import yardlib
from yardlib import resources
from yardlib.catalogues import FOLDER
from yardlib.declaring import WORDED
from yardlib.shell.translation.notebooks import reword

# For each function that makes a sentence, how many of its first arguments are English.
MARKERS = {"text": 1, "message": 1, "counted": 2}
# The functions that declare a setting, or a section of them.
DECLARING = ("setting", "topic")
_PACKAGE = FOLDER.parent
Sentence = str | tuple[str, ...]


def _in_declaration(call: ast.Call) -> Iterator[str]:
    """Its words follow the first argument, or stand under a keyword for readers."""
    named = {keyword.arg: keyword.value for keyword in call.keywords}
    choices = getattr(named.get("choices"), "values", [])
    for node in (*call.args[1:], *map(named.get, WORDED), *choices):
        if isinstance(node, ast.Constant):
            yield str(node.value)


def _in_python(file: Path) -> Iterator[Sentence]:
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and (count := MARKERS.get(getattr(node.func, "id", ""))):
            forms = tuple(str(a.value) for a in node.args[:count] if isinstance(a, ast.Constant))
            if len(forms) == count:
                yield forms if count > 1 else forms[0]
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in DECLARING:
            yield from _in_declaration(node)
        # A command's docstring is its help.
        elif isinstance(node, ast.FunctionDef) and file.parent.name == "cli":
            arguments = [argument.arg for argument in node.args.args]
            if arguments == ["arguments"] and "_" not in node.name and node.name != "main":
                yield ast.get_docstring(node) or ""


def _in_template(file: Path) -> Iterator[Sentence]:
    options = {"trimmed": "true", "newstyle_gettext": "true", "silent": "false"}
    for _, sentence, *_ in extract_from_file("jinja2.ext:babel_extract", file, options=options):
        yield sentence


def _in_notebook(file: Path) -> list[Sentence]:
    found: list[Sentence] = []

    def note(words: str) -> str:
        found.append(words)
        return words

    for cell in nbformat.read(file, as_version=4).cells:
        reword(cell, note)
    return found


def source_sentences() -> Catalog:
    """Every sentence that a user may read, each with the files in which it stands."""
    template = Catalog(project="yardlib")
    for folder, pattern, find in (
        (resources.bundled_folder(), "notebooks/*.ipynb", _in_notebook),
        (_PACKAGE.parent, "yardlib/**/*.py", _in_python),
        (_PACKAGE.parent, "yardlib/**/*.html", _in_template),
    ):
        for file in sorted(folder.glob(pattern)):
            for sentence in filter(None, find(file)):
                place = file.relative_to(folder).as_posix()
                add_sentence(template, sentence, place)
    return template


def add_sentence(template: Catalog, sentence: Sentence, place: str) -> None:
    """gettext knows a sentence by its singular alone, so two that share one are refused."""
    known = template.get(sentence if isinstance(sentence, str) else sentence[0])
    if known and known.id != sentence:
        raise ValueError(f"{place}: {sentence!r} and {known.id!r} share a singular; reword one")
    template.add(sentence, locations=[(place, None)])  # type: ignore[list-item]


def update(file: Path, template: Catalog) -> Catalog:
    """Add the new sentences to a catalogue, and drop those that are gone."""
    entries = Catalog(file.stem, project="yardlib", header_comment="", fuzzy=False)
    if file.exists():
        with file.open("rb") as stream:
            entries = read_po(stream, file.stem)
    entries.update(template, no_fuzzy_matching=True, update_creation_date=False)
    if entries.last_translator.startswith("FULL NAME"):
        entries.last_translator, entries.language_team = "model-translated", file.stem
        entries.version, entries.msgid_bugs_address = yardlib.__version__, ""
    for entry in entries:
        # Babel takes "95% of" for a placeholder, and editors would then refuse the translation.
        if "%(" not in str(entry.id) and "%s" not in str(entry.id):
            entry.flags.discard("python-format")
    with file.open("wb") as stream:
        write_po(stream, entries, width=100, ignore_obsolete=True, include_lineno=False)
    return entries


if __name__ == "__main__":
    sentences = source_sentences()
    for path in [Path(name) for name in sys.argv[1:]] or sorted(FOLDER.glob("*.po")):
        empty = [e for e in update(path, sentences) if e.id and not "".join(e.string or "")]
        print(f"{path}: {len(empty)} of {len(sentences)} entries are empty")
