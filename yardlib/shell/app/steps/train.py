"""Step 5: plan one train, step through the plan, and print its sheet."""

from ipywidgets import Image, VBox, Widget

from yardlib.errors import YardError
from yardlib.shell.app import markup
from yardlib.shell.app.controls import button, choice, heading, html, refill, row, say
from yardlib.shell.app.page import Page
from yardlib.shell.app.sheet import sheet_page
from yardlib.shell.app.state import State, in_words
from yardlib.shell.plots.export import render
from yardlib.shell.plots.sorting import plan_stages, plot_stages
from yardlib.shell.sheets.as_excel import sheets_file
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.display import label_for
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.train_plans import Planned
from yardlib.sorting.planner import Plan
from yardlib.sorting.sheet import lay_out
from yardlib.sorting.trains import Train
from yardlib.words import text

_PRINT = "this.closest('.yard').querySelector('iframe').contentWindow.print()"


def draw(page: Page) -> list[Widget]:
    state, book = page.state, page.state.book()
    if not book.has_wagons:
        return [say(text("This file has no wagon lists, so there is no train to sort."), "note")]
    groups = book.wagons.groupby("train", sort=False)["destination"].agg(["size", "nunique"])
    plans, settings = Plans(book), book.settings
    try:
        formed = book.shared("consists", settings.identity, lambda: plans.accumulated)
    except YardError as error:
        return [say(in_words(error), "fault")]
    sizes = [(train.name, len(train.ranks), train.groups) for train in formed]
    labels = {
        name: text("{train} (wagons: {wagons}, groups: {groups})", train=name, wagons=n, groups=k)
        for name, n, k in (*sizes, *groups.itertuples())
        if k > 1
    }
    if not labels:
        return [say(text("No train has several destinations, so none needs sorting."), "note")]
    state.train = state.train if state.train in labels else next(iter(labels))

    def pick(name: str) -> None:
        state.train, state.stage = name, 0

    picker = choice(labels, state.train, page.does(pick))
    picker.layout.width = "28rem"
    widgets = [heading(text("The plan of one train")), row([say(text("Train")), picker])]
    try:
        train = {train.name: train for train in formed}.get(state.train) or plans.named(state.train)
        key = (train, settings.sorting, settings.sorting_timing)
        plan, notes = book.shared("one plan", key, lambda: plans.plan(train))
    except YardError as error:
        advice = text("Choose another train, or change the tracks or the order in step 3.")
        return [*widgets, say(in_words(error), "fault"), say(advice)]
    notes = [*plans.notes_for(train), *notes]
    widgets += [html(markup.tag("p", plan.summary(), "good"), markup.paragraphs(notes, "hint"))]
    return [*widgets, _stages(state, book, plan, train), *_sheet(state, book, plan, train, notes)]


def _stages(state: State, book: Workbook, plan: Plan, train: Train) -> Widget:
    stages, box = list(plan_stages(plan.moves, plan.replay).items()), VBox()
    named = dict(zip(train.ranks, train.destinations, strict=True))
    names = [book.station.label(named[rank]) for rank in sorted(named)]

    def show(stage: int) -> None:
        state.stage = stage = min(stage, len(stages) - 1)
        axes = plot_stages(plan.problem, dict([stages[stage]]), names)
        picture, _ = render(axes, label_for(book.simulated))
        place = text("Stage {number} of {n}", number=stage + 1, n=len(stages))
        is_last = stage == len(stages) - 1
        moves = [
            button(text("Previous stage"), lambda: show(stage - 1), enabled=stage > 0),
            button(text("Next stage"), lambda: show(stage + 1), not is_last, not is_last),
        ]
        image = Image(value=picture, format="png", layout={"max_width": "100%"})
        refill(box, [row([*moves, say(place)]), image])

    show(state.stage)
    return box


def _sheet(
    state: State, book: Workbook, plan: Plan, train: Train, notes: list[str]
) -> list[Widget]:
    offer, label = VBox(), book.station.label

    def to_excel() -> None:
        content = sheets_file([Planned(train, plan, [])], notes, label)
        name = state.file_name(train.name) + ".xlsx"
        refill(offer, [html(markup.begun_download(content, name))])

    printing = markup.script_button(text("Print the sheet"), _PRINT)
    return [
        heading(text("Sorting sheet")),
        row([html(printing), button(text("Download for Excel"), to_excel), offer]),
        html(
            markup.frame(
                text("Sorting sheet"), document=sheet_page(lay_out(plan, train, label), notes)
            )
        ),
    ]
