"""Judge the rows that the trace has no room for: what they are, and whether some can stand in it.

Times are in seconds and in order, and glucose is in mmol/L.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices
from glucopi.readers.merge.steps import FAR, SLOWEST_INTERVAL, nearest

_SAME_VALUE = 0.03
"""Half a mg/dL: values that are closer are one reading."""
SAME_SENSOR = 0.2
"""Two phones smooth one sensor's readings differently, by up to this much on average."""

_SAME_UPLOAD = 0.105
"""Two devices may round one reading to neighbouring tenths of a mmol/L."""
_MOST_OF_A_COPY = 0.9
"""The share of a copy's values that the trace has too. One upload may have a few revised."""
_CLOCK_SLACK = 120
"""The clocks of two devices can differ by so many seconds."""
_STEP_SLACK = 60
"""Many exports give only minutes, so an even step can be written a minute off."""
_SECONDS_BEYOND_CHANCE = 3600
"""Scans fall into step by chance, but not for an hour."""
_SAME_MOMENT = 30
"""No sensor measures twice within so many seconds."""
_MOST_FROM_SECOND_PHONE = 48
"""Half a day of a Libre. More would give the shared time too much weight."""
_MOST_SENT_AGAIN = 3
"""A few strays beside readings were sent again by the sensor, but many are scans."""
_BURST_SLACK = 0.5
"""An extra row that is further from the trace is not the sensor's."""


class Rows(NamedTuple):
    """Some rows in order of time.

    ``position`` is each one's place in the file. A ``source`` is a device between setbacks.
    """

    position: Indices
    time: Floats
    glucose: Floats
    device: Indices
    source: Indices
    series: Indices
    interval: Floats

    def take(self, which: Bools | Indices) -> "Rows":
        """Return the marked or numbered rows."""
        return Rows._make(column[which] for column in self)


@dataclass(frozen=True)
class LeftOut:
    """The rows beside a trace, and how each stands to it.

    Attributes:
        lag: The seconds to the nearest reading of the trace.
        distance: How far the value is from the trace's curve.
        level: The mean distance of the row's series, or of all strays together.
        is_other_device: The file names another device for it than for the trace.
        is_second: It is of a second device, sensor or pass of the clock. The others are strays.
        is_copy: Its series is the trace's own readings, uploaded once more.
    """

    rows: Rows
    lag: Floats
    distance: Floats
    level: Floats
    is_other_device: Bools
    is_second: Bools
    is_copy: Bools

    @property
    def is_rival(self) -> Bools:
        """The rows of the series that cover the trace's time with other values.

        Two devices may differ a little on one sensor, but one device with two values for one time
        has had its clock put back.
        """
        allowed = np.where(self.is_other_device, SAME_SENSOR, _SAME_VALUE)
        return self.is_second & (self.level > allowed)


def compare(rows: Rows, trace: Rows) -> LeftOut:
    """Work out how the left-out rows stand to the trace."""
    at = nearest(trace.time, rows.time)
    lag = np.abs(rows.time - trace.time[at])
    is_other_device = rows.device != trace.device[at]
    is_second = is_other_device | _keeps_step(rows, lag)

    nearby = trace.glucose.take([at - 1, at, at + 1], mode="clip")
    rounding = np.where(is_other_device, _SAME_UPLOAD, _SAME_VALUE)
    is_paired = lag <= rows.interval / 2
    is_in_trace = is_paired & (np.abs(nearby - rows.glucose).min(axis=0) <= rounding)
    paired, found = _total(rows.series, is_paired), _total(rows.series, is_in_trace)
    is_copy = is_second & (found > 0) & (found >= _MOST_OF_A_COPY * paired)

    distance = _distance_from_curve(rows, trace)
    group = np.where(is_second, rows.series + 1, 0)
    level = np.where(is_copy, 0, _total(group, distance) / _total(group, np.ones(len(group))))
    return LeftOut(rows, lag, distance, level, is_other_device, is_second, is_copy)


def can_stand(left: LeftOut, trace: Rows, has_bursts: bool) -> Bools:
    """Mark the left-out rows that are further readings of the trace's own sensor."""
    is_same_sensor = left.level <= SAME_SENSOR
    stands = is_same_sensor & (_fills_gap(left, trace) | _is_twin(left, trace))
    if has_bursts:
        stands |= ~left.is_second & (left.distance <= _BURST_SLACK)
    step = np.diff(left.rows.time, prepend=-FAR)
    return stands & (left.lag >= _SAME_MOMENT) & (step >= _SAME_MOMENT)


def _total(group: Indices, amounts: Floats | Bools) -> Floats:
    """Give each row the sum of the amounts in its group."""
    return np.bincount(group, amounts).astype(float)[group]


def _keeps_step(rows: Rows, lag: Floats) -> Bools:
    """Mark the rows of the series that keep a sensor's step for longer than scans do by chance."""
    by_series = np.argsort(rows.series, kind="stable")
    goes_on = np.diff(rows.series[by_series]) == 0
    step = np.full(len(by_series), FAR)
    step[by_series[1:][goes_on]] = np.diff(rows.time[by_series])[goes_on]
    # A slow sensor that is worn beside a fast one has been given the fast one's interval.
    off_step = np.minimum(np.abs(step - rows.interval), np.abs(step - SLOWEST_INTERVAL))
    seconds_in_step = np.where(off_step <= _STEP_SLACK, rows.interval, 0)
    # Falling on the trace's own moments too, as a repeated hour does, is twice the evidence.
    evidence = np.where(lag <= _CLOCK_SLACK, 2 * seconds_in_step, seconds_in_step)
    return _total(rows.series, evidence) >= _SECONDS_BEYOND_CHANCE


def _distance_from_curve(rows: Rows, trace: Rows) -> Floats:
    """Return how far each value is from all that the trace passes at about its time."""
    shifts = np.arange(-_CLOCK_SLACK, _CLOCK_SLACK + 1, 60)
    curve = np.interp(rows.time + shifts[:, None], trace.time, trace.glucose)
    distance: Floats = np.abs(rows.glucose - rows.glucose.clip(curve.min(0), curve.max(0)))
    return distance


def _fills_gap(left: LeftOut, trace: Rows) -> Bools:
    """Mark a second device's rows for which the trace has no reading within half an interval."""
    time, half = left.rows.time, left.rows.interval / 2
    in_reach = np.searchsorted(trace.time, time + half) - np.searchsorted(trace.time, time - half)
    marked: Bools = (left.is_other_device | left.is_copy) & (in_reach == 0)
    return marked


def _is_twin(left: LeftOut, trace: Rows) -> Bools:
    """Mark the few rows that lie just beside a reading, are no copies, and add no zigzag."""
    seconds, strays = left.is_second.sum(), (~left.is_second).sum()
    few_seconds = seconds <= min(_MOST_FROM_SECOND_PHONE, len(trace.time) / 3)
    is_few = np.where(left.is_second, few_seconds, strays <= _MOST_SENT_AGAIN)
    is_beside: Bools = is_few & (left.lag <= _CLOCK_SLACK)
    return is_beside & ~left.is_copy & ~_zigzags(left.rows, trace)


def _zigzags(rows: Rows, trace: Rows) -> Bools:
    """Mark the rows that, with the reading beside them, would turn against the curve twice."""
    at = nearest(trace.time, rows.time)
    before, beside, after = trace.glucose.take([at - 1, at, at + 1], mode="clip")
    is_later = rows.time > trace.time[at]
    first, second = np.where(is_later, [beside, rows.glucose], [rows.glucose, beside])
    way = np.sign(second - first)
    marked: Bools = (way != 0) & (way * (first - before) <= 0) & (way * (after - second) <= 0)
    return marked
