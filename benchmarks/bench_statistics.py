"""The Erlang fit and test against scipy, and a station-year through chapters 1 to 5."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import run_watched, seconds, verdict, write_station_year
from scipy import stats

from yardlib import fit_erlang

drawn = np.random.default_rng(0).gamma(2, 56, 11_000)
for name, lengths, step in (
    ("untied", drawn[:10_000], None),
    ("whole wagons", (14 * np.round(drawn / 14))[drawn > 7][:10_000], 14),
):
    ours = seconds(lambda x=lengths, step=step: fit_erlang(x, step=step), 9)
    known = {"known_params": {"loc": 0}, "n_mc_samples": 999, "rng": 0}
    peer = seconds(lambda x=lengths, known=known: stats.goodness_of_fit(stats.gamma, x, **known))
    figure = f"{1000 * ours:.0f} ms against {peer:.2f} s, {peer / ours:.0f} times"
    verdict(f"fit and 999 draws, {name}, 100 times scipy", figure, peer / ours >= 100)

with tempfile.TemporaryDirectory() as scratch:
    year = Path(scratch, "year.csv")
    write_station_year(year)
    for name, only in (("chapters 1 to 5", ["--only", "1,2,3,4,5"]), ("all chapters", [])):
        report = ("-m", "yardlib", "report", year, "-o", Path(scratch, "out"), *only)
        time, memory, _ = run_watched(sys.executable, *report)
        figure = f"{memory:.0f} MB in all processes, {time:.0f} s"
        verdict(f"730,000 wagons through {name} in 1 GB", figure, memory < 1000)
