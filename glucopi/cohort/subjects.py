"""Whose each recording is, as a subjects.csv or a table of several people says."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from glucopi.common.errors import ReadError
from glucopi.common.wording import count, name_a_few
from glucopi.readers import MISSING, read_rows

SUBJECT_LIST = "subjects.csv"

_LABELS = ("file", "subject", "id", "study", "group", "visit")
_LONGEST_LABEL = 60
_MOST_NUMERIC_COLUMNS = 100
_NUMBER = re.compile(r"[-+−]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Subject:
    """A row: a recording, and whose it is.

    Attributes:
        file: Empty for a row that is about a person of a table.
        numbers: Its cells of the numeric columns.
        folder: That of its list, from which ``file`` is a path.
    """

    file: str
    id: str
    study: str = ""
    group: str = ""
    numbers: Mapping[str, float] = field(default_factory=dict)
    visit: str = ""
    folder: str = ""

    @property
    def person(self) -> tuple[str, str]:
        """What two recordings of one person share. Studies number their people separately."""
        return self.study, self.id.casefold()

    @property
    def wanted(self) -> str:
        """The recording that this row asks for, in words."""
        return self.file or f"subject {self.id} {self.visit}".strip()

    def is_of(self, studies: Collection[str]) -> bool:
        """Whether the row is of one of some studies, or none is named."""
        return not studies or self.study in studies


class SubjectList(NamedTuple):
    """The rows, and what was wrong with any column."""

    rows: tuple[Subject, ...] = ()
    notes: tuple[str, ...] = ()

    def joined(self, other: "SubjectList") -> "SubjectList":
        """Return the rows and notes of both."""
        return SubjectList((*self.rows, *other.rows), (*dict.fromkeys(self.notes + other.notes),))


def read_subjects(content: bytes, folder: str = "") -> SubjectList:
    """Read a list. Its column of people is headed ``subject`` or, as in iglu's tables, ``id``."""
    rows = {
        f"line {line}": {"subject": row.get("id", ""), **row}
        for line, row in read_rows(content, ("subject",), instead=("id",))
    }
    for place, row in rows.items():
        if not row["subject"]:
            raise ReadError(f"{place.capitalize()} has no subject. Fill it in, or delete the row.")
    return to_subjects(rows, folder)


def to_subjects(rows: Mapping[str, Mapping[str, str]], folder: str = "") -> SubjectList:
    """Make a list of some rows of cells, each under the words that name its place."""
    numbers, notes = _numeric_columns(rows)
    subjects = (
        Subject(
            row.get("file", "").replace("\\", "/"),
            row["subject"],
            row.get("study", ""),
            as_group(row.get("group", "")),
            {name: column[place] for name, column in numbers.items() if place in column},
            _as_visit(row.get("visit", "")),
            folder,
        )
        for place, row in rows.items()
    )
    return SubjectList(tuple(subjects), tuple(notes))


def as_group(text: str) -> str:
    """Spell a group's name in one way, so that "Type  2" and "type 2" are one group."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    name = " ".join(unicodedata.normalize("NFC", printable).split())
    return "" if name in MISSING else name.lower()[:_LONGEST_LABEL]


def order_visits(rows: Iterable[Subject]) -> tuple[str, ...]:
    """List the visits by their first appearance or, if all are numbers, by size."""
    visits = [*dict.fromkeys(row.visit for row in rows if row.visit)]
    are_numbers = all(map(_NUMBER.fullmatch, visits))
    return tuple(sorted(visits, key=_as_number) if are_numbers else visits)


def name_some(words: str, noun: str, names: Sequence[str]) -> list[str]:
    """Make a note that counts some things at the last ``{}`` and names a few, if there are any."""
    before, _, after = words.rpartition("{}")
    return [f"{before}{count(len(names), noun)}{after}: {name_a_few(names)}."] if names else []


def _as_visit(text: str) -> str:
    return f"{_as_number(text):.15g}" if _NUMBER.fullmatch(text) else as_group(text)


def _as_number(cell: str) -> float:
    return float(cell.replace(",", ".").replace("−", "-"))


def _numeric_columns(
    rows: Mapping[str, Mapping[str, str]],
) -> tuple[dict[str, dict[str, float]], list[str]]:
    columns: dict[str, dict[str, float]] = {}
    notes = []
    for name in next(iter(rows.values()), {}):
        cells = {place: row[name] for place, row in rows.items() if row[name] not in MISSING}
        odd = [place for place, cell in cells.items() if not _NUMBER.fullmatch(cell)]
        if name in ("", *_LABELS) or len(odd) >= len(cells) / 2:
            continue
        commas = {place: cell for place, cell in cells.items() if "," in cell}
        unused = f"The column {name[:_LONGEST_LABEL]} is not correlated"
        if odd:
            notes.append(f"{unused}: {odd[0]} is not a number. Correct or empty that cell.")
        elif commas and all(map(_THOUSANDS.fullmatch, commas.values())):
            notes.append(
                f"{unused}: the comma on {next(iter(commas))} may mark thousands or decimals. "
                "Write thousands with no mark, and decimals with a point."
            )
        elif len(columns) == _MOST_NUMERIC_COLUMNS:
            notes.append(f"Only the first {_MOST_NUMERIC_COLUMNS} numeric columns are correlated.")
            break
        else:
            columns[name] = {place: _as_number(cell) for place, cell in cells.items()}
    return columns, notes
