import math

import numpy as np
import pytest

from glucopi.analysis import open_window
from glucopi.cohort.intake import measure
from tests.builders import recording


def test_the_endpoints_of_a_week_worked_by_hand():
    days = np.full((7, 24, 4), 6.0)
    days[:2, 2], days[0, 3] = 3.5, 2.5
    days[0, 12:14], days[0, 14], days[1, 12] = 15, 11, 11
    glucose = measure(open_window(recording(days.ravel()), suggest=False)).glucose
    expected = {
        "in_range_percent": 100 * 161 / 168,
        "below_range_percent": 100 * 3 / 168,
        "very_low_percent": 100 / 168,
        "above_range_percent": 100 * 4 / 168,
        "very_high_percent": 100 * 2 / 168,
        "in_range_night_percent": 100 * 39 / 42,
        "below_range_night_percent": 100 * 3 / 42,
        "in_range_day_percent": 100 * 122 / 126,
        "below_range_day_percent": 0,
        "low_episodes_per_week": 2,
        "very_low_episodes_per_week": 1,
        "high_episodes_per_week": 2,
        "extended_high_episodes_per_week": 1,
    }
    assert {key: glucose[key] for key in expected} == pytest.approx(expected)


def test_an_endpoint_that_the_sensor_cannot_tell_is_unknown_and_not_zero():
    values = np.repeat([100, 200], 48)
    at_ceiling = recording(values, unit="mg/dL", clipped=values == 200)
    glucose = measure(open_window(at_ceiling, suggest=False)).glucose
    assert glucose["above_range_percent"] == 50
    assert math.isnan(glucose["very_high_percent"])
    assert math.isnan(glucose["extended_high_episodes_per_week"])
