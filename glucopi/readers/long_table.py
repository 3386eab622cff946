"""Cut a table of several people into a table for each recording.

Each part then goes through the same steps as a file of its own, and so gives the same result.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from glucopi.common.arrays import Indices
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers.assemble import assemble
from glucopi.readers.cells.table import BATCH, Column, Table, TableBuilder
from glucopi.readers.cells.values import is_number
from glucopi.readers.cells.vocabulary import fold_heading
from glucopi.readers.containers import tables_of
from glucopi.readers.containers.archive import is_zip
from glucopi.readers.containers.encoding import to_utf8
from glucopi.readers.formats import find_layout
from glucopi.readers.formats.plain.insulin_columns import names_doses
from glucopi.readers.options import Options
from glucopi.readers.people import holds_names, is_about_people, named_people
from glucopi.trace import Recording

_PIECE_BYTES = 16 * 2**20
"""A large table is parsed this much at a time, so that its cells are never all in memory."""
_LABELS = ("study", "group", "visit", "simulated")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[./-](\d\d?)[./-]\d\d")
_NO_IDS = (
    "A table over 50 MB must be text, with its header on the first line and a column named id or "
    "subject. Save it that way, or as a file for each person."
)


class Part(NamedTuple):
    """One recording of a table that holds several.

    Attributes:
        cells: Its ``subject``; its ``study``, ``group`` and ``visit`` if the table has those; and
            the cell of each column of numbers that never changes within a recording.
        read: Takes the options of ``glucopi.read``.
    """

    cells: Mapping[str, str]
    read: Callable[[Options], Recording]


@dataclass(frozen=True)
class _Rows:
    """Some rows of a table, small enough to keep thousands and to send to another process.

    Attributes:
        columns: Each column's cells, joined by NUL; empty for one that is left out.
        date_order: The order that the whole table's dates prove, for rows that leave it open.
    """

    blank: Table
    columns: tuple[str, ...]
    count: int
    date_order: str | None
    simulated: bool

    def read(self, options: Options) -> Recording:
        builder, cells = TableBuilder(), [text.split("\0") if text else [] for text in self.columns]
        for first in range(0, self.count, BATCH):
            batch = {at: own[first : first + BATCH] for at, own in enumerate(cells)}
            builder.add(batch, min(BATCH, self.count - first))
        columns = builder.table(lambda at: self.blank.columns[at].heading).columns
        table = replace(self.blank, columns=columns, row_count=self.count)
        table = table.called(table.name)
        try:
            recording = assemble(find_layout(table, options), options)
        except AmbiguousFileError as asked:
            if asked.option != "date_order" or self.date_order not in asked.choices:
                raise
            return self.read(replace(options, date_order=self.date_order))
        return replace(recording, simulated=recording.simulated or self.simulated)


def tables_in_pieces(content: bytes) -> list[Table]:
    """Parse a large table of several people a piece at a time, each under the same header."""
    text = to_utf8(content)
    header, cuts = text[: text.find(b"\n") + 1], [0]
    while cuts[-1] < len(text):
        stop = text.find(b"\n", cuts[-1] + _PIECE_BYTES) + 1 or len(text)
        # A short last piece might not be known for a table, so it joins the one before.
        cuts.append(len(text) if len(text) - stop < _PIECE_BYTES // 16 else stop)
    pieces: list[Table] = []
    for start, stop in pairwise(cuts):
        if is_zip(content) or text.count(b'"', start, stop) % 2:  # a cut within a quoted cell
            raise ReadError(_NO_IDS)
        pieces += tables_of(header * bool(start) + text[start:stop])
        headings = [[column.heading for column in one.columns] for one in (pieces[0], pieces[-1])]
        if headings[0] != headings[1] or not named_people(pieces[0]):
            raise ReadError(_NO_IDS)
    return pieces


def split_people(
    pieces: Sequence[Table], content: bytes, *, whole_people: bool = False
) -> list[Part]:
    """Cut a table by person and, unless ``whole_people``, by study, group and visit.

    The parts come in the order of their first rows. There are none unless a heading names people.
    """
    if (people := named_people(pieces[0])) is None:
        return []
    columns = {"subject": people} | {
        name: column for name in _LABELS if (column := pieces[0].column(name))
    }
    if not (whole_people or pieces[1:] or any(len(one.labels) > 1 for one in columns.values())):
        return []
    labels = _labels(pieces, {name: column.position for name, column in columns.items()})
    if holds_names(people.heading, labels["subject"].cat.categories):
        order = {name: f"person {n}" for n, name in enumerate(labels["subject"].unique(), start=1)}
        labels["subject"] = labels["subject"].map(order)
    keys = ["subject"] if whole_people else list(labels)
    part_of = labels.groupby(keys, observed=True, sort=False).ngroup().to_numpy().astype(np.intp)
    said = labels.iloc[np.unique(part_of, return_index=True)[1]].to_dict("records")
    left_out = {column.position for column in columns.values()}
    left_out |= {one.position for one in pieces[0].columns if is_about_people(one.heading)}
    texts = {
        column.position: _cells_by_part(pieces, column.position, part_of)
        for column in pieces[0].columns
        if column.position not in left_out
    }
    numbers = {at: own for at, cells in texts.items() if (own := _constants(cells)) is not None}
    # A dose may be the same every night, and is still part of the recording.
    read = {at for at in texts if at not in numbers or names_doses(pieces[0].columns[at].heading)}
    names = _headings_as_typed(pieces[0], content)
    blank = replace(pieces[0], columns=[_blank(column) for column in pieces[0].columns])
    date_order, parts = _proven_date_order(pieces), []
    for at, count in enumerate(np.bincount(part_of).tolist()):
        cells = {str(name): str(cell) for name, cell in said[at].items()}
        kept = (texts[n][at] if n in read else "" for n in range(len(names)))
        is_simulated = cells.pop("simulated", "").lower() in ("true", "1", "yes")
        rows = _Rows(blank, tuple(kept), count, date_order, is_simulated)
        constants = {names[position]: values[at] for position, values in numbers.items()}
        parts.append(Part(constants | cells, rows.read))
    return parts


def by_position(read: Callable[[Options], Recording], people: int) -> list[Part]:
    """Make the parts of a file whose people only their traces tell apart."""
    return [
        Part({"subject": f"person {number}"}, partial(_read_person, read, number))
        for number in range(1, people + 1)
    ]


def _read_person(read: Callable[[Options], Recording], number: int, options: Options) -> Recording:
    return read(replace(options, person=number))


def _labels(pieces: Sequence[Table], positions: Mapping[str, int]) -> pd.DataFrame:
    """Return each row's person, and what else parts a person's rows."""
    frame = pd.DataFrame(
        {
            name: pd.api.types.union_categoricals([_categories(one.columns[at]) for one in pieces])
            for name, at in positions.items()
        }
    )
    # A blank continues the row above, as in a merged cell.
    frame["subject"] = frame["subject"].ffill()
    if frame["subject"].isna().any():
        raise ReadError("The table's first rows name no person. Fill in their id, or delete them.")
    for name in frame.columns[1:]:
        of_person = frame.groupby("subject", observed=True)[name]
        if frame[name].isna().mean() > 0.5:
            frame[name] = of_person.ffill()
        only = of_person.transform("first").where(of_person.transform("nunique") == 1)
        frame[name] = frame[name].fillna(only).cat.add_categories("").fillna("")
    return frame


def _categories(column: Column) -> "pd.Categorical[Any]":
    labels = pd.Categorical(pd.array([label or None for label in column.labels], dtype="str"))
    return labels.take(column.codes)


def _cells_by_part(pieces: Sequence[Table], position: int, part_of: Indices) -> list[str]:
    """Join each part's cells of one column."""
    joined: list[list[str]] = [[] for _ in range(part_of.max() + 1)]
    stops = np.cumsum([piece.row_count for piece in pieces])
    for piece, own in zip(pieces, np.split(part_of, stops[:-1]), strict=True):
        column, order = piece.columns[position], np.argsort(own, kind="stable")
        cells = np.array([*column.labels], dtype=object)[column.codes[order]]
        parts, firsts = np.unique(own[order], return_index=True)
        for part, some in zip(parts, np.split(cells, firsts[1:]), strict=True):
            joined[part].append("\0".join(some))
    return ["\0".join(texts) for texts in joined]


def _constants(cells_by_part: Sequence[str]) -> list[str] | None:
    """Return each part's one number, if a column holds such a thing, like an age or an HbA1c."""
    constants = []
    for text in cells_by_part:
        if len(distinct := {*text.split("\0")} - {""}) > 1:
            return None
        constants.append(min(distinct, default=""))
    filled = [cell for cell in constants if cell]
    return constants if sum(map(is_number, filled)) > len(filled) / 2 else None


def _headings_as_typed(table: Table, content: bytes) -> list[str]:
    """Name the columns as subjects.csv would. Folding has parted a heading like HbA1c in two."""
    words = re.split(r'["\n\r,;\t|\ufeff]', content[:4096].decode(errors="replace"))
    typed = {fold_heading(word): word for word in words}
    return ["_".join(typed.get(one.heading, one.heading).lower().split()) for one in table.columns]


def _blank(column: Column) -> Column:
    return Column(column.position, column.heading, [], np.zeros(0, np.int8))


def _proven_date_order(pieces: Sequence[Table]) -> str | None:
    """A number over 12 can only be the day."""

    def dates() -> Iterator[tuple[int, int]]:
        for column in (column for piece in pieces for column in piece.columns):
            for found in filter(None, map(_DAY_AND_MONTH.match, column.sample)):
                yield int(found[1]), int(found[2])

    orders = {"dmy" if a > 12 else "mdy" for a, b in dates() if max(a, b) > 12}
    return orders.pop() if len(orders) == 1 else None
