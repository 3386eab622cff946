"""Let the user name a column, and describe columns and sheets in the choices of a question."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.wording import count
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import sampled
from glucopi.readers.cells.vocabulary import fold_heading, unit_in
from glucopi.readers.options import as_ordinal
from glucopi.trace import DECIMALS, Recording

# A heading or a sheet's name can be a person's name, so only these words of it are ever repeated.
_SAFE_WORDS = re.compile(
    r"\b(?:glucose|sensor|cgm|blood|historic|scans?|raw|smoothed|filtered|value|libre|dexcom|left"
    r"|right|time|timestamp|date|local|utc|display|system|internal|device|start|end|event|meter"
    r"|factory|sgv|bg|cbg|medtronic|readings?|baseline|follow.?up|before|after"
    r"|(?:week|visit) ?\d\d?)\b"
)
_SAMPLES = 3


def chosen_column(table: Table, choice: str, role: str) -> Column:
    """Return the column that an option names by position or by heading."""
    position = as_ordinal(choice)
    if position is not None and position <= len(table.columns):
        return table.columns[position - 1]
    named = [column for column in table.columns if column.heading == fold_heading(choice)]
    if len(named) != 1:
        raise ReadError(
            f"{'Several columns have' if named else 'No column has'} the heading or position "
            f"given for the {role} column. Give its position, from 1 to {len(table.columns)}."
        )
    return named[0]


def which_column(columns: Sequence[Column], role: str) -> AmbiguousFileError:
    """Return the question that asks which of ``columns`` is the glucose or the time column."""
    choices = {
        str(column.position + 1): f"{describe(column)}: {first_cells(column, role)}"
        for column in columns
    }
    wanted = "sensor's glucose readings" if role == "glucose" else "wearer's local time"
    return AmbiguousFileError(f"Which column holds the {wanted}?", f"{role}_column", choices)


def describe(column: Column) -> str:
    """Name a column without quoting anything personal, such as ``column 3 (sensor mg/dL)``."""
    return _with_safe_words(f"column {column.position + 1}", column.heading)


def describe_table(label: str, table: Table, recording: Recording | None) -> str:
    """Name a sheet or a file by what it holds: its readings, or else its size."""
    name = _with_safe_words(label, fold_heading(table.name))
    if recording is None:
        return f"{name}: {count(table.row_count, 'row')}"
    first, last = recording.times[[0, -1]].astype("datetime64[D]")
    values = (f"{value:.{DECIMALS[recording.unit]}f}" for value in recording.values[:_SAMPLES])
    return (
        f"{name}: {count(len(recording), 'reading')} from {first} to {last}, "
        f"beginning {', '.join(values)} {recording.unit}"
    )


def _with_safe_words(label: str, name: str) -> str:
    words = " ".join([*_SAFE_WORDS.findall(name), unit_in(name) or ""]).strip()
    return f"{label} ({words})" if words else label


def first_cells(column: Column, role: str) -> str:
    """Quote the first numbers or times of day, which cannot identify anybody."""
    top = replace(column, codes=column.codes[column.filled][:20])
    if role == "glucose":
        cells = [f"{number:.4g}" for number in top.numbers[np.isfinite(top.numbers)]]
    else:
        cells = [f"{at // 3600:02}:{at // 60 % 60:02}" for at in sampled(top).seconds if at >= 0]
    return ", ".join([*cells[:_SAMPLES], "…"])
