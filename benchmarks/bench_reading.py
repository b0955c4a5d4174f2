"""Reading clean rows against bare pandas, for one station-year and for ten."""

import sys
import tempfile
from pathlib import Path

from measuring import run_watched, verdict, write_station_year

SCRIPT = """
import statistics, sys, timeit, pandas, yardlib
from yardlib import read_station
print(statistics.median(timeit.repeat(lambda: {call}, number=1, repeat=3)))
"""

found = {}
with tempfile.TemporaryDirectory() as scratch:
    file = Path(scratch, "wagons.csv")
    for years in (1, 10):
        write_station_year(file, years)
        (_, memory, ours), (_, _, peer) = (
            run_watched(sys.executable, "-c", SCRIPT.format(call=call), file)
            for call in ("read_station(sys.argv[1])", "pandas.read_csv(sys.argv[1], dtype=str)")
        )
        ours, peer = float(ours), float(peer)
        found[years] = ours, memory
        figure = f"{ours:.2f} s against {peer:.2f} s, {ours / peer:.1f} times; {memory:.0f} MB"
        verdict(f"{730_000 * years:,} rows in 3 times pandas", figure, ours / peer <= 3)
time, memory = (ten / one for one, ten in zip(found[1], found[10], strict=True))
figure = f"{time:.1f} times the time, {memory:.1f} times the memory"
verdict("ten times the rows, in proportion", figure, max(time, memory) <= 13)
