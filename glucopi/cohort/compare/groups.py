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
    repeated = [(member.first, member.second) for member in members if member.second]
    return Results(
        design=design,
        groups=groups,
        repeatability=repeatability(repeated, reference),
        correlations={column: _correlate(members, column, reference) for column in columns},
        reference=reference,
        notes=(*design_notes(design), *_study_notes(groups)),
        endpoints=tuple(endpoints),
        changes=tuple(find_changes(design, names, endpoints, reference)),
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
    firsts = values_of([first for first, _ in both], reference)
    seconds = values_of([second for _, second in both], reference)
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
    recordings = [member.first for member in members]
    separations = _separations(recordings, [member.first for member in controls], reference)
    verdicts = {own: _count_verdicts(recordings, own, reference) for own in OF_THE_MODEL}
    return Group(name, tuple(members), verdicts, separations)


def _separations(
    cases: Sequence[Measured], controls: Sequence[Measured], reference: Reference
) -> dict[str, Separation]:
    """Say how well each measure tells cases from controls, among those with a usable peak."""
    scored_cases = [one for one in cases if one.score]
    scored_controls = [one for one in controls if one.score]
    values = values_of(scored_cases, reference)
    paired = statistics.paired_aucs(
        np.column_stack(list(oriented(scored_cases, reference).values())),
        np.column_stack(list(oriented(scored_controls, reference).values())),
    )
    all_cases, all_controls = oriented(cases, reference), oriented(controls, reference)

    separations = {}
    for column, measure in enumerate(MEASURES):
        quartiles = auc_of_all = None
        if scored_cases:
            quartiles = tuple(np.quantile(values[measure], [0.25, 0.5, 0.75]).tolist())
        if controls and measure in PLAIN:
            auc_of_all = statistics.auc(all_cases[measure], all_controls[measure])
        rivals = [own for own in OF_THE_MODEL if own != measure]
        leads = {own: paired.leads[MEASURES.index(own)][column] for own in rivals}
        separations[measure.key] = Separation(quartiles, paired.aucs[column], leads, auc_of_all)
    return separations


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
