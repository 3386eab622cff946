"""Make one trace of readings that repeat or overlap, without ever averaging values.

The rows are sorted into ``series``. The trace stays with the series that was there first until it
stops, and then takes the next, save in ``disputes``. What is ``left_out`` decides where the trace
breaks, and may fill its gaps. Times are in seconds and glucose in mmol/L.
"""

from dataclasses import dataclass, field

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices
from glucopi.readers.merge.disputes import Dispute, find_disputes, of_other_strands
from glucopi.readers.merge.left_out import SAME_SENSOR, LeftOut, Rows, can_stand, compare
from glucopi.readers.merge.series import find_series
from glucopi.readers.merge.steps import (
    BEAT_SLACK,
    FAR,
    LONGEST_STEP,
    find_intervals,
    is_crowded,
    may_crowd,
    nearest,
    shortest_step,
)

_LEAST_SETBACK = 60
"""A row that is listed after one with a time this many seconds later follows a clock put back."""
_MOST_SETBACKS_A_ROW = 0.02
"""A clock is put back a few times a year. A file with more setbacks is in no order at all."""
_HANDOVER = 0.65
"""The next series need not be in step with the last, so it may follow by this share of a step."""
_JUMP = 1.0
"""Where one device takes over from another, a larger change would pass for a rise or a fall."""
_LATEST_COPY = 0.8
"""After this share of an interval, an equal value is the sensor's next reading."""
_FEWEST_COPIES, _MOST_STILL_CROWDED = 6, 0.25
"""Scans and second sensors also give an equal value now and then, but not nearly every time."""
_FEWEST_IN_A_PASS = 3
"""So many left-out rows in one series are more than scans, such as part of a repeated hour."""


@dataclass(frozen=True)
class Trace:
    """Which rows make the trace, and what became of the others.

    Attributes:
        rows: The kept rows, in order of time.
        breaks: Which of them do not continue the one before.
        repeats: How many rows only said again what a kept one says.
        overlapping: How many were of a second device, sensor or pass of the clock.
        strays: How many were off the sensor's step.
        unseen: The left-out readings whose values the trace does not show, in order of time.
        disputes: The stretches in which the trace and a left-out series disagree.
    """

    rows: Indices
    breaks: Bools
    repeats: int
    overlapping: int = 0
    strays: int = 0
    unseen: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    disputes: list[Dispute] = field(default_factory=list)


def merge(times: Floats, glucose: Floats, device: Indices, has_bursts: bool) -> Trace:
    """Choose the rows that make one trace with strictly increasing times.

    Args:
        times: In the file's order, like the other arrays.
        glucose: The readings.
        device: A number for each device.
        has_bursts: Whether a row between the regular ones is the sensor's too, and not a scan.
    """
    distinct, apart = _by_source(times, glucose, device)
    repeats = len(times) - len(distinct)
    if _is_one_series(apart):
        return Trace(distinct, np.zeros(len(distinct), dtype=bool), repeats)

    intervals = find_intervals(apart)
    is_copy = _is_second_upload(apart, glucose[distinct], intervals)
    kept, apart, intervals = distinct[~is_copy], apart[~is_copy], intervals[~is_copy]
    rows = Rows(
        position=kept,
        time=times[kept],
        glucose=glucose[kept],
        device=device[kept],
        source=np.round(apart / FAR).astype(np.intp),
        series=find_series(apart, glucose[kept], intervals),
        interval=intervals,
    )
    rows = rows.take(np.argsort(rows.time, kind="stable"))
    return _choose_among_series(rows, has_bursts, repeats, copies=int(is_copy.sum()))


def _choose_among_series(rows: Rows, has_bursts: bool, repeats: int, copies: int) -> Trace:
    """Make the trace of rows that are sorted into series.

    ``repeats`` and ``copies`` count the exact repeats and second uploads that are already gone.
    """
    is_barred = np.zeros(len(rows.time), dtype=bool)
    has_turn, trace, left = _take_turns(rows, is_barred)
    # A dispute shows only against a trace, so the turns are taken again without its other sensors.
    for dispute in find_disputes(left, trace):
        is_barred |= of_other_strands(dispute, rows)
    if is_barred.any():
        has_turn, trace, left = _take_turns(rows, is_barred)

    stands = can_stand(left, trace, has_bursts)
    is_kept = has_turn.copy()
    is_kept[~has_turn] = stands
    breaks = np.zeros(len(has_turn), dtype=bool)
    breaks[has_turn] = _breaks(trace, left, is_barred[~has_turn])

    # A dropped row is no loss if the trace has the same value at the same time.
    beside = trace.glucose[nearest(trace.time, left.rows.time)]
    is_in_trace = (left.lag == 0) & (left.rows.glucose == beside)
    is_repeat = ~stands & is_in_trace
    is_lost = ~stands & ~is_in_trace
    return Trace(
        rows=rows.position[is_kept],
        breaks=breaks[is_kept],
        repeats=repeats + int(is_repeat.sum()),
        overlapping=copies + int((is_lost & left.is_second).sum()),
        strays=int((is_lost & ~left.is_second).sum()),
        unseen=left.rows.position[is_lost & _is_other_reading(left, rows)],
        disputes=find_disputes(left, trace),
    )


def _is_other_reading(left: LeftOut, rows: Rows) -> Bools:
    """Mark the left-out rows that are a sensor's, and whose values differ from the trace."""
    rows_in_series = np.bincount(rows.series)[left.rows.series]
    is_sensor = left.is_second | (rows_in_series >= _FEWEST_IN_A_PASS)
    differs = (left.is_rival | (left.distance > SAME_SENSOR)) & ~left.is_copy
    marked: Bools = is_sensor & differs
    return marked


def _by_source(times: Floats, glucose: Floats, device: Indices) -> tuple[Indices, Floats]:
    """Sort the rows by their source, which is one device until its clock is put back.

    Returns:
        The rows without exact repeats, and their times with each source ``FAR`` after the last.
    """
    is_newest_first = np.sign(np.diff(times)).sum() < 0
    rows = np.arange(len(times))
    if is_newest_first:
        rows = rows[::-1]
    if not device.any() and (np.diff(times[rows]) > 0).all():
        return rows, times[rows]
    # Repeats go first, because one would look like a clock put back.
    rows = _without_repeats(rows, times, glucose, device)
    rows = rows[np.argsort(device[rows], kind="stable")]
    is_new_source = np.diff(device[rows]) != 0
    is_setback = ~is_new_source & (np.diff(times[rows]) < -_LEAST_SETBACK)
    if is_setback.sum() <= max(_MOST_SETBACKS_A_ROW * len(rows), 1):
        is_new_source |= is_setback
    apart = times[rows] + FAR * np.cumsum(np.append(False, is_new_source))
    order = np.lexsort((glucose[rows], apart))
    return rows[order], apart[order]


def _without_repeats(rows: Indices, times: Floats, glucose: Floats, device: Indices) -> Indices:
    """Keep the first of the rows that agree in device, time and value, and keep their order."""
    alike = rows[np.lexsort((glucose[rows], times[rows], device[rows]))]
    differs = np.diff([glucose[alike], times[alike], device[alike]]).any(axis=0)
    is_repeat = np.zeros(len(rows), dtype=bool)
    is_repeat[alike[1:]] = ~differs
    return rows[~is_repeat[rows]]


def _is_one_series(apart: Floats) -> bool:
    """Tell whether the rows have one source and never crowd, as in most files."""
    if apart[-1] - apart[0] > FAR / 2:
        return False
    return not (may_crowd(apart) and is_crowded(apart, find_intervals(apart)).any())


def _is_second_upload(times: Floats, glucose: Floats, intervals: Floats) -> Bools:
    """Mark the rows that give the reading before them again, if that is why the rows crowd.

    This is one sensor uploaded by two devices that the file does not name.
    """
    is_copy = np.zeros(len(times), dtype=bool)
    original = 0
    for row in (np.flatnonzero(np.diff(glucose) == 0) + 1).tolist():
        original = original if is_copy[row - 1] else row - 1
        is_copy[row] = times[row] - times[original] < _LATEST_COPY * intervals[row]
    # A second upload doubles one reading after another, unlike a sensor that reports in bursts.
    is_steady = (is_copy[:-2] & ~is_copy[1:-1] & is_copy[2:]).sum() >= _FEWEST_COPIES
    still_crowded = is_crowded(times[~is_copy], intervals[~is_copy]).sum()
    explains = still_crowded <= _MOST_STILL_CROWDED * is_crowded(times, intervals).sum()
    return is_copy if is_steady and explains else np.zeros_like(is_copy)


def _take_turns(rows: Rows, is_barred: Bools) -> tuple[Bools, Rows, LeftOut]:
    """Return which rows make the trace, that trace, and how the other rows stand to it."""
    has_turn = np.zeros(len(is_barred), dtype=bool)
    has_turn[~is_barred] = _has_turn(rows.take(~is_barred))
    trace = rows.take(has_turn)
    return has_turn, trace, compare(rows.take(~has_turn), trace)


def _has_turn(rows: Rows) -> Bools:
    """Mark the rows that come a step after every earlier series has stopped."""
    _, series, sizes = np.unique(rows.series, return_inverse=True, return_counts=True)
    # A lone row may be a scan. It has to wait a whole step, and it yields to a series that begins
    # within a step after it.
    is_lone = sizes[series] == 1
    wait = np.where(is_lone, shortest_step(rows.interval), _HANDOVER * rows.interval)
    start, stop = np.full(len(sizes), FAR), np.full(len(sizes), -FAR)
    np.minimum.at(start, series, np.where(is_lone, rows.time + wait, rows.time))
    np.maximum.at(stop, series, rows.time)
    # Of two series that start together, the longer goes first.
    turns = np.lexsort((-stop, start))
    taken_until = np.full(len(sizes), -FAR)
    taken_until[turns[1:]] = np.maximum.accumulate(stop[turns])[:-1]
    marked: Bools = rows.time >= taken_until[series] + wait
    return marked


def _breaks(trace: Rows, left: LeftOut, is_barred: Bools) -> Bools:
    """Mark the readings at which the trace may go on at another level or on another clock."""
    # A barred row with a beat of its own cannot have been taken for one of the trace.
    is_rival = left.is_rival & ~(is_barred & (left.lag > BEAT_SLACK))
    rival_times = np.concatenate([[-FAR], left.rows.time[is_rival], [FAR]])
    to_rival = np.abs(rival_times[nearest(rival_times, trace.time)] - trace.time)
    is_near_rival = to_rival <= LONGEST_STEP

    begins_series = _change(trace.series) != 0
    breaks = begins_series & (is_near_rival | _jumps_to_new_sensor(trace, left))
    breaks[_after_rivals_stop(trace, left, is_rival)] = True
    # After a gap the trace is broken anyway.
    marked: Bools = breaks & (_change(trace.time) <= LONGEST_STEP)
    return marked


def _jumps_to_new_sensor(trace: Rows, left: LeftOut) -> Bools:
    """Mark the readings at which another sensor takes over at another level."""
    # Devices that upload the same readings have one sensor, however steep the curve between them.
    copies = left.rows.take(left.is_copy)
    sharing = np.union1d(copies.device, trace.device[nearest(trace.time, copies.time)])
    is_shared = np.isin(trace.device, sharing)
    shares_with_previous = is_shared & np.roll(is_shared, 1)
    is_new_sensor = (_change(trace.device) != 0) & ~shares_with_previous
    marked: Bools = is_new_sensor & (np.abs(_change(trace.glucose)) > _JUMP)
    return marked


def _after_rivals_stop(trace: Rows, left: LeftOut, is_rival: Bools) -> Indices:
    """Return the first reading after the end of each rival series from the trace's own device.

    Where one of two series of one device stops, the values cannot tell which of them goes on.
    """
    rivals = left.rows.take(is_rival)
    _, from_the_end = np.unique(rivals.series[::-1], return_index=True)
    last_rows = len(rivals.time) - 1 - from_the_end
    last_rows = last_rows[~left.is_other_device[is_rival][last_rows]]
    stops = rivals.time[last_rows] + (1 - _HANDOVER) * rivals.interval[last_rows]
    following: Indices = np.searchsorted(trace.time, stops, side="right")
    return following[following < len(trace.time)]


def _change(column: Floats | Indices) -> Floats:
    """Return each row's difference from the one before, which is 0 for the first."""
    return np.diff(column, prepend=column[0]).astype(float)
