"""Give each recording its subject, so that every file and every row is accounted for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any, Generic, TypeVar

from glucopi.cohort.intake.aliases import Aliases
from glucopi.cohort.intake.choices import Choices, Cut
from glucopi.cohort.intake.matching import Claim, Origin, match
from glucopi.cohort.intake.sharing import share_within_people, with_sites_filled
from glucopi.cohort.intake.subjects import Subject, SubjectList
from glucopi.cohort.intake.taken import LONGEST_SEAM, Failure, Outcome, Taken
from glucopi.common.errors import ReadError
from glucopi.common.wording import name_some

_Other = TypeVar("_Other")


@dataclass(frozen=True)
class Entry(Generic[Outcome]):
    """One subject's days of one recording, and the outcome or else the reason that there is none.

    Attributes:
        places: Of the recording's pieces, among the recordings as they were given. Most have one.
        has_id: Whether a list or a table names its subject. If not, its file's name stands in.
        error: Why it could not be read or measured.
        why_left_out: For rows of a table that lack an id or a visit, that in words.
        days_available: That the whole recording's readings add up to.
    """

    name: str
    subject: Subject
    outcome: Outcome | None
    places: tuple[int, ...] = ()
    cut: Cut = field(default_factory=Cut)
    has_id: bool = True
    error: str = ""
    why_left_out: str = ""
    days_available: float = 0.0


@dataclass(frozen=True)
class Enrolment(Generic[Outcome]):
    """The entries in the order of their list, and where the files and the list disagree.

    Attributes:
        missing: Each row that has no recording, and why.
        pending: The cuts that are still to be worked on, by the places of the recording's pieces.
    """

    entries: Sequence[Entry[Outcome]]
    has_list: bool = False
    missing: Sequence[tuple[Subject, str]] = ()
    notes: Sequence[str] = ()
    pending: Mapping[tuple[int, ...], Sequence[Cut]] = field(default_factory=dict)

    def keeping(self, part: Callable[[Outcome], _Other]) -> "Enrolment[_Other]":
        """Keep only one part of each outcome."""
        entries: list[Entry[_Other]] = []
        for entry in self.entries:
            fields: dict[str, Any] = vars(entry) | {
                "outcome": entry.outcome and part(entry.outcome)
            }
            entries.append(Entry(**fields))
        return Enrolment(entries, self.has_list, self.missing, self.notes, self.pending)


def enrol(
    taken: Sequence[Taken[Outcome]],
    listed: SubjectList,
    choices: Choices,
    *,
    bare_names: bool = False,
) -> Enrolment[Outcome]:
    """Match recordings and rows, and keep those of the chosen studies."""
    aliases = Aliases([one.origin for one in taken])
    origins = aliases.origins
    matching = match(listed.rows, origins, bare_names=bare_names)
    claims = [claim for claim in matching.claims if not taken[claim.place].why_left_out]
    subjects = with_sites_filled([claim.subject for claim in claims])
    subjects = share_within_people(subjects, with_sites_filled(listed.rows))
    claims = [claim._replace(subject=one) for claim, one in zip(claims, subjects, strict=True)]
    _require_studies(choices, [*listed.rows, *subjects])

    entries = []
    recordings = _join_pieces(claims, taken)
    for claim, places in recordings:
        further = tuple(origins[place].identity for place in places[1:])
        cut = choices.cut_for(claim.subject)._replace(further_pieces=further)
        entries.append(_entry(origins[places[0]].name, claim.subject, taken, places, cut))
    claimed = {claim.place for claim in claims}
    for place, subject in _stand_ins(origins, claimed).items():
        entry = _entry(origins[place].name, subject, taken, (place,), choices.cut_for(None))
        entries.append(replace(entry, has_id=bool(entry.why_left_out and subject.id)))
    entries = [entry for entry in entries if entry.subject.is_of(choices.studies)]

    pending = defaultdict(list)
    for entry in entries:
        if entry.outcome is None and not (entry.error or entry.why_left_out):
            pending[entry.places].append(entry.cut)
    missing = [
        (aliases.for_row(row), why) for row, why in matching.missing if row.is_of(choices.studies)
    ]
    absent = [row.wanted for row, _ in missing]
    unclaimed = sorted(set(range(len(origins))) - claimed - matching.disputed)
    strays = [origins[place].file for place in unclaimed if not taken[place].why_left_out]
    notes = [
        *name_some("No recording was found for {} of the list", "row", absent),
        *name_some("The list has no row for {}", "file", strays if listed.rows else []),
        *matching.notes,
        *listed.notes,
        *_possibly_blended(recordings, taken),
        *aliases.notes,
    ]
    return Enrolment(entries, bool(listed.rows), missing, notes, dict(pending))


def _possibly_blended(
    recordings: Sequence[tuple[Claim, tuple[int, ...]]], taken: Sequence[Taken[Outcome]]
) -> list[str]:
    """Note the recordings of tables that may be two wears, or two people who share an id."""
    joined, uneven = [], []
    for (place, subject, is_from_table), places in recordings:
        if len(places) > 1:
            joined.append(subject.at_visit)
        elif is_from_table and taken[place].is_uneven and not any(subject.days):
            uneven.append(subject.at_visit)
    notes = [
        *name_some("Rows of several tables were joined, in {}", "recording", joined),
        *name_some("There is a gap of days or a second series in {}", "recording", uneven),
    ]
    advice = "If one id stands for two people or two wears, tell them apart by site or visit."
    return [f"{note} {advice}" for note in notes]


def _require_studies(choices: Choices, rows: Sequence[Subject]) -> None:
    for study in choices.studies:
        if not any(row.is_of([study]) for row in rows):
            raise ReadError(f"The subjects are of no study {study!r}. Check the name.")


def _join_pieces(
    claims: Sequence[Claim], taken: Sequence[Taken[Outcome]]
) -> list[tuple[Claim, tuple[int, ...]]]:
    """Give each claim the places of its recording, which may go on from one table to the next."""
    alike = defaultdict(list)
    for number, (place, subject, is_from_table) in enumerate(claims):
        span = taken[place].span
        if is_from_table and span:
            alike[subject.person, subject.group, subject.visit, subject.days].append((span, number))
    places = {number: [claim.place] for number, claim in enumerate(claims)}
    for pieces in alike.values():
        pieces.sort()
        (_, end), opening = pieces[0]
        for (first, last), number in pieces[1:]:
            if timedelta(0) < first - end <= LONGEST_SEAM:
                places[opening] += places.pop(number)
            else:
                opening = number
            end = last
    return [(claims[number], tuple(own)) for number, own in places.items()]


def _stand_ins(origins: Sequence[Origin], claimed: set[int]) -> dict[int, Subject]:
    """Make a subject for each recording that has none. A file's name stands in for an id."""
    subjects, times_seen = {}, Counter[str]()
    for place, origin in enumerate(origins):
        if place in claimed:
            continue
        if origin.own and not origin.is_whole_file:
            subjects[place] = replace(origin.own, file=origin.file)
            continue
        times_seen[origin.file.casefold()] += 1
        times = times_seen[origin.file.casefold()]
        name = f"{origin.file} ({times})" if times > 1 else origin.file
        subjects[place] = Subject(origin.file, name)
    return subjects


def _entry(
    name: str, subject: Subject, taken: Sequence[Taken[Outcome]], places: tuple[int, ...], cut: Cut
) -> Entry[Outcome]:
    own = taken[places[0]]
    outcome = own.outcomes.get(cut)
    return Entry(
        f"{name}, {subject.visit}" if any(subject.days) and subject.visit else name,
        subject,
        None if isinstance(outcome, Failure) else outcome,
        places,
        cut,
        error=outcome.reason if isinstance(outcome, Failure) else own.error,
        why_left_out=own.why_left_out,
        days_available=round(sum(taken[place].days for place in places), 1),
    )
