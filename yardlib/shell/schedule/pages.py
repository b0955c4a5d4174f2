"""Lay the rows of a day out on paper. Type keeps its size; a larger sheet gives more room."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from yardlib import checks
from yardlib.shell.plots.style import RED
from yardlib.shell.schedule.choosing import Schedule
from yardlib.shell.schedule.footer import draw_footer
from yardlib.shell.schedule.rows import Note, Row, sheet_rows
from yardlib.shell.schedule.scene import Box, Line, Scene, Words, shortened, spread, width_of
from yardlib.shell.schedule.symbols import draw_symbol
from yardlib.statistics.days import DAY_MINUTES
from yardlib.words import text

# In millimetres. The sheets lie on their long side; A4 stands upright, and takes half a day.
PAPERS = {"A4": (210, 297), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
_MARGIN, _HEAD, _TITLES = 7.0, 11.0, 36.0
# The room that an upright name takes along its row.
_UPRIGHT_MM = 2.4
_HEIGHTS = {"bars": 4.0, "busy": 5.9, "steps": 4.3}
_SMALL, _PLAIN, _LABEL_MM, _LONGEST_NAME_MM, _MOST_STRETCH = 5.0, 6.5, 1.85, 30.0, 1.8


def _height(row: Row) -> float:
    if row.kind != "trains":
        return _HEIGHTS[row.kind]
    longest = max((width_of(note.words, _SMALL) for note in row.notes), default=0)
    return min(longest, _LONGEST_NAME_MM) + 3.6


def _footer_height(schedule: Schedule, width: float) -> float:
    return draw_footer(Scene(width, 0), schedule, _MARGIN, 0, width - 2 * _MARGIN)


def _needed(schedule: Schedule, rows: list[Row], width: float) -> float:
    return 2 * _MARGIN + _HEAD + sum(map(_height, rows)) + _footer_height(schedule, width)


def one_page(
    schedule: Schedule, paper: str = "A3", links: Mapping[str, str] | None = None
) -> Scene:
    """The whole day on the least sheet, from `paper` up, that holds it; beyond A0, on a taller one.

    `links` gives, for some trains, where a click on their bars leads.
    """
    checks.one_of(list(PAPERS)[1:], paper=paper)
    rows, sizes = sheet_rows(schedule), [size for size in PAPERS.values() if size >= PAPERS[paper]]
    width, height = next((s for s in sizes if _needed(schedule, rows, s[0]) <= s[1]), sizes[-1])
    scene = Scene(width, max(height, _needed(schedule, rows, width)))
    return _Page(schedule, scene, 0, DAY_MINUTES, links or {}).draw(rows, True)


def close_up(schedule: Schedule, first_hour: float, last_hour: float) -> Scene:
    """Some hours of the day, as wide as A4 and no higher than they need."""
    rows, width = sheet_rows(schedule), PAPERS["A4"][0]
    scene = Scene(width, _needed(schedule, rows, width) + 0.3 * sum(map(_height, rows)))
    return _Page(schedule, scene, 60 * first_hour, 60 * last_hour).draw(rows, True)


def a4_pages(schedule: Schedule) -> list[Scene]:
    """Pairs of pages, each with half the day, for as many rows as they hold. The footer is last."""
    (width, height), bands = PAPERS["A4"], [list[Row]()]
    room = height - 2 * _MARGIN - _HEAD
    for row in sheet_rows(schedule):
        if sum(map(_height, [*bands[-1], row])) > room:
            bands.append([])
        bands[-1].append(row)
    has_room = _needed(schedule, bands[-1], width) <= height
    parts = [(rows, half, has_room and rows is bands[-1]) for rows in bands for half in (0, 1)]
    parts += [([], 0, True)] * (not has_room)
    return [
        _Page(schedule, Scene(width, height), 720 * half, 720 * (half + 1)).draw(
            rows, has_footer, text("page {n} of {pages}", n=number, pages=len(parts))
        )
        for number, (rows, half, has_footer) in enumerate(parts, 1)
    ]


@dataclass
class _Page:
    """The minutes from `first` to `last` of some rows."""

    schedule: Schedule
    scene: Scene
    first: float
    last: float
    links: Mapping[str, str] = field(default_factory=dict)

    def x(self, minute: float) -> float:
        left, right = _MARGIN + _TITLES, self.scene.width - _MARGIN
        share = (min(max(minute, self.first), self.last) - self.first) / (self.last - self.first)
        return left + share * (right - left)

    def draw(self, rows: list[Row], has_footer: bool, page: str = "") -> Scene:
        scene, schedule, top = self.scene, self.schedule, _MARGIN + _HEAD
        footer = _footer_height(schedule, scene.width) * has_footer
        room = scene.height - top - _MARGIN - footer
        stretch, y = min(room / (sum(map(_height, rows)) or 1), _MOST_STRETCH), top
        self.heading(page)
        for row in rows:
            self.row(row, y, height := stretch * _height(row))
            y += height
        if rows:
            self.rule(y, True)
            self.hours(top, y)
        if has_footer:
            draw_footer(scene, schedule, _MARGIN, y, scene.width - 2 * _MARGIN)
        return scene

    def heading(self, page: str) -> None:
        label = text("Simulated data").upper() * self.schedule.simulated
        corner, right = "   ".join(filter(None, [label, page])), self.scene.width - _MARGIN
        room = right - _MARGIN - width_of(corner, 8, True) - 5
        size = 11 if width_of(self.schedule.title, 11) <= room else 8
        self.scene.words.append(
            Words(_MARGIN, _MARGIN + 4, shortened(self.schedule.title, size, room), size)
        )
        self.scene.words += [Words(right, _MARGIN + 4, corner, 8, "end", True, colour=RED)] * bool(
            corner
        )

    def hours(self, top: float, bottom: float) -> None:
        """A line for every ten minutes, and a stronger one with its time at each hour."""
        offset = self.schedule.starts.minute
        for minute in range(-offset, DAY_MINUTES + 1, 10):
            if self.first <= minute <= self.last:
                x, is_hour = self.x(minute), (minute + offset) % 60 == 0
                colour, width = ("#777777", 0.15) if is_hour else ("#D5D5D5", 0.08)
                self.scene.grid.append(Line([(x, top), (x, bottom)], colour, width))
                hour = Words(x, top - 1, self.schedule.clock(minute), _PLAIN, "middle")
                self.scene.words += [hour] * is_hour

    def blank(self, x: float, y: float, width: float, height: float) -> None:
        """Hide the grid behind a label."""
        self.scene.boxes.append(Box(x, y, width, height, "#FFFFFF", ""))

    def rule(self, y: float, is_strong: bool) -> None:
        ends = [(_MARGIN, y), (self.scene.width - _MARGIN, y)]
        self.scene.lines.append(
            Line(ends, width=0.25) if is_strong else Line(ends, "#999999", 0.08)
        )

    def row(self, row: Row, top: float, height: float) -> None:
        self.rule(top, row.is_first)
        title = shortened(row.title, _PLAIN - 0.5, _TITLES - 1)
        self.scene.words.append(Words(_MARGIN, top + height / 2 + 0.8, title, _PLAIN - 0.5))
        notes = [note for note in row.notes if self.first <= note.minute < self.last]
        if row.kind == "trains":
            return self.trains(notes, top, height)
        if row.kind == "steps":
            return self.steps(row.notes, top, height)
        lines = 1 + (row.kind == "busy")
        bar_top = top + lines * _LABEL_MM + 0.1
        bars = [bar for bar in row.bars if bar.end > self.first and bar.start < self.last]
        for bar in bars:
            left, right, link = self.x(bar.start), self.x(bar.end), self.links.get(bar.train, "")
            box = Box(
                left,
                bar_top,
                right - left,
                top + height - bar_top - 0.15,
                "",
                tip=bar.tip,
                link=link,
            )
            draw_symbol(self.scene, box, bar.operation, bar.cause)
        # A train whose bars only reach into these hours is named at their edge.
        reaching = {bar.train for bar in bars} - {note.train for note in notes}
        notes = [note for note in row.notes if note in notes or note.train in reaching]
        return self.labels(notes, [bar_top - 0.3 - line * _LABEL_MM for line in range(lines)])

    def labels(self, notes: list[Note], baselines: list[float], after: bool = False) -> None:
        """Each on the first line that has room at its minute, and moved aside where none has."""
        lines, left, right = (
            [list[tuple[float, float, Note]]() for _ in baselines],
            self.x(0),
            self.x(self.last),
        )
        for note in notes:
            width = width_of(note.words, _SMALL, note.is_closing) + 0.5
            centre = self.x(note.minute) + after * (width / 2 - 0.9 * note.is_closing)
            ends = [line[-1][0] + line[-1][1] / 2 if line else left - width for line in lines]
            free = next((n for n, end in enumerate(ends) if end <= centre - width / 2), None)
            lines[ends.index(min(ends)) if free is None else free].append((centre, width, note))
        for y, line in zip(baselines, lines, strict=True):
            while sum(width for _, width, _ in line) > right - left:
                line = line[::2]
            centres = (
                spread([c for c, _, _ in line], [w for _, w, _ in line], left, right)
                if line
                else []
            )
            for x, (_, width, note) in zip(centres, line, strict=True):
                self.blank(x - width / 2 + 0.2, y - 1.4, width - 0.4, 1.5)
                self.scene.words.append(Words(x, y, note.words, _SMALL, "middle", note.is_closing))

    def trains(self, notes: list[Note], top: float, height: float) -> None:
        """Upright names, each with a leader to its minute."""
        wanted, bottom, step = (
            [self.x(note.minute) for note in notes],
            top + height,
            _UPRIGHT_MM,
        )
        while len(notes) * step > self.x(self.last) - self.x(0):
            notes, wanted = notes[::2], wanted[::2]
        places = spread(wanted, [step] * len(notes), self.x(0), self.x(self.last)) if notes else []
        for note, true, x in zip(notes, wanted, places, strict=True):
            words = shortened(note.words, _SMALL, height - 3.5)
            self.scene.lines.append(
                Line([(x, bottom - 2.4), (true, bottom - 1), (true, bottom)], width=0.2)
            )
            length = width_of(words, _SMALL)
            self.blank(x - 0.8, bottom - 2.8 - length, 1.6, length)
            self.scene.words.append(Words(x + 0.6, bottom - 2.8, words, _SMALL, is_upright=True))
            link = self.links.get(note.train, "")
            self.scene.boxes.append(Box(x - step / 2, top, step, height, "", "", note.tip, link))

    def steps(self, notes: list[Note], top: float, height: float) -> None:
        """The wagons as a staircase, with the counts in a line above it."""
        bottom, most = top + height, max(1, *(note.level for note in notes))
        scale, outline, shown = (height - _LABEL_MM - 0.3) / most, [], []
        for note, end in zip(
            notes, [*(note.minute for note in notes[1:]), DAY_MINUTES], strict=True
        ):
            if end < self.first or note.minute >= self.last:
                continue
            left, right, y = self.x(note.minute), self.x(end), bottom - scale * note.level
            outline += [(left, y), (right, y)]
            link = self.links.get(note.train, "") * note.is_closing
            self.scene.boxes.append(Box(left, y, right - left, bottom - y, "#CFE6F5", ""))
            self.scene.boxes.append(Box(left, top, right - left, height, "", "", note.tip, link))
            if note.minute < self.first:
                note = Note(self.first, str(note.level))
            shown += [note._replace(words="▼" * note.is_closing + note.words)] * bool(note.words)
        self.scene.lines.append(Line(outline, width=0.15))
        self.labels(shown, [top + _LABEL_MM - 0.15], after=True)
