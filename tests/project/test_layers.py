"""Imports run down the tables of docs/architecture.md, and never in a circle."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
# These only hand out names, when asked for them.
DOORS = {"", "__main__", "notebook", "released", "retired"}


def imports(package):
    """For each module, those that it imports anywhere, in functions and for types too."""
    files = {
        ".".join(file.relative_to(package).with_suffix("").parts): file
        for file in package.rglob("*.py")
    }
    files = {re.sub(r"\.?__init__$", "", name): file for name, file in files.items()}
    found = {name: set() for name in files}
    for name, file in files.items():
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            assert not getattr(node, "level", 0), f"{file} has a relative import"
            within = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for top, _, used in ((within + alias.name).partition(".") for alias in node.names):
                if top == package.name:
                    found[name].add(used if used in files else used.rpartition(".")[0])
    return found


def circle(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]


def test_imports_run_down_the_layers():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (`.*?) \|", page.partition("## From a file")[0])
    depth = {name: n for n, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row)}

    def layer(module):
        return module.removeprefix("shell.").partition(".")[0]

    upward = [
        (name, other)
        for name, used in imports(ROOT / "yardlib").items()
        for other in used - {""}
        if name not in DOORS
        and layer(other) != layer(name)
        and depth[layer(other)] <= depth[layer(name)]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    assert circle(imports(ROOT / "yardlib")) is None


@pytest.mark.parametrize("back", ["import p.a", "from p import a", "def f():\n from p.a import x"])
def test_a_circle_would_be_found(back, tmp_path):
    (package := tmp_path / "p").mkdir()
    for name, source in {"__init__": "", "a": "from p.b import y", "b": back}.items():
        (package / f"{name}.py").write_text(source)
    assert set(circle(imports(package))) == {"a", "b"}
