"""Tell scans from a sensor's readings by a column of types whose words are not known.

The rows of one type keep the sensor's step. Another type is scans if it keeps no step of its own
and its rows fall between those readings. A column of trends or meals passes this test with none of
its words, since their rows take the place of a reading.
"""

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices, Times
from glucopi.readers.cells.table import Codes
from glucopi.readers.layout import Layout
from glucopi.readers.merge.steps import nearest

_MOST_TYPES = 12
"""A column with more different cells holds values or notes."""
_FEWEST_STEPS = 4
"""Scans can keep fewer even steps by chance."""
_LONGEST_INTERVAL = 20 * 60
"""No sensor is slower, although somebody may scan every hour."""
_JITTER = 0.2
"""A sensor's steps vary by this share: from 4 to 6 minutes, or up to 18 in place of 15."""
_MOST_STEPS = 0.7
"""The share of a sensor's steps that are even. The others are its gaps."""
_BETWEEN = 0.6
"""A row between two readings is at most half a step from one, give or take the jitter."""


def typed_as_scans(layout: Layout, rows: Indices, times: Times) -> Bools:
    """Mark those of ``rows``, whose ``times`` are given, that some column shows to be scans."""
    is_scan = np.zeros(len(rows), dtype=bool)
    for column in layout.table.columns:
        is_free = column not in (layout.time, layout.clock, layout.glucose)
        if is_free and 1 < len(column.labels) <= _MOST_TYPES:
            is_scan |= _of_scan_types(column.codes[rows], times.astype(np.int64).astype(float))
    # Two columns that contradict each other say nothing.
    return is_scan & ~is_scan.all()


def _of_scan_types(types: Codes, seconds: Floats) -> Bools:
    """Mark the rows of each type that keeps no step and falls between the sensor's readings."""
    times = {kind: np.unique(seconds[types == kind]) for kind in np.unique(types).tolist()}
    intervals = {}
    for kind, own in times.items():
        if interval := _interval(own):
            intervals[kind] = interval
    if not intervals:
        return np.zeros(len(types), dtype=bool)
    sensor = max(intervals, key=lambda kind: len(times[kind]))
    readings = times[sensor]

    def falls_between(own: Floats) -> bool:
        lag = np.abs(own - readings[nearest(readings, own)])
        return bool((lag <= _BETWEEN * intervals[sensor]).mean() > 0.5)

    scans = [kind for kind, own in times.items() if kind not in intervals and falls_between(own)]
    return np.isin(types, scans)


def _interval(seconds: Floats) -> float | None:
    """Return the step that some times keep as a sensor does, if they keep one."""
    steps = np.diff(seconds)
    if len(steps) < _FEWEST_STEPS:
        return None
    usual = float(np.median(steps))
    is_even = np.abs(steps - usual) <= _JITTER * usual
    return usual if usual <= _LONGEST_INTERVAL and is_even.mean() >= _MOST_STEPS else None
