"""The days that a file covers."""

import numpy as np
import planted
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yardlib.statistics.days import find_days


def days_of(hours):
    return find_days(planted.at_minutes([[0]] * len(hours), 60 * np.asarray(hours, dtype=float)))


def daily(clock, days):
    return [24 * day + hour for day in days for hour in clock]


@pytest.mark.parametrize(
    ("hours", "count"),
    [
        (np.linspace(8, 17, 12), 1),
        (np.linspace(20, 31, 12), 1),
        (daily(np.linspace(8, 17, 12), range(7)), 7),
        (daily([2, 10, 20], range(7)), 7),
        (daily([0, 0], range(7)), 7),
        (np.arange(18.5, 18 + 72), 3),
        (np.arange(0.5, 60), 2.5),
        (daily([8, 12], [*range(10), *range(900, 905)]), 15),
    ],
    ids=["shift", "night", "shifts", "timetable", "dates", "railway days", "cut short", "hole"],
)
def test_the_days_are_counted(hours, count):
    assert days_of(hours).count == pytest.approx(count)


def test_a_night_shift_is_one_day_and_not_two_halves():
    days = days_of(daily([21, 23, 25, 30], range(5)))
    assert list(days.of_trains) == list(np.arange(5).repeat(4))


@given(st.lists(st.integers(0, 60 * 24 * 40), min_size=1, max_size=30))
def test_every_train_lies_within_the_days_and_keeps_its_time_of_day(minutes):
    days = days_of(np.sort(minutes) / 60)
    assert days.minutes.between(0, 1440 * days.count, inclusive="left").all()
    apart = (days.minutes + days.starts_at - np.sort(minutes) + 720) % 1440
    assert list(apart) == pytest.approx([720] * len(minutes))
