"""Make a table of rows, finding its headings among the titles and details at the top."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain, islice
from operator import iadd
from typing import TypeAlias

from glucopi.common.errors import ReadError
from glucopi.readers.cells.date_patterns import Style, pattern_of
from glucopi.readers.cells.table import BATCH, MAX_COLUMNS, TOO_MANY_CELLS, Table, TableBuilder
from glucopi.readers.cells.values import is_number, looks_like_glucose
from glucopi.readers.cells.vocabulary import GLUCOSE, TIME, clean, fold, fold_heading, unit_in

Row: TypeAlias = Sequence[str]

HEAD_ROWS = 500
"""The headings must be within this many rows from the top."""
# Tables further down may be wider than the first.
_LEAST_WIDTH = 64
_ROWS_HELD = 250
_TITLE_ROWS = 20
"""So many lines are kept from the top of the file, and from just above the header."""

_DIGIT = re.compile(r"\d")


def build_table(rows: Iterable[Row]) -> Table:
    """Find the header among ``rows`` and gather what is below it."""
    remaining = filter(any, rows)
    head = list(islice(remaining, HEAD_ROWS))
    if max(map(len, head), default=0) > MAX_COLUMNS:
        head = list(map(_trimmed, head))
    headings, body_start = _find_header(head)
    if not headings and find_data_start(head) is None:
        return Table([], 0)
    width = max(len(headings), *map(len, head))
    builder = TableBuilder()
    for cells, row_length in _batches(chain(head[body_start:], remaining), width):
        row_count = len(cells) // row_length
        builder.add({at: cells[at::row_length] for at in range(row_length)}, row_count)
    table = builder.table(lambda at: headings[at] if at < len(headings) else "")
    above = head[: body_start - 1] if headings else head[:body_start]
    del above[_TITLE_ROWS:-_TITLE_ROWS]
    title = "\n".join("|".join(clean(cell[:1000]) for cell in row) for row in above)
    return replace(table, title=fold(title))


def _batches(rows: Iterable[Row], width: int) -> Iterator[tuple[list[str], int]]:
    """Yield the cells of some rows as one list, and how many make a row.

    Holding on to a list for each row would have Python spend most of its time collecting garbage.
    """
    remaining = iter(rows)
    cells: list[str] = []
    while few := list(islice(remaining, _ROWS_HELD)):
        lengths = set(map(len, few))
        if max(lengths) > width and any(any(row[width:_LEAST_WIDTH]) for row in few):
            yield cells, width
            cells, width = [], min(max(lengths), _LEAST_WIDTH)
        if lengths != {width}:
            blanks = [""] * width
            few = [[*row, *blanks][:width] for row in few]
        cells = reduce(iadd, few, cells)
        if len(cells) >= BATCH * width:
            yield cells, width
            cells = []
    yield cells, width


def _trimmed(row: Row) -> Row:
    if any(row[MAX_COLUMNS:]):
        raise ReadError(TOO_MANY_CELLS)
    return row[:MAX_COLUMNS]


def find_data_start(rows: Iterable[Row]) -> int | None:
    """Return the index of the first row of times and numbers.

    A title or a patient line can hold a date and a number too, so the next such row must have its
    time in the same column, with no headings in between.
    """
    previous: int | None = None
    previous_columns: set[int] = set()
    for index, row in enumerate(rows):
        if columns := set(_time_columns(row)):
            if columns & previous_columns:
                return previous
            previous, previous_columns = index, columns
        elif previous_columns and _is_words(row):
            previous_columns = set()
    return previous


def _find_header(rows: Sequence[Row]) -> tuple[list[str], int]:
    """Return the folded headings, none if there are none, and the index of the row below them.

    They are the row of words above the data that covers most of the data's columns.
    """
    start = find_data_start(rows)
    data = rows[start:][:20] if start is not None else rows
    used = {column for row in data for column, cell in enumerate(row) if cell.strip()}
    worded = {
        index: [fold_heading(cell) for cell in row]
        for index, row in enumerate(rows[:start])
        if _is_words(row)
    }
    if not worded:
        return [], start or 0

    def merit(index: int) -> tuple[int, int, int]:
        headings = worded[index]
        known = sum(any(map(words.search, headings)) for words in (TIME, GLUCOSE))
        covered = sum(bool(heading) for column, heading in enumerate(headings) if column in used)
        return covered + known, known, index

    best = max(worded, key=merit)
    headings = _with_units(worded[best], worded.get(best + 1, []))
    if start is not None:
        headings = _aligned(headings, data[0])
    return headings, best + 1


def _time_columns(row: Row) -> list[int]:
    """Return the columns with a date, provided that the row has a value to go with it."""
    cells = {column: clean(cell) for column, cell in enumerate(row[:MAX_COLUMNS]) if cell}
    if len(cells) < 2:
        return []
    return [
        column
        for column, cell in cells.items()
        if pattern_of(cell) and any(looks_like_glucose(cells[at]) for at in cells if at != column)
    ]


def _is_words(row: Row) -> bool:
    cells = [clean(cell) for cell in row if cell.strip()]
    return len(cells) >= 2 and not any(map(_is_data, cells))


def _is_data(cell: str) -> bool:
    if not _DIGIT.search(cell):
        return False
    pattern = pattern_of(cell)
    return is_number(cell) or (pattern is not None and pattern.style != Style.NO_DATE)


def _with_units(headings: list[str], below: list[str]) -> list[str]:
    """Add the units of a second header row to the headings."""
    units = {column: cell for column, cell in enumerate(below) if unit_in(cell)}
    return [f"{heading} {units.get(column, '')}".strip() for column, heading in enumerate(headings)]


def _aligned(headings: list[str], first_row: Row) -> list[str]:
    """Make room for the row names that R writes without a heading."""
    if len(first_row) != len(headings) + 1:
        return headings
    named = [column for column, heading in enumerate(headings) if TIME.search(heading)]
    found = _time_columns(first_row)
    return ["", *headings] if named and found and found[0] == named[0] + 1 else headings
