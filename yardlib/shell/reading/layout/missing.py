"""Say why a block is no table of wagons, and which of its columns could make it one."""

from yardlib.shell.reading import looks
from yardlib.shell.reading.layout.blocks import Block
from yardlib.shell.reading.layout.places import choices
from yardlib.shell.reading.refusals import UnknownHeaders, Unsettled
from yardlib.shell.reading.statements import train_in
from yardlib.shell.reading.vocabulary import key, keys, known_words, meaning, roles_named
from yardlib.words import first_few, text

_WHITHER = keys("куда|to|qayerga|қаерга|куда следует|до станции")


def has_wagon_numbers(block: Block) -> bool:
    return any(looks.are_wagon_numbers(block.sample(p)) for p in range(len(block.header.names)))


def could_list_wagons(block: Block) -> bool:
    """Whether it has wagon numbers, or many rows with a column that could be destinations."""
    columns = [block.sample(place) for place in range(len(block.header.names))]
    if sum(len(looks.wagon_numbers(cells)) for cells in columns) > 2:
        return True
    long = [cells for cells in columns if len(cells) > 20]
    is_named = roles_named(block.header.names, block.named) & {"train", "wagon", "destination"}
    return len(long) > 1 and bool(is_named or any(map(looks.could_be_destinations, long)))


def missing_column(block: Block, places: dict[str, int]) -> Unsettled:
    names = block.header.names
    taken = {place for role, place in places.items() if role not in ("direction", "label")}
    free = [place for place in range(len(names)) if place not in taken]
    fitting = [place for place in free if looks.could_be_destinations(block.sample(place))]
    # A bare "group" or "block" is found in tables of all kinds.
    has_stations = "destination" in places and (
        "destination" in block.named or meaning(names[places["destination"]])[1] < 2
    )
    is_known = bool(places.keys() & {"train", "wagon"})
    is_railway = is_known or has_stations or has_wagon_numbers(block)
    lacks_destination = "destination" not in places and (is_known or (is_railway and not fitting))
    role = "destination" if lacks_destination else "train"
    likely = [p for p in free if _is_likely(role, names[p]) and (role == "train" or p in fitting)]
    free.sort(key=lambda p: (p not in likely, role == "destination" and p not in fitting))
    shown = [name for name in names if name] or next(filter(any, block.grid.head))
    values = {"where": block.where, "names": first_few([repr(name[:40]) for name in shown], 12)}
    both = "--column train=HEADER --column destination=HEADER"
    advice = text("name it, by header or by number, with {flags}", flags=f"--column {role}=HEADER")
    if train_in(" ".join(names)):
        cause = text(
            "{where}: this is a train's title, and the wagons under it have no header",
            where=block.where,
        )
        advice = text("put them in columns, under a header that names the destination")
        return UnknownHeaders(cause, f"columns.{role}", choices(names, free), advice)
    if not is_railway:
        cause = text(
            "{where}: this does not look like a wagon list: no header names a train, a wagon or a "
            "destination, and no column holds wagon numbers (the top has {names})",
            **values,
        )
        advice = text("if it is one, name its columns with {flags}", flags=both)
    elif lacks_destination:
        cause = text("{where}: there is no column for the destination among {names}", **values)
    elif "destination" in places:
        cause = text("{where}: there is no column for the train among {names}", **values)
    else:
        cause = text(
            "{where}: no row names a train and a destination column (the top has {names})", **values
        )
        advice = text("name them, by header or by number, with {flags}", flags=both)
    if likely and is_railway and (lacks_destination or "destination" in places):
        advice = Unsettled("", f"columns.{role}", choices(names, free[:1])).advice
    elif lacks_destination and not fitting:
        advice = text("no column looks like one, so add one that gives each wagon its destination")
    is_export = len({"train", "wagon", "destination"} & set(places)) > 1
    kind = Unsettled if is_export else UnknownHeaders
    return kind(cause, f"columns.{role}", choices(names, free), advice)


def _is_likely(role: str, name: str) -> bool:
    found = known_words(name)
    if found & {"departure", "operation", "other"}:
        return False
    is_whither = key(name) in _WHITHER or meaning(name)[:2] == ("direction", 1)
    return role in found or (role == "destination" and is_whither)
