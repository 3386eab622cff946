"""Notice a text file that stops in the middle of a number, as after a broken download."""

import csv

from glucopi.readers.numbers import is_number, parse_number

_TAIL_BYTES = 4096
# A number that has lost a digit is about a tenth of the one above it.
_CUT_SHARE = 0.25


def without_cut_cell(text: bytes, separator: str) -> bytes:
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
