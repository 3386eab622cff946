"""What a file of a study is: a list of subjects, one of our own outputs, or perhaps readings."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from glucopi.cohort.intake.subjects import SUBJECT_LIST, SubjectList, labels_of_rows, read_subjects
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.outputs import is_own_output
from glucopi.common.wording import name_a_few
from glucopi.readers import (
    MOST_LIST_BYTES,
    TablePart,
    as_kind_of_patient,
    find_label_columns,
    first_words,
    fold_heading,
    is_about_people,
    read,
    read_bytes,
)
from glucopi.trace import choose_window, why_unusable

Content: TypeAlias = Path | bytes | TablePart | ReadError

_RECORDING_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".zip", ".gz", ".json", ".xml"}
_LIST_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls"}
_MOST_ROWS_EACH = 3
"""A table with more for each person and visit is one of readings, whatever its name."""


def find_list(files: Mapping[str, Content]) -> tuple[str, SubjectList]:
    """Find and read the list among some files; an empty one if there is none.

    A subjects.csv goes before a name such as ``subjects (1).xlsx``, and that before any other.
    Of several alike, the topmost is taken.
    """
    by_rank: dict[int, list[str]] = {0: [], 1: [], 2: []}
    for name in files:
        by_rank[_rank(name)].append(name)
    for names in (_topmost(by_rank[0]), by_rank[1], by_rank[2]):
        lists = {name: as_list(name, files[name]) for name in names}
        found = _topmost([name for name in lists if lists[name].rows])
        if len(found) > 1:
            raise ReadError(
                f"There are {len(found)} lists of subjects side by side: {name_a_few(found)}. "
                f"Join them into one, or name the right one {SUBJECT_LIST}."
            )
        if found:
            return found[0], lists[found[0]]
    return "", SubjectList()


def as_list(name: str, source: Content) -> SubjectList:
    """Read a file if its columns show it to be a list. Any other gives no rows.

    Raises:
        ReadError: It is a list, but a line is faulty.
    """
    path = PurePosixPath(name)
    if not isinstance(source, Path | bytes) or _is_hidden(name):
        return SubjectList()
    folder = str(path.parent) if path.parent.name else ""
    with naming(name):
        if _rank(name) == 0:
            subjects = read_subjects(read_bytes(source), folder)
            if not subjects.rows:
                raise ReadError("The list has no rows. Give one for each recording.")
            return subjects
        content = _if_small(source) if path.suffix.lower() in _LIST_SUFFIXES else b""
        if _has_columns_of_a_list(name, content):
            return read_subjects(content, folder)
    return SubjectList()


def may_hold_readings(name: str, content: Content) -> bool:
    """Whether a file of a study's folder or zip is to be opened as a recording."""
    if not has_name_of_readings(name):
        return False
    if isinstance(content, Path | bytes):
        return not is_own_output(PurePosixPath(name).name, content)
    return True


def has_name_of_readings(name: str) -> bool:
    """Whether a file may hold readings, by its name alone."""
    path = PurePosixPath(name.lower())
    return path.suffix in _RECORDING_SUFFIXES and path.name != SUBJECT_LIST and not _is_hidden(name)


def is_named_as_a_list(name: str) -> bool:
    """Whether a file's name has "subjects" in it."""
    return "subjects" in PurePosixPath(name.lower()).stem


@contextmanager
def naming(path: str | os.PathLike[str] | None) -> Iterator[None]:
    """Say which of several files an error is about."""
    try:
        yield
    except AmbiguousFileError:
        raise
    except ReadError as error:
        raise ReadError(f"{path}: {error}" if path else str(error)) from None


def _has_columns_of_a_list(name: str, content: bytes) -> bool:
    is_named_so = is_named_as_a_list(name)
    if not (is_named_so or _has_words_of_a_list(content)):
        return False
    if is_own_output(PurePosixPath(name).name, content):
        return False
    rows = labels_of_rows(content)
    labels = rows[0].keys() - {"subject"} if rows else set()
    if not (labels or (rows and is_named_so)):
        return False
    distinct = {tuple(cell.casefold() for cell in row.values()) for row in rows}
    if len(rows) > _MOST_ROWS_EACH * len(distinct):
        return False
    # An id may also number the rows of one person's readings.
    return "file" in labels or not _is_a_recording(content)


def _has_words_of_a_list(content: bytes) -> bool:
    """Take a quick look, which saves parsing a thousand recordings."""
    words = [fold_heading(word) for word in first_words(content)]
    people = [word for word in words if is_about_people(word)]
    has_label = bool({"file", "from"}.intersection(words) or find_label_columns(words))
    has_kind_of_patient = "patient" in people and any(map(as_kind_of_patient, words))
    return bool(people) and (has_label or has_kind_of_patient)


def _is_a_recording(content: bytes) -> bool:
    with suppress(ReadError):
        recording = read(content)
        return not why_unusable(recording, choose_window(recording))
    return False


def _if_small(source: Path | bytes) -> bytes:
    with suppress(ReadError):
        return read_bytes(source, MOST_LIST_BYTES)
    return b""


def _rank(name: str) -> int:
    if PurePosixPath(name.lower()).name == SUBJECT_LIST:
        return 0
    return 1 if is_named_as_a_list(name) else 2


def _is_hidden(path: str) -> bool:
    """macOS, Jupyter and Excel leave hidden copies and lock files beside the real ones."""
    parts = PurePosixPath(path.lower()).parts
    return any(part.startswith((".", "~$", "__macosx")) for part in parts)


def _topmost(names: list[str]) -> list[str]:
    visible = [name for name in names if not _is_hidden(name)]
    depth = min((name.count("/") for name in visible), default=0)
    return [name for name in visible if name.count("/") == depth]
