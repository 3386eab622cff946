"""Pair the rows of a list with recordings: files by their path, and a table's people by id."""

import math
import posixpath
import unicodedata
from collections import ChainMap, Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from glucopi.cohort.subjects import SUBJECT_LIST, Subject, name_some


class Origin(NamedTuple):
    """Where a recording comes from. ``own`` is what a table of several people says of it."""

    file: str
    own: Subject | None = None

    @property
    def name(self) -> str:
        """What tells it from every other recording, for people."""
        if self.own is None:
            return self.file
        return f"{self.file}: {', '.join(filter(None, (self.own.id, self.own.visit)))}"


class Matching(NamedTuple):
    """The outcome of pairing.

    Attributes:
        subjects: By the place of each recording that has a row, or a table that speaks for it.
        missing: Each row that has no recording, and why.
    """

    subjects: dict[int, Subject]
    missing: list[tuple[Subject, str]]
    notes: list[str]


def match(rows: Sequence[Subject], origins: Sequence[Origin], *, bare_names: bool) -> Matching:
    """Pair rows and recordings. A browser gives ``bare_names``, without their folders."""
    files = {at: origin.file for at, origin in enumerate(origins) if origin.own is None}
    fitting = _fitting_files(rows, files, bare_names=bare_names)
    claims = Counter(at for places in fitting.values() for at in places)
    found = {row: at[0] for row, at in fitting.items() if len(at) == 1 and claims[at[0]] == 1}
    subjects = {at: replace(rows[row], file=files[at]) for row, at in found.items()}
    used, rows_of = set(found), defaultdict(list)
    for place, row in enumerate(rows):
        rows_of[row.id.casefold()].append(place)
    conflicts, unlisted = [], []
    for at, (file, own) in enumerate(origins):
        if own is not None:
            places = _rows_about(own, file, rows, rows_of[own.id.casefold()])
            subjects[at] = _with_rows(replace(own, file=file), [rows[place] for place in places])
            used.update(places)
            conflicts += [own.id] * (own.group not in ("", subjects[at].group))
            unlisted += [own.id] * (bool(rows) and not places and not own.group)
    tables = {_parts(file)[:1] for file, own in origins if own}
    repeated = {at for at in _repeated(rows) - used if _parts(rows[at].file)[:1] not in tables}
    missing = [
        (row, _why_missing(row, fitting.get(place)))
        for place, row in enumerate(rows)
        if place not in used and place not in repeated
    ]
    strays = [file for at, file in files.items() if at not in subjects and not claims[at]]
    notes = [
        *name_some(f"{SUBJECT_LIST} has no row for {{}}", "file", strays if rows else []),
        *name_some(f"{SUBJECT_LIST} has no row for {{}}", "subject", unlisted),
        *name_some(
            "Names are alike, so the file of {} is not known. Give each its path, or zip the "
            f"folders with {SUBJECT_LIST}",
            "row",
            [rows[place].file for place, at in fitting.items() if at and place not in used],
        ),
        *name_some(
            "Only the first row is used of {} listed more than once",
            "file",
            [*dict.fromkeys(rows[place].file for place in sorted(repeated))],
        ),
        *name_some("The list's group goes before the table's for {}", "subject", conflicts),
    ]
    return Matching(subjects, missing, notes)


def _fitting_files(
    rows: Sequence[Subject], files: dict[int, str], *, bare_names: bool
) -> dict[int, list[int]]:
    """List the files that each row could mean.

    A path that only ends like a row's will do if no row of its list has a nearer file. Otherwise
    an old copy in a subfolder would stand in for a file that is missing.
    """
    by_name = defaultdict(list)
    for at, file in files.items():
        by_name[_parts(file)[:1]].append(at)
    distances: dict[int, dict[int, float]] = {}
    for place in sorted(set(range(len(rows))) - _repeated(rows)):
        row = rows[place]
        if row.file:
            own = (
                (at, _distance(row, files[at], bare_names)) for at in by_name[_parts(row.file)[:1]]
            )
            distances[place] = {at: distance for at, distance in own if distance is not None}
    nearest: dict[str, float] = {}
    for place, own_distances in distances.items():
        folder = rows[place].folder
        nearest[folder] = min([nearest.get(folder, math.inf), *own_distances.values()])
    fitting = {}
    for place, own_distances in distances.items():
        places = [at for at, far in own_distances.items() if far == nearest[rows[place].folder]]
        # Where case matters to a system, it may be all that tells two files apart.
        fitting[place] = [at for at in places if files[at] == path_of(rows[place])] or places
    return fitting


def path_of(row: Subject) -> str:
    """Return the path of a row's file from the top of its study."""
    return posixpath.normpath(posixpath.join(row.folder, row.file))


def _distance(row: Subject, file: str, bare_names: bool) -> float | None:
    """Count the folders by which a file's path differs from a row's; None if it is another file."""
    given, wanted = _parts(file), _parts(row.file)
    if given == _parts(path_of(row)) or (bare_names and len(given) == 1 and not row.folder):
        return 0
    if given[: len(wanted)] != wanted[: len(given)]:
        return None
    return 0.5 + abs(len(given) - len(wanted))


def _parts(path: str) -> tuple[str, ...]:
    """Split a path from its end. macOS composes accents in its own way, and ignores case."""
    return PurePosixPath(unicodedata.normalize("NFC", path).casefold()).parts[::-1]


def _repeated(rows: Sequence[Subject]) -> set[int]:
    """Find the rows whose file an earlier row names."""
    firsts: dict[str, int] = {}
    named = ((place, path_of(row)) for place, row in enumerate(rows) if row.file)
    return {place for place, path in named if firsts.setdefault(path, place) != place}


def _rows_about(own: Subject, table: str, rows: Sequence[Subject], places: list[int]) -> list[int]:
    """Choose among the rows with a person's id: those that name the table, or else no file."""

    def agree(one: str, other: str) -> bool:
        return not one or not other or one == other

    fitting = [
        at for at in places if agree(rows[at].study, own.study) and agree(rows[at].visit, own.visit)
    ]
    naming = [at for at in fitting if _parts(rows[at].file)[:1] == _parts(table)[:1]]
    return naming or [at for at in fitting if not rows[at].file] or fitting


def _with_rows(own: Subject, rows: Sequence[Subject]) -> Subject:
    """Add what a list says to what a table does. Where its rows disagree, none is guessed."""

    def said(cells: Iterable[str]) -> str:
        distinct = set(cells) - {""}
        return distinct.pop() if len(distinct) == 1 else ""

    return replace(
        own,
        study=own.study or said(row.study for row in rows),
        group=said(row.group for row in rows) or own.group,
        visit=own.visit or said(row.visit for row in rows),
        numbers=dict(ChainMap(*(dict(row.numbers) for row in (*rows, own)))),
    )


def _why_missing(row: Subject, fitting: list[int] | None) -> str:
    if fitting:
        return "Several files have this name."
    return "There is no such file." if row.file else "No table has readings of this subject."
