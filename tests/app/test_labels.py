"""On the page a setting goes by its label, and a title does not widen the preview."""

import re

import pytest

from yardlib.shell.app import markup
from yardlib.shell.app.labels import with_labels
from yardlib.shell.settings.changing import setting_names


@pytest.mark.parametrize(
    ("said", "about", "shown"),
    [
        (
            "tracks must be 1 or more tracks",
            "sorting.tracks",
            "“Number of sorting tracks” must be 1 or more tracks",
        ),
        ("see the setting sightings", "", "see the setting “Trains listed several times”"),
        ("If so, set one_day.", "", "If so, set “All times are of one day”."),
        ("one_day.csv: 'bad_rows' has 3 tracks", "", "one_day.csv: 'bad_rows' has 3 tracks"),
    ],
)
def test_a_key_becomes_a_label_and_nothing_else_does(said, about, shown):
    assert with_labels(said, about) == shown


def test_every_key_has_words():
    keys = [name for name in setting_names() if re.search("[_.]", name)]
    assert [key for key in keys if key in with_labels(f"check {key} first").split()] == []


def test_a_title_runs_across_the_columns():
    assert '<td colspan="3" class="across">Title</td>' in markup.table("#abc", [[1, "Title"]])
