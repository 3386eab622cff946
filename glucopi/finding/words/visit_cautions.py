"""Reasons to read a follow-up with care."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from glucopi.common.wording import name_a_few
from glucopi.finding.change import sensor_change
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.words.cautions import SIMULATED, data_cautions

INTERVALS_LEAVE_OUT = (
    "The intervals rest on the scatter from day to day and from peak to peak. They leave out the "
    "difference between one sensor and the next."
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
    cautions = []
    if sensor_change(one, other):
        cautions.append(
            "The sensor is of another kind than at the visit before. That alone can move all "
            "three lines, which the intervals leave out."
        )
    if later.window.first <= earlier.window.last:
        cautions.append("Some days are also in the visit before, which makes the two more alike.")
    if one.is_utc != other.is_utc:
        cautions.append(
            "Either this visit or the one before has its times in UTC, so their daily profiles "
            "may be shifted."
        )
    return cautions


def _name_visits(numbers: Sequence[str], of: int) -> str:
    if len(numbers) == of > 1:
        return "Both visits" if of == 2 else "Every visit"
    return f"{'Visits' if len(numbers) > 1 else 'Visit'} {name_a_few(numbers)}"
