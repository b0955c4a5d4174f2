"""A day of 40 arrivals and 25 tracks in each form, beside matplotlib drawing as many bare bars."""

import io

from matplotlib.figure import Figure
from measuring import seconds, verdict

import yardlib
from yardlib.shell.schedule.choosing import plan_day
from yardlib.shell.schedule.files import FORMS, day_content
from yardlib.shell.schedule.pages import one_page
from yardlib.shell.workbook.book import Workbook

wagons = yardlib.generate_wagons(120, destinations=25, trains_per_day=40)
book = Workbook(wagons, sorted_on_arrival="none", hump_locomotives=2)
running = seconds(lambda: plan_day(book))
schedule = plan_day(book)
scene = one_page(schedule)


def plainly():
    ax = Figure().subplots()
    boxes = [box for box in scene.boxes if box.edge]
    ax.barh([b.y for b in boxes], [b.width for b in boxes], left=[b.x for b in boxes])
    for words in scene.words:
        ax.text(words.x, words.y, words.words)
    ax.figure.savefig(io.BytesIO(), format="pdf")


peer = seconds(plainly)
for form in FORMS:
    ours = running + seconds(lambda form=form: day_content(schedule, form))
    figure = f"{ours:.2f} s with the run, {ours / peer:.2f} of the peer's {peer:.2f} s"
    verdict(f"a day as {form} in about 3 s", figure, ours <= 3.5)
