"""Gather recordings into people, so that nobody counts twice."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from glucopi.cohort.measures import Measured
from glucopi.cohort.subjects import Subject, name_some
from glucopi.common.wording import count
from glucopi.finding import FEWEST_DAYS


@dataclass(frozen=True)
class Member:
    """One person. The first recording is compared; a second shows how well each measure repeats."""

    subject: Subject
    first: Measured
    second: Measured | None = None

    @property
    def simulated(self) -> bool:
        """Whether either recording is."""
        return self.first.simulated or bool(self.second and self.second.simulated)


def gather(recordings: Iterable[tuple[Subject, Measured]]) -> tuple[list[Member], list[str]]:
    """Make one member of each subject who has a group. Also return notes on who entered how."""
    by_person = defaultdict(list)
    for subject, measured in recordings:
        by_person[subject.person].append((subject, measured))
    members, ungrouped, torn = [], [], []
    # In a fixed order, so that the order of the files does not change the resamples.
    for _, own in sorted(by_person.items()):
        (subject, first), *later = own
        groups = list(dict.fromkeys(row.group for row, _ in own if row.group))
        if not groups:
            ungrouped.append(subject.id)
            continue
        if len(groups) > 1:
            torn.append(subject.id)
        repeats = (
            m for row, m in later if row.group in ("", groups[0]) and m.digest != first.digest
        )
        members.append(Member(replace(subject, group=groups[0]), first, next(repeats, None)))
    several = sum(len(by_person[member.subject.person]) > 1 for member in members)
    notes = [
        *name_some("Left out, for want of a group, {}", "subject", ungrouped),
        *name_some("Counted only in the first of their groups, {}", "subject", torn),
        *_repeated_notes(members),
    ]
    if several:
        notes.append(
            f"Of {count(several, 'subject')} with several recordings, the first is compared."
        )
    return members, notes + _recording_notes([member.first for member in members])


def _repeated_notes(members: Sequence[Member]) -> list[str]:
    ids = Counter(member.subject.id for member in members)
    digests = Counter(member.first.digest for member in members)
    return [
        *name_some(
            "Counted as one person in each study that lists them, {}",
            "subject",
            [name for name, times in ids.items() if times > 1],
        ),
        *name_some(
            "The same readings stand under different names, so check {}",
            "subject",
            [member.subject.id for member in members if digests[member.first.digest] > 1],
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
        "Often at the sensor's limit, so every measure may be off: {}.": sum(
            one.is_bounded for one in recordings
        ),
    }
    return [words.format(count(n, "recording")) for words, n in counts.items() if n]
