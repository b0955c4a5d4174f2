"""The Excel sheet of rates, on which the saving and formulas 16 to 27 of paper 1 are live."""

from textwrap import wrap
from typing import Any

from yardlib.paper.economics import Economics, annual_benefit
from yardlib.shell.findings.savings import hour_names
from yardlib.shell.workbook.setup.excel import write_text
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
_HEADING, _WARNING = {"bold": True, "bottom": 1}, {"bold": True, "font_color": "#B00020"}
_SHADED = {"bg_color": "#FFF8DC"}
_RATES = ("wagon_hour_rate", "locomotive_hour_rate", "fuel_rate", "fuel_litres_per_hour")
# As `price_saving` has it.
_SAVING = (
    "{days_per_year}*({wagon_hour_rate}*({waiting_wagon_hours}+{sorting_wagon_hours})"
    "+({locomotive_hour_rate}+{fuel_rate}*{fuel_litres_per_hour})*{locomotive_hours})"
)


def _inputs() -> dict[str, str]:
    return {
        "currency": text("Currency of all rates and sums"),
        "multi_group_trains": text("Multi-group trains a day"),
        "single_group_trains": text("Single-group trains a day"),
        "multi_group_wagons": text("Wagons in a multi-group train"),
        "single_group_wagons": text("Wagons in a single-group train"),
        "existing_minutes": text("Existing time to sort a multi-group train, min"),
        "proposed_minutes": text("Proposed time to sort a multi-group train, min"),
        "waiting_minutes": text("A train's wait for the hump today, min"),
        "wagon_hour_rate": text("Cost of a wagon-hour"),
        "locomotive_hour_rate": text("Cost of a locomotive-hour"),
        "fuel_rate": text("Cost of a litre of fuel"),
        "fuel_litres_per_hour": text("Fuel, litres an hour"),
        "days_per_year": text("Days in a year"),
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


class _Rates:
    """Writes the sheet from the top down: words in column A, a key in B, and a value in C."""

    def __init__(self, book: Any, sheet: Any) -> None:
        self.book, self.sheet, self.row = book, sheet, 0
        self.cells: dict[str, str] = {}

    def note(self, words: str, **style: Any) -> None:
        wrapped = self.book.add_format({"text_wrap": True, "valign": "top"} | style)
        self.sheet.merge_range(self.row, 0, self.row, 2, "", wrapped)
        self.sheet.write_string(self.row, 0, words, wrapped)
        self.sheet.set_row(self.row, 15 * len(wrap(words, 95)) + 2)
        self.row += 1

    def _line(self, name: str, words: str, key: str, **style: Any) -> tuple[int, Any]:
        self.sheet.write_row(self.row, 0, [words, key])
        self.row += 1
        self.cells[name] = f"C{self.row}"
        return self.row - 1, self.book.add_format({"align": "right"} | style)

    def value(self, name: str, words: str, value: float | str, key: str = "", **style: Any) -> None:
        row, look = self._line(name, words, key or name, **style)
        if isinstance(value, str):
            write_text(self.sheet, row, 2, value, look)
        else:
            self.sheet.write_number(row, 2, value, look)

    def formula(
        self, name: str, words: str, key: str, formula: str, value: float, **style: Any
    ) -> None:
        """It carries yardlib's value too, for programs that do not calculate."""
        row, look = self._line(name, words, key, **style)
        self.sheet.write_formula(row, 2, "=" + formula.format(**self.cells), look, float(value))


def write_rates(book: Any, sheet: Any, summary: dict[str, Any]) -> None:
    page = _Rates(book, sheet)
    _write_saving(page, summary)
    page.row += 1
    _write_paper(page)
    for column, width in enumerate((62, 23, 18)):
        sheet.set_column(column, column, width)
    sheet.fit_to_pages(1, 1)


def _write_saving(page: _Rates, summary: dict[str, Any]) -> None:
    saving, rates = summary["saving"], summary["settings"]["economics"]
    page.note(text("The saving of the best plans found over the present method"), **_HEADING)
    if summary.get("simulated"):
        said = text("Simulated data. What is taken from the wagon file describes no real station.")
        page.note(said, **_WARNING)
    if saving["per_year"] is None:
        page.note(
            text("This report gives no saving. Chapter 5 says why, if it was run."), **_WARNING
        )
        return
    page.note(
        text(
            "The report rounds it to {sum} a year; its caveats are on the front page. Change a "
            "shaded cell, and the saving follows.",
            sum=money(saving["per_year"], rates["currency"], saving.get("margin") or 0),
        )
    )
    for name, words in hour_names().items():
        saved = saving.get("hours_saved", {}).get(name, 0)
        words = text("Hours saved a day: {kind}", kind=words)
        page.value(name, words, saved, f"hours_saved.{name}", num_format="0.000")
    for name in ("currency", *_RATES, "days_per_year"):
        page.value(name, _inputs()[name], rates[name], **_SHADED)
    total = ("saving", text("The saving, a year"), "saving.per_year", _SAVING, saving["per_year"])
    page.formula(*total, num_format="#,##0", bold=True)


def _write_paper(page: _Rates) -> None:
    page.note(text("Paper 1's own calculation, for Chukursay"), **_HEADING)
    page.note(
        text(
            "Formulas 16 to 27, without the paper's roundings. They price the step between two "
            "given times, and say nothing of the station in this report."
        )
    )
    chukursay = Economics()
    for name, words in _inputs().items():
        page.value(name, words, getattr(chukursay, name), **_SHADED)
    values = annual_benefit(chukursay).by_formula()
    for n, words in _results().items():
        style = {"num_format": "#,##0" if n in _MONEY else "#,##0.00", "bold": n == _TOTAL}
        page.formula(f"f{n}", words, f"({n})", _FORMULAS[n], values[n], **style)
