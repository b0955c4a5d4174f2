"""The frame of the page: its six steps, the choice of language, and its messages."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from babel import Locale

from yardlib.errors import YardError
from yardlib.shell.app import controls, markup
from yardlib.shell.app.controls import Action, button, html, row, say
from yardlib.shell.app.state import State, in_words
from yardlib.words import language, languages, text, use_language

DATA, READING, STATION, REPORT, TRAIN, DAY = range(6)
# What makes the widgets of one step.
Step = Callable[["Page"], list[ipywidgets.Widget]]


def _titles() -> list[str]:
    return [
        text("1. Choose the data"),
        text("2. Check the data"),
        text("3. Describe the station"),
        text("4. Make the report"),
        text("5. Sort a train"),
        text("6. Draw a day"),
    ]


class Page(ipywidgets.VBox):
    """Each step is drawn anew from the `state`, so nothing that was entered lives in a widget."""

    def __init__(self, state: State, steps: Sequence[Step]) -> None:
        self._steps = steps
        self.state, self.opened = state, state.opened
        self.step = (READING if state.has_data else DATA) if state.step is None else state.step
        self._busy, self._body = controls.styled(html(), "busy"), ipywidgets.VBox()
        look = f"<style>{markup.asset('page.css')}</style>"
        super().__init__([html(look, markup.script(markup.asset("uploads.js"))), self._busy])
        self.children += (self._body,)
        self.add_class("yard")
        self.draw()

    def __repr__(self) -> str:
        return text("Run this cell in JupyterLab to get the page.")

    def does(self, action: Callable[..., Any], *first: Any, then: int | None = None) -> Action:
        """What a control calls: the action, and then the drawing of this step or of step `then`."""

        def act(*values: Any) -> None:
            self._busy.value, refusal = markup.tag("p", text("Working…"), "note"), ""
            try:
                action(*first, *values)
                self.step = self.step if then is None else then
            except Exception as error:  # The page has no other place in which to show it.
                refusal = _explained(error)
            self.draw(refusal)
            self._busy.value = ""

        return act

    def go(self, step: int) -> Action:
        return self.does(self._scroll_up, then=step)

    def _scroll_up(self) -> None:
        self._busy.value += markup.script("this.closest('.yard').scrollIntoView()")

    def draw(self, refusal: str = "") -> None:
        try:
            content = self._obstacle() or self._steps[self.step](self)
        except Exception as error:
            content = [say(_explained(error), "fault")]
        self.state.step = self.step
        self.state.save()
        notice = [say(refusal, "fault")] if refusal else []
        controls.refill(self._body, [*self._head(), *notice, *content, self._foot()])

    def _obstacle(self) -> list[ipywidgets.Widget]:
        """The earlier step that must be finished before this one."""
        state = self.state
        if self.step == DATA or (self.step == REPORT and state.is_running):
            return []
        faults = state.sound_settings()[1] | state.misfits()
        if not state.has_data:
            step, words = DATA, text("First choose a data file, or take the demo.")
        elif self.step > READING and (state.problem() or faults.keys() & state.answers.keys()):
            step, words = READING, text("The data cannot be read yet. Step 2 says what it needs.")
        elif self.step > STATION and faults:
            step, words = STATION, text("A value in step 3 must be corrected first.")
        else:
            return []
        label = text("Go to step {number}", number=step + 1)
        return [say(words, "note"), row([button(label, self.go(step), primary=True)])]

    def _head(self) -> list[ipywidgets.Widget]:
        names = {code: str(Locale.parse(code).display_name).capitalize() for code in languages()}
        spoken = controls.choice(names, language(), self.does(use_language))
        spoken.layout.width = "9rem"
        title = html(markup.tag("h1", text("From wagon lists to a yard report")))
        steps = [button(name, self.go(n), n == self.step) for n, name in enumerate(_titles())]
        lost = text(
            "This page is no longer connected to yardlib. Reload it, or start yardlib again. "
            "Your finished reports are kept."
        )
        top = row([title, row([say(text("Language")), spoken])], "ends")
        return [controls.styled(say(lost, "fault"), "lost"), top, row(steps, "steps")]

    def _foot(self) -> ipywidgets.Widget:
        back = button(text("Back"), self.go(self.step - 1)) if self.step > DATA else html()
        if self.step == DAY:
            return row([back], "foot")
        ready = self.state.has_data and (self.step == DATA or not self.state.problem())
        onward = button(text("Next"), self.go(self.step + 1), ready and self.step != REPORT, ready)
        return row([back, onward], "foot", "ends")


def _explained(error: Exception) -> str:
    if isinstance(error, YardError | OSError):
        return in_words(error)
    return text("yardlib itself has failed here: {cause}", cause=repr(error))
