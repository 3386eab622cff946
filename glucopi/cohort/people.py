"""Gather recordings into people, so that nobody counts twice."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from glucopi.cohort.measures import MEASURES, Measure, Measured, find_copies
from glucopi.cohort.subjects import Subject, name_some
from glucopi.common.arrays import Floats
from glucopi.common.wording import count
from glucopi.reference import Reference
from glucopi.trace import FEWEST_DAYS

USE_VISIT = (
    "If the groups are times, such as before and after, or the periods of a crossover, give each "
    "subject one group and put the time in a column named visit."
)


@dataclass(frozen=True)
class Member:
    """One person.

    Attributes:
        first: The recording by which groups are compared: the first of their earliest visit.
        second: Another of the same visit, which shows how well each measure repeats.
        visits: Their first recording at each visit.
    """

    subject: Subject
    first: Measured
    second: Measured | None = None
    visits: Mapping[str, Measured] = field(default_factory=dict)

    @property
    def simulated(self) -> bool:
        """Whether any of the recordings is."""
        return any(
            one and one.simulated for one in (self.first, self.second, *self.visits.values())
        )


def gather(
    recordings: Iterable[tuple[Subject, Measured]], visits: Sequence[str] = ()
) -> tuple[list[Member], list[str]]:
    """Make one member of each subject who has a group. Also return notes on who entered how."""
    by_person = defaultdict(list)
    for subject, measured in recordings:
        by_person[subject.person].append((subject, measured))
    members, ungrouped, overlapping, several = [], [], [], 0
    # In a fixed order, so that the order of the files does not change the resamples.
    for _, own in sorted(by_person.items()):
        own.sort(key=lambda pair: [*visits, ""].index(pair[0].visit))
        if not (group := next((row.group for row, _ in own if row.group), "")):
            ungrouped.append(own[0][0].id)
            continue
        (subject, first), *later = own = [pair for pair in own if pair[0].group in ("", group)]
        copies = find_copies([measured for _, measured in own])
        overlapping += [subject.id] * bool(copies)
        same_visit = [
            at for at, (row, _) in enumerate(later, start=1) if row.visit == subject.visit
        ]
        several += bool(same_visit)
        second = next((own[at][1] for at in same_visit if at not in copies), None)
        by_visit = {row.visit: measured for row, measured in reversed(own) if row.visit}
        members.append(Member(replace(subject, group=group), first, second, by_visit))
    torn = in_several_groups(row for own in by_person.values() for row, _ in own)
    notes = [
        *name_some("Left out, for want of a group, {}", "subject", ungrouped),
        *(
            f"{note} {USE_VISIT}"
            for note in name_some("Counted only in the first of their groups, {}", "subject", torn)
        ),
        *name_some(
            "Recordings that share days of readings are no repeats, and show too little change. "
            "Check {}",
            "subject",
            overlapping,
        ),
        *_repeated_notes(members),
    ]
    if several:
        notes.append(
            f"Of {count(several, 'subject')} with several recordings, the first is compared."
        )
    return members, notes + _recording_notes([member.first for member in members])


def values_of(members: Iterable[Member], reference: Reference) -> dict[Measure, Floats]:
    """Return each measure of the members' first recordings."""
    rows = [member.first.values(reference) for member in members]
    return {measure: np.array([row[measure.key] for row in rows]) for measure in MEASURES}


def oriented(members: Iterable[Member], reference: Reference) -> dict[Measure, Floats]:
    """Return the same, signed so that higher is less healthy."""
    return {one: one.sign * values for one, values in values_of(members, reference).items()}


def in_several_groups(rows: Iterable[Subject]) -> list[str]:
    """Name the subjects whose rows give them more than one group."""
    groups, names = defaultdict[tuple[str, str], set[str]](set), {}
    for row in rows:
        groups[row.person] |= {row.group} - {""}
        names[row.person] = row.id
    return [names[person] for person, own in groups.items() if len(own) > 1]


def _repeated_notes(members: Sequence[Member]) -> list[str]:
    ids = Counter(member.subject.id for member in members)
    copies = find_copies([member.first for member in members])
    return [
        *name_some(
            "Counted as one person in each study that lists them, {}",
            "subject",
            [name for name, times in ids.items() if times > 1],
        ),
        *name_some(
            "The same readings stand under different names, so check {}",
            "subject",
            [members[at].subject.id for at in sorted({*copies, *copies.values()})],
        ),
    ]


def _recording_notes(recordings: Sequence[Measured]) -> list[str]:
    counts = {
        "Simulated, and not a real person's: {}.": sum(one.simulated for one in recordings),
        "Saved by release 0.1 with the earlier method, and re-analysed here to compare like with "
        "like: {}.": sum(one.reanalysed for one in recordings),
        f"Under {FEWEST_DAYS} days of readings, which make a result uncertain: {{}}.": sum(
            one.days < FEWEST_DAYS for one in recordings
        ),
        "Insulin was logged, which mixes treatment with the body's own control: {}.": sum(
            one.has_insulin for one in recordings
        ),
        "Often at the sensor's lower or upper limit, so every measure may be off: {}.": sum(
            one.is_bounded for one in recordings
        ),
    }
    return [words.format(count(n, "recording")) for words, n in counts.items() if n]
