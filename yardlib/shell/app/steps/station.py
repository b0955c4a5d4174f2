"""Step 3: tracks, order and rates, in a form or in the set-up workbook."""

from functools import partial

from ipywidgets import Select, VBox, Widget

from yardlib.errors import YardError
from yardlib.shell.app import markup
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
    upload,
)
from yardlib.shell.app.form import Form
from yardlib.shell.app.page import Page
from yardlib.shell.app.state import State, in_words
from yardlib.shell.app.steps.working import how_it_works
from yardlib.shell.settings.schema import SECTIONS
from yardlib.shell.workbook.plans import Plans
from yardlib.words import text

_NAMES, _LENGTHS, _ORDER = "sorting.track_names", "sorting.track_lengths_m", "station.order"
_MOST_TRACKS_LISTED = 40


def draw(page: Page) -> list[Widget]:
    state, tracks = page.state, VBox()

    def list_tracks() -> None:
        entered = state.entered()
        wanted = state.sound_settings()[0].sorting.tracks
        count = max(wanted, *(len(entered.get(name, ())) for name in (_NAMES, _LENGTHS)))
        if (count := min(count, _MOST_TRACKS_LISTED)) != len(tracks.children):
            refill(tracks, [_track(form, place) for place in range(count)])

    form = Form(state, list_tracks, state.book().basis.in_file)
    list_tracks()
    widgets = [
        *_workbook(page),
        *how_it_works(form),
        heading(
            text("Station and sorting tracks"),
            text("Fill in what you know. Where you leave a field empty, its default applies."),
        ),
        *form.asked(*(name for name in SECTIONS if name not in ("reading", "economics", "yard"))),
        tracks,
        form.hint(_NAMES),
        form.hint(_LENGTHS),
        *(_order(state) if state.book().has_wagons else []),
        heading(text("Traffic and rates"), text("The defaults are those of Chukursay station.")),
        *form.asked("economics"),
    ]
    return widgets + [say(cause, "fault") for cause in form.other_faults()]


def _track(form: Form, place: int) -> Widget:
    def listed(name: str) -> list[str | float]:
        values = list(form.state.entered().get(name, ()))
        return values + [""] * (place + 1 - len(values))

    def enter(name: str, typed: str) -> None:
        values = listed(name)
        values[place] = typed.strip()
        while values and values[-1] == "":
            values.pop()
        form.enter(name, values)

    name = entry(listed(_NAMES)[place], partial(enter, _NAMES), text("its name, such as 21"))
    length = entry(listed(_LENGTHS)[place], partial(enter, _LENGTHS), text("useful length, m"))
    return field(text("Track {number}", number=place + 1), name, length)


def _order(state: State) -> list[Widget]:
    box = VBox()

    def show(selected: str = "") -> None:
        book = state.book()
        reset = button(text("Undo my order"), forget, enabled=_ORDER in state.entered())
        try:
            order = Plans(book).order
        except YardError as error:
            return refill(box, [say(in_words(error), "fault"), row([reset])])
        names = sorted(order.ranks, key=order.ranks.__getitem__)
        labels = {name: f"{n}. {book.station.label(name)}" for n, name in enumerate(names, 1)}
        listing = choice(labels, selected, kind=Select)
        listing.rows, listing.layout.width = min(max(len(names), 2), 8), "24rem"

        def move(places: int) -> None:
            place = max(names.index(listing.value) + places, 0)
            names.remove(listing.value)
            names.insert(place, listing.value)
            state.enter(_ORDER, names)
            show(listing.value)

        moves = {text("To the head"): -len(names), text("Move up"): -1, text("Move down"): 1}
        buttons = [button(label, partial(move, places)) for label, places in moves.items()]
        is_whole = _ORDER in state.entered() and not order.unlisted
        note = text("This is your own order.") if is_whole else order.note
        refill(box, [row([listing, VBox([*buttons, reset])]), say(note, "hint")])

    def forget() -> None:
        state.enter(_ORDER, None)
        show()

    show()
    hint = text("From the head of the finished train. Choose a destination, and move it.")
    return [heading(text("Order of destinations"), hint), box]


def _workbook(page: Page) -> list[Widget]:
    state, offer = page.state, VBox()

    def make() -> None:
        try:
            state.settings()
            content = state.book().setup_bytes()
        except (YardError, OSError) as error:
            return refill(offer, [say(in_words(error), "fault")])
        name = state.file_name(text("set-up")) + ".xlsx"
        refill(offer, [html(markup.begun_download(content, name))])

    send = upload(
        text("Upload the filled workbook…"),
        page.does(state.upload_settings),
        state.launch.upload_bytes,
    )
    send.layout.flex = "1"
    hint = text(
        "The set-up workbook has all that is on this page, and also the formation plan, the "
        "classification tracks and the norms. Keep it for the next report. Uploading it replaces "
        "what is in the fields below."
    )
    loaded = text("The settings of {file} are loaded.", file=state.settings_name)
    return [
        heading(text("Describe the station below, or in Excel"), hint),
        row([button(text("Download the set-up workbook"), make), send], "top"),
        offer,
        *([say(loaded, "good")] if state.settings_name else []),
    ]
