from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glucopi.metrics import find_episodes, find_meals
from tests.builders import HILL, at, moments, trace

SLOW = (5, 6, 7, 8, 9, 9, 9, 9, 8.5, 8, 7.5, 7, 6.5, 6, 5.8, 5.6, 5.5, 5)


def meals(shapes, *samples, **options):
    times = moments(*(at(0) + timedelta(minutes=15 * sample) for sample in samples))
    logged = replace(trace(shapes, **options), meals=times, meal_grams=np.full(len(times), 40.0))
    return [meal[2:6] for meal in find_meals(logged, find_episodes(logged))]


def test_a_meal_worked_by_hand():
    assert meals({32: HILL}, 32) == [(5, 3.5, 90, "")]
    assert meals({32: HILL}, 32.5) == [(5.5, 3.0, 82.5, "")]


def test_the_rise_is_that_of_three_hours_and_the_return_may_come_later():
    assert meals({32: SLOW, 60: [5, 12, 5]}, 32) == [(5, 4, 240, "")]


def test_meals_that_run_into_each_other_keep_only_their_start():
    assert meals({32: SLOW}, 32, 40) == [
        (5, None, None, "Another meal 2 h later"),
        (8.5, None, None, "Another meal 2 h earlier"),
    ]


def test_a_meal_after_glucose_is_back_spoils_neither_and_lends_no_rise():
    first, second = meals({32: HILL, 40: [5, 8, 11, 8, 5]}, 32, 40)
    assert (first[:3], second) == ((5, 3.5, 90), (5, 6, 60, ""))
    assert "next meal, 2 h later" in first[3]


def test_a_meal_soon_after_another_is_in_its_way_even_before_glucose_has_moved():
    assert [meal[1] for meal in meals({36: HILL}, 32, 35)] == [None, None]


def test_a_later_meal_or_gap_spoils_the_return_alone():
    assert meals({32: SLOW}, 32, 45)[0] == (
        5,
        4,
        None,
        "Not back before the next meal, 3 h 15 min later",
    )
    (meal,) = meals({32: SLOW}, 32, missing=range(46, 60))
    assert (meal[:3], "break off" in meal[3]) == ((5, 4, None), True)


def test_a_gap_within_three_hours_spoils_the_rise_and_one_at_the_meal_everything():
    assert meals({32: HILL}, 32, missing=[35, 36])[0][:3] == (5, None, None)
    assert meals({32: HILL}, 32, missing=[32, 33]) == [
        (None, None, None, "No readings at that time")
    ]


def test_a_sensor_limit_spoils_only_what_rests_on_it():
    assert meals({32: HILL}, 32, clipped=[35]) == [
        (5, None, 90, "The sensor was at its upper limit at the top")
    ]
    assert meals({32: HILL}, 32, clipped=[32])[0][:3] == (None, None, None)


def test_without_a_clear_rise_there_is_no_time_until_it_is_back():
    assert meals({32: [5, 5.9, 5]}, 32) == [(5, pytest.approx(0.9), None, "No clear rise")]


def test_carbohydrate_during_a_low_treats_it_and_is_not_awaited_back_at_the_low():
    (meal,) = meals({31: [3.4, 3.1, 3.3, 4.2]}, 32)
    assert meal == (3.1, pytest.approx(1.9), None, "Treating a low")


def test_the_courses_of_one_meal_do_not_spoil_each_other():
    assert [meal[1] for meal in meals({33: HILL}, 32, 33)] == [3.5, 3.5]


@given(st.sets(st.integers(-4, 100), max_size=8), st.sets(st.integers(0, 95), max_size=40))
def test_every_meal_is_listed_and_every_missing_figure_has_a_remark(logged, missing):
    found = meals({10: HILL, 40: SLOW}, *sorted(logged), missing=missing, clipped=[13])
    assert len(found) == len(logged)
    assert all(meal[3] for meal in found if None in meal[:3])
