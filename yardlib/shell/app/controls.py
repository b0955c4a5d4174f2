"""The widgets from which the steps are made. Each takes the action that follows its use."""

from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any

import ipywidgets
from ipywidgets import Widget

from yardlib.shell.app.markup import tag
from yardlib.shell.app.uploads import too_large
from yardlib.shell.workbook.display import no_maths

Action = Callable[..., None]


def html(*pieces: str) -> Widget:
    return ipywidgets.HTML(no_maths("".join(pieces)))


def say(words: str, kind: str = "") -> Widget:
    return html(tag("p", words, kind))


def heading(title: str, *hints: str) -> Widget:
    return html(tag("h2", title), *(tag("p", hint, "hint") for hint in hints))


def styled(widget: Widget, *classes: str) -> Widget:
    for name in classes:
        widget.add_class(f"yard-{name}")
    return widget


def row(children: Iterable[Widget], *classes: str) -> Widget:
    return styled(ipywidgets.HBox(list(children)), "row", *classes)


def field(label: str, control: Widget, hint: Widget) -> Widget:
    return styled(ipywidgets.Box([say(label), control, hint]), "field")


def button(label: str, action: Action, primary: bool = False, enabled: bool = True) -> Widget:
    style = "primary" * primary
    made = ipywidgets.Button(description=label, button_style=style, disabled=not enabled)
    made.on_click(lambda _: action())
    return made


def _watched(widget: Widget, action: Action | None) -> Widget:
    if action:
        widget.observe(lambda change: action(change.new), "value")
    return widget


def entry(value: Any, action: Action | None = None, placeholder: str = "") -> Widget:
    """A line of text. With an action, it is taken when the user leaves it."""
    typed = "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    made = ipywidgets.Text(typed, placeholder=placeholder, continuous_update=not action)
    return _watched(made, action)


def choice(
    labels: Mapping[Any, str],
    value: Any,
    action: Action | None = None,
    kind: type = ipywidgets.Dropdown,
) -> Widget:
    """One of the keys of `labels`."""
    options = [(label, key) for key, label in labels.items()]
    return _watched(
        kind(options=options, index=[*labels, value].index(value) % len(labels)), action
    )


def tick(label: str, value: bool, action: Action, enabled: bool = True) -> Widget:
    made = ipywidgets.Checkbox(value, description=label, indent=False, disabled=not enabled)
    return _watched(made, action)


def upload(label: str, action: Action, most_bytes: int, primary: bool = False) -> Widget:
    """A button that takes files. assets/uploads.js shows its notice if they are too large."""
    made = ipywidgets.FileUpload(description=label, tooltip=label, multiple=True)
    made.button_style = "primary" * primary
    _watched(made, lambda files: action([(file.name, file.content) for file in files]))
    words = escape(too_large("{file}", most_bytes))
    notice = f'<p hidden class="fault" role="alert" data-limit="{most_bytes}" data-words="{words}">'
    return styled(ipywidgets.VBox([row([made]), html(notice, "</p>")]), "upload")


def folded(label: str, children: Iterable[Widget], opened: set[str], key: str) -> Widget:
    """Widgets that a tick shows. `opened` remembers the keys of those that are shown."""
    box = ipywidgets.VBox(list(children), layout={"display": None if key in opened else "none"})

    def show(is_open: bool) -> None:
        (opened.add if is_open else opened.discard)(key)
        box.layout.display = None if is_open else "none"

    return ipywidgets.VBox([tick(label, key in opened, show), styled(box, "folded")])


def refill(box: Widget, children: Iterable[Widget]) -> None:
    """Replace a box's children, and free the old ones in the kernel and the browser."""
    old, box.children = list(box.children), list(children)
    for widget in old:
        old += getattr(widget, "children", ())
        for part in (widget, widget.layout, getattr(widget, "style", None)):
            if part is not None:
                part.close()
