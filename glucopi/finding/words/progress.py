"""What changed from one visit to another, in words and in figures."""

from typing import NamedTuple

from glucopi.common.wording import capital, count, format_number
from glucopi.finding.change import Change, compare_gains, compare_glucose, compare_scores
from glucopi.finding.result import Finding
from glucopi.finding.words.headline import Mark, is_too_much
from glucopi.finding.words.lines import Line, delay_line, number_writer, strength_line
from glucopi.metrics import (
    HIGH_GOALS,
    LOW_GOALS,
    SHARE_BANDS,
    Metrics,
    is_serious,
    name_flags,
    write_percent,
)
from glucopi.trace import DECIMALS, Unit, format_glucose, from_mmol_l


class ComparedFigure(NamedTuple):
    """One figure at both visits. A difference is that of the two values as they are shown.

    Attributes:
        misses_goal: Whether the later value does, in a patient for whom that matters.
        is_worse: Whether the whole interval of the change lies on the worse side.
    """

    name: str
    before: str
    after: str
    change: str = ""
    misses_goal: bool = False
    is_worse: bool = False


class Progress(NamedTuple):
    """Two visits compared. No change earns a tick, so the mark may be None.

    Attributes:
        tested: The figures whose change has a 90% interval, if there are enough days or peaks.
        plain: The others.
    """

    headline: str
    mark: Mark | None
    tested: tuple[ComparedFigure, ...]
    plain: tuple[ComparedFigure, ...]


def describe_progress(earlier: Finding, later: Finding, unit: Unit) -> Progress:
    """Compare a visit with an earlier one: lows first, then highs, then the rest.

    Of the rest, glucose leads with diabetes, and otherwise the model's two lines do.
    """
    before, after = earlier.period.metrics, later.period.metrics
    has_diabetes = before.wearer.has_diabetes or after.wearer.has_diabetes
    strength = compare_gains(earlier.period.gain, later.period.gain)
    delay = compare_scores(earlier.period.score, later.period.score)
    glucose = compare_glucose(earlier.period, later.period)

    sentences = [
        _goal_sentence("low", before, after),
        _very_low_episodes(before, after),
        _goal_sentence("high", before, after),
    ]
    control = _control_sentence(strength, delay)
    if has_diabetes:
        sentences += [_in_range_sentence(before, after, glucose["in_target_percent"]), control]
    else:
        sentences += [control, _mean_sentence(before, after, unit)]

    mark: Mark | None = None
    if is_serious(after.flags) or (not has_diabetes and (strength.is_worse or delay.is_worse)):
        mark = "alert"
    elif after.flags or (has_diabetes and after.missed):
        mark = "unsure"

    strengths = strength_line(earlier.strength), strength_line(later.strength)
    delays = delay_line(earlier.delay), delay_line(later.delay)
    model = [
        _model_figure(*strengths, strength, is_ratio=True),
        _model_figure(*delays, delay, is_ratio=False),
    ]
    if has_diabetes:
        model = [figure._replace(is_worse=False) for figure in model]
    return Progress(
        " ".join(filter(None, sentences)),
        mark,
        (*_tested_figures(before, after, glucose, unit), *model),
        _plain_figures(before, after),
    )


def _goal_sentence(side: str, before: Metrics, after: Metrics) -> str:
    """Say that a side's goal is newly missed, still missed or newly met; else nothing."""
    goals = LOW_GOALS if side == "low" else HIGH_GOALS
    total, severe = goals
    missed_then = [metric for metric in goals if metric in before.missed]
    missed_now = [metric for metric in goals if metric in after.missed]
    if not (missed_then or missed_now):
        return ""

    def both_figures(metric: str, of_what: str) -> str:
        level = side if metric == total else f"very {side}"
        now, then = write_percent(after, metric), write_percent(before, metric)
        return f"{level} {now}{of_what} ({then} before)"

    leading = (missed_now or missed_then)[0]
    figures = both_figures(leading, " of the time")
    if not missed_now:
        is_met = all(target.met for target in after.targets if target.metric in goals)
        outcome = "which now meets the goal" if is_met else "as far as the sensor can tell"
        return f"Glucose is {figures}, {outcome}."
    if leading == total and is_too_much(after, severe):
        figures += f", and {both_figures(severe, '')}"
    return f"Glucose is {'still' if missed_then else 'now'} {figures}."


def _very_low_episodes(before: Metrics, after: Metrics) -> str:
    """Name very low episodes that no missed goal has spoken for."""
    then, now = before.known_episodes["very_low"], after.known_episodes["very_low"]
    if not now or is_too_much(after, "very_low_percent"):
        return ""
    earlier = "not known" if then is None else then or "none"
    return f"{count(now, 'very low episode')} ({earlier} before)."


def _in_range_sentence(before: Metrics, after: Metrics, change: Change) -> str:
    then, now = (write_percent(one, "in_target_percent") for one in (before, after))
    if change.trend in ("higher", "lower"):
        verb = "rose" if change.trend == "higher" else "fell"
        return f"Time in range {verb} to {now} from {then}."
    verdict = ", no clear change" if change.interval else ""
    return f"Time in range is {now} ({then} before){verdict}."


def _mean_sentence(before: Metrics, after: Metrics, unit: Unit) -> str:
    then, now = (format_glucose(one.mean_mmol_l, unit) for one in (before, after))
    return f"Mean glucose is {now} ({then.split()[0]} before)."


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


def _tested_figures(
    before: Metrics, after: Metrics, changes: dict[str, Change], unit: Unit
) -> list[ComparedFigure]:
    means = [from_mmol_l(one.mean_mmol_l, unit) for one in (before, after)]
    mean = _numbers(f"Mean ({unit})", *means, decimals=DECIMALS[unit])
    below = _share("Below range (%)", "below_target_percent", before, after)
    in_range = _share("In range (%)", "in_target_percent", before, after)
    return [
        _with_interval(below, changes["below_target_percent"], scale=1, decimals=1),
        _with_interval(in_range, changes["in_target_percent"], scale=1, decimals=1),
        _with_interval(mean, changes["mean_mmol_l"], from_mmol_l(1.0, unit), DECIMALS[unit]),
    ]


def _plain_figures(before: Metrics, after: Metrics) -> tuple[ComparedFigure, ...]:
    flags = name_flags(before.flags), name_flags(after.flags)
    episodes = [one.known_episodes["very_low"] for one in (before, after)]
    cv = _numbers("CV (%)", before.cv_percent, after.cv_percent, decimals=1)
    return (
        ComparedFigure("Flags", *flags, misses_goal=is_serious(after.flags)),
        _share("Very low (%)", "very_low_percent", before, after),
        _numbers("Very low episodes", *episodes, decimals=0),
        _share("Above range (%)", "above_target_percent", before, after),
        cv._replace(misses_goal=_stands_out(after, "cv_percent")),
        _numbers("GMI (%)", before.gmi_percent, after.gmi_percent, decimals=1),
    )


def _share(name: str, metric: str, before: Metrics, after: Metrics) -> ComparedFigure:
    values = [
        getattr(one, metric) if one.shares.can_tell(*SHARE_BANDS[metric]) else None
        for one in (before, after)
    ]
    return _numbers(name, *values, decimals=1)._replace(misses_goal=_stands_out(after, metric))


def _stands_out(metrics: Metrics, metric: str) -> bool:
    """Whether a figure misses its goal, in a patient for whom that matters."""
    return metric in metrics.missed and metrics.missed_goals_alarm


def _numbers(name: str, *values: float | None, decimals: int) -> ComparedFigure:
    then, now = (
        "not known" if value is None else format_number(value, f"z.{decimals}f") for value in values
    )
    return ComparedFigure(name, then, now, "" if None in values else _difference(then, now))


def _with_interval(
    figure: ComparedFigure, change: Change, scale: float, decimals: int
) -> ComparedFigure:
    if not figure.change:
        return figure
    if change.interval is None:
        return figure._replace(change=f"{figure.change} (too few full days for an interval)")
    ends = (scale * change.interval[0], scale * change.interval[1])
    low, high = map(number_writer(ends, 0, decimals), ends)
    return figure._replace(change=f"{capital(change.trend)}: {figure.change} ({low} to {high})")


def _difference(then: str, now: str) -> str:
    """Subtract two numbers as they are written, so that a reader's sum comes out the same."""
    numbers = [text.rstrip("%").replace("−", "-") for text in (then, now)]
    decimals = max(len(text.partition(".")[2]) for text in numbers)
    difference = round(float(numbers[1]) - float(numbers[0]), decimals)
    sign = "+" if difference else ""
    return format_number(difference, f"{sign}z.{decimals}f")


def _model_figure(then: Line, now: Line, change: Change, *, is_ratio: bool) -> ComparedFigure:
    """Compare one of the model's lines, whose change is a ratio or else a difference."""
    no_change = 1 if is_ratio else 0
    said = capital(change.trend)
    if change.interval:
        low, high = map(number_writer(change.interval, no_change, decimals=2), change.interval)
        ends = f"ratio {low} to {high}" if is_ratio else f"{low} to {high}"
        said += f": {_difference(then.value, now.value)} ({ends})"
    return ComparedFigure(now.name, then.figures, now.figures, said, is_worse=change.is_worse)
