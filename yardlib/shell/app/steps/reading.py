"""Step 2: what was understood of the files, and the means to settle or correct it."""

from ipywidgets import RadioButtons, Widget

from yardlib import resources
from yardlib.shell.app import markup
from yardlib.shell.app.controls import button, choice, entry, field, folded, heading, html, row, say
from yardlib.shell.app.form import Form
from yardlib.shell.app.page import Page
from yardlib.shell.app.state import COLUMNS, in_words
from yardlib.shell.app.steps.blank import offer_blank
from yardlib.shell.reading.formats.sources import preview
from yardlib.shell.reading.layout.places import choices
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.refusals import Unsettled
from yardlib.shell.reading.roles import NAMEABLE, ROLES
from yardlib.shell.settings.schema import meanings
from yardlib.words import text, translated

_ROWS_SHOWN, _MOST_COLUMNS, _MOST_BUTTONS, _TITLES_SHOWN = 8, 100, 12, 4


def draw(page: Page) -> list[Widget]:
    state, problem = page.state, page.state.problem()
    data = None if problem else state.book().data
    station = data if isinstance(data, Station) else None
    source = state.files or resources.data_file(resources.DEMO)
    rows = [r[:_MOST_COLUMNS] for r in preview(source, state.sound_settings()[0].reading, 100)]
    top = _header_place(rows, station, problem)
    names = [" ".join(cell.split()) for cell in rows[top]] if rows else []
    widgets = [heading(text("Loaded: {name}", name=state.data_name))]
    if isinstance(problem, Unsettled):
        widgets += _question(page, problem, names)
    elif problem:
        advice = text("Correct the file and choose it again, or change how it is read, below.")
        widgets += [say(in_words(problem), "fault"), say(advice)]
    elif data:
        found = say(data.summary().splitlines()[-1], "good")
        widgets += [found, html(markup.paragraphs(data.warnings(), "note"))]
    if rows:
        first = list(enumerate(rows[: top + _ROWS_SHOWN], 1))
        # A title runs across the table, or its one long cell would push the columns out of sight.
        cells = [
            [n, *(cell[:80] for cell in line)] if n > top else [n, " ".join(line).strip()[:200]]
            for n, line in first[max(top - _TITLES_SHOWN, 0) :]
        ]
        grid = markup.table(["", *range(1, len(names) + 1)], cells, "cells")
        widgets += [heading(text("The first rows")), html(grid)]
    columns = _columns(page, station, names) if len(names) > 1 and (station or problem) else []
    form = Form(state, page.does(lambda: None))
    shown = [
        name
        for name, meaning in meanings().items()
        if name.startswith("reading.") and meaning.label
    ]
    others = list(map(form.field, shown))
    # While the file cannot be read, the one question stands alone.
    (widgets if station else others).extend(columns)
    if form.faults.keys() & shown:
        page.opened.add("reading")
    widgets.append(folded(text("Show more ways to read the file"), others, page.opened, "reading"))
    if any(answer is not None for answer in state.answers.values()):
        widgets.append(row([button(text("Forget my answers"), page.does(state.answers.clear))]))
    return widgets + (offer_blank() if problem or (station and station.doubts) else [])


def _header_place(rows: list[list[str]], station: Station | None, problem: Exception | None) -> int:
    """Which of the first rows names the columns: as read, or else the likeliest."""
    if station and 0 < (number := int(station.files["header row"].iloc[0])) <= len(rows):
        return number - 1
    offered = set(getattr(problem, "choices", ()))
    scores = [(len(offered & set(cells)), sum(map(bool, cells))) for cells in rows]
    return scores.index(max(scores)) if rows else 0


def _column_label(chosen: str, names: list[str]) -> str:
    if not chosen:
        return text("the file has no such column")
    if chosen.isdecimal() and chosen not in names and 0 < int(chosen) <= len(names):
        return text("column {number}: {header}", number=chosen, header=names[int(chosen) - 1])
    return chosen


def _question(page: Page, doubt: Unsettled, names: list[str]) -> list[Widget]:
    key, _, role = doubt.setting.partition(".")
    if role:
        asked = text(
            "Which column should be read as “{label}”?", label=translated(ROLES[role].label)
        )
        labels = {chosen: _column_label(chosen, names) for chosen in doubt.choices}
    else:
        meaning = meanings()[f"reading.{key}"]
        asked = meaning.words
        labels = {chosen: meaning.choices.get(chosen, chosen) for chosen in doubt.choices}
    if not labels:
        answer = entry("")
    elif len(labels) > _MOST_BUTTONS:
        answer = choice(labels, doubt.choices[0])
    else:
        answer = choice(labels, doubt.choices[0], kind=RadioButtons)
    settle = page.does(lambda: page.state.settle(doubt, answer.value))
    return [
        say(text("Your answer is needed. {cause}.", cause=doubt.cause.rstrip(".")), "note"),
        html(markup.tag("b", asked)),
        answer,
        row([button(text("Use this answer"), settle, primary=True)]),
    ]


def _columns(page: Page, station: Station | None, names: list[str]) -> list[Widget]:
    state = page.state
    named = state.entered().get(COLUMNS, {})
    offered = [*choices(names, range(len(names))), *filter(None, named.values())]
    offered += [*(station.unused_columns if station else ()), ""]
    labels = {chosen: _column_label(chosen, names) for chosen in offered}
    widgets = [
        heading(
            text("How the columns were understood"),
            text("If one is wrong, choose the right column from its list."),
        )
    ]
    for role in sorted(NAMEABLE, key=lambda role: role not in ("train", "destination")):
        own = text("left to yardlib") if role in named or not station else text("not found")
        if station and role not in named:
            read = station.columns.query("meaning == @role")["column"].unique()
            own = text("found: {header}", header=", ".join(read)) if len(read) else own
        control = choice({None: own} | labels, named.get(role), page.does(state.name_column, role))
        hint = say(translated(ROLES[role].meaning), "hint")
        widgets.append(field(translated(ROLES[role].label), control, hint))
    if station and station.unused_columns:
        unused = text("Columns not used: {names}", names=", ".join(station.unused_columns))
        widgets.append(say(unused, "hint"))
    return widgets
