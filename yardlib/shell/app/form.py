"""Fields for settings. An empty one leaves its setting unset, and shows what then applies."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ipywidgets import Widget

from yardlib.shell.app import controls
from yardlib.shell.app.labels import with_labels
from yardlib.shell.app.markup import tag
from yardlib.shell.app.state import State
from yardlib.shell.settings import Settings
from yardlib.shell.settings.schema import meanings
from yardlib.shell.workbook.display import no_maths
from yardlib.words import number, text


class Form:
    """`changed` is called after each entry. `in_file` has the values that the data gives."""

    def __init__(
        self, state: State, changed: controls.Action, in_file: Mapping[str, Any] | None = None
    ) -> None:
        self.state, self._changed, self._in_file = state, changed, in_file or {}
        self._check()
        self._meanings, self._defaults = meanings(), Settings()
        self._hints: dict[str, Widget] = {}

    def asked(self, *sections: str) -> list[Widget]:
        """A field for each setting of these sections that is declared to be asked on the page."""
        names = (name for name, meaning in self._meanings.items() if meaning.is_asked)
        return [self.field(name) for name in names if name.partition(".")[0] in sections]

    def field(self, name: str) -> Widget:
        meaning, value = self._meanings[name], self.state.entered().get(name)
        enter = partial(self.enter, name)
        if isinstance(self._defaults.value(name), bool):
            labels: dict[Any, str] = {None: text("not set"), True: text("yes"), False: text("no")}
            control = controls.choice(labels, value, enter)
        elif meaning.choices:
            labels = {None: self._unset(name)} | meaning.choices
            control = controls.choice(labels, value, enter)
        else:
            value = ", ".join(value) if isinstance(value, tuple) else value
            control = controls.entry(value, enter, self._unset(name))
        unit = self.settings.economics.currency if meaning.unit == text("money") else meaning.unit
        title = meaning.title
        if unit and meaning.unit not in (text("tracks"), text("trains a day")):
            title = text("{quantity}, {unit}", quantity=title, unit=unit)
        return controls.field(title, control, self.hint(name))

    def hint(self, name: str, only_faults: bool = False) -> Widget:
        """The setting's meaning, which gives way to what is wrong with its value."""
        if only_faults:
            self._meanings[name] = replace(self._meanings[name], words="")
        self._hints[name] = controls.html()
        self._explain(name)
        return self._hints[name]

    def other_faults(self) -> list[str]:
        """What is wrong with the settings that have no field here."""
        return [
            with_labels(cause, name)
            for name, cause in self.faults.items()
            if name not in self._hints
        ]

    def enter(self, name: str, value: Any) -> None:
        self.state.enter(name, value)
        self._check()
        for shown in self._hints:
            self._explain(shown)
        self._changed()

    def _check(self) -> None:
        self.settings, faults = self.state.sound_settings()
        self.faults = faults | self.state.misfits()

    def _explain(self, name: str) -> None:
        said = tag("p", self._meanings[name].words, "hint")
        if name in self.faults:
            said = tag("p", with_labels(self.faults[name], name), "fault")
        self._hints[name].value = no_maths(said)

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
