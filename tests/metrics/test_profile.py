from dataclasses import replace

import numpy as np

from glucopi.common.arrays import MINUTE
from glucopi.metrics import PROFILE_PERCENTILES, daily_profile
from glucopi.trace import minutes_represented
from tests.builders import joined, recording, worn


def test_the_profile_has_the_five_percentiles_across_days():
    profile = daily_profile(joined(*(worn(n, n, value=n + 1.0) for n in range(19))))
    noon = profile.minute_of_day.tolist().index(720)
    assert profile.percentiles_mmol_l[:, noon].tolist() == [1, 5, 10, 15, 19]


def test_the_profile_follows_the_time_of_day_and_meets_itself_at_midnight():
    profile = daily_profile(recording(([5] * 48 + [9] * 24 + [5] * 24) * 4))
    median = dict(zip(profile.minute_of_day, profile.percentiles_mmol_l[2], strict=True))
    assert (median[0], median[360], median[900], median[1440]) == (5, 5, 9, 5)


def test_a_faster_sensor_does_not_pull_the_profile():
    readings = joined(worn(0, 2, 5.0), worn(3, 4, 12.0, every=5))
    assert set(daily_profile(readings).percentiles_mmol_l[2]) == {5}


def test_a_time_seen_on_fewer_than_three_days_has_no_percentiles():
    profile = daily_profile(recording([5] * (2 * 96 + 48)))
    known = dict(zip(profile.minute_of_day, ~np.isnan(profile.percentiles_mmol_l[2]), strict=True))
    assert known[360]
    assert not known[1080]


def test_the_percentiles_are_numpys_weighted_ones():
    random = np.random.default_rng(0)
    steps = np.repeat([5, 15, 5], [900, 400, 500])
    readings = recording(random.uniform(3, 15, len(steps)).round(1))
    readings = replace(readings, times=readings.times[0] + steps.cumsum() * MINUTE)
    minute = (readings.times - readings.times.astype("datetime64[D]")) / MINUTE
    near = (minute >= 570) & (minute < 630)
    expected = np.percentile(
        readings.values[near],
        PROFILE_PERCENTILES,
        weights=minutes_represented(readings.times)[near],
        method="inverted_cdf",
    )
    assert daily_profile(readings).percentiles_mmol_l[:, 20].tolist() == expected.tolist()
