"""Find how often a sensor reports, and which rows come too soon to be its next reading.

Times are in seconds and in order. A sensor's *interval* is the time that it means to leave between
two readings, and a *step* is the time that two rows really have between them.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from glucopi.common.arrays import MINUTE, Bools, Floats, Indices
from glucopi.trace import LONGEST_BRIDGE

FAR = 1e11
"""Longer than any recording. Added to the times of some rows, it keeps them from all others."""
LONGEST_STEP = float(60 * LONGEST_BRIDGE / MINUTE)
"""Rows that are further apart have a gap between them."""
SLOWEST_INTERVAL = 900
BEAT_SLACK = 10
"""Rows keep one *beat* if they are a whole number of intervals apart, give or take this."""

_JITTER_OF_INTERVAL = {SLOWEST_INTERVAL: 135, 300: 45, 60: 20}
"""The intervals of real sensors, slowest first, and by how much their usual steps vary."""
_UNKNOWN_INTERVAL = 30.0
"""Shorter than any sensor's, so that rows which keep none of the intervals are all taken."""
_NEIGHBOURS = 49
"""A row is judged among so many: half a day of the slowest sensor, which scans cannot sway."""
_MOST_NEIGHBOURS = 0.67
"""Two in three leaves room for missed readings and scans."""
_ROOM_FOR_TWO_SENSORS = 0.85
"""Two steps in a row fill an interval even with two sensors. The rest is their jitter."""
_STEPS_BEYOND_CHANCE = 4
"""Scans do not fall one interval apart so many times in a row."""
_EARLIEST_SHARE, _MOST_SECONDS_EARLY = 0.7, 150
"""A reading can come this early: after 3.5 minutes of 5, or 12.5 of 15."""
_MOST_ROWS_AT_ONCE = 100_000
"""A longer file is taken in parts, to bound the memory."""


def nearest(times: Floats, wanted: Floats) -> Indices:
    """Return the index of the time that is closest to each wanted one."""
    return np.searchsorted((times[:-1] + times[1:]) / 2, wanted)


def off_beat(elapsed: float, interval: float) -> float:
    """Return how far a time is from a whole number of intervals."""
    return abs(elapsed - round(elapsed / interval) * interval)


def shortest_step(intervals: ArrayLike) -> Floats:
    """Return how soon a sensor with each interval can report again."""
    return np.maximum(
        np.multiply(intervals, _EARLIEST_SHARE), np.subtract(intervals, _MOST_SECONDS_EARLY)
    )


def is_crowded(times: Floats, intervals: Floats) -> Bools:
    """Mark the rows that come too soon after the one before to be the same sensor's."""
    marked = np.zeros(len(times), dtype=bool)
    marked[1:] = np.diff(times) < shortest_step(np.minimum(intervals[:-1], intervals[1:]))
    return marked


def may_crowd(times: Floats) -> bool:
    """Tell, without finding their intervals, whether any rows could be crowded."""
    shortest = np.diff(times).min(initial=FAR)
    if shortest < _UNKNOWN_INTERVAL:
        return True
    for interval in _JITTER_OF_INTERVAL:
        is_too_soon = shortest < shortest_step(interval)
        if is_too_soon and _has_room(times, interval).any():
            return True
    return False


def find_intervals(times: Floats) -> Floats:
    """Return, for each row, the shortest interval that the rows around it keep."""
    if len(times) > _MOST_ROWS_AT_ONCE:
        return np.concatenate([find_intervals(half) for half in np.array_split(times, 2)])
    intervals = np.full(len(times), _UNKNOWN_INTERVAL)
    for interval, jitter in _JITTER_OF_INTERVAL.items():
        has_room = _has_room(times, interval)
        is_possible = has_room | (intervals > interval)
        if not is_possible.any():
            continue
        successor = nearest(times, times + interval)
        has_successor = np.abs(times[successor] - times - interval) <= jitter
        intervals[has_room & _mostly(has_successor)] = interval
        # A sensor may report faster for too short a time to be most of its neighbours.
        intervals[is_possible & _within_runs(successor, has_successor)] = interval
    return intervals


def _has_room(times: Floats, interval: float) -> Bools:
    """Mark the rows that are sparse enough for an interval.

    Rows every 5 minutes also have one 15 minutes on, but too many in between.
    """
    two_steps = np.full(len(times), FAR)
    two_steps[1:-1] = times[2:] - times[:-2]
    return _mostly(two_steps >= _ROOM_FOR_TWO_SENSORS * interval)


def _mostly(marked: Bools) -> Bools:
    """Mark the rows of whose neighbours most are marked."""
    return uniform_filter1d(marked.astype(np.float32), _NEIGHBOURS) > _MOST_NEIGHBOURS


def _within_runs(successor: Indices, has_successor: Bools) -> Bools:
    """Mark all rows within each chain of successors that is too long to be chance.

    A row's successor is the row that comes one interval after it.
    """
    starts = ends = np.flatnonzero(has_successor)
    for _ in range(_STEPS_BEYOND_CHANCE):
        goes_on = has_successor[ends]
        starts, ends = starts[goes_on], successor[ends[goes_on]]
    end_of_run = np.full(len(successor), -1)
    end_of_run[starts] = ends
    return np.maximum.accumulate(end_of_run) >= np.arange(len(successor))
