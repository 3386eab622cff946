"""Sort rows into series: the readings that one sensor gave, a whole number of intervals apart.

Where two sensors or a repeated hour share a stretch of time, each makes a series. A scan is a
series of one row. Times are in seconds and in order, and glucose is in mmol/L.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.optimize import linear_sum_assignment

from glucopi.common.arrays import Floats, Indices
from glucopi.readers.runs import runs_of
from glucopi.readers.steps import FAR, LONGEST_STEP, is_crowded, shortest_step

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

# What counts against a row continuing a series, where 1 is being as far off the step as it can be.
_COST_OF_ONE_MMOL_L = 0.5
_COST_OF_MISSED_READINGS = 0.5
_COST_OF_LONE_START = 1.0
"""A row that itself continued nothing is likelier a scan than a sensor's reading."""
_IMPOSSIBLE = 100


class _Row(NamedTuple):
    """A row, with its sensor's ``interval`` and the ``slack`` by which it may be off the step."""

    time: float
    glucose: float
    interval: float
    slack: float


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
    ends: list[int] = []
    trends: dict[int, float] = {}
    for moment in _moments(rows):
        now = rows[moment[0]].time
        ends = [end for end in ends if now - rows[end].time <= LONGEST_STEP]
        ends = ends[-_MOST_SERIES_AT_ONCE:]
        costs = [[_cost(rows[end], trends.get(end), rows[row]) for end in ends] for row in moment]
        best = zip(*linear_sum_assignment(costs), strict=True)
        links = {ends[end]: moment[row] for row, end in best if costs[row][end] < _IMPOSSIBLE}
        for end, row in links.items():
            trends[row] = _TREND_KEPT * (rows[row].glucose - rows[end].glucose)
        ends = [end for end in ends if end not in links] + moment
        yield from links.items()


def _moments(rows: list[_Row]) -> list[list[int]]:
    """Group the positions of the rows that their times cannot tell apart."""
    moments = [[0]]
    for position, row in enumerate(rows[1:], start=1):
        is_later = row.time - rows[moments[-1][0]].time > row.slack
        if is_later or len(moments[-1]) == _MOST_SERIES_AT_ONCE:
            moments.append([])
        moments[-1].append(position)
    return [moment for at, moment in enumerate(moments) if not _is_lone_among_pairs(moments, at)]


def _is_lone_among_pairs(moments: list[list[int]], at: int) -> bool:
    """Tell whether one of two sensors that report together has missed just this reading.

    The row that is there could be of either sensor, so it joins no series and is left out.
    """
    around = moments[max(at - 2, 0) : at] + moments[at + 1 : at + 3]
    return len(moments[at]) == 1 and sum(len(moment) == 2 for moment in around) == 4


def _cost(end: _Row, trend: float | None, row: _Row) -> float:
    """Say how badly a row continues a series, given its last row and the change expected next."""
    elapsed, interval = row.time - end.time, min(end.interval, row.interval)
    intervals = max(round(elapsed / interval), 1)
    off_step = abs(elapsed - intervals * interval) / min(end.slack, row.slack)
    off_course = abs(row.glucose - end.glucose - (trend or 0))
    is_too_far = off_course > max(_FASTEST_SWERVE * elapsed, _NOISE)
    if intervals > _MOST_INTERVALS or off_step > 1 or is_too_far:
        return _IMPOSSIBLE
    # With squares, two sensors that rise together cost less than two that change places.
    return (
        off_step**2
        + _COST_OF_ONE_MMOL_L * off_course**2
        + _COST_OF_MISSED_READINGS * (intervals > 1)
        + _COST_OF_LONE_START * (trend is None)
    )
