"""What each setting means: the one source of data/station.toml, the set-up workbook and forms."""

from yardlib.shell.settings.meanings import data, papers, yard
from yardlib.shell.settings.meanings.record import Meaning, Topic

__all__ = ["Meaning", "Topic", "meanings", "topics"]


def topics() -> dict[str, Topic]:
    """Each section of the settings, in the language in force."""
    return {
        "station": data.station(),
        "reading": data.reading(),
        "statistics": data.statistics(),
        "timing": yard.timing(),
        "sorting": yard.sorting(),
        "economics": yard.economics(),
        "norms": papers.norms(),
        "route": papers.route(),
        "capacity": yard.capacity(),
        "section": papers.section(),
        "windows": papers.windows(),
        "simulation": yard.simulation(),
    }


def meanings() -> dict[str, Meaning]:
    """The meaning of every `section.key`."""
    return {
        f"{section}.{key}": meaning
        for section, topic in topics().items()
        for key, meaning in topic.keys.items()
    }
