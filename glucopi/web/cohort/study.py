"""A tab's files and all that the user has said about them, as a study."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

from glucopi.cohort.compare import NoControlError, Results, compare_design
from glucopi.cohort.intake import (
    EVERYONE,
    Choices,
    Design,
    Enrolment,
    Entry,
    SubjectList,
    enrol,
    in_several_groups,
    make_design,
    require_baseline,
)
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import count, name_some
from glucopi.reference import HEALTHY, MOST_GROUPS, Reference
from glucopi.web.state.workspace import CohortFile, Placed


@dataclass(frozen=True)
class Labels:
    """What the user has said about the files.

    Attributes:
        lists: By the name of the zip or table that each came in; a loose one has no name.
        typed: The groups typed on the page, by the file's ``label``. They go before the list's.
        control: Empty until one is chosen.
    """

    lists: Mapping[str, SubjectList] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
    control: str = ""
    choices: Choices = field(default_factory=Choices)

    @property
    def listed(self) -> SubjectList:
        """All the lists as one."""
        return reduce(SubjectList.joined, self.lists.values(), SubjectList())

    @property
    def for_every_study(self) -> Choices:
        """The choices by which a file is measured, whichever study is on show."""
        return replace(self.choices, studies=())


@dataclass(frozen=True)
class Cohort:
    """The files, and whose they are."""

    files: tuple[CohortFile, ...]
    labels: Labels

    @cached_property
    def enrolment(self) -> Enrolment[Placed]:
        """Every file with its subject, in the list's order."""
        return self._enrol(self.labels.for_every_study)

    @cached_property
    def entries(self) -> dict[str, Entry[Placed]]:
        """The entries by their file's id. A file's further visits have a number after it."""
        entries: dict[str, Entry[Placed]] = {}
        for number, entry in enumerate(self.enrolment.entries):
            own_id = self.file_of(entry).id
            entries[f"{own_id}-{number}" if own_id in entries else own_id] = entry
        return entries

    @cached_property
    def studies(self) -> list[str]:
        """The studies that have a readable file."""
        return sorted({one.subject.study for one in self.enrolment.entries if one.outcome} - {""})

    @property
    def choices(self) -> Choices:
        """The choices in force. That of a study which has gone is void."""
        is_there = any(study in self.studies for study in self.labels.choices.studies)
        return self.labels.choices if is_there else self.labels.for_every_study

    @cached_property
    def chosen(self) -> Enrolment[Placed]:
        """The chosen study's files."""
        return self._enrol(self.choices) if self.choices.studies else self.enrolment

    @cached_property
    def design(self) -> Design:
        """The chosen study's design. A baseline that it lacks stops only the comparison."""
        measured = self.chosen.keeping(lambda placed: placed.measured)
        try:
            return make_design(measured, self.choices)
        except GlucopiError:
            return make_design(measured, replace(self.choices, baseline=""))

    @property
    def control(self) -> str:
        """The group that was chosen as the control, or else the usual one."""
        return self.labels.control or HEALTHY

    @property
    def groups(self) -> list[str]:
        """The groups that the user has named, the control first."""
        named = [group for group in self.design.groups if group != EVERYONE]
        return sorted(named, key=lambda name: name != self.control)

    def file_of(self, entry: Entry[Placed]) -> CohortFile:
        """Return an entry's file, or the first if its rows are in several."""
        return self.files[entry.places[0]]

    def require_measured(self) -> None:
        """Refuse to give results while some of them are out of date."""
        if self.enrolment.pending:
            waiting = count(len(self.enrolment.pending), "recording")
            raise GlucopiError(f"Measuring {waiting} anew. That takes a moment.")

    def compare(self, reference: Reference) -> Results:
        """Compare the groups and visits, or say what the page needs first."""
        self.require_measured()
        if len(self.groups) > MOST_GROUPS:
            raise GlucopiError(
                f"There are {len(self.groups)} groups, and this page draws {MOST_GROUPS}. "
                "Merge some, or use glucopi compare."
            )
        require_baseline(self.labels.choices.baseline, self.design.visits)
        try:
            return compare_design(self.design, self.labels.control, reference)
        except NoControlError:
            need = f"Nobody is in the group “{self.control}”. Choose the control group above."
            raise GlucopiError(" ".join([need, *in_several_groups(self.design)])) from None

    def _enrol(self, choices: Choices) -> Enrolment[Placed]:
        taken = [file.taken for file in self.files]
        enrolment = enrol(taken, self.labels.listed, choices, bare_names=True)
        entries, overruled = [], []
        for entry in enrolment.entries:
            listed_group = entry.subject.group
            group = self.labels.typed.get(self.file_of(entry).label, listed_group)
            if listed_group not in ("", group):
                overruled.append(entry.name)
            if group != listed_group:
                entry = replace(entry, subject=replace(entry.subject, group=group))
            entries.append(entry)
        notes = name_some("A group typed here goes before the list's for {}", "file", overruled)
        return replace(enrolment, entries=entries, notes=[*enrolment.notes, *notes])
