"""The Excel sheet of rates, on which the saving and formulas 16 to 27 of paper 1 are live."""

from typing import Any

from yardlib.declaring import meanings_of
from yardlib.paper.economics import Economics, annual_benefit
from yardlib.shell.excel import SHADED, WARNING, ExcelFile, Worksheet
from yardlib.shell.findings.savings import hour_names
from yardlib.words import money, text

# Unrounded, as `annual_benefit` has them. `{f16}` is the cell of formula 16.
_FORMULAS = {
    16: "{existing_minutes}-{proposed_minutes}",
    17: "{waiting_minutes}*{f16}/{existing_minutes}",
    18: "{single_group_trains}*{f17}",
    19: "{f18}*{single_group_wagons}/60",
    20: "{wagon_hour_rate}*{f19}*{days_per_year}",
    21: "MAX({multi_group_trains}-1,0)*{f17}",
    22: "{f21}*{multi_group_wagons}/60",
    23: "{wagon_hour_rate}*{f22}*{days_per_year}",
    24: "{wagon_hour_rate}*{multi_group_trains}*{multi_group_wagons}*{f16}/60*{days_per_year}",
    25: "{fuel_rate}*{fuel_litres_per_hour}*{multi_group_trains}*{f16}/60*{days_per_year}",
    26: "{locomotive_hour_rate}*{multi_group_trains}*{f16}/60*{days_per_year}",
    27: "{f20}+{f23}+{f24}+{f25}+{f26}",
}
_MONEY = {20, 23, 24, 25, 26, 27}
_TOTAL = 27
_RATES = ("wagon_hour_rate", "locomotive_hour_rate", "fuel_rate", "fuel_litres_per_hour")
# As `price_saving` has it.
_SAVING = (
    "{days_per_year}*({wagon_hour_rate}*({waiting_wagon_hours}+{sorting_wagon_hours})"
    "+({locomotive_hour_rate}+{fuel_rate}*{fuel_litres_per_hour})*{locomotive_hours})"
)


def _inputs() -> dict[str, str]:
    """Each rate's label, with its unit if it is a time."""
    return {
        name: text("{quantity}, {unit}", quantity=m.title, unit=m.unit)
        if name.endswith(("_minutes", "_hour"))
        else m.title
        for name, m in meanings_of(Economics).items()
    }


def _results() -> dict[int, str]:
    return {
        16: text("Sorting time saved, min a train"),
        17: text("Waiting saved, min a train"),
        18: text("Single-group trains' waiting saved, min a day"),
        19: text("Single-group trains' waiting saved, wagon-hours a day"),
        20: text("Worth of single-group trains' waiting, a year"),
        21: text("Multi-group trains' waiting saved, min a day"),
        22: text("Multi-group trains' waiting saved, wagon-hours a day"),
        23: text("Worth of multi-group trains' waiting, a year"),
        24: text("Worth of wagons' sorting time, a year"),
        25: text("Worth of fuel, a year"),
        26: text("Worth of locomotive-hours, a year"),
        27: text("Benefit, a year"),
    }


class _Figures:
    """Rows of words, a key and a value. Formulas find their values by name."""

    def __init__(self, page: Worksheet) -> None:
        self.page, self.cells = page, dict[str, str]()

    def value(self, name: str, words: str, value: float | str, key: str = "", **style: Any) -> None:
        self.page.cell(2, value, align="right", **style)
        self.page.line([words, key or name])
        self.cells[name] = f"C{self.page.row}"

    def formula(
        self, name: str, words: str, key: str, formula: str, value: float, **style: Any
    ) -> None:
        self.page.formula(2, formula.format(**self.cells), value, **style)
        self.page.line([words, key or name])
        self.cells[name] = f"C{self.page.row}"


def write_rates(file: ExcelFile, summary: dict[str, Any]) -> Worksheet:
    page = file.add(text("Rates"), (62, 23, 18))
    _write_saving(page, summary)
    page.next_row()
    _write_paper(page)
    page.sheet.fit_to_pages(1, 1)
    return page


def _write_saving(page: Worksheet, summary: dict[str, Any]) -> None:
    saving, rates = summary["saving"], summary["settings"]["economics"]
    page.note(
        text("The saving of the best plans found over the present method"), bold=True, bottom=1
    )
    if summary.get("simulated"):
        said = text("Simulated data. What is taken from the wagon file describes no real station.")
        page.note(said, **WARNING)
    if saving["per_year"] is None:
        page.note(
            text("This report gives no saving. Chapter 5 says why, if it was run."), **WARNING
        )
        return
    page.note(
        text(
            "The report rounds it to {sum} a year; its caveats are on the front page. Change a "
            "shaded cell, and the saving follows.",
            sum=money(saving["per_year"], rates["currency"], saving.get("margin") or 0),
        )
    )
    figures = _Figures(page)
    for name, words in hour_names().items():
        saved = saving.get("hours_saved", {}).get(name, 0)
        words = text("Hours saved a day: {kind}", kind=words)
        figures.value(name, words, saved, f"hours_saved.{name}", num_format="0.000")
    for name in ("currency", *_RATES, "days_per_year"):
        figures.value(name, _inputs()[name], rates[name], **SHADED)
    total = ("saving", text("The saving, a year"), "saving.per_year", _SAVING, saving["per_year"])
    figures.formula(*total, num_format="#,##0", bold=True)


def _write_paper(page: Worksheet) -> None:
    page.note(text("Paper 1's own calculation, for Chukursay"), bold=True, bottom=1)
    page.note(
        text(
            "Formulas 16 to 27, without the paper's roundings. They price the step between two "
            "given times, and say nothing of the station in this report."
        )
    )
    chukursay, figures = Economics(), _Figures(page)
    for name, words in _inputs().items():
        figures.value(name, words, getattr(chukursay, name), **SHADED)
    values = annual_benefit(chukursay).by_formula()
    for n, words in _results().items():
        style = {"num_format": "#,##0" if n in _MONEY else "#,##0.00", "bold": n == _TOTAL}
        figures.formula(f"f{n}", words, f"({n})", _FORMULAS[n], values[n], **style)
