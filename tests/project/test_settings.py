import re
from dataclasses import fields

import pytest

from yardlib import YardError, load_settings
from yardlib.declaring import meanings_of
from yardlib.shell.settings import Settings, change_settings, dump_settings
from yardlib.shell.settings.schema import full_names, kind_of, meanings
from yardlib.shell.settings.template import settings_template
from yardlib.station.delivery import FLAT, HUMP, PASS, SECTION, Leg


def test_the_commented_file_sets_nothing_and_states_every_default(root, write):
    file = root / "data" / "station.toml"
    assert not load_settings(file).given
    every = load_settings(
        write(re.sub(r"(?m)^#(?=\S|    {)", "", file.read_text("utf-8")), "s.toml")
    )
    assert every == Settings()
    assert every.given == set(full_names())


def test_a_value_is_the_users_own_even_at_its_default_and_stays_so_in_a_copy(write):
    settings = load_settings(write("format_version = '1'\n[economics]\nfuel_rate = 5797", "a.toml"))
    copy = load_settings(write(dump_settings(change_settings(settings, {"tracks": 3})), "b.toml"))
    assert [name for name in full_names() if copy.is_set(name)] == [
        "sorting.tracks",
        "economics.fuel_rate",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[timing]\ndistanse_m = 1", "'timing.distanse_m'; the nearest is 'timing.distance_m'"),
        ("[economic]\nfuel_rate = 1", "the nearest is 'economics'"),
        ("fuel_rate = 1", "the nearest is 'economics.fuel_rate'"),
        ("[timing]\npull_speed_kmh = -7", "pull_speed_kmh must be a number above zero, not -7"),
        ("[timing]\npull_speed_kmh = 'fast'", "must be a number, not 'fast'"),
        ("[timing]\npull_speed_kmh = nan", "must be a number"),
        ("[timing]\npull_speed_kmh = 7,5", "line 2"),
        ("format_version = 2", "upgrade yardlib"),
        ("format_version = 'one'", "format_version must be a whole number"),
    ],
)
def test_bad_settings_are_refused_with_file_and_cause(write, text, words):
    with pytest.raises(YardError, match=r"^mine\.toml: ") as refusal:
        load_settings(write(text, "mine.toml"))
    assert words in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_settings_saved_by_notepad_open(write, encoding):
    file = write('[station]\r\nname = "Чукурсай"\r\n', "s.toml", encoding)
    assert load_settings(file).station.name == "Чукурсай"


def test_typed_values_take_the_type_of_their_setting_and_survive_a_round_trip(write):
    changes = {"order": "007,72309", "fuel_rate": "5 797,5", "station.name": "0012"}
    settings = change_settings(Settings(), changes)
    assert settings.station.order == ("007", "72309")
    assert (settings.economics.fuel_rate, settings.station.name) == (5797.5, "0012")
    assert load_settings(write(dump_settings(settings), "s.toml")) == settings


def test_a_named_file_counts_from_the_settings_file(write, tmp_path):
    settings = load_settings(write("[reading]\nformation_plan = 'plan.csv'", "s.toml"))
    assert settings.reading.formation_plan == str(tmp_path / "plan.csv")


def test_the_committed_file_is_the_one_that_the_meanings_give(root):
    stored = (root / "data" / "station.toml").read_text("utf-8")
    assert stored == settings_template(), (
        "python -m yardlib.shell.settings.template data/station.toml"
    )


def test_every_setting_has_a_meaning_and_nothing_else_has():
    assert sorted(meanings()) == sorted(full_names())
    assert all(meaning.words for meaning in meanings().values())
    assert list(meanings_of(Leg)) == [key.name for key in fields(Leg)]
    assert tuple(meanings_of(Leg)["kind"].choices) == (SECTION, HUMP, FLAT, PASS)


@pytest.mark.parametrize("name", [name for name in full_names() if kind_of(name) is str])
def test_the_choices_explained_are_those_accepted(name):
    try:
        change_settings(Settings(), {name: "?"})
        refusal = ""
    except YardError as error:
        refusal = str(error)
    accepted = re.findall(r"'([^']*)', ", refusal) if "must be one of" in refusal else []
    assert set(meanings()[name].choices) == set(accepted) - {""}


def test_every_example_is_a_value_that_its_setting_takes():
    examples = {name: meaning.example for name, meaning in meanings().items() if meaning.example}
    settings = change_settings(Settings(), examples)
    assert examples and all(settings.value(name) for name in examples)


@pytest.mark.parametrize(
    "name", ["locomotive_hour_rate", "track_cost", "track_lengths_m", "tonnes"]
)
def test_a_point_that_may_part_thousands_is_refused(name):
    with pytest.raises(YardError, match=r"write 218000 or 218\.0000"):
        change_settings(Settings(), {name: "218.000"})


def test_a_point_that_cannot_part_thousands_is_a_fraction():
    typed = {"fuel_rate": "1.2500", "wagon_length_m": "14.725", "hump_speed_kmh": "7.440"}
    found = change_settings(Settings(), typed)
    assert (found.economics.fuel_rate, found.timing.wagon_length_m) == (1.25, 14.725)
    assert found.norms.hump_speed_kmh == 7.44
