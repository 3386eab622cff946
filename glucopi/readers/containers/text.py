"""Split delimited text into a table."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, tee

import numpy as np

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, TOO_MANY_CELLS, Table
from glucopi.readers.cells.values import is_number, parse_number
from glucopi.readers.containers.header import HEAD_ROWS, Row, build_table, find_data_start
from glucopi.readers.messages import EXPORT_AGAIN

# Commas come late because they are also decimal marks, and spaces last.
_SEPARATORS = "\t;,| "
_LONGEST_LINE = 100_000
_QUOTED = re.compile(r'"[^"\n]*"')
_TIME_OF_DAY = re.compile(r"\d:\d\d")
_TAIL_BYTES = 4096
# A number that has lost a digit is about a tenth of the one above it.
_CUT_SHARE = 0.25


def table_from_text(text: bytes, may_unwrap: bool = True) -> Table:
    """Read UTF-8 text with plain line ends, whatever its separator and quoting."""
    _refuse_absurd_lines(text)
    head = list(islice(_lines(text), HEAD_ROWS))
    separator = _separator_of(head)
    if len(text) > MAX_CELLS and text.count(separator.encode()) > MAX_CELLS:
        raise ReadError(TOO_MANY_CELLS)
    if may_unwrap and is_wrapped(_split_each(head, separator)):
        return unwrap(_split_each(_lines(text), separator))
    text = _without_cut_cell(text, separator)
    try:
        rows = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
        if b'"' not in text:
            return build_table(rows)
        table = build_table(_unquoted(rows, separator))
        if not _has_swallowed_rows(table, separator):
            return table
    except csv.Error:
        pass
    # A stray quote in a note would take the rows after it for part of the note.
    return build_table(_unquoted(_split_each(_lines(text), separator), separator))


def is_wrapped(rows: Iterable[Row]) -> bool:
    """Tell whether whole lines sit in the first column, as after opening with a wrong separator."""
    tried, rest = tee(rows)
    if find_data_start(tried) is not None:
        return False
    head = list(rest)
    firsts = [row[0][:_LONGEST_LINE] for row in head if row]
    lines = [_rejoin(row)[:_LONGEST_LINE] for row in head]
    return any(
        sum(separator in cell for cell in firsts) > len(firsts) / 2 and _has_data(lines, separator)
        for separator in _SEPARATORS.rstrip()
    )


def unwrap(rows: Iterable[Row]) -> Table:
    """Read the lines that sit in the first column."""
    text = io.BytesIO()
    for row in filter(any, rows):
        text.write(_rejoin(row).encode(errors="replace") + b"\n")
        if text.tell() > 2 * MAX_CELLS:
            raise ReadError(TOO_MANY_CELLS)
    return table_from_text(text.getvalue(), may_unwrap=False)


def _unquoted(rows: Iterable[Row], separator: str) -> Iterator[Row]:
    """Split the lines that are quoted whole.

    A spreadsheet that holds each line in one cell does that to those with a quote in them.
    """
    for row in rows:
        if len(row) == 1 and separator in row[0]:
            yield from _split_each([_rejoin(row)], separator)
        else:
            yield row


def _rejoin(row: Row) -> str:
    # What spilled into further cells was cut at a decimal comma, or else lies in the notes.
    return ",".join(row).rstrip(",").replace("\r", " ").replace("\n", " ")


def _refuse_absurd_lines(text: bytes) -> None:
    if len(text) < _LONGEST_LINE:
        return
    if text.count(b"\n") > MAX_ROWS:
        raise ReadError(TOO_MANY_CELLS)
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    if np.diff(ends, prepend=0, append=len(text)).max() > _LONGEST_LINE:
        raise ReadError(f"The file has a line far too long for a table. {EXPORT_AGAIN}")


def _lines(text: bytes) -> Iterator[str]:
    return filter(str.strip, io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="\n"))


def _split_each(lines: Iterable[str], separator: str) -> Iterator[Row]:
    """Split every line on its own, so that a quote cannot reach into the next."""
    return chain.from_iterable(
        csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True)
        for line in lines
    )


def _has_data(lines: list[str], separator: str) -> bool:
    holding = [line for line in lines if separator in line]
    rows = (row[:MAX_COLUMNS] for row in _split_each(holding, separator))
    return len(holding) > len(lines) / 10 and find_data_start(rows) is not None


def _separator_of(head: list[str]) -> str:
    """Return the separator that parts times from numbers, or else the commonest outside quotes."""
    marks = _SEPARATORS.rstrip()
    frequent = max(marks, key=_QUOTED.sub("", "".join(head)).count)
    is_marked = sum(frequent in line for line in head) > len(head) / 2
    candidates = marks if is_marked else _SEPARATORS
    return next((mark for mark in candidates if _has_data(head, mark)), frequent)


def _has_swallowed_rows(table: Table, separator: str) -> bool:
    """Tell whether two stray quotes happened to pair up around other rows."""

    def is_row(line: str) -> bool:
        enough = line.count(separator) >= max(len(table.columns) - 2, 1)
        return enough and bool(_TIME_OF_DAY.search(line))

    return any(
        sum(map(is_row, label.split("\n"))) >= 2
        for column in table.columns
        for label in column.labels
        if "\n" in label
    )


def _without_cut_cell(text: bytes, separator: str) -> bytes:
    """Drop the very last cell if it is incomplete: the 22 left of 225 would pass for a reading."""
    *lines, last_line = text[-_TAIL_BYTES:].decode(errors="ignore").split("\n")
    if separator not in last_line:
        return text
    if last_line.count('"') % 2:
        start = text.rindex(b'"')
        return text[:start] if text.endswith(separator.encode(), 0, start) else text
    if last_line.endswith('"') or not _is_cut(last_line, lines[1:], separator):
        return text
    return text[: text.rindex(separator.encode()) + 1]


def _is_cut(line: str, above: list[str], separator: str) -> bool:
    """Compare a line with those above that have a number where it stops."""
    *before, last = _cells(line, separator)
    at = len(before)
    rows = (_cells(other, separator) for other in above)
    alike = [row for row in rows if len(row) > at and is_number(row[at])]
    if not alike:
        return False
    # Empty cells between tabs are also lost when white space is trimmed off a file.
    lacks_cells = min(map(len, alike)) > at + 1 and not separator.isspace()
    return lacks_cells or 0 < parse_number(last) < _CUT_SHARE * parse_number(alike[-1][at])


def _cells(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]
