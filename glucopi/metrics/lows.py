"""The low episodes, summed up.

A share of time hides lows that are short, deep, or at a different hour each night.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from glucopi.metrics.episodes import Episode
from glucopi.metrics.shares import TimedReadings

NIGHT_HOURS = 6
"""The consensus's night is from 00 to 06 h."""


class Lows(NamedTuple):
    """How long, how deep and how often at night.

    Attributes:
        longest_minutes: Zero with no episode.
        lowest_mmol_l: The lowest value of any episode; None with no episode.
        at_limit: Whether that value is at the sensor's limit.
        nights: The nights that have readings.
        nights_with_low: Those of them that an episode touches.
    """

    longest_minutes: float
    lowest_mmol_l: float | None
    at_limit: bool
    nights: int
    nights_with_low: int


def sum_up_lows(readings: TimedReadings, episodes: Sequence[Episode]) -> Lows:
    """Sum up the low ones among some readings' episodes."""
    lows = [episode for episode in episodes if episode.kind == "low"]
    lowest = min((low.extreme_mmol_l for low in lows), default=None)
    dates = np.unique(readings.dates[readings.hours < NIGHT_HOURS])
    midnights: list[datetime] = dates.astype("datetime64[s]").tolist()

    def has_low(midnight: datetime) -> bool:
        morning = midnight + timedelta(hours=NIGHT_HOURS)
        return any(low.start < morning and low.end > midnight for low in lows)

    return Lows(
        longest_minutes=max((low.minutes for low in lows), default=0.0),
        lowest_mmol_l=lowest,
        at_limit=any(low.at_limit for low in lows if low.extreme_mmol_l == lowest),
        nights=len(midnights),
        nights_with_low=sum(map(has_low, midnights)),
    )
