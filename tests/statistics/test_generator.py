import pytest

import yardlib
from yardlib.shell.workbook.book import Workbook
from yardlib.statistics.demo import demo_files, generate_station
from yardlib.statistics.groups import group_table


def test_the_shipped_files_are_what_the_generator_makes(root):
    for name, text in demo_files().items():
        assert (root / "data" / name).read_bytes() == text.encode()


def test_generated_trains_follow_the_papers_description():
    wagons = yardlib.generate_wagons(600, seed=1)
    assert len(wagons) / 600 == pytest.approx(57, rel=0.03)
    assert group_table(wagons)["length_m"].mean() == pytest.approx(112, rel=0.04)
    assert 1.4 <= group_table(wagons, "cut")["wagons"].mean() <= 1.8
    assert wagons["wagon"].is_unique


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("simulated_station.csv", "fits"), ("simulated_dominant_flows.csv", "does not fit")],
)
def test_the_two_files_show_both_verdicts_and_say_they_are_simulated(root, name, verdict):
    book = Workbook(root / "data" / name)
    assert book.erlang.verdict == yardlib.fit_concentration(book.wagons).verdict == verdict
    assert book.simulated
    assert book.station.warnings() == []


def test_the_demo_station_obeys_both_claims_for_most_seeds():
    books = [Workbook(generate_station(seed=s, single_group_trains=2)) for s in range(1, 31)]
    passed = [book.erlang.verdict == book.concentration.verdict == "fits" for book in books]
    assert sum(passed) >= 0.8 * len(books)
    assert [book.erlang.k for book in books] == [3] * len(books)
    coefficients = [book.concentration.coefficient for book in books]
    assert sum(coefficients) / len(books) == pytest.approx(1.33, abs=0.015)


def test_the_demo_is_a_whole_station(root):
    book = Workbook(root / "data" / "simulated_station.csv")
    assert book.is_demo and book.arrivals.trains == (70, 175)
    assert book.concentration.directions["k"].nunique() == 3
