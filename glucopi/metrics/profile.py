"""Glucose by time of day, as in an ambulatory glucose profile."""

from dataclasses import dataclass

import numpy as np

from glucopi.common.arrays import MINUTE, Floats
from glucopi.trace import MINUTES_A_DAY, Recording, minutes_represented

PROFILE_PERCENTILES = (5, 25, 50, 75, 95)
_STEP_MINUTES = 30
_STEPS_A_DAY = MINUTES_A_DAY // _STEP_MINUTES
_FEWEST_DAYS = 3


@dataclass(frozen=True, eq=False)
class DailyProfile:
    """Glucose by time of day: a row for each of ``PROFILE_PERCENTILES``, a column for each time.

    A time of day that was seen on fewer than three days is NaN.
    """

    minute_of_day: Floats
    percentiles_mmol_l: Floats


def daily_profile(recording: Recording) -> DailyProfile:
    """Compute percentiles every half hour, each from the readings within half an hour of it."""
    by_value = np.argsort(recording.glucose_mmol_l)
    glucose = recording.glucose_mmol_l[by_value]
    weights = minutes_represented(recording.times)[by_value]
    half_hour = (recording.times[by_value] - np.datetime64(0, "s")) // (_STEP_MINUTES * MINUTE)
    of_day = half_hour % _STEPS_A_DAY
    clock = np.arange(0, MINUTES_A_DAY + 1, _STEP_MINUTES, dtype=float)
    shares = np.array(PROFILE_PERCENTILES) / 100
    percentiles = np.full((len(shares), len(clock)), np.nan)
    for column in range(len(clock)):
        near = (of_day == (column - 1) % _STEPS_A_DAY) | (of_day == column % _STEPS_A_DAY)
        # Shifted so that the half hours on both sides fall on one day, even around midnight.
        days = (half_hour[near] - column + 1) // _STEPS_A_DAY
        if len(set(days.tolist())) >= _FEWEST_DAYS:
            # This is np.percentile's "inverted_cdf", which would sort again for every column.
            reached = weights[near].cumsum()
            percentiles[:, column] = glucose[near][(reached / reached[-1]).searchsorted(shares)]
    return DailyProfile(clock, percentiles)
