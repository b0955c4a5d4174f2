"""The names that earlier releases offered, and where they live today.

Users keep copies of the notebooks and scripts of their own, so a name that was released must go on
working. This module is the only place that knows the old names. Nothing in yardlib imports them.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pkgutil import resolve_name
from types import CodeType, ModuleType
from typing import Any

# Each old module or package, and its present one. The longest match counts.
MODULES = {
    "app": "shell.app",
    "cli": "shell.cli",
    "findings": "shell.findings",
    "plots": "shell.plots",
    "reading": "shell.reading",
    "reading.formation": "shell.reading.side_tables.formation",
    "reading.lengths": "shell.reading.side_tables.lengths",
    "reading.small_tables": "shell.reading.side_tables.columns",
    "reading.sources": "shell.reading.formats.sources",
    "rendering": "shell.documents",
    "rendering.chapters": "shell.running.chapters",
    "rendering.comparison": "shell.reports.comparison",
    "rendering.documents": "shell.documents.formats",
    "rendering.execution": "shell.running.execution",
    "rendering.refresh": "shell.running.refresh",
    "rendering.report": "shell.reports.report",
    "rendering.rerun": "shell.reports.rerun",
    "rendering.summary": "shell.reports.summary",
    "settings": "shell.settings",
    "settings.files": "shell.settings.changing",
    "settings.meanings": "shell.settings.schema",
    "simulation.tracks": "retired",
    "translation": "shell.translation",
    "workbook": "shell.workbook",
    "workbook.opening": "shell.opening.chapter",
    "workbook.setup": "shell.workbook.book",
}
# For each old module, the names that have since left it, and where they are now.
NAMES = {
    "reading.small_tables": {
        "read_flows": "shell.reading.side_tables.flows:read_flows",
        "read_sorting_times": "shell.reading.side_tables.sorting_times:read_sorting_times",
    },
    "rendering.summary": {"flatten": "shell.documents.content:flatten"},
    "settings.files": {"load_settings": "shell.settings:load_settings"},
    "workbook": {
        name: f"notebook:{name}"
        for name in ("Display", "Workbook", "choose_station", "open_chapter")
    },
    "workbook.opening": {name: f"notebook:{name}" for name in ("choose_station", "open_start")},
    "simulation.engine": {
        "Consist": "simulation.traffic:Consist",
        "Yard": "simulation.plain:Yard",
        "simulate_yard": "simulation.plain:simulate_yard",
    },
    "simulation.measures": {name: f"simulation.lots:{name}" for name in ("measure", "track_fill")},
    "simulation.experiment": {
        "price_variants": "simulation.pricing:price_variants",
        **{
            name: f"simulation.runs:{name}"
            for name in ("run_variants", "summarise", "paired_change")
        },
    },
}
# For each old module, the functions of it that are now in `retired`.
_RETIRED = {
    "paper.economics": "minute_worth",
    "plots.simulation": "plot_plan_graph",
    "plots.statistics": "plot_concentration plot_residuals",
    "sorting.study": "price_plans",
    "sorting.textbook": "code_table",
    "statistics.concentration": "erlang_flow_sum_p2 with_sampling_bias",
    "statistics.groups": "observed_days",
    "workbook.setup": "setup_bytes write_setup",
}
NAMES |= {
    old: {name: f"retired:{name}" for name in names.split()} for old, names in _RETIRED.items()
}


def _present(old: str) -> str | None:
    known = [name for name in MODULES if f"{old}.".startswith(f"{name}.")]
    if not known:
        return None
    longest = max(known, key=len)
    return f"yardlib.{MODULES[longest]}{old.removeprefix(longest)}"


def _lend_names(module: ModuleType, old: str) -> None:
    """Let a module answer to the names that have left it, each imported when it is asked for."""
    names = vars(module).setdefault("_released", {})
    inner = {name.removeprefix(f"{old}."): MODULES[name] for name in MODULES if name != old}
    names |= {name: new for name, new in inner.items() if f"{old}.{name}" in MODULES}
    names |= NAMES.get(old, {})

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return resolve_name(f"yardlib.{names[name]}")

    vars(module)["__getattr__"] = find
    if old == "workbook":
        vars(module)["__all__"] = list(NAMES[old])


class _Alias:
    """A loader that gives the present module itself, so that classes and state are not doubled."""

    def __init__(self, old: str, present: ModuleSpec) -> None:
        self.old, self.present = old, present

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        present = sys.modules[module.__name__] = import_module(self.present.name)
        _lend_names(present, self.old)

    def get_code(self, name: str) -> CodeType:
        """For `python -m` with an old name."""
        return self.present.loader.get_code(self.present.name)  # type: ignore[union-attr]


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "yardlib":
            return None
        if present := _present(old):
            if not (found := find_spec(present)):
                return None
            return ModuleSpec(name, _Alias(old, found), origin=found.origin)  # type: ignore[arg-type]
        # A module that has kept its place is loaded as usual, and then given its old names.
        spec = PathFinder.find_spec(name, path) if old in NAMES else None
        if spec and spec.loader:
            execute: Callable[[ModuleType], None] = spec.loader.exec_module

            def execute_and_lend(module: ModuleType) -> None:
                execute(module)
                _lend_names(module, old)

            spec.loader.exec_module = execute_and_lend  # type: ignore[method-assign]
        return spec


def install() -> None:
    """Make `import` know the old names."""
    sys.meta_path.insert(0, _Finder())
