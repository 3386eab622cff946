"""Part a table at the headings among its rows, so that no column is read across one.

Lines of text between rows of data begin a new section if they are headings, or a title that names
another quantity or unit, or if the times start again below them. Any others are remarks.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TypeAlias

import numpy as np

from glucopi.common.arrays import Bools, Indices
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Table
from glucopi.readers.cells.time_columns import timestamps_of
from glucopi.readers.cells.values import looks_like_glucose
from glucopi.readers.cells.vocabulary import GLUCOSE, TIME, fold_heading, unit_in
from glucopi.readers.formats.plain.glucose_columns import Rank, names_device, rank_of
from glucopi.readers.formats.plain.time_columns import find_time_columns
from glucopi.readers.merge.runs import runs_of

_Line: TypeAlias = list[str]
"""The folded cells of a row of text, up to the last that is filled."""

# These are far beyond any export, and bound the work on a file that is mostly text.
_MOST_SECTIONS, _MOST_INTERRUPTIONS, _MOST_LINES = 50, 20_000, 20
_TOO_MANY = (
    "The file has very many headings or lines of text among its rows. "
    "Keep only the table with the sensor's readings, and open that."
)
_LETTER = re.compile(r"[^\W\d_]")
_WIDE_SPACE = re.compile(r" {2,}")
_BRACKETED = re.compile(r"[(\[].*[)\]]|")


@dataclass(frozen=True)
class _Head:
    """What stands above a section. ``headings`` is empty if it has only a title.

    ``copy`` tells sections apart that look the same but cannot be one.
    """

    title: str
    headings: tuple[str, ...]
    copy: int = 0


def sections_of(table: Table) -> list[Table]:
    """Return a table for each section. Sections with the same headings are one."""
    blocks = runs_of(_text_rows(table))
    if len(blocks) > _MOST_INTERRUPTIONS:
        raise ReadError(_TOO_MANY)
    blocks = [block for block in blocks if _stands_above_times(table, *block)]
    if not blocks:
        return [table]
    width = len(table.columns)
    sections: dict[_Head, list[Indices]] = {}
    for head, rows in _rows_under_heads(table, blocks):
        if len(rows):
            sections.setdefault(_in_full(head, width), []).append(rows)
    if len(sections) > _MOST_SECTIONS:
        raise ReadError(_TOO_MANY)
    if list(sections) == [_in_full(_first_head(table), width)]:
        return [table]
    return [_section(table, head.headings, parts) for head, parts in sections.items()]


def _rows_under_heads(table: Table, blocks: list[list[int]]) -> Iterator[tuple[_Head, Indices]]:
    """Yield the rows above, between and below the blocks of text, with the head that they have."""
    head, hours = _first_head(table), _hours(table)
    yield head, np.arange(blocks[0][0])
    # A block's text runs from start to stop, and the data below it from stop to end.
    ends = [start for start, _ in blocks[1:]] + [table.row_count]
    for (start, stop), end in zip(blocks, ends, strict=True):
        lines = [_line(_cells(table, row)) for row in range(start, stop)[-_MOST_LINES:]]
        below = _head_of(lines)
        if start == 0:
            head = _below_header(head, lines)
        elif _starts_again(hours, start, stop, end):
            head = head if _is_same_export(head, below) else replace(below, copy=start)
        elif _begins_section(head, below):
            head = below
        yield head, np.arange(stop, end)


def _text_rows(table: Table) -> Bools:
    """Mark the rows that have neither a time nor a value."""
    rows = np.arange(table.row_count)
    # The columns with few different cells are quick to judge, and leave few rows for the others.
    for column in sorted(table.columns, key=lambda column: len(column.labels)):
        codes = column.codes[rows]
        is_data = np.zeros(len(column.labels), dtype=bool)
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            cell = column.labels[code]
            is_data[code] = looks_like_glucose(cell) or pattern_of(cell) is not None
        rows = rows[~is_data[codes]]
    marked = np.zeros(table.row_count, dtype=bool)
    marked[rows] = True
    return marked


def _stands_above_times(table: Table, start: int, stop: int) -> bool:
    """Tell whether some rows of text begin in the column of the times below them, or before it.

    Headings and titles do. A note stands further right, in a column of its own.
    """
    if stop == table.row_count:
        return False
    timed = [at for at, cell in enumerate(_cells(table, stop)) if pattern_of(cell)]
    columns = table.columns[: timed[0] + 1] if timed else table.columns
    return any(column.filled[start:stop].any() for column in columns)


def _cells(table: Table, row: int) -> list[str]:
    return [column.labels[column.codes[row]] for column in table.columns]


def _line(cells: list[str]) -> _Line:
    """Fold a row's cells. Headings may be lined up with spaces above rows that have tabs."""
    cells = _WIDE_SPACE.split(cells[0]) if not any(cells[1:]) else cells
    line = [fold_heading(cell) if _LETTER.search(cell) else "" for cell in cells]
    while line and not line[-1]:
        line.pop()
    return line


def _first_head(table: Table) -> _Head:
    lines = [_line(line.split("|")) for line in table.title.splitlines()]
    headings = _line(["", *(column.heading for column in table.columns)])[1:]
    return _head_of([*lines, headings] if headings else lines)


def _head_of(lines: list[_Line]) -> _Head:
    """Find the last headings among some lines, with the title above and the units below them."""
    lines = [line for line in lines if line]
    # Headings fill several cells, and a title fills one.
    wide = [at for at, line in enumerate(lines) if sum(map(bool, line)) > 1]
    worded = [at for at in wide if not _is_units(lines[at])] or wide
    if not worded:
        return _Head(" ".join(cell for line in lines for cell in line if cell), ())
    at = worded[-1]
    headings, below = lines[at], lines[at + 1 :]
    if not all(map(_is_units, below)):
        # The headings were those of an empty section, or of a list of details.
        return _head_of(below)
    for units in below:
        headings = _joined(headings, units)
    has_title = at > 0 and at - 1 not in wide
    title = " ".join(filter(None, lines[at - 1])) if has_title else ""
    return _Head(title, tuple(headings))


def _is_units(line: _Line) -> bool:
    return all(_BRACKETED.fullmatch(cell) or _is_bare_unit(cell) for cell in line)


def _is_bare_unit(cell: str) -> bool:
    return "/" in cell and not (GLUCOSE.search(cell) or TIME.search(cell))


def _joined(upper: _Line, lower: _Line) -> _Line:
    return [" ".join(filter(None, cells)) for cells in zip_longest(upper, lower, fillvalue="")]


def _below_header(head: _Head, lines: list[_Line]) -> _Head:
    """Lines right below the header belong to it, unless they show its section to be empty."""
    if all(map(_is_units, lines)):
        return head
    below = _head_of(lines)
    is_other = any(
        rank_of(upper) >= Rank.SPOT_CHECK and rank_of(f"{below.title} {lower}") == Rank.NOT_GLUCOSE
        for upper, lower in zip(head.headings, below.headings, strict=False)
    )
    is_titled = below.title and any(map(TIME.search, below.headings))
    return below if is_other or is_titled else head


def _is_same_export(head: _Head, below: _Head) -> bool:
    """Tell whether two sections that overlap in time are plainly one export made twice."""
    is_same_title = below.title == head.title or not (below.title or names_device(head.title))
    names_glucose = any(map(GLUCOSE.search, head.headings))
    return is_same_title and below.headings == head.headings and names_glucose


def _begins_section(head: _Head, below: _Head) -> bool:
    """Tell whether some lines are about something else than the section above them."""
    if below.headings:
        # A page break may repeat the headings without their title.
        return below != _Head("", head.headings)
    rank, unit = rank_of(below.title), unit_in(below.title)
    if head.title and not head.headings:
        return rank != Rank.UNKNOWN
    is_other_unit = unit is not None and unit not in map(unit_in, (head.title, *head.headings))
    return is_other_unit or rank in (Rank.NOT_GLUCOSE, Rank.SPOT_CHECK)


def _hours(table: Table) -> Indices:
    """Give each row the position of the first with its date and hour, in any order of dates."""
    try:
        stamps = timestamps_of(*find_time_columns(table, None))
    except AmbiguousFileError:  # the sections may have their times in different columns
        return np.arange(table.row_count)
    hours = np.column_stack([stamps.date, stamps.seconds // 3600])
    _, first, which = np.unique(hours, axis=0, return_index=True, return_inverse=True)
    return first[which.ravel()]


def _starts_again(hours: Indices, start: int, stop: int, end: int) -> bool:
    """Tell whether most rows from ``stop`` to ``end`` are in hours that ended before ``start``."""
    below = hours[stop:end]
    return bool(((below < start) & (below != hours[start - 1])).mean() > 0.5)


def _in_full(head: _Head, width: int) -> _Head:
    """Give every column a heading, with the title wherever that says more about it."""

    def full(heading: str) -> str:
        is_clear = GLUCOSE.search(heading) and not names_device(head.title)
        is_plain = is_clear or (TIME.search(heading) and not unit_in(heading))
        return heading if is_plain else f"{head.title} {heading}".strip()

    headings = list(head.headings[:width])
    headings += [""] * (width - len(headings))
    return _Head("", tuple(map(full, headings)), head.copy)


def _section(table: Table, headings: tuple[str, ...], parts: list[Indices]) -> Table:
    rows = np.concatenate(parts)
    columns = []
    for column, heading in zip(table.columns, headings, strict=True):
        used, codes = np.unique(column.codes[rows], return_inverse=True)
        labels = [column.labels[code] for code in used.tolist()]
        heading = heading if any(labels) else ""
        columns.append(replace(column, heading=heading, labels=labels, codes=codes))
    return Table(columns, len(rows))
