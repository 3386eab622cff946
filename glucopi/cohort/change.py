"""Before and after: each group's change from the baseline, and its effect against the controls."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glucopi.cohort import statistics
from glucopi.cohort.measures import MEASURES, Measure
from glucopi.cohort.people import Member
from glucopi.cohort.statistics import Estimate
from glucopi.cohort.subjects import name_some
from glucopi.common.arrays import Floats
from glucopi.reference import Reference


class GroupChange(NamedTuple):
    """One measure of one group at one later visit. For a ratio, it is that of the logarithm.

    Attributes:
        people: Those with a usable peak at both visits, on whom every measure rests.
        effect: Against the control group, adjusted for the baseline.
    """

    group: str
    visit: str
    measure: Measure
    people: int
    change: Estimate
    effect: Estimate


def find_changes(
    members: Sequence[Member], groups: Sequence[str], visits: Sequence[str], reference: Reference
) -> list[GroupChange]:
    """Compare each later visit with the first. The first of the groups is the control."""
    changes = []
    for visit in visits[1:]:
        paired = [one for one in members if is_scored_at(one, visits[0], visit)]
        arms = np.array([groups.index(one.subject.group) for one in paired], dtype=np.intp)
        for measure in MEASURES:
            before, after = (_values(paired, at, measure, reference) for at in (visits[0], visit))
            effects = statistics.adjusted_effects(before, after, arms, len(groups))
            for arm, group in enumerate(groups):
                own = (after - before)[arms == arm]
                change = statistics.mean_of(own)
                changes.append(GroupChange(group, visit, measure, len(own), change, effects[arm]))
    return sorted(changes, key=lambda change: groups.index(change.group))


def is_scored_at(member: Member, *visits: str) -> bool:
    """Whether someone has a usable peak at each of some visits."""
    return all(visit in member.visits and member.visits[visit].score for visit in visits)


def visit_notes(members: Sequence[Member], visits: Sequence[str]) -> list[str]:
    """Name the baseline, and who lacks a visit or has no usable peak in one."""
    if len(visits) < 2:
        return []
    notes = [
        f"The baseline is the visit “{visits[0]}”. Groups are compared at each subject's earliest "
        "visit."
    ]
    pairs = [(one.visits[visits[0]], one.visits[visits[1]]) for one in members if _has(one, visits)]
    if sum(later.window.last < first.window.first for first, later in pairs) > len(pairs) / 2:
        notes.append(
            f"Most recordings of “{visits[1]}” are dated before those of the baseline. If the "
            "order is wrong, number the visits, or list the baseline first."
        )
    for visit in visits:
        absent = [one.subject.id for one in members if visit not in one.visits]
        flat = [m.subject.id for m in members if visit in m.visits and not is_scored_at(m, visit)]
        notes += name_some(f"No recording at “{visit}” for {{}}", "subject", absent)
        notes += name_some(
            f"No usable peak at “{visit}”, and so no change, for {{}}", "subject", flat
        )
    return notes


def _has(member: Member, visits: Sequence[str]) -> bool:
    return all(visit in member.visits for visit in visits[:2])


def _values(
    members: Sequence[Member], visit: str, measure: Measure, reference: Reference
) -> Floats:
    return measure.scaled([one.visits[visit].values(reference)[measure.key] for one in members])
