"""An answer in words: what a chapter ends with, and what the front page is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The parts of the front page: the user's station, the papers checked, and worked examples.
STATION, PAPERS, EXAMPLES = "station", "papers", "examples"


@dataclass(frozen=True)
class Claim:
    """A row of the scorecard. `holds` is None where the verdict is neither yes nor no."""

    claim: str
    printed: str
    found: str
    verdict: str
    holds: bool | None


@dataclass(frozen=True)
class Tile:
    """A key figure, what it is, and a function that draws its small picture."""

    figure: str
    caption: str
    draw: Callable[[], "Axes"]


@dataclass(frozen=True)
class Finding:
    """The front page has the `headline` with its `caveats`; the chapter has the `details` too.

    `values` go to summary.json. `simulated` means that the wagons were made up, and `example`
    that the settings were. A finding that `leads` opens the front page.
    """

    headline: str
    details: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    part: str = STATION
    claims: tuple[Claim, ...] = ()
    tile: Tile | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    simulated: bool = False
    example: bool = False
    leads: bool = False

    def __str__(self) -> str:
        return " ".join(filter(None, [self.headline, *self.details, *self.caveats]))
