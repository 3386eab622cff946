"""Peaks, lows and highs by the part of the day.

These describe and carry no verdict: the difference between a person's mornings and evenings hardly
repeats from one week to the next.
"""

from typing import NamedTuple

from glucopi.finding.scored import ScoredPeriod, typical_of
from glucopi.metrics import THRESHOLDS, Thresholds, TimedReadings, thresholds_of

_FIRST_HOURS = {"morning": 6, "midday": 12, "evening": 18, "night": 0}
"""The night is the consensus's, and the other parts are as long."""
_HOURS = 6


class DayPart(NamedTuple):
    """A quarter of the day, and the rises whose summit lies in it. None means that there are none.

    Attributes:
        peaks: The number of scored peaks, whose medians are the typical rise and minutes.
        left_out: The number of other rises. The largest rise may be one of them.
    """

    part: str
    from_hour: int
    to_hour: int
    peaks: int
    left_out: int
    typical_rise_mmol_l: float | None
    typical_minutes: float | None
    largest_rise_mmol_l: float | None
    below_range_percent: float | None
    above_range_percent: float | None
    below_target_percent: float | None
    above_target_percent: float | None


def day_parts(period: ScoredPeriod) -> list[DayPart]:
    """Describe the morning, midday, evening and night."""
    readings, unit, parts = TimedReadings.of(period.recording), period.recording.unit, []
    for name, first in _FIRST_HOURS.items():
        hours = range(first, first + _HOURS)
        scored = [peak for peak in period.usable if peak.top.hour in hours]
        others = [rise.peak for rise in period.left_out if rise.peak.top.hour in hours]
        typical = typical_of(scored)
        own = readings.where(readings.hours // _HOURS == first // _HOURS)
        parts.append(
            DayPart(
                name,
                hours.start,
                hours.stop,
                len(scored),
                len(others),
                typical.rise_mmol_l if typical else None,
                typical.minutes if typical else None,
                max((peak.height_mmol_l for peak in (*scored, *others)), default=None),
                *_out_of_range(own, THRESHOLDS[unit]),
                *_out_of_range(own, thresholds_of(period.wearer, unit)),
            )
        )
    return parts


def _out_of_range(
    readings: TimedReadings, thresholds: Thresholds
) -> tuple[float | None, float | None]:
    if not len(readings.clock):
        return None, None
    shares = readings.shares(thresholds)
    return shares.of("below_target_percent"), shares.of("above_target_percent")
