import pytest

import glucopi
from glucopi.metrics import compute_metrics, describe_lows
from glucopi.trace import choose_window
from tests.builders import days, trace
from tests.shared_data import SHARED, needs_shared


def metrics_of(shapes, **options):
    return compute_metrics(trace(shapes, length=288, **options), days(0, 2))


def test_the_line_on_lows_has_their_number_depth_length_and_nights():
    metrics = metrics_of({4: [3.5] * 10, 140: [3.5, 2.8, 2.6, 3.5]})
    assert describe_lows(metrics, "mmol/L") == (
        "2 lows under 3.9 mmol/L, 1 very low, 1 over 2 h; the longest 2 h 30 min; the lowest 2.6; "
        "on 1 of 3 nights."
    )
    assert describe_lows(metrics_of({}), "mmol/L") == ""


def test_a_lowest_value_at_the_sensors_floor_may_be_lower():
    metrics = metrics_of({4: [3, 2.2, 3]}, clipped=[5])
    assert "the lowest 40 or under" in describe_lows(metrics, "mg/dL")


@pytest.mark.parametrize(
    ("first", "length", "nights"), [(23, 2, 1), (24, 72, 0), (24, 73, 1), (23, 74, 2)]
)
def test_an_episode_counts_for_each_night_that_it_touches(first, length, nights):
    assert metrics_of({first: [3.5] * length}).nights_with_low == nights


def test_a_night_without_readings_is_not_counted():
    assert metrics_of({}, missing=range(96, 120)).nights == 2


@needs_shared
@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("type1/2403.csv", (23, 13, 240, 5, 14)),
        ("type1/2320.csv", (16, 4, 165, 1, 14)),
        ("cohorts/shanghai2023/2066.csv", (25, 7, 390, 10, 13)),
    ],
)
def test_real_lows_are_those_of_a_separate_calculation(path, expected):
    readings = glucopi.read(SHARED / path)
    one = compute_metrics(readings, choose_window(readings))
    counts = (one.episodes.low, one.episodes.very_low)
    assert (*counts, round(one.longest_low_minutes), one.nights_with_low, one.nights) == expected
