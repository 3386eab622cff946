"""Each kind of patient's goals (Battelino et al. 2019, doi:10.2337/dci19-0028), and the flags."""

import operator
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from glucopi.metrics.wearer import PatientKind, Wearer

Flag: TypeAlias = Literal["low", "high", "some_low"]

_SIGNS = {">": operator.gt, "<": operator.lt, "≤": operator.le}


class Goal(NamedTuple):
    """A limit in percent, and the side of it to be on."""

    sign: str
    limit: int

    def __str__(self) -> str:
        return f"{self.sign} {self.limit}%"

    def is_met_by(self, percent: float) -> bool:
        """Whether a figure is on the right side. An error in its last bit does not decide that."""
        return bool(_SIGNS[self.sign](round(percent, 9), self.limit))


@dataclass(frozen=True)
class GoalCheck:
    """A goal in words, and whether it is met. ``met`` is None where the sensor cannot tell."""

    metric: str
    goal: str
    met: bool | None


USUAL_GOALS = {
    "in_target_percent": Goal(">", 70),
    "below_target_percent": Goal("<", 4),
    "very_low_percent": Goal("<", 1),
    "above_target_percent": Goal("<", 25),
    "very_high_percent": Goal("<", 5),
    "cv_percent": Goal("≤", 36),
}
"""For most adults with diabetes. Without diabetes they are only context."""

_OTHER_GOALS: dict[PatientKind | None, dict[str, Goal]] = {
    "high-risk": {
        "in_target_percent": Goal(">", 50),
        "below_target_percent": Goal("<", 1),
        "above_target_percent": Goal("<", 50),
        "very_high_percent": Goal("<", 10),
    },
    "pregnancy": {
        "in_target_percent": Goal(">", 70),
        "below_target_percent": Goal("<", 4),
        "very_low_percent": Goal("<", 1),
        "above_target_percent": Goal("<", 25),
    },
}
LOW_GOALS = ("below_target_percent", "very_low_percent")
HIGH_GOALS = ("above_target_percent", "very_high_percent")

MUCH_VERY_LOW = Goal("<", 5)
MUCH_BELOW = Goal("<", 25)
"""Sensors often read low in healthy people, but seldom for so much of the time as to miss these."""


def goals_of(wearer: Wearer) -> dict[str, Goal]:
    """Return a patient's goals, each under the key of its metric."""
    return _OTHER_GOALS.get(wearer.kind, USUAL_GOALS)


def check_goal(metric: str, goal: Goal, possible: Iterable[float]) -> GoalCheck:
    """Check a goal against the least and the most that a figure can truly be."""
    outcomes = {goal.is_met_by(percent) for percent in possible}
    return GoalCheck(metric, str(goal), outcomes.pop() if len(outcomes) == 1 else None)


def raise_flags(missed: Collection[str], *, lows_are_serious: bool) -> tuple[Flag, ...]:
    """Flag the missed goals, which are named by their metrics."""
    misses_low = any(metric in missed for metric in LOW_GOALS)
    holds: dict[Flag, bool] = {
        "low": misses_low and lows_are_serious,
        "high": any(metric in missed for metric in HIGH_GOALS),
        "some_low": misses_low and not lows_are_serious,
    }
    return tuple(flag for flag, is_raised in holds.items() if is_raised)


def is_serious(flags: Collection[Flag]) -> bool:
    """Whether any of some flags is an alert."""
    return "low" in flags or "high" in flags


def name_flags(flags: Collection[Flag]) -> str:
    """List some flags for a table's cell."""
    return ", ".join(flags).replace("_", " ") or "none"
