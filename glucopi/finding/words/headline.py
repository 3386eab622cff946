"""The sentence over the result, and its mark. ``RULES`` is the table in docs/method.md.

Whoever the patient is, the headline names a missed low goal.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from glucopi.common.wording import capital, count, join_words
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.words.lines import WORSE, Line, Standing
from glucopi.metrics import (
    GOAL_NAMES,
    HIGH_GOALS,
    LOW_GOALS,
    SHARE_BANDS,
    USUAL_GOALS,
    Metrics,
    Wearer,
    thresholds_of,
    write_percent,
)
from glucopi.trace import Unit

Mark: TypeAlias = Literal["alert", "tick", "unsure"]
Fact: TypeAlias = Literal[
    "flag low",
    "flag high",
    "a model line outside",
    "five days",
    "both model lines inside",
    "no flag at all",
    "every goal met",
]


class Rule(NamedTuple):
    """Any one fact of ``alert_from`` gives an alert. Failing that, all of ``tick_needs`` a tick."""

    alert_from: tuple[Fact, ...]
    tick_needs: tuple[Fact, ...]


RULES = {
    "not stated": Rule(
        alert_from=("flag low", "flag high", "a model line outside"),
        tick_needs=("five days", "both model lines inside", "no flag at all"),
    ),
    "no diabetes": Rule(
        alert_from=("flag low", "flag high", "a model line outside"),
        tick_needs=("five days", "both model lines inside"),
    ),
    "diabetes": Rule(
        alert_from=("flag low", "flag high"),
        tick_needs=("five days", "every goal met"),
    ),
}


def choose_mark(period: ScoredPeriod, model: Sequence[Line]) -> Mark:
    """Apply the patient's rule to a window's glucose and to the model's lines."""
    metrics, rule = period.metrics, _rule_for(period.wearer)
    holds: dict[Fact, bool] = {
        "flag low": "low" in metrics.flags,
        "flag high": "high" in metrics.flags,
        "a model line outside": any(line.standing == "outside" for line in model),
        "five days": not period.is_short,
        "both model lines inside": [line.standing for line in model] == ["inside", "inside"],
        "no flag at all": not metrics.flags,
        "every goal met": all(target.met for target in metrics.targets),
    }
    if any(holds[fact] for fact in rule.alert_from):
        return "alert"
    return "tick" if all(holds[fact] for fact in rule.tick_needs) else "unsure"


def write_headline(period: ScoredPeriod, model: Sequence[Line], mark: Mark, unit: Unit) -> str:
    """Say what matters most: lows, then highs, then the other goals or the model's lines."""
    glucose = missed_lows_and_highs(period.metrics, unit)
    if period.wearer.has_diabetes:
        clauses = [glucose, _other_goals(period, mark, is_second=bool(glucose))]
    elif mark == "alert":
        clauses = [glucose, _control_alert(model)]
    elif mark == "tick":
        # Only here may the lows come second: the user has ruled out diabetes, and all else is well.
        clauses = [_control(period, model), glucose]
    else:
        clauses = [glucose, _control(period, model)]
    return " ".join(f"{capital(clause)}." for clause in clauses if clause)


def missed_lows_and_highs(metrics: Metrics, unit: Unit) -> str:
    """Give the figures that miss a low or a high goal, and no others; nothing if none does."""
    said: list[str] = []
    for side, (total, severe) in (("low", LOW_GOALS), ("high", HIGH_GOALS)):
        of_what = "" if said else " of the time"
        beyond = thresholds_of(metrics.wearer, unit).in_words(*SHARE_BANDS[severe])
        if total in metrics.missed:
            clause = f"{side} {write_percent(metrics, total)}{of_what}"
            if is_too_much(metrics, severe):
                clause += f" ({write_percent(metrics, severe)} {beyond})"
            said.append(clause)
        elif severe in metrics.missed:
            said.append(f"very {side} ({beyond}) {write_percent(metrics, severe)}{of_what}")
    return f"glucose is {' and '.join(said)}" if said else ""


def is_too_much(metrics: Metrics, severe: str) -> bool:
    """Whether the time very low or very high is known, and misses its goal.

    A patient who has no goal of their own for it is held to the usual one.
    """
    if not metrics.shares.can_tell(*SHARE_BANDS[severe]):
        return False
    if any(target.metric == severe for target in metrics.targets):
        return severe in metrics.missed
    return not USUAL_GOALS[severe].is_met_by(getattr(metrics, severe))


def _rule_for(wearer: Wearer) -> Rule:
    if wearer.has_diabetes:
        return RULES["diabetes"]
    return RULES["no diabetes" if wearer.stated else "not stated"]


def _other_goals(period: ScoredPeriod, mark: Mark, *, is_second: bool) -> str:
    """With diabetes, speak of the goals that are for neither lows nor highs, or of all of them."""
    metrics = period.metrics
    missed = [
        f"{GOAL_NAMES[metric]} of {write_percent(metrics, metric)}"
        for metric in metrics.missed
        if metric not in (*LOW_GOALS, *HIGH_GOALS)
    ]
    if missed:
        verb = "misses its goal" if len(missed) == 1 else "miss their goals"
        return f"{join_words(missed)} {verb}{' too' if is_second else ''}"
    if mark == "alert":
        return ""
    if period.is_short:
        return "too few days of readings to judge the glucose goals" + _but_severe_lows(metrics)
    unknown = [GOAL_NAMES[target.metric] for target in metrics.targets if target.met is None]
    if unknown:
        return f"the sensor's {metrics.workings.limit} leaves {join_words(unknown)} open"
    return "every glucose goal is met" + _but_severe_lows(metrics)


def _but_severe_lows(metrics: Metrics) -> str:
    """Name the episodes that a met goal would hide."""
    severe = []
    if metrics.episodes.very_low:
        severe.append(count(metrics.episodes.very_low, "very low episode"))
    if metrics.episodes.extended_low:
        severe.append(f"{count(metrics.episodes.extended_low, 'low')} of over 2 hours")
    return f", but with {join_words(severe)}" if severe else ""


def _control_alert(model: Sequence[Line]) -> str:
    """Name the lines that are outside, and what the other says; nothing if none is outside."""
    outside = _those(model, "outside")
    if not outside:
        return ""
    said = f"control is {_worse(outside)} than in healthy people"
    if inside := _those(model, "inside"):
        return f"{said}, but not {_worse(inside)}: the two measures disagree"
    if leaning := _those(model, "leans outside"):
        return f"{said} and leans {_worse(leaning)}"
    undecided = [line for line in model if line not in outside]
    return f"{said}, but not clearly {_worse(undecided)}" if undecided else said


def _control(period: ScoredPeriod, model: Sequence[Line]) -> str:
    """Say what is known when neither line is outside."""
    inside = _those(model, "inside")
    if period.is_short:
        return "too few days of readings to judge glucose control"
    if len(inside) == len(model):
        return "control strength and recovery delay are both within the healthy range"
    if _those(model, "too few"):
        return "too few peaks to judge glucose control"
    if leaning := _those(model, "leans outside"):
        return f"control leans {_worse(leaning)}, but is too close to call"
    if inside:
        (other,) = (line for line in model if line not in inside)
        doubt = "is near its limit" if other.standing == "near" else "is too close to call"
        return f"{inside[0].name.lower()} is within the healthy range; {other.name.lower()} {doubt}"
    if _those(model, "uncertain"):
        return "control strength and recovery delay are both too close to call"
    return "control strength and recovery delay are both near the healthy limit"


def _those(lines: Sequence[Line], standing: Standing) -> list[Line]:
    return [line for line in lines if line.standing == standing]


def _worse(lines: Sequence[Line]) -> str:
    return " and ".join(WORSE[line.name] for line in lines)
