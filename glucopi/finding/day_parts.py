"""Peaks, lows and highs by the part of the day.

These describe and carry no verdict: the difference between a person's mornings and evenings hardly
repeats from one week to the next.
"""

from collections.abc import Mapping
from typing import NamedTuple

from glucopi.common.arrays import HOUR
from glucopi.common.wording import join_words
from glucopi.finding.scored import ScoredPeriod, typical_of
from glucopi.metrics import shares_out_of_range
from glucopi.trace import Unit, format_glucose

_FIRST_HOURS = {"morning": 6, "midday": 12, "evening": 18, "night": 0}
"""The night is the consensus's, and the other parts are as long."""
_HOURS = 6
_FEWEST_TYPICAL = 3
_WHEN = {"midday": "at midday", "night": "at night"}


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


def day_parts(period: ScoredPeriod) -> list[DayPart]:
    """Describe the morning, midday, evening and night."""
    times, parts = period.recording.times, []
    hour = (times - times.astype("datetime64[D]")) // HOUR
    shares = shares_out_of_range(period.recording, hour // _HOURS * _HOURS)
    for name, first in _FIRST_HOURS.items():
        hours = range(first, first + _HOURS)
        scored = [peak for peak in period.usable if peak.top.hour in hours]
        others = [rise.peak for rise in period.left_out if rise.peak.top.hour in hours]
        typical = typical_of(scored)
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
                *shares.get(first, (None, None)),
            )
        )
    return parts


def name_largest_rises(period: ScoredPeriod, unit: Unit) -> str:
    """Say when the typical peak is tallest, and when the tallest rise of all was."""
    parts, said = day_parts(period), []
    typical = {p.part: p.typical_rise_mmol_l for p in parts if p.peaks >= _FEWEST_TYPICAL}
    if len(typical) > 1 and not period.is_mostly_clipped:
        said.append("Typical peaks rose most {} ({}).".format(*_highest(typical, unit)))
    if largest := {p.part: p.largest_rise_mmol_l for p in parts if p.largest_rise_mmol_l}:
        said.append("The largest single rise seen was {} ({}).".format(*_highest(largest, unit)))
    return " ".join(said)


def _highest(rises: Mapping[str, float | None], unit: Unit) -> tuple[str, str]:
    """Name the parts that have the highest value as it is shown, and that value."""
    known = {part: rise for part, rise in rises.items() if rise}
    most = format_glucose(max(known.values()), unit)
    level = [part for part, rise in known.items() if format_glucose(rise, unit) == most]
    return join_words([_WHEN.get(part, f"in the {part}") for part in level]), most
