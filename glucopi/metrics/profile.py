"""Glucose by time of day, as in an ambulatory glucose profile."""

from dataclasses import dataclass

import numpy as np

from glucopi.common.arrays import MINUTE, Floats
from glucopi.trace import MINUTES_A_DAY, Recording, minutes_represented

PROFILE_PERCENTILES = (5, 25, 50, 75, 95)
_PROFILE_STEP_MINUTES = 30
_FEWEST_PROFILE_DAYS = 3


@dataclass(frozen=True, eq=False)
class DailyProfile:
    """Glucose by time of day: a row for each of ``PROFILE_PERCENTILES``, a column for each time.

    A time of day that was seen on fewer than three days is NaN.
    """

    minute_of_day: Floats
    percentiles_mmol_l: Floats


def daily_profile(recording: Recording) -> DailyProfile:
    """Compute percentiles every half hour, each from the readings within half an hour of it."""
    half_hour = (recording.times - np.datetime64(0, "s")) // (_PROFILE_STEP_MINUTES * MINUTE)
    steps_a_day = MINUTES_A_DAY // _PROFILE_STEP_MINUTES
    of_day = half_hour % steps_a_day
    glucose, weights = recording.glucose_mmol_l, minutes_represented(recording.times)
    clock = np.arange(0, MINUTES_A_DAY + 1, _PROFILE_STEP_MINUTES, dtype=float)
    percentiles = np.full((len(PROFILE_PERCENTILES), len(clock)), np.nan)
    for column in range(len(clock)):
        near = (of_day == (column - 1) % steps_a_day) | (of_day == column % steps_a_day)
        days = (half_hour[near] - column + 1) // steps_a_day
        if len(set(days.tolist())) >= _FEWEST_PROFILE_DAYS:
            percentiles[:, column] = np.percentile(
                glucose[near], PROFILE_PERCENTILES, weights=weights[near], method="inverted_cdf"
            )
    return DailyProfile(clock, percentiles)
