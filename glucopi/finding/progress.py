"""What changed from one visit to another, in words: all three lines of the panel."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from glucopi.common.wording import capital, format_number, format_share, name_a_few
from glucopi.finding.cautions import SIMULATED, data_cautions
from glucopi.finding.followup import Change, compare_gains, compare_scores, sensor_change
from glucopi.finding.lines import (
    Line,
    delay_line,
    number_writer,
    strength_line,
)
from glucopi.finding.panel import Mark
from glucopi.finding.result import Finding
from glucopi.finding.scored import ScoredPeriod
from glucopi.metrics import Flag, Metrics, is_serious, name_flags
from glucopi.trace import DECIMALS, Unit, format_glucose, from_mmol_l

_SERIOUS: dict[Flag, str] = {"low": "below_range_percent", "high": "above_range_percent"}
_SHARES = {
    "In range": "in_range_percent",
    "Below": "below_range_percent",
    "Above": "above_range_percent",
}


class Figure(NamedTuple):
    """One figure at both visits. A difference is that of the two values as they are shown."""

    name: str
    before: str
    after: str
    change: str = ""
    is_worse: bool = False


class Progress(NamedTuple):
    """Two visits compared. The mark is an alert, or else neutral: no change earns a tick."""

    headline: str
    mark: Mark | None
    figures: tuple[Figure, ...]


def describe_progress(earlier: Finding, later: Finding, unit: Unit) -> Progress:
    """Compare a visit with an earlier one. New or lasting lows and highs come first."""
    before, after = earlier.period.metrics, later.period.metrics
    strength = compare_gains(earlier.period.gain, later.period.gain)
    delay = compare_scores(earlier.period.score, later.period.score)
    alerts = [_flag_sentence(flag, before, after) for flag in _SERIOUS if flag in after.flags]
    ended = [
        _flag_sentence(flag, before, after)
        for flag in _SERIOUS
        if flag in before.flags and flag not in after.flags
    ]
    glucose = [] if alerts or ended else [_mean_sentence(before, after, unit)]
    return Progress(
        " ".join([*alerts, _control_sentence(strength, delay), *ended, *glucose]),
        "alert" if alerts or strength.is_worse or delay.is_worse else None,
        (
            *_glucose_figures(before, after, unit),
            _model_figure(
                strength_line(earlier.strength),
                strength_line(later.strength),
                strength,
                is_ratio=True,
            ),
            _model_figure(
                delay_line(earlier.delay), delay_line(later.delay), delay, is_ratio=False
            ),
        ),
    )


def visit_cautions(visits: Sequence[ScoredPeriod]) -> list[str]:
    """List each kind of caution once, with the numbers of the visits that it is about."""
    about = defaultdict(list)
    for number, visit in enumerate(visits, start=1):
        for caution in data_cautions(visit, with_figures=False):
            about[caution].append(str(number))
    for number, pair in enumerate(pairwise(visits), start=2):
        for caution in pair_cautions(*pair):
            about[caution].append(str(number))
    about.pop(SIMULATED, None)
    return [f"{_name_visits(numbers, len(visits))}: {words}" for words, numbers in about.items()]


def pair_cautions(earlier: ScoredPeriod, later: ScoredPeriod) -> list[str]:
    """List what makes a visit hard to compare with the one before."""
    one, other = earlier.recording, later.recording
    cautions = {
        "The sensor is of another kind than at the visit before. That alone can move all three "
        "lines, which the intervals leave out.": sensor_change(one, other),
        "Some days are also in the visit before, which makes the two more alike.": (
            later.window.first <= earlier.window.last
        ),
        "Either this visit or the one before has its times in UTC, so their daily profiles may be "
        "shifted.": one.is_utc != other.is_utc,
    }
    return [caution for caution, holds in cautions.items() if holds]


def _name_visits(numbers: Sequence[str], of: int) -> str:
    if len(numbers) == of > 1:
        return "Both visits" if of == 2 else "Every visit"
    return f"Visit{'s' * (len(numbers) > 1)} {name_a_few(numbers)}"


def _flag_sentence(flag: Flag, before: Metrics, after: Metrics) -> str:
    then, now = (format_share(getattr(one, _SERIOUS[flag])) for one in (before, after))
    if flag not in after.flags:
        return f"Time {flag} is no longer flagged: {now}, from {then}."
    how = "still" if flag in before.flags else "now"
    return f"Glucose is {how} {flag} {now} of the time ({then} before)."


def _mean_sentence(before: Metrics, after: Metrics, unit: Unit) -> str:
    then, now = (format_glucose(one.mean_mmol_l, unit) for one in (before, after))
    lows = ""
    if "some_low" in after.flags:
        lows = f", and {format_share(after.below_range_percent)} of readings are low"
    return f"Mean glucose is {now} ({then.split()[0]} before){lows}."


def _control_sentence(strength: Change, delay: Change) -> str:
    """Always speak of both, and of the worse first."""
    if strength.trend == delay.trend:
        if strength.trend == "too few peaks":
            return "Too few peaks to compare control strength or recovery delay."
        return "No clear change in control strength or recovery delay."
    if delay.trend == "no clear change":
        return f"Control is {strength.trend}, with no clear change in recovery delay."
    if strength.trend == "no clear change":
        return f"Recovery is {delay.trend}, with no clear change in control strength."
    if (strength.trend, delay.trend) == ("stronger", "slower"):
        return "Recovery is slower, but control is stronger."
    joint = "but" if (strength.trend, delay.trend) == ("weaker", "faster") else "and"
    return f"Control is {strength.trend}, {joint} recovery is {delay.trend}."


def _glucose_figures(before: Metrics, after: Metrics, unit: Unit) -> list[Figure]:
    means = (from_mmol_l(one.mean_mmol_l, unit) for one in (before, after))
    then, now = (name_flags(one.flags) for one in (before, after))
    return [
        Figure("Flags", then, now, is_worse=is_serious(after.flags)),
        _plain_figure(f"Mean ({unit})", *means, decimals=DECIMALS[unit]),
        *(
            _plain_figure(f"{name} (%)", getattr(before, key), getattr(after, key), decimals=1)
            for name, key in _SHARES.items()
        ),
    ]


def _plain_figure(name: str, *values: float, decimals: int) -> Figure:
    then, now = (format_number(value, f"z.{decimals}f") for value in values)
    return Figure(name, then, now, _difference(then, now))


def _difference(then: str, now: str) -> str:
    """Subtract two numbers as they are written, so that a reader's sum comes out the same."""
    numbers = [text.rstrip("%").replace("−", "-") for text in (then, now)]
    decimals = max(len(text.partition(".")[2]) for text in numbers)
    difference = round(float(numbers[1]) - float(numbers[0]), decimals)
    return format_number(difference, f"{'+' * bool(difference)}z.{decimals}f")


def _model_figure(then: Line, now: Line, change: Change, *, is_ratio: bool) -> Figure:
    said = capital(change.trend)
    if change.interval:
        no_change = 1 if is_ratio else 0
        low, high = map(number_writer(change.interval, no_change, decimals=2), change.interval)
        said += f": {_difference(then.value, now.value)} ({'ratio ' * is_ratio}{low} to {high})"
    return Figure(now.name, then.figures, now.figures, said, change.is_worse)
