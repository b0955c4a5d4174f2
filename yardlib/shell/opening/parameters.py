"""The values of a notebook's parameters cell, told apart from its other variables.

A report knows the cell by its tag, and hands the values over. Elsewhere the kernel never sees tags,
so the cell is recognised among those that have run.
"""

import ast
import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

from yardlib import resources
from yardlib.errors import YardError
from yardlib.words import text

# Only a parameters cell, or the cell of 00_start_here that names the user's file, assigns these.
_TELLING_NAMES = {"data_file", "settings_file", "language", "my_file"}
FILES = ("data_file", "settings_file")
_INJECTED = "# Parameters\n"
# Among a report's values, whether they include those of the chapter's parameters cell.
HAS_CELL = "has parameters cell"
# In place of a value that is not written out.
COMPUTED = object()
_LIKE_A_SETTING = str | Real | list | tuple | dict | os.PathLike


def notebook_parameters(settings: Collection[str]) -> tuple[dict[str, Any], list[str]]:
    """The running notebook's parameters, and its other variables that are named as settings."""
    from IPython import get_ipython

    report = resources.report_values()
    if report.get(HAS_CELL) or not (shell := get_ipython()):
        return report, []
    cells = shell.history_manager.input_hist_parsed
    plain = {n: v for n, v in shell.user_ns.items() if n in FILES or isinstance(v, _LIKE_A_SETTING)}
    # A kernel that keeps no history, as under nbval, has only its variables to go by.
    found = parameters_among(cells, shell.user_ns, settings) if any(cells) else plain
    return found | report, [name for name in plain if name in settings and name not in found]


def parameters_among(
    cells: Sequence[str], variables: Mapping[str, Any], settings: Collection[str] = ()
) -> dict[str, Any]:
    """The values that the parameters cell gave when it last ran, and any that papermill added.

    That cell is the first with the most telling names; a later one with a telling name and half of
    its names is the same cell, edited. Failing any, the first cell to assign anything stands in, if
    it does nothing else. The files count wherever they are named, since a chapter must never fall
    back on the demo unseen.
    """
    found: dict[str, Any] = {}
    later: set[str] = set()
    is_first = True
    for source in cells:
        try:
            written, is_plain = assigned(source)
        except SyntaxError:
            continue
        values = {name: value for name, value in written.items() if name in variables}
        telling, known = (len(names.keys() & _TELLING_NAMES) for names in (values, found))
        is_edited = telling and 2 * len(values.keys() & found.keys()) >= len(found)
        stands_in = is_plain and not known and (is_first or (found and set(values) >= set(found)))
        if source.startswith(_INJECTED):
            found |= values
        elif telling > known or is_edited or stands_in:
            found, later = values, set()
        else:
            later |= set(values)
        is_first = is_first and not values
    for name in later.intersection(settings):
        if found.get(name) is COMPUTED:
            raise YardError(
                text(
                    "{name} is computed in the parameters cell and assigned again in another; "
                    "run the parameters cell again",
                    name=name,
                )
            )
    found |= dict.fromkeys(variables.keys() & FILES, COMPUTED)
    return {name: variables[name] if v is COMPUTED else v for name, v in found.items()}


def assigned(source: str) -> tuple[dict[str, Any], bool]:
    """What a cell assigns to simple names, and whether it does nothing else but import."""
    values: dict[str, Any] = {}
    lines = [n for n in ast.parse(source).body if not isinstance(n, ast.Import | ast.ImportFrom)]
    for line in lines:
        if isinstance(line, ast.FunctionDef | ast.ClassDef):
            continue
        names = [n for n in ast.walk(line) if isinstance(n, ast.Name)]
        values |= {name.id: COMPUTED for name in names if isinstance(name.ctx, ast.Store)}
        if isinstance(line, ast.Assign | ast.AnnAssign) and line.value:
            for target in line.targets if isinstance(line, ast.Assign) else [line.target]:
                values |= _written_out(target, line.value)
    return values, all(isinstance(line, ast.Assign | ast.AnnAssign) for line in lines)


def _written_out(target: ast.expr, value: ast.expr) -> dict[str, Any]:
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        pairs = map(_written_out, target.elts, value.elts)
        return {name: item for pair in pairs for name, item in pair.items()}
    with suppress(ValueError, TypeError):
        if isinstance(target, ast.Name):
            return {target.id: ast.literal_eval(value)}
    return {}
