"""Account for a table's cells: each is used, is in a column named as unused, or is set aside."""

import pandas as pd

from yardlib.errors import YardError
from yardlib.shell.reading import looks, records
from yardlib.shell.reading.formats.grid import UNSAVED
from yardlib.shell.reading.layout.cells import Table
from yardlib.shell.reading.rows.kept import Rows
from yardlib.shell.reading.values import is_part, is_total
from yardlib.shell.reading.vocabulary import KINDS, is_kind, key, known_words, meaning, words
from yardlib.words import counted, first_few, text


def refuse_unsaved(rows: Rows) -> None:
    """Formulas that were never calculated would pass for empty cells."""
    for role, column in rows.column.items():
        if UNSAVED not in column.texts:
            continue
        if (found := rows.kept & (column.codes == column.texts.index(UNSAVED))).any():
            cause = text(
                "{where}: {header!r} holds formulas with no saved value; open the workbook in "
                "Excel or LibreOffice, and save it",
                **rows.first(found, role),
            )
            if role in ("train", "destination", "count"):
                raise YardError(cause)
            rows.doubts.append(f"{cause}.")


def account(rows: Rows, wagons: pd.DataFrame) -> records.Part:
    table = rows.table
    origin = rows.column["origin"].texts if "origin" in rows.column else []
    simulated = any(cell.strip().casefold() == "simulated" for cell in origin)
    if not simulated:
        rows.drop("origin")
    roles = [*table.derived, *sorted(table.places, key=lambda role: table.places[role])]
    table.set_aside |= rows.reasons
    reasons = pd.Series(table.set_aside, dtype="str").sort_index()
    if table.is_unfolded:
        reasons = reasons[~(reasons.index.isin(wagons.index) & reasons.isin(records.HARMLESS))]
    unused = [
        place
        for place, name in enumerate(table.names)
        if (name or table.samples[place]) and place not in table.used
    ]
    doubts = [
        *_of_columns(table, unused, wagons),
        _of_text(table, wagons),
        _of_hidden(table, wagons),
        _of_unnumbered(table, wagons),
    ]
    return records.Part(
        name=table.name,
        form=table.grid.form,
        header_row=table.header_row,
        columns=[(table.header(role), role, rows.units.get(role, "")) for role in roles],
        rows_in=table.rows_in,
        wagons=wagons,
        set_aside=reasons,
        notes=rows.notes,
        simulated=simulated,
        doubts=rows.doubts + [doubt for doubt in doubts if doubt and len(wagons)],
        unused=[table.column_name(place) for place in unused],
        unused_places=unused,
        layout=table.layout,
        named_by=table.named_by,
        sheet=table.grid.whole,
        remainders=table.remainders,
        arrival_note=rows.arrival_note,
    )


def _sample(table: Table, place: int) -> list[str]:
    """A column's first cells, but for those of titles, headers and totals."""
    others = (*records.TEXTS, records.HEADER, records.TOTALS)
    cells = table.samples[place].items()
    return [cell for row, cell in cells if table.set_aside.get(row) not in others]


def _of_columns(table: Table, unused: list[int], wagons: pd.DataFrame) -> list[str]:
    """Doubts about unused columns that seem to hold wagons, their counts, or their dates."""
    filled = [place for place in unused if _sample(table, place)]
    if not filled:
        return []
    is_undated = wagons["arrived"].isna().all()
    is_undated &= not any(meaning(table.names[place])[0] in ("arrived", "time") for place in filled)
    is_untimed = (wagons["arrived"] == wagons["arrived"].dt.normalize()).all()
    found = {
        "wagons": [p for p in filled if _lists_wagons(table, p, wagons)],
        "counts": [p for p in filled if _counts_wagons(table, p, wagons)],
        "destinations": [p for p in filled if _redirects(table, p)],
        "dates": [p for p in filled if (is_undated or is_untimed) and _dates_trains(table, p)],
    }
    names = {
        kind: {"file": table.name, "names": first_few([repr(table.column_name(p)) for p in places])}
        for kind, places in found.items()
    }
    said = {
        "wagons": text(
            "{file}: the columns {names} are not used, but look like a second list of wagons; "
            "if they are one, move it to a sheet of its own.",
            **names["wagons"],
        ),
        "counts": text(
            "{file}: the columns {names} are not used, but could count wagons; if they do, those "
            "wagons are missing.",
            **names["counts"],
        ),
        "destinations": text(
            "{file}: the columns {names} are not used, but give some wagons another destination; "
            "if it is the true one, put it in the column that is read.",
            **names["destinations"],
        ),
        "dates": text(
            "{file}: the columns {names} hold dates or times, and are not used; if they are the "
            "arrivals, give them the role arrived or time.",
            **names["dates"],
        ),
    }
    return [said[kind] for kind, places in found.items() if places]


def _lists_wagons(table: Table, place: int, wagons: pd.DataFrame) -> bool:
    name, cells = table.names[place], _sample(table, place)
    if numbers := looks.wagon_numbers(cells):
        is_numbered = "wagon" in table.places or not name
        is_wagons = looks.are_wagon_numbers(cells) or not name or meaning(name)[0] == "wagon"
        return is_numbered and is_wagons and len(set(numbers) - set(wagons["wagon"].head(2000))) > 2
    if "destination" not in table.places:
        return False
    own = table.places["destination"]
    if cells == _sample(table, own) or (name and key(name) != key(table.names[own])):
        return False
    # A summary names each destination once.
    return len(cells) > len(set(cells)) and looks.mostly(map(_sample(table, own).count, cells))


def _redirects(table: Table, place: int) -> bool:
    name = table.names[place]
    if "destination" not in table.places or "train" in words(name):
        return False
    own, cells = table.samples[table.places["destination"]], table.samples[place]
    if "destination" not in words(name) or all(own.get(row) == cell for row, cell in cells.items()):
        return False
    return looks.mostly(cell in own.values() for cell in _sample(table, place))


def _counts_wagons(table: Table, place: int, wagons: pd.DataFrame) -> bool:
    name, cells = table.names[place], _sample(table, place)
    if table.is_totalled or "wagon" in table.places or is_part(name) or is_total(name):
        return False
    is_whole = "count" in table.places and not is_kind(table.header("count"))
    if is_kind(name) and sum(map(is_kind, table.names)) > 1 and is_whole:
        # Loaded and empty wagons together make up the count that is read.
        return False
    is_counting = bool(words(name) & {"wagons", *KINDS}) or words(name) == {"count"}
    if table.layout == "wagons":
        # In a list of single wagons, a count that is the same all down a train is that train's.
        is_own = len(set(cells)) > wagons["train"].head(len(cells)).nunique()
        return is_counting and is_own and looks.are_counts(cells)
    numbers = [cell for cell in cells if cell.isdecimal()]
    if not name:
        return not looks.are_in_turn(numbers)
    return is_counting and looks.are_counts(cells)


def _dates_trains(table: Table, place: int) -> bool:
    name = table.names[place]
    is_other = known_words(name) & {"departure", "other", "sorting", "duration"}
    return not is_other and looks.are_moments(_sample(table, place)[:20])


def _of_text(table: Table, wagons: pd.DataFrame) -> str:
    """A doubt about rows that were taken for text, and yet name wagons or their destinations."""
    numbers = [row for row, reason in table.set_aside.items() if reason in records.TEXTS]
    if not numbers:
        return ""
    rows = table.lines | dict(enumerate(table.grid.head, table.grid.top + 1))
    destinations = {name for name in wagons["destination"].unique() if len(name) > 2}
    found = {n for n in numbers if looks.has_wagon_number(" ".join(rows.get(n, [])))}
    bound = {n for n in numbers if destinations.intersection(rows.get(n, []))}
    if not (found := found | (bound if len(bound) > 2 else set())):
        return ""
    return text(
        "{file}: some rows are set aside as text, but hold wagon numbers or destinations (row "
        "{rows}); if they are wagons, they are missing.",
        file=table.name,
        rows=first_few(sorted(found)),
    )


def _of_unnumbered(table: Table, wagons: pd.DataFrame) -> str:
    """Every second row without a number is the second line of a wagon's record."""
    lacks = ~wagons["wagon"].head(200).str.fullmatch(r"\d{8}").to_numpy(bool)
    if table.layout != "wagons" or len(lacks) < 10 or (lacks[1:] != lacks[:-1]).mean() < 0.8:
        return ""
    return text(
        "{file}: every second row has no wagon number; if a wagon takes two rows, it is counted "
        "twice.",
        file=table.name,
    )


def _of_hidden(table: Table, wagons: pd.DataFrame) -> str:
    if not table.grid.hidden or not len(
        found := wagons.index.intersection(list(table.grid.hidden))
    ):
        return ""
    return counted(
        "{file}: {n:,} row is hidden, filtered or struck out (row {rows}), and is read like the "
        "others; delete it if it should not count.",
        "{file}: {n:,} rows are hidden, filtered or struck out (row {rows}), and are read like "
        "the others; delete them if they should not count.",
        len(found),
        file=table.name,
        rows=first_few(sorted(found)),
    )
