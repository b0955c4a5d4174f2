"""The symbol and the name of each operation and wait. They differ in black and white too."""

from yardlib.shell.schedule.scene import Box, Line, Scene
from yardlib.words import text

_WHITE, _LIGHT, _MIDDLE, _DARK = "#FFFFFF", "#CFE6F5", "#5FA8D8", "#14456B"
_GREEN, _WARM, _HOT = "#C5E8D5", "#FFE2A8", "#E07B39"
# A fill, and the strokes across the bar. A wait is only half as high as an operation.
_OPERATIONS = {
    "receive": (_WHITE, "/"),
    "inspect": (_LIGHT, "/\\"),
    "run round": (_LIGHT, ""),
    "push": (_MIDDLE, ""),
    "hump": (_DARK, ""),
    "trim": (_WHITE, "|"),
    "break": ("#BBBBBB", "-"),
    "part": (_GREEN, "|"),
    "complete": (_GREEN, "\\"),
    "collect": (_GREEN, "-"),
    "sort": ("#2FA877", "/\\"),
    "transfer": (_MIDDLE, "/"),
    "dispatch": (_WHITE, "-|"),
}
_WAITS = {
    "receiving_track": (_HOT, "|"),
    "receiving_crew": (_WARM, "/"),
    "hump_locomotive": (_WARM, ""),
    "hump": (_HOT, ""),
    "sorting_tracks": (_HOT, "/\\"),
    "forming_locomotive": (_WARM, "/\\"),
    "departure_track": (_HOT, "/"),
    "departure_crew": (_WARM, "|"),
    "timetable": (_WHITE, ""),
}


def operation_words() -> dict[str, str]:
    return {
        "receive": text("receiving"),
        "inspect": text("inspection"),
        "run round": text("running round"),
        "push": text("pushing up"),
        "hump": text("humping"),
        "trim": text("trimming"),
        "break": text("break in the hump's work"),
        "part": text("parting the flows of a shared track"),
        "complete": text("completion"),
        "collect": text("collecting the groups"),
        "sort": text("putting the groups in order"),
        "transfer": text("transfer"),
        "dispatch": text("brake test and departure"),
        "stand": text("held by a train"),
    }


def wait_words() -> dict[str, str]:
    return {
        "receiving_track": text("waiting for a receiving track"),
        "receiving_crew": text("waiting for a receiving crew"),
        "hump_locomotive": text("waiting for a hump locomotive"),
        "hump": text("waiting for the hump"),
        "sorting_tracks": text("waiting for the sorting tracks"),
        "forming_locomotive": text("waiting for a forming locomotive"),
        "departure_track": text("waiting for a departure track"),
        "departure_crew": text("waiting for a departure crew"),
        "timetable": text("waiting for its time in the timetable"),
    }


def unit_names(unit: int) -> dict[str, str]:
    """The name of that unit of each resource."""
    return {
        "receiving_track": text("receiving track {n}", n=unit),
        "receiving_crew": text("receiving crew {n}", n=unit),
        "hump_locomotive": text("hump locomotive {n}", n=unit),
        "hump": text("hump"),
        "sorting_tracks": text("tracks for sorting the groups"),
        "forming_locomotive": text("forming locomotive {n}", n=unit),
        "departure_track": text("departure track {n}", n=unit),
        "departure_crew": text("departure crew {n}", n=unit),
    }


def draw_symbol(scene: Scene, box: Box, operation: str, cause: str = "") -> None:
    """Fill the box with the symbol of an operation, or of a wait for the `cause`."""
    if operation == "stand":
        box = box._replace(y=box.y + 0.8 * box.height, height=0.2 * box.height)
        scene.boxes.append(box._replace(fill="#888888", edge=""))
        return
    fill, strokes = _WAITS[cause] if cause else _OPERATIONS[operation]
    if cause:
        box = box._replace(y=box.y + 0.45 * box.height, height=0.55 * box.height)
    scene.boxes.append(box._replace(fill=fill))
    left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
    across, down = (left + right) / 2, (top + bottom) / 2
    ends = {
        "/": [(left, bottom), (right, top)],
        "\\": [(left, top), (right, bottom)],
        "-": [(left, down), (right, down)],
        "|": [(across, top), (across, bottom)],
    }
    scene.lines += [Line(ends[stroke]) for stroke in strokes]
