"""The daily flow to each destination, from the settings, a table or the wagon file."""

from dataclasses import dataclass

from yardlib.reading.small_tables import read_flows
from yardlib.statistics.groups import observed_days
from yardlib.workbook.book import Workbook


@dataclass(frozen=True)
class Flows:
    wagons_per_day: dict[str, float]
    source: str
    simulated: bool = False


def daily_flows(book: Workbook) -> Flows:
    bowl = book.settings.capacity
    if bowl.flows:
        return Flows(bowl.flows, "The flows are those of the settings.")
    if bowl.flows_file:
        return Flows(read_flows(bowl.flows_file), "The flows are those of the table flows_file.")
    days = observed_days(book.wagons)
    if days:
        source = f"The flows are the file's wagons over {days:,.1f} days, by {book.station.level}."
    else:
        trains = book.settings.economics.multi_group_trains or 1
        days = book.station.trains / trains
        source = f"The file does not date every train, so {trains:g} trains a day are assumed."
    counts = book.wagons["destination"].value_counts()
    flows = {book.station.label(name): wagons / days for name, wagons in counts.items()}
    return Flows(flows, source, book.simulated)
