"""Sliders for JupyterLab. Each chapter shows a static equivalent beside them."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.axes import Axes

from yardlib.errors import YardError
from yardlib.shell.plots.export import render
from yardlib.shell.workbook.display import label_for, no_maths
from yardlib.shell.workbook.tables import heading
from yardlib.words import text


class _Panel(ipywidgets.VBox):
    def __repr__(self) -> str:
        return text("Run this cell in JupyterLab to get the sliders.")


def explore(
    view: Callable[..., tuple[str, Axes]], simulated: bool = False, **sliders: tuple[Any, ...]
) -> None:
    """Show sliders, and draw anew whenever one moves.

    Parameters
    ----------
    view
        A function that gives a sentence and a figure.
    simulated
        Whether to label both as simulated data.
    **sliders
        For each argument of `view`, its slider as (start, least, most) and perhaps a step.

    Examples
    --------
    >>> explore(lambda tracks: (f"{tracks} tracks", plot_hump()), tracks=(3, 2, 6))
    Run this cell...
    """
    controls = {name: _slider(name, *span) for name, span in sliders.items()}
    sentence, picture = ipywidgets.HTML(), ipywidgets.Image(format="png")

    def redraw(_: Any = None) -> None:
        try:
            said, axes = view(**{name: control.value for name, control in controls.items()})
        except YardError as refusal:
            said, picture.layout.display = str(refusal), "none"
        else:
            picture.value, width = render(axes, label_for(simulated))
            picture.layout = {"max_width": f"{width}px", "width": "100%"}
        sentence.value = no_maths(f"<p>{escape(said)}</p>")

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    display(_Panel([*controls.values(), sentence, picture]))


def _slider(name: str, start: float, least: float, most: float, step: float = 1) -> Any:
    whole = all(isinstance(value, int) for value in (start, least, most, step))
    return (ipywidgets.IntSlider if whole else ipywidgets.FloatSlider)(
        value=start,
        min=least,
        max=most,
        step=step,
        description=heading(name),
        continuous_update=False,
        style={"description_width": "11em"},
        layout={"width": "36em"},
    )
