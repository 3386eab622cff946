"""What the reader can do with a finding."""

import math
from typing import NamedTuple

from glucopi.common.wording import count
from glucopi.finding.result import Finding
from glucopi.finding.scored import ScoredPeriod
from glucopi.metrics import is_serious
from glucopi.reference import FEWEST_SCORED_PEAKS
from glucopi.trace import FEWEST_DAYS, STANDARD_DAYS

_MOST_FURTHER_DAYS = 2 * STANDARD_DAYS
"""Beyond two more sensors, an estimate from the present score says little."""
_ASK = "Ask about symptoms and treatment."
_CHECK_LOWS = "During any symptoms, check by finger-prick and confirm in a laboratory."
_READS_LOW = "Without diabetes, long lows are often a sensor that reads low."
_BESIDE_LABORATORY = "Read it beside HbA1c and the usual laboratory tests."
_SAVE = "Save it, to compare at a later visit."


class NextStep(NamedTuple):
    """Advice, and whether all that it asks for is more days of readings."""

    words: str
    is_more_days: bool = False


_RECORD_MORE = NextStep(f"Record at least {FEWEST_DAYS} days; {STANDARD_DAYS} are best.", True)


def next_step(finding: Finding) -> NextStep:
    """Advise on what matters most. More wear is never the only advice beside an alert or a low."""
    period, metrics = finding.period, finding.period.metrics
    if period.wearer.has_diabetes:
        return _with_diabetes(period)
    if metrics.misses_low_goal or metrics.episodes.extended_low:
        return _about_lows(finding)
    return _about_control(finding)


def _with_diabetes(period: ScoredPeriod) -> NextStep:
    metrics = period.metrics
    if metrics.misses_low_goal or metrics.has_severe_low_with_diabetes:
        what = "lows and highs" if "high" in metrics.flags else "lows"
        return NextStep(f"{_ASK} Look at when the {what} occur.")
    if "high" in metrics.flags:
        return NextStep("Look at when the highs occur, and read it beside HbA1c.")
    if metrics.missed:
        return NextStep("Look at when glucose leaves the range.")
    if period.is_short:
        return _RECORD_MORE
    if any(target.met is None for target in metrics.targets):
        return NextStep("Record with a sensor that has a wider range.")
    return NextStep(_SAVE)


def _about_lows(finding: Finding) -> NextStep:
    """Advise on lows in someone who is not known to have diabetes."""
    flags = finding.period.metrics.flags
    has_alert = is_serious(flags) or "outside" in _verdicts(finding)
    advice = [_ASK] if has_alert else []
    advice.append(_CHECK_LOWS)
    # Beside too much time high, blaming the sensor would reassure someone who may take insulin.
    advice.append(_BESIDE_LABORATORY if "high" in flags else _READS_LOW)
    return NextStep(" ".join(advice))


def _about_control(finding: Finding) -> NextStep:
    period, verdicts = finding.period, _verdicts(finding)
    if "high" in period.metrics.flags or "outside" in verdicts:
        return NextStep(_BESIDE_LABORATORY)
    if verdicts == {"inside"} and not period.is_short:
        return NextStep(_SAVE)
    if period.is_mostly_clipped:
        limit = period.clipping_limit
        return NextStep(f"Most peaks reach the sensor's {limit}. Use one that has a wider range.")
    if period.is_short:
        return _RECORD_MORE
    if more_days := _ask_for_more_days(finding):
        return NextStep(more_days, is_more_days=True)
    return NextStep(
        "More wear is unlikely to settle it. Go by the glucose line and laboratory tests."
    )


def _verdicts(finding: Finding) -> set[str]:
    return {finding.verdict, finding.strength.verdict if finding.strength else finding.verdict}


def _ask_for_more_days(finding: Finding) -> str:
    """Say what more days would do for an undecided finding; nothing if they would hardly help."""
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
    return ""


def _further_days(finding: Finding) -> int | None:
    """Project the further days of wear that would give the delay score a verdict."""
    delay = finding.delay
    if delay is None:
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
