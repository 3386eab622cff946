"""A tab's cohort. Its list of files is stored apart from their readings, which few need."""

import secrets
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import TypeAlias

from glucopi.analysis import Analysis
from glucopi.cohort import (
    USE_VISIT,
    Comparison,
    Entry,
    Measured,
    Study,
    SubjectList,
    compare_study,
    enrol,
    in_several_groups,
    name_some,
)
from glucopi.common.errors import GlucopiError
from glucopi.finding import ScoredPeriod, with_suggestion
from glucopi.reference import HEALTHY, MOST_GROUPS, Reference
from glucopi.web import uploads
from glucopi.web.state.packing import pack, unpack
from glucopi.web.state.patient import Patient
from glucopi.web.state.tab import SHELVES, Tab
from glucopi.web.state.workspace import CohortFile, Workspace

Placed: TypeAlias = tuple[CohortFile, Analysis | ScoredPeriod | None]
"""A file, and what is kept to open it: its saved analysis, or its days."""

MOST_FILES = 1000
TOO_MANY = f"A tab holds at most {MOST_FILES:,} recordings. For more, use glucopi compare."


@dataclass(frozen=True)
class Labels:
    """What the user has said about the files.

    Attributes:
        lists: By the name of the zip or table that each came in; a loose one has no name.
        typed: The groups typed on the page, by the file's id. They go before the list's.
        control: The control group.
        study: The one study to compare; empty for all.
    """

    lists: Mapping[str, SubjectList] = field(default_factory=dict)
    typed: Mapping[str, str] = field(default_factory=dict)
    control: str = HEALTHY
    study: str = ""


@dataclass(frozen=True)
class Cohort:
    """The files, and whose they are."""

    files: tuple[CohortFile, ...]
    labels: Labels

    @cached_property
    def whole(self) -> Study[Measured]:
        """Every file with its subject, in the list's order."""
        return self._enrol(())

    @cached_property
    def chosen(self) -> Study[Measured]:
        """The same for the chosen study."""
        return self._enrol([self.labels.study]) if self.labels.study in self.studies else self.whole

    @property
    def listed(self) -> list[tuple[CohortFile, Entry[Measured]]]:
        """Each file beside its entry."""
        return [(self.files[entry.place], entry) for entry in self.whole.entries]

    @cached_property
    def studies(self) -> list[str]:
        """The studies that have a readable file."""
        return sorted({entry.subject.study for entry in self.whole.entries if entry.outcome} - {""})

    @cached_property
    def groups(self) -> list[str]:
        """The chosen study's groups, the control first."""
        names = {entry.subject.group for entry in self.chosen.taken if entry.outcome} - {""}
        return sorted(names, key=lambda name: (name != self.labels.control, name))

    def compare(self, reference: Reference) -> Comparison:
        """Compare the groups, or say what the page needs first."""
        if len(self.groups) > MOST_GROUPS:
            raise GlucopiError(
                f"There are {len(self.groups)} groups, and this page draws {MOST_GROUPS}. "
                "Merge some, or use glucopi compare."
            )
        is_one_arm = len(self.groups) == 1 and len(self.chosen.visits) > 1
        if self.groups and self.labels.control not in self.groups and not is_one_arm:
            is_torn = bool(in_several_groups(entry.subject for entry in self.chosen.taken))
            raise GlucopiError(
                f"Nobody is in the group “{self.labels.control}”. Choose the control group above."
                + f" Some subjects are in two groups. {USE_VISIT}" * is_torn
            )
        return compare_study(self.chosen, self.labels.control, reference)

    def _enrol(self, studies: Collection[str]) -> Study[Measured]:
        results = [(file.origin, file.measured, file.error) for file in self.files]
        subjects = reduce(SubjectList.joined, self.labels.lists.values(), SubjectList())
        study = enrol(results, subjects, studies=studies, bare_names=True)
        entries, overruled = [], []
        for entry in study.entries:
            group = self.labels.typed.get(self.files[entry.place].id)
            if group is not None:
                overruled += [entry.name] * (entry.subject.group not in ("", group))
                entry = replace(entry, subject=replace(entry.subject, group=group))
            entries.append(entry)
        notes = name_some("A group typed here goes before the list's for {}", "file", overruled)
        return replace(study, entries=entries, notes=[*study.notes, *notes])


def load_cohort(tab: Tab) -> Cohort:
    """Return a tab's cohort."""
    return Cohort(tab.load_cohort(), tab.load_part("labels") or Labels())


def load_patients(tab: Tab, ids: Sequence[str]) -> Iterator[tuple[str, Patient]]:
    """Yield each of these files that is still there, as a new patient, a shelf at a time."""
    for shelf in {file[:1] for file in ids} & set(SHELVES):
        packed = tab.load_part(shelf) or {}
        for file in filter(packed.__contains__, ids):
            kept = unpack(zlib.decompress(packed[file]))
            if isinstance(kept, Analysis):  # a cohort has one reference, the tab's
                yield file, replace(uploads.resume(kept), saved_reference=None)
            else:
                yield file, uploads.begin(kept.recording, with_suggestion(kept))


def add_files(
    tab: Tab,
    placed: Sequence[Placed],
    lists: Mapping[str, SubjectList] | None = None,
    begun: Collection[str] = (),
) -> None:
    """List files, and adopt lists.

    A file that is dropped again takes its own place, and keeps its typed group. A zip or a table
    that is ``begun`` again replaces all that it held before.
    """
    packed = [zlib.compress(pack(kept), 1) if kept else b"" for _, kept in placed]

    def change(cohort: Cohort, shelves: _Shelves) -> Cohort:
        files = {file.id: file for file in cohort.files}
        for old in cohort.files:
            if any(
                old.origin.file == name or old.origin.file.startswith(f"{name}/") for name in begun
            ):
                shelves.put(files.pop(old.id).id, b"")
        for (file, _), content in zip(placed, packed, strict=True):
            same = (old.id for old in files.values() if file.replaces(old))
            file = replace(file, id=next(same, "") or shelves.new_id(files))
            files[file.id] = file
            shelves.put(file.id, content)
        if len(files) > MOST_FILES:
            raise GlucopiError(TOO_MANY)
        return Cohort(tuple(files.values()), _with_lists(cohort.labels, lists or {}))

    _update(tab, change, upload=True)


def remove_file(tab: Tab, file: str) -> None:
    """Remove one file, with its readings."""

    def change(cohort: Cohort, shelves: _Shelves) -> Cohort:
        if any(one.id == file for one in cohort.files):
            shelves.put(file, b"")
        typed = {one: group for one, group in cohort.labels.typed.items() if one != file}
        files = tuple(one for one in cohort.files if one.id != file)
        return Cohort(files, replace(cohort.labels, typed=typed))

    _update(tab, change)


def relabel(tab: Tab, change: Callable[[Cohort], Labels]) -> None:
    """Change what is said about the files."""
    _update(tab, lambda cohort, _shelves: Cohort(cohort.files, change(cohort)))


def clear(tab: Tab) -> None:
    """Remove the files and all that was said about them."""
    parts = dict.fromkeys(("cohort", "labels", *SHELVES))
    tab.update_parts(lambda now: (replace(now, cohort_size=0, cohort_revision=""), parts))


class _Shelves:
    """The parts of the store that hold readings, loaded as they are changed."""

    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self._filling: list[str] = []
        self.changed: dict[str, dict[str, bytes]] = {}

    def new_id(self, ids: Collection[str]) -> str:
        """Make an id, which begins with its shelf. The emptiest is filled a few files at a time."""
        if not self._filling:
            sizes = Counter(one[0] for one in ids)
            self._filling = [min(SHELVES, key=sizes.__getitem__)] * 10
        return self._filling.pop() + secrets.token_hex(8)

    def put(self, file: str, content: bytes) -> None:
        """Store a file's readings, or remove them if there are none."""
        if (shelf := file[0]) not in self.changed:
            self.changed[shelf] = self._tab.load_part(shelf) or {}
        self.changed[shelf].pop(file, None)
        self.changed[shelf] |= {file: content} if content else {}


def _update(
    tab: Tab, change: Callable[[Cohort, _Shelves], Cohort], *, upload: bool = False
) -> None:
    def apply(workspace: Workspace) -> tuple[Workspace, Mapping[str, object]]:
        before, shelves = load_cohort(tab), _Shelves(tab)
        after = change(before, shelves)
        parts: dict[str, object] = {"labels": after.labels != Labels() and after.labels}
        parts |= {} if after.files is before.files else {"cohort": after.files}
        revision = secrets.token_hex(8) if after.files or after.labels.lists else ""
        changed = replace(workspace, cohort_size=len(after.files), cohort_revision=revision)
        return changed, parts | shelves.changed

    tab.update_parts(apply, upload=upload)


def _with_lists(labels: Labels, new: Mapping[str, SubjectList]) -> Labels:
    """A loose list replaces all others. A zip's leaves only those of other zips."""
    lists = dict(labels.lists)
    for source, subjects in new.items():
        if subjects.rows:
            lists = {name: one for name, one in lists.items() if not one.rows or (name and source)}
        lists[source] = subjects
    return replace(labels, lists={name: one for name, one in lists.items() if any(one)})
