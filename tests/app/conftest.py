import psutil
import pytest

from yardlib.shell.app.launch import Launch
from yardlib.shell.app.state import State
from yardlib.shell.running.processes import end_processes
from yardlib.words import speaking


@pytest.fixture
def state(tmp_path):
    (tmp_path / "scratch").mkdir()
    before = set(psutil.Process().children())
    with speaking("en"):
        yield State(Launch(str(tmp_path / "runs"), scratch=str(tmp_path / "scratch")))
    for process in set(psutil.Process().children()) - before:
        end_processes(process.pid)


@pytest.fixture(scope="session")
def export(demo):
    """Thirty trains as a Russian export, whose destinations have a header that says nothing."""
    wagons = demo[demo["train"].isin(demo["train"].unique()[:30])]
    wagons = wagons.replace({"destination": {"D01": "<script>alert(1)</script>"}})
    headers = {"train": "Поезд", "wagon": "Номер вагона", "arrived": "Прибытие"}
    headers |= {"direction": "Графа 4", "destination": "Графа 5", "length_m": "Длина, м"}
    return wagons[list(headers)].rename(columns=headers).to_csv(sep=";", index=False)
