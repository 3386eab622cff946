"""Find the column, or the pair of columns, that says when each reading was taken."""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from glucopi.common.errors import ReadError
from glucopi.readers.cells.date_patterns import Style
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import (
    has_times_of_day,
    holds_clock,
    holds_dates,
    sampled,
    timestamps_of,
)
from glucopi.readers.cells.vocabulary import AFTERNOON, MORNING, TIME, any_of, fold
from glucopi.readers.choices import chosen_column, which_column

_Pair: TypeAlias = tuple[Column, Column | None]
"""A column of timestamps and None, or a column of dates and one of times of day."""

_LOCAL = any_of("local lokal display device wall")
_NOT_LOCAL = any_of(r"utc gmt zulu system internal factory unix epoch server \bend\b")
_END = any_of(r"\bend\b")
_BIRTH = any_of(r"birth \bborn\b \bdob\b geburt geboorte naissance nacimiento nasci urodz рожден")
_NOT_OF_READING = any_of("""
    creat updat modif upload export sync insert receiv duration dauer offset zone elapsed
    transmitter
""")


class _Merit(NamedTuple):
    """What speaks for a column of times. Each field counts for more than all those after it."""

    varies: bool
    is_surely_time: bool
    is_well_filled: bool
    may_be_local: bool
    is_called_local: bool
    is_written_out: bool
    is_not_an_end: bool


def find_time_columns(table: Table, choice: str | None) -> _Pair:
    """Return the column of timestamps, or the column of dates and that of times of day."""
    possible = [column for column in table.columns if not _BIRTH.search(column.heading)]
    usable = [column for column in possible if not _NOT_OF_READING.search(column.heading)]
    dated = [column for column in usable if holds_dates(column)]
    clocks = [column for column in usable if holds_clock(column)]
    if choice is not None:
        return _chosen_pair(chosen_column(table, choice, "time"), dated, clocks)
    # An exporter's "created" column is the time of the reading if there is no other.
    dated = dated or [column for column in possible if holds_dates(column)]
    dated = [column for column in dated if column not in clocks]
    pairs: list[_Pair] = []
    days = []
    for column in dated:
        if has_times_of_day(column):
            pairs.append((column, None))
        else:
            days.append(column)
    if days:
        pairs += [(_date_for(clock, days), clock) for clock in clocks]
    if not pairs:
        raise _no_times(has_dates=bool(dated), has_clock=bool(clocks))
    return _best_pair(pairs)


def with_am_pm(table: Table, column: Column) -> Column:
    """Return a column of times with the AM or PM that stands in the next column, if one does."""
    marks = table.beside(column, 1)
    if marks is None or not marks.mostly(_is_am_or_pm):
        return column
    size = len(marks.labels)
    pairs, codes = np.unique(
        column.codes.astype(np.int64) * size + marks.codes, return_inverse=True
    )
    labels = [f"{column.labels[pair // size]} {marks.labels[pair % size]}" for pair in pairs]
    return replace(column, labels=labels, codes=codes.astype(np.int32))


def _is_am_or_pm(cell: str) -> bool:
    return any(words.fullmatch(fold(cell).rstrip(".")) for words in (MORNING, AFTERNOON))


def _date_for(clock: Column, days: list[Column]) -> Column:
    """Return the nearest column of dates, preferring one that changes and one to the left."""
    return min(
        days,
        key=lambda day: (len(set(day.sample)) == 1, abs(day.position + 0.1 - clock.position)),
    )


def _chosen_pair(column: Column, dated: list[Column], clocks: list[Column]) -> _Pair:
    if holds_clock(column):
        if days := [other for other in dated if other not in clocks]:
            return _date_for(column, days), column
    elif holds_dates(column):
        if has_times_of_day(column):
            return column, None
        if clocks:
            # Of two that are equally near, the one to the right is taken.
            nearest = min(clocks, key=lambda clock: abs(clock.position - column.position - 0.1))
            return column, nearest
    raise ReadError(
        "The column given as the time column does not hold dates with times of day. "
        "Leave the option out, or give another column."
    )


def _best_pair(pairs: list[_Pair]) -> _Pair:
    """Return the pair with most merit, or ask if several have it and their times differ."""
    if len(pairs) == 1:
        return pairs[0]
    fullest = max((clock or time).filled.sum() for time, clock in pairs)
    merits = [_merit(clock or time, fullest) for time, clock in pairs]
    best = [pair for pair, merit in zip(pairs, merits, strict=True) if merit == max(merits)]
    if not all(_agree(best[0], other) for other in best[1:]):
        raise which_column([clock or time for time, clock in best], "time")
    return best[0]


def _merit(column: Column, fullest: int) -> _Merit:
    timestamps = sampled(column)
    is_number = bool((timestamps.style == Style.NUMBER).any())
    is_utc = (timestamps.offset == 0).all()
    return _Merit(
        varies=len(set(column.sample)) * 4 > len(column.sample),
        is_surely_time=not is_number or bool(TIME.search(column.heading)),
        is_well_filled=column.filled.sum() * 2 >= fullest,
        may_be_local=not _NOT_LOCAL.search(column.heading) and not is_utc,
        is_called_local=bool(_LOCAL.search(column.heading)),
        is_written_out=not is_number,
        is_not_an_end=not _END.search(column.heading),
    )


def _agree(one: _Pair, other: _Pair) -> bool:
    """Tell whether two spellings are within a minute, in whichever order they put the date."""
    first, second = timestamps_of(*one), timestamps_of(*other)
    same = np.abs(first.seconds - second.seconds) < 60
    same &= (np.sort(first.date % 100) == np.sort(second.date % 100)).all(axis=1)
    return bool(same.mean() > 0.98)


def _no_times(has_dates: bool, has_clock: bool) -> ReadError:
    if has_dates:
        found = "dates but no times of day"
    elif has_clock:
        found = "times of day but no dates"
    else:
        found = "no column of dates and times"
    return ReadError(
        f"The table has {found}. Give each reading a date and a time, such as 2024-01-31 08:15."
    )
