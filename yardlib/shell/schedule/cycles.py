"""The hump's cycle, drawn with the symbols of the plan-schedule."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from yardlib.shell.schedule.figure import as_figure
from yardlib.shell.schedule.scene import Box, Line, Scene, Words, width_of
from yardlib.shell.schedule.symbols import draw_symbol, operation_words, unit_names
from yardlib.simulation.cycle import HumpCycle
from yardlib.words import text

_WIDTH, _LEFT, _ROW, _SIZE = 190, 42, 8, 8


def plot_cycles(cycles: Sequence[HumpCycle]) -> Axes:
    """A panel for each cycle, on one scale of minutes."""
    scene, y = Scene(_WIDTH, 0), 2.0
    longest = max(1, *(cycle.operations["end"].to_numpy().max(initial=0) for cycle in cycles))
    scale, step = (_WIDTH - _LEFT - 5) / longest, 10 * (1 + int(longest // 200))
    for cycle in cycles:
        title = text(
            "Locomotives: {n}. The interval is {minutes:.1f} min.",
            n=cycle.locomotives,
            minutes=cycle.interval_minutes,
        )
        scene.words.append(Words(2, y := y + 6, title, _SIZE + 1, is_bold=True))
        for (resource, unit), rows in cycle.operations.groupby(["resource", "unit"], sort=False):
            scene.words.append(Words(2, (y := y + _ROW) - 1, unit_names(unit)[resource], _SIZE))
            for row in rows.itertuples():
                box = Box(_LEFT + scale * row.start, y - 4, scale * (row.end - row.start), 4, "")
                draw_symbol(scene, box, row.operation)
                mark = Words(box.x + box.width / 2, y - 4.6, row.train, _SIZE - 1, "middle")
                scene.words += [mark] * (row.operation == "hump")
    for minute in range(0, int(longest) + 1, step):
        x = _LEFT + scale * minute
        scene.grid.append(Line([(x, 10), (x, y + 2)], "#E2E2E2"))
        scene.words.append(Words(x, y + 5.5, str(minute), _SIZE, "middle"))
    scene.words.append(Words(_LEFT - 4, y + 5.5, text("time, min"), _SIZE, "end"))
    x = 2.0
    for operation in ("run round", "push", "hump", "trim", "stand"):
        draw_symbol(scene, Box(x, y + 10, 7, 3, ""), operation)
        scene.words.append(Words(x + 8, y + 12.6, words := operation_words()[operation], _SIZE))
        x += 12 + width_of(words, _SIZE)
    scene.height = y + 16
    return as_figure(scene)
