"""A study taken in: each recording with its subject, group and visit, and what became of it."""

import os
from collections import ChainMap, Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from glucopi.cohort.intake import Bundle, Item, find_list, naming, open_folder, open_item, open_zip
from glucopi.cohort.matching import Origin, match
from glucopi.cohort.subjects import (
    SUBJECT_LIST,
    Subject,
    SubjectList,
    name_some,
    order_visits,
    read_subjects,
)
from glucopi.common.errors import ReadError
from glucopi.common.parallel import explain, map_with_progress
from glucopi.readers import STUDY_BYTES, Source, is_workbook, read_bytes, zip_names
from glucopi.saved.files import Opened

_Outcome = TypeVar("_Outcome")


@dataclass(frozen=True)
class Entry(Generic[_Outcome]):
    """One recording, and its outcome or else the reason that there is none.

    Attributes:
        place: Among the recordings as they were given.
        has_id: Whether a list or a table names its subject. If not, its file's name stands in.
    """

    place: int
    name: str
    subject: Subject
    has_id: bool
    outcome: _Outcome | None
    error: str = ""


@dataclass(frozen=True)
class Study(Generic[_Outcome]):
    """The recordings in the order of their list, and where they and the list disagree."""

    entries: list[Entry[_Outcome]]
    visits: tuple[str, ...]
    has_list: bool
    missing: Sequence[tuple[Subject, str]]
    notes: Sequence[str]

    @property
    def taken(self) -> list[Entry[_Outcome]]:
        """The recordings that count. Beside a list, one that nothing is said of does not."""
        return [one for one in self.entries if one.has_id or one.subject.group or not self.has_list]

    @property
    def left_out(self) -> tuple[str, ...]:
        """Each of those that is missing or failed, with the reason."""
        failed = [(entry.name, entry.error) for entry in self.taken if entry.error]
        absent = [(row.wanted, why) for row, why in self.missing]
        return tuple(f"{name}: {why}" for name, why in (*absent, *failed))

    @property
    def problems(self) -> list[str]:
        """The notes, and a note on the recordings that failed."""
        failed = [entry.name for entry in self.taken if entry.error]
        return [
            *self.notes,
            *name_some("Left out, as unreadable or too short, {}", "recording", failed),
        ]


def enrol(
    results: Sequence[tuple[Origin, _Outcome | None, str]],
    subjects: SubjectList,
    *,
    studies: Collection[str] = (),
    bare_names: bool = False,
) -> Study[_Outcome]:
    """Give each recording its subject, and keep those of some studies; by default, all."""
    origins = [origin for origin, _, _ in results]
    matching = match(subjects.rows, origins, bare_names=bare_names)
    known = _with_each_persons_numbers(matching.subjects, subjects.rows)
    times_seen = Counter[str]()
    for at, (file, _) in enumerate(origins):
        if at not in matching.subjects:
            times_seen[file.casefold()] += 1
            times = times_seen[file.casefold()]
            known[at] = Subject(file, file + f" ({times})" * (times > 1))
    everyone = [*subjects.rows, *known.values()]
    if unknown := set(studies) - {row.study for row in everyone}:
        raise ReadError(f"The subjects are of no study {min(unknown)!r}. Check the name.")
    entries = [
        Entry(at, origins[at].name, subject, at in matching.subjects, *results[at][1:])
        for at, subject in known.items()
        if subject.is_of(studies)
    ]
    missing = [(row, why) for row, why in matching.missing if row.is_of(studies)]
    absent = [row.wanted for row, _ in missing]
    notes = [
        *name_some(f"No recording was found for {{}} of {SUBJECT_LIST}", "row", absent),
        *matching.notes,
        *subjects.notes,
    ]
    visits = order_visits(row for row in everyone if row.is_of(studies))
    return Study(entries, visits, bool(subjects.rows), missing, notes)


def take_in(
    source: Source,
    work: Callable[[Opened], _Outcome],
    *,
    subjects: Source | None = None,
    studies: Collection[str] = (),
    options: Mapping[str, str] | None = None,
    parallel: bool = False,
    check: Callable[[Sequence[Subject]], object] | None = None,
) -> Study[_Outcome]:
    """Open a folder, a zip or a table, and do some work on each recording.

    Args:
        subjects: A list, in place of any that comes with the source.
        check: May refuse the recordings' subjects, if they are all known before the work begins.
    """
    items, listed = _open_source(source, options or {})
    if subjects is not None:
        with naming(subjects if isinstance(subjects, str | os.PathLike) else None):
            listed = read_subjects(read_bytes(subjects))
    studies = [studies] if isinstance(studies, str) else studies
    known = match(listed.rows, [item.origin for item in items], bare_names=False).subjects
    if check and len(known) == len(items):
        check([row for row in (*listed.rows, *known.values()) if row.is_of(studies)])
    # The recordings of other studies are not opened, but their rows are not missing either.
    others = {at for at, row in known.items() if not row.is_of(studies)}
    results: list[tuple[Origin, _Outcome | None, str]] = [
        (items[at].origin, None, "") for at in others
    ]
    pending = [item for at, item in enumerate(items) if at not in others]
    for origin, outcome in work_through(pending, work, options or {}, parallel=parallel):
        if isinstance(outcome, SubjectList):
            listed = listed.joined(outcome) if subjects is None else listed
        elif isinstance(outcome, Failure):
            results.append((origin, None, outcome.reason))
        else:
            results.append((origin, outcome, ""))
    return enrol(results, listed, studies=studies)


class Failure(NamedTuple):
    """Why an item gave nothing."""

    reason: str


def work_through(
    items: Sequence[Item],
    work: Callable[[Opened], _Outcome],
    options: Mapping[str, str],
    *,
    parallel: bool,
) -> Iterator[tuple[Origin, _Outcome | Failure | SubjectList]]:
    """Yield each recording's outcome in order, and each list that is found on the way."""
    run: Callable[..., Iterable[_Outcome | Failure | Bundle]] = (
        map_with_progress if parallel else map
    )
    for item, outcome in zip(items, run(partial(_attempt, work, options), items), strict=True):
        if isinstance(outcome, Bundle):
            yield item.origin, outcome.subjects
            yield from work_through(outcome.items, work, options, parallel=parallel)
        else:
            yield item.origin, outcome


def _attempt(
    work: Callable[[Opened], _Outcome], options: Mapping[str, str], item: Item
) -> _Outcome | Failure | Bundle:
    try:
        opened = open_item(item, options)
        return opened if isinstance(opened, Bundle) else work(opened)
    except Exception as error:  # one recording must not cost the rest their results
        return Failure(explain(error))


def _open_source(source: Source, options: Mapping[str, str]) -> Bundle:
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if path and path.is_dir():
        return open_folder(path)
    with naming(path):
        content = read_bytes(source, STUDY_BYTES)
        if not is_workbook(content) and zip_names(content):
            return open_zip("", content, STUDY_BYTES)
        item = Item(Origin(path.name if path else "table"), content)
        if not isinstance(opened := open_item(item, options), Bundle):
            return Bundle([item])
    return opened._replace(subjects=opened.subjects.joined(_list_beside(path, opened)))


def _list_beside(table: Path | None, people: Bundle) -> SubjectList:
    """Take a list from a table's folder, if it is about any of the table's people."""
    if table is None:
        return SubjectList()
    name, subjects = find_list(
        {path.name: path for path in table.parent.iterdir() if path != table}
    )
    ids = {item.origin.own.id.casefold() for item in people.items if item.origin.own}
    if ids.isdisjoint(row.id.casefold() for row in subjects.rows):
        return SubjectList()
    return subjects.joined(SubjectList(notes=(f"The list {name} beside the table was used.",)))


def _with_each_persons_numbers(
    subjects: Mapping[int, Subject], rows: Sequence[Subject]
) -> dict[int, Subject]:
    """Fill in a recording's numbers from its subject's other rows."""
    numbers = defaultdict(list)
    for row in (*rows, *subjects.values()):
        numbers[row.person].append(dict(row.numbers))
    return {
        at: replace(own, numbers={**ChainMap(*numbers[own.person]), **own.numbers})
        for at, own in subjects.items()
    }
