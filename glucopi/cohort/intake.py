"""The one way from files, folders, zips and tables to recordings and their list.

A study is a tree: opening an item gives a recording, or a bundle of further items. The command line
opens them on every core, and the Cohort page a few seconds' worth at a time.
"""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple, TypeAlias

from glucopi.cohort.matching import Origin, path_of
from glucopi.cohort.subjects import SUBJECT_LIST, SubjectList, read_subjects, to_subjects
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import (
    STUDY_BYTES,
    Part,
    is_workbook,
    read_bytes,
    read_everyone,
    read_part,
    zip_members,
    zip_names,
)
from glucopi.saved.files import Opened, open_file
from glucopi.trace import Recording

Content: TypeAlias = Path | bytes | Part | ReadError
Reader: TypeAlias = Callable[..., Recording | list[Part]]

_RECORDING_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".zip", ".gz", ".json", ".xml"}
_MOST_ROWS_A_SUBJECT = 10
"""A table with more is one of readings, whatever its name."""


class Item(NamedTuple):
    """A file, or one recording of a table. A zip within a zip is never a study of its own."""

    origin: Origin
    content: Content
    is_zipped: bool = False


class Bundle(NamedTuple):
    """What a folder, a zip or a table of several people holds, and its list if it has one."""

    items: list[Item]
    subjects: SubjectList = SubjectList()


def open_item(
    item: Item, options: Mapping[str, str], read: Reader = read_everyone, most: int = STUDY_BYTES
) -> Opened | Bundle:
    """Open an item that is at most so many bytes.

    Raises:
        ReadError: It cannot be read, or only with one of the options.
    """
    if isinstance(item.content, ReadError):
        raise item.content
    if isinstance(item.content, Part):
        return read_part(item.content, **options)
    content, name = read_bytes(item.content, most), item.origin.file
    members = [] if item.is_zipped or is_workbook(content) else zip_names(content)
    if any(map(_may_be_list, members)) and (bundle := open_zip(name, content, most)).subjects.rows:
        return bundle
    could_be_several = any(map(is_recording, members))
    try:
        # Some vendors export one person as a zip of several tables, so that is tried first.
        opened = open_file(content, partial(read, most_bytes=most, **options))
    except ReadError as error:
        is_about_one = isinstance(error, AmbiguousFileError) and error.option != "sheet"
        if is_about_one or not could_be_several:
            raise
        return open_zip(name, content, most)
    if not isinstance(opened, list):
        return opened
    return open_zip(name, content, most) if could_be_several else _people_of(name, opened)


def open_folder(folder: Path) -> Bundle:
    """List a folder's files, and those outside it that its list names."""
    paths = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    files = {name: path for name, path in paths.items() if _is_file(path)}
    list_name, subjects = find_list(files)
    taken = {files[name].resolve(): name for name in files if is_recording(name)}
    for name in (path_of(row) for row in subjects.rows if row.file):
        if _is_file(path := folder / name):
            taken[path.resolve()] = name
    names = sorted(set(taken.values()) - {list_name})
    return Bundle([Item(Origin(name), folder / name) for name in names], subjects)


def open_zip(name: str, content: bytes, most: int) -> Bundle:
    """List a zip's files, under its own name."""
    files = {
        str(PurePosixPath(name, path.lstrip("/"))): one for path, one in zip_members(content, most)
    }
    list_name, subjects = find_list(files)
    listed = {path_of(row) for row in subjects.rows}
    items = [
        Item(Origin(path), one, is_zipped=True)
        for path, one in files.items()
        if path != list_name and (path in listed or is_recording(path))
    ]
    return Bundle(items, subjects)


def find_list(files: Mapping[str, Content]) -> tuple[str, SubjectList]:
    """Find and read the topmost list among some files; an empty one if there is none."""
    names = [name for name in files if _may_be_list(name)]
    exact = [name for name in names if PurePosixPath(name).name.lower() == SUBJECT_LIST]
    lists = {name: one for name in _topmost(exact) or names if (one := as_list(name, files[name]))}
    if len(found := _topmost([*lists])) > 1:
        raise ReadError(
            f"There are {len(found)} lists of subjects side by side. Join them into one."
        )
    return (found[0], lists[found[0]]) if found else ("", SubjectList())


def as_list(name: str, content: Content) -> SubjectList | None:
    """Read a subjects.csv; or a file like ``subjects (1).xlsx``, if it turns out to be a list."""
    path = PurePosixPath(name)
    if not (_may_be_list(name) and isinstance(content, Path | bytes)):
        return None
    folder = str(path.parent) if path.parent.name else ""
    if path.name.lower() == SUBJECT_LIST:
        with naming(name):
            if not (subjects := read_subjects(read_bytes(content), folder)).rows:
                raise ReadError("The list has no rows. Give one for each recording.")
            return subjects
    with suppress(ReadError):
        subjects = read_subjects(read_bytes(content), folder)
        if 0 < len(subjects.rows) <= _MOST_ROWS_A_SUBJECT * len({row.id for row in subjects.rows}):
            return subjects
    return None


def is_recording(path: str) -> bool:
    """Whether a file of a study's folder may hold readings, by its name."""
    parts = PurePosixPath(path.lower())
    return (
        parts.suffix in _RECORDING_SUFFIXES and parts.name != SUBJECT_LIST and not _is_hidden(path)
    )


@contextmanager
def naming(path: str | os.PathLike[str] | None) -> Iterator[None]:
    """Say which of several files an error is about."""
    try:
        yield
    except AmbiguousFileError:
        raise
    except ReadError as error:
        raise ReadError(f"{path}: {error}" if path else str(error)) from None


def _people_of(name: str, parts: Sequence[Part]) -> Bundle:
    own = to_subjects({f"recording {n}": part.cells for n, part in enumerate(parts, start=1)})
    items = [Item(Origin(name, row), part) for row, part in zip(own.rows, parts, strict=True)]
    return Bundle(items, SubjectList(notes=own.notes))


def _may_be_list(name: str) -> bool:
    return "subjects" in PurePosixPath(name).stem.lower() and not _is_hidden(name)


def _is_hidden(path: str) -> bool:
    """macOS, Jupyter and Excel leave hidden copies and lock files beside the real ones."""
    parts = PurePosixPath(path.lower()).parts
    return any(part.startswith((".", "~$", "__macosx")) for part in parts)


def _topmost(names: Sequence[str]) -> list[str]:
    return [name for name in names if name.count("/") == min(one.count("/") for one in names)]


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False
