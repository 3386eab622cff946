"""The metrics in words: figures beside their goals, the line on lows, and reasons for care."""

from glucopi.common.wording import count, format_duration, format_percent, format_share
from glucopi.metrics.bands import LOW, THRESHOLDS, VERY_LOW
from glucopi.metrics.goals import USUAL_GOALS, goals_of
from glucopi.metrics.standard import Metrics
from glucopi.trace import (
    ENOUGH_COVERAGE,
    STANDARD_DAYS,
    Unit,
    format_glucose,
    is_lower_limit,
)

GOAL_NAMES = {
    "in_target_percent": "time in range",
    "below_target_percent": "time below range",
    "very_low_percent": "time very low",
    "above_target_percent": "time above range",
    "very_high_percent": "time very high",
    "cv_percent": "variability (CV)",
}
_MOST_DECIMALS = 3


def write_percent(metrics: Metrics, metric: str) -> str:
    """Write a figure that has a goal, with as many decimals as it takes to see which side it is on.

    So 3.96% is not written as 4.0%, which would seem to miss a goal of under 4%.
    """
    percent: float = getattr(metrics, metric)
    goal = goals_of(metrics.wearer).get(metric, USUAL_GOALS[metric])
    usual = decimals = 1 if round(percent, 1) < 10 else 0
    is_met = goal.is_met_by(percent)
    while decimals < _MOST_DECIMALS and goal.is_met_by(round(percent, decimals)) != is_met:
        decimals += 1
    return format_percent(percent) if decimals == usual else f"{percent:.{decimals}f}%"


def write_extreme(glucose_mmol_l: float, unit: Unit, *, at_limit: bool) -> str:
    """Write an episode's lowest or highest value without its unit, such as ``40 or under``."""
    number = format_glucose(glucose_mmol_l, unit).removesuffix(f" {unit}")
    if not at_limit:
        return number
    return f"{number} or under" if is_lower_limit(glucose_mmol_l) else f"{number} or over"


def describe_lows(metrics: Metrics, unit: Unit) -> str:
    """Give the line on lows; nothing if there is no low episode."""
    lows, very_low = metrics.workings.lows, metrics.known_episodes["very_low"]
    if lows.lowest_mmol_l is None:
        return ""
    number, extended = metrics.episodes.low, metrics.episodes.extended_low
    how_many = f"{count(number, 'low')} {THRESHOLDS[unit].in_words(VERY_LOW, LOW)}"
    if very_low is not None:
        how_many += f", {very_low or 'none'} very low"
    if extended:
        how_many += f", {extended} over 2 h"
    longest = format_duration(lows.longest_minutes)
    parts = [
        how_many,
        f"the longest {longest}" if number > 1 else f"it lasted {longest}",
        f"the lowest {write_extreme(lows.lowest_mmol_l, unit, at_limit=lows.at_limit)}",
    ]
    if lows.nights:
        parts.append(f"on {lows.nights_with_low or 'none'} of {count(lows.nights, 'night')}")
    return "; ".join(parts) + "."


def describe_episodes(metrics: Metrics) -> str:
    """Count every kind of episode in one line."""
    counts = []
    for kind, number in metrics.known_episodes.items():
        name = kind.replace("_", " ")
        counts.append(f"{name} not known" if number is None else f"{number} {name}")
    return ", ".join(counts)


def caveats(metrics: Metrics) -> list[str]:
    """Say why the figures may be off, or not typical of the person."""
    said = [
        f"The sensor cannot tell {band.name.lower().replace(' or ', ' from ')} beyond its "
        f"{'lower' if band.first == VERY_LOW else 'upper'} limit, so only their sum, "
        f"{format_share(band.percent)}, is known."
        for band in metrics.shares.bands
        if band.first != band.last
    ]
    if metrics.is_often_at_limit:
        said.append(
            f"Glucose was at or beyond the sensor's {metrics.workings.limit} "
            f"{format_share(metrics.beyond_limit_percent)} of the time, and counts as that limit. "
            "Mean and GMI may be off, and SD and CV too low."
        )
    if not metrics.enough_data:
        said.append(_shortfall(metrics))
    return said


def gmi_caution(metrics: Metrics) -> str:
    """Say why GMI may mislead for this patient; nothing if it is made for them."""
    if metrics.wearer.kind == "pregnancy":
        return "GMI was not made for pregnancy, where it can differ much from HbA1c."
    if not metrics.wearer.has_diabetes:
        return "GMI is made for diabetes. Without it, GMI often reads above HbA1c."
    return ""


def _shortfall(metrics: Metrics) -> str:
    """Name only what falls short of the consensus: the days, their coverage, or both."""
    has, asked = [], []
    if metrics.days < STANDARD_DAYS:
        has.append(f"rest on {count(metrics.days, 'day')}")
        asked.append(f"{STANDARD_DAYS} days")
    if metrics.coverage_percent < 100 * ENOUGH_COVERAGE:
        # Coverage is rounded down everywhere, so that 69.8% never reads as the 70% it misses.
        has.append(f"cover {int(metrics.coverage_percent)}% of the time")
        asked.append(f"{ENOUGH_COVERAGE:.0%}")
    return f"The figures {' and '.join(has)}; the consensus asks for {' and '.join(asked)}."
