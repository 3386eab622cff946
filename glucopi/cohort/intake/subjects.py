"""Whose each recording is, as a list of subjects or a table of everyone says."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple, TypeAlias

from glucopi.cohort.intake.covariates import Cells, read_covariates
from glucopi.common.errors import ReadError
from glucopi.common.names import PATIENT_KINDS
from glucopi.common.wording import capital, join_words, name_some
from glucopi.metrics import PatientKind, as_patient_kind
from glucopi.readers import (
    MISSING,
    as_kind_of_patient,
    as_label,
    as_visit,
    find_label_columns,
    fold_heading,
    holds_names,
    is_about_people,
    key_of,
    read_days,
    read_rows,
)

Person: TypeAlias = tuple[str, str, str]
"""What all the recordings of one person share: their study, their site and the key of their id."""

SUBJECT_LIST = "subjects.csv"
_LABELS = ("file", "subject", "study", "site", "group", "visit", "patient", "from", "to")
_PATH_HEADINGS = ("filename", "file_name", "path", "file_path")


@dataclass(frozen=True)
class Subject:
    """A row: a recording, and whose it is.

    Attributes:
        file: Empty for a row that is about a person of a table.
        numbers: Its cells of the numeric columns.
        folder: That of its list, from which ``file`` is a path.
        texts: Its cells of the other columns.
        days: The first and the last day to measure; None for one that is not given.
        hidden_key: If a table's id may be a name, all that is kept of it. ``id`` is then a number.
    """

    file: str
    id: str
    study: str = ""
    group: str = ""
    numbers: Mapping[str, float] = field(default_factory=dict)
    visit: str = ""
    folder: str = ""
    site: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)
    patient: PatientKind | None = None
    days: tuple[date | None, date | None] = (None, None)
    hidden_key: str = ""

    @cached_property
    def key(self) -> str:
        """What all spellings of the id share."""
        return self.hidden_key or key_of(self.id)

    @property
    def person(self) -> Person:
        """Who this is. Studies and sites number their people separately."""
        return self.study.casefold(), self.site, self.key

    @property
    def name(self) -> str:
        """The id, with the site if there is one."""
        return f"{self.id} of site {self.site}" if self.site else self.id

    @property
    def at_visit(self) -> str:
        """The name, with the visit if there is one."""
        return f"{self.name} at “{self.visit}”" if self.visit else self.name

    @property
    def wanted(self) -> str:
        """The recording that this row asks for, in words."""
        return self.file or f"subject {self.name} {self.visit}".strip()

    def is_of(self, studies: Collection[str]) -> bool:
        """Whether the row is of one of some studies, or none is named."""
        return not studies or self.study.casefold() in {study.casefold() for study in studies}


class SubjectList(NamedTuple):
    """The rows, and what was wrong with any column."""

    rows: tuple[Subject, ...] = ()
    notes: tuple[str, ...] = ()

    def joined(self, other: "SubjectList") -> "SubjectList":
        """Return the rows and notes of both."""
        notes = dict.fromkeys(self.notes + other.notes)
        return SubjectList(self.rows + other.rows, tuple(notes))


def read_subjects(content: bytes, folder: str = "") -> SubjectList:
    """Read a list, under any of the usual headings."""
    rows = _rows_by_label(content)
    for place, row in rows.items():
        if not row["subject"]:
            raise ReadError(f"{capital(place)} has no subject. Fill it in, or delete the row.")
    subjects = to_subjects(rows, folder)
    texts = [row.texts for row in subjects.rows]
    names = dict.fromkeys(name for own in texts for name in own)
    dividing = [name for name in names if len({own.get(name) for own in texts}) > 1]
    return subjects.joined(SubjectList(notes=unused_note(dividing)))


def labels_of_rows(content: bytes) -> list[Cells]:
    """Return each row's labels unchecked, to tell whether a file is a list; else no rows."""
    try:
        rows = _rows_by_label(content, is_strict=False).values()
    except ReadError:
        return []
    return [{label: row[label] for label in _LABELS if label in row} for row in rows]


def to_subjects(rows: Mapping[str, Cells], folder: str = "") -> SubjectList:
    """Make a list of some rows of cells, each under the words that name its place."""
    covariates = read_covariates(rows, _LABELS)
    days = _read_days(rows)
    subjects = [
        Subject(
            file=row.get("file", "").replace("\\", "/"),
            id=row["subject"],
            study=row.get("study", ""),
            group=as_label(row.get("group", "")),
            numbers=covariates.numbers[place],
            visit=as_visit(row.get("visit", "")),
            folder=folder,
            site=as_label(row.get("site", "")),
            texts=covariates.texts[place],
            patient=_read_patient(place, row.get("patient", "")),
            days=days[place],
        )
        for place, row in rows.items()
    ]
    return SubjectList(tuple(subjects), covariates.notes)


def unused_note(headings: Sequence[str]) -> tuple[str, ...]:
    """Name the columns that divide the people or their rows, but play no part in the design."""
    notes = name_some("The design does not use {}", "column", headings)
    advice = "If one gives the subject, group, visit or site, head it so."
    return tuple(f"{note} {advice}" for note in notes)


def _rows_by_label(content: bytes, *, is_strict: bool = True) -> dict[str, Cells]:
    """Read a list's lines, with each label's column under the label's own name."""
    lines = dict(read_rows(content, ("subject",), _has_subject, is_strict=is_strict))
    headings = list(next(iter(lines.values()), {}))
    if not headings:
        return {}
    names = _label_headings({name: [row[name] for row in lines.values()] for name in headings})
    for heading in headings:
        # Another column that bears a label's name must not take that label's place.
        names.setdefault(heading, f"other_{heading}" if heading in _LABELS else heading)
    return {
        f"line {line}": {names[heading]: cell for heading, cell in row.items()}
        for line, row in lines.items()
    }


def _has_subject(headings: list[str]) -> bool:
    people = [name for name in headings if is_about_people(fold_heading(name))]
    # A line above the header may hold a name or an id too, but hardly a label beside it.
    has_label = "file" in headings or bool(find_label_columns(headings))
    return "subject" in headings or "id" in headings or (bool(people) and has_label)


def _label_headings(columns: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Say which label each of a list's headings stands for, given its cells."""
    headings = list(columns)
    label_of = {headings[at]: label for label, at in find_label_columns(headings).items()}
    label_of |= {name: name for name in ("file", "from", "to") if name in columns}
    paths = [name for name in _PATH_HEADINGS if name in columns]
    if paths and "file" not in columns:
        label_of[paths[0]] = "file"
    if any(map(as_kind_of_patient, columns.get("patient", ()))):
        label_of["patient"] = "patient"

    def drawbacks(heading: str) -> tuple[bool, ...]:
        cells = list(columns[heading])
        numbers_the_rows = any(cells == _counting(first, len(cells)) for first in (0, 1))
        # Headings are compared on the first drawback, and on each next one only if they tie.
        return heading != "subject", holds_names(heading, cells), numbers_the_rows, heading != "id"

    people = [one for one in headings if one not in label_of and is_about_people(fold_heading(one))]
    if not people:
        raise ReadError("The list has no column of ids. Head it subject.")
    return label_of | {min(people, key=drawbacks): "subject"}


def _counting(first: int, length: int) -> list[str]:
    return [str(number) for number in range(first, first + length)]


def _read_patient(place: str, cell: str) -> PatientKind | None:
    if cell not in MISSING and not as_kind_of_patient(cell):
        kinds = join_words(PATIENT_KINDS, "or")
        raise ReadError(f"{capital(place)} has an unknown kind of patient. Write {kinds}.")
    return as_patient_kind(as_kind_of_patient(cell) or None)


def _read_days(rows: Mapping[str, Cells]) -> dict[str, tuple[date | None, date | None]]:
    """Read the columns from and to together, since one date may settle the order of all."""
    cells = {row.get(end, "") for row in rows.values() for end in ("from", "to")} - set(MISSING)
    day_of = dict(zip(cells, read_days(list(cells)), strict=True)) if cells else {}
    days = {}
    for place, row in rows.items():
        given = [row.get(end, "") for end in ("from", "to")]
        first, last = map(day_of.get, given)
        if any(cell in day_of and day_of[cell] is None for cell in given):
            raise ReadError(f"{capital(place)}: from or to is no date. Write it as YYYY-MM-DD.")
        if first and last and first > last:
            raise ReadError(f"{capital(place)}: from is after to. Swap the two dates.")
        days[place] = first, last
    return days
