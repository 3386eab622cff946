"""Store a tab's cohort. Its list of files is kept apart from their readings, which few need."""

import secrets
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from glucopi.cohort.intake import Cut, Failure, Origin, SubjectList, Taken, file_name
from glucopi.common.errors import GlucopiError
from glucopi.entrance import Opened
from glucopi.web.cohort.study import Cohort, Labels
from glucopi.web.state.packing import pack, unpack
from glucopi.web.state.tab import SHELVES, Tab
from glucopi.web.state.workspace import CohortFile, Placed, Workspace

MOST_FILES = 1000
TOO_MANY = f"A tab holds at most {MOST_FILES:,} recordings. For more, use glucopi compare."
GONE = "That file is no longer in the cohort. Add it again."
_FILES_IN_A_ROW = 10
"""So many go on one shelf before the next is chosen, so that a request rewrites few shelves."""


class Arrival(NamedTuple):
    """A recording's figures, and its readings packed for their shelf; empty if it failed."""

    taken: Taken[Placed]
    packed: bytes = b""

    @classmethod
    def of(cls, taken: Taken[Placed], opened: Opened) -> "Arrival":
        """Keep all of the readings, since a list that comes later may ask for other days."""
        return cls(taken, zlib.compress(pack(opened), 1))


@dataclass
class Delivery:
    """What one request adds to a cohort.

    Attributes:
        lists: By the name of the zip or table that each came in; a loose one has no name.
        superseded: The files, zips and tables that have come again. All that they held goes.
    """

    arrivals: list[Arrival] = field(default_factory=list)
    lists: dict[str, SubjectList] = field(default_factory=dict)
    superseded: list[str] = field(default_factory=list)


def load_cohort(tab: Tab) -> Cohort:
    """Return a tab's cohort."""
    return Cohort(tab.load_cohort(), tab.load_part("labels") or Labels())


def add_files(tab: Tab, delivery: Delivery) -> list[str]:
    """List files, and adopt lists. Return the names of the files that a corrected one replaced."""
    corrected: list[str] = []

    def change(cohort: Cohort, shelves: Shelves) -> Cohort:
        corrected.clear()
        labels = _with_lists(cohort.labels, delivery.lists)
        rows_by_name = Counter(map(file_name, {row.file for row in labels.listed.rows}))
        files = {}
        for old in cohort.files:
            if any(_is_part_of(old, name) for name in delivery.superseded):
                shelves.put(old.id, b"")
            else:
                files[old.id] = old
        for taken, packed in delivery.arrivals:
            new = CohortFile(_apart_from_good_ones(taken, files.values()))
            is_listed_once = rows_by_name[file_name(taken.origin.file)] == 1
            replaced = _find_replaced(new, files.values(), is_listed_once=is_listed_once)
            if replaced and not replaced.taken.error and replaced.taken.span != taken.span:
                corrected.append(taken.origin.name)
            new = replace(new, id=replaced.id if replaced else shelves.new_id(files))
            files[new.id] = new
            shelves.put(new.id, packed)
        if len(files) > MOST_FILES:
            raise GlucopiError(TOO_MANY)
        return Cohort(tuple(files.values()), labels)

    _update(tab, change, upload=True)
    return corrected


def add_outcomes(tab: Tab, outcomes: Mapping[str, Mapping[Cut, Placed | Failure]]) -> None:
    """Add what came of cutting some files in further ways, by the files' ids."""

    def change(cohort: Cohort, _shelves: Shelves) -> Cohort:
        files = [
            replace(file, taken=file.taken.with_outcomes(outcomes.get(file.id, {})))
            for file in cohort.files
        ]
        return Cohort(tuple(files), cohort.labels)

    _update(tab, change)


def remove_file(tab: Tab, file: str) -> None:
    """Remove one file, with its readings."""

    def change(cohort: Cohort, shelves: Shelves) -> Cohort:
        typed = dict(cohort.labels.typed)
        for removed in (one for one in cohort.files if one.id == file):
            shelves.put(removed.id, b"")
            typed.pop(removed.label, None)
        files = tuple(one for one in cohort.files if one.id != file)
        return Cohort(files, replace(cohort.labels, typed=typed) if files else _no_choices(cohort))

    _update(tab, change)


def relabel(tab: Tab, change: Callable[[Cohort], Labels]) -> None:
    """Change what is said about the files."""
    _update(tab, lambda cohort, _shelves: Cohort(cohort.files, change(cohort)))


def clear(tab: Tab) -> None:
    """Remove the files and all that was said about them."""
    parts = dict.fromkeys(("cohort", "labels", *SHELVES))
    tab.update_parts(lambda now: (replace(now, cohort_size=0, cohort_revision=""), parts))


class Shelves:
    """The parts of the store that hold readings, loaded as they are needed."""

    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self._filling: list[str] = []
        self._loaded: dict[str, dict[str, bytes]] = {}
        self.changed: dict[str, dict[str, bytes]] = {}

    def new_id(self, ids: Collection[str]) -> str:
        """Make an id, which begins with its shelf. That is the emptiest one."""
        if not self._filling:
            sizes = Counter(one[0] for one in ids)
            self._filling = [min(SHELVES, key=sizes.__getitem__)] * _FILES_IN_A_ROW
        return self._filling.pop() + secrets.token_hex(8)

    def get(self, file: str) -> Opened:
        """Return a file's readings, or its saved analysis."""
        packed = self._shelf_of(file).get(file)
        if packed is None:
            raise GlucopiError(GONE)
        opened: Opened = unpack(zlib.decompress(packed))
        return opened

    def put(self, file: str, content: bytes) -> None:
        """Store a file's readings, or remove them if there are none."""
        shelf = self.changed[file[0]] = self._shelf_of(file)
        if content:
            shelf[file] = content
        else:
            shelf.pop(file, None)

    def _shelf_of(self, file: str) -> dict[str, bytes]:
        if file[0] not in self._loaded:
            self._loaded[file[0]] = self._tab.load_part(file[0]) or {}
        return self._loaded[file[0]]


def _update(tab: Tab, change: Callable[[Cohort, Shelves], Cohort], *, upload: bool = False) -> None:
    def apply(workspace: Workspace) -> tuple[Workspace, Mapping[str, object]]:
        before, shelves = load_cohort(tab), Shelves(tab)
        after = change(before, shelves)
        parts: dict[str, object] = {"labels": None if after.labels == Labels() else after.labels}
        if after.files is not before.files:
            parts["cohort"] = after.files
        revision = secrets.token_hex(8) if after.files or after.labels.lists else ""
        changed = replace(workspace, cohort_size=len(after.files), cohort_revision=revision)
        return changed, parts | shelves.changed

    tab.update_parts(apply, upload=upload)


def _no_choices(cohort: Cohort) -> Labels:
    """What was chosen about the last files must not hold for the next ones."""
    return Labels(cohort.labels.lists)


def _is_part_of(file: CohortFile, name: str) -> bool:
    return file.origin.file == name or file.origin.file.startswith(f"{name}/")


def _apart_from_good_ones(taken: Taken[Placed], files: Iterable[CohortFile]) -> Taken[Placed]:
    """Rename a file that failed, if a list could take it for a good one of the same name."""
    good_ones = (file.origin.identity for file in files if not file.taken.error)
    if taken.error and taken.origin.identity in good_ones:
        return replace(taken, origin=Origin(f"{taken.origin.name}, dropped again"))
    return taken


def _find_replaced(
    new: CohortFile, files: Iterable[CohortFile], *, is_listed_once: bool
) -> CohortFile | None:
    """Find the file that a new one of the same name corrects or repeats.

    Two people's exports may have the same name too, so the name alone is not enough.
    """
    for old in files:
        if old.origin.file != new.origin.file or old.origin.identity != new.origin.identity:
            continue
        if old.taken.error or is_listed_once or new.shares_readings_with(old):
            return old
    return None


def _with_lists(labels: Labels, new: Mapping[str, SubjectList]) -> Labels:
    lists = dict(labels.lists)
    for source, subjects in new.items():
        if subjects.rows:
            lists = {name: one for name, one in lists.items() if _can_stay(one, name, source)}
        lists[source] = subjects
    not_empty = {name: one for name, one in lists.items() if one.rows or one.notes}
    return replace(labels, lists=not_empty)


def _can_stay(old: SubjectList, old_source: str, new_source: str) -> bool:
    """Whether a list stays beside a new one. A loose list, which has no source, stands alone."""
    has_only_notes = not old.rows
    return has_only_notes or bool(old_source and new_source)
