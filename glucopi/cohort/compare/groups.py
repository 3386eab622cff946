"""Set each group beside the control group, by the model's measures and by the usual ones."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from glucopi.cohort.compare import statistics
from glucopi.cohort.compare.change import find_changes
from glucopi.cohort.compare.measures import (
    ADJUSTED,
    MEAN,
    MEASURES,
    OF_THE_MODEL,
    PLAIN,
    SD,
    VERDICTS,
    Measure,
    endpoints_for,
    oriented,
    values_of,
    verdict_of,
)
from glucopi.cohort.compare.results import Agreement, Group, Results, Separation
from glucopi.cohort.intake import (
    EVERYONE,
    Design,
    Measured,
    Member,
    design_notes,
    in_several_groups,
)
from glucopi.common.errors import GlucopiError, ReadError
from glucopi.common.wording import name_a_few
from glucopi.finding import Verdict
from glucopi.reference import HEALTHY, Reference


class NoControlError(GlucopiError):
    """Nobody is in the control group."""


def compare_design(design: Design, control: str, reference: Reference) -> Results:
    """Compare each group with the control group, and each visit with the baseline.

    Args:
        control: Empty if none was asked for.
    """
    names = _groups_in_order(design, control)
    by_group = defaultdict(list)
    for member in design.members:
        by_group[member.subject.group].append(member)
    controls = by_group[names[0]]
    groups = (
        _group(names[0], controls, [], reference),
        *(_group(name, by_group[name], controls, reference) for name in names[1:]),
    )
    members = design.members
    columns = dict.fromkeys(column for member in members for column in member.subject.numbers)
    endpoints = endpoints_for([one for member in members for one in member.visits.values()])
    return Results(
        design,
        groups,
        repeatability(((one.first, one.second) for one in members if one.second), reference),
        {column: _correlate(members, column, reference) for column in columns},
        reference,
        (*design_notes(design), *_study_notes(groups)),
        tuple(endpoints),
        tuple(find_changes(design, names, endpoints, reference)),
    )


def choose_control(groups: Collection[str], asked: str, *, has_visits: bool) -> str:
    """Return the group that was asked for, or else the healthy. A single arm needs no control."""
    if (asked or HEALTHY) in groups:
        return asked or HEALTHY
    if not asked and len(groups) == 1 and (has_visits or EVERYONE in groups):
        return min(groups)
    advice = f"Name one of {name_a_few([*map(repr, sorted(groups))])} with --control"
    if set(groups) <= {EVERYONE}:
        advice = "Nobody has a group: head that column group, or leave out --control"
    raise NoControlError(
        f"Nobody is counted in the control group {asked or HEALTHY!r}. {advice} "
        "(in Python, control=)."
    )


def repeatability(pairs: Iterable[tuple[Measured, Measured]], reference: Reference) -> Agreement:
    """Correlate two recordings of each person, among those who have a usable peak in both."""
    both = [(one, other) for one, other in pairs if one.score and other.score]
    firsts, seconds = (values_of([pair[side] for pair in both], reference) for side in (0, 1))
    estimates = {}
    for measure in MEASURES:
        repeats = measure.scaled(np.column_stack([firsts[measure], seconds[measure]]))
        estimates[measure.key] = statistics.intraclass_correlation(repeats)
    return Agreement(len(both), estimates)


def _groups_in_order(design: Design, asked: str) -> list[str]:
    """List the groups, the control first, or say why they cannot be compared."""
    lost = design.having("missing", "failed", "too short")
    if not design.members:
        example = f"{lost[0].name}: {lost[0].reason}" if lost else "Add some exports."
        raise ReadError(f"No recording can be counted. {example}")
    wanted = asked or HEALTHY
    lost_controls = [row for row in lost if row.subject.group == wanted]
    if lost_controls and wanted not in design.groups:
        example = f"{lost_controls[0].name}: {lost_controls[0].reason}"
        raise ReadError(f"No recording of the group {wanted!r} can be counted. {example}")
    try:
        control = choose_control(design.groups, asked, has_visits=len(design.visits) > 1)
    except NoControlError as error:
        raise NoControlError(" ".join([str(error), *in_several_groups(design)])) from None
    return sorted(design.groups, key=lambda name: name != control)


def _group(
    name: str, members: Sequence[Member], controls: Sequence[Member], reference: Reference
) -> Group:
    everyone, every_control = ([one.first for one in side] for side in (members, controls))
    scored = [one for one in everyone if one.score]
    scored_controls = [one for one in every_control if one.score]
    aucs, leads = statistics.paired_aucs(
        np.column_stack([*oriented(scored, reference).values()]),
        np.column_stack([*oriented(scored_controls, reference).values()]),
    )
    all_cases, all_controls = oriented(everyone, reference), oriented(every_control, reference)
    by_measure = {}
    for at, (measure, values) in enumerate(values_of(scored, reference).items()):
        of_all = None
        if controls and measure in PLAIN:
            of_all = statistics.auc(all_cases[measure], all_controls[measure])
        by_measure[measure.key] = Separation(
            tuple(np.quantile(values, [0.25, 0.5, 0.75]).tolist()) if scored else None,
            aucs[at],
            {own: leads[MEASURES.index(own)][at] for own in OF_THE_MODEL if own != measure},
            of_all,
        )
    verdicts = {own: _count_verdicts(everyone, own, reference) for own in OF_THE_MODEL}
    return Group(name, tuple(members), verdicts, by_measure)


def _count_verdicts(
    recordings: Sequence[Measured], measure: Measure, reference: Reference
) -> dict[Verdict, int]:
    counts = Counter(verdict_of(one, measure, reference) for one in recordings)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def _correlate(members: Sequence[Member], column: str, reference: Reference) -> Agreement:
    known = [one for one in members if one.first.score and column in one.subject.numbers]
    numbers = np.array([one.subject.numbers[column] for one in known])
    values = values_of([one.first for one in known], reference)
    estimates = {one.key: statistics.rank_correlation(numbers, values[one]) for one in MEASURES}
    for measure, key in ADJUSTED.items():
        own = values[measure]
        estimates[key] = statistics.rank_correlation(numbers, own, values[MEAN], values[SD])
    return Agreement(len(known), estimates)


def _study_notes(groups: Sequence[Group]) -> list[str]:
    studies = {frozenset(member.subject.study for member in group.members) for group in groups}
    mixed = (
        "The groups do not come from the same studies, so sensor, place or treatment may be what "
        "separates them. Compare within one study too."
    )
    return [mixed] if len(studies) > 1 else []
