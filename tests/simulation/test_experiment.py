import sys

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster

from yardlib import Economics, NotEnoughData, YardError
from yardlib.parallel import Workers
from yardlib.shell.workbook.book import Workbook
from yardlib.shell.workbook.plans import Plans
from yardlib.shell.workbook.yard import EXISTING, YardAtWork
from yardlib.simulation.experiment import Experiment
from yardlib.simulation.options import SimulationOptions
from yardlib.simulation.plain import Yard
from yardlib.simulation.pricing import price_variants
from yardlib.simulation.runs import paired_change, run_variants, summarise
from yardlib.simulation.sweeps import sweep_track_flow
from yardlib.simulation.traffic import Consist


def chukursay(days):
    variants = {"60": np.array([60.0]), "53": np.array([53.0]), "120": np.array([120.0])}
    consist = Consist.of("T", "A" * 57, [14.7] * 57)
    options = SimulationOptions(days=days)
    return Experiment(Yard(), [consist], (10, 25), variants, np.array([14.09]), options)


def test_variants_share_their_trains_and_give_the_change_that_theory_does():
    experiment = chukursay(days=60)
    runs = run_variants(experiment, Workers())
    assert (runs.groupby("replication")["trains_per_day"].nunique() == 1).all()
    change, margin = paired_change(runs, "wait_minutes", "60", "53")
    assert abs(change - 100 * (29.6 / 42 - 1)) < margin < 3

    results = summarise(experiment, runs, ["wait_minutes"])
    assert list(results["overloaded"]) == [False, False, True]
    assert np.isnan(results.loc["120", "wait_minutes"])
    assert results.loc["60", "greatest_flow"] == pytest.approx(35 * 57 * 1440 / (600 + 25 * 14.09))

    (priced,) = price_variants(experiment, runs, Economics()).itertuples()
    wagon_hours, hours = 57 * (35 * (42 - 29.6) + 10 * 7) / 60, 10 * 7 / 60
    expected = 365 * (971 * wagon_hours + (218_913 + 20 * 5_797) * hours)
    assert priced.low < expected < priced.high


def test_results_do_not_depend_on_where_they_run(run, tmp_path):
    experiment = chukursay(days=3)
    alone = run_variants(experiment, Workers())
    pd.testing.assert_frame_equal(run_variants(experiment, Workers(jobs=2)), alone)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        address = cluster.scheduler_address
        pd.testing.assert_frame_equal(run_variants(experiment, Workers(scheduler=address)), alone)
        done = cluster.scheduler.n_tasks
        small = ("--only", "7", "-p", "sample_trains", "3", "-p", "service_trains", "5")
        assert run("report", *small, "--scheduler", address, "-o", tmp_path / "cluster")[0] == 0
        assert 0 < done < cluster.scheduler.n_tasks
    assert run("report", *small, "--jobs", "2", "-o", tmp_path / "here")[0] == 0
    summaries = [(tmp_path / name / "summary.json").read_bytes() for name in ("cluster", "here")]
    assert summaries[0] == summaries[1]


def test_a_cluster_without_its_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(YardError, match=r'pip install "\.\[cluster\]"'):
        Workers(scheduler="unused").map(abs, [(1,)], "task")


def test_an_even_flow_overflows_only_past_paper_4s_critical_flow():
    table = sweep_track_flow(90, 80, 1, [4, 8, 12], [0.5, 1.0, 1.25], 0, Workers())
    assert list(table["flow"]) == [120, 240, 300]
    assert list(table["even_percent"] > 0) == [False, False, True]
    assert (table["grouped_percent"] > table["even_percent"]).all()


def test_a_replay_keeps_the_files_times_and_wagons(demo):
    wagons = demo[demo["train"].isin(demo["train"].unique()[:20])]
    experiment = YardAtWork(
        Plans(Workbook(wagons, arrivals="replayed", sorted_on_arrival="none"))
    ).experiment
    (start, *_), (end, *_) = experiment.spans()
    records = experiment.records(EXISTING)
    records = records[records["arrived"].between(start, end, inclusive="left")]
    arrivals = wagons.drop_duplicates("train")["arrived"]
    minutes = (arrivals - arrivals.min().normalize()).dt.total_seconds() / 60
    assert list(records.drop_duplicates("train")["arrived"] - start) == pytest.approx(list(minutes))
    assert dict(records.groupby("destination")["wagons"].sum()) == dict(
        wagons["destination"].value_counts()
    )
    with pytest.raises(NotEnoughData, match="arrival time"):
        YardAtWork(Plans(Workbook(wagons.drop(columns="arrived"), arrivals="replayed"))).benefits()


def test_days_times_replications_are_limited():
    with pytest.raises(YardError, match="times replications"):
        SimulationOptions(days=30_000, replications=10_000)
