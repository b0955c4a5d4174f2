"""The first question of step 3: which trains the station sorts, and which it forms."""

from dataclasses import asdict
from functools import partial

from ipywidgets import VBox, Widget

from yardlib.declaring import meanings_of
from yardlib.errors import YardError
from yardlib.shell.app.controls import (
    button,
    choice,
    entry,
    field,
    heading,
    html,
    refill,
    row,
    say,
    styled,
)
from yardlib.shell.app.form import Form
from yardlib.shell.app.markup import paragraphs, tag
from yardlib.shell.reading.side_tables.outgoing import cells_of, outgoing_of
from yardlib.shell.workbook.display import no_maths
from yardlib.shell.workbook.remarks import grouping_note
from yardlib.simulation.working import Outgoing
from yardlib.words import text

_OUTGOING = "yard.outgoing"
_EXAMPLES = {
    "groups": "72309; 07235",
    "departures": "06:30; 18:30",
    "remainder": "72309: 5; 07235: 12",
}


def how_it_works(form: Form) -> list[Widget]:
    book = form.state.book()
    question = text(
        "Most yards hump each arriving train once, and put a train in order only after its wagons "
        "have accumulated. Some put arriving local trains in order as they come. Say which yours "
        "does: the saving depends on it more than on anything else."
    )
    demo = text(
        "The demo has trains and resources of its own, until you describe other trains here."
    )
    forming = text(
        "List the trains that leave with wagons accumulated here. With none, each destination or "
        "group leaves as a one-group train."
    )
    return [
        heading(text("How does the station work?"), question, *[demo] * book.is_demo),
        html(paragraphs(list(filter(None, [grouping_note(book)])), "note")),
        form.field("yard.sorted_on_arrival"),
        form.field("yard.local_directions"),
        heading(text("Outgoing trains"), forming),
        _Trains(form).box,
        heading(
            text("Tracks, crews and locomotives"),
            text("A count that is not set is unlimited, but for one hump locomotive."),
        ),
        *form.asked("yard"),
    ]


class _Trains:
    """A set of fields for each outgoing train. What is typed stays, even while it is unsound."""

    def __init__(self, form: Form) -> None:
        self.form, self.box, state = form, VBox(), form.state
        if state.typed_trains is None:
            state.typed_trains = [cells_of(train) for train in form.settings.yard.outgoing]
        self.typed = state.typed_trains
        self.draw()

    def draw(self) -> None:
        self.faults = [html() for _ in self.typed]
        trains = [
            self.train(cells, fault) for cells, fault in zip(self.typed, self.faults, strict=True)
        ]
        adding = button(text("Add an outgoing train"), self.add)
        refill(self.box, [*trains, row([adding]), self.form.hint(_OUTGOING, only_faults=True)])
        self.enter()

    def train(self, cells: dict[str, str], fault: Widget) -> Widget:
        fields = []
        for key, meaning in meanings_of(Outgoing).items():
            change = partial(self.change, cells, key)
            example = text("Such as {example}", example=_EXAMPLES[key]) if key in _EXAMPLES else ""
            control = entry(cells.get(key), change, example)
            if key == "own_tracks":
                control = choice({"": text("no"), "true": text("yes")}, cells.get(key, ""), change)
            fields.append(field(meaning.title, control, say(meaning.words, "hint")))
        removing = button(text("Remove this train"), partial(self.remove, cells))
        return styled(VBox([*fields, fault, row([removing])]), "train")

    def change(self, cells: dict[str, str], key: str, typed: str) -> None:
        cells[key] = typed
        self.enter()

    def add(self) -> None:
        self.typed.append({})
        self.draw()

    def remove(self, cells: dict[str, str]) -> None:
        self.typed[:] = [other for other in self.typed if other is not cells]
        self.draw()

    def enter(self) -> None:
        trains, self.form.state.unfinished = [], ""
        for cells, fault in zip(self.typed, self.faults, strict=True):
            fault.value = ""
            try:
                if any(typed.strip() for typed in cells.values()):
                    trains.append(asdict(outgoing_of(cells)))
            except YardError as error:
                key = error.about[0]
                quoted = text("“{label}”", label=meanings_of(Outgoing)[key].title)
                cause = str(error).replace(key, quoted, 1)
                fault.value = no_maths(tag("p", cause, "fault"))
                self.form.state.unfinished = text(
                    "in {name}, {cause}", name=text("outgoing trains"), cause=cause
                )
        if trains or _OUTGOING in self.form.state.entered():
            self.form.enter(_OUTGOING, trains)
