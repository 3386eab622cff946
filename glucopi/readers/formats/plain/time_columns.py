"""Find the column, or the pair of columns, that says when each reading was taken."""

from dataclasses import replace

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

_LOCAL = any_of("local lokal display device wall")
_NOT_LOCAL = any_of(r"utc gmt zulu system internal factory unix epoch server \bend\b")
_END = any_of(r"\bend\b")
_BIRTH = any_of(r"birth \bborn\b \bdob\b geburt geboorte naissance nacimiento nasci urodz рожден")
_NOT_OF_READING = any_of("""
    creat updat modif upload export sync insert receiv duration dauer offset zone elapsed
    transmitter
""")


def find_time_columns(table: Table, choice: str | None) -> tuple[Column, Column | None]:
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
    timed = [column for column in dated if has_times_of_day(column)]
    days = [column for column in dated if column not in timed]
    pairs: list[tuple[Column, Column | None]] = [(column, None) for column in timed]
    pairs += [(_date_for(clock, days), clock) for clock in clocks if days]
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


def _chosen_pair(
    column: Column, dated: list[Column], clocks: list[Column]
) -> tuple[Column, Column | None]:
    if holds_clock(column):
        if days := [other for other in dated if other not in clocks]:
            return _date_for(column, days), column
    elif holds_dates(column):
        if has_times_of_day(column):
            return column, None
        if clocks:
            return column, min(
                clocks, key=lambda clock: abs(clock.position - column.position - 0.1)
            )
    raise ReadError(
        "The column given as the time column does not hold dates with times of day. "
        "Leave the option out, or give another column."
    )


def _best_pair(pairs: list[tuple[Column, Column | None]]) -> tuple[Column, Column | None]:
    """Prefer times that change from row to row, are written out, are local, and begin a span."""
    if len(pairs) == 1:
        return pairs[0]

    def merit(pair: tuple[Column, Column | None]) -> tuple[bool, ...]:
        column = pair[1] or pair[0]
        timestamps = sampled(column)
        is_number = bool((timestamps.style == Style.NUMBER).any())
        return (
            len(set(column.sample)) * 4 > len(column.sample),
            not is_number or bool(TIME.search(column.heading)),
            column.filled.sum() * 2 >= fullest,
            not _NOT_LOCAL.search(column.heading) and not (timestamps.offset == 0).all(),
            bool(_LOCAL.search(column.heading)),
            not is_number,
            not _END.search(column.heading),
        )

    fullest = max((clock or time).filled.sum() for time, clock in pairs)
    merits = [merit(pair) for pair in pairs]
    best = [pair for pair, own in zip(pairs, merits, strict=True) if own == max(merits)]
    if len(best) > 1 and not all(_agree(best[0], pair) for pair in best[1:]):
        raise which_column([clock or time for time, clock in best], "time")
    return best[0]


def _agree(one: tuple[Column, Column | None], other: tuple[Column, Column | None]) -> bool:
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
