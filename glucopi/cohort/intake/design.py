"""The design of a study: who was recorded at which visit, and who is counted out and why.

Everything else is worked out from it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from glucopi.cohort.intake.choices import Choices, Cut
from glucopi.cohort.intake.enrolment import Enrolment, Entry
from glucopi.cohort.intake.measured import Measured, find_copies
from glucopi.cohort.intake.subjects import Person, Subject
from glucopi.cohort.intake.visit_order import VisitOrder, Windows, order_visits
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import name_a_few
from glucopi.trace import Window

Role: TypeAlias = Literal[
    "counted",
    "repeat",
    "other group",
    "no group",
    "too short",
    "unlabelled",
    "unlisted",
    "failed",
    "missing",
]
"""A repeat is a further recording of one person and visit. The later roles are counted out."""

EVERYONE = "all"
"""The one group of a study that gives none."""


@dataclass(frozen=True)
class DesignRow:
    """One recording of one person at one visit, or a row of the list that has none.

    Attributes:
        reason: Why it is not counted.
        entry: Its number among the enrolment's entries; -1 for a missing one.
    """

    name: str
    subject: Subject
    role: Role
    reason: str = ""
    measured: Measured | None = None
    days_available: float = 0.0
    cut: Cut = field(default_factory=Cut)
    entry: int = -1


@dataclass(frozen=True)
class Member:
    """One person who is counted.

    Attributes:
        first: The recording by which groups are compared: of the baseline, or else the earliest.
        second: Another of the same visit, which shows how well each measure repeats.
        visits: Their recording at each visit.
        entry: The number of ``first`` among the enrolment's entries.
    """

    subject: Subject
    first: Measured
    second: Measured | None = None
    visits: Mapping[str, Measured] = field(default_factory=dict)
    entry: int = -1

    @property
    def simulated(self) -> bool:
        """Whether any of the recordings is."""
        recordings = (self.first, self.second, *self.visits.values())
        return any(one.simulated for one in recordings if one)


@dataclass(frozen=True)
class Design:
    """A study's design.

    Attributes:
        rows: Each person's together, in the order of the visits.
        order: Of the visits. There are none if hardly any two people share one.
        baseline: Empty with no visits.
        intake_notes: Where the files and their list disagree.
    """

    rows: tuple[DesignRow, ...]
    order: VisitOrder
    baseline: str
    choices: Choices
    intake_notes: tuple[str, ...] = ()

    @property
    def visits(self) -> tuple[str, ...]:
        """From first to last."""
        return self.order.visits

    @property
    def later_visits(self) -> list[str]:
        """Those that are set against the baseline."""
        return [visit for visit in self.visits if visit != self.baseline]

    @cached_property
    def groups(self) -> list[str]:
        """Those in which someone is counted, by name."""
        return sorted({member.subject.group for member in self.members})

    @cached_property
    def members(self) -> list[Member]:
        """Everyone who is counted."""
        by_person = _by_person(self.having("counted", "repeat"))
        return [self._member(rows) for rows in by_person.values()]

    @cached_property
    def counts(self) -> Counter[tuple[str, str]]:
        """The number of people who are counted, by group and visit."""
        return Counter((row.subject.group, row.subject.visit) for row in self.having("counted"))

    @property
    def left_out(self) -> tuple[str, ...]:
        """Each recording that is missing or failed, with the reason."""
        rows = (*self.having("missing"), *self.having("failed"))
        return tuple(f"{row.name}: {row.reason}" for row in rows)

    def having(self, *roles: Role) -> list[DesignRow]:
        """Return the rows that have one of some roles."""
        return [row for row in self.rows if row.role in roles]

    def _member(self, rows: Sequence[DesignRow]) -> Member:
        counted = [row for row in rows if row.role == "counted"]
        first = next((row for row in counted if row.subject.visit == self.baseline), counted[0])
        same_visit = _recordings(row for row in rows if row.subject.visit == first.subject.visit)
        copies = find_copies(same_visit)
        repeats = [one for at, one in enumerate(same_visit) if at > 0 and at not in copies]
        by_visit = {row.subject.visit: row.measured for row in counted if row.measured}
        second = repeats[0] if repeats else None
        return Member(first.subject, same_visit[0], second, by_visit, first.entry)


def make_design(enrolment: Enrolment[Measured], choices: Choices) -> Design:
    """Decide what each recording counts as.

    The order of the files and rows matters only for visits whose dates prove no order.

    Raises:
        GlucopiError: No recording is of the baseline that was asked for.
    """
    rows = _first_roles(enrolment, choices)
    readable = [row for row in rows if row.measured and row.role != "unlisted"]
    order = _order_of(readable)
    rank = {visit: place for place, visit in enumerate(order.visits)}

    decided = []
    for own in _by_person(rows).values():
        decided += _decide_for_person(own, rank)
    require_baseline(choices.baseline, order.visits)
    baseline = choices.baseline or next(iter(order.visits), "")
    return Design(tuple(decided), order, baseline, choices, tuple(enrolment.notes))


def design_of(recordings: Iterable[tuple[Subject, Measured]], baseline: str = "") -> Design:
    """Make the design of recordings that are measured already, and whose subjects are known."""
    entries = [Entry(subject.wanted, subject, measured) for subject, measured in recordings]
    return make_design(Enrolment(entries), Choices(baseline=baseline))


def require_baseline(baseline: str, visits: Sequence[str]) -> None:
    """Refuse a baseline that was asked for and is not there."""
    if not baseline or baseline in visits:
        return
    quoted = [f"“{visit}”" for visit in visits]
    advice = f"Choose among {name_a_few(quoted)}." if visits else "Add a column named visit."
    raise GlucopiError(f"No recording is of the baseline “{baseline}”. {advice}")


def windows_by_person(rows: Iterable[DesignRow]) -> dict[Person, Windows]:
    """Return each person's days at each visit: the earliest, if they have several."""
    dated = [(row.measured.window, row.subject) for row in rows if row.measured]
    windows: dict[Person, dict[str, Window]] = defaultdict(dict)
    for window, subject in sorted(dated, key=lambda pair: (pair[0].first, pair[0].last)):
        if subject.visit:
            windows[subject.person].setdefault(subject.visit, window)
    return dict(windows)


def _first_roles(enrolment: Enrolment[Measured], choices: Choices) -> list[DesignRow]:
    """Count out the recordings that cannot count, whatever else their person has."""
    has_groups = any(entry.subject.group for entry in enrolment.entries)
    rows = [DesignRow(row.wanted, row, "missing", why) for row, why in enrolment.missing]
    for number, entry in enumerate(enrolment.entries):
        subject, measured = entry.subject, entry.outcome
        role: Role = "counted"
        reason = ""
        if entry.why_left_out:
            role, reason = "unlabelled", entry.why_left_out
        elif enrolment.has_list and not (entry.has_id or subject.group):
            role, reason = "unlisted", "The list has no row for it."
        elif measured is None:
            role, reason = "failed", entry.error or "It has not been measured yet."
        elif has_groups and not subject.group:
            role, reason = "no group", "It has no group."
        elif measured.days < choices.min_days:
            role, reason = "too short", f"It has under {choices.min_days:g} days of readings."
        if not has_groups:
            subject = replace(subject, group=EVERYONE)
        available = entry.days_available
        rows.append(
            DesignRow(entry.name, subject, role, reason, measured, available, entry.cut, number)
        )
    return rows


def _order_of(rows: Sequence[DesignRow]) -> VisitOrder:
    """Order the visits. Labels that hardly any two people share, such as dates, are no visits."""
    people = windows_by_person(rows)
    sizes = Counter(visit for windows in people.values() for visit in windows)
    unshared = sum(size == 1 for size in sizes.values())
    most_of_one_person = max(map(len, people.values()), default=0)
    most_are_unshared = unshared > len(sizes) / 2
    # One person alone may well have many visits that nobody shares.
    has_far_more_than_anyone = len(sizes) > 2 * most_of_one_person
    if most_are_unshared and has_far_more_than_anyone:
        return VisitOrder((), is_proven=False)
    as_listed = (row.subject.visit for row in rows if row.subject.visit)
    return order_visits(as_listed, list(people.values()))


class _Precedence(NamedTuple):
    """Sorts a person's rows, so that of each visit the one that should count comes first."""

    visit: int
    is_unreadable: bool
    is_under_another_visit_too: bool
    sensors_worn_before: int
    name: str


def _by_precedence(rows: Sequence[DesignRow], rank: Mapping[str, int]) -> list[DesignRow]:
    usable = [row for row in rows if row.role == "counted"]
    misplaced = _copies_across_visits(usable)
    last_days = [one.window.last for one in _recordings(usable)]

    def precedence(row: DesignRow) -> _Precedence:
        measured = row.measured
        # Sensors that were worn together have the same count, and so go by their files' names.
        worn_before = sum(end < measured.window.first for end in last_days) if measured else 0
        return _Precedence(
            visit=rank.get(row.subject.visit, len(rank)),
            is_unreadable=measured is None,
            is_under_another_visit_too=row.entry in misplaced,
            sensors_worn_before=worn_before,
            name=row.name,
        )

    return sorted(rows, key=precedence)


def _decide_for_person(rows: Sequence[DesignRow], rank: Mapping[str, int]) -> list[DesignRow]:
    """Count one recording of each visit, in the group of the person's first."""
    decided, group, visits = [], "", set[str]()
    for row in _by_precedence(rows, rank):
        if row.role == "counted":
            group = group or row.subject.group
            has_named_visit = any(visit in rank for visit in visits)
            if row.subject.group != group:
                row = replace(row, role="other group", reason=f"The person counts in {group}.")
            elif not row.subject.visit and has_named_visit:
                row = replace(row, role="unlabelled", reason="It has no visit.")
            elif row.subject.visit in visits:
                row = replace(row, role="repeat", reason="Another recording of theirs counts.")
            else:
                visits.add(row.subject.visit)
        decided.append(row)
    return decided


def _copies_across_visits(rows: Sequence[DesignRow]) -> set[int]:
    """Find a person's entries whose readings stand under another of their visits too."""
    copies = set()
    for copy, original in find_copies(_recordings(rows)).items():
        if rows[copy].subject.visit != rows[original].subject.visit:
            copies |= {rows[copy].entry, rows[original].entry}
    return copies


def _recordings(rows: Iterable[DesignRow]) -> list[Measured]:
    return [row.measured for row in rows if row.measured]


def _by_person(rows: Iterable[DesignRow]) -> dict[Person, list[DesignRow]]:
    """Gather each person's rows, with the people by id, so that resamples are always the same."""

    def by_id(row: DesignRow) -> tuple[str, str, str]:
        subject = row.subject
        return subject.study, subject.site, subject.hidden_key or subject.id.casefold()

    by_person = defaultdict(list)
    for row in sorted(rows, key=by_id):
        by_person[row.subject.person].append(row)
    return by_person
