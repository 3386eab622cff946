"""The three lines of the result in words: glucose, control strength and recovery delay."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

from glucopi.common.wording import count, format_number
from glucopi.finding.delay import Delay
from glucopi.finding.strength import Strength
from glucopi.finding.trimmed import CONFIDENCE, Interval
from glucopi.metrics import (
    HIGH_GOALS,
    IN_RANGE,
    LOW_GOALS,
    Metrics,
    Wearer,
    thresholds_of,
    write_percent,
)
from glucopi.trace import Unit, format_glucose

Standing: TypeAlias = Literal[
    "inside", "outside", "near", "leans outside", "uncertain", "too few", "not judged"
]
"""A verdict, with "too close to call" told apart by the width of the interval and by its side."""

STRENGTH, DELAY = "Control strength", "Recovery delay"
WORSE = {STRENGTH: "weaker", DELAY: "slower"}

_WORDS: dict[Standing, str] = {
    "inside": "Within the healthy range",
    "outside": "{Worse} than healthy",
    "near": "Too close to call: near the limit",
    "leans outside": "Too close to call: leans {worse}",
    "uncertain": "Too close to call: a wide interval",
    "too few": "Too few peaks to tell",
    "not judged": "Not judged: it reflects the treatment too",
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
        if not self.value:
            return f"{self.words}."
        figures = "; ".join(filter(None, (f"{self.value} {self.detail}", self.range)))
        return f"{self.words}. {figures}."


def glucose_line(metrics: Metrics, unit: Unit) -> Line:
    """Give the mean, the time in range, and the flags."""
    standing, words = _glucose_flags(metrics)
    in_range = write_percent(metrics, "in_target_percent")
    if not metrics.shares.can_tell(IN_RANGE, IN_RANGE):
        in_range = f"up to {in_range}"
    target = thresholds_of(metrics.wearer, unit).limits(IN_RANGE, IN_RANGE)
    return Line(
        "Glucose",
        standing,
        words,
        value=format_glucose(metrics.mean_mmol_l, unit),
        meaning="on average, roughly" if metrics.is_often_at_limit else "on average",
        range=f"{in_range} in range {target}",
    )


def model_lines(
    strength: Strength | None, delay: Delay | None, wearer: Wearer
) -> tuple[Line, Line]:
    """Give strength and delay. With diabetes, neither is set against the healthy limit."""
    lines = strength_line(strength), delay_line(delay)
    return (_not_judged(lines[0]), _not_judged(lines[1])) if wearer.has_diabetes else lines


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
    ends = line.spread.strip("()")
    spread = f"({CONFIDENCE:.0%} interval {ends})" if delay.interval else line.spread
    peaks = count(delay.peaks, "peak")
    return f"{line.words}. The delay score of {peaks} is {line.value} {spread}; {line.range}."


def number_writer(ends: Interval | None, limit: float, decimals: int) -> Callable[[float], str]:
    """Write numbers with a further digit if the interval would seem to end at the limit."""
    if ends and round(limit, decimals) in (round(ends[0], decimals), round(ends[1], decimals)):
        decimals += 1
    return lambda value: format_number(value, f"z.{decimals}f")


def _glucose_flags(metrics: Metrics) -> tuple[Standing, str]:
    """Word the flags, each by the goal that raised it."""
    sides = {}
    for side, (total, _severe) in (("low", LOW_GOALS), ("high", HIGH_GOALS)):
        sides[side] = side if total in metrics.missed else f"very {side}"
    serious = [sides[flag] for flag in metrics.flags if flag in sides]
    said = [f"too much time {' and '.join(serious)}"] if serious else []
    if "some_low" in metrics.flags:
        said.insert(0, f"some time {sides['low']}")
    if said:
        return "outside" if serious else "near", "; ".join(said).capitalize()
    if metrics.wearer.has_diabetes and metrics.missed:
        return "near", "No flag, but not every goal is met"
    return "inside", "No flag for lows or highs"


def _not_judged(line: Line) -> Line:
    if line.standing == "too few":
        return line._replace(range="")
    return line._replace(standing="not judged", words=_WORDS["not judged"], range="")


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
