"""What the reader can do with a finding."""

import math

from glucopi.common.wording import count
from glucopi.finding.result import Finding
from glucopi.finding.scored import FEWEST_DAYS
from glucopi.reference import FEWEST_SCORED_PEAKS
from glucopi.trace import STANDARD_DAYS

_MOST_FURTHER_DAYS = 2 * STANDARD_DAYS
"""Beyond two more sensors, an estimate from the present score says little."""


def next_step(finding: Finding) -> str:
    """Advise on what matters most. More wear is never the advice beside an alert."""
    period = finding.period
    verdicts = {finding.verdict, finding.strength.verdict if finding.strength else finding.verdict}
    if "low" in period.metrics.flags:
        return "Ask about symptoms and treatment, and look at when the lows occur."
    if "high" in period.metrics.flags or "outside" in verdicts:
        return "Read it beside HbA1c and the usual laboratory tests."
    if verdicts == {"inside"} and not period.is_short:
        return "Save it, to compare at a later visit."
    if period.is_mostly_clipped:
        return "Most peaks reach the sensor's limit. Record with one that has a wider range."
    if period.is_short:
        return f"Record at least {FEWEST_DAYS} days; {STANDARD_DAYS} are best."
    return _when_undecided(finding)


def _when_undecided(finding: Finding) -> str:
    days = _further_days(finding)
    more = days and count(days, "more day")
    if finding.verdict == "too few peaks":
        if more:
            return f"At this rate, about {more} of wear would give a first result."
        return "Choose other days, or record a fortnight that includes ordinary meals."
    if more:
        return f"If the delay score held, about {more} of wear would settle it."
    if finding.period.days < STANDARD_DAYS / 2:
        return f"A full {STANDARD_DAYS} days of wear would narrow it, but may not settle it."
    return "More wear is unlikely to settle it. Go by the glucose line and laboratory tests."


def _further_days(finding: Finding) -> int | None:
    """Project the further days of wear that would give the delay score a verdict."""
    if (delay := finding.delay) is None:
        return None
    if delay.interval is None:
        growth = FEWEST_SCORED_PEAKS / delay.peaks
    elif delay.verdict == "too close to call" and delay.score != delay.healthy_limit:
        # The interval narrows with the root of the number of peaks, and so of days.
        growth = ((delay.interval[1] - delay.score) / (delay.healthy_limit - delay.score)) ** 2
    else:
        return None
    more = max(math.ceil(finding.period.days * (growth - 1)), 1)
    return more if more <= _MOST_FURTHER_DAYS else None
