"""Read a small table with named columns, however a spreadsheet saved it."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeAlias

from glucopi.common.errors import ReadError
from glucopi.readers.containers.encoding import to_utf8
from glucopi.readers.containers.workbook import is_workbook, rows_of_workbook

_Lines: TypeAlias = Iterator[tuple[int, list[str]]]
_HeaderTest: TypeAlias = Callable[[list[str]], bool]

MOST_LIST_BYTES = 5 * 1024 * 1024
_TOP_BYTES = 4096
_WORDS = re.compile(r"(?<![\w.])[A-Za-z][\w. ]*", re.ASCII)
_WORKBOOK_TEXTS = re.compile(r"xl/sharedStrings\.xml|xl/worksheets/sheet1\.xml")
_SEPARATORS = ",;\t"


def read_rows(
    content: bytes,
    required: tuple[str, ...],
    is_header: _HeaderTest | None = None,
    *,
    is_strict: bool = True,
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line number and cells of each row below the header.

    The keys are the headings in lower case, with underscores for spaces.

    Args:
        required: The headings by which the header is known, and which an error names.
        is_header: Knows the header by its headings, in place of ``required``.
        is_strict: Whether to refuse a line that has surplus or conflicting cells.
    """
    columns = "columns" if len(required) > 1 else "column"
    unusable = ReadError(
        f"This is not a table with the {columns} {' and '.join(required)}. "
        "Save it as CSV or .xlsx, under 5 MB, with those names in its header."
    )
    if len(content) > MOST_LIST_BYTES:
        raise unusable
    try:
        for lines in _sheets(content) if is_workbook(content) else _splits(content):
            header = _find_header(lines, is_header or set(required).issubset)
            if header:
                yield from _name_cells(lines, header, is_strict=is_strict)
                return
    except csv.Error:
        raise unusable from None
    raise unusable


def first_words(content: bytes) -> list[str]:
    """List the cells near the top of a table that begin with a letter, without parsing it."""
    if content.startswith(b"PK"):
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # else damaged
            texts = [name for name in archive.namelist() if _WORKBOOK_TEXTS.fullmatch(name)]
            content = b" ".join(archive.open(name).read(_TOP_BYTES) for name in texts)
    elif not is_workbook(content):
        content = content[:_TOP_BYTES]
    # UTF-16 has a zero byte beside each Latin letter.
    text = content.replace(b"\0", b"").decode("latin-1")
    return list(dict.fromkeys(word.strip() for word in _WORDS.findall(text)))


def _splits(content: bytes) -> Iterator[_Lines]:
    text = to_utf8(content).decode()
    return (_split(text, separator) for separator in _SEPARATORS)


def _split(text: str, separator: str) -> _Lines:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, [cell.strip() for cell in row]) for row in reader)


def _sheets(content: bytes) -> Iterator[_Lines]:
    for rows in rows_of_workbook(content):
        if any(any(row[1:]) for row in rows):
            yield enumerate(([cell.strip() for cell in row] for row in rows), start=1)
        else:
            # A spreadsheet that expected another separator has put each line in one cell.
            yield from _splits("\n".join(row[0] for row in rows).encode())


def _find_header(lines: _Lines, is_header: _HeaderTest) -> list[str]:
    for _, cells in lines:
        names = ["_".join(cell.lower().split()) for cell in cells]
        if is_header(names):
            return names
    return []


def _name_cells(
    lines: _Lines, header: list[str], *, is_strict: bool
) -> Iterator[tuple[int, dict[str, str]]]:
    for number, cells in lines:
        if not any(cells):
            continue
        padded = cells + [""] * (len(header) - len(cells))
        row = dict(zip(header, padded, strict=False))
        if is_strict:
            _check_line(number, header, padded, row)
        yield number, row


def _check_line(number: int, header: list[str], cells: list[str], row: dict[str, str]) -> None:
    if any(cells[len(header) :]):
        raise ReadError(
            f"Line {number} has more cells than the header. "
            "Put quotes around text with commas, and write decimals with a point."
        )
    for name, cell in zip(header, cells, strict=False):
        if name and row[name] != cell:
            raise ReadError(
                f"Two columns are headed {name[:40]}, and they differ on line {number}. "
                "Rename or delete one."
            )
