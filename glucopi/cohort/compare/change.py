"""Before and after: each group's change from the baseline, and its effect against the controls."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glucopi.cohort.compare import statistics
from glucopi.cohort.compare.measures import Measure, figures_of
from glucopi.cohort.compare.statistics import Estimate
from glucopi.cohort.intake import Design, Measured
from glucopi.common.arrays import Floats, Indices
from glucopi.reference import Reference


class Level(NamedTuple):
    """A measure's mean and SD in one group at one visit; None with too few people."""

    mean: float | None = None
    sd: float | None = None


class GroupChange(NamedTuple):
    """One measure of one group at one later visit.

    Attributes:
        people: Those who have the measure both there and at the baseline. All figures rest on them.
        change: For a ratio, that of its logarithm. So is the effect.
        effect: Against the control group, adjusted for the baseline.
    """

    group: str
    visit: str
    measure: Measure
    people: int
    before: Level
    after: Level
    change: Estimate
    effect: Estimate


class _Pairs(NamedTuple):
    """The people who have a visit and the baseline: a row each, and a column for each endpoint."""

    arms: Indices
    before: Floats
    after: Floats


def find_changes(
    design: Design, groups: Sequence[str], endpoints: Sequence[Measure], reference: Reference
) -> list[GroupChange]:
    """Compare each other visit with the baseline, group by group. The first is the control."""
    by_group: dict[str, list[GroupChange]] = {group: [] for group in groups}
    for visit, pairs in _pairs_by_visit(design, groups, endpoints, reference).items():
        for column, measure in enumerate(endpoints):
            own = _Pairs(pairs.arms, pairs.before[:, column], pairs.after[:, column])
            for change in _changes_of(own, groups, visit, measure):
                by_group[change.group].append(change)
    return [change for changes in by_group.values() for change in changes]


def _pairs_by_visit(
    design: Design, groups: Sequence[str], endpoints: Sequence[Measure], reference: Reference
) -> dict[str, _Pairs]:
    def values(one: Measured) -> list[float]:
        figures = figures_of(one, reference)
        return [figures[measure.key] for measure in endpoints]

    arm_of = {group: arm for arm, group in enumerate(groups)}
    arms, befores, afters = defaultdict(list), defaultdict(list), defaultdict(list)
    for member in design.members:
        if design.baseline not in member.visits:
            continue
        before = values(member.visits[design.baseline])
        for visit, recording in member.visits.items():
            arms[visit].append(arm_of[member.subject.group])
            befores[visit].append(before)
            afters[visit].append(values(recording))
    return {
        visit: _Pairs(np.array(arms[visit]), np.array(befores[visit]), np.array(afters[visit]))
        for visit in design.later_visits
        if arms[visit]
    }


def _changes_of(
    pairs: _Pairs, groups: Sequence[str], visit: str, measure: Measure
) -> list[GroupChange]:
    """Compare one measure at one visit, for each group that has anyone at both."""
    is_known = ~(np.isnan(pairs.before) | np.isnan(pairs.after))
    arms, before, after = pairs.arms[is_known], pairs.before[is_known], pairs.after[is_known]
    scaled_before, scaled_after = measure.scaled(before), measure.scaled(after)
    effects = statistics.adjusted_effects(scaled_before, scaled_after, arms, control=0)
    changes = []
    for arm in np.unique(pairs.arms).tolist():
        own = np.flatnonzero(arms == arm)
        changes.append(
            GroupChange(
                groups[arm],
                visit,
                measure,
                len(own),
                _level(before[own]),
                _level(after[own]),
                statistics.mean_of(scaled_after[own] - scaled_before[own]),
                effects.get(arm, Estimate()),
            )
        )
    return changes


def _level(values: Floats) -> Level:
    mean = float(values.mean()) if len(values) else None
    sd = float(values.std(ddof=1)) if len(values) > 1 else None
    return Level(mean, sd)
