"""The values of a notebook's parameters cell, told apart from its other variables.

A report knows the cell by its tag, and hands the values over. Elsewhere the kernel never sees tags,
so the cell is recognised among those that have run.
"""

import ast
from collections.abc import Mapping, Sequence
from typing import Any

from yardlib import resources

# Only a parameters cell, or the cell of 00_start_here that names the user's file, assigns these.
_TELLING_NAMES = {"data_file", "settings_file", "language", "my_file"}
FILES = ("data_file", "settings_file")
_INJECTED = "# Parameters\n"


def notebook_parameters() -> dict[str, Any]:
    """The parameters of the notebook that is running; none outside a notebook."""
    from IPython import get_ipython

    if report := resources.report_values():
        return report
    if not (shell := get_ipython()):
        return {}
    return parameters_among(shell.history_manager.input_hist_parsed, shell.user_ns)


def parameters_among(cells: Sequence[str], variables: Mapping[str, Any]) -> dict[str, Any]:
    """The values that the parameters cell gave when it last ran, and any that papermill added.

    That cell holds nothing but assignments. It either has one of the telling names, or is the
    first cell to assign anything. The files are taken wherever they are named, since a chapter
    must never fall back on the demo unseen.
    """
    if not any(cells):
        # A kernel that keeps no history, as under nbval, has only its variables to go by.
        return dict(variables)
    found: dict[str, Any] = {}
    first: set[str] = set()
    for source in cells:
        values, is_plain = _assigned(source, variables)
        first = first or set(values)
        if is_plain and source.startswith(_INJECTED):
            found |= values
        elif is_plain and values and (values.keys() & _TELLING_NAMES or values.keys() >= first):
            found = values
    return found | {name: variables[name] for name in FILES if name in variables}


def _assigned(source: str, variables: Mapping[str, Any]) -> tuple[dict[str, Any], bool]:
    """What a cell assigns to simple names, and whether it does nothing else but import."""
    try:
        lines = ast.parse(source).body
    except SyntaxError:
        return {}, False
    values, is_plain = {}, True
    for line in lines:
        if isinstance(line, ast.Assign) and isinstance(name := line.targets[0], ast.Name):
            try:
                values[name.id] = ast.literal_eval(line.value)
            except (ValueError, TypeError):
                values[name.id] = variables.get(name.id)
        elif not isinstance(line, ast.Import | ast.ImportFrom):
            is_plain = False
    return values, is_plain
