"""The three lines of the result in words: glucose, control strength and recovery delay."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

from glucopi.common.wording import count, format_number, format_share
from glucopi.finding.delay import Delay
from glucopi.finding.strength import Strength
from glucopi.finding.trimmed import CONFIDENCE, Interval
from glucopi.metrics import IN_RANGE, Metrics, band_limits
from glucopi.trace import Unit, format_glucose

Standing: TypeAlias = Literal["inside", "outside", "near", "leans outside", "uncertain", "too few"]
"""A verdict, with "too close to call" told apart by the width of the interval and by its side."""

STRENGTH, DELAY = "Control strength", "Recovery delay"
WORSE = {STRENGTH: "weaker", DELAY: "slower"}

_WORDS: dict[Standing, str] = {
    "inside": "Within the healthy range",
    "outside": "{Worse} than healthy",
    "near": "Near the limit: too close to call",
    "leans outside": "Leans {worse}, but too few peaks to be sure",
    "uncertain": "Too few peaks to be sure",
    "too few": "Too few peaks to tell",
}
# An interval is wide when it is wider than a healthy person's from about four days of readings.
_WIDE_DELAY = 0.5
_WIDE_STRENGTH = math.log(1.8)


class Line(NamedTuple):
    """A line as a laboratory prints it: a flag in words, a value, and the range to read it by.

    ``meaning`` follows the value, and ``spread`` is its interval in brackets.
    """

    name: str
    standing: Standing
    words: str
    value: str = ""
    meaning: str = ""
    spread: str = ""
    range: str = ""

    @property
    def detail(self) -> str:
        """What follows the value."""
        return f"{self.meaning} {self.spread}".strip()

    @property
    def figures(self) -> str:
        """The value and its interval, for a table."""
        return f"{self.value} {self.spread}" if self.value else "–"

    @property
    def sentence(self) -> str:
        """All of it but the name, for plain text."""
        figures = f" {self.value} {self.detail}; {self.range}." if self.value else ""
        return f"{self.words}.{figures}"


def glucose_line(metrics: Metrics, unit: Unit) -> Line:
    """Give the mean and the flags."""
    serious = [flag for flag in metrics.flags if flag != "some_low"]
    said = [f"too much time {' and '.join(serious)}"] if serious else []
    if "some_low" in metrics.flags:
        said.append(f"low {format_share(metrics.below_range_percent)} of the time")
    return Line(
        "Glucose",
        "outside" if serious else "inside",
        "; ".join(said).capitalize() or "No flag for lows or highs",
        value=format_glucose(metrics.mean_mmol_l, unit),
        meaning="on average, roughly" if metrics.limit_caveat else "on average",
        range=f"target {band_limits(IN_RANGE, IN_RANGE, unit)}",
    )


def strength_line(strength: Strength | None) -> Line:
    """Give control strength beside its limit."""
    if strength is None:
        return _unscored(STRENGTH)
    ends, limit = strength.interval, strength.healthy_limit
    write = number_writer(ends, limit, decimals=0)
    is_wide = ends is not None and math.log(ends[1] / ends[0]) > _WIDE_STRENGTH
    standing = _standing(strength, is_wide=is_wide, leans_outside=strength.percent < limit)
    return Line(
        STRENGTH,
        standing,
        _words(STRENGTH, standing),
        value=f"{write(strength.percent)}%",
        meaning="of typical",
        spread=_spread(ends, write),
        range=f"healthy: over {write(limit)}%",
    )


def delay_line(delay: Delay | None) -> Line:
    """Give the delay score beside its limit."""
    if delay is None:
        return _unscored(DELAY)
    ends, limit = delay.interval, delay.healthy_limit
    write = number_writer(ends, limit, decimals=2)
    is_wide = ends is not None and ends[1] - ends[0] > _WIDE_DELAY
    standing = _standing(delay, is_wide=is_wide, leans_outside=delay.score > limit)
    return Line(
        DELAY,
        standing,
        _words(DELAY, standing),
        value=write(delay.score),
        spread=_spread(ends, write),
        range=f"healthy: under {write(limit)}",
    )


def delay_sentence(delay: Delay | None) -> str:
    """Give the delay line with all that it rests on, for a reader who sees nothing else."""
    line = delay_line(delay)
    if delay is None:
        return f"{line.words}. These days hold no usable peak."
    spread = f"({CONFIDENCE:.0%} interval {line.spread[1:]}" if delay.interval else line.spread
    peaks = count(delay.peaks, "peak")
    return f"{line.words}. The delay score of {peaks} is {line.value} {spread}; {line.range}."


def number_writer(ends: Interval | None, limit: float, decimals: int) -> Callable[[float], str]:
    """Write numbers with a further digit if the interval would seem to end at the limit."""
    decimals += round(limit, decimals) in [round(end, decimals) for end in ends or ()]
    return lambda value: format_number(value, f"z.{decimals}f")


def _standing(result: Strength | Delay, *, is_wide: bool, leans_outside: bool) -> Standing:
    match result.verdict:
        case "inside" | "outside" as side:
            return side
        case "too few peaks":
            return "too few"
    if not is_wide:
        return "near"
    return "leans outside" if leans_outside else "uncertain"


def _words(name: str, standing: Standing) -> str:
    return _WORDS[standing].format(worse=WORSE[name], Worse=WORSE[name].capitalize())


def _unscored(name: str) -> Line:
    return Line(name, "too few", _WORDS["too few"])


def _spread(ends: Interval | None, write: Callable[[float], str]) -> str:
    return f"({' to '.join(map(write, ends))})" if ends else "(no interval)"
