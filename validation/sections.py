"""The validation's tables. Every statistic of a comparison comes from ``glucopi.cohort``."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
import scipy

from glucopi.cohort.compare import (
    ADJUSTED,
    DELAY,
    MEAN,
    OF_THE_MODEL,
    SD,
    STRENGTH,
    Results,
    compare_design,
    repeatability,
    statistics,
    verdict_of,
)
from glucopi.cohort.intake import Measured, Member, design_of
from glucopi.cohort.present import Section, format_estimate
from glucopi.cohort.present.groups_report import AUC_MEANS, conclusion, group_section
from glucopi.common.arrays import Floats
from glucopi.common.wording import capital, format_number
from glucopi.finding import CONFIDENCE, compare_gains, compare_scores, strength_limit
from glucopi.metrics import Flag
from glucopi.reference import FEWEST_HEALTHY, HEALTHY, RANGE_SHARE, builtin_reference, paper
from validation.measure import (
    COLAS,
    FIRST_DAYS,
    HALL,
    MSS,
    SHANGHAI,
    STUDIES,
    TYPE1,
    Judged,
    Stretch,
    Worn,
)

_SHOWN = (STRENGTH, DELAY, MEAN, SD)
_TITLES = [capital(measure.title) for measure in _SHOWN]
_AT_RISK, _HBA1C = "at risk", "hba1c_percent"
_LABORATORY = {
    "Fasting glucose": (HALL, "fasting_glucose_mg_dl"),
    "2-hour OGTT glucose": (HALL, "ogtt_2h_mg_dl"),
    "Insulin resistance (SSPG)": (HALL, "sspg_mg_dl"),
    "HbA1c": (HALL, _HBA1C),
    f"HbA1c, {COLAS}": (COLAS, _HBA1C),
}
_GOOD_MISMATCH = 0.02


def laboratory_section(worn: Sequence[Worn]) -> Section:
    """Correlate each measure with the laboratory's values."""
    comparisons, rows = {study: _compare(worn, study) for study in (HALL, COLAS)}, []
    for name, (study, column) in _LABORATORY.items():
        people, estimates = comparisons[study].correlations[column]
        known = [w for w in _firsts(worn, study) if w.whole.score and column in w.subject.numbers]
        area = statistics.rank_correlation(
            *np.transpose([(one.subject.numbers[column], one.peak_area) for one in known])
        )
        shown = [*(estimates[m.key] for m in _SHOWN), area, estimates[ADJUSTED[STRENGTH]]]
        rows.append([name, str(people), *map(format_estimate, shown)])
    return Section(
        "Laboratory values",
        f"Rank correlations, in {HALL} unless said. Weaker control goes with higher values, so "
        "strength's are negative: compare the sizes. Peak area is the median area of a person's "
        "peaks, which needs no model. The last column is what is left once mean glucose and SD are "
        "allowed for. Hall's groups are partly defined by these values. Strength is no measure of "
        "insulin secretion or resistance.",
        ["Against", "People", *_TITLES, "Peak area", "Strength, adjusted"],
        rows,
    )


def separation_sections(worn: Sequence[Worn]) -> list[Section]:
    """Show the AUCs, and the paired differences between them."""
    comparisons = {
        f"Prediabetes and type 2, within {HALL}": _against_healthy(_members(worn, HALL)),
        f"Type 2 of {SHANGHAI}, against all healthy": _against_healthy(
            one
            for one in _members(worn, MSS, HALL, SHANGHAI)
            if one.subject.group == HEALTHY or one.subject.study == SHANGHAI
        ),
        f"Type 2 later, within {COLAS}": _compare(worn, COLAS),
    }
    areas = {one.subject.person: one.peak_area for one in _firsts(worn, *STUDIES)}
    aucs, leads = [], []
    for name, comparison in comparisons.items():
        control, group = comparison.groups
        (area,), _ = statistics.paired_aucs(
            *(
                np.array([[areas[m.subject.person]] for m in side.scored])
                for side in (group, control)
            )
        )
        estimates = [*(group.figures[measure.key].auc for measure in _SHOWN), area]
        aucs.append([name, _sizes(comparison), *map(format_estimate, estimates)])
        ahead = (group.figures[m.key].lead_of(own) for own in OF_THE_MODEL for m in (MEAN, SD))
        leads.append([name, *(format_estimate(lead, "+z.2f") for lead in ahead)])
    return [
        Section(
            "Separation",
            f"{AUC_MEANS} The people of {SHANGHAI} also differ from the healthy in country, "
            "age and treatment.",
            ["AUC", "Group / controls", *_TITLES, "Peak area"],
            aucs,
        ),
        Section(
            "Beside mean glucose and SD",
            "How much higher the model's AUC is than the plain measure's. An interval that "
            "includes zero shows no clear difference.",
            [
                "Lead in AUC",
                *(f"{own} over {m}" for own in ("Strength", "Delay") for m in ("mean", "SD")),
            ],
            leads,
        ),
    ]


def repeatability_section(worn: Sequence[Worn]) -> Section:
    """Correlate the halves of a recording, and sensors worn together."""
    pairs = {
        f"Halves, {study}": [(a.measured, b.measured) for a, b in _halves(worn, study)]
        for study in (MSS, HALL, SHANGHAI)
    }
    pairs[f"Sensors worn together, {MSS}"] = [
        (member.first, member.second)
        for member in _members(worn, MSS)
        if member.second and _overlap(member.first, member.second)
    ]
    agreements = {name: repeatability(own, builtin_reference()) for name, own in pairs.items()}
    return Section(
        "Repeatability",
        "The intraclass correlation is 1 if two measurements of a person always agree, and 0 if "
        "they agree no better than strangers do. Strength's is that of its logarithm.",
        ["Between", "People", *_TITLES],
        [
            [name, str(people), *(format_estimate(estimates[m.key]) for m in _SHOWN)]
            for name, (people, estimates) in agreements.items()
        ],
    )


def failure_section(worn: Sequence[Worn]) -> Section:
    """Show the one study that followed its people over time."""
    comparison = _compare(worn, COLAS)
    control, later = comparison.groups
    section = group_section(comparison, later)
    return Section(
        "Where it fails",
        f"The people of {COLAS} wore a Medtronic sensor for two days, and {len(later.members)} of "
        f"the {len(later.members) + len(control.members)} developed type 2 diabetes later. "
        f"{conclusion(later)} The table has medians and quartiles. Even those who stayed "
        "well lie near both healthy limits; age, health or the sensor could each be why.",
        section.columns[:3],
        [row[:3] for row in section.rows],
    )


def answered_section(worn: Sequence[Worn]) -> Section:
    """Count the flags, the verdicts and the headlines' marks."""
    reference, firsts = builtin_reference(), _firsts(worn, *STUDIES)
    wholes = {(one.subject.study, one.subject.id): one.whole for one in firsts}
    outside = Counter(
        own
        for person in reference.healthy_people
        for others in [replace(reference, people=tuple(p for p in reference.people if p != person))]
        for own in OF_THE_MODEL
        if verdict_of(wholes[person.study, person.id], own, others) == "outside"
    )

    rows = []
    for study in STUDIES:
        for group in _compare(worn, study).groups:
            name = f"{capital(group.name)}, {study}"
            own = [w for w in firsts if (w.subject.study, w.subject.group) == (study, group.name)]
            verdicts = [_joined(counts.values()) for counts in group.verdicts.values()]
            rows.append([name, *_count_judged([one.judged[None] for one in own]), *verdicts])
            if group.name == HEALTHY:
                stated = _count_judged([one.judged["no-diabetes"] for one in own])
                rows.append(["The same, no diabetes stated", *stated, *verdicts])
            elif study in (SHANGHAI, TYPE1):
                stated = _count_judged([one.judged["diabetes"] for one in own])
                rows.append(["The same, diabetes stated", *stated, "not judged", "not judged"])
    return Section(
        "Who is flagged",
        "Nothing is stated about the patient unless a row says so, and no file logs insulin. The "
        "healthy people here are the reference itself. Each set against the others alone, "
        f"{outside[STRENGTH] or 'none'} of them would be called weaker, and "
        f"{outside[DELAY] or 'none'} slower.",
        [
            "Group",
            "People",
            "Alert",
            "Tick",
            "Flags: low / high / some low",
            "Strength: inside / too close / outside / too few peaks",
            "Delay: likewise",
        ],
        rows,
    )


def _count_judged(people: Sequence[Judged]) -> list[str]:
    marks = Counter(person.mark for person in people)
    flags = Counter(flag for person in people for flag in person.flags)
    by_flag = _joined(flags[flag] for flag in get_args(Flag))
    return [str(len(people)), str(marks["alert"]), str(marks["tick"]), by_flag]


def _joined(counts: Iterable[int]) -> str:
    return " / ".join(map(str, counts))


def interval_section(worn: Sequence[Worn]) -> Section:
    """Count how often the two halves of a recording show no clear change."""
    rows = []
    for study in (MSS, HALL, SHANGHAI):
        outcomes = []
        for one, other in _halves(worn, study):
            a, b = one.measured, other.measured
            trends = (compare_gains(a.gain, b.gain).trend, compare_scores(a.score, b.score).trend)
            if "too few peaks" not in trends and min(len(one.daily), len(other.daily)) >= 2:
                p_values = scipy.stats.ttest_ind(one.daily, other.daily, equal_var=False).pvalue
                plain = np.asarray(p_values) > 1 - CONFIDENCE
                outcomes.append([*(trend == "no clear change" for trend in trends), *plain])
        shares = (f"{share:.0%}" for share in np.mean(outcomes, axis=0))
        rows.append([study, str(len(outcomes)), *shares])
    return Section(
        "The intervals",
        "How often the halves of a recording show no clear change. With true 90% intervals and no "
        "real change, that is 90%. Mean and SD get Welch's test on their daily values. Each half "
        "needs five peaks and two days.",
        ["Study", "People", *_TITLES],
        rows,
    )


def days_section(worn: Sequence[Worn]) -> Section:
    """Compare the two fortnight-long studies by their first days alone."""
    firsts, reference = _firsts(worn, MSS, SHANGHAI), builtin_reference()

    def row(name: str, parts: Iterable[Measured | None]) -> list[str]:
        members = [
            Member(one.subject, part) for one, part in zip(firsts, parts, strict=True) if part
        ]
        control, group = _against_healthy(members).groups
        results = [(m.first.strength(reference), m.first.score) for m in control.members]
        ends = np.array([(a.interval, b.interval) for a, b in results if a and b and b.interval])
        return [
            name,
            " / ".join(f"{side.answered / len(side.members):.0%}" for side in (group, control)),
            f"± {_reach(np.log(ends[:, 0])):.0%}",
            f"± {_reach(ends[:, 1]):.2f}",
            *(f"{group.figures[measure.key].auc.value:.2f}" for measure in _SHOWN),
        ]

    return Section(
        "Days worn",
        f"The first days of each person, type 2 of {SHANGHAI} / healthy of {MSS}. The intervals "
        "are the medians among the healthy.",
        [
            "Days",
            "With a verdict",
            "Strength's interval",
            "Delay's interval",
            *(f"AUC: {m.title}" for m in _SHOWN),
        ],
        [
            *(row(str(days), [one.first_days.get(days) for one in firsts]) for days in FIRST_DAYS),
            row("All, up to 14", [one.whole for one in firsts]),
        ],
    )


def limit_section() -> Section:
    """Show how far the healthy limits could lie from where they do."""
    reference = builtin_reference()
    scores, rows = reference.healthy_scores, []
    gains = np.log([person.gain for person in reference.healthy_people if person.gain])
    for people in (len(scores), 40, 20, FEWEST_HEALTHY):
        drawn = np.random.default_rng(0).choice(len(scores), (10 * statistics.RESAMPLES, people))
        limit, median = np.quantile(gains[drawn], [1 - RANGE_SHARE, 0.5], axis=1)
        limits = (np.exp(limit - median), np.quantile(scores[drawn], RANGE_SHARE, axis=1))
        strength, delay = np.quantile(limits, [0.05, 0.95], axis=1).T
        rows.append(
            [str(people), "{:.0%} to {:.0%}".format(*strength), "{:.2f} to {:.2f}".format(*delay)]
        )
    return Section(
        "The limits",
        f"The healthy limits, {strength_limit(reference):.0f}% and {reference.healthy_limit:.2f}, "
        "are estimates, and a patient's intervals leave that out. Of references drawn from our "
        f"{len(scores)} healthy people with replacement, nine in ten have limits within these.",
        ["Healthy people", "Control strength", "Delay score"],
        rows,
    )


def paper_section() -> Section:
    """Set the reference beside the paper's published figures."""
    people = builtin_reference().healthy_people
    kinds = [[p.delay_point for p in people if p.delay_point], [p.point for p in people]]
    good = np.mean([(person.mismatch or 0) < _GOOD_MISMATCH for person in people])

    def pair(point: Iterable[float]) -> str:
        return ", ".join(map(format_number, point))

    return Section(
        "Against the paper",
        f"Ours are other healthy people than the paper's {paper.SUBJECTS}. "
        "Its peaks were picked by hand; ours are suggested so as to land near the all-peaks "
        "point, so the last two columns are no independent checks of each other.",
        ["Figure", "Paper", f"All peaks, {len(people)} people", "Suggested peaks"],
        [
            ["Mean P, I", pair(paper.MEAN), *(pair(np.mean(kind, axis=0)) for kind in kinds)],
            [
                "Within 0.3 ± 0.25 on both axes",
                f"{paper.SHARE_IN_RANGE:.0%}",
                *(f"{np.mean([paper.in_range(point) for point in kind]):.0%}" for kind in kinds),
            ],
            [f"Mismatch below {_GOOD_MISMATCH}", "90%", "–", f"{good:.0%}"],
            ["Largest mismatch", "below 0.06", "–", f"{max(p.mismatch or 0 for p in people):.3f}"],
        ],
    )


def _members(worn: Sequence[Worn], *studies: str) -> list[Member]:
    own = [(one.subject, one.whole) for one in worn if one.subject.study in studies]
    return design_of(own).members


def _firsts(worn: Sequence[Worn], *studies: str) -> list[Worn]:
    by_file = {(one.subject.study, one.subject.file): one for one in worn}
    return [by_file[one.subject.study, one.subject.file] for one in _members(worn, *studies)]


def _halves(worn: Sequence[Worn], study: str) -> list[tuple[Stretch, Stretch]]:
    return [one.halves for one in _firsts(worn, study) if one.halves]


def _reach(intervals: Floats) -> float:
    """Return the median of half the widths."""
    return float(np.median(np.diff(intervals)) / 2)


def _compare(worn: Sequence[Worn], study: str) -> Results:
    control = {COLAS: _AT_RISK, SHANGHAI: "type 2", TYPE1: "type 1"}.get(study, HEALTHY)
    return _compare_members(_members(worn, study), control)


def _compare_members(members: Iterable[Member], control: str) -> Results:
    design = design_of((member.subject, member.first) for member in members)
    return compare_design(design, control, builtin_reference())


def _against_healthy(members: Iterable[Member]) -> Results:
    merged = [
        one
        if one.subject.group == HEALTHY
        else replace(one, subject=replace(one.subject, group="others"))
        for one in members
    ]
    return _compare_members(merged, HEALTHY)


def _sizes(comparison: Results) -> str:
    return " / ".join(str(len(group.scored)) for group in comparison.groups[::-1])


def _overlap(one: Measured, other: Measured) -> bool:
    """Whether two windows share most of the shorter one."""
    a, b = one.window, other.window
    return a.days_shared_with(b) > min(a.days, b.days) / 2
