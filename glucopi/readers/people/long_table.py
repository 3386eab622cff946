"""Cut a table of several people into a table for each recording.

Each part then goes through the same steps as a file of its own, and so gives the same result.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Indices
from glucopi.common.errors import ReadError
from glucopi.common.wording import count, name_a_few
from glucopi.readers.cells.dates import proven_order
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.timestamps import parse_cells
from glucopi.readers.cells.values import is_number
from glucopi.readers.cells.vocabulary import fold_heading
from glucopi.readers.formats.plain.insulin_columns import names_doses
from glucopi.readers.options import Options
from glucopi.readers.people import other_columns
from glucopi.readers.people.headings import (
    as_kind_of_patient,
    find_label_columns,
    holds_names,
    is_about_people,
)
from glucopi.readers.people.labels import (
    BLANK,
    as_label,
    as_visit,
    filled_for_each,
    key_of,
    label_rows,
    number_combinations,
)
from glucopi.readers.people.owners import (
    Owners,
    column_pieces,
    count_people,
    find_owners,
    named_people,
)
from glucopi.readers.people.rows import KeptRows, cells_by_part, without_rows
from glucopi.trace import Recording


class TablePart(NamedTuple):
    """One recording of a table that holds several.

    Attributes:
        cells: Its ``subject``; its ``study``, ``site``, ``group``, ``visit`` and ``patient`` if the
            table has those; and its cell of each column of numbers or categories that never
            changes within a recording.
        read: Takes the options of ``glucopi.read``.
        hidden_key: If its id may be a name, the id's ``key_of``. ``subject`` is then a number.
        why_left_out: If these rows lack an id or a visit, that in words.
    """

    cells: Mapping[str, str]
    read: Callable[[Options], Recording]
    hidden_key: str = ""
    why_left_out: str = ""
    is_simulated: bool = False

    def to_recording(self, options: Options) -> Recording:
        """Read the part, and mark it as simulated if the table does."""
        recording = self.read(options)
        return replace(recording, simulated=recording.simulated or self.is_simulated)


class People(NamedTuple):
    """A table's recordings, and the headings of the columns that might have parted them further."""

    parts: list[TablePart]
    unused_columns: tuple[str, ...] = ()


def split_people(pieces: Sequence[Table], content: bytes, *, whole_people: bool = False) -> People:
    """Cut a table by person and, unless ``whole_people``, by group and visit.

    The parts come in the order of their first rows. There are none unless a heading names people.
    """
    id_column = named_people(pieces[0])
    if id_column is None:
        return People([])
    owners = find_owners(pieces, column_pieces(pieces, id_column.position))
    labels = _label_columns(pieces, owners)
    dividing = [] if whole_people else [labels[one] for one in ("group", "visit") if one in labels]
    part_of = _number_parts(owners, dividing)

    used = {column.position for column in labels.values()}
    others = [
        column.position
        for column in pieces[0].columns
        if column.position not in used and not is_about_people(column.heading)
    ]
    texts = {at: cells_by_part(column_pieces(pieces, at), part_of) for at in others}
    names = _headings_as_typed(pieces[0], content)
    numbers, categories = _constant_columns(texts, names)
    # A dose may be the same every night, and is still part of the recording.
    read = {at for at in texts if at not in numbers or names_doses(pieces[0].columns[at].heading)}

    headings, date_order = without_rows(pieces[0]), _proven_date_order(pieces)
    first_rows = np.unique(part_of, return_index=True)[1].tolist()
    parts = []
    for part, (row, size) in enumerate(zip(first_rows, np.bincount(part_of).tolist(), strict=True)):
        cells = {name: column.labels[column.codes[row]] for name, column in labels.items()}
        is_simulated = cells.pop("simulated", "").lower() in ("true", "1", "yes")
        kept = tuple(texts[at][part] if at in read else "" for at in range(len(names)))
        rows = KeptRows(headings, kept, size, date_order)
        constants = {names[at]: own[part] for at, own in (numbers | categories).items()}
        reason = _why_left_out(cells, size, needs_visit=not whole_people)
        parts.append(
            TablePart(constants | cells, rows.read, why_left_out=reason, is_simulated=is_simulated)
        )

    if holds_names(id_column.heading, owners.ids.labels):
        parts = _with_ids_hidden(parts)
    unused = [
        names[at] for at in others if other_columns.could_be_a_label(column_pieces(pieces, at))
    ]
    unused += [names[at] for at in _other_ids(pieces[0], id_column, used)]
    return People(parts, tuple(unused))


def by_position(read: Callable[[Options], Recording], people: int) -> People:
    """Make the parts of a file whose people only their traces tell apart."""
    numbers = range(1, people + 1)
    return People(
        [TablePart({"subject": f"person {n}"}, partial(_read_person, read, n)) for n in numbers]
    )


def part_of_subject(people: People, wanted: str) -> TablePart:
    """Find the one part that has an id."""
    named = [part for part in people.parts if not part.why_left_out]
    found = [part for part in named if key_of(part.cells["subject"]) == key_of(wanted)]
    if len(found) > 1:
        raise ReadError(
            "Several sites or studies have a subject of that id. Give the person's position "
            "instead, or take everyone with --all-people."
        )
    if not found:
        ids = name_a_few([part.cells["subject"] for part in named])
        raise ReadError(f"The table has no such subject. Give one of {ids}.")
    return found[0]


def _read_person(read: Callable[[Options], Recording], number: int, options: Options) -> Recording:
    return read(replace(options, person=number))


def _label_columns(pieces: Sequence[Table], owners: Owners) -> dict[str, Column]:
    """Return each row's subject, and whichever other labels the table has."""
    table = pieces[0]
    positions = find_label_columns([column.heading for column in table.columns])
    if simulated := table.column("simulated"):
        positions["simulated"] = simulated.position
    patient = table.column("patient")
    if patient and patient.mostly(as_kind_of_patient):
        positions["patient"] = patient.position

    labels = {"subject": owners.ids, **owners.places}
    for name, position in positions.items():
        if name in labels:
            continue
        own = column_pieces(pieces, position)
        if name != "visit":
            labels[name] = filled_for_each(
                owners.numbers, label_rows(own, as_label, owners.numbers)
            )
        elif any(piece.filled.any() for piece in own):
            # A row with no visit may be of the days between two, so it never gets one.
            labels[name] = label_rows(own, as_visit, owners.numbers)
    return labels


def _other_ids(table: Table, ids: Column, used: Collection[int]) -> list[int]:
    """Find the further columns of people that count fewer of them than the ids do."""
    return [
        column.position
        for column in table.columns
        if column.position not in used
        and is_about_people(column.heading)
        and 1 < count_people(column) < count_people(ids)
    ]


def _number_parts(owners: Owners, dividing: Sequence[Column]) -> Indices:
    """Number each row's part. The rows that name nobody are one part, whatever else they say."""
    is_named = owners.ids.filled
    columns = [
        replace(column, codes=np.where(is_named, column.codes, BLANK))
        for column in (*owners.places.values(), *dividing)
    ]
    return number_combinations(owners.ids, *columns)


def _constant_columns(
    texts: Mapping[int, Sequence[str]], names: Sequence[str]
) -> tuple[dict[int, list[str]], dict[int, list[str]]]:
    """Return each part's cell of the columns of numbers, and of those of categories."""
    numbers, categories = {}, {}
    for position, cells in texts.items():
        constants = other_columns.constants_of(cells)
        if constants is None:
            continue
        if other_columns.are_numbers(constants):
            numbers[position] = constants
        elif other_columns.are_categories(names[position], constants):
            categories[position] = constants
    return numbers, categories


def _why_left_out(cells: Mapping[str, str], rows: int, *, needs_visit: bool) -> str:
    if not cells["subject"]:
        return f"No id in {count(rows, 'row')}."
    if needs_visit and cells.get("visit") == "":
        return f"No visit in {count(rows, 'row')}."
    return ""


def _with_ids_hidden(parts: Sequence[TablePart]) -> list[TablePart]:
    """Number the people in order of appearance, and keep of each id only its key."""
    numbers: dict[str, int] = {}
    hidden = []
    for part in parts:
        if part.cells["subject"]:
            key = key_of(part.cells["subject"])
            number = numbers.setdefault(key, len(numbers) + 1)
            part = part._replace(
                cells={**part.cells, "subject": f"person {number}"}, hidden_key=key
            )
        hidden.append(part)
    return hidden


def _headings_as_typed(table: Table, content: bytes) -> list[str]:
    """Name the columns as subjects.csv would. Folding has parted a heading like HbA1c in two."""
    words = re.split(r'["\n\r,;\t|\ufeff]', content[:4096].decode(errors="replace"))
    typed = {fold_heading(word): word for word in words}
    return ["_".join(typed.get(one.heading, one.heading).lower().split()) for one in table.columns]


def _proven_date_order(pieces: Sequence[Table]) -> str | None:
    """One person's dates may leave the order of day and month open, and another's settle it."""
    columns = [column for piece in pieces for column in piece.columns]
    cells = [cell for column in columns for cell in column.sample if not is_number(cell)]
    return proven_order(parse_cells(cells))
