"""What each sheet of the set-up workbook says. Only what the user has set is filled in."""

from typing import Any

from yardlib.names import look_up, same_name, split_destination
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.side_tables.formation import plan_of_groups
from yardlib.shell.reading.side_tables.lengths import Lengths
from yardlib.shell.reading.side_tables.outgoing import join_list
from yardlib.shell.settings.conversion import SCALARS
from yardlib.shell.settings.schema import Settings, kind_of, meanings, topics
from yardlib.shell.settings.setup import lists
from yardlib.shell.settings.setup.read import has_one_cell
from yardlib.shell.settings.setup.tabs import NUMBER, TEXT, Column, Entry, Tab
from yardlib.sorting.trains import ascending_order
from yardlib.words import text

_FIRST = ("station.name", "station.language", "sorting.tracks", "timing.device")


def setup_tabs(settings: Settings, data: Station | Lengths, in_file: dict[str, Any]) -> list[Tab]:
    """`in_file` has the values that the data gives for settings."""
    station = data if isinstance(data, Station) else None
    single = [name for name in meanings() if has_one_cell(name)]
    first = [*_FIRST, *(name for name in single if name.startswith("yard."))]
    rates = [name for name in single if name.startswith("economics.")]
    other = [name for name in single if name not in (*first, *rates)]
    welcome = [
        text(
            "Fill in the shaded cells that you know, on any sheet. An empty cell keeps its default."
        ),
        text(
            "Begin with the destinations, the outgoing trains, the tracks and the rates. Rows may "
            "be sorted and inserted; keep the sheets and their headings."
        ),
        text("Save the workbook as .xlsx, and give it as the settings of your report."),
        text(
            "Made from: {files}",
            files=", ".join(data.files["file"].unique()[:5])
            if isinstance(data, Station)
            else data.name,
        ),
    ]
    wins = text(
        "A value that you set wins over the data file. Leave a cell empty to use the file's."
    )
    return [
        _values("station", text("Station"), welcome, first, settings),
        _destinations(settings, station),
        lists.outgoing(settings),
        lists.sorting_tracks(settings),
        lists.classification_tracks(settings),
        _values(
            "traffic",
            text("Traffic and rates"),
            [wins, topics()["economics"].note],
            rates,
            settings,
            in_file,
        ),
        _values("other", text("Other settings"), [], other, settings),
        lists.flows(settings),
        lists.directions(settings),
        lists.headers(settings, station),
        lists.route(settings),
        lists.pickup_section(settings),
        lists.windows(settings),
    ]


def _values(
    table: str,
    title: str,
    notes: list[str],
    names: list[str],
    settings: Settings,
    in_file: dict[str, Any] | None = None,
) -> Tab:
    explained, defaults = topics(), Settings()
    columns = [
        Column(text("meaning"), 70),
        Column(text("value"), 18, "value"),
        Column(text("unit"), 15),
        *([Column(text("in the data file"), 15)] if in_file is not None else []),
        Column(text("default"), 14),
        Column(text("setting"), 38, "setting"),
    ]
    rows: list[list[Any]] = []
    entries, bands = {}, {}
    for name in names:
        section, _, key = name.partition(".")
        topic, kind = explained[section], kind_of(name)
        if table == "other" and section not in bands:
            bands[section] = len(rows)
            rows.append([f"{topic.title}\n{topic.note}".strip()])
        meaning = topic.keys[key]
        seen = [] if in_file is None else [round(in_file[name], 1) if name in in_file else None]
        value = settings.value(name) if settings.is_set(name) else None
        default = defaults.value(name)
        if kind not in SCALARS:
            kind, value, default = str, value and join_list(value), None
        choices = ("true", "false") if kind is bool else tuple(meaning.choices)
        entries[len(rows)] = Entry(kind, choices)
        words = "\n".join(meaning.lines())
        rows.append([words, value, meaning.unit, *seen, default, name])
    return Tab(table, title, notes, columns, rows, entries=entries, bands=list(bands.values()))


def _destinations(settings: Settings, station: Station | None) -> Tab:
    notes = [
        text(
            "Give one group to the destinations that travel together; the others stay by "
            "themselves."
        ),
        text(
            "Number the order from the head of the train: 1, 2, 3. For a group, one of its rows "
            "is enough. Those without a number follow, by ascending code or name."
        ),
        text("A row may be added for another station, or for a range such as 72000-72400."),
    ]
    if settings.reading.formation_plan:
        notes[::2] = [
            text("The groups come from the file in the setting reading.formation_plan."),
            text("Leave the column of groups empty while that setting is filled in."),
        ]
    columns = [
        Column(text("code"), 18, "code", TEXT),
        Column(text("name"), 30),
        Column(text("wagons"), 12),
        Column(text("group"), 24, "group", TEXT),
        Column(text("order"), 12, "order", NUMBER),
    ]
    return Tab(
        "destinations",
        text("Destinations"),
        notes,
        columns,
        _destination_rows(settings, station),
        3,
    )


def _destination_rows(settings: Settings, station: Station | None) -> list[list[Any]]:
    """The file's destinations, and then those that only the settings name."""
    groups = settings.reading.destination_groups
    wagons: dict[str, int] = {}
    labels: dict[str, str] = {}
    if station:
        wagons = station.wagons["station" if groups else "destination"].value_counts().to_dict()
        labels = station.labels
    plan = plan_of_groups(groups)
    rows: list[list[Any]] = [
        [code, labels.get(code), wagons[code], plan.group_of(code, labels.get(code, ""))]
        for code in ascending_order(wagons).ranks
    ]
    order = settings.station.order
    typed = {same_name(name): same_name(name) for name in (*groups, *order)}
    known = {look_up(typed, code, label or "") for code, label, *_ in rows}
    known |= {same_name(name) for row in rows for name in row[:2] if name}
    rows += [
        [code, None, None, group] for code, group in groups.items() if same_name(code) not in known
    ]
    known |= {same_name(name) for pair in groups.items() for name in pair}
    rows += [[name, None, None, None] for name in order if same_name(name) not in known]
    places = {same_name(name): place for place, name in enumerate(order, 1)}
    for row in rows:
        code, label, _, group = row
        name = "" if group else label or ""
        row.append(look_up(places, split_destination(group or code)[0], name))
    return rows
