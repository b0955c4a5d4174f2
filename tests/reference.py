"""Make docs/reference.md from the docstrings of the public interface: `make docs`."""

import ast
import inspect
import re
from dataclasses import MISSING, is_dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

import nbformat

import yardlib
from yardlib import notebook
from yardlib.declaring import declared
from yardlib.shell.opening.chapter import parts

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "reference.md"
PUBLIC = {name: getattr(home, name) for home in (yardlib, notebook) for name in home.__all__}
OPENING = """# Reference

The public interface is the names in `yardlib`, for the methods, and in `yardlib.notebook`, for
writing a chapter. A bad value raises `YardError`. The examples assume those names, `np`, `pd` and
`Path`. `make docs` writes this page from the docstrings.
"""


def sections(thing):
    """A docstring's sections by their titles; the opening has none."""
    opening, *rest = re.split(r"\n\n(\w+)\n-{3,}\n", inspect.getdoc(thing))
    return {"": opening} | dict(zip(rest[::2], rest[1::2], strict=True))


def items(section):
    found = re.findall(r"(?m)^(\S.*)\n((?: .*\n?)+)", section)
    return {names: " ".join(words.split()) for names, words in found}


def call(name, function, skipped=0):
    """A function's name and arguments, without their types."""
    bare = [
        argument.replace(annotation=argument.empty)
        for argument in [*inspect.signature(function).parameters.values()][skipped:]
    ]
    return f"{name}{inspect.Signature(bare)}"


def summary(thing):
    assert inspect.getdoc(thing), f"{thing} needs a docstring"
    return " ".join(inspect.getdoc(thing).partition("\n\n")[0].split())


def _entry(name, thing):
    found = sections(thing)
    lines = [f"### {name}", ""]
    if not inspect.isclass(thing) or not (issubclass(thing, Exception) or _meanings(thing)):
        lines += [f"`{call(name, thing)}`", ""]
    for title, body in found.items():
        if title == "Examples":
            words, prompt, code = body.partition(">>>")
            lines += [f"{words}```pycon\n{prompt}{code}\n```"]
        elif title in ("", "Returns"):
            lines += [f"**Returns:** {body}" if title else body]
        else:
            lead = "raises " * (title == "Raises")
            lines += [f"- {lead}`{names}`: {words}" for names, words in items(body).items()]
        lines.append("")
    members = [*_settings(thing), *_members(thing)] if inspect.isclass(thing) else []
    return lines + members + [""] * bool(members)


def _meanings(kind):
    return declared(kind) if is_dataclass(kind) else {}


def _settings(kind):
    for name, meaning in _meanings(kind).items():
        key = kind.__dataclass_fields__[name]
        is_plain = key.default is not MISSING and not isinstance(key.default, tuple)
        default, unit = f"={key.default!r}" * is_plain, f" ({meaning.unit})" * bool(meaning.unit)
        yield f"- `{key.name}{default}`{unit}: {' '.join(meaning.lines())}"


def _members(kind):
    for name, member in vars(kind).items():
        if name.startswith("_") or not member.__doc__:
            continue
        if isinstance(member, property | cached_property):
            yield f"- `.{name}`: {summary(member)}"
        elif inspect.isfunction(member):
            yield f"- `.{call(name, member, 1)}`: {summary(member)}"


def notebook_imports():
    """Each module and name that a bundled notebook imports from yardlib."""
    return {
        (node.module, name.name)
        for path in ROOT.glob("notebooks/*.ipynb")
        for cell in nbformat.read(path, as_version=4).cells
        if cell.cell_type == "code"
        for node in ast.walk(ast.parse(cell.source))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("yardlib")
        for name in node.names
    }


def page():
    lines = [OPENING]
    for home in (yardlib, notebook):
        lines += [f"## {home.__name__}", ""]
        lines += [line for name in home.__all__ for line in _entry(name, PUBLIC[name])]
    lines += ["## Parts of chapters", "", "`show.part(NAME)` shows each of these.", ""]
    for name, function in parts().items():
        lines.append(f"- `{call(name, function, 1).removesuffix('()')}`: {summary(function)}")
    lines += ["", "## Single steps of the methods", "", "The chapters also teach with these.", ""]
    for module, name in sorted(notebook_imports()):
        if name not in PUBLIC:
            thing = getattr(import_module(module), name, None) or import_module(f"{module}.{name}")
            lines.append(f"- `{module}.{name}`: {summary(thing)}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
