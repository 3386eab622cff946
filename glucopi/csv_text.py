"""Write tables as CSV in which text never becomes a spreadsheet formula."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence

_FORMULA_STARTS = ("=", "+", "-", "@")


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
    if isinstance(value, float):
        return float(f"{value:.6g}") if math.isfinite(value) else None
    if not isinstance(value, str):
        return value
    # Spreadsheets set up for semicolons or tabs start a new cell after one, even within quotes.
    first, *others = " ".join(value.replace("\t", " ").splitlines()).split(";")
    return ";".join(_as_text(part) for part in (first, *others))


def _as_text(cell: str) -> str:
    return "'" + cell if cell.lstrip(' "').startswith(_FORMULA_STARTS) else cell
