"""Compare control strength and the delay score of two visits of one person."""

import math
from typing import Literal, NamedTuple, TypeAlias

from glucopi.finding.delay import Score
from glucopi.finding.strength import DRIFT, Gain
from glucopi.finding.trimmed import Interval, interval_around
from glucopi.trace import Recording

Trend: TypeAlias = Literal[
    "stronger", "weaker", "faster", "slower", "no clear change", "too few peaks"
]


class Change(NamedTuple):
    """A direction, named only if the difference's 90% interval leaves out zero."""

    trend: Trend = "too few peaks"
    difference: float | None = None
    interval: Interval | None = None


def compare_scores(earlier: Score | None, later: Score | None) -> Change:
    """Give the later delay score less the earlier."""
    if not (earlier and later):
        return Change()
    difference = later.score - earlier.score
    return _change(difference, interval_around(difference, earlier, later), "faster", "slower")


def compare_gains(earlier: Gain | None, later: Gain | None) -> Change:
    """Give the change of control strength, in percent of the earlier."""
    if not (earlier and later):
        return Change()
    difference = later.logarithm - earlier.logarithm
    ends = interval_around(difference, earlier, later, drift=DRIFT)
    percent, *spread = (100 * math.expm1(value) for value in (difference, *(ends or ())))
    return _change(percent, ends and (spread[0], spread[1]), "weaker", "stronger")


def _change(difference: float, interval: Interval | None, down: Trend, up: Trend) -> Change:
    if interval is None:
        return Change()
    low, high = interval
    return Change(up if low > 0 else down if high < 0 else "no clear change", difference, interval)


def sensor_change(earlier: Recording, later: Recording) -> str:
    """Name the two kinds of sensor, if they differ. An unnamed sensor is told by its cadence."""
    visits = (earlier, later)
    kinds = [visit.sensor for visit in visits]
    if not all(kinds):
        kinds = ["15-minute" if visit.cadence_minutes > 10 else "5-minute" for visit in visits]
    return " and ".join(kinds) if kinds[0] != kinds[1] else ""
