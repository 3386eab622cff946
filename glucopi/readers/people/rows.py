"""The rows of one recording, cut out of a larger table and kept until they are read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from glucopi.common.arrays import Indices
from glucopi.common.errors import AmbiguousFileError
from glucopi.readers.assemble import assemble
from glucopi.readers.cells.table import BATCH, Column, Table, TableBuilder
from glucopi.readers.formats import find_layout
from glucopi.readers.options import Options
from glucopi.trace import Recording

SEPARATOR = "\0"


@dataclass(frozen=True)
class KeptRows:
    """Some rows of a table, small enough to keep thousands and to send to another process.

    Attributes:
        headings: The table without its rows.
        columns: Each column's cells, joined by ``SEPARATOR``; empty for one that is left out.
        date_order: The order that the whole table's dates prove, for rows that leave it open.
    """

    headings: Table
    columns: tuple[str, ...]
    count: int
    date_order: str | None

    def read(self, options: Options) -> Recording:
        """Read the rows by the same steps as a file of their own."""
        try:
            return assemble(find_layout(self._as_table(), options), options)
        except AmbiguousFileError as asked:
            if asked.option != "date_order" or self.date_order not in asked.choices:
                raise
            return self.read(replace(options, date_order=self.date_order))

    def _as_table(self) -> Table:
        builder = TableBuilder()
        cells = [text.split(SEPARATOR) if text else [] for text in self.columns]
        for first in range(0, self.count, BATCH):
            batch = {at: own[first : first + BATCH] for at, own in enumerate(cells)}
            builder.add(batch, min(BATCH, self.count - first))
        columns = builder.table(lambda at: self.headings.columns[at].heading).columns
        table = replace(self.headings, columns=columns, row_count=self.count)
        return table.called(table.name)


def without_rows(table: Table) -> Table:
    """Return a table's headings alone."""
    empty = [Column(one.position, one.heading, [], np.zeros(0, np.int8)) for one in table.columns]
    return replace(table, columns=empty)


def cells_by_part(pieces: Sequence[Column], part_of: Indices) -> list[str]:
    """Join each part's cells of one column, given the part of every row."""
    joined: list[list[str]] = [[] for _ in range(part_of.max() + 1)]
    stops = np.cumsum([len(piece.codes) for piece in pieces])
    for column, own in zip(pieces, np.split(part_of, stops[:-1]), strict=True):
        order = np.argsort(own, kind="stable")
        cells = np.array([*column.labels], dtype=object)[column.codes[order]]
        parts, firsts = np.unique(own[order], return_index=True)
        for part, some in zip(parts, np.split(cells, firsts[1:]), strict=True):
            joined[part].append(SEPARATOR.join(some))
    return [SEPARATOR.join(texts) for texts in joined]
