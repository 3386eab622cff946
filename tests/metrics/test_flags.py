import numpy as np
import pytest

from glucopi.metrics import compute_metrics
from tests.builders import at, days, moments, recording


def flags(readings, usual=100, **fields):
    """The flags of a thousand readings in mg/dL, of which so many have each of some values."""
    values = np.repeat([*readings, usual], [*readings.values(), 1000 - sum(readings.values())])
    if "limit" in fields:
        fields["out_of_range"] = fields["clipped"] = values == fields.pop("limit")
    return compute_metrics(recording(values, unit="mg/dL", **fields), days(0, 13)).flags


@pytest.mark.parametrize(
    ("readings", "raised"),
    [
        ({69: 39}, ()),
        ({69: 40}, ("some_low",)),
        ({69: 249}, ("some_low",)),
        ({69: 250}, ("low",)),
        ({53: 9}, ()),
        ({53: 10}, ("some_low",)),
        ({53: 49}, ("some_low",)),
        ({53: 50}, ("low",)),
        ({181: 249}, ()),
        ({181: 250}, ("high",)),
        ({251: 49}, ()),
        ({251: 50}, ("high",)),
        ({60: 300, 180: 300}, ("low",)),  # a CV of 43%
        ({53: 50, 181: 250}, ("low", "high")),
        ({69: 40, 181: 250}, ("high", "some_low")),
    ],
)
def test_each_flag_begins_at_its_threshold(readings, raised):
    assert flags(readings) == raised


def test_logged_insulin_makes_a_missed_low_target_serious_and_nothing_else():
    assert [flags({69: n}, insulin=moments(at(3))) for n in (39, 40)] == [(), ("low",)]


def test_a_band_that_the_sensor_cannot_resolve_raises_no_flag_by_itself():
    assert flags({200: 100}, limit=200) == flags({70: 30}, limit=70) == ()
    assert flags({200: 250}, limit=200) == ("high",)
    assert flags({70: 100}, limit=70) == ("some_low",)
