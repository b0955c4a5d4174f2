"""A sketch of a hump yard, for newcomers."""

import numpy as np
from matplotlib.axes import Axes

from yardlib.shell.plots.style import BLUE, GREEN, INK, ORANGE, new_figure, styled
from yardlib.words import text


@styled
def plot_hump(ax: Axes | None = None) -> Axes:
    """The hump from the side, and the tracks that fan out behind it. Not to scale.

    Parameters
    ----------
    ax
        Axes to draw on; by default those of a new figure.

    Returns
    -------
    The axes, ready for `Display.figure`.

    Examples
    --------
    >>> plot_hump().texts[0].get_text()
    'track 1'
    """
    ax = ax or new_figure(2.2).subplots()

    def height(x: np.ndarray) -> np.ndarray:
        return np.exp(-(((x - 4) / 1.1) ** 2))

    ground = np.linspace(0, 6.4, 100)
    ax.plot(ground, height(ground), color=INK)
    for track, (level, colour) in enumerate(
        zip((0.6, 0, -0.6), (BLUE, ORANGE, GREEN), strict=True), 1
    ):
        ax.plot([6.4, 7.2, 10], [0, level, level], color=INK)
        ax.scatter([9.4, 9.75], [level + 0.13] * 2, 130, colour, marker="s")
        ax.text(10.15, level, text("track {track}", track=track), va="center")
    wagons = np.array([1.55, 1.9, 2.25, 2.6, 2.95, 3.25, 3.55, 5.0])
    colours = [INK, GREEN, BLUE, BLUE, ORANGE, GREEN, ORANGE, BLUE]
    ax.scatter(wagons, height(wagons) + 0.17, 130, colours, marker="s")
    for x, y, words in (
        (1.3, 0.55, text("a locomotive pushes")),
        (4, 0.3, text("hump")),
        (5.9, 0.7, text("a cut rolls")),
    ):
        ax.text(x, y, words, ha="center")
    ax.set(xlim=(0, 11), ylim=(-0.8, 1.4))
    ax.set_axis_off()
    return ax
