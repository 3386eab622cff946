"""The share of the time that glucose spends in each band."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices, Times
from glucopi.metrics.bands import (
    BAND_KEYS,
    BAND_NAMES,
    HIGH,
    IN_RANGE,
    LOW,
    VERY_HIGH,
    VERY_LOW,
    Thresholds,
    possible_values,
)
from glucopi.trace import Recording, in_real_time, minutes_represented

SHARE_BANDS = {
    "in_target_percent": (IN_RANGE, IN_RANGE),
    "below_target_percent": (VERY_LOW, LOW),
    "very_low_percent": (VERY_LOW, VERY_LOW),
    "above_target_percent": (HIGH, VERY_HIGH),
    "very_high_percent": (VERY_HIGH, VERY_HIGH),
}
"""The first and last band of each share of time that can have a goal."""


class Band(NamedTuple):
    """One band, or several that the sensor cannot tell apart, from ``first`` to ``last``."""

    first: int
    last: int
    percent: float

    @property
    def name(self) -> str:
        """Such as ``High`` or ``High or very high``."""
        return " or ".join(BAND_NAMES[self.first : self.last + 1]).capitalize()


@dataclass(frozen=True)
class Shares:
    """The percent of the time in each of the five bands.

    Attributes:
        percents: With a reading beyond a sensor's limit in the nearest band that it can be in.
        if_farthest: With such a reading in the farthest.
        unresolved: The bands that such a reading could be in, if there are several.
    """

    percents: tuple[float, ...]
    if_farthest: tuple[float, ...]
    unresolved: tuple[int, ...]

    def of(self, metric: str) -> float:
        """Return one of the shares of ``SHARE_BANDS``."""
        return self.possible(metric)[0]

    def possible(self, metric: str) -> tuple[float, float]:
        """Return that share as it is counted, and the other extreme of what it can truly be."""
        first, last = SHARE_BANDS[metric]
        return sum(self.percents[first : last + 1]), sum(self.if_farthest[first : last + 1])

    @property
    def bands(self) -> list[Band]:
        """The bands from the lowest up, with unresolved neighbours summed."""
        bands: list[Band] = []
        for number, percent in enumerate(self.percents):
            if _is_blurred(number, self.unresolved):
                below = bands.pop()
                bands.append(Band(below.first, number, below.percent + percent))
            else:
                bands.append(Band(number, number, percent))
        return bands

    def can_tell(self, first: int, last: int) -> bool:
        """Whether the sensor can tell the bands from ``first`` to ``last`` from the others."""
        return not (_is_blurred(first, self.unresolved) or _is_blurred(last + 1, self.unresolved))


class TimedReadings(NamedTuple):
    """Every reading, those of a repeated hour too, ready to be counted.

    Attributes:
        clock: Wall-clock times.
        minutes: The time that each stands for.
        nearest: With ``farthest``, what ``possible_values`` gives.
    """

    clock: Times
    minutes: Floats
    glucose_mmol_l: Floats
    nearest: Floats
    farthest: Floats

    @classmethod
    def of(cls, recording: Recording) -> "TimedReadings":
        """Weigh a recording's readings."""
        readings, clock = in_real_time(recording)
        minutes = minutes_represented(readings.times)
        return cls(clock, minutes, readings.glucose_mmol_l, *possible_values(readings))

    @property
    def dates(self) -> Times:
        """Each reading's calendar day."""
        return self.clock.astype("datetime64[D]")

    @property
    def hours(self) -> Indices:
        """Each reading's hour of the day, from 0 to 23."""
        return (self.clock - self.dates).astype("timedelta64[h]").astype(np.intp)

    @property
    def mean_mmol_l(self) -> float:
        """The mean, weighted by time."""
        return float(np.average(self.glucose_mmol_l, weights=self.minutes))

    def where(self, chosen: Bools) -> "TimedReadings":
        """Return some of the readings."""
        return TimedReadings._make(column[chosen] for column in self)

    def percent_of_time(self, holds: Bools) -> float:
        """Return the share of the time for which something holds."""
        return 100 * float(np.average(holds, weights=self.minutes))

    def shares(self, thresholds: Thresholds) -> Shares:
        """Count the time in each band. The thresholds must be in the file's unit."""
        near, far = thresholds.band_of(self.nearest), thresholds.band_of(self.farthest)
        lowest, highest = np.sort([near, far], axis=0)[:, near != far]
        unresolved = tuple(
            band for band in range(len(BAND_KEYS)) if ((lowest <= band) & (band <= highest)).any()
        )
        return Shares(self._percents(near), self._percents(far), unresolved)

    def _percents(self, bands: Indices) -> tuple[float, ...]:
        minutes = np.bincount(bands, weights=self.minutes, minlength=len(BAND_KEYS))
        return tuple((100 * minutes / minutes.sum()).tolist())


def _is_blurred(band: int, unresolved: Collection[int]) -> bool:
    """Whether the sensor cannot tell a band from the one below it."""
    return band in unresolved and band - 1 in unresolved
