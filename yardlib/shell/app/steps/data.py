"""Step 1: upload files, name some on this computer, or take the demo."""

from ipywidgets import Widget

from yardlib.shell.app.controls import button, entry, heading, row, say, upload
from yardlib.shell.app.launch import MIB
from yardlib.shell.app.page import READING, Page
from yardlib.shell.app.steps.blank import offer_blank
from yardlib.words import text


def draw(page: Page) -> list[Widget]:
    state, most = page.state, page.state.launch.upload_bytes
    place = entry("", placeholder=text("the place of a file or folder"))
    place.layout.flex = "1"
    loaded = text("Loaded: {name}", name=state.data_name)
    return [
        *([say(loaded, "good")] if state.has_data else []),
        heading(text("Your station's wagon lists")),
        say(
            text(
                "Take the file as your system exports it: Excel, CSV, ASOUP wagon lists or a zip. "
                "It should give each wagon's train and destination. You may choose several files "
                "at once. They stay on this computer."
            )
        ),
        upload(text("Choose files…"), page.does(state.upload, then=READING), most, primary=True),
        heading(
            text("A large file, or a whole folder"),
            text(
                "For more than {size} MiB, paste the place here. In Windows, hold Shift, "
                "right-click the file and choose “Copy as path”.",
                size=most // MIB,
            ),
        ),
        row(
            [
                place,
                button(text("Open"), page.does(lambda: state.choose(place.value), then=READING)),
            ]
        ),
        heading(text("No file at hand?"), text("The demo is a made-up station, to try the steps.")),
        row([button(text("Take the demo"), page.does(state.take_demo, then=READING))]),
        *offer_blank(),
    ]
