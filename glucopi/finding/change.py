"""Compare the glucose, control strength and delay score of two visits of one person."""

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from glucopi.finding.delay import Score
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.strength import DRIFT, Gain
from glucopi.finding.trimmed import Interval, Trimmed, interval_around
from glucopi.trace import FEWEST_DAYS, Recording

Trend: TypeAlias = Literal[
    "stronger",
    "weaker",
    "faster",
    "slower",
    "higher",
    "lower",
    "no clear change",
    "too few peaks",
    "too few days",
]

TESTED_METRICS = ("mean_mmol_l", "in_target_percent", "below_target_percent")
FULL_DAY_HOURS = 17
"""A day is an observation if it has readings in this many of its hours."""


class Change(NamedTuple):
    """A direction, named only if the 90% interval of the change's size leaves out no change."""

    trend: Trend = "too few peaks"
    size: float | None = None
    interval: Interval | None = None

    @property
    def is_worse(self) -> bool:
        """Whether the direction is the less healthy one."""
        return self.trend in ("weaker", "slower")


def compare_scores(earlier: Score | None, later: Score | None) -> Change:
    """Give the later delay score less the earlier."""
    if not (earlier and later):
        return Change()
    difference = later.score - earlier.score
    ends = interval_around(difference, earlier, later)
    if ends is None:
        return Change()
    return Change(_trend(ends, "faster", "slower"), difference, ends)


def compare_gains(earlier: Gain | None, later: Gain | None) -> Change:
    """Give the later control strength over the earlier."""
    if not (earlier and later):
        return Change()
    difference = later.logarithm - earlier.logarithm
    ends = interval_around(difference, earlier, later, drift=DRIFT)
    if ends is None:
        return Change()
    ratios = (math.exp(ends[0]), math.exp(ends[1]))
    return Change(_trend(ends, "weaker", "stronger"), math.exp(difference), ratios)


def compare_glucose(earlier: ScoredPeriod, later: ScoredPeriod) -> dict[str, Change]:
    """Give each of ``TESTED_METRICS`` at the later visit less the earlier.

    The interval is Welch's, with each full day as one observation.
    """
    changes = {}
    for metric in TESTED_METRICS:
        difference = getattr(later.metrics, metric) - getattr(earlier.metrics, metric)
        ends = interval_around(difference, _over_days(earlier, metric), _over_days(later, metric))
        trend = _trend(ends, "lower", "higher") if ends else "too few days"
        changes[metric] = Change(trend, difference, ends)
    return changes


def _over_days(visit: ScoredPeriod, metric: str) -> Trimmed:
    """Describe the scatter of a metric over the full days, of which none is set aside."""
    values = [getattr(day, metric) for day in visit.by_day if day.hours >= FULL_DAY_HOURS]
    n = len(values)
    error = float(np.std(values, ddof=1)) / math.sqrt(n) if n >= FEWEST_DAYS else None
    return Trimmed(n, tuple(range(n)), error)


def _trend(difference: Interval, down: Trend, up: Trend) -> Trend:
    low, high = difference
    if low > 0:
        return up
    return down if high < 0 else "no clear change"


def sensor_change(earlier: Recording, later: Recording) -> bool:
    """Whether the kinds of sensor differ. An unnamed sensor is told by its cadence."""
    visits = (earlier, later)
    kinds = [visit.sensor for visit in visits]
    if not all(kinds):
        kinds = ["15-minute" if visit.cadence_minutes > 10 else "5-minute" for visit in visits]
    return kinds[0] != kinds[1]
