"""Open files, folders, zips and tables.

A study is a tree: opening an item gives a recording, or a bundle of further items.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple, TypeAlias

from glucopi.cohort.intake.files import (
    Content,
    as_list,
    find_list,
    has_name_of_readings,
    is_named_as_a_list,
    may_hold_readings,
    naming,
)
from glucopi.cohort.intake.matching import Origin
from glucopi.cohort.intake.paths import path_of
from glucopi.cohort.intake.subjects import SUBJECT_LIST, SubjectList, to_subjects, unused_note
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.entrance import Opened, open_file
from glucopi.readers import (
    STUDY_BYTES,
    People,
    Source,
    TablePart,
    is_workbook,
    read_bytes,
    read_everyone,
    read_part,
    zip_members,
    zip_names,
)
from glucopi.trace import Recording

Reader: TypeAlias = Callable[..., Recording | People]


class Item(NamedTuple):
    """A file, or one recording of a table. A zip within a zip is never a study of its own."""

    origin: Origin
    content: Content
    is_zipped: bool = False


class Bundle(NamedTuple):
    """What a folder, a zip or a table of several people holds, and its list if it has one."""

    items: list[Item]
    subjects: SubjectList = SubjectList()


class OpenedItem(NamedTuple):
    """A recording or a saved analysis. Its origin now has whatever the file says of its person."""

    origin: Origin
    opened: Opened


def open_study(source: Source, options: Mapping[str, str], listed: SubjectList | None) -> Bundle:
    """Open a folder, a zip or a table. A list that is given takes the place of its own."""
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if path and path.is_dir():
        return open_folder(path, listed)
    with naming(path):
        content = read_bytes(source, STUDY_BYTES)
        if not is_workbook(content) and zip_names(content):
            return open_zip("", content, STUDY_BYTES, listed)
        item = Item(Origin(path.name if path else "table"), content)
        opened = open_item(item, options)
    if not isinstance(opened, Bundle):
        return Bundle([item], listed or SubjectList())
    listed = listed or _list_beside(path, opened)
    return opened._replace(subjects=opened.subjects.joined(listed))


def open_item(
    item: Item, options: Mapping[str, str], read: Reader = read_everyone, most: int = STUDY_BYTES
) -> OpenedItem | Bundle:
    """Open an item that is at most so many bytes.

    Raises:
        ReadError: It cannot be read, or only with one of the options.
    """
    if isinstance(item.content, ReadError):
        raise item.content
    if isinstance(item.content, TablePart):
        return OpenedItem(item.origin, read_part(item.content, **options))
    content, name = read_bytes(item.content, most), item.origin.file
    members = [] if item.is_zipped or is_workbook(content) else zip_names(content)
    if any(map(is_named_as_a_list, members)):
        bundle = open_zip(name, content, most)
        if bundle.subjects.rows:
            return bundle
    could_be_several = any(map(has_name_of_readings, members))
    try:
        # Some vendors export one person as a zip of several tables, so that is tried first.
        opened = open_file(content, partial(read, most_bytes=most, **options))
    except ReadError as error:
        is_about_one = isinstance(error, AmbiguousFileError) and error.option != "sheet"
        if is_about_one or not could_be_several:
            raise
        return open_zip(name, content, most)
    if not isinstance(opened, People):
        return OpenedItem(item.origin, opened)
    people = _people_of(name, opened)
    if len(people.items) > 1:
        return open_zip(name, content, most) if could_be_several else people
    origin = people.items[0].origin._replace(is_whole_file=True)
    return OpenedItem(origin, read_part(opened.parts[0], **options))


def open_folder(folder: Path, listed: SubjectList | None = None) -> Bundle:
    """List a folder's files, and those outside it that its list names."""
    paths = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*"))}
    files = {name: path for name, path in paths.items() if _is_file(path)}
    list_name, subjects = ("", listed) if listed else find_list(files)
    taken = {path.resolve(): name for name, path in files.items() if may_hold_readings(name, path)}
    for name in (path_of(row) for row in subjects.rows if row.file):
        if _is_file(folder / name):
            taken[(folder / name).resolve()] = name
    items = [Item(Origin(name), folder / name) for name in sorted(set(taken.values()))]
    return Bundle(_without_lists(items, list_name, subjects), subjects)


def open_zip(name: str, content: bytes, most: int, listed: SubjectList | None = None) -> Bundle:
    """List a zip's files, under its own name."""
    members = zip_members(content, most)
    files = {str(PurePosixPath(name, path.lstrip("/"))): one for path, one in members}
    list_name, subjects = ("", listed) if listed else find_list(files)
    named = {path_of(row) for row in subjects.rows}
    items = [
        Item(Origin(path), one, is_zipped=True)
        for path, one in files.items()
        if path in named or may_hold_readings(path, one)
    ]
    return Bundle(_without_lists(items, list_name, subjects), subjects)


def _without_lists(items: list[Item], list_name: str, subjects: SubjectList) -> list[Item]:
    """Take out the list that was found or, where one was given, the file that it came from."""
    named = {path_of(row) for row in subjects.rows}

    def is_the_list(item: Item) -> bool:
        if list_name:
            return item.origin.file == list_name
        if not subjects.rows or item.origin.file in named:
            return False
        try:
            return bool(as_list(item.origin.file, item.content).rows)
        except ReadError:
            return False

    return [item for item in items if not is_the_list(item)]


def _people_of(name: str, people: People) -> Bundle:
    cells = {f"recording {n}": part.cells for n, part in enumerate(people.parts, start=1)}
    own = to_subjects(cells)
    items = [
        Item(Origin(name, replace(row, hidden_key=part.hidden_key)), part)
        for row, part in zip(own.rows, people.parts, strict=True)
    ]
    return Bundle(items, SubjectList(notes=own.notes + unused_note(people.unused_columns)))


def _list_beside(table: Path | None, people: Bundle) -> SubjectList:
    """Take a list from a table's folder, if it is about any of the table's people.

    A table that has its own groups takes only a file with "subjects" in its name. Any other may be
    last year's results.
    """
    if table is None:
        return SubjectList()
    owners = [item.origin.own for item in people.items if item.origin.own]
    keys = {owner.key for owner in owners} | {replace(one, hidden_key="").key for one in owners}
    has_groups = any(owner.group for owner in owners)

    def is_about_them(path: Path) -> bool:
        if path.name.lower() == SUBJECT_LIST:
            return True  # so that a fault in it is reported
        if has_groups and not is_named_as_a_list(path.name):
            return False
        try:
            return not keys.isdisjoint(row.key for row in as_list(path.name, path).rows)
        except ReadError:
            return False

    beside = [path for path in table.parent.iterdir() if path != table and _is_file(path)]
    name, subjects = find_list({path.name: path for path in beside if is_about_them(path)})
    if keys.isdisjoint(row.key for row in subjects.rows):
        return SubjectList()
    return subjects.joined(SubjectList(notes=(f"The list {name} beside the table was used.",)))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False
