"""Reading clean rows against bare pandas, and how each other form grows with its rows."""

import gzip
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from measuring import run_watched, verdict, write_station_year

import yardlib

SCRIPT = """
import statistics, sys, time, timeit, pandas, yardlib
from yardlib import read_station
print(statistics.median(timeit.repeat(lambda: {call}, timer=time.process_time, number=1, repeat=3)))
"""


def rows_of(wagons, cell, row):
    table = [wagons.columns, *wagons.to_numpy()]
    return "".join(row.format("".join(map(cell.format, cells))) for cells in table)


def titled(wagons, file):
    trains = wagons.groupby("train")[["position", "wagon", "destination"]]
    file.write_text("".join(f"Train {name}\n{rows.to_csv(index=False)}" for name, rows in trains))


def sheets(wagons, file):
    with pd.ExcelWriter(file, engine="xlsxwriter") as book:
        for name, rows in wagons.groupby("train"):
            rows.drop(columns="train").to_excel(book, sheet_name=name, index=False)


def history(wagons, file):
    later = wagons.assign(arrived=wagons["arrived"] + pd.Timedelta(hours=5))
    pd.concat([wagons, later]).to_csv(file, index=False)


FORMS = {
    "counts": lambda w, file: (
        w.groupby(["train", "destination"], sort=False).size().rename("wagons").to_csv(file)
    ),
    "matrix": lambda w, file: pd.crosstab(w["train"], w["destination"]).to_csv(file),
    "title per train": titled,
    "sheet per train": sheets,
    "side by side": lambda w, file: (
        pd.concat(
            [
                half.reset_index(drop=True)
                for _, half in w.groupby(w["train"] > w["train"].iloc[len(w) // 2])
            ],
            axis=1,
        )
        .convert_dtypes()
        .to_csv(file, index=False)
    ),
    "merged cells": lambda w, file: w.set_index(["train", "position"]).to_excel(file),
    "operation history": history,
    "web page": lambda w, file: file.write_text(
        f"<table>{rows_of(w, '<td>{}</td>', '<tr>{}</tr>')}</table>"
    ),
    "Excel 2003 XML": lambda w, file: file.write_text(
        f"<Workbook><Worksheet>{rows_of(w, '<Cell><Data>{}</Data></Cell>', '<Row>{}</Row>')}"
        "</Worksheet></Workbook>"
    ),
    "XML": lambda w, file: w.to_xml(file, index=False, parser="etree", pretty_print=False),
    "JSON": lambda w, file: w.to_json(file, orient="records", date_format="iso"),
    "gzip": lambda w, file: file.write_bytes(gzip.compress(w.to_csv(index=False).encode())),
}


def cpu_seconds(file):
    start = time.process_time()
    yardlib.read_station(file)
    return time.process_time() - start


with tempfile.TemporaryDirectory() as scratch:
    file = Path(scratch, "wagons.xlsx")
    wagons = yardlib.generate_wagons(900)[["train", "position", "wagon", "destination", "arrived"]]
    for form, write in FORMS.items():
        taken = []
        for rows in (5_000, 50_000):
            write(wagons[:rows], file)
            taken.append(min(cpu_seconds(file), cpu_seconds(file)))
        figure = (
            f"{taken[1]:.2f} s for 50,000 wagons, {taken[1] / taken[0]:.1f} times that for 5,000"
        )
        verdict(f"{form}, in proportion", figure, taken[1] / taken[0] <= 13)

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
        verdict(f"{730_000 * years:,} rows in twice pandas", figure, ours / peer <= 2)
growth, memory = (ten / one for one, ten in zip(found[1], found[10], strict=True))
figure = f"{growth:.1f} times the time, {memory:.1f} times the memory"
verdict("ten times the rows, in proportion", figure, max(growth, memory) <= 13)
