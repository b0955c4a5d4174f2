"""A scene as a matplotlib figure, for notebooks and for PDF."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from yardlib import checks
from yardlib.errors import YardError
from yardlib.shell.schedule.choosing import Schedule
from yardlib.shell.schedule.pages import close_up, one_page
from yardlib.shell.schedule.scene import FONT, MM_PER_POINT, Scene
from yardlib.words import text

_ALIGNED = {"start": "left", "middle": "center", "end": "right"}
_SCREEN_MM = 280


def as_figure(scene: Scene, scale: float = 1) -> Axes:
    figure = Figure(figsize=(scale * scene.width / 25.4, scale * scene.height / 25.4))
    ax, points = figure.add_axes((0, 0, 1, 1)), scale / MM_PER_POINT
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0))
    ax.set_axis_off()
    looks: dict[str, Any]
    for lines, order in ((scene.grid, 0), (scene.lines, 2)):
        looks = {
            "colors": [n.colour for n in lines],
            "linewidths": [points * n.width for n in lines],
        }
        ax.add_collection(LineCollection([n.points for n in lines], zorder=order, **looks))
    boxes = [box for box in scene.boxes if box.fill]
    corners = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for x, y, w, h, *_ in boxes]
    looks = {"facecolors": [b.fill for b in boxes], "edgecolors": [b.edge or "none" for b in boxes]}
    ax.add_collection(PolyCollection(corners, linewidths=0.12 * points, **looks))
    for words in scene.words:
        ax.text(
            words.x,
            words.y,
            words.words,
            size=scale * words.size,
            family=FONT,
            color=words.colour,
            weight="bold" if words.is_bold else "normal",
            ha=_ALIGNED[words.anchor],
            rotation=90 * words.is_upright,
            rotation_mode="anchor",
            parse_math=False,
        )
    return ax


def as_pdf(scenes: Sequence[Scene], title: str) -> bytes:
    written, about = io.BytesIO(), {"Title": title, "CreationDate": None}
    with mpl.rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        with PdfPages(written, metadata=about) as pages:
            for scene in scenes:
                pages.savefig(as_figure(scene).figure)
    return written.getvalue()


def plot_day(schedule: Schedule, hours: tuple[float, float] | None = None) -> Axes:
    """The plan-schedule of a day, made small enough for a screen.

    Parameters
    ----------
    schedule
        The day, from `plan_day`.
    hours
        The first and the last hour to show, counted from the start of the day; by default all.

    Returns
    -------
    The axes, ready for `Display.figure`.

    Examples
    --------
    >>> plot_day(plan_day(Workbook()), hours=(6, 12)).texts[0].get_text()
    'Daily plan-schedule, from 2025-03-02 00:00'
    """
    if hours:
        checks.not_negative(**checks.each("hours", hours))
        if not hours[0] < hours[1] <= 24:
            raise YardError(text("hours must run forwards, from 0 to 24 at most"))
    scene = close_up(schedule, *hours) if hours else one_page(schedule)
    return as_figure(scene, min(_SCREEN_MM / max(scene.width, scene.height), 1))
