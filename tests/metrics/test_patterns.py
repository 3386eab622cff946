import numpy as np
import pytest

import glucopi
from glucopi.metrics import Pattern, Wearer, find_patterns, largest_patterns
from tests.builders import recording
from tests.shared_data import SHARED, needs_shared

LOW, HIGH = 3.0, 12.0


def patterns_of(*marks, days=14, patient=None):
    """Level days, with each mark's value in its hours on its first so many days."""
    values = np.full((days, 24, 4), 5.0)
    for value, hours, on_days in marks:
        values[:on_days, list(hours)] = value
    return find_patterns(recording(values.ravel()), Wearer(patient))


@pytest.mark.parametrize(
    ("value", "on_days", "days", "is_pattern"),
    [
        (LOW, 3, 12, True),
        (LOW, 3, 13, False),
        (LOW, 2, 4, False),
        (HIGH, 7, 14, True),
        (HIGH, 6, 13, False),
        (HIGH, 2, 2, False),
    ],
)
def test_a_pattern_needs_three_days_and_its_share_of_them(value, on_days, days, is_pattern):
    assert bool(patterns_of((value, [9], on_days), days=days)) is is_pattern


def test_an_hour_is_low_if_half_of_its_readings_are():
    assert patterns_of(([LOW, LOW, 5, 5], [9], 5)) == (Pattern("low", 9, 10, 5, 14),)
    assert patterns_of(([LOW, 5, 5, 5], [9], 14)) == ()


def test_a_run_across_midnight_is_one_pattern_of_nights():
    (pattern,) = patterns_of((LOW, [22, 23, 0, 1], 14))
    assert pattern.sentence == "Often low from 22:00 to 02:00, on 14 of 14 nights."


def test_a_whole_day_is_from_0_to_24():
    assert patterns_of((HIGH, range(24), 14)) == (Pattern("high", 0, 24, 14, 14),)


def test_the_range_is_the_patients():
    assert patterns_of((8.5, [9], 14)) == ()
    assert patterns_of((8.5, [9], 14), patient="pregnancy")[0].side == "high"


def test_the_two_largest_of_each_side_are_shown_and_lows_first():
    found = patterns_of((HIGH, [2, 6, 7, 8, 12, 13], 14), (LOW, [20], 4))
    assert len(found) == 4
    assert [one.from_hour for one in largest_patterns(found)] == [20, 6, 12]


@needs_shared
@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("exports/libreview_en_mmol_dmy_resaved.csv", {("low", 7, 9), ("low", 18, 4)}),
        ("cohorts/shanghai2023/2041.csv", {("high", 7, 15), ("high", 17, 22)}),
        ("cohorts/shanghai2023/2084.csv", {("low", 11, 13), ("low", 18, 19), ("high", 8, 10)}),
        ("exports/libredesktop_en_mmol_healthy_volunteer.txt", set()),
    ],
)
def test_real_patterns_are_those_of_a_separate_calculation(path, expected):
    found = glucopi.analyze(glucopi.read(SHARED / path), region=False).patterns
    assert {(one.side, one.from_hour, one.to_hour) for one in found} == expected
