"""Step 6: the plan-schedule of one day, to look at and to download."""

from functools import partial

from ipywidgets import VBox, Widget

from yardlib.errors import YardError
from yardlib.shell.app import markup
from yardlib.shell.app.controls import button, choice, heading, html, refill, row, say
from yardlib.shell.app.page import Page
from yardlib.shell.app.state import in_words
from yardlib.shell.schedule.choosing import days_of, plan_day, usual_day, with_times
from yardlib.shell.schedule.files import day_content
from yardlib.shell.workbook.plans import Plans
from yardlib.words import moment, text


def draw(page: Page) -> list[Widget]:
    state, offer = page.state, VBox()
    try:
        plans = Plans(with_times(state.book()))
        days = dict(enumerate(map(moment, days_of(plans)), 1))
        state.day = state.day if state.day in days else usual_day(plans)
        schedule = plan_day(plans.book, state.day)
    except YardError as error:
        return [say(in_words(error), "fault")]

    def download(form: str, paper: str) -> None:
        content = day_content(schedule, form, paper)
        name = state.file_name(text("day {n}", n=state.day)) + form
        refill(offer, [html(markup.begun_download(content, name))])

    forms = {
        text("PDF on one sheet"): (".pdf", "A3"),
        text("PDF on A4 pages"): (".pdf", "A4"),
        text("SVG, for editing"): (".svg", "A3"),
        text("Download for Excel"): (".xlsx", "A3"),
    }
    picker = choice(days, state.day, page.does(partial(setattr, state, "day")))
    hint = text("Point at a bar to see its train, its times and the cause of a wait.")
    drawing = day_content(schedule, ".svg").decode()
    return [
        heading(text("The daily plan-schedule"), hint),
        *[row([say(text("The day that starts at")), picker])] * (len(days) > 1),
        row([button(label, partial(download, *form)) for label, form in forms.items()]),
        offer,
        html(markup.frame(schedule.title, document=drawing)),
    ]
