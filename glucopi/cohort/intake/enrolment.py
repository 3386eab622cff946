"""Give each recording its subject, so that every file and every row is accounted for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar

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
    matching = match(listed.rows, aliases.origins, bare_names=bare_names)
    claims = [claim for claim in matching.claims if not taken[claim.place].why_left_out]
    claims = _with_blanks_filled(claims, listed.rows)
    _require_studies(choices, [*listed.rows, *(claim.subject for claim in claims)])

    recordings = _join_pieces(claims, taken)
    claimed = {claim.place for claim in claims}
    everyone = [
        *_claimed_entries(recordings, aliases.origins, taken, choices),
        *_unclaimed_entries(claimed, aliases.origins, taken, choices),
    ]
    entries = [entry for entry in everyone if entry.subject.is_of(choices.studies)]

    missing = [
        (aliases.for_row(row), why) for row, why in matching.missing if row.is_of(choices.studies)
    ]
    absent = [row.wanted for row, _ in missing]
    strays = _strays(taken, claimed | matching.disputed) if listed.rows else []
    notes = [
        *name_some("No recording was found for {} of the list", "row", absent),
        *name_some("The list has no row for {}", "file", strays),
        *matching.notes,
        *listed.notes,
        *_possibly_blended(recordings, taken),
        *aliases.notes,
    ]
    return Enrolment(entries, bool(listed.rows), missing, notes, _pending(entries))


def _with_blanks_filled(claims: Sequence[Claim], rows: Sequence[Subject]) -> list[Claim]:
    """Add to each claim's subject what other claims and the list's rows say of that person."""
    subjects = with_sites_filled([claim.subject for claim in claims])
    subjects = share_within_people(subjects, with_sites_filled(rows))
    return [claim._replace(subject=one) for claim, one in zip(claims, subjects, strict=True)]


def _claimed_entries(
    recordings: Sequence[tuple[Claim, tuple[int, ...]]],
    origins: Sequence[Origin],
    taken: Sequence[Taken[Outcome]],
    choices: Choices,
) -> Iterator[Entry[Outcome]]:
    for claim, places in recordings:
        further = tuple(origins[place].identity for place in places[1:])
        cut = choices.cut_for(claim.subject)._replace(further_pieces=further)
        yield _entry(origins[places[0]].name, claim.subject, taken, places, cut)


def _unclaimed_entries(
    claimed: set[int], origins: Sequence[Origin], taken: Sequence[Taken[Outcome]], choices: Choices
) -> Iterator[Entry[Outcome]]:
    for place, subject in _stand_ins(origins, claimed).items():
        entry = _entry(origins[place].name, subject, taken, (place,), choices.cut_for(None))
        # Rows of a table that lack only their visit still have their own id.
        yield replace(entry, has_id=bool(entry.why_left_out and subject.id))


def _strays(taken: Sequence[Taken[Outcome]], named: set[int]) -> list[str]:
    """List the files of the recordings that no row names."""
    unnamed = [one for place, one in enumerate(taken) if place not in named]
    return [one.origin.file for one in unnamed if not one.why_left_out]


def _pending(entries: Sequence[Entry[Outcome]]) -> dict[tuple[int, ...], list[Cut]]:
    pending = defaultdict(list)
    for entry in entries:
        if entry.outcome is None and not (entry.error or entry.why_left_out):
            pending[entry.places].append(entry.cut)
    return dict(pending)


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


class _Piece(NamedTuple):
    """The times of a person's first and last reading in one table, and the number of the claim."""

    start: datetime
    end: datetime
    claim: int


def _join_pieces(
    claims: Sequence[Claim], taken: Sequence[Taken[Outcome]]
) -> list[tuple[Claim, tuple[int, ...]]]:
    """Give each claim the places of its recording, which may go on from one table to the next."""
    pieces_by_recording = defaultdict(list)
    for number, (place, subject, is_from_table) in enumerate(claims):
        span = taken[place].span
        if is_from_table and span:
            whose = subject.person, subject.group, subject.visit, subject.days
            pieces_by_recording[whose].append(_Piece(*span, number))

    places_by_claim = {number: [claim.place] for number, claim in enumerate(claims)}
    for pieces in pieces_by_recording.values():
        pieces.sort()
        opening = pieces[0]
        for previous, piece in pairwise(pieces):
            if timedelta(0) < piece.start - previous.end <= LONGEST_SEAM:
                places_by_claim[opening.claim] += places_by_claim.pop(piece.claim)
            else:
                opening = piece
    return [(claims[number], tuple(places)) for number, places in places_by_claim.items()]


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
