"""Write tables as CSV in which text never becomes a spreadsheet formula."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]
"""Plain values by their column, made only to be written as CSV or put in a DataFrame."""

_FORMULA_STARTS = ("=", "+", "-", "@")
_BREAKS = re.compile(r"\r\n|[\x00-\x1f\x7f\x85\u2028\u2029]")
_SKIPPED_START = re.compile(r'^[\s"\ufeff\u200b]+')


def to_csv(rows: Iterable[Mapping[str, object]], columns: Sequence[str] | None = None) -> str:
    """Write rows under a header: ``columns``, or else every key in order of appearance."""
    rows = list(rows)
    columns = columns or list(dict.fromkeys(key for row in rows for key in row))
    return csv_line(columns) + "".join(csv_line(row.get(key) for key in columns) for row in rows)


def csv_line(cells: Iterable[object]) -> str:
    """Write one line."""
    text = io.StringIO()
    csv.writer(text).writerow(_cell(cell) for cell in cells)
    return text.getvalue().removesuffix("\r\n") + "\n"


def _cell(value: object) -> object:
    if value is None or isinstance(value, Integral):
        return value
    if isinstance(value, Real):
        return float(f"{float(value):.6g}") if math.isfinite(value) else None
    # Spreadsheets set up for semicolons or tabs start a new cell after one, even within quotes.
    return ";".join(map(_as_text, _BREAKS.sub(" ", str(value)).split(";")))


def _as_text(cell: str) -> str:
    # East Asian spreadsheets take a full-width equals sign for the plain one.
    plain = _SKIPPED_START.sub("", unicodedata.normalize("NFKC", cell))
    return "'" + cell if plain.startswith(_FORMULA_STARTS) else cell
