"""Take a column of timestamps apart into numbers, leaving the order of day and month open."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from glucopi.common.arrays import Floats, Indices
from glucopi.readers.cells.date_patterns import (
    LONGEST_TIMESTAMP,
    DatePattern,
    Span,
    Style,
    pattern_of,
)
from glucopi.readers.cells.table import Codes, Column, factorize
from glucopi.readers.cells.values import parse_number

Integers: TypeAlias = NDArray[np.signedinteger[Any]]

NO_CLOCK, BAD_CLOCK = -1, -2
SECONDS_A_DAY = 86_400

# Enough for every weekday with every month name; more patterns than this are free text.
_MOST_PATTERNS = 2000
_BATCH = 20_000
_SERIAL_OF_1970 = 25_569
_SERIAL_RANGE = (29_221, 73_051)  # 1980 to 2100
_EPOCH_RANGE = (631_152_000, 2**31)  # 1990 to 2038


@dataclass(frozen=True)
class Timestamps:
    """The fields of each timestamp.

    Attributes:
        style: A ``Style``.
        date: Three numbers a row: as written where the style leaves their order open,
            else year, month and day.
        seconds: Time of day, or ``NO_CLOCK`` or ``BAD_CLOCK``.
        offset: Minutes ahead of UTC; NaN where the file does not say.
    """

    style: Integers
    date: Integers
    seconds: Integers
    offset: NDArray[np.float32]

    def take(self, rows: Codes) -> "Timestamps":
        """Return the timestamps of the given rows."""
        return Timestamps(*(field.take(rows, axis=0) for field in vars(self).values()))


def parse_timestamps(column: Column) -> Timestamps:
    """Return the fields of each row's timestamp."""
    return parse_cells(column.labels).take(column.codes)


def parse_cells(cells: Sequence[str]) -> Timestamps:
    """Return the fields of each cell."""
    count = len(cells)
    timestamps = Timestamps(
        style=np.zeros(count, np.int8),
        date=np.zeros((count, 3), np.int16),
        seconds=np.full(count, NO_CLOCK, np.int32),
        offset=np.full(count, np.nan, np.float32),
    )
    patterns: dict[str, DatePattern | None] = {}
    labels = iter(cells)
    for start in range(0, count, _BATCH):
        _parse_batch(timestamps, start, list(islice(labels, _BATCH)), patterns)
    return timestamps


def _parse_batch(
    timestamps: Timestamps,
    start: int,
    labels: Sequence[str],
    patterns: dict[str, DatePattern | None],
) -> None:
    # One more than the longest, so that a longer cell is cut to what is no timestamp.
    width = min(max(max(map(len, labels)), 1), LONGEST_TIMESTAMP + 1)
    characters = np.asarray(labels, dtype=f"U{width}")
    points = characters.view(np.uint32).reshape(-1, width)
    # A code point below that of 0 wraps round to a large number, so one test finds the digits.
    digits = points - np.uint32(ord("0"))
    digits *= digits <= 9
    written = (points - digits).view(characters.dtype).ravel()
    starts = np.flatnonzero(np.append(True, written[1:] != written[:-1]))
    codes, texts = factorize(written[starts].tolist())
    codes = np.repeat(codes, np.diff(starts, append=len(labels)))
    for code in np.argsort(-np.bincount(codes), kind="stable")[:_MOST_PATTERNS]:
        text = texts[code]
        if text not in patterns:
            patterns[text] = pattern_of(text)
        if pattern := patterns[text]:
            rows = np.flatnonzero(codes == code)
            if pattern.style == Style.NUMBER:
                _fill_numbers(timestamps, start + rows, characters[rows].tolist())
            elif len(rows) == len(labels):
                _fill_written(timestamps, slice(start, start + len(rows)), digits, pattern)
            else:
                _fill_written(timestamps, start + rows, digits.take(rows, axis=0), pattern)


def _fill_written(
    timestamps: Timestamps, rows: Indices | slice, digits: NDArray[np.uint32], pattern: DatePattern
) -> None:
    """Fill in the rows of one pattern, given the digit at each position of their cells."""

    def number(start: int, stop: int) -> Integers:
        total = digits[:, start].astype(np.int32)
        for position in range(start + 1, stop):
            total = 10 * total + digits[:, position].view(np.int32)
        return total

    def fields(spans: tuple[Span, ...]) -> list[Integers]:
        return [number(*span) for span in spans]

    timestamps.style[rows] = pattern.style
    if pattern.style == Style.NAMED_MONTH:
        year, day = fields(pattern.date)
        is_short = pattern.date[0][1] - pattern.date[0][0] == 2
        month = np.full_like(day, pattern.month)
        timestamps.date[rows] = np.column_stack([full_year(year) if is_short else year, month, day])
    elif pattern.date:
        timestamps.date[rows] = np.column_stack(fields(pattern.date))
    if pattern.clock:
        timestamps.seconds[rows] = _time_of_day(fields(pattern.clock), pattern.afternoon)
    if pattern.zone_sign:
        minutes = sum(
            field * size for field, size in zip(fields(pattern.zone), (60, 1), strict=False)
        )
        timestamps.offset[rows] = pattern.zone_sign * minutes


def full_year(short_year: Integers) -> Integers:
    """Give two-digit years their century."""
    return np.where(short_year < 69, short_year + 2000, short_year + 1900)


def _time_of_day(fields: list[Integers], afternoon: bool | None) -> Integers:
    zero = np.zeros_like(fields[0])
    hour, minute, second = [*fields, zero, zero][:3]
    if afternoon is not None:
        hour = np.where(hour <= 12, hour % 12 + 12 * afternoon, hour)
    seconds = 3600 * hour + 60 * minute + second
    return np.where((minute < 60) & (second < 60) & (seconds <= SECONDS_A_DAY), seconds, BAD_CLOCK)


def _fill_numbers(timestamps: Timestamps, rows: Indices, cells: list[str]) -> None:
    numbers = np.array([parse_number(cell) for cell in cells])
    is_serial = (numbers >= _SERIAL_RANGE[0]) & (numbers < _SERIAL_RANGE[1])
    serial_seconds = np.round((numbers - _SERIAL_OF_1970) * SECONDS_A_DAY)
    seconds = np.where(is_serial, serial_seconds, _epoch_seconds(numbers))
    known = np.isfinite(seconds)
    rows, is_serial = rows[known], is_serial[known]
    times = pd.DatetimeIndex(seconds[known].astype(np.int64).astype("datetime64[s]"))
    timestamps.style[rows] = Style.NUMBER
    timestamps.date[rows] = np.column_stack([times.year, times.month, times.day])
    timestamps.seconds[rows] = seconds[known] % SECONDS_A_DAY
    timestamps.offset[rows] = np.where(is_serial, np.nan, 0)


def _epoch_seconds(numbers: Floats) -> Floats:
    """Read counts of seconds, or of their thousandths and so on, since 1970; else NaN."""
    seconds = np.full(len(numbers), np.nan)
    for per_second in (1, 1e3, 1e6, 1e9):
        scaled = np.floor(numbers / per_second)
        fits = (scaled >= _EPOCH_RANGE[0]) & (scaled < _EPOCH_RANGE[1])
        seconds[fits] = scaled[fits]
    return seconds
