from collections import Counter

import numpy as np
import pytest

from glucopi.metrics import Episode, find_episodes
from tests.builders import at, moments, recording

LEVEL = [100] * 12


def kinds(*values, every=5, **fields):
    readings = recording([*LEVEL, *values, *LEVEL], every=every, unit="mg/dL", **fields)
    return Counter(episode.kind for episode in find_episodes(readings))


@pytest.mark.parametrize(("every", "enough"), [(1, 15), (5, 3), (10, 2), (15, 1)])
def test_an_episode_takes_fifteen_minutes_at_any_cadence(every, enough):
    assert kinds(*[69] * enough, every=every) == {"low": 1}
    assert kinds(*[69] * (enough - 1), every=every) == {}


@pytest.mark.parametrize(
    ("value", "found"),
    [
        (53, {"low", "very_low"}),
        (54, {"low"}),
        (70, set()),
        (180, set()),
        (250, {"high"}),
        (251, {"high", "very_high"}),
    ],
)
def test_level_two_counts_in_level_one_too(value, found):
    assert kinds(*[value] * 3) == dict.fromkeys(found, 1)


@pytest.mark.parametrize(("back", "episodes"), [(2, 1), (3, 2)])
def test_an_episode_ends_after_fifteen_minutes_back(back, episodes):
    assert kinds(*[200] * 3, *[150] * back, *[200] * 3) == {"high": episodes}


def test_brief_dips_do_not_add_up_to_an_episode():
    assert kinds(*[60, 60, 100] * 10) == {}


@pytest.mark.parametrize(("every", "two_hours"), [(5, 24), (15, 8)])
def test_an_extended_low_lasts_over_two_hours_in_a_row(every, two_hours):
    assert kinds(*[60] * two_hours, every=every) == {"low": 1}
    assert kinds(*[60] * (two_hours + 1), every=every) == {"low": 1, "extended_low": 1}


@pytest.mark.parametrize(("gap", "episodes"), [(45, 1), (50, 2)])
def test_a_long_gap_ends_an_episode(gap, episodes):
    minutes = np.arange(30) * 5 + (np.arange(30) >= 15) * (gap - 5)
    assert kinds(*[60] * 6, minutes=minutes) == {"low": episodes}


def test_a_jittering_clock_loses_no_episode():
    assert kinds(60, 60, 60, every=4.97) == {"low": 1}


def test_an_episode_has_its_times_also_at_the_ends_of_the_readings():
    assert find_episodes(recording([3.5, 3.4, 5, 5, 11])) == [
        Episode("low", at(0), at(2), 3.4, at_limit=False),
        Episode("high", at(4), at(5), 11, at_limit=False),
    ]


def test_an_hour_skipped_at_a_logged_change_of_the_clock_does_not_part_an_episode():
    minutes = (np.arange(34) + 4 * (np.arange(34) >= 17)) * 15
    assert kinds(*[60] * 10, minutes=minutes, breaks=moments(at(21))) == {
        "low": 1,
        "extended_low": 1,
    }


@pytest.mark.parametrize(("very_high", "extended"), [(7, []), (8, [(at(1), at(20))])])
def test_an_extended_high_is_two_hours_very_high_and_lasts_until_back_in_range(very_high, extended):
    readings = recording([11, *[15] * very_high, 11, 11, *[15] * very_high, 11, 6, 6])
    found = [one for one in find_episodes(readings) if one.kind == "extended_high"]
    assert [(one.start, one.end) for one in found] == extended
