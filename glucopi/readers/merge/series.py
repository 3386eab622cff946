"""Sort rows into series: the readings that one sensor gave, a whole number of intervals apart.

Where two sensors or a repeated hour share a stretch of time, each makes a series. A scan is a
series of one row. Times are in seconds and in order, and glucose is in mmol/L.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.optimize import linear_sum_assignment

from glucopi.common.arrays import Floats, Indices
from glucopi.readers.merge.runs import runs_of
from glucopi.readers.merge.steps import (
    BEAT_SLACK,
    FAR,
    LONGEST_STEP,
    is_crowded,
    off_beat,
    shortest_step,
)

_DOUBTFUL_NEIGHBOURS = 4
"""So many rows on each side of a crowded one are sorted too, to learn where each series heads."""
_MOST_SERIES_AT_ONCE = 8
"""More than anyone wears. It bounds the work on a file whose rows all have one time."""
_MOST_INTERVALS = 3
"""A series survives two missed readings in a row."""
_FASTEST_SWERVE = 0.3 / 60
"""Glucose leaves its course by at most 0.3 mmol/L a minute, about the steepest trend arrow."""
_NOISE = 1.0
"""One sensor's readings can differ by so many mmol/L, however soon they follow each other."""
_TREND_KEPT = 0.5
"""Expecting half of the last change again is enough to tell crossing sensors apart."""
_STEADY_STEPS = 3
"""A series that has kept its beat for so many steps is steady. Where a second sensor reports too,
a steady series is followed by its beat more than by its values."""

# What counts against a row continuing a series, where 1 is being as far off the step as it can be.
_COST_OF_ONE_MMOL_L = 0.5
_COST_OF_MISSED_READINGS = 0.5
_COST_OF_LONE_START = 1.0
"""A row that itself continued nothing is likelier a scan than a sensor's reading."""
_COST_OF_LEAVING_THE_BEAT = 3
"""More than the values can make up for, where two steady series cross."""
_IMPOSSIBLE = 100


class _Row(NamedTuple):
    """A row, with its sensor's ``interval`` and the ``slack`` by which it may be off the step."""

    time: float
    glucose: float
    interval: float
    slack: float


class _End(NamedTuple):
    """The last row of a series so far.

    Attributes:
        trend: The change that is expected next; None if the row continued nothing.
        steps_on_beat: How many steps in a row have kept the beat.
    """

    row: _Row
    trend: float | None = None
    steps_on_beat: int = 0

    @property
    def is_steady(self) -> bool:
        return self.steps_on_beat >= _STEADY_STEPS

    def has_on_beat(self, row: _Row) -> bool:
        return off_beat(row.time - self.row.time, row.interval) <= BEAT_SLACK

    def continued_by(self, row: _Row) -> "_End":
        trend = _TREND_KEPT * (row.glucose - self.row.glucose)
        return _End(row, trend, self.steps_on_beat + 1 if self.has_on_beat(row) else 0)


def find_series(times: Floats, glucose: Floats, intervals: Floats) -> Indices:
    """Number each row's series. A row simply continues the one before, unless rows crowd."""
    is_doubtful = maximum_filter1d(is_crowded(times, intervals), 2 * _DOUBTFUL_NEIGHBOURS + 1)
    # A piece is a doubtful row, together with the undoubted rows that follow it without a gap.
    piece = np.cumsum(is_doubtful | (np.diff(times, prepend=-FAR) > LONGEST_STEP)) - 1
    series_of_piece = np.arange(piece[-1] + 1)
    table = np.column_stack([times, glucose, intervals, intervals - shortest_step(intervals)])
    for start, stop in runs_of(is_doubtful):
        first = max(start - 1, 0)
        rows = [_Row(*row) for row in table[first:stop].tolist()]
        for earlier, later in _links(rows):
            series_of_piece[piece[first + later]] = series_of_piece[piece[first + earlier]]
    return series_of_piece.take(piece)


def _links(rows: list[_Row]) -> Iterator[tuple[int, int]]:
    """Yield the positions of two rows wherever the second continues the first.

    The rows of each moment are shared out among the series so far, so that they fit best together.
    """
    # Each series that may still go on is known by the position of its last row.
    ends: dict[int, _End] = {}
    moments = _moments(rows)
    for at, moment in enumerate(moments):
        now = rows[moment[0]]
        recent = [last for last in ends if now.time - rows[last].time <= LONGEST_STEP]
        ends = {last: ends[last] for last in recent[-_MOST_SERIES_AT_ONCE:]}
        # Such a row could be of either sensor, so it joins no series and is left out.
        if _is_lone_among_pairs(moments, at) and not _is_known_by_its_beat(now, ends.values()):
            continue
        before = _share_out(rows, moment, ends, by_beat=_has_company(moments, at))
        for row in moment:
            if row in before:
                ends[row] = ends.pop(before[row]).continued_by(rows[row])
                yield before[row], row
            else:
                ends[row] = _End(rows[row])


def _share_out(
    rows: list[_Row], moment: list[int], ends: dict[int, _End], by_beat: bool
) -> dict[int, int]:
    """Map each row of a moment to the last row of the series that it continues, if there is one."""
    last_rows = list(ends)
    costs = [[_cost(end, rows[row], by_beat) for end in ends.values()] for row in moment]
    before = {}
    for row, series in zip(*linear_sum_assignment(costs), strict=True):
        if costs[row][series] < _IMPOSSIBLE:
            before[moment[row]] = last_rows[series]
    return before


def _moments(rows: list[_Row]) -> list[list[int]]:
    """Group the positions of the rows that their times cannot tell apart."""
    moments = [[0]]
    for position, row in enumerate(rows[1:], start=1):
        is_later = row.time - rows[moments[-1][0]].time > row.slack
        if is_later or len(moments[-1]) == _MOST_SERIES_AT_ONCE:
            moments.append([])
        moments[-1].append(position)
    return moments


def _is_lone_among_pairs(moments: list[list[int]], at: int) -> bool:
    """Tell whether one of two sensors that report together has missed just this reading."""
    around = moments[max(at - 2, 0) : at] + moments[at + 1 : at + 3]
    return len(moments[at]) == 1 and sum(len(moment) == 2 for moment in around) == 4


def _has_company(moments: list[list[int]], at: int) -> bool:
    """Tell whether the moments just before, or those just after, all have several rows.

    Then two sensors are reporting, since nobody scans at every reading.
    """
    before = moments[max(at - _STEADY_STEPS, 0) : at]
    after = moments[at + 1 : at + 1 + _STEADY_STEPS]
    return any(sum(len(moment) > 1 for moment in side) == _STEADY_STEPS for side in (before, after))


def _is_known_by_its_beat(row: _Row, ends: Iterable[_End]) -> bool:
    """Tell whether a row keeps the beat of one steady series, and of no other series."""
    on_beat = [end for end in ends if end.has_on_beat(row)]
    return len(on_beat) == 1 and on_beat[0].is_steady


def _cost(end: _End, row: _Row, by_beat: bool) -> float:
    """Say how badly a row continues a series, whose beat may count for more than its values."""
    last = end.row
    elapsed, interval = row.time - last.time, min(last.interval, row.interval)
    intervals = max(round(elapsed / interval), 1)
    off_step = abs(elapsed - intervals * interval) / min(last.slack, row.slack)
    if intervals > _MOST_INTERVALS or off_step > 1:
        return _IMPOSSIBLE
    has_beat = by_beat and end.is_steady
    keeps_beat = has_beat and end.has_on_beat(row)
    off_course = abs(row.glucose - last.glucose - (end.trend or 0))
    if off_course > max(_FASTEST_SWERVE * elapsed, _NOISE) and not keeps_beat:
        return _IMPOSSIBLE
    # With squares, two sensors that rise together cost less than two that change places.
    cost = off_step**2 + _COST_OF_ONE_MMOL_L * off_course**2
    if intervals > 1:
        cost += _COST_OF_MISSED_READINGS
    if end.trend is None:
        cost += _COST_OF_LONE_START
    if has_beat and not keeps_beat:
        cost += _COST_OF_LEAVING_THE_BEAT
    return cost
