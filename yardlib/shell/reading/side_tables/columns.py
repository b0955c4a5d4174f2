"""Read a small table by the names of its columns."""

from dataclasses import dataclass

from yardlib.errors import YardError
from yardlib.shell.reading.formats.grid import Grid
from yardlib.shell.reading.formats.sources import Source, only_grid
from yardlib.shell.reading.layout.header import Header, find_header
from yardlib.shell.reading.refusals import at
from yardlib.shell.reading.values import is_total, parse_number
from yardlib.shell.reading.vocabulary import key, keys, meaning
from yardlib.words import text

STATION_HEADERS = (
    "station|stations|destination|code|codes|station code|станция|станции|станция назначения|код"
    "|коды|код станции|коды станций|диапазон|stansiya|manzil|manzil stansiya|kod|манзил"
    "|манзил станция"
)


@dataclass(frozen=True)
class Columns:
    """Each role's headers, joined by `|`, and the sets of roles that make a header.

    The roles in `as_in_exports` are also known by the headers that a wagon table has for them.
    """

    names: dict[str, str]
    required: list[set[str]]
    as_in_exports: tuple[str, ...] = ()

    def roles(self, header: list[str]) -> list[str]:
        known = {name: role for role, names in self.names.items() for name in keys(names)}
        roles = [known.get(key(cell), "") for cell in header]
        for role in set(self.as_in_exports) - set(roles):
            ranks = [(meaning(c)[1], n) for n, c in enumerate(header) if meaning(c)[0] == role]
            if ranks and not roles[min(ranks)[1]]:
                roles[min(ranks)[1]] = role
        return roles if any(wanted <= set(roles) for wanted in self.required) else []


def _header(grid: Grid, columns: Columns) -> Header | None:
    header = find_header(grid, lambda row: set(columns.roles(row)) - {""}, most_rows=1)
    return header if header and columns.roles(header.names) else None


def has_columns(grid: Grid, columns: Columns) -> bool:
    return _header(grid, columns) is not None


def read_columns(
    source: Source, columns: Columns
) -> tuple[dict[str, str], list[tuple[str, dict[str, str]]]]:
    """The header of each role, and each row's place (file and row) and cells by role."""
    grid = only_grid(source)
    if header := _header(grid, columns):
        roles, where = columns.roles(header.names), at(grid.name, header.last)
        if twice := [role for role in roles if role and roles.count(role) > 1]:
            raise YardError(
                text("{where}: two columns could be the {role}", where=where, role=twice[0])
            )
        body = [(n, row) for n, row in grid.rows() if n > header.last and not is_total(row[0])]
        if not body:
            raise YardError(text("{where}: there is nothing under this header", where=where))
        found = [(at(grid.name, n), dict(zip(roles, cells, strict=True))) for n, cells in body]
        return dict(zip(roles, header.names, strict=True)), found
    one, other = sorted(columns.required[0])
    raise YardError(
        text(
            "{file}: no row has the headers {one} and {other}", file=grid.name, one=one, other=other
        )
    )


def number_in(cells: dict[str, str], role: str, where: str) -> float:
    number = parse_number(cells[role])
    if number is None or not 0 <= number < float("inf"):
        raise YardError(
            text(
                "{where}: the {role} {value!r} is not a number of zero or more",
                where=where,
                role=role,
                value=cells[role],
            )
        )
    return number
