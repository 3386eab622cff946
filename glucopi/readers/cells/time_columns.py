"""Tell what a column of dates or times holds, and relate two such columns."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.readers.cells.date_patterns import Style, pattern_of
from glucopi.readers.cells.table import Column
from glucopi.readers.cells.timestamps import (
    BAD_CLOCK,
    NO_CLOCK,
    SECONDS_A_DAY,
    Timestamps,
    parse_cells,
    parse_timestamps,
)
from glucopi.readers.cells.values import parse_number
from glucopi.readers.cells.vocabulary import TIME

# A time of day alone cannot tell 13 hours ahead from 11 behind, and more people live ahead.
_MOST_MINUTES_BEHIND = 630
_SAMPLED: WeakKeyDictionary[Column, Timestamps] = WeakKeyDictionary()
"""Several questions are asked of each column. An entry goes when its column does."""


def holds_timestamps(column: Column) -> bool:
    """Tell whether a column holds dates with their times of day."""
    return holds_dates(column) and has_times_of_day(column) and not holds_clock(column)


def timestamps_of(time: Column, clock: Column | None) -> Timestamps:
    """Return each row's timestamp, joining date and time of day where they are apart."""
    timestamps = parse_timestamps(time)
    if clock is None:
        return timestamps
    clocks = parse_timestamps(clock)
    is_fraction = (clock.numbers >= 0) & (clock.numbers < 1)
    fractions = np.round(np.where(is_fraction, clock.numbers, 0) * SECONDS_A_DAY).astype(np.int32)
    written = np.where(clocks.seconds == NO_CLOCK, BAD_CLOCK, clocks.seconds)
    return replace(
        timestamps, seconds=np.where(is_fraction, fractions, written), offset=clocks.offset
    )


def sampled(column: Column) -> Timestamps:
    """Return the fields of some timestamps from all along a column."""
    if column not in _SAMPLED:
        _SAMPLED[column] = parse_cells(column.sample if column.mostly(pattern_of) else [])
    return _SAMPLED[column]


def holds_dates(column: Column) -> bool:
    """Tell whether a column holds dates, with or without the time of day."""
    return bool((sampled(column).style != Style.NO_DATE).sum() * 2 >= max(len(column.sample), 1))


def has_times_of_day(column: Column) -> bool:
    """Tell whether a column of dates has more than midnights."""
    seconds = sampled(column).seconds
    return bool((seconds > 0).any() or (len(seconds) == 1 and seconds[0] == 0))


def holds_clock(column: Column) -> bool:
    """Tell whether a column holds times of day without dates."""
    timestamps = sampled(column)
    if not len(timestamps.style):
        # A spreadsheet's time of day that has lost its format is a fraction.
        is_named = bool(TIME.search(column.heading))
        return is_named and column.mostly(lambda cell: 0 < parse_number(cell) < 1)
    # Spreadsheets and pandas put a bare time of day on their day zero.
    date = timestamps.date
    is_day_zero = date[0, 0] in (1899, 1900) and bool((date == date[0]).all())
    is_dateless = (timestamps.style == Style.NO_DATE) | is_day_zero
    return bool((is_dateless & (timestamps.seconds >= 0)).sum() * 2 >= max(len(column.sample), 1))


def offsets_between(utc: Column, local: Column | None) -> Floats:
    """Return the minutes by which one column's times of day are ahead of UTC, or NaN."""
    if local is None:
        return np.full(len(utc.codes), np.nan)
    first, second = parse_timestamps(utc), parse_timestamps(local)
    ahead = (second.seconds - first.seconds) / 60 + np.nan_to_num(first.offset)
    ahead = (ahead + _MOST_MINUTES_BEHIND) % (SECONDS_A_DAY / 60) - _MOST_MINUTES_BEHIND
    rounded = 15 * np.round(ahead / 15)
    is_known = (np.minimum(first.seconds, second.seconds) >= 0) & (np.abs(ahead - rounded) <= 3)
    return np.where(is_known, rounded, np.nan)
