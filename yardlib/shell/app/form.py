"""Fields for settings. An empty one leaves its setting unset, and shows what then applies."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from ipywidgets import Widget

from yardlib.shell.app import controls
from yardlib.shell.app.markup import tag
from yardlib.shell.app.state import State
from yardlib.shell.settings import Settings
from yardlib.shell.settings.meanings import meanings
from yardlib.shell.workbook.display import no_maths
from yardlib.words import number, text


def column_labels() -> dict[str, str]:
    return {
        "train": text("Train"),
        "destination": text("Destination"),
        "position": text("Place in the train"),
        "wagon": text("Wagon number"),
        "length": text("Wagon length"),
        "arrived": text("Date of arrival"),
        "time": text("Time of arrival"),
        "count": text("Number of wagons"),
        "direction": text("Direction"),
        "sorting_minutes": text("Measured sorting time"),
    }


def reading_labels() -> dict[str, str]:
    return {
        "reading.sheet": text("Sheet"),
        "reading.header_row": text("Row of the headers"),
        "reading.month": text("Month"),
        "reading.year": text("Year"),
        "reading.date_order": text("Dates"),
        "reading.length_unit": text("Unit of length"),
        "reading.default_length_m": text("Usual wagon length"),
        "reading.row_length": text("Length of several wagons"),
        "reading.bad_rows": text("Unreadable rows"),
        "reading.empty_trains": text("Rows without a train"),
        "reading.empty_destinations": text("Rows without a destination"),
        "reading.repeated_positions": text("Repeated places"),
        "reading.short_codes": text("Short station codes"),
        "reading.sightings": text("Trains listed several times"),
        "reading.same_train_hours": text("Time between trains of one name"),
        "reading.encoding": text("Encoding"),
        "reading.separator": text("Separator"),
        "reading.formation_plan": text("File of the formation plan"),
        "reading.sorting_times": text("File of sorting times"),
    }


class Form:
    """`changed` is called after each entry. `in_file` has the values that the data gives."""

    def __init__(
        self, state: State, changed: controls.Action, in_file: Mapping[str, Any] | None = None
    ) -> None:
        self.state, self._changed, self._in_file = state, changed, in_file or {}
        self.settings, self.faults = state.sound_settings()
        self._meanings, self._defaults = meanings(), Settings()
        self._hints: dict[str, tuple[Widget, str]] = {}

    def field(self, name: str, label: str, with_unit: bool = True) -> Widget:
        meaning, value = self._meanings[name], self.state.entered().get(name)
        enter = partial(self.enter, name)
        if meaning.choices:
            labels = {None: self._unset(name)} | meaning.choices
            control = controls.choice(labels, value, enter)
        else:
            control = controls.entry(value, enter, self._unset(name))
        unit = self.settings.economics.currency if meaning.unit == text("money") else meaning.unit
        title = (
            text("{quantity}, {unit}", quantity=label, unit=unit) if unit and with_unit else label
        )
        return controls.field(title, control, self.hint(name, label))

    def hint(self, name: str, label: str) -> Widget:
        """The setting's meaning, which gives way to what is wrong with its value."""
        self._hints[name] = controls.html(), label
        self._explain(name)
        return self._hints[name][0]

    def other_faults(self) -> list[str]:
        """What is wrong with the settings that have no field here."""
        return [cause for name, cause in self.faults.items() if name not in self._hints]

    def enter(self, name: str, value: Any) -> None:
        self.state.enter(name, value)
        self.settings, self.faults = self.state.sound_settings()
        for shown in self._hints:
            self._explain(shown)
        self._changed()

    def _explain(self, name: str) -> None:
        widget, label = self._hints[name]
        said = tag("p", self._meanings[name].words, "hint")
        if name in self.faults:
            key = rf"\b(\w+\.)?{name.partition('.')[2]}\b"
            quoted = text("“{label}”", label=label)
            said = tag("p", re.sub(key, lambda _: quoted, self.faults[name], count=1), "fault")
        widget.value = no_maths(said)

    def _unset(self, name: str) -> str:
        if name in self._in_file:
            return text("from the data: {value:.1f}", value=self._in_file[name])
        if not (default := self._defaults.value(name)):
            return text("not set")
        if isinstance(default, str):
            return text(
                "default: {value}", value=self._meanings[name].choices.get(default, default)
            )
        return text("default: {value}", value=number(default, "g"))
