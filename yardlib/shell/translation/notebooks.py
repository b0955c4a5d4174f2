"""One set of notebooks, in English: the catalogues give their prose, captions and comments."""

import ast
import io
import json
import re
import tokenize
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

from yardlib.catalogues import ENGLISH, catalogue_files, read_catalogue
from yardlib.words import language, translated

# The arguments that readers see, for each method of `Display`.
_SHOWN = {
    "say": slice(None),
    "solution": slice(None),
    "finding": slice(None),
    "axes": slice(None),
    "table": slice(1, 2),
    "figure": slice(2, 3),
}


def reword(cell: Any, say: Callable[[str], str]) -> str:
    """The cell's source, with `say` applied to each piece of it that is written for readers."""
    if cell.cell_type == "markdown":
        is_terms = "terms" in cell.metadata.get("tags", [])
        pieces = re.split(r"(\n{2,})", cell.source)
        return "".join(_paragraph(piece, say, is_terms) for piece in pieces)
    source = cell.source
    # A user's own cell may hold IPython's magics, which are not Python.
    with suppress(SyntaxError, tokenize.TokenError):
        source = _comments(_literals(source, say), say)
    return source


def _paragraph(piece: str, say: Callable[[str], str], is_terms: bool) -> str:
    if not re.search(r"[^\W\d]", re.sub(r"(?s)\$\$.*?\$\$( \(\S+\))?|<img[^>]*>", "", piece)):
        return re.sub(r"(?<=\\text\{)[^}]+", lambda word: say(word[0]), piece)
    if is_terms and piece.startswith("|"):
        # Only the last column, the meaning, is translated.
        return re.sub(r"(?m)(?<=\| )[^|\n]*\w[^|\n]*(?= \|$)", lambda cell: say(cell[0]), piece)
    marks, words = re.findall(r"(?s)^(#+ |)(.*)", piece)[0]
    return marks + say(words)


def _shown(tree: ast.AST) -> Iterator[ast.expr]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            yield from node.args[_SHOWN.get(node.func.attr, slice(0))]
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "text":
            yield from node.args[:1]
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "caption":
            yield node.value


def _literals(source: str, say: Callable[[str], str]) -> str:
    nodes = [node for node in _shown(ast.parse(source)) if isinstance(node, ast.Constant)]
    # The parser counts columns in bytes.
    lines, code = source.encode().splitlines(keepends=True), source.encode()
    for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset), reverse=True):
        if isinstance(node.value, str) and node.value and (said := say(node.value)) != node.value:
            start = len(b"".join(lines[: node.lineno - 1])) + node.col_offset
            end = len(b"".join(lines[: (node.end_lineno or 1) - 1])) + (node.end_col_offset or 0)
            code = code[:start] + json.dumps(said, ensure_ascii=False).encode() + code[end:]
    return code.decode()


def _comments(source: str, say: Callable[[str], str]) -> str:
    lines = source.split("\n")
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT and token.string.startswith("# "):
            row, column = token.start
            lines[row - 1] = f"{lines[row - 1][:column]}# {say(token.string[2:])}"
    return "\n".join(lines)


def translate_notebook(notebook: Any) -> Any:
    """The notebook in the language in force, without outputs; itself if it is so already.

    A copy that was made in another language is translated from that one. What the catalogues do
    not know, such as a user's own words, stays as it is.
    """
    written = notebook.metadata.get("yardlib", {}).get("language", ENGLISH)
    if written == language():
        return notebook
    file = catalogue_files().get(written)
    known = read_catalogue(file).messages if file else {}
    english = {forms[0]: en for en, forms in known.items() if isinstance(en, str)}
    notebook = deepcopy(notebook)
    notebook.metadata["yardlib"] = {**notebook.metadata.get("yardlib", {}), "language": language()}
    for cell in notebook.cells:
        cell.source = reword(cell, lambda words: translated(english.get(words, words)))
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        if "parameters" in cell.metadata.get("tags", []):
            stated = f'language = "{language()}"'
            cell.source = re.sub(r"(?m)^language = (None|\"\w*\")", stated, cell.source)
    return notebook
