"""Read a small table with named columns, however a spreadsheet saved it."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from glucopi.common.errors import ReadError
from glucopi.readers.containers.encoding import to_utf8
from glucopi.readers.containers.workbook import is_workbook, tables_from_workbook

_Lines: TypeAlias = Iterator[tuple[int, list[str]]]

_MOST_BYTES = 5 * 1024 * 1024
_SEPARATORS = ",;\t"
MISSING = ("", "NA", "NaN", "nan", "#N/A")
"""How R, pandas and spreadsheets write an empty cell."""


def read_rows(
    content: bytes, required: tuple[str, ...], instead: tuple[str, ...] = ()
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line number and cells of each row below a header with ``required`` or ``instead``.

    The keys are the headings in lower case, with underscores for spaces.
    """
    unusable = ReadError(
        f"This is not a table with the column{'s' * (len(required) > 1)} {' and '.join(required)}. "
        "Save it as CSV or .xlsx, under 5 MB, with those names in its header."
    )
    if len(content) > _MOST_BYTES:
        raise unusable
    try:
        for lines in _sheets(content) if is_workbook(content) else _splits(content):
            if header := _find_header(lines, required, instead or required):
                yield from _name_cells(lines, header)
                return
    except csv.Error:
        raise unusable from None
    raise unusable


def _splits(content: bytes) -> Iterator[_Lines]:
    text = to_utf8(content).decode()
    return (_split(text, separator) for separator in _SEPARATORS)


def _split(text: str, separator: str) -> _Lines:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, [cell.strip() for cell in row]) for row in reader)


def _sheets(content: bytes) -> Iterator[_Lines]:
    for table in tables_from_workbook(content):
        columns = (
            [column.heading, *(column.labels[code] for code in column.codes)]
            for column in table.columns
        )
        yield enumerate(map(list, zip(*columns, strict=True)), start=1)


def _find_header(lines: _Lines, *choices: Iterable[str]) -> list[str]:
    for _, cells in lines:
        names = ["_".join(cell.lower().split()) for cell in cells]
        if any(set(required) <= set(names) for required in choices):
            return names
    return []


def _name_cells(lines: _Lines, header: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    for number, cells in lines:
        if any(cells[len(header) :]):
            raise ReadError(
                f"Line {number} has more cells than the header. "
                "Put quotes around text with commas, and write decimals with a point."
            )
        if any(cells):
            row: dict[str, str] = {}
            for name, cell in zip(header, [*cells, *[""] * len(header)], strict=False):
                if row.setdefault(name, cell) != cell and name:
                    raise ReadError(
                        f"Two columns are headed {name[:40]}, and they differ on line {number}. "
                        "Rename or delete one."
                    )
            yield number, row
