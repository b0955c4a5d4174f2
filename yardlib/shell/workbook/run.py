"""`run_yard`: a station's own trains, run once through the station."""

import warnings
from dataclasses import replace
from pathlib import Path

import pandas as pd

from yardlib.errors import YardWarning
from yardlib.shell.reading.formats.sources import Sources
from yardlib.shell.reading.records import Station
from yardlib.shell.reading.station import is_wagon_table, station_of
from yardlib.shell.settings import Settings
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.one_pass import YardRun
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.remarks import guess_note, stray_notes


def run_yard(
    wagons: Station | Sources, settings: Settings | str | Path = "", *, best: bool = False
) -> YardRun:
    """Run these trains once, at their own times, through the station that the settings describe.

    Each is received, inspected and humped once, unless it is sorted on arrival. Its wagons then
    accumulate for the outgoing trains, which are formed, inspected and dispatched.

    Parameters
    ----------
    wagons
        A table from `read_wagons`, a `Station` from `read_station`, or anything that those read.
        Every train needs its arrival.
    settings
        Settings from `load_settings`, or their file; by default data/station.toml.
    best
        Whether to sort by the best plans found, in place of the station's present method.

    Returns
    -------
    A `YardRun`, with the tables `wagons` and `operations` and the mean `dwell` in hours. Its
    `notes` say what was guessed or left out, and are also given as a `YardWarning`.

    Examples
    --------
    Two trains of 30 wagons come six hours apart. The second closes a train of 57.

    >>> arrived = ["2025-03-01 01:00"] * 30 + ["2025-03-01 07:00"] * 30
    >>> table = pd.DataFrame({"train": [1] * 30 + [2] * 30, "destination": "A", "arrived": arrived})
    >>> run = run_yard(table)
    >>> int(run.wagons["departed"].count()), round(float(run.dwell["accumulation"]), 2)
    (57, 3.16)
    """
    book = Workbook(wagons.wagons if isinstance(wagons, Station) else wagons, settings)
    if isinstance(wagons, Station):
        book.data = wagons
    elif isinstance(wagons, pd.DataFrame) and is_wagon_table(wagons):
        book.data = station_of(wagons, book.settings.reading)
    plans = Plans(book)
    run = plans.run("optimal" if best else plans.options.baseline)
    if notes := [*filter(None, [guess_note(plans.routine), *stray_notes(plans.work)]), *run.notes]:
        warnings.warn(" ".join(notes), YardWarning, stacklevel=2)
    return replace(run, notes=notes)
