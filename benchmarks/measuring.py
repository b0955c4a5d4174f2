"""Timing and memory for the benchmarks. Each target is a ratio to a peer in the same run."""

import statistics
import subprocess
import time
from contextlib import suppress

import psutil

import yardlib


def seconds(work, repeats=3):
    """The median time of a call."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def run_watched(*command):
    """The seconds, peak megabytes and output of a command, with all its child processes."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, peak / 1e6, process.stdout.read()


def verdict(name, figure, met):
    print(f"{'met   ' if met else 'MISSED'}  {name}: {figure}", flush=True)


def write_station_year(path, years=1):
    """About 730,000 simulated wagons a year, in the columns of a clean export."""
    wagons = yardlib.generate_wagons(12_900 * years, trains_per_day=35)[: 730_000 * years]
    wagons.drop(columns="origin").to_csv(path, index=False, date_format="%Y-%m-%d %H:%M")
