"""The hours of the day at which glucose is often low, or usually high.

The constants are fixed, and must not be tuned. A pattern describes, and raises no flag: many
healthy people have a low one.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from glucopi.common.arrays import Bools
from glucopi.metrics.bands import IN_RANGE, thresholds_of
from glucopi.metrics.lows import NIGHT_HOURS
from glucopi.metrics.shares import TimedReadings
from glucopi.metrics.wearer import Wearer
from glucopi.trace import Recording

Side: TypeAlias = Literal["low", "high"]

_HOURS = 24
_FEWEST_DAYS = 3
_LEAST_SHARE_OF_DAYS: dict[Side, float] = {"low": 1 / 4, "high": 1 / 2}
_SHOWN_OF_A_SIDE = 2


@dataclass(frozen=True)
class Pattern:
    """A run of clock hours. It crosses midnight if it ends at an earlier hour than it begins.

    Attributes:
        days: The days on which any of its hours was low, or high.
        of_days: The days that have readings in its hours.
    """

    side: Side
    from_hour: int
    to_hour: int
    days: int
    of_days: int

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Its hours between one midnight and the next: one span, or two."""
        if self.from_hour < self.to_hour:
            return [(self.from_hour, self.to_hour)]
        return [(self.from_hour, _HOURS), (0, self.to_hour)]

    @property
    def name(self) -> str:
        """``Often low`` or ``Usually high``."""
        return "Often low" if self.side == "low" else "Usually high"

    @property
    def sentence(self) -> str:
        """Such as ``Often low from 18:00 to 04:00, on 9 of 14 nights.``"""
        when = f"from {self.from_hour:02}:00 to {self.to_hour:02}:00"
        if self.to_hour - self.from_hour == _HOURS:
            when = "at every hour"
        is_at_night = self.to_hour <= NIGHT_HOURS
        noun = "nights" if is_at_night else "days"
        return f"{self.name} {when}, on {self.days} of {self.of_days} {noun}."


def find_patterns(recording: Recording, wearer: Wearer) -> tuple[Pattern, ...]:
    """List the patterns by the patient's range: the low ones first, each side's largest first."""
    readings = TimedReadings.of(recording)
    bands = thresholds_of(wearer, recording.unit).band_of(readings.nearest)
    dates = readings.dates
    day_numbers = (dates - dates.min()).astype(int)
    cells, shape = day_numbers * _HOURS + readings.hours, (day_numbers.max() + 1, _HOURS)

    def count_by_day_and_hour(which: Bools) -> np.ndarray:
        return np.bincount(cells[which], minlength=shape[0] * _HOURS).reshape(shape)

    in_all = count_by_day_and_hour(np.full(len(cells), True))
    is_seen = in_all > 0
    is_low = is_seen & (2 * count_by_day_and_hour(bands < IN_RANGE) >= in_all)
    is_high = is_seen & (2 * count_by_day_and_hour(bands > IN_RANGE) >= in_all)
    return (*_patterns_of("low", is_low, is_seen), *_patterns_of("high", is_high, is_seen))


def largest_patterns(patterns: tuple[Pattern, ...]) -> list[Pattern]:
    """Return those that are shown: the two largest of each side."""
    lows = [pattern for pattern in patterns if pattern.side == "low"]
    highs = [pattern for pattern in patterns if pattern.side == "high"]
    return lows[:_SHOWN_OF_A_SIDE] + highs[:_SHOWN_OF_A_SIDE]


def _patterns_of(side: Side, is_out: Bools, is_seen: Bools) -> list[Pattern]:
    """Find one side's patterns. Both tables have a row for each day and a column for each hour."""
    days_out = is_out.sum(axis=0)
    is_usual = days_out >= _LEAST_SHARE_OF_DAYS[side] * is_seen.sum(axis=0)
    runs = _runs_around_the_clock(is_usual & (days_out >= _FEWEST_DAYS))
    runs.sort(key=lambda hours: days_out[hours].sum(), reverse=True)
    return [
        Pattern(side, run[0], run[-1] + 1, _count_days(is_out, run), _count_days(is_seen, run))
        for run in runs
    ]


def _runs_around_the_clock(is_in_pattern: Bools) -> list[list[int]]:
    hours = np.flatnonzero(is_in_pattern)
    runs = [run.tolist() for run in np.split(hours, np.flatnonzero(np.diff(hours) > 1) + 1)]
    if len(runs) > 1 and is_in_pattern[0] and is_in_pattern[-1]:
        after_midnight = runs.pop(0)
        runs[-1] += after_midnight
    return [run for run in runs if run]


def _count_days(holds: Bools, run: list[int]) -> int:
    """Count the days on which something holds in any hour of a run.

    Hours after midnight go with the evening before, so that one low is not counted twice. The
    window's first morning and its last evening make one night together.
    """
    # Shift the table so that each row begins at the run's first hour.
    from_its_start = np.roll(holds.ravel(), -run[0]).reshape(holds.shape)
    return int(from_its_start[:, : len(run)].any(axis=1).sum())
