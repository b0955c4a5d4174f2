"""A table of wagons a day for each destination."""

from yardlib.errors import YardError
from yardlib.names import split_destination
from yardlib.shell.reading.formats.sources import Source
from yardlib.shell.reading.side_tables.columns import (
    STATION_HEADERS,
    Columns,
    number_in,
    read_columns,
)
from yardlib.words import text

FLOW_COLUMNS = Columns(
    {
        "destination": STATION_HEADERS + "|назначение|group|группа|guruh|гуруҳ",
        "flow": "flow|wagons a day|wagons per day|вагонопоток|вагонов в сутки|мощность"
        "|vagon oqimi|вагон оқими",
    },
    [{"destination", "flow"}],
)


def read_flows(source: Source) -> dict[str, float]:
    """Wagons a day for each destination, from a table of two columns."""
    flows: dict[str, float] = {}
    for where, cells in read_columns(source, FLOW_COLUMNS)[1]:
        destination = split_destination(cells["destination"])[0]
        if not destination or destination in flows:
            raise YardError(
                text(
                    "{where}: the destination {name!r} is empty or listed twice",
                    where=where,
                    name=destination,
                )
            )
        flows[destination] = number_in(cells, "flow", where)
    return flows
