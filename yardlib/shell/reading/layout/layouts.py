"""Bring a block of any layout to one table with a column for each role."""

from yardlib.shell.reading.layout import settling, unfolding
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.cells import Table
from yardlib.shell.reading.layout.matrix import matrix_table
from yardlib.shell.reading.layout.missing import missing_column
from yardlib.shell.reading.layout.places import find_places
from yardlib.shell.reading.layout.tables import new_table
from yardlib.shell.reading.layout.titles import inherit, surround
from yardlib.shell.reading.refusals import UnknownHeaders, Unsettled
from yardlib.shell.reading.vocabulary import meaning, roles_named, words


def find_table(block: Block) -> Table:
    """The wagon table of a block. Raises `UnknownHeaders` if it seems to be something else."""
    if table := unfolding.column_per_train(block):
        return surround(table, block)
    groups = unfolding.repeated_groups(block)
    makeup = None if groups else unfolding.makeup_column(block)
    found = {role: places[0] for role, places in groups.items()}
    found |= {} if makeup is None else {"destination": makeup}
    places = _places(block, found, {place for places in groups.values() for place in places})
    counts = [] if found else settling.count_columns(block, places)
    places |= {"count": counts[0]} if counts else {}
    if not (found or counts) and (table := matrix_table(block, places)):
        return surround(table, block)
    if "destination" not in places or not (
        found or "train" in places or _is_consist(block, places)
    ):
        raise missing_column(block, places)
    table = new_table(block, places)
    settling.join_columns(table, block, counts)
    table = inherit(table, block)
    settling.mark_departures(table, block)
    if groups:
        table = unfolding.unfold_groups(table, block, groups)
    if makeup is not None or (groups and unfolding.counts_in_cells(table)):
        table = unfolding.unfold_makeup(table, block)
    if found:
        unfolding.check_unfolded(table, block)
    return table


def _places(block: Block, found: dict[str, int], repeated: set[int]) -> dict[str, int]:
    """`found` are the roles of a train's make-up. Beside it, a count or a length is a total."""
    whole = dict.fromkeys(
        {"count", "wagon", "length", "row_length"} - found.keys() if found else (), ""
    )
    named = {role: name for role, name in {**block.named, **whole}.items() if role not in found}
    try:
        places = find_places(block, named, found, repeated)
    except Unsettled as doubt:
        roles = roles_named(block.header.names, block.named)
        if len(roles & {"train", "wagon", "destination"}) > 1:
            raise
        raise UnknownHeaders(doubt.cause, doubt.setting, doubt.choices) from None
    settling.settle(block, places)
    return places


def _is_consist(block: Block, places: dict[str, int]) -> bool:
    """Whether a table with no train lists wagons, and not the lengths of groups, say."""
    names = block.header.names
    if block.named.get("train") == "":
        return True
    if block.grid.form == "DataFrame":
        return False
    if "wagon" in places or sum(map(bool, names)) == 1:
        return True
    # In a list of goods, with their names, «Назначение» is what they are for.
    is_goods = any(words(name) == {"name"} for name in names)
    of_stations = meaning(names[places["destination"]])[1] < 2 and not is_goods
    return of_stations and ("count" in places or ("position" in places and "length" not in places))
