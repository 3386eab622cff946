"""Whose each row of a table is. Reading one person and reading everyone both go by this."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Indices
from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.people.headings import find_label_columns, holds_names, is_about_people
from glucopi.readers.people.labels import (
    as_label,
    filled_for_each,
    key_of,
    label_rows,
    labels_only_first_rows,
    number_combinations,
)

_FEWEST_ROWS_EACH = 10
"""With fewer rows for each of its cells, a column lists people or rows, not their readings."""
_MOSTLY = 0.9
"""If more of an id's rows than this have a site, its blank ones are slips."""


class Owners(NamedTuple):
    """Each row's person. The same id in another study or at another site is another person.

    Attributes:
        ids: A row that names nobody is blank here.
        places: The columns ``study`` and ``site``, as far as the table has them.
        numbers: The same for all the rows of one person.
    """

    ids: Column
    places: dict[str, Column]
    numbers: Indices


def named_people(table: Table) -> Column | None:
    """Return the column whose heading says that it holds the person of each reading."""
    named = [
        column
        for column in table.columns
        if is_about_people(column.heading)
        and len(column.labels) <= table.row_count / _FEWEST_ROWS_EACH
        and _is_about_every_row(column, table)
    ]

    def preference(column: Column) -> tuple[int, bool]:
        # Of an id and a name that say the same, the id.
        return count_people(column), not holds_names(column.heading, column.labels)

    return max(named, key=preference, default=None)


def count_people(ids: Column) -> int:
    """Count a column's different ids, whatever their case."""
    return len({label.casefold() for label in ids.labels if label})


def find_owners(pieces: Sequence[Table], id_pieces: Sequence[Column]) -> Owners:
    """Tell the people apart, given a table's pieces and the column of ids in each."""
    ids = label_rows([_without_sensor_dates(piece) for piece in id_pieces], key_of)
    by_id = number_combinations(ids)
    positions = find_label_columns([column.heading for column in pieces[0].columns])
    places: dict[str, Column] = {}
    for name in ("study", "site"):
        if name in positions:
            column = label_rows(column_pieces(pieces, positions[name]), as_label, by_id)
            places[name] = _without_stray_blanks(column, by_id)
    return Owners(ids, places, number_combinations(ids, *places.values()))


def column_pieces(pieces: Sequence[Table], position: int) -> list[Column]:
    """Return one column of each of a table's pieces."""
    return [piece.columns[position] for piece in pieces]


def _without_stray_blanks(places: Column, by_id: Indices) -> Column:
    """Fill in a few of an id's rows. Many may be someone else's, of a site that has no label."""
    labelled_share = np.bincount(by_id, places.filled) / np.bincount(by_id)
    is_mostly_labelled = labelled_share[by_id] > _MOSTLY
    codes = np.where(is_mostly_labelled, filled_for_each(by_id, places).codes, places.codes)
    return replace(places, codes=codes)


def _without_sensor_dates(ids: Column) -> Column:
    """The R package cgmanalysis puts the sensor's start and end below the one person's ID."""
    if ids.filled[3:].any():
        return ids
    labels = ["" if ":" in cell and pattern_of(cell) else cell for cell in ids.labels]
    return replace(ids, labels=labels)


def _is_about_every_row(column: Column, table: Table) -> bool:
    """Whether a column is filled in most rows, in long blocks, or just where each block begins.

    A vendor's column of foods' names is neither, nor is cgmanalysis's id over two dates.
    """
    rows_filled, ids = column.filled.sum(), len(set(column.codes[column.filled].tolist()))
    is_in_blocks = ids > 1 and rows_filled >= ids * _FEWEST_ROWS_EACH
    if column.filled.mean() > 0.5 or (is_in_blocks and "name" not in column.heading):
        return True
    if not (column.filled[0] and column.filled[3:].any() and labels_only_first_rows(column)):
        return False
    is_once_each = ids == rows_filled
    return is_once_each or "visit" in find_label_columns([one.heading for one in table.columns])
